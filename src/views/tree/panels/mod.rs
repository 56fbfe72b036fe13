//! The tables beside the stage.

mod iterators;
mod passes;
mod relation;
mod why;

use super::TreeView;
use super::items::Item;
use crate::scene::Table;
use crate::sky::machine::{Event, State};

const MOST_ROWS: usize = 16;
const MOST_TABLES: usize = 8;

/// The relations are those of `shown`, which at the end is a solution.
pub fn tables(view: &TreeView, state: &State, shown: &State, marked: &[Item]) -> Vec<Table> {
    let (program, searcher) = (state.program, state.searcher);
    let relations = |ids: &mut dyn Iterator<Item = usize>| {
        ids.take(MOST_TABLES).map(|id| relation::table(view, shown, id, marked)).collect::<Vec<_>>()
    };
    let (mut generated, inputs) = (
        relations(&mut program.shown()),
        relations(&mut (0..program.predicates.len()).filter(|&id| {
            program.predicates[id].section.is_none() && !program.predicates[id].is_helper
        })),
    );
    let mut tables: Vec<_> =
        why::asked(view, shown).into_iter().chain(why::failure(view, state)).collect();
    // One that the user has given a form is one that the user is looking at.
    tables.extend(generated.extract_if(.., |table| table.drawing.is_some()));
    if searcher.depth() > 0 && searcher.event() != Event::Exhausted {
        tables.push(iterators::stack(view, state));
        tables.extend(iterators::managers(view, state));
    }
    tables.extend(generated.into_iter().chain(passes::table(view, state)).chain(inputs));
    tables
}
