//! Reading a document from its file, and writing it back.

use std::path::Path;

use super::drafts::Draft;
use crate::app::model::document::{Document, bookmarks_of};
use crate::language::Language;
use crate::launch::{Content, Opened};
use crate::lesson::{Fingerprint, Lesson, LessonError};
use crate::source::{FileError, TextFile, write_file};

pub fn cannot_open(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("Cannot open {}: {cause}.", path.display())
}

/// Reading a pipe or a device could block the window for ever.
pub fn check_is_file(path: &Path) -> Result<(), String> {
    if path.exists() && !path.is_file() {
        Err(cannot_open(path, "it is not a file"))
    } else {
        Ok(())
    }
}

pub fn read(path: &Path) -> Result<Document, String> {
    check_is_file(path)?;
    let content = Content::open(path).map_err(|error| cannot_open(path, error))?;
    // The editor shows best what is wrong with a text that no language recognises.
    let language = content.language(path).unwrap_or(Language::Fun);
    Ok(Document::from_file(Opened { path: Some(path.to_owned()), content, language }))
}

impl Document {
    /// If its file has changed since the draft was made, the two are in conflict.
    pub fn recovered(draft: &Draft) -> Self {
        let on_disk = draft
            .path
            .as_deref()
            .filter(|path| path.is_file())
            .and_then(|path| Content::open(path).ok());
        let is_base =
            on_disk.as_ref().map(|content| Fingerprint::of_text(content.text())) == draft.base;
        let (stored, theirs) = if is_base { (on_disk, None) } else { (None, on_disk) };
        let Lesson { program: text, bookmarks, language, .. } = draft.lesson.clone();
        Self {
            text,
            bookmarks,
            language,
            name: draft.name.clone(),
            path: draft.path.clone(),
            stored,
            theirs,
            lost_format: None,
        }
    }

    pub fn save_text(&mut self, path: &Path) -> Result<(), FileError> {
        if TextFile::names_notebook(path) {
            return Err(FileError::NotebookNotWritten);
        }
        let format = self.format().unwrap_or_default();
        write_file(path, &format.encode(&self.text))?;
        self.now_is(
            path,
            Content::Program(TextFile { text: self.text.clone(), format: Some(format) }),
        );
        Ok(())
    }

    pub fn save_lesson(&mut self, path: &Path, lesson: Lesson) -> Result<(), LessonError> {
        lesson.save(path)?;
        self.now_is(path, Content::Lesson(Box::new(lesson)));
        Ok(())
    }

    /// Takes in what the file holds now, unless that would lose edits. Tells whether it did.
    pub fn reload(&mut self) -> Result<bool, LessonError> {
        let (Some(path), format) = (&self.path, self.format()) else { return Ok(false) };
        let content = Content::open(path).inspect_err(|_| {
            if !path.exists() {
                (self.stored, self.lost_format) = (None, format);
            }
        })?;
        let is_as_stored = |stored: &Content| {
            (stored.text(), stored.lesson()) == (content.text(), content.lesson())
        };
        if self.stored.as_ref().is_some_and(is_as_stored) {
            (self.stored, self.theirs) = (Some(content), None);
            return Ok(false);
        }
        // Bookmarks on a plain program are in no file, so its new text takes nothing from them.
        let keeps_bookmarks = !self.is_lesson()
            || !self.has_unsaved_bookmarks()
            || bookmarks_of(&content) == self.bookmarks;
        let keeps_text = content.text() == self.text
            || self.stored.as_ref().is_some_and(|stored| stored.text() == self.text);
        self.theirs = Some(content);
        if keeps_bookmarks && keeps_text {
            self.resolve_conflict(true);
        }
        Ok(self.theirs.is_none())
    }
}
