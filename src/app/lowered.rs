//! The program after lowering, under its source.

use egui::{ScrollArea, Ui};

use super::editor;
use crate::language::{Language, Loaded};
use crate::scene::Theme;

const MOST_LINES: usize = 400;

/// `None` where the language has nothing to lower to.
pub fn text(loaded: &Loaded, entry: usize) -> Option<String> {
    let entries = if entry < loaded.entries.len() { &[entry][..] } else { &[] };
    let lowered = loaded.lower(entries)?.unwrap_or_default();
    let more = lowered.lines().nth(MOST_LINES).map(|_| "… `lucido lower` prints the rest");
    Some(lowered.lines().take(MOST_LINES).chain(more).collect::<Vec<_>>().join("\n"))
}

pub fn show(ui: &mut Ui, text: &str, language: Language, theme: Theme) {
    ui.heading("Lowered");
    ScrollArea::vertical().id_salt("lowered").auto_shrink(false).show(ui, |ui| {
        ui.add(egui::Label::new(editor::coloured(text, language, theme, 14.0)).selectable(true));
    });
}
