//! The text being edited with its bookmarks, and how they stand to their file.

use std::path::{Path, PathBuf};

use super::drafts::Draft;
use crate::language::Language;
use crate::launch::{Content, Opened};
use crate::lesson::{Bookmarks, Fingerprint, Lesson, LessonError};
use crate::samples::Sample;
use crate::source::{FileError, Format, TextFile, write_file};

#[derive(Clone)]
pub struct Document {
    pub text: String,
    pub bookmarks: Bookmarks,
    pub language: Language,
    name: String,
    path: Option<PathBuf>,
    /// What was last read or written. `None` once the file is gone, and this is the only copy.
    stored: Option<Content>,
    /// What another program wrote to the file while there were unsaved edits.
    theirs: Option<Content>,
    /// How the file was stored before it went.
    lost_format: Option<Format>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn bookmarks_of(content: &Content) -> Bookmarks {
    content.lesson().map(|lesson| lesson.bookmarks.clone()).unwrap_or_default()
}

impl Document {
    fn holding(name: String, content: Content, language: Language) -> Self {
        let (text, bookmarks) = (content.text().to_owned(), bookmarks_of(&content));
        Self {
            text,
            bookmarks,
            language,
            name,
            path: None,
            stored: Some(content),
            theirs: None,
            lost_format: None,
        }
    }

    pub fn blank(language: Language) -> Self {
        Self::holding(
            format!("untitled.{}", language.profile().extensions[0]),
            Content::of_text(""),
            language,
        )
    }

    pub fn from_sample(sample: &Sample) -> Self {
        let content = sample.lesson().map_or_else(
            || Content::of_text(sample.text),
            |lesson| Content::Lesson(Box::new(lesson)),
        );
        Self::holding(sample.file.to_owned(), content, sample.language)
    }

    pub fn from_file(Opened { path, content, language }: Opened) -> Self {
        let Some(path) = path else {
            return Self { text: content.text().to_owned(), ..Self::blank(language) };
        };
        let (name, path) = (file_name(&path), std::path::absolute(&path).unwrap_or(path));
        Self { path: Some(path), ..Self::holding(name, content, language) }
    }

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

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn title(&self) -> String {
        format!("{}{}", self.name, if self.is_edited() { " (edited)" } else { "" })
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn stored(&self) -> Option<&Content> {
        self.stored.as_ref()
    }

    pub fn is_edited(&self) -> bool {
        self.stored.as_ref().is_none_or(|stored| stored.text() != self.text)
            || self.has_unsaved_bookmarks()
    }

    pub fn has_unsaved_bookmarks(&self) -> bool {
        match self.stored.as_ref().and_then(Content::lesson) {
            Some(lesson) => lesson.bookmarks != self.bookmarks,
            None => !self.bookmarks.0.is_empty(),
        }
    }

    pub fn is_lesson(&self) -> bool {
        Lesson::is_named_by(self.name.as_ref())
    }

    pub fn is_notebook(&self) -> bool {
        matches!(self.stored, Some(Content::Program(TextFile { format: None, .. })))
    }

    /// Where saving can go without asking. A notebook holds more than this text.
    pub fn save_path(&self) -> Option<&Path> {
        self.path().filter(|path| !self.is_notebook() && !TextFile::names_notebook(path))
    }

    pub fn suggested_path(&self) -> PathBuf {
        let path = self.path.clone().unwrap_or_else(|| PathBuf::from(&self.name));
        if TextFile::names_notebook(&path) { path.with_extension("ml") } else { path }
    }

    fn format(&self) -> Option<Format> {
        match &self.stored {
            Some(Content::Program(file)) => file.format,
            _ => self.lost_format,
        }
    }

    fn now_is(&mut self, path: &Path, content: Content) {
        let saved = Self::from_file(Opened {
            path: Some(path.to_owned()),
            content,
            language: self.language,
        });
        *self = Self { bookmarks: std::mem::take(&mut self.bookmarks), ..saved };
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

    pub fn has_conflict(&self) -> bool {
        self.theirs.is_some()
    }

    pub fn resolve_conflict(&mut self, take_theirs: bool) {
        let Some(theirs) = self.theirs.take() else { return };
        if take_theirs {
            self.text = theirs.text().to_owned();
            if let Some(lesson) = theirs.lesson() {
                (self.bookmarks, self.language) = (lesson.bookmarks.clone(), lesson.language);
            }
        }
        self.stored = Some(theirs);
    }
}
