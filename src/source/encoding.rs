//! Bytes to text and back, so that a saved file keeps its encoding and line ends.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
            _ if str::from_utf8(bytes).is_ok() => (Encoding::Utf8, bytes),
            _ => (Encoding::Windows1252, bytes),
        };
        let decoder = match encoding {
            Encoding::Utf8 => UTF_8,
            Encoding::Utf16Le => UTF_16LE,
            Encoding::Utf16Be => UTF_16BE,
            Encoding::Windows1252 => WINDOWS_1252,
        };
        let text = decoder.decode_without_bom_handling_and_without_replacement(body)?;
        if text.contains('\0') {
            return None;
        }
        let line_end = match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => LineEnd::CrLf,
            Some([b'\r', ..]) => LineEnd::Cr,
            _ => LineEnd::Lf,
        };
        let format = Self { encoding, byte_order_mark: body.len() < bytes.len(), line_end };
        Some((text.replace("\r\n", "\n").replace('\r', "\n"), format))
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
    fn binary_data_is_not_text() {
        assert_eq!(Format::decode(b"\x7fELF\x02\x01\0\0"), None);
    }
}
