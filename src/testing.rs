//! What the tests of several modules share.

use proptest::prelude::{Just, Strategy, prop, prop_oneof};
use proptest::test_runner::{Config, RngSeed};

use crate::language::{Language, Options};
use crate::source::{Diagnostic, Severity, Source};
use crate::timeline::{Limits, Machine, Sample, Series};
use crate::views::Ending;

/// The same `cases` random cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x1c1d0),
        failure_persistence: None,
        ..Config::default()
    }
}

pub const NO_LIMITS: Limits = Limits { steps: u64::MAX, bytes: u64::MAX };

/// Each entry's value, or its refusal or error with its severity in front.
pub fn results(language: Language, text: &str, options: &Options) -> Vec<String> {
    let loaded = language.load(Source::new("test", text), options);
    let tell = |d: &Diagnostic| {
        format!("{}: {}", if d.is_error() { "error" } else { "warning" }, d.message)
    };
    let run = |entry| match loaded
        .runner(entry)
        .map(|runner| runner.run(NO_LIMITS, &Default::default()).ending)
    {
        Ok(Ending::Value(value)) => value,
        Ok(Ending::Error(diagnostic)) | Err(diagnostic) => tell(&diagnostic),
        Ok(Ending::Limit(_) | Ending::Unfinished) => unreachable!("there is no limit"),
    };
    loaded
        .diagnostics
        .iter()
        .filter(|d| d.severity != Severity::Note)
        .map(tell)
        .chain(loaded.chosen(None).into_iter().map(run))
        .collect()
}

/// A value must be exact. For `severity: words`, the message must contain the words.
#[track_caller]
pub fn check_results(language: Language, text: &str, options: &Options, expected: &[&str]) {
    let found = results(language, text, options);
    let matches = found.len() == expected.len()
        && found.iter().zip(expected).all(|(found, wanted)| match wanted.split_once(": ") {
            Some((severity, words)) => found.starts_with(severity) && found.contains(words),
            None => found == wanted,
        });
    assert!(matches, "found {found:?}, expected {expected:?}");
}

/// Advances one machine by these strides in turn and steps the other, for at most `most` steps.
/// After each stride they must be equal, and must have noted the same space.
#[track_caller]
pub fn check_strides<M: Machine + PartialEq>(
    [mut fast, mut slow]: [M; 2],
    strides: &[u64],
    most: u64,
    text: &str,
) {
    // A new series is finely divided, and would keep a fast path from ever running far.
    let mut noted =
        if strides.len().is_multiple_of(2) { Series::default() } else { Series::undivided() };
    let mut expected = noted.clone();
    for stride in strides.iter().cycle() {
        if fast.halted() || fast.steps() >= most {
            break;
        }
        let until = fast.steps() + stride;
        fast.advance(until, &mut noted);
        assert!((slow.steps() + 1..=until).contains(&fast.steps()), "step {until} of {text}");
        while slow.steps() < fast.steps() {
            slow.step();
            expected.note(Sample::of(&slow));
        }
        assert!(noted == expected, "the series before step {until} of {text}");
        assert!(fast == slow, "step {} of {text}", fast.steps());
        if noted.stride() == Series::undivided().stride() {
            // Or else an early peak would hide any mistake about a later one.
            (noted, expected) = (Series::undivided(), Series::undivided());
        }
    }
}

/// Short ones cut a fast path at every place, and long ones let it run.
pub fn strides() -> impl Strategy<Value = Vec<u64>> {
    prop::collection::vec(prop_oneof![1..12_u64, 1..200_u64, Just(20_000)], 1..6)
}
