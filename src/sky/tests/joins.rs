//! Shortcuts in joins: they change no result, and make the order of atoms matter little.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;

use super::{read, record};
use crate::sky::machine::{FUEL, Machine};
use crate::testing::{check_strides, seeded, strides};
use crate::timeline::{Machine as _, Series};

const SIZE: i64 = 3000;

/// The tuples that a run looks at, and its facts of `out`.
fn run(text: &str) -> (i64, Vec<String>) {
    let (mut machine, mut work) = (Machine::new(read(text).expect(text), false), 0);
    while !machine.halted() {
        work += machine.advance_with(u64::MAX, &mut Series::undivided(), FUEL);
    }
    (work, machine.facts().into_iter().filter(|fact| fact.starts_with("out")).collect())
}

fn orders<'a>(literals: &[&'a str]) -> Vec<Vec<&'a str>> {
    let starting_with = |first: usize| {
        let others = [&literals[..first], &literals[first + 1..]].concat();
        orders(&others).into_iter().map(move |rest| [vec![literals[first]], rest].concat())
    };
    if literals.is_empty() {
        vec![Vec::new()]
    } else {
        (0..literals.len()).flat_map(starting_with).collect()
    }
}

#[test]
fn work_is_linear_in_every_order_of_the_atoms() {
    let given = format!(
        "[generate] n(X) <- {{1..{SIZE}}}(X). m(X) <- n(X), X < 1000. side(X, X mod 2) <- n(X). kind(X, open) <- n(X).
         door(X, X + 1) <- n(X), X < {SIZE}. most(2)."
    );
    for (rule, body, count) in [
        ("out(1). out(Y)", &["out(X)", "kind(Y, open)", "door(X, Y)"][..], SIZE),
        ("out(1). out(Y)", &["out(X)", "kind(Y, open)", "door(X, Z)", "door(Z, Y)"], SIZE / 2),
        ("out(1). out(Y)", &["out(X)", "kind(X, K)", "kind(Y, K)", "door(X, Y)"], SIZE),
        ("out(1). out(Y)", &["out(X)", "n(Y)", "{X..X + 1}(Y)"], SIZE),
        ("out(X, Y)", &["kind(X, open)", "kind(Y, open)", "door(X, Y)"], SIZE - 1),
        ("out(X, Y)", &["m(X)", "n(Y)", "Y < 3"], 2 * 999),
        ("out(X, Y)", &["m(X)", "n(Y)", "most(L)", "Y < L"], 999),
        ("out(X)", &["side(_, S)", "side(X, S)"], SIZE),
        ("out(X)", &["n(X)", "n(Y)", "Y > X"], SIZE - 1),
        ("n(far). out(X)", &["n(X)", "n(Y)", "X - Y < -5"], SIZE - 6),
        ("out(X)", &["side(X, S)", "side(Y, S)", "Y < X"], SIZE - 2),
    ] {
        for order in orders(body) {
            let rule = format!("{rule} <- {}.", order.join(", "));
            let (work, facts) = run(&format!("{given} {rule}"));
            assert!(
                work < 40 * SIZE && facts.len() as i64 == count,
                "{rule}: {work} for {}",
                facts.len()
            );
        }
    }
}

#[test]
fn max_and_min_are_linear_whichever_way_the_values_run() {
    for value in ["X".to_owned(), format!("{SIZE} + 1 - X")] {
        let given = format!("[generate] v(V mod 2, V) <- {{1..{SIZE}}}(X), V = {value}.");
        for (rule, expected) in [
            ("out(X) <- max<v(*, _)>(X)", &["out(3000)"][..]),
            ("out(X) <- min<v(*, _)>(X)", &["out(1)"]),
            ("out(G, X) <- max<v(G, _)>(X)", &["out(0,3000)", "out(1,2999)"]),
            ("out(G, X) <- min<v(G, _)>(X)", &["out(0,2)", "out(1,1)"]),
            ("out(G, N) <- count<v(G, _)>(N)", &["out(0,1500)", "out(1,1500)"]),
        ] {
            let (work, facts) = run(&format!("{given} {rule}"));
            assert!(work < 20 * SIZE && facts == expected, "{rule}: {work} for {facts:?}");
        }
    }
}

/// Rules of many atoms in any order, over relations that grow and are undone.
fn program() -> impl Strategy<Value = String> {
    let literal = select(
        &[
            "e(X, Z)",
            "e(Z, Y)",
            "e(W, _)",
            "e(Z, Z)",
            "p(Z, X)",
            "p(Y, W)",
            "p(_, X)",
            "p(Z, W)",
            "p(Y, V), V > X",
            "p(U, _), U <= Y",
            "e(T, S), T < X, S >= Y",
            "{X..X + 1}(Z)",
            "{2..3}(W)",
            "X < Y",
            "X != Y",
            "e(2, Y)",
            "CO[e(Y, X)]",
            "Z = X + 1",
            "count<e(X, _)> > 1",
            "c(R), R > X",
            "c(O), X - O < 1",
            "c(N), N + Y <= 5",
            "c(Q), c(P), Q < P",
        ][..],
    );
    let start = select(&["e(X, Y)", "p(X, Y)", "p(X, _), e(_, Y)", "c(X), p(Y, _)"][..]);
    let body = (start, prop::collection::vec(literal, 0..4))
        .prop_map(|(start, others)| [vec![start], others].concat())
        .prop_shuffle()
        .prop_map(|literals| literals.join(", "));
    let head = select(&["p(X, Y)", "p(Y, X)", "p(X, X)", "c(Y)", "p(X, 1)"][..]);
    let rules = prop::collection::vec((head, body.clone()), 1..4);
    let check = (select(&["fail", "fail*", "fail <- h(4). h(X)"][..]), body);
    (rules, check, prop::collection::vec((1..7, 1..7), 1..14)).prop_map(|(rules, (verdict, check), edges)| {
        let rules: String = rules.iter().map(|(head, body)| format!("{head} <- {body}.\n")).collect();
        let edges: String = edges.iter().map(|(a, b)| format!("e({a}, {b}). ")).collect();
        format!("[generate] p(X, Y) <- range[e(X, Y)]. c(X) <- p(X, X), subset[{{1..2}}(_)]. c(3). c(far).\n{rules}[check] {verdict} <- {check}.\n[input] {edges}")
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn shortcuts_change_no_choice_or_solution(text in program(), few in 0..4_usize, fuel in 1..50_i64) {
        let program = read(&text).expect(&text);
        let start = |few| Machine::new(Arc::clone(&program), true).with_few(few);
        prop_assert_eq!(record(start(few), fuel), record(start(usize::MAX), FUEL), "{}", text);
    }

    #[test]
    fn shortcuts_depend_on_the_state_alone(text in program(), strides in strides()) {
        let program = read(&text).expect(&text);
        check_strides([(); 2].map(|()| Machine::new(Arc::clone(&program), true).with_few(1)), &strides, 500, &text);
    }
}
