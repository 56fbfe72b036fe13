//! The pruned search against the paper's.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;

use super::{read, sample};
use crate::sky::machine::pruned::Problem;
use crate::sky::machine::{Event, Searcher};
use crate::sky::program::Program;
use crate::testing::{check_strides, seeded, strides};
use crate::timeline::{Ledger, Machine as _};

const MOST_STEPS: u64 = 60_000;

#[derive(Debug)]
struct Outcome {
    /// Sorted, each as often as it was found.
    solutions: Vec<Vec<String>>,
    choices: u64,
    jumps: usize,
}

fn pruned(program: &Arc<Program>) -> Option<Searcher> {
    Some(Searcher::new(program, Some(&Arc::new(Problem::new(program).ok()?)), true))
}

/// `None` for a search that is too long, or ends in an error.
fn outcome(mut searcher: Searcher) -> Option<Outcome> {
    let (mut solutions, mut jumps) = (Vec::new(), 0);
    while !searcher.halted() && searcher.steps() < MOST_STEPS {
        searcher.step();
        match searcher.event() {
            Event::Solved => solutions.push(searcher.facts()),
            Event::Advanced { skipped, .. } => jumps += skipped,
            _ => {}
        }
    }
    solutions.sort();
    (searcher.event() == Event::Exhausted).then_some(Outcome {
        solutions,
        choices: searcher.tally().choices,
        jumps,
    })
}

/// The paper's, and then the pruned one's.
fn outcomes(text: &str) -> Option<[Outcome; 2]> {
    let program = read(text)?;
    Some([outcome(Searcher::new(&program, None, true))?, outcome(pruned(&program)?).expect(text)])
}

/// Choices of every kind, also over what earlier choices have given; rules that negate and count
/// them, also through recursion; and checks that prune.
pub fn program() -> impl Strategy<Value = String> {
    let first = select(
        &[
            "a(X) <- subset[n(X)].",
            "a(X) <- range[n(X)].",
            "a(X) <- any[m(X)]. a(X) <- range[m(X)].",
            "a(X) <- n(X), something(X).",
            "a(X) <- n(X), CO*[b(X)]. b(X) <- n(X), CO*[a(X)].",
            "a(X) <- e(X, Y), CO*[a(Y)].",
            "a(X) <- partition[n(X), 2](1).",
            "a(1). a(Y) <- a(X), subset(X)[m(Y)], e(X, Y).",
            "a(1) <- something. a(2) <- CO*[a(3)]. a(3) <- CO*[a(2)], a(1).",
        ][..],
    );
    let second = select(
        &[
            "q(X, Y) <- n(X), range(X)[n(Y)].",
            "q(X, Y) <- a(X), range(X)[m(Y)].",
            "q(X, Y) <- permutation[n(X)](Y).",
            "q(X, Y) <- permutation[a(X)](Y).",
            "q(X, Y) <- partition[a(X), 2](Y).",
            "q(X, Y) <- partition[n(X), 3](Y).",
            "q(X, X) <- range[a(X)].",
            "q(X, 1) <- any[a(X)].",
            "q(X, 2) <- subset[a(X)].",
            "q(X, Y) <- subset[e(X, Y)].",
            "q(1, Y) <- range[n(Y)]. q(X + 1, Y) <- n(X + 1), q(X, _), range(X)[n(Y)].",
            "q(1, 1). q(Y, Z) <- q(_, Y), range(Y)[n(Z)].",
            "q(X, Y) <- n(X), CO[a(X)], range(X)[m(Y)].",
            "q(X, N) <- n(X), N = count<a>, N < X, something.",
            "q(X, Y) <- e(X, Y), CO*[q(Y, _)].",
        ][..],
    );
    let derived = select(
        &[
            "r(X) <- a(X).",
            "r(Y) <- q(1, Y). r(Y) <- r(X), q(X, Y).",
            "r(X) <- a(X). r(Y) <- r(X), e(X, Y).",
            "r(X) <- n(X), CO[q(X, _)].",
            "r(X) <- n(X), count<q(_, X)> > 1.",
            "r(X) <- q(X, Y), CO*[r(Y)].",
            "r(X) <- s(X). s(X) <- r(X). s(X) <- q(X, X).",
            "r(N) <- N = count<q> - count<a>.",
            "s(0, 0). s(I, S + Y) <- s(I - 1, S), q(I, Y), {0..9}(S + Y), n(I). r(S) <- s(3, S).",
        ][..],
    );
    let check = select(
        &[
            "fail <- q(X, Y), q(Z, Y), X != Z.",
            "fail <- q(X, Y), q(Z, Y), e(X, Z).",
            "fail <- q(X, X).",
            "fail <- a(X), a(Y), e(X, Y).",
            "fail <- q(X, Y), q(Y, Z), a(Z), X < Z.",
            "fail <- r(3), a(1).",
            "fail <- count<a> > 1.",
            "fail <- q(2, Y), CO[a(Y)].",
            "fail <- q(X, Y), CO[r(X)].",
            "size(count<a>). size(count<r>). fail <- count<size> > 1.",
            "fail <- Half = count<r> / 2, a(1).",
            "missing(1 - count<r>). fail <- missing(_), a(2).",
            "fail* <- count<a> < 2.",
            "fail* <- count<r> != count<a>.",
            "fail* <- n(X), CO[r(X)].",
            "fail* <- e(X, Y), CO[a(X)], CO[a(Y)].",
            "fail* <- a(X), CO[q(_, X)].",
            "fail* <- CO[r(2)], q(3, _).",
            "alive(X) <- n(X), CO[q(X, 1)]. fail <- m(X), CO[alive(X)].",
        ][..],
    );
    let edges = prop::collection::vec((1..4, 1..4), 1..5)
        .prop_map(|edges| edges.iter().map(|(a, b)| format!("e({a}, {b}). ")).collect::<String>());
    (first, second, derived, prop::collection::vec(check, 0..4), edges).prop_map(|(first, second, derived, checks, edges)| {
        let checks = checks.join("\n");
        format!("[generate]\n{first}\n{second}\n{derived}\n[check]\n{checks}\n[input]\nn(1). n(2). n(3). m(2). m(3). {edges}")
    })
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn both_searches_find_the_same_solutions(text in prop_oneof![2 => program(), 1 => super::program()]) {
        if let Some([paper, pruned]) = outcomes(&text) {
            prop_assert_eq!(pruned.solutions, paper.solutions, "{}", text);
        }
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn strides_and_checkpoints_reach_the_states_of_single_steps(text in program(), strides in strides()) {
        let Some(start) = read(&text).as_ref().and_then(pruned) else { return Ok(()) };
        check_strides([start.clone(), start.clone()], &strides, 500, &text);
        let (mut stepped, mut restored) = (start.clone(), start);
        while !stepped.halted() && stepped.steps() < 120 {
            restored.restore(&stepped.checkpoint(&Ledger::default()));
            prop_assert!(restored == stepped, "step {} of {}", stepped.steps(), text);
            [&mut restored, &mut stepped].into_iter().for_each(Searcher::step);
            prop_assert!(restored == stepped, "step {} of {}", stepped.steps(), text);
        }
    }
}

#[test]
fn the_random_programs_are_pruned_with_every_kind_of_choice() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let texts = (0..600).map(|_| program().new_tree(&mut runner).unwrap().current());
    let all: Vec<_> = texts.filter_map(|text| Some((outcomes(&text)?, text))).collect();
    assert!(
        all.len() > 330 && all.iter().any(|([_, pruned], _)| pruned.jumps > 0),
        "{}",
        all.len()
    );
    for word in
        ["range", "any", "subset", "permutation", "partition", "something", "CO*", "CO[", "count"]
    {
        let halves = |([paper, pruned], text): &&([Outcome; 2], String)| {
            text.contains(word) && 2 * pruned.choices < paper.choices && !paper.solutions.is_empty()
        };
        assert!(all.iter().filter(halves).count() >= 5, "{word}");
    }
}

#[track_caller]
fn check(text: &str, solutions: usize, most_choices: u64) -> Outcome {
    let found = outcome(pruned(&read(text).unwrap()).unwrap()).unwrap();
    assert!(
        found.solutions.len() == solutions && found.choices <= most_choices,
        "{} in {}",
        found.solutions.len(),
        found.choices
    );
    found
}

#[test]
fn what_follows_is_not_guessed() {
    check("[generate] win(X) <- {1..500}(X), CO*[win(X + 1)].", 1, 0);
    check("[generate] p <- CO*[p].", 0, 2);
    check(&sample("queens.sky").replace("k = 4.", "k = 8."), 92, 1000);
}

#[test]
fn a_failure_jumps_over_the_choices_that_had_no_part_in_it() {
    let text = "[generate] idle(X) <- subset[{1..30}(X)]. sits(P, H) <- partition[{1..4}(P), 3](H).
        [check] fail <- sits(P, H), sits(Q, H), P < Q.";
    check(text, 0, 50);
}

#[test]
fn a_running_sum_is_given_up_once_it_cannot_reach_its_goal() {
    let text = "[bounds] sum(I, S) <- {0..24}(I), {0..400}(S).
        [generate] sum(0, 0). sum(I + 1, S + B * (I + 1)) <- sum(I, S), range(I)[{0..1}(B)].
        [check] fail <- sum(24, S), S != 290.";
    check(text, 10, 20);
}

#[test]
fn a_check_with_too_many_instances_is_joined_and_gives_the_same_solutions() {
    let text = "[generate] v(I, N) <- {1..4}(I), range(I)[{1..18}(N)].
        [check] fail <- v(I, N), v(I + 1, M), M <= N.
        fail <- v(1, A), v(2, B), v(3, C), v(4, D), A + B + C + D != 30.";
    let program = read(text).unwrap();
    assert!(Problem::new(&program).unwrap().joins_any_rule());
    let sums = (1..=18).flat_map(|a| {
        (a + 1..=18).flat_map(move |b| (b + 1..=18).map(move |c| (c, 30 - a - b - c)))
    });
    check(text, sums.filter(|&(c, d)| c < d && d <= 18).count(), 5000);
}

#[test]
fn what_cannot_be_pruned_is_said_with_its_cause() {
    for (text, words) in [
        (
            "[generate] p(X) <- range[{1..3}(X)]. q(X) <- p(X). r(X) <- q(X). [check] fail <- p(X), CO[r(X)].",
            "depends on the pass",
        ),
        ("[generate] p(X) <- range[{1..1000000000000}(X)].", "too many instances"),
        (
            "[generate] p(X) <- subset[{1..3}(X)]. q(X) <- range[{0..count<p>}(X)].",
            "depends on other choices",
        ),
        ("[generate] p(X * 4000000000000000000) <- range[{1..3}(X)].", "end in an error"),
    ] {
        let warning = Problem::new(&read(text).unwrap()).unwrap_err();
        assert!(warning.message.contains(words) && !warning.is_error(), "{}", warning.message);
    }
    let overflow =
        "[generate] v(N) <- range[{1..3}(N)]. [check] fail <- v(A), A * 4000000000000000000 < 0.";
    assert!(
        Problem::new(&read(overflow).unwrap()).unwrap_err().message.contains("end in an error")
    );
    let computed_edges = "[generate] n(X) <- {1..5}(X). e(X, Y) <- n(X), n(Y), Y = X + 1.
        p(X, N) <- permutation[n(X)](N). [check] fail <- p(X, N), p(Y, N + 1), CO[e(X, Y)].";
    check(computed_edges, 1, 10);
    // Here `p` is complete by the first check, so the warning about it does not hold pruning up.
    check("[generate] p(X) <- subset[{1..12}(X)]. [check] fail <- {1..12}(X), CO[p(X)].", 1, 0);
}
