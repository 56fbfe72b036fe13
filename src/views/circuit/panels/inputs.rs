//! The words and graphs that a circuit asks about, drawn as what they are.
//!
//! The run never stores them. A machine of their own works them out, once, for the picture.

use std::sync::Arc;

use kurbo::{Point, Rect, Size};

use crate::intml::circuit::{Executable, Kind, Port, WireId};
use crate::intml::machine::{Machine, Probe, Status};
use crate::intml::reading::Reading;
use crate::intml::syntax::{Origin, Side};
use crate::intml::types::{Flow, Ty};
use crate::scene::{
    Emphasis, Folding, Ink, Label, Link, LinkKind, Network, Node, NodeKind, PanelId, Places, Scene,
    Table,
};
use crate::source::{grouped, shortened};
use crate::views::circuit::message::Message;
use crate::views::circuit::routes::Providers;
use crate::views::circuit::stage::{CODE, HEADING, NOTE};
use crate::views::circuit::values::Values;
use crate::views::circuit::{is_word, keys};

const MOST_INPUTS: usize = 3;
/// Further bits are drawn as unknown, and so are those that take too many steps.
const MOST_BITS: u64 = 256;
const MOST_NODES: u64 = 24;
const MOST_STEPS: u64 = 200_000;
const CELL: f64 = 22.0;
const CAPTION: f64 = 20.0;
/// The height of a graph for each of its nodes, where there is room, and the least.
const PER_NODE: f64 = 14.0;
const LOWEST_GRAPH: f64 = 126.0;

#[derive(Clone, Debug)]
enum Content {
    /// A sign for each of its first bits.
    Word { length: u64, signs: Vec<char> },
    /// Whether it has each node, and each edge row by row. Both are empty for a large graph.
    Graph { order: u64, nodes: Vec<bool>, edges: Vec<bool>, places: Places },
}

pub struct Input {
    name: String,
    content: Arc<Content>,
    /// One for each use of its definition.
    wires: Vec<WireId>,
    /// Those that each question crosses twice. `None` where other terms share them.
    bodies: Option<Vec<WireId>>,
}

fn content(executable: &Arc<Executable>, wire: WireId) -> Option<Content> {
    let Executable { types, circuit, program, .. } = &**executable;
    let (ty, mut probe) = (circuit.graph[wire].ty, Probe::new(executable, wire, MOST_STEPS));
    if let Some(nodes) = types.graph_nodes(ty) {
        let order = types[nodes].ranks?;
        let mut tests = |half, count| -> Option<Vec<_>> {
            (0..count).map(|at| Some(probe.test(Some(half), at)? == Side::Left)).collect()
        };
        let known = (order <= MOST_NODES)
            .then(|| Some((tests(Side::Left, order)?, tests(Side::Right, order * order)?)));
        let (nodes, edges) = known.flatten().unwrap_or_default();
        let pairs =
            (0..edges.len()).filter(|&at| edges[at]).map(|at| [at / nodes.len(), at % nodes.len()]);
        let places = Places::new(nodes.len(), pairs);
        return Some(Content::Graph { order, nodes, edges, places });
    }
    let length = types[types.word_positions(ty)?].ranks?;
    let is_truth = program.readings.term(circuit.answerer(wire).at.term) == Reading::Truth;
    let sign = |side: Side| if is_truth { ['t', 'f'] } else { ['0', '1'] }[side as usize];
    let signs = (0..length.min(MOST_BITS)).map_while(|at| probe.test(None, at)).map(sign).collect();
    Some(Content::Word { length, signs })
}

fn bodies(executable: &Executable, wires: &[WireId]) -> Option<Vec<WireId>> {
    let circuit = &executable.circuit;
    let is_graph = executable.types.graph_nodes(circuit.graph[wires[0]].ty).is_some();
    let halves = if is_graph { Side::BOTH.map(Some).to_vec() } else { vec![None] };
    let tests = wires.iter().flat_map(|&wire| halves.iter().map(move |&half| (wire, half)));
    let body = |(wire, half): (WireId, Option<Side>)| {
        let mut providers = Providers::along(circuit, wire, Flow::Question, half.into_iter());
        let (function, _) = providers.function()?;
        function.wire(Port::FIRST).filter(|_| !providers.has_met_copy)
    };
    tests.map(body).collect()
}

/// The file's words and graphs that the entry passes to something, or else all that it names.
pub fn find(executable: &Arc<Executable>) -> Vec<Input> {
    let Executable { types, circuit, program, .. } = &**executable;
    let is_data = |ty: Ty| {
        types.graph_nodes(ty).is_some()
            || types.word_positions(ty).is_some_and(|own| types[own].ranks > Some(1))
    };
    let uses: Vec<_> = (circuit.graph.edge_indices())
        .filter_map(|wire| Some((wire, circuit.graph[wire].definition?.id, circuit.graph[wire].ty)))
        .filter(|&(_, id, ty)| {
            is_data(ty) && program.origin(&program.definitions[id.0]) == Origin::File
        })
        .collect();
    let is_passed = |wire| matches!(circuit.asker(wire).kind, Kind::Door);
    let any_is_passed = uses.iter().any(|own| is_passed(own.0));
    let mut chosen: Vec<_> = (uses.iter().filter(|own| is_passed(own.0) || !any_is_passed))
        .map(|&(_, id, ty)| (id.0, ty))
        .collect();
    chosen.sort_unstable();
    chosen.dedup();
    let input = |(id, ty): (usize, Ty)| {
        let wires: Vec<_> =
            uses.iter().filter(|own| (own.1.0, own.2) == (id, ty)).map(|own| own.0).collect();
        let (content, name) = (
            Arc::new(content(executable, wires[0])?),
            shortened(&program.definitions[id].name, 14),
        );
        Some(Input { name, content, bodies: bodies(executable, &wires), wires })
    };
    chosen.into_iter().take(MOST_INPUTS).filter_map(input).collect()
}

/// The place that was asked for last.
#[derive(Clone, Copy, Debug)]
struct Asked {
    position: u64,
    is_edge: bool,
    is_answered: bool,
}

#[derive(Debug)]
struct Shown {
    name: String,
    remark: String,
    content: Arc<Content>,
    asked: Option<Asked>,
}

impl Input {
    fn asked(&self, machine: &Machine) -> Option<Asked> {
        self.being_asked(machine).or_else(|| self.last_asked(machine))
    }

    /// By a token that is still on its way to it.
    fn being_asked(&self, machine: &Machine) -> Option<Asked> {
        let (token, values) = (machine.memory.token?, Values::of(machine));
        let Message { turns, told, .. } =
            Message::open(values, token.wire, token.flow, token.message);
        let ((last, before), circuit) = (turns.split_last()?, &machine.executable().circuit);
        let position = told.filter(|_| last.is_argument())?.1.as_rank()?;
        Providers::of(circuit, token.wire, before).find_map(|wire| {
            let (asker, port) = circuit.graph[wire].ends[Flow::Answer as usize];
            let graph = circuit.graph[asker]
                .wire(Port::Out)
                .filter(|_| matches!(circuit.graph[asker].kind, Kind::Pair));
            let is_edge = graph.is_some()
                && port == Port::SECOND
                && matches!(*self.content, Content::Graph { .. });
            let is_own = self.wires.iter().any(|&own| own == wire || Some(own) == graph);
            is_own.then_some(Asked { position, is_edge, is_answered: false })
        })
    }

    fn last_asked(&self, machine: &Machine) -> Option<Asked> {
        let mut is_answered = false;
        for (wire, crossing) in machine.journal.latest(self.wires.iter().copied()) {
            let Message { turns, told, .. } =
                Message::open(Values::of(machine), wire, crossing.flow, crossing.message);
            let is_edge = turns.len() > 1 && turns[0].side == Side::Right;
            match (turns.last()?.is_argument(), told) {
                (true, Some((_, position))) => {
                    return Some(Asked { position: position.as_rank()?, is_edge, is_answered });
                }
                (false, Some(_)) if !is_answered => is_answered = true,
                _ => return None,
            }
        }
        None
    }

    fn shown(&self, machine: &Machine) -> Shown {
        let asked = self.asked(machine);
        let questions = |bodies: &Vec<WireId>| {
            bodies.iter().map(|&own| machine.journal.count(own).div_ceil(2)).sum()
        };
        let count = self.bodies.as_ref().map(|own| format!("asked {}×", grouped(questions(own))));
        let place = asked.map(|Asked { position, is_edge, is_answered }| {
            let when = if is_answered { "last" } else { "now" };
            match *self.content {
                Content::Word { .. } => format!("{when} for position {position}"),
                Content::Graph { order: order @ 1.., .. } if is_edge => {
                    format!("{when} for edge {}–{}", position / order, position % order)
                }
                Content::Graph { .. } => format!("{when} for node {position}"),
            }
        });
        let remark = count.into_iter().chain(place).collect::<Vec<_>>().join(", ");
        Shown { name: self.name.clone(), remark, content: Arc::clone(&self.content), asked }
    }
}

/// The bits that an entry which is a word has given so far.
fn output(machine: &Machine) -> Option<Shown> {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let root = executable.circuit.roots.first().filter(|_| is_word(executable))?;
    let positions = executable.types.word_positions(executable.circuit.graph[root.wire].ty)?;
    let signs = memory
        .spelt
        .iter()
        .take(MOST_BITS as usize)
        .map(|&bit| if bit { '1' } else { '0' })
        .collect();
    let is_done = matches!(memory.status, Status::Done(_));
    Some(Shown {
        name: shortened(&executable.definition().name, 14),
        remark: if is_done { "the result" } else { "the result so far" }.to_owned(),
        content: Arc::new(Content::Word { length: executable.types[positions].ranks?, signs }),
        asked: (!is_done).then_some(Asked {
            position: memory.spelt.len() as u64,
            is_edge: false,
            is_answered: true,
        }),
    })
}

pub fn table(machine: &Machine, inputs: &[Input]) -> Option<Table> {
    let shown: Vec<_> =
        inputs.iter().map(|own| own.shown(machine)).chain(output(machine)).collect();
    (!shown.is_empty()).then(|| super::drawn(PanelId::Input, Drawn(shown)))
}

#[derive(Debug)]
struct Drawn(Vec<Shown>);

fn add(scene: &mut Scene, kind: NodeKind, frame: Rect, text: &str) -> petgraph::graph::NodeIndex {
    let label = Label::new(
        text,
        frame.center() - (CODE.width(text) / 2.0, 0.0),
        f64::INFINITY,
        CODE,
        Ink::Text,
    );
    let node = Node::new(keys::nameless(scene.graph.node_count()), kind, frame);
    scene.graph.add_node(Node { labels: vec![label], ..node })
}

impl Shown {
    fn is_asked(&self, position: u64, is_edge: bool) -> Option<Asked> {
        self.asked.filter(|own| own.position == position && own.is_edge == is_edge)
    }

    fn mark(&self, node: &mut Node, asked: Option<Asked>) {
        match asked {
            Some(Asked { is_answered: false, .. }) => {
                (node.kind, node.emphasis) = (NodeKind::Cell(Ink::MarkTint), Emphasis::Marked)
            }
            Some(_) => node.emphasis = Emphasis::Current,
            None => {}
        }
    }

    /// The highest position first, as a number is written. A long one is cut around the place asked.
    fn word(&self, scene: &mut Scene, length: u64, signs: &[char], top: f64, width: f64) -> f64 {
        let room = ((width / CELL) as u64).max(5);
        let count = if length <= room { length } else { room - 2 };
        let first =
            (self.asked.map_or(0, |own| own.position) / count.max(1) * count).min(length - count);
        let mut x = 0.0;
        let mut next = || {
            x += CELL;
            Rect::new(x - CELL, top, x, top + CELL)
        };
        if first + count < length {
            add(scene, NodeKind::Caption, next(), "…");
        }
        for position in (first..first + count).rev() {
            let sign = signs.get(position as usize).unwrap_or(&'·');
            let node = add(scene, NodeKind::Cell(Ink::Card), next(), &sign.to_string());
            self.mark(&mut scene.graph[node], self.is_asked(position, false));
        }
        let (end, hint) = (next(), "← position 0");
        if first > 0 {
            add(scene, NodeKind::Caption, end, "…");
        } else if end.x0 + 6.0 + NOTE.width(hint) <= width {
            let label =
                Label::new(hint, Point::new(end.x0 + 6.0, end.center().y), width, NOTE, Ink::Faint);
            let node =
                Node::new(keys::nameless(scene.graph.node_count()), NodeKind::Caption, label.area);
            scene.graph.add_node(Node { labels: vec![label], ..node });
        }
        top + CELL
    }

    fn graph(
        &self,
        scene: &mut Scene,
        (nodes, edges, places): (&[bool], &[bool], &Places),
        top: f64,
        room: Size,
    ) -> f64 {
        let order = nodes.len();
        let height = room.height.clamp(3.0 * CELL, LOWEST_GRAPH.max(PER_NODE * order as f64));
        let area =
            Rect::new(0.0, top, room.width.min(2.5 * height), top + height).inflate(-4.0, -2.0);
        let (frames, span) = places.frames(Size::new(CELL + 6.0, CELL), area);
        let asked_edge = self.asked.filter(|own| own.is_edge && order > 0);
        let ends =
            asked_edge.map(|own| [own.position as usize / order, own.position as usize % order]);
        let drawn: Vec<_> = (0..order)
            .map(|node| {
                let kind = if nodes[node] { NodeKind::Card } else { NodeKind::Ghost };
                let index = add(scene, kind, frames[node], &node.to_string());
                let as_end = asked_edge.filter(|_| ends.is_some_and(|own| own.contains(&node)));
                self.mark(&mut scene.graph[index], self.is_asked(node as u64, false).or(as_end));
                index
            })
            .collect();
        let pairs = (0..order).flat_map(|from| (0..order).map(move |to| (from, to)));
        for (from, to) in pairs.filter(|(from, to)| from != to) {
            let (is_there, is_mutual) = (edges[from * order + to], edges[to * order + from]);
            let kind = match (is_there, is_mutual) {
                (true, true) if from < to => LinkKind::Wire,
                (true, false) => LinkKind::Solid,
                (false, _) if ends == Some([from, to]) => LinkKind::Dotted,
                _ => continue,
            };
            let is_asked = ends == Some([from, to]) || (is_mutual && ends == Some([to, from]));
            let lit = is_asked && asked_edge.is_some_and(|own| !own.is_answered);
            let link = Link {
                lit,
                is_behind: true,
                ..Link::new(kind, Network::route(frames[from], frames[to], 0.0))
            };
            scene.graph.add_edge(drawn[from], drawn[to], link);
        }
        scene.networks.push(Network { places: places.clone(), span, vertices: drawn });
        scene.extent = scene.extent.union(area);
        top + height
    }
}

impl Folding for Drawn {
    fn least_width(&self) -> f64 {
        0.0
    }

    fn fit(&self, room: Size) -> Scene {
        let (mut scene, mut y, width) = (Scene::default(), 0.0, room.width.max(120.0));
        for shown in &self.0 {
            let name = Label::new(
                &shown.name,
                Point::new(0.0, y + CAPTION / 2.0),
                width,
                HEADING,
                Ink::Text,
            );
            let start = Point::new(name.area.x1 + 8.0, y + CAPTION / 2.0);
            let remark =
                Label::new(&shown.remark, start, (width - start.x).max(0.0), NOTE, Ink::Text);
            let key = keys::nameless(scene.graph.node_count());
            let caption = Node::new(key, NodeKind::Caption, Rect::new(0.0, y, width, y + CAPTION));
            scene.graph.add_node(Node { labels: vec![name, remark], ..caption });
            y += CAPTION;
            y = 4.0
                + match &*shown.content {
                    Content::Word { length, signs } => {
                        shown.word(&mut scene, *length, signs, y, width)
                    }
                    Content::Graph { nodes, .. } if nodes.is_empty() => y,
                    Content::Graph { nodes, edges, places, .. } => {
                        let height = room.height / self.0.len() as f64 - CAPTION - 4.0;
                        shown.graph(&mut scene, (nodes, edges, places), y, Size::new(width, height))
                    }
                };
        }
        scene
    }
}
