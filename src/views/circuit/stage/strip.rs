//! The token as a strip of named fields, each as wide as its bits, against the bound.

use kurbo::{Point, Rect, Vec2};

use super::chips::{self, Chip, HEADING, LINE, NOTE, PADDING};
use crate::intml::formula::Formula;
use crate::intml::machine::{Machine, Token};
use crate::scene::{
    Emphasis, Ink, Label, Node, NodeKind, Patch, PatchKind, Prose, Reference, TokenKind,
};
use crate::source::{counted, grouped};
use crate::views::circuit::fields::Contents;
use crate::views::circuit::keys;
use crate::views::circuit::speech::Speech;
use crate::views::circuit::values::Values;

const BAR: f64 = 22.0;
const WIDEST_BIT: f64 = 30.0;
const MOST_LINES: usize = 3;
/// With two lines of fields.
pub const USUAL_HEIGHT: f64 = 3.0 * LINE + BAR + 4.0;

#[derive(Clone, Debug)]
struct Segment {
    /// On the bar, where there is room.
    name: String,
    chip: Chip,
    bits: u64,
}

#[derive(Clone, Debug)]
pub struct Strip {
    token: Vec<Segment>,
    working: Option<Segment>,
    bound: Option<u64>,
    size: String,
    formula: Option<String>,
    emphasis: Emphasis,
}

fn working_memory(machine: &Machine) -> Option<Segment> {
    let bits = machine.memory.working_bits;
    let label = format!("beside it: {} of working memory", counted(bits, "bit"));
    let chip = Chip::new(&label, String::new(), PatchKind::Ground(Ink::PurpleTint));
    (bits > 0).then(|| Segment { name: "working".to_owned(), chip, bits })
}

/// The first `outside` values of the stack belong to the levels around the one on show.
fn segments(machine: &Machine, token: &Token, outside: usize, sentence: &Prose) -> Vec<Segment> {
    let plain = |name: &str, label: &str, bits| {
        let chip = Chip::new(label, String::new(), PatchKind::Ground(Ink::MutedTint));
        (bits > 0).then(|| Segment { name: name.to_owned(), chip, bits })
    };
    let Contents { fields, tag_bits, told_bits } = Contents::of_token(machine, token);
    let is_named = |nth| sentence.tone_of(&Reference::Cell(keys::STRIP, nth)).is_some();
    let fields = fields.into_iter().zip(0..).map(|(field, nth)| {
        let (ground, state) = match !field.is_packed && field.height >= Some(outside) {
            true => (PatchKind::Value, "in scope:"),
            false => (PatchKind::Hole, "kept:"),
        };
        // The mark hides the ground that tells which it is.
        let is_first_named = is_named(nth) && !(0..nth).any(is_named);
        let chip = Chip::new(if is_first_named { state } else { "" }, field.text(), ground);
        Segment { chip, name: field.name, bits: field.bits }
    });
    let cells = fields.chain(plain("tags", &counted(tag_bits, "tag"), tag_bits)).zip(0..).map(
        |(own, nth)| Segment {
            chip: own.chip.known_as(Reference::Cell(keys::STRIP, nth), sentence),
            ..own
        },
    );
    let speech = Speech::of(Values::of(machine), token.wire, token.flow, token.message);
    let kind = if speech.kind() == TokenKind::Question { "question" } else { "answer" };
    let chip = Chip::new(&format!("{kind}:"), speech.short(), PatchKind::Ground(Ink::PrimaryTint));
    let chip = Chip { is_needed: true, ..chip }.known_as(Reference::Outcome(keys::STRIP), sentence);
    let message = Segment { name: kind.to_owned(), chip, bits: told_bits };
    plain("waiting", "tokens that wait", token.waiting_bits)
        .into_iter()
        .chain(cells)
        .chain([message])
        .collect()
}

impl Strip {
    pub fn new(
        machine: &Machine,
        formula: Option<&Formula>,
        outside: usize,
        sentence: &Prose,
    ) -> Self {
        let token = machine
            .memory
            .token
            .map(|own| segments(machine, &own, outside, sentence))
            .unwrap_or_default();
        let bound = machine.executable().bound();
        let bits = machine.memory.token.as_ref().map(|own| own.total_bits());
        let size = match (bits, bound) {
            (Some(bits), Some(bound)) => format!("{} of {}", grouped(bits), counted(bound, "bit")),
            (Some(bits), None) => counted(bits, "bit"),
            (None, _) => "none under way".to_owned(),
        };
        let formula = match (bound, formula) {
            (None, _) => Some("no bound".to_owned()),
            (Some(0), _) => None,
            (Some(bound), Some(formula)) => {
                Some(format!("bound {} {}", grouped(bound), formula.related()))
            }
            (Some(bound), None) => Some(format!("bound {}", grouped(bound))),
        };
        let tone = sentence.tone_of(&Reference::Node(keys::STRIP));
        let emphasis = tone.map_or(Emphasis::None, Emphasis::Named);
        Self { token, working: working_memory(machine), bound, size, formula, emphasis }
    }

    /// With its top left corner at the origin.
    pub fn node(&self, width: f64) -> Node {
        let mut node = Node::new(keys::STRIP, NodeKind::Card, Rect::new(0.0, 0.0, width, LINE));
        let (y, right) = (LINE / 2.0 + 1.0, width - PADDING);
        let title = Label::new("token", Point::new(PADDING, y), right, HEADING, Ink::Text);
        let size = Label::new(
            &self.size,
            Point::new(title.area.x1 + 8.0, y),
            right / 2.0,
            NOTE,
            Ink::Text,
        );
        let bound = self.formula.as_ref().map(|text| {
            let room = right - size.area.x1 - 14.0;
            let text = if NOTE.width(text) <= room {
                text
            } else {
                text.split(['=', '≤']).next().unwrap_or(text)
            };
            Label::new(text, Point::new(right, y), room, NOTE, Ink::Blue).right_aligned()
        });
        node.labels.extend([title, size].into_iter().chain(bound));
        self.bar(&mut node);
        let all = self.token.iter().chain(&self.working).map(|own| own.chip.clone());
        chips::append(&mut node, &all.collect::<Vec<_>>(), MOST_LINES);
        node.frame.y1 = (node.frame.y1 + 4.0).max(USUAL_HEIGHT);
        node.handle.toggles = self.bound.is_some_and(|bits| bits > 0);
        node.handle.hint =
            node.handle.toggles.then(|| "Click to see what sets the bound.".to_owned());
        Node { emphasis: self.emphasis, ..node }
    }

    fn bar(&self, node: &mut Node) {
        let (top, width) = (node.frame.y1 + 1.0, node.frame.width() - 2.0 * PADDING - 6.0);
        let held: f64 = self.token.iter().map(|own| own.bits as f64).sum();
        let capacity = self.bound.map_or(held, |bits| bits as f64).max(held);
        let working = self.working.as_ref().map_or(0.0, |own| own.bits as f64);
        // Some room is always kept for working memory, so that the scale seldom changes.
        let per_bit = (width / (capacity + working.max(capacity / 3.0))).min(WIDEST_BIT);
        let stretch = |from: f64, bits: f64| {
            let x = PADDING + from * per_bit;
            Rect::new(x, top, x + bits * per_bit, top + BAR - 3.0)
        };
        if capacity > 0.0 {
            node.patches.push(Patch { area: stretch(0.0, capacity), kind: PatchKind::Hole });
        }
        let mut start = 0.0;
        let fields = self.token.iter().map(|own| {
            start += own.bits as f64;
            (own, stretch(start - own.bits as f64, own.bits as f64))
        });
        let beyond =
            self.working.iter().map(|own| (own, stretch(capacity, working) + Vec2::new(6.0, 0.0)));
        for (segment, area) in fields.chain(beyond).filter(|own| own.0.bits > 0) {
            if segment.chip.ground == PatchKind::Hole {
                node.patches.push(Patch { area, kind: PatchKind::Ground(Ink::MutedTint) });
            }
            node.patches.push(Patch { area, kind: segment.chip.ground });
            let mut names =
                [&*segment.name, segment.name.rsplit(' ').next().unwrap_or_default()].into_iter();
            if let Some(name) = names.find(|own| NOTE.width(own) + 2.0 <= area.width()) {
                let start = area.center() - (NOTE.width(name) / 2.0, 0.0);
                node.labels.push(Label::new(name, start, area.width(), NOTE, Ink::Faint));
            }
        }
        node.frame.y1 += BAR;
    }
}
