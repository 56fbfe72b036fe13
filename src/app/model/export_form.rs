//! What the user has chosen to export.

use crate::app::model::workspace::Workspace;
use crate::export::{Aspect, Excerpt, Format, Request, Steps};
use crate::launch::Start;
use crate::lesson::OtherRun;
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

    /// `compare` is the right side of a comparison.
    pub fn request(
        &self,
        workspace: &Workspace,
        compare: Option<Box<OtherRun>>,
    ) -> Result<Request, String> {
        let (loaded, start) = (&workspace.loaded, Start { compare, ..workspace.as_start() });
        let of_bookmark = |bookmark| Excerpt::of_bookmark(bookmark, loaded, &workspace.options);
        let excerpts = match self.extent {
            Extent::ThisStep => vec![Excerpt::new(loaded, &start, Steps(start.step..=start.step))],
            Extent::Range => vec![Excerpt::new(loaded, &start, self.range.parse()?)],
            Extent::Bookmarks => workspace.document.bookmarks.0.iter().map(of_bookmark).collect(),
        };
        let excerpts = excerpts
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(|refusal: Diagnostic| refusal.message)?;
        // The run may have been let go on past its first budget.
        let mut limits = workspace.limits;
        limits.steps = limits.steps.max(workspace.length());
        Ok(Request { excerpts, aspect: self.aspect.clone(), limits })
    }
}
