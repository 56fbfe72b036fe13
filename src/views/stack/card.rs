//! What there is to show of one record, apart from where it goes.

use std::ops::Range;

use super::change::Change;
use super::display;
use super::heap::boxed_target;
use super::work::{self, Piece};
use crate::frames::code::{Op, ShapeKind};
use crate::frames::machine::{
    Event, Fault, Goal, Location, Machine, Object, Place, RecordId, Slot, Status, Tag, Value,
};
use crate::frames::settings::Access;
use crate::frames::term::notation::Precedence;
use crate::frames::term::program::FILTER;
use crate::frames::term::{Builtin, Memory, Owner, Primitive, Transfer};
use crate::scene::{Emphasis, Key, Prose, Reference, say};
use crate::source::{Source, Span, shortened};

/// The characters of a value that opening it on demand shows.
pub const LONGEST_VALUE: usize = 2000;
/// Of a record's cells, temporaries or elements, so many are looked at.
const MOST_PARTS: usize = 24;

const NEWEST_DEFINITIONS: u32 = 3;

/// The record or the block at the head of an arrow.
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

impl Arrow {
    pub fn to_block(key: Key) -> Self {
        Self { to: Target { number: key.0, depth: None }, cell: None, is_lit: false }
    }
}

impl Target {
    pub fn of(machine: &Machine, id: RecordId) -> Self {
        Self { number: machine.store[id].number, depth: machine.store[id].depth() }
    }
}

pub fn title(machine: &Machine, id: RecordId) -> String {
    let (code, record) = (machine.code(), &machine.store[id]);
    let what = match code.shape(record.shape).kind {
        ShapeKind::TopLevel => return "top level".to_owned(),
        ShapeKind::Block => "let".to_owned(),
        ShapeKind::Braces => "block".to_owned(),
        ShapeKind::Handler => "handler".to_owned(),
        ShapeKind::Case => "case".to_owned(),
        ShapeKind::Round => "for".to_owned(),
        ShapeKind::Thunk(_) => format!("argument {}", code.thunk_text(record.shape, 24)),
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
        match pending.pop().and_then(|value| value.target()) {
            Some(Object::Record(id)) => found.push(id),
            Some(Object::Block(id)) => {
                let parts = machine.store.cells(id).iter().take(MOST_PARTS);
                pending.extend(parts.rev().filter(|&&part| !machine.store.is_inert(part)));
            }
            None => {}
        }
    }
    found
}

/// A function in the cell of its own name does not repeat that name.
pub fn value_in_cell(machine: &Machine, slot: impl Into<Location>) -> String {
    let slot = slot.into();
    let written = machine.in_cell(machine.store.read(slot), LONGEST_VALUE);
    match written.strip_prefix(&format!("function {}(", machine.cell_name(slot))) {
        Some(parameters) => format!("function({parameters}"),
        None => written,
    }
}

/// The cells that are looked at, whatever the step. Of a file's definitions, only the newest are.
pub fn usual_cells(machine: &Machine, id: RecordId) -> Range<u32> {
    match &machine.store[id] {
        top_level if top_level.number == 0 => {
            top_level
                .declared
                .saturating_sub(NEWEST_DEFINITIONS)
                .max(machine.code().library_cells())..top_level.declared
        }
        _ => 0..MOST_PARTS as u32,
    }
}

fn lacks_arguments(machine: &Machine, arguments: u32) -> bool {
    let (callee, given) =
        machine.store.unwrap_partial(machine.stack().operands(arguments as usize + 1)[0]);
    callee.function().is_some_and(|function| {
        given.len() as u32 + arguments < machine.code().routine(function).arity
    })
}

/// For an operation whose operands would tell less than its name.
fn deed(primitive: Primitive) -> Option<&'static str> {
    Some(match primitive {
        _ if primitive.prints() => "print",
        _ if primitive.reads() => "read the input",
        Primitive::Array | Primitive::Memory(Memory::Bounded) => "make the array",
        Primitive::Memory(Memory::Structure(_, Owner::Variable)) => "make the structure",
        Primitive::Memory(
            Memory::Structure(..) | Memory::Allocate { .. } | Memory::Reallocate { .. },
        ) => "allocate a block",
        Primitive::Memory(Memory::Free) => "free the block",
        Primitive::Memory(Memory::Copy | Memory::Overwrite) => "copy every part",
        Primitive::Memory(Memory::Static(..) | Memory::HasStatic(..)) => "find the static cell",
        Primitive::Transfer(Transfer::Fill(_)) => "put the value into the text",
        Primitive::Transfer(Transfer::Continue) => "go on with the format",
        Primitive::Write
        | Primitive::Join
        | Primitive::Collection
        | Primitive::Size
        | Primitive::Select
        | Primitive::Rest
        | Primitive::Add
        | Primitive::Append
        | Primitive::Convert(_)
        | Primitive::Transfer(_)
        | Primitive::Standard(_) => return None,
    })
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
        let usual = usual_cells(machine, id);
        let is_named = |&index: &u32| {
            change.sentence.tone_of(&Reference::Cell(Key(record.number), index)).is_some()
        };
        let cell_count = if record.number == 0 {
            (0..record.declared)
                .filter(|index| *index >= code.library_cells() || is_named(index))
                .count()
        } else {
            indexes.len()
        };
        let is_wanted = |index: &u32| usual.contains(index) || is_named(index);
        let cells = indexes.filter(is_wanted).map(|index| self.cell(Slot { record: id, index }));
        let has_failed = matches!(change.event, Some(Event::Failed(_)));
        Card {
            number: record.number,
            state: match record.place {
                Place::Stack(_) => State::Live,
                Place::Dangling { .. } => State::Dangling,
                Place::Retained { .. } | Place::Free { .. } => State::Retained,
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
            remark: self.remark(id),
            next_step: (is_current && machine.status() == Status::Running)
                .then(|| self.next_step()),
        }
    }

    /// What a record on the stack holds besides its cells: the entry of the display that it has
    /// replaced, and its handlers.
    fn remark(&self, id: RecordId) -> Option<String> {
        let (machine, code) = (self.machine, self.machine.code());
        let callee = machine.stack().records().get(machine.store[id].depth()? + 1);
        let at =
            callee.map_or(machine.next_address(), |&callee| machine.store[callee].return_point);
        let handlers = machine
            .handlers_at(machine.store[id].shape, code.features().has_statements.then_some(at));
        let caught: Vec<_> =
            handlers.take(MOST_PARTS).map(|own| code.terms().caught(own.catches)).collect();
        let saved = (code.settings.access == Access::Display)
            .then(|| display::saved(machine, id))
            .flatten();
        let parts = [
            saved.map(|(level, old)| {
                format!("saved d[{level}]: {}", display::written(machine, old))
            }),
            (!caught.is_empty()).then(|| format!("handler for {}", caught.join(", "))),
        ];
        parts.into_iter().flatten().reduce(|first, second| format!("{first} · {second}"))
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
                let place = code.span_of_instruction(record.return_point).map_or(
                    if code.phrases.is_empty() { FILTER } else { "the library" }.to_owned(),
                    line,
                );
                vec![format!("returns to {place}"), format!("↩ {place}")]
            }
            ShapeKind::TopLevel => Vec::new(),
            ShapeKind::Block
            | ShapeKind::Recursive(_)
            | ShapeKind::RecFun(_)
            | ShapeKind::Braces
            | ShapeKind::Handler
            | ShapeKind::Case
            | ShapeKind::Round
            | ShapeKind::Thunk(_) => vec![
                code.span_of_shape(record.shape)
                    .map_or("library".to_owned(), |span| format!("from {}", line(span))),
            ],
        }
    }

    fn cell(&self, slot: Slot) -> Cell {
        let (machine, record) = (self.machine, &self.machine.store[slot.record]);
        let (code, value) = (machine.code(), machine.store.read(slot));
        let spelling = code.terms().spelling(code.shape(record.shape).names[slot.index as usize]);
        let is_followed = self.change.cell == Some(slot.into())
            && (value.reference().is_some() || boxed_target(machine, value).is_some());
        let names = &code.shape(record.shape).names;
        let destination = names[..code.destinations(record.shape)]
            .iter()
            .position(|&name| name == names[slot.index as usize]);
        let destination = destination
            .filter(|_| !record.is_dangling())
            .map(|index| machine.store.read(Slot { index: index as u32, ..slot }));
        let old = self.change.old_value.as_ref().filter(|_| self.change.touches(machine, slot));
        let remark = match (old, destination) {
            (Some(old), _) => Some(format!("(was {old})")),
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
                Access::Chain | Access::Table | Access::Display => spelling.to_owned(),
            },
            content: self.content(slot),
            remark,
            is_touched: slot.index < record.declared && self.change.touches(machine, slot),
            arrows,
        }
    }

    fn content(&self, slot: Slot) -> Result<String, &'static str> {
        let (machine, record) = (self.machine, &self.machine.store[slot.record]);
        let (value, target) = (machine.store.read(slot), machine.store.aliased(slot));
        let written = machine.in_full(value, LONGEST_VALUE);
        let held = || machine.in_full(machine.store.read(target), LONGEST_VALUE);
        let is_shared_cell =
            target.object.block().is_some_and(|id| matches!(machine.store[id].tag, Tag::Cell(_)));
        Ok(match value {
            _ if record.is_dangling() => return Err("is gone"),
            _ if slot.index >= record.declared => return Err("not declared yet"),
            Value::Reference(_) if is_shared_cell => format!("→ {}", held()),
            Value::Reference(_) if machine.store.dangling(target).is_some() => {
                format!("→ {written}")
            }
            Value::Reference(_) => format!("→ {written} = {}", held()),
            Value::Thunk { .. } => format!("stands for {written}"),
            Value::Block(_) if machine.is_function(value) => format!("= {written}, partly applied"),
            Value::Block(_) if boxed_target(machine, value).is_some() => format!("→ {written}"),
            Value::Int(_)
            | Value::Bool(_)
            | Value::Unit
            | Value::Unbound(_)
            | Value::EmptyCollection
            | Value::Null
            | Value::Unset
            | Value::Character(_)
            | Value::Float { .. }
            | Value::Constructor(_)
            | Value::Block(_)
            | Value::Closure { .. }
            | Value::Pointer(_) => format!("= {}", value_in_cell(machine, slot)),
        })
    }

    fn arrows(&self, holder: RecordId, value: Value, is_lit: bool) -> Vec<Arrow> {
        let machine = self.machine;
        let inner = || {
            environments(machine, value)
                .into_iter()
                .map(|to| Arrow { to: Target::of(machine, to), cell: None, is_lit })
                .collect()
        };
        let mut arrows: Vec<_> = self.arrow(value, is_lit).map_or_else(inner, |arrow| vec![arrow]);
        // The gutter is crowded enough without the arrows that lead nowhere new.
        let is_idle = |arrow: &Arrow| {
            arrow.to.number == machine.store[holder].number
                && !is_lit
                && !matches!(value, Value::Pointer(_))
        };
        arrows.retain(|arrow| !(is_idle(arrow) && machine.code().features().has_statements));
        arrows.retain(|arrow| arrow.to.number > 0 || is_lit || machine.code().phrases.is_empty());
        arrows
    }

    fn work(&self, id: RecordId, depth: usize) -> Option<Work> {
        let (machine, temporaries) = (self.machine, self.machine.store.temporaries_at(depth));
        let is_finished = matches!(
            machine.next_op(),
            Op::Leave | Op::Return | Op::Halt | Op::Pass { .. } | Op::CopyBack { .. }
        );
        let label = match (id == machine.current(), machine.unwinding().map(|own| own.goal)) {
            (false, _) if machine.tail_call().is_some_and(|call| call.replaced == id) => "leaving",
            (false, _) => "waits for",
            (_, Some(Goal::Handler(_))) => "exception",
            (_, Some(Goal::Label(..))) => return None,
            _ if matches!(machine.status(), Status::Failed(_)) => "stuck at",
            _ if is_finished => {
                let is_nothing = (machine.code().features().has_statements
                    || (depth == 0 && machine.phrase().is_some_and(|own| own.answer.is_some())))
                    && machine.stack().last() == Value::Unit;
                (!is_nothing).then_some("result")?
            }
            _ => "now at",
        };
        let produced = self.change.produced.filter(|index| temporaries.contains(index));
        let arrows = temporaries.rev().take(MOST_PARTS).flat_map(|index| {
            let is_new = self.change.event == Some(Event::Closed) && produced == Some(index);
            // That of a temporary matters when it is made, and while it keeps a record from going.
            let arrows = self.arrows(id, machine.stack().values()[index], is_new);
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
            Op::Load(variable) => say!("look up `{name}`", name = spelled(variable.name)),
            Op::Locate(variable) => {
                say!("find the cell of `{name}`", name = spelled(variable.name))
            }
            Op::Element { as_place: true } => say!("find the element's cell"),
            Op::Element { .. } => say!("read `{operation}`", operation = operation()),
            Op::Dereference { .. } => say!("follow the pointer"),
            Op::Member { field, as_place } => say!(
                "{verb} the field `{name}`",
                verb = if as_place { "find" } else { "read" },
                name = spelled(field)
            ),
            Op::AddressOf => say!("make the pointer `{operation}`", operation = operation()),
            Op::Raise if code.features().raises_faults => {
                say!("raise `{value}`", value = machine.brief(machine.stack().last()))
            }
            Op::Match { .. } | Op::MatchParts { .. } => say!("find the case that fits"),
            Op::Guard { .. } => say!("test the guard"),
            Op::Round { is_downwards, .. } => match machine.stack().operands(2) {
                &[Value::Int(counter), Value::Int(last)]
                    if counter == last || (counter > last) == is_downwards =>
                {
                    say!("start a round of the loop")
                }
                _ => say!("end the loop"),
            },
            Op::Builtin(own, _) if own.prints() => say!("print"),
            Op::Builtin(own, _) if own.assigns() => {
                say!("do `{operation}`", operation = operation())
            }
            Op::Builtin(
                Builtin::Construct { .. }
                | Builtin::Cons { .. }
                | Builtin::List { .. }
                | Builtin::Array,
                _,
            ) => say!("build `{operation}`", operation = operation()),
            Op::Halt if !code.phrases.is_empty() => say!("end the phrase"),
            Op::Declare | Op::DeclareFunctions(_) if !code.phrases.is_empty() => say!(
                "define `{name}`",
                name = code
                    .shape(record.shape)
                    .names
                    .get(record.declared as usize)
                    .map_or("", |&name| spelled(name))
            ),
            Op::Call(call)
                if call.is_tail
                    && code.features().has_tail_calls
                    && !lacks_arguments(machine, call.arguments) =>
            {
                say!("tail call `{call}`", call = operation())
            }
            Op::Raise => say!("throw `{value}`", value = machine.brief(machine.stack().last())),
            Op::Goto(_) => say!("jump"),
            Op::Unwind if machine.handler().is_some() => say!("this record's handler catches it"),
            Op::Unwind if machine.stack().frames() == 0 => say!("fail, since no handler is left"),
            Op::Unwind => match machine.unwinding().map(|own| own.goal) {
                Some(Goal::Handler(_)) => say!("no handler for it here: pop this record"),
                Some(Goal::Label(..)) | None => say!("pop this record, on the way out"),
            },
            Op::Primitive(own, _) if let Some(deed) = deed(own) => Prose::new(deed),
            Op::Unary(_) | Op::Binary(_) | Op::Primitive(..) | Op::Builtin(..) => {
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
            Op::Enter(_) if code.features().has_statements => say!("push a record for the block"),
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
            Op::Assign { .. } => match machine.stack().operands(2)[0].reference() {
                Some(cell) => say!("assign `{name}`", name = machine.cell_name(cell)),
                None => say!("assign"),
            },
            Op::CopyBack { .. } => say!("copy `{parameter}` back", parameter = operation()),
            Op::Call(_) if machine.tail_call().is_some() => say!("go on with the tail call"),
            Op::Call(call) if lacks_arguments(machine, call.arguments) => {
                say!("partly apply `{call}`", call = operation())
            }
            Op::Call(_) => say!("call `{call}`", call = operation()),
            Op::Return | Op::Pass { .. } => say!("return, and pop this record"),
            Op::Leave => say!("pop this record"),
            Op::Halt => say!("end the program"),
            // The machine never rests before these.
            Op::PushInt(_)
            | Op::Reverse(_)
            | Op::Count { .. }
            | Op::Convert(_)
            | Op::Push(_)
            | Op::PushText(_)
            | Op::Jump(_)
            | Op::Drop
            | Op::Argument { .. }
            | Op::Remember => say!("go on"),
        }
    }
}
