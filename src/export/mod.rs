//! Steps as SVG, PNG, PDF and DOT files. They are drawn from the scenes that the window draws.

mod dot;
mod excerpt;
mod page;
mod paths;
mod pdf;
mod png;
mod request;
mod svg;
#[cfg(test)]
mod tests;
mod wish;

use std::path::Path;

pub use excerpt::{Excerpt, MOST_PAGES};
pub use request::Request;
pub use wish::{Aspect, Steps};

use crate::scene::{Chart, Sheet, Theme};
use crate::source::{grouped, has_extension, past_the_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    Pdf,
    Dot,
}

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("that would be {}{} pages, and the limit is {}: ask for fewer steps", if *.is_exact { "" } else { "over " }, grouped(*.pages), grouped(MOST_PAGES))]
    TooManyPages { pages: u64, is_exact: bool },
    #[error("that is {} steps, and only a PDF holds more than one", grouped(*.0))]
    OneStepOnly(u64),
    #[error("{}", past_the_end(*.wanted, *.last))]
    PastTheEnd { wanted: u64, last: u64 },
    #[error("there is no view `{wanted}` here; there are: {}", .known.join(", "))]
    NoSuchView { wanted: String, known: Vec<String> },
    #[error("this view is no graph, so it cannot be written as DOT")]
    NoGraph,
    #[error("a comparison has two graphs, and DOT holds one: write it as SVG, PNG or PDF")]
    TwoGraphs,
    #[error("there are no bookmarks")]
    NoBookmarks,
    #[error("it was cancelled")]
    Cancelled,
    #[error("{0}")]
    Format(String),
}

impl Format {
    pub const ALL: [Self; 4] = [Self::Svg, Self::Png, Self::Pdf, Self::Dot];

    pub fn extension(self) -> &'static str {
        ["svg", "png", "pdf", "dot"][self as usize]
    }

    pub fn named_by(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| has_extension(path, format.extension()))
    }

    /// Only a PDF takes more than the first sheet.
    fn write(
        self,
        mut sheets: impl Iterator<Item = Sheet>,
        theme: Theme,
    ) -> Result<Vec<u8>, ExportError> {
        match self {
            Self::Svg => {
                Ok(svg::write(&sheets.next().ok_or(ExportError::Cancelled)?, theme).into_bytes())
            }
            Self::Png => png::write(&sheets.next().ok_or(ExportError::Cancelled)?, theme),
            Self::Pdf => {
                let mut pdf = pdf::Pdf::new(theme);
                sheets.for_each(|sheet| pdf.add(&sheet));
                pdf.finish()
            }
            Self::Dot => Err(ExportError::NoGraph),
        }
    }

    pub fn charts(self, charts: &[Chart], theme: Theme) -> Result<Vec<u8>, ExportError> {
        self.write([page::charts(charts)].into_iter(), theme)
    }
}
