//! The language and its library. Each expected value and type is what OCaml 4.13 prints.

use super::{answers_of, load, outcomes};

/// Each line is a program, ` ==> `, and the type and the answer of its last entry.
#[track_caller]
fn check(lines: &str) {
    for (text, expected) in lines.lines().filter_map(|line| line.trim().split_once(" ==> ")) {
        let loaded = load(text, "");
        assert_eq!(loaded.diagnostics, [], "{text}");
        let written = loaded.entries.last().unwrap().written_type.clone().unwrap_or_default();
        assert_eq!(
            format!("{written} = {}", answers_of(&loaded).pop().unwrap()),
            expected,
            "{text}"
        );
    }
}

#[test]
fn values_and_types_are_spelt_as_the_toplevel_does() {
    check(
        r#"
        Some (-1), [|'a'; '\n'|], ref "é\t", 1e21, 0.1 +. 0.2 ==> int option * char array * string ref * float * float = (Some (-1), [|'a'; '\n'|], {contents = "é\t"}, 1e+21, 0.300000000000000044)
        type 'a t = A | B of 'a * 'a t;; [B ((1, 2), A)] ==> (int * int) t list = [B ((1, 2), A)]
        fun f (x, y) -> f y x ==> ('a -> 'b -> 'c) -> 'b * 'a -> 'c = <fun>
        ref [], List.rev [] ==> '_weak1 list ref * 'a list = ({contents = []}, [])
        let first (x : 'b) y = x;; first ==> 'b -> 'a -> 'b = <fun>
        let rec l = 1 :: 2 :: l ==> int list = [1; 2; <cycle>]
        type t = A;; let a = A;; type t = B;; a, B ==> t/2 * t/1 = (A, B)
        type name = string;; let twice (n : name) = [n; n];; twice "a" ==> name list = ["a"; "a"]
        module M = struct type r = {a : int; b : int} end;; {M.a = 1; b = 2} ==> M.r = {M.a = 1; b = 2}
        module M : sig type t val v : t end = struct type t = int let v = 1 end;; Some M.v ==> M.t option = Some <abstr>
        module M : sig type t val v : t end with type t = int = struct type t = int let v = 1 end;; M.v + 1 ==> int = 2
        type 'a t = L | N of {l : 'a t; mutable v : 'a};; let f = function N n -> n.v <- n.v + 1; N {n with l = N n} | L -> L;; f (N {v = 1; l = L}) ==> int t = N {l = N {l = L; v = 2}; v = 2}
        type 'a t = N of {v : 'a};; (fun x -> x) (N {v = []}) ==> 'a list t = N {v = []}
        let ( let* ) = Option.bind;; let* a = Some 1 in let* b, _ = Some (2, ()) in Some (a + b) ==> int option = Some 3
        let z = lazy (1 + 1);; let y = lazy (2 + 2);; ignore (Lazy.force z); z, y ==> int lazy_t * int lazy_t = (lazy 2, <lazy>)
    "#,
    );
}

#[test]
fn evaluation_goes_as_in_ocaml() {
    check(
        r#"
        let p n = print_int n; n;; (p 1, p 2), [p 3; p 4] ==> (int * int) * int list = 4321((1, 2), [3; 4])
        let p n = print_int n; n;; match p 1, p 2 with a, b -> a - b ==> int = 12-1
        max_int + 1 = min_int, -7 / 2, -7 mod 2, -1 lsr 1 = max_int ==> bool * int * int * bool = (true, -3, -1, true)
        [1] == [1], (let l = [1] in l == l), 1.0 == 1.0, nan = nan, compare nan nan ==> bool * bool * bool * bool * int = (false, true, false, false, 0)
        [2] < [1; 5], [|2|] < [|1; 5|], None < Some 0 ==> bool * bool * bool = (false, true, true)
        List.sort (fun a b -> Printf.printf "%d%d " a b; a - b) [3; 1; 2; 5; 4] ==> int list = 31 25 24 54 35 34 32 12 [1; 2; 3; 4; 5]
        succ = succ ==> bool = Exception: Invalid_argument "compare: functional value".
        match List.hd [] with n -> n | exception Failure m -> String.length m ==> int = 2
        let f = function 1 -> 2;; f 0 ==> int = Exception: Match_failure ("test.ml", 1, 8).
        let fs = ref [] in for i = 1 to 2 do fs := (fun () -> i) :: !fs done; List.map (fun f -> f ()) !fs ==> int list = [2; 1]
        type a = N of int;; type b = N of bool;; let f (x : a) = match x with N n -> n;; f (N 1) ==> int = 1
        type t = A | B;; type u = A;; let h (x : t) = 1;; A |> h ==> int = 1
        let rec f = let r = ref 0 in fun n -> incr r; if n = 0 then !r else f (n - 1);; f 3 ==> int = 4
        match failwith "a", failwith "b" with _ -> "" | exception Failure s -> s ==> string = "b"
        let rec sum n = if n = 0 then 0 else n + sum (n - 1);; try sum 1000000 with Stack_overflow -> -1 ==> int = -1
    "#,
    );
}

#[test]
fn the_library_gives_ocaml_s_own_answers() {
    check(
        r#"
        Printf.sprintf "%5d|%-4s|%05.1f|%x|%c|%B|%g%%" 42 "ab" 2.25 255 'z' true 1e-5 ==> string = "   42|ab  |002.2|ff|z|true|1e-05%"
        List.iter (Printf.printf "%d,") [1; 2] ==> unit = 1,2,()
        Hashtbl.hash 1, Hashtbl.hash "abc", Hashtbl.hash (1, "a") ==> int * int * int = (883721435, 767105082, 973911938)
        List.sort_uniq compare [3; 1; 3], String.split_on_char ',' "a,,b" ==> int list * string list = ([1; 3], ["a"; ""; "b"])
        int_of_string "0x1F", int_of_string_opt "1 ", string_of_float 2. ==> int * int option * string = (31, None, "2.")
        List.sort_uniq (fun a b -> a mod 2 - b mod 2) [1; 3; 5; 2] ==> int list = [2; 1]
        List.sort_uniq (fun a b -> a mod 2 - b mod 2) [1; 3; 5] ==> int list = [3]
        Option.value None ~default:1, Option.value ~default:1 (Some 2), String.starts_with ~prefix:"a" "ab" ==> int * int * bool = (1, 2, true)
        Queue.pop (Queue.create ()) ==> 'a = Exception: Stdlib.Queue.Empty.
    "#,
    );
}

#[test]
fn a_tail_call_takes_no_room_unless_that_is_asked_for() {
    let text = "let rec all n = n = 0 || (match [n] with [k] when k > 0 -> all (k - 1) | _ -> false);; all 1000";
    let calls = |flags| {
        outcomes(&load(text, flags)).last().unwrap().unwrap().figures["space"]["peak_calls"].clone()
    };
    assert_eq!([calls(""), calls("--no-tail-calls")], [1, 1001]);
}

#[test]
fn a_list_of_a_million_is_built_compared_printed_and_dropped() {
    let text = "let rec upto n l = if n = 0 then l else upto (n - 1) (1 :: l);; let l = upto 1000000 [] in ignore (l = upto 1000000 []); l;; 0";
    let all: Vec<_> = outcomes(&load(text, "")).map(Result::unwrap).collect();
    assert!(
        matches!(&all[0].ending, crate::views::Ending::Value(value) if value.len() == 3_000_000)
    );
    assert_eq!((all[0].highest / 1_000_000, all[1].highest), (6, 1));
}

#[test]
fn a_refusal_says_what_to_do() {
    for (text, words) in [
        ("1 +. 2.", "error: this has the type `int`, but `float` is needed here; write `2.0`"),
        ("let n = let f x = f x in f 1", "write `let rec`"),
        ("if true then 1", "without `else`"),
        ("succ 1 2", "too many arguments"),
        ("let length = 1;; lenght", "did you mean `length`?"),
        ("match 1, 2 with x, x -> x", "use `when`"),
        ("let r = ref 1;; r + 1", "`!` reads a reference"),
        ("type p = {x : int};; {x = 1}.x <- 2", "not declared `mutable`"),
        ("\"a\" + \"b\"", "joined by `^`"),
        ("5 % 2", "`mod`"),
        ("if true then print_int 1; print_int 2 else ()", "`begin`"),
        ("let new = 1", "a keyword"),
        ("'hello'", "double quotes"),
        ("(1 + 2", "expected `)`"),
        ("List.fold_left ~f:succ", "unsupported: Lucido's OCaml has no labelled"),
        ("object end", "unsupported: Lucido's OCaml has no objects"),
        ("Random.int 6", "unsupported: Lucido's OCaml has no module `Random`"),
        ("read_line ()", "unsupported"),
        (&"(".repeat(100_000), "nests deeper"),
        (&format!("1{}", " + 1".repeat(100_000)), "nests deeper"),
        (&format!("function {}_ -> 1", "_ :: ".repeat(300)), "nests deeper"),
    ] {
        let answer = answers_of(&load(text, "")).pop().unwrap();
        assert!(answer.contains(words), "{answer}");
    }
}

#[test]
fn hovering_gives_the_type_at_that_place() {
    let text = "let id x = x;; id [1]";
    let loaded = load(text, "");
    assert_eq!(loaded.describe(4, false).unwrap(), "id : 'a -> 'a");
    assert_eq!(
        loaded.describe(text.rfind("id").unwrap(), false).unwrap(),
        "id : int list -> int list"
    );
}

#[test]
fn only_a_pure_function_is_memoised() {
    let text = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);; fib 80";
    assert_eq!(answers_of(&load(text, "--memo fib")), ["23416728348467685"]);
    let impure = answers_of(&load("let r = ref 1 let f n = n + !r;; f 1", "--memo f"));
    assert!(impure[1].contains("cannot be memoised"), "{impure:?}");
}
