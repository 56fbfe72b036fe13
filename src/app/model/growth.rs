//! A sweep in the window: what to vary, and what was measured.

use crate::app::model::workspace::Workspace;
use crate::lesson::Spot;
use crate::scene::Chart;
use crate::sweep::{self, Point, Variation};
use crate::timeline::Monitor;

#[derive(Default)]
pub struct Growth {
    /// Constants with sizes to try, and the text that they were found in.
    pub suggestions: Option<(Vec<(String, String)>, String)>,
    pub name: String,
    pub sizes: String,
    /// What the points are of.
    pub swept: Option<Variation>,
    pub points: Vec<Point>,
    /// Of the sweep, while it runs.
    pub progress: Option<Monitor>,
    /// The run on show when the sweep began, apart from its constants.
    pub basis: Option<(String, Spot)>,
    pub complaint: Option<String>,
}

impl Growth {
    pub fn basis(workspace: &Workspace) -> (String, Spot) {
        let spot = Spot::of(&workspace.options, workspace.entry_name());
        (workspace.document.text.clone(), Spot { set: Vec::new(), ..spot })
    }

    pub fn charts(&self) -> Option<[Chart; 2]> {
        self.swept
            .as_ref()
            .filter(|_| !self.points.is_empty())
            .map(|swept| sweep::charts(&swept.name, &self.points))
    }
}
