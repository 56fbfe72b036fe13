//! Which constant to vary, and over which sizes.

use std::ops::RangeInclusive;

use crate::language::{Language, Loaded, Options};
use crate::source::{TokenClass, continues_name};

const MOST_SIZES: usize = 10_000;
/// Each costs a load of the program.
const MOST_CANDIDATES: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variation {
    pub name: String,
    pub sizes: Vec<i64>,
}

pub fn integer_range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
    let range = ends.map(|(first, last)| first..=last).filter(|range| !range.is_empty());
    range.ok_or("expected two integers with the lesser first, such as 0..5")
}

impl Variation {
    /// From sizes such as `1..20` or `4,8,16`.
    pub fn new(name: &str, sizes: &str) -> Result<Self, String> {
        let ranges = sizes.split(',').map(integer_range).collect::<Result<Vec<_>, _>>();
        let ranges = ranges.map_err(|_| "expected sizes such as 1..20 or 4,8,16")?;
        let sizes: Vec<_> = ranges.into_iter().flatten().take(MOST_SIZES + 1).collect();
        if sizes.len() > MOST_SIZES {
            return Err(format!("that is more than the limit of {MOST_SIZES} sizes"));
        }
        Ok(Self { name: name.trim().to_owned(), sizes })
    }
}

fn usual_sizes(language: Language, value: i64) -> String {
    match value {
        // Logarithms show only over doublings.
        _ if language == Language::IntMl => "2,4,8,16,32".to_owned(),
        ..=20 => format!("1..{}", value.max(8)),
        _ => (1..=8).map(|eighths| (value / 8 * eighths).to_string()).collect::<Vec<_>>().join(","),
    }
}

/// The first constants that can be varied, each with sizes to try.
pub fn suggestions(loaded: &Loaded, options: &Options) -> Vec<(String, String)> {
    let (source, language) = (&*loaded.source, loaded.language);
    let numbers = language
        .highlight(source.text())
        .into_iter()
        .filter(|(_, class)| *class == TokenClass::Number);
    let written = numbers.filter_map(|(span, _)| {
        let before = source.text()[..span.range().start].trim_end().strip_suffix('=')?.trim_end();
        let name = &before[before.trim_end_matches(continues_name).len()..];
        (!name.is_empty()).then_some((name, source.slice(span).parse().ok()?))
    });
    let mut found: Vec<(String, String)> = Vec::new();
    for (name, value) in written.take(MOST_CANDIDATES) {
        let mut options = options.clone();
        options.set(name, format!("{value}"));
        if found.iter().all(|(known, _)| known != name)
            && language.load(source.clone(), &options).misuse.is_none()
        {
            found.push((name.to_owned(), usual_sizes(language, value)));
        }
    }
    found
}
