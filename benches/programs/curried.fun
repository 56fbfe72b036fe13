(* Functions that return functions, called one argument at a time. *)
let scale = fun a -> fun b -> fun x -> (a * x + b) mod 10007;;
let compose = fun f -> fun g -> fun x -> f (g x);;
let rec repeat = fun n -> fun f -> fun x ->
  if n = 0 then x else repeat (n - 1) f (f x);;
let rec sum k =
  if k = 0 then 0
  else repeat 100 (compose (scale k 3) (scale 5 k)) k + sum (k - 1);;
repeat 10 (fun total -> total + sum 800) 0;;
