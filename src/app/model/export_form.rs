//! What the user has chosen to export.

use crate::app::model::workspace::Workspace;
use crate::export::{Aspect, Excerpt, Format, Request, Steps};
use crate::launch::Start;
use crate::lesson::OtherRun;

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

    /// A web page is for stepping, so it starts with more than one step.
    pub fn make_steppable(&mut self) {
        if self.extent == Extent::ThisStep {
            self.extent = if self.has_bookmarks { Extent::Bookmarks } else { Extent::Range };
        }
        if self.aspect == Aspect::Stage {
            self.aspect = Aspect::Slide;
        }
    }

    /// `compare` is the right side of a comparison.
    pub fn request(
        &self,
        workspace: &Workspace,
        compare: Option<Box<OtherRun>>,
        format: Format,
    ) -> Result<Request, String> {
        let (loaded, start) = (&workspace.loaded, Start { compare, ..workspace.as_start() });
        let of_steps = |steps| Excerpt::new(loaded, &start, steps).map(|excerpt| vec![excerpt]);
        let excerpts = match self.extent {
            Extent::ThisStep => of_steps(Steps(start.step..=start.step)),
            Extent::Range => of_steps(self.range.parse()?),
            Extent::Bookmarks => {
                let bookmarks = &workspace.document.bookmarks.0;
                Excerpt::of_bookmarks(bookmarks, loaded, &workspace.options, format)
            }
        };
        let excerpts = excerpts.map_err(|refusal| refusal.message)?;
        // The run may have been let go on past its first budget.
        let mut limits = workspace.limits;
        limits.steps = limits.steps.max(workspace.length());
        Ok(Request { excerpts, aspect: self.aspect.clone(), limits })
    }
}
