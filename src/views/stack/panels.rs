//! The tables of the machine's own state.

use std::collections::{BTreeSet, HashSet};

use super::card::{LONGEST_VALUE, value_in_cell};
use super::change::{Change, Event};
use crate::frames::machine::{HeapItem, Machine, Place, Slot, Value};
use crate::frames::settings::{Access, Scope};
use crate::scene::{Key, PanelId, Reference, Row, RowState, Table};
use crate::source::{counted, grouped};

/// So many bindings are listed whether hidden or not. After them come only visible ones.
const LISTED_IN_FULL: usize = 24;
const MOST_ROWS: usize = 80;
const LAST_LINES: usize = 6;
const LAST_CALLS: usize = 24;
const BINDING: [&str; 3] = ["name", "value", "in"];

pub fn row(cells: impl Into<Vec<String>>, is_marked: bool) -> Row {
    Row {
        cells: cells.into(),
        state: if is_marked { RowState::Marked } else { RowState::Plain },
        ..Row::default()
    }
}

fn binding(machine: &Machine, change: &Change, slot: Slot) -> Row {
    let record = &machine.store[slot.record];
    let name = machine.code().shape(record.shape).names[slot.index as usize];
    let value = match machine.store.read(machine.aliased(slot)) {
        _ if machine.store[machine.aliased(slot).record].is_dangling() => "is gone".to_owned(),
        thunk @ Value::Thunk { .. } => {
            format!("stands for {}", machine.in_full(thunk, LONGEST_VALUE))
        }
        _ => format!("= {}", value_in_cell(machine, machine.aliased(slot))),
    };
    let is_new = change.pushed() && slot.record == machine.current();
    let cells =
        [machine.code().terms().spelling(name).to_owned(), value, format!("#{}", record.number)];
    let reference = Some(Reference::Cell(Key(record.number), slot.index));
    Row {
        key: Some(Key(record.number)),
        reference,
        ..row(cells, is_new || change.touches(machine, slot))
    }
}

pub fn environment(machine: &Machine, change: &Change) -> Table {
    let (code, mut seen) = (machine.code(), HashSet::new());
    let intact = machine.environment().take_while(|link| !machine.store[link.record].is_dangling());
    let mut bindings = intact.flat_map(|link| {
        let (record, names) = (link.record, machine.declared_names(link.record));
        let first = code.destinations(machine.store[record].shape) as u32;
        (first..link.visible.min(names.len() as u32))
            .rev()
            .map(move |index| (names[index as usize], Slot { record, index }))
    });
    let nearest =
        bindings.by_ref().take(LISTED_IN_FULL).map(|(name, slot)| match seen.insert(name) {
            true => binding(machine, change, slot),
            false => Row { state: RowState::Struck, ..binding(machine, change, slot) },
        });
    let mut rows: Vec<_> = nearest.collect();
    let is_cut = bindings.next().is_some();
    if is_cut {
        let novel = machine.stack.novel_depths().iter().rev().take(MOST_ROWS);
        let names = novel
            .flat_map(|&depth| machine.declared_names(machine.stack.records()[depth as usize]));
        let further =
            names.filter(|&&name| seen.insert(name)).filter_map(|&name| machine.look_up(name).slot);
        rows.extend(
            further.take(MOST_ROWS - LISTED_IN_FULL).map(|slot| binding(machine, change, slot)),
        );
    }
    let has_hidden = rows.iter().any(|row| row.state == RowState::Struck);
    let has_own_binding = code.settings.binding.is_some() || code.settings.scope == Scope::Dynamic;
    let sentences = [
        Some(match rows.is_empty() {
            true => "No name is bound here.".to_owned(),
            false => format!("What a look-up finds along the {} links.", code.link_name()),
        }),
        has_hidden.then(|| "Hidden ones are struck out.".to_owned()),
        is_cut.then(|| "Some distant ones are left out.".to_owned()),
        has_own_binding
            .then(|| format!("A passed function runs {}.", code.settings.runs_at().words())),
    ];
    let caption = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
    Table::of_code(PanelId::Environment, caption, 1, rows).headed(&BINDING)
}

pub fn central_table(machine: &Machine, change: &Change) -> [Table; 2] {
    let code = machine.code();
    let names: BTreeSet<_> = code.shapes.iter().flat_map(|shape| &shape.names).collect();
    let entries = names.into_iter().take(MOST_ROWS).map(|&name| {
        let newest = machine.table.newest(name);
        let mut entry = match newest {
            Some(slot) => binding(machine, change, slot),
            None => {
                row([code.terms().spelling(name).to_owned(), String::new(), String::new()], false)
            }
        };
        if let Event::Popped { record, .. } = &change.event
            && code.shape(record.shape).names[..record.declared as usize].contains(&name)
        {
            entry.state = RowState::Marked;
        }
        entry.cells.insert(0, if newest.is_some() { "●" } else { "○" }.to_owned());
        entry
    });
    let caption = "A name is active (●) or not (○). A passed function runs where it is called.";
    let recent = machine.table.hidden().iter().rev().take(MOST_ROWS * MOST_ROWS).flatten();
    let mut hidden: Vec<_> =
        recent.take(LISTED_IN_FULL).map(|&slot| binding(machine, change, slot)).collect();
    let is_saved = matches!(
        change.event,
        Event::Entered { hidden: Some(_) } | Event::Declared { hidden: Some(_), .. }
    );
    if let Some(newest) = hidden.first_mut().filter(|_| is_saved) {
        newest.state = RowState::Marked;
    }
    let note = if hidden.is_empty() {
        "Nothing is hidden."
    } else {
        "Replaced bindings, the newest first. Each is restored when its replacement is popped."
    };
    [
        Table::of_code(PanelId::CentralTable, caption, 2, entries.collect())
            .headed(&["", "name", "value", "in"]),
        Table::of_code(PanelId::HiddenStack, note, 1, hidden).headed(&BINDING),
    ]
}

pub fn names(machine: &Machine, change: &Change) -> Vec<Table> {
    match machine.code().settings.access {
        Access::Table => central_table(machine, change).into(),
        _ => vec![environment(machine, change)],
    }
}

/// `None` while every cell is in a record.
pub fn store(machine: &Machine, change: &Change) -> Option<Table> {
    let item = |record| {
        let first = Slot { record, index: 0 };
        let (name, value) = match machine.store[record].place {
            Place::Heap(HeapItem::Array) => (machine.array_name(record), Value::Array(record)),
            _ => (machine.cell_name(first), machine.store.read(first)),
        };
        let is_changed = change.cell().is_some_and(|slot| {
            slot.record == record
                || (machine.store.is_live(slot.record) && machine.aliased(slot) == first)
        }) || (change.pushed() || matches!(change.event, Event::Declared { .. }))
            && machine.store.cells(machine.current()).contains(&Value::Reference(first));
        row([name, format!("= {}", machine.in_cell(value, LONGEST_VALUE))], is_changed)
    };
    let rows: Vec<_> =
        machine.store.heap(MOST_ROWS * MOST_ROWS).take(LISTED_IN_FULL).map(item).collect();
    let caption = "Arrays, and variables that lifting has moved out of their records.";
    (!rows.is_empty())
        .then(|| Table::of_code(PanelId::Store, caption, 1, rows).headed(&BINDING[..2]))
}

pub fn output(machine: &Machine, change: &Change) -> Table {
    let text = machine.output.tail(LAST_LINES * LONGEST_VALUE);
    let is_new = matches!(change.event, Event::Wrote);
    let last = text.lines().rev().take(LAST_LINES).enumerate();
    let mut rows: Vec<_> =
        last.map(|(age, line)| row([line.to_owned()], is_new && age == 0)).collect();
    rows.reverse();
    let caption = match machine.output.lines {
        0 => "Nothing yet.".to_owned(),
        lines if lines > rows.len() as u64 => format!("The last of {}.", counted(lines, "line")),
        _ => String::new(),
    };
    Table { is_log: true, ..Table::of_code(PanelId::Output, caption, 0, rows) }
}

pub fn memo(machine: &Machine, change: &Change) -> Table {
    let entries = machine.memo.entries();
    let end = entries.len().min(change.remembered.map_or(usize::MAX, |used| used + LAST_CALLS));
    let rows = (end.saturating_sub(LAST_CALLS)..end).map(|index| {
        let entry = &entries[index];
        let arguments =
            machine.memo.arguments(entry).iter().map(|&argument| machine.brief(argument));
        let call = machine.call_text(
            [machine.code().function_name(entry.function)].into_iter().chain(arguments).collect(),
        );
        let result = entry
            .result
            .map_or("running".to_owned(), |result| format!("= {}", machine.brief(result)));
        let hits =
            if entry.hits > 0 { format!("✓{}", grouped(entry.hits)) } else { String::new() };
        row([call, result, hits], change.remembered == Some(index))
    });
    let caption = format!(
        "{} kept; a result was reused (✓) {}.",
        counted(entries.len() as u64, "call"),
        counted(machine.statistics().memo_hits, "time")
    );
    let table = Table::of_code(PanelId::Memo, caption, 1, rows.collect());
    Table { is_log: true, ..table.headed(&["call", "result", "reused"]) }
}

pub fn counts(machine: &Machine) -> Table {
    let statistics = machine.statistics();
    let counts = [
        ("records on the stack", machine.stack.frames()),
        ("records retained", machine.store.retained()),
        ("calls so far", statistics.calls),
        ("links followed so far", statistics.links_followed),
    ];
    let rows = counts.map(|(what, count)| row([what.to_owned(), grouped(count)], false));
    Table { rows: rows.into(), ..Table::new(PanelId::Counts) }
}
