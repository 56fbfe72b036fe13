//! The stage: one level of the circuit, the working class, and the token's strip.

mod chips;
mod outline;
mod placing;
mod strip;
pub mod work;

pub use chips::{CODE, HEADING, LINE, NOTE};
use kurbo::{Rect, Size, Vec2};
pub use outline::{Outline, Visitor, box_hint, wire_hint};
pub use strip::Strip;

use super::keys;
use crate::scene::{Folding, Font, Legend, LinkKind, PatchKind, Prose, Scene, Switch, TokenKind};
use crate::views::forecast;

const WIDTHS: (f64, f64) = (440.0, 760.0);
const GAP: f64 = 7.0;
const THIN_GAP: f64 = 2.0;
/// Under the outline, with the card of the working class and the forecast.
const USUAL_FOOT: f64 = strip::USUAL_HEIGHT + work::USUAL_HEIGHT + LINE + 2.0 * GAP;
/// Of the scene that is not fitted to any room.
const TALLEST: f64 = 1600.0;

#[derive(Debug)]
pub struct Stage {
    pub outline: Option<Outline>,
    pub cards: Vec<work::Card>,
    pub forecast: Option<Prose>,
    pub strip: Strip,
    pub switches: Vec<Switch>,
}

/// `a › b › c`, without as many of the first names as it takes to fit.
fn trail(names: &[String], font: Font, room: f64) -> String {
    let from = |first: usize| {
        format!("{}{}", if first > 0 { "… › " } else { "" }, names[first..].join(" › "))
    };
    let last = names.len().saturating_sub(1);
    (0..last).map(from).find(|text| font.width(text) <= room).unwrap_or_else(|| from(last))
}

pub fn legend(has_strip: bool) -> Vec<(Legend, &'static str)> {
    let entries = [
        Some((Legend::Token(TokenKind::Question), "asks")),
        Some((Legend::Token(TokenKind::Answer), "answers")),
        Some((Legend::Link(LinkKind::DashedWire), "variable")),
        has_strip.then_some((Legend::Patch(PatchKind::Hole), "kept for later")),
        Some((Legend::Note, "×n trips")),
        has_strip.then_some((Legend::Patch(PatchKind::Value), "in scope")),
    ];
    entries.into_iter().flatten().collect()
}

impl Stage {
    /// `most_rows` are those of the circuit's longest level, so that it is as high at every step.
    pub fn whole(&self, most_rows: usize) -> Scene {
        let height = (most_rows as f64 * 42.0).max(200.0) + USUAL_FOOT;
        self.fit(Size::new(620.0, height.min(TALLEST)))
    }
}

impl Folding for Stage {
    fn least_width(&self) -> f64 {
        WIDTHS.0
    }

    fn fit(&self, room: Size) -> Scene {
        let width = room.width.clamp(WIDTHS.0, WIDTHS.1);
        let (strip, forecast) =
            (self.strip.node(width), forecast::line(keys::FORECAST, self.forecast.as_ref(), width));
        let mut left = room.height - strip.frame.height() - LINE - GAP - 2.0 * THIN_GAP;
        let mut cards = Vec::new();
        for card in self.cards.iter().rev() {
            let node = card.node(width, if self.outline.is_some() { 2 } else { 4 });
            let height = node.frame.height() + if cards.is_empty() { 0.0 } else { GAP };
            if !cards.is_empty() && height > left {
                break;
            }
            left -= height;
            cards.push(node);
        }
        let outline = self.outline.as_ref();
        let mut scene = outline
            .map(|own| own.scene(Size::new(width, left), room.height - USUAL_FOOT))
            .unwrap_or_default();
        // The strip keeps to the bottom, where there is a circuit to change above it.
        let mut y = if outline.is_some() { left.max(scene.bounds().y1) + GAP } else { 0.0 };
        let spaced = cards
            .into_iter()
            .rev()
            .enumerate()
            .map(|(nth, card)| (card, if nth == 0 { 0.0 } else { GAP }));
        for (mut node, above) in spaced.chain([(forecast, THIN_GAP), (strip, THIN_GAP)]) {
            node.move_by(Vec2::new(0.0, y + above));
            y = node.frame.y1;
            scene.graph.add_node(node);
        }
        Scene {
            extent: Rect::new(0.0, 0.0, width, y),
            focus: Vec::from_iter(scene.token.as_ref().map(|token| token.bounds())),
            legend: if outline.is_some() { legend(true) } else { Vec::new() },
            switches: self.switches.clone(),
            ..scene
        }
    }
}

impl Folding for Strip {
    fn least_width(&self) -> f64 {
        0.0
    }

    fn fit(&self, room: Size) -> Scene {
        let mut scene = Scene::default();
        scene.graph.add_node(self.node(room.width.clamp(200.0, WIDTHS.1)));
        scene
    }
}
