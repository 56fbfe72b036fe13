//! Unsaved edits, kept on disk so that they outlast a process that is killed.
//!
//! Each window has a draft of its own, and holds a lock beside it for as long as it lives. A draft
//! whose lock is free has lost its window.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::lesson::{Fingerprint, Lesson, LessonError};
use crate::source::{FileError, has_extension, write_file};

/// Stored as JSON. Its lesson has the format number.
#[derive(Serialize, Deserialize)]
struct Stored {
    name: String,
    path: Option<PathBuf>,
    base: Option<Fingerprint>,
    lesson: String,
}

pub struct Draft {
    pub name: String,
    /// The file that was being edited, and what that held.
    pub path: Option<PathBuf>,
    pub base: Option<Fingerprint>,
    pub lesson: Lesson,
}

/// A draft's file, while this process has its lock.
pub struct Place {
    path: PathBuf,
    _lock: File,
}

impl Place {
    fn take(path: PathBuf) -> Option<Self> {
        // Windows cannot lock a file that is open only for appending.
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let lock = options.open(path.with_extension("lock")).ok()?;
        lock.try_lock().ok().map(|()| Self { path, _lock: lock })
    }

    pub fn fresh(folder: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(folder)?;
        let (lock, name) = tempfile::Builder::new()
            .prefix("draft-")
            .suffix(".lock")
            .tempfile_in(folder)?
            .keep()
            .map_err(|failure| failure.error)?;
        lock.lock()?;
        Ok(Self { path: name.with_extension("json"), _lock: lock })
    }

    /// What cannot be removed is offered again, which loses nothing.
    pub fn clear(self) {
        _ = fs::remove_file(&self.path);
        _ = fs::remove_file(self.path.with_extension("lock"));
    }

    pub fn write(&self, Draft { name, path, base, lesson }: Draft) -> Result<(), LessonError> {
        // JSON cannot hold a path that is not Unicode.
        let path = path.filter(|path| path.to_str().is_some());
        let bytes = serde_json::to_vec(&Stored { name, path, base, lesson: lesson.text()? });
        Ok(write_file(&self.path, &bytes.map_err(|error| FileError::Io(error.into()))?)?)
    }
}

/// Those left by windows that are gone. One that cannot be read is left as it is.
pub fn abandoned(folder: &Path) -> Vec<(Draft, Place)> {
    let open = |path| {
        let place = Place::take(path)?;
        let Stored { name, path, base, lesson } =
            serde_json::from_slice(&fs::read(&place.path).ok()?).ok()?;
        Some((Draft { name, path, base, lesson: Lesson::read(&lesson).ok()? }, place))
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| has_extension(path, "json")).filter_map(open).collect()
}
