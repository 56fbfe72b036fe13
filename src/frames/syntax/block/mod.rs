//! Block: the imperative notation of lecture notes and textbook exercises.

mod declarations;
mod expressions;
mod jumps;
mod lexer;
mod parser;
mod statements;

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

pub use lexer::highlight;
use parser::Parser;

use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::Term;
use crate::frames::term::program::Program;
use crate::source::{Diagnostic, Source, Span};

pub fn read(text: &str, overrides: &mut Overrides) -> Result<Program, Diagnostic> {
    // A name that the program declares anywhere is its own everywhere, even before that place, so
    // a first reading finds out which built-in names are left.
    let mut unused = Overrides::default();
    let mut survey = Parser::new(text, HashSet::new(), &mut unused);
    survey.statements_to_end()?;
    Parser::new(text, survey.declared, overrides).program()
}

/// The library's text, and the place there of each term of its function, the outermost first.
pub fn library() -> &'static (Arc<Source>, Vec<Span>) {
    static READ: LazyLock<(Arc<Source>, Vec<Span>)> = LazyLock::new(|| {
        let mut unused = Overrides::default();
        let mut parser = Parser::new(parser::LIBRARY, HashSet::new(), &mut unused);
        parser.statements_to_end().expect("the library is sound");
        let terms = parser.terms;
        let function = terms.ids().find(|&id| matches!(terms[id], Term::Function(_)));
        let spans = function
            .into_iter()
            .flat_map(|id| terms.subterms(id))
            .map(|id| terms.span(id))
            .collect();
        (Arc::new(Source::new("library", parser::LIBRARY)), spans)
    });
    &READ
}
