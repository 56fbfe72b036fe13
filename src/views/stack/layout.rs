//! The stage: the stack in one column, retained records in another, and the links between them.
//!
//! Dynamic links run left of the stack. Static links and closure arrows run in the gutter between
//! the columns. Neither place holds any text.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use kurbo::{Point, Rect};
use petgraph::graph::NodeIndex;

use super::card::{
    self, CLOSURE, Card, DYNAMIC, FOOT, HEADING, NOTE, PADDING, Port, STATIC, TITLE,
};
use super::change::{Change, Event};
use super::lanes;
use super::rows::{Row, rows};
use crate::frames::machine::{Fault, Machine, Place, RecordId, SHELF_PLACES, Status};
use crate::frames::settings::Scope;
use crate::scene::{Emphasis, Ink, Key, Label, Legend, Link, Node, NodeKind, PatchKind, Scene};
use crate::source::{Source, counted, grouped};

const STACK_WIDTH: f64 = 360.0;
const GUTTER: f64 = 84.0;
const SHELF_X: f64 = STACK_WIDTH + GUTTER;
const SHELF_WIDTH: f64 = 250.0;
/// Half a card out of step with the stack, so that arrows of the two columns do not line up.
const SHELF_Y: f64 = 131.0;
const GAP: f64 = 13.0;
const FOLD_HEIGHT: f64 = 50.0;
const FOLD_PITCH: f64 = FOLD_HEIGHT + GAP + 8.0;
const GHOST_HEIGHT: f64 = 30.0;
const FIRST_LANE: f64 = 24.0;
const WIDEST_LANE: f64 = 13.0;
/// Retained records without a place on the shelf take turns in these while they are in use.
const GUEST_PLACES: u64 = 3;
const UNCROWDED: usize = 3;
/// The links of a look-up that are lit one by one.
const LONGEST_LIT_PATH: usize = 4096;

/// Keys of records are their numbers, so other nodes count down from the far end.
const GHOST_KEY: Key = Key(u64::MAX);
const SHELF_FOLD_KEY: Key = Key(u64::MAX - 1);

pub fn scene(machine: &Machine, change: &Change, source: &Source) -> Scene {
    let mut stage = Stage {
        machine,
        change,
        scene: Scene::default(),
        cards: Vec::new(),
        nodes: HashMap::new(),
        folds: Vec::new(),
        shelf_fold: None,
        ports: Vec::new(),
    };
    stage.stack(source);
    stage.shelf();
    stage.light_look_up();
    stage.links();
    stage.legend();
    stage.scene.has_dangling_link = matches!(machine.status(), Status::Failed(Fault::Dangling(_)));
    stage.scene
}

struct Stage<'a> {
    machine: &'a Machine,
    change: &'a Change,
    scene: Scene,
    /// The records that have a card, in the order they were placed.
    cards: Vec<RecordId>,
    nodes: HashMap<RecordId, NodeIndex>,
    folds: Vec<(Range<usize>, NodeIndex)>,
    shelf_fold: Option<NodeIndex>,
    ports: Vec<(NodeIndex, Port)>,
}

fn fold(key: Key, frame: Rect, title: &str, note: &str) -> Node {
    let mut node = Node::new(key, NodeKind::Fold, frame);
    for (text, drop, font, ink) in [(title, 16.0, TITLE, Ink::Text), (note, 36.0, NOTE, Ink::Faint)]
    {
        let anchor = Point::new(frame.x0 + PADDING, frame.y0 + drop);
        node.labels.push(Label::new(text, anchor, frame.width() - 2.0 * PADDING, font, ink));
    }
    node
}

impl Stage<'_> {
    fn place(&mut self, id: RecordId, card: Card) -> Rect {
        let frame = card.node.frame;
        let index = self.scene.graph.add_node(card.node);
        self.cards.push(id);
        self.nodes.insert(id, index);
        self.ports.extend(card.ports.into_iter().map(|port| (index, port)));
        frame
    }

    /// The card of a record, or the fold that it is in.
    fn node_of(&self, id: RecordId) -> Option<NodeIndex> {
        self.nodes.get(&id).copied().or_else(|| match self.machine.store[id].place {
            Place::Stack(depth) => {
                self.folds.iter().find(|f| f.0.contains(&(depth as usize))).map(|f| f.1)
            }
            Place::Heap(_) => None,
            _ => self.shelf_fold,
        })
    }

    fn stack(&mut self, source: &Source) {
        let (machine, mut y) = (self.machine, 0.0);
        let records = machine.stack.records();
        let mut newest = Rect::ZERO;
        for row in rows(machine) {
            match row {
                Row::Record { depth } => {
                    let card = Card::new(
                        machine,
                        self.change,
                        records[depth],
                        Point::new(0.0, y),
                        STACK_WIDTH,
                    );
                    newest = self.place(records[depth], card.live(source));
                    y = newest.y1 + GAP;
                }
                Row::Fold { depths, repeats } => {
                    let [first, last] =
                        [depths.start, depths.end - 1].map(|d| &machine.store[records[d]]);
                    let what = if repeats { "more like those above" } else { "more records" };
                    let title = format!("× {} {what}", grouped(depths.len() as u64));
                    let note = format!("folded: #{} to #{}", first.number, last.number);
                    let frame = Rect::new(0.0, y, STACK_WIDTH, y + FOLD_HEIGHT);
                    let key = Key(SHELF_FOLD_KEY.0 - 1 - depths.start as u64);
                    let index = self.scene.graph.add_node(fold(key, frame, &title, &note));
                    self.ports.extend(first.caller.map(|target| {
                        (index, Port { kind: DYNAMIC, y: y + 14.0, target, cell: None, lit: false })
                    }));
                    self.folds.push((depths, index));
                    y += FOLD_PITCH;
                }
            }
        }
        // Keeping the ghost's room in view spares the camera a move at every pop.
        let ghost = Rect::new(0.0, y, STACK_WIDTH, y + GHOST_HEIGHT);
        self.scene.focus.push(newest.union(ghost));
        if let Event::Popped { id, record, retained } = &self.change.event {
            let mut node = Node::new(GHOST_KEY, NodeKind::Ghost, ghost);
            let text = format!(
                "#{} popped{}",
                record.number,
                if *retained && machine.store[*id].is_retained() {
                    ", and retained aside"
                } else {
                    ""
                }
            );
            let anchor = Point::new(PADDING, ghost.center().y);
            node.labels.push(Label::new(
                &text,
                anchor,
                STACK_WIDTH - 2.0 * PADDING,
                TITLE,
                Ink::Faint,
            ));
            self.scene.graph.add_node(node);
        }
    }

    fn shelf(&mut self) {
        let machine = self.machine;
        if machine.store.aside() == 0 {
            return;
        }
        let most_names = machine.code().shapes.iter().map(|shape| shape.names.len()).max();
        let pitch = card::height(most_names.unwrap_or(0)) + GAP;
        let fold_y = SHELF_Y + SHELF_PLACES as f64 * pitch;
        let popped = match self.change.event {
            Event::Popped { id, retained: true, .. } => Some(id),
            _ => None,
        };
        let in_use = popped.into_iter().chain(
            self.change.cell().map(|slot| slot.record).filter(|&id| machine.store.is_live(id)),
        );
        let mut places: Vec<(RecordId, f64)> = Vec::new();
        for id in machine
            .store
            .shelf()
            .chain(in_use)
            .chain(machine.environment().map(|link| link.record).take(SHELF_PLACES))
        {
            let record = &machine.store[id];
            let y = match record.place {
                Place::Retained { shelf: Some(place) } | Place::Dangling { shelf: Some(place) } => {
                    SHELF_Y + f64::from(place) * pitch
                }
                Place::Retained { shelf: None } | Place::Dangling { shelf: None } => {
                    fold_y + FOLD_PITCH + (record.number % GUEST_PLACES) as f64 * pitch
                }
                _ => continue,
            };
            if places.iter().all(|&(_, taken)| taken != y) {
                places.push((id, y));
            }
        }
        let on_show: Vec<_> =
            self.cards.iter().copied().chain(places.iter().map(|&(id, _)| id)).collect();
        for &(id, y) in &places {
            let mut card = Card::new(machine, self.change, id, Point::new(SHELF_X, y), SHELF_WIDTH);
            // A crowded gutter leaves out the static links that are not in use; their labels stay.
            if places.len() > UNCROWDED
                && !machine.environment().take(LONGEST_LIT_PATH).any(|used| used.record == id)
            {
                card.ports.retain(|port| port.kind != STATIC);
            }
            let frame = self.place(id, card.retained(&keeper(machine, id, &on_show)));
            self.scene.focus.extend((popped == Some(id)).then_some(frame));
        }
        let unseen = machine.store.aside() - places.len() as u64;
        if unseen > 0 {
            let frame = Rect::from_origin_size((SHELF_X, fold_y), (SHELF_WIDTH, FOLD_HEIGHT));
            let title = format!(
                "× {} more {}",
                grouped(unseen),
                if machine.store.retained() > 0 { "retained" } else { "popped" }
            );
            let note = format!("{} in all", counted(machine.store.aside(), "record"));
            self.shelf_fold =
                Some(self.scene.graph.add_node(fold(SHELF_FOLD_KEY, frame, &title, &note)));
        }
    }

    fn light_look_up(&mut self) {
        let Some(found) = self.change.look_up() else { return };
        let machine = self.machine;
        let followed = if machine.code().follows_the_stack { DYNAMIC } else { STATIC };
        let mut passed: Vec<_> = if followed == DYNAMIC {
            // The path is a stretch of the stack, so only the records on show need a look.
            let below = machine.stack.records().len() - found.links as usize;
            let on_path = |id: &&RecordId| matches!(machine.store[**id].place, Place::Stack(d) if d as usize >= below);
            let folds =
                self.folds.iter().filter(|(depths, _)| depths.start >= below).map(|fold| fold.1);
            self.cards.iter().filter(on_path).map(|id| self.nodes[id]).chain(folds).collect()
        } else {
            // A look-up that found a thunk started from the record under the one that it pushed.
            let pushed = machine.store[machine.current()].caller.filter(|_| self.change.pushed());
            let path = std::iter::successors(Some(pushed.unwrap_or(machine.current())), |&id| {
                machine.store[id].outer_record()
            });
            path.take(LONGEST_LIT_PATH.min(found.links as usize))
                .filter_map(|id| self.nodes.get(&id).copied())
                .collect()
        };
        passed.sort_unstable();
        for (node, port) in &mut self.ports {
            port.lit |= port.kind == followed && passed.binary_search(node).is_ok();
        }
        if let Some(index) =
            found.slot.map(|slot| slot.record).or(found.dangling).and_then(|id| self.node_of(id))
        {
            let node = &mut self.scene.graph[index];
            if node.kind == NodeKind::Fold {
                node.emphasis = Emphasis::Marked;
            }
            self.scene.focus.push(node.frame);
            let (found, current) = (node.frame, self.nodes.get(&machine.current()));
            self.scene.together =
                current.map(|&current| self.scene.graph[current].frame.union(found));
        }
    }

    fn links(&mut self) {
        // Links of one kind to one node share a lane.
        let mut bundles: BTreeMap<_, Vec<(NodeIndex, Port)>> = BTreeMap::new();
        for &(from, port) in &self.ports {
            if let Some(to) = self.node_of(port.target) {
                let cell = port.cell.filter(|_| self.nodes.contains_key(&port.target));
                bundles.entry((to, port.kind, cell)).or_default().push((from, port));
            }
        }
        let graph = &mut self.scene.graph;
        let arrival = |frame: Rect, kind, cell: Option<u32>| match kind {
            _ if let Some(drop) = cell.and_then(card::cell_drop) => frame.y0 + drop,
            // At the foot, where the caller waits for the result.
            DYNAMIC => frame.y1 - FOOT / 2.0,
            STATIC => frame.y0 + HEADING * 0.28,
            _ => frame.y0 + HEADING * 0.78,
        };
        let stretches: Vec<_> = (bundles.iter().filter(|((_, kind, _), _)| *kind != DYNAMIC))
            .map(|(&(to, kind, cell), ports)| {
                let y = arrival(graph[to].frame, kind, cell);
                ports
                    .iter()
                    .fold((y, y), |(top, bottom), (_, port)| (top.min(port.y), bottom.max(port.y)))
            })
            .collect();
        let lanes = lanes::assign(&stretches);
        let outermost = lanes.iter().copied().max().unwrap_or(0).max(1) as f64;
        let spacing = WIDEST_LANE.min((GUTTER - 2.0 * FIRST_LANE + 4.0) / outermost);
        let mut lanes =
            lanes.into_iter().map(|lane| STACK_WIDTH + FIRST_LANE + lane as f64 * spacing);
        for ((to, kind, cell), ports) in bundles {
            let lane = if kind == DYNAMIC { -FIRST_LANE } else { lanes.next().unwrap_or_default() };
            let edge = |frame: Rect| if lane < frame.x0 { frame.x0 } else { frame.x1 };
            let head = Point::new(edge(graph[to].frame), arrival(graph[to].frame, kind, cell));
            for (from, port) in ports {
                let tail = Point::new(edge(graph[from].frame), port.y);
                let route = vec![tail, Point::new(lane, tail.y), Point::new(lane, head.y), head];
                graph.add_edge(from, to, Link { lit: port.lit, ..Link::new(kind, route) });
            }
        }
    }

    fn legend(&mut self) {
        let legend = &mut self.scene.legend;
        legend.push((Legend::Link(DYNAMIC), "dynamic link"));
        let code = self.machine.code();
        if !code.follows_the_stack {
            legend.push((
                Legend::Link(STATIC),
                if code.settings.scope == Scope::Static { "static link" } else { "access link" },
            ));
        }
        if !code.follows_the_stack || code.is_block() {
            legend.push((
                Legend::Link(CLOSURE),
                if code.is_block() { "closure or reference" } else { "closure's record" },
            ));
        }
        legend.extend([
            (Legend::Patch(PatchKind::Value), "temporary"),
            (Legend::Patch(PatchKind::Hole), "awaited result"),
            (Legend::Patch(PatchKind::Marked), "this step"),
        ]);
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
            return Some(format!("the static link of {place}"));
        }
        let Place::Stack(depth) = record.place else { return None };
        let mut temporaries =
            machine.stack.temporaries()[machine.temporaries_at(depth as usize)].iter();
        temporaries.any(|&value| points_to_it(value)).then(|| format!("a value in {place}"))
    });
    holder.unwrap_or_else(|| "a folded record".to_owned())
}
