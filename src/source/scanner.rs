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
}
