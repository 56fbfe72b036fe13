//! The wording of counts, excerpts and literals in messages.

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `2 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    let ending = if noun.ends_with('s') { "es" } else { "s" };
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { ending })
}

pub fn past_the_end(wanted: u64, last: u64) -> String {
    format!("there is no step {}: the run ends at step {}", grouped(wanted), grouped(last))
}

/// `a, b and c`; past `most` items, `a, b and 5 more`.
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most) as u64;
    let items: Vec<_> =
        items.take(most).chain((more > 0).then(|| format!("{} more", grouped(more)))).collect();
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// At most `most` characters, the last being `…` where some were cut.
pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() {
        return text.to_owned();
    }
    text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// Whether a terminal would obey it: a control character, or one that turns the text after it round.
pub fn is_unprintable(c: char) -> bool {
    let sets_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    sets_direction || (c.is_control() && c != '\n' && c != '\t')
}

pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}

/// A string literal as OCaml writes it.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            _ if c.is_control() => out.push_str(&format!("\\{:03}", u32::from(c))),
            _ => out.push(c),
        }
    }
    out + "\""
}

/// `'a`, `'b` and so on.
pub fn type_variable(position: usize) -> String {
    let letter = char::from(b'a' + (position % 26) as u8);
    if position < 26 { format!("'{letter}") } else { format!("'{letter}{}", position / 26) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_excerpts_read_well() {
        assert_eq!(counted(1, "step"), "1 step");
        assert_eq!(counted(1_234_567, "step"), "1,234,567 steps");
        assert_eq!(shortened("èèèè", 4), "èèèè");
        assert_eq!(shortened("èèèèè", 4), "èèè…");
    }
}
