//! How the window is divided.

use egui::{CentralPanel, Panel, Ui};

use crate::app::action::{Action, Actions};
use crate::app::model::Model;
use crate::app::model::dialog::Intent;
use crate::app::model::workspace::Workspace;
use crate::app::ui::source::{lowered, prompt};
use crate::app::ui::style::filled;
use crate::app::ui::{bookmarks, gallery, panels, plot, source, space, stage, toolbar, transport};
use crate::language::Extra;
use crate::scene::{Ink, Prose, Theme};
use crate::source::grouped;

/// In a narrower window the panels go under the source, to leave the stage its room.
const THREE_COLUMNS: f32 = 1380.0;

fn banner(
    ui: &mut Ui,
    theme: Theme,
    message: &str,
    choices: &[(&str, Action)],
    actions: &mut Actions,
) {
    let id = egui::Id::new(("banner", choices.first().map_or(message, |(label, _)| label)));
    Panel::top(id).frame(filled(theme, Ink::MarkTint, 12, 6)).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.label(Prose(message.to_owned()).plain());
            for (label, action) in choices {
                if ui.button(*label).clicked() {
                    actions.push(action.clone());
                }
            }
        });
    });
}

pub fn show(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    let theme = model.preferences.theme;
    if let (Some(presentation), Some(workspace)) = (&model.presentation, &mut model.workspace) {
        return presentation.show(ui, workspace, model.comparison.as_mut(), theme, actions);
    }
    Panel::top("toolbar")
        .frame(filled(theme, Ink::Panel, 10, 6))
        .show(ui, |ui| toolbar::show(ui, model, actions));
    if let Some(notice) = &model.notice {
        banner(ui, theme, notice, &[("Dismiss", Action::DismissNotice)], actions);
    }
    if let Some(purpose) = &model.unanswered {
        let choices = [
            ("Type a path", Action::TypePath(purpose.clone())),
            ("Never mind", Action::DismissNotice),
        ];
        let outcome = if purpose.writes() { "written" } else { "opened" };
        let message = format!("The file dialog gave no file, so nothing was {outcome}.");
        banner(ui, theme, &message, &choices, actions);
    }
    if let Some(name) = &model.offered_draft {
        let message = format!("Lucido last stopped with unsaved edits to {name}.");
        let choices = [
            ("Bring them back", Action::Leave(Intent::Draft)),
            ("Throw them away", Action::DiscardDraft),
        ];
        banner(ui, theme, &message, &choices, actions);
    }
    if let Some(progress) = &model.exporting {
        let message = format!("Exporting, at step {}…", grouped(progress.step()));
        banner(ui, theme, &message, &[("Cancel", Action::CancelExport)], actions);
    }
    match model.workspace.as_mut().filter(|_| !model.in_gallery) {
        Some(left) if let Some(comparison) = &mut model.comparison => {
            comparison.show(ui, left, None, theme, actions)
        }
        Some(workspace) => show_workspace(ui, workspace, theme, actions),
        None => {
            CentralPanel::default().frame(filled(theme, Ink::Stage, 0, 0)).show(ui, |ui| {
                gallery::show(ui, &model.preferences, actions);
            });
        }
    }
}

fn show_workspace(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    if workspace.document.has_conflict() {
        let message = format!(
            "Another program changed {} while you were editing it.",
            workspace.document.name()
        );
        let choices =
            [("Keep my text", Action::KeepOwnText), ("Load theirs", Action::LoadChangedFile)];
        banner(ui, theme, &message, &choices, actions);
    }
    for remark in workspace
        .diagnostics
        .iter()
        .filter(|_| !workspace.options.facts.is_empty())
        .filter(|d| d.elsewhere.is_some())
        .take(1)
    {
        banner(ui, theme, &remark.with_place(&workspace.loaded.source), &[], actions);
    }
    if let Some(doubt) = workspace.doubt_about_start() {
        banner(
            ui,
            theme,
            &format!("⚠ This is not the view that was asked for: {doubt}."),
            &[],
            actions,
        );
    }
    if let Some(reason) = &workspace.loaded.misuse {
        banner(ui, theme, &format!("✖ {reason}."), &[], actions);
    }
    let plain = filled(theme, Ink::Panel, 10, 6);
    Panel::bottom("transport").frame(plain).show(ui, |ui| {
        if !workspace.space.is_open {
            plot::show(ui, workspace, theme, actions);
        }
        transport::show(ui, workspace, actions);
    });
    if workspace.space.is_open {
        let height = ui.available_height();
        let panel = Panel::bottom(egui::Id::new(("space", (height / 128.0) as u32)))
            .frame(plain)
            .resizable(true);
        panel
            .default_size((height * 0.38).max(200.0))
            .size_range(120.0..=height.max(200.0) * 0.8)
            .show(ui, |ui| space::show(ui, workspace, theme, actions));
    }
    if !workspace.document.bookmarks.0.is_empty() {
        Panel::bottom("note")
            .frame(filled(theme, Ink::MarkTint, 14, 1))
            .show(ui, |ui| bookmarks::note(ui, workspace, (40.0, 18.0), false, theme));
    }
    Panel::bottom("sentence").frame(filled(theme, Ink::Card, 14, 4)).show(ui, |ui| {
        transport::sentence(ui, workspace, theme);
    });
    let size = ui.available_size();
    let is_wide = size.x >= THREE_COLUMNS;
    if is_wide {
        Panel::right("panels")
            .frame(plain)
            .default_size(310.0)
            .size_range(180.0..=size.x / 3.0)
            .show(ui, |ui| {
                panels::show(ui, workspace, theme, actions);
            });
    }
    let (least, most) = if is_wide { (0.27, 0.32) } else { (0.36, 0.4) };
    let width = workspace.editor.wanted_width().clamp(size.x * least, size.x * most).round();
    // The id holds the class of that width, so that a resized window gets a fitting split.
    let source = Panel::left(egui::Id::new(("source", (width / 20.0) as u32))).frame(filled(
        theme,
        Ink::Card,
        0,
        0,
    ));
    source.default_size(width).size_range(160.0..=size.x * 0.6).show(ui, |ui| {
        if !is_wide {
            let below = Panel::bottom(egui::Id::new(("panels", (size.y / 64.0) as u32)))
                .frame(plain)
                .resizable(true);
            below.default_size(size.y * 0.38).size_range(60.0..=size.y * 0.7).show(ui, |ui| {
                panels::show(ui, workspace, theme, actions);
            });
        }
        if let Some(text) = &workspace.lowered {
            let half = Panel::bottom("lowered")
                .frame(plain)
                .resizable(true)
                .default_size(ui.available_height() / 2.0);
            half.show(ui, |ui| lowered::show(ui, text, workspace.document.language, theme));
        }
        if workspace.document.language.profile().extra == Extra::Prompt {
            Panel::bottom("prompt")
                .frame(filled(theme, Ink::Card, 10, 4))
                .show(ui, |ui| prompt::show(ui, workspace, theme, actions));
        }
        CentralPanel::no_frame().show(ui, |ui| source::show(ui, workspace, theme, actions));
    });
    CentralPanel::default().frame(filled(theme, Ink::Stage, 0, 0)).show(ui, |ui| {
        stage::show(ui, workspace, theme, actions);
    });
}
