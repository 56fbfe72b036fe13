//! Properties of the machine on random programs.

pub mod random;
mod reference;

use std::collections::HashSet;
use std::sync::Arc;

use proptest::prelude::*;
use random::{Syntax, program};

use super::code::Code;
use super::fun;
use super::machine::{Fault, Machine, RecordId, Status, Value};
use super::overrides::Overrides;
use super::settings::{Scope, Settings};
use crate::source::Source;
use crate::testing::{NO_LIMITS, seeded};
use crate::timeline::{self, History, Limits, Machine as _, Subject};
use crate::views::stack::StackView;

pub fn view(text: &str, scope: Scope) -> StackView {
    let program = Arc::new(fun::read(text, &mut Overrides::default()).expect(text));
    let entry = program.entries[0].content.clone().expect(text);
    StackView::new(
        Code::compile(&program, entry, Settings { scope }),
        Arc::new(Source::new("test", text)),
    )
}

pub fn scopes() -> impl Strategy<Value = Scope> {
    prop_oneof![Just(Scope::Static), Just(Scope::Dynamic)]
}

/// The popped records that the stack can reach, found by plain tracing.
fn reachable_aside(machine: &Machine) -> HashSet<RecordId> {
    let mut records = machine.stack.records().to_vec();
    let mut values = machine.stack.temporaries().to_vec();
    let mut seen = HashSet::new();
    loop {
        match values.pop() {
            Some(Value::Closure { environment, .. }) => records.extend(environment),
            Some(partial @ Value::Partial(_)) => {
                let (closure, arguments) = machine.store.unwrap_partial(partial);
                values.extend(arguments.into_iter().chain([closure]));
            }
            Some(_) => {}
            None => match records.pop() {
                Some(id) if seen.insert(id) => {
                    values.extend(machine.store.cells(id));
                    records.extend(machine.store[id].outer);
                }
                Some(_) => {}
                None => return &seen - &machine.stack.records().iter().copied().collect(),
            },
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_machine_agrees_with_a_plain_evaluator(term in program(), scope in scopes()) {
        let Some(expected) = reference::evaluate(&term, scope) else { return Ok(()) };
        for syntax in [Syntax::Ml, Syntax::Constructors] {
            let Some(text) = term.written(syntax) else { continue };
            let mut machine = view(&text, scope).start();
            timeline::run(&mut machine, NO_LIMITS).unwrap();
            let found = match machine.status() {
                Status::Done(value) => machine.toplevel(value),
                Status::Failed(Fault::Unbound(name)) => {
                    format!("unbound {}", machine.code().terms().spelling(name))
                }
                Status::Failed(fault) => format!("{fault:?}"),
                Status::Running => unreachable!(),
            };
            prop_assert_eq!((found, machine.statistics().calls), expected.clone(), "{}", text);
        }
    }

    #[test]
    fn a_popped_record_stays_exactly_while_it_can_be_reached(term in program()) {
        let text = term.written_somehow();
        let mut machine = view(&text, Scope::Static).start();
        while !machine.halted() && machine.steps() < 400 {
            machine.step();
            let reachable = reachable_aside(&machine);
            prop_assert!(reachable.iter().all(|&id| machine.store[id].is_retained()), "{}", text);
            prop_assert_eq!(machine.store.retained(), reachable.len() as u64, "{}", text);
        }
        if let Status::Done(Value::Int(_)) = machine.status() {
            prop_assert_eq!(machine.space().total(), 1, "only the result is left of {}", text);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn stepping_running_and_seeking_reach_the_same_state(
        term in program(),
        scope in scopes(),
        depth in 0..1200_u32,
        budget in prop_oneof![Just(0), Just(u64::MAX)],
        places in prop::collection::vec(any::<prop::sample::Index>(), 1..6),
    ) {
        // Recursion around the term gives a state of many pages, and many checkpoints.
        let Some(inner) = term.written(Syntax::Ml) else { return Ok(()) };
        let text = format!(
            "let rec wrap n k = if n = 0 then k ({inner}) else wrap (n - 1) (fun v -> k v) in \
             wrap {depth} (fun v -> v)"
        );
        let limits = Limits { steps: 30_000, ..NO_LIMITS };
        let (subject, mut history) = (view(&text, scope), History::new(view(&text, scope), limits, budget));
        history.explore(u64::MAX);
        for place in places {
            let step = place.index(history.progress().steps as usize + 1) as u64;
            let (mut stepped, mut ran) = (subject.start(), subject.start());
            (0..step).for_each(|_| stepped.step());
            _ = timeline::run(&mut ran, Limits { steps: step, ..limits });
            prop_assert!(stepped == ran && stepped == *history.seek(step), "step {} of {}", step, text);
            history.picture(step);
            prop_assert!(stepped == *history.seek(step), "picturing step {} of {}", step, text);
        }
    }
}

#[test]
fn the_random_programs_exercise_values_errors_scopes_and_retention() {
    use proptest::strategy::ValueTree;
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let (mut numbers, mut scope_matters, mut retaining) = (0, 0, 0);
    for _ in 0..500 {
        let term = program().new_tree(&mut runner).unwrap().current();
        let [fixed, dynamic] =
            [Scope::Static, Scope::Dynamic].map(|scope| reference::evaluate(&term, scope));
        let mut machine = view(&term.written_somehow(), Scope::Static).start();
        _ = timeline::run(&mut machine, Limits { steps: 2000, ..NO_LIMITS });
        numbers += u32::from(fixed.as_ref().is_some_and(|(value, _)| value.starts_with("Int")));
        scope_matters += u32::from(fixed != dynamic);
        retaining += u32::from(machine.statistics().peak_retained > 0);
    }
    assert!(
        (250..490).contains(&numbers) && scope_matters > 50 && retaining > 100,
        "{numbers} {scope_matters} {retaining}"
    );
}

#[test]
fn a_long_dynamic_look_up_counts_the_links_of_the_whole_walk() {
    let text =
        "let far = 7 in let rec down n = if n = 0 then far + nowhere else down (n - 1) in down 60";
    let mut machine = view(text, Scope::Dynamic).start();
    while !machine.halted() {
        if let super::code::Op::Load(name) = machine.next_op() {
            let binds = |&id: &RecordId| {
                machine.code().shape(machine.store[id].shape).names.contains(&name)
            };
            let walked = machine.environment().position(|id| binds(&id));
            let found = machine.look_up(name);
            assert_eq!(found.slot.map(|slot| slot.record), machine.environment().find(binds));
            assert_eq!(found.links, walked.map_or(machine.stack.frames(), |links| links as u64));
        }
        machine.step();
    }
    assert_eq!(machine.statistics().peak_calls, 61);
}

#[test]
fn a_million_retained_records_are_released_without_recursion() {
    let text = "let rec chain n k = if n = 0 then k else chain (n - 1) (fun v -> k v) in \
                let long = chain 1000000 (fun v -> v) in 0";
    let mut machine = view(text, Scope::Static).start();
    timeline::run(&mut machine, NO_LIMITS).unwrap();
    assert_eq!((machine.statistics().peak_retained, machine.store.retained()), (1_000_000, 0));
}
