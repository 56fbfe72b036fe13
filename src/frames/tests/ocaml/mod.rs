//! OCaml: properties on random programs, and the means for the tests beside this.

mod files;
mod language;
mod random;

use std::sync::Arc;

use proptest::prelude::*;

use super::keeps_just_what_it_reaches;
use crate::frames::code::Code;
use crate::frames::machine::{FileRun, Machine};
use crate::frames::settings::Settings;
use crate::frames::syntax::ocaml;
use crate::frames::term::program::Runnable;
use crate::language::{Language, Loaded, Options};
use crate::source::{Diagnostic, Source};
use crate::testing::{NO_LIMITS, check_strides, seeded, strides};
use crate::timeline::{Ledger, Machine as _, Monitor};
use crate::views::{Ending, Outcome};

fn load(text: &str, flags: &str) -> Loaded {
    Language::OCaml.load(
        Source::new("test.ml", text),
        &Options { frames: Settings::from_flags(flags).unwrap(), ..Options::default() },
    )
}

fn outcomes(loaded: &Loaded) -> impl Iterator<Item = Result<Outcome, String>> {
    let refused = |refusal: Diagnostic| {
        format!("{}: {}", if refusal.is_error() { "error" } else { "unsupported" }, refusal.message)
    };
    loaded.chosen(None).into_iter().map(move |entry| {
        Ok(loaded.runner(entry).map_err(refused)?.run(NO_LIMITS, &Monitor::default()))
    })
}

/// For each entry, its output and then its value or its error.
fn answers_of(loaded: &Loaded) -> Vec<String> {
    let said = |outcome: Outcome| match outcome.ending {
        Ending::Value(value) => outcome.output + &value,
        Ending::Error(error) => outcome.output + &error.message,
        _ => unreachable!(),
    };
    outcomes(loaded).map(|outcome| outcome.map_or_else(|refusal| refusal, said)).collect()
}

/// At the start of the last entry.
pub fn machine(text: &str) -> Machine {
    let reading = ocaml::read(&Source::new("test.ml", text).into(), &[], &mut Default::default());
    let (phrase, program) = (
        reading.answers.last().unwrap().content.as_ref().expect(text).0,
        Arc::new(reading.program),
    );
    let whole = Runnable { environment: None, term: program.phrases[phrase].term };
    FileRun::new(Code::compile(
        &program,
        whole,
        &Settings { tail_calls: true, ..Settings::default() },
    ))
    .start(phrase)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_machine_agrees_with_a_plain_evaluator(phrases in prop::collection::vec(random::number(), 1..4), has_tail_calls: bool) {
        let text = phrases.iter().fold(random::PRELUDE.to_owned(), |text, phrase| format!("{text}\n{phrase};;"));
        let mut evaluator = random::Evaluator::default();
        let expected: Vec<_> = phrases.iter().map(|phrase| {
            let value = evaluator.phrase(phrase);
            std::mem::take(&mut evaluator.output) + &value
        }).collect();
        let answers = answers_of(&load(&text, if has_tail_calls { "" } else { "--no-tail-calls" }));
        prop_assert_eq!(&answers[4..], &expected, "{}", text);
    }

    #[test]
    fn runs_reach_the_states_of_single_steps(first in random::number(), second in random::number(), strides in strides()) {
        let text = format!("{}\n{first};; {second};;", random::PRELUDE);
        check_strides([machine(&text), machine(&text)], &strides, 5000, &text);
    }

    #[test]
    fn a_block_stays_exactly_while_it_can_be_reached_and_a_checkpoint_has_all(number in random::number(), pause in 0..40_u64) {
        let text = format!("{}\n{number};;", random::PRELUDE);
        let (mut stepped, mut restored, ledger) = (machine(&text), machine(&text), Ledger::default());
        while !stepped.halted() && stepped.steps() < 300 {
            stepped.step();
            prop_assert!(keeps_just_what_it_reaches(&stepped), "step {} of {}", stepped.steps(), text);
            if stepped.steps() % (pause + 1) == 0 {
                restored.restore(&stepped.checkpoint(&ledger));
                prop_assert!(stepped == restored, "step {} of {}", stepped.steps(), text);
            }
        }
    }
}
