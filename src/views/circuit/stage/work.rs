//! The frames of the working class, as cards with their variables.

use kurbo::{Point, Rect};

use super::chips::{self, CODE, Chip, HEADING, LINE, NOTE, PADDING};
use crate::intml::machine::{Machine, Status};
use crate::scene::{Emphasis, Ink, Key, Label, Node, NodeKind, Patch, PatchKind, Prose, Reference};
use crate::source::{counted, grouped, shortened};
use crate::views::circuit::sentence::{Outcome, frame_name, result_as_read};
use crate::views::circuit::{keys, panels, result_text};

const MOST_FRAMES: usize = 8;
const LONGEST_VALUE: usize = 44;
/// With one line of variables.
pub const USUAL_HEIGHT: f64 = 3.0 * LINE + 4.0;

#[derive(Clone, Debug)]
pub struct Card {
    key: Key,
    heading: &'static str,
    /// The calls that lead to it, and then its own name.
    trail: Vec<String>,
    variables: Vec<Chip>,
    outcome: Option<Chip>,
    emphasis: Emphasis,
}

/// What the sentence on a finished run names.
fn totals(machine: &Machine) -> Vec<Chip> {
    let memory = &machine.memory;
    let as_term = result_as_read(machine, LONGEST_VALUE).and(result_text(machine, LONGEST_VALUE));
    let figures = [
        ("as a term", as_term),
        ("hops", (memory.hops > 0).then(|| grouped(memory.hops))),
        ("token's peak", (memory.hops > 0).then(|| counted(memory.peak_bits, "bit"))),
        (
            "working peak",
            (memory.peak_working_bits > 0).then(|| counted(memory.peak_working_bits, "bit")),
        ),
    ];
    let ground = PatchKind::Ground(Ink::MutedTint);
    figures.into_iter().filter_map(|(label, text)| Some(Chip::new(label, text?, ground))).collect()
}

/// The newest last. Beside a circuit that one stands alone, under the names of its callers.
pub fn cards(
    machine: &Machine,
    outcome: Option<&Outcome>,
    sentence: &Prose,
    has_circuit: bool,
) -> Vec<Card> {
    let (frames, is_done) =
        (&machine.memory.frames, matches!(machine.memory.status, Status::Done(_)));
    let recent = frames.len().saturating_sub(MOST_FRAMES)..frames.len();
    let card = |depth: usize| {
        let is_newest = depth + 1 == frames.len();
        let first = match has_circuit {
            true => {
                recent.clone().rfind(|&own| frames[own].resume.is_node()).unwrap_or(recent.start)
            }
            false => depth,
        };
        let variable = |(name, value): (String, String)| {
            Chip::new(
                "",
                format!("{name} = {}", shortened(&value, LONGEST_VALUE)),
                PatchKind::Value,
            )
        };
        let outcome = outcome.filter(|_| is_newest).map(|Outcome { label, value }| {
            Chip::new(label, value.clone(), PatchKind::Value)
                .known_as(Reference::Outcome(keys::WORK), sentence)
        });
        let key = if is_newest { keys::WORK } else { keys::nameless(1000 + depth) };
        Card {
            key,
            heading: if is_done { "the end of" } else { "working out" },
            trail: (first..=depth).map(|own| frame_name(machine, own)).collect(),
            variables: match is_done && has_circuit {
                true => totals(machine),
                false => {
                    panels::variables(machine, depth).into_iter().rev().map(variable).collect()
                }
            },
            outcome,
            emphasis: sentence
                .tone_of(&Reference::Node(key))
                .map_or(Emphasis::None, Emphasis::Named),
        }
    };
    recent.clone().skip(if has_circuit { recent.len() - 1 } else { 0 }).map(card).collect()
}

impl Card {
    /// With its top left corner at the origin.
    pub fn node(&self, width: f64, most_lines: usize) -> Node {
        let mut node = Node::new(self.key, NodeKind::Card, Rect::new(0.0, 0.0, width, LINE));
        node.patches.push(Patch { area: node.frame, kind: PatchKind::Heading(Ink::PurpleTint) });
        let heading =
            Label::new(self.heading, Point::new(PADDING, LINE / 2.0), width, HEADING, Ink::Text);
        let start = Point::new(heading.area.x1 + 8.0, LINE / 2.0);
        let room = width - PADDING - start.x;
        let trail =
            Label::new(&super::trail(&self.trail, CODE, room), start, room, CODE, Ink::Text);
        node.labels.extend([heading, trail]);
        node.frame.y1 += 1.0;
        chips::append(&mut node, &self.variables, most_lines);
        if self.variables.is_empty() && self.outcome.is_none() {
            let start = Point::new(PADDING, node.frame.y1 + LINE / 2.0);
            node.labels.push(Label::new("no variables", start, width, NOTE, Ink::Faint));
            node.frame.y1 += LINE;
        }
        chips::append(&mut node, self.outcome.as_slice(), 1);
        node.frame.y1 += 3.0;
        Node { emphasis: self.emphasis, ..node }
    }
}
