//! Program text: reading and saving it, places in it, and messages about those places.

mod diagnostic;
mod encoding;
mod file;
pub mod nesting;
mod notebook;
mod saving;
mod scanner;
mod text;
mod wording;

pub use diagnostic::Diagnostic;
#[cfg(test)]
pub use diagnostic::Severity;
pub use encoding::Format;
pub use file::{
    FileError, LARGEST_FILE, TextFile, has_extension, plain_cause, read_data, read_text,
};
pub use notebook::cell_starts;
pub use saving::{is_same_file, write_file};
pub use scanner::{Scanner, TokenClass, continues_name};
pub use text::{Source, Span};
pub use wording::{
    counted, grouped, is_unprintable, listed, past_the_end, printable, quoted, shortened,
    type_variable,
};
