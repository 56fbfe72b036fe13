//! One record as a box: its heading, its links, its names, and its temporaries.

use kurbo::{Point, Rect};

use super::change::{Change, Event};
use super::work::{self, Piece};
use crate::frames::code::{Op, ShapeKind};
use crate::frames::machine::{Machine, Place, RecordId, Status, Value};
use crate::frames::settings::Scope;
use crate::scene::{
    Emphasis, Face, Font, Ink, Key, Label, LinkKind, Node, NodeKind, Patch, PatchKind,
};
use crate::source::Source;

pub const HEADING: f64 = 26.0;
const LINKS: f64 = 21.0;
const CELL: f64 = 26.0;
pub const FOOT: f64 = 30.0;
pub const PADDING: f64 = 11.0;
const CHIP_PADDING: f64 = 5.0;
const MOST_CELLS: usize = 8;
/// The characters of a value that opening it on demand shows.
pub const LONGEST_VALUE: usize = 2000;

pub const TITLE: Font = Font::new(Face::SansBold, 15.0);
pub const NOTE: Font = Font::new(Face::Sans, 13.0);
const NAME: Font = Font::new(Face::MonoBold, 17.0);
const VALUE: Font = Font::new(Face::Mono, 17.0);
const WORK: Font = Font::new(Face::Mono, 15.5);

/// Where an arrow leaves a card.
#[derive(Clone, Copy)]
pub struct Port {
    pub kind: LinkKind,
    pub y: f64,
    pub target: RecordId,
    pub lit: bool,
}

pub const STATIC: LinkKind = LinkKind::Solid;
pub const DYNAMIC: LinkKind = LinkKind::Dashed;
pub const CLOSURE: LinkKind = LinkKind::Dotted;

/// Of a record with so many names, other than the top level.
pub fn height(names: usize) -> f64 {
    HEADING + LINKS + names.min(MOST_CELLS) as f64 * CELL + FOOT
}

/// The records that a value's closures point to.
pub fn environments(machine: &Machine, value: Value) -> Vec<RecordId> {
    let (mut pending, mut found) = (vec![value], Vec::new());
    // Partial applications can hold each other without limit, and a few arrows are enough.
    for _ in 0..16 {
        match pending.pop() {
            Some(Value::Closure { environment, .. }) => found.extend(environment),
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
        let kind = if record.is_retained() { NodeKind::Aside } else { NodeKind::Card };
        let mut node =
            Node::new(Key(record.number), kind, Rect::from_origin_size(origin, (width, height)));
        node.span = (!is_top_level).then_some(shape.span);
        let is_current = id == machine.current();
        node.emphasis = match change.event {
            Event::Failed(_) if is_current => Emphasis::Failed,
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
        let (what, tint) = match self.machine.code().shape(record.shape).kind {
            ShapeKind::TopLevel => ("top level".to_owned(), Ink::SecondaryTint),
            ShapeKind::Block => ("let".to_owned(), Ink::SecondaryTint),
            ShapeKind::Recursive(_) => ("let rec".to_owned(), Ink::SecondaryTint),
            ShapeKind::Knot(_) => ("RecFun".to_owned(), Ink::SecondaryTint),
            ShapeKind::Function(_) => (
                format!(
                    "call {}",
                    self.machine.code().called_as(record.shape, record.return_point)
                ),
                Ink::PrimaryTint,
            ),
        };
        let frame = self.node.frame;
        if !record.is_retained() {
            let area = frame.with_size((frame.width(), HEADING));
            self.node.patches.insert(0, Patch { area, kind: PatchKind::Heading(tint) });
        }
        let y = frame.y0 + HEADING / 2.0 + 0.5;
        let note =
            Label::new(note, Point::new(self.right(), y), frame.width() / 2.0, NOTE, Ink::Faint)
                .right_aligned();
        let title = if record.number == 0 { what } else { format!("#{}  {what}", record.number) };
        let room = note.area.x0 - self.left() - 6.0;
        let ink = if record.is_retained() { Ink::Faint } else { Ink::Text };
        self.node
            .labels
            .extend([Label::new(&title, Point::new(self.left(), y), room, TITLE, ink), note]);
    }

    fn links(&mut self) {
        let record = self.machine.store[self.id];
        let y = self.y + LINKS / 2.0 + 1.0;
        self.y += LINKS;
        let has_static_link = self.machine.code().settings.scope == Scope::Static;
        let links = [
            (DYNAMIC, "dynamic", record.caller),
            (STATIC, "static", record.outer.filter(|_| has_static_link)),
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
            let on_the_right = kind == STATIC && !record.is_retained();
            let anchor = Point::new(if on_the_right { self.right() } else { self.left() }, y);
            let label = Label::new(&text, anchor, room, NOTE, kind.ink());
            self.node.labels.push(if on_the_right { label.right_aligned() } else { label });
            let is_new = self.change.pushed() && self.id == self.machine.current();
            let lit = is_new
                && matches!(self.change.event, Event::Called { .. })
                && Some(target) == record.outer
                && (kind == STATIC || !has_static_link);
            self.ports.push(Port { kind, y, target, lit });
        }
    }

    fn cells(&mut self) {
        let machine = self.machine;
        let record = &machine.store[self.id];
        let names = &machine.code().shape(record.shape).names;
        let ink = if record.is_retained() { Ink::Faint } else { Ink::Text };
        let shown = if names.len() > MOST_CELLS { MOST_CELLS - 1 } else { names.len() };
        for (index, (&name, &value)) in
            names.iter().zip(machine.store.cells(self.id)).enumerate().take(shown)
        {
            let y = self.y + CELL / 2.0;
            if self.change.found() == Some((self.id, index)) {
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
                machine.code().terms().spelling(name),
                Point::new(self.left(), y),
                room,
                NAME,
                ink,
            );
            let x = name.area.x1 + VALUE.width(" ");
            self.node.labels.push(name);
            self.write(&format!("= {}", machine.in_full(value, LONGEST_VALUE)), x, y, VALUE, ink);
            self.point_from(value, y, false);
            self.y += CELL;
        }
        if shown < names.len() {
            let more = format!("and {} more names", names.len() - shown);
            self.write(&more, self.left(), self.y + CELL / 2.0, NOTE, Ink::Faint);
            self.y += CELL;
        }
    }

    fn point_from(&mut self, value: Value, y: f64, lit: bool) {
        let targets = environments(self.machine, value).into_iter();
        self.ports.extend(targets.map(|target| Port { kind: CLOSURE, y, target, lit }));
    }

    pub fn retained(mut self, keeper: &str) -> Self {
        self.heading("retained");
        self.write(&format!("kept by {keeper}"), self.left(), self.y + FOOT / 2.0, NOTE, Ink::Text);
        self
    }

    pub fn live(mut self, source: &Source) -> Self {
        let (machine, record) = (self.machine, self.machine.store[self.id]);
        let Place::Stack(depth) = record.place else { return self };
        let note = match machine.code().shape(record.shape).kind {
            ShapeKind::Function(_) => {
                format!(
                    "returns to line {}",
                    source.line(machine.code().site(record.return_point).span)
                )
            }
            ShapeKind::TopLevel => String::new(),
            _ => format!("line {}", source.line(machine.code().shape(record.shape).span)),
        };
        self.heading(&note);
        let y = self.y + FOOT / 2.0 - 1.0;
        let state = match (self.id == machine.current(), machine.status(), machine.next_op()) {
            (false, ..) => "waits for",
            (_, Status::Failed(_), _) => "stuck",
            (_, _, Op::Leave | Op::Return | Op::Halt) => "result",
            _ => "now",
        };
        self.write(state, self.left(), y, NOTE, Ink::Faint);
        self.work(depth as usize, self.left() + NOTE.width("waits for") + 7.0, y);
        for index in work::temporaries(machine, depth as usize).rev().take(MOST_CELLS) {
            let is_new =
                matches!(self.change.event, Event::Closed) && self.change.produced == Some(index);
            self.point_from(machine.stack.temporaries()[index], y, is_new);
        }
        self
    }

    /// As much of the expression around the work in hand as there is room for.
    fn work(&mut self, depth: usize, mut x: f64, y: f64) {
        let text = |piece: &Piece| match piece {
            Piece::Code(text) | Piece::Temporary { text, .. } => text.clone(),
            Piece::Hole(number) => format!("#{number}"),
        };
        let padding =
            |piece: &Piece| if matches!(piece, Piece::Code(_)) { 0.0 } else { CHIP_PADDING };
        let width = |piece: &Piece| WORK.width(&text(piece)) + 2.0 * padding(piece);
        // Code still to be evaluated may be cut off the end, but no value and no hole.
        let needed = |view: &[Piece]| {
            let last = view.iter().rposition(|piece| !matches!(piece, Piece::Code(_)));
            let kept = last.map_or(view.len(), |last| last + 1);
            view[..kept].iter().map(width).sum::<f64>()
                + WORK.width("…") * f64::from(kept < view.len())
        };
        let views = work::widening_views(self.machine, depth);
        let whole: String = views.last().into_iter().flatten().map(text).collect();
        let fitting = views.iter().rposition(|view| x + needed(view) <= self.right()).unwrap_or(0);
        let first_label = self.node.labels.len();
        let mut is_cut = fitting + 1 < views.len();
        let mut pieces = views[fitting].clone();
        if is_cut {
            pieces.push(Piece::Code(" …".to_owned()));
        }
        for piece in merged(pieces) {
            let (text, padding) = (text(&piece), padding(&piece));
            let label = Label::new(
                &text,
                Point::new(x + padding, y),
                self.right() - x - 2.0 * padding,
                WORK,
                Ink::Text,
            );
            let kind = match piece {
                Piece::Code(_) => None,
                Piece::Hole(_) => Some(PatchKind::Hole),
                Piece::Temporary { index, .. } if self.change.produced == Some(index) => {
                    Some(PatchKind::Marked)
                }
                Piece::Temporary { .. } => Some(PatchKind::Value),
            };
            let overflows = label.uncut.is_some();
            is_cut |= overflows;
            x = label.area.x1 + padding;
            if !label.text.is_empty() {
                self.node.patches.extend(
                    kind.map(|kind| Patch { area: label.area.inflate(padding - 1.0, 2.0), kind }),
                );
                self.node.labels.push(label);
            }
            if overflows {
                break;
            }
        }
        self.node.labels[first_label..]
            .iter_mut()
            .for_each(|label| label.uncut = is_cut.then(|| whole.clone()));
    }
}

/// Joins neighbouring pieces of code, so that a cut always leaves room for its `…`.
fn merged(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut merged = Vec::new();
    for piece in pieces {
        match (merged.last_mut(), piece) {
            (Some(Piece::Code(before)), Piece::Code(text)) => before.push_str(&text),
            (_, other) => merged.push(other),
        }
    }
    merged
}
