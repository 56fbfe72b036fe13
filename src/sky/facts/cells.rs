//! What the cells of a table are read as, and warnings where that may not be what they mean.

use std::collections::BTreeSet;

use super::rows::Row;
use crate::sky::syntax::Constant;
use crate::sky::value::LARGEST_INTEGER;
use crate::source::{Diagnostic, shortened};

/// So many different cells of a column get a warning each.
const MOST_IN_COLUMN: usize = 5;
const MOST_WARNINGS: usize = 20;
/// A spreadsheet shows a long number with so many digits and an exponent, and saves what it shows.
const ROUNDED_DIGITS: usize = 6;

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

pub fn value(text: &str) -> Constant {
    whole_number(text).map_or_else(|| Constant::Symbol(text.to_owned()), Constant::Integer)
}

pub fn is_number(text: &str) -> bool {
    whole_number(text).is_some()
}

/// Whether it is one of the usual ways to say that there is no value, or a spreadsheet's error.
pub fn is_missing(text: &str) -> bool {
    let usual = ["", "-", "–", "?", "n/a", "#n/a", "na", "n.a.", "nan", "inf", "null", "none"];
    usual.iter().any(|known| text.eq_ignore_ascii_case(known))
        || (text.starts_with('#') && text.ends_with(['!', '?']))
}

/// As `1.5`, `1 200`, `1'200`, `12%`, `€3` and `(4)` do.
pub fn looks_like_a_number(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['-', '−', '–', '+']);
    let is_part = |c: char| c.is_numeric() || c.is_whitespace() || ".,'’%$€£¥()".contains(c);
    text.contains(char::is_numeric)
        && (unsigned.chars().all(is_part) || text.replace(',', ".").parse::<f64>().is_ok())
}

/// The kinds of doubt. Only cells among numbers are each worth a warning of their own.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Doubt<'a> {
    Empty,
    AmongNumbers(&'a str),
    LikeANumber,
    LeadingZeros,
    Rounded,
}

fn doubt(text: &str, is_among_numbers: bool) -> Option<Doubt<'_>> {
    let digits = text.trim_start_matches(['-', '−', '+']);
    let mantissa = || {
        digits
            .split_once(['e', 'E'])
            .map_or(0, |(mantissa, _)| mantissa.matches(char::is_numeric).count())
    };
    match whole_number(text) {
        None if text.is_empty() => Some(Doubt::Empty),
        None if is_among_numbers => Some(Doubt::AmongNumbers(text)),
        None => looks_like_a_number(text).then_some(Doubt::LikeANumber),
        Some(_) if matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]) => {
            Some(Doubt::LeadingZeros)
        }
        Some(number) => (number.unsigned_abs() >= 100_000_000_000 && mantissa() == ROUNDED_DIGITS)
            .then_some(Doubt::Rounded),
    }
}

/// The rows must be of one length.
pub fn warnings(rows: &[Row]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for column in 0..rows.first().map_or(0, |row| row.cells.len()) {
        let has_numbers = rows.iter().any(|row| is_number(&row.cells[column]));
        let mut told = BTreeSet::new();
        for Row { cells, span, .. } in rows {
            let Some(doubt) =
                doubt(&cells[column], has_numbers).filter(|doubt| !told.contains(doubt))
            else {
                continue;
            };
            let (text, read) = (shortened(&cells[column], 30), value(&cells[column]));
            let message = match doubt {
                Doubt::Empty => format!(
                    "column {} has an empty cell, which is read as the symbol `\"\"`",
                    column + 1
                ),
                Doubt::AmongNumbers(_) if told.len() >= MOST_IN_COLUMN => continue,
                Doubt::AmongNumbers(_) | Doubt::LikeANumber => {
                    format!(
                        "`{text}` is no whole number, so it is read as a symbol, which is greater than any number"
                    )
                }
                Doubt::LeadingZeros => {
                    format!("`{text}` loses its leading zeros, and is the same value as `{read}`")
                }
                Doubt::Rounded => {
                    format!("`{text}` is read as {read}, but a spreadsheet may have rounded it")
                }
            };
            found.push(Diagnostic::warning(*span, message));
            told.insert(doubt);
        }
    }
    let is_total = |row: &&Row| {
        !row.is_words()
            && ["total", "totals", "totale", "sum"]
                .iter()
                .any(|word| row.cells[0].eq_ignore_ascii_case(word))
    };
    let total = rows.last().filter(|_| rows.len() > 2).filter(is_total);
    found.extend(total.map(|row| {
        Diagnostic::warning(row.span, "this row looks like a total, and is a fact like the others")
    }));
    found.truncate(MOST_WARNINGS);
    found
}
