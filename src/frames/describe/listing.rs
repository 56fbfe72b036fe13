//! The program as the settings leave it, for `lower`.

use std::collections::BTreeMap;

use crate::frames::code::{Address, Code};
use crate::frames::settings::Access;
use crate::source::Span;

/// Under indexed access, each use of a bound name and what to write after it.
fn pairs(code: &Code) -> impl Iterator<Item = (Address, String)> {
    let ops = (0..).zip(&code.ops).filter(|_| code.settings.access == Access::Indexed);
    ops.filter_map(|(address, op)| {
        let pair = op.variable()?.coordinates()?;
        Some((address, format!("‹{},{}›", pair.links, pair.slot)))
    })
}

/// Only lifted entries are written afresh. Others are the source text, annotated.
pub fn listing(entries: &[Code], text: &str) -> String {
    if entries.iter().any(|code| code.settings.lift) {
        let separator =
            if entries.iter().any(|code| code.features().has_statements) { "" } else { ";;\n" };
        return entries.iter().map(lifted).collect::<Vec<_>>().join(separator);
    }
    let mut notes = BTreeMap::new();
    for code in entries {
        for (address, note) in pairs(code) {
            // A built-in operation that is passed has parameters which the text does not show.
            let is_written = |span: &Span| {
                code.ops[address as usize]
                    .variable()
                    .is_some_and(|own| text[span.range()].contains(code.terms().spelling(own.name)))
            };
            if let Some(span) = code.span_of_instruction(address).filter(is_written) {
                notes.entry(span.range().end).or_insert(note);
            }
        }
    }
    let (mut annotated, mut copied) = (String::new(), 0);
    for (end, note) in notes {
        annotated.extend([&text[std::mem::replace(&mut copied, end)..end], &note]);
    }
    annotated + &text[copied..]
}

fn lifted(code: &Code) -> String {
    let notes = pairs(code).filter_map(|(address, note)| {
        Some((code.judgements[code.site(address).judgement? as usize].term, note))
    });
    code.terms().listed(code.entry.term, &notes.collect())
}
