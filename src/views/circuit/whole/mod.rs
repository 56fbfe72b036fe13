//! The whole circuit at once, with boxes opened in place.

mod layout;

use kurbo::{Point, Rect};
pub use layout::Layout;
use layout::{GROUP_HEADING, Look, NAME, PADDING, ROW, SMALL, SPINE, TITLE, Unit};
use petgraph::graph::NodeIndex;

use super::folds::Folds;
use super::speech::Speech;
use super::values::Values;
use super::{names, stage};
use crate::intml::Style;
use crate::intml::circuit::Executable;
use crate::intml::machine::{Last, Machine, Status};
use crate::intml::types::Flow;
use crate::scene::{
    Emphasis, Handle, Ink, Label, Link, LinkKind, Node, NodeKind, Patch, PatchKind, Prose, Scene,
    Token,
};

/// The last step between the boxes on show, if it took the token onto one of their wires.
pub fn sentence(machine: &Machine, layout: &Layout) -> Option<Prose> {
    let token = machine.memory.token.filter(|_| machine.memory.last == Last::Hop)?;
    let link = layout.stop_on(token.wire)?;
    let title = |flow: Flow| Prose::code(&layout.units[link.ends[flow as usize]].title);
    let speech = Speech::of(Values::of(machine), token.wire, token.flow, token.message);
    Some(speech.between(title(token.flow.reversed()), title(token.flow), |words| words))
}

fn node(executable: &Executable, unit: &Unit, style: Style) -> Node {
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
    let remark = match unit.look {
        Look::Folded => Some("Click to open it."),
        Look::Group => Some("Click to close it."),
        _ => names::purpose(&graph[unit.node].kind),
    };
    let hint = stage::box_hint(executable, &unit.title, unit.wire, remark, style);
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

fn link(machine: &Machine, placed: &layout::Link, style: Style) -> Link {
    let crossings = machine.journal.count(placed.stop);
    let hint = stage::wire_hint(machine.executable(), placed.stop, crossings, style);
    let (tail, next) = (placed.route[0], placed.route[1]);
    let (anchor, room) = if tail.y == next.y {
        (tail + (4.0, 9.5), next.x - tail.x - 5.0)
    } else {
        (tail + (6.0, 10.0), 60.0)
    };
    let caption = Label::new(&names::times(crossings), anchor, room, SMALL, Ink::Faint);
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

pub fn scene(machine: &Machine, layout: &Layout, folds: &Folds, root: usize) -> Scene {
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
        let mut node = node(executable, unit, folds.style());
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
            ..link(machine, placed, folds.style())
        };
        let [answerer, asker] = placed.ends.map(|unit| NodeIndex::new(unit - first));
        scene.graph.add_edge(asker, answerer, link);
    }
    if let Some((token, placed)) = memory.token.zip(on_link) {
        let mut route = placed.route.clone();
        if token.flow == Flow::Answer {
            route.reverse();
        }
        let speech = Speech::of(Values::of(machine), token.wire, token.flow, token.message);
        let (start, end) = (route[0], route[route.len() - 1]);
        let token = Token { kind: speech.kind(), route, stretch: None, text: speech.short() };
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
    Scene { legend: stage::legend(false), switches: folds.switches(), ..scene }
}
