//! Warnings about programs that run, and the advice given with beginners' mistakes.

use crate::language::{Language, Options};
use crate::source::{Severity, Source};

/// Each with its line.
fn messages(text: &str, severity: Severity) -> Vec<(u32, String)> {
    let loaded = Language::IntMl.load(Source::new("test", text), &Options::default());
    let refusals = loaded.entries.iter().filter_map(|entry| entry.refusal.clone());
    let found = loaded
        .diagnostics
        .iter()
        .cloned()
        .chain(refusals)
        .filter(|found| found.severity == severity);
    found.map(|found| (loaded.source.line(found.span), found.message)).collect()
}

#[track_caller]
fn check_warning(text: &str, line: u32, words: &str) {
    assert_eq!(messages(text, Severity::Error), [], "{text}");
    let found = messages(text, Severity::Warning);
    assert!(
        matches!(&found[..], [(at, said)] if *at == line && said.contains(words)),
        "{text}: {found:?}"
    );
}

#[test]
fn the_words_of_loop_are_warned_of_wherever_they_reach_an_iteration() {
    for text in [
        "a =W (iter k ->\n if k then return false else inl(k)) true;",
        "letw a = let k = true loop\n if k then return false else inl(k)",
        "a =U [(iter k -> let <k, k> be <x, y> in\n return x) true];",
        "stop =W return; halt =W stop;\na =W (iter k -> halt k) true;",
        "step =W fun k -> return k;\na =W (iter k -> step k) true;",
        "return =W fun x -> inr(x);\na =W (iter k -> return k) true;",
        "letw a = let stop = return in let k = true loop\n stop k",
        "letw a = let k = true loop let verdict =\n return k in verdict",
        "a =W (iter k -> fst <\nreturn k, k>) true;",
        "a =W (iter k -> (iter j ->\n inl(return j)) k) true;",
        "while =W fun f -> iter k -> f k;\na =W while (fun k -> return k) true;",
    ] {
        check_warning(text, 2, "`return` makes this iteration go on");
    }
    check_warning("a =W (iter k -> continue k) true;", 1, "`continue` ends this iteration");
}

#[test]
fn sound_programs_get_no_warning() {
    let samples =
        crate::samples::SAMPLES.iter().filter(|sample| sample.language == Language::IntMl);
    for text in samples.map(|sample| sample.text).chain([
        "a =U loop (fun s -> let s be [k] in [(iter j -> inl(return j)) k]) [true];",
        "return =W fun x -> inl(x); continue =W fun x -> inr(x);
         a =W (iter k -> if k then continue false else return k) true;",
        "a =W (iter k -> case return k of inl(x) -> inr(x) | inr(x) -> inl(x)) true;",
        "letw a = let <_, _> = <true, true> in (fun x -> fun x -> x) true false",
        "max =W (max : 4); a =W fun k -> k; a =W fun k -> a (a k);",
    ]) {
        assert_eq!(
            [Severity::Error, Severity::Warning].map(|severity| messages(text, severity)),
            [[], []],
            "{text}"
        );
    }
}

#[test]
fn a_name_bound_twice_at_once_is_warned_of() {
    for text in [
        "a =W let <true, false> be <x, x> in x;",
        "letu a = let <x, x> = <[true], [false]> in x",
        "a =U copy [true] as x, x in x;",
        "a =W fun x y x -> x;",
        "letu a = fun (x : [2]) (x : [2]) -> x",
    ] {
        check_warning(text, 1, "`x` is bound twice");
    }
    check_warning("type n = 2;\ntype n = 4; a =W (max : n);", 2, "declared again");
}

#[test]
fn a_call_that_only_looks_recursive_is_warned_of() {
    check_warning("pred =W fun k -> if k = min then k else pred k;", 1, "the library's `pred`");
}

#[test]
fn advice_suits_the_mistake() {
    for (text, words) in [
        ("f =W fun x -> f x;", "no recursion; write a loop, `(iter"),
        ("letw f = fun x -> f x", "no recursion; write a loop, `let k"),
        ("f =U fun x -> f x;", "no recursion; use the library's `loop"),
        ("letw rec f = fun x -> f x", "no recursion"),
        ("a =W b; b =W <>;", "defined only below"),
        ("type n = 4; a =W succ n;", "it names a type"),
        ("f =W fun x -> let x be [k] in k;", "declare `f` with `=U`"),
        ("letw f = fun x -> let [k] = x in k", "declare `f` with `letu`"),
        ("f =W [true];", "declare `f` with `=U`"),
        ("f =W fun x : [2] -> x;", "declare `f` with `=U`"),
        ("f =W fun k -> let succ k be [c] in c;", "`(fun c -> …) (succ k)`"),
        ("f =U succ min;", "`[succ min]`, or declare `f` with `=W`"),
        ("f =U fun x -> succ x;", "get the value first, with `let x be [c] in`"),
        ("f =U fun w -> [w [min]];", "`let w [min] be [c] in`"),
        ("f =U fun x -> [let x be [c] in c];", "move the `let` out of the box"),
        ("f =U fun x -> let x be [c] in let c be [d] in [d];", "a value already"),
        ("f =U fun x -> let x be [p] in let p be <a, b> in [a];", "inside a box"),
        ("f =U fun x -> let x be [k] in return [k];", "around the whole term"),
        ("f =U fun x -> let x be [k] in fun y -> y;", "must be a box, so move this `fun`"),
        ("letu f : [2] --> [2] --> [2] = fun x -> let [k] = x in fun y -> y", "must be a box"),
        ("f =U fun x -> let x be [k] in <[k], [k]>;", "must be a box"),
        ("a =U loop (fun s -> let s be [k] in [succ k]) [min : 4];", "`[continue next]`"),
        ("a =U loop (fun s -> let s be [k] in [isMax k]) [min : 4];", "`[continue next]`"),
        ("s =U fun x -> let x be [k] in [succ k]; a =U loop s [min : 4];", "`[continue next]`"),
        ("a =W (iter k -> succ k) (min : 4);", "`inr(next)` to go on"),
        ("a =W (iter k -> if isMax k then return true else continue k) (min : 4);", "the opposite"),
        ("f =U fun (w : [4] -> [2]) -> w;", "is `-->`"),
        ("f =U fun w : [4] -> [2] -> w;", "is `-->`"),
        ("a =W min : bool;", "the type `2`"),
        ("a =W fun k -> k + k;", "make types"),
        ("a =W (true, false);", "a pair is written"),
        ("a =W fun k -> if k < max then k else k;", "`less a b`"),
        ("a =W not true);", "no bracket is open"),
        ("a =W let x = true in x;", "`(fun x -> …) t`"),
        ("letw f x = x", "a parameter"),
        ("a =W <>; letw b = <>", "keep to that spelling"),
        ("letw a = (iter k -> inl(k)) true", "`let k = start loop …`"),
    ] {
        let found = messages(text, Severity::Error);
        assert!(found.first().is_some_and(|(_, said)| said.contains(words)), "{text}: {found:?}");
    }
}

#[test]
fn an_unrelated_clash_inside_a_loop_gets_no_advice_about_verdicts() {
    let found =
        messages("a =U loop (fun s -> let s be [k] in [return (not <>)]) [true];", Severity::Error);
    assert_eq!(found, [(1, "`<>` has type `1`, but `2` is expected here".to_owned())]);
}
