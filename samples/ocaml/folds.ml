(* right waits for every element.
   left needs just one record. *)
let rec right f l last =
  match l with
  | [] -> last
  | x :: xs ->
    f x (right f xs last)

let rec left f sum l =
  match l with
  | [] -> sum
  | x :: xs ->
    left f (f sum x) xs

let add a b = a + b
let n = 3
let numbers = List.init n succ
let waiting = right add numbers 0
let looping = left add 0 numbers
