//! Draws the model, and tells what the user asked for as [`Action`](super::action::Action)s.

use crate::app::action::Actions;
use crate::app::model::Model;
mod bookmarks;
pub mod canvas;
mod chart;
mod comparison;
mod dialogs;
mod export_form;
mod gallery;
mod keys;
mod layout;
mod panels;
mod plot;
mod presentation;
mod settings;
mod source;
mod space;
mod stage;
pub mod style;
mod toolbar;
mod transport;

pub fn show(ui: &mut egui::Ui, model: &mut Model, actions: &mut Actions) {
    if model.dialog.is_none() {
        let has_program = model.visible_workspace().is_some();
        keys::read(ui.ctx(), has_program, model.presentation.as_ref(), actions);
    }
    layout::show(ui, model, actions);
    if let Some(dialog) = &mut model.dialog {
        dialog.show(ui.ctx(), model.preferences.theme, actions);
    }
}
