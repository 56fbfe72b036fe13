//! Properties of the token machine on random terms, and the library against arithmetic.

mod formulas;
mod language;
mod messages;
pub mod random;
mod reference;
mod space;

use std::sync::Arc;

use proptest::prelude::*;

use super::circuit::Executable;
use super::machine::{Machine, Status, Value};
use super::program::{DefinitionId, Program};
use super::types::{Shape, Ty};
use crate::language::{Language, Options};
use crate::source::{Diagnostic, Source};
use crate::testing::{NO_LIMITS, results, seeded};
use crate::timeline::{self, History, Limits, Machine as _, Subject};
use crate::views::circuit::CircuitView;

/// The file's last definition.
pub fn build_sized(text: &str, sizes: &[(String, String)]) -> Result<Executable, Diagnostic> {
    let (program, _) = Program::read(&Arc::new(Source::new("test", text)), sizes, None);
    assert!(
        !program.diagnostics.iter().any(Diagnostic::is_error),
        "{:?} in {text}",
        program.diagnostics
    );
    let last = DefinitionId(program.definitions.len() - 1);
    Executable::build(&Arc::new(program), last)
}

pub fn build(text: &str) -> Executable {
    build_sized(text, &[]).unwrap_or_else(|error| panic!("{error:?} in {text}"))
}

/// `None` for the rare term that is simply typed, but has no space bound.
pub fn build_random(term: &random::Term) -> Option<Executable> {
    build_sized(&format!("letu main = {term}"), &[])
        .inspect_err(|error| {
            assert!(error.message.contains("no space bound can be inferred"), "{error:?} in {term}")
        })
        .ok()
}

fn finish(mut machine: Machine) -> (String, String) {
    timeline::run(&mut machine, NO_LIMITS).unwrap();
    let Status::Done(value) = machine.memory.status else { panic!("{:?}", machine.memory.status) };
    let executable = machine.executable();
    (
        machine.heap.write(&executable.types, executable.result, value, false, usize::MAX),
        machine.printed().collect(),
    )
}

fn run(executable: Executable) -> (String, String) {
    finish(Machine::new(Arc::new(executable)))
}

/// Counts the tags of a value by taking it apart, and fails unless it has the type.
fn tags(machine: &Machine, ty: Ty, value: Value) -> u64 {
    let types = &machine.executable().types;
    assert_eq!(value.as_rank().is_some(), types[ty].ranks.is_some());
    assert!(value.as_rank().is_none_or(|rank| Some(rank) < types[ty].ranks));
    match types[ty].shape {
        Shape::Sum(left, right) => {
            let (side, content) = machine.heap.case(types, ty, value);
            1 + tags(machine, [left, right][side as usize], content)
        }
        Shape::Product(left, right) => {
            let halves = machine.heap.split(types, ty, value);
            tags(machine, left, halves[0]) + tags(machine, right, halves[1])
        }
        _ => 0,
    }
}

fn check_every_token(executable: Executable) {
    let bound = executable.bound().unwrap();
    let mut machine = Machine::new(Arc::new(executable));
    while !machine.halted() && machine.steps() < 20_000 {
        machine.step();
        let Some(token) =
            machine.memory.token.filter(|_| machine.memory.status == Status::Travelling)
        else {
            continue;
        };
        let (circuit, stack) = (&machine.executable().circuit, &machine.memory.layers);
        let wire = &circuit.graph[token.wire];
        assert_eq!(circuit.stack(wire.stack).count(), stack.len());
        let held = circuit
            .stack(wire.stack)
            .map(|layer| tags(&machine, layer.ty, stack[layer.height as usize].value));
        let size =
            held.sum::<u64>() + tags(&machine, wire.messages[token.flow as usize], token.message);
        assert_eq!(size, machine.space().0[..2].iter().sum::<u64>());
        assert!(
            size <= machine.executable().wire_bound(wire).unwrap()
                && machine.memory.peak_bits <= bound
        );
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_token_the_lowered_term_and_call_by_name_agree(term in random::program()) {
        let Some(executable) = build_random(&term) else { return Ok(()) };
        let (lowered, expected) = (super::lower(&executable, "main", 0), reference::evaluate(&term));
        prop_assert_eq!(&run(executable), &expected, "{}", term);
        let lowered = build(&lowered);
        prop_assert_eq!(lowered.circuit.graph.node_count(), 0);
        prop_assert_eq!(&run(lowered), &expected, "lowered {}", term);
    }

    #[test]
    fn sprints_and_leaps_reach_the_states_of_single_steps(term in random::program(), strides in crate::testing::strides()) {
        let Some(executable) = build_random(&term).map(Arc::new) else { return Ok(()) };
        let machines = [(); 2].map(|()| Machine::new(Arc::clone(&executable)));
        crate::testing::check_strides(machines, &strides, 20_000, &term.to_string());
    }

    #[test]
    fn every_token_has_its_wires_type_and_stays_under_the_bound(term in random::program()) {
        build_random(&term).into_iter().for_each(check_every_token);
    }
}

#[test]
fn the_random_terms_use_every_kind_of_node() {
    use proptest::strategy::ValueTree;
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let built: Vec<_> = (0..200)
        .filter_map(|_| build_random(&random::program().new_tree(&mut runner).unwrap().current()))
        .collect();
    let nodes = built.iter().flat_map(|executable| executable.circuit.graph.node_weights());
    let kinds: std::collections::HashSet<_> =
        nodes.map(|node| std::mem::discriminant(&node.kind)).collect();
    assert!(built.len() > 180 && kinds.len() == 15, "{} terms, {} kinds", built.len(), kinds.len());
}

/// With positions of 40 bits, tokens do not fit in a rank, and the heap is collected many times.
const WIDE: &str = "type n = 1099511627776;
    w =U fun p : [n] -> let p be [k] in [if k = min then zero else one];
    main =U multL w w [plus min (max : 6)];";

#[test]
fn tokens_too_large_for_a_rank_are_as_sound() {
    check_every_token(build(WIDE));
    // (2^n − 2)² ends in …000100.
    assert_eq!(run(build(WIDE)).0, "inl(<>)");
    assert_eq!(run(build(&WIDE.replace("max : 6", "max : 3"))).0, "inr(<>)");
}

#[test]
fn the_samples_reach_the_same_states_in_strides_of_any_length() {
    let samples = crate::samples::SAMPLES.iter().filter(|sample| sample.file.ends_with(".intml"));
    let printing = "letw say = fun k -> (print \"k\"; k) letw main = <say true, say true>";
    for text in samples.map(|sample| sample.text).chain([WIDE, printing]) {
        let executable = Arc::new(build(text));
        for strides in [&[1 << 20][..], &[2, 3, 5, 7, 97]] {
            let machines = [(); 2].map(|()| Machine::new(Arc::clone(&executable)));
            crate::testing::check_strides(machines, strides, 30_000, text);
        }
    }
}

#[test]
fn stepping_and_seeking_reach_the_same_state() {
    let view = || CircuitView::new(build(WIDE));
    let mut history = History::new(view(), Limits { steps: 30_000, ..NO_LIMITS }, u64::MAX);
    history.explore_densely(256);
    let last = history.progress().steps;
    for step in [last, 1, last / 2, last / 3, last - 1, 0] {
        let mut stepped = view().start();
        (0..step).for_each(|_| stepped.step());
        history.picture(step);
        assert!(stepped == *history.seek(step), "step {step}");
    }
}

#[test]
fn the_librarys_arithmetic_agrees_with_integers_on_all_words_of_four_bits() {
    let mut text = String::new();
    for number in 0..16 {
        let bit = |position: u32| if number >> position & 1 == 1 { "one" } else { "zero" };
        let [a, b, c, d] = [0, 1, 2, 3].map(bit);
        text += &format!(
            "w{number} =U fun p : [4] -> let p be [k] in [if fst k then if snd k then {a} else {b} else if snd k then {c} else {d}];\n"
        );
    }
    let pairs = || (0..16).flat_map(|a| (0..16).map(move |b| (a, b)));
    text.extend(pairs().map(|(a, b)| {
        format!("c =U cmpL w{a} w{b}; s =U addL w{a} w{b}; p =U multL w{a} w{b};\n")
    }));
    let loaded = Language::IntMl.load(Source::new("test", text), &Options::default());
    let mut found = (16..loaded.entries.len()).map(|entry| {
        match loaded.runner(entry).unwrap().run(NO_LIMITS, &Default::default()).ending {
            crate::views::Ending::Value(value) => value,
            _ => panic!("entry {entry} failed"),
        }
    });
    for (a, b) in pairs() {
        let order = ["inr(inl(<>))", "inl(<>)", "inr(inr(<>))"]
            [(i32::cmp(&a, &b) as i32 + 1) as usize]
            .to_owned();
        let word = |number: i32| format!("{:04b} = {}", number % 16, number % 16);
        assert_eq!(
            found.by_ref().take(3).collect::<Vec<_>>(),
            [order, word(a + b), word(a * b)],
            "{a} and {b}"
        );
    }
}

#[test]
fn division_by_two_agrees_with_integers() {
    for number in 0..16 {
        let count = |n: usize| format!("({}min : 16{})", "succ (".repeat(n), ")".repeat(n));
        let text = format!(
            "letw right = let [q] = floor [{n}] in let [r] = mod2 [{n}] in and (q = {}) (r = {})",
            count(number / 2),
            ["zero", "one"][number % 2],
            n = count(number),
        );
        assert_eq!(run(build(&text)).0, "inl(<>)", "{number}");
    }
}

fn sample(file: &str) -> &'static str {
    crate::samples::named(file).text
}

#[test]
fn the_bound_of_addition_grows_by_a_constant_for_each_doubling() {
    let bound = |n: u32| {
        build_sized(sample("add.intml"), &[("n".to_owned(), n.to_string())])
            .unwrap()
            .bound()
            .unwrap()
    };
    let bounds = [8, 16, 32, 64, 128, 256].map(bound);
    let growth: Vec<_> = bounds.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(growth[0] > 0 && growth.iter().all(|&more| more == growth[0]), "{bounds:?}");
}

#[test]
fn each_sample_gives_what_it_teaches() {
    let (yes, no) = ("inl(<>)", "inr(<>)");
    let (zero, one) = (yes, no);
    for (file, n, expected) in [
        ("word.intml", 4, &[one][..]),
        ("recompute.intml", 4, &[one]),
        ("recompute.intml", 8, &[zero]),
        ("compare.intml", 9, &["inr(inr(<>))"]),
        ("add.intml", 8, &[one]),
        ("multiply.intml", 8, &[one]),
        ("parity.intml", 4, &[one]),
        ("parity.intml", 7, &[zero]),
        ("palindrome.intml", 7, &[yes]),
        ("zeros-then-ones.intml", 6, &[yes]),
        ("zeros-then-ones.intml", 7, &[no]),
        ("acyclic.intml", 5, &[yes, no]),
        ("turing.intml", 6, &[yes]),
    ] {
        let options =
            Options { constants: vec![("n".to_owned(), n.to_string())], ..Options::default() };
        let found = results(Language::IntMl, sample(file), &options);
        assert_eq!(found[found.len() - expected.len()..], *expected, "{file} at {n}");
    }
}

#[test]
fn the_turing_machine_accepts_just_the_powers_of_two() {
    let text = format!("{}\nall =U run counter (fun p : [n] -> [one]);", sample("turing.intml"));
    for n in 1..=9_u32 {
        let verdict = run(build_sized(&text, &[("n".to_owned(), n.to_string())]).unwrap()).0;
        assert_eq!(verdict == "inl(<>)", n.is_power_of_two(), "{n} ones");
    }
}
