//! The tables beside the stack.

use std::collections::HashSet;

use super::card::LONGEST_VALUE;
use super::change::Change;
use crate::frames::machine::{Machine, RecordId};
use crate::scene::{Key, Row, RowState, Table};
use crate::source::grouped;

/// So many bindings are listed whether hidden or not. After them come only visible ones.
const LISTED_IN_FULL: usize = 24;
const MOST_ROWS: usize = 80;

pub fn environment(machine: &Machine, change: &Change) -> Table {
    let names_of = |id: RecordId| &machine.code().shape(machine.store[id].shape).names;
    let row = |id: RecordId, index: usize, hidden: bool| {
        let number = machine.store[id].number;
        let is_new = change.pushed() && id == machine.current();
        let state = match hidden {
            true => RowState::Struck,
            false if is_new || change.found() == Some((id, index)) => RowState::Marked,
            false => RowState::Plain,
        };
        let name = machine.code().terms().spelling(names_of(id)[index]).to_owned();
        let value = machine.in_full(machine.store.cells(id)[index], LONGEST_VALUE);
        Row {
            cells: vec![name, format!("= {value}"), format!("#{number}")],
            state,
            key: Some(Key(number)),
            toggles: false,
        }
    };
    let mut seen = HashSet::new();
    let mut bindings = machine
        .environment()
        .flat_map(|id| (0..names_of(id).len()).rev().map(move |index| (id, index)));
    let nearest = bindings.by_ref().take(LISTED_IN_FULL);
    let mut rows: Vec<_> =
        nearest.map(|(id, index)| row(id, index, !seen.insert(names_of(id)[index]))).collect();
    let is_cut = bindings.next().is_some();
    if is_cut {
        let novel = machine.stack.novel_depths().iter().rev().take(MOST_ROWS);
        let names = novel.flat_map(|&depth| names_of(machine.stack.records()[depth as usize]));
        let further =
            names.filter(|&&name| seen.insert(name)).filter_map(|&name| machine.look_up(name).slot);
        rows.extend(
            further
                .take(MOST_ROWS - LISTED_IN_FULL)
                .map(|slot| row(slot.record, slot.index as usize, false)),
        );
    }
    let caption = match (rows.is_empty(), is_cut) {
        (true, _) => "No name is bound here.".to_owned(),
        (false, is_cut) => format!(
            "The names along the {} links, nearest first. Hidden ones are struck out.{}",
            machine.code().settings.scope.name(),
            if is_cut { " Some distant ones are left out." } else { "" },
        ),
    };
    Table {
        title: "Environment".to_owned(),
        caption,
        wide_column: 1,
        is_code: true,
        rows,
        ..Table::default()
    }
}

pub fn counts(machine: &Machine) -> Table {
    let statistics = machine.statistics();
    let counts = [
        ("records on the stack", machine.stack.frames()),
        ("records retained", machine.store.retained()),
        ("calls so far", statistics.calls),
        ("links followed", statistics.links_followed),
    ];
    let rows = counts.map(|(what, count)| Row {
        cells: vec![what.to_owned(), grouped(count)],
        ..Row::default()
    });
    Table {
        title: "Counts".to_owned(),
        caption: String::new(),
        wide_column: 0,
        is_code: false,
        rows: rows.into(),
        ..Table::default()
    }
}
