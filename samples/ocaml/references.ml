(* total and alias are two names
   for one block on the heap. *)
let sum_to n =
  let total = ref 0 in
  let alias = total in
  for i = 1 to n do
    alias := !alias + i
  done;
  !total;;

Printf.printf "%d\n" (sum_to 2);;
