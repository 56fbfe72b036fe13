//! The passes of the current path, each an approximation that contains the one before.

use super::MOST_ROWS;
use crate::scene::{PanelId, Row, Table};
use crate::sky::machine::State;
use crate::sky::syntax::Section;
use crate::source::{counted, grouped};
use crate::views::tree::TreeView;

const MOST_FACTS: usize = 16;

/// `None` for the pruned search, which has no passes.
pub fn table(view: &TreeView, state: &State) -> Option<Table> {
    let (machine, program) = (state.searcher.paper()?, state.program);
    let last = machine.last_pass();
    let row = |pass: u32| {
        let (mut facts, mut total) = (Vec::new(), 0);
        for &id in program
            .derived
            .iter()
            .filter(|&&id| program.predicates[id].section == Some(Section::Generate))
        {
            let before =
                |pass: u32| state.relation(id).births.partition_point(|birth| birth.pass < pass);
            let born =
                (before(pass)..before(pass + 1)).take(MOST_FACTS.saturating_sub(facts.len()));
            facts.extend(born.map(|position| view.names.fact(program, &state.fact(id, position))));
            total += before(pass + 1) as u64;
        }
        let added = if facts.is_empty() { "nothing new".to_owned() } else { facts.join(" ") };
        Row { cells: vec![pass.to_string(), added, grouped(total)], ..Row::default() }
    };
    let rows = (last.saturating_sub(MOST_ROWS as u32 - 1).max(1)..=last).map(row).collect();
    let caption = format!(
        "Each comes nearer to the fixpoint. {} so far, in stratum {} of {}.",
        counted(last.into(), "pass"),
        machine.control.start.stratum.max(1),
        program.strata.len() - 1
    );
    let table =
        Table::of_code(PanelId::Passes, caption, 1, rows).headed(&["pass", "adds", "in all"]);
    Some(Table { is_log: true, is_on_request: true, ..table })
}
