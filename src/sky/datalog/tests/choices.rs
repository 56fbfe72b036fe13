//! Choice rules, constraints and recursion through negation.

use super::*;

/// With the number of clingo's models.
const COUNTED: &[(&str, usize)] = &[
    ("{a; b; c}.", 8),
    ("{p(1..4)} 2.", 11),
    ("3 {p(1..4)}.", 5),
    ("{a; b; p(1..2)} != 2.", 10),
    ("n(1..2). {p(X, 1..3)} = X :- n(X).", 9),
    ("n(1..3). {red(X); blue(X)} = 1 :- n(X).", 8),
    ("n(1..2). 1 {c(X, red); c(X, blue); c(X, green)} 1 :- n(X).", 9),
    ("n(1..3). {p(X) : n(X), X > 5} = 1.", 0),
    ("n(1..0). {p(X) : n(X)} = 1.", 0),
    ("{} = 1.", 0),
    ("n(1..2). {p(X, 1..20)} 1 :- n(X).", 441),
    ("n(1..0). {p(X) : n(X)} 1.", 1),
    ("n(1..3). {p(X, Y) : n(Y), Y > X} 1 :- n(X).", 6),
    ("{p(1..3)} 1. p(2).", 1),
    ("{p(1..2)}. {p(2..3)}.", 8),
    ("{p(1..3)}. p(1).", 4),
    ("{p(1..2)}. p(2) :- p(1).", 3),
    ("{p(1..3)} = 1. p(2).", 1),
    ("{p(1); p(2)} = 1. p(3).", 2),
    ("{p(1..2)} = 1. {p(2..3)} = 1.", 2),
    ("e(1, 1..2). {p(X)} :- e(X, _).", 2),
    ("n(1..4). {p(X / 2) : n(X)} = 1.", 3),
    ("n(1..2). {p(X); p(Y)} = 1 :- n(X), n(Y), X < Y.", 2),
    ("e(1, 2..3). e(2, 3). {p(Y) : e(X, Y)} = 1 :- e(X, _).", 1),
    ("n(1..3). {p(X, Y) : n(Y), Y != X} = 1 :- n(X).", 8),
    ("n(1..3). e(1, 2). e(2, 1). {p(X, Y) : e(X, Y)} = 1 :- n(X).", 0),
    ("n(1..3). {q(X, Y) : n(Y)} = 1 :- n(X). {q(X, Y) : n(X)} = 1 :- n(Y).", 6),
    ("r(1). {r(X + 1)} :- r(X), X < 4.", 4),
    ("at(0, 1). {at(T + 1, 1..2)} = 1 :- at(T, _), T < 3.", 8),
    ("p(1). {p(X + 1) : p(X), X < 3} = 1.", 1),
    ("{a} :- b. {b} :- a.", 1),
    ("{a} :- not b. {b} :- not a.", 3),
    ("{q(1..2)}. {p(X) : q(X)} = 1.", 4),
    ("{a}. {p(1..2)} = 1 :- not a.", 3),
    ("a :- not not a.", 2),
    ("a :- not a.", 0),
    ("move(1, 2; 2, 1; 2, 3). win(X) :- move(X, Y), not win(Y).", 1),
];

#[test]
fn each_model_is_found_once() {
    for &(text, count) in COUNTED {
        let mut found = models(text);
        assert_eq!(found.len(), count, "{text}: {found:?}");
        found.dedup();
        assert_eq!(found.len(), count, "{text}: {found:?}");
    }
}

#[test]
fn queens() {
    let text = "#const n = 4.
        1 { queen(Row, 1..n) } 1 :- Row = 1..n.
        :- queen(A, C), queen(B, C), A < B.
        :- queen(A, X), queen(B, Y), A < B, B - A == |X - Y|.";
    let boards = [
        "queen(1,2) queen(2,4) queen(3,1) queen(4,3)",
        "queen(1,3) queen(2,1) queen(3,4) queen(4,2)",
    ];
    assert_eq!(models(text), boards);
}

#[test]
fn a_circuit_through_every_node() {
    let text = "node(1..4). edge(1, (2; 3)). edge(2, (1; 4)). edge(3, (1; 4)). edge(4, 3).
        { next(X, Y) : edge(X, Y) } = 1 :- node(X).
        { next(X, Y) : edge(X, Y) } = 1 :- node(Y).
        seen(Y) :- next(1, Y). seen(Y) :- seen(X), next(X, Y).
        :- node(X), not seen(X).
        #show next/2.";
    assert_eq!(models(text), ["next(1,2) next(2,4) next(3,1) next(4,3)"]);
}

#[test]
fn the_usual_forms_need_no_helper_and_fail_as_early_as_is_safe() {
    let text = "n(1..2). m(a). { p(X, Y) : m(Y) } = 1 :- n(X). { q(X) : n(X) } 2.
        :- q(X), not m(X). :- n(X), not q(X).";
    let plain = read(text, &[]).0.unwrap().plain;
    let rules: Vec<_> =
        plain.rules.iter().map(|rule| (rule.to_string(), &text[rule.span.range()])).collect();
    let expected = [
        ("p(X, Y) <- n(X), range(X)[m(Y)].", "{ p(X, Y) : m(Y) } = 1 :- n(X)"),
        ("fail <- count<q(_)> > 2.", "{ q(X) : n(X) } 2"),
        ("q(X) <- subset[n(X)].", "{ q(X) : n(X) } 2"),
        ("fail <- q(X), CO[m(X)].", ":- q(X), not m(X)"),
        ("fail* <- n(X), CO[q(X)].", ":- n(X), not q(X)"),
    ];
    assert_eq!(rules, expected.map(|(rule, written)| (rule.to_owned(), written)));
    assert!(plain.helpers.is_empty());
}
