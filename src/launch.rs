//! What the command line hands to the window.

use std::path::PathBuf;

use crate::language::{Language, Options};
use crate::source::TextFile;
use crate::timeline::Limits;

/// The window runs ahead of the user unasked, so it starts with less than a command may use. It
/// offers to go on from there.
pub const WINDOW_LIMITS: Limits = Limits { steps: 100_000_000, bytes: 256 << 20 };

pub struct Launch {
    pub program: Option<Opened>,
    pub options: Options,
    pub limits: Limits,
    pub entry: Option<String>,
    pub step: u64,
    pub presents: bool,
}

pub struct Opened {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub file: TextFile,
    pub language: Language,
}

impl Default for Launch {
    fn default() -> Self {
        Self {
            program: None,
            options: Options::default(),
            limits: WINDOW_LIMITS,
            entry: None,
            step: 0,
            presents: false,
        }
    }
}
