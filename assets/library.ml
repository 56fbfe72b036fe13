(* Lucido's library for OCaml. An external is one
   step of the machine. A name that starts with _
   is private, and a module's record is abstract. *)

type 'a ref = { mutable contents : 'a }
type 'a option = None | Some of 'a
type ('a, 'e) result = Ok of 'a | Error of 'e
type out_channel
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

(* What lazy and match … with exception build. *)
type 'a _state =
  | Delayed of (unit -> 'a)
  | Forced of 'a
type 'a _outcome = Returned of 'a | Raised of exn

exception Failure of string
exception Invalid_argument of string
exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Sys_error of string
exception Not_found
exception Division_by_zero
exception Stack_overflow
exception Out_of_memory
exception End_of_file
exception Exit

external _cast : 'a -> 'b = "identity"
external raise : exn -> 'a = "raise"
external raise_notrace : exn -> 'a = "raise"
external failwith : string -> 'a = "failwith"
external invalid_arg : string -> 'a = "invalid_arg"
external ignore : 'a -> unit = "ignore"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "|>"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "@@"
external fst : 'a * 'b -> 'a = "fst"
external snd : 'a * 'b -> 'b = "snd"

external ( = ) : 'a -> 'a -> bool = "="
external ( <> ) : 'a -> 'a -> bool = "<>"
external ( < ) : 'a -> 'a -> bool = "<"
external ( <= ) : 'a -> 'a -> bool = "<="
external ( > ) : 'a -> 'a -> bool = ">"
external ( >= ) : 'a -> 'a -> bool = ">="
external ( == ) : 'a -> 'a -> bool = "=="
external ( != ) : 'a -> 'a -> bool = "!="
external compare : 'a -> 'a -> int = "compare"
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

external not : bool -> bool = "not"
external ( && ) : bool -> bool -> bool = "&&"
external ( & ) : bool -> bool -> bool = "&&"
external ( || ) : bool -> bool -> bool = "||"
external ( or ) : bool -> bool -> bool = "||"

external ( ~- ) : int -> int = "~-"
external ( ~+ ) : int -> int = "identity"
external ( + ) : int -> int -> int = "+"
external ( - ) : int -> int -> int = "-"
external ( * ) : int -> int -> int = "*"
external ( / ) : int -> int -> int = "/"
external ( mod ) : int -> int -> int = "mod"
external ( land ) : int -> int -> int = "land"
external ( lor ) : int -> int -> int = "lor"
external ( lxor ) : int -> int -> int = "lxor"
external ( lsl ) : int -> int -> int = "lsl"
external ( lsr ) : int -> int -> int = "lsr"
external ( asr ) : int -> int -> int = "asr"
let lnot n = -1 - n
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let max_int = 4611686018427387903
let min_int = -4611686018427387904

external ( ~-. ) : float -> float = "~-."
external ( ~+. ) : float -> float = "identity"
external ( +. ) : float -> float -> float = "+."
external ( -. ) : float -> float -> float = "-."
external ( *. ) : float -> float -> float = "*."
external ( /. ) : float -> float -> float = "/."
external ( ** ) : float -> float -> float = "**"
external sqrt : float -> float = "sqrt"
external exp : float -> float = "exp"
external log : float -> float = "log"
external log10 : float -> float = "log10"
external sin : float -> float = "sin"
external cos : float -> float = "cos"
external tan : float -> float = "tan"
external asin : float -> float = "asin"
external acos : float -> float = "acos"
external atan : float -> float = "atan"
external atan2 : float -> float -> float = "atan2"
external sinh : float -> float = "sinh"
external cosh : float -> float = "cosh"
external tanh : float -> float = "tanh"
external hypot : float -> float -> float = "hypot"
external ceil : float -> float = "ceil"
external floor : float -> float = "floor"
external abs_float : float -> float = "abs_float"
external mod_float : float -> float -> float
  = "mod_float"
external float : int -> float = "float_of_int"
external float_of_int : int -> float = "float_of_int"
external truncate : float -> int = "int_of_float"
external int_of_float : float -> int = "int_of_float"
let infinity = 1. /. 0.
let neg_infinity = -1. /. 0.
let nan = abs_float (0. /. 0.)
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

external ref : 'a -> 'a ref = "ref"
external ( ! ) : 'a ref -> 'a = "!"
external ( := ) : 'a ref -> 'a -> unit = ":="
external incr : int ref -> unit = "incr"
external decr : int ref -> unit = "decr"

external ( ^ ) : string -> string -> string = "^"
external int_of_char : char -> int = "Char.code"
external _chr : int -> char = "Char.chr"
external string_of_int : int -> string
  = "string_of_int"
external string_of_float : float -> string
  = "string_of_float"
external int_of_string : string -> int
  = "int_of_string"
external float_of_string : string -> float
  = "float_of_string"
let char_of_int code =
  if code < 0 || code > 255
  then invalid_arg "char_of_int"
  else _chr code
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function
  | "true" -> Some true
  | "false" -> Some false
  | _ -> None
let bool_of_string text =
  match bool_of_string_opt text with
  | Some b -> b
  | None -> invalid_arg "bool_of_string"
let int_of_string_opt text =
  try Some (int_of_string text)
  with Failure _ -> None
let float_of_string_opt text =
  try Some (float_of_string text)
  with Failure _ -> None

external print_string : string -> unit
  = "print_string"
external print_endline : string -> unit
  = "print_endline"
external print_newline : unit -> unit
  = "print_newline"
external print_int : int -> unit = "print_int"
external print_float : float -> unit = "print_float"
external print_char : char -> unit = "print_char"

(* A channel is whether it is shown. *)
let stdout : out_channel = _cast true
let stderr : out_channel = _cast false
let output_string (channel : out_channel) text =
  if _cast channel then print_string text
let output_char (channel : out_channel) c =
  if _cast channel then print_char c
let prerr_string text = output_string stderr text
let prerr_endline text = output_string stderr text
let prerr_int n = prerr_string (string_of_int n)
let prerr_newline () = ()
let flush (_ : out_channel) = ()
let flush_all () = ()

let rec ( @ ) front back =
  match front with
  | [] -> back
  | x :: rest -> x :: (rest @ back)

module Fun = struct
  let id x = x
  let const x _ = x
  let flip f x y = f y x
  let negate test x = not (test x)
end

module Seq = struct
  type 'a t = unit -> 'a node
  and 'a node = Nil | Cons of 'a * 'a t
  let empty : 'a t = fun () -> Nil
  let cons x (rest : 'a t) : 'a t =
    fun () -> Cons (x, rest)
  let return x = cons x empty
  let rec append (a : 'a t) (b : 'a t) : 'a t =
    fun () -> match a () with
    | Nil -> b ()
    | Cons (x, rest) -> Cons (x, append rest b)
  let rec map f (s : 'a t) : 'b t =
    fun () -> match s () with
    | Nil -> Nil
    | Cons (x, rest) -> Cons (f x, map f rest)
  let rec filter keep (s : 'a t) : 'a t =
    fun () -> match s () with
    | Nil -> Nil
    | Cons (x, rest) ->
      if keep x then Cons (x, filter keep rest)
      else filter keep rest ()
  let rec unfold next state : 'a t =
    fun () -> match next state with
    | None -> Nil
    | Some (x, later) -> Cons (x, unfold next later)
  let rec fold_left f acc (s : 'b t) =
    match s () with
    | Nil -> acc
    | Cons (x, rest) -> fold_left f (f acc x) rest
  let iter (f : 'a -> unit) s =
    fold_left (fun () x -> f x) () s
end

module Either = struct
  type ('a, 'b) t = Left of 'a | Right of 'b
end

module List = struct
  type 'a t = 'a list

  let rec _count n = function
    | [] -> n
    | _ :: rest -> _count (n + 1) rest
  let length l = _count 0 l
  let compare_lengths a b =
    compare (length a) (length b)
  let cons x l = x :: l
  let hd = function
    | [] -> failwith "hd"
    | x :: _ -> x
  let tl = function
    | [] -> failwith "tl"
    | _ :: rest -> rest
  let rec nth_opt l n =
    if n < 0 then invalid_arg "List.nth"
    else match l with
    | [] -> None
    | x :: rest ->
      if n = 0 then Some x else nth_opt rest (n - 1)
  let nth l n =
    match nth_opt l n with
    | Some x -> x
    | None -> failwith "nth"

  let append front back = front @ back
  let rec rev_append l onto =
    match l with
    | [] -> onto
    | x :: rest -> rev_append rest (x :: onto)
  let rev l = rev_append l []
  let rec concat = function
    | [] -> []
    | first :: others -> first @ concat others
  let flatten lists = concat lists
  let rec _build f i n made =
    if i = n then rev made
    else _build f (i + 1) n (f i :: made)
  let init n f =
    if n < 0 then invalid_arg "List.init"
    else _build f 0 n []

  let rec map f l =
    match l with
    | [] -> []
    | x :: rest -> let y = f x in y :: map f rest
  let rec _map_from i f = function
    | [] -> []
    | x :: rest ->
      let y = f i x in y :: _map_from (i + 1) f rest
  let mapi f l = _map_from 0 f l
  let rec iter (f : 'a -> unit) l =
    match l with
    | [] -> ()
    | x :: rest -> f x; iter f rest
  let rec fold_left f acc l =
    match l with
    | [] -> acc
    | x :: rest -> fold_left f (f acc x) rest
  let rec fold_right f l last =
    match l with
    | [] -> last
    | x :: rest -> f x (fold_right f rest last)
  let iteri (f : int -> 'a -> unit) l =
    ignore (fold_left (fun i x -> f i x; i + 1) 0 l)
  let rev_map f l =
    fold_left (fun made x -> f x :: made) [] l
  let concat_map f l =
    let add made x = rev_append (f x) made in
    rev (fold_left add [] l)
  let fold_left_map f start l =
    let add (acc, made) x =
      let next, y = f acc x in (next, y :: made) in
    let last, made = fold_left add (start, []) l in
    (last, rev made)

  let rec for_all test = function
    | [] -> true
    | x :: rest -> test x && for_all test rest
  let rec exists test = function
    | [] -> false
    | x :: rest -> test x || exists test rest
  let rec mem wanted = function
    | [] -> false
    | x :: rest ->
      compare x wanted = 0 || mem wanted rest
  let memq wanted l = exists (fun x -> x == wanted) l
  let rec find_map f = function
    | [] -> None
    | x :: rest ->
      match f x with
      | None -> find_map f rest
      | found -> found
  let rec find_opt test = function
    | [] -> None
    | x :: rest ->
      if test x then Some x else find_opt test rest
  let find test l =
    match find_opt test l with
    | Some x -> x
    | None -> raise Not_found
  let rec _keep test kept = function
    | [] -> rev kept
    | x :: rest ->
      _keep test (if test x then x :: kept else kept)
        rest
  let filter test l = _keep test [] l
  let find_all test l = filter test l
  let filteri test l =
    let i = ref (-1) in
    filter (fun x -> incr i; test !i x) l
  let filter_map f l =
    let add kept x =
      match f x with
      | Some y -> y :: kept
      | None -> kept in
    rev (fold_left add [] l)
  let rec _divide test yes no = function
    | [] -> (rev yes, rev no)
    | x :: rest ->
      if test x then _divide test (x :: yes) no rest
      else _divide test yes (x :: no) rest
  let partition test l = _divide test [] [] l

  let partition_map f l =
    let add (left, right) x =
      match f x with
      | Either.Left y -> (y :: left, right)
      | Either.Right y -> (left, y :: right) in
    let left, right = fold_left add ([], []) l in
    (rev left, rev right)

  let rec assoc key = function
    | [] -> raise Not_found
    | (k, v) :: rest ->
      if compare k key = 0 then v else assoc key rest
  let rec assoc_opt key = function
    | [] -> None
    | (k, v) :: rest ->
      if compare k key = 0 then Some v
      else assoc_opt key rest
  let assq key l =
    snd (find (fun (k, _) -> k == key) l)
  let mem_assq key l = exists (fun (k, _) -> k == key) l
  let assq_opt key l =
    if mem_assq key l then Some (assq key l) else None
  let mem_assoc key l =
    exists (fun (k, _) -> compare k key = 0) l
  let rec remove_assoc key = function
    | [] -> []
    | pair :: rest ->
      if compare (fst pair) key = 0 then rest
      else pair :: remove_assoc key rest

  let rec split = function
    | [] -> ([], [])
    | (x, y) :: rest ->
      let xs, ys = split rest in (x :: xs, y :: ys)
  let rec _zip name f a b =
    match a, b with
    | [], [] -> []
    | x :: xs, y :: ys ->
      let z = f x y in z :: _zip name f xs ys
    | _ -> invalid_arg name
  let map2 f a b = _zip "List.map2" f a b
  let combine a b =
    _zip "List.combine" (fun x y -> (x, y)) a b
  let rec _fold_both name f acc a b =
    match a, b with
    | [], [] -> acc
    | x :: xs, y :: ys ->
      _fold_both name f (f acc x y) xs ys
    | _ -> invalid_arg name
  let fold_left2 f acc a b =
    _fold_both "List.fold_left2" f acc a b
  let iter2 (f : 'a -> 'b -> unit) a b =
    _fold_both "List.iter2" (fun () -> f) () a b
  let rev_map2 f a b =
    let add made x y = f x y :: made in
    _fold_both "List.rev_map2" add [] a b
  let rec fold_right2 f a b last =
    match a, b with
    | [], [] -> last
    | x :: xs, y :: ys ->
      f x y (fold_right2 f xs ys last)
    | _ -> invalid_arg "List.fold_right2"
  let rec for_all2 test a b =
    match a, b with
    | [], [] -> true
    | x :: xs, y :: ys ->
      test x y && for_all2 test xs ys
    | _ -> invalid_arg "List.for_all2"
  let rec exists2 test a b =
    match a, b with
    | [], [] -> false
    | x :: xs, y :: ys ->
      test x y || exists2 test xs ys
    | _ -> invalid_arg "List.exists2"
  let equal same (a : 'a list) (b : 'a list) =
    length a = length b && for_all2 same a b

  let rec _merge order merged a b =
    match a with
    | [] -> rev_append merged b
    | x :: xs ->
      match b with
      | [] -> rev_append merged a
      | y :: ys ->
        if order x y <= 0
        then _merge order (x :: merged) xs b
        else _merge order (y :: merged) a ys
  let merge order a b = _merge order [] a b
  let rec _drop n l =
    if n = 0 then l else _drop (n - 1) (tl l)
  let _keeps order up x y = (order x y <= 0) = up
  let rec _turn order up merged a b =
    match a with
    | [] -> rev_append b merged
    | x :: xs ->
      match b with
      | [] -> rev_append a merged
      | y :: ys ->
        if (order x y <= 0) = up
        then _turn order up (x :: merged) xs b
        else _turn order up (y :: merged) a ys
  let _three order up x y z =
    let keeps = _keeps order up in
    if keeps x y then
      if keeps y z then [x; y; z]
      else if keeps x z then [x; z; y] else [z; x; y]
    else if keeps x z then [y; x; z]
    else if keeps y z then [y; z; x] else [z; y; x]
  (* The first n elements, rising if up is true and
     else falling. It asks what OCaml's sort asks, in
     the same order, since order may have effects. *)
  let rec _sort_first order up n l =
    match l with
    | x :: y :: _ when n = 2 ->
      if _keeps order up x y then [x; y] else [y; x]
    | x :: y :: z :: _ when n = 3 -> _three order up x y z
    | _ ->
      let half = n / 2 and down = not up in
      let left = _sort_first order down half l in
      let right =
        _sort_first order down (n - half) (_drop half l) in
      _turn order down [] left right
  let sort order l =
    let n = length l in
    if n < 2 then l else _sort_first order true n l
  let stable_sort order l = sort order l
  let fast_sort order l = sort order l
  (* Of equal elements, the one that OCaml keeps. *)
  let rec _distinct order n l =
    match l with
    | x :: (y :: _ as rest)
      when n = 3 && order x y = 0 ->
      _distinct order 2 rest
    | x :: _ when n = 1 -> [x]
    | [] -> []
    | _ ->
      let half = n / 2 in
      let add kept x =
        match kept with
        | last :: _ when order last x = 0 -> kept
        | _ -> x :: kept in
      merge order (_distinct order half l)
        (_distinct order (n - half) (_drop half l))
      |> fold_left add [] |> rev
  let sort_uniq order l = _distinct order (length l) l

  let rec to_seq l : 'a Seq.t =
    fun () -> match l with
    | [] -> Seq.Nil
    | x :: rest -> Seq.Cons (x, to_seq rest)
  let of_seq s =
    rev (Seq.fold_left (fun l x -> x :: l) [] s)
  let compare_length_with l n = compare (length l) n
  let rec compare order (a : 'a list) (b : 'a list) =
    match a, b with
    | [], [] -> 0
    | [], _ -> -1
    | _, [] -> 1
    | x :: xs, y :: ys ->
      match order x y with
      | 0 -> compare order xs ys
      | found -> found
end

module Option = struct
  type 'a t = 'a option
  let none = None
  let some x = Some x
  let is_some = function Some _ -> true | None -> false
  let is_none o = not (is_some o)
  let get = function
    | Some x -> x
    | None -> invalid_arg "option is None"
  let bind o f =
    match o with Some x -> f x | None -> None
  let value o default =
    match o with Some x -> x | None -> default
  let fold none some o =
    match o with Some x -> some x | None -> none
  let join o = bind o (fun inner -> inner)
  let map f o =
    match o with Some x -> Some (f x) | None -> None
  let iter f o =
    match o with Some x -> f x | None -> ()
  let to_list = function Some x -> [x] | None -> []
  let equal same (a : 'a option) (b : 'a option) =
    match a, b with
    | Some x, Some y -> same x y
    | _ -> is_none a && is_none b
end

module Result = struct
  type ('a, 'e) t = ('a, 'e) result
  let ok x = Ok x
  let error e = Error e
  let is_ok = function Ok _ -> true | Error _ -> false
  let is_error r = not (is_ok r)
  let get_ok = function
    | Ok x -> x
    | Error _ -> invalid_arg "result is Error _"
  let get_error = function
    | Ok _ -> invalid_arg "result is Ok _"
    | Error e -> e
  let bind r f =
    match r with Ok x -> f x | Error e -> Error e
  let value r default =
    match r with Ok x -> x | Error _ -> default
  let map f r = bind r (fun x -> Ok (f x))
  let map_error f = function
    | Ok x -> Ok x
    | Error e -> Error (f e)
  let to_option = function
    | Ok x -> Some x
    | Error _ -> None
end

module Array = struct
  type 'a t = 'a array
  external length : 'a array -> int = "Array.length"
  external get : 'a array -> int -> 'a = "Array.get"
  external set : 'a array -> int -> 'a -> unit
    = "Array.set"
  external make : int -> 'a -> 'a array = "Array.make"
  external create : int -> 'a -> 'a array
    = "Array.make"
end

module Array = struct
  include Array

  let init n f =
    if n < 0 then invalid_arg "Array.init"
    else if n = 0 then [||]
    else begin
      let made = make n (f 0) in
      for i = 1 to n - 1 do made.(i) <- f i done;
      made
    end
  let make_matrix rows columns x =
    if rows < 0 then invalid_arg "Array.make"
    else init rows (fun _ -> make columns x)
  let _check name a start n =
    if start < 0 || n < 0 || start > length a - n
    then invalid_arg name
  let sub a start n =
    _check "Array.sub" a start n;
    init n (fun i -> a.(start + i))
  let copy a = sub a 0 (length a)
  let append a b =
    let n = length a in
    init (n + length b)
      (fun i -> if i < n then a.(i) else b.(i - n))
  let fill a start n x =
    _check "Array.fill" a start n;
    for i = start to start + n - 1 do a.(i) <- x done
  let blit source from target start n =
    _check "Array.blit" source from n;
    _check "Array.blit" target start n;
    let part = sub source from n in
    for i = 0 to n - 1 do
      target.(start + i) <- part.(i)
    done

  let iteri (f : int -> 'a -> unit) a =
    for i = 0 to length a - 1 do f i a.(i) done
  let iter (f : 'a -> unit) a =
    for i = 0 to length a - 1 do f a.(i) done
  let mapi f a = init (length a) (fun i -> f i a.(i))
  let map f a = init (length a) (fun i -> f a.(i))
  let _pair name a b =
    if length a <> length b then invalid_arg
      (name ^ ": arrays must have the same length")
  let map2 f a b =
    _pair "Array.map2" a b;
    mapi (fun i x -> f x b.(i)) a
  let iter2 f a b =
    _pair "Array.iter2" a b;
    iteri (fun i x -> f x b.(i)) a
  let fold_left f start a =
    let acc = ref start in
    for i = 0 to length a - 1 do
      acc := f !acc a.(i)
    done;
    !acc
  let fold_right f a last =
    let acc = ref last in
    for i = length a - 1 downto 0 do
      acc := f a.(i) !acc
    done;
    !acc
  let rec _search test a i =
    if i = length a then None
    else if test a.(i) then Some a.(i)
    else _search test a (i + 1)
  let find_opt test a = _search test a 0
  let exists test a = Option.is_some (find_opt test a)
  let for_all test a =
    not (exists (fun x -> not (test x)) a)
  let mem wanted a =
    exists (fun x -> compare x wanted = 0) a

  let for_all2 test a b =
    if length a <> length b
    then invalid_arg "Array.for_all2"
    else for_all (fun i -> test a.(i) b.(i))
      (init (length a) Fun.id)
  let exists2 test a b =
    if length a <> length b
    then invalid_arg "Array.exists2"
    else not (for_all2 (fun x y -> not (test x y)) a b)
  let split pairs = (map fst pairs, map snd pairs)
  let combine a b =
    if length a <> length b
    then invalid_arg "Array.combine"
    else mapi (fun i x -> (x, b.(i))) a

  let to_list a = fold_right List.cons a []
  let of_list = function
    | [] -> [||]
    | first :: _ as l ->
      let made = make (List.length l) first in
      List.iteri (fun i x -> made.(i) <- x) l;
      made
  let concat arrays =
    of_list (List.concat_map to_list arrays)
  let find_map f a = List.find_map f (to_list a)
  let memq wanted a = List.memq wanted (to_list a)
  let to_seq a = List.to_seq (to_list a)
  let of_seq s = of_list (List.of_seq s)
  let stable_sort order a =
    let sorted = List.sort order (to_list a) in
    List.iteri (fun i x -> a.(i) <- x) sorted
  let fast_sort order a = stable_sort order a

  (* A heap sort with three children to a node, as
     in OCaml, so that equal elements end up alike. *)
  let _largest_child order a size i =
    let first = 3 * i + 1 in
    let larger best j =
      if j < size && order a.(best) a.(j) < 0
      then j else best in
    if first >= size then -1
    else larger (larger first (first + 1)) (first + 2)
  let rec _sink order a size i x =
    let child = _largest_child order a size i in
    if child >= 0 && order a.(child) x > 0
    then (a.(i) <- a.(child);
          _sink order a size child x)
    else a.(i) <- x
  let rec _open_leaf order a size i =
    let child = _largest_child order a size i in
    if child < 0 then i
    else (a.(i) <- a.(child);
          _open_leaf order a size child)
  let rec _rise order a i x =
    let parent = (i - 1) / 3 in
    if i > 0 && order a.(parent) x < 0
    then (a.(i) <- a.(parent); _rise order a parent x)
    else a.(i) <- x
  let sort order a =
    let n = length a in
    for i = (n + 1) / 3 - 1 downto 0 do
      _sink order a n i a.(i)
    done;
    for last = n - 1 downto 1 do
      let x = a.(last) in
      a.(last) <- a.(0);
      _rise order a (_open_leaf order a last 0) x
    done
end

module Char = struct
  type t = char
  external code : char -> int = "Char.code"
  external chr : int -> char = "Char.chr"
  external escaped : char -> string = "Char.escaped"
  let uppercase_ascii c =
    if 'a' <= c && c <= 'z' then chr (code c - 32)
    else c
  let lowercase_ascii c =
    if 'A' <= c && c <= 'Z' then chr (code c + 32)
    else c
  (* These two take bytes to be Latin-1. *)
  let uppercase = function
    | '\224' .. '\246' | '\248' .. '\254' as c ->
      chr (code c - 32)
    | c -> uppercase_ascii c
  let lowercase = function
    | '\192' .. '\214' | '\216' .. '\222' as c ->
      chr (code c + 32)
    | c -> lowercase_ascii c
  let compare (a : t) (b : t) = code a - code b
  let equal (a : t) (b : t) = a = b
end

module String = struct
  type t = string
  external length : string -> int = "String.length"
  external get : string -> int -> char = "String.get"
  external sub : string -> int -> int -> string
    = "String.sub"
  external concat : string -> string list -> string
    = "String.concat"
  external escaped : string -> string
    = "String.escaped"
  external _of_array : char array -> string
    = "String.of_array"

  let empty = ""
  let cat a b = a ^ b
  let init n f =
    if n < 0 then invalid_arg "Bytes.create"
    else _of_array (Array.init n f)
  let make n c = init n (fun _ -> c)
  let _chars s = Array.init (length s) (get s)
  let mapi f s = _of_array (Array.mapi f (_chars s))
  let map f s = _of_array (Array.map f (_chars s))
  let iter f s = Array.iter f (_chars s)
  let iteri f s = Array.iteri f (_chars s)
  let fold_left f acc s =
    Array.fold_left f acc (_chars s)
  let fold_right f s last =
    Array.fold_right f (_chars s) last
  let exists test s = Array.exists test (_chars s)
  let for_all test s = Array.for_all test (_chars s)
  let to_seq s = Array.to_seq (_chars s)
  let of_seq chars : t =
    _of_array (Array.of_seq chars)

  let uppercase_ascii s = map Char.uppercase_ascii s
  let lowercase_ascii s = map Char.lowercase_ascii s
  let _at_start f s =
    mapi (fun i c -> if i = 0 then f c else c) s
  let capitalize_ascii s =
    _at_start Char.uppercase_ascii s
  let uncapitalize_ascii s =
    _at_start Char.lowercase_ascii s

  let uppercase s = map Char.uppercase s
  let lowercase s = map Char.lowercase s
  let capitalize s = _at_start Char.uppercase s
  let uncapitalize s = _at_start Char.lowercase s
  let copy s = s ^ ""
  let starts_with prefix s =
    let n = length prefix in
    n <= length s && sub s 0 n = prefix
  let ends_with suffix s =
    let n = length suffix in
    n <= length s && sub s (length s - n) n = suffix

  let rec _scan test s i step =
    if i < 0 || i >= length s then None
    else if test (get s i) then Some i
    else _scan test s (i + step) step
  let _found = function
    | Some i -> i
    | None -> raise Not_found
  let _from name s i c =
    if i < 0 || i > length s then invalid_arg
      ("String." ^ name ^ " / Bytes." ^ name)
    else _scan (fun own -> own = c) s i 1
  let index_from_opt s i c =
    _from "index_from_opt" s i c
  let index_from s i c =
    _found (_from "index_from" s i c)
  let index_opt s c = index_from_opt s 0 c
  let index s c = _found (index_opt s c)
  let rindex_opt s c =
    _scan (fun own -> own = c) s (length s - 1) (-1)
  let rindex s c = _found (rindex_opt s c)
  let rindex_from s i c =
    if i < -1 || i >= length s then invalid_arg
      "String.rindex_from / Bytes.rindex_from"
    else _found (_scan (fun own -> own = c) s i (-1))
  let contains_from s i c =
    _from "contains_from" s i c <> None
  let contains s c = index_opt s c <> None
  let trim s =
    let is_solid = function
      | ' ' | '\t' .. '\n' | '\012' .. '\r' -> false
      | _ -> true in
    match _scan is_solid s 0 1,
          _scan is_solid s (length s - 1) (-1) with
    | Some 0, Some j when j = length s - 1 -> s
    | Some i, Some j -> sub s i (j - i + 1)
    | _ -> ""
  let split_on_char c s =
    let rec from i parts =
      match index_from_opt s i c with
      | Some j -> from (j + 1) (sub s i (j - i) :: parts)
      | None -> sub s i (length s - i) :: parts in
    List.rev (from 0 [])
  let equal (a : t) (b : t) = a = b
  let compare (a : t) (b : t) = compare a b
end

(* Bytes are an array of characters. *)
module Bytes = struct
  type t = bytes
  external _chars : bytes -> char array = "identity"
  external _bytes : char array -> bytes = "identity"
  external length : bytes -> int = "Array.length"
  external get : bytes -> int -> char = "Array.get"
  external set : bytes -> int -> char -> unit
    = "Array.set"
  external to_string : bytes -> string
    = "String.of_array"
  let of_string s =
    _bytes (Array.init (String.length s) (String.get s))
  let init n f = of_string (String.init n f)
  let make n c = init n (fun _ -> c)
  let create n = make n '\000'
  let copy b = _bytes (Array.copy (_chars b))
  let sub_string b i n = String.sub (to_string b) i n
  let sub b i n = of_string (sub_string b i n)
  let iter f b = Array.iter f (_chars b)
  let iteri f b = Array.iteri f (_chars b)
  let map f b = _bytes (Array.map f (_chars b))
end

module Buffer = struct
  type t = {
    mutable parts : string list;
    mutable size : int;
  }
  let create (_ : int) = { parts = []; size = 0 }
  let length b = b.size
  let contents b = String.concat "" (List.rev b.parts)
  let add_string b s =
    b.parts <- s :: b.parts;
    b.size <- b.size + String.length s
  let add_char b c = add_string b (String.make 1 c)
  let add_buffer b other = add_string b (contents other)
  let clear b = b.parts <- []; b.size <- 0
  let reset b = clear b
end

(* A format is a function. It takes what to do with
   the text, and then a value for each conversion. *)
module Printf = struct
  let ksprintf (finish : string -> 'd)
      (format : ('b, unit, string, 'd) format4) : 'b =
    _cast format finish
  let sprintf (format : ('a, unit, string) format) =
    ksprintf Fun.id format
  let fprintf channel
      (format : ('a, out_channel, unit) format) : 'a =
    _cast format (output_string channel)
  let printf format = fprintf stdout format
  let eprintf format = fprintf stderr format
  let bprintf buffer
      (format : ('a, Buffer.t, unit) format) : 'a =
    _cast format (Buffer.add_string buffer)
end

module Printexc = struct
  external to_string : exn -> string
    = "Printexc.to_string"
end

module Lazy = struct
  type 'a t = 'a lazy_t
  let _state (l : 'a t) : 'a _state ref = _cast l
  let from_val x : 'a t = lazy x
  let from_fun f : 'a t = lazy (f ())
  let is_val l =
    match !(_state l) with
    | Forced _ -> true
    | Delayed _ -> false
  let force l =
    let state = _state l in
    match !state with
    | Forced x -> x
    | Delayed f ->
      match f () with
      | x -> state := Forced x; x
      | exception e ->
        state := Delayed (fun () -> raise e);
        raise e
end

module Stack = struct
  type 'a t = { mutable items : 'a list }
  exception Empty
  let create () = { items = [] }
  let push x s = s.items <- x :: s.items
  let top_opt s = List.nth_opt s.items 0
  let top s =
    match s.items with
    | [] -> raise Empty
    | x :: _ -> x
  let pop s =
    let x = top s in s.items <- List.tl s.items; x
  let pop_opt s = try Some (pop s) with Empty -> None
  let is_empty s = s.items == []
  let length s = List.length s.items
  let clear s = s.items <- []
  let copy s = { items = s.items }
  let iter f s = List.iter f s.items
  let fold f acc s = List.fold_left f acc s.items
end

module Queue = struct
  type 'a t = {
    mutable front : 'a list;
    mutable back : 'a list;
  }
  exception Empty
  let create () = { front = []; back = [] }
  let add x q = q.back <- x :: q.back
  let push x q = add x q
  let is_empty q = q.front == [] && q.back == []
  let peek q =
    if q.front == []
    then (q.front <- List.rev q.back; q.back <- []);
    match q.front with
    | [] -> raise Empty
    | x :: _ -> x
  let top q = peek q
  let take q =
    let x = peek q in q.front <- List.tl q.front; x
  let pop q = take q
  let peek_opt q = try Some (peek q) with Empty -> None
  let take_opt q = try Some (take q) with Empty -> None
  let length q =
    List.length q.front + List.length q.back
  let clear q = q.front <- []; q.back <- []
  let copy q = { front = q.front; back = q.back }
  let fold f acc q =
    List.fold_left f (List.fold_left f acc q.front)
      (List.rev q.back)
  let iter (f : 'a -> unit) q = fold (fun () -> f) () q
end

(* It grows as OCaml's does, so that iter and fold
   meet the keys in the same order. *)
module Hashtbl = struct
  type ('k, 'v) t = {
    mutable count : int;
    mutable buckets : ('k * 'v) list array;
    first_size : int;
  }
  external hash : 'a -> int = "Hashtbl.hash"

  let rec _size size wanted =
    if size >= wanted then size
    else _size (2 * size) wanted
  let create wanted =
    let size = _size 16 wanted in
    { count = 0; buckets = Array.make size [];
      first_size = size }
  let length table = table.count
  let _empty table size =
    table.count <- 0;
    table.buckets <- Array.make size []
  let clear table =
    _empty table (Array.length table.buckets)
  let reset table = _empty table table.first_size
  let copy table =
    { table with buckets = Array.copy table.buckets }

  let _place table key =
    hash key land (Array.length table.buckets - 1)
  let _bucket table key =
    table.buckets.(_place table key)
  let _insert table pair =
    let i = _place table (fst pair) in
    table.buckets.(i) <- pair :: table.buckets.(i)
  let add table key value =
    _insert table (key, value);
    table.count <- table.count + 1;
    let old = table.buckets in
    if table.count > 2 * Array.length old then begin
      table.buckets <-
        Array.make (2 * Array.length old) [];
      Array.iter
        (fun l -> List.iter (_insert table) (List.rev l))
        old
    end
  let find table key =
    List.assoc key (_bucket table key)
  let find_opt table key =
    List.assoc_opt key (_bucket table key)
  let find_all table key =
    let own (k, v) =
      if compare k key = 0 then Some v else None in
    List.filter_map own (_bucket table key)
  let mem table key =
    Option.is_some (find_opt table key)
  let remove table key =
    if mem table key then begin
      let i = _place table key in
      table.buckets.(i) <-
        List.remove_assoc key table.buckets.(i);
      table.count <- table.count - 1
    end
  let rec _replaced key value = function
    | [] -> []
    | pair :: rest ->
      if compare (fst pair) key = 0
      then (key, value) :: rest
      else pair :: _replaced key value rest
  let replace table key value =
    let i = _place table key in
    match List.assoc_opt key table.buckets.(i) with
    | None -> add table key value
    | Some _ ->
      table.buckets.(i) <-
        _replaced key value table.buckets.(i)
  let fold f table start =
    let add acc (k, v) = f k v acc in
    Array.fold_left (List.fold_left add) start
      table.buckets
  let iter (f : 'k -> 'v -> unit) table =
    fold (fun k v () -> f k v) table ()
  let to_seq table =
    let add k v l = (k, v) :: l in
    List.to_seq (List.rev (fold add table []))
  let of_seq pairs =
    let table = create 16 in
    Seq.iter (fun (k, v) -> replace table k v) pairs;
    table
  let to_seq_keys table = Seq.map fst (to_seq table)
  let to_seq_values table = Seq.map snd (to_seq table)
end

module Bool = struct
  type t = bool
  let not b = not b
  let to_int b = if b then 1 else 0
  let to_string b = string_of_bool b
  let equal (a : bool) b = a = b
  let compare (a : bool) b = compare a b
end

module Int = struct
  type t = int
  let zero = 0
  let one = 1
  let max_int = max_int
  let min_int = min_int
  external neg : int -> int = "~-"
  external add : int -> int -> int = "+"
  external sub : int -> int -> int = "-"
  external mul : int -> int -> int = "*"
  external div : int -> int -> int = "/"
  external rem : int -> int -> int = "mod"
  external equal : int -> int -> bool = "="
  external compare : int -> int -> int = "compare"
  external to_float : int -> float = "float_of_int"
  external of_float : float -> int = "int_of_float"
  external to_string : int -> string = "string_of_int"
  let succ n = n + 1
  let pred n = n - 1
  let abs n = abs n
  let min (a : int) b = min a b
  let max (a : int) b = max a b
end

module Float = struct
  type t = float
  let pi = 3.141592653589793
  let infinity = infinity
  let neg_infinity = neg_infinity
  let nan = nan
  let epsilon = epsilon_float
  let max_float = max_float
  external neg : float -> float = "~-."
  external add : float -> float -> float = "+."
  external sub : float -> float -> float = "-."
  external mul : float -> float -> float = "*."
  external div : float -> float -> float = "/."
  external rem : float -> float -> float = "mod_float"
  external pow : float -> float -> float = "**"
  external abs : float -> float = "abs_float"
  external sqrt : float -> float = "sqrt"
  external exp : float -> float = "exp"
  external log : float -> float = "log"
  external sin : float -> float = "sin"
  external cos : float -> float = "cos"
  external tan : float -> float = "tan"
  external atan : float -> float = "atan"
  external hypot : float -> float -> float = "hypot"
  external ceil : float -> float = "ceil"
  external floor : float -> float = "floor"
  external round : float -> float = "Float.round"
  external trunc : float -> float = "Float.trunc"
  external of_int : int -> float = "float_of_int"
  external to_int : float -> int = "int_of_float"
  external of_string : string -> float
    = "float_of_string"
  external to_string : float -> string
    = "string_of_float"
  external compare : t -> t -> int = "compare"
  let of_string_opt text = float_of_string_opt text
  let equal a b = compare a b = 0
  let is_nan (x : float) = x <> x
  let is_integer x = x -. trunc x = 0.
  let min a b = if is_nan a || a < b then a else b
  let max a b = if is_nan a || a > b then a else b
end
