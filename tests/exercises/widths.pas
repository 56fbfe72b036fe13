program Widths;
var b : byte; s : shortint; m : smallint; w : word; l : longint; c : cardinal; n : integer;
begin
  b := 255; inc(b); s := 127; s := s + 1; m := 30000; m := m + m;
  w := 0; dec(w); l := 100000; l := l * l; c := 0; c := c - 1; n := 30000;
  writeln(b, ' ', s, ' ', m, ' ', w, ' ', l, ' ', c, ' ', n + n)
end.
