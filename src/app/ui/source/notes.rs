//! Diagnostics, each written under its line.

use std::collections::BTreeMap;
use std::sync::Arc;

use egui::{Galley, Rect, Sense, Stroke, StrokeKind, Ui, WidgetType, pos2, vec2};

use super::page::Page;
use crate::app::ui::style;
use crate::app::ui::style::{colour, named};
use crate::scene::{Ink, Prose, Theme};
use crate::source::{Diagnostic, Source, Span};

const NOTE_PADDING: egui::Vec2 = vec2(8.0, 4.0);
const MOST_NOTES: usize = 200;

/// A diagnostic, written under its line.
pub struct Note {
    span: Span,
    inks: (Ink, Ink),
    galley: Arc<Galley>,
}

impl Note {
    pub fn height(&self) -> f32 {
        self.galley.size().y + 2.0 * NOTE_PADDING.y
    }
}

/// The gravest diagnostic of each line, by the offset of that line's end.
pub fn by_line(
    ui: &Ui,
    source: &Source,
    diagnostics: &[Diagnostic],
    width: f32,
    theme: Theme,
) -> BTreeMap<usize, Note> {
    let mut notes = BTreeMap::new();
    let by_gravity = diagnostics
        .iter()
        .filter(|d| d.is_error())
        .chain(diagnostics.iter().filter(|d| !d.is_error()));
    for diagnostic in
        by_gravity.filter(|diagnostic| diagnostic.elsewhere.is_none()).take(MOST_NOTES)
    {
        let line = source.line_span(source.line(diagnostic.span));
        if line.len() > 0 {
            notes.entry(line.range().end).or_insert_with(|| {
                let (sign, inks) = if diagnostic.is_error() {
                    ("✖", (Ink::Error, Ink::ErrorTint))
                } else {
                    ("⚠", (Ink::Brown, Ink::SecondaryTint))
                };
                let ink = colour(theme, Ink::Text);
                let mut job = style::prose(
                    &Prose::new(format!("{sign} {}", diagnostic.message)),
                    13.5,
                    ink,
                    ink,
                );
                job.wrap.max_width = width - 2.0 * NOTE_PADDING.x;
                Note { span: diagnostic.span, inks, galley: ui.painter().layout_job(job) }
            });
        }
    }
    notes
}

pub fn paint(ui: &Ui, page: &Page, line_end: usize, note: &Note, width: f32, theme: Theme) {
    let (edge, fill) = (colour(theme, note.inks.0), colour(theme, note.inks.1));
    let corner = pos2(page.origin.x, page.place_of(line_end).bottom() + 1.0);
    let area = Rect::from_min_size(corner, vec2(width, note.height()));
    ui.painter().rect(area, 4.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    ui.painter().galley(corner + NOTE_PADDING, Arc::clone(&note.galley), edge);
    named(
        ui.interact(area, ui.id().with(line_end), Sense::hover()),
        WidgetType::Label,
        note.galley.text(),
    );
    for marked in page.boxes(note.span).into_iter().take(3) {
        let wave = (0..=(marked.width() / 3.0) as u32).map(|index| {
            marked.left_bottom() + vec2(index as f32 * 3.0, if index % 2 == 0 { 1.0 } else { -1.5 })
        });
        ui.painter().line(wave.collect(), Stroke::new(1.4, edge));
    }
}
