(* A zero ends the product at once:
   no call that waits is resumed. *)
exception Zero

let rec times = function
  | [] -> 1
  | 0 :: _ -> raise Zero
  | x :: rest -> x * times rest

let product l =
  try times l with Zero -> 0;;

product [3; 5; 0; 2];;
