//! Properties of Block on random programs.

mod data;
mod language;
mod mechanisms;
mod memory;
mod notations;
pub mod random;
mod reference;
mod warnings;

use clap::ValueEnum;
use proptest::prelude::*;
use proptest::sample::select;

use crate::frames::code::{Op, Variable};
use crate::frames::machine::{Machine, Slot, Status};
use crate::frames::settings::{Binding, Lifetime, Mode, Order, Scope, Settings};
use crate::frames::tests::{keeps_just_what_it_reaches, variations, view_of};
use crate::language::{Language, Options};
use crate::source::Source;
use crate::testing::{NO_LIMITS, seeded};
use crate::timeline::{self, History, Limits, Machine as _, Subject};

const LIMITS: Limits = Limits { steps: 200_000, ..NO_LIMITS };

/// `None` where the settings are refused.
fn finished(text: &str, settings: &Settings) -> Option<Machine> {
    let mut machine = view_of(Language::Block, text, settings).ok()?.start();
    timeline::run(&mut machine, LIMITS).expect(text);
    Some(machine)
}

fn outcome(text: &str, settings: &Settings) -> Option<(String, bool)> {
    finished(text, settings).map(|machine| {
        (machine.output.tail(usize::MAX), matches!(machine.status(), Status::Done(_)))
    })
}

/// Any scope, binding, mode and order.
pub fn semantics() -> impl Strategy<Value = Settings> {
    let binding = prop::option::of(select(Binding::value_variants()));
    (
        select(Scope::value_variants()),
        binding,
        select(Mode::value_variants()),
        select(Order::value_variants()),
    )
        .prop_map(|(scope, binding, pass, order)| Settings {
            scope,
            binding,
            pass,
            order,
            ..Settings::default()
        })
        .prop_filter("it has no meaning", |settings| settings.conflict().is_none())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_machine_agrees_with_a_plain_evaluator(program in random::program(), settings in semantics()) {
        let Some(expected) = reference::evaluate(&program, &settings) else { return Ok(()) };
        let text = random::text(&program);
        prop_assert_eq!(outcome(&text, &settings), Some(expected), "{}", text);
    }

    #[test]
    fn no_strategy_changes_the_output(program in random::program(), settings in semantics()) {
        let Some(expected) = reference::evaluate(&program, &settings) else { return Ok(()) };
        let text = random::text(&program);
        for varied in variations(&settings, &["f", "g", "h", "m", "z"]) {
            if let Some(found) = outcome(&text, &varied) {
                prop_assert_eq!(&found, &expected, "{:?} on {}", varied, text);
            }
        }
    }

    #[test]
    fn runs_reach_the_states_of_single_steps(program in random::program(), settings in semantics(), choice: prop::sample::Index, strides in crate::testing::strides()) {
        let (text, mut all) = (random::text(&program), variations(&settings, &["f"]));
        all.push(Settings { lifetime: Lifetime::Pop, ..settings });
        if let Ok(view) = view_of(Language::Block, &text, choice.get(&all)) {
            crate::testing::check_strides([view.start(), view.start()], &strides, 20_000, &text);
        }
    }

    #[test]
    fn a_lifted_listing_runs_alike_and_retains_nothing_but_for_thunks_and_pointers(program in random::program()) {
        let Some(expected) = reference::evaluate(&program, &Settings::default()) else { return Ok(()) };
        let (text, frames) = (random::text(&program), Settings { lift: true, ..Settings::default() });
        let plain_stack = Settings { lifetime: Lifetime::Pop, ..frames.clone() };
        let loaded = Language::Block.load(Source::new("test", &text), &Options { frames, ..Options::default() });
        let listing = loaded.lower(&[0]).unwrap().unwrap();
        // A listing declares no types, and has no form for a static cell or a `finally`.
        if !text.contains("struct") && !["static", "Wide(", "Narrow(", "finally"].iter().any(|own| text.contains(own)) {
            prop_assert_eq!(outcome(&listing, &Settings::default()), Some(expected.clone()), "{}", listing);
        }
        if !["name int", "need int", "p = &a", "p = &b", "p = &c"].iter().any(|own| text.contains(own)) {
            prop_assert_eq!(outcome(&text, &plain_stack), Some(expected), "{}", listing);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_popped_record_stays_exactly_while_it_can_be_reached(program in random::program(), settings in semantics()) {
        let text = random::text(&program);
        let mut machine = view_of(Language::Block, &text, &settings).unwrap().start();
        while !machine.halted() && machine.steps() < 400 {
            machine.step();
            prop_assert!(keeps_just_what_it_reaches(&machine), "step {} of {}", machine.steps(), text);
        }
    }

    #[test]
    fn stepping_and_seeking_reach_the_same_state(program in random::program(), settings in semantics(), choice: prop::sample::Index, place: prop::sample::Index) {
        let (text, all) = (random::text(&program), variations(&settings, &["f"]));
        let view = || view_of(Language::Block, &text, choice.get(&all));
        let (Ok(subject), Ok(other)) = (view(), view()) else { return Ok(()) };
        let mut history = History::new(other, Limits { steps: 20_000, ..NO_LIMITS }, u64::MAX);
        history.explore_densely(100);
        let (step, mut stepped) = (place.index(history.progress().steps as usize + 1) as u64, subject.start());
        (0..step).for_each(|_| stepped.step());
        history.picture(step);
        prop_assert!(stepped == *history.seek(step), "step {} of {}", step, text);
    }
}

#[test]
fn the_random_programs_depend_on_every_setting() {
    use proptest::strategy::ValueTree;
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    let programs: Vec<_> =
        (0..300).map(|_| random::program().new_tree(&mut runner).unwrap().current()).collect();
    let under = |flags| {
        programs
            .iter()
            .map(move |program| reference::evaluate(program, &Settings::from_flags(flags).unwrap()))
    };
    assert!(under("").filter(|outcome| matches!(outcome, Some((_, true)))).count() > 150);
    for flags in [
        "--scope dynamic",
        "--binding shallow",
        "--binding call",
        "--pass ref",
        "--pass name",
        "--pass result",
        "--pass const",
        "--pass macro",
    ] {
        assert!(
            under("").zip(under(flags)).filter(|(usual, other)| usual != other).count() > 10,
            "{flags}"
        );
    }
    let memoised = Settings { memo: vec!["f".to_owned()], ..Settings::default() };
    let accepted = programs
        .iter()
        .filter(|program| view_of(Language::Block, &random::text(program), &memoised).is_ok())
        .count();
    assert!((30..270).contains(&accepted), "{accepted}");
}

#[test]
fn a_million_closures_in_cycles_take_flat_space() {
    let text =
        "void -> int make(int n) { void -> int self; { int m = n; self = #() m; } return self; }
                int sum; for (int i = 0; i < 1000000; i++) sum += make(i)(); write(sum);";
    let mut machine = view_of(Language::Block, text, &Settings::default()).unwrap().start();
    timeline::run(&mut machine, NO_LIMITS).unwrap();
    assert_eq!(machine.output.tail(99), "499999500000\n");
    assert_eq!(machine.statistics().peak_retained, 2);
    assert!(machine.bytes() < 4096, "{}", machine.bytes());
}

#[test]
fn a_long_look_up_ends_where_a_walk_of_every_link_does() {
    let text = "int far = 1; int get() { return far; } int same(name int x) { return x; }
                int down(int k, int h()) {
                    if (k == 0) return h();
                    if (k % 400 == 0) { int far = k; return down(k - 1, get) + far; }
                    return far + same(down(k - 1, h)) + far;
                }
                write(down(700, get));";
    for flags in ["--scope dynamic", "--scope dynamic --binding deep --frames pop"] {
        let mut machine =
            view_of(Language::Block, text, &Settings::from_flags(flags).unwrap()).unwrap().start();
        let mut longest = 0;
        while !machine.halted() {
            if let Op::Load(variable @ Variable { name, .. }) = machine.next_op() {
                let walked = (0..).zip(machine.environment()).find_map(|(links, link)| {
                    let index = machine
                        .code()
                        .shape(machine.store[link.record].shape)
                        .slot_of(name, link.visible)?;
                    Some((Some(Slot { record: link.record, index }), links))
                });
                let found = machine.find(&variable);
                assert_eq!(
                    Some((found.slot, found.links)),
                    walked,
                    "step {} with {flags}",
                    machine.steps()
                );
                longest = found.links.max(longest);
            }
            machine.step();
        }
        assert!(longest > 600 && matches!(machine.status(), Status::Done(_)), "{flags}");
    }
}

#[test]
fn runs_stop_rightly_at_depth_overflow_and_every_comparison() {
    let programs = [
        "int down(int k) { int m = k - 1; return k == 0 ? 0 : down(m) + 1; } write(down(700));",
        "int a[5]; for (int i = 0; i < 9; i++) { int j = i; a[i] += j++ * j; }",
        "int k = 9223372036854775800; while (k > 0) { int m = k + 1; k = m; }",
        "int n = 0; for (int i = -3; i <= 3; i++) { if (i != 1) n++; if (i >= 2) n += 10; \
         if (i > 0 && !(i == 3) || i < -2) n += 100; } write(n);",
        "int f(int x) { int y; y = x > 0 ? f(x - 1) + 1 : 0; return y; } write(f(40));",
    ];
    for (text, strides) in
        programs.into_iter().flat_map(|text| [[1 << 20], [7], [3]].map(|strides| (text, strides)))
    {
        let view = view_of(Language::Block, text, &Settings::default()).unwrap();
        crate::testing::check_strides([view.start(), view.start()], &strides, 20_000, text);
    }
}
