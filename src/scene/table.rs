//! The content of a panel.

use super::{Chart, Diagram, Key, PanelId, Reference, Switch};
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub id: PanelId,
    pub title: String,
    /// One line on how to read it, or on why it is empty.
    pub caption: String,
    /// One for each column, or none.
    pub headings: Vec<String>,
    /// The column that holds code, and wraps when room is short.
    pub wide_column: usize,
    pub is_code: bool,
    pub rows: Vec<Row>,
    /// Rows are added at the end, so that is the part to show of a long one.
    pub is_log: bool,
    /// It is shown only when it is chosen, since the stage tells the same.
    pub is_on_request: bool,
    /// Shown beside the rows, or in place of them.
    pub drawing: Option<Diagram>,
    pub charts: Vec<Chart>,
    pub switches: Vec<Switch>,
}

impl Table {
    pub fn new(id: PanelId) -> Self {
        Self { title: id.title(), id, ..Self::default() }
    }

    pub fn of_code(
        id: PanelId,
        caption: impl Into<String>,
        wide_column: usize,
        rows: Vec<Row>,
    ) -> Self {
        Self { caption: caption.into(), wide_column, is_code: true, rows, ..Self::new(id) }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn headed(self, headings: &[&str]) -> Self {
        Self { headings: headings.iter().map(|&heading| heading.to_owned()).collect(), ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub cells: Vec<String>,
    pub state: RowState,
    /// Where only this cell of a marked row is new.
    pub marked_cell: Option<usize>,
    /// The node of the scene that the row is about.
    pub key: Option<Key>,
    /// Whether a click also toggles that key.
    pub toggles: bool,
    /// The key that a click toggles, to show or hide the rows under this one.
    pub unfolds: Option<Key>,
    /// What else the row shows, so that it is marked with it.
    pub reference: Option<Reference>,
    /// The source that a click leads to.
    pub span: Option<Span>,
    /// The settings, as flags, of the run that a click compares this one with.
    pub compares_with: Option<String>,
    /// From 0 to 1: the length of a bar behind it.
    pub share: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowState {
    #[default]
    Plain,
    /// Changed or used by the last step.
    Marked,
    Struck,
}
