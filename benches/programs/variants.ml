(* Builds and drops search trees. *)
type tree = Leaf | Node of tree * int * tree
let rec insert key = function
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (l, v, r) -> if key < v then Node (insert key l, v, r) else Node (l, v, insert key r)
let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
let rec grow tree seed n =
  if n = 0 then tree else grow (insert seed tree) (seed * 421 mod 30011) (n - 1)
let rec rounds n total = if n = 0 then total else rounds (n - 1) (total + size (grow Leaf n 2000))
let total = rounds 80 0
