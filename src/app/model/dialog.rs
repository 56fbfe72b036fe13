//! The questions that the window can have open, and what their answers are for.

use std::path::{Path, PathBuf};

use crate::app::model::comparison::Side;
use crate::app::model::export_form::ExportForm;
use crate::app::model::workspace::Workspace;
use crate::export::Format;
use crate::language::Language;
use crate::lesson::{self, Lesson};
use crate::samples::Sample;
#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    Unsaved {
        name: String,
        then: Intent,
    },
    Replace {
        path: PathBuf,
        purpose: Purpose,
    },
    Bookmark {
        note: String,
        exists: bool,
    },
    Export(ExportForm),
    Path {
        purpose: Purpose,
        typed: String,
        error: Option<String>,
    },
    GoToStep(String),
    Value(String),
    /// Opening it takes the focus from the editor, so it notes whether that had it.
    Keys {
        was_editing: bool,
    },
    About,
}

impl Dialog {
    pub fn for_bookmark(workspace: &Workspace) -> Self {
        let note =
            workspace.bookmark().map(|index| workspace.document.bookmarks.0[index].note.clone());
        Self::Bookmark { exists: note.is_some(), note: note.unwrap_or_default() }
    }
}

/// Something that replaces the open document.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    New(Language),
    Sample(&'static Sample),
    File(PathBuf),
    /// The unsaved edits that are on offer.
    Draft,
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Compare,
    AddFacts(Option<Side>),
    SaveAs { then: Option<Intent> },
    SaveLesson { then: Option<Intent> },
    Export(ExportForm),
    ExportGrowth,
}

impl Purpose {
    pub fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::Compare | Self::AddFacts(_))
    }

    /// The extension that a file written for it gets, unless its name tells the format already.
    pub fn extension(&self, path: &Path) -> Option<&'static str> {
        match self {
            Self::SaveLesson { .. } if !Lesson::is_named_by(path) => Some(lesson::EXTENSION),
            Self::Export(form) if Format::named_by(path).is_none() => Some(form.format.extension()),
            Self::ExportGrowth if Format::named_by(path).is_none() => Some(Format::Svg.extension()),
            _ => None,
        }
    }
}
