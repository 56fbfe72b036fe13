//! What there is to show of one record, apart from where it goes.

use super::change::{Change, Event, call_text};
use super::work::{self, Piece};
use crate::frames::code::{Op, ShapeKind};
use crate::frames::core::Primitive;
use crate::frames::library::FILTER;
use crate::frames::machine::{Fault, HeapItem, Machine, Place, RecordId, Slot, Status, Value};
use crate::frames::notation::Precedence;
use crate::frames::settings::Access;
use crate::scene::{Emphasis, Key, Prose, Reference, say};
use crate::source::{Source, Span, shortened};

/// The characters of a value that opening it on demand shows.
pub const LONGEST_VALUE: usize = 2000;
/// Of a record's cells, temporaries or elements, so many are looked at.
const MOST_PARTS: usize = 24;

/// The record at the head of an arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub number: u64,
    /// If it is on the stack.
    pub depth: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub to: Target,
    /// For a reference, the cell that it ends at.
    pub cell: Option<u32>,
    pub is_lit: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Live,
    Retained,
    Dangling,
    /// Popped or released by this very step.
    Gone,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub index: u32,
    pub name: String,
    /// What it holds, or why it holds nothing.
    pub content: Result<String, &'static str>,
    /// What it held before this step assigned it, or where it is copied back to.
    pub remark: Option<String>,
    pub is_touched: bool,
    pub arrows: Vec<Arrow>,
}

/// The expression that a live record is working on.
#[derive(Clone, Debug)]
pub struct Work {
    pub label: &'static str,
    /// Its innermost construct, and then ever more around that.
    pub views: Vec<Vec<Piece>>,
    /// The temporary that the step produced.
    pub produced: Option<usize>,
    pub arrows: Vec<Arrow>,
}

#[derive(Clone, Debug, Default)]
pub struct Card {
    pub number: u64,
    pub state: State,
    pub title: String,
    /// The fullest first. The heading takes the first that fits.
    pub notes: Vec<String>,
    pub span: Option<Span>,
    pub emphasis: Emphasis,
    pub dynamic: Option<Arrow>,
    /// The link that look-ups follow, with its name, where that is not the dynamic one.
    pub outer: Option<(&'static str, Arrow)>,
    pub cells: Vec<Cell>,
    /// Those that are not among `cells` too.
    pub cell_count: usize,
    /// What it has just worked out or ended with: a label, and code.
    pub outcome: Option<(&'static str, String)>,
    pub work: Option<Work>,
    /// Why it is kept, or dangles.
    pub remark: Option<String>,
    pub next_step: Option<Prose>,
}

impl Target {
    pub fn of(machine: &Machine, id: RecordId) -> Self {
        let record = &machine.store[id];
        let depth =
            if let Place::Stack(depth) = record.place { Some(depth as usize) } else { None };
        Self { number: record.number, depth }
    }
}

pub fn title(machine: &Machine, id: RecordId) -> String {
    let (code, record) = (machine.code(), &machine.store[id]);
    let what = match code.shape(record.shape).kind {
        ShapeKind::TopLevel => return "top level".to_owned(),
        ShapeKind::Block => "let".to_owned(),
        ShapeKind::Braces => "block".to_owned(),
        ShapeKind::Thunk { .. } => format!("argument {}", code.thunk_text(record.shape, 24)),
        ShapeKind::Recursive(_) => "let rec".to_owned(),
        ShapeKind::RecFun(_) => "RecFun".to_owned(),
        ShapeKind::Function(_) => {
            format!("call {}", code.called_as(record.shape, record.return_point))
        }
    };
    format!("#{}  {what}", record.number)
}

/// The records that a value's closures, thunks and references point to.
pub fn environments(machine: &Machine, value: Value) -> Vec<RecordId> {
    let (mut pending, mut found) = (vec![value], Vec::new());
    // Partial applications can hold each other without limit, and a few arrows are enough.
    for _ in 0..16 {
        match pending.pop() {
            Some(Value::Closure { environment, .. }) => {
                found.extend(environment.map(|link| link.record))
            }
            Some(Value::Thunk { environment, .. }) => found.push(environment.record),
            Some(Value::Reference(slot)) if machine.store[slot.record].is_heap() => {
                pending.push(machine.store.read(slot))
            }
            Some(Value::Reference(slot)) => found.push(slot.record),
            Some(Value::Array(array)) => {
                pending.extend(machine.store.cells(array).iter().take(MOST_PARTS))
            }
            Some(Value::Collection(items)) => {
                pending.extend(machine.store.items(items).take(MOST_PARTS))
            }
            Some(partial @ Value::Partial(_)) => {
                let (closure, arguments) = machine.store.unwrap_partial(partial);
                pending.extend(arguments.into_iter().chain([closure]));
            }
            _ => {}
        }
    }
    found
}

/// The cell of a record in which this one is drawn: an element is drawn where its array is held.
pub fn drawn_cell(machine: &Machine, slot: Slot) -> Option<Slot> {
    match &machine.store[slot.record] {
        _ if !machine.store.is_live(slot.record) => None,
        record if record.is_heap() => {
            machine.nearby_holder(|held| held == Value::Array(slot.record))
        }
        _ => Some(slot),
    }
}

/// A function in the cell of its own name does not repeat that name.
pub fn value_in_cell(machine: &Machine, slot: Slot) -> String {
    let written = machine.in_cell(machine.store.read(slot), LONGEST_VALUE);
    match written.strip_prefix(&format!("function {}(", machine.cell_name(slot))) {
        Some(parameters) => format!("function({parameters}"),
        None => written,
    }
}

fn lacks_arguments(machine: &Machine, arguments: u32) -> bool {
    let (callee, given) =
        machine.store.unwrap_partial(machine.stack.operands(arguments as usize + 1)[0]);
    matches!(callee, Value::Closure { function, .. } if given.len() as u32 + arguments < machine.code().routine(function).arity)
}

pub struct Describer<'a> {
    pub machine: &'a Machine,
    pub change: &'a Change,
    pub source: &'a Source,
}

impl Describer<'_> {
    pub fn card(&self, id: RecordId) -> Card {
        let (machine, change) = (self.machine, self.change);
        let (code, record, is_current) =
            (machine.code(), &machine.store[id], id == machine.current());
        let link = |to: RecordId, is_followed_by_look_ups: bool| Arrow {
            to: Target::of(machine, to),
            cell: None,
            is_lit: is_current && is_followed_by_look_ups && change.made_a_link(),
        };
        let outer = record.outer_record().filter(|_| !code.follows_the_stack);
        // Where a result parameter goes back to is told in that parameter's own row.
        let indexes =
            code.destinations(record.shape) as u32..code.shape(record.shape).names.len() as u32;
        let cell_count = indexes.len();
        let is_wanted = |&index: &u32| {
            let reference = Reference::Cell(Key(record.number), index);
            (index as usize) < MOST_PARTS || change.sentence.tone_of(&reference).is_some()
        };
        let cells = indexes.filter(is_wanted).map(|index| self.cell(Slot { record: id, index }));
        let has_failed = matches!(change.event, Event::Failed { .. });
        Card {
            number: record.number,
            state: match record.place {
                Place::Stack(_) => State::Live,
                Place::Dangling { .. } => State::Dangling,
                _ => State::Retained,
            },
            title: title(machine, id),
            notes: self.notes(id),
            span: code.span_of_shape(record.shape),
            emphasis: match () {
                () if machine.status() == Status::Failed(Fault::Dangling(id)) => Emphasis::Failed,
                () if is_current && has_failed => Emphasis::Failed,
                () if is_current => Emphasis::Current,
                () => Emphasis::None,
            },
            dynamic: record.caller.map(|to| link(to, outer.is_none())),
            outer: outer.map(|to| (code.link_name(), link(to, true))),
            cells: cells.collect(),
            cell_count,
            outcome: change
                .outcome
                .clone()
                .filter(|(own, ..)| *own == record.number)
                .map(|(_, label, code)| (label, code)),
            work: Target::of(machine, id).depth.and_then(|depth| self.work(id, depth)),
            remark: None,
            next_step: (is_current && machine.status() == Status::Running)
                .then(|| self.next_step()),
        }
    }

    fn notes(&self, id: RecordId) -> Vec<String> {
        let (code, record) = (self.machine.code(), &self.machine.store[id]);
        let line = |span| format!("line {}", self.source.line(span));
        match code.shape(record.shape).kind {
            _ if record.is_dangling() => vec!["popped".to_owned()],
            _ if record.is_retained() => {
                vec!["popped, but retained".to_owned(), "retained".to_owned()]
            }
            ShapeKind::Function(_) => {
                let place =
                    code.span_of_instruction(record.return_point).map_or(FILTER.to_owned(), line);
                vec![format!("returns to {place}"), format!("↩ {place}")]
            }
            ShapeKind::TopLevel => Vec::new(),
            _ => vec![
                code.span_of_shape(record.shape)
                    .map_or("library".to_owned(), |span| format!("from {}", line(span))),
            ],
        }
    }

    fn cell(&self, slot: Slot) -> Cell {
        let (machine, record) = (self.machine, &self.machine.store[slot.record]);
        let (code, value) = (machine.code(), machine.store.read(slot));
        let spelling = code.terms().spelling(code.shape(record.shape).names[slot.index as usize]);
        let is_followed = self.change.cell() == Some(slot) && matches!(value, Value::Reference(_));
        let names = &code.shape(record.shape).names;
        let destination = names[..code.destinations(record.shape)]
            .iter()
            .position(|&name| name == names[slot.index as usize]);
        let destination = destination
            .filter(|_| !record.is_dangling())
            .map(|index| machine.store.read(Slot { index: index as u32, ..slot }));
        let remark = match (&self.change.event, destination) {
            (Event::Assigned { slot: assigned, old, new, .. }, _)
                if machine.aliased(slot) == *assigned && old != new =>
            {
                Some(format!("(was {old})"))
            }
            (_, Some(back @ Value::Reference(_))) => {
                Some(format!("(goes back to {})", machine.brief(back)))
            }
            (_, Some(_)) => Some("(goes back nowhere)".to_owned()),
            (_, None) => None,
        };
        let mut arrows = self.arrows(slot.record, value, is_followed);
        arrows
            .extend(destination.into_iter().flat_map(|back| self.arrows(slot.record, back, false)));
        Cell {
            index: slot.index,
            name: match code.settings.access {
                // The record holds no names, so the one in the source is only a reminder.
                Access::Indexed => format!("[{}] {spelling}", slot.index),
                _ => spelling.to_owned(),
            },
            content: self.content(slot),
            remark,
            is_touched: slot.index < record.declared && self.change.touches(machine, slot),
            arrows,
        }
    }

    fn content(&self, slot: Slot) -> Result<String, &'static str> {
        let (machine, record) = (self.machine, &self.machine.store[slot.record]);
        let (value, target) = (machine.store.read(slot), machine.aliased(slot));
        let written = machine.in_full(value, LONGEST_VALUE);
        Ok(match value {
            _ if record.is_dangling() => return Err("is gone"),
            _ if slot.index >= record.declared => return Err("not declared yet"),
            Value::Reference(_)
                if matches!(machine.store[target.record].place, Place::Heap(HeapItem::Cell(_))) =>
            {
                format!(
                    "= {}, in the store",
                    machine.in_full(machine.store.read(target), LONGEST_VALUE)
                )
            }
            Value::Reference(_) if machine.store[target.record].is_dangling() => {
                format!("→ {written}")
            }
            Value::Reference(_) => format!(
                "→ {written} = {}",
                machine.in_full(machine.store.read(target), LONGEST_VALUE)
            ),
            Value::Partial(_) => format!("= {written}, partly applied"),
            Value::Thunk { .. } => format!("stands for {written}"),
            _ => format!("= {}", value_in_cell(machine, slot)),
        })
    }

    fn arrows(&self, holder: RecordId, value: Value, is_lit: bool) -> Vec<Arrow> {
        let machine = self.machine;
        let (mut targets, mut cell) = (environments(machine, value), None);
        if let Value::Reference(slot) = value
            && let Some(drawn) = drawn_cell(machine, slot)
        {
            (targets, cell) = (vec![drawn.record], Some(drawn.index));
        }
        // The gutter is crowded enough without the arrows that lead nowhere new.
        targets.retain(|&target| target != holder || is_lit || !machine.code().is_block());
        targets.into_iter().map(|to| Arrow { to: Target::of(machine, to), cell, is_lit }).collect()
    }

    fn work(&self, id: RecordId, depth: usize) -> Option<Work> {
        let (machine, temporaries) = (self.machine, self.machine.temporaries_at(depth));
        let label = match (id == machine.current(), machine.status(), machine.next_op()) {
            (false, ..) if machine.tail_call().is_some_and(|call| call.replaced == id) => "leaving",
            (false, ..) => "waits for",
            (_, Status::Failed(_), _) => "stuck at",
            (_, _, Op::Leave | Op::Return | Op::Halt | Op::Pass { .. } | Op::CopyBack { .. }) => {
                let is_nothing = machine.code().is_block()
                    && machine.stack.temporaries().last() == Some(&Value::Unit);
                Some("result").filter(|_| !is_nothing)?
            }
            _ => "now at",
        };
        let produced = self.change.produced.filter(|index| temporaries.contains(index));
        let arrows = temporaries.rev().take(MOST_PARTS).flat_map(|index| {
            let is_new = matches!(self.change.event, Event::Closed) && produced == Some(index);
            // That of a temporary matters when it is made, and while it keeps a record from going.
            let arrows = self.arrows(id, machine.stack.temporaries()[index], is_new);
            arrows.into_iter().filter(|arrow| arrow.is_lit || arrow.to.depth.is_none())
        });
        Some(Work {
            label,
            views: work::widening_views(machine, depth),
            produced,
            arrows: arrows.collect(),
        })
    }

    fn next_step(&self) -> Prose {
        let (machine, code) = (self.machine, self.machine.code());
        let (record, spelled) =
            (&machine.store[machine.current()], |name| code.terms().spelling(name));
        let operation = || shortened(&machine.next_operation(), 60);
        match machine.next_op() {
            Op::Load(name) => say!("look up `{name}`", name = spelled(name)),
            Op::Locate(name) => say!("find the cell of `{name}`", name = spelled(name)),
            Op::Element { as_place: true } => say!("find the element's cell"),
            Op::Primitive(Primitive::Write, _) => say!("print"),
            Op::Unary(_) | Op::Binary(_) | Op::Element { .. } | Op::Primitive(..) => {
                say!("compute `{operation}`", operation = operation())
            }
            Op::Branch { .. } => say!("branch on the condition"),
            Op::Shortcut { .. } => say!("test the left side"),
            Op::CloseOverItself(_) => say!("make the recursive function"),
            Op::Close(function) => {
                let routine = code.routine(function);
                match routine.name {
                    Some(name) => say!("make the function `{name}`", name = spelled(name)),
                    None => say!(
                        "make the nameless function `{text}`",
                        text = code.terms().print(routine.term, Precedence::Open, 24)
                    ),
                }
            }
            Op::Enter(_) if code.is_block() => say!("push a record for the block"),
            Op::Enter(shape) => {
                say!(
                    "bind `{names}` in a new record",
                    names = code.terms().spellings(&code.shape(shape).names, ", ")
                )
            }
            Op::Declare | Op::DeclareFunctions(_) => {
                let name = code.shape(record.shape).names.get(record.declared as usize);
                say!("declare `{name}`", name = name.map_or("", |&name| spelled(name)))
            }
            Op::Assign(_) => match machine.stack.operands(2)[0] {
                Value::Reference(slot) => say!("assign `{name}`", name = machine.cell_name(slot)),
                _ => say!("assign"),
            },
            Op::CopyBack { .. } => say!("copy `{parameter}` back", parameter = operation()),
            Op::Call { .. } if machine.tail_call().is_some() => say!("go on with the tail call"),
            Op::Call { arguments, .. } if lacks_arguments(machine, arguments) => {
                say!("partly apply `{call}`", call = call_text(machine, arguments))
            }
            Op::Call { arguments, .. } => {
                say!("call `{call}`", call = call_text(machine, arguments))
            }
            Op::Return | Op::Pass { .. } => say!("return, and pop this record"),
            Op::Leave => say!("pop this record"),
            Op::Halt => say!("end the program"),
            // The machine never rests before these.
            Op::Push(_)
            | Op::PushText(_)
            | Op::Jump(_)
            | Op::Drop
            | Op::Argument { .. }
            | Op::Remember => say!("go on"),
        }
    }
}
