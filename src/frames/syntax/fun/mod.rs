//! Fun: a small functional language, written as ML or as OCaml constructors.

mod check;
mod lexer;
mod parser;
mod project;
#[cfg(test)]
mod tests;
mod token;
mod types;

pub use check::check;
pub use lexer::highlight;
use token::{Kind, Token};

use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::Program;
use crate::source::Diagnostic;

/// The content tells the syntax, whatever the file is called.
pub fn read(text: &str, overrides: &mut Overrides) -> Result<Program, Diagnostic> {
    let tokens = lexer::tokens(text);
    let mut program = match parser::parse(text, &tokens) {
        Ok(program) => program,
        Err(error) => project::read(text, &tokens, overrides).ok_or(error)?,
    };
    let is_quoted = |token: &&Token| {
        matches!(token.kind, Kind::Text(_)) && !text[token.span.range()].starts_with('{')
    };
    program.check_strings(text, tokens.iter().filter(is_quoted).map(|token| token.span));
    overrides.apply(&mut program);
    Ok(program)
}
