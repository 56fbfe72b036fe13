//! What is refused, by its name and at its place.

use super::*;

#[track_caller]
fn refused(text: &str, place: &str, words: &str) {
    assert!(remarked(text, place, words).is_none(), "{text}");
}

#[test]
fn what_other_systems_have() {
    for (text, place, words) in [
        ("t(S) :- S = #sum { W : w(W) }.", "#sum", "aggregates"),
        (":- 2 { p(X) : q(X) }.", "2", "aggregates"),
        ("1 #count { X : p(X) } 2.", "#count", "aggregates"),
        ("p(L) :- findall(X, q(X), L).", "findall", "aggregates"),
        (".decl c(n: number) c(n) :- n = sum x : e(x).", "sum", "aggregates"),
        ("c(X, count(Y)) :- e(X, Y).", "count", "aggregates"),
        (":- table path(_, _, min).", "path", "aggregates"),
        ("p(s(X)) :- p(X).", "s", "function terms"),
        ("{a}. p(X) :- q(X), abs(X) > 1.", "abs", "function terms"),
        (".decl p(s: symbol) p(cat(\"a\", \"b\")).", "cat", "functors"),
        ("p([1, 2]).", "[", "lists"),
        ("p((1, 2)).", "(1", "tuples"),
        ("p(1.5).", "1.5", "floating-point"),
        (".decl p(x: float)", "float", "floating-point"),
        ("p(0x1F).", "0x1F", "notation"),
        ("p(X) :- q(X), !.", "!", "cuts"),
        ("p :- (q -> r ; s).", "->", "if-then-else"),
        ("q(1). p :- q(X), write(X).", "p :-", "built-in predicate `write`"),
        ("a | b.", "|", "disjunction"),
        ("a ; b :- c.", ";", "disjunction"),
        ("p(X) v q(X) :- r(X).", "v", "disjunction"),
        ("not a :- b.", "not", "negation in the head"),
        ("a :- not -b.", "-b", "classical negation"),
        ("a :- p(X) : q(X).", ":", "conditional literals"),
        ("#minimize { X : p(X) }.", "#minimize", "optimisation"),
        (":~ p(X). [X@1]", ":~", "optimisation"),
        ("p(X ^ 1) :- q(X).", "^", "bit operations"),
        ("#show X : p(X).", "#show", "terms after `#show`"),
        ("#external a.", "#external", "`#external` is not supported"),
        (".comp Graph { }", ".comp", "components"),
        (".type Pair = [a: number, b: number]", "[", "records"),
        (".decl p(x: number) .input p(IO=sqlite)", "IO", "not supported"),
    ] {
        refused(text, place, words);
    }
}

#[test]
fn mistakes() {
    for (text, place, words) in [
        ("p(1)\np(2).", "p", "expected `:-` or `.`"),
        ("p :- q(X) r(Y), X < Y.", "r", "expected `,` or `.`"),
        ("p('a).\nq('b').", "'a", "not closed"),
        ("p. /* q.", "/*", "never closed"),
        ("q(1). p(X, Y) :- q(X).", "p(X, Y)", "`Y` is unsafe"),
        ("q(1). p(X) :- q(X), not r(X, Y).", "p(X)", "write `_`"),
        ("q(1). {p(X) : q(X)} N.", "{", "`N` is unsafe"),
        ("likes(Ada, tea).", "likes", "unless it is in quotes"),
        (".decl p(x: symbol) p(a).", "p(a)", "`\"a\"`"),
        (".decl p(x: number) p(1, 2).", "p(1", "declared with 1"),
        (".decl p(x: Town)", "Town", "not defined"),
        (".decl p(x: number) .input p", ".input", "`p.facts`"),
        ("p(1..n).", "p", "`#const n = 8.`"),
        ("#const a = b. #const b = a. p(a).", "#const", "by way of itself"),
        ("p(1 / 0).", "p", "divides by zero"),
        ("q(1). p(Y) :- q(X), Y is -X ** 2.", "-X", "add brackets"),
    ] {
        refused(text, place, words);
    }
}

#[test]
fn what_is_too_large() {
    let nested = |open: &str, inner: &str, close: &str, depth| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    for text in [
        format!("p({}).", nested("(", "1", ")", 100_000)),
        format!("p({}).", nested("1 + ", "1", "", 100_000)),
        format!("p :- {}.", nested("(", "q", ")", 100_000)),
        format!("p :- {}.", nested("not ", "q", "", 100_000)),
        format!("p :- {}.", nested("(a ; b), ", "q", "", 60)),
        format!("p :- {}.", nested("\\+ ((a ; b), ", "q", ")", 24)),
        format!("p({}).", nested("(1; 2), ", "1", "", 60)),
        "p(1..1000000000000).".to_owned(),
        "p(1..100000, 1..100000, 1..0).".to_owned(),
    ] {
        refused(&text, "", "limit");
    }
}
