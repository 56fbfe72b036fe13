//! The languages that run on the machine of activation records.

use std::cell::LazyCell;
use std::sync::Arc;

use super::{
    Declaration, Entry, Extra, Front, Language, Listing, Options, Profile, Reading, Scope, Settings,
};
use crate::frames::code::prepare;
use crate::frames::describe::fixpoint::{self, Approximations, Question, Refusal};
use crate::frames::describe::idle::idle_settings;
use crate::frames::describe::listing::listing;
use crate::frames::passes::corrections::is_corrected;
use crate::frames::passes::mistakes;
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::Access;
use crate::frames::syntax::overrides::Overrides;
use crate::frames::syntax::{block, fun};
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Features, Term};
use crate::source::{Diagnostic, Source};
use crate::timeline::{Grain, Limits, Monitor};
use crate::views::Runner;
use crate::views::stack::{StackView, Variations};

pub const FUN: Profile = Profile {
    name: "Fun",
    extensions: &["fun", "ml", "ipynb"],
    picture: "activation records, scope and closures",
    example: "let x = 2 in x * x",
    example_flag: "--scope dynamic",
    telltales: &["let ", "fun ", "eval ", ";;"],
    comment: ["(* ", " *)"],
    usual_grain: Grain::Fine,
    coarse_step: "a record is pushed or popped",
    extra: Extra::Settings,
    highlight: fun::highlight,
    read: |source, options| {
        read(source, options, Language::Fun, |text, overrides, _| fun::read(text, overrides))
    },
};

pub const BLOCK: Profile = Profile {
    name: "Block",
    extensions: &["blk", "c", "cpp", "cc", "java", "pas", "pp", "adb"],
    picture: "variables, parameter passing and run-time strategies",
    example: "int x = 2; write(x * x);",
    example_flag: "--pass reference",
    telltales: &["write(", "void ", "procedure ", "return ", "#include", "begin"],
    comment: ["// ", ""],
    usual_grain: Grain::Fine,
    coarse_step: "a record, a variable or the output changes",
    extra: Extra::Settings,
    highlight: block::highlight,
    read: |source, options| read(source, options, Language::Block, block::read),
};

pub type Reader = fn(&str, &mut Overrides, &Settings) -> Result<Program, Diagnostic>;

#[derive(Clone)]
pub struct Frames {
    pub program: Arc<Program>,
    pub source: Arc<Source>,
    pub settings: Settings,
    pub language: Language,
    pub options: Options,
}

/// Of each run for the panel of answers, which the window waits for.
const PANEL_LIMITS: Limits = Limits { steps: 300_000, bytes: 64 << 20 };

/// Why these settings have no meaning for a language with or without assignment.
pub fn conflict(settings: &Settings, has_assignment: bool) -> Option<&'static str> {
    let needs_cells = !settings.pass.is_plain() && !settings.pass.is_delayed();
    let reason = "Fun has no assignment, so it passes only by value, name, need or macro";
    settings.conflict().or((needs_cells && !has_assignment).then_some(reason))
}

pub fn overrides(options: &Options, misuse: &mut Option<String>) -> Overrides {
    let mut overrides = Overrides::default();
    for (name, value) in &options.constants {
        if let Err(reason) = overrides.insert(name, value) {
            *misuse = Some(format!("cannot set `{name}` to `{value}`: {reason}"));
        }
    }
    overrides
}

pub fn no_such_constant(name: &str) -> String {
    format!("cannot set `{name}`: the program has no such top-level constant")
}

pub fn no_such_function(name: &str) -> String {
    format!("cannot memoise `{name}`: the program declares no such function")
}

/// For the function with this name, or else for the first recursive one.
pub fn approximate(
    standalone: Standalone,
    wanted: Option<&str>,
    settings: &Settings,
    question: &Question,
) -> Option<Result<Approximations, Refusal>> {
    let recursive = standalone
        .recursive_functions()
        .into_iter()
        .find(|(name, _)| wanted.is_none_or(|wanted| wanted == name));
    let (name, function) = recursive
        .or_else(|| Some((wanted?.to_owned(), *standalone.functions_named(wanted?).first()?)))?;
    Some(fixpoint::approximate(standalone, (&name, function), settings, question))
}

fn read(source: &Arc<Source>, options: &Options, language: Language, reader: Reader) -> Reading {
    let features = if language == Language::Block { Features::BLOCK } else { Features::FUN };
    let settings = options.frames.clone();
    let mut misuse = conflict(&settings, features.has_assignment).map(str::to_owned);
    let mut overrides = overrides(options, &mut misuse);
    let read = reader(source.text(), &mut overrides, &settings);
    let mut program =
        read.unwrap_or_else(|error| Program { diagnostics: vec![error], ..Program::default() });
    // As at a terminal, the last line is ended too.
    program.terms.input =
        options.input.lines().flat_map(|line| line.bytes().chain(*b"\n")).collect();
    program.is_read_differently |= overrides.has_escapes();
    if features.has_statements
        && let Some(Ok(entry)) = program.entries.first().map(|entry| entry.content.clone())
        && let Ok(standalone) = Standalone::of(&program, entry, &settings)
    {
        program.diagnostics.extend(mistakes::silent_mistakes(&standalone, &settings));
    }
    program.diagnostics.sort_by_key(|found| (found.span.start, found.span.end));
    program.diagnostics.dedup();
    let entries = (program.entries.iter())
        .map(|entry| Entry {
            name: entry.name.clone(),
            span: Some(entry.span),
            line: source.line(entry.span),
            listing: Listing::Usual,
            is_pictured: true,
            written_type: None,
            by: None,
            is_hidden: false,
            refusal: entry.content.clone().err(),
        })
        .collect();
    let mut diagnostics = program.diagnostics.clone();
    let front = Frames {
        program: Arc::new(program),
        source: Arc::clone(source),
        settings,
        language,
        options: options.clone(),
    };
    if !diagnostics.iter().any(Diagnostic::is_error) {
        if let Some(name) = overrides.unused() {
            misuse = misuse.or(Some(no_such_constant(name)));
        }
        if let Some(name) =
            front.settings.memo.iter().find(|name| !front.functions().contains(name))
        {
            misuse = Some(no_such_function(name));
        }
    }
    if misuse.is_none() && front.program.entries.iter().any(|entry| entry.content.is_ok()) {
        diagnostics.extend(idle_settings(&front.program, &front.settings));
    }
    let project = front.program.is_project.then(|| front.clone());
    let reading = Reading { front: Box::new(front), entries, diagnostics, misuse };
    match project {
        Some(fun) => super::project::with_own_interpreter(reading, fun, options),
        None => reading,
    }
}

impl Frames {
    pub fn view(&self, entry: usize) -> Result<StackView, Diagnostic> {
        let (mut view, front) = (
            StackView::new(
                &self.program,
                self.runnable(entry)?,
                &self.settings,
                Arc::clone(&self.source),
            )?,
            self.clone(),
        );
        view.variations = Some(LazyCell::new(Box::new(move || {
            front.variations(entry, PANEL_LIMITS, &Monitor::default())
        })));
        Ok(view)
    }

    fn runnable(&self, entry: usize) -> Result<Runnable, Diagnostic> {
        self.program.entries[entry].content.clone()
    }

    fn standalone(&self, entry: usize) -> Option<Standalone> {
        Standalone::of(&self.program, self.runnable(entry).ok()?, &self.settings).ok()
    }
}

impl Front for Frames {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        match self.program.terms.features.has_statements {
            _ if self.settings.scope == Scope::Dynamic => Default::default(),
            true => {
                let entries =
                    (0..self.program.entries.len()).filter_map(|entry| self.standalone(entry));
                (entries.flat_map(|entry| mistakes::unbound_names(&entry)).collect(), Vec::new())
            }
            false => {
                let findings = fun::check(&self.program);
                let declare = |(name, written_type)| Declaration {
                    name,
                    written_type,
                    ..Declaration::default()
                };
                (findings.warnings, findings.declarations.into_iter().map(declare).collect())
            }
        }
    }

    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        Ok(Box::new(self.view(entry)?))
    }

    fn variations(&self, entry: usize, limits: Limits, monitor: &Monitor) -> Option<Variations> {
        self.runnable(entry).ok().map(|_| self.variations(entry, limits, monitor))
    }

    fn reads(&self) -> bool {
        self.program.terms.all().any(|term| matches!(term, Term::Primitive(own, _) if own.reads()))
    }

    fn is_corrected(&self) -> bool {
        is_corrected(&self.program, &self.settings)
    }

    fn has_lowering(&self) -> bool {
        self.settings.lift || self.settings.access == Access::Indexed
    }

    fn lower(&self, entries: &[usize]) -> Option<Result<String, Diagnostic>> {
        let runnable = entries.iter().filter_map(|&entry| self.runnable(entry).ok());
        let compiled = runnable.map(|entry| prepare(&self.program, entry, &self.settings));
        self.has_lowering()
            .then(|| Ok(listing(&compiled.collect::<Result<Vec<_>, _>>()?, self.source.text())))
    }

    fn functions(&self) -> Vec<String> {
        self.program.function_names()
    }

    fn approximate(
        &self,
        entries: &[usize],
        wanted: Option<&str>,
        question: &Question,
    ) -> Option<Result<Approximations, Refusal>> {
        entries.iter().find_map(|&entry| {
            approximate(self.standalone(entry)?, wanted, &self.settings, question)
        })
    }
}
