(* Each call of sum waits for the
   next, until the stack overflows.
   loop leaves nothing waiting. *)
let rec sum = function
  | 0 -> 0
  | k -> k + sum (k - 1)

let rec loop total = function
  | 0 -> total
  | k -> loop (total + k) (k - 1)

let n = 300_000
let waiting =
  try Some (sum n)
  with Stack_overflow -> None
let looping = loop 0 n
