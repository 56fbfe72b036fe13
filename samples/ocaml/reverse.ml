(* @ copies its left side, so slow
   makes far more cells than fast. *)
let rec slow = function
  | [] -> []
  | x :: rest -> slow rest @ [x]

let rec fast made = function
  | [] -> made
  | x :: rest ->
    fast (x :: made) rest

let n = 3
let numbers = List.init n succ
let by_append = slow numbers
let by_consing = fast [] numbers
