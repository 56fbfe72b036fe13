//! Which tuples a solution consists of.

use super::plan::RelationId;
use super::program::{Predicate, Program};
use super::syntax::{Atom, Expr, Section, Signature, unescaped};
use super::value::Value;

impl Program {
    /// The user's generated predicates. A solution consists of these, unless the program says what
    /// to print.
    pub fn shown(&self) -> impl Iterator<Item = RelationId> {
        let is_shown = |&relation: &RelationId| {
            self.predicates[relation].section == Some(Section::Generate)
                && !self.predicates[relation].is_helper
        };
        self.derived.iter().copied().filter(is_shown)
    }

    /// What a solution prints, given the tuples of each relation. It may ask for those of the input.
    pub fn printed<'a>(&self, tuples_of: impl Fn(RelationId) -> Vec<&'a [Value]>) -> Vec<String> {
        let sorted = |relation| {
            let mut tuples = tuples_of(relation);
            tuples.sort_unstable();
            tuples.into_iter()
        };
        let Some(patterns) = &self.plain.shown else {
            let of = |relation| sorted(relation).map(move |tuple| self.fact(relation, tuple));
            return self.shown().flat_map(of).collect();
        };
        let mut printed = Vec::new();
        for (signature @ (name, _), patterns) in patterns {
            let Some(relation) = self.relation(signature) else { continue };
            let is_asked = |tuple: &&[Value]| patterns.iter().any(|own| self.fits(own, tuple));
            let name = unescaped(name);
            printed.extend(sorted(relation).filter(is_asked).map(|tuple| match tuple {
                [] => name.to_owned(),
                _ => format!("{name}({})", self.write_all(tuple, ",")),
            }));
        }
        printed
    }

    /// The relations that a solution prints from.
    pub fn printed_relations(&self) -> Vec<RelationId> {
        let Some(patterns) = &self.plain.shown else { return self.shown().collect() };
        patterns.keys().filter_map(|signature| self.relation(signature)).collect()
    }

    /// For a tuple of one of those.
    pub fn prints(&self, relation: RelationId, tuple: &[Value]) -> bool {
        let Predicate { name, arity, .. } = &self.predicates[relation];
        let patterns = self.plain.shown.as_ref().and_then(|all| all.get(&(name.clone(), *arity)));
        patterns.is_none_or(|patterns| patterns.iter().any(|own| self.fits(own, tuple)))
    }

    fn relation(&self, (name, arity): &Signature) -> Option<RelationId> {
        self.predicates
            .binary_search_by(|other| (&other.name, other.arity).cmp(&(name, *arity)))
            .ok()
    }

    fn fits(&self, Atom { arguments, .. }: &Atom, tuple: &[Value]) -> bool {
        arguments.iter().zip(tuple).all(|(argument, &value)| match argument {
            Expr::Constant(constant) => self.symbols.constant(value) == *constant,
            Expr::Variable(_) => (arguments.iter().zip(tuple))
                .all(|(other, &its_value)| other != argument || its_value == value),
            _ => true,
        })
    }
}
