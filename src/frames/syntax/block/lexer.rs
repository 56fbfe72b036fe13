//! Text to tokens.

use std::sync::LazyLock;

use crate::frames::term::escapes;
use crate::source::{Scanner, Span, TokenClass, continues_name};

/// Longer ones first, each with the mark that it stands for.
const MARKS: &[(&str, &str)] = &[
    ("…", "..."),
    ("→", "->"),
    ("×", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("λ", "#"),
    ("¬", "!"),
    ("∧", "&&"),
    ("∨", "||"),
    (":=", "="),
    ("<>", "!="),
];
const PLAIN_MARKS: &str =
    "... -> <= >= == != && || ++ -- += -= *= /= %= + - * / % < > = ! & # ? : ; , ( ) [ ] { }";
const WORD_MARKS: &[(&str, &str)] = &[("and", "&&"), ("or", "||"), ("not", "!"), ("mod", "%")];
const KEYWORDS: &str = "if then else while do for return function procedure type new true false";
/// Words that are coloured, but that a program may also use as names.
const SOFT_KEYWORDS: &str = "int bool void const value ref reference name need result valueresult break continue goto try catch throw";

/// Each as it is written, with its plain spelling.
type Spellings = Vec<(&'static str, &'static str)>;
static SYMBOLS: LazyLock<Spellings> = LazyLock::new(|| spellings(MARKS, PLAIN_MARKS));
static WORDS: LazyLock<Spellings> = LazyLock::new(|| spellings(WORD_MARKS, KEYWORDS));

fn spellings(variants: &[(&'static str, &'static str)], plain: &'static str) -> Spellings {
    variants.iter().copied().chain(plain.split(' ').map(|mark| (mark, mark))).collect()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(String),
    /// `None` if it is too large.
    Int(Option<u64>),
    Text(Vec<u8>),
    /// A keyword or a symbol, in its plain spelling.
    Mark(&'static str),
    Comment,
    /// With what is wrong.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

/// With comments. The last is [`Kind::End`], just after the one before it.
pub fn tokens(text: &str) -> Vec<Token> {
    let (mut scanner, mut tokens) = (Scanner::new(text), Vec::new());
    let mut starts_line = true;
    loop {
        let end = scanner.offset();
        starts_line |= scanner.take_while(char::is_whitespace).contains('\n');
        let start = scanner.offset();
        let Some(first) = scanner.peek() else {
            tokens.push(Token { kind: Kind::End, span: Span::new(end, end), starts_line: true });
            return tokens;
        };
        let kind = kind(&mut scanner, first);
        let is_comment = kind == Kind::Comment;
        tokens.push(Token { kind, span: scanner.span_from(start), starts_line });
        starts_line &= is_comment;
    }
}

fn kind(scanner: &mut Scanner, first: char) -> Kind {
    if scanner.eat("//") || scanner.eat("#include") {
        scanner.take_while(|c| c != '\n');
        return Kind::Comment;
    }
    if scanner.eat("/*") {
        while !scanner.eat("*/") {
            if scanner.bump().is_none() {
                return Kind::Invalid("this comment is never closed: expected `*/`");
            }
        }
        return Kind::Comment;
    }
    if first == '"' {
        let unclosed = Kind::Invalid("this string is never closed: expected `\"`");
        return escapes::string(scanner).map_or(unclosed, Kind::Text);
    }
    if first.is_ascii_digit() {
        return Kind::Int(scanner.take_while(|c| c.is_ascii_digit()).parse().ok());
    }
    if (first.is_alphabetic() && first != 'λ') || first == '_' {
        let name = scanner.take_while(continues_name);
        let found = WORDS.iter().find(|(word, _)| *word == name);
        return found.map_or(Kind::Name(name), |(_, mark)| Kind::Mark(mark));
    }
    match SYMBOLS.iter().find(|(written, _)| scanner.eat(written)) {
        Some((_, "...")) => {
            scanner.take_while(|c| c == '.');
            Kind::Mark("...")
        }
        Some((_, mark)) => Kind::Mark(mark),
        None => {
            scanner.bump();
            Kind::Invalid("this character has no meaning in Block")
        }
    }
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let class = |kind: &Kind| match kind {
        Kind::Int(_) | Kind::Mark("true" | "false") => Some(TokenClass::Number),
        Kind::Mark(mark) if mark.starts_with(char::is_alphabetic) => Some(TokenClass::Keyword),
        Kind::Name(name) if SOFT_KEYWORDS.split(' ').any(|word| word == name) => {
            Some(TokenClass::Constructor)
        }
        Kind::Text(_) => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    tokens(text).into_iter().filter_map(|token| Some((token.span, class(&token.kind)?))).collect()
}
