//! The questions and notes that cover the window until they are answered.

use std::path::PathBuf;

use egui::{Grid, Modal, RichText, ScrollArea, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::dialog::{Dialog, Purpose};
use crate::app::ui::keys;
use crate::app::ui::keys::Binding;
use crate::app::ui::style::{colour, is_entered, named};
use crate::scene::{Ink, Theme};

const CLOSE: Action = Action::CloseDialog;

impl Dialog {
    pub fn show(
        &mut self,
        ctx: &egui::Context,
        mode: keys::Mode,
        theme: Theme,
        actions: &mut Actions,
    ) {
        let room = ctx.content_rect().size() * 0.88;
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18);
        let id = egui::Id::new(std::mem::discriminant(self));
        let modal = Modal::new(id).frame(frame).show(ctx, |ui| {
            ui.set_width(room.x.min(if matches!(self, Self::Keys { .. }) { 840.0 } else { 540.0 }));
            ui.spacing_mut().item_spacing.y = 10.0;
            self.contents(ui, room.y - 120.0, mode, theme, actions);
        });
        if modal.should_close() {
            actions.push(CLOSE);
        }
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        tallest: f32,
        mode: keys::Mode,
        theme: Theme,
        actions: &mut Actions,
    ) {
        match self {
            Self::Unsaved { name, then } => {
                ui.heading(format!("{name} has unsaved edits"));
                let save = Action::Save { then: Some(then.clone()) };
                let discard = Action::Discard(then.clone());
                choices(
                    ui,
                    [("Save them", save), ("Discard them", discard), ("Cancel", CLOSE)],
                    actions,
                );
            }
            Self::Bookmark { note, exists } => {
                ui.heading(if *exists { "This bookmark's note" } else { "Bookmark this step" });
                let entered = field(ui, note, "Note");
                ui.weak("Names between backquotes are set as code.");
                ui.horizontal(|ui| {
                    if ui.button("Keep").clicked() || entered {
                        actions.extend([Action::SetBookmark(note.trim().to_owned()), CLOSE]);
                    }
                    if *exists && ui.button("Remove").clicked() {
                        actions.extend([Action::RemoveBookmark, CLOSE]);
                    }
                    actions.extend(ui.button("Cancel").clicked().then_some(CLOSE));
                });
            }
            Self::Export(form) => {
                ui.heading("What to export");
                let is_complete = form.show(ui);
                ui.horizontal(|ui| {
                    if ui.add_enabled(is_complete, egui::Button::new("Choose the file…")).clicked()
                    {
                        actions.push(Action::Pick(Purpose::Export(form.clone())));
                    }
                    actions.extend(ui.button("Cancel").clicked().then_some(CLOSE));
                });
            }
            Self::Replace { path, purpose } => {
                ui.heading("Replace this file?");
                ui.label(format!("{} holds something else, which would be lost.", path.display()));
                let replace = Action::Write(purpose.clone(), path.clone());
                choices(ui, [("Replace", replace), ("Cancel", CLOSE)], actions);
            }
            Self::Path { purpose, typed, error } => {
                let (heading, verb) = match purpose {
                    Purpose::Open => ("Type the path of a program", "Open this file"),
                    Purpose::Compare => ("Type the path of the other program", "Compare with this"),
                    Purpose::Export(_) | Purpose::ExportGrowth => {
                        ("Type the path to export to", "Export here")
                    }
                    Purpose::SaveLesson { .. } => ("Type the path of the lesson", "Save here"),
                    Purpose::AddFacts(_) => ("Type the path of a file of facts", "Add these facts"),
                    Purpose::SaveAs { .. } => ("Type the path to save to", "Save here"),
                };
                ui.heading(heading);
                let entered = field(ui, typed, "Path");
                if let Some(error) = error {
                    ui.label(RichText::new(&*error).color(colour(theme, Ink::Error)));
                }
                let picked = Action::Picked(purpose.clone(), typed_path(typed));
                actions.extend(entered.then(|| picked.clone()));
                choices(ui, [(verb, picked), ("Cancel", CLOSE)], actions);
            }
            Self::GoToStep(typed) => {
                ui.heading("Go to a step");
                let entered = field(ui, typed, "Step");
                match typed.replace([',', '_', ' '], "").parse() {
                    Ok(step) if ui.button("Go").clicked() || entered => {
                        actions.extend([Action::Run(Control::To(step)), CLOSE]);
                    }
                    Ok(_) => {}
                    Err(_) => _ = ui.weak("Type a whole number, then Enter."),
                }
            }
            Self::Value(whole) => {
                ScrollArea::vertical().max_height(tallest).show(ui, |ui| {
                    ui.add(egui::Label::new(RichText::new(&*whole).monospace()).selectable(true));
                });
                choices(ui, [("Close", CLOSE)], actions);
            }
            Self::About => {
                ui.heading(concat!("Lucido ", env!("CARGO_PKG_VERSION")));
                ui.label(concat!(
                    env!("CARGO_PKG_DESCRIPTION"),
                    ". It is free, under the MIT licence."
                ));
                choices(ui, [("Close", CLOSE)], actions);
            }
            Self::Keys { was_editing } => {
                let mode = if *was_editing { keys::Mode::Editing } else { mode };
                ui.heading(mode.title());
                ScrollArea::vertical()
                    .max_height(tallest)
                    .min_scrolled_height(tallest)
                    .show(ui, |ui| key_list(ui, mode));
                choices(ui, [("Close", CLOSE)], actions);
            }
        }
    }
}

fn choices<const N: usize>(ui: &mut Ui, choices: [(&str, Action); N], actions: &mut Actions) {
    ui.horizontal(|ui| {
        actions.extend(
            choices
                .into_iter()
                .filter(|(label, _)| ui.button(*label).clicked())
                .map(|(_, action)| action),
        );
    });
}

/// Tells whether Enter was pressed in it.
fn field(ui: &mut Ui, text: &mut String, name: &str) -> bool {
    let response = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY).margin(6));
    let entered = is_entered(&response);
    if ui.memory(|memory| memory.focused().is_none()) {
        response.request_focus();
    }
    named(response, WidgetType::TextEdit, name);
    entered
}

/// As a file manager or a shell would write it: perhaps quoted, perhaps from `~`.
fn typed_path(typed: &str) -> PathBuf {
    let bare = typed.trim().trim_matches(['"', '\'']);
    let bare = bare.strip_prefix("file://").unwrap_or(bare);
    match (bare.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(bare),
    }
}

fn key_list(ui: &mut Ui, mode: keys::Mode) {
    let list = |ui: &mut Ui, id: &str, bindings: Vec<Binding>| {
        Grid::new(id).min_row_height(19.0).spacing([16.0, 3.0]).show(ui, |ui| {
            for binding in bindings {
                ui.label(binding.meaning);
                ui.weak(binding.written(ui.ctx()));
                ui.end_row();
            }
        });
    };
    let mut first = mode.bindings();
    if ui.available_width() < 700.0 {
        return list(ui, "all", first);
    }
    let second = first.split_off(first.len().div_ceil(2));
    ui.columns_const(|[left, right]| {
        list(left, "first", first);
        list(right, "second", second);
    });
}
