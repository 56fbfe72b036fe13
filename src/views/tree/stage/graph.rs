//! A graph of the input, with a relation colouring its vertices or marking its edges.

use std::collections::BTreeMap;

use kurbo::{ParamCurveNearest, Rect, Size};
use petgraph::graph::NodeIndex;

use super::text::{CODE, PADDING, centred};
use crate::scene::{
    Anchor, Emphasis, Ink, Link, LinkKind, Network, Node, NodeKind, Patch, PatchKind, Places,
    Reference, Scene, Tone,
};
use crate::sky::plan::RelationId;
use crate::sky::value::Value;
use crate::source::shortened;
use crate::views::tree::forms::{Graph, Overlay};
use crate::views::tree::items::{Item, Status};
use crate::views::tree::keys;

const LONGEST_LABEL: usize = 9;
const HEIGHT: f64 = 26.0;
/// How far an edge bows out where another joins the same vertices.
const BEND: f64 = 11.0;

pub struct Map<'a> {
    pub relation: RelationId,
    pub graph: &'a Graph,
    pub overlay: Option<&'a Overlay>,
    /// Of the overlay's relation, and those of the graph's own that the sentence names.
    pub items: &'a [Item],
    pub named_vertices: &'a [(Value, Tone)],
}

/// What is drawn between two vertices.
#[derive(Default)]
struct Edge<'a> {
    is_given: bool,
    is_taken: bool,
    /// Whether it rests on a tuple that is not derived yet.
    is_proposed: bool,
    named: Option<&'a Item>,
    /// The third values of its tuples.
    labels: Vec<&'a str>,
}

impl<'a> Map<'a> {
    fn vertex_size(&self) -> Size {
        let widest =
            |labels: &[String]| labels.iter().map(|own| CODE.width(own)).fold(0.0, f64::max);
        let tag = match self.overlay {
            Some(Overlay::Classes(_, axis) | Overlay::Path(_, axis)) => {
                CODE.width(": ") + widest(&axis.labels)
            }
            Some(Overlay::Vertices) => CODE.width(" ✓"),
            Some(Overlay::Edges) | None => 0.0,
        };
        Size::new((widest(&self.graph.vertices.labels) + tag + 2.0 * PADDING).max(HEIGHT), HEIGHT)
    }

    /// The least at this width, and the most that is of use.
    pub fn heights(&self, width: f64) -> [f64; 2] {
        let least =
            Places::least_area(self.graph.vertices.values.len(), self.vertex_size()) / width;
        [least.max(110.0), (3.0 * least).max(190.0)]
    }

    pub fn least_width(&self) -> f64 {
        2.0 * self.vertex_size().width + 40.0
    }

    fn overlaid(&self) -> impl Iterator<Item = &'a Item> {
        let (graph, has_overlay) = (self.graph.relation, self.overlay.is_some());
        self.items.iter().filter(move |item| has_overlay && item.relation != graph)
    }

    fn vertex(&self, nth: usize, frame: Rect) -> Node {
        let (name, value) =
            (&self.graph.vertices.labels[nth], Some(self.graph.vertices.values[nth]));
        let column = match self.overlay {
            Some(Overlay::Vertices) => Some(0),
            Some(Overlay::Classes(column, _) | Overlay::Path(column, _)) => Some(*column),
            Some(Overlay::Edges) | None => None,
        };
        let own: Vec<_> = self
            .overlaid()
            .filter(|item| column.is_some_and(|column| item.pattern[column] == value))
            .collect();
        let held: Vec<_> = own
            .iter()
            .copied()
            .filter(|item| item.status >= Status::Proposed && !item.pattern.contains(&None))
            .collect();
        let (tag, tint) = match (self.overlay, &held[..]) {
            (Some(Overlay::Classes(column, axis) | Overlay::Path(column, axis)), [first, ..]) => {
                let class = |item: &Item| axis.position(item.pattern[1 - column]);
                let tags: Vec<_> = held
                    .iter()
                    .filter_map(|item| Some(axis.labels[class(item)?].as_str()))
                    .collect();
                let is_path = matches!(self.overlay, Some(Overlay::Path(..)));
                (
                    format!(": {}", tags.join(",")),
                    Some(if is_path { 0 } else { class(first).unwrap_or(0) as u8 }),
                )
            }
            (_, [_, ..]) => (" ✓".to_owned(), Some(0)),
            (_, []) => (String::new(), None),
        };
        let text = format!("{name}{tag}");
        let frame = Rect::from_center_size(
            frame.center(),
            (
                frame.width().max(CODE.width(&text).min(frame.width() + 40.0) + 2.0 * PADDING),
                HEIGHT,
            ),
        );
        let is_proposed =
            !held.is_empty() && held.iter().all(|item| item.status == Status::Proposed);
        let key = match self.overlay {
            Some(Overlay::Vertices) => keys::tuple(self.relation, &[value]),
            _ => keys::other((self.graph.relation, "vertex", nth)),
        };
        let mut node =
            Node::new(key, if is_proposed { NodeKind::Ghost } else { NodeKind::Card }, frame);
        node.handle.toggles = matches!(self.overlay, Some(Overlay::Vertices));
        node.patches.extend(
            tint.map(|class| Patch { area: frame, kind: PatchKind::Ground(Ink::Class(class)) }),
        );
        node.labels.push(centred(&text, frame.inflate(-2.0, 0.0), CODE, Ink::Text));
        // What is absent shows at a vertex only where that has nothing else to show.
        let is_plain_absence = |item: &&&Item| {
            item.status == Status::Absent
                && held.is_empty()
                && (item.pattern.len() == 1 || item.pattern.contains(&None))
        };
        held.iter()
            .chain(own.iter().filter(is_plain_absence))
            .for_each(|item| item.attach_to(&mut node));
        let named = self.named_vertices.iter().find(|(own, _)| Some(*own) == value);
        if let Some(&(_, tone)) = named.filter(|_| !matches!(node.emphasis, Emphasis::Named(_))) {
            node.emphasis = Emphasis::Named(tone);
        }
        node
    }

    fn edges(&self) -> BTreeMap<[usize; 2], Edge<'a>> {
        let mut edges: BTreeMap<_, _> = self
            .graph
            .edges
            .iter()
            .map(|&ends| (ends, Edge { is_given: true, ..Edge::default() }))
            .collect();
        let ends = |item: &Item| {
            Some([
                self.graph.vertices.position(item.pattern[0])?,
                self.graph.vertices.position(item.pattern[1])?,
            ])
        };
        let held = || self.overlaid().filter(|item| item.status >= Status::Proposed);
        match self.overlay {
            Some(Overlay::Edges) => {
                for (item, ends) in held().filter_map(|item| Some((item, ends(item)?))) {
                    let edge = edges.entry(ends).or_default();
                    (edge.is_taken, edge.named) =
                        (true, edge.named.filter(|own| own.tone.is_some()).or(Some(item)));
                    edge.is_proposed |= item.status == Status::Proposed;
                    edge.labels.extend((item.pattern.len() > 2).then_some(item.last.as_str()));
                }
            }
            Some(Overlay::Path(column, _)) => {
                let stop = |item: &Item| {
                    Some((
                        item.pattern[1 - column]?.0,
                        self.graph.vertices.position(item.pattern[*column])?,
                    ))
                };
                let mut stops: Vec<_> = held().filter_map(stop).collect();
                stops.sort_unstable();
                for pair in stops.windows(2).filter(|pair| pair[0].0 + 1 == pair[1].0) {
                    // The vertices show what is only proposed, so dots here mean a missing edge alone.
                    edges.entry([pair[0].1, pair[1].1]).or_default().is_taken = true;
                }
            }
            _ => {}
        }
        for item in self.items.iter().filter(|item| item.relation == self.graph.relation) {
            if let (Status::Holds, Some(ends)) = (item.status, ends(item)) {
                edges.entry(ends).or_default().is_given = true;
            }
            if let Some(edge) = ends(item)
                .filter(|_| item.tone.is_some())
                .map(|ends| edges.entry(ends).or_default())
                .filter(|edge| edge.named.is_none_or(|own| own.tone.is_none()))
            {
                edge.named = Some(item);
            }
        }
        edges
    }

    pub fn draw(&self, area: Rect, scene: &mut Scene) {
        let area = Rect::from_center_size(
            area.center(),
            (area.width().min(2.4 * area.height()), area.height()),
        )
        .inflate(-6.0, -4.0);
        let (frames, span) = self.graph.places.frames(self.vertex_size(), area);
        let vertices: Vec<NodeIndex> = frames
            .iter()
            .enumerate()
            .map(|(nth, &frame)| scene.graph.add_node(self.vertex(nth, frame)))
            .collect();
        let (edges, is_undirected) =
            (self.edges(), matches!(self.overlay, Some(Overlay::Classes(..))));
        let is_plain = |edge: &Edge| !edge.is_taken && edge.named.is_none();
        let are_few = self.graph.edges.len() <= 16;
        for (&[from, to], edge) in &edges {
            let back = edges.get(&[to, from]).filter(|_| from != to);
            let is_mutual = back.is_some_and(|back| is_plain(back) && is_plain(edge))
                && (is_undirected || !are_few);
            if is_mutual && from > to {
                continue;
            }
            let is_missing = !edge.is_given
                && (!edge.is_taken || matches!(self.overlay, Some(Overlay::Path(..))));
            let kind = match () {
                () if is_missing => LinkKind::Dotted,
                () if edge.is_proposed => LinkKind::Dashed,
                () if is_mutual || is_undirected => LinkKind::Wire,
                () => LinkKind::Solid,
            };
            let usual = if is_missing {
                Ink::Error
            } else if is_plain(edge) {
                Ink::Border
            } else {
                Ink::Blue
            };
            let tone = edge.named.and_then(|item| item.tone);
            let ink = tone.map_or(usual, |tone| tone.inks().0);
            let [tail, head] = [from, to].map(|end| scene.graph[vertices[end]].frame);
            let line = kurbo::Line::new(tail.center(), head.center());
            let is_in_the_way = |own: &Rect| {
                ![tail, head].contains(own)
                    && line.nearest(own.center(), 0.1).distance_sq.sqrt() < own.height() / 2.0
            };
            let bend = match () {
                () if vertices.iter().any(|&own| is_in_the_way(&scene.graph[own].frame)) => {
                    1.5 * tail.height()
                }
                () if back.is_some() && !is_mutual => BEND,
                () => 0.0,
            };
            // Over the highest vertices is the caption, and over the lowest are their other edges.
            let is_at_rim = tail.y0 < area.y0 + HEIGHT || tail.y1 > area.y1 - HEIGHT;
            let route = if from == to && is_at_rim && tail.x1 + HEIGHT < area.x1 {
                Network::loop_beside(tail)
            } else {
                Network::route(tail, head, bend)
            };
            let middle = route[(route.len() - 1) / 2].midpoint(route[route.len() / 2]);
            if let Some(item) = edge.named {
                let label = Some(shortened(&edge.labels.join(","), LONGEST_LABEL))
                    .filter(|own| !own.is_empty());
                let frame = Rect::from_center_size(
                    middle,
                    (label.as_ref().map_or(14.0, |own| CODE.width(own) + PADDING), 19.0),
                );
                let mut node = Node::new(keys::other((item.key, "edge")), NodeKind::Caption, frame);
                node.anchors.push(Anchor::new(Reference::Tuple(item.key), frame, CODE.size));
                node.handle.hint = Some(item.text.clone());
                let aside = (head.center() - tail.center()).normalize().turn_90() * -13.0;
                let aside = if aside.is_finite() { aside } else { (0.0, -10.0).into() };
                node.labels
                    .extend(label.as_ref().map(|own| centred(own, frame + aside, CODE, ink)));
                node.frame = node.labels.iter().fold(frame, |all, own| all.union(own.area));
                scene.graph.add_node(node);
            }
            let link = Link {
                lit: !is_plain(edge),
                ink: Some(ink),
                is_behind: true,
                ..Link::new(kind, route)
            };
            scene.graph.add_edge(vertices[from], vertices[to], link);
        }
        scene.networks.push(Network { places: self.graph.places.clone(), span, vertices });
    }
}
