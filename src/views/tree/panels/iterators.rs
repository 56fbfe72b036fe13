//! The choices of the current path: all of them, and those of each constructor.

use super::{MOST_ROWS, MOST_TABLES};
use crate::scene::{PanelId, Reference, Row, RowState, Table};
use crate::sky::machine::State;
use crate::source::{counted, shortened};
use crate::timeline::Machine as _;
use crate::views::tree::keys::Part;
use crate::views::tree::{TreeView, choices};

fn row(view: &TreeView, state: &State, depth: usize, first_cell: String) -> Row {
    let (frame, choice) = (state.searcher.frame(depth), state.searcher.choice(depth));
    let key = Part::Choice(frame.tally.steps).key();
    Row {
        cells: vec![
            first_cell,
            choices::with_fate(
                state,
                &view.names,
                depth,
                choices::wording(state, &view.names, &choice).whole,
            ),
            choices::progress(frame),
        ],
        state: if frame.tally.steps == state.searcher.steps() {
            RowState::Marked
        } else {
            RowState::Plain
        },
        key: Some(key),
        reference: Some(Reference::Node(key)),
        ..Row::default()
    }
}

pub fn stack(view: &TreeView, state: &State) -> Table {
    let (searcher, depth) = (state.searcher, state.searcher.depth());
    let line =
        |depth| view.names.lines[state.program.managers[searcher.manager(depth)].rule].to_string();
    let rows = (depth.saturating_sub(MOST_ROWS)..depth)
        .map(|depth| row(view, state, depth, line(depth)))
        .collect();
    let caption = if depth > MOST_ROWS {
        format!("The last {MOST_ROWS} of {}.", counted(depth as u64, "choice"))
    } else {
        String::new()
    };
    let table = Table::of_code(PanelId::Iterators, caption, 1, rows).headed(&[
        "line",
        "current choice",
        "so far",
    ]);
    Table { is_log: true, ..table }
}

pub fn managers(view: &TreeView, state: &State) -> Vec<Table> {
    let (program, searcher) = (state.program, state.searcher);
    let table = |(id, manager): (usize, &crate::sky::program::Manager)| {
        let own = (0..searcher.depth())
            .rev()
            .take(4096)
            .filter(|&depth| searcher.manager(depth) == id)
            .take(MOST_ROWS);
        let split = |depth| program.write_all(&searcher.choice(depth).split, ",");
        let mut rows: Vec<_> = own.map(|depth| row(view, state, depth, split(depth))).collect();
        rows.reverse();
        let title = match manager.guessed() {
            Some(relation) => format!("CO*[{}]", view.names.predicates[relation]),
            None => {
                shortened(&program.plain.rules[manager.rule].body[manager.literal].to_string(), 80)
            }
        };
        let headings =
            [if manager.split_arity > 0 { "split" } else { "" }, "current choice", "so far"];
        let table =
            Table::of_code(PanelId::Manager(id + 1), "", 1, rows).titled(title).headed(&headings);
        (!table.rows.is_empty()).then_some(Table { is_on_request: true, is_log: true, ..table })
    };
    program.managers.iter().enumerate().take(64).filter_map(table).take(MOST_TABLES).collect()
}
