//! The display: for each level of nesting, the record that is visible there. It follows from the
//! stack, so the machine does not keep one.

use super::change::Change;
use super::panels::row;
use crate::frames::machine::{Event, Machine, RecordId, RecordKind};
use crate::frames::settings::Access;
use crate::scene::{Key, PanelId, Reference, Row, RowState, Table};
use crate::source::shortened;

/// So far down the stack an entry is looked for that the current record does not use.
const MOST_SEARCHED: usize = 512;
const MOST_LEVELS: usize = 64;

/// The records that one sees, the outermost first. The first has the level 1.
fn visible_from(machine: &Machine, id: RecordId) -> Vec<RecordId> {
    let outwards = std::iter::successors(Some(id), |&inner| machine.store[inner].outer_record());
    let mut all: Vec<_> = outwards
        .filter(|&own| {
            machine.store[own].number > 0 && machine.store[own].kind != RecordKind::Thunk
        })
        .collect();
    all.reverse();
    all
}

pub fn level(machine: &Machine, id: RecordId) -> usize {
    visible_from(machine, id).len()
}

/// What the entry was while the record at `depth` was current.
fn entry(machine: &Machine, depth: usize, level: usize) -> Option<RecordId> {
    let mut older = machine.stack().records()[..=depth].iter().rev().take(MOST_SEARCHED);
    older.find_map(|&id| visible_from(machine, id).get(level.checked_sub(1)?).copied())
}

/// The level whose entry a pop gives back. It is asked before the step lets go of any record.
pub fn restored(machine: &Machine, event: Event) -> Option<usize> {
    let Event::Popped { record, .. } = event else { return None };
    (machine.code().settings.access == Access::Display && record.kind != RecordKind::Thunk)
        .then(|| record.outer_record().map_or(0, |outer| level(machine, outer)) + 1)
}

pub fn written(machine: &Machine, entry: Option<RecordId>) -> String {
    entry.map_or("empty".to_owned(), |id| format!("#{}", machine.store[id].number))
}

/// The level of a record on the stack, and the entry that it has replaced there.
pub fn saved(machine: &Machine, id: RecordId) -> Option<(usize, Option<RecordId>)> {
    let under = machine.store[id]
        .depth()?
        .checked_sub(1)
        .filter(|_| machine.store[id].kind != RecordKind::Thunk)?;
    let level = level(machine, id);
    Some((level, entry(machine, under, level)))
}

pub fn table(machine: &Machine, change: &Change) -> Table {
    let (depth, used) = (machine.stack().frames() as usize, level(machine, machine.current()));
    let found = change
        .look_up
        .and_then(|found| found.slot)
        .map(|slot| slot.record)
        .or(change.pushed().then(|| machine.current()));
    let first = used.saturating_sub(MOST_LEVELS / 2) + 1;
    let entries = (first..first + MOST_LEVELS)
        .map_while(|level| Some((level, entry(machine, depth, level)?)));
    let mut rows: Vec<_> = entries
        .map(|(level, id)| {
            let (key, names) = (
                Key(machine.store[id].number),
                machine.code().terms().spellings(machine.declared_names(id), ", "),
            );
            let own = row(
                [format!("d[{level}]"), format!("→ #{}", key.0), shortened(&names, 40)],
                found == Some(id) || change.restored_level == Some(level),
            );
            Row {
                key: Some(key),
                reference: Some(Reference::Node(key)),
                state: if level > used && change.restored_level != Some(level) {
                    RowState::Struck
                } else {
                    own.state
                },
                ..own
            }
        })
        .collect();
    let emptied = change.restored_level.filter(|&level| entry(machine, depth, level).is_none());
    let caption = match rows.len() {
        0 if emptied.is_none() => "Every entry is empty.",
        count @ 1.. if first + count - 1 > used => {
            "The visible record of each level. Those that are struck out are not in use here."
        }
        _ => "The visible record of each level of nesting.",
    };
    rows.extend(
        emptied
            .map(|level| row([format!("d[{level}]"), written(machine, None), String::new()], true)),
    );
    Table::of_code(PanelId::Display, caption, 2, rows).headed(&["entry", "record", "names"])
}
