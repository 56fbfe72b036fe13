//! Where the user is in the source.

use std::sync::atomic::{AtomicU64, Ordering};

/// The type grows with the pane, so that about this many characters fit on a line.
const COLUMNS: std::ops::RangeInclusive<usize> = 36..=56;
/// Of a character, as a share of its size.
pub const ADVANCE: f32 = 0.602;
pub const SIZES: std::ops::RangeInclusive<f32> = 14.0..=18.0;

pub struct Editor {
    pub identity: u64,
    /// Enough for nearly every line of the text as it was opened.
    pub columns: f32,
    pub has_focus: bool,
    /// From 0.
    pub cursor_row: u32,
    /// A place to scroll to, as an offset in the text.
    pub to_reveal: Option<usize>,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let mut lengths: Vec<_> = text.lines().map(|line| line.chars().count()).collect();
        lengths.sort_unstable();
        let usual = lengths.get(lengths.len() * 19 / 20).map_or(0, |length| length + 1);
        Self {
            columns: usual.clamp(*COLUMNS.start(), *COLUMNS.end()) as f32,
            identity: OPENED.fetch_add(1, Ordering::Relaxed),
            has_focus: false,
            cursor_row: 0,
            to_reveal: None,
        }
    }

    /// With the line numbers, in the smallest type.
    pub fn wanted_width(&self) -> f32 {
        self.columns * ADVANCE * SIZES.start() + 56.0
    }

    pub fn cursor_line(&self) -> u32 {
        self.cursor_row + 1
    }

    pub fn reveal(&mut self, offset: Option<usize>) {
        self.to_reveal = offset.or(self.to_reveal);
    }
}
