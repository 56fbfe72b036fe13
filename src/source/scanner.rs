//! What every lexer needs: a cursor over characters, and the classes that the editor colours.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    Constructor,
    Number,
    Text,
    Comment,
}

/// Reads the characters that a PDF or a word processor substitutes as their ASCII originals.
fn untypeset(c: char) -> char {
    match c {
        '‘' | '’' | '′' => '\'',
        '“' | '”' | '„' => '"',
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '∗' => '*',
        '\u{feff}' | '\u{200b}' => ' ',
        other => other,
    }
}

pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The unread text, exactly as written.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.offset)
    }

    pub fn peek(&self) -> Option<char> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Option<char> {
        self.rest().chars().nth(ahead).map(untypeset)
    }

    pub fn bump(&mut self) -> Option<char> {
        self.bump_verbatim().map(untypeset)
    }

    pub fn bump_verbatim(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.offset += c.len_utf8();
        Some(c)
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        // Lexers try every symbol in turn, and most differ in their first byte.
        if let (Some(&next), Some(&first)) =
            (self.text.as_bytes().get(self.offset), expected.as_bytes().first())
            && next.is_ascii()
            && next != first
        {
            return false;
        }
        let mut ahead = self.clone();
        let found = expected.chars().all(|c| ahead.bump() == Some(c));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek().filter(|&c| wanted(c)) {
            taken.push(c);
            self.bump();
        }
        taken
    }

    /// A string with OCaml's escapes, from its opening quote. `None` if it is never closed.
    pub fn string(&mut self) -> Option<String> {
        let typeset = self.bump_verbatim() != Some('"');
        let mut text = String::new();
        loop {
            // Typeset quotes are ordinary characters inside a string that a plain quote opened.
            let closes = self.rest().starts_with('"') || (typeset && self.peek() == Some('"'));
            match self.bump_verbatim()? {
                _ if closes => return Some(text),
                '\\' => self.escape(&mut text),
                c => text.push(c),
            }
        }
    }

    fn escape(&mut self, text: &mut String) {
        let code = |skip: usize, radix| u8::from_str_radix(self.rest().get(skip..3)?, radix).ok();
        let hexadecimal = self.rest().starts_with('x');
        if let Some(code) = if hexadecimal { code(1, 16) } else { code(0, 10) } {
            self.offset += 3;
            return text.push(code.into());
        }
        match self.bump_verbatim() {
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some('r') => text.push('\r'),
            Some('b') => text.push('\u{8}'),
            Some('\n') => _ = self.take_while(|c| c == ' ' || c == '\t'),
            Some(c @ ('\\' | '"' | '\'' | ' ')) => text.push(c),
            Some(other) => text.extend(['\\', other]),
            None => {}
        }
    }
}
