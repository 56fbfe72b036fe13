//! Reading a program's file, and replacing a file without ever leaving half of one.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use super::{Format, notebook};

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
    #[error("it is not a Jupyter notebook: {0}")]
    Notebook(#[from] serde_json::Error),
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
            Err(error) if named_notebook => return Err(error.into()),
            Err(_) => Self { text, format: Some(format) },
        };
        if file.text.len() > LARGEST_PROGRAM {
            return Err(FileError::TooLarge(LARGEST_PROGRAM));
        }
        Ok(file)
    }
}

/// Afterwards `path` holds either all of `bytes` or what it held before.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // Renaming over a symbolic link would cut it, so write where it leads.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let permissions = fs::metadata(&path).ok().map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    let folder = path.parent().unwrap_or(&path);
    let mut draft =
        tempfile::Builder::new().make_in(folder, |draft| fs::File::create_new(draft))?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saving_replaces_the_file_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.fun");
        write_atomically(&path, b"1").unwrap();
        write_atomically(&path, b"2").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"2");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.fun");
        fs::write(&path, "1").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert_eq!(write_atomically(&path, b"2").unwrap_err().to_string(), "the file is read-only");
        assert_eq!(fs::read(&path).unwrap(), b"1");
    }

    #[cfg(unix)]
    #[test]
    fn saving_through_a_link_keeps_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real.fun"), folder.path().join("link.fun"));
        fs::write(&real, "1").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_atomically(&link, b"2").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"2");
    }

    #[test]
    fn an_endless_stream_is_refused_with_the_limit() {
        let error = TextFile::read(io::repeat(b' '), false).unwrap_err();
        assert_eq!(error.to_string(), "it is larger than the limit of 64 MiB");
    }
}
