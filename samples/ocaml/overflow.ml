(* Each call of sum waits for the
   next. With n = 300000 the stack
   overflows, but not for loop. *)
let rec sum k =
  if k = 0 then 0
  else k + sum (k - 1)

let rec loop total k =
  if k = 0 then total
  else loop (total + k) (k - 1)

let n = 300_000
let waiting = sum n
let looping = loop 0 n
