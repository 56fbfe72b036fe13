//! One record as a box: its heading, its links, its names, and its temporaries.

mod foot;

use kurbo::{Point, Rect};

use super::change::{Change, Event};
use crate::frames::code::{Op, ShapeKind};
use crate::frames::library::FILTER;
use crate::frames::machine::{Fault, Machine, Place, RecordId, Slot, Status, Value};
use crate::frames::settings::Access;
use crate::scene::{
    Emphasis, Face, Font, Ink, Key, Label, LinkKind, Node, NodeKind, Patch, PatchKind,
};
use crate::source::Source;

pub const HEADING: f64 = 26.0;
const LINKS: f64 = 21.0;
const CELL: f64 = 26.0;
pub const FOOT: f64 = 30.0;
pub const PADDING: f64 = 11.0;
const MOST_CELLS: usize = 12;
/// The characters of a value that opening it on demand shows.
pub const LONGEST_VALUE: usize = 2000;

pub const TITLE: Font = Font::new(Face::SansBold, 15.0);
pub const NOTE: Font = Font::new(Face::Sans, 13.0);
const NAME: Font = Font::new(Face::MonoBold, 17.0);
const VALUE: Font = Font::new(Face::Mono, 17.0);

/// Where an arrow leaves a card.
#[derive(Clone, Copy)]
pub struct Port {
    pub kind: LinkKind,
    pub y: f64,
    pub target: RecordId,
    /// For a reference, the cell that it ends at.
    pub cell: Option<u32>,
    pub lit: bool,
}

pub const STATIC: LinkKind = LinkKind::Solid;
pub const DYNAMIC: LinkKind = LinkKind::Dashed;
pub const CLOSURE: LinkKind = LinkKind::Dotted;

/// Of a record with so many names, other than the top level.
pub fn height(names: usize) -> f64 {
    HEADING + LINKS + names.min(MOST_CELLS) as f64 * CELL + FOOT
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

/// How far below a card's top a cell is, if it is drawn.
pub fn cell_drop(index: u32) -> Option<f64> {
    (index as usize + 1 < MOST_CELLS).then(|| HEADING + LINKS + (f64::from(index) + 0.75) * CELL)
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
                pending.extend(machine.store.cells(array).iter().take(MOST_CELLS))
            }
            Some(Value::Collection(items)) => {
                pending.extend(machine.store.items(items).take(MOST_CELLS))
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

pub struct Card<'a> {
    machine: &'a Machine,
    change: &'a Change,
    id: RecordId,
    /// The top of the next row.
    y: f64,
    pub node: Node,
    pub ports: Vec<Port>,
}

impl<'a> Card<'a> {
    /// Everything but the foot, which differs between live and retained records.
    pub fn new(
        machine: &'a Machine,
        change: &'a Change,
        id: RecordId,
        origin: Point,
        width: f64,
    ) -> Self {
        let record = &machine.store[id];
        let shape = machine.code().shape(record.shape);
        let is_top_level = shape.kind == ShapeKind::TopLevel;
        let height = if is_top_level { HEADING + FOOT } else { height(shape.names.len()) };
        let kind = match record.place {
            Place::Stack(_) => NodeKind::Card,
            Place::Dangling { .. } => NodeKind::Ghost,
            _ => NodeKind::Aside,
        };
        let mut node =
            Node::new(Key(record.number), kind, Rect::from_origin_size(origin, (width, height)));
        node.span = machine.code().span_of_shape(record.shape);
        let is_current = id == machine.current();
        node.emphasis = match change.event {
            _ if machine.status() == Status::Failed(Fault::Dangling(id)) => Emphasis::Failed,
            Event::Failed { .. } if is_current => Emphasis::Failed,
            Event::Popped { id: popped, retained: true, .. } if popped == id => Emphasis::Marked,
            _ if is_current && change.pushed() => Emphasis::Marked,
            _ if is_current => Emphasis::Current,
            _ => Emphasis::None,
        };
        let mut card = Self { machine, change, id, y: origin.y + HEADING, node, ports: Vec::new() };
        if !is_top_level {
            card.links();
            card.cells();
        }
        card
    }

    fn left(&self) -> f64 {
        self.node.frame.x0 + PADDING
    }

    fn right(&self) -> f64 {
        self.node.frame.x1 - PADDING
    }

    /// Adds a label that starts at `x`, and gives where it ends.
    fn write(&mut self, text: &str, x: f64, y: f64, font: Font, ink: Ink) -> f64 {
        let label = Label::new(text, Point::new(x, y), self.right() - x, font, ink);
        let end = label.area.x1;
        self.node.labels.push(label);
        end
    }

    fn heading(&mut self, note: &str) {
        let record = &self.machine.store[self.id];
        let tint = if self.machine.code().is_function(record.shape) {
            Ink::PrimaryTint
        } else {
            Ink::SecondaryTint
        };
        let frame = self.node.frame;
        if record.is_on_stack() {
            let area = frame.with_size((frame.width(), HEADING));
            self.node.patches.insert(0, Patch { area, kind: PatchKind::Heading(tint) });
        }
        let y = frame.y0 + HEADING / 2.0 + 0.5;
        let note =
            Label::new(note, Point::new(self.right(), y), frame.width() / 2.0, NOTE, Ink::Faint)
                .right_aligned();
        let title = title(self.machine, self.id);
        let room = note.area.x0 - self.left() - 6.0;
        let ink = if record.is_on_stack() { Ink::Text } else { Ink::Faint };
        self.node
            .labels
            .extend([Label::new(&title, Point::new(self.left(), y), room, TITLE, ink), note]);
    }

    fn links(&mut self) {
        let record = self.machine.store[self.id];
        let y = self.y + LINKS / 2.0 + 1.0;
        self.y += LINKS;
        let has_static_link = !self.machine.code().follows_the_stack;
        let links = [
            (DYNAMIC, "dynamic", record.caller),
            (
                STATIC,
                self.machine.code().link_name(),
                record.outer_record().filter(|_| has_static_link),
            ),
        ];
        let room = (self.right() - self.left())
            / links.iter().filter(|link| link.2.is_some()).count() as f64;
        for (kind, name, target) in links {
            let Some(target) = target else { continue };
            let text = match self.machine.store[target].number {
                0 => format!("{name} link: top"),
                number => format!("{name} link: #{number}"),
            };
            // A stack's cards have the static lanes on their right, and retained ones on their left.
            let on_the_right = kind == STATIC && record.is_on_stack();
            let anchor = Point::new(if on_the_right { self.right() } else { self.left() }, y);
            let label = Label::new(&text, anchor, room, NOTE, kind.ink());
            self.node.labels.push(if on_the_right { label.right_aligned() } else { label });
            let is_new = self.change.pushed() && self.id == self.machine.current();
            let lit = is_new
                && !matches!(self.change.event, Event::Entered { .. })
                && Some(target) == record.outer_record()
                && (kind == STATIC || !has_static_link);
            self.ports.push(Port { kind, y, target, cell: None, lit });
        }
    }

    fn cells(&mut self) {
        let machine = self.machine;
        let record = &machine.store[self.id];
        let names = &machine.code().shape(record.shape).names;
        let ink = if record.is_on_stack() { Ink::Text } else { Ink::Faint };
        let shown = if names.len() > MOST_CELLS { MOST_CELLS - 1 } else { names.len() };
        for (index, (&name, &value)) in
            names.iter().zip(machine.store.cells(self.id)).enumerate().take(shown)
        {
            let y = self.y + CELL / 2.0;
            let slot = Slot { record: self.id, index: index as u32 };
            let is_declared = slot.index < record.declared;
            let ink = if is_declared { ink } else { Ink::Faint };
            if is_declared && self.change.touches(machine, slot) {
                let area = Rect::new(
                    self.left() - 5.0,
                    self.y + 1.0,
                    self.right() + 5.0,
                    self.y + CELL - 1.0,
                );
                self.node.patches.push(Patch { area, kind: PatchKind::Marked });
            }
            let room = (self.right() - self.left()) / 2.0;
            let name = Label::new(
                &match machine.code().settings.access {
                    Access::Indexed => format!("[{index}]"),
                    _ => machine.code().terms().spelling(name).to_owned(),
                },
                Point::new(self.left(), y),
                room,
                NAME,
                ink,
            );
            let x = name.area.x1 + VALUE.width(" ");
            self.node.labels.push(name);
            match self.content(slot) {
                Ok(content) => self.write(&content, x, y, VALUE, ink),
                Err(absence) => self.write(absence, x, y, NOTE, Ink::Faint),
            };
            self.point_from(
                value,
                y,
                self.change.cell() == Some(slot) && matches!(value, Value::Reference(_)),
            );
            self.y += CELL;
        }
        if shown < names.len() {
            let more = format!("and {} more names", names.len() - shown);
            self.write(&more, self.left(), self.y + CELL / 2.0, NOTE, Ink::Faint);
            self.y += CELL;
        }
    }

    /// What a cell holds, or why it holds nothing.
    fn content(&self, slot: Slot) -> Result<String, &'static str> {
        let (machine, record) = (self.machine, &self.machine.store[slot.record]);
        let (value, target) = (machine.store.read(slot), machine.aliased(slot));
        let written = machine.in_full(value, LONGEST_VALUE);
        let is_destination = (slot.index as usize) < machine.code().destinations(record.shape);
        Ok(match value {
            _ if record.is_dangling() => return Err("is gone"),
            _ if slot.index >= record.declared => return Err("not declared yet"),
            Value::Reference(_) if is_destination => format!("goes back to {written}"),
            _ if is_destination => return Err("goes back nowhere"),
            Value::Reference(_) if machine.store[target.record].is_dangling() => {
                format!("→ {written}")
            }
            Value::Reference(_) => format!(
                "→ {written} = {}",
                machine.in_full(machine.store.read(target), LONGEST_VALUE)
            ),
            Value::Thunk { .. } => format!("≡ {written}"),
            _ => format!("= {}", machine.in_cell(value, LONGEST_VALUE)),
        })
    }

    fn point_from(&mut self, value: Value, y: f64, lit: bool) {
        let (mut targets, mut cell) = (environments(self.machine, value), None);
        if let Value::Reference(slot) = value {
            // An element is drawn in the cell that holds its array.
            let array = || self.machine.nearby_holder(|held| held == Value::Array(slot.record));
            if let Some(drawn) =
                if self.machine.store[slot.record].is_heap() { array() } else { Some(slot) }
            {
                (targets, cell) = (vec![drawn.record], Some(drawn.index));
            }
        }
        // The gutter is crowded enough without the arrows that lead nowhere new.
        let is_obvious = !self.machine.store[self.id].is_on_stack() || cell.is_some();
        let is_obvious = is_obvious && self.machine.code().is_block();
        let targets = targets.into_iter().filter(|&target| !is_obvious || target != self.id);
        self.ports.extend(targets.map(|target| Port { kind: CLOSURE, y, target, cell, lit }));
    }

    pub fn retained(mut self, keeper: &str) -> Self {
        let (state, foot, ink) = match self.machine.store[self.id].is_dangling() {
            true => ("popped", format!("dangling from {keeper}"), Ink::Error),
            false => ("retained", format!("kept by {keeper}"), Ink::Text),
        };
        self.heading(state);
        self.write(&foot, self.left(), self.y + FOOT / 2.0, NOTE, ink);
        self
    }

    pub fn live(mut self, source: &Source) -> Self {
        let (machine, record) = (self.machine, self.machine.store[self.id]);
        let Place::Stack(depth) = record.place else { return self };
        let code = machine.code();
        let line = |span| format!("line {}", source.line(span));
        let note = match code.shape(record.shape).kind {
            ShapeKind::Function(_) => {
                let place = code.span_of_instruction(record.return_point);
                format!("returns to {}", place.map_or(FILTER.to_owned(), line))
            }
            ShapeKind::TopLevel => String::new(),
            _ => code.span_of_shape(record.shape).map_or("library".to_owned(), line),
        };
        self.heading(&note);
        let y = self.y + FOOT / 2.0 - 1.0;
        let state = match (self.id == machine.current(), machine.status(), machine.next_op()) {
            (false, ..) if machine.tail_call().is_some_and(|call| call.replaced == self.id) => {
                "leaving"
            }
            (false, ..) => "waits for",
            (_, Status::Failed(_), _) => "stuck",
            (_, _, Op::Leave | Op::Return | Op::Halt | Op::Pass { .. } | Op::CopyBack { .. }) => {
                "result"
            }
            _ => "now",
        };
        self.write(state, self.left(), y, NOTE, Ink::Faint);
        self.work(depth as usize, self.left() + NOTE.width("waits for") + 7.0, y);
        for index in machine.temporaries_at(depth as usize).rev().take(MOST_CELLS) {
            let is_new =
                matches!(self.change.event, Event::Closed) && self.change.produced == Some(index);
            self.point_from(machine.stack.temporaries()[index], y, is_new);
        }
        self
    }
}
