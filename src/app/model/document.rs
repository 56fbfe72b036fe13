//! The text being edited with its bookmarks, and how they stand to their file.

use std::path::{Path, PathBuf};

use crate::language::Language;
use crate::launch::{Content, Opened};
use crate::lesson::{Bookmarks, Lesson};
use crate::samples::Sample;
use crate::source::{Format, TextFile};

#[derive(Clone)]
pub struct Document {
    pub text: String,
    pub bookmarks: Bookmarks,
    pub language: Language,
    pub name: String,
    pub path: Option<PathBuf>,
    /// What was last read or written. `None` once the file is gone, and this is the only copy.
    pub stored: Option<Content>,
    /// What another program wrote to the file while there were unsaved edits.
    pub theirs: Option<Content>,
    /// How the file was stored before it went.
    pub lost_format: Option<Format>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn bookmarks_of(content: &Content) -> Bookmarks {
    content.lesson().map(|lesson| lesson.bookmarks.clone()).unwrap_or_default()
}

impl Document {
    pub fn holding(name: String, content: Content, language: Language) -> Self {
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

    pub fn format(&self) -> Option<Format> {
        match &self.stored {
            Some(Content::Program(file)) => file.format,
            _ => self.lost_format,
        }
    }

    pub fn now_is(&mut self, path: &Path, content: Content) {
        let saved = Self::from_file(Opened {
            path: Some(path.to_owned()),
            content,
            language: self.language,
        });
        *self = Self { bookmarks: std::mem::take(&mut self.bookmarks), ..saved };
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
