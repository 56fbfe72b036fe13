//! Arranging the panels. Both sides of a comparison have the same arrangement.

use super::App;
use crate::app::action::Control;
use crate::app::model::workspace::Workspace;
use crate::layout::panels::Selection;
use crate::scene::{PanelId, Placement};
use crate::timeline::Direction;

impl App {
    fn arrange(&mut self, change: impl Fn(&mut Workspace)) {
        let model = &mut self.model;
        model
            .workspace
            .iter_mut()
            .chain(model.comparison.as_mut().map(|own| &mut own.right))
            .for_each(change);
        if let Some(workspace) = model.workspace.as_ref().filter(|own| !own.document.is_lesson()) {
            model.preferences.remember_panel(workspace.document.language, &workspace.choice);
        }
    }

    pub fn choose_panel(&mut self, panel: Option<PanelId>) {
        self.arrange(|workspace| workspace.choose_panel(panel.clone()));
    }

    /// Or else goes back to the usual panels, if this one is chosen already.
    pub fn toggle_panel(&mut self, panel: PanelId) {
        let is_chosen = self
            .model
            .workspace
            .as_ref()
            .is_some_and(|own| own.choice.panel.as_ref() == Some(&panel));
        self.choose_panel((!is_chosen).then_some(panel));
    }

    pub fn choose_next_panel(&mut self, direction: Direction) {
        let Some(workspace) = &self.model.workspace else { return };
        let round: Vec<_> =
            [None].into_iter().chain(workspace.offered_panels().into_iter().map(Some)).collect();
        let now = round.iter().position(|panel| *panel == workspace.choice.panel).unwrap_or(0);
        let stride = if direction == Direction::Forward { 1 } else { round.len() - 1 };
        self.choose_panel(round[(now + stride) % round.len()].clone());
    }

    /// `panel` is by default the first on show. Asking for the same again puts it back beside the stage.
    pub fn place_panel(&mut self, panel: Option<PanelId>, placement: Placement) {
        let Some(workspace) = &self.model.workspace else { return };
        let first = workspace.frame().and_then(|frame| {
            let others = workspace.other_panels();
            Selection::new(&frame.picture, &others, &workspace.choice)
                .tables
                .first()
                .map(|table| table.id.clone())
        });
        let panel = panel.or(first);
        let is_so_already =
            workspace.choice.placement == placement && workspace.choice.panel == panel;
        self.arrange(|workspace| {
            workspace.choose_panel(panel.clone());
            workspace.choice.placement = if is_so_already { Placement::Beside } else { placement };
        });
    }

    pub fn reset_layout(&mut self) {
        self.choose_panel(None);
        self.model.preferences.shares = Default::default();
        self.model.preferences.panels.clear();
    }

    /// Of the fixpoint's approximations, whose first two switches do that.
    pub fn move_round(&mut self, direction: Direction) {
        let tables = self
            .model
            .workspace
            .iter()
            .filter_map(Workspace::frame)
            .flat_map(|frame| &frame.picture.tables);
        let switches = tables
            .filter(|table| table.id == PanelId::Fixpoint && !table.rows.is_empty())
            .flat_map(|table| &table.switches);
        if let Some(key) =
            switches.map(|switch| switch.key).nth(usize::from(direction == Direction::Forward))
        {
            self.control(Control::Toggle(key), None);
        }
    }
}
