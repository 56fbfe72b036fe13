//! The program that a command works on, loaded under its flags.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Failure;
use super::arguments::Common;
use crate::language::Loaded;
use crate::launch::{Content, Opened, Start};
use crate::source::{Source, TextFile};
use crate::timeline::Limits;

const MOST_STEPS: u64 = 1_000_000_000;
const MOST_BYTES: u64 = 2 << 30;
const MOST_TITLES: usize = 20;

pub struct Task {
    pub opened: Opened,
    pub loaded: Loaded,
    pub start: Start,
    pub limits: Limits,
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

/// Changes a start by the flags that were given.
pub fn start(unflagged: Start, common: &Common) -> Result<Start, Failure> {
    let read = |path: &PathBuf| match TextFile::open(path) {
        Ok(file) => Ok(Arc::new(Source::new(path.to_string_lossy(), file.text))),
        Err(error) => Err(unreadable(path, error)),
    };
    Ok(common.applied_to(unflagged, common.input.iter().map(read).collect::<Result<_, _>>()?))
}

impl Task {
    pub fn new(path: &Path, common: &Common) -> Result<Self, Failure> {
        let opened = open(path, common)?;
        let start = start(opened.content.start(), common)?;
        let name =
            opened.path.as_ref().map_or("standard input".into(), |path| path.to_string_lossy());
        let loaded = opened.language.load(Source::new(name, opened.content.text()), &start.options);
        if let Some(reason) = loaded.misuse {
            return Err(Failure::Usage(reason));
        }
        if let Some(wanted) = common.entry()
            && !loaded.entries.is_empty()
            && loaded.chosen(Some(wanted)).is_empty()
        {
            let titles: Vec<_> =
                loaded.entries.iter().take(MOST_TITLES).map(|entry| entry.title()).collect();
            let more = if loaded.entries.len() > titles.len() { ", …" } else { "" };
            return Err(Failure::Usage(format!(
                "there is no entry `{wanted}`; there are: {}{more}",
                titles.join(", ")
            )));
        }
        Ok(Self { opened, loaded, start, limits: common.limits(usual_limits()) })
    }

    pub fn chosen(&self) -> Vec<usize> {
        self.loaded.chosen(self.start.entry.as_deref())
    }
}
