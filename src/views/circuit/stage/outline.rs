//! One level of a circuit as boxes and wires, before it has its room.

use crate::intml::Style;
use crate::intml::circuit::{Executable, Kind, WireId};
use crate::intml::machine::Journal;
use crate::intml::types::Flow;
use crate::scene::{Emphasis, Handle, Ink, Key, Prose, Reference, TokenKind};
use crate::source::{Span, counted, shortened};
use crate::views::circuit::levels::{Joint, Levels, Link, OUTSIDE, Place, Row, Spot};
use crate::views::circuit::{keys, names};

const LONGEST_HINT: usize = 300;

#[derive(Debug)]
pub struct Block {
    pub key: Key,
    /// The parameter or the branch that it is.
    pub role: Option<String>,
    pub title: String,
    /// What its variable stands for, or what its condition has just given.
    pub remark: Option<String>,
    pub is_named: bool,
    pub tint: Ink,
    pub ink: Ink,
    pub emphasis: Emphasis,
    pub row: usize,
    pub span: Option<Span>,
    pub handle: Handle,
}

#[derive(Debug)]
pub struct Cable {
    pub key: Key,
    /// The blocks that a question and an answer reach.
    pub ends: [usize; 2],
    pub joint: Joint,
    pub crossings: u64,
    pub hint: String,
}

/// The token, or the place that a panel is about.
#[derive(Debug)]
pub struct Visitor {
    pub spot: Spot,
    pub flow: Flow,
    /// The hops that it has behind it on its link, and those that the link takes.
    pub progress: (usize, usize),
    pub kind: TokenKind,
    pub says: String,
}

#[derive(Debug)]
pub struct Outline {
    /// The names of the levels around it, and its own.
    pub trail: Vec<String>,
    pub blocks: Vec<Block>,
    pub rows: Vec<Row>,
    pub cables: Vec<Cable>,
    pub visitor: Option<Visitor>,
    /// The block that the next step heads for.
    pub expected: Option<usize>,
}

/// What hovering over a wire tells.
pub fn wire_hint(executable: &Executable, id: WireId, crossings: u64, style: Style) -> String {
    let wire = &executable.circuit.graph[id];
    let written = |ty| shortened(&executable.types.print(ty, style), LONGEST_HINT);
    let bound = executable.wire_bound(wire);
    format!(
        "{} : {}\ncrossed {}; {}{}",
        names::subject(executable, id),
        written(wire.ty),
        counted(crossings, "time"),
        bound.map_or("no bound".to_owned(), |bits| format!("at most {}", counted(bits, "bit"))),
        wire.index.map(|index| format!("\nindex {}", written(index))).unwrap_or_default()
    )
}

/// What hovering over a box tells.
pub fn box_hint(
    executable: &Executable,
    title: &str,
    wire: Option<WireId>,
    remark: Option<&str>,
    style: Style,
) -> String {
    let ty = wire.map(|wire| executable.types.print(executable.circuit.graph[wire].ty, style));
    let typed = ty.map(|ty| shortened(&format!("{title} : {ty}"), LONGEST_HINT));
    typed.into_iter().chain(remark.map(str::to_owned)).collect::<Vec<_>>().join("\n")
}

impl Outline {
    /// `journal` has the counts of a run.
    pub fn new(
        executable: &Executable,
        levels: &Levels,
        id: usize,
        journal: Option<&Journal>,
        sentence: &Prose,
        style: Style,
    ) -> Self {
        let (level, graph) = (&levels.all[id], &executable.circuit.graph);
        let mut blocks: Vec<_> = (level.parts.iter().enumerate())
            .map(|(index, part)| {
                let (node, title) = (&graph[part.node], names::of_part(executable, level, index));
                let (tint, ink) = match node.kind {
                    _ if index == OUTSIDE => (Ink::SecondaryTint, Ink::Text),
                    _ if part.is_named => (Ink::PrimaryTint, Ink::Text),
                    Kind::Constant(_) | Kind::Hack(_) => (Ink::ValueTint, Ink::Text),
                    Kind::Use(_) => (Ink::Card, Ink::Purple),
                    _ => (Ink::Card, Ink::Text),
                };
                let remark = match part.inner {
                    Some(_) => Some("Click to open it in place."),
                    None => names::purpose(&node.kind).filter(|_| index != OUTSIDE),
                };
                let hint = Some(box_hint(executable, &title, Some(part.wire), remark, style));
                let named_at = graph[part.wire].definition.filter(|_| part.is_named);
                Block {
                    key: part.key(),
                    role: None,
                    remark: names::argument(executable, node)
                        .filter(|_| index != OUTSIDE && !part.is_named)
                        .map(|own| format!("= {own}")),
                    title,
                    is_named: part.is_named,
                    tint,
                    ink,
                    emphasis: (sentence.tone_of(&Reference::Node(part.key())))
                        .map_or(Emphasis::None, Emphasis::Named),
                    row: part.row,
                    span: named_at
                        .map_or(node.place, |name| name.place)
                        .filter(|_| index != OUTSIDE),
                    handle: Handle {
                        hint,
                        toggles: part.inner.is_some(),
                        step: None,
                        takes_breakpoint: index != OUTSIDE,
                    },
                }
            })
            .collect();
        let cable = |link: &Link| {
            let crossings = journal.map_or(0, |journal| journal.count(link.wires[0]));
            if link.joint == Joint::Below {
                blocks[link.ends[0]].role = names::role(executable, link.wires[0]);
            }
            Cable {
                key: keys::of_wire(link.wires[0]),
                ends: link.ends,
                joint: link.joint,
                crossings,
                hint: wire_hint(executable, link.wires[link.wires.len() - 1], crossings, style),
            }
        };
        let cables = level.links.iter().map(cable).collect();
        let around = std::iter::successors(Some(level), |own| Some(&levels.all[own.outer?.0]));
        let mut trail: Vec<_> =
            around.take(12).map(|own| names::of_part(executable, own, OUTSIDE)).collect();
        trail.reverse();
        Self { trail, blocks, rows: level.rows.clone(), cables, visitor: None, expected: None }
    }
}

impl Visitor {
    pub fn new(levels: &Levels, place: Place, flow: Flow, kind: TokenKind, says: String) -> Self {
        let progress = levels.progress(place, flow).unwrap_or((0, 1));
        Self { spot: place.spot, flow, progress, kind, says }
    }
}
