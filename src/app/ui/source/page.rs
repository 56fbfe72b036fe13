//! Where the places and spans of a text are on the screen.

use egui::text::CCursor;
use egui::{Galley, Pos2, Rect, vec2};

use crate::app::model::editor::LINE_HEIGHT;
use crate::source::Span;

/// The text as it was laid out, and where.
pub struct Page<'a> {
    pub galley: &'a Galley,
    pub origin: Pos2,
}

impl Page<'_> {
    fn characters_before(&self, offset: usize) -> usize {
        let text = self.galley.text();
        text[..text.floor_char_boundary(offset)].chars().count()
    }

    pub fn offset_under(&self, pointer: Pos2) -> Option<usize> {
        // The nearest gap between characters to a point half a character back is the one before it.
        let cursor = self.galley.cursor_from_pos(pointer - self.origin - vec2(4.5, 0.0));
        let (offset, _) = self.galley.text().char_indices().nth(cursor.index.into())?;
        Some(offset)
            .filter(|&offset| self.place_of(offset).expand2(vec2(12.0, 0.0)).contains(pointer))
    }

    pub fn place_of(&self, offset: usize) -> Rect {
        let caret = self.galley.pos_from_cursor(CCursor::new(self.characters_before(offset)));
        Rect::from_min_size(self.origin + caret.min.to_vec2(), vec2(1.0, LINE_HEIGHT))
    }

    /// One box for each row that the span touches, without the row's indentation.
    pub fn boxes(&self, span: Span) -> Vec<Rect> {
        let [start, end] =
            [span.range().start, span.range().end].map(|offset| self.characters_before(offset));
        if start == end {
            return vec![
                self.place_of(span.range().start)
                    .expand2(vec2(4.0, -1.5))
                    .translate(vec2(4.0, -1.5)),
            ];
        }
        let (mut boxes, mut row_start) = (Vec::new(), 0);
        for row in &self.galley.rows {
            let inside = row
                .glyphs
                .iter()
                .take(end.saturating_sub(row_start))
                .skip(start.saturating_sub(row_start));
            let mut inked = inside.filter(|glyph| !glyph.chr.is_whitespace());
            if let Some(first) = inked.next() {
                let corner = self.origin + row.pos.to_vec2();
                let across = corner.x + first.pos.x - 2.0
                    ..=corner.x + inked.next_back().unwrap_or(first).max_x() + 2.0;
                boxes.push(Rect::from_x_y_ranges(
                    across,
                    corner.y - 2.0..=corner.y + first.font_height + 2.0,
                ));
            }
            row_start += row.glyphs.len() + usize::from(row.ends_with_newline);
            if row_start >= end {
                break;
            }
        }
        boxes
    }
}
