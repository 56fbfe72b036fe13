//! Strings and names are one kind of symbol here, and two in clingo and Prolog. This finds the
//! programs for which that matters.

use std::collections::{BTreeMap, BTreeSet};

use crate::sky::datalog::syntax::{PooledAtom, Term};
use crate::sky::syntax::{Comparison, Constant, Expr};
use crate::source::{Diagnostic, Span, shortened};

#[derive(Default)]
pub struct Symbols {
    names: BTreeSet<String>,
    /// Where each first stands in double quotes.
    strings: BTreeMap<String, Span>,
    /// For each predicate and column, whether it has a name, and whether it has a string.
    columns: BTreeMap<(String, usize), [bool; 2]>,
    /// The first comparison that may put symbols in order.
    ordering: Option<Span>,
}

impl Symbols {
    pub fn note_name(&mut self, name: &str) {
        self.names.insert(name.to_owned());
    }

    pub fn note_string(&mut self, text: &str, span: Span) {
        self.strings.entry(text.to_owned()).or_insert(span);
    }

    pub fn note_atom(&mut self, atom: &PooledAtom) {
        for (column, term) in atom.tuples.iter().flat_map(|tuple| tuple.iter().enumerate()) {
            let is_string = match term {
                Term::Operand(Expr::Name(_)) => false,
                Term::Operand(Expr::Constant(Constant::Symbol(own))) => {
                    self.strings.contains_key(own)
                }
                _ => continue,
            };
            self.columns.entry((atom.name.clone(), column)).or_default()[usize::from(is_string)] =
                true;
        }
    }

    pub fn note_comparison(&mut self, comparison: Comparison, sides: [&Term; 2], span: Span) {
        let may_be_symbol = |side: &Term| matches!(side, Term::Operand(own) if !matches!(own, Expr::Constant(Constant::Integer(_))));
        if !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            && sides.into_iter().all(may_be_symbol)
        {
            self.ordering.get_or_insert(span);
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let twin = self.strings.iter().find(|(text, _)| self.names.contains(*text));
        let of_twin = twin.map(|(text, span)| {
            let message = format!(
                "`{}` is the same constant here with and without double quotes, though clingo and Prolog tell them apart",
                shortened(text, 30)
            );
            Diagnostic::warning(*span, message)
        });
        let mixed = self.columns.iter().find(|(_, kinds)| **kinds == [true, true]);
        let of_order = mixed.zip(self.ordering).map(|(((name, _), _), span)| {
            let message = format!(
                "`{name}` mixes names and strings, which are ordered here by their letters alone, while clingo puts every name first"
            );
            Diagnostic::warning(span, message)
        });
        of_twin.into_iter().chain(of_order)
    }
}
