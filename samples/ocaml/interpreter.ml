(* An environment is a list, which
   each Bind extends in front. *)
type term =
  | Num of int
  | Var of string
  | Plus of term * term
  | Bind of string * term * term

let rec run env = function
  | Num n -> n
  | Var x -> List.assoc x env
  | Plus (a, b) ->
    run env a + run env b
  | Bind (x, a, body) ->
    let v = run env a in
    run ((x, v) :: env) body

let term = Bind ("x", Num 4,
  Plus (Var "x", Num 1))
let answer = run [] term
