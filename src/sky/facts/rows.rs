//! Splitting the text of a table into rows and cells.

use super::cells;
use crate::source::{Diagnostic, Source, Span};

/// The first of those that split the most rows is taken.
const DELIMITERS: [u8; 3] = *b"\t;,";

pub struct Row {
    pub cells: Vec<String>,
    pub span: Span,
    /// Whether an empty row follows it.
    pub precedes_gap: bool,
}

impl Row {
    /// Its length without the empty cells at its end.
    pub fn used(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_words(&self) -> bool {
        !self.cells.iter().any(|cell| cells::is_number(cell))
    }
}

pub struct Sheet {
    pub rows: Vec<Row>,
    pub notes: Vec<Diagnostic>,
    /// See [`super::Table::is_corrected`].
    pub is_corrected: bool,
}

/// What there is to say of a table's quotes, which the CSV reader would take in silence.
struct Quoting {
    /// The text, with each quote that opens a cell moved before the spaces that lead to it.
    text: Vec<u8>,
    /// The first error, or else the first warning.
    remark: Option<Diagnostic>,
    is_used: bool,
}

/// The position of the quote that closes a cell, whose content starts at `from`.
fn closing_quote(text: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let quote = from + text[from..].iter().position(|&byte| byte == b'"')?;
        if text.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

impl Quoting {
    fn of(original: &[u8], delimiter: u8) -> Self {
        let mut quoting = Self { text: original.to_vec(), remark: None, is_used: false };
        let find = |from: usize, wanted: &dyn Fn(u8) -> bool| {
            original[from..]
                .iter()
                .position(|&byte| wanted(byte))
                .map_or(original.len(), |offset| from + offset)
        };
        let ends_cell = |byte| byte == delimiter || byte == b'\n';
        let mut start = 0;
        while start < original.len() {
            let open = find(start, &|byte| byte != b' ');
            if original.get(open) != Some(&b'"') {
                start = find(open, &ends_cell) + 1;
                continue;
            }
            let close = closing_quote(original, open + 1);
            let end = close.map_or(original.len(), |close| find(close, &ends_cell));
            let content = &original[open..close.unwrap_or(end)];
            let has_rest =
                close.is_none_or(|close| !original[close + 1..end].trim_ascii().is_empty());
            let (spans_lines, span) = (content.contains(&b'\n'), Span::new(open, open + 1));
            if close.is_none() || (has_rest && spans_lines) {
                let message = "this quote is not closed where its cell ends: close it, and double any quote within the cell";
                return Self { remark: Some(Diagnostic::error(span, message)), ..quoting };
            } else if has_rest {
                let message = "this cell goes on after its closing quote, and loses its quotes: double a quote to keep it";
                quoting.remark.get_or_insert_with(|| Diagnostic::warning(span, message));
            } else if spans_lines && content.contains(&delimiter) {
                let message = "this quote closes on a later line, and all up to there is one cell";
                quoting.remark.get_or_insert_with(|| Diagnostic::warning(span, message));
            }
            quoting.text.swap(start, open);
            quoting.is_used |= !has_rest;
            start = end + 1;
        }
        quoting
    }

    fn is_broken(&self) -> bool {
        self.remark.as_ref().is_some_and(Diagnostic::is_error)
    }
}

fn split(source: &Source, text: &[u8], delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    let mut rows: Vec<Row> = Vec::new();
    // Text is valid UTF-8 and rows may differ in length, so reading cannot fail.
    for record in reader.from_reader(text).into_records().flatten() {
        let after_last = record.position().map_or(0, |position| position.byte() as usize);
        let start =
            after_last + text[after_last..].iter().take_while(|&&byte| byte == b'\n').count();
        let row = Row {
            cells: record.iter().map(str::to_owned).collect(),
            span: source.line_span(source.line(Span::new(start, start))),
            precedes_gap: false,
        };
        if let Some(last) = rows.last_mut() {
            last.precedes_gap |= start > after_last || row.used() == 0;
        }
        if row.used() > 0 {
            rows.push(row);
        }
    }
    rows
}

/// Spreadsheets often have an empty margin. Tells whether there was one.
pub fn drop_empty_columns(rows: &mut [Row]) -> bool {
    let mut is_used = vec![false; rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.cells.iter().enumerate()) {
        is_used[column] |= !cell.is_empty();
    }
    for row in rows {
        let mut uses = is_used.iter();
        row.cells.retain(|_| uses.next() == Some(&true));
    }
    is_used.contains(&false)
}

/// The delimiter that a line such as `sep=;` names.
fn declared(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[delimiter, ..] if delimiter.is_ascii() => Some(delimiter),
        _ => None,
    }
}

pub fn read(source: &Source) -> Result<Sheet, Diagnostic> {
    let text = source.text();
    let named = text.lines().find(|line| !line.trim().is_empty()).and_then(declared);
    let quotings = named.map_or(DELIMITERS.to_vec(), |named| vec![named]);
    let quotings: Vec<_> = quotings
        .into_iter()
        .map(|delimiter| (delimiter, Quoting::of(text.as_bytes(), delimiter)))
        .collect();
    let is_soundly_quoted =
        quotings.iter().any(|(_, quoting)| quoting.is_used && !quoting.is_broken());
    let readings = quotings.into_iter().rev().map(|(delimiter, quoting)| {
        let rows = split(source, &quoting.text, delimiter);
        // An open quote swallows rows, which must not count against its delimiter.
        let score = match quoting.is_broken() {
            true if is_soundly_quoted && !quoting.is_used => 0,
            true => text.lines().filter(|line| line.as_bytes().contains(&delimiter)).count(),
            false => rows.iter().filter(|row| row.used() > 1).count(),
        };
        (score, rows, quoting)
    });
    let (score, mut rows, quoting) = readings
        .max_by_key(|(score, rows, quoting)| {
            (
                *score,
                *score == 0 && !quoting.is_broken() && rows.iter().all(|row| row.cells.len() > 1),
            )
        })
        .expect("there is a delimiter");
    if let Some(error) = quoting.remark.clone().filter(Diagnostic::is_error) {
        return Err(error);
    }
    let has_only_empty_cells_to_split = score == 0 && rows.iter().any(|row| row.cells.len() > 1);
    rows.drain(..usize::from(named.is_some()).min(rows.len()));
    drop_empty_columns(&mut rows);
    let is_corrected = quoting.text != text.as_bytes()
        || has_only_empty_cells_to_split
        || named.is_some_and(|named| !DELIMITERS.contains(&named))
        || rows.iter().any(|row| source.slice(row.span).starts_with("sep="));
    Ok(Sheet { rows, notes: quoting.remark.into_iter().collect(), is_corrected })
}
