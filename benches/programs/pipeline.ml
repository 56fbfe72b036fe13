(* The library's functions on lists. *)
let round n =
  List.init 500 (fun i -> i + n)
  |> List.map (fun x -> x * x)
  |> List.filter (fun x -> x mod 3 > 0)
  |> List.fold_left (fun sum x -> (sum + x) mod 65521) 0
let total = List.fold_left (fun sum n -> sum + round n) 0 (List.init 1500 succ)
