//! The program as the settings leave it, for `lower`.

use std::collections::BTreeMap;

use super::code::{Address, Code, Op};
use crate::source::Span;

/// Under indexed access, each use of a bound name and what to write after it.
fn pairs(code: &Code) -> impl Iterator<Item = (Address, String)> {
    let named = (0..).zip(&code.ops).zip(&code.coordinates);
    named.filter_map(|((address, op), pair)| match (*op, (*pair)?) {
        (Op::Load(_) | Op::Locate(_), pair) => {
            Some((address, format!("‹{},{}›", pair.links, pair.slot)))
        }
        _ => None,
    })
}

/// Only lifted entries are written afresh. Others are the source text, annotated.
pub fn listing(entries: &[Code], text: &str) -> String {
    if entries.iter().any(|code| code.settings.lift) {
        let separator = if entries.iter().any(Code::is_block) { "" } else { ";;\n" };
        return entries.iter().map(lifted).collect::<Vec<_>>().join(separator);
    }
    let mut notes = BTreeMap::new();
    for code in entries {
        for (address, note) in pairs(code) {
            // A built-in operation that is passed has parameters which the text does not show.
            let is_written = |span: &Span| {
                matches!(code.ops[address as usize], Op::Load(name) | Op::Locate(name)
                    if text[span.range()].contains(code.terms().spelling(name)))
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
