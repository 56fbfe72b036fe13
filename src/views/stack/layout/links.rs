//! Routing the links between cards. Dynamic links run left of the stack; static links and the
//! arrows of closures run in the gutter on its right. Neither place holds any text.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use kurbo::{Point, Vec2};
use petgraph::graph::NodeIndex;

use super::card::{HEADING, Placed, Port};
use super::heap::HeapLayout;
use super::{DYNAMIC_LANE, lanes};
use crate::scene::{Link, LinkKind, Node, NodeKind, Reference, Scene};
use crate::views::stack::card::Target;
use crate::views::stack::diagram::{CLOSURE, DYNAMIC, STATIC, StackDiagram};
use crate::views::stack::heap::is_block_key;

const FIRST_LANE: f64 = 17.0;
const WIDEST_LANE: f64 = 11.0;

#[derive(Default)]
pub struct Stage {
    scene: Scene,
    /// By the record's number.
    cards: HashMap<u64, NodeIndex>,
    /// With the depths that each stands for.
    folds: Vec<(Range<usize>, NodeIndex)>,
    shelf_fold: Option<NodeIndex>,
    ports: Vec<(NodeIndex, Port)>,
    heap: HeapLayout,
    heap_origin: Vec2,
    /// For each box of the heap, its place among the heap's own.
    boxes: HashMap<NodeIndex, usize>,
}

/// A link whose two ends are known.
struct Ends {
    from: NodeIndex,
    y: f64,
    is_lit: bool,
    /// From a box of the heap to the gutter.
    start: Vec<Point>,
}

/// Links of one kind to one place share a lane.
type Bundles = BTreeMap<(NodeIndex, LinkKind, Option<u32>), Vec<Ends>>;

impl Stage {
    /// Gives where it ends.
    pub fn add_card(&mut self, Placed { node, ports, .. }: Placed) -> f64 {
        let (number, bottom) = (node.key.0, node.frame.y1);
        let index = self.scene.graph.add_node(node);
        self.cards.insert(number, index);
        self.ports.extend(ports.into_iter().map(|port| (index, port)));
        bottom
    }

    pub fn add_fold(&mut self, node: Node, depths: Range<usize>) {
        self.folds.push((depths, self.scene.graph.add_node(node)));
    }

    pub fn add_shelf_fold(&mut self, node: Node) {
        self.shelf_fold = Some(self.scene.graph.add_node(node));
    }

    /// Adds its boxes, and the arrows among them.
    pub fn add_heap(&mut self, heap: HeapLayout, origin: Vec2) {
        for (position, site) in heap.sites.iter().enumerate() {
            let mut node = site.node.clone();
            node.move_by(origin);
            let index = self.scene.graph.add_node(node);
            self.cards.insert(site.node.key.0, index);
            self.boxes.insert(index, position);
        }
        for exit in &heap.exits {
            let Some((&to, &site)) =
                self.cards.get(&exit.arrow.to.number).and_then(|to| self.boxes.get_key_value(to))
            else {
                continue;
            };
            let rest = (!exit.is_complete)
                .then(|| heap.way_from_the_right(&heap.sites[site], exit.arrow.cell));
            let route = exit
                .route
                .iter()
                .copied()
                .chain(rest.into_iter().flatten())
                .map(|point| point + origin);
            self.scene.graph.add_edge(
                self.cards[&exit.from.0],
                to,
                Link::new(CLOSURE, route.collect()),
            );
        }
        (self.heap, self.heap_origin) = (heap, origin);
    }

    /// From the gutter to a box of the heap. `None` for any other node.
    fn way_in(&self, to: NodeIndex, cell: Option<u32>) -> Option<Vec<Point>> {
        let way = self.heap.way_in(&self.heap.sites[*self.boxes.get(&to)?], cell);
        Some(way.into_iter().map(|point| point + self.heap_origin).collect())
    }

    /// The card of a record, or the fold that it is in.
    fn node_of(&self, target: Target) -> Option<NodeIndex> {
        self.cards.get(&target.number).copied().or_else(|| match target.depth {
            Some(depth) => {
                self.folds.iter().find(|fold| fold.0.contains(&depth)).map(|fold| fold.1)
            }
            None => self.shelf_fold.filter(|_| !is_block_key(target.number)),
        })
    }

    fn bundles(&self, diagram: &StackDiagram) -> Bundles {
        let graph = &self.scene.graph;
        let mut path: Vec<_> =
            diagram.path.iter().filter_map(|&target| self.node_of(target)).collect();
        path.dedup();
        let is_followed = |kind, ends: [NodeIndex; 2]| {
            kind == diagram.followed && path.windows(2).any(|pair| pair == ends)
        };
        let mut bundles = Bundles::new();
        for &(from, Port { kind, y, arrow }) in &self.ports {
            let Some(to) = self.node_of(arrow.to) else { continue };
            let is_lit = arrow.is_lit;
            // An arrow into a fold tells little. The label of a static link still names its end.
            if kind != CLOSURE || is_lit || graph[to].kind != NodeKind::Fold {
                bundles.entry((to, kind, arrow.cell)).or_default().push(Ends {
                    from,
                    y,
                    is_lit,
                    start: Vec::new(),
                });
            }
        }
        for exit in self
            .heap
            .exits
            .iter()
            .filter(|exit| !exit.is_complete && !is_block_key(exit.arrow.to.number))
        {
            let Some(&to) = self.cards.get(&exit.arrow.to.number) else { continue };
            let start: Vec<_> =
                exit.leftwards.iter().map(|&point| point + self.heap_origin).collect();
            let ends = Ends {
                from: self.cards[&exit.from.0],
                y: start[start.len() - 1].y,
                is_lit: false,
                start,
            };
            bundles.entry((to, CLOSURE, exit.arrow.cell)).or_default().push(ends);
        }
        let folds = self.folds.iter().map(|fold| fold.1);
        let callers = folds.filter_map(|fold| {
            Some((DYNAMIC, [fold, NodeIndex::new(fold.index().checked_sub(1)?)]))
        });
        let passed = path
            .windows(2)
            .filter(|pair| diagram.followed == STATIC && graph[pair[0]].kind == NodeKind::Fold);
        for (kind, [from, to]) in callers.chain(passed.map(|pair| (STATIC, [pair[0], pair[1]]))) {
            let ends = Ends {
                from,
                y: graph[from].frame.y0 + 6.0,
                is_lit: is_followed(kind, [from, to]),
                start: Vec::new(),
            };
            bundles.entry((to, kind, None)).or_default().push(ends);
        }
        bundles
    }

    fn arrival(&self, (to, kind, cell): (NodeIndex, LinkKind, Option<u32>)) -> f64 {
        let node = &self.scene.graph[to];
        let is_cell = |reference: &Reference| {
            cell.is_some_and(|cell| *reference == Reference::Cell(node.key, cell))
        };
        match kind {
            _ if let Some(way) = self.way_in(to, cell) => way[0].y,
            _ if let Some(anchor) =
                node.anchors.iter().find(|anchor| is_cell(&anchor.reference)) =>
            {
                // Just under the middle, where the cell's own arrow starts.
                anchor.area.center().y + 4.0
            }
            _ if node.kind == NodeKind::Fold => node.frame.y1 - 7.0,
            // At the foot, where the caller waits for the result.
            DYNAMIC => node.frame.y1 - 7.0,
            STATIC => node.frame.y0 + HEADING * 0.28,
            LinkKind::Dotted | LinkKind::Wire | LinkKind::DashedWire => {
                node.frame.y0 + HEADING * 0.8
            }
        }
    }

    /// `gutter` is the stretch across that the lanes may take.
    pub fn linked(mut self, diagram: &StackDiagram, gutter: Range<f64>) -> Scene {
        let bundles: Vec<_> = self
            .bundles(diagram)
            .into_iter()
            .map(|(head, ends)| (head, self.arrival(head), ends))
            .collect();
        let stretch = |(_, y, ends): &(_, f64, Vec<Ends>)| {
            ends.iter().fold((*y, *y), |(top, bottom), own| (top.min(own.y), bottom.max(own.y)))
        };
        let stretches: Vec<_> =
            bundles.iter().filter(|((_, kind, _), ..)| *kind != DYNAMIC).map(stretch).collect();
        let lanes = lanes::assign(&stretches);
        let outermost = lanes.iter().copied().max().unwrap_or(0).max(1) as f64;
        let margins = FIRST_LANE + if diagram.has_side_column { FIRST_LANE } else { 2.0 };
        let spacing = WIDEST_LANE.min((gutter.end - gutter.start - margins) / outermost);
        let mut lanes =
            lanes.into_iter().map(|lane| gutter.start + FIRST_LANE + lane as f64 * spacing);
        for ((to, kind, cell), y, ends) in bundles {
            let lane =
                if kind == DYNAMIC { 2.0 - DYNAMIC_LANE } else { lanes.next().unwrap_or_default() };
            let edge =
                |node: &Node| if lane < node.frame.x0 { node.frame.x0 } else { node.frame.x1 };
            let end = self
                .way_in(to, cell)
                .unwrap_or_else(|| vec![Point::new(edge(&self.scene.graph[to]), y)]);
            for Ends { from, y, is_lit, start } in ends {
                let mut route = if start.is_empty() {
                    vec![Point::new(edge(&self.scene.graph[from]), y)]
                } else {
                    start
                };
                route.extend(
                    [Point::new(lane, y), Point::new(lane, end[0].y)]
                        .into_iter()
                        .chain(end.iter().copied()),
                );
                self.scene.graph.add_edge(from, to, Link { lit: is_lit, ..Link::new(kind, route) });
            }
        }
        self.scene
    }
}
