//! Where the boxes and wires of a circuit go.
//!
//! The layout follows the term, as indented code does: the body of a `fun`, `let` or `copy` goes
//! below it, and other subterms to its right, each in rows of its own. So all those wires are
//! straight. A variable's wire leaves its use to the right, where the row is empty, climbs in a
//! lane beyond everything that it passes, and comes back along its binder's row.

use std::collections::HashMap;

use kurbo::{Point, Rect};

use crate::intml::circuit::{Executable, Kind, NodeId, Port, WireId};
use crate::intml::syntax::Side;
use crate::intml::types::Flow;
use crate::scene::{Face, Font, Key};
use crate::source::Span;
use crate::source::nesting::descend;
use crate::views::circuit::folds::Folds;
use crate::views::circuit::{keys, names};

pub const TITLE: Font = Font::new(Face::Mono, 15.0);
pub const NAME: Font = Font::new(Face::MonoBold, 18.0);
pub const SMALL: Font = Font::new(Face::Sans, 12.0);
pub const ROW: f64 = 32.0;
pub const PADDING: f64 = 10.0;
pub const GROUP_HEADING: f64 = 26.0;
/// From a box's left edge to the wire that goes down from it.
pub const SPINE: f64 = 18.0;
const GROUP_PADDING: f64 = 9.0;
const LANE: f64 = 13.0;
const PLUMBING_HEIGHT: f64 = 20.0;
/// The height of one cell of the skyline.
const BAND: f64 = 4.0;
/// A circuit of so few boxes has room for its token to speak between them.
const FEW_UNITS: usize = 14;
/// "Open all" stops opening definitions here.
const MOST_UNITS: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Terminal,
    Folded,
    Group,
    Construct,
    Value,
    Variable,
    Plumbing,
}

/// A box of the picture: one node, or several shown as one.
pub struct Unit {
    pub key: Key,
    pub look: Look,
    pub frame: Rect,
    pub title: String,
    /// Words beside its ports, each with its height.
    pub captions: Vec<(&'static str, f64)>,
    pub span: Option<Span>,
    pub node: NodeId,
    /// The wire whose type is its own.
    pub wire: Option<WireId>,
    pub root: usize,
}

/// A wire of the picture: one of the circuit, or several with hidden plumbing between them.
pub struct Link {
    pub key: Key,
    /// The units that a question and an answer reach.
    pub ends: [usize; 2],
    /// From the asker to the answerer.
    pub route: Vec<Point>,
    /// The one of its wires on which a coarse step stops.
    pub stop: WireId,
    pub is_variable: bool,
}

#[derive(Default)]
pub struct Layout {
    pub units: Vec<Unit>,
    pub links: Vec<Link>,
    unit_of_node: Vec<Option<usize>>,
    link_of_wire: Vec<Option<usize>>,
}

impl Layout {
    pub fn new(executable: &Executable, folds: &Folds) -> Self {
        let tight = Planner::plan(executable, folds, (46.0, 22.0));
        if tight.units.len() > FEW_UNITS {
            tight
        } else {
            Planner::plan(executable, folds, (170.0, 42.0))
        }
    }

    pub fn unit_of(&self, node: NodeId) -> Option<&Unit> {
        self.unit_of_node[node.index()].map(|index| &self.units[index])
    }

    pub fn link_on(&self, wire: WireId) -> Option<&Link> {
        self.link_of_wire[wire.index()].map(|index| &self.links[index])
    }

    pub fn stop_on(&self, wire: WireId) -> Option<&Link> {
        self.link_on(wire).filter(|link| link.stop == wire)
    }
}

/// A variable's wire on its way from a unit, with the circuit's wires that it stands for so far.
struct Loose {
    unit: usize,
    tail: Point,
    wires: Vec<WireId>,
}

/// A subterm in place: the unit that answers for it, and where the next thing may start.
struct Placed {
    unit: usize,
    bottom: f64,
}

struct Planner<'a> {
    executable: &'a Executable,
    folds: &'a Folds,
    layout: Layout,
    /// Across and down.
    gap: (f64, f64),
    /// For each band of height, how far right anything reaches.
    skyline: Vec<f64>,
    /// The first of the two wires that meet at a join.
    waiting: HashMap<NodeId, Loose>,
    root: usize,
}

impl<'a> Planner<'a> {
    fn plan(executable: &'a Executable, folds: &'a Folds, gap: (f64, f64)) -> Layout {
        let graph = &executable.circuit.graph;
        let layout = Layout {
            unit_of_node: vec![None; graph.node_count()],
            link_of_wire: vec![None; graph.edge_count()],
            ..Layout::default()
        };
        let mut planner = Self {
            executable,
            folds,
            layout,
            gap,
            skyline: Vec::new(),
            waiting: HashMap::new(),
            root: 0,
        };
        for (index, root) in executable.circuit.roots.iter().enumerate() {
            (planner.root, planner.skyline) = (index, Vec::new());
            let terminal = planner.unit(
                executable.circuit.reached(root.wire, Flow::Answer),
                Some(root.wire),
                Point::ZERO,
            );
            planner.below(terminal, root.wire, ROW + gap.1 + 12.0);
        }
        planner.layout
    }

    fn bands(&mut self, top: f64, bottom: f64) -> &mut [f64] {
        let (first, last) = ((top / BAND) as usize, (bottom / BAND) as usize);
        self.skyline.resize(self.skyline.len().max(last + 1), 0.0);
        &mut self.skyline[first..=last]
    }

    fn reach(&mut self, top: f64, bottom: f64) -> f64 {
        self.bands(top, bottom).iter().copied().fold(0.0, f64::max)
    }

    fn occupy(&mut self, top: f64, bottom: f64, right: f64) {
        self.bands(top, bottom).iter_mut().for_each(|reach| *reach = reach.max(right));
    }

    fn add(&mut self, unit: Unit) -> usize {
        self.occupy(unit.frame.y0, unit.frame.y1, unit.frame.x1);
        self.layout.units.push(unit);
        self.layout.units.len() - 1
    }

    fn unit(&mut self, id: NodeId, wire: Option<WireId>, origin: Point) -> usize {
        let (node, title) = (&self.executable.circuit.graph[id], names::title(self.executable, id));
        let (look, size) = match node.kind {
            Kind::Door => (Look::Plumbing, (SMALL.width(&title) + PADDING, ROW)),
            Kind::Exit | Kind::Embed(_) | Kind::Rejoin(_) => {
                (Look::Plumbing, (SMALL.width(&title) + PADDING, PLUMBING_HEIGHT))
            }
            ref kind => {
                let look = match kind {
                    Kind::Terminal => Look::Terminal,
                    Kind::Constant(_) | Kind::Hack(_) => Look::Value,
                    Kind::Use(_) => Look::Variable,
                    _ => Look::Construct,
                };
                (look, ((TITLE.width(&title) + 2.0 * PADDING).max(2.0 * SPINE), ROW))
            }
        };
        let frame = Rect::from_origin_size(origin, size);
        self.layout.unit_of_node[id.index()] = Some(self.layout.units.len());
        self.add(Unit {
            key: keys::of_node(id),
            look,
            frame,
            title,
            captions: Vec::new(),
            span: node.place,
            node: id,
            wire,
            root: self.root,
        })
    }

    fn named(&mut self, wire: WireId, look: Look, frame: Rect) -> usize {
        let (circuit, title) = (
            &self.executable.circuit,
            names::definition(self.executable, wire).unwrap_or_default(),
        );
        let (span, node) = (
            circuit.graph[wire].definition.and_then(|name| name.place),
            circuit.reached(wire, Flow::Question),
        );
        self.add(Unit {
            key: keys::of_definition(wire),
            look,
            frame,
            title,
            captions: Vec::new(),
            span,
            node,
            wire: Some(wire),
            root: self.root,
        })
    }

    fn folded(&mut self, wire: WireId, origin: Point) -> usize {
        let (circuit, name) = (
            &self.executable.circuit,
            names::definition(self.executable, wire).unwrap_or_default(),
        );
        let size = (NAME.width(&name) + 2.0 * PADDING + 22.0, ROW);
        let unit = self.named(wire, Look::Folded, Rect::from_origin_size(origin, size));
        // A definition is closed, so this reaches its nodes and no others.
        let mut pending = vec![circuit.reached(wire, Flow::Question)];
        while let Some(node) = pending.pop() {
            if self.layout.unit_of_node[node.index()].replace(unit).is_none() {
                pending.extend(circuit.graph.neighbors(node));
            }
        }
        unit
    }

    fn is_folded(&self, wire: WireId) -> bool {
        let is_exception = self.folds.is_exception(wire);
        let opens = self.folds.open_all && self.layout.units.len() < MOST_UNITS;
        // An entry that only names another definition has nothing else to show.
        let is_wrapped = matches!(self.executable.circuit.asker(wire).kind, Kind::Terminal);
        self.executable.circuit.graph[wire].definition.is_some()
            && opens == is_exception
            && !is_wrapped
    }

    fn link(
        &mut self,
        [asker, answerer]: [usize; 2],
        route: Vec<Point>,
        wires: &[WireId],
        stop: WireId,
    ) {
        wires.iter().for_each(|wire| {
            self.layout.link_of_wire[wire.index()] = Some(self.layout.links.len())
        });
        let is_variable =
            self.executable.circuit.graph[stop].ends[Flow::Answer as usize].1 == Port::VARIABLE;
        self.layout.links.push(Link {
            key: keys::of_wire(stop),
            ends: [answerer, asker],
            route,
            stop,
            is_variable,
        });
    }

    /// Places a body under its construct, and gives its bottom.
    fn below(&mut self, parent: usize, wire: WireId, top: f64) -> f64 {
        let frame = self.layout.units[parent].frame;
        let body = self.place(wire, Point::new(frame.x0, top));
        let route = [frame.y1, self.layout.units[body.unit].frame.y0]
            .map(|y| Point::new(frame.x0 + SPINE, y));
        self.link([parent, body.unit], route.into(), &[wire], wire);
        body.bottom
    }

    /// Places subterms right of their construct, which grows down to the last. Gives their bottom.
    fn beside(&mut self, parent: usize, wires: &[WireId], mut top: f64) -> f64 {
        let (circuit, right) = (&self.executable.circuit, self.layout.units[parent].frame.x1);
        for &outer in wires {
            let reached = &circuit.graph[circuit.reached(outer, Flow::Question)];
            let hidden_door = matches!(reached.kind, Kind::Door) && !self.folds.plumbing;
            let inner = reached.wire(Port::FIRST).filter(|_| hidden_door).unwrap_or(outer);
            let child = self.place(inner, Point::new(right + self.gap.0, top));
            let entrance = self.layout.units[child.unit].frame.origin() + (0.0, ROW / 2.0);
            self.link(
                [parent, child.unit],
                vec![Point::new(right, entrance.y), entrance],
                &[outer, inner],
                inner,
            );
            let frame = &mut self.layout.units[parent].frame;
            frame.y1 = frame.y1.max(entrance.y + ROW / 2.0);
            top = child.bottom + self.gap.1;
        }
        let frame = self.layout.units[parent].frame;
        self.occupy(frame.y0, frame.y1, frame.x1);
        frame.y1.max(top - self.gap.1)
    }

    fn place(&mut self, wire: WireId, origin: Point) -> Placed {
        if self.is_folded(wire) {
            return Placed { unit: self.folded(wire, origin), bottom: origin.y + ROW };
        }
        if self.executable.circuit.graph[wire].definition.is_none() {
            return descend(|| self.construct(wire, origin));
        }
        let heading = NAME.width(&names::definition(self.executable, wire).unwrap_or_default())
            + SPINE
            + 4.0 * PADDING
            + 10.0;
        let group =
            self.named(wire, Look::Group, Rect::from_origin_size(origin, (heading, GROUP_HEADING)));
        let inner = descend(|| {
            self.construct(wire, origin + (GROUP_PADDING, GROUP_HEADING + GROUP_PADDING + 3.0))
        });
        let bottom = inner.bottom + GROUP_PADDING + 3.0;
        let frame =
            Rect::new(origin.x, origin.y, self.reach(origin.y, bottom) + GROUP_PADDING, bottom);
        self.occupy(frame.y0, frame.y1, frame.x1);
        self.layout.units[group].frame = frame;
        Placed { bottom, ..inner }
    }

    fn construct(&mut self, wire: WireId, origin: Point) -> Placed {
        let id = self.executable.circuit.reached(wire, Flow::Question);
        let node = &self.executable.circuit.graph[id];
        if matches!(node.kind, Kind::Apply) && !self.folds.plumbing {
            return self.application(wire, origin);
        }
        let unit = self.unit(id, Some(wire), origin);
        let parts: Vec<_> =
            Side::BOTH.into_iter().filter_map(|side| node.wire(Port::Part(side))).collect();
        let (side_parts, body) = match node.kind {
            Kind::Fun(_) | Kind::LetBox(_) | Kind::Copy(_) | Kind::Unpair(_) => {
                (&parts[..parts.len() - 1], parts.last())
            }
            _ => (&parts[..], None),
        };
        // These keep their title's row for the wires of their variables, or for a long title.
        let has_own_row = matches!(node.kind, Kind::Copy(_) | Kind::Unpair(_) | Kind::Case(_));
        let first_link = self.layout.links.len();
        let mut bottom =
            self.beside(unit, side_parts, origin.y + if has_own_row { ROW + 4.0 } else { 0.0 });
        match node.kind {
            Kind::Case(_) => {
                let words = if names::is_if(self.executable, node.at.term) {
                    ["then", "else"]
                } else {
                    ["inl", "inr"]
                };
                let own_links =
                    self.layout.links[first_link..].iter().filter(|link| link.ends[1] == unit);
                self.layout.units[unit].captions =
                    words.into_iter().zip(own_links.map(|link| link.route[0].y)).collect();
            }
            Kind::Use(_) => self.lead_on(unit, id),
            _ => {}
        }
        if let Some(&body) = body {
            bottom = self.below(unit, body, bottom + self.gap.1);
        }
        Placed { unit, bottom }
    }

    /// `f a b` is one box with a wire to each argument; `f` itself, where that is folded.
    fn application(&mut self, wire: WireId, origin: Point) -> Placed {
        let circuit = &self.executable.circuit;
        let (mut head, mut applies, mut parts) = (wire, Vec::new(), Vec::new());
        loop {
            let id = circuit.reached(head, Flow::Question);
            let node = &circuit.graph[id];
            match (&node.kind, node.wire(Port::FIRST)) {
                (Kind::Apply, Some(function))
                    if head == wire || circuit.graph[head].definition.is_none() =>
                {
                    applies.push(id);
                    parts.extend(node.wire(Port::SECOND));
                    head = function;
                }
                _ => break,
            }
        }
        let unit = if self.is_folded(head) {
            self.folded(head, origin)
        } else {
            parts.push(head);
            self.unit(applies[0], Some(wire), origin)
        };
        applies.iter().for_each(|apply| self.layout.unit_of_node[apply.index()] = Some(unit));
        parts.reverse();
        Placed { unit, bottom: self.beside(unit, &parts, origin.y) }
    }

    /// Takes the wire of a variable from the unit of `node` on to its binder.
    fn lead_on(&mut self, unit: usize, mut node: NodeId) {
        let circuit = &self.executable.circuit;
        let leaving = |frame: Rect, unit| Loose {
            unit,
            tail: Point::new(frame.x1, frame.center().y),
            wires: Vec::new(),
        };
        let mut loose = leaving(self.layout.units[unit].frame, unit);
        while let Some(wire) = circuit.graph[node].wire(Port::VARIABLE) {
            loose.wires.push(wire);
            let port;
            (node, port) = circuit.graph[wire].ends[Flow::Question as usize];
            if let Port::Variable(side) = port {
                return self.close(&loose, node, side);
            }
            let joins_two =
                Side::BOTH.iter().all(|&side| circuit.graph[node].wire(Port::Part(side)).is_some());
            let second = match self.waiting.remove(&node) {
                Some(first) => Some(std::mem::replace(&mut loose, first)),
                None if joins_two => return drop(self.waiting.insert(node, loose)),
                None if self.folds.plumbing => None,
                None => continue,
            };
            let top = loose.tail.y - PLUMBING_HEIGHT / 2.0;
            let left = self
                .reach(top, second.as_ref().map_or(top + PLUMBING_HEIGHT, |second| second.tail.y))
                + LANE
                + 8.0;
            let unit = self.unit(node, None, Point::new(left, top));
            let frame = self.layout.units[unit].frame;
            self.link(
                [loose.unit, unit],
                vec![loose.tail, Point::new(left, loose.tail.y)],
                &loose.wires,
                loose.wires[0],
            );
            if let Some(Loose { unit: from, tail, wires }) = second {
                let lane = frame.center().x;
                self.occupy(top, tail.y, lane);
                self.link(
                    [from, unit],
                    vec![tail, Point::new(lane, tail.y), Point::new(lane, frame.y1)],
                    &wires,
                    wires[0],
                );
            }
            loose = leaving(frame, unit);
        }
    }

    fn close(&mut self, Loose { unit, tail, wires }: &Loose, binder: NodeId, side: Side) {
        let Some(target) = self.layout.unit_of_node[binder.index()] else { return };
        let frame = self.layout.units[target].frame;
        let binds_one = matches!(self.executable.circuit.graph[binder].kind, Kind::Fun(_));
        let y = frame.y0 + ROW * if binds_one { 0.5 } else { [0.3, 0.7][side as usize] };
        let lane = self.reach(y, tail.y).max(tail.x + LANE) + LANE;
        self.occupy(y, tail.y, lane);
        let route =
            vec![*tail, Point::new(lane, tail.y), Point::new(lane, y), Point::new(frame.x1, y)];
        self.link([*unit, target], route, wires, wires[0]);
    }
}
