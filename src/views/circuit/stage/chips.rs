//! Short texts on grounds of their own, set in lines like words.

use kurbo::{Point, Rect, Vec2};

use crate::scene::{Anchor, Face, Font, Ink, Label, Node, Patch, PatchKind, Prose, Reference};

pub const CODE: Font = Font::new(Face::Mono, 15.0);
pub const NOTE: Font = Font::new(Face::Sans, 15.0);
pub const HEADING: Font = Font::new(Face::SansBold, 15.0);
pub const LINE: f64 = 24.0;
pub const PADDING: f64 = 8.0;
const INSET: f64 = 4.0;
const GAP: f64 = 5.0;
/// No more would fit in any room.
const MOST_CHIPS: usize = 32;

#[derive(Clone, Debug)]
pub struct Chip {
    /// Plain words before its text.
    pub label: String,
    pub text: String,
    pub ground: PatchKind,
    pub reference: Option<Reference>,
    /// Whether it stays when there is no room for all.
    pub is_needed: bool,
}

impl Chip {
    pub fn new(label: &str, text: String, ground: PatchKind) -> Self {
        Self { label: label.to_owned(), text, ground, reference: None, is_needed: false }
    }

    /// Marks it, if the sentence names it.
    pub fn known_as(self, reference: Reference, sentence: &Prose) -> Self {
        let tone = sentence.tone_of(&reference);
        Self {
            ground: tone.map_or(self.ground, PatchKind::Marked),
            is_needed: self.is_needed || tone.is_some(),
            reference: Some(reference),
            ..self
        }
    }

    fn indent(&self) -> f64 {
        NOTE.width(&self.label)
            + if self.label.is_empty() || self.text.is_empty() { 0.0 } else { GAP }
    }

    fn width(&self) -> f64 {
        self.indent() + CODE.width(&self.text) + 2.0 * INSET
    }

    fn draw(&self, node: &mut Node, area: Rect) {
        let (start, room) =
            (Point::new(area.x0 + INSET, area.center().y), area.width() - 2.0 * INSET + 0.01);
        let label = Label::new(&self.label, start, room, NOTE, Ink::Text);
        let indent = if self.label.is_empty() { 0.0 } else { label.area.width() + GAP };
        let text = Label::new(&self.text, start + (indent, 0.0), room - indent, CODE, Ink::Text);
        node.labels.extend([label, text].into_iter().filter(|own| !own.text.is_empty()));
        node.patches.push(Patch { area, kind: self.ground });
        node.anchors.extend(self.reference.clone().map(|own| Anchor::new(own, area, CODE.size)));
    }
}

/// From the top left corner of the first.
fn places(chips: &[Chip], width: f64) -> Vec<Rect> {
    let (mut x, mut y) = (0.0, 0.0);
    let place = |chip: &Chip| {
        let own = chip.width().min(width);
        if x + own > width {
            (x, y) = (0.0, y + LINE);
        }
        x += own + GAP;
        Rect::new(x - own - GAP, y + 1.5, x - GAP, y + LINE - 1.5)
    };
    chips.iter().map(place).collect()
}

/// Adds rows at the bottom of a node. Where they would be too many, the first chips are counted.
pub fn append(node: &mut Node, chips: &[Chip], most_lines: usize) {
    let (width, limit) = (node.frame.width() - 2.0 * PADDING, LINE * most_lines as f64);
    let showing = |others: usize| {
        let spare = chips.iter().filter(|chip| !chip.is_needed).count();
        let (left_out, mut skipped) = (spare.saturating_sub(others), 0);
        let kept = chips.iter().filter(|chip| {
            skipped += usize::from(!chip.is_needed);
            chip.is_needed || skipped > left_out
        });
        let count = (left_out > 0)
            .then(|| Chip::new(&format!("{left_out} more"), String::new(), PatchKind::Hole));
        count.into_iter().chain(kept.cloned()).collect::<Vec<_>>()
    };
    let fits = |shown: &Vec<Chip>| places(shown, width).last().is_none_or(|last| last.y1 <= limit);
    let mut choices = (0..=chips.len().min(MOST_CHIPS)).rev().map(showing);
    let shown = choices.find(fits).unwrap_or_else(|| showing(0));
    let corner = (node.frame.x0 + PADDING, node.frame.y1);
    for (chip, place) in shown.iter().zip(places(&shown, width)) {
        let area = place + Vec2::from(corner);
        chip.draw(node, area);
        node.frame.y1 = area.y1 + 1.5;
    }
}
