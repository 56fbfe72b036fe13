//! A scene: a graph whose nodes and links already have their places.

use kurbo::{Line, ParamCurveNearest, Point, Rect, Vec2};
use petgraph::graph::DiGraph;

use super::{Anchor, Font, Glyph, Ink, Journey, Network, Reference, Tone};
use crate::source::Span;

/// Names a node across the steps of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub u64);

#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Whether the run has stopped on a link to something that is gone.
    pub has_dangling_link: bool,
    pub graph: DiGraph<Node, Link>,
    /// What it covers besides its nodes and links, or keeps free for later steps.
    pub extent: Rect,
    pub journey: Option<Journey>,
    /// What the camera should show, most important first.
    pub focus: Vec<Rect>,
    /// What this step is about, where that is worth a smaller scale to be seen at once.
    pub together: Option<Rect>,
    /// Whether a small scene stands in the middle of the stage, and not at its top.
    pub is_centred: bool,
    pub token: Option<Token>,
    pub legend: Vec<(Legend, &'static str)>,
    pub switches: Vec<Switch>,
    /// Kinds of step to jump to, by the key that their marks have.
    pub jumps: Vec<(&'static str, Key)>,
    pub overview: Vec<Segment>,
    pub networks: Vec<Network>,
}

/// A stretch of the run, in an overview.
#[derive(Clone, Debug)]
pub struct Segment {
    pub weight: u64,
    pub step: u64,
    pub is_fruitful: bool,
    pub label: String,
    pub hint: String,
}

/// A choice about the whole picture.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub key: Key,
    pub label: &'static str,
    pub is_on: bool,
}

/// Something that travels over the scene.
#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub route: Vec<Point>,
    /// Where on the route this step starts and ends, as shares of it, if it takes several steps.
    pub stretch: Option<[f64; 2]>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An arrowhead.
    Question,
    /// A disc.
    Answer,
}

/// What the pointer can do with a node or a link.
#[derive(Clone, Debug, Default)]
pub struct Handle {
    pub hint: Option<String>,
    /// Whether a click opens or closes it.
    pub toggles: bool,
    /// The step that a click goes to.
    pub step: Option<u64>,
    pub takes_breakpoint: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Legend {
    Link(LinkKind),
    Patch(PatchKind),
    Token(TokenKind),
    Glyph(Glyph),
    /// Words alone.
    Note,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub key: Key,
    pub kind: NodeKind,
    pub emphasis: Emphasis,
    pub frame: Rect,
    pub patches: Vec<Patch>,
    pub labels: Vec<Label>,
    /// Its labels from this one on give the next step away.
    pub forecast_from: Option<usize>,
    /// Its parts that a sentence can refer to.
    pub anchors: Vec<Anchor>,
    pub span: Option<Span>,
    pub handle: Handle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Card,
    /// Out of the main flow, but still there.
    Aside,
    /// Stands for many.
    Fold,
    /// Where something was until this step.
    Ghost,
    /// A frame around other nodes.
    Group,
    Glyph(Glyph),
    /// A square of a grid.
    Cell(Ink),
    /// Text alone.
    Caption,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emphasis {
    #[default]
    None,
    /// Where the machine is.
    Current,
    /// Changed or used by the last step.
    Marked,
    /// By the sentence.
    Named(Tone),
    Failed,
}

/// An area of a node, behind its labels.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub area: Rect,
    pub kind: PatchKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatchKind {
    /// Along the top of its node.
    Heading(Ink),
    /// The whole of its node.
    Ground(Ink),
    Value,
    /// Waits for a value.
    Hole,
    Marked(Tone),
    /// The line between premises and their conclusion.
    Rule,
}

/// One line of text.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    pub area: Rect,
    pub font: Font,
    pub ink: Ink,
    /// The whole text, where it had to be cut.
    pub uncut: Option<String>,
}

impl Label {
    /// Starts at `anchor`, is centred on its height, and is cut to `room`.
    pub fn new(whole: &str, anchor: Point, room: f64, font: Font, ink: Ink) -> Self {
        let text = font.fit(whole, room);
        let half = font.height() / 2.0;
        let area =
            Rect::new(anchor.x, anchor.y - half, anchor.x + font.width(&text), anchor.y + half);
        Self { uncut: (text != whole).then(|| whole.to_owned()), text, area, font, ink }
    }

    /// Moves it left, so that it ends where it started.
    pub fn right_aligned(mut self) -> Self {
        self.area = self.area.with_origin((self.area.x0 - self.area.width(), self.area.y0));
        self
    }
}

#[derive(Clone, Debug)]
pub struct Link {
    pub kind: LinkKind,
    /// Its corners, from its tail to its head.
    pub route: Vec<Point>,
    /// Followed or made by the last step.
    pub lit: bool,
    /// In place of the one that its kind or its being lit would give it.
    pub ink: Option<Ink>,
    /// Whether it may pass nodes on its way, and so is drawn before them.
    pub is_behind: bool,
    /// From 0 to 1: how lately something passed along it.
    pub trail: f64,
    pub key: Option<Key>,
    pub caption: Option<Label>,
    pub handle: Handle,
}

impl Link {
    pub fn new(kind: LinkKind, route: Vec<Point>) -> Self {
        Self {
            kind,
            route,
            lit: false,
            ink: None,
            is_behind: false,
            trail: 0.0,
            key: None,
            caption: None,
            handle: Handle::default(),
        }
    }

    pub fn bounds(&self) -> Rect {
        let corners = self.route.iter().map(|&corner| Rect::from_points(corner, corner));
        corners.reduce(|a, b| a.union(b)).unwrap_or_default()
    }

    pub fn is_near(&self, point: Point) -> bool {
        self.route
            .windows(2)
            .any(|ends| Line::new(ends[0], ends[1]).nearest(point, 0.1).distance_sq < 49.0)
    }
}

/// Each has its own colour and its own line style.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkKind {
    Solid,
    Dashed,
    Dotted,
    /// These two have no head, since things pass along them both ways.
    Wire,
    DashedWire,
}

/// A node or a link that can be selected.
pub struct Part<'a> {
    pub key: Key,
    pub area: Rect,
    pub handle: &'a Handle,
    labels: &'a [Label],
}

impl Part<'_> {
    /// For someone who cannot see it.
    pub fn description(&self) -> String {
        let words =
            self.labels.iter().map(|label| label.text.as_str()).chain(self.handle.hint.as_deref());
        words.collect::<Vec<_>>().join(" ")
    }
}

impl Scene {
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let nodes = self.nodes().filter(|node| node.kind != NodeKind::Caption);
        let nodes = nodes.map(|node| Part {
            key: node.key,
            area: node.frame,
            handle: &node.handle,
            labels: &node.labels,
        });
        nodes.chain(self.graph.edge_weights().filter_map(|link| {
            Some(Part { key: link.key?, area: link.bounds(), handle: &link.handle, labels: &[] })
        }))
    }

    pub fn part(&self, key: Key) -> Option<Part<'_>> {
        self.parts().find(|part| part.key == key)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.graph.node_weights()
    }

    pub fn node(&self, key: Key) -> Option<&Node> {
        self.nodes().find(|node| node.key == key)
    }

    pub fn bounds(&self) -> Rect {
        let extent = Some(self.extent).filter(|&extent| extent != Rect::ZERO);
        let frames = self.nodes().map(|node| node.frame).chain(extent).reduce(|a, b| a.union(b));
        let corners = self.graph.edge_weights().flat_map(|link| &link.route);
        corners.fold(frames.unwrap_or_default(), |bounds, &corner| bounds.union_pt(corner))
    }

    /// Of all that a sentence can refer to.
    pub fn anchors(&self) -> impl Iterator<Item = Anchor> {
        let nodes = self.nodes().flat_map(|node| {
            let text_size = node.labels.iter().map(|label| label.font.size).reduce(f64::min);
            let own = Anchor { reference: Reference::Node(node.key), area: node.frame, text_size };
            node.anchors.iter().cloned().chain([own])
        });
        let lit = self.graph.edge_weights().filter(|link| link.lit);
        nodes.chain(lit.flat_map(|link| link.route.windows(2)).map(|ends| Anchor {
            reference: Reference::Links,
            area: Rect::from_points(ends[0], ends[1]).inflate(3.0, 3.0),
            text_size: None,
        }))
    }

    /// For a room that is to guess the next step.
    pub fn hide_forecast(&mut self) {
        for node in self.graph.node_weights_mut() {
            node.labels.truncate(node.forecast_from.unwrap_or(usize::MAX));
        }
    }

    /// The newest of the nodes with the narrowest source around `offset`.
    pub fn node_for_source(&self, offset: usize) -> Option<&Node> {
        let around = |node| Some((node, Node::span_around(node, offset)?));
        let newest_first = self.graph.raw_nodes().iter().rev().map(|raw| &raw.weight);
        newest_first.filter_map(around).min_by_key(|(_, span)| span.len()).map(|(node, _)| node)
    }
}

impl Node {
    pub fn new(key: Key, kind: NodeKind, frame: Rect) -> Self {
        let emphasis = Emphasis::None;
        Self {
            key,
            kind,
            emphasis,
            frame,
            patches: Vec::new(),
            labels: Vec::new(),
            forecast_from: None,
            anchors: Vec::new(),
            span: None,
            handle: Handle::default(),
        }
    }

    pub fn move_by(&mut self, offset: Vec2) {
        let areas = self
            .patches
            .iter_mut()
            .map(|patch| &mut patch.area)
            .chain(self.labels.iter_mut().map(|label| &mut label.area))
            .chain(self.anchors.iter_mut().map(|anchor| &mut anchor.area));
        areas.chain([&mut self.frame]).for_each(|area| *area = *area + offset);
    }

    /// A group is touched by its heading only, since its inside belongs to other nodes.
    pub fn is_under(&self, point: Point) -> bool {
        match (self.kind, self.patches.first()) {
            (NodeKind::Group, Some(heading)) => heading.area.contains(point),
            _ => self.frame.contains(point),
        }
    }

    fn span_around(&self, offset: usize) -> Option<Span> {
        self.span.filter(|span| span.contains(offset))
    }
}
