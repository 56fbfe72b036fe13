(* The square of n is that of n - 1,
   plus the nth odd number. Tick Fixpoint
   under the picture, and add rounds. *)
let rec square n =
  if n = 0 then 0
  else square (n - 1) + 2 * n - 1
in
square 4
