//! Warnings for text that is valid SKY, but is most likely a slip for something else.

mod comments;
mod names;
mod places;

pub use comments::remainders;
pub use names::{Spelling, Vocabulary};

/// Comparing names takes the square of their length.
const LONGEST_COMPARED: usize = 64;

/// The name that this one is likely a misspelling of. Short names are all alike, and numbered ones
/// are meant to differ.
pub fn nearest<'a>(name: &str, others: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let stem = |name: &str| name.replace(|c: char| c.is_numeric() || c == '\'', "");
    let (lowercase, length) = (name.to_lowercase(), name.chars().count());
    let with_distance = |other: &'a str| {
        let other_length = other.chars().count();
        let allowed = (length.max(other_length) / 4).min(2);
        if length.abs_diff(other_length) > allowed || length > LONGEST_COMPARED {
            return None;
        }
        let distance = strsim::osa_distance(&lowercase, &other.to_lowercase());
        (distance <= allowed && stem(name) != stem(other)).then_some((distance, other))
    };
    others.filter_map(with_distance).min().map(|(_, other)| other)
}
