//! Tokens to statements.

mod bodies;
mod directives;
mod heads;
mod souffle;
mod symbols;
mod terms;

use std::collections::BTreeSet;

use symbols::Symbols;

use super::dialect::Dialect;
use super::lexer::{Flaw, Kind, Token};
use super::syntax::Document;
use super::unsupported::{self, Unsupported};
use crate::sky::parser::LONGEST_LIST;
use crate::sky::syntax::escaped;
use crate::sky::value::LARGEST_INTEGER;
use crate::source::{Diagnostic, Span, shortened};

/// Passes over terms and formulas recurse freely below it.
const DEEPEST: u32 = 50;

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(text: &str) -> Parsed<Document> {
    let mut parser = Parser::new(text);
    while *parser.peek() != Kind::End {
        if !parser.directive()? {
            let statement = parser.statement()?;
            parser.document.statements.push(statement);
        }
    }
    parser.document.warnings.extend(parser.symbols.warnings());
    Ok(parser.document)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    document: Document,
    depth: u32,
    /// The parts of the term being read.
    size: u32,
    /// Whether that term is a side of a comparison, where Prolog has functions.
    is_compared: bool,
    symbols: Symbols,
    /// The signs that have had their warning.
    doubted: BTreeSet<&'static str>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let dialect = Dialect::of(text);
        let mut tokens: Vec<_> =
            dialect.scan(text).filter(|token| token.kind != Kind::Comment).collect();
        let end = tokens.last().map_or(0, |last| last.span.range().end);
        tokens.push(Token { kind: Kind::End, span: Span::new(end, end), starts_line: true });
        let name = |token: &Token| match &token.kind {
            Kind::Name(name) => Some(name.clone()),
            _ => None,
        };
        let names = tokens.iter().filter_map(name).collect();
        Self {
            text,
            tokens,
            position: 0,
            document: Document { dialect, names, ..Document::default() },
            depth: 0,
            size: 0,
            is_compared: false,
            symbols: Symbols::default(),
            doubted: BTreeSet::new(),
        }
    }

    fn token_at(&self, ahead: usize) -> &Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Kind {
        &self.token_at(0).kind
    }

    fn here(&self) -> Span {
        self.token_at(0).span
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    fn is_in(&self, dialect: Dialect) -> bool {
        self.document.dialect == dialect
    }

    fn has_sign(&self, ahead: usize, signs: &[&str]) -> bool {
        matches!(self.token_at(ahead).kind, Kind::Sign(sign) if signs.contains(&sign))
    }

    fn has_word(&self, ahead: usize, words: &[&str]) -> bool {
        matches!(&self.token_at(ahead).kind, Kind::Name(name) if words.contains(&name.as_str()))
    }

    fn has_name(&self, ahead: usize) -> bool {
        matches!(self.token_at(ahead).kind, Kind::Name(_))
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.has_sign(0, &[sign]);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    /// The first token outside brackets that is `wanted`, or that ends the brackets or the statement.
    fn look_for(&self, wanted: impl Fn(&Kind) -> bool) -> &Kind {
        self.look_from(0, wanted)
    }

    fn look_from(&self, ahead: usize, wanted: impl Fn(&Kind) -> bool) -> &Kind {
        let mut depth = 0;
        let mut kinds = self.tokens[self.position + ahead..].iter().map(|token| &token.kind);
        let found = kinds.find(|kind| {
            let is_wanted = depth == 0 && wanted(kind);
            depth += match kind {
                Kind::Sign("(" | "{" | "[") => 1,
                Kind::Sign(")" | "}" | "]") => -1,
                _ => 0,
            };
            is_wanted || depth < 0 || matches!(kind, Kind::Sign(".") | Kind::Arrow)
        });
        found.unwrap_or(&Kind::End)
    }

    /// What the next token starts, if that is something that only other systems have.
    fn unsupported(&self) -> Option<Unsupported> {
        Some(match self.peek() {
            Kind::Invalid(Flaw::Unsupported(feature)) => *feature,
            Kind::Sign("[") if self.is_in(Dialect::Souffle) => Unsupported::Record,
            Kind::Sign("$") => Unsupported::Record,
            Kind::Sign("[") => Unsupported::List,
            Kind::Sign(":~") => Unsupported::Optimisation,
            Kind::Sign("->" | "*->") => Unsupported::IfThenElse,
            Kind::Sign("=..") => Unsupported::FunctionTerm,
            Kind::Sign("@") => Unsupported::ExternalFunction,
            Kind::Sign("&") if self.has_name(1) && self.has_sign(2, &["{"]) => {
                Unsupported::TheoryAtom
            }
            Kind::Sign("<<" | ">>" | "/\\" | "\\/") => Unsupported::BitOperation,
            _ if self.has_word(0, &["band", "bor", "bxor", "bshl", "bshr", "xor"]) => {
                Unsupported::BitOperation
            }
            _ => return None,
        })
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let Token { kind, span, .. } = self.token_at(0);
        if let Some(feature) = self.unsupported() {
            return feature.at(*span);
        }
        let found = shortened(&self.text[span.range()], 30);
        let message = match kind {
            Kind::Directive(word) if !directives::is_known(word) => {
                return unsupported::directive(word, *span);
            }
            Kind::Invalid(Flaw::OpenQuote) => "this quote is not closed on its line".to_owned(),
            Kind::Invalid(Flaw::OpenComment) => "this comment is never closed".to_owned(),
            Kind::Invalid(Flaw::Overflow) => {
                format!("integer overflow: the largest integer is {LARGEST_INTEGER}")
            }
            Kind::End => format!("expected {what}, found the end of the text"),
            _ => format!("expected {what}, found `{found}`"),
        };
        Diagnostic::error(*span, message)
    }

    fn name(&mut self, what: &str) -> Parsed<String> {
        let Kind::Name(name) = self.peek().clone() else { return Err(self.expected(what)) };
        self.position += 1;
        Ok(name)
    }

    fn predicate(&mut self) -> Parsed<String> {
        match self.peek() {
            Kind::Sign("-") if self.has_name(1) => {
                Err(Unsupported::ClassicalNegation.at(self.here().to(self.token_at(1).span)))
            }
            Kind::Name(name) if name.starts_with('?') => Err(self.expected("an atom")),
            _ => self.name("an atom").map(|name| escaped(&name)),
        }
    }

    /// Items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            if items.len() == LONGEST_LIST {
                let message = format!("this list is longer than the limit of {LONGEST_LIST} items");
                return Err(Diagnostic::error(self.here(), message));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items with `;` between them.
    fn alternatives<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(";") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            let message = format!("this nests deeper than the limit of {DEEPEST} levels");
            return Err(Diagnostic::error(self.here(), message));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    /// A sign or a negation is one level with the bracket after it.
    fn after_prefix<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.has_sign(0, &["("]) { inner(self) } else { self.nested(inner) }
    }

    /// Warns at the next token, if it is the first of its kind.
    fn doubt(&mut self, sign: &'static str, message: &str) {
        if self.doubted.insert(sign) {
            self.document.warnings.push(Diagnostic::warning(self.here(), message));
        }
    }
}
