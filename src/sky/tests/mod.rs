//! Properties of the engine on random programs and random graphs.

mod corrections;
mod joins;
mod language;
mod near_misses;
pub mod pruned;
mod reference;
mod tables;

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use reference::Record;

use super::machine::{Event, Machine};
use super::program::{Input, Program, Remarks};
use crate::source::Source;
use crate::testing::{NO_LIMITS, check_strides, seeded, strides};
use crate::timeline::{History, Machine as _, Series, Subject};
use crate::views::tree::TreeView;

pub fn read(text: &str) -> Option<Arc<Program>> {
    Program::read(&Source::new("test", text), Input::default(), &mut Remarks::default())
        .map(Arc::new)
}

pub fn view(text: &str) -> TreeView {
    TreeView::new(read(text).expect(text), &Source::new("test", text), true)
}

pub fn sample(file: &str) -> &'static str {
    crate::samples::named(file).text
}

fn search(program: &Arc<Program>) -> Record {
    search_with_fuel(program, super::machine::FUEL)
}

fn search_with_fuel(program: &Arc<Program>, fuel: i64) -> Record {
    record(Machine::new(Arc::clone(program), true), fuel)
}

fn record(mut machine: Machine, fuel: i64) -> Record {
    let (program, mut record) = (&Arc::clone(machine.program()), Record::default());
    let constants = |values: &[_]| {
        values.iter().map(|&value| program.symbols.constant(value)).collect::<Vec<_>>()
    };
    while !machine.halted() {
        machine.advance_with(0, &mut Series::undivided(), fuel);
        match (machine.control.standing.event, machine.database.iterators.last()) {
            (Event::Created | Event::Advanced { .. }, Some(top)) => {
                let depth = machine.database.iterators.len();
                let members = (0..top.domain.members(top.counter))
                    .map(|nth| constants(&machine.database.member_tuple(program, top, nth)));
                record.choices.push((
                    depth,
                    constants(machine.database.split(depth - 1)),
                    members.collect(),
                ));
            }
            (Event::Solved, _) => record.solutions.push(machine.facts()),
            _ => {}
        }
    }
    record
}

fn solutions(text: &str) -> Vec<Vec<String>> {
    search(&read(text).expect(text)).solutions
}

/// Rules whose bodies bind `X` and `Y` from left to right, over few predicates.
pub fn program() -> impl Strategy<Value = String> {
    let start = select(
        &[
            "e(X, Y)",
            "e(Y, X)",
            "n(X), n(Y)",
            "q(X, Y)",
            "q(Y, X)",
            "p(X), e(X, Y)",
            "q(X, Z), q(Z, Y)",
            "r(X), p(Y)",
            "range[e(X, Y)]",
            "any[e(X, Y)]",
            "p(X), range(X)[n(Y)]",
            "n(X), subset(X)[m(Y)]",
            "permutation[n(X)](Y)",
            "partition[m(X), 2](Y)",
            "q(X, Z), range(Z)[{1..2}(Y)]",
            "range[r(X)], range(X)[m(Y)]",
            "m(X), something, {1..2}(Y)",
        ][..],
    );
    let filter = select(
        &[
            "X < Y",
            "X != Y",
            "CO[e(Y, X)]",
            "CO[r(X)]",
            "CO[q(X, _)]",
            "CO*[p(Y)]",
            "CO*[r(X)]",
            "CO*[q(Y, _)]",
            "p(X + 1)",
            "r(Y)",
            "X + Y = 4",
            "count<r> < 2",
            "subset[m(X)]",
        ][..],
    );
    let head = select(&["p(X)", "p(Y)", "q(X, Y)", "q(Y, X)", "r(X)", "r(Y - 2)"][..]);
    let rule =
        (head, start, prop::collection::vec(filter, 0..2)).prop_map(|(head, start, filters)| {
            format!("{head} <- {}.\n", [&[start], &filters[..]].concat().join(", "))
        });
    let check = select(
        &[
            "fail <- q(X, X).",
            "fail <- q(X, Y), q(Z, Y), X != Z.",
            "fail <- q(X, Y), q(Z, W), X + Y = Z + W, X != Z.",
            "fail <- q(X, Y), q(Z, W), X < Z, Z - X = W - Y.",
            "fail <- q(X, Y), q(Y, Z), X != Z, Z + X = Y + Y.",
            "fail <- p(X), r(X), X < 2.",
            "fail <- q(X, Y), q(Y, X), X < Y.",
            "fail <- r(3), CO[p(3)].",
            "fail* <- n(X), CO[p(X)], CO[r(X)].",
            "fail <- 3 < count<q>.",
            "seen(X) <- q(X, _). fail <- seen(1), seen(3).",
            "lone(X) <- p(X), CO[q(X, _)]. fail <- r(X), CO[lone(X)], X = 2. fail* <- lone(3).",
            "seen(X) <- r(X). fail* <- CO[seen(1)].",
        ][..],
    );
    let edges = prop::collection::vec((1..4, 1..4), 0..5)
        .prop_map(|edges| edges.iter().map(|(a, b)| format!("e({a}, {b}). ")).collect::<String>());
    let bound = select(&["", "p(X) <- m(X).", "q(X, Y) <- n(X), m(Y)."][..]);
    (prop::collection::vec(rule, 1..5), prop::collection::vec(check, 0..3), edges, bound).prop_map(|(rules, checks, edges, bound)| {
        format!("[bounds]\n{bound}\n[generate]\n{}[check]\n{}\n[input]\nn(1). n(2). n(3). m(3). m(2). {edges}", rules.concat(), checks.join("\n"))
    })
}

proptest! {
    #![proptest_config(seeded(1200))]

    #[test]
    fn the_engine_makes_the_choices_of_a_naive_evaluator_and_so_does_its_lowered_program(text in program()) {
        let Some(program) = read(&text) else { return Ok(()) };
        let Some(expected) = reference::search(&program.plain, 300) else { return Ok(()) };
        prop_assert_eq!(&search(&program), &expected, "{}", text);
        let lowered = search(&read(&program.plain.to_string()).expect(&text));
        let own = |facts: &Vec<String>| facts.iter().filter(|fact| !fact.contains('_')).cloned().collect::<Vec<_>>();
        prop_assert_eq!(&search_with_fuel(&program, 1), &expected, "pausing in {}", text);
        prop_assert_eq!(&record(Machine::new(Arc::clone(&program), true).with_few(0), 3), &expected, "shortcuts in {}", text);
        prop_assert_eq!(lowered.solutions.iter().map(own).collect::<Vec<_>>(), expected.solutions, "lowered {}", text);
    }

    #[test]
    fn strides_reach_the_states_of_single_steps(text in program(), strides in strides()) {
        let Some(program) = read(&text) else { return Ok(()) };
        check_strides([(); 2].map(|()| Machine::new(Arc::clone(&program), true)), &strides, 2000, &text);
    }
}

#[test]
fn the_random_programs_search_backtrack_and_guess() {
    use proptest::strategy::ValueTree;
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let programs: Vec<_> = (0..400)
        .filter_map(|_| read(&program().new_tree(&mut runner).unwrap().current()))
        .collect();
    let records: Vec<_> =
        programs.iter().filter_map(|program| reference::search(&program.plain, 300)).collect();
    let deep =
        records.iter().filter(|record| record.choices.iter().any(|choice| choice.0 > 1)).count();
    let guessing = programs
        .iter()
        .filter(|program| program.predicates.iter().any(|predicate| predicate.guesses.is_some()))
        .count();
    assert!(
        records.len() > 200 && deep > 50 && guessing > 15,
        "{} {deep} {guessing}",
        records.len()
    );
}

#[test]
fn a_paused_join_loses_no_tuple_when_the_index_that_it_follows_grows() {
    for keys in 20..120 {
        let text = format!(
            "[generate] p(K, Y) <- {{1..3}}(Y), {{1..{keys}}}(N), K = N * N. go(K) <- p(K, 1), K < 20000.
             p(K + 20000, Y) <- go(K), p(K, Y), {{1..40000}}(K + 20000)."
        );
        assert_eq!(
            search_with_fuel(&read(&text).unwrap(), 1).solutions[0].len(),
            7 * keys,
            "{text}"
        );
    }
}

fn graphs() -> impl Strategy<Value = (usize, Vec<(usize, usize)>)> {
    (2..6_usize)
        .prop_flat_map(|nodes| (Just(nodes), prop::collection::vec((0..nodes, 0..nodes), 1..18)))
}

/// A sample's rules with another input.
fn with_graph(
    file: &str,
    [node, edge]: [&str; 2],
    (nodes, edges): &(usize, Vec<(usize, usize)>),
) -> String {
    let facts = (0..*nodes)
        .map(|n| format!("{node}({n})."))
        .chain(edges.iter().map(|(a, b)| format!("{edge}({a}, {b}).")));
    format!(
        "{}[input]\nk = 3.\n{}",
        sample(file).split("[input]").next().unwrap(),
        facts.collect::<String>()
    )
}

/// Every way to give each node a number below `base`.
fn numberings(base: usize, nodes: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..base.pow(nodes as u32))
        .map(move |code| (0..nodes).map(|place| code / base.pow(place as u32) % base).collect())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn circuits_and_colourings_match_brute_force(graph in graphs()) {
        let (nodes, edges) = &graph;
        let is_tour = |order: &Vec<usize>| (0..*nodes).all(|n| order.contains(&n) && edges.contains(&(order[n], order[(n + 1) % nodes])));
        let tours = numberings(*nodes, *nodes).filter(is_tour).count();
        prop_assert_eq!(solutions(&with_graph("circuit-enumerated.sky", ["town", "road"], &graph)).len(), tours);
        prop_assert_eq!(solutions(&with_graph("circuit.sky", ["town", "road"], &graph)).len(), tours / nodes);
        let proper = numberings(3, *nodes).filter(|colours| edges.iter().all(|&(a, b)| colours[a] != colours[b])).count();
        prop_assert_eq!(solutions(&with_graph("colouring.sky", ["land", "border"], &graph)).len(), proper);
    }
}

#[test]
fn each_sample_gives_what_it_teaches_and_so_does_its_lowered_program() {
    for (file, count, fact) in [
        ("queens.sky", 2, "queen(1,2)"),
        ("circuit.sky", 1, "stop(como,2)"),
        ("circuit-enumerated.sky", 4, "stop(enna,4)"),
        ("colouring.sky", 6, "colour(west,1)"),
        ("set-splitting.sky", 2, "team(d,2)"),
        ("broadcast.sky", 1, "calls(hub,right,1)"),
        ("fault.sky", 1, "faulty"),
        ("sat.sky", 2, "value(2,1)"),
        ("closure.sky", 1, "reach(1,5)"),
        ("maximum.sky", 1, "peaksIn(alps,2)"),
    ] {
        let mut remarks = Remarks::default();
        let program =
            Program::read(&Source::new(file, sample(file)), Input::default(), &mut remarks)
                .unwrap();
        assert_eq!(remarks.notes, [], "{file}");
        for found in [solutions(sample(file)), solutions(&program.plain.to_string())] {
            assert!(
                found.len() == count && found[0].contains(&fact.to_owned()),
                "{file}: {found:?}"
            );
        }
    }
}

#[test]
fn stepping_and_seeking_reach_the_same_state_in_constant_memory() {
    let text = sample("queens.sky").replace("k = 4.", "k = 8.");
    let mut history = History::new(view(&text), NO_LIMITS, u64::MAX);
    history.explore_densely(256);
    let last = history.progress().steps;
    for step in [last, 1, last / 2, last / 3, last - 1] {
        let mut stepped = view(&text).start();
        (0..step).for_each(|_| stepped.step());
        history.picture(step);
        assert!(stepped == *history.seek(step) && stepped.bytes() < 16_000, "step {step}");
    }
    let tally = history.seek(last).tally();
    assert_eq!((tally.solutions, tally.choices), (92, 15_720));
}
