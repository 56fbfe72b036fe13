//! OCaml, as far as a first course goes. Its own toplevel is the specification.

mod check;
mod files;
mod lexer;
mod parser;
mod scope;
mod tree;
mod types;

use std::sync::{Arc, OnceLock};

pub use check::Answer;
use check::{Checker, Role};
pub use files::files_named;
pub use lexer::highlight;
use types::{Printer, TypeId, Types};

use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::{OtherText, Program};
use crate::source::{Source, Span};

pub struct Reading {
    pub program: Program,
    pub answers: Vec<Answer>,
    /// The top-level names, and their types.
    pub declarations: Vec<(String, String)>,
    pub typing: Typing,
}

/// The type of each name in a program's text.
pub struct Typing {
    types: Types,
    names: Vec<(Span, TypeId)>,
}

impl Typing {
    pub fn at(&self, offset: usize) -> Option<(Span, String)> {
        let &(span, own) = self
            .names
            .iter()
            .filter(|(span, _)| span.contains(offset))
            .min_by_key(|(span, _)| span.len())?;
        Some((span, Printer::new(&self.types, &[own], |_| true).print(own)))
    }
}

/// A checker that has read the library, and nothing else.
fn library() -> &'static Checker {
    static LIBRARY: OnceLock<Checker> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut checker = Checker::new();
        checker.read_library(Source::new(
            "the library",
            include_str!("../../../../assets/library.ml"),
        ));
        checker
    })
}

pub fn is_in_library(name: &str) -> bool {
    library().scope.get(&scope::VALUES, name).is_some()
}

/// `files` are those that it may use.
pub fn read(source: &Arc<Source>, files: &[Arc<Source>], overrides: &mut Overrides) -> Reading {
    let mut checker = library().clone();
    (checker.files, checker.overrides) = (files.to_vec(), overrides.clone());
    if !files.is_empty() {
        checker.read_module_files(source.text());
    }
    checker.read_file(OtherText { base: 0, source: Arc::clone(source) }, Role::Program);
    checker.outline_layouts();
    let Checker { program, answers, declarations, types, typed_names, overrides: claimed, .. } =
        checker;
    *overrides = claimed;
    Reading { program, answers, declarations, typing: Typing { types, names: typed_names } }
}
