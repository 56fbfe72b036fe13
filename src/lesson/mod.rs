//! A lesson: a program with its input, a view of it, and bookmarked steps with notes.

mod bookmarks;
mod file;
mod migration;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use bookmarks::{Bookmark, Bookmarks, Fingerprint};
pub use file::{EXTENSION, LessonError};
use serde::{Deserialize, Serialize};

use crate::language::{Header, Language, Options, Search, Settings};
use crate::scene::{PanelChoice, PanelId, Placement};
use crate::source::Source;
use crate::timeline::{Fold, Grain};

/// These types are the stored format. A field may be added, but none may change its meaning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    format: u32,
    pub language: Language,
    pub program: String,
    #[serde(default, skip_serializing_if = "is_usual")]
    pub header: Header,
    #[serde(default, skip_serializing_if = "is_usual")]
    facts: Vec<FactFile>,
    #[serde(default)]
    pub view: Spot,
    #[serde(default, skip_serializing_if = "is_usual")]
    pub window: Window,
    #[serde(default, skip_serializing_if = "is_usual")]
    pub bookmarks: Bookmarks,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FactFile {
    name: String,
    text: String,
}

/// A step of one of a program's runs, and the form of its picture.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spot {
    pub step: u64,
    /// `None` for the entry that the window starts with.
    #[serde(skip_serializing_if = "is_usual")]
    pub entry: Option<String>,
    #[serde(with = "file::flags", skip_serializing_if = "is_usual")]
    pub settings: Settings,
    #[serde(skip_serializing_if = "is_usual")]
    pub signed: bool,
    #[serde(skip_serializing_if = "is_usual")]
    pub search: Option<Search>,
    #[serde(skip_serializing_if = "is_usual")]
    pub set: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_usual")]
    pub read: String,
    #[serde(skip_serializing_if = "is_usual")]
    pub eval: Option<String>,
    #[serde(skip_serializing_if = "is_usual")]
    pub ask: Option<String>,
    #[serde(skip_serializing_if = "is_usual")]
    pub folds: Vec<Fold>,
    #[serde(skip_serializing_if = "is_usual")]
    pub panel: Option<PanelId>,
    #[serde(skip_serializing_if = "is_usual")]
    pub placement: Placement,
    /// The right side, where this is the left side of a comparison.
    #[serde(skip_serializing_if = "is_usual")]
    pub compare: Option<Box<OtherRun>>,
}

/// What it leaves out is the same as on the left.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct OtherRun {
    #[serde(skip_serializing_if = "is_usual")]
    pub program: Option<OtherProgram>,
    #[serde(skip_serializing_if = "is_usual")]
    header: Option<Header>,
    #[serde(skip_serializing_if = "is_usual")]
    facts: Option<Vec<FactFile>>,
    pub at: Spot,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OtherProgram {
    pub name: String,
    pub language: Language,
    pub text: String,
}

impl FactFile {
    fn all_of(input: &Options) -> Vec<Self> {
        // A path from the author's machine would tell the reader nothing.
        let file = |source: &Arc<Source>| Self {
            name: source.file_name().to_owned(),
            text: source.text().to_owned(),
        };
        input.facts.iter().map(file).collect()
    }

    fn source(&self) -> Arc<Source> {
        Arc::new(Source::new(&self.name, &self.text))
    }
}

impl OtherRun {
    pub fn new(program: Option<OtherProgram>, at: Spot, [left, right]: [&Options; 2]) -> Self {
        let header = Some(right.header).filter(|&header| header != left.header);
        Self {
            program,
            header,
            facts: (left.facts != right.facts).then(|| FactFile::all_of(right)),
            at,
        }
    }

    pub fn options(&self, left: &Options) -> Options {
        let own = |files: &Vec<FactFile>| files.iter().map(FactFile::source).collect();
        let facts = self.facts.as_ref().map_or_else(|| left.facts.clone(), own);
        self.at.options(&Options {
            facts,
            header: self.header.unwrap_or(left.header),
            ..left.clone()
        })
    }
}

/// What holds for every step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Window {
    /// `None` for the language's usual one.
    #[serde(skip_serializing_if = "is_usual")]
    pub grain: Option<Grain>,
    #[serde(skip_serializing_if = "is_usual")]
    pub fit: bool,
    #[serde(skip_serializing_if = "is_usual")]
    pub lowered: bool,
    /// Format 1 kept the panel on space here. It is now the view's `panel`.
    #[serde(skip_serializing_if = "is_usual")]
    pub space: bool,
    #[serde(skip_serializing_if = "is_usual")]
    pub breakpoints: BTreeSet<u32>,
}

fn is_usual<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Spot {
    /// At the start of the run that these options give.
    pub fn of(options: &Options, entry: Option<String>) -> Self {
        let Options { frames: settings, constants: set, prompt: eval, message: ask, .. } =
            options.clone();
        let (signed, search) = (options.is_signed, options.search);
        Self {
            step: 0,
            entry,
            settings,
            signed,
            search,
            set,
            read: options.input.clone(),
            eval,
            ask,
            ..Self::default()
        }
    }

    pub fn choice(&self) -> PanelChoice {
        PanelChoice { panel: self.panel.clone(), placement: self.placement }
    }

    /// With the one that brings its panel about, if that needs one.
    pub fn all_folds(&self) -> Vec<Fold> {
        let is_on_demand = matches!(
            self.panel,
            Some(PanelId::Calls | PanelId::Derivation | PanelId::Fixpoint | PanelId::Variations)
        );
        let name = self.panel.as_ref().filter(|_| is_on_demand).map(PanelId::to_string);
        let missing = name.filter(|name| self.folds.iter().all(|fold| !fold.0.starts_with(name)));
        self.folds.iter().cloned().chain(missing.map(Fold)).collect()
    }

    /// Its own options, with the input of `others`.
    pub fn options(&self, others: &Options) -> Options {
        let Self { settings: frames, set: constants, eval: prompt, ask: message, .. } =
            self.clone();
        Options {
            frames,
            constants,
            prompt,
            message,
            input: self.read.clone(),
            is_signed: self.signed,
            search: self.search,
            ..others.clone()
        }
    }

    pub fn is_in_run_of(&self, other: &Self) -> bool {
        (&self.entry, &self.settings, self.signed, &self.set, &self.read, &self.eval, &self.ask)
            == (
                &other.entry,
                &other.settings,
                other.signed,
                &other.set,
                &other.read,
                &other.eval,
                &other.ask,
            )
    }
}

impl Lesson {
    pub fn new(
        language: Language,
        program: &str,
        input: &Options,
        view: Spot,
        window: Window,
        bookmarks: Bookmarks,
    ) -> Self {
        let (facts, header) = (FactFile::all_of(input), input.header);
        Self {
            format: file::FORMAT,
            language,
            program: program.to_owned(),
            header,
            facts,
            view,
            window,
            bookmarks,
        }
    }

    /// Those of its view.
    pub fn options(&self) -> Options {
        let facts = self.facts.iter().map(FactFile::source).collect();
        self.view.options(&Options { facts, header: self.header, ..Options::default() })
    }
}
