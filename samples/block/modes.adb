procedure Main is
   Full : exception;
   N : Integer := 2;
   procedure Add (K : in out Integer) is
   begin
      K := K + 1;
      if K > 3 then
         raise Full;
      end if;
   end Add;
begin
   Add (N);
   Add (N);
exception
   when Full => Put (N);
end Main;
