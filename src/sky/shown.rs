//! Which tuples a solution consists of.

use super::plan::RelationId;
use super::program::Program;
use super::syntax::Section;
use super::value::Value;

impl Program {
    /// The predicates that a solution consists of.
    pub fn shown(&self) -> impl Iterator<Item = RelationId> {
        let is_shown = |&relation: &RelationId| {
            self.predicates[relation].section == Some(Section::Generate)
                && !self.predicates[relation].is_helper
        };
        self.derived.iter().copied().filter(is_shown)
    }

    /// What a solution prints, given the tuples of each relation.
    pub fn printed<'a>(&self, tuples_of: impl Fn(RelationId) -> Vec<&'a [Value]>) -> Vec<String> {
        let of = |relation| {
            let mut tuples = tuples_of(relation);
            tuples.sort_unstable();
            tuples.into_iter().map(move |tuple| self.fact(relation, tuple))
        };
        self.shown().flat_map(of).collect()
    }
}
