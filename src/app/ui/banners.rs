//! What the user must hear of, in strips under the toolbar.

use egui::{Panel, Ui};

use super::style::filled;
use crate::app::action::{Action, Actions, Edit};
use crate::app::model::Model;
use crate::app::model::dialog::Intent;
use crate::app::model::workspace::Workspace;
use crate::scene::{Ink, Prose, Theme};
use crate::source::grouped;

fn banner(
    ui: &mut Ui,
    theme: Theme,
    message: &str,
    choices: &[(&str, Action)],
    actions: &mut Actions,
) {
    let id = egui::Id::new(("banner", choices.first().map_or(message, |(label, _)| label)));
    Panel::top(id).frame(filled(theme, Ink::MarkTint, 12, 4)).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.label(Prose::new(message).plain());
            for (label, action) in choices {
                if ui.button(*label).clicked() {
                    actions.push(action.clone());
                }
            }
        });
    });
}

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let theme = model.preferences.theme;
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
    if let Some(workspace) = model.visible_workspace() {
        of_workspace(ui, workspace, theme, actions);
    }
}

fn of_workspace(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    if workspace.document.has_conflict() {
        let message = format!(
            "Another program changed {} while you were editing it.",
            workspace.document.name()
        );
        let choices =
            [("Keep my text", Action::KeepOwnText), ("Load theirs", Action::LoadChangedFile)];
        banner(ui, theme, &message, &choices, actions);
    }
    let about_facts = workspace.diagnostics.iter().find(|own| own.elsewhere.is_some());
    if let Some(remark) = about_facts.filter(|_| !workspace.options.facts.is_empty()) {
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
}

/// Why the text cannot run, as a button that goes there. It lies over the stage, so that the text
/// does not move while it is typed.
pub fn obstacle(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    let Some(error) = workspace.obstacle() else { return };
    let (place, offset) = match &error.elsewhere {
        Some(source) => (format!("In the {}", source.name()), None),
        None => (
            format!("Line {}", workspace.loaded.source.line(error.span)),
            Some(error.span.range().start),
        ),
    };
    let stale = if workspace.is_stale() {
        " Stale: the picture is that of the last version that ran."
    } else {
        ""
    };
    let words = Prose::new(format!("{place}: {}.{stale}", error.message)).plain();
    let ground = if error.is_error() { Ink::ErrorTint } else { Ink::MarkTint };
    filled(theme, ground, 8, 5).show(ui, |ui| {
        ui.set_width(ui.available_width());
        let button = ui.add(egui::Button::new(words).frame(false).wrap());
        if let Some(offset) = offset
            && button.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()
        {
            actions.push(Action::Edit(Edit::GoTo(offset)));
        }
    });
}
