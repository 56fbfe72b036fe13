(* The cases are tried in order,
   and the first that fits wins. *)
let rec pairs = function
  | [] -> []
  | [x] -> [(x, x)]
  | x :: y :: rest when x > y ->
    (y, x) :: pairs rest
  | x :: y :: rest ->
    (x, y) :: pairs rest;;

pairs [1; 2; 7];;
