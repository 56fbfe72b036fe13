//! Draws the model, and tells what the user asked for as [`Action`](super::action::Action)s.

mod banners;
mod bookmarks;
pub mod canvas;
mod chart;
mod comparison;
mod dialogs;
mod export_form;
mod gallery;
mod keys;
mod menus;
mod network;
mod panels;
pub mod pointing;
mod presentation;
mod sentence;
mod settings;
mod slide;
mod source;
mod stage;
pub mod style;
mod timeline;
mod toolbar;
mod transport;
mod workspace;

use egui::{CentralPanel, Panel, Ui};
use style::filled;

use super::action::Actions;
use super::model::Model;
use crate::scene::Ink;

pub fn show(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    let (ctx, theme, mode) = (ui.ctx().clone(), model.preferences.theme, keys::Mode::of(model));
    pointing::begin(&ctx);
    if model.dialog.is_none() {
        keys::read(&ctx, mode, actions);
    }
    match model.presentation {
        Some(_) => presentation::show(ui, model, actions),
        None => window(ui, model, actions),
    }
    match &mut model.dialog {
        Some(dialog) => dialog.show(&ctx, mode, theme, actions),
        None => pointing::finish(&ctx, theme),
    }
}

fn window(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    let theme = model.preferences.theme;
    Panel::top("menus").frame(filled(theme, Ink::Panel, 6, 2)).show(ui, |ui| {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().interact_size.y = 22.0;
            ui.spacing_mut().button_padding.x = if workspace::is_low(ui) { 1.0 } else { 5.0 };
            menus::show(ui, model, actions);
            if workspace::is_low(ui) {
                toolbar::show(ui, model, actions);
            }
        });
        if !workspace::is_low(ui) && model.workspace.is_some() {
            ui.horizontal(|ui| toolbar::show(ui, model, actions));
        }
    });
    banners::show(ui, model, actions);
    match (model.workspace.as_mut().filter(|_| !model.in_gallery), &mut model.comparison) {
        (Some(left), Some(comparison)) => comparison.show(ui, left, &model.preferences, actions),
        (Some(workspace), None) => workspace::show(ui, workspace, &model.preferences, actions),
        (None, _) => {
            CentralPanel::default()
                .frame(filled(theme, Ink::Stage, 0, 0))
                .show(ui, |ui| gallery::show(ui, model, actions));
        }
    }
}
