//! Where the user is in the source, and what can be undone there.

pub mod history;
pub mod text;

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicU64, Ordering};

use history::History;
use kurbo::Size;

use crate::source::Span;

/// The type grows with the pane, so that about this many characters fit on a line.
const COLUMNS: RangeInclusive<usize> = 36..=56;
/// Of a character, as a share of its size.
pub const ADVANCE: f32 = 0.602;
pub const SIZES: RangeInclusive<f32> = 14.0..=17.0;
pub const LINE_HEIGHT: f32 = 21.0;
/// The pane has room for so many, to be typed into.
const FEWEST_LINES: usize = 7;

#[derive(Default)]
pub struct Search {
    pub sought: String,
    pub replacement: String,
    pub wants_focus: bool,
}

pub struct Editor {
    pub identity: u64,
    /// Enough for nearly every line of the text as it was opened, and how many lines that had.
    pub columns: f32,
    lines: usize,
    pub has_focus: bool,
    pub wants_focus: bool,
    /// In bytes. The caret is at its end.
    pub selection: Range<usize>,
    /// Whether a command has set it, so that the widget must follow.
    pub is_selection_new: bool,
    /// What to scroll to.
    pub to_reveal: Vec<Span>,
    /// While the bar for finding is open.
    pub search: Option<Search>,
    pub history: History,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let mut lengths: Vec<_> = text.lines().map(|line| line.chars().count()).collect();
        lengths.sort_unstable();
        let usual = lengths.get(lengths.len() * 19 / 20).map_or(0, |length| length + 1);
        Self {
            identity: OPENED.fetch_add(1, Ordering::Relaxed),
            columns: usual.clamp(*COLUMNS.start(), *COLUMNS.end()) as f32,
            lines: if text.is_empty() { 3 * FEWEST_LINES } else { lengths.len() },
            has_focus: false,
            wants_focus: text.is_empty(),
            selection: 0..0,
            is_selection_new: false,
            to_reveal: Vec::new(),
            search: None,
            history: History::default(),
        }
    }

    /// With its heading and the line numbers, in the smallest type.
    pub fn wanted_size(&self) -> Size {
        let height = (self.lines + 1).max(FEWEST_LINES) as f32 * LINE_HEIGHT + 40.0;
        Size::new((self.columns * ADVANCE * SIZES.start() + 56.0).into(), height.into())
    }

    /// The selection, within a text that may have changed under it.
    pub fn selection_in(&self, text: &str) -> Range<usize> {
        text.floor_char_boundary(self.selection.start)..text.floor_char_boundary(self.selection.end)
    }

    pub fn cursor_line(&self, text: &str) -> u32 {
        text[..self.selection_in(text).end].matches('\n').count() as u32 + 1
    }

    pub fn select(&mut self, selection: Range<usize>) {
        self.to_reveal = vec![Span::new(selection.end, selection.end)];
        (self.selection, self.is_selection_new) = (selection, true);
    }

    pub fn reveal(&mut self, spans: impl IntoIterator<Item = Span>) {
        let spans: Vec<_> = spans.into_iter().collect();
        if !spans.is_empty() {
            self.to_reveal = spans;
        }
    }
}
