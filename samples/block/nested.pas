program Nested;
var n : integer;
function twice(k : integer) : integer;
begin
  twice := 2 * k
end;
procedure grow(var m : integer);
begin
  m := twice(m) + 1
end;
begin
  n := 3;
  grow(n);
  writeln(n)
end.
