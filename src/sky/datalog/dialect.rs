//! Telling from a text alone how it is spelled.

use super::lexer::{Kind, Token, scan};
use crate::sky::{lexer as sky_lexer, parser as sky_parser};
use crate::source::{Span, TokenClass};

/// Every spelling is read in every dialect. This decides only where systems disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Common,
    /// It has `.decl`.
    Souffle,
    /// It has Prolog's arithmetic, such as `is`.
    Prolog,
    /// It has choices or `#` directives, and nothing that clingo could not read.
    Clingo,
}

fn code(text: &str) -> impl Iterator<Item = Token> {
    scan(text, false).filter(|token| token.kind != Kind::Comment)
}

impl Dialect {
    pub fn of(text: &str) -> Self {
        let (mut evaluates, mut suits_clingo, mut is_foreign) = (false, false, false);
        for Token { kind, span, .. } in code(text) {
            match (kind, &text[span.range()]) {
                (Kind::Directive(_), ".decl") => return Self::Souffle,
                (Kind::Comparison(_), "is" | "=:=" | "=\\=") => evaluates = true,
                (Kind::Quoted(_), _) | (_, "\\+" | "?-" | "?" | "!" | "\\=" | "\\==" | "=<") => {
                    is_foreign = true
                }
                (Kind::Directive(word), _) if word.starts_with('.') => is_foreign = true,
                (Kind::Directive(_) | Kind::Sign("{"), _) => suits_clingo = true,
                _ => {}
            }
        }
        match (evaluates, suits_clingo && !is_foreign) {
            (true, _) => Self::Prolog,
            (_, true) => Self::Clingo,
            _ => Self::Common,
        }
    }

    pub fn scan(self, text: &str) -> impl Iterator<Item = Token> {
        scan(text, self == Self::Souffle)
    }
}

/// Whether a line or a statement starts as only one of SKY can.
fn has_heading(text: &str) -> bool {
    let is_one_of = |name: &str, words: &[&str]| words.iter().any(|w| name.eq_ignore_ascii_case(w));
    let sections = ["templates", "template", "bounds", "generate", "check", "input", "show"];
    let (mut opening, mut may_open, mut is_first) = (None::<Kind>, true, true);
    for (position, token) in code(text).enumerate() {
        let is_heading = match (&opening, &token.kind) {
            (Some(Kind::Sign("[")), Kind::Name(name)) => is_first || is_one_of(name, &sections),
            (Some(Kind::Name(word)), Kind::Name(_)) => is_one_of(word, &["template"]),
            (Some(Kind::Name(word)), Kind::Comparison(_)) => {
                word == "MAIN" && text[token.span.range()].starts_with('<')
            }
            _ => false,
        };
        if is_heading {
            return true;
        }
        let ends_statement = token.kind == Kind::Sign(".");
        opening = (may_open || token.starts_line).then_some(token.kind);
        (may_open, is_first) = (ends_statement, position == 0);
    }
    false
}

/// Whether it has no sections. Whatever reads as SKY stays SKY.
pub fn is_plain(text: &str) -> bool {
    let first = sky_lexer::scan(text).find(|token| token.kind != sky_lexer::Kind::Comment);
    !(has_heading(text) || (first.is_some() && sky_parser::parse(text, None).is_ok()))
}

/// For a file with sections, or without.
pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    if !is_plain(text) {
        return sky_lexer::highlight(text);
    }
    let keywords = ["not", "is", "mod", "rem", "div", "\\+", "?-"];
    let class = |Token { kind, span, .. }: &Token| match kind {
        Kind::Directive(_) => Some(TokenClass::Keyword),
        _ if keywords.contains(&&text[span.range()]) => Some(TokenClass::Keyword),
        Kind::Name(name) if name.trim_start_matches(['_', '?']).starts_with(char::is_uppercase) => {
            Some(TokenClass::Constructor)
        }
        Kind::Integer(_) => Some(TokenClass::Number),
        Kind::Quoted(_) | Kind::Text(_) => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        _ => None,
    };
    Dialect::of(text).scan(text).filter_map(|token| Some((token.span, class(&token)?))).collect()
}
