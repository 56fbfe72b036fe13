//! What there is to show of the whole machine at one step. Which of it fits is decided later.

use std::collections::BTreeSet;

use super::card::{self, Card, Cell, Describer, State, Target};
use super::change::Change;
use super::heap::{HeapDiagram, block_key};
use super::paging;
use crate::frames::code::Op;
use crate::frames::machine::{
    Event, Fault, Machine, Object, Place, RecordId, SHELF_PLACES, Status, Value,
};
use crate::frames::settings::{Access, Mode, Scope};
use crate::scene::{Emphasis, Journey, Key, Legend, LinkKind, PatchKind, Prose, Reference, Switch};
use crate::source::{Source, counted, grouped};
use crate::timeline::Machine as _;

pub const STATIC: LinkKind = LinkKind::Solid;
pub const DYNAMIC: LinkKind = LinkKind::Dashed;
pub const CLOSURE: LinkKind = LinkKind::Dotted;
/// The card that sums a finished run up.
pub const SUMMARY: Key = Key(1 << 61);

/// So many of the newest records, and of those along the current one's links, may always be shown.
const NEAREST: usize = 8;
/// The links of a look-up that are lit one by one.
const LONGEST_LIT_PATH: usize = 4096;
/// Of a record, so many temporaries are followed into the heap.
const MOST_HELD: usize = 24;
const LAST_LINES: usize = 6;

/// A record on the stack.
#[derive(Clone, Debug)]
pub struct Stacked {
    pub depth: usize,
    pub card: Card,
    /// The number of the record after it.
    pub callee: Option<u64>,
    /// Whether the whole picture has it in a fold.
    pub is_paged_out: bool,
}

#[derive(Debug)]
pub struct StackDiagram {
    /// The oldest first. The last is the current one.
    pub stack: Vec<Stacked>,
    /// Cards for this step only: the records that it popped, or the summary of a run that it ended.
    pub passing: Vec<Card>,
    /// Those that stand aside, and the count of the others that do.
    pub shelf: Vec<Card>,
    pub unlisted: u64,
    pub heap: HeapDiagram,
    /// Whether to keep room for the shelf and the heap, also while they are empty.
    pub has_side_column: bool,
    /// The records along a look-up, from where it began, and the kind of link that it followed.
    pub path: Vec<Target>,
    pub followed: LinkKind,
    /// The numbers of the records whose names the current one sees, the nearest first.
    pub environment: Vec<u64>,
    pub sentence: Prose,
    pub journey: Option<Journey>,
    pub legend: Vec<(Legend, &'static str)>,
    pub switches: Vec<Switch>,
    pub has_dangling_link: bool,
}

/// The records that the next step could make an end of, as they are before it.
pub fn mortal_records(machine: &Machine, source: &Source) -> Vec<(RecordId, Card)> {
    let describer = Describer { machine, change: &Change::default(), source };
    let is_tail_call =
        machine.code().features().has_tail_calls && matches!(machine.next_op(), Op::Call(_));
    let replaced = machine
        .tail_call()
        .map(|call| call.replaced)
        .or_else(|| machine.store.innermost_call().filter(|_| is_tail_call));
    let ids: BTreeSet<_> =
        machine.store.shelf().chain(replaced).chain([machine.current()]).collect();
    ids.into_iter().map(|id| (id, describer.card(id))).collect()
}

impl StackDiagram {
    pub fn new(
        describer: &Describer,
        mortal: Vec<(RecordId, Card)>,
        novel: &[u32],
        has_side_column: bool,
    ) -> Self {
        let Describer { machine, change, .. } = *describer;
        let environment: Vec<_> =
            machine.environment().take(NEAREST).map(|link| link.record).collect();
        let named: Vec<_> = change
            .named
            .iter()
            .filter_map(|own| own.record())
            .filter(|&id| machine.store.is_live(id))
            .collect();
        let stack = stack(describer, novel, environment.iter().chain(&named).copied());
        let aside = named.iter().chain(&environment).copied().chain(machine.store.shelf());
        let mut shelf = shelf(describer, aside, &stack);
        let on_stack = stack.iter().rev().map(|own| {
            (machine.stack().records()[own.depth], machine.store.temporaries_at(own.depth))
        });
        let usual_cells = |id| {
            let usual = card::usual_cells(machine, id);
            machine.store.cells(id).iter().skip(usual.start as usize).take(usual.len())
        };
        let held = on_stack.flat_map(|(id, temporaries)| {
            machine.stack().values()[temporaries]
                .iter()
                .rev()
                .take(MOST_HELD)
                .chain(usual_cells(id))
        });
        let retained = named
            .iter()
            .chain(&environment)
            .copied()
            .chain(machine.store.shelf())
            .flat_map(usual_cells);
        let heap = describer.heap(retained.chain(held).copied());
        let unlisted = machine.store.aside() - shelf.len() as u64;
        let mut popped = Vec::new();
        for (_, card) in
            mortal.into_iter().filter(|(id, card)| !machine.store.holds(*id, card.number))
        {
            let (list, note) = if card.state == State::Live {
                (&mut popped, "popped")
            } else {
                (&mut shelf, "released")
            };
            let outcome = change.outcome.clone().filter(|(own, ..)| *own == card.number);
            list.push(Card {
                state: State::Gone,
                notes: vec![note.to_owned()],
                emphasis: Emphasis::None,
                outcome: outcome.map(|(_, label, code)| (label, code)),
                work: None,
                next_step: None,
                ..card
            });
        }
        shelf.sort_by_key(|card| card.number);
        popped.sort_by_key(|card| card.number);
        let mut diagram = Self {
            path: path(machine, change, &stack),
            followed: if machine.code().follows_the_stack { DYNAMIC } else { STATIC },
            stack,
            passing: popped,
            has_side_column: has_side_column || !shelf.is_empty() || !heap.blocks.is_empty(),
            heap,
            shelf,
            unlisted,
            environment: environment.iter().map(|&id| machine.store[id].number).collect(),
            sentence: change.sentence.clone(),
            journey: journey(machine, change),
            legend: legend(machine),
            switches: Vec::new(),
            has_dangling_link: matches!(machine.status(), Status::Failed(Fault::Dangling(_))),
        };
        diagram.light_path();
        if let Status::Done(value) = machine.status() {
            diagram.passing.push(summary(machine, value));
        }
        diagram
    }

    fn light_path(&mut self) {
        let passed = self.path.split_last().map_or(&[][..], |(_, passed)| passed);
        let cards = self.stack.iter_mut().map(|own| &mut own.card).chain(&mut self.shelf);
        for card in cards.filter(|card| passed.iter().any(|own| own.number == card.number)) {
            if let Some(link) = card.outer.as_mut().map(|(_, link)| link).or(card.dynamic.as_mut())
            {
                link.is_lit = true;
            }
        }
    }
}

fn stack(
    describer: &Describer,
    novel: &[u32],
    wanted: impl Iterator<Item = RecordId>,
) -> Vec<Stacked> {
    let (machine, records) = (describer.machine, describer.machine.stack().records());
    let paged_in = paging::depths(machine, novel);
    let others = wanted.filter_map(|id| Target::of(machine, id).depth);
    let newest = records.len().saturating_sub(NEAREST)..records.len();
    let depths: BTreeSet<_> = paged_in.iter().copied().chain(others).chain(newest).collect();
    let stacked = |depth: usize| Stacked {
        depth,
        card: describer.card(records[depth]),
        callee: records.get(depth + 1).map(|&id| machine.store[id].number),
        is_paged_out: paged_in.binary_search(&depth).is_err(),
    };
    depths.into_iter().map(stacked).collect()
}

fn shelf(
    describer: &Describer,
    wanted: impl Iterator<Item = RecordId>,
    stack: &[Stacked],
) -> Vec<Card> {
    let machine = describer.machine;
    let mut ids: Vec<RecordId> = Vec::new();
    for id in
        wanted.filter(|&id| machine.store[id].is_retained() || machine.store[id].is_dangling())
    {
        if !ids.contains(&id) && ids.len() < 2 * SHELF_PLACES {
            ids.push(id);
        }
    }
    let on_stack = stack.iter().map(|own| machine.stack().records()[own.depth]);
    let on_show: Vec<_> = on_stack.chain(ids.iter().copied()).collect();
    let card = |&id: &RecordId| {
        let keeper = keeper(machine, id, &on_show);
        let remark = if machine.store[id].is_dangling() {
            format!("{keeper} points here")
        } else {
            format!("kept by {keeper}")
        };
        Card { remark: Some(remark), ..describer.card(id) }
    };
    ids.iter().map(card).collect()
}

fn path(machine: &Machine, change: &Change, stack: &[Stacked]) -> Vec<Target> {
    let Some(found) = change.look_up else { return Vec::new() };
    // The display and a macro's capture follow no link.
    if machine.code().settings.access == Access::Display
        || (found.links == 0
            && !change.pushed()
            && found.slot.is_some_and(|slot| slot.record != machine.current())
            && machine.code().settings.pass == Mode::Macro)
    {
        return Vec::new();
    }
    // A look-up that found a thunk started from the record under the one that it pushed.
    let pushed = machine.store[machine.current()].caller.filter(|_| change.pushed());
    let start = pushed.unwrap_or(machine.current());
    if machine.code().follows_the_stack {
        // The path is a stretch of the stack, so only the cards and the gaps after them need a look.
        let (records, top) =
            (machine.stack().records(), Target::of(machine, start).depth.unwrap_or(0));
        let stretch = top.saturating_sub(found.links as usize)..=top;
        let depths =
            stack.iter().flat_map(|own| [own.depth, own.depth + 1]).chain([*stretch.start()]);
        let depths: BTreeSet<_> = depths.filter(|depth| stretch.contains(depth)).collect();
        return depths.into_iter().rev().map(|depth| Target::of(machine, records[depth])).collect();
    }
    let walk = std::iter::successors(Some(start), |&id| machine.store[id].outer_record());
    let end = found.slot.map(|slot| slot.record).or(found.dangling);
    let mut path: Vec<_> = walk
        .take(LONGEST_LIT_PATH.min(found.links as usize + 1))
        .chain(end)
        .map(|id| Target::of(machine, id))
        .collect();
    path.dedup();
    path
}

fn journey(machine: &Machine, change: &Change) -> Option<Journey> {
    let from = match change.cell.filter(|cell| machine.store.is_live(cell.object)) {
        Some(cell) if matches!(change.event, Some(Event::LookedUp { .. } | Event::Read(_))) => {
            match cell.object {
                Object::Record(id) => Reference::Cell(Key(machine.store[id].number), cell.index),
                Object::Block(id) => Reference::Cell(block_key(machine, id), cell.index),
            }
        }
        _ => Reference::Outcome(Key(change.outcome.as_ref()?.0)),
    };
    Some(Journey { from, to: Reference::Temporary(change.produced?) })
}

fn legend(machine: &Machine) -> Vec<(Legend, &'static str)> {
    let code = machine.code();
    if matches!(machine.status(), Status::Done(_)) {
        return Vec::new();
    }
    let outer = if code.settings.scope == Scope::Static { "static link" } else { "access link" };
    let closure = if code.features().has_assignment || code.features().has_data_types {
        "points to"
    } else {
        "closure"
    };
    // What does not fit is left out from the end.
    let entries = [
        code.settings
            .lift
            .then_some((Legend::Note, "Lifted: outer names are now first parameters.")),
        (!code.follows_the_stack || code.features().has_assignment)
            .then_some((Legend::Link(CLOSURE), closure)),
        Some((Legend::Link(DYNAMIC), "dynamic link")),
        (!code.follows_the_stack).then_some((Legend::Link(STATIC), outer)),
        Some((Legend::Patch(PatchKind::Value), "temporary")),
    ];
    entries.into_iter().flatten().collect()
}

/// What the run came to.
fn summary(machine: &Machine, value: Value) -> Card {
    let statistics = machine.statistics();
    let has_value = value != Value::Unit || !machine.code().features().has_statements;
    let output = machine.output.tail(LAST_LINES * card::LONGEST_VALUE);
    let mut lines: Vec<_> = output.lines().rev().take(LAST_LINES).collect();
    lines.reverse();
    let is_cut = machine.output.lines > lines.len() as u64;
    let written = lines.iter().enumerate().map(|(index, line)| {
        (
            if index > 0 {
                "then"
            } else if is_cut {
                "… wrote"
            } else {
                "wrote"
            },
            (*line).to_owned(),
        )
    });
    let figures = [
        (
            "took",
            format!("{}, {}", counted(machine.steps(), "step"), counted(statistics.calls, "call")),
        ),
        ("peak space", counted(statistics.peak_words, "word")),
        ("most records", grouped(statistics.peak_frames)),
    ];
    let result = has_value.then(|| ("result", machine.toplevel_within(value, card::LONGEST_VALUE)));
    let cell = |((name, content), index): ((&str, String), u32)| Cell {
        index,
        name: format!("{name:<12}"),
        content: Ok(content),
        remark: None,
        is_touched: false,
        arrows: Vec::new(),
    };
    let cells: Vec<_> =
        result.into_iter().chain(written).chain(figures).zip(0..).map(cell).collect();
    Card {
        number: SUMMARY.0,
        title: "The run has ended".to_owned(),
        cell_count: cells.len(),
        cells,
        emphasis: Emphasis::Current,
        ..Card::default()
    }
}

/// Names something on show that points to a retained record, preferring the stack to the shelf.
fn keeper(machine: &Machine, kept: RecordId, on_show: &[RecordId]) -> String {
    let points_to_it = |value| card::environments(machine, value).contains(&kept);
    let holder = on_show.iter().filter(|&&id| id != kept).find_map(|&id| {
        let record = &machine.store[id];
        let place = if record.number == 0 {
            "the top level".to_owned()
        } else {
            format!("#{}", record.number)
        };
        if let Some(index) = machine.store.cells(id).iter().position(|&value| points_to_it(value)) {
            let name = machine.code().shape(record.shape).names[index];
            return Some(format!("{} in {place}", machine.code().terms().spelling(name)));
        }
        if record.outer_record() == Some(kept) {
            return Some(format!("the link of {place}"));
        }
        let Place::Stack(depth) = record.place else { return None };
        let mut temporaries =
            machine.stack().values()[machine.store.temporaries_at(depth as usize)].iter();
        temporaries.any(|&value| points_to_it(value)).then(|| format!("a value in {place}"))
    });
    holder.unwrap_or_else(|| "a folded record".to_owned())
}
