//! The latest messages between the boxes of an entry, as a sequence diagram.

use std::collections::BTreeSet;

use kurbo::{Point, Rect, Size};

use crate::intml::machine::Machine;
use crate::scene::{
    Folding, Ink, Label, Link, LinkKind, Node, NodeKind, PanelId, Patch, PatchKind, Scene, Table,
    TokenKind, Tone,
};
use crate::timeline::Machine as _;
use crate::views::circuit::levels::Levels;
use crate::views::circuit::speech::Speech;
use crate::views::circuit::stage::{CODE, LINE, NOTE};
use crate::views::circuit::values::Values;
use crate::views::circuit::{keys, names};

const ROW: f64 = 29.0;
/// What it asks of a column of panels.
const USUAL_ROWS: usize = 3;
/// With more, only those that have spoken get a column.
const MOST_SILENT_PARTIES: usize = 5;

#[derive(Debug)]
struct Said {
    /// The parties that it goes from and to.
    ends: [usize; 2],
    text: String,
    kind: TokenKind,
    is_new: bool,
}

#[derive(Debug)]
struct Dialogue {
    parties: Vec<String>,
    /// The newest first.
    messages: Vec<Said>,
}

/// `root` is the level of the circuit that the token is in.
pub fn table(machine: &Machine, levels: &Levels, root: usize) -> Table {
    let level = &levels.all[root];
    let latest = machine.journal.latest(level.links.iter().map(|link| link.wires[0]));
    let messages = latest.into_iter().filter_map(|(wire, crossing)| {
        let link = level.links.iter().find(|link| link.wires[0] == wire)?;
        let speech = Speech::of(Values::of(machine), wire, crossing.flow, crossing.message);
        Some(Said {
            ends: [crossing.flow.reversed(), crossing.flow].map(|flow| link.ends[flow as usize]),
            text: speech.short(),
            kind: speech.kind(),
            is_new: crossing.step == machine.steps(),
        })
    });
    let name = |part| names::of_part(machine.executable(), level, part);
    let parties = (0..level.parts.len()).map(name).collect();
    super::drawn(PanelId::Dialogue, Dialogue { parties, messages: messages.collect() })
}

impl Folding for Dialogue {
    fn least_width(&self) -> f64 {
        0.0
    }

    fn fit(&self, room: Size) -> Scene {
        let rows = if room.height.is_finite() {
            (((room.height - LINE) / ROW) as usize).clamp(1, 8)
        } else {
            USUAL_ROWS
        };
        let shown = &self.messages[..rows.min(self.messages.len())];
        let mut columns: BTreeSet<_> = shown.iter().flat_map(|said| said.ends).collect();
        if self.parties.len() <= MOST_SILENT_PARTIES || columns.is_empty() {
            columns.extend(0..self.parties.len().min(MOST_SILENT_PARTIES));
        }
        let (width, bottom) = (room.width.max(120.0), LINE + ROW * rows as f64);
        let pitch = width / columns.len() as f64;
        let x_of = |party: usize| pitch * (columns.range(..party).count() as f64 + 0.5);
        let mut scene = Scene { extent: Rect::new(0.0, 0.0, width, bottom), ..Scene::default() };
        let add = |scene: &mut Scene, label: Label, patches: Vec<Patch>| {
            let node =
                Node::new(keys::nameless(scene.graph.node_count()), NodeKind::Caption, label.area);
            scene.graph.add_node(Node { labels: vec![label], patches, ..node })
        };
        for &party in &columns {
            let (x, text) = (x_of(party), NOTE.fit(&self.parties[party], pitch - 7.0));
            let label = Label::new(
                &text,
                Point::new(x - NOTE.width(&text) / 2.0, LINE / 2.0),
                pitch,
                NOTE,
                Ink::Text,
            );
            let heading =
                Patch { area: label.area.inflate(2.5, 2.0), kind: PatchKind::Ground(Ink::Card) };
            let lifeline = Patch {
                area: Rect::new(x - 0.6, LINE, x + 0.6, bottom),
                kind: PatchKind::Ground(Ink::Border),
            };
            add(&mut scene, label, vec![lifeline, heading]);
        }
        for (said, row) in shown.iter().rev().zip(1..) {
            let (y, [from, to]) = (LINE + ROW * f64::from(row) - 5.0, said.ends.map(x_of));
            let text = CODE.fit(&said.text, width - 4.0);
            let x = ((from + to - CODE.width(&text)) / 2.0)
                .min(width - 2.0 - CODE.width(&text))
                .max(2.0);
            let label = Label::new(&text, Point::new(x, y - 13.0), width, CODE, Ink::Text);
            let kind = if said.is_new {
                PatchKind::Marked(Tone::Action)
            } else {
                PatchKind::Ground(Ink::Panel)
            };
            let ground = Patch { area: label.area.inflate(2.0, 0.0), kind };
            let node = add(&mut scene, label, vec![ground]);
            let kind =
                if said.kind == TokenKind::Question { LinkKind::Solid } else { LinkKind::Dashed };
            scene.graph.add_edge(
                node,
                node,
                Link::new(kind, vec![Point::new(from, y), Point::new(to, y)]),
            );
        }
        scene
    }
}
