//! The notations. Each is a file that says how to recognise it and reads what is its own.

mod ada;
mod algol;
mod braces;
mod classes;
mod closed;
mod compound;
mod indented;
mod pascal;
mod preprocessor;

use super::built_ins::BuiltIns;
use super::lexer::{Lexis, Token};
use super::parser::{Parsed, Parser};
use super::tree::{Body, StatementId};
use crate::frames::term::Style;

/// The first that recognises a text reads it.
const ALL: [&Notation; 5] =
    [&ada::ADA, &algol::ALGOL, &pascal::PASCAL, &indented::INDENTED, &closed::CLOSED];

pub struct Notation {
    pub recognises: fn(&str) -> bool,
    pub lexis: Lexis,
    /// Changes the tokens before they are read.
    pub prepare: for<'a> fn(&'a str, Vec<Token<'a>>) -> Parsed<Vec<Token<'a>>>,
    pub program: fn(&mut Parser) -> Parsed<Vec<StatementId>>,
    /// Reads the statements of a nameless function.
    pub block: fn(&mut Parser) -> Parsed<Body>,
    pub built_ins: BuiltIns,
    /// How it writes values as text.
    pub style: Style,
    /// Whether `=` compares, a function's bare name calls it, and assigning to that name sets its result.
    pub is_of_algol: bool,
    /// Whether assigning or passing an array copies it.
    pub copies_arrays: bool,
    pub indexes_in_parentheses: bool,
    /// Algol 60 passes by name unless told otherwise, declares all names of a block at once, and
    /// rounds a real that it stores in an integer.
    pub is_algol_60: bool,
}

pub fn of(text: &str) -> &'static Notation {
    ALL.into_iter().find(|notation| (notation.recognises)(text)).unwrap_or(&braces::BRACES)
}

pub fn of_library() -> &'static Notation {
    &braces::BRACES
}
