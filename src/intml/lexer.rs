//! Text to tokens, for both spellings.

use crate::source::{Scanner, Span, TokenClass, continues_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Fun,
    Let,
    In,
    If,
    Then,
    Else,
    Case,
    Of,
    Inl,
    Inr,
    Copy,
    As,
    Hack,
    LetW,
    LetU,
    InferredLolli,
    Lolli,
    Arrow,
    Equal,
    Plus,
    Star,
    Comma,
    Colon,
    Semicolon,
    Bar,
    OpenParen,
    CloseParen,
    OpenAngle,
    CloseAngle,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
}

#[rustfmt::skip]
const KEYWORDS: &[(&str, Mark)] = &[
    ("fun", Mark::Fun), ("let", Mark::Let), ("in", Mark::In), ("if", Mark::If),
    ("then", Mark::Then), ("else", Mark::Else), ("case", Mark::Case), ("of", Mark::Of),
    ("inl", Mark::Inl), ("inr", Mark::Inr), ("copy", Mark::Copy), ("as", Mark::As),
    ("hack", Mark::Hack), ("letw", Mark::LetW), ("letu", Mark::LetU),
];

/// Each mark's usual spelling comes first, and no symbol before one that it is a prefix of.
#[rustfmt::skip]
const SYMBOLS: &[(&str, Mark)] = &[
    ("-->", Mark::InferredLolli), ("--o", Mark::Lolli), ("->", Mark::Arrow), ("=", Mark::Equal),
    ("+", Mark::Plus), ("*", Mark::Star), (",", Mark::Comma), (":", Mark::Colon),
    (";", Mark::Semicolon), ("|", Mark::Bar), ("(", Mark::OpenParen), (")", Mark::CloseParen),
    ("<", Mark::OpenAngle), (">", Mark::CloseAngle), ("[", Mark::OpenBracket),
    ("]", Mark::CloseBracket), ("{", Mark::OpenBrace), ("}", Mark::CloseBrace),
    ("⊸", Mark::Lolli), ("→", Mark::Arrow), ("×", Mark::Star), ("⊗", Mark::Star),
    ("⟨", Mark::OpenAngle), ("⟩", Mark::CloseAngle),
];

/// Keywords in one spelling or in some places, and names otherwise.
const CONTEXTUAL: [&str; 4] = ["be", "iter", "print", "type"];

impl Mark {
    pub fn spelling(self) -> &'static str {
        KEYWORDS.iter().chain(SYMBOLS).find(|(_, mark)| *mark == self).map_or("", |(text, _)| text)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(String),
    TypeVariable(String),
    Numeral(u64),
    Text(String),
    Mark(Mark),
    Comment,
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

fn comment(scanner: &mut Scanner) -> Kind {
    let mut depth = 1_u32;
    while depth > 0 {
        if scanner.eat("(*") {
            depth += 1;
        } else if scanner.eat("*)") {
            depth -= 1;
        } else if scanner.bump().is_none() {
            return Kind::Invalid("this comment is never closed: expected `*)`");
        }
    }
    Kind::Comment
}

fn kind(scanner: &mut Scanner, first: char) -> Kind {
    if scanner.eat("(*") {
        return comment(scanner);
    }
    match first {
        '"' => scanner
            .string()
            .map_or(Kind::Invalid("this string is never closed: expected `\"`"), Kind::Text),
        '\'' => Kind::TypeVariable(scanner.take_while(continues_name)),
        '0'..='9' => (scanner.take_while(|c| c.is_ascii_digit()).parse()).map_or(
            Kind::Invalid("this numeral is larger than the limit of 2⁶⁴ − 1"),
            Kind::Numeral,
        ),
        _ if continues_name(first) => {
            let name = scanner.take_while(continues_name);
            KEYWORDS
                .iter()
                .find(|(text, _)| *text == name)
                .map_or(Kind::Name(name), |&(_, mark)| Kind::Mark(mark))
        }
        _ => match SYMBOLS.iter().find(|(text, _)| scanner.eat(text)) {
            Some(&(_, mark)) => Kind::Mark(mark),
            None => {
                scanner.bump();
                Kind::Invalid("this character has no meaning in IntML")
            }
        },
    }
}

fn scan(text: &str) -> impl Iterator<Item = Token> {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(move || {
        scanner.take_while(char::is_whitespace);
        let (start, first) = (scanner.offset(), scanner.peek()?);
        let first_width = scanner.rest().chars().next()?.len_utf8();
        let kind = kind(&mut scanner, first);
        let is_invalid = matches!(kind, Kind::Invalid(_));
        Some(Token {
            kind,
            span: if is_invalid {
                Span::new(start, start + first_width)
            } else {
                scanner.span_from(start)
            },
        })
    })
}

/// The tokens without comments, and then [`Kind::End`].
pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<_> = scan(text).filter(|token| token.kind != Kind::Comment).collect();
    let end = tokens.last().map_or(0, |last| last.span.range().end);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end) });
    tokens
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let class = |token: &Token| match &token.kind {
        Kind::Mark(Mark::Inl | Mark::Inr) => Some(TokenClass::Constructor),
        Kind::Mark(mark) if KEYWORDS.iter().any(|(_, keyword)| keyword == mark) => {
            Some(TokenClass::Keyword)
        }
        Kind::Name(name) if CONTEXTUAL.contains(&name.as_str()) => Some(TokenClass::Keyword),
        Kind::Name(name) if ["W", "U"].contains(&name.as_str()) => Some(TokenClass::Keyword),
        Kind::Name(name) if ["min", "succ", "eq"].contains(&name.as_str()) => {
            Some(TokenClass::Constructor)
        }
        Kind::Numeral(_) | Kind::TypeVariable(_) => Some(TokenClass::Number),
        Kind::Text(_) => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    scan(text).filter_map(|token| Some((token.span, class(&token)?))).collect()
}
