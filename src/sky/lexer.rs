//! Text to tokens.

use super::syntax::{Comparison, Operator, Strategy};
use crate::source::{Scanner, Span, TokenClass, continues_name};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(String),
    /// `None` where it is too large.
    Integer(Option<i64>),
    Quoted(String),
    Arrow,
    Through,
    Operator(Operator),
    Comparison(Comparison),
    /// One of `( ) [ ] { } , .`
    Mark(char),
    Comment,
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

#[rustfmt::skip]
const SYMBOLS: &[(&str, Kind)] = &[
    ("←", Kind::Arrow), ("<-", Kind::Arrow), (":-", Kind::Arrow), ("..", Kind::Through),
    ("≠", Kind::Comparison(Comparison::NotEqual)), ("!=", Kind::Comparison(Comparison::NotEqual)),
    ("≤", Kind::Comparison(Comparison::LessOrEqual)), ("<=", Kind::Comparison(Comparison::LessOrEqual)),
    ("≥", Kind::Comparison(Comparison::GreaterOrEqual)), (">=", Kind::Comparison(Comparison::GreaterOrEqual)),
    ("<", Kind::Comparison(Comparison::Less)), (">", Kind::Comparison(Comparison::Greater)),
    ("=", Kind::Comparison(Comparison::Equal)), ("+", Kind::Operator(Operator::Add)),
    ("-", Kind::Operator(Operator::Subtract)), ("*", Kind::Operator(Operator::Multiply)),
    ("/", Kind::Operator(Operator::Divide)),
];

impl Strategy {
    pub fn name(self) -> &'static str {
        ["range", "any", "subset", "permutation", "partition", "something"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        let all = [
            Self::Range,
            Self::Any,
            Self::Subset,
            Self::Permutation,
            Self::Partition,
            Self::Something,
        ];
        all.into_iter().find(|strategy| name.eq_ignore_ascii_case(strategy.name()))
    }
}

fn kind(scanner: &mut Scanner, first: char) -> Kind {
    if let Some((_, kind)) = SYMBOLS.iter().find(|(text, _)| scanner.eat(text)) {
        return kind.clone();
    }
    match first {
        '%' => {
            scanner.take_while(|c| c != '\n');
            Kind::Comment
        }
        '"' => scanner
            .string()
            .map_or(Kind::Invalid("this quoted constant is never closed"), Kind::Quoted),
        '0'..='9' => Kind::Integer(scanner.take_while(|c| c.is_ascii_digit()).parse().ok()),
        _ if first.is_alphabetic() || first == '_' => {
            Kind::Name(scanner.take_while(continues_name))
        }
        _ => {
            scanner.bump();
            if "()[]{},.".contains(first) {
                Kind::Mark(first)
            } else {
                Kind::Invalid("this character has no meaning in SKY")
            }
        }
    }
}

/// With the comments.
pub fn scan(text: &str) -> impl Iterator<Item = Token> {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(move || {
        let starts_line =
            scanner.offset() == 0 || scanner.clone().take_while(char::is_whitespace).contains('\n');
        scanner.take_while(char::is_whitespace);
        let (start, first) = (scanner.offset(), scanner.peek()?);
        let kind = kind(&mut scanner, first);
        Some(Token { kind, span: scanner.span_from(start), starts_line })
    })
}

/// The tokens without comments, and then [`Kind::End`].
pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<_> = scan(text).filter(|token| token.kind != Kind::Comment).collect();
    let end = tokens.last().map_or(0, |last| last.span.range().end);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end), starts_line: true });
    tokens
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let keywords = [
        "co",
        "fail",
        "count",
        "mod",
        "template",
        "main",
        "templates",
        "bounds",
        "generate",
        "check",
        "input",
        "show",
    ];
    // `Range` is a variable where it is an argument.
    let is_variable = |name: &str, span: Span| {
        name.starts_with(char::is_uppercase)
            && text[span.range().end..].trim_start().starts_with([',', ')'])
    };
    let class = |kind: &Kind, span| match kind {
        Kind::Name(name)
            if (Strategy::named(name).is_some()
                || keywords.contains(&name.to_lowercase().as_str()))
                && !is_variable(name, span) =>
        {
            Some(TokenClass::Keyword)
        }
        Kind::Name(name) if name.starts_with(char::is_uppercase) => Some(TokenClass::Constructor),
        Kind::Integer(_) => Some(TokenClass::Number),
        Kind::Quoted(_) => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    scan(text).filter_map(|token| Some((token.span, class(&token.kind, token.span)?))).collect()
}
