//! The program after lowering, under its source.

use egui::{ScrollArea, Ui};

use crate::app::ui::source;
use crate::language::Language;
use crate::scene::Theme;

pub fn show(ui: &mut Ui, text: &str, language: Language, theme: Theme) {
    ui.heading("The program as it is run");
    ScrollArea::vertical().id_salt("lowered").auto_shrink(false).show(ui, |ui| {
        ui.add(egui::Label::new(source::coloured(text, language, theme, 14.0)).selectable(true));
    });
}
