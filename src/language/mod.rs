//! The one place that lists the languages: from a file to a loaded program, and on to its view.

mod flags;
mod frames;
mod intml;
mod ocaml;
mod options;
mod project;
mod sky;
mod variations;

use std::path::Path;
use std::sync::Arc;

pub use flags::Flags;
pub use options::{Options, assignment};
use serde::{Deserialize, Serialize};

pub use crate::frames::describe::fixpoint::{Approximations, MOST_ROUNDS, Question, Refusal};
pub use crate::frames::flags::cause as flag_error;
pub use crate::frames::settings::{
    Access, Binding, Lifetime, Mode, Order, Scope, Settings, spelled,
};
pub use crate::sky::Header;
pub use crate::sky::machine::Search;
use crate::source::{Diagnostic, Source, Span, TokenClass, has_extension};
use crate::timeline::{Grain, Limits, Monitor};
use crate::views::Runner;
use crate::views::stack::Variations;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Fun,
    Block,
    #[value(name = "ocaml")]
    OCaml,
    #[value(name = "intml")]
    IntMl,
    Sky,
}

/// What the rest of the program needs to know of a language.
pub struct Profile {
    pub name: &'static str,
    /// The first is the one for new files.
    pub extensions: &'static [&'static str],
    /// What its picture shows.
    pub picture: &'static str,
    pub example: &'static str,
    /// One that a program may give itself.
    example_flag: &'static str,
    /// Words that give away a text which has an error.
    telltales: &'static [&'static str],
    /// What opens and closes a comment of one line.
    pub comment: [&'static str; 2],
    pub usual_grain: Grain,
    /// Where a coarse step stops.
    pub coarse_step: &'static str,
    pub extra: Extra,
    highlight: fn(&str) -> Vec<(Span, TokenClass)>,
    read: fn(&Arc<Source>, &Options) -> Reading,
}

/// What a language takes besides its program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    Settings,
    Prompt,
    Facts,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Declaration {
    pub name: String,
    #[serde(rename = "type")]
    pub written_type: String,
    /// In IntML, with the file's names and numerals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub named_type: Option<String>,
    #[serde(flatten)]
    pub bound: Option<TokenBound>,
}

/// Of an IntML entry's token.
#[derive(Clone, Debug, Serialize)]
pub struct TokenBound {
    pub bound_bits: u64,
    pub bound_formula: Option<String>,
    #[serde(skip)]
    pub in_words: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// A command runs it unless another is asked for.
    Usual,
    /// The window offers it, and a command runs it when asked.
    Offered,
    /// It can be asked for by name.
    Unlisted,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Option<String>,
    /// `None` for a term from the prompt.
    pub span: Option<Span>,
    pub line: u32,
    pub listing: Listing,
    /// Whether it has the picture that its language is about, as an IntML constant has not.
    pub is_pictured: bool,
    /// Whether a later definition has taken its name.
    pub is_hidden: bool,
    /// A warning where the entry is unsupported, and an error where it is wrong.
    pub refusal: Option<Diagnostic>,
    /// That of its value, in a language whose toplevel prints one.
    pub written_type: Option<String>,
    /// The language that runs it, where that is not the file's.
    pub by: Option<Language>,
}

impl Entry {
    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("line {}", self.line))
    }

    /// By its name or by its line.
    pub fn answers_to(&self, wanted: &str) -> bool {
        (self.name.as_deref() == Some(wanted) && !self.is_hidden)
            || wanted.trim_start_matches("line ").parse() == Ok(self.line)
    }
}

/// A program as its own language holds it. Entries go by their position.
trait Front {
    /// What only a closer look finds, and the types of the declarations.
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>);
    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic>;
    /// Whether a correction may have changed this program's steps since lessons of format 1, so
    /// that their bookmarks cannot be trusted.
    fn is_corrected(&self) -> bool {
        false
    }
    /// The one in use, for a program that makes choices.
    fn search(&self) -> Option<Search> {
        None
    }
    fn reads(&self) -> bool {
        false
    }
    fn has_lowering(&self) -> bool {
        true
    }
    /// The names of those that can be memoised.
    fn functions(&self) -> Vec<String> {
        Vec::new()
    }
    /// For the function with this name, or else the first recursive one; `None` if there is none.
    fn approximate(
        &self,
        _entries: &[usize],
        _wanted: Option<&str>,
        _question: &Question,
    ) -> Option<Result<Approximations, Refusal>> {
        None
    }
    /// `None` where the language has no scopes or modes to choose between.
    fn variations(&self, _entry: usize, _limits: Limits, _monitor: &Monitor) -> Option<Variations> {
        None
    }
    /// `None` where the language has nothing to lower to.
    fn lower(&self, _entries: &[usize]) -> Option<Result<String, Diagnostic>> {
        None
    }
    /// The declarations with all that `check` prints of them and its notes on them, if that is more than checking finds.
    fn declarations(&self, _with_indexes: bool) -> Option<(Vec<Diagnostic>, Vec<Declaration>)> {
        None
    }
    fn describe(&self, _offset: usize, _with_indexes: bool) -> Option<String> {
        None
    }
}

struct Reading {
    front: Box<dyn Front>,
    entries: Vec<Entry>,
    diagnostics: Vec<Diagnostic>,
    misuse: Option<String>,
}

pub struct Loaded {
    pub language: Language,
    pub source: Arc<Source>,
    pub entries: Vec<Entry>,
    /// Those that belong to no entry.
    pub diagnostics: Vec<Diagnostic>,
    /// Why the [`Options`] do not suit the program.
    pub misuse: Option<String>,
    front: Box<dyn Front>,
}

impl Language {
    pub const ALL: [Self; 5] = [Self::Fun, Self::Block, Self::OCaml, Self::IntMl, Self::Sky];

    pub fn profile(self) -> &'static Profile {
        match self {
            Self::Fun => &frames::FUN,
            Self::Block => &frames::BLOCK,
            Self::OCaml => &ocaml::OCAML,
            Self::IntMl => &intml::INTML,
            Self::Sky => &sky::SKY,
        }
    }

    pub fn named_by(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|language| {
            language.profile().extensions.iter().any(|own| has_extension(path, own))
        })
    }

    /// By the extension, or else by which language finds something to run in the text.
    pub fn recognise(path: &Path, text: &str) -> Option<Self> {
        let resembles =
            |language: &Self| language.profile().telltales.iter().any(|word| text.contains(word));
        // Fun is tried last, since almost any run of words is an application in it. Block must also
        // look like Block, since a plain expression is one in both.
        let reads = |language: &Self| {
            let looks_right =
                *language != Self::Block || resembles(language) || text.contains("int ");
            looks_right
                && !language.load(Source::new("", text), &Options::default()).entries.is_empty()
        };
        let all = || Self::ALL.into_iter().filter(|&own| own != Self::OCaml);
        let found = Self::named_by(path)
            .or_else(|| all().rfind(reads))
            .or_else(|| all().rfind(resembles))?;
        Some(if found == Self::Fun && !has_extension(path, "fun") {
            ocaml::reading_of(text, Self::named_by(path).is_some())
        } else {
            found
        })
    }

    /// Why these settings have no meaning in this language.
    pub fn conflict(self, settings: &Settings) -> Option<&'static str> {
        if self == Self::OCaml {
            ocaml::conflict(settings)
        } else {
            frames::conflict(settings, self == Self::Block)
        }
    }

    /// The other language that a file of this name could be read as.
    pub fn other_reading(self, path: &Path) -> Option<Self> {
        let has_both = ocaml::OCAML.extensions.iter().any(|own| has_extension(path, own));
        [(Self::Fun, Self::OCaml), (Self::OCaml, Self::Fun)]
            .into_iter()
            .find(|&(own, _)| own == self && has_both)
            .map(|(_, other)| other)
    }

    /// The files that a program names for its facts or its code, relative to its own, each with its place.
    pub fn input_files(self, text: &str) -> Vec<(String, Span)> {
        match self {
            Self::Sky => crate::sky::input_files(text),
            Self::Fun | Self::OCaml => crate::frames::syntax::ocaml::files_named(text),
            Self::Block | Self::IntMl => Vec::new(),
        }
    }

    pub fn highlight(self, text: &str) -> Vec<(Span, TokenClass)> {
        (self.profile().highlight)(text)
    }

    pub fn load(self, source: Source, options: &Options) -> Loaded {
        let (source, profile) = (Arc::new(source), self.profile());
        let Reading { front, entries, mut diagnostics, misuse } = (profile.read)(&source, options);
        if !diagnostics.iter().any(Diagnostic::is_error) && entries.is_empty() {
            let message =
                format!("there is nothing to run: write something such as `{}`", profile.example);
            diagnostics.push(Diagnostic::warning(Span::default(), message));
        }
        diagnostics.extend(self.file_flags(source.text()).warnings);
        let misuse = self.foreign_flags(options).or(misuse);
        Loaded { language: self, source, entries, diagnostics, misuse, front }
    }

    /// A complaint about options that only another language has.
    fn foreign_flags(self, options: &Options) -> Option<String> {
        let is_code = |file: &Source| {
            self == Self::OCaml || (self == Self::Fun && has_extension(file.name().as_ref(), "ml"))
        };
        let given = [
            (
                Extra::Settings,
                options.frames != Settings::default(),
                "run-time settings such as --scope",
            ),
            (Extra::Prompt, options.prompt.is_some(), "--eval or --ask"),
            (
                Extra::Facts,
                options.finds_all || options.facts.iter().any(|file| !is_code(file)),
                "--input or --all",
            ),
            (Extra::Facts, options.is_signed, "--signed"),
            (Extra::Facts, options.search.is_some(), "--search"),
        ];
        let profile = self.profile();
        if !options.input.is_empty() && self != Self::Block {
            return Some(format!("{} has no --read", profile.name));
        }
        let (.., flags) =
            given.into_iter().find(|&(extra, is_given, _)| is_given && extra != profile.extra)?;
        Some(format!("{} has no {flags}", profile.name))
    }
}

impl Loaded {
    /// Everything that can be said without running, in the order of the source.
    pub fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let (found, declarations) = self.front.check();
        let refusals = self.entries.iter().filter_map(|entry| entry.refusal.clone());
        let mut diagnostics: Vec<_> =
            self.diagnostics.iter().cloned().chain(refusals).chain(found).collect();
        diagnostics.sort_by_key(|diagnostic| {
            (diagnostic.elsewhere.is_some(), diagnostic.span.start, diagnostic.severity)
        });
        diagnostics.dedup();
        (diagnostics, declarations)
    }

    /// The entries that go by a name, or else those that run unasked.
    pub fn chosen(&self, wanted: Option<&str>) -> Vec<usize> {
        let is_chosen = |entry: &Entry| {
            wanted.map_or(entry.listing == Listing::Usual, |wanted| entry.answers_to(wanted))
        };
        (0..self.entries.len()).filter(|&index| is_chosen(&self.entries[index])).collect()
    }

    /// A complaint about a name that no entry of a readable program has.
    pub fn missing_entry(&self, wanted: Option<&str>) -> Option<String> {
        const MOST_TITLES: usize = 20;
        let wanted =
            wanted.filter(|_| !self.entries.is_empty() && self.chosen(wanted).is_empty())?;
        let titles: Vec<_> = self.entries.iter().take(MOST_TITLES).map(Entry::title).collect();
        let more = if self.entries.len() > titles.len() { ", …" } else { "" };
        Some(format!("there is no entry `{wanted}`; there are: {}{more}", titles.join(", ")))
    }

    /// The entry for the window to start with.
    pub fn opening_entry(&self) -> Option<usize> {
        let listed =
            self.entries.iter().enumerate().filter(|(_, entry)| entry.listing != Listing::Unlisted);
        listed
            .min_by_key(|(_, entry)| {
                (
                    entry.span.is_some(),
                    entry.refusal.is_some(),
                    !entry.is_pictured,
                    entry.listing != Listing::Usual,
                )
            })
            .map(|(index, _)| index)
    }

    /// The entry with this name, or else the one to start with.
    pub fn entry_or_opening(&self, wanted: Option<&str>) -> Option<usize> {
        let named = wanted.and_then(|wanted| self.chosen(Some(wanted)).first().copied());
        named.or_else(|| self.opening_entry())
    }

    /// The first error that keeps every entry from being trusted. In OCaml, one spoils only its own phrase.
    pub fn fatal_error(&self) -> Option<&Diagnostic> {
        self.diagnostics
            .iter()
            .find(|found| found.is_error())
            .filter(|_| self.language != Language::OCaml || self.entries.is_empty())
    }

    pub fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        self.front.runner(entry)
    }

    /// For the entry with this name, or without one for the entry to start with.
    pub fn runner_of(&self, wanted: Option<&str>) -> Result<Box<dyn Runner>, Diagnostic> {
        if let Some(complaint) = self.misuse.clone().or_else(|| self.missing_entry(wanted)) {
            return Err(Diagnostic::error(Span::default(), complaint));
        }
        let gravest = self.diagnostics.iter().min_by_key(|diagnostic| diagnostic.severity).cloned();
        match self.entry_or_opening(wanted) {
            Some(entry) => self.runner(entry),
            None => Err(gravest
                .unwrap_or_else(|| Diagnostic::error(Span::default(), "there is nothing to run"))),
        }
    }

    pub fn highlighted(&self) -> Vec<(Span, TokenClass)> {
        self.language.highlight(self.source.text())
    }

    pub fn is_corrected(&self) -> bool {
        self.front.is_corrected()
    }

    /// What tells the sides of a comparison apart, the likeliest first.
    pub fn caption(&self, options: &Options, file: &str) -> String {
        let summary = Options { search: self.search(), ..options.clone() }.summary(self.language);
        [&summary, file].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
    }

    pub fn search(&self) -> Option<Search> {
        self.front.search()
    }

    pub fn has_lowering(&self) -> bool {
        self.front.has_lowering()
    }

    pub fn functions(&self) -> Vec<String> {
        self.front.functions()
    }

    pub fn approximate(
        &self,
        entries: &[usize],
        wanted: Option<&str>,
        question: &Question,
    ) -> Option<Result<Approximations, Refusal>> {
        self.front.approximate(entries, wanted, question)
    }

    pub fn variations(
        &self,
        entry: usize,
        limits: Limits,
        monitor: &Monitor,
    ) -> Option<Variations> {
        self.front.variations(entry, limits, monitor)
    }

    /// Whether the program reads any input.
    pub fn reads(&self) -> bool {
        self.front.reads()
    }

    pub fn lower(&self, entries: &[usize]) -> Option<Result<String, Diagnostic>> {
        self.front.lower(entries)
    }

    /// What there is to say of the name at `offset`.
    pub fn describe(&self, offset: usize, with_indexes: bool) -> Option<String> {
        self.front.describe(offset, with_indexes)
    }

    /// As [`Self::check`], with what is too slow to find at every edit.
    pub fn check_in_full(&self, with_indexes: bool) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let (mut diagnostics, declarations) = self.check();
        let (notes, declarations) =
            self.front.declarations(with_indexes).unwrap_or((Vec::new(), declarations));
        diagnostics.extend(notes);
        (diagnostics, declarations)
    }
}
