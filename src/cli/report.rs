//! What a command has to say, apart from how it is printed.

use std::io;
use std::path::Path;

use serde::Serialize;

use super::progress::Progress;
use crate::language::{Approximations, Declaration, Entry};
use crate::scene::{SpaceScale, Story};
use crate::source::Diagnostic;
use crate::sweep::{Fit, Point};
use crate::timeline::{Limits, Space};
use crate::views::stack::Variations;
use crate::views::{Outcome, Runner};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Done,
    Error,
    Limit,
    Unsupported,
}

pub struct EntryResult<'a> {
    pub entry: &'a Entry,
    pub status: Status,
    pub value: Option<&'a str>,
    pub error: Option<&'a str>,
    /// `None` for an entry that did not run.
    pub outcome: Option<&'a Outcome>,
    pub measurement: Option<&'a Point>,
}

/// Takes a report piece by piece, since a trace may be longer than memory.
pub trait Printer {
    fn diagnostic(&mut self, diagnostic: &Diagnostic) -> io::Result<()>;
    fn declaration(&mut self, declaration: &Declaration) -> io::Result<()>;
    /// Runs an entry, printing what it finds on the way if this printer has a place for that.
    fn run(
        &mut self,
        runner: &dyn Runner,
        limits: Limits,
        progress: &Progress,
    ) -> io::Result<Outcome>;
    fn exported(&mut self, path: &Path, pages: u64) -> io::Result<()>;
    fn lowered(&mut self, text: &str) -> io::Result<()>;
    fn approximations(&mut self, found: &Approximations) -> io::Result<()>;
    fn variations(&mut self, entry: &Entry, found: &Variations) -> io::Result<()>;
    fn fit(&mut self, fit: Fit) -> io::Result<()>;
    /// The steps that follow belong to the next result.
    fn begin_trace(&mut self, entry: &Entry) -> io::Result<()>;
    fn step(&mut self, step: u64, story: &Story, space: Space, scale: SpaceScale)
    -> io::Result<()>;
    fn result(&mut self, result: &EntryResult) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}
