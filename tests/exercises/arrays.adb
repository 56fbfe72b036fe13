with Ada.Text_IO; use Ada.Text_IO;
procedure Main is
  type Vec is array (1 .. 3) of Integer;
  type Rec is record A : Integer := 5; end record;
  V : Vec := (1, 2, 3); W : Vec := (others => 0);
  Oops : exception;
  X, Y : Integer := 1;
  R : Rec;
  procedure Swap (A, B : in out Integer) is
    T : constant Integer := A;
  begin A := B; B := T; end Swap;
  function Sum (Z : Vec) return Integer is
    S : Integer := 0;
  begin
    for I in Z'Range loop S := S + Z (I); end loop;
    return S;
  end Sum;
begin
  Put (V (1)); Put (V (2)); New_Line;
  declare
    N : Integer := 0;
  begin
    loop N := N + 1; exit when N = 3; end loop;
    if N /= 3 then null; elsif N > 2 and then X = 1 then raise Oops; end if;
  exception
    when Oops => Put_Line ("caught");
  end;
  W := V; W (1) := 9;
  Put_Line (Integer'Image (V'Length) & Integer'Image (Sum (V)));
  Y := 2; Swap (X, Y); Put (X); Put (" "); Put (Y); New_Line;
  Put_Line (Boolean'Image ((-7) mod 3 = 2));
  begin X := V (X + 5); exception when Constraint_Error => Put_Line ("ce"); end;
  case X is when 1 => Put (0); when 2 | 3 => Put (R.A); when others => null; end case;
end Main;
