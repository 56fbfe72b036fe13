//! Where the value of each bound variable comes from.

use std::collections::HashMap;

use super::syntax::{BinderId, Side, Syntax, Term, TermId};

#[derive(Clone, Copy, Debug)]
pub enum Binding {
    /// The value of a term, or of the box that it is.
    Whole(TermId),
    /// A half of a pair, or the content of a sum.
    Part(Side, TermId),
    /// An iteration's state, which starts as this term.
    State(TermId),
}

/// Of every binder but a function's.
pub fn bindings(syntax: &Syntax) -> HashMap<BinderId, Binding> {
    let mut found = HashMap::new();
    let parts = |whole| Side::BOTH.map(|side| Binding::Part(side, whole));
    for node in &syntax.terms {
        match node.term {
            Term::Let { binder, value, .. } | Term::LetBox { binder, value, .. } => {
                found.insert(binder, Binding::Whole(value));
            }
            Term::Iterate { binder, start, .. } => {
                found.insert(binder, Binding::State(start));
            }
            Term::Copy { binders, value, .. } => {
                found.extend(binders.map(|binder| (binder, Binding::Whole(value))));
            }
            Term::LetPair { binders, value, .. } => {
                found.extend(binders.into_iter().zip(parts(value)))
            }
            Term::Case { scrutinee, branches } => {
                found.extend(branches.map(|(binder, _)| binder).into_iter().zip(parts(scrutinee)));
            }
            _ => {}
        }
    }
    found
}
