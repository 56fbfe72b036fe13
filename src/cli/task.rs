//! The program that a command works on, loaded under its flags.

use std::io;
use std::path::{Path, PathBuf};

use super::Failure;
use super::arguments::Common;
use crate::language::{Loaded, Settings, spelled};
use crate::launch::{Content, FactsBeside, Opened, Start};
use crate::source::{Diagnostic, Source, TextFile, is_same_file, read_data};
use crate::timeline::Limits;

const MOST_STEPS: u64 = 1_000_000_000;
const MOST_BYTES: u64 = 2 << 30;

pub struct Task {
    pub opened: Opened,
    pub loaded: Loaded,
    pub start: Start,
    pub limits: Limits,
    inputs: Vec<PathBuf>,
    /// How many of its files of facts were given. The program names the rest.
    pub given_files: usize,
}

/// Under `ulimit -v` a machine gets a quarter of the process's room, since its vectors double.
fn usual_limits() -> Limits {
    #[cfg(unix)]
    let room = rlimit::Resource::AS.get_soft().unwrap_or(u64::MAX);
    #[cfg(not(unix))]
    let room = u64::MAX;
    Limits { steps: MOST_STEPS, bytes: MOST_BYTES.min(room / 4) }
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot read {}: {cause}", path.display()))
}

fn open(path: &Path, common: &Common) -> Result<Opened, Failure> {
    let is_standard_input = path == Path::new("-");
    let content = match is_standard_input {
        true => TextFile::read(io::stdin(), false).map(Content::Program).map_err(Into::into),
        false => Content::open(path),
    };
    let content = content.map_err(|error| unreadable(path, error))?;
    let language = common.lang.or_else(|| content.language(path)).ok_or_else(|| {
        Failure::Usage(format!(
            "cannot tell the language of {}: name it with --lang",
            path.display()
        ))
    })?;
    Ok(Opened { path: (!is_standard_input).then(|| path.to_owned()), content, language })
}

/// Changes a program's start by the flags that were given, and says what was assumed on the way.
pub fn start(
    opened: Option<&Opened>,
    common: &Common,
) -> Result<(Start, Vec<Diagnostic>), Failure> {
    let (mut start, mut remarks, flags) = (Start::default(), Vec::new(), &common.flags);
    match opened {
        Some(Opened { content: content @ Content::Lesson(_), language, .. }) => {
            start = content.start(*language);
            if !flags.settings.is_empty() {
                start.options.frames = Settings::default();
            }
            flags.apply_to(&mut start.options);
        }
        Some(Opened { content, language, .. }) if !common.no_file_flags => {
            let own = language.file_flags(content.text());
            start.options = own.flags.options();
            remarks.extend(flags.prevail_over(&mut start.options, *language).iter().map(|flag| {
                let message = format!("`{flag}` gives way to the flags of the command line");
                Diagnostic::warning(own.span, message).into_note()
            }));
        }
        _ => flags.apply_to(&mut start.options),
    }
    common.choose_entry(&mut start);
    for path in &common.input {
        let (facts, assumption) =
            read_data(path, &path.to_string_lossy()).map_err(|error| unreadable(path, error))?;
        start.options.facts.push(facts);
        remarks.extend(assumption);
    }
    Ok((start, remarks))
}

impl Task {
    pub fn new(path: &Path, common: &Common) -> Result<Self, Failure> {
        let opened = open(path, common)?;
        let (mut start, mut remarks) = start(Some(&opened), common)?;
        let (text, given) = (opened.content.text(), &mut start.options.facts);
        let beside = FactsBeside::read(path, opened.language, text, given);
        let given_files = given.len();
        given.extend(beside.files);
        remarks.extend(beside.remarks);
        let name =
            opened.path.as_ref().map_or("standard input".into(), |path| path.to_string_lossy());
        let mut loaded =
            opened.language.load(Source::new(name, opened.content.text()), &start.options);
        if let Some(reason) = loaded.misuse {
            return Err(Failure::Usage(reason));
        }
        loaded.diagnostics.extend(opened.content.assumption().into_iter().chain(remarks));
        let inputs = opened.path.iter().chain(&common.input).cloned().chain(beside.paths).collect();
        Ok(Self {
            opened,
            loaded,
            start,
            limits: common.limits(usual_limits()),
            inputs,
            given_files,
        })
    }

    /// Says which language a file is read as, where it has two and the user has not chosen.
    pub fn reading_note(&self, common: &Common) -> Option<String> {
        let (own, path) =
            (self.opened.language, self.opened.path.as_ref().filter(|_| common.lang.is_none())?);
        let other = own.other_reading(path)?;
        Some(format!(
            "note: this is read as {}; `--lang {}` reads it as {}",
            own.profile().name,
            spelled(&other),
            other.profile().name
        ))
    }

    pub fn check_entry(&self) -> Result<(), Failure> {
        let complaint = self.loaded.missing_entry(self.start.entry.as_deref());
        complaint.map_or(Ok(()), |complaint| Err(Failure::Usage(complaint)))
    }

    /// Refuses a file to write that is one of those being read, under whatever name.
    pub fn check_output(&self, path: &Path) -> Result<(), Failure> {
        match self.inputs.iter().find(|input| is_same_file(input, path)) {
            Some(input) => Err(Failure::Usage(format!(
                "cannot write {}: that would overwrite the input {}",
                path.display(),
                input.display()
            ))),
            None => Ok(()),
        }
    }

    pub fn chosen(&self) -> Vec<usize> {
        self.loaded.chosen(self.start.entry.as_deref())
    }
}
