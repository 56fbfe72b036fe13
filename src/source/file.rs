//! Reading the file of a program or of its facts.

use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::notebook::NotebookError;
use super::{Diagnostic, Format, Source, notebook};

const MEBIBYTE: usize = 1 << 20;
/// Notebooks carry pictures beside their code, so a file may be larger than its program.
pub const LARGEST_FILE: usize = 64 * MEBIBYTE;
const LARGEST_PROGRAM: usize = 8 * MEBIBYTE;

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}", plain_cause(.0))]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of {} MiB", .0 / MEBIBYTE)]
    TooLarge(usize),
    #[error("it is not text in UTF-8, UTF-16 or Windows-1252")]
    NotText,
    #[error("it is not a regular file")]
    NotRegular,
    #[error("the file is read-only")]
    ReadOnly,
    #[error(transparent)]
    Notebook(#[from] NotebookError),
    #[error("notebooks are only read, so save the code under a name that ends in .ml")]
    NotebookNotWritten,
}

/// The system's words without its error number.
pub fn plain_cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    pub text: String,
    /// `None` for a notebook: the text is only its code cells, and must not be written over it.
    pub format: Option<Format>,
}

pub fn read_text(reader: impl Read) -> Result<(String, Format), FileError> {
    let mut bytes = Vec::new();
    reader.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > LARGEST_FILE {
        return Err(FileError::TooLarge(LARGEST_FILE));
    }
    Format::decode(&bytes).ok_or(FileError::NotText)
}

/// In any case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl TextFile {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::read(fs::File::open(path)?, Self::names_notebook(path))
    }

    pub fn names_notebook(path: &Path) -> bool {
        has_extension(path, "ipynb")
    }

    pub fn read(reader: impl Read, named_notebook: bool) -> Result<Self, FileError> {
        let (text, format) = read_text(reader)?;
        let file = match notebook::code_cells(&text) {
            Ok(code) => Self { text: code, format: None },
            Err(error) if named_notebook || !matches!(error, NotebookError::Malformed(_)) => {
                return Err(error.into());
            }
            Err(_) => Self { text, format: Some(format) },
        };
        if file.text.len() > LARGEST_PROGRAM {
            return Err(FileError::TooLarge(LARGEST_PROGRAM));
        }
        Ok(file)
    }
}

/// A file of facts under this name, and what had to be assumed about its bytes.
pub fn read_data(path: &Path, name: &str) -> Result<(Arc<Source>, Option<Diagnostic>), FileError> {
    let (text, format) = read_text(fs::File::open(path)?)?;
    let source = Arc::new(Source::new(name, text));
    let assumption = format.assumption(source.text()).map(|said| said.in_source(&source));
    Ok((source, assumption))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn facts_may_be_larger_than_a_program() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, vec![b' '; LARGEST_PROGRAM + 1]).unwrap();
        assert!(TextFile::open(file.path()).is_err());
        assert_eq!(read_data(file.path(), "a").unwrap().0.text().len(), LARGEST_PROGRAM + 1);
    }

    #[test]
    fn an_endless_stream_is_refused_with_the_limit() {
        let error = TextFile::read(io::repeat(b' '), false).unwrap_err();
        assert_eq!(error.to_string(), "it is larger than the limit of 64 MiB");
    }
}
