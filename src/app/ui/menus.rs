//! The menu bar.

use egui::Ui;

use super::keys::{self, Binding};
use super::{bookmarks, panels};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::Model;
use crate::app::model::dialog::Intent;
use crate::language::Language;
use crate::scene::Theme;
use crate::source::shortened;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    ui.menu_button("File", |ui| scrolling(ui, |ui| file(ui, model, actions)));
    ui.add_enabled_ui(model.visible_workspace().is_some() && model.comparison.is_none(), |ui| {
        ui.menu_button("Edit", |ui| {
            scrolling(ui, |ui| items(ui, keys::edit_bindings(), model, actions))
        });
    });
    ui.menu_button("View", |ui| scrolling(ui, |ui| view(ui, model, actions)));
    ui.add_enabled_ui(model.visible_workspace().is_some(), |ui| {
        ui.menu_button("Panels", |ui| {
            if let Some(workspace) = &model.workspace {
                panels::menu(ui, workspace, actions);
            }
            ui.separator();
            items(ui, keys::panel_bindings(), model, actions);
        });
        ui.menu_button("Run", |ui| {
            scrolling(ui, |ui| items(ui, keys::run_bindings(), model, actions))
        });
        ui.menu_button("Lesson", |ui| {
            items(ui, keys::comparison_bindings(model.comparison.is_some()), model, actions);
            ui.separator();
            if let Some(workspace) = &model.workspace {
                bookmarks::menu(ui, workspace, actions);
            }
        });
    });
    ui.menu_button("Help", |ui| items(ui, keys::help_bindings(false), model, actions));
}

fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let height = ui.ctx().content_rect().height() - 60.0;
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, contents);
}

fn items(ui: &mut Ui, bindings: Vec<Binding>, model: &Model, actions: &mut Actions) {
    for binding in bindings {
        let is_enabled = !binding.needs_program() || model.visible_workspace().is_some();
        ui.add_enabled_ui(is_enabled, |ui| binding.menu_item(ui, actions));
    }
}

fn file(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    for language in Language::ALL {
        if ui.button(format!("New {} program", language.profile().name)).clicked() {
            actions.push(Action::Leave(Intent::New(language)));
        }
    }
    ui.separator();
    items(ui, keys::file_bindings(), model, actions);
    if !model.preferences.recent.is_empty() {
        ui.separator();
        ui.weak("Recent");
        recent_files(ui, &model.preferences.recent, actions);
    }
}

pub fn recent_files(ui: &mut Ui, recent: &[std::path::PathBuf], actions: &mut Actions) {
    for path in recent {
        let name = shortened(&path.file_name().unwrap_or_default().to_string_lossy(), 40);
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            actions.push(Action::Leave(Intent::File(path.clone())));
        }
    }
}

fn view(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    for theme in Theme::ALL {
        if ui.radio(model.preferences.theme == theme, theme.name()).clicked() {
            actions.push(Action::Theme(theme));
        }
    }
    ui.separator();
    if ui.checkbox(&mut model.preferences.has_motion.clone(), "Motion between steps").clicked() {
        actions.push(Action::ToggleMotion);
    }
    if let Some(workspace) = model.visible_workspace().filter(|own| own.loaded.has_lowering())
        && ui.checkbox(&mut workspace.lowered.is_some(), "The lowered program").clicked()
    {
        actions.push(Action::Run(Control::ToggleLowered));
    }
    ui.separator();
    ui.weak(format!("Zoom {:.0}%", model.preferences.zoom * 100.0));
    items(ui, keys::view_bindings(), model, actions);
}
