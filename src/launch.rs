//! A file that has been opened, and what the command line hands to the window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::language::{Language, Options};
use crate::lesson::{Lesson, LessonError, OtherRun, Spot};
use crate::scene::PanelChoice;
use crate::source::{Diagnostic, FileError, Format, Source, TextFile, read_data};
use crate::timeline::{Fold, Limits};

/// The window runs ahead of the user unasked, so it starts with less than a command may use. It
/// offers to go on from there.
pub const WINDOW_LIMITS: Limits = Limits { steps: 100_000_000, bytes: 256 << 20 };

pub struct Launch {
    pub program: Option<Opened>,
    pub start: Start,
    pub limits: Limits,
    pub presents: bool,
    /// Where preferences and unsaved edits are kept, if anywhere.
    pub data_folder: Option<PathBuf>,
}

/// Which run of a program to show, and where.
#[derive(Clone, Default)]
pub struct Start {
    pub options: Options,
    pub entry: Option<String>,
    pub step: u64,
    pub folds: Vec<Fold>,
    pub choice: PanelChoice,
    pub compare: Option<Box<OtherRun>>,
}

impl Start {
    pub fn at(spot: &Spot, options: Options) -> Self {
        let (entry, compare) = (spot.entry.clone(), spot.compare.clone());
        Self {
            options,
            entry,
            step: spot.step,
            folds: spot.all_folds(),
            choice: spot.choice(),
            compare,
        }
    }
}

pub struct Opened {
    /// `None` for standard input, and for what is built in.
    pub path: Option<PathBuf>,
    pub content: Content,
    pub language: Language,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Program(TextFile),
    Lesson(Box<Lesson>),
}

impl Content {
    pub fn open(path: &Path) -> Result<Self, LessonError> {
        Ok(if Lesson::is_named_by(path) {
            Self::Lesson(Box::new(Lesson::open(path)?))
        } else {
            Self::Program(TextFile::open(path)?)
        })
    }

    pub fn of_text(text: &str) -> Self {
        Self::Program(TextFile { text: text.to_owned(), format: Some(Format::default()) })
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Program(file) => &file.text,
            Self::Lesson(lesson) => &lesson.program,
        }
    }

    pub fn lesson(&self) -> Option<&Lesson> {
        if let Self::Lesson(lesson) = self { Some(lesson) } else { None }
    }

    pub fn language(&self, path: &Path) -> Option<Language> {
        self.lesson()
            .map(|lesson| lesson.language)
            .or_else(|| Language::recognise(path, self.text()))
    }

    /// Where a lesson was left, or else the start of a program under its own flags.
    pub fn start(&self, language: Language) -> Start {
        match self {
            Self::Program(file) => Start {
                options: language.file_flags(&file.text).flags.options(),
                ..Start::default()
            },
            Self::Lesson(lesson) => Start::at(&lesson.view, lesson.options()),
        }
    }

    /// What had to be assumed about the bytes of its file.
    pub fn assumption(&self) -> Option<Diagnostic> {
        match self {
            Self::Program(file) => file.format?.assumption(&file.text),
            Self::Lesson(_) => None,
        }
    }
}

/// The files of facts, or of OCaml, that a program names itself.
#[derive(Default)]
pub struct FactsBeside {
    pub files: Vec<Arc<Source>>,
    pub paths: Vec<PathBuf>,
    /// What was assumed, and why a file could not be read. The language tells of a missing one.
    pub remarks: Vec<Diagnostic>,
}

impl FactsBeside {
    /// Leaves out those whose names are among the `given`. A lesson holds its own, and reads none.
    pub fn read(program: &Path, language: Language, text: &str, given: &[Arc<Source>]) -> Self {
        let mut found = Self::default();
        if Lesson::is_named_by(program) {
            return found;
        }
        let mut pending = VecDeque::from(language.input_files(text));
        while let Some((name, span)) = pending.pop_front() {
            let path = program.parent().unwrap_or(Path::new("")).join(&name);
            let is_it = |file: &Arc<Source>| path.file_name() == Some(file.file_name().as_ref());
            if !path.exists() || given.iter().chain(&found.files).any(is_it) {
                continue;
            }
            // Reading a pipe or a device could block for ever.
            match if path.is_file() { read_data(&path, &name) } else { Err(FileError::NotRegular) }
            {
                Ok((file, assumption)) => {
                    // A file of OCaml may use others in turn.
                    let further = if language == Language::Sky {
                        Vec::new()
                    } else {
                        language.input_files(file.text())
                    };
                    pending.extend(further.into_iter().map(|(name, _)| (name, span)));
                    found.files.push(file);
                    found.paths.push(path);
                    found.remarks.extend(assumption);
                }
                Err(cause) => found
                    .remarks
                    .push(Diagnostic::error(span, format!("cannot read `{name}`: {cause}"))),
            }
        }
        found
    }
}

impl Default for Launch {
    fn default() -> Self {
        Self {
            program: None,
            start: Start::default(),
            limits: WINDOW_LIMITS,
            presents: false,
            data_folder: None,
        }
    }
}
