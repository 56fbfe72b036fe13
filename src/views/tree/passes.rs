//! The passes of the current path, each an approximation that contains the one before.

use kurbo::{Point, Rect};
use petgraph::graph::NodeIndex;

use super::Part;
use crate::scene::{
    Emphasis, Face, Font, Ink, Label, Link, LinkKind, Node, NodeKind, PanelId, Row, Scene, Table,
};
use crate::sky::machine::Machine;
use crate::sky::syntax::Section;
use crate::source::{counted, grouped};

const MOST_PASSES: u32 = 16;
const MOST_FACTS: usize = 16;
const TITLE: Font = Font::new(Face::SansBold, 15.0);
const FACTS: Font = Font::new(Face::Mono, 16.0);
const WIDTH: f64 = 560.0;
const LINE: f64 = 24.0;
const PADDING: f64 = 10.0;
const GAP: f64 = 22.0;

struct Pass {
    number: u32,
    /// The first few that it adds.
    facts: Vec<String>,
    added: u64,
    total: u64,
}

fn recent(machine: &Machine) -> Vec<Pass> {
    let (program, last) = (machine.program(), machine.last_pass());
    let numbers = last.saturating_sub(MOST_PASSES - 1).max(1)..=last;
    let mut passes: Vec<_> =
        numbers.map(|number| Pass { number, facts: Vec::new(), added: 0, total: 0 }).collect();
    for &id in program
        .derived
        .iter()
        .filter(|&&id| program.predicates[id].section == Some(Section::Generate))
    {
        let relation = &machine.database.relations[id];
        let before = |pass: u32| relation.births.partition_point(|birth| birth.pass < pass);
        for pass in &mut passes {
            let born = before(pass.number)..before(pass.number + 1);
            (pass.added, pass.total) =
                (pass.added + born.len() as u64, pass.total + born.end as u64);
            pass.facts.extend(
                born.take(MOST_FACTS).map(|position| program.fact(id, relation.tuple(position))),
            );
        }
    }
    passes
}

pub fn table(machine: &Machine) -> Table {
    let rows = recent(machine).into_iter().map(|pass| {
        let facts = if pass.facts.is_empty() {
            "nothing new".to_owned()
        } else {
            format!("+ {}", pass.facts.join(" "))
        };
        Row {
            cells: vec![format!("⊆ I{}", pass.number), facts, grouped(pass.total)],
            ..Row::default()
        }
    });
    let stratum = format!(
        "{} so far, in stratum {} of {}.",
        counted(machine.last_pass().into(), "pass"),
        machine.control.start.stratum.max(1),
        machine.program().strata.len() - 1
    );
    let caption =
        format!("Each approximates the fixpoint: what it adds, and the tuples in all. {stratum}");
    Table::of_code(PanelId::Passes, caption, 1, rows.collect()).headed(&["pass", "adds", "tuples"])
}

fn wrapped(pass: &Pass) -> Vec<String> {
    let (shown, mut lines) =
        (&pass.facts[..pass.facts.len().min(MOST_FACTS)], Vec::<String>::new());
    let more = (pass.added > shown.len() as u64).then(|| "…".to_owned());
    for fact in shown.iter().chain(&more) {
        match lines.last_mut() {
            Some(line) if FACTS.width(&format!("{line} {fact}")) <= WIDTH - 2.0 * PADDING => {
                line.extend([" ", fact])
            }
            _ => lines.push(fact.clone()),
        }
    }
    lines
}

/// The stage of a program that makes no choices, and so has no tree.
pub fn scene(machine: &Machine) -> Scene {
    let passes = recent(machine);
    let start = passes
        .first()
        .is_none_or(|pass| pass.number == 1)
        .then(|| (0, "At the start, nothing is derived".to_owned(), Vec::new()));
    let cards = passes.iter().map(|pass| {
        let added =
            if pass.added == 0 { "nothing".to_owned() } else { counted(pass.added, "tuple") };
        (
            pass.number,
            format!("Pass {} adds {added}: {} in all", pass.number, grouped(pass.total)),
            wrapped(pass),
        )
    });
    let (mut scene, mut above) = (Scene::default(), None::<NodeIndex>);
    for (number, title, lines) in start.into_iter().chain(cards) {
        let top = above.map_or(0.0, |above| scene.graph[above].frame.y1 + GAP);
        let frame = Rect::new(0.0, top, WIDTH, top + LINE * (lines.len() + 1) as f64 + PADDING);
        let mut node = Node::new(Part::Caption(number.into()).key(), NodeKind::Card, frame);
        let texts = [(&title, TITLE)].into_iter().chain(lines.iter().map(|line| (line, FACTS)));
        node.labels.extend(texts.enumerate().map(|(row, (text, font))| {
            let anchor = Point::new(PADDING, top + PADDING / 2.0 + LINE * (row as f64 + 0.5));
            Label::new(text, anchor, WIDTH - 2.0 * PADDING, font, Ink::Text)
        }));
        node.emphasis =
            if number == machine.last_pass() { Emphasis::Marked } else { Emphasis::None };
        let card = scene.graph.add_node(node);
        if let Some(above) = above.replace(card) {
            let route = [top - GAP, top].map(|y| Point::new(WIDTH / 2.0, y));
            scene.graph.add_edge(above, card, Link::new(LinkKind::Solid, route.into()));
        }
        scene.focus = vec![frame];
    }
    scene
}
