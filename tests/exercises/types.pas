program Demo(input, output);
{ a comment, begin is here }
const N = 4; Greeting = 'it''s';
type
  Day = (Mon, Tue, Wed);
  Vec = array[1..N] of integer;
  Link = ^Cell;
  Cell = record value: integer; next: Link end;
  Pt = record x, y: integer; end;
var
  a, b: Vec; m: array[0..1, -1..1] of integer;
  i, j: Integer; r: real; d: Day; h, p: Link; s: string; c: char; ok: boolean; u, w: Pt;
procedure Bump(v: Vec; var t: Vec);
begin v[1] := 99; t[2] := v[1] end;
function Fact(n: integer): longint;
begin
  if n <= 1 then Fact := 1 else Fact := n * fact(n - 1)
end;
function Next: integer;
begin i := i + 1; Next := i end;
procedure B2(n: integer); forward;
procedure A2(n: integer);
begin if n > 0 then begin write('a'); B2(n - 1) end end;
procedure B2(n: integer);
  var k: integer;
  procedure Inner; begin write('b', k) end;
begin k := n; Inner; A2(n) end;
BEGIN
  for i := 1 to N do a[i] := sqr(i);
  b := a; b[1] := 7; Bump(a, b);
  writeln(a[1], ' ', b[1], ' ', b[2], ' ', i);
  for i := 1 downto 0 do for j := -1 to 1 do m[i, j] := i * j;
  writeln(m[1][-1]:4, Fact(5):6, 7 div 2, 7 mod 2);
  r := 7 / 2; writeln(r:6:2, ' ', trunc(r), ' ', round(r), ' ', round(2.5), 2.5:4:0); writeln(r); writeln(r:10);
  i := 0; repeat write(Next, ',') until i >= 3; writeln;
  for d := Mon to Wed do case d of Mon: write('m'); Tue, Wed: write(d, ord(d)) end; writeln;
  h := nil;
  for i := 1 to 3 do begin new(p); p^.value := i; p^.next := h; h := p end;
  while h <> nil do begin p := h; write(p^.value); h := h^.next; dispose(p) end;
  s := 'ab'; c := 'c'; s := s + c; ok := (length(s) = 3) and not odd(2);
  writeln(' ', s, s[1], ok, ' ', Greeting, chr(ord(c) + 1));
  with u do begin x := 1; y := x + 1 end; w := u; w.x := 5; inc(w.y, 2); dec(u.x);
  writeln(u.x, u.y, w.x, w.y); A2(2); writeln;
  if i in [1, 3..5] then writeln('in') else writeln('out');
  case i of 1..2: writeln('low') else writeln('high') end
END.
