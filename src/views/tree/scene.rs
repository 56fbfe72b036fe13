//! The stage: the tree from its root down, a row for each depth.
//!
//! Nodes are placed in preorder, each as near to its parent as its row allows. A place depends only
//! on earlier nodes, so nothing moves while the tree grows.

use kurbo::{Point, Rect};
use petgraph::graph::NodeIndex;

use super::shape::{self, State};
use super::{Part, TreeView};
use crate::scene::{
    Emphasis, Face, Font, Glyph, Handle, Ink, Label, Legend, Link, LinkKind, Node, NodeKind, Scene,
    Segment, Switch,
};
use crate::sky::machine::{Event, Finished, Machine, Verdict};
use crate::source::{counted, grouped, shortened};

const VALUE: Font = Font::new(Face::MonoBold, 16.0);
const SIZE: Font = Font::new(Face::Sans, 12.0);
const CAPTION: Font = Font::new(Face::Mono, 15.0);
const HEIGHT: f64 = 30.0;
const ROW: f64 = 72.0;
const GAP: f64 = 4.0;
/// So many children are centred under their parent.
const CENTRED: u64 = 13;
/// The camera shows so many of the last choices on the path, where they fit.
const FOLLOWED: usize = 5;
/// The overview appears once the search has made so many choices.
const LARGE_TREE: u64 = 80;

fn glyph(verdict: Verdict) -> Glyph {
    match verdict {
        Verdict::Failed => Glyph::Square,
        Verdict::FailedAtEnd => Glyph::Slanted,
        Verdict::Solved => Glyph::Hexagon,
    }
}

fn summary(done: Finished) -> String {
    format!("{}, {}", counted(done.choices, "choice"), counted(done.solutions, "solution"))
}

/// A node at the origin.
fn drawn(machine: &Machine, node: &shape::Node, has_caption: bool) -> Node {
    let choice = format!("{} → {}", node.question, node.answer[1]);
    let brief = if has_caption {
        shortened(&node.answer[0], 18)
    } else {
        shortened(&format!("{} → {}", node.question, node.answer[0]), 24)
    };
    let (glyph, text, hint) = match node.state {
        State::Current { is_last } => {
            (machine.control.verdict.filter(|_| is_last).map_or(Glyph::Round, glyph), brief, choice)
        }
        State::Finished(done) if done.siblings > 1 => (
            Glyph::Round,
            format!("{} more", grouped(done.siblings)),
            format!("Earlier values: {}", summary(done)),
        ),
        State::Finished(done) if done.choices == 1 => (glyph(done.verdict), brief, choice),
        State::Finished(done) => (Glyph::Round, brief, format!("{choice}\n{}", summary(done))),
        State::Folded(done) => {
            let (glyph, found) = if done.solutions > 0 {
                (Glyph::FruitfulTriangle, "✓")
            } else {
                (Glyph::Triangle, "")
            };
            (
                glyph,
                format!("{found}{}", grouped(done.choices - 1)),
                format!("Below {choice}\n{}\nClick to open it.", summary(done)),
            )
        }
    };
    let is_folded = matches!(node.state, State::Folded(_));
    let (font, drop, padding) = if is_folded { (SIZE, 0.69, 24.0) } else { (VALUE, 0.5, 16.0) };
    let frame = Rect::new(0.0, 0.0, (font.width(&text) + padding).max(27.0), HEIGHT);
    let key = if is_folded { Part::Subtree(node.step) } else { Part::Choice(node.step) }.key();
    let mut drawn = Node::new(key, NodeKind::Glyph(glyph), frame);
    drawn.labels.push(Label::new(
        &text,
        Point::new(frame.center().x - font.width(&text) / 2.0, HEIGHT * drop),
        frame.width(),
        font,
        Ink::Text,
    ));
    drawn.handle = Handle {
        hint: Some(hint),
        toggles: is_folded,
        step: (!is_folded).then_some(node.step),
        ..Handle::default()
    };
    drawn.emphasis =
        if matches!(node.state, State::Current { .. }) { Emphasis::Marked } else { Emphasis::None };
    drawn
}

fn caption(part: Part, text: &str, y: f64) -> Node {
    let label = Label::new(text, Point::new(-14.0, y + HEIGHT / 2.0), 170.0, CAPTION, Ink::Faint)
        .right_aligned();
    Node { labels: vec![label.clone()], ..Node::new(part.key(), NodeKind::Caption, label.area) }
}

pub fn scene(view: &TreeView, machine: &Machine) -> Scene {
    let (nodes, first) = shape::nodes(view, machine);
    let mut scene = Scene::default();
    let rows = nodes.iter().map(|node| node.depth + 1 - first).max().unwrap_or(0);
    let chosen = || nodes.iter().filter(|node| !matches!(node.state, State::Folded(_)));
    // A row is captioned by the question of its first node; any other says its own.
    let questions: Vec<_> = (0..rows)
        .map(|row| chosen().find(|node| node.depth == first + row).map(|node| &node.question))
        .collect();
    let (mut free, mut has_children) = (vec![0.0_f64; rows + 1], vec![false; nodes.len() + 1]);
    let (mut centres, mut path) = (Vec::new(), Vec::new());
    for node in &nodes {
        let (row, parent) = (node.depth - first, node.parent.map_or(nodes.len(), |parent| parent));
        let mut drawn = drawn(machine, node, questions[row] == Some(&node.question));
        let half = drawn.frame.width() / 2.0;
        let spread = if matches!(node.state, State::Folded(_)) {
            0.0
        } else {
            (node.siblings.min(CENTRED) - 1) as f64 * (half + GAP / 2.0)
        };
        let under_parent = match (std::mem::replace(&mut has_children[parent], true), node.parent) {
            (false, Some(parent)) => centres[parent] - spread,
            _ => 0.0,
        };
        let cousins_gap = if under_parent > 0.0 && free[row] > 0.0 { GAP } else { 0.0 };
        let x: f64 = (free[row] + cousins_gap + half).max(under_parent).max(free[row + 1] - spread);
        free[row] = x + half + GAP;
        centres.push(x);
        drawn.move_by((x - half, (row + 1) as f64 * ROW).into());
        if matches!(node.state, State::Current { .. }) {
            path.push(drawn.frame.inflate(30.0, 10.0));
        }
        scene.graph.add_node(drawn);
    }
    scene.focus.extend(path.into_iter().rev().take(FOLLOWED));
    let root = root(machine, &nodes, first, &mut scene);
    for (index, node) in nodes.iter().enumerate() {
        let (parent, child) = (node.parent.map_or(root, NodeIndex::new), NodeIndex::new(index));
        let [above, below] = [parent, child].map(|end| scene.graph[end].frame);
        let route =
            vec![Point::new(above.center().x, above.y1), Point::new(below.center().x, below.y0)];
        scene.graph.add_edge(
            parent,
            child,
            Link {
                lit: matches!(node.state, State::Current { .. }),
                ..Link::new(LinkKind::Wire, route)
            },
        );
    }
    for (row, question) in questions.into_iter().enumerate() {
        let captioned = question.map(|question| {
            caption(Part::Caption(row as u64), &format!("{question} →"), (row + 1) as f64 * ROW)
        });
        if let Some(node) = captioned {
            scene.pinned.extend(node.labels.iter().cloned());
            scene.graph.add_node(node);
        }
    }
    if scene.focus.is_empty() {
        // With no guess under way, show the root and the rows' captions.
        let (frame, left) = (scene.graph[root].frame, scene.bounds().x0);
        scene.focus.push(Rect { x0: left, ..frame });
    }
    scene.overview = overview(machine);
    scene.jumps =
        [("failure", Part::Failure), ("backtrack", Part::Backtrack), ("solution", Part::Solution)]
            .map(|(name, part)| (name, part.key()))
            .into();
    scene.switches = vec![Switch {
        key: Part::FoldAll.key(),
        label: "Fold",
        is_on: view.folds_all && view.opened.is_empty(),
    }];
    let meanings = [
        (Glyph::Square, "fail"),
        (Glyph::Slanted, "fail*"),
        (Glyph::Hexagon, "solution"),
        (Glyph::Triangle, "folded"),
    ];
    scene.legend = meanings.map(|(glyph, meaning)| (Legend::Glyph(glyph), meaning)).into();
    scene
}

fn root(machine: &Machine, nodes: &[shape::Node], first: usize, scene: &mut Scene) -> NodeIndex {
    let text =
        if first == 0 { "start".to_owned() } else { counted(first as u64, "earlier choice") };
    let verdict = machine.control.verdict.filter(|_| nodes.is_empty());
    let frame = Rect::new(0.0, 0.0, CAPTION.width(&text) + 24.0, HEIGHT);
    let mut root = Node::new(
        Part::Choice(0).key(),
        NodeKind::Glyph(verdict.map_or(Glyph::Round, glyph)),
        frame,
    );
    root.labels.push(Label::new(
        &text,
        Point::new(12.0, HEIGHT / 2.0),
        frame.width(),
        CAPTION,
        Ink::Text,
    ));
    root.handle.step =
        Some(first.checked_sub(1).map_or(0, |above| machine.database.iterators[above].tally.steps));
    scene.graph.add_node(root)
}

/// Everything searched so far, from left to right, each part as wide as it has choices.
fn overview(machine: &Machine) -> Vec<Segment> {
    if machine.control.tally.choices <= LARGE_TREE {
        return Vec::new();
    }
    let iterators = &machine.database.iterators;
    let segment = |depth: usize, done: Finished| {
        let answer = super::labels::answer(machine, &iterators[depth].at(done.counter), false);
        let label = if done.siblings > 1 {
            "…".to_owned()
        } else {
            format!("{} → {answer}", super::labels::question(machine, depth))
        };
        Segment {
            weight: done.choices,
            step: done.step,
            is_fruitful: done.solutions > 0,
            hint: summary(done),
            label,
        }
    };
    let depths =
        0..if machine.control.event == Event::Exhausted { 1 } else { iterators.len().min(64) };
    depths
        .flat_map(|depth| machine.finished(depth).iter().map(move |&done| (depth, done)))
        .map(|(depth, done)| segment(depth, done))
        .collect()
}
