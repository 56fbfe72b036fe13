//! Facts from a table: a CSV or TSV file whose name gives the predicate.

use std::path::Path;

use super::syntax::{Constant, Facts};
use super::value::LARGEST_INTEGER;
use crate::source::{Diagnostic, Source, Span, continues_name, counted, has_extension, shortened};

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

struct Row {
    cells: Vec<Constant>,
    span: Span,
}

/// Also as a spreadsheet writes one: `2.0`, `2,00`, `2E+00`. Not `2.000`, which may be thousands.
fn whole_number(text: &str) -> Option<i64> {
    let text = text.replace('−', "-");
    let without_zeros =
        [".0", ".00", ",0", ",00"].into_iter().find_map(|zeros| text.strip_suffix(zeros));
    let scientific = || {
        let number = text.parse::<f64>().ok().filter(|_| text.to_lowercase().contains("e+"))?;
        (number.fract() == 0.0 && number.abs() < 1e15).then_some(number as i64)
    };
    without_zeros
        .unwrap_or(&text)
        .parse()
        .ok()
        .or_else(scientific)
        .filter(|&number| number <= LARGEST_INTEGER)
}

/// Spreadsheets often have an empty margin.
fn drop_empty_columns(rows: &mut [Row]) {
    let is_empty = |cell: &Constant| matches!(cell, Constant::Symbol(text) if text.is_empty());
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_used: Vec<_> = (0..widest)
        .map(|column| {
            rows.iter().any(|row| row.cells.get(column).is_some_and(|cell| !is_empty(cell)))
        })
        .collect();
    for row in rows {
        let mut uses = is_used.iter();
        row.cells.retain(|_| uses.next() == Some(&true));
    }
}

/// The first cell that is read as a symbol although it looks like a number, or stands among them.
fn stray(rows: &[Row]) -> Option<Diagnostic> {
    let is_number = |row: &Row, column: usize| matches!(row.cells[column], Constant::Integer(_));
    let numeric: Vec<_> = (0..rows.first()?.cells.len())
        .map(|column| 2 * rows.iter().filter(|row| is_number(row, column)).count() > rows.len())
        .collect();
    rows.iter().find_map(|row| {
        let text = row.cells.iter().zip(&numeric).find_map(|(cell, &is_numeric)| match cell {
            Constant::Symbol(text)
                if is_numeric
                    || (text.contains(['.', ','])
                        && text.replace(',', ".").parse::<f64>().is_ok()) =>
            {
                Some(text)
            }
            _ => None,
        })?;
        Some(Diagnostic::warning(
            row.span,
            format!("`{}` is no whole number, so it is read as a symbol", shortened(text, 30)),
        ))
    })
}

fn rows(source: &Source, delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    // Text is valid UTF-8 and rows may differ in length, so reading cannot fail.
    let records = reader.from_reader(source.text().as_bytes()).into_records().flatten();
    let rows = records.filter_map(|record| {
        let start = record.position()?.byte() as usize;
        let start = start + source.text()[start..].find(|c| c != '\n')?;
        let used = record.iter().enumerate().filter(|(_, cell)| !cell.is_empty()).last()?.0 + 1;
        let cell = |text: &str| {
            whole_number(text).map_or_else(|| Constant::Symbol(text.to_owned()), Constant::Integer)
        };
        Some(Row {
            cells: record.iter().take(used).map(cell).collect(),
            span: source.line_span(source.line(Span::new(start, start))),
        })
    });
    rows.filter(|row| !source.slice(row.span).starts_with("sep=")).collect()
}

/// Adds the rows to `facts`, and gives notes on what was assumed.
pub fn read_table(
    source: &Source,
    header: Header,
    facts: &mut Facts,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let name =
        Path::new(source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(continues_name) {
        return Err(Diagnostic::error(
            Span::default(),
            format!("the file's name gives the predicate, and `{name}` is no name for one"),
        ));
    }
    // The delimiter is the one that splits the most rows.
    let readings = [b'\t', b';', b','].map(|delimiter| rows(source, delimiter));
    let mut rows = readings
        .into_iter()
        .rev()
        .max_by_key(|rows| rows.iter().filter(|row| row.cells.len() > 1).count())
        .unwrap_or_default();
    drop_empty_columns(&mut rows);
    let arity = rows.iter().rev().take(3).map(|row| row.cells.len()).max().unwrap_or(0);
    let mut notes = Vec::new();
    let titles = rows
        .iter()
        .take_while(|row| arity > 1 && matches!(row.cells[..], [Constant::Symbol(_)]))
        .count();
    if rows.len() > titles + 1 {
        let skipped = |row: Row| {
            Diagnostic::warning(row.span, "this row is taken to be a title, and is skipped")
                .into_note()
        };
        notes.extend(rows.drain(..titles).map(skipped).take(MOST_TITLES));
    }
    if let Some(ragged) = rows.iter().find(|row| row.cells.len() != rows[0].cells.len()) {
        let [found, wanted] = [ragged, &rows[0]].map(|row| row.cells.len() as u64);
        return Err(Diagnostic::error(
            ragged.span,
            format!("this row has {}, but the first has {wanted}", counted(found, "value")),
        ));
    }
    let Some((first, rest)) = rows.split_first() else { return Ok(notes) };
    let kind = |cell: &Constant| match cell {
        Constant::Integer(_) => None,
        Constant::Symbol(text) => Some(text.starts_with(char::is_uppercase)),
    };
    let could_be_header = first.cells.iter().all(|cell| kind(cell).is_some()) && !rest.is_empty();
    let stands_out = |column: usize| {
        rest.iter().all(|row| kind(&row.cells[column]) < kind(&first.cells[column]))
    };
    let skips = header == Header::Yes
        || (header == Header::Auto && could_be_header && (0..first.cells.len()).any(stands_out));
    if header == Header::Auto && could_be_header {
        let message = match skips {
            true => "this row is taken to be a header: `--header no` makes it a fact",
            false => "this row is taken to be a fact: `--header yes` skips it",
        };
        notes.push(Diagnostic::warning(first.span, message).into_note());
    }
    notes.extend(stray(&rows[skips.into()..]));
    let tuples = facts.entry((name, first.cells.len())).or_default();
    tuples.extend(rows.into_iter().skip(skips.into()).map(|row| row.cells));
    Ok(notes)
}
