//! A course project under Fun's reading, with its own interpreter as a second opinion.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::frames::Frames;
use super::ocaml::OCaml;
use super::{
    Approximations, Declaration, Entry, Front, Language, Options, Question, Reading, Refusal,
    Settings,
};
use crate::source::{Diagnostic, Span, shortened};
use crate::timeline::{Limits, Monitor};
use crate::views::stack::SecondOpinion;
use crate::views::{Ending, Runner};

/// For each run that is made only to be compared.
const COMPARING: Limits = Limits { steps: 20_000_000, bytes: 256 << 20 };
/// What courses call a function that runs a term.
const EVALUATOR_STEMS: [&str; 4] = ["eval", "sem", "interp", "exec"];
/// The meanings that an interpreter may have instead, the likeliest first.
const MEANINGS: [&str; 5] = [
    "--scope static",
    "--scope dynamic",
    "--scope dynamic --binding deep",
    "--pass name",
    "--scope dynamic --pass name",
];

#[derive(Clone, Copy)]
enum Runs {
    /// With the answer of OCaml that is the very same call, if there is one.
    AsFun(usize, Option<usize>),
    AsOCaml(usize),
}

struct Project {
    fun: Frames,
    ocaml: Arc<OCaml>,
    entries: Vec<Runs>,
}

fn is_evaluator(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_stem = |word: &str| {
        EVALUATOR_STEMS
            .iter()
            .any(|stem| if *stem == "sem" { word.starts_with(stem) } else { word.contains(stem) })
    };
    name.split(['_', '.']).any(is_stem)
}

/// The phrases that call one of the project's own evaluators, directly or through its functions.
fn evaluating_phrases(ocaml: &OCaml) -> HashSet<usize> {
    let (program, mut found) = (&ocaml.program, HashSet::new());
    let shown: HashSet<_> = ocaml
        .answers
        .iter()
        .filter(|own| !own.is_function)
        .filter_map(|own| Some(own.content.as_ref().ok()?.0))
        .collect();
    for (index, phrase) in program.phrases.iter().enumerate() {
        let evaluates = |&(used, name): &(usize, _)| {
            !shown.contains(&used)
                && (found.contains(&used) || is_evaluator(program.terms.spelling(name)))
        };
        if phrase.uses.iter().any(evaluates) {
            found.insert(index);
        }
    }
    found
}

pub fn with_own_interpreter(mut reading: Reading, fun: Frames, options: &Options) -> Reading {
    let (ocaml, _) =
        OCaml::read(&fun.source, &Options { frames: Settings::default(), ..options.clone() });
    let evaluating = evaluating_phrases(&ocaml);
    let calls = |&index: &usize| {
        ocaml.answers[index].content.as_ref().is_ok_and(|(phrase, _)| {
            evaluating.contains(phrase) && !ocaml.answers[index].is_function
        })
    };
    let by_ocaml =
        |index: usize| Entry { by: Some(Language::OCaml), ..ocaml.entry(&ocaml.answers[index]) };
    let bare = |span: Span| {
        fun.source.slice(span).trim_matches(|c: char| c.is_whitespace() || "()".contains(c))
    };
    let (mut all, mut covered) = (Vec::new(), HashSet::new());
    for (index, entry) in std::mem::take(&mut reading.entries).into_iter().enumerate() {
        let span = entry.span.unwrap_or_default();
        let around = ocaml.answers.partition_point(|own| own.span.end <= span.start);
        let around = (around..ocaml.answers.len())
            .take_while(|&own| ocaml.answers[own].span.start <= span.start)
            .collect::<Vec<_>>();
        let same = around
            .iter()
            .copied()
            .filter(calls)
            .find(|&own| bare(ocaml.answers[own].value) == bare(span));
        covered.extend(around);
        all.push(
            match same.filter(|_| entry.refusal.as_ref().is_some_and(|refusal| !refusal.is_error()))
            {
                Some(own) => (
                    Runs::AsOCaml(own),
                    Entry { name: entry.name, span: entry.span, line: entry.line, ..by_ocaml(own) },
                ),
                None => (Runs::AsFun(index, same), entry),
            },
        );
    }
    for index in (0..ocaml.answers.len()).filter(|index| calls(index) && !covered.contains(index)) {
        let span = ocaml.answers[index].span;
        reading
            .diagnostics
            .retain(|told| told.is_error() || !span.contains(told.span.start as usize));
        all.insert(
            all.partition_point(|(_, entry)| entry.span.is_some_and(|own| own.start < span.start)),
            (Runs::AsOCaml(index), by_ocaml(index)),
        );
    }
    let (runs, entries) = all.into_iter().unzip();
    Reading {
        front: Box::new(Project { fun, ocaml: ocaml.into(), entries: runs }),
        entries,
        ..reading
    }
}

/// The integer, boolean or string inside any constructors, such as the `3` of `Ok (Int 3)`.
fn plain_value(mut written: &str) -> Option<String> {
    while let Some((_, argument)) =
        written.split_once(' ').filter(|_| written.starts_with(char::is_uppercase))
    {
        written =
            argument.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(argument);
    }
    let is_truth = ["true", "false"].iter().any(|truth| written.eq_ignore_ascii_case(truth));
    let is_text = written.starts_with('"') && written.ends_with('"');
    (is_truth || is_text || written.parse::<i64>().is_ok())
        .then(|| if is_truth { written.to_lowercase() } else { written.to_owned() })
}

impl Project {
    fn second_opinion(&self, entry: usize, answer: usize) -> SecondOpinion {
        let (fun, ocaml, known) = (self.fun.clone(), Arc::clone(&self.ocaml), OnceLock::new());
        let ending = |runner: &dyn Runner| runner.run(COMPARING, &Monitor::default()).ending;
        let compare = move |ours: Option<&str>| {
            let (theirs, plain) = match ending(&ocaml.view(answer).ok()?) {
                Ending::Value(value) if plain_value(&value).is_some() || value == "Unbound" => {
                    (format!("gives `{}`", shortened(&value, 60)), plain_value(&value))
                }
                Ending::Error(error) if error.message.starts_with("Exception") => (
                    format!("fails with `{}`", shortened(error.message.trim_end_matches('.'), 60)),
                    None,
                ),
                _ => return None,
            };
            (ours.and_then(plain_value) != plain).then_some(())?;
            let agrees = |flags: &&&str| {
                let other = Frames {
                    settings: Settings::from_flags(flags).unwrap_or_default(),
                    ..fun.clone()
                };
                other.view(entry).is_ok_and(|view| match ending(&view) {
                    Ending::Value(value) => plain_value(&value) == plain,
                    other => matches!(other, Ending::Error(_)) && plain.is_none(),
                })
            };
            let setting = MEANINGS
                .iter()
                .find(agrees)
                .map_or("which no setting does".to_owned(), |flags| format!("as `{flags}` does"));
            let ours = ours
                .map_or("fails".to_owned(), |value| format!("gives `{}`", shortened(value, 60)));
            let span = fun.program.entries[entry].span;
            let name = fun
                .source
                .slice(span)
                .split([' ', '(', '\n'])
                .find(|word| is_evaluator(word))
                .unwrap_or("eval");
            Some(Diagnostic::warning(
                span,
                format!("this project's `{name}` {theirs}, {setting}; Fun's machine here {ours}"),
            ))
        };
        Box::new(move |ours| known.get_or_init(|| compare(ours)).clone())
    }

    fn of_fun(&self, entries: &[usize]) -> Vec<usize> {
        entries
            .iter()
            .filter_map(|&entry| {
                if let Some(&Runs::AsFun(own, _)) = self.entries.get(entry) {
                    Some(own)
                } else {
                    None
                }
            })
            .collect()
    }
}

impl Front for Project {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        self.fun.check()
    }

    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        match self.entries[entry] {
            Runs::AsOCaml(own) => self.ocaml.runner(own),
            Runs::AsFun(own, answer) => {
                let mut view = self.fun.view(own)?;
                view.second_opinion = answer.map(|answer| self.second_opinion(own, answer));
                Ok(Box::new(view))
            }
        }
    }

    fn is_corrected(&self) -> bool {
        self.fun.is_corrected()
    }

    fn has_lowering(&self) -> bool {
        self.fun.has_lowering()
    }

    fn functions(&self) -> Vec<String> {
        self.fun.functions()
    }

    fn approximate(
        &self,
        entries: &[usize],
        wanted: Option<&str>,
        question: &Question,
    ) -> Option<Result<Approximations, Refusal>> {
        self.fun.approximate(&self.of_fun(entries), wanted, question)
    }

    fn lower(&self, entries: &[usize]) -> Option<Result<String, Diagnostic>> {
        self.fun.lower(&self.of_fun(entries))
    }
}
