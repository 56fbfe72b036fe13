program main;
label 10;
var x, y : integer;
function f(a : integer; var b : integer) : integer;
const calls : integer = 0;
begin
  calls := calls + 1; b := b + a; f := calls;
  if a = 0 then exit;
  f := f * 100
end;
procedure sub1;
  var x : integer;
  procedure sub2; begin x := x + 1; y := x end;
begin x := 10; sub2 end;
begin (* main *)
  x := 1; y := 2;
  writeln(f(0, y)); writeln(f(3, y), ' ', y);
  sub1; writeln(x, y);
10: x := x + 1;
  if x < 3 then goto 10;
  writeln(x, -7 div 2, -7 mod 3, 6 and 3);
  while x > 0 do x := x - 2;
  writeln(x = -1)
end.
