//! The tables of the machine's own state.

use std::collections::{BTreeSet, HashSet};

use super::card::{LONGEST_VALUE, value_in_cell};
use super::change::Change;
use super::heap::{self, block_key};
use crate::frames::machine::{BlockId, Event, Fate, Machine, Slot, Tag, Value};
use crate::frames::settings::{Access, Scope};
use crate::scene::{Key, PanelId, Reference, Row, RowState, Table};
use crate::source::{Source, counted, grouped};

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
    let held = machine.store.read(machine.store.aliased(slot));
    let value = match () {
        () if machine.store.dangling(machine.store.aliased(slot)).is_some() => "is gone".to_owned(),
        () if matches!(held, Value::Thunk { .. }) => {
            format!("stands for {}", machine.in_full(held, LONGEST_VALUE))
        }
        () => format!("= {}", value_in_cell(machine, machine.store.aliased(slot))),
    };
    let is_new = change.pushed() && slot.record == machine.current();
    let home = if record.number == 0 { "top".to_owned() } else { format!("#{}", record.number) };
    let cells = [machine.code().terms().spelling(name).to_owned(), value, home];
    let reference = Some(Reference::Cell(Key(record.number), slot.index));
    Row {
        key: Some(Key(record.number)),
        reference,
        ..row(cells, is_new || change.touches(machine, slot))
    }
}

fn environment(machine: &Machine, change: &Change, novel: &[u32]) -> Table {
    let (code, mut seen) = (machine.code(), HashSet::new());
    let intact = machine.environment().take_while(|link| !machine.store[link.record].is_dangling());
    let mut bindings = intact.flat_map(|link| {
        let (record, names) = (link.record, machine.declared_names(link.record));
        let first = if machine.store[record].number == 0 {
            code.library_cells()
        } else {
            code.destinations(machine.store[record].shape) as u32
        };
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
        let novel = novel.iter().rev().take(MOST_ROWS).filter(|&&depth| depth > 0);
        let names = novel
            .flat_map(|&depth| machine.declared_names(machine.stack().records()[depth as usize]));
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
        if let Some(Event::Popped { record, .. }) = &change.event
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
    let is_saved = change.sentence.tone_of(&Reference::Panel(PanelId::HiddenStack)).is_some();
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

pub fn names(machine: &Machine, change: &Change, novel: &[u32]) -> Vec<Table> {
    match machine.code().settings.access {
        Access::Table => central_table(machine, change).into(),
        Access::Display => {
            vec![super::display::table(machine, change), environment(machine, change, novel)]
        }
        Access::Chain | Access::Indexed => vec![environment(machine, change, novel)],
    }
}

/// `None` while no cell that can be assigned lies outside a record.
pub fn heap(machine: &Machine, change: &Change, source: &Source) -> Option<Table> {
    let item = |id: BlockId| {
        let (name, value) = match machine.store[id].tag {
            Tag::Cell(name) => {
                (machine.code().terms().spelling(name).to_owned(), machine.store.cells(id)[0])
            }
            Tag::Data { .. } if machine.store.serial(id).is_none() => (
                machine
                    .nearby_holder(|value| value == Value::Block(id))
                    .map_or(heap::noun(machine, id).to_owned(), |holder| machine.cell_name(holder)),
                Value::Block(id),
            ),
            Tag::Data { .. }
            | Tag::Array { .. }
            | Tag::Item { .. }
            | Tag::Text { .. }
            | Tag::Partial => (machine.array_name(id), Value::Block(id)),
        };
        let cells = [
            name,
            heap::fate(machine, id).map_or_else(
                || format!("= {}", machine.in_cell(value, LONGEST_VALUE)),
                str::to_owned,
            ),
            if machine.store[id].fate == Fate::Freed {
                String::new()
            } else {
                heap::origin(machine, source, id)
            },
        ];
        Row {
            key: Some(block_key(machine, id)),
            ..row(cells, change.cell.is_some_and(|cell| cell.object == id.into()))
        }
    };
    let mutable = machine
        .store
        .blocks(MOST_ROWS * MOST_ROWS)
        .filter(|&id| machine.store[id].tag.is_mutable());
    let rows: Vec<_> = mutable.take(LISTED_IN_FULL).map(item).collect();
    let caption = if machine.code().features().has_data_types {
        "The blocks that can change."
    } else {
        "Arrays, structures, and variables that are outside the stack."
    };
    (!rows.is_empty()).then(|| {
        Table::of_code(PanelId::Heap, caption, 1, rows).headed(&["name", "value", "made on"])
    })
}

pub fn output(machine: &Machine, change: &Change) -> Table {
    let text = machine.output.tail(LAST_LINES * LONGEST_VALUE);
    let is_new = change.event == Some(Event::Wrote);
    let last = text.lines().rev().take(LAST_LINES).enumerate();
    let mut rows: Vec<_> =
        last.map(|(age, line)| row([line.to_owned()], is_new && age == 0)).collect();
    rows.reverse();
    let caption = match machine.output.lines {
        0 if rows.is_empty() => "Nothing yet.".to_owned(),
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
            .map_or("no result yet".to_owned(), |result| format!("= {}", machine.brief(result)));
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
        ("records on the stack", machine.stack().frames()),
        ("records retained", machine.store.retained()),
        ("blocks on the heap", machine.store.block_count()),
        ("calls so far", statistics.calls),
        ("links followed so far", statistics.links_followed),
    ];
    let rows = counts.map(|(what, count)| row([what.to_owned(), grouped(count)], false));
    Table { rows: rows.into(), ..Table::new(PanelId::Counts) }
}
