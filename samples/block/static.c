// count is not in the record of
// next, so it keeps its value.
int next() {
  static int count = 0;
  count = count + 1;
  return count;
}
int first = next();
int second = next();
write(first, second);
