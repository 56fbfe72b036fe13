//! Stepping over sure failures, on random programs that choose one value in each pass.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;

use super::read;
use crate::sky::machine::{FEW, FUEL, Machine};
use crate::testing::{check_strides, seeded, strides};
use crate::timeline::{Machine as _, Series};

fn program() -> impl Strategy<Value = String> {
    let extension = select(
        &[
            "p(N + 1, V) <- p(N, _), range(N)[{1..4}(V)].",
            "p(N + 1, V) <- p(N, W), V != W, range(N)[{0..4}(V)].",
            "p(N + 1, U) <- p(N, _), range(N)[{1..5}(V)], U = V - 2.",
            "p(N + 1, V + W) <- p(N, W), range(N)[{0..2}(V)], {0..9}(V + W).",
            "p(N + 1, V) <- p(N, _), range(N)[c(V)].",
            "p(N + 1, V) <- p(N, W), range(N)[e(W, V)].",
            "p(N + 1, V) <- p(N, _), range(N)[e(_, V)].",
            "p(N + 1, 2) <- p(N, _), range(N)[{1..3}(V)], CO[e(N, V)].",
            "p(N + 1, V) <- p(N, _), c(W), range(N)[{1..3}(V)], V < W.",
            "p(N + 1, V) <- p(N, _), range(N)[{1..3}(V)]. q(V) <- p(_, V).",
            "q(N, V) <- p(N, _), range(N)[{1..4}(V)]. p(N + 1, V) <- q(N, V).",
            "p(N + 1, V) <- p(N, _), range(N)[{4611686018427387900..4611686018427387905}(V)].",
        ][..],
    );
    let check = select(
        &[
            "fail <- p(A, X), p(B, X), A != B.",
            "fail <- p(A, X), p(B, Y), A < B, B - A = Y - X.",
            "fail <- p(A, X), p(B, Y), A + X = B + Y, A != B.",
            "fail <- p(A, X), p(B, X), e(A, B).",
            "fail <- p(A, X), p(A + 1, Y), CO[e(X, Y)].",
            "fail <- p(A, X), p(B, Y), p(C, Z), A < B, B < C, X + Y = Z.",
            "fail <- p(X, X), 1 < X.",
            "fail <- p(3, 2).",
            "fail <- p(4, _), p(2, 1).",
            "fail <- p(A, X), X + X + X = A.",
            "fail <- p(A, X), A * X = 6.",
            "fail <- p(A, 3), CO[p(_, 2)].",
            "fail <- p(A, 3), CO[p(A, _)].",
            "fail <- p(3, X), 9223372032559808511 + X = 0.",
            "fail <- p(A, X), {1..2}(Y), X = A + Y.",
            "fail <- p(_, red), p(2, _).",
            "fail <- q(A, X), p(B, X), A != B.",
            "seen(X) <- p(_, X). fail <- seen(2), seen(3).",
            "fail* <- CO[p(4, _)].",
        ][..],
    );
    let edges = prop::collection::vec((1..5, 1..5), 3..9)
        .prop_map(|edges| edges.iter().map(|(a, b)| format!("e({a}, {b}). ")).collect::<String>());
    (extension, prop::collection::vec(check, 1..4), edges).prop_map(|(extension, checks, edges)| {
        // A bound on the second column would hide negative and huge values.
        let bounded = extension
            .replace("<- p(N,", "<- {1..4}(N + 1), p(N,")
            .replace("<- q(N,", "<- {1..4}(N + 1), q(N,");
        format!(
            "[generate] p(1, 1). {bounded}\n[check] {}\n[input] c(1). c(2). c(3). c(red). {edges}",
            checks.join("\n")
        )
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn skipping_reaches_the_states_of_single_steps(text in program(), strides in strides()) {
        let program = read(&text).expect(&text);
        check_strides([(); 2].map(|()| Machine::new(Arc::clone(&program), true)), &strides, 3000, &text);
    }

    #[test]
    fn skipping_counts_the_pauses_of_a_check_that_is_short_of_fuel(text in program(), fuel in 1..40_i64, few in select(&[0, 2, FEW][..])) {
        let program = read(&text).expect(&text);
        let [mut fast, mut slow] = [(); 2].map(|()| Machine::new(Arc::clone(&program), true).with_few(few));
        for (machine, until) in [(&mut fast, u64::MAX), (&mut slow, 0)] {
            while !machine.halted() {
                machine.advance_with(until, &mut Series::undivided(), fuel);
            }
        }
        prop_assert!(fast == slow, "{}", text);
    }
}

#[test]
fn many_of_the_random_programs_have_failures_to_skip() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let skips = |_: &_| {
        let text = program().new_tree(&mut runner).unwrap().current();
        let mut machine = Machine::new(read(&text).expect(&text), true);
        std::iter::from_fn(|| {
            (!machine.halted()).then(|| {
                machine.advance_with(machine.steps() + 8, &mut Series::undivided(), FUEL);
                machine.foresees_a_failure()
            })
        })
        .any(|foresees| foresees)
    };
    let count = (0..300).filter(skips).count();
    assert!(count > 60, "{count}");
}
