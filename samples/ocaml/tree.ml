(* An insertion copies one path.
   Both trees share all the rest. *)
type tree =
  | Leaf
  | Node of tree * int * tree

let rec add x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) ->
    if x < v
    then Node (add x l, v, r)
    else Node (l, v, add x r)

let old = Leaf |> add 4 |> add 2
  |> add 6 |> add 1
let grown = add 7 old
