#include <stdio.h>
#include <stdint.h>

int widen(int n) { return n; }
short half(int n) { return n / 2; }
long long triple(unsigned char n, long long int m) { return n * m * 3; }

int main(void) {
  short s = 32767, row[2] = {32767, -32768};
  int i = 0, before = s++;
  row[i++] += 1;
  --row[1];
  printf("%d %d %d %d %d\n", before, s, row[0], row[1], half(100000));

  char c = 200, text[] = "a\xe8";
  unsigned char u = 200;
  int wide = c;
  printf("%d %d %d %d %d %d\n", c, u, wide, widen(c), c < 0, text[1] < text[0]);
  c /= 2;
  u += 100;
  printf("%d %d %d %c\n", c, u, -c, text[0] + 1);

  unsigned n = 0, hash = 5381;
  unsigned short w = 65535;
  n--;
  w++;
  for (i = 0; i < 20; i++) hash = hash * 33 + i;
  printf("%u %d %u %d %d %u\n", n, w, hash, n + 1 == 0, -1 < 1u, -hash / 2);
  hash <<= 7;
  printf("%u %u\n", hash, ~hash >> 3);

  uint8_t byte = 250;
  int8_t tiny = 127;
  long big = 5000000000L;
  byte += 10;
  tiny++;
  printf("%d %d %d %ld\n", byte, tiny, (int) big, big * 2);
  text[1] /= 3;
  printf("%d %lld %ld\n", text[1], triple(c, 1000000000), (long) (i > 0 ? -4 : n));
  return 0;
}
