//! OCaml's tokens. A text always has some: what cannot be read is a token too.

use crate::frames::term::escapes::{length_in_character, unescaped};
use crate::source::{Span, TokenClass, cell_starts};

/// Sorted.
const KEYWORDS: [&str; 49] = [
    "_",
    "and",
    "as",
    "assert",
    "begin",
    "class",
    "constraint",
    "do",
    "done",
    "downto",
    "else",
    "end",
    "exception",
    "external",
    "false",
    "for",
    "fun",
    "function",
    "functor",
    "if",
    "in",
    "include",
    "inherit",
    "initializer",
    "lazy",
    "let",
    "match",
    "method",
    "module",
    "mutable",
    "new",
    "nonrec",
    "object",
    "of",
    "open",
    "private",
    "rec",
    "sig",
    "struct",
    "then",
    "to",
    "true",
    "try",
    "type",
    "val",
    "virtual",
    "when",
    "while",
    "with",
];
const NAMED_OPERATORS: [&str; 8] = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"];
const SYMBOLS: &str = "!$%&*+-./:<=>?@^|~";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// A constructor or a module.
    Capitalised,
    /// A keyword, or punctuation.
    Word,
    Operator,
    Integer,
    Float,
    Character,
    Text,
    TypeVariable,
    Comment,
    Unreadable(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    /// The blanks before it, if it is the first of its line.
    pub indent: Option<usize>,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Operator) && self.text == word
    }

    /// Such as `let*`, where the keyword is `let`.
    pub fn is_binding_operator(&self, keyword: &str) -> bool {
        self.kind == Kind::Operator && self.text.starts_with(keyword)
    }

    /// Those of a string or a character.
    pub fn bytes(&self) -> Vec<u8> {
        match self.text.split_once('|').filter(|_| self.text.starts_with('{')) {
            Some((opening, rest)) => rest.as_bytes()[..rest.len() - opening.len() - 1].to_vec(),
            None => unescaped(&self.text[1..self.text.len() - 1]),
        }
    }
}

fn length_while(rest: &str, is_wanted: impl Fn(char) -> bool) -> usize {
    rest.find(|c| !is_wanted(c)).unwrap_or(rest.len())
}

fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

fn string_length(rest: &str) -> Option<usize> {
    let mut is_escaped = false;
    let mut closes = |byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    rest.bytes().skip(1).position(&mut closes).map(|inside| inside + 2)
}

fn character_length(rest: &str) -> Option<usize> {
    let inside = match rest.as_bytes().get(1)? {
        b'\\' => 1 + length_in_character(&rest[2..])?,
        b'\'' | 128.. => return None,
        _ => 1,
    };
    (rest.as_bytes().get(1 + inside) == Some(&b'\'')).then_some(inside + 2)
}

/// As in OCaml, a string inside a comment must be closed.
fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        at += match rest.as_bytes().get(at..)? {
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth == 1 => return Some(at + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            [b'"', ..] => string_length(&rest[at..])?,
            [b'\'', ..] => character_length(&rest[at..]).unwrap_or(1),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => length_while(&rest[at..], continues_name),
            _ => 1,
        };
    }
}

fn number(rest: &str) -> (Kind, usize) {
    let digits =
        |from: usize| from + length_while(&rest[from..], |c| c.is_ascii_digit() || c == '_');
    let (whole, mut length) = (digits(0), digits(0));
    if rest[length..].starts_with('.') {
        length = digits(length + 1);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] =
        rest.as_bytes()[length..]
    {
        length = digits(length + 2);
    }
    (
        if length > whole { Kind::Float } else { Kind::Integer },
        length + length_while(&rest[length..], continues_name),
    )
}

fn next_token(rest: &str, first: char) -> (Kind, usize) {
    let unreadable = |cause, length| (Kind::Unreadable(cause), length);
    let quoted_name =
        1 + length_while(&rest[first.len_utf8()..], |c| c.is_ascii_lowercase() || c == '_');
    match first {
        '(' if rest.starts_with("(*") => comment_length(rest).map_or(
            unreadable(
                "this comment is never closed, or it has a `\"` without a partner",
                rest.len(),
            ),
            |length| (Kind::Comment, length),
        ),
        '"' => string_length(rest).map_or_else(
            || unreadable("this string is never closed", length_while(rest, |c| c != '\n')),
            |length| (Kind::Text, length),
        ),
        '{' if rest[quoted_name..].starts_with('|') => {
            let closing = format!("|{}}}", &rest[1..quoted_name]);
            rest[quoted_name + 1..]
                .find(&closing)
                .map_or(unreadable("this string is never closed", rest.len()), |inside| {
                    (Kind::Text, quoted_name + 1 + inside + closing.len())
                })
        }
        '\'' if let Some(length) = character_length(rest) => (Kind::Character, length),
        '\'' if length_while(rest, continues_name) > 3
            && rest[..length_while(rest, continues_name)].ends_with('\'') =>
        {
            unreadable(
                "a string has double quotes; single ones are for one character",
                length_while(rest, continues_name),
            )
        }
        '\'' if rest[1..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => {
            (Kind::TypeVariable, length_while(rest, continues_name))
        }
        '\'' => unreadable(
            "a character is one byte between single quotes, such as `'a'`; for more, write a string",
            1,
        ),
        '0'..='9' => number(rest),
        'A'..='Z' => (Kind::Capitalised, length_while(rest, continues_name)),
        'a'..='z' | '_' => {
            let word = &rest[..length_while(rest, continues_name)];
            let rest = &rest[word.len()..];
            if ["let", "and"].contains(&word) && rest.starts_with(|c| "$&*+-/<=>@^|".contains(c)) {
                return (Kind::Operator, word.len() + length_while(rest, |c| SYMBOLS.contains(c)));
            }
            let kind = if NAMED_OPERATORS.contains(&word) { Kind::Operator } else { Kind::Name };
            (if KEYWORDS.binary_search(&word).is_ok() { Kind::Word } else { kind }, word.len())
        }
        _ if ["[|", "|]", ";;", "..", ":>", "[@"].iter().any(|own| rest.starts_with(own)) => {
            (Kind::Word, 2)
        }
        ':' if rest.starts_with("::") || rest.starts_with(":=") => (Kind::Operator, 2),
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '.' | ':' | '#' | '`' => (Kind::Word, 1),
        _ if SYMBOLS.contains(first) => {
            let symbol = &rest[..length_while(rest, |c| SYMBOLS.contains(c))];
            (
                if ["->", "|", "~", "?"].contains(&symbol) { Kind::Word } else { Kind::Operator },
                symbol.len(),
            )
        }
        '“' | '”' | '‘' | '’' => unreadable(
            "this quote is a word processor's: type a plain `\"` or `'`",
            first.len_utf8(),
        ),
        _ => {
            unreadable("OCaml allows this character only in strings and comments", first.len_utf8())
        }
    }
}

/// With comments, and an `End`. Nothing that is left open reaches into the next cell of a notebook.
pub fn tokens(text: &str, base: u32) -> Vec<Token<'_>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    let token = |kind, start: usize, end: usize| Token {
        kind,
        text: &text[start..end],
        span: Span::new(base as usize + start, base as usize + end),
        indent: Some(text[..start].trim_end_matches([' ', '\t']))
            .filter(|before| before.is_empty() || before.ends_with('\n'))
            .map(|before| start - before.len()),
    };
    for end in cell_starts(text).chain([text.len()]) {
        while let Some(first) = text[at..end].chars().next() {
            if first.is_whitespace() || first == '\u{feff}' {
                at += first.len_utf8();
                continue;
            }
            let (kind, length) = next_token(&text[at..end], first);
            tokens.push(token(kind, at, at + length));
            at += length;
        }
        if end < text.len() {
            tokens.push(Token { text: ";;", ..token(Kind::Word, end, end) });
        }
    }
    tokens.push(token(Kind::End, text.len(), text.len()));
    tokens
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let class = |token: Token| match token.kind {
        Kind::Word | Kind::Operator if token.text.starts_with(char::is_alphabetic) => {
            Some(TokenClass::Keyword)
        }
        Kind::Capitalised => Some(TokenClass::Constructor),
        Kind::Integer | Kind::Float => Some(TokenClass::Number),
        Kind::Character | Kind::Text => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    tokens(text, 0).into_iter().filter_map(|token| Some((token.span, class(token)?))).collect()
}
