//! What the user has chosen to export.

use crate::app::model::workspace::Workspace;
use crate::export::{Aspect, Excerpt, Format, Request, Steps};
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    ThisStep,
    Range,
    Bookmarks,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExportForm {
    pub format: Format,
    pub aspect: Aspect,
    pub offered: Vec<Aspect>,
    pub extent: Extent,
    pub range: String,
    pub has_bookmarks: bool,
}

impl ExportForm {
    pub fn new(workspace: &Workspace) -> Self {
        Self {
            format: Format::Svg,
            aspect: Aspect::Stage,
            offered: workspace.frame().map(|frame| Aspect::all(&frame.picture)).unwrap_or_default(),
            extent: Extent::ThisStep,
            range: format!("0..{}", workspace.length()),
            has_bookmarks: !workspace.document.bookmarks.0.is_empty(),
        }
    }

    pub fn request(&self, workspace: &Workspace) -> Result<Request, String> {
        let (loaded, reason) = (&workspace.loaded, |diagnostic: Diagnostic| diagnostic.message);
        let excerpt = |steps| {
            let runner = loaded.runner_of(workspace.entry_name().as_deref()).map_err(reason)?;
            Ok::<_, String>(vec![Excerpt::new(runner, workspace.folds.clone(), steps)])
        };
        let excerpts = match self.extent {
            Extent::ThisStep => excerpt(Steps(workspace.step()..=workspace.step()))?,
            Extent::Range => excerpt(self.range.parse()?)?,
            Extent::Bookmarks => {
                let excerpt = |bookmark| {
                    Excerpt::of_bookmark(bookmark, loaded, &workspace.options).map_err(reason)
                };
                workspace.document.bookmarks.0.iter().map(excerpt).collect::<Result<_, _>>()?
            }
        };
        // The run may have been let go on past its first budget.
        let mut limits = workspace.limits;
        limits.steps = limits.steps.max(workspace.length());
        Ok(Request::new(loaded, excerpts, self.aspect.clone(), limits))
    }
}
