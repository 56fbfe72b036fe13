//! Text to tokens. It never fails, since most of a course project is OCaml that is only skipped.

use super::token::{Kind, Token, Word};
use crate::frames::term::escapes;
use crate::source::{Scanner, Span, TokenClass, continues_name};

/// How the toplevel's own lines start, in a pasted transcript.
const ANSWERS: &[&str] = &["- :", "-:", "val ", "Exception:", "Error:", "Warning ", "Line 1, char"];
const DIRECTIVES: [&str; 10] = [
    "use",
    "mod_use",
    "load",
    "require",
    "directory",
    "trace",
    "untrace",
    "print_depth",
    "print_length",
    "quit",
];

/// The tokens without comments. The last is [`Kind::EndOfFile`], just after the one before it.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<_> = Lexer::new(text).filter(|token| token.kind != Kind::Comment).collect();
    let end = tokens.last().map_or(0, |last| last.span.range().end);
    tokens.push(Token { kind: Kind::EndOfFile, span: Span::new(end, end), indent: None });
    tokens
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let class = |kind: &Kind| match kind {
        Kind::Int(_) | Kind::Word(Word::True | Word::False) => Some(TokenClass::Number),
        Kind::Word(word) if Word::KEYWORDS.contains(word) => Some(TokenClass::Keyword),
        Kind::Text(_) => Some(TokenClass::Text),
        Kind::Constructor(_) => Some(TokenClass::Constructor),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    Lexer::new(text).filter_map(|token| Some((token.span, class(&token.kind)?))).collect()
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    between_phrases: bool,
    /// Set once a stray quote has been met in a comment; quotes in comments are then plain text.
    stray_quotes: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let mut indent = (self.scanner.offset() == 0).then_some(0);
        while let Some(blank) = self.scanner.peek().filter(|c| c.is_whitespace()) {
            indent = if blank == '\n' { Some(0) } else { indent.map(|blanks| blanks + 1) };
            self.scanner.bump();
        }
        let (start, first) = (self.scanner.offset(), self.scanner.peek()?);
        let first_width = self.scanner.rest().chars().next()?.len_utf8();
        let transcript = if indent.is_some() { self.transcript() } else { None };
        let kind = transcript.unwrap_or_else(|| self.kind(first));
        let span = match kind {
            // The opening mark is the place to show, not the rest of the file.
            Kind::Unclosed(_) => Span::new(start, start + first_width),
            _ => self.scanner.span_from(start),
        };
        if kind != Kind::Comment {
            self.between_phrases = kind == Kind::Word(Word::PhraseEnd);
        }
        Some(Token { kind, span, indent })
    }
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str) -> Self {
        Self { scanner: Scanner::new(text), between_phrases: true, stray_quotes: false }
    }

    /// At the start of a line: a prompt ends the phrase before it, and directives and answers are
    /// comments.
    fn transcript(&mut self) -> Option<Kind> {
        if self.scanner.eat("#") || self.scanner.eat("utop #") {
            if !DIRECTIVES.contains(&self.scanner.clone().take_while(continues_name).as_str()) {
                return Some(Kind::Word(Word::PhraseEnd));
            }
            self.scanner.take_while(|c| c != '\n' && c != ';');
            return Some(Kind::Comment);
        }
        if !self.between_phrases || !ANSWERS.iter().any(|start| self.scanner.eat(start)) {
            return None;
        }
        loop {
            let line = self.scanner.take_while(|c| c != '\n');
            let rest = self.scanner.rest();
            let wrapped =
                line.trim_end().ends_with(['=', ',', ':', ';', '>']) && rest.starts_with("\n ");
            if line.contains(";;") || !wrapped {
                return Some(Kind::Comment);
            }
            self.scanner.bump();
        }
    }

    fn kind(&mut self, first: char) -> Kind {
        if self.scanner.eat("(*") {
            return self.comment();
        }
        match first {
            '"' => string(&mut self.scanner),
            '\'' => {
                if !character(&mut self.scanner) {
                    self.scanner.take_while(continues_name);
                }
                Kind::ForeignOperand
            }
            '0'..='9' => self.number(),
            _ if first.is_alphabetic() || first == '_' => {
                let name = self.scanner.take_while(continues_name);
                match Word::KEYWORDS.iter().find(|word| word.spelling() == name) {
                    Some(&word) => Kind::Word(word),
                    None if first.is_uppercase() => Kind::Constructor(name),
                    None => Kind::Name(name),
                }
            }
            _ => verbatim_string(&mut self.scanner).unwrap_or_else(|| self.symbol()),
        }
    }

    fn symbol(&mut self) -> Kind {
        if let Some(&word) = Word::SYMBOLS.iter().find(|word| self.scanner.eat(word.spelling())) {
            return Kind::Word(word);
        }
        match self.scanner.bump() {
            Some('→') => Kind::Word(Word::Arrow),
            Some('≤') => Kind::Word(Word::LessOrEqual),
            Some('≥') => Kind::Word(Word::GreaterOrEqual),
            Some('≠') => Kind::Word(Word::NotEqual),
            Some('×') => Kind::Word(Word::Star),
            _ => Kind::ForeignSymbol,
        }
    }

    fn number(&mut self) -> Kind {
        let prefixes = [("0x", 16), ("0o", 8), ("0b", 2)];
        let radix =
            prefixes.into_iter().find(|(prefix, _)| self.scanner.eat(prefix)).map_or(10, |p| p.1);
        let digits = self.scanner.take_while(|c| c.is_digit(radix) || c == '_').replace('_', "");
        if digits.is_empty() || self.scanner.eat(".") {
            self.scanner.take_while(|c| c.is_ascii_digit());
            return Kind::ForeignOperand;
        }
        Kind::Int(u64::from_str_radix(&digits, radix).ok())
    }

    /// The string that starts here, and the scanner after it.
    fn string_ahead(&self) -> Option<(Kind, Scanner<'a>)> {
        let mut ahead = self.scanner.clone();
        let is_quoted = ahead.rest().starts_with('"');
        let found = if is_quoted { string(&mut ahead) } else { verbatim_string(&mut ahead)? };
        Some((found, ahead))
    }

    /// As in OCaml, comments nest, and `*)` within a quoted string does not end one.
    fn comment(&mut self) -> Kind {
        let mut depth = 1_u32;
        while depth > 0 {
            if self.scanner.eat("(*") {
                depth += 1;
            } else if self.scanner.eat("*)") {
                depth -= 1;
            } else if !self.stray_quotes
                && let Some((found, ahead)) = self.string_ahead()
            {
                let may_swallow_code = |text: &[u8]| {
                    text.contains(&b'\n') && text.windows(2).any(|pair| pair == b"*)")
                };
                match found {
                    Kind::Text(text) if !may_swallow_code(&text) => {
                        self.scanner = ahead;
                    }
                    _ => self.stray_quotes = true,
                }
            } else if !character(&mut self.scanner) && self.scanner.bump().is_none() {
                return Kind::Unclosed("this comment is never closed: expected `*)`");
            }
        }
        Kind::Comment
    }
}

/// Skips a character literal, if one stands here.
fn character(scanner: &mut Scanner) -> bool {
    let closes_at = |ahead| scanner.peek_at(ahead) == Some('\'');
    let length = match (scanner.peek(), scanner.peek_at(1)) {
        (Some('\''), Some('\\')) => {
            let after_backslash = scanner.rest().split_once('\\').map_or("", |(_, rest)| rest);
            let escape = escapes::length_in_character(after_backslash).unwrap_or(1);
            if closes_at(escape + 2) { escape + 3 } else { 0 }
        }
        (Some('\''), Some(_)) if closes_at(2) => 3,
        _ => 0,
    };
    (0..length).for_each(|_| _ = scanner.bump());
    length > 0
}

/// `{|text|}`, or `{id|text|id}`.
fn verbatim_string(scanner: &mut Scanner) -> Option<Kind> {
    let named = scanner.rest().strip_prefix('{')?;
    let bar = named.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_');
    let (name, body) = (&named[..named.len() - bar.len()], bar.strip_prefix('|')?);
    let text = body.split_once(&format!("|{name}}}")).map(|(text, _)| text);
    let left = text.map_or(0, |text| body.len() - text.len() - name.len() - "|}".len());
    while scanner.rest().len() > left {
        scanner.bump();
    }
    let unclosed = Kind::Unclosed("this string is never closed: expected `|}`");
    Some(text.map_or(unclosed, |text| Kind::Text(text.into())))
}

fn string(scanner: &mut Scanner) -> Kind {
    escapes::string(scanner)
        .map_or(Kind::Unclosed("this string is never closed: expected `\"`"), Kind::Text)
}
