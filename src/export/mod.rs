//! Steps as SVG, PNG, PDF, DOT and HTML files. They are drawn from the scenes that the window draws.

mod dot;
mod excerpt;
mod html;
mod letters;
mod page;
mod paths;
mod pdf;
mod png;
mod request;
mod surroundings;
mod svg;
mod system_fonts;
#[cfg(test)]
mod tests;
mod web_fonts;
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
    Html,
}

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("that would be {}{} pages, and the limit is {}: ask for fewer steps", if *.is_exact { "" } else { "over " }, grouped(*.pages), grouped(MOST_PAGES))]
    TooManyPages { pages: u64, is_exact: bool },
    #[error("that is {} steps, and only a PDF or a web page holds more than one", grouped(*.0))]
    OneStepOnly(u64),
    #[error("{}", past_the_end(*.wanted, *.last))]
    PastTheEnd { wanted: u64, last: u64 },
    #[error("there is no view `{wanted}` here; there are: {}", .known.join(", "))]
    NoSuchView { wanted: String, known: Vec<String> },
    #[error("this view is no graph, so it cannot be written as DOT")]
    NoGraph,
    #[error("a comparison has two graphs, and DOT holds one: write it as SVG, PNG or PDF")]
    TwoGraphs,
    #[error("a web page shows steps, and this has none: write it as SVG, PNG or PDF")]
    NoSteps,
    #[error("there are no bookmarks")]
    NoBookmarks,
    #[error("it was cancelled")]
    Cancelled,
    #[error("{0}")]
    Format(String),
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Svg, Self::Png, Self::Pdf, Self::Dot, Self::Html];

    pub fn extension(self) -> &'static str {
        ["svg", "png", "pdf", "dot", "html"][self as usize]
    }

    pub fn named_by(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| has_extension(path, format.extension()))
    }

    /// What its length is counted in.
    pub fn unit(self) -> &'static str {
        if self == Self::Html { "step" } else { "page" }
    }

    pub fn holds_many_steps(self) -> bool {
        matches!(self, Self::Pdf | Self::Html)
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
            Self::Html => Err(ExportError::NoSteps),
        }
    }

    pub fn charts(self, charts: &[Chart], theme: Theme) -> Result<Vec<u8>, ExportError> {
        self.write([page::charts(charts)].into_iter(), theme)
    }
}
