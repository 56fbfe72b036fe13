//! A panel as a drawing.

use kurbo::{Line, Rect};

use super::sheet::{Drawing, Sheet};
use super::text;
use crate::scene::{Face, Font, Ink, Label, Prose, RowState, Table, fill, stroke};
use crate::source::shortened;

const TITLE: Font = Font::new(Face::SansBold, 17.0);
const HEADING: f64 = 28.0;
const WIDTHS: (f64, f64) = (360.0, 1100.0);

/// The width at which nothing need be cut, within reason.
pub fn natural_width(table: &Table) -> f64 {
    let columns: f64 = table.natural_widths().iter().map(|width| width + Table::COLUMN_GAP).sum();
    let drawing = table.drawing.as_ref().map_or(0.0, |scene| scene.bounds().width() + 6.0);
    columns.max(drawing).max(TITLE.width(&table.title)).clamp(WIDTHS.0, WIDTHS.1)
}

/// Draws as much as fits in `area`, and gives the height that this took.
pub fn draw(table: &Table, area: Rect, scale: f64, sheet: &mut Sheet) -> f64 {
    let (width, height) = (area.width() / scale, area.height() / scale);
    let mut own = Drawing::default();
    own.label(Label::new(&table.title, (0.0, 11.0).into(), width, TITLE, Ink::Text));
    let mut y = HEADING;
    if let Some(scene) = &table.drawing {
        let bounds = scene.bounds().inflate(3.0, 3.0);
        let fit = (width / bounds.width()).min((height - y) / bounds.height()).min(1.5);
        let corner = area.origin() + ((width - bounds.width() * fit) / 2.0 * scale, y * scale);
        sheet.place(Drawing { figures: scene.figures(), bounds }, corner, fit * scale);
        y += bounds.height() * fit + 4.0;
    }
    let caption = text::prose(&Prose(table.caption.clone()), width, 13.0, Ink::Faint);
    let needed = caption.bounds.height() + 4.0;
    if y + needed + Table::ROW_HEIGHT * table.rows.len() as f64 <= height {
        sheet.place(caption, area.origin() + (0.0, y * scale), scale);
        y += needed;
    }
    let widths = table.column_widths(width - Table::COLUMN_GAP);
    let fitting = ((height - y) / Table::ROW_HEIGHT) as usize;
    let shown = if table.rows.len() > fitting { fitting.saturating_sub(1) } else { fitting };
    for row in table.rows.iter().take(shown) {
        let (frame, middle) =
            (Rect::new(0.0, y, width, y + Table::ROW_HEIGHT - 1.0), y + Table::ROW_HEIGHT / 2.0);
        if row.share > 0.0 {
            own.figures.push(fill(
                frame.with_size((width * row.share, frame.height())).to_rounded_rect(4.0),
                Ink::PrimaryTint,
            ));
        }
        if row.state == RowState::Marked {
            let chip = frame.to_rounded_rect(4.0);
            own.figures.extend([fill(chip, Ink::MarkTint), stroke(chip, &[], 1.2, Ink::Mark)]);
        }
        let ink = if row.state == RowState::Struck { Ink::Faint } else { Ink::Text };
        let mut x = Table::COLUMN_GAP / 2.0;
        for (cell, &room) in row.cells.iter().zip(&widths) {
            own.label(Label::new(
                &shortened(cell, Table::LONGEST_CELL),
                (x, middle).into(),
                room,
                table.font(),
                ink,
            ));
            x += room + Table::COLUMN_GAP;
        }
        if row.state == RowState::Struck {
            own.figures.push(stroke(
                Line::new((3.0, middle), (width - 3.0, middle)),
                &[],
                1.3,
                ink,
            ));
        }
        y += Table::ROW_HEIGHT;
    }
    if table.rows.len() > shown {
        own.write(
            &format!("… {} more", table.rows.len() - shown),
            (5.0, y + 12.0),
            Font::new(Face::Sans, 13.0),
            Ink::Faint,
        );
        y += Table::ROW_HEIGHT;
    }
    sheet.place(Drawing { bounds: Rect::ZERO, ..own }, area.origin(), scale);
    y * scale
}

/// With room for all of it.
pub fn height(table: &Table, width: f64) -> f64 {
    draw(
        table,
        Rect::new(0.0, 0.0, width, f64::INFINITY),
        1.0,
        &mut Sheet::new((0.0, 0.0), String::new()),
    ) + 1.0
}
