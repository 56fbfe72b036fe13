//! Unsaved edits, kept on disk so that they outlast a process that is killed.
//!
//! Each window has a draft of its own, and holds a lock beside it for as long as it lives. A draft
//! whose lock is free has lost its window.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::workspace::Workspace;
use crate::language::Options;
use crate::lesson::{Bookmarks, Fingerprint, Lesson, LessonError};
use crate::source::{FileError, has_extension, write_atomically};

/// A draft is written no more often than this.
const INTERVAL: Duration = Duration::from_millis(700);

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
    place: Place,
}

/// A draft's file, while this process has its lock.
struct Place {
    path: PathBuf,
    _lock: File,
}

pub struct Drafts {
    folder: PathBuf,
    own: Option<Place>,
    /// What was last written, and when.
    kept: Option<(String, Bookmarks, Instant)>,
    /// Left by windows that are gone.
    pub found: Vec<Draft>,
}

impl Place {
    fn take(path: PathBuf) -> Option<Self> {
        let lock =
            File::options().create(true).append(true).open(path.with_extension("lock")).ok()?;
        lock.try_lock().ok().map(|()| Self { path, _lock: lock })
    }

    fn fresh(folder: &Path) -> Result<Self, FileError> {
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
    fn clear(self) {
        _ = fs::remove_file(&self.path);
        _ = fs::remove_file(self.path.with_extension("lock"));
    }
}

impl Draft {
    /// One that cannot be read is left as it is.
    fn open(path: PathBuf) -> Option<Self> {
        let place = Place::take(path)?;
        let Stored { name, path, base, lesson } =
            serde_json::from_slice(&fs::read(&place.path).ok()?).ok()?;
        Some(Self { name, path, base, lesson: Lesson::read(&lesson).ok()?, place })
    }

    pub fn discard(self) {
        self.place.clear();
    }
}

pub fn fingerprint(text: &str) -> Fingerprint {
    Fingerprint::of(text, &Options::default())
}

impl Drafts {
    pub fn new(data_folder: &Path) -> Self {
        let folder = data_folder.join("drafts");
        let paths = fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let found =
            paths.filter(|path| has_extension(path, "json")).filter_map(Draft::open).collect();
        Self { folder, own: None, kept: None, found }
    }

    /// Goes on with a draft that was found, in place of this window's own.
    pub fn adopt(&mut self, draft: Draft) {
        self.forget();
        self.own = Some(draft.place);
    }

    pub fn forget(&mut self) {
        self.kept = None;
        self.own.take().into_iter().for_each(Place::clear);
    }

    /// Brings the draft up to date, now or soon.
    pub fn follow(
        &mut self,
        workspace: &Workspace,
        ctx: &egui::Context,
    ) -> Result<(), LessonError> {
        let document = &workspace.document;
        match &self.kept {
            _ if !document.is_edited() => self.forget(),
            Some((text, bookmarks, _))
                if (text, bookmarks) == (&document.text, &document.bookmarks) => {}
            Some((.., when)) if when.elapsed() < INTERVAL => ctx.request_repaint_after(INTERVAL),
            _ => {
                self.kept =
                    Some((document.text.clone(), document.bookmarks.clone(), Instant::now()));
                let stored = Stored {
                    name: document.name().to_owned(),
                    path: document
                        .path()
                        .filter(|path| path.to_str().is_some())
                        .map(Path::to_owned),
                    base: document.stored().map(|content| fingerprint(content.text())),
                    lesson: workspace.lesson().text()?,
                };
                let place = self.own.take().map_or_else(|| Place::fresh(&self.folder), Ok)?;
                let bytes =
                    serde_json::to_vec(&stored).map_err(|error| FileError::Io(error.into()))?;
                write_atomically(&self.own.insert(place).path, &bytes)?;
            }
        }
        Ok(())
    }
}
