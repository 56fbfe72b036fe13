//! The source pane: the editor, and under it the lowered program and the prompt.

mod colouring;
mod editor;
mod keyboard;
mod lowered;
mod margin;
mod notes;
mod page;
mod prompt;
mod search;
mod wrapping;

pub use colouring::coloured;
use egui::{Align, CentralPanel, Label, Layout, Panel, RichText, Stroke, StrokeKind, Ui};

use super::style::{colour, filled};
use super::workspace::is_low;
use super::{canvas, pointing};
use crate::app::action::Actions;
use crate::app::model::workspace::Workspace;
use crate::language::Extra;
use crate::scene::{Ink, Theme};

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let whole = ui.max_rect();
    if let Some(text) = &workspace.lowered {
        let half =
            Panel::bottom("lowered").frame(filled(theme, Ink::SecondaryTint, 8, 3)).resizable(true);
        (half.default_size(whole.height() / 2.0).max_size(whole.height() * 0.6))
            .show(ui, |ui| lowered::show(ui, text, workspace.document.language, theme));
    }
    if workspace.document.language.profile().extra == Extra::Prompt {
        Panel::bottom("prompt")
            .frame(filled(theme, Ink::Card, 8, 3))
            .show(ui, |ui| prompt::show(ui, workspace, theme, actions));
    }
    if !is_low(ui) {
        let ground = if workspace.editor.has_focus { Ink::PrimaryTint } else { Ink::Card };
        Panel::top("name")
            .frame(filled(theme, ground, 8, 0))
            .show_separator_line(false)
            .show(ui, |ui| heading(ui, workspace));
    }
    if let Some(search) = &mut workspace.editor.search {
        Panel::top("search")
            .frame(filled(theme, Ink::Panel, 8, 3))
            .show(ui, |ui| search::show(ui, search, &workspace.document.text, actions));
    }
    CentralPanel::no_frame().show(ui, |ui| {
        let is_in_use = workspace.editor.has_focus
            || workspace.editor.wants_focus
            || workspace.editor.search.is_some();
        let story = workspace.current_frame().map(|frame| &frame.picture.story);
        match story
            .filter(|story| story.library.is_some() && !is_in_use)
            .zip(workspace.run.as_ref())
        {
            Some((story, run)) => {
                let area = canvas::rect(ui.max_rect());
                let drawing = run.listing.in_hand(story, area.size());
                let by = drawing.placing(area.origin(), 1.0);
                canvas::paint(ui.painter(), &drawing.figures, by, theme);
                pointing::note_things(
                    ui.ctx(),
                    workspace.editor.identity,
                    drawing.anchors,
                    by,
                    area,
                );
                let response = ui
                    .allocate_rect(ui.max_rect(), egui::Sense::CLICK)
                    .on_hover_text("The library is read-only. Click to edit your program.");
                workspace.editor.wants_focus = response.clicked();
            }
            None => editor::show(ui, workspace, theme, actions),
        }
    });
    if workspace.editor.has_focus {
        ui.painter().rect_stroke(
            whole,
            0.0,
            Stroke::new(2.0, colour(theme, Ink::Blue)),
            StrokeKind::Inside,
        );
    }
}

/// The file's name, and whether the text or the run has the keys.
fn heading(ui: &mut Ui, workspace: &Workspace) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let keys =
                if workspace.editor.has_focus { "editing: Esc to step" } else { "click to edit" };
            ui.label(RichText::new(keys).small().weak());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let kind = if workspace.document.is_notebook() { " (code cells)" } else { "" };
                ui.add(
                    Label::new(
                        RichText::new(workspace.document.title() + kind).heading().size(15.0),
                    )
                    .truncate(),
                );
            });
        });
    });
}
