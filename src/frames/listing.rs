//! The program as the settings leave it, for `lower`.

use std::collections::BTreeMap;

use super::code::{Code, Op, Site};
use super::core::Name;

/// Under indexed access, each use of a bound name and what to write after it.
fn pairs(code: &Code) -> impl Iterator<Item = (Name, Site, String)> {
    let named = code.ops.iter().zip(&code.sites).zip(&code.coordinates);
    named.filter_map(|((op, &site), pair)| match (*op, (*pair)?) {
        (Op::Load(name) | Op::Locate(name), pair) => {
            Some((name, site, format!("‹{},{}›", pair.links, pair.slot)))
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
        // The steps of the library point at a mention of it, which is no use of their own names.
        for (_, site, note) in pairs(code).filter(|(name, site, _)| {
            text[site.span.range()].contains(code.terms().spelling(*name))
        }) {
            notes.entry(site.span.range().end).or_insert(note);
        }
    }
    let (mut annotated, mut copied) = (String::new(), 0);
    for (end, note) in notes {
        annotated.extend([&text[std::mem::replace(&mut copied, end)..end], &note]);
    }
    annotated + &text[copied..]
}

fn lifted(code: &Code) -> String {
    let notes = pairs(code)
        .filter_map(|(_, site, note)| Some((code.judgements[site.judgement? as usize].term, note)));
    code.terms().listed(code.entry.term, &notes.collect())
}
