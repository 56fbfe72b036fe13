//! The tuples and iterators, by predicate.

use crate::scene::Table;
use crate::sky::machine::Machine;
use crate::source::counted;
use crate::views::holders::{Holding, ranking};

pub fn table(machine: &Machine) -> Table {
    let (program, database) = (machine.program(), &machine.database);
    let mut first_rules = vec![None; program.predicates.len()];
    for (compiled, written) in program.rules.iter().zip(&program.plain.rules) {
        first_rules[compiled.head].get_or_insert(written.span);
    }
    let tuples = program.derived.iter().map(|&relation| {
        let predicate = &program.predicates[relation];
        let count = (database.relations[relation].len() - predicate.facts.len()) as u64;
        Holding::new(&predicate.name, counted(count, "tuple"), count, first_rules[relation])
    });
    let iterators = program.managers.iter().zip(&database.tables).map(|(manager, splits)| {
        let (rule, count) = (&program.plain.rules[manager.rule], splits.len() as u64);
        Holding::new(&rule.head.name, counted(count, "iterator"), count, Some(rule.span))
    });
    ranking(tuples.chain(iterators).collect(), "item")
}
