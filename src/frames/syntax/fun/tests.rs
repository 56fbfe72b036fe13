//! Reading Fun: each test gives a text, and what its entries come to.

use proptest::prelude::*;

use crate::language::{Language, Options};
use crate::source::Source;
use crate::testing::{check_results, results, seeded};
use crate::timeline::Limits;

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    check_results(Language::Fun, text, &Options::default(), expected);
}

fn load(text: &str) -> crate::language::Loaded {
    Language::Fun.load(Source::new("test", text), &Options::default())
}

#[test]
fn operators_bind_as_in_ocaml() {
    check(
        "1 + 2 * 3 - 4 - 5;; -7 / 2;; -7 mod 2;; 2 * -3;; - (2 + 3) * 2",
        &["Int (-2)", "Int (-3)", "Int (-1)", "Int (-6)", "Int (-10)"],
    );
    check(
        "let f x = x + 1;; f 2 * 3;; - f 1;; 1 + if false then 1 else 2 * 5",
        &["Int 9", "Int (-2)", "Int 11"],
    );
    check(
        "not true || 1 < 2 && 2 <> 2;; 1 == 1 = true;; \"a\" ^ \"b\\n\"",
        &["Bool false", "Bool true", "String \"ab\\n\""],
    );
    check("-9223372036854775808;; 0x1f + 1_000", &["Int (-9223372036854775808)", "Int 1031"]);
}

#[test]
fn only_the_ml_connectives_skip_their_right_side() {
    check(
        "false && 1 / 0 = 0;; true || nowhere;; true && 5",
        &["Bool false", "Bool true", "error: two booleans"],
    );
    check("Or(True, Eq(Div(Eint 1, Eint 0), Eint 0))", &["error: division by zero"]);
}

#[test]
fn functions_take_their_arguments_in_any_number_of_calls() {
    check(
        "let add x y = x + y;; let inc = add 1;; inc 4;; inc;; add 1 2 3",
        &["Int 5", "<fun>", "error: `3` is not a function"],
    );
    check("(fun a -> fun b c -> fun d -> a * b - c * d) 5 4 3 2", &["Int 14"]);
    check("let on f (x : int) : int = f x x in on ( * ) 7", &["Int 49"]);
    check(
        "let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in odd 7",
        &["Bool true"],
    );
    check("let x = 1 in let x = 2 and y = x in let get () = x * 10 + y in get ()", &["Int 21"]);
}

#[test]
fn phrases_need_no_terminator() {
    check(
        "let n = 3\nlet double x =\n  x * 2\ndouble\n  n\ndouble 5\nlet _ = n",
        &["Int 6", "Int 10", "Int 3"],
    );
    check("let f x = x in\nlet y = f\n1 in y", &["Int 1"]);
    check("let a = 2\nlet f x = x\nlet b = a * 4", &["Int 2", "Int 8"]);
    check("let add x y = x + y;;\nadd\n1\n2;;\nlet x = 3 in\nadd x\nx", &["Int 3", "Int 6"]);
    check("(* nothing *)", &["warning: nothing to run"]);
}

#[test]
fn in_a_file_with_terminators_a_line_at_the_margin_goes_on() {
    let sub = "let sub a b = a - b;;\n";
    check(&format!("{sub}let d =\nsub\n9\n4;;\nd"), &["Int 5"]);
    check(&format!("{sub}let _ = sub 9\n(sub 3\n1);;"), &["Int 7"]);
    check(&format!("let n = 2\n{sub}let d = sub 9\nn\nlet _ = d"), &["Int 7"]);
    check(
        "let n = 2;;\nlet m = n\nm + 1;;\nm",
        &["warning: is an argument", "error: not a function"],
    );
    check("let n = 2\nif n = 2 then 1 else 0;;", &["warning: `;;` is missing", "Int 1"]);
    check("eval (Eint 1)\nEmpty;;", &["Int 1"]);
    assert!(load("let e = pick (1)\nTrue;;\nEint 2").entries.len() == 1);
    check("eval (Eint 1) e\neval (Eint 2) e;;", &["warning: `;;` is missing", "Int 1", "Int 2"]);
    check("Not(True)\nNot(False);;", &["warning: `;;` is missing", "Bool false", "Bool true"]);
    assert!(load(&format!("{sub}let d = sub 9\n4;;")).is_corrected());
    assert!(!load(&format!("{sub}let d = sub 9\n  4;;")).is_corrected());
}

#[test]
fn strings_are_bytes_with_the_escapes_of_ocaml() {
    check(
        r#""\206" ^ "\187";; "\233" = "é";; "\200" = "\201";; "\255" > "\u{10ffff}";; "\o351\b\u{85}""#,
        &["String \"λ\"", "Bool false", "Bool false", "Bool true", r#"String "\233\b\194\133""#],
    );
    check(r#"{x|a|}\n|x} (* '\o042' '"' {|*)|} *)"#, &[r#"String "a|}\\n""#]);
    check(r#""\d""#, &["warning: starts no escape", r#"String "\\d""#]);
    check(r#"Let("\200", Estring "\x41", Let("\201", Eint 1, Den "\200"))"#, &["String \"A\""]);
    let options =
        Options { constants: vec![("s".into(), r#""\o101""#.into())], ..Options::default() };
    check_results(Language::Fun, r#"let s = "" in s = "A""#, &options, &["Bool true"]);
}

#[test]
fn a_pasted_transcript_runs() {
    check("# let x = 4;;\nval x : int = 4\n# x − 1;;\n- : int = 3\n", &["Int 3"]);
    check(
        "#use \"interpreter.ml\";;\n# eval Not Ebool true\n (emptyenv Unbound);;\n-: evT = Bool false\n# eval (Estring “a”) e;;",
        &["Bool false", "String \"a\""],
    );
}

#[test]
fn an_unbound_name_is_a_value_until_it_is_used() {
    check(
        "ghost;; let x = ghost in 1;; let x = ghost in x + 1;; if ghost then 1 else 2",
        &["Unbound", "Int 1", "error: `ghost` is unbound", "error: `ghost` is unbound"],
    );
}

#[test]
fn arithmetic_and_comparison_are_checked() {
    check(
        "9223372036854775807 + 1;; -9223372036854775808 / -1;; 1 mod 0",
        &["error: overflow", "error: overflow", "error: division by zero"],
    );
    check(
        "1 = true;; (fun x -> x) = (fun x -> x);; if 1 then 2 else 3",
        &["error: two integers, two booleans", "error: two integers", "error: must be a boolean"],
    );
    check("let rec grow s = grow (s ^ s) in grow \"ab\"", &["error: limit of 65,536 bytes"]);
}

#[test]
fn a_syntax_error_says_where_and_what_was_expected() {
    for (text, line, column, words) in [
        ("let a = 1 in\n  a * in", 2, 7, "expected an expression, found `in`"),
        ("if true then 1\n\n", 1, 15, "expected `else`, found the end of the file"),
        ("let f x = (x + 1;;", 1, 17, "expected `)`"),
        ("let f x = x;; let b = True;; f 2", 1, 23, "small letter"),
        ("let = 3", 1, 5, "expected a name"),
        ("f (1, 2)", 1, 5, "no tuples"),
        ("let rec x = 1 in x", 1, 13, "expected a function"),
        ("1 + \"two", 1, 5, "never closed"),
        ("1 (* (* *)", 1, 3, "never closed"),
        ("99999999999999999999", 1, 1, "64 bits"),
        ("Let(\"x\", Eint 1,\n  Sum(Den \"x\", Eint 2)", 2, 23, "expected `)`"),
        ("Sum(Eint 1 Eint 2)", 1, 12, "expected `,`"),
        ("Sum(Eint 1, Eint 2))", 1, 20, "expected the end of the phrase"),
        ("Not(Sum(Eint 1))", 1, 5, "`Sum` takes two terms"),
    ] {
        let loaded = load(text);
        let error = loaded.check().0.into_iter().find(|found| found.is_error()).expect(text);
        let place = loaded.source.position(error.span);
        assert!(
            (place.line, place.column) == (line, column) && error.message.contains(words),
            "{text}: {place:?} {error:?}"
        );
    }
}

#[test]
fn every_spelling_of_a_constructor_is_read_in_any_case() {
    let two = |names: &[&str], value| {
        names.iter().for_each(|name| check(&format!("{name}(CstInt 7, EINT(2))"), &[value]))
    };
    two(&["Sum", "Plus", "SUM"], "Int 9");
    two(&["Diff", "Sub", "Minus"], "Int 5");
    two(&["Prod", "Times", "Mul"], "Int 14");
    two(&["Div"], "Int 3");
    two(&["Mod"], "Int 1");
    two(&["Eq", "Equal", "LessThan", "Leq"], "Bool false");
    two(&["GreaterThan"], "Bool true");
    check("If(And(CstTrue, Not(Or(False, CstFalse))), Neg(Minus(Eint -3)), Eint 0)", &["Int (-3)"]);
    check(
        "Eq(CstString \"a\", Estring \"a\");; IfThenElse(IsZero(Eint 0), CstBool false, True)",
        &["Bool true", "Bool false"],
    );
    let body =
        "If(Iszero(Var \"n\"), Eint 0, Sum(Den \"n\", Appl(Den \"f\", [Sub(Den \"n\", Eint 1)])))";
    for recursive in [
        format!("Letrec(\"f\", Fun(\"n\", {body}), FunCall(Den \"f\", Eint 4))"),
        format!("LetRec(\"f\", \"n\", {body}, Apply(Den \"f\", Eint 4))"),
        format!("Apply(RecFun(\"f\", \"n\", {body}), Eint 4)"),
        format!("Let(\"g\", Rec(\"f\", Fun([\"n\"], {body})), Apply(Den \"g\", Eint 4))"),
    ] {
        check(&recursive, &["Int 10"]);
    }
}

const INTERPRETER: &str = r#"
(* L'interprete: "(*" is no comment here, nor '"' a string. *)
type exp = Eint of int | Den of string | Sum of exp * exp | Table of (string * exp) list | Empty
and value = Int of int | Closure of string * exp | Unbound
exception Wrong of string
module Env = struct
  let emptyenv (v : 'a) = function _ -> v
end
let quote = '"'
let rec eval (e : exp) (r : string -> value) : value = match e with
  | Sum (a, b) -> let x = eval a r in begin match x, eval b r with _ -> x end
  | _ -> raise (Wrong {|;; eval (Eint 0) r|})
and all list r = List.map (fun e -> eval e r) list
let env0 = Env.emptyenv Unbound
let junk = Closure ("x", Den "x")
"#;

#[track_caller]
fn check_project(tests: &str, expected: &[&str]) {
    check(&format!("{INTERPRETER}{tests}"), expected);
}

#[test]
fn every_evaluation_outside_a_function_is_an_entry() {
    check_project(
        r#"let (a : exp) = Eint 1 and b : exp = Eint 2
let _ = eval a env0
let () = assert (eval (Sum (a, b)) env0 = Int 3); print_value (sem (b, env0))
let check t = eval t env0
let r = try eval (Sum (b, b)) env0 with Wrong _ -> Unbound;;
let a = Eint 5 in match eval a env0 with Int n -> n | _ -> 0;;
List.iter (fun t -> ignore (eval t env0)) [a; b];;
eval a env0
eval env0 b;;
Sum (a, a);;"#,
        &[
            "warning: `;;` is missing",
            "Int 1",
            "Int 3",
            "Int 2",
            "Int 4",
            "Int 5",
            "error: Exception: Wrong",
            "Int 1",
            "Int 2",
            "Int 2",
        ],
    );
}

#[test]
fn named_terms_are_the_entries_of_a_file_without_evaluations() {
    let tests = "let k = 4\nlet one = Eint k\nlet two = Sum (one, one)\nlet none = Empty";
    check_project(tests, &["Int 4", "Int 8", "warning: `Empty`"]);
    let titles: Vec<_> =
        load(&format!("{INTERPRETER}{tests}")).entries.iter().map(|entry| entry.title()).collect();
    assert_eq!(titles, ["one", "two", "none"]);
}

#[test]
fn environments_are_followed() {
    check_project(
        r#"let e1 = bind (bind env0 "a" (Int 1)) "b" (Int (-2))
let e2 = bind (e1, "a", Int 10)
let sum = Sum (Den "a", Den "b");;
eval sum e1;; eval sum e2;; eval sum [("a", Int 5); ("b", Int 6); ("a", Int 0)];;
eval sum (("b", Int 3) :: e1);;
let e3 = bind e2 "f" (eval (Fun ("x", Sum (Den "x", Den "a"))) e2);;
eval (FunCall (Den "f", Eint 1)) (bind e3 "a" (Bool true));;"#,
        &["Int (-1)", "Int 8", "Int 11", "Int 4", "<fun>", "Int 11"],
    );
}

#[test]
fn what_cannot_be_followed_spoils_only_the_entries_that_need_it() {
    check_project(
        r#"let t = Table [("k", Eint 1)];;
eval (Let ("d", t, Pick (Den "d", "k"))) env0;;
let e = bind env0 "c" junk;;
eval (Den "c") e;; eval (Eint 1) e;;
eval (Den "z") (build 3);; eval (Eint 2) (build 3);;
eval (Fun ("x", "int", Den "x")) env0;;
eval (make 3) env0;;
eval (Sum (Eint 1, Eint 2) env0;;
eval (Eint 3) env0;;"#,
        &[
            "warning: `Table`, `Pick`",
            "warning: `Closure`",
            "Int 1",
            "warning: OCaml code builds",
            "Int 2",
            "warning: `Fun` takes",
            "warning: `(make 3)`",
            "error: expected",
            "Int 3",
        ],
    );
}

#[test]
fn names_are_scoped_as_in_ocaml() {
    check_project(
        "let e = Eint 1 module A = struct let e = Eint 2 end;; eval e env0;; eval A.e env0;; open A;; eval e env0;;
         match f () with Some e -> eval e env0 | None -> 0;; let (e, _) = (Eint 5, 0);; eval e env0;;",
        &["Int 1", "Int 2", "Int 2", "warning: `e`", "error: Exception: Wrong"],
    );
}

#[test]
fn operators_that_apply_are_followed_and_references_are_not() {
    check_project(
        r#"let x = Den "x" let e = bind env0 "x" (Int 1) let r = ref e;;
           eval x @@ e;; e |> eval x;; x |> eval e |> show;; eval x !r;;"#,
        &["Int 1", "Int 1", "Int 1", "warning: OCaml code builds"],
    );
}

#[test]
fn constants_can_be_set_from_outside() {
    let options =
        Options { constants: vec![("n".to_owned(), "5".to_owned())], ..Options::default() };
    for text in [
        "let n = 1;; let n = n * 2;; n",
        "let m = 2 in let n = 1 in n * m",
        "let n = 1;; eval (Prod(Eint n, Eint 2))",
        "let n = Eint 1;; eval (Sum(n, n))",
        "Let(\"n\", Eint 1, Sum(Den \"n\", Den \"n\"))",
        "eval (Sum(Den \"n\", Den \"n\")) (bind e \"n\" (Int 1))",
    ] {
        assert_eq!(results(Language::Fun, text, &options), ["Int 10"], "{text}");
    }
    let refused = Language::Fun.load(Source::new("test", "let n x = x in n 1"), &options).misuse;
    assert!(refused.unwrap().contains("no such top-level constant"));
}

#[test]
fn checking_infers_types_and_warns() {
    let loaded = load(
        "let twice f x = f (f x)\nlet id x = x\nlet both = if id true then id 1 else 2\nlet loop n = loop n\n1 + \"one\"\n3 4",
    );
    let (warnings, declarations) = loaded.check();
    let types: Vec<_> =
        declarations.iter().map(|declaration| declaration.written_type.as_str()).collect();
    assert_eq!(types, ["('a -> 'a) -> 'a -> 'a", "'a -> 'a", "int", "'a -> 'b"]);
    let told: Vec<_> =
        warnings.iter().map(|w| (loaded.source.slice(w.span), w.is_error())).collect();
    assert_eq!(told, [("loop", false), ("\"one\"", false), ("3", false)]);
    assert!(
        warnings[0].message.contains("let rec")
            && warnings[1].message.contains("`string`, but `int`")
    );
}

#[test]
fn huge_programs_run_or_are_refused_with_the_limit() {
    let nest = |open: &str, core: &str, close: &str, n| {
        format!("{}{core}{}", open.repeat(n), close.repeat(n))
    };
    check(&nest("let x = 1 in ", "x", "", 15_000), &["Int 1"]);
    check(&nest("Neg(", "Eint 1", ")", 5_000), &["Int 1"]);
    for deep in [
        nest("(", "1", ")", 100_000),
        nest("let x = 1 in ", "x", "", 100_000),
        nest("1 + ", "1", "", 100_000),
        nest("Neg(", "Eint 1", ")", 100_000),
    ] {
        check(&deep, &["error: limit of 20,000 levels"]);
    }
    check(
        &format!("let t = Eint 1 {};; eval t", "let t = Sum(t, t) ".repeat(80)),
        &["error: limit of 2,000,000 nodes"],
    );
    let doubling = format!("let f x = fun k -> k x x in {} 1", "let f x = f (f x) in ".repeat(40));
    assert!(load(&doubling).check().0[0].message.contains("too large"));
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_jumble_of_tokens_gives_entries_or_a_diagnostic(
        words in prop::collection::vec(prop::sample::select(&[
            "let", "rec", "in", "and", "fun", "if", "then", "else", "x", "eval", "bind", "=", "->", "(", ")", "(", ")",
            "[", "]", ",", ";", ";;", "::", ":", "-", "+", "1", "\"è\"", "“", "(*", "*)", "'", "\n", "\n#", ".", "Sum",
            "Eint", "Den", "Fun", "Letrec", "Rec", "Foo", "Int", "type", "begin", "end", "not", "\\",
        ][..]), 0..24)
    ) {
        let loaded = load(&words.join(" "));
        let (diagnostics, _) = loaded.check();
        prop_assert!(!loaded.entries.is_empty() || !diagnostics.is_empty());
        prop_assert!(diagnostics.iter().all(|diagnostic| diagnostic.render(&loaded.source).contains("test:")));
        for runner in (0..loaded.entries.len()).filter_map(|entry| loaded.runner(entry).ok()) {
            let outcome = runner.run(Limits { steps: 200, bytes: 1 << 20 }, &Default::default());
            prop_assert!(outcome.steps > 0);
        }
    }
}
