//! The stage: the circuit that the token is in, or else the frames of the working class.

use kurbo::{Point, Rect};
use petgraph::graph::NodeIndex;

use super::folds::{Folds, OPEN_ALL_SWITCH, PLUMBING_SWITCH};
use super::layout::{
    self, GROUP_HEADING, Layout, Look, NAME, PADDING, ROW, SMALL, SPINE, TITLE, Unit,
};
use super::speech::Speech;
use super::{names, panels, sentence};
use crate::intml::Style;
use crate::intml::circuit::Executable;
use crate::intml::machine::{Machine, Status};
use crate::intml::syntax::Class;
use crate::intml::types::Flow;
use crate::scene::{
    Emphasis, Handle, Ink, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind,
    Scene, Switch, Token, TokenKind,
};
use crate::source::{counted, grouped, shortened};

const FRAME_WIDTH: f64 = 380.0;
const MOST_FRAMES: usize = 8;
const MOST_VARIABLES: usize = 8;
const LONGEST_HINT: usize = 300;

pub fn scene(machine: &Machine, layout: &Layout, folds: &Folds) -> Scene {
    let executable = machine.executable();
    let own_root = executable.circuit.roots.iter().position(|root| root.at == executable.at);
    let own_root = own_root.filter(|_| executable.definition().class == Class::Upper);
    match machine.memory.token.map(|token| token.root.0 as usize).or(own_root) {
        Some(root) => circuit(machine, layout, folds, root),
        None => frames(machine),
    }
}

fn node(executable: &Executable, unit: &Unit) -> Node {
    let (kind, tint, font) = match unit.look {
        Look::Terminal => (NodeKind::Card, Ink::SecondaryTint, TITLE),
        Look::Folded => (NodeKind::Card, Ink::PrimaryTint, NAME),
        Look::Group => (NodeKind::Group, Ink::PrimaryTint, NAME),
        Look::Value => (NodeKind::Card, Ink::ValueTint, TITLE),
        Look::Construct | Look::Variable => (NodeKind::Card, Ink::Card, TITLE),
        Look::Plumbing => (NodeKind::Card, Ink::MutedTint, SMALL),
    };
    let (frame, mut node) = (unit.frame, Node::new(unit.key, kind, unit.frame));
    let (indent, height) = match unit.look {
        Look::Group => (SPINE + PADDING, GROUP_HEADING),
        Look::Plumbing => (PADDING / 2.0, frame.height().min(ROW)),
        _ => (PADDING, ROW),
    };
    node.patches.push(match unit.look {
        Look::Group => {
            Patch { area: frame.with_size((frame.width(), height)), kind: PatchKind::Heading(tint) }
        }
        _ => Patch { area: frame, kind: PatchKind::Ground(tint) },
    });
    let ink = if unit.look == Look::Variable { LinkKind::DashedWire.ink() } else { Ink::Text };
    let title = Label::new(
        &unit.title,
        Point::new(frame.x0 + indent, frame.y0 + height / 2.0),
        frame.width(),
        font,
        ink,
    );
    let sign = Point::new(title.area.x1 + 8.0, frame.y0 + height / 2.0);
    node.labels.push(title);
    let toggles = matches!(unit.look, Look::Folded | Look::Group);
    node.labels.extend(toggles.then(|| {
        Label::new(if unit.look == Look::Group { "⊟" } else { "⊞" }, sign, 20.0, NAME, Ink::Faint)
    }));
    let caption = |&(word, y)| {
        Label::new(word, Point::new(frame.x1 - 6.0, y), frame.width(), SMALL, Ink::Faint)
            .right_aligned()
    };
    node.labels.extend(unit.captions.iter().map(caption));
    let graph = &executable.circuit.graph;
    let ty = unit.wire.map(|wire| {
        format!("{} : {}", unit.title, executable.types.print(graph[wire].ty, Style::Short))
    });
    let remark = match unit.look {
        Look::Folded => Some("Click to open it."),
        Look::Group => Some("Click to close it."),
        _ => names::purpose(&graph[unit.node].kind),
    };
    let hint = ty
        .map(|ty| shortened(&ty, LONGEST_HINT))
        .into_iter()
        .chain(remark.map(str::to_owned))
        .collect::<Vec<_>>()
        .join("\n");
    Node {
        span: unit.span,
        handle: Handle {
            hint: Some(hint),
            toggles,
            step: None,
            takes_breakpoint: unit.look != Look::Group,
        },
        ..node
    }
}

fn link(machine: &Machine, placed: &layout::Link) -> Link {
    let (executable, crossings) = (machine.executable(), machine.journal.count(placed.stop));
    let wire = &executable.circuit.graph[placed.stop];
    let written = |ty| shortened(&executable.types.print(ty, Style::Short), LONGEST_HINT);
    let mut hint = format!(
        "{} : {}\ncrossed {}",
        names::subject(executable, placed.stop),
        written(wire.ty),
        counted(crossings, "time")
    );
    hint += &executable
        .wire_bound(wire)
        .map_or("; no bound".to_owned(), |bits| format!("; at most {}", counted(bits, "bit")));
    hint.extend(wire.index.map(|index| format!("\nindex {}", written(index))));
    let count = match crossings {
        ..10_000 => crossings.to_string(),
        10_000..10_000_000 => format!("{}k", crossings / 1000),
        _ => format!("{}M", grouped(crossings / 1_000_000)),
    };
    let (tail, next) = (placed.route[0], placed.route[1]);
    let (anchor, room) = if tail.y == next.y {
        (tail + (4.0, 9.5), next.x - tail.x - 5.0)
    } else {
        (tail + (6.0, 10.0), 60.0)
    };
    let caption = Label::new(&format!("×{count}"), anchor, room, SMALL, Ink::Faint);
    Link {
        key: Some(placed.key),
        caption: Some(caption).filter(|caption| crossings > 0 && caption.uncut.is_none()),
        handle: Handle { hint: Some(hint), takes_breakpoint: true, ..Handle::default() },
        ..Link::new(
            if placed.is_variable { LinkKind::DashedWire } else { LinkKind::Wire },
            placed.route.clone(),
        )
    }
}

fn circuit(machine: &Machine, layout: &Layout, folds: &Folds, root: usize) -> Scene {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let mut scene = Scene { is_centred: true, ..Scene::default() };
    let first = layout.units.partition_point(|unit| unit.root < root);
    let on_link = memory
        .token
        .filter(|_| memory.status == Status::Travelling)
        .and_then(|token| layout.link_on(token.wire));
    let inside = memory.token.filter(|_| on_link.is_none()).and_then(|token| {
        let [reached, left] = [token.flow, token.flow.reversed()]
            .map(|flow| layout.unit_of(executable.circuit.reached(token.wire, flow)));
        reached.or(left)
    });
    for unit in layout.units[first..].iter().take_while(|unit| unit.root == root) {
        let mut node = node(executable, unit);
        if inside.is_some_and(|inside| inside.key == unit.key) {
            node.emphasis = if matches!(memory.status, Status::Failed(_)) {
                Emphasis::Failed
            } else {
                Emphasis::Marked
            };
            scene.focus.push(unit.frame.with_size((unit.frame.width(), ROW)));
        }
        scene.graph.add_node(node);
    }
    let links: Vec<_> =
        layout.links.iter().filter(|link| layout.units[link.ends[0]].root == root).collect();
    let recent = machine.journal.latest(links.iter().map(|link| link.stop));
    for placed in links {
        let age = recent.iter().position(|&(wire, _)| wire == placed.stop);
        let lit = on_link.is_some_and(|current| current.key == placed.key);
        let link = Link {
            lit,
            trail: age.map_or(0.0, |age| 1.0 - age as f64 / 8.0),
            ..link(machine, placed)
        };
        let [answerer, asker] = placed.ends.map(|unit| NodeIndex::new(unit - first));
        scene.graph.add_edge(asker, answerer, link);
    }
    if let Some((token, placed)) = memory.token.zip(on_link) {
        let mut route = placed.route.clone();
        if token.flow == Flow::Answer {
            route.reverse();
        }
        let kind = [TokenKind::Question, TokenKind::Answer][token.flow as usize];
        let (start, end) = (route[0], route[route.len() - 1]);
        let token = Token {
            kind,
            route,
            text: Speech::of(machine, token.wire, token.flow, token.message).short(),
        };
        scene.focus.extend([
            token.bounds(),
            token.bounds().union_pt(end).inflate(90.0, 50.0),
            Rect::from_points(start, start),
        ]);
        // On a short wire the token would cover half of the count.
        for link in scene.graph.edge_weights_mut().filter(|link| link.lit) {
            link.caption.take_if(|caption| caption.area.overlaps(token.bounds()));
        }
        scene.token = Some(token);
    }
    if scene.focus.is_empty() {
        scene.focus.push(layout.units[first].frame);
    }
    scene.legend = vec![
        (Legend::Token(TokenKind::Question), "question"),
        (Legend::Token(TokenKind::Answer), "answer"),
        (Legend::Link(LinkKind::DashedWire), "a variable"),
    ];
    scene.switches = vec![
        Switch { key: OPEN_ALL_SWITCH, label: "Open all", is_on: folds.open_all },
        Switch { key: PLUMBING_SWITCH, label: "Plumbing", is_on: folds.plumbing },
    ];
    scene
}

/// The newest frames, each with its variables.
fn frames(machine: &Machine) -> Scene {
    let (mut scene, mut y, frames) = (Scene::default(), 0.0, &machine.memory.frames);
    for depth in frames.len().saturating_sub(MOST_FRAMES)..frames.len() {
        let variables = panels::variables(machine, depth);
        let mut lines: Vec<_> = variables
            .iter()
            .take(MOST_VARIABLES)
            .rev()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        lines.extend(super::result_text(machine, 200).map(|result| format!("is {result}")));
        let area = Rect::new(0.0, y, FRAME_WIDTH, y + ROW + 26.0 * lines.len().max(1) as f64 + 8.0);
        let mut node = Node::new(Key(u64::MAX - depth as u64), NodeKind::Card, area);
        node.patches.push(Patch {
            area: area.with_size((FRAME_WIDTH, ROW)),
            kind: PatchKind::Heading(Ink::PrimaryTint),
        });
        let write = |text: &str, drop: f64, font| {
            Label::new(
                text,
                Point::new(PADDING, y + drop),
                FRAME_WIDTH - 2.0 * PADDING,
                font,
                Ink::Text,
            )
        };
        node.labels.push(write(
            &sentence::routine_name(machine, frames[depth].routine),
            ROW / 2.0,
            NAME,
        ));
        node.labels.extend(
            lines
                .iter()
                .zip(0..)
                .map(|(line, index)| write(line, ROW + 17.0 + 26.0 * f64::from(index), TITLE)),
        );
        node.labels.extend(
            lines
                .is_empty()
                .then(|| Label { ink: Ink::Faint, ..write("no variables", ROW + 17.0, SMALL) }),
        );
        if depth + 1 == frames.len() {
            node.emphasis = Emphasis::Current;
            scene.focus.push(area);
        }
        scene.graph.add_node(node);
        y = area.y1 + 14.0;
    }
    scene
}
