//! Bytes to text and back, so that a saved file keeps its encoding and line ends.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

/// How a text was stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    encoding: Encoding,
    byte_order_mark: bool,
    line_end: LineEnd,
    /// Of a UTF-8 text: how many bytes were not valid, and where in the text the first stands.
    stray_bytes: Option<(usize, usize)>,
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Keeps what is valid UTF-8, and reads each other byte as Windows-1252.
fn decode_mixed(bytes: &[u8]) -> (String, Option<(usize, usize)>) {
    let (mut text, mut stray_bytes) = (String::with_capacity(bytes.len()), None);
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        if !chunk.invalid().is_empty() {
            let (count, _) =
                stray_bytes.get_or_insert_with(|| (0, with_plain_line_ends(&text).len()));
            *count += chunk.invalid().len();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
    }
    (text, stray_bytes)
}

/// In Windows-1252 a capital before a quote, as in `È”`, happens to be valid UTF-8 too. That gives
/// a rare letter, so a few of those among more invalid bytes prove nothing.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    valid().any(|c| !('\u{180}'..'\u{800}').contains(&c)) || valid().count() >= invalid
}

impl Format {
    /// The text with `\n` line ends, or `None` where the bytes are not text.
    pub fn decode(bytes: &[u8]) -> Option<(String, Self)> {
        let (encoding, body) = match bytes {
            [0xef, 0xbb, 0xbf, body @ ..] => (Encoding::Utf8, body),
            [0xff, 0xfe, body @ ..] => (Encoding::Utf16Le, body),
            [0xfe, 0xff, body @ ..] => (Encoding::Utf16Be, body),
            // A program starts with an ASCII character, which gives unmarked UTF-16 away.
            [1..=255, 0, ..] => (Encoding::Utf16Le, bytes),
            [0, 1..=255, ..] => (Encoding::Utf16Be, bytes),
            _ if is_mostly_utf8(bytes) => (Encoding::Utf8, bytes),
            _ => (Encoding::Windows1252, bytes),
        };
        let whole = |decoder: &'static encoding_rs::Encoding| {
            let text = decoder.decode_without_bom_handling_and_without_replacement(body)?;
            Some((text.into_owned(), None))
        };
        let (text, stray_bytes) = match encoding {
            Encoding::Utf8 => decode_mixed(body),
            Encoding::Utf16Le => whole(UTF_16LE)?,
            Encoding::Utf16Be => whole(UTF_16BE)?,
            Encoding::Windows1252 => whole(WINDOWS_1252)?,
        };
        if text.contains('\0') {
            return None;
        }
        let line_end = match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => LineEnd::CrLf,
            Some([b'\r', ..]) => LineEnd::Cr,
            _ => LineEnd::Lf,
        };
        let byte_order_mark = body.len() < bytes.len();
        Some((
            with_plain_line_ends(&text),
            Self { encoding, byte_order_mark, line_end, stray_bytes },
        ))
    }

    /// What had to be guessed to decode `text`, at the first character that depends on the guess.
    pub fn assumption(self, text: &str) -> Option<Diagnostic> {
        let place = |offset: usize| {
            let read = text.get(offset..)?.chars().next()?;
            Some((Span::new(offset, offset + read.len_utf8()), read))
        };
        if let Some((count, offset)) = self.stray_bytes {
            let (span, read) = place(offset)?;
            let others =
                if count > 1 { format!(", as are {} more", count - 1) } else { String::new() };
            return Some(Diagnostic::warning(
                span,
                format!(
                    "this byte is not UTF-8 like the rest of the file, so it is read as `{read}` in Windows-1252{others}"
                ),
            ));
        }
        let offset = text.find(|c: char| !c.is_ascii());
        let (span, read) = place(offset.filter(|_| self.encoding == Encoding::Windows1252)?)?;
        let message =
            format!("the file is not UTF-8, so it is read as Windows-1252, where this is `{read}`");
        Some(Diagnostic::warning(span, message).into_note())
    }

    /// Text that Windows-1252 cannot hold is written as UTF-8, so that nothing is lost.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let line_end = match self.line_end {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        };
        let text = format!("{mark}{}", text.replace('\n', line_end));
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => match WINDOWS_1252.encode(&text) {
                (bytes, _, false) => bytes.into_owned(),
                (_, _, true) => text.into_bytes(),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(bytes: &[u8], expected: &str) {
        let (text, format) = Format::decode(bytes).unwrap();
        assert_eq!(text, expected);
        assert_eq!(format.encode(&text), bytes);
    }

    #[test]
    fn every_format_reads_alike_and_is_written_back_unchanged() {
        check(b"a\xc3\xa8\n", "aè\n");
        check(b"\xef\xbb\xbfa\xc3\xa8\r\n", "aè\n");
        check(b"a\xe8\r", "aè\n");
        check(b"\xff\xfea\0\xe8\0\n\0", "aè\n");
        check(b"\xfe\xff\0a\0\xe8\0\n", "aè\n");
        check(b"a\0\xe8\0\n\0", "aè\n");
    }

    #[test]
    fn a_character_outside_the_code_page_survives() {
        let (_, format) = Format::decode(b"\xe8").unwrap();
        assert_eq!(Format::decode(&format.encode("èλ")).unwrap().0, "èλ");
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else_and_a_guess_is_told() {
        let told = |bytes: &[u8]| {
            let (text, format) = Format::decode(bytes).unwrap();
            let told = format.assumption(&text).map(|said| (said.span.start, said.severity));
            (text, told)
        };
        use crate::source::Severity::{Note, Warning};
        assert_eq!(told(b"\xc3\xab\r\n\xe9\xe8"), ("ë\néè".to_owned(), Some((3, Warning))));
        assert_eq!(told(b"\xef\xbb\xbfa\xe9"), ("aé".to_owned(), Some((1, Warning))));
        assert_eq!(told(b"ab\xe9"), ("abé".to_owned(), Some((2, Note))));
        assert_eq!(told("é".as_bytes()), ("é".to_owned(), None));
    }

    #[test]
    fn binary_data_is_not_text() {
        assert_eq!(Format::decode(b"\x7fELF\x02\x01\0\0"), None);
    }
}
