(* Partial application of functions that take several parameters. *)
let add a b = (a + b) mod 65521;;
let twice f x = f (f x);;
let rec apply n f x = if n = 0 then x else apply (n - 1) f (f x);;
let rec sum k = if k = 0 then 0 else apply 100 (twice (add k)) k + sum (k - 1);;
apply 15 (fun total -> total + sum 800) 0;;
