//! Text to tokens, for the spellings of Prolog, Soufflé, clingo and DLV together.

use super::unsupported::Unsupported;
use crate::sky::syntax::Comparison;
use crate::sky::value::LARGEST_INTEGER;
use crate::source::{Scanner, Span, continues_name};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(String),
    Integer(i64),
    /// In single quotes.
    Quoted(String),
    /// In double quotes.
    Text(String),
    /// With its `#` or `.`.
    Directive(String),
    Arrow,
    Comparison(Comparison),
    /// One of [`SIGNS`].
    Sign(&'static str),
    Comment,
    Invalid(Flaw),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    OpenQuote,
    OpenComment,
    Overflow,
    Character,
    Unsupported(Unsupported),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

#[rustfmt::skip]
const LONG_SYMBOLS: &[(&str, Kind)] = {
    use Comparison::*;
    use Kind::{Arrow, Comparison as Compare, Sign};
    &[
        (":-", Arrow), ("←", Arrow), ("¬", Sign("\\+")), ("∧", Sign(",")),
        ("=:=", Compare(Equal)), ("==", Compare(Equal)),
        ("=\\=", Compare(NotEqual)), ("\\==", Compare(NotEqual)), ("\\=", Compare(NotEqual)),
        ("!=", Compare(NotEqual)), ("<>", Compare(NotEqual)), ("≠", Compare(NotEqual)),
        ("@=<", Compare(LessOrEqual)), ("=<", Compare(LessOrEqual)), ("<=", Compare(LessOrEqual)),
        ("≤", Compare(LessOrEqual)), ("@>=", Compare(GreaterOrEqual)),
        (">=", Compare(GreaterOrEqual)), ("≥", Compare(GreaterOrEqual)),
        ("@<", Compare(Less)), ("@>", Compare(Greater)), ("<:", Sign("<:")), ("=..", Sign("=..")),
        ("<<", Sign("<<")), (">>", Sign(">>")),
        ("<", Compare(Less)), (">", Compare(Greater)), ("=", Compare(Equal)),
    ]
};

const SIGNS: &[&str] = &[
    "?-", ":~", "\\+", "*->", "->", "..", "**", "//", "/\\", "\\/", "(", ")", "[", "]", "{", "}",
    ",", ".", ";", ":", "|", "!", "?", "+", "-", "*", "/", "\\", "%", "^", "&", "~", "@", "$",
];

#[rustfmt::skip]
const DOTTED_DIRECTIVES: &[&str] = &[
    "decl", "input", "output", "printsize", "type", "symbol_type", "number_type", "comp", "init",
    "override", "functor", "pragma", "plan", "limitsize", "include", "once", "lattice",
];

pub const FUNCTIONS: [&str; 3] = ["abs", "min", "max"];

/// `%`, `//` and `<-` each have two meanings, which what comes before them decides.
struct Lexer<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    is_souffle: bool,
    previous: Kind,
    follows_operand: bool,
    /// For each open bracket, whether it holds the arguments of an atom.
    brackets: Vec<bool>,
    is_in_body: bool,
    /// A `%*` that is never closed shows that the file is not clingo's.
    has_open_banner: bool,
}

/// The length of the comment `%* … *%` that starts the text. They nest.
fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut length) = (0, 0);
    loop {
        match text.as_bytes().get(length..length + 2)? {
            b"%*" => (depth, length) = (depth + 1, length + 2),
            b"*%" if depth == 1 => return Some(length + 2),
            b"*%" => (depth, length) = (depth - 1, length + 2),
            _ => length += 1,
        }
    }
}

impl Lexer<'_> {
    fn skip(&mut self, length: usize) {
        let end = self.scanner.offset() + length;
        while self.scanner.offset() < end {
            self.scanner.bump();
        }
    }

    fn character_before(&self) -> char {
        self.text[..self.scanner.offset()].chars().next_back().unwrap_or('\n')
    }

    fn comment(&mut self, starts_line: bool) -> Option<Kind> {
        let rest = self.scanner.rest();
        let in_arithmetic =
            self.follows_operand && !starts_line && (self.is_in_body || !self.brackets.is_empty());
        if let Some(inside) = rest.strip_prefix("/*") {
            let end = inside.find("*/");
            self.skip(end.map_or(rest.len(), |end| end + 4));
            return Some(end.map_or(Kind::Invalid(Flaw::OpenComment), |_| Kind::Comment));
        } else if rest.starts_with("%*") && !self.has_open_banner {
            match block_comment_length(rest) {
                Some(length) => {
                    self.skip(length);
                    return Some(Kind::Comment);
                }
                None => self.has_open_banner = true,
            }
        }
        let starts_operand = |c: char| c.is_ascii_digit() || c.is_uppercase() || "(-_".contains(c);
        let is_comment = match rest.strip_prefix("//") {
            Some(after) => {
                let divides = after.trim_start_matches([' ', '\t']).starts_with(starts_operand);
                self.is_souffle || !in_arithmetic || !divides
            }
            None => rest.starts_with('%') && !(self.is_souffle && in_arithmetic),
        };
        is_comment.then(|| {
            self.skip(rest.find('\n').unwrap_or(rest.len()));
            Kind::Comment
        })
    }

    /// What is in quotes, on one line.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let is_typeset = self.scanner.bump_verbatim() != Some(quote);
        let mut content = String::new();
        loop {
            let plain = self.scanner.peek().filter(|&c| c != '\n')?;
            match self.scanner.bump_verbatim()? {
                '\'' if quote == '\'' && self.scanner.eat("'") => content.push('\''),
                c if c == quote || (is_typeset && plain == quote) => return Some(content),
                '\\' => match self.scanner.bump_verbatim()? {
                    'n' => content.push('\n'),
                    't' => content.push('\t'),
                    c @ ('\\' | '"' | '\'') => content.push(c),
                    other => content.extend(['\\', other]),
                },
                c => content.push(c),
            }
        }
    }

    fn number(&mut self) -> Kind {
        let digits = self.scanner.take_while(|c| c.is_ascii_digit() || c == '_');
        let is_fraction = self.scanner.peek() == Some('.')
            && self.scanner.peek_at(1).is_some_and(|c| c.is_ascii_digit());
        if is_fraction {
            self.scanner.bump();
        }
        let rest = self.scanner.take_while(continues_name);
        match digits.parse() {
            _ if is_fraction => Kind::Invalid(Flaw::Unsupported(Unsupported::Fraction)),
            _ if !rest.is_empty() || digits.contains('_') => {
                Kind::Invalid(Flaw::Unsupported(Unsupported::Numeral))
            }
            Ok(number @ ..=LARGEST_INTEGER) => Kind::Integer(number),
            _ => Kind::Invalid(Flaw::Overflow),
        }
    }

    /// A name with a sign before it: a directive, or a variable such as `?x`.
    fn marked_name(&mut self, mark: char) -> Option<Kind> {
        let (mut ahead, before) = (self.scanner.clone(), self.character_before());
        ahead.bump();
        ahead.peek().filter(|c| c.is_alphabetic())?;
        let word = ahead.take_while(continues_name);
        let kind = match mark {
            '#' => Kind::Directive,
            '.' if DOTTED_DIRECTIVES.contains(&word.as_str())
                && (before.is_whitespace() || "./".contains(before))
                && ahead.peek() != Some('(') =>
            {
                Kind::Directive
            }
            '?' if before != ')' && !continues_name(before) => Kind::Name,
            _ => return None,
        };
        self.scanner = ahead;
        Some(kind(format!("{mark}{word}")))
    }

    fn symbol(&mut self) -> Kind {
        // Anywhere else it is `X < -1` without its spaces.
        if !self.is_in_body && self.brackets.is_empty() && self.scanner.eat("<-") {
            return Kind::Arrow;
        }
        if let Some((_, kind)) = LONG_SYMBOLS.iter().find(|(text, _)| self.scanner.eat(text)) {
            return kind.clone();
        }
        SIGNS.iter().find(|sign| self.scanner.eat(sign)).copied().map(Kind::Sign).unwrap_or_else(
            || {
                self.scanner.bump();
                Kind::Invalid(Flaw::Character)
            },
        )
    }

    fn kind(&mut self, first: char) -> Kind {
        // Textbooks join atoms with `&` or `AND`.
        let follows_atom = self.previous == Kind::Sign(")") && !self.follows_operand;
        if self.is_in_body && follows_atom && self.scanner.eat("&") {
            return Kind::Sign(",");
        }
        match first {
            '"' => self.quoted(first).map_or(Kind::Invalid(Flaw::OpenQuote), Kind::Text),
            '\'' => self.quoted(first).map_or(Kind::Invalid(Flaw::OpenQuote), Kind::Quoted),
            '0'..='9' => self.number(),
            '#' | '.' | '?' => self.marked_name(first).unwrap_or_else(|| self.symbol()),
            _ if first.is_alphabetic() || first == '_' => {
                let name = self.scanner.take_while(continues_name);
                let is_negated = matches!(&self.previous, Kind::Name(word) if word == "not");
                if name == "is" && self.follows_operand && self.is_in_body && !is_negated {
                    Kind::Comparison(Comparison::Equal)
                } else if name == "AND" && self.is_in_body && (follows_atom || self.follows_operand)
                {
                    Kind::Sign(",")
                } else {
                    Kind::Name(name)
                }
            }
            _ => self.symbol(),
        }
    }

    fn note(&mut self, kind: &Kind) {
        self.follows_operand = matches!(kind, Kind::Name(_) | Kind::Integer(_));
        match kind {
            Kind::Sign("(" | "{") => self.brackets.push(matches!(
                &self.previous,
                Kind::Name(name) if !FUNCTIONS.contains(&name.as_str())
                    && !["mod", "rem", "div"].contains(&name.as_str())
            )),
            Kind::Sign(")" | "}") => self.follows_operand = self.brackets.pop() == Some(false),
            Kind::Arrow | Kind::Sign("?-") => self.is_in_body = true,
            Kind::Sign(".") => (self.is_in_body, self.brackets) = (false, Vec::new()),
            _ => {}
        }
        self.previous = kind.clone();
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let is_first = self.scanner.offset() == 0;
        let starts_line = self.scanner.take_while(char::is_whitespace).contains('\n') || is_first;
        let (start, first) = (self.scanner.offset(), self.scanner.peek()?);
        let kind = self.comment(starts_line).unwrap_or_else(|| {
            let kind = self.kind(first);
            self.note(&kind);
            kind
        });
        Some(Token { kind, span: self.scanner.span_from(start), starts_line })
    }
}

/// With the comments. In Soufflé's spelling, `%` after an operand is a remainder.
pub fn scan(text: &str, is_souffle: bool) -> impl Iterator<Item = Token> {
    Lexer {
        text,
        scanner: Scanner::new(text),
        is_souffle,
        previous: Kind::End,
        follows_operand: false,
        brackets: Vec::new(),
        is_in_body: false,
        has_open_banner: false,
    }
}
