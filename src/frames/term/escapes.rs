//! String literals as OCaml reads and writes them: a string is bytes, and its source is UTF-8.

use crate::source::{Diagnostic, Scanner, Span};

/// What a backslash and the characters after it stand for.
enum Escape {
    Byte(u8),
    Character(char),
    LineContinuation,
}

/// The escape whose backslash stands just before `rest`, and how much of `rest` it takes.
fn escape(rest: &str) -> Option<(Escape, usize)> {
    let number = |digits: &str, radix| {
        u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    let byte = |start, end, radix| {
        Some((Escape::Byte(number(rest.get(start..end)?, radix)?.try_into().ok()?), end))
    };
    match *rest.as_bytes().first()? {
        b'n' => Some((Escape::Byte(b'\n'), 1)),
        b't' => Some((Escape::Byte(b'\t'), 1)),
        b'r' => Some((Escape::Byte(b'\r'), 1)),
        b'b' => Some((Escape::Byte(8), 1)),
        itself @ (b'\\' | b'"' | b'\'' | b' ') => Some((Escape::Byte(itself), 1)),
        b'0'..=b'9' => byte(0, 3, 10),
        b'x' => byte(1, 3, 16),
        b'o' => byte(1, 4, 8),
        b'u' => {
            let inside = rest.strip_prefix("u{")?;
            let length = inside.bytes().take(7).position(|byte| byte == b'}')?;
            let character = char::from_u32(number(&inside[..length], 16)?)?;
            Some((Escape::Character(character), length + "u{}".len()))
        }
        _ => {
            let next_line = rest.trim_start_matches('\r').strip_prefix('\n')?;
            let left = next_line.trim_start_matches([' ', '\t']);
            Some((Escape::LineContinuation, rest.len() - left.len()))
        }
    }
}

/// Also gives the offset of each backslash that starts no escape, and so stands for itself.
fn decode(written: &str) -> (Vec<u8>, Vec<usize>) {
    let (mut bytes, mut strays, mut rest) = (Vec::new(), Vec::new(), written);
    while let Some((plain, after)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (meaning, length) = escape(after).unwrap_or_else(|| {
            strays.push(written.len() - after.len() - 1);
            (Escape::Byte(b'\\'), 0)
        });
        match meaning {
            Escape::Byte(byte) => bytes.push(byte),
            Escape::Character(c) => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            Escape::LineContinuation => {}
        }
        rest = &after[length..];
    }
    bytes.extend(rest.bytes());
    (bytes, strays)
}

/// The string that is written so between quotes.
pub fn unescaped(written: &str) -> Vec<u8> {
    decode(written).0
}

/// Reads a string from its opening quote. `None` if it is never closed.
pub fn string(scanner: &mut Scanner) -> Option<Vec<u8>> {
    let (rest, start) = (scanner.rest(), scanner.offset());
    scanner.string()?;
    // A typeset quote is longer than a byte.
    let mut inside = rest[..scanner.offset() - start].chars();
    inside.next();
    inside.next_back();
    Some(unescaped(inside.as_str()))
}

/// The length of the character literal's escape whose backslash stands just before `rest`.
pub fn length_in_character(rest: &str) -> Option<usize> {
    escape(rest).filter(|(meaning, _)| matches!(meaning, Escape::Byte(_))).map(|(_, length)| length)
}

/// For the string in quotes at `span`: a warning of its first backslash that starts no escape.
pub fn stray_backslash(text: &str, span: Span) -> Option<Diagnostic> {
    let at = span.range().start + decode(&text[span.range()]).1.first()?;
    let expected = match text.as_bytes().get(at + 1) {
        Some(b'0'..=b'9') => "a byte is three decimal digits, up to `\\255`",
        Some(b'x') => "`\\x` takes two hexadecimal digits",
        Some(b'o') => "`\\o` takes three octal digits, up to `\\o377`",
        Some(b'u') => "`\\u` takes a Unicode scalar value in braces, such as `\\u{e8}`",
        _ => "write `\\\\` for a backslash",
    };
    let message = format!("this `\\` starts no escape, so it is kept as written: {expected}");
    Some(Diagnostic::warning(Span::new(at, at + 1), message))
}

/// Whether the string in quotes at `span` is another if its escapes are read as characters.
pub fn differs_as_characters(text: &str, span: Span) -> bool {
    let scanner = || Scanner::new(&text[span.range()]);
    scanner().string().map(String::into_bytes) != string(&mut scanner())
}

/// An integer of 63 bits as OCaml reads it, in any of its bases.
pub fn integer_literal(written: &str) -> Option<i64> {
    let unsigned = written.strip_prefix(['-', '+']).unwrap_or(written);
    let radix = [("0x", 16), ("0o", 8), ("0b", 2), ("0u", 10)]
        .into_iter()
        .find(|(prefix, _)| unsigned.get(..2).is_some_and(|own| own.eq_ignore_ascii_case(prefix)));
    let digits = radix.map_or(unsigned, |_| &unsigned[2..]);
    digits.starts_with(|first: char| first.is_ascii_alphanumeric()).then_some(())?;
    let size =
        i64::from_str_radix(&digits.replace('_', ""), radix.map_or(10, |(_, radix)| radix)).ok()?;
    let is_negative = written.starts_with('-');
    // With a prefix, the highest bit may be written out.
    (radix.is_some() || size < (1 << 62) + i64::from(is_negative)).then_some(())?;
    Some((if is_negative { -size } else { size }).wrapping_shl(1) >> 1)
}

/// A literal that reads back as these bytes.
pub fn quoted(bytes: &[u8]) -> String {
    let decimal =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("\\{byte:03}")).collect::<String>();
    let mut out = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                '\n' => out.push_str("\\n"),
                '\t' => out.push_str("\\t"),
                '\r' => out.push_str("\\r"),
                '\u{8}' => out.push_str("\\b"),
                _ if c.is_control() => out += &decimal(c.encode_utf8(&mut [0; 4]).as_bytes()),
                _ => out.push(c),
            }
        }
        out += &decimal(chunk.invalid());
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_escape_gives_its_bytes() {
        let cases: [(&str, &[u8]); 6] = [
            (r#"\\\"\'\n\t\b\r\ "#, b"\\\"'\n\t\x08\r "),
            (r"\066\x42\o102\u{42}\0661", b"BBBBB1"),
            (r"\255\xfF\o377\000", b"\xff\xff\xff\0"),
            (r"\u{3bb}\u{01F600}λ", "λ😀λ".as_bytes()),
            ("a\\\n \t b\\\r\n  c", b"abc"),
            (r"\\n", b"\\n"),
        ];
        for (written, bytes) in cases {
            assert_eq!(decode(written), (bytes.to_vec(), Vec::new()), "{written}");
        }
    }

    #[test]
    fn what_is_no_escape_is_kept_and_found() {
        let strays =
            r"\q \256 \12 \+12 \x+1 \xg0 \o400 \o8 \u41 \u{} \u{d800} \u{110000} \u{0000041} \é \";
        for written in strays.split(' ') {
            assert_eq!(decode(written), (written.into(), vec![0]), "{written}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn a_quoted_string_reads_back(bytes: Vec<u8>, text in ".{0,6}\u{85}?") {
            let bytes = [bytes, text.into_bytes()].concat();
            prop_assert_eq!(string(&mut Scanner::new(&quoted(&bytes))), Some(bytes));
        }
    }
}
