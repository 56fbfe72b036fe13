//! A sentence in a strip of fixed height, so that the stage keeps its size from one to the next.

use egui::{Sense, Ui, WidgetType, vec2};

use super::style::named;
use super::{canvas, pointing};
use crate::layout::text;
use crate::scene::{Ink, Prose, Theme};

/// In the largest type at which it fits `height`, up to `largest`.
pub fn show(
    ui: &mut Ui,
    words: &Prose,
    (height, largest): (f32, f64),
    ink: Ink,
    side: u64,
    theme: Theme,
) {
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let drawing = text::fitted(words, canvas::rect(area).size(), largest, ink);
    let by = drawing.placing(canvas::point(area.min), 1.0);
    canvas::paint(ui.painter(), &drawing.figures, by, theme);
    pointing::note_mentions(ui.ctx(), side, drawing.anchors.iter().map(|anchor| anchor.moved(by)));
    named(response, WidgetType::Label, &words.plain());
}
