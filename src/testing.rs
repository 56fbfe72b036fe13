//! What the tests of several modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::language::{Language, Options};
use crate::source::{Diagnostic, Severity, Source};
use crate::timeline::Limits;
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
