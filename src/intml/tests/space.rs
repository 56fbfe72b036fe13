//! The figures of space: nested runs, working memory, and where there is no bound.

use std::sync::Arc;

use super::{build, build_sized};
use crate::intml::machine::Machine;
use crate::language::{Language, Options};
use crate::source::Source;
use crate::sweep::{Fit, Growth, Sweep, Variation};
use crate::testing::{NO_LIMITS, check_strides};
use crate::timeline::{self, Machine as _, Monitor};

const NESTED: &str = "type n = 16;
    first =U let [max : n] be [a] in [isMax a];
    second =U let [max : n] be [b] in let [max : n] be [c] in [let first be [r] in r];
    open =W fun u -> let second be [r] in r;";
const NESTED_LOOPS: &str = "letw a = let i = (min : 8) loop
    let last = (let j = (min : 32) loop if isMax j then inl(j) else inr(succ j)) in
    if isMax i then inl(<>) else inr(succ i)";
/// Each closure captures nothing but the one before.
const CHAIN: &str = "type n = 8; letw chain = (let s = <(min : n), fun x -> x> loop
    let <k, f> = s in if isMax k then inl(f) else inr(<succ k, fun x -> not (f x)>)) true";
const CHAIN_IN_TOKEN: &str = "type n = 8; letu chain = loop (fun state -> let [s] = state in
    [let <k, f> = s in if isMax k then inr(f true) else inl(<succ k, fun x -> not (f x)>)])
    [<(min : n), fun x -> x>]";
const CONTINUATIONS: &str =
    "type n = 8; letw a = (let s = <(min : n), fun back -> back (min : n)> loop
    let <k, f> = s in
    if isMax k then inl(f) else inr(<succ k, fun back -> f (fun r -> back (succ r))>)) isMax";

fn finished(text: &str, n: Option<u64>) -> Machine {
    let sizes: Vec<_> = n.map(|n| ("n".to_owned(), n.to_string())).into_iter().collect();
    let mut machine = Machine::new(Arc::new(build_sized(text, &sizes).unwrap()));
    timeline::run(&mut machine, NO_LIMITS).unwrap();
    machine
}

fn working(text: &str) -> u64 {
    finished(text, None).memory.peak_working_bits
}

#[test]
fn every_waiting_token_counts_in_the_peak_and_in_the_bound() {
    for (main, bits) in [
        ("main =U second;", 8 + 5),
        ("main =W open <>;", 8 + 5),
        ("main =U let [max : 8] be [d] in [open <>];", 3 + 8 + 5),
        ("main =U let [max : 8] be [d] in [(fun f -> f <>) open];", 3 + 8 + 5),
        ("main =U let [max : 8] be [d] in if open <> then [d] else [d];", 3 + 8 + 5),
        ("main =U let [max : 8] be [d] in hack open as [2];", 3 + 8 + 5),
        // The token that holds `d` is not the one that waits.
        ("main =U let (let [max : 8] be [d] in [<>]) be [u] in [open u];", 8 + 5),
    ] {
        let machine = finished(&format!("{NESTED} {main}"), None);
        assert_eq!(
            (machine.memory.peak_bits, machine.executable().bound()),
            (bits, Some(bits)),
            "{main}"
        );
    }
}

#[test]
fn working_memory_is_the_states_of_running_iterations_and_what_waits_for_them() {
    assert_eq!(working("a =U [max : 1024];"), 10);
    assert_eq!(working("a =U let [min : 1024] be [k] in [pred k];"), 10);
    assert_eq!(working("a =U let [min : 1024] be [k] in [succ k];"), 0);
    assert_eq!(working(NESTED_LOOPS), 3 + 5);
    assert_eq!(working("a =W <(max : 8), (max : 32)>;"), 3 + 5);
    assert_eq!(working("letw a = let x = (max : 8) in let y = (max : 32) in <x, y>"), 3 + 5);
    assert_eq!(working("letw a = (max : 8); (max : 32)"), 5);
    assert_eq!(
        working("b =U [max : 32]; a =W (iter k -> let b be [v] in inl(v)) (min : 8);"),
        3 + 5
    );
}

#[test]
fn closures_and_pending_calls_take_space_in_proportion_to_their_number() {
    for n in [64_u64, 1024] {
        // Each continuation also waits with a number.
        for (text, each) in [(CHAIN, 1), (CHAIN_IN_TOKEN, 1), (CONTINUATIONS, u64::from(n.ilog2()))]
        {
            let bits = finished(text, Some(n)).memory.peak_working_bits;
            assert!((n * each..n * (each + 5)).contains(&bits), "{bits} bits at {n} in {text}");
        }
    }
}

#[test]
fn a_state_that_can_hold_a_function_has_no_bound() {
    let polymorphic = "twice =W fun x -> (iter s -> let s be <k, v> in
        if k then inr(<false, v>) else inl(v)) <true, x>;";
    for (text, is_bounded) in [
        (CHAIN, false),
        (CHAIN_IN_TOKEN, false),
        (&format!("{polymorphic} a =U [twice not true];"), false),
        (&format!("{polymorphic} a =U [twice true];"), true),
        ("a =W (iter k -> inl(fun x -> k)) true <>;", true),
    ] {
        let said = build(text).unbounded().map(|why| why.warning().message.contains("no bound"));
        assert_eq!(said, (!is_bounded).then_some(true), "{text}");
    }
}

#[test]
fn fast_runs_and_the_list_of_what_is_kept_agree_with_single_steps() {
    let repeated = "a =W (iter k -> if less k (pred max) then inr(succ k) else inl(k)) (min : 12);";
    let nested = format!(
        "{NESTED} main =W (iter k -> if and (open <>) (isMax k) then inl(k) else inr(succ k)) (min : 5);"
    );
    for text in [NESTED_LOOPS, CHAIN, CHAIN_IN_TOKEN, CONTINUATIONS, repeated, &nested] {
        let executable = Arc::new(build(text));
        let machines = || [(); 2].map(|()| Machine::new(Arc::clone(&executable)));
        for strides in [&[1 << 20][..], &[1 << 20, 1 << 20], &[2, 3, 5, 7, 97], &[150]] {
            check_strides(machines(), strides, 30_000, text);
        }
        let [mut machine, _] = machines();
        while !machine.halted() {
            machine.step();
            let listed: u64 = machine.working_memory().map(|(_, bits)| bits).sum();
            assert_eq!(listed, machine.memory.working_bits, "step {} of {text}", machine.steps());
        }
    }
}

#[test]
fn a_sweep_fits_the_total_and_keeps_the_tokens_peak() {
    let counter = "type n = 8; a =U [isMax (max : n)];";
    for (text, peak, growth) in [(counter, 1, Growth::Logarithmic), (CHAIN, 0, Growth::Linear)] {
        let sweep = Sweep {
            language: Language::IntMl,
            source: Source::new("test", text),
            options: Options::default(),
            entry: None,
            variation: Variation::new("n", "8,32,128,512").unwrap(),
            limits: NO_LIMITS,
        };
        let points: Vec<_> =
            sweep.trials(&Monitor::default()).map(|trial| trial.unwrap().point).collect();
        assert!(points.iter().all(|point| point.peak == peak && point.total > peak), "{points:?}");
        assert_eq!(Fit::of(&points).space, Some(growth));
    }
}
