//! Presenting: how it begins and ends, and how it holds a move back for the room to guess.

use super::App;
use crate::app::action::Control;
use crate::app::model::presentation::Presentation;
use crate::app::model::workspace::Workspace;
use crate::timeline::Direction::{Backward, Forward};

impl App {
    pub fn toggle_presentation(&mut self, ctx: &egui::Context) {
        let enters = self.model.presentation.is_none() && self.model.visible_workspace().is_some();
        self.model.presentation = enters.then(Presentation::default);
        ctx.memory_mut(|memory| memory.stop_text_input());
        ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(enters));
    }

    pub fn change_presentation(&mut self, change: impl FnOnce(&mut Presentation)) {
        if let Some(presentation) = &mut self.model.presentation {
            change(presentation);
        }
    }
}

impl Presentation {
    pub fn toggle_guessing(&mut self) {
        (self.guesses, self.is_asking) = (!self.guesses, !self.guesses);
    }

    /// What a control comes to. It is nothing where it only asks the question, or takes it back.
    pub fn lets_through(&mut self, control: Control, workspace: &Workspace) -> Option<Control> {
        let control = match control {
            Control::NextBookmark(direction)
                if workspace.neighbouring_bookmark(direction).is_none() =>
            {
                Control::Step(direction)
            }
            other => other,
        };
        if !control.is_motion() {
            return Some(control);
        }
        let was_asking = std::mem::take(&mut self.is_asking);
        let goes_on = control == Control::NextBookmark(Forward)
            || (control == Control::Step(Forward) && !workspace.is_at_end());
        let goes_back =
            matches!(control, Control::Step(Backward) | Control::NextBookmark(Backward));
        self.is_asking = self.guesses && !was_asking && goes_on;
        (!(self.is_asking || (was_asking && goes_back))).then_some(control)
    }
}
