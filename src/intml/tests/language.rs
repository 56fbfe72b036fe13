//! The language, construct by construct: each test gives a text, and what its entries come to.

use proptest::prelude::*;

use super::{build, run};
use crate::language::{Language, Loaded, Options};
use crate::source::{Source, continues_name};
use crate::testing::{check_results, seeded};
use crate::timeline::Limits;

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    check_results(Language::IntMl, text, &Options::default(), expected);
}

fn load(text: &str) -> Loaded {
    Language::IntMl.load(Source::new("test", text), &Options::default())
}

/// The last definition gives this value and output, and so does its lowered form.
#[track_caller]
fn check_run(text: &str, value: &str, output: &str) {
    let (executable, expected) = (build(text), (value.to_owned(), output.to_owned()));
    let lowered = crate::intml::lower(&executable, "main", 0);
    assert_eq!(run(executable), expected);
    assert_eq!(run(build(&lowered)), expected, "lowered");
    let mut words = lowered.split(|c| !continues_name(c));
    assert!(!words.any(|word| word.starts_with('_') || word == "type"), "{lowered}");
}

#[test]
fn lowering_needs_no_named_type_and_no_leading_underscore() {
    check_run(
        "type n = 3; _top =W max : n; main =U (fun _x -> let _x be [_k] in [_k]) [_top];",
        "inr(<>)",
        "",
    );
    // Written out, the last of these types would have 2⁴⁰ nodes.
    let doubling = "type t = 1;".to_owned() + &"type t = t * t;".repeat(40);
    check_run(
        &format!("{doubling} main =U let [min : t + 1] be [k] in [succ k = k];"),
        "inr(<>)",
        "",
    );
    let wide = "type t = 3;".to_owned() + &"type t = t + t;".repeat(8);
    check_run(&format!("{wide} main =U let [succ] be [f] in [f (min : t) = min];"), "inr(<>)", "");
    let lowered = load("_a =W true; min =W false; b =W succ (zero : 2);").lower(&[0, 1, 2]);
    check(&lowered.unwrap().unwrap(), &["inl(<>)", "inr(<>)", "inr(<>)"]);
}

#[test]
fn values_are_ordered_by_their_shape() {
    check(
        "a =W succ min : 3; b =W (max : 3); c =W succ (succ min : 6); d =W succ (max : 2);",
        &["inl(inr(<>))", "inr(<>)", "<inl(inr(<>)), inl(<>)>", "inr(<>)"],
    );
    check("a =W min : 0 + 1; b =W min : 0;", &["inr(<>)", "error: no least value"]);
    check(
        "type big = 4294967296 * 4294967296 * 3; a =W snd (succ (succ (succ min : big))); b =W succ (min : big) = succ min;",
        &["inl(inl(<>))", "inl(<>)"],
    );
    check("a =W not = not;", &["error: no order"]);
}

#[test]
fn any_name_can_be_hidden_and_the_library_keeps_its_own() {
    check(
        "zero =W <>; a =W (fun min -> fun true -> <min, true>) zero false; b =U mod2 [min : 4];",
        &["<>", "<<>, inr(<>)>", "inl(<>)"],
    );
    check(
        "letw iter = fun be -> be letu x' = (fun x -> let [x] = x in [iter x]) [true]",
        &["inl(<>)"],
    );
}

#[test]
fn closures_are_values_even_in_loops_and_boxes() {
    let built_in_a_loop = "letw add3 = let s = <(min : 4), fun x -> x> loop let <k, f> = s in
        if isMax k then inl(f) else inr(<succ k, fun x -> f (succ x)>)";
    check_run(
        &format!("{built_in_a_loop} letw three = add3 (min : 1 + (1 + (1 + 2)))"),
        "inr(inr(inr(inl(<>))))",
        "",
    );
    let boxed = "letu main = let [f] = [eq true] in let [g] = [succ] in [f (g true)]";
    check_run(boxed, "inr(<>)", "");
    assert_eq!(build(boxed).bound(), None);
    check(
        "letw long = (let s = <(min : 200000), fun x -> x> loop let <k, f> = s in
        if isMax k then inl(f) else inr(<succ k, fun x -> not (f x)>)) true",
        &["inr(<>)"],
    );
}

#[test]
fn nothing_is_cached_so_a_box_prints_each_time_it_is_asked() {
    let twice = "letu noisy = [print \"a\"; true]
        letu both = copy noisy as x, y in let [p] = x in let [q] = y in [print \"b\\n\"; and p q]";
    check_run(twice, "inl(<>)", "aab\n");
    check_run(
        &format!("{twice} letu nested = let [k] = [false] in [let [v] = both in <k, v>]"),
        "<inr(<>), inl(<>)>",
        "aab\n",
    );
}

#[test]
fn a_hack_can_be_a_control_operator() {
    let escape = "letu escape = hack fun m -> case m of
          inr(_) -> inl(<<>, inr(<>)>)
        | inl(said) -> case snd said of
            inr(result) -> inr(result)
          | inl(toExit) -> case snd toExit of
              inr(_) -> inl(<<>, inl(<fst toExit, inl(<<>, <>>)>)>)
            | inl(thrown) -> inr(snd thrown)
        as ((['a] --o 'never) --> ['a]) --o ['a]";
    let thrown = "escape (fun exit -> let [x] = exit [print \"out\"; false] in [print \"no\"; x])";
    check_run(
        &format!("{escape} letu main = let [v] = {thrown} in [<v, v>]"),
        "<inr(<>), inr(<>)>",
        "out",
    );
    check_run(&format!("{escape} letu main = escape (fun exit -> [true])"), "inl(<>)", "");
}

#[test]
fn functions_with_different_indexes_can_meet() {
    let text = "once =U fun x -> x; twice =U fun x -> copy x as a, b in let a be [_] in b;
        pick =U fun c -> let c be [k] in let (if k then once else twice) [k] be [v] in [v];
        main =U let pick [true] be [a] in let pick [false] be [b] in [<a, b>];";
    check_run(text, "<inl(<>), inr(<>)>", "");
}

#[test]
fn a_stated_index_must_be_large_enough() {
    let stated = |index| {
        format!(
            "main =U (fun x -> copy x as a, b in let a be [_] in b : {{{index}}}[2] --o [2]) [false];"
        )
    };
    for enough in ["3", "7", "1 + 2 * 1", "'i", "'i * 'j", "2 + 'i", "3 * 4294967296 * 4294967296"]
    {
        check_run(&stated(enough), "inr(<>)", "");
    }
    check(&stated("2"), &["error: allows only `2`"]);
}

#[test]
fn errors_speak_the_users_language() {
    for (text, line, words) in [
        ("f =U fun x ->\n <x,\n x>;", 3, "copy x as x1, x2"),
        ("a =W <>;\nb =U a;", 2, "expected an upper-class term"),
        ("a =U fun x ->\n[x];", 2, "expected a working-class term"),
        ("a =W [min];", 1, "expected a working-class term"),
        ("a =U fun x : 2 -> x;", 1, "expected an upper-class type"),
        ("a =W not <>;", 1, "`<>` has type `1`, but `2` is expected"),
        ("a =W fun x -> x x;", 1, "cannot contain itself"),
        ("a =W\nnowhere;", 2, "`nowhere` is unbound"),
        ("letw f = fun k ->\nlet [v] = [k] in v", 2, "must be closed"),
        ("a =W <>\nb =W <>;", 2, "expected `;`"),
        ("a =W succ 3;", 1, "a numeral is a type"),
        ("a =U fun x -> let x = y in x;", 1, "expected `be`"),
        ("letw a = case true of inl(x) -> x", 1, "expected `|`"),
        ("a =W min : size;", 1, "type size = 8;"),
        (
            "g =U fun k -> copy k as p, q in p (fun a -> q (fun b -> a));\nok =U [<>];\nbad =U g (fun f -> copy f as r, s in r (s [<>]));",
            3,
            "no space bound can be inferred",
        ),
    ] {
        let loaded = load(text);
        let error = loaded.check().0.into_iter().find(|found| found.is_error()).expect(text);
        assert!(
            loaded.source.line(error.span) == line && error.message.contains(words),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn an_open_type_is_one_and_is_noted_once() {
    let loaded = load("a =W min; b =W max; t =W inl(<>);");
    assert_eq!(
        loaded.diagnostics.iter().filter(|note| note.message.contains("taken to be `1`")).count(),
        1
    );
    check("a =W min; b =U [<max, true>];", &["<>", "<<>, inl(<>)>"]);
    assert_eq!(
        load("t =W inl(<>); b =U addL (fun p : [4] -> [one]) (fun p -> [one]) [min];").diagnostics,
        []
    );
}

#[test]
fn the_prompt_runs_terms_and_sends_messages() {
    let text = "next =U fun x : [3] -> let x be [k] in [succ k]; b =U next [min]; w =U fun p : [3] -> [one];";
    for (prompt, message, expected) in [
        ("succ (min : 2)", None, "inr(<>)"),
        ("b <>", None, "inl(inr(<>))"),
        ("next b", None, "inr(<>)"),
        ("w", None, "111 = 7"),
        ("next", Some("inr(<>)"), "inl(<<>, <>>)"),
        ("next inl(<<>, inr(<>)>)", None, "inr(inr(<>))"),
        ("fstU", Some("inl(<<>, inl(true)>)"), "error: is expected"),
        ("next", Some("<>"), "error: `<>` has type `1`"),
        ("w", Some("inl(<<>, min>)"), "error: never asked"),
        ("next", None, "error: neither a box nor a word"),
    ] {
        let options = Options {
            prompt: Some(prompt.to_owned()),
            message: message.map(str::to_owned),
            ..Options::default()
        };
        check_results(Language::IntMl, text, &options, &[expected]);
    }
}

#[test]
fn hovering_tells_the_type_of_a_name() {
    let text = "next =U fun x : [8] -> let x be [k] in [succ k];";
    let at = |word: &str| load(text).describe(text.rfind(word).unwrap(), false);
    assert_eq!(
        [at("next"), at("x be"), at("k]"), at("succ")].map(Option::unwrap),
        ["next : [8] --o [8]", "x : [8]", "k : 8", "succ : 8 -> 8"]
    );
    assert_eq!(at("fun"), None);
}

#[test]
fn huge_programs_run_or_are_refused_with_the_limit() {
    check("a =W succ min = min : 1000000000;", &["inr(<>)"]);
    check(
        &format!("a =W {}<>{};", "(".repeat(100_000), ")".repeat(100_000)),
        &["error: limit of 20,000 levels"],
    );
    check(&format!("a =U {} [<>];", "let [<>] be [x] in ".repeat(5_000)), &["<>"]);
    let doubling = |class, first, next| {
        format!("f ={class} {first}; {} main ={class}", format!("f ={class} {next};").repeat(70))
    };
    check(
        &format!("{} f [<>];", doubling("U", "fun x -> x", "fun x -> f (f x)")),
        &["error: limit of 200,000 nodes"],
    );
    let refused =
        load(&format!("{} f <>;", doubling("W", "fun x -> <x, x>", "fun x -> f (f x)"))).check().0;
    assert!(refused[0].message.contains("too large"));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_jumble_of_tokens_gives_entries_or_a_diagnostic(
        start in prop::sample::select(&["a =W", "a =U", "letw a =", "letu a =", "type n ="][..]),
        words in prop::collection::vec(prop::sample::select(&[
            "let", "be", "in", "fun x ->", "if", "then", "else", "x", "x", "min", "succ", "loop", "iter", "copy", "as", "hack",
            "(", ")", "[", "]", "<", ">", "<>", "[<>]", ",", ";", ":", "=", "2", "'a", "--o", "inl", "print \"è\"", "(*", "addL",
        ][..]), 0..9)
    ) {
        let loaded = load(&format!("{start} {}", words.join(" ")));
        let (diagnostics, _) = loaded.check();
        prop_assert!(!loaded.entries.is_empty() || !diagnostics.is_empty());
        prop_assert!(diagnostics.iter().all(|diagnostic| !diagnostic.render(&loaded.source).is_empty()));
        for runner in (0..loaded.entries.len()).filter_map(|entry| loaded.runner(entry).ok()) {
            let outcome = runner.run(Limits { steps: 200, bytes: 1 << 20 }, &Default::default());
            prop_assert!(outcome.steps > 0);
        }
    }
}
