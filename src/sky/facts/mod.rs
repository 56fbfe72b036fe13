//! Facts from a table: a CSV or TSV file whose name gives the predicate.

mod cells;
mod rows;

use std::path::Path;

use rows::{Row, Sheet};

use super::syntax::Constant;
use crate::source::{Diagnostic, Source, Span, continues_name, counted, has_extension};

/// So many skipped rows get a note each.
const MOST_TITLES: usize = 5;

/// Whether the first row of a table names its columns.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Header {
    /// If it has words above a column of numbers, or capitals above small letters
    #[default]
    Auto,
    Yes,
    No,
}

pub fn is_table(source: &Source) -> bool {
    ["csv", "tsv"].iter().any(|known| has_extension(Path::new(source.name()), known))
}

pub struct Table {
    pub name: String,
    /// `None` where it has no row at all.
    pub arity: Option<usize>,
    pub tuples: Vec<Vec<Constant>>,
    /// What was assumed, and what is doubtful.
    pub notes: Vec<Diagnostic>,
    /// Whether it gave other tuples under lessons of format 1.
    pub is_corrected: bool,
}

/// A header is of a later kind than the cells below it.
#[derive(PartialEq, PartialOrd)]
enum Kind {
    Number,
    Small,
    Capital,
}

/// By its letters alone, as under lessons of format 1.
fn plain_kind(text: &str) -> Option<Kind> {
    Some(match text {
        _ if cells::is_number(text) => Kind::Number,
        _ if text.starts_with(char::is_uppercase) => Kind::Capital,
        _ => Kind::Small,
    })
}

/// `None` for a cell that tells nothing.
fn kind(text: &str) -> Option<Kind> {
    match text {
        _ if cells::is_missing(text) => None,
        _ if cells::looks_like_a_number(text) => Some(Kind::Number),
        _ => plain_kind(text),
    }
}

/// Whether all is words, and one of them is above numbers, or has a capital above small letters.
fn stands_out(first: &Row, rest: &[Row], kind: fn(&str) -> Option<Kind>) -> bool {
    let heads = |(column, name): (usize, &String)| {
        let mut below = rest.iter().filter_map(|row| kind(row.cells.get(column)?)).peekable();
        kind(name).is_some_and(|own| below.peek().is_some() && below.all(|other| other < own))
    };
    first.is_words() && first.cells.iter().enumerate().any(heads)
}

/// How many rows at the top have words in their first cell alone, if the table is wider.
fn lone_words(rows: &[Row]) -> usize {
    let count = rows.iter().take_while(|row| row.used() == 1 && row.is_words()).count();
    if rows.len() > count + 1 && rows.iter().any(|row| row.used() > 1) { count } else { 0 }
}

/// A remark on each row that is a title. A spreadsheet pads one with empty cells, so that it looks
/// like a fact with values missing.
fn titles(rows: &[Row]) -> Vec<Diagnostic> {
    let (candidates, rest) = rows.split_at(lone_words(rows));
    let Some((next, below)) = rest.split_first() else { return Vec::new() };
    let has_header = stands_out(next, below, kind);
    let has_spaces = rest.iter().any(|row| row.cells[0].contains(' '));
    let is_sure = |row: &Row| {
        has_header
            || row.cells.len() < next.cells.len()
            || row.precedes_gap
            || (row.cells[0].contains(' ') && !has_spaces)
    };
    let sure = candidates.iter().rposition(is_sure).map_or(0, |last| last + 1);
    let (sure, others) = candidates.split_at(sure);
    let likely = others.iter().take_while(|row| !row.cells[0].starts_with(char::is_lowercase));
    let message = "this row is taken to be a title, and is skipped";
    let doubt = |row: &Row| {
        Diagnostic::warning(row.span, format!("{message}: `--header no` makes it a fact"))
    };
    sure.iter().map(|row| note(row, message)).chain(likely.map(doubt)).collect()
}

fn note(row: &Row, message: &str) -> Diagnostic {
    Diagnostic::warning(row.span, message).into_note()
}

pub fn read_table(source: &Source, header: Header) -> Result<Table, Diagnostic> {
    let name =
        Path::new(source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(continues_name) {
        return Err(Diagnostic::error(
            Span::default(),
            format!("the file's name gives the predicate, and `{name}` is no name for one"),
        ));
    }
    let Sheet { mut rows, mut notes, mut is_corrected } = rows::read(source)?;
    let titles = if header == Header::No { Vec::new() } else { titles(&rows) };
    is_corrected |= titles.len() != lone_words(&rows);
    rows.drain(..titles.len());
    // A title may stand in the margin.
    is_corrected |= rows::drop_empty_columns(&mut rows);
    notes.extend(titles.iter().take(MOST_TITLES).cloned());
    if let Some(ragged) = rows.iter().find(|row| row.cells.len() != rows[0].cells.len()) {
        let [found, wanted] = [ragged, &rows[0]].map(|row| row.cells.len() as u64);
        let hint = if header == Header::No && wanted == 1 {
            ": with `--header no`, no row is a title"
        } else {
            ""
        };
        return Err(Diagnostic::error(
            ragged.span,
            format!("this row has {}, but the first has {wanted}{hint}", counted(found, "value")),
        ));
    }
    let Some((first, rest)) = rows.split_first() else {
        return Ok(Table { name, arity: None, tuples: Vec::new(), notes, is_corrected });
    };
    let skips = match header {
        Header::Auto => stands_out(first, rest, kind),
        Header::Yes => true,
        Header::No => false,
    };
    is_corrected |= header == Header::Auto && skips != stands_out(first, rest, plain_kind);
    notes.extend(match header {
        Header::Auto if skips => {
            Some(note(first, "this row is taken to be a header: `--header no` makes it a fact"))
        }
        Header::Auto if first.is_words() => {
            Some(note(first, "this row is taken to be a fact: `--header yes` skips it"))
        }
        Header::Yes if !titles.is_empty() => {
            Some(note(first, "this row is taken to be the header"))
        }
        _ => None,
    });
    let facts = if skips { rest } else { &rows };
    notes.extend(cells::warnings(facts));
    let tuples =
        facts.iter().map(|row| row.cells.iter().map(|cell| cells::value(cell)).collect()).collect();
    Ok(Table { name, arity: Some(first.cells.len()), tuples, notes, is_corrected })
}
