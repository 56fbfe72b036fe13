//! Which panels are on show, and how they share their area.

use kurbo::{Rect, Size};

use super::table::{self, Overflow};
use super::{Needs, SMALLEST_TEXT};
use crate::scene::{
    Drawing, Face, Font, Ink, Label, PanelChoice, PanelId, Picture, Prose, Reference, Table,
};

pub const HEADER: f64 = 26.0;
pub const MARGIN: f64 = 7.0;
const TITLE: Font = Font::new(Face::SansBold, SMALLEST_TEXT);
/// Beside a wide panel.
const SIDE_COLUMN: f64 = 340.0;
/// What a diagram gets when it shares a column.
const USUAL_DIAGRAM: f64 = 260.0;

/// The panels of one step, those that are called for first.
pub struct Selection<'a> {
    pub tables: Vec<&'a Table>,
    /// So many are shown whatever the room.
    required: usize,
    is_called_for: bool,
}

impl<'a> Selection<'a> {
    /// `others` are those that no machine makes, such as the plot.
    pub fn new(picture: &'a Picture, others: &'a [Table], choice: &PanelChoice) -> Self {
        let mut tables: Vec<_> =
            picture.tables.iter().chain(others).chain(&picture.holders).collect();
        let is_named =
            |id: &PanelId| picture.story.sentence.tone_of(&Reference::Panel(id.clone())).is_some();
        let chosen = choice.panel.as_ref().filter(|&id| tables.iter().any(|table| table.id == *id));
        let is_called_for = chosen.is_some() || tables.iter().any(|table| is_named(&table.id));
        // A wide panel is there only because it was asked for.
        let lead =
            chosen.or(tables.first().map(|table| &table.id).filter(|id| id.is_wide())).cloned();
        let goes_with_lead = |id: &PanelId| {
            lead.as_ref().is_some_and(PanelId::needs_inspection) && id.needs_inspection()
        };
        let rank = |table: &&Table| match &table.id {
            id if Some(id) == lead.as_ref() => 0,
            id if is_named(id) => 1,
            id if goes_with_lead(id) => 2,
            _ => 3,
        };
        tables.retain(|table| !(table.id.is_wide() || table.is_on_request) || rank(table) == 0);
        tables.sort_by_key(rank);
        if lead.as_ref().is_some_and(PanelId::is_wide) {
            tables.retain(|table| rank(table) < 3);
        }
        let required =
            tables.iter().filter(|table| rank(table) < 2).count().max(1).min(tables.len());
        Self { tables, required, is_called_for }
    }

    pub fn needs(&self, source: Size, least_stage_width: f64, choice: &PanelChoice) -> Needs {
        Needs {
            source,
            least_stage_width,
            has_wide_panel: self.tables.first().is_some_and(|table| table.id.is_wide()),
            has_diagram: (self.tables.first().and_then(|table| table.drawing.as_ref()))
                .is_some_and(|diagram| diagram.folding.is_none()),
            panel_is_called_for: self.is_called_for,
            placement: choice.placement,
        }
    }

    /// Each with its header. One that is not called for is shown whole or not at all.
    pub fn arrange(&self, area: Rect) -> Vec<(&'a Table, Rect)> {
        let area = area.inflate(-MARGIN, -MARGIN / 2.0);
        match self.tables.split_first() {
            _ if area.width() < 60.0 || area.height() < HEADER => Vec::new(),
            Some((&wide, [])) if wide.id.is_wide() => vec![(wide, area)],
            Some((&wide, others)) if wide.id.is_wide() => {
                let x = area.x1 - SIDE_COLUMN.min(0.42 * area.width());
                let side = column(others, (self.required - 1).max(1), Rect { x0: x, ..area });
                [(wide, Rect { x1: x - 2.0 * MARGIN, ..area })].into_iter().chain(side).collect()
            }
            _ => column(&self.tables, self.required, area),
        }
    }
}

fn column<'a>(tables: &[&'a Table], required: usize, area: Rect) -> Vec<(&'a Table, Rect)> {
    let (mut heights, mut left) = (Vec::<(&Table, f64)>::new(), area.height());
    for (index, &table) in tables.iter().enumerate() {
        let usual_diagram =
            if index == 0 { USUAL_DIAGRAM.max(area.width()) } else { USUAL_DIAGRAM };
        let needed = HEADER
            + table::needed_height(table, area.width()).unwrap_or(usual_diagram)
            + MARGIN / 2.0;
        let height = match required.checked_sub(index) {
            Some(sharing @ 1..) => needed.min(left / sharing as f64),
            _ if needed <= left => needed,
            _ => continue,
        };
        left -= height;
        // A caption comes before any further panel.
        let caption = table::caption_height(table, area.width());
        let has_room = !table.rows.is_empty() && caption <= left && index + 1 >= required;
        let caption = if has_room { caption } else { 0.0 };
        heights.push((table, height + caption));
        left -= caption;
    }
    if let Some((_, last)) = heights.last_mut() {
        *last += left;
    }
    let mut y = area.y0;
    let place = |(table, height)| {
        y += height;
        (table, Rect { y0: y - height, y1: y, ..area })
    };
    heights.into_iter().map(place).collect()
}

/// With its title, for a surface that does not scroll.
pub fn drawing(table: &Table, room: Size, sentence: &Prose) -> Drawing {
    let mut drawing = Drawing::default();
    drawing.label(Label::new(
        &table.title,
        (5.0, HEADER / 2.0).into(),
        room.width - 5.0,
        TITLE,
        Ink::Text,
    ));
    let body =
        table::body(table, Size::new(room.width, room.height - HEADER), Overflow::Fold, sentence);
    drawing.include_at(body.drawing, (0.0, HEADER), 1.0);
    drawing
}
