//! The content of a panel.

use super::{Face, Font, Key, Scene, Switch};
use crate::source::{Span, shortened};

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
    pub const CELL: Font = Font::new(Face::Mono, 15.0);
    pub const ROW_HEIGHT: f64 = 24.0;
    pub const COLUMN_GAP: f64 = 10.0;
    /// More characters than any column has room for.
    pub const LONGEST_CELL: usize = 200;

    pub fn font(&self) -> Font {
        Font { face: if self.is_code { Face::Mono } else { Face::Sans }, ..Self::CELL }
    }

    /// The width of each column, were there room for everything.
    pub fn natural_widths(&self) -> Vec<f64> {
        let columns = self.rows.first().map_or(0, |row| row.cells.len());
        let width = |cell: &String| self.font().width(&shortened(cell, Self::LONGEST_CELL)) + 3.0;
        let widest = |column: usize| {
            self.rows.iter().map(|row| width(&row.cells[column])).fold(0.0, f64::max)
        };
        (0..columns).map(widest).collect()
    }

    /// Widths that fill `room`, with the gaps between them.
    pub fn column_widths(&self, room: f64) -> Vec<f64> {
        let mut widths = self.natural_widths();
        let gaps = Self::COLUMN_GAP * widths.len().saturating_sub(1) as f64;
        if widths.iter().sum::<f64>() + gaps > room {
            widths.iter_mut().for_each(|width| *width = width.min(room * 0.42));
        }
        let spare = room - gaps - widths.iter().sum::<f64>();
        if let Some(wide) = widths.get_mut(self.wide_column) {
            *wide = (*wide + spare).max(0.0);
        }
        widths
    }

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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub cells: Vec<String>,
    pub state: RowState,
    /// The node of the scene that the row is about.
    pub key: Option<Key>,
    /// Whether a click also toggles that key.
    pub toggles: bool,
    /// The source that a click leads to.
    pub span: Option<Span>,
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
