//! OCaml: a file that is one run, on the machine of activation records.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::{
    Declaration, Entry, Extra, Front, Language, Listing, Options, Profile, Reading, Settings,
    frames,
};
use crate::frames::code::Code;
use crate::frames::describe::fixpoint::{Approximations, Question, Refusal};
use crate::frames::machine::FileRun;
use crate::frames::passes::standalone::Standalone;
use crate::frames::syntax::fun;
use crate::frames::syntax::ocaml::{self, Answer, Typing};
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::Term;
use crate::frames::term::program::{OtherText, Program, Runnable};
use crate::source::{Diagnostic, Source};
use crate::timeline::Grain;
use crate::views::Runner;
use crate::views::stack::StackView;

pub const OCAML: Profile = Profile {
    name: "OCaml",
    extensions: &["ml", "ipynb"],
    picture: "lists and trees on the heap, cases and exceptions",
    example: "List.map (fun x -> x * x) [1; 2]",
    example_flag: "--no-tail-calls",
    telltales: &[],
    comment: ["(* ", " *)"],
    usual_grain: Grain::Fine,
    coarse_step: "a record, a case, a block or the output changes",
    extra: Extra::Settings,
    highlight: ocaml::highlight,
    read: |source, options| {
        let (front, misuse) = OCaml::read(source, options);
        let entries = front.answers.iter().map(|answer| front.entry(answer)).collect();
        Reading {
            diagnostics: front.program.diagnostics.clone(),
            front: Box::new(front),
            entries,
            misuse,
        }
    },
};

pub struct OCaml {
    pub program: Arc<Program>,
    pub answers: Vec<Answer>,
    declarations: Vec<(String, String)>,
    typing: Typing,
    source: Arc<Source>,
    settings: Settings,
    own_functions: HashSet<String>,
    run: OnceLock<Arc<FileRun>>,
}

pub fn conflict(settings: &Settings) -> Option<&'static str> {
    let others =
        Settings { tail_calls: false, no_tail_calls: false, memo: Vec::new(), ..settings.clone() };
    (others != Settings::default()).then_some("OCaml has static scope and passes by value: of the settings it takes only --no-tail-calls and --memo")
}

/// Fun, where that gives an answer and misses no name of OCaml's library; otherwise OCaml.
/// Without `is_named_so`, a text that neither can run stays Fun.
pub fn reading_of(text: &str, is_named_so: bool) -> Language {
    let lacks_a_name = |program: &Program| {
        let is_defined = |name| program.binders.contains_key(&name);
        let roots = program
            .entries
            .iter()
            .filter_map(|entry| Some(entry.content.as_ref().ok()?.term))
            .chain(program.definitions.iter().flat_map(|own| own.group.values()));
        roots
            .flat_map(|root| program.terms.free_names(root).into_keys())
            .any(|name| !is_defined(name) && ocaml::is_in_library(program.terms.spelling(name)))
    };
    let as_fun = fun::read(text, &mut Overrides::default());
    let is_project =
        as_fun.as_ref().is_ok_and(|program| program.is_project && !program.entries.is_empty());
    let is_fun = as_fun.is_ok_and(|program| {
        program.entries.iter().any(|entry| entry.content.is_ok())
            && (program.is_project || !lacks_a_name(&program))
    });
    let runs_as_ocaml = || {
        OCaml::read(&Source::new("", text).into(), &Options::default())
            .0
            .answers
            .iter()
            .any(|own| own.content.is_ok())
    };
    if is_fun || !((is_named_so && !is_project) || runs_as_ocaml()) {
        Language::Fun
    } else {
        Language::OCaml
    }
}

/// Marks each function with this name, after a look at all that it rests on.
fn memoise(program: &mut Program, name: &str, settings: &Settings) -> Result<(), Diagnostic> {
    let own = (0..program.phrases.len())
        .filter(|&index| program.phrases[index].span.start < OtherText::LIBRARY_BASE);
    let declares = |index: usize| {
        let mut all =
            program.terms.descendants(program.phrases[index].term).map(|id| &program.terms[id]);
        all.any(|term| {
            term.declarations()
                .into_iter()
                .map(|(own, _)| own)
                .chain(term.group().into_iter().flat_map(|group| group.names()))
                .any(|own| program.terms.spelling(own) == name)
        })
    };
    let mut spans = Vec::new();
    for phrase in own.filter(|&index| declares(index)) {
        let mut standalone = Standalone::of_phrase(program, phrase)?;
        for function in standalone.functions_named(name) {
            standalone
                .memoise(function, settings, &format!("`{name}` cannot be memoised"))
                .map_err(|error| program.located(error))?;
            spans.push(standalone.terms.span(function));
        }
    }
    let marked: Vec<_> =
        program.terms.ids().filter(|&id| spans.contains(&program.terms.span(id))).collect();
    marked.into_iter().for_each(|id| program.terms.memoise(id));
    Ok(())
}

impl OCaml {
    /// With why the options do not suit it.
    pub fn read(source: &Arc<Source>, options: &Options) -> (Self, Option<String>) {
        let mut misuse = conflict(&options.frames).map(str::to_owned);
        let mut overrides = frames::overrides(options, &mut misuse);
        let ocaml::Reading { mut program, mut answers, declarations, typing } =
            ocaml::read(source, &options.facts, &mut overrides);
        let settings = Settings {
            tail_calls: !options.frames.no_tail_calls,
            memo: options.frames.memo.clone(),
            ..Settings::default()
        };
        misuse = misuse.or(overrides.unused().map(frames::no_such_constant));
        for name in &settings.memo {
            if !program.function_names().contains(name) {
                misuse = Some(frames::no_such_function(name));
            } else if let Err(refusal) = memoise(&mut program, name, &settings) {
                answers.iter_mut().for_each(|answer| answer.content = Err(refusal.clone()));
            }
        }
        let mut own_functions: HashSet<_> = declarations.iter().map(|own| own.0.clone()).collect();
        let data = answers.iter().filter(|answer| !answer.is_function);
        data.filter_map(|answer| answer.name.as_ref())
            .for_each(|name| _ = own_functions.remove(name));
        (
            Self {
                own_functions,
                program: program.into(),
                answers,
                declarations,
                typing,
                source: Arc::clone(source),
                settings,
                run: OnceLock::new(),
            },
            misuse,
        )
    }

    /// A definition of data has few steps worth seeing, also where the library builds it.
    fn runs_own_code(&self, phrase: usize) -> bool {
        let terms = &self.program.terms;
        terms.descendants(self.program.phrases[phrase].term).any(|id| match &terms[id] {
            Term::Name(_) => (self.source.text().get(terms.span(id).range()))
                .is_some_and(|name| self.own_functions.contains(name)),
            Term::Call { .. } => self.own_functions.is_empty(),
            term => term.is_control(),
        })
    }

    pub fn entry(&self, answer: &Answer) -> Entry {
        Entry {
            name: answer.name.clone(),
            span: Some(answer.span),
            line: self.source.line(answer.span),
            listing: if answer.is_function { Listing::Offered } else { Listing::Usual },
            is_pictured: answer
                .content
                .as_ref()
                .is_ok_and(|&(phrase, _)| self.runs_own_code(phrase)),
            is_hidden: false,
            refusal: answer.content.clone().err(),
            written_type: answer.content.as_ref().ok().map(|(_, written)| written.clone()),
            by: None,
        }
    }

    pub fn view(&self, entry: usize) -> Result<StackView, Diagnostic> {
        let (phrase, _) = self.answers[entry].content.clone()?;
        let whole = Runnable { environment: None, term: self.program.phrases[phrase].term };
        let run = self.run.get_or_init(|| {
            FileRun::new(Code::compile(&self.program, whole, &self.settings)).into()
        });
        Ok(StackView::of_phrase(run, phrase, Arc::clone(&self.source)))
    }
}

impl Front for OCaml {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let declare =
            |(name, written_type)| Declaration { name, written_type, ..Declaration::default() };
        (Vec::new(), self.declarations.iter().cloned().map(declare).collect())
    }

    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        Ok(Box::new(self.view(entry)?))
    }

    fn has_lowering(&self) -> bool {
        false
    }

    fn functions(&self) -> Vec<String> {
        let is_own = |name: &String| self.declarations.iter().any(|(own, _)| own == name);
        self.program.function_names().into_iter().filter(is_own).collect()
    }

    fn approximate(
        &self,
        entries: &[usize],
        wanted: Option<&str>,
        question: &Question,
    ) -> Option<Result<Approximations, Refusal>> {
        let asked =
            entries.iter().filter_map(|&entry| Some(self.answers[entry].content.as_ref().ok()?.0));
        let declares = |&index: &usize| {
            let declared = self
                .program
                .declarations_of(index)
                .into_iter()
                .filter_map(|id| self.program.terms[id].group());
            self.program.phrases[index].span.start < OtherText::FIRST_BASE
                && declared.flat_map(|group| group.names()).any(|own| {
                    wanted.is_none_or(|wanted| self.program.terms.spelling(own) == wanted)
                })
        };
        let mut phrases = asked.chain((0..self.program.phrases.len()).filter(declares));
        let found = phrases.find_map(|phrase| {
            frames::approximate(
                Standalone::of_phrase(&self.program, phrase).ok()?,
                wanted,
                &self.settings,
                question,
            )
        })?;
        Some(match found {
            Ok(found) if self.program.elsewhere(found.span).is_some() => {
                Ok(Approximations { span: Default::default(), ..found })
            }
            Err(Refusal::Program(error)) => Err(Refusal::Program(self.program.located(error))),
            other => other,
        })
    }

    fn describe(&self, offset: usize, _: bool) -> Option<String> {
        self.typing
            .at(offset)
            .map(|(span, written)| format!("{} : {written}", self.source.slice(span)))
    }
}
