//! What the window knows. It is state only: nothing here draws, or touches a file.

use std::collections::HashMap;

use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::dialog::{Dialog, Purpose};
use crate::app::model::preferences::Preferences;
use crate::app::model::presentation::Presentation;
use crate::app::model::workspace::Workspace;
use crate::lesson::{Lesson, OtherRun};
use crate::scene::Scene;
use crate::timeline::Monitor;
pub mod camera;
pub mod comparison;
pub mod dialog;
pub mod document;
pub mod editor;
pub mod export_form;
pub mod growth;
pub mod preferences;
pub mod presentation;
pub mod space;
pub mod workspace;

#[derive(Default)]
pub struct Model {
    pub preferences: Preferences,
    pub workspace: Option<Workspace>,
    pub comparison: Option<Comparison>,
    /// The gallery covers the workspace without closing it.
    pub in_gallery: bool,
    pub presentation: Option<Presentation>,
    pub dialog: Option<Dialog>,
    /// A message that stays until it is dismissed.
    pub notice: Option<String>,
    /// What the system's dialog last gave no file for. It does not tell a failure from a cancel.
    pub unanswered: Option<Purpose>,
    /// The name of a document whose unsaved edits an earlier window left.
    pub offered_draft: Option<String>,
    /// Of an export, while it runs.
    pub exporting: Option<Monitor>,
    /// The picture of each sample, by its file.
    pub thumbnails: HashMap<&'static str, Scene>,
}

impl Model {
    pub fn visible_workspace(&self) -> Option<&Workspace> {
        self.workspace.as_ref().filter(|_| !self.in_gallery)
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.workspace.as_ref().is_some_and(|workspace| workspace.document.is_edited())
    }

    /// The right side, as a lesson keeps it.
    pub fn other_run(&self) -> Option<Box<OtherRun>> {
        Some(Box::new(self.comparison.as_ref()?.stored(self.workspace.as_ref()?)))
    }

    pub fn lesson(&self) -> Option<Lesson> {
        let mut lesson = self.workspace.as_ref()?.lesson();
        lesson.view.compare = self.other_run();
        Some(lesson)
    }

    /// The side that is meant, or else the only one.
    pub fn workspace_on(&mut self, side: Option<Side>) -> Option<&mut Workspace> {
        match (side, &mut self.comparison) {
            (Some(Side::Right), Some(comparison)) => Some(&mut comparison.right),
            _ => self.workspace.as_mut(),
        }
    }
}
