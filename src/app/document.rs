//! The text being edited, and how it stands to its file.

use std::path::{Path, PathBuf};

use crate::language::Language;
use crate::launch::Opened;
use crate::samples::Sample;
use crate::source::{FileError, Format, TextFile, write_atomically};

pub struct Document {
    pub text: String,
    pub language: Language,
    name: String,
    path: Option<PathBuf>,
    /// What was last read or written. `None` once the file is gone, and this is the only copy.
    stored: Option<TextFile>,
    /// What another program wrote to the file while there were unsaved edits.
    theirs: Option<TextFile>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Document {
    fn without_file(name: String, text: &str, language: Language) -> Self {
        let stored = Some(TextFile { text: text.to_owned(), format: Some(Format::default()) });
        Self { text: text.to_owned(), language, name, path: None, stored, theirs: None }
    }

    pub fn blank(language: Language) -> Self {
        Self::without_file(format!("untitled.{}", language.profile().extensions[0]), "", language)
    }

    pub fn from_sample(sample: &Sample) -> Self {
        Self::without_file(sample.file.to_owned(), sample.text, sample.language)
    }

    pub fn from_file(Opened { path, file, language }: Opened) -> Self {
        let Some(path) = path else { return Self { text: file.text, ..Self::blank(language) } };
        let (name, path) = (file_name(&path), std::path::absolute(&path).unwrap_or(path));
        Self {
            text: file.text.clone(),
            language,
            name,
            path: Some(path),
            stored: Some(file),
            theirs: None,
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

    pub fn is_edited(&self) -> bool {
        self.stored.as_ref().is_none_or(|stored| stored.text != self.text)
    }

    pub fn is_notebook(&self) -> bool {
        self.stored.as_ref().is_some_and(|stored| stored.format.is_none())
    }

    /// Where saving can go without asking. A notebook holds more than this text.
    pub fn save_path(&self) -> Option<&Path> {
        self.path().filter(|path| !self.is_notebook() && !TextFile::names_notebook(path))
    }

    pub fn suggested_path(&self) -> PathBuf {
        let path = self.path.clone().unwrap_or_else(|| PathBuf::from(&self.name));
        if TextFile::names_notebook(&path) { path.with_extension("ml") } else { path }
    }

    pub fn save_to(&mut self, path: &Path) -> Result<(), FileError> {
        if TextFile::names_notebook(path) {
            return Err(FileError::NotebookNotWritten);
        }
        let format = self.stored.as_ref().and_then(|stored| stored.format).unwrap_or_default();
        write_atomically(path, &format.encode(&self.text))?;
        let file = TextFile { text: self.text.clone(), format: Some(format) };
        *self =
            Self::from_file(Opened { path: Some(path.to_owned()), file, language: self.language });
        Ok(())
    }

    /// Takes in what the file holds now, unless that would lose edits.
    pub fn reload(&mut self) -> Result<(), FileError> {
        let Some(path) = &self.path else { return Ok(()) };
        let file = TextFile::open(path).inspect_err(|_| {
            if !path.exists() {
                self.stored = None;
            }
        })?;
        if self.stored.as_ref().is_some_and(|stored| stored.text == file.text) {
            (self.stored, self.theirs) = (Some(file), None);
        } else {
            let loses_nothing = !self.is_edited() || file.text == self.text;
            self.theirs = Some(file);
            if loses_nothing {
                self.resolve_conflict(true);
            }
        }
        Ok(())
    }

    pub fn has_conflict(&self) -> bool {
        self.theirs.is_some()
    }

    pub fn resolve_conflict(&mut self, take_theirs: bool) {
        if let Some(theirs) = self.theirs.take() {
            if take_theirs {
                self.text.clone_from(&theirs.text);
            }
            self.stored = Some(theirs);
        }
    }
}
