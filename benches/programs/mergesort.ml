(* Builds, sorts and drops lists. *)
let rec random seed n made =
  if n = 0 then made else random (seed * 421 mod 30011) (n - 1) (seed :: made)
let rec split = function
  | x :: y :: rest -> let left, right = split rest in (x :: left, y :: right)
  | short -> (short, [])
let rec merge a b = match a, b with
  | [], rest | rest, [] -> rest
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys
let rec sort = function
  | ([] | [_]) as short -> short
  | long -> let left, right = split long in merge (sort left) (sort right)
let rec rounds n total =
  if n = 0 then total else rounds (n - 1) (total + List.hd (sort (random n 500 [])))
let total = rounds 300 0
