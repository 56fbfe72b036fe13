//! The bar for finding and replacing.

use egui::{Key, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions, Edit};
use crate::app::model::editor::{Search, text};
use crate::app::ui::style::{is_entered, named};
use crate::timeline::Direction::{Backward, Forward};

pub fn show(ui: &mut Ui, search: &mut Search, program: &str, actions: &mut Actions) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding = egui::vec2(6.0, 1.0);
    let width = (ui.available_width() - 160.0).max(50.0);
    let mut commands = Vec::new();
    let mut field = |ui: &mut Ui, text: &mut String, name: &str, on_enter: Edit| {
        let field = ui.add(
            TextEdit::singleline(text)
                .font(egui::TextStyle::Monospace)
                .hint_text(name)
                .desired_width(width),
        );
        if is_entered(&field) {
            commands.push(on_enter);
            field.request_focus();
        } else if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            commands.push(Edit::CloseSearch);
        }
        named(field, WidgetType::TextEdit, name)
    };
    let mut button = |ui: &mut Ui, sign: &str, name: &str, command| {
        let clicked =
            named(ui.button(sign), WidgetType::Button, name).on_hover_text(name).clicked();
        actions.extend(clicked.then_some(Action::Edit(command)));
    };
    ui.horizontal(|ui| {
        let direction = if ui.input(|input| input.modifiers.shift) { Backward } else { Forward };
        let sought = field(ui, &mut search.sought, "Find", Edit::Find(direction));
        if std::mem::take(&mut search.wants_focus) {
            sought.request_focus();
        }
        button(ui, "↑", "The match before", Edit::Find(Backward));
        button(ui, "↓", "The next match", Edit::Find(Forward));
        button(ui, "✕", "Close the search", Edit::CloseSearch);
        ui.small(format!("{} found", text::matches(program, &search.sought).count()));
    });
    ui.horizontal(|ui| {
        field(ui, &mut search.replacement, "Replace with", Edit::Replace);
        button(ui, "Replace", "Replace this match", Edit::Replace);
        button(ui, "All", "Replace all", Edit::ReplaceAll);
    });
    actions.extend(commands.into_iter().map(Action::Edit));
}
