//! The tuples and iterators, by predicate.

use crate::scene::Table;
use crate::sky::machine::State;
use crate::source::counted;
use crate::views::holders::{Holding, ranking};

pub fn table(state: &State) -> Table {
    let (program, searcher) = (state.program, state.searcher);
    let mut first_rules = vec![None; program.predicates.len()];
    for (compiled, written) in program.rules.iter().zip(&program.plain.rules) {
        first_rules[compiled.head].get_or_insert(written.span);
    }
    let tuples = program.derived.iter().map(|&relation| {
        let predicate = &program.predicates[relation];
        let count = (state.relation(relation).len() - predicate.facts.len()) as u64;
        Holding::new(&predicate.name, counted(count, "tuple"), count, first_rules[relation])
    });
    let mut counts = vec![0; program.managers.len()];
    (0..searcher.depth()).for_each(|depth| counts[searcher.manager(depth)] += 1);
    let iterators = program.managers.iter().zip(counts).map(|(manager, count)| {
        let rule = &program.plain.rules[manager.rule];
        Holding::new(&rule.head.name, counted(count, "iterator"), count, Some(rule.span))
    });
    ranking(tuples.chain(iterators).collect(), "item")
}
