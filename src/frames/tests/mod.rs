//! Properties of the machine on random programs.

pub mod block;
mod ocaml;
pub mod random;
mod reference;
mod speed;

use std::collections::HashSet;
use std::sync::Arc;

use proptest::prelude::*;
use random::{Syntax, program};

use crate::frames::machine::{Fault, Machine, Object, RecordId, Status, Value};
use crate::frames::settings::{Access, Mode, Scope, Settings};
use crate::frames::syntax;
use crate::frames::syntax::overrides::Overrides;
use crate::language::Language;
use crate::source::{Diagnostic, Source};
use crate::testing::{NO_LIMITS, seeded};
use crate::timeline::{self, History, Limits, Machine as _, Subject};
use crate::views::stack::StackView;

pub fn view_of(
    language: Language,
    text: &str,
    settings: &Settings,
) -> Result<StackView, Diagnostic> {
    let overrides = &mut Overrides::default();
    let read = if language == Language::Fun {
        syntax::fun::read(text, overrides)
    } else {
        syntax::block::read(text, overrides, settings)
    };
    let program = Arc::new(read.expect(text));
    let entry = program.entries[0].content.clone().expect(text);
    StackView::new(&program, entry, settings, Arc::new(Source::new("test", text)))
}

pub fn view(text: &str, scope: Scope) -> StackView {
    view_of(Language::Fun, text, &Settings { scope, ..Settings::default() }).expect(text)
}

/// These settings with each strategy that they allow, and with several at once.
pub fn variations(settings: &Settings, functions: &[&str]) -> Vec<Settings> {
    let usual = || settings.clone();
    let mut all = vec![
        usual(),
        Settings { access: Access::Indexed, ..usual() },
        Settings { access: Access::Table, ..usual() },
        Settings { access: Access::Display, ..usual() },
        Settings { tail_calls: true, ..usual() },
        Settings { lift: true, ..usual() },
        Settings {
            access: Access::Indexed,
            tail_calls: true,
            lift: true,
            memo: vec![functions[0].to_owned()],
            ..usual()
        },
    ];
    all.extend(functions.iter().map(|&name| Settings { memo: vec![name.to_owned()], ..usual() }));
    all.retain(|varied| varied.conflict().is_none());
    all
}

pub fn scopes() -> impl Strategy<Value = Scope> {
    prop_oneof![Just(Scope::Static), Just(Scope::Dynamic)]
}

/// The popped records and the blocks that the stack can reach, found by plain tracing.
fn reachable_aside(machine: &Machine) -> HashSet<Object> {
    let temporaries = |depth| &machine.stack().values()[machine.store.temporaries_at(depth)];
    let held = (0..machine.stack().records().len()).flat_map(temporaries).filter_map(Value::target);
    let remembered = machine
        .memo
        .entries()
        .iter()
        .flat_map(|entry| machine.memo.arguments(entry).iter().chain(&entry.result));
    let records = machine
        .stack()
        .records()
        .iter()
        .map(|&id| Object::Record(id))
        .chain(machine.store.statics().map(Object::Block));
    let (mut pending, mut seen): (Vec<_>, HashSet<_>) =
        (records.chain(held).chain(remembered.filter_map(Value::target)).collect(), HashSet::new());
    while let Some(object) = pending.pop() {
        if seen.insert(object) {
            pending.extend(machine.store.cells(object).iter().filter_map(Value::target));
            pending.extend(
                object.record().and_then(|id| machine.store[id].outer_record()).map(Object::Record),
            );
        }
    }
    seen.retain(|object| object.record().is_none_or(|id| !machine.store[id].is_on_stack()));
    seen
}

/// Whether all that can be reached off the stack is kept, and nothing else unless cycles are due.
pub fn keeps_just_what_it_reaches(machine: &Machine) -> bool {
    let (reachable, store) = (reachable_aside(machine), &machine.store);
    let is_kept = |&object: &Object| {
        object.record().map_or(store.is_live(object), |id| store[id].is_retained())
    };
    let is_exact = store.retained() + store.block_count() == reachable.len() as u64;
    reachable.iter().all(is_kept) && (is_exact || store.next_search().is_some())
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
    fn no_strategy_changes_the_result(term in program(), scope in scopes(), by_name: bool) {
        let (text, pass) = (term.written_somehow(), if by_name { Mode::Name } else { Mode::Value });
        let result = |settings: &Settings, steps| {
            let mut machine = view_of(Language::Fun, &text, settings).ok()?.start();
            let is_cut = timeline::run(&mut machine, Limits { steps, ..NO_LIMITS }).is_err();
            Some(match machine.status() {
                Status::Done(value) => Ok(machine.toplevel(value)),
                _ => Err(is_cut),
            })
        };
        let settings = Settings { scope, pass, ..Settings::default() };
        let expected = result(&settings, 3000).unwrap();
        for varied in variations(&settings, &["f", "g"]).iter().filter(|_| expected != Err(true)) {
            prop_assert_eq!(result(varied, 3_000_000).unwrap_or(expected.clone()), expected.clone(), "{:?} on {}", varied, text);
        }
    }

    #[test]
    fn runs_reach_the_states_of_single_steps(term in program(), choice: prop::sample::Index, strides in crate::testing::strides()) {
        let (text, all) = (term.written_somehow(), variations(&Settings::default(), &["f"]));
        if let Ok(view) = view_of(Language::Fun, &text, choice.get(&all)) {
            crate::testing::check_strides([view.start(), view.start()], &strides, 5000, &text);
        }
    }

    #[test]
    fn a_popped_record_stays_exactly_while_it_can_be_reached(term in program()) {
        let text = term.written_somehow();
        let mut machine = view(&text, Scope::Static).start();
        while !machine.halted() && machine.steps() < 400 {
            machine.step();
            prop_assert!(keeps_just_what_it_reaches(&machine) && machine.store.next_search().is_none(), "{}", text);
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
        history.explore_densely(256);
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
        if let Some(name) = machine.next_op().variable().map(|variable| variable.name) {
            let binds = |&id: &RecordId| {
                machine.code().shape(machine.store[id].shape).names.contains(&name)
            };
            let path = || machine.environment().map(|link| link.record);
            let walked = path().position(|id| binds(&id));
            let found = machine.look_up(name);
            assert_eq!(found.slot.map(|slot| slot.record), path().find(binds));
            assert_eq!(found.links, walked.map_or(machine.stack().frames(), |links| links as u64));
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
