//! The one place that lists the languages: from a file to a loaded program, and on to its view.

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use crate::frames::code::Code;
use crate::frames::fun;
use crate::frames::overrides::Overrides;
use crate::frames::program::Program;
pub use crate::frames::settings::{Scope, Settings};
use crate::source::{Diagnostic, Source, Span, TokenClass};
use crate::views::Runner;
use crate::views::stack::StackView;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Fun,
}

/// What a user can choose about a program from outside it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub frames: Settings,
    /// Names of top-level constants, and the text of their new values.
    pub constants: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Declaration {
    pub name: String,
    #[serde(rename = "type")]
    pub written_type: String,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Option<String>,
    pub span: Span,
    pub line: u32,
    /// A warning where the entry is unsupported, and an error where it is wrong.
    pub refusal: Option<Diagnostic>,
}

impl Entry {
    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("line {}", self.line))
    }

    /// By its name or by its line.
    pub fn answers_to(&self, wanted: &str) -> bool {
        self.name.as_deref() == Some(wanted)
            || wanted.trim_start_matches("line ").parse() == Ok(self.line)
    }
}

pub struct Loaded {
    pub language: Language,
    pub source: Arc<Source>,
    pub entries: Vec<Entry>,
    /// Those that belong to no entry.
    pub diagnostics: Vec<Diagnostic>,
    /// Why one of [`Options::constants`] could not be put in place.
    pub misplaced_constant: Option<String>,
    program: Arc<Program>,
    settings: Settings,
}

impl Language {
    pub const ALL: [Self; 1] = [Self::Fun];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fun => "Fun",
        }
    }

    /// What its picture shows.
    pub fn picture(self) -> &'static str {
        match self {
            Self::Fun => "activation records, scope and closures",
        }
    }

    /// The first is the one for new files.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Fun => &["fun", "ml", "ipynb"],
        }
    }

    /// By the extension, or else by which language finds something to run in the text.
    pub fn recognise(path: &Path, text: &str) -> Option<Self> {
        let extension = path.extension().unwrap_or_default();
        let named = |language: &Self| {
            language.extensions().iter().any(|e| extension.eq_ignore_ascii_case(e))
        };
        let reads = |language: &Self| {
            !language.load(Source::new("", text), &Options::default()).entries.is_empty()
        };
        Self::ALL.into_iter().find(named).or_else(|| Self::ALL.into_iter().find(reads))
    }

    pub fn highlight(self, text: &str) -> Vec<(Span, TokenClass)> {
        match self {
            Self::Fun => fun::highlight(text),
        }
    }

    pub fn load(self, source: Source, options: &Options) -> Loaded {
        let mut overrides = Overrides::default();
        let mut misplaced_constant = None;
        for (name, value) in &options.constants {
            if let Err(reason) = overrides.insert(name, value) {
                misplaced_constant = Some(format!("cannot set `{name}` to `{value}`: {reason}"));
            }
        }
        let read = match self {
            Self::Fun => fun::read(source.text(), &mut overrides),
        };
        let program =
            read.unwrap_or_else(|error| Program { diagnostics: vec![error], ..Program::default() });
        let mut diagnostics = program.diagnostics.clone();
        if diagnostics.is_empty() && program.entries.is_empty() {
            let message = "there is nothing to run: write an expression, or `eval` and a term";
            diagnostics.push(Diagnostic::warning(Span::default(), message));
        }
        if let Some(name) = overrides.unused().filter(|_| program.diagnostics.is_empty()) {
            misplaced_constant =
                Some(format!("cannot set `{name}`: the program has no such top-level constant"));
        }
        let entries = (program.entries.iter())
            .map(|entry| Entry {
                name: entry.name.clone(),
                span: entry.span,
                line: source.line(entry.span),
                refusal: entry.content.clone().err(),
            })
            .collect();
        let (source, program) = (Arc::new(source), Arc::new(program));
        Loaded {
            language: self,
            source,
            entries,
            diagnostics,
            misplaced_constant,
            program,
            settings: options.frames,
        }
    }
}

impl Loaded {
    /// Everything that can be said without running, in the order of the source.
    pub fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let findings = match self.settings.scope {
            Scope::Static => fun::check(&self.program),
            Scope::Dynamic => Default::default(),
        };
        let refusals = self.entries.iter().filter_map(|entry| entry.refusal.clone());
        let mut diagnostics: Vec<_> =
            self.diagnostics.iter().cloned().chain(refusals).chain(findings.warnings).collect();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
        diagnostics.dedup();
        let declare = |(name, written_type)| Declaration { name, written_type };
        (diagnostics, findings.declarations.into_iter().map(declare).collect())
    }

    pub fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        let runnable = self.program.entries[entry].content.clone()?;
        let code = Code::compile(&self.program, runnable, self.settings);
        Ok(Box::new(StackView::new(code, Arc::clone(&self.source))))
    }
}
