//! The body of a panel as a drawing: its rows, its diagram or its charts, and its caption.

use kurbo::{Line, Rect, Size, TranslateScale, Vec2};

use super::text::{self, lines_of};
use super::{SMALLEST_TEXT, chart};
use crate::scene::{
    Anchor, Diagram, Drawing, Face, Font, Ink, Label, Prose, Reference, Row, RowState, Scene,
    Table, Tone, fill, stroke,
};
use crate::source::shortened;

const NOTE: Font = Font::new(Face::Sans, SMALLEST_TEXT);
const LINE: f64 = 19.0;
const ROW_MARGIN: f64 = 3.0;
const COLUMN_GAP: f64 = 10.0;
/// A longer value opens on demand.
const MOST_LINES: usize = 4;
const LONGEST_CELL: usize = 200;
const LARGEST_DIAGRAM: f64 = 1.6;
const LOWEST_CHART: f64 = 260.0;

/// A body, and where its parts are, for a surface that takes clicks.
#[derive(Default)]
pub struct Body {
    pub drawing: Drawing,
    /// Each row that is drawn, by its position in the table, and whether it had to be cut.
    pub rows: Vec<(usize, Rect, bool)>,
    pub diagram: Option<(Scene, TranslateScale)>,
    /// What to bring into view, where it is larger than its room.
    pub focus: Option<Rect>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overflow {
    /// Rows far from the marked one are left out, and counted.
    Fold,
    Scroll,
}

struct Grid<'a> {
    table: &'a Table,
    font: Font,
    widths: Vec<f64>,
}

fn natural_widths(table: &Table, font: Font) -> Vec<f64> {
    let widest = |column: usize| {
        let cells = table.rows.iter().filter_map(|row| row.cells.get(column));
        let heading = table.headings.get(column).map(|heading| NOTE.width(heading));
        cells
            .map(|cell| font.width(&shortened(cell, LONGEST_CELL)))
            .chain(heading)
            .fold(0.0, f64::max)
            + 1.0
    };
    (0..table.rows.first().map_or(0, |row| row.cells.len())).map(widest).collect()
}

fn font(table: &Table) -> Font {
    Font::new(if table.is_code { Face::Mono } else { Face::Sans }, SMALLEST_TEXT)
}

/// The width at which no row need be wrapped.
fn rows_width(table: &Table) -> f64 {
    natural_widths(table, font(table)).iter().map(|width| width + COLUMN_GAP).sum()
}

pub fn natural_width(table: &Table) -> f64 {
    rows_width(table)
        + table.drawing.as_ref().map_or(0.0, |diagram| diagram.bounds().width() + 20.0)
}

impl<'a> Grid<'a> {
    fn new(table: &'a Table, width: f64) -> Self {
        let (font, mut widths) = (font(table), natural_widths(table, font(table)));
        let room = (width - COLUMN_GAP * widths.len() as f64).max(1.0);
        // The widest columns give way first, all to the same width.
        let mut sorted = widths.clone();
        sorted.sort_by(f64::total_cmp);
        let (mut left, mut cap) = (room, f64::INFINITY);
        for (index, own) in sorted.iter().enumerate() {
            let share = left / (sorted.len() - index) as f64;
            if *own > share {
                cap = share;
                break;
            }
            left -= own;
        }
        widths.iter_mut().for_each(|width| *width = width.min(cap));
        let spare = room - widths.iter().sum::<f64>();
        if let Some(wide) = widths.get_mut(table.wide_column) {
            *wide += spare.max(0.0);
        }
        Self { table, font, widths }
    }

    fn lines(&self, row: &Row) -> Vec<Vec<String>> {
        let wrapped = |(cell, &width): (&String, &f64)| {
            lines_of(&shortened(cell, LONGEST_CELL), self.font, width)
        };
        row.cells.iter().zip(&self.widths).map(wrapped).collect()
    }

    fn height(&self, row: &Row) -> f64 {
        self.lines(row).iter().map(Vec::len).max().unwrap_or(1).min(MOST_LINES) as f64 * LINE
            + ROW_MARGIN
    }

    fn lefts(&self) -> impl Iterator<Item = f64> {
        self.widths
            .iter()
            .scan(COLUMN_GAP / 2.0, |x, width| Some(std::mem::replace(x, *x + width + COLUMN_GAP)))
    }

    fn draw_headings(&self, width: f64, drawing: &mut Drawing) {
        for ((heading, x), &room) in self.table.headings.iter().zip(self.lefts()).zip(&self.widths)
        {
            drawing.label(Label::new(
                heading,
                (x, LINE / 2.0).into(),
                room + COLUMN_GAP - 1.0,
                NOTE,
                Ink::Faint,
            ));
        }
        drawing.figures.push(stroke(Line::new((0.0, LINE), (width, LINE)), &[], 1.0, Ink::Border));
    }

    /// Tells whether any of it was cut.
    fn draw_row(&self, row: &Row, area: Rect, sentence: &Prose, drawing: &mut Drawing) -> bool {
        if row.share > 0.0 {
            let bar = area.with_size((area.width() * row.share, area.height()));
            drawing.figures.push(fill(bar.to_rounded_rect(4.0), Ink::PrimaryTint));
        }
        let named = row.reference.as_ref().and_then(|reference| sentence.tone_of(reference));
        if let Some(tone) = named.or((row.state == RowState::Marked).then_some(Tone::Action)) {
            let cell = row.marked_cell.and_then(|column| {
                let (x, text) = (self.lefts().nth(column)?, row.cells.get(column)?);
                Some(Rect {
                    x0: x - 4.0,
                    x1: x + self.font.width(text).min(self.widths[column]) + 4.0,
                    ..area
                })
            });
            drawing.mark(cell.unwrap_or(area), tone);
        }
        if row.state == RowState::Marked {
            drawing.anchors.push(Anchor::new(
                Reference::Panel(self.table.id.clone()),
                area,
                self.font.size,
            ));
        }
        drawing
            .anchors
            .extend(row.reference.clone().map(|own| Anchor::new(own, area, self.font.size)));
        let ink = if row.state == RowState::Struck { Ink::Faint } else { Ink::Text };
        let mut is_cut = false;
        for (lines, x) in self.lines(row).into_iter().zip(self.lefts()) {
            for (index, line) in lines.iter().enumerate().take(MOST_LINES) {
                let goes_on = index + 1 == MOST_LINES && lines.len() > MOST_LINES;
                let text = if goes_on {
                    shortened(&format!("{line}…"), line.chars().count())
                } else {
                    line.clone()
                };
                let y = area.y0 + 1.0 + (index as f64 + 0.5) * LINE;
                let end = drawing.write(&text, (x, y), self.font, ink);
                if row.state == RowState::Struck && end > x {
                    drawing.figures.push(stroke(Line::new((x, y), (end, y)), &[], 1.2, ink));
                }
                is_cut |= goes_on;
            }
        }
        is_cut
    }

    /// The rows that fit in `room`, among which are the marked ones as far as they can be.
    fn fitting(&self, heights: &[f64], room: f64) -> std::ops::Range<usize> {
        if heights.iter().sum::<f64>() <= room {
            return 0..heights.len();
        }
        let usual = if self.table.is_log { heights.len().saturating_sub(1) } else { 0 };
        let marked =
            self.table.rows.iter().position(|row| row.state == RowState::Marked).unwrap_or(usual);
        let fits = |rows: &[f64]| rows.iter().sum::<f64>() <= room - LINE;
        let first = (0..marked).find(|&first| fits(&heights[first..=marked])).unwrap_or(marked);
        first
            ..(marked + 1..=heights.len())
                .rfind(|&end| fits(&heights[first..end]))
                .unwrap_or(marked + 1)
    }

    fn draw(&self, room: Size, overflow: Overflow, sentence: &Prose, body: &mut Body) -> f64 {
        let (rows, mut y) = (&self.table.rows, 0.0);
        let heights: Vec<_> = rows.iter().map(|row| self.height(row)).collect();
        let is_roomy = overflow == Overflow::Scroll
            || room.height >= (4.0 * LINE).min(LINE + heights.iter().sum::<f64>());
        if !self.table.headings.is_empty() && is_roomy {
            self.draw_headings(room.width, &mut body.drawing);
            y += LINE + ROW_MARGIN;
        }
        let shown = if overflow == Overflow::Fold {
            self.fitting(&heights, room.height - y)
        } else {
            0..rows.len()
        };
        for index in shown.clone() {
            let area = Rect::new(0.0, y, room.width, y + heights[index] - 1.0);
            body.rows.push((
                index,
                area,
                self.draw_row(&rows[index], area, sentence, &mut body.drawing),
            ));
            body.focus = body.focus.or((rows[index].state == RowState::Marked).then_some(area));
            y += heights[index];
        }
        body.focus = body.focus.or(body.rows.last().map(|row| row.1).filter(|_| self.table.is_log));
        if shown.len() < rows.len() && y + LINE <= room.height {
            let parts = [(shown.start, "above"), (rows.len() - shown.end, "below")];
            let parts: Vec<_> = parts
                .iter()
                .filter(|part| part.0 > 0)
                .map(|(count, side)| format!("{count} more {side}"))
                .collect();
            let anchor = (COLUMN_GAP / 2.0, y + LINE / 2.0).into();
            body.drawing.label(Label::new(
                &format!("… {}", parts.join(", ")),
                anchor,
                room.width,
                NOTE,
                Ink::Faint,
            ));
            y += LINE;
        }
        y
    }
}

/// As large as `area` allows. Gives where it ends.
fn draw_diagram(diagram: &Diagram, area: Rect, overflow: Overflow, body: &mut Body) -> f64 {
    let scene = match &diagram.folding {
        Some(folding) => folding.fit(area.size() - Size::new(6.0, 6.0)),
        None => diagram.whole.clone(),
    };
    let bounds = scene.bounds().inflate(3.0, 3.0);
    let fit = (area.width() / bounds.width()).min(area.height() / bounds.height());
    let least = if overflow == Overflow::Scroll && diagram.folding.is_some() { 1.0 } else { 0.05 };
    let scale = fit.clamp(least, if diagram.folding.is_some() { 1.25 } else { LARGEST_DIAGRAM });
    let drawing = Drawing { figures: scene.figures(), bounds, anchors: Vec::new() };
    let margin = ((area.width() - bounds.width() * scale) / 2.0).max(0.0);
    let by = drawing.placing(area.origin() + Vec2::new(margin, 0.0), scale);
    body.drawing.include(drawing, by);
    body.focus = body.focus.or(scene.focus.first().map(|&focus| by * focus));
    body.diagram = Some((scene, by));
    area.y0 + bounds.height() * scale
}

/// A diagram or a chart takes the room that there is. The height of rows is their own.
pub fn body(table: &Table, room: Size, overflow: Overflow, sentence: &Prose) -> Body {
    let (mut body, mut y) = (Body::default(), 0.0);
    let stands_beside = table.drawing.is_some() && room.width >= rows_width(table) + 240.0;
    let rows_width = if stands_beside { rows_width(table) + 20.0 } else { room.width };
    if !table.rows.is_empty() {
        y = Grid::new(table, rows_width).draw(
            Size::new(rows_width, room.height),
            overflow,
            sentence,
            &mut body,
        );
    }
    let is_beside = stands_beside && !table.rows.is_empty();
    let left = if is_beside { rows_width + COLUMN_GAP } else { 0.0 };
    let mut caption = Some(text::prose(
        &Prose::new(&table.caption),
        room.width - left - COLUMN_GAP,
        SMALLEST_TEXT,
        Ink::Faint,
    ));
    let caption_height = caption.as_ref().map_or(0.0, |own| own.bounds.height());
    if let Some(diagram) = &table.drawing {
        let mut area = Rect::new(left, if is_beside { 0.0 } else { y }, room.width, room.height);
        match caption.take_if(|_| is_beside && caption_height < room.height / 2.0) {
            Some(caption) => {
                body.drawing.include_at(caption, area.origin(), 1.0);
                area.y0 += caption_height + 4.0;
            }
            None if caption_height < room.height / 4.0 => area.y1 -= caption_height + 4.0,
            None => {}
        }
        if area.height() >= 3.0 * LINE {
            y = y.max(draw_diagram(diagram, area, overflow, &mut body));
        }
    }
    let each = room.width / table.charts.len() as f64;
    for (plot, index) in table.charts.iter().zip(0..) {
        y = if room.height.is_finite() { room.height } else { LOWEST_CHART };
        body.drawing.include_at(
            chart::drawing(plot, Size::new(each - COLUMN_GAP, y)),
            (each * f64::from(index), 0.0),
            1.0,
        );
    }
    let has_room = y + caption_height <= room.height || y == 0.0 || overflow == Overflow::Scroll;
    if let Some(caption) = caption.filter(|_| caption_height > 0.0 && has_room) {
        body.drawing.include_at(caption, (COLUMN_GAP / 2.0, y + 2.0), 1.0);
        y += caption_height + 2.0;
    }
    body.drawing.bounds = Rect::new(0.0, 0.0, body.drawing.bounds.x1.max(room.width), y);
    body
}

/// What its rows need at this width, without the caption. `None` for one that fills any room.
pub fn needed_height(table: &Table, width: f64) -> Option<f64> {
    if let Some(folding) = table.drawing.as_ref().and_then(|diagram| diagram.folding.as_ref())
        && !table.id.is_wide()
    {
        let height = folding.fit(Size::new(width - 6.0, f64::INFINITY)).bounds().height();
        return Some(height.max(3.0 * LINE) + 14.0);
    }
    if table.drawing.is_some() || !table.charts.is_empty() {
        return None;
    }
    let grid = Grid::new(table, width);
    Some(match table.rows.iter().map(|row| grid.height(row)).sum::<f64>() {
        0.0 => caption_height(table, width),
        rows => rows + if table.headings.is_empty() { 0.0 } else { LINE + ROW_MARGIN },
    })
}

pub fn caption_height(table: &Table, width: f64) -> f64 {
    text::prose(&Prose::new(&table.caption), width - COLUMN_GAP, SMALLEST_TEXT, Ink::Faint)
        .bounds
        .height()
        + 2.0
}
