//! Block: the imperative notation of lecture notes and textbook exercises.

mod check;
mod declarations;
mod expressions;
mod lexer;
mod parser;
mod statements;
#[cfg(test)]
pub mod tests;

use std::collections::HashSet;

pub use check::{silent_mistakes, unbound_names};
pub use lexer::highlight;
use parser::Parser;

use super::overrides::Overrides;
use super::program::Program;
use crate::source::Diagnostic;

pub fn read(text: &str, overrides: &mut Overrides) -> Result<Program, Diagnostic> {
    // A name that the program declares anywhere is its own everywhere, even before that place, so
    // a first reading finds out which built-in names are left.
    let mut unused = Overrides::default();
    let mut survey = Parser::new(text, HashSet::new(), &mut unused);
    survey.statements_to_end()?;
    Parser::new(text, survey.declared, overrides).program()
}
