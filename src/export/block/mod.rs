//! Block: the imperative language of lecture notes and textbook exercises, in its several notations.
//!
//! A [notation](notations) reads tokens into one [tree](tree), with the help of the shared
//! [parser](parser). [Lowering](lower) makes core terms of that tree, whichever notation it came from.

mod built_ins;
mod lexer;
mod lower;
mod notations;
mod parser;
mod tree;

use std::sync::{Arc, LazyLock};

use crate::frames::settings::Settings;
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::Program;
use crate::source::{Diagnostic, Source, Span, TokenClass};

const LIBRARY: &str = include_str!("../../../../assets/library.blk");

pub fn read(text: &str, overrides: &mut Overrides, settings: &Settings) -> Result<Program, Diagnostic> {
    lower::program(&parser::parse(text, notations::of(text))?, overrides, settings)
}

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    lexer::highlight(text, &notations::of(text).lexis)
}

/// The library's text, and the place there of each term of its function, the outermost first.
pub fn library() -> &'static (Arc<Source>, Vec<Span>) {
    static READ: LazyLock<(Arc<Source>, Vec<Span>)> = LazyLock::new(|| {
        let read = read(LIBRARY, &mut Overrides::default(), &Settings::default());
        let terms = read.expect("the library is sound").terms;
        let function = terms.ids().find(|&id| terms[id].as_function().is_some());
        let spans = function.into_iter().flat_map(|id| terms.subterms(id)).map(|id| terms.span(id)).collect();
        (Arc::new(Source::new("library", LIBRARY)), spans)
    });
    &READ
}
