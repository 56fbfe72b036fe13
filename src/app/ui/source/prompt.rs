//! A line under the source for a term to run in the program's scope.

use egui::{TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style;
use crate::app::ui::style::colour;
use crate::scene::{Ink, Prose, Theme};

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let in_prompt = workspace
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.elsewhere.is_some() && diagnostic.is_error());
    if let Some(error) = in_prompt {
        let ink = colour(theme, Ink::Error);
        ui.label(style::prose(&Prose::new(format!("✖ {}", error.message)), 13.5, ink, ink));
    }
    ui.horizontal(|ui| {
        ui.monospace("#");
        let field = TextEdit::singleline(&mut workspace.typed)
            .code_editor()
            .lock_focus(false)
            .desired_width(f32::INFINITY);
        let response = ui.add(field.hint_text("a term to run, then Enter").margin(5));
        if style::is_entered(&style::named(response, WidgetType::TextEdit, "Term to run")) {
            actions.push(Action::Run(Control::Evaluate));
        }
    });
}
