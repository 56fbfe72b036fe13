//! The files that `.input` reads, as Soufflé does: nothing in them is guessed.

use super::Translated;
use super::syntax::{ColumnType, Document, InputFile};
use super::unsupported::Unsupported;
use crate::sky::syntax::{Constant, unescaped};
use crate::sky::value::LARGEST_INTEGER;
use crate::source::{Diagnostic, Source, Span, counted, quoted, shortened};

pub fn column_type(
    document: &Document,
    (written, span): &(String, Span),
) -> Translated<ColumnType> {
    let mut name = written;
    // A longer chain of definitions is a cycle.
    for _ in 0..=document.types.len() {
        match (name.as_str(), document.types.iter().find(|(own, _)| own == name)) {
            ("number" | "unsigned", _) => return Ok(ColumnType::Number),
            ("symbol", _) => return Ok(ColumnType::Symbol),
            ("float", _) => return Err(Unsupported::Fraction.at(*span)),
            (_, Some((_, base))) => name = base,
            (_, None) => break,
        }
    }
    let message = format!(
        "the type `{name}` is not defined: write `number` or `symbol`, or add `.type {name} <: symbol`"
    );
    Err(Diagnostic::error(*span, message))
}

/// `None` for a predicate that is not declared.
pub fn column_types(document: &Document, predicate: &str) -> Translated<Option<Vec<ColumnType>>> {
    let declaration = document.declarations.iter().find(|own| own.name == predicate);
    declaration
        .map(|own| own.columns.iter().map(|column| column_type(document, column)).collect())
        .transpose()
}

fn quoted_cells(line: &str, delimiter: &str) -> Option<Vec<String>> {
    let &[delimiter] = delimiter.as_bytes() else { return None };
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader.has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
    let record = reader.records().next()?.ok()?;
    line.matches('"').count().is_multiple_of(2).then(|| record.iter().map(str::to_owned).collect())
}

fn value(cell: String, column: Option<ColumnType>, span: Span) -> Translated<Constant> {
    let number = cell.trim().parse().ok().filter(|&number| number <= LARGEST_INTEGER);
    match (column, number) {
        (Some(ColumnType::Symbol), _) | (None, None) => Ok(Constant::Symbol(cell)),
        (_, Some(number)) => Ok(Constant::Integer(number)),
        (Some(ColumnType::Number), None) => {
            let hint = if span.start == 0 { ": `headers=true` skips a first row" } else { "" };
            let cell = shortened(&cell, 30);
            let message = format!("`{cell}` is no integer, but its column is of numbers{hint}");
            Err(Diagnostic::error(span, message))
        }
    }
}

pub fn read(
    source: &Source,
    input: &InputFile,
    columns: Option<&[ColumnType]>,
) -> Translated<Vec<Vec<Constant>>> {
    let delimiter = input.delimiter.as_deref().unwrap_or(if input.has_quotes { "," } else { "\t" });
    let (mut tuples, mut arity) = (Vec::new(), columns.map(<[_]>::len));
    let lines = (1..)
        .zip(source.text().lines())
        .filter(|(_, line)| !line.replace(delimiter, "").trim().is_empty());
    for (number, line) in lines.skip(input.has_header.into()) {
        let span = source.line_span(number);
        let mut cells: Vec<_> = match line {
            "()" if arity == Some(0) => Vec::new(),
            _ if input.has_quotes => quoted_cells(line, delimiter).ok_or_else(|| {
                let message = "with `rfc4180`, a quote closes on its line, and the delimiter is one character";
                Diagnostic::error(span, message)
            })?,
            _ => line.split(delimiter).map(str::to_owned).collect(),
        };
        let wanted = *arity.get_or_insert(cells.len());
        // A spreadsheet pads its rows.
        while cells.len() > wanted && cells.pop_if(|cell| cell.trim().is_empty()).is_some() {}
        if cells.len() != wanted {
            let message = format!(
                "this row has {}, but `{}` has {}: cells are parted by {}, unless `.input` names another `delimiter`",
                counted(cells.len() as u64, "cell"),
                unescaped(&input.predicate),
                counted(wanted as u64, "column"),
                if delimiter == "\t" { "tabs".to_owned() } else { quoted(delimiter) },
            );
            return Err(Diagnostic::error(span, message));
        }
        let typed = |(column, cell)| value(cell, columns.map(|types: &[_]| types[column]), span);
        tuples.push(cells.into_iter().enumerate().map(typed).collect::<Translated<_>>()?);
    }
    Ok(tuples)
}
