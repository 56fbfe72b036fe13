//! What any bytes at all must survive. The targets in `fuzz/` call these, and so do the tests below.

use crate::language::{Language, Options, Search, Settings};
use crate::lesson::Lesson;
use crate::source::{Format, Source};
use crate::timeline::{Inspection, Limits, Monitor};

const BUDGET: Limits = Limits { steps: 300, bytes: 1 << 20 };
const SETTINGS: [&str; 10] = [
    "",
    "--scope dynamic --env table",
    "--pass name",
    "--pass reference --frames pop",
    "--tail-calls --env indexed",
    "--lift",
    "--pass macro",
    "--env display --order right-to-left",
    "--memo f --binding latest",
    "--scope dynamic --binding deep --pass value-result",
];

/// Reads a text, colours it, checks it and renders what was found.
pub fn parse(language: Language, bytes: &[u8]) {
    let Some((text, _)) = Format::decode(bytes) else { return };
    let tokens = language.highlight(&text);
    assert!(tokens.iter().all(|(span, _)| text.get(span.range()).is_some()));
    assert!(tokens.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
    let loaded = language.load(Source::new("input", text), &Options::default());
    let (diagnostics, _) = loaded.check();
    assert!(!loaded.entries.is_empty() || !diagnostics.is_empty());
    assert!(
        diagnostics.iter().take(20).all(|diagnostic| !diagnostic.render(&loaded.source).is_empty())
    );
}

/// The first byte picks the language and its settings. Each entry is run, lowered and pictured.
pub fn check_and_run(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else { return };
    let (language, flags) =
        (Language::ALL[usize::from(choice % 5)], SETTINGS[usize::from(choice / 5 % 10)]);
    let frames =
        Settings::from_flags(flags).ok().filter(|settings| language.conflict(settings).is_none());
    let search = (language == Language::Sky)
        .then_some([Search::Paper, Search::Pruned][usize::from(choice / 5 % 2)]);
    let input = if language == Language::Block { "3 x" } else { "" }.to_owned();
    let options =
        Options { frames: frames.unwrap_or_default(), search, input, ..Options::default() };
    let loaded = language.load(Source::new("input", String::from_utf8_lossy(text)), &options);
    loaded.check();
    for entry in loaded.chosen(None).into_iter().take(3) {
        let Ok(runner) = loaded.runner(entry) else { continue };
        loaded.lower(&[entry]);
        let outcome = runner.run(BUDGET, &Monitor::default());
        let mut replay = runner.into_replay(BUDGET);
        let last = replay.reach(outcome.steps, &Monitor::default()).steps;
        for step in [last, last / 2, last / 3, 0] {
            assert!(
                !replay
                    .frame(step, Some(Inspection::default()))
                    .picture
                    .story
                    .sentence
                    .plain()
                    .is_empty()
            );
        }
    }
}

/// A lesson that can be read is written so that it reads the same, and its folds do no harm.
pub fn read_lesson(bytes: &[u8]) {
    let Some(lesson) = Format::decode(bytes).and_then(|(text, _)| Lesson::read(&text).ok()) else {
        return;
    };
    assert_eq!(lesson.text().and_then(|text| Lesson::read(&text)).ok().as_ref(), Some(&lesson));
    let loaded = lesson.language.load(Source::new("input", &lesson.program), &lesson.options());
    if let Ok(mut runner) = loaded.runner_of(lesson.view.entry.as_deref()) {
        runner.arrange(&lesson.view.folds);
        let mut replay = runner.into_replay(BUDGET);
        let step = replay.reach(lesson.view.step, &Monitor::default()).steps;
        replay.frame(step, None);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::*;
    use crate::samples::{LESSONS, SAMPLES, Sample};

    /// A sample in which some stretches are cut out, or replaced by others of the same text.
    fn damaged(samples: &'static [Sample]) -> impl Strategy<Value = (Language, Vec<u8>)> {
        let edits = prop::collection::vec((any::<[Index; 2]>(), 0..6_usize, 0..12_usize), 1..4);
        (select(samples.iter().collect::<Vec<_>>()), edits).prop_map(|(sample, edits)| {
            let (original, mut bytes) = (sample.text.as_bytes(), sample.text.as_bytes().to_vec());
            for ([to, from], cut, copied) in edits {
                let (to, from) = (to.index(bytes.len()), from.index(original.len()));
                bytes.splice(
                    to..bytes.len().min(to + cut),
                    original[from..].iter().copied().take(copied),
                );
            }
            (sample.language, bytes)
        })
    }

    #[test]
    fn words_and_graphs_of_no_size_are_pictured() {
        let sized = SAMPLES.iter().filter_map(|sample| sample.text.split_once("type n = "));
        let programs: Vec<_> = sized
            .map(|(before, after)| {
                format!("{before}type n = 0{}", after.trim_start_matches(char::is_numeric))
            })
            .collect();
        assert!(programs.len() > 3);
        for program in programs {
            check_and_run(&[&[Language::IntMl as u8], program.as_bytes()].concat());
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(600))]

        #[test]
        fn a_damaged_program_is_refused_or_runs((language, bytes) in damaged(SAMPLES), settings in 0..10_u8) {
            parse(language, &bytes);
            check_and_run(&[&[language as u8 + 5 * settings], &bytes[..]].concat());
        }

        #[test]
        fn a_damaged_lesson_is_refused_or_opens((_, bytes) in damaged(LESSONS)) {
            read_lesson(&bytes);
        }
    }
}
