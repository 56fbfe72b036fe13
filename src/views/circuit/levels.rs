//! A circuit level by level: each use of a definition is one box, and has a level of its own.
//!
//! A level is an outline, as indented code is. Nodes that only move an index or add a tag are not
//! among its parts: their wires are joined into one link.

use std::collections::HashMap;
use std::ops::Range;

use super::keys;
use crate::intml::At;
use crate::intml::circuit::{Circuit, Kind, NodeId, Port, WireId};
use crate::intml::syntax::Side;
use crate::intml::types::Flow;
use crate::scene::Key;
use crate::source::nesting::descend;

/// The most parts in a row, after its first.
const LONGEST_CHAIN: usize = 2;
/// The first part of every level stands for all that is outside it.
pub const OUTSIDE: usize = 0;

/// A box of the picture.
pub struct Part {
    pub node: NodeId,
    /// The wire whose type is its own.
    pub wire: WireId,
    /// Whether it stands for the definition that answers there.
    pub is_named: bool,
    /// The level inside it.
    pub inner: Option<usize>,
    pub row: usize,
}

impl Part {
    pub fn key(&self) -> Key {
        match self.row {
            0 => keys::TRAIL,
            _ if self.is_named => keys::of_definition(self.wire),
            _ => keys::of_node(self.node),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    /// To the row that follows, at the same indent.
    Body,
    /// To the next part of the row.
    Beside,
    /// To a row that is indented.
    Below,
    Variable,
}

pub struct Link {
    /// The parts that a question and an answer reach.
    pub ends: [usize; 2],
    /// From the asker to the answerer.
    pub wires: Vec<WireId>,
    pub joint: Joint,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub indent: usize,
    pub parts: Range<usize>,
}

pub struct Level {
    /// The wire that its term answers on.
    pub wire: WireId,
    /// The level and the part that it is the inside of.
    pub outer: Option<(usize, usize)>,
    pub depth: u64,
    pub parts: Vec<Part>,
    pub links: Vec<Link>,
    pub rows: Vec<Row>,
}

/// Where a wire is in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub level: usize,
    pub spot: Spot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// With its position among the link's wires.
    Link(usize, usize),
    Inside(usize),
}

pub struct Levels {
    /// Those of the roots come first, in their order.
    pub all: Vec<Level>,
    /// For each wire, in the innermost level that has it.
    places: Vec<Option<Place>>,
    /// The wires into a definition that are links of a root's level too.
    outermost: HashMap<WireId, Place>,
}

impl Levels {
    pub fn new(circuit: &Circuit) -> Self {
        let mut levels = Self {
            all: Vec::new(),
            places: vec![None; circuit.graph.edge_count()],
            outermost: HashMap::new(),
        };
        let mut entrances: Vec<_> =
            circuit.roots.iter().map(|root| (vec![root.wire], None)).collect();
        while let Some((wires, outer)) = entrances.get(levels.all.len()).cloned() {
            levels.add(circuit, wires, outer, &mut entrances);
        }
        levels
    }

    fn add(
        &mut self,
        circuit: &Circuit,
        entrance: Vec<WireId>,
        outer: Option<(usize, usize)>,
        entrances: &mut Vec<Entrance>,
    ) {
        let (id, wire) = (self.all.len(), entrance[entrance.len() - 1]);
        let depth = outer.map_or(0, |(level, _)| self.all[level].depth + 1);
        let node = circuit.reached(entrance[0], Flow::Answer);
        let level = Level {
            wire,
            outer,
            depth,
            parts: vec![Part { node, wire, is_named: false, inner: None, row: 0 }],
            links: Vec::new(),
            rows: vec![Row { indent: 0, parts: 0..1 }],
        };
        let mut planner = Planner {
            circuit,
            id,
            level,
            entrances,
            inside: Vec::new(),
            binders: HashMap::new(),
            cases: HashMap::new(),
        };
        planner.place(OUTSIDE, Joint::Body, entrance, 0);
        let Planner { level, inside, .. } = planner;
        let on_links = level.links.iter().enumerate().flat_map(|(link, own)| {
            own.wires.iter().enumerate().map(move |(nth, &wire)| (wire, Spot::Link(link, nth)))
        });
        for (wire, spot) in on_links.chain(inside) {
            let earlier = self.places[wire.index()].replace(Place { level: id, spot });
            self.outermost.extend(earlier.filter(|_| depth == 1).map(|place| (wire, place)));
        }
        self.all.push(level);
    }

    pub fn place(&self, wire: WireId) -> Place {
        self.places[wire.index()].expect("every wire leads from a root")
    }

    /// In the level of its root.
    pub fn outermost_place(&self, wire: WireId) -> Place {
        let mut place = self.outermost.get(&wire).copied().unwrap_or_else(|| self.place(wire));
        while let Some((level, part)) = self.all[place.level].outer {
            place = Place { level, spot: Spot::Inside(part) };
        }
        place
    }

    pub fn link(&self, place: Place) -> Option<&Link> {
        match place.spot {
            Spot::Link(link, _) => Some(&self.all[place.level].links[link]),
            Spot::Inside(_) => None,
        }
    }

    /// The part that a token in this place is in, or is heading for.
    pub fn reached(&self, place: Place, flow: Flow) -> usize {
        match place.spot {
            Spot::Link(link, _) => self.all[place.level].links[link].ends[flow as usize],
            Spot::Inside(part) => part,
        }
    }

    /// How many hops a token has behind it on its link, and how many the link takes.
    pub fn progress(&self, place: Place, flow: Flow) -> Option<(usize, usize)> {
        let Spot::Link(link, nth) = place.spot else { return None };
        let hops = self.all[place.level].links[link].wires.len();
        Some((if flow == Flow::Question { nth } else { hops - 1 - nth }, hops))
    }
}

/// The wires into a level, and the part that it is the inside of.
type Entrance = (Vec<WireId>, Option<(usize, usize)>);

/// A term as one part. `f a b` is `f` with two subterms, where `f` is a name.
struct Construct {
    node: NodeId,
    wire: WireId,
    is_named: bool,
    /// Between its applications and its head.
    inner_wires: Vec<WireId>,
    subterms: Vec<WireId>,
    body: Option<WireId>,
}

struct Planner<'a> {
    circuit: &'a Circuit,
    id: usize,
    level: Level,
    entrances: &'a mut Vec<Entrance>,
    inside: Vec<(WireId, Spot)>,
    /// The parts of the nodes that bind variables, and of the `case`s that lead them out.
    binders: HashMap<NodeId, usize>,
    cases: HashMap<At, usize>,
}

impl Planner<'_> {
    fn is_named(&self, wire: WireId) -> bool {
        wire != self.level.wire && self.circuit.graph[wire].definition.is_some()
    }

    /// A definition that is a single node needs no level.
    fn has_level(&self, wire: WireId) -> bool {
        self.is_named(wire)
            && !matches!(self.circuit.answerer(wire).kind, Kind::Constant(_) | Kind::Hack(_))
    }

    fn behind_door(&self, wire: WireId) -> WireId {
        let node = self.circuit.answerer(wire);
        node.wire(Port::FIRST).filter(|_| matches!(node.kind, Kind::Door)).unwrap_or(wire)
    }

    fn construct(&self, wire: WireId) -> Construct {
        let (circuit, mut head) = (self.circuit, wire);
        let (mut inner_wires, mut subterms, mut body) = (Vec::new(), Vec::new(), None);
        while let node = circuit.answerer(head)
            && let (Kind::Apply, false, Some(function)) =
                (&node.kind, self.is_named(head), node.wire(Port::FIRST))
        {
            subterms.extend(node.wire(Port::SECOND));
            inner_wires.push(function);
            head = function;
        }
        let (node, is_named) = (circuit.answerer(head), self.is_named(head));
        match node.kind {
            _ if is_named => {}
            Kind::Use(_) => {}
            _ if head != wire => {
                subterms.extend(inner_wires.pop());
                head = wire;
            }
            ref kind => {
                subterms.extend(
                    [Port::SECOND, Port::FIRST].into_iter().filter_map(|own| node.wire(own)),
                );
                if !matches!(kind, Kind::Pair | Kind::Case(_)) && !subterms.is_empty() {
                    body = Some(subterms.remove(0));
                }
            }
        }
        subterms.reverse();
        let node = circuit.reached(head, Flow::Question);
        Construct { node, wire: head, is_named, inner_wires, subterms, body }
    }

    /// Whether a subterm fits on the rest of a row.
    fn is_chain(&self, wire: WireId, longest: usize) -> bool {
        let Construct { subterms, body, .. } = self.construct(self.behind_door(wire));
        match subterms[..] {
            _ if body.is_some() || longest == 0 => false,
            [] => true,
            [only] => self.is_chain(only, longest - 1),
            _ => false,
        }
    }

    /// Adds the term at the end of `wires`, with its subterms.
    fn place(&mut self, asker: usize, joint: Joint, mut wires: Vec<WireId>, indent: usize) {
        let last = wires[wires.len() - 1];
        let Construct { node, wire, is_named, inner_wires, subterms, body } = self.construct(last);
        let (part, has_level) = (self.level.parts.len(), self.has_level(wire));
        match self.level.rows.last_mut().filter(|_| joint == Joint::Beside) {
            Some(row) => row.parts.end += 1,
            None => self.level.rows.push(Row { indent, parts: part..part + 1 }),
        }
        let (row, inner) = (self.level.rows.len() - 1, has_level.then_some(self.entrances.len()));
        self.level.parts.push(Part { node, wire, is_named, inner, row });
        // A wire into a definition belongs to the level that it leads into.
        if has_level && wire == last && wires.len() > 1 {
            wires.pop();
        }
        self.level.links.push(Link { ends: [part, asker], wires, joint });
        match self.circuit.graph[node].kind {
            _ if has_level => {
                let entrance = if inner_wires.is_empty() { vec![wire] } else { inner_wires };
                self.entrances.push((entrance, Some((self.id, part))));
            }
            Kind::Use(_) => self.lead_on(part, node, inner_wires),
            ref kind => {
                self.inside.extend(inner_wires.into_iter().map(|wire| (wire, Spot::Inside(part))));
                match kind {
                    Kind::Case(_) => self.cases.insert(self.circuit.graph[node].at, part),
                    _ => self.binders.insert(node, part),
                };
            }
        }
        let is_inline = matches!(subterms[..], [only] if self.is_chain(only, LONGEST_CHAIN));
        for outer in subterms {
            let mut wires = vec![outer, self.behind_door(outer)];
            wires.dedup();
            let joint = if is_inline { Joint::Beside } else { Joint::Below };
            descend(|| self.place(part, joint, wires, indent + 1));
        }
        if let Some(body) = body {
            descend(|| self.place(part, Joint::Body, vec![body], indent));
        }
    }

    /// Takes the wire of a variable from its use on to its binder, by way of each `case` between.
    fn lead_on(&mut self, mut asker: usize, mut id: NodeId, mut wires: Vec<WireId>) {
        let circuit = self.circuit;
        while let Some(wire) = circuit.graph[id].wire(Port::VARIABLE) {
            wires.push(wire);
            let port;
            (id, port) = circuit.graph[wire].ends[Flow::Question as usize];
            let node = &circuit.graph[id];
            let answerer = match (port, &node.kind) {
                (Port::Variable(_), _) => self.binders[&id],
                (_, Kind::Rejoin(_)) => self.cases[&node.at],
                _ => continue,
            };
            let (ends, wires) = ([answerer, asker], std::mem::take(&mut wires));
            self.level.links.push(Link { ends, wires, joint: Joint::Variable });
            // Where both branches use the variable, the first has gone on from here.
            let is_second = port == Port::Part(Side::Right) && node.wire(Port::FIRST).is_some();
            if matches!(port, Port::Variable(_)) || is_second {
                return;
            }
            asker = answerer;
        }
    }
}
