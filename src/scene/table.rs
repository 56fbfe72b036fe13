//! The content of a panel.

use super::{Key, Scene, Switch};

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub title: String,
    /// One line on how to read it, or on why it is empty.
    pub caption: String,
    /// The column that holds code, and gives way when room is short.
    pub wide_column: usize,
    pub is_code: bool,
    pub rows: Vec<Row>,
    /// Shown in place of rows, and the choice between such forms.
    pub drawing: Option<Scene>,
    pub switches: Vec<Switch>,
}

impl Table {
    pub fn of_code(
        title: impl Into<String>,
        caption: impl Into<String>,
        wide_column: usize,
        rows: Vec<Row>,
    ) -> Self {
        Self {
            title: title.into(),
            caption: caption.into(),
            wide_column,
            is_code: true,
            rows,
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub cells: Vec<String>,
    pub state: RowState,
    /// The node of the scene that the row is about.
    pub key: Option<Key>,
    /// Whether a click also toggles that key.
    pub toggles: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowState {
    #[default]
    Plain,
    /// Changed or used by the last step.
    Marked,
    Struck,
}
