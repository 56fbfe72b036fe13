//! The source as a drawing: all of it, or the part that a step is about.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use kurbo::{Rect, Size};

use super::SMALLEST_TEXT;
use crate::scene::{Anchor, Drawing, Face, Font, Ink, Label, Reference, Story, Tone};
use crate::source::{Source, Span, TokenClass};

const CODE: Font = Font::new(Face::Mono, SMALLEST_TEXT);
const LINE: f64 = 20.0;
const MARGIN: f64 = 6.0;
/// Left of the line numbers.
const ARROWS: f64 = 10.0;
const COLUMNS: (usize, usize) = (24, 56);
/// How much further in than its line a wrapped row starts.
const HANGING: usize = 2;
/// The opening comment stays on show if it has no more rows than this share of all.
const OPENING_SHARE: usize = 3;

/// A program's text with its colours.
pub struct Listing {
    pub source: Arc<Source>,
    inks: Vec<(Span, Ink)>,
    lines: u32,
    columns: usize,
    /// The lines of the comment that it starts with, which mostly says what it is for.
    opening: Vec<u32>,
}

/// What stands on one row: a line, or a part of one that was wrapped.
#[derive(Clone)]
struct Row {
    line: u32,
    text: Range<usize>,
    /// In columns. `None` on the first row of a line.
    indent: Option<usize>,
}

/// A part of a line that has one colour and one mark.
pub struct Piece<'a> {
    pub text: &'a str,
    pub ink: Ink,
    pub tone: Option<Tone>,
}

impl Listing {
    pub fn new(source: &Arc<Source>, tokens: Vec<(Span, TokenClass)>) -> Self {
        let mut lengths: Vec<_> = source.text().lines().map(|line| line.chars().count()).collect();
        lengths.sort_unstable();
        // One long line is wrapped, and does not widen the rest.
        let usual = lengths.get(lengths.len() * 19 / 20).copied().unwrap_or(0);
        let end = source.text().trim_end().len();
        let comments = tokens.iter().take_while(|(_, class)| *class == TokenClass::Comment);
        let comments = comments.filter(|(span, _)| !source.slice(*span).contains("lucido:"));
        let last_line = |span: Span| source.line(Span { start: span.end - 1, ..span });
        let opening = comments.flat_map(|&(span, _)| source.line(span)..=last_line(span)).collect();
        Self {
            opening,
            source: Arc::clone(source),
            inks: tokens.into_iter().map(|(span, class)| (span, class.into())).collect(),
            lines: source.line(Span::new(end, end)),
            columns: usual.clamp(COLUMNS.0, COLUMNS.1),
        }
    }

    /// For a step inside the library.
    pub fn of_library(story: &Story) -> Option<Self> {
        story.library.as_ref().map(|library| Self::new(&library.source, library.tokens.clone()))
    }

    /// The program, or in its place the library under a heading, if that is where the step is.
    pub fn in_hand(&self, story: &Story, room: Size) -> Drawing {
        let Some(library) = Self::of_library(story) else { return self.drawing(story, room) };
        let mut drawing = Drawing::default();
        drawing.write(
            "In the library",
            (MARGIN, LINE * 0.6),
            Font::new(Face::SansBold, SMALLEST_TEXT),
            Ink::Brown,
        );
        drawing.include_at(library.drawing(story, room - Size::new(0.0, LINE)), (0.0, LINE), 1.0);
        drawing
    }

    pub fn lines(&self) -> u32 {
        self.lines
    }

    /// For a surface that sets text itself. Where marks nest, the innermost one counts.
    pub fn pieces(&self, line: u32, marks: &[(Span, Tone)]) -> Vec<Piece<'_>> {
        let start = self.source.line_span(line).start;
        let text = self.source.slice(self.source.line_span(line)).trim_end();
        let (end, inked) =
            (start + text.len() as u32, (text.len() - text.trim_start().len()) as u32);
        let first = self.inks.partition_point(|(span, _)| span.end <= start);
        let inks = &self.inks[first..];
        let inks = &inks[..inks.partition_point(|(span, _)| span.start < end)];
        let spans = inks.iter().map(|own| own.0).chain(marks.iter().map(|own| own.0));
        let edges =
            spans.flat_map(|span| [span.start, span.end]).chain([start, start + inked, end]);
        let edges = Vec::from_iter(BTreeSet::from_iter(edges.map(|edge| edge.clamp(start, end))));
        let pieces = edges.array_windows().map(|&[from, to]| {
            let colour = inks.get(inks.partition_point(|(span, _)| span.end <= from));
            let around = marks.iter().filter(|(span, _)| (span.start..span.end).contains(&from));
            Piece {
                text: self.source.slice(Span { start: from, end: to }),
                ink: colour.filter(|(span, _)| span.start <= from).map_or(Ink::Text, |own| own.1),
                tone: around
                    .min_by_key(|own| own.0.len())
                    .filter(|_| from >= start + inked)
                    .map(|own| own.1),
            }
        });
        pieces.collect()
    }

    fn gutter(&self) -> f64 {
        ARROWS + CODE.width("0") * (self.lines.to_string().len().max(2) + 1) as f64
    }

    /// What all of it needs.
    pub fn size(&self) -> Size {
        let width = self.gutter() + CODE.width("0") * self.columns as f64 + MARGIN + 1.0;
        Size::new(width, f64::from(self.lines + 1) * LINE + 2.0 * MARGIN)
    }

    fn rows(&self, lines: impl Iterator<Item = u32>, columns: usize) -> Vec<Row> {
        let (text, mut rows) = (self.source.text(), Vec::new());
        for line in lines {
            let mut rest = self.source.line_span(line).range();
            let own = text[rest.clone()].chars().take_while(|c| c.is_whitespace()).count();
            let mut indent = None;
            while let Some((limit, _)) =
                text[rest.clone()].char_indices().nth(columns - indent.unwrap_or(0))
            {
                let space = [&[' '][..], &['(', '[', ',']].into_iter().find_map(|after| {
                    text[rest.start..][..limit].rfind(after).filter(|&space| space > limit / 2)
                });
                let end = rest.start + space.map_or(limit, |space| space + 1);
                rows.push(Row { line, text: rest.start..end, indent });
                (rest.start, indent) = (end, Some((own + HANGING).min(columns / 2)));
            }
            rows.push(Row { line, text: rest, indent });
        }
        rows
    }

    /// The rows to show, with `None` where some are left out.
    fn choose(&self, story: &Story, columns: usize, most: usize) -> Vec<Option<Row>> {
        let usual = self.around_step(story, columns, most);
        let opening = self.rows(self.opening.iter().copied().take(most), columns);
        let first_line = |rows: &[Option<Row>]| rows.iter().flatten().next().map(|row| row.line);
        let is_hidden = first_line(&usual) > self.opening.first().copied();
        // A function in hand needs the room more.
        if !is_hidden
            || story.around.is_some()
            || !(1..=most / OPENING_SHARE).contains(&opening.len())
        {
            return usual;
        }
        let rest = self.around_step(story, columns, most - opening.len() - 1);
        let end = opening.last().map_or(0, |row| row.line);
        let gap = (first_line(&rest) > Some(end + 1)).then_some(None);
        let rest = rest.into_iter().filter(|row| row.as_ref().is_none_or(|row| row.line > end));
        opening.into_iter().map(Some).chain(gap).chain(rest).collect()
    }

    /// They move as seldom as they can.
    fn around_step(&self, story: &Story, columns: usize, most: usize) -> Vec<Option<Row>> {
        let mut wanted: Vec<_> = story.marked_source().map(|(span, _)| span).collect();
        wanted.extend(story.around.filter(|_| wanted.is_empty()));
        let reach = most.min(1 << 16) as u32;
        let mut lines: Vec<_> = (wanted
            .iter()
            .map(|&span| self.source.line(span))
            .chain(wanted.is_empty().then_some(1)))
        .flat_map(|line| {
            line.saturating_sub(reach).max(1)..=(line + reach).min(self.lines.max(line))
        })
        .collect();
        lines.sort_unstable();
        lines.dedup();
        let is_blank = |line| self.source.slice(self.source.line_span(line)).trim().is_empty();
        lines.retain(|&line| self.lines as usize <= most || !is_blank(line));
        let rows = self.rows(lines.into_iter(), columns);
        let row_of =
            |offset: u32| rows.partition_point(|row| row.text.start <= offset as usize).max(1) - 1;
        let starts = || wanted.iter().map(|span| row_of(span.start));
        let (top, bottom) = (starts().min().unwrap_or(0), starts().max().unwrap_or(0));
        if bottom - top >= most && most >= 3 {
            let (upper, lower) = ((most - 1) / 2, most / 2);
            let some = |rows: &[Row]| rows.iter().cloned().map(Some).collect::<Vec<_>>();
            let end = (bottom + 1 + lower / 2).min(rows.len());
            return [some(&rows[top..top + upper]), vec![None], some(&rows[end - lower..end])]
                .concat();
        }
        let in_hand = story.around.map(|span| (row_of(span.start), row_of(span.end)));
        let first = match in_hand {
            Some((first, last)) if last - first < most => {
                first.saturating_sub((most - 1 - (last - first)) / 2)
            }
            // By pages, counted from the start of the function.
            Some((first, _)) if first <= top => top - (top - first) % (most - most / 4),
            _ => top.saturating_sub(most / 3),
        };
        let end = wanted
            .first()
            .map_or(0, |span| row_of(span.end))
            .clamp(bottom, bottom.max(top + most - 1));
        let first =
            first.max((end + 1).saturating_sub(most)).min(top).min(rows.len().saturating_sub(most));
        rows.into_iter().skip(first).take(most).map(Some).collect()
    }

    /// In a band that is too low for it and wide enough, it runs on in a second column.
    pub fn drawing(&self, story: &Story, room: Size) -> Drawing {
        let per_column = (((room.height - MARGIN) / LINE) as usize).max(1);
        let is_split = room.width >= 2.0 * self.size().width && self.lines as usize > per_column;
        let (width, most) =
            if is_split { (room.width / 2.0, 2 * per_column) } else { (room.width, per_column) };
        let columns = (((width - self.gutter() - MARGIN) / CODE.width("0")) as usize).max(8);
        let mut drawing = Drawing::default();
        let rows = self.choose(story, columns, most);
        for (rows, index) in rows.chunks(per_column).zip(0..) {
            drawing.include_at(
                self.column(rows, story, width),
                (width * f64::from(index), 0.0),
                1.0,
            );
        }
        // Arrows in the margin tell that the text goes on.
        let line = |row: Option<&Option<Row>>| row.and_then(Option::as_ref).map(|row| row.line);
        let last = (rows.len().max(1) - 1, line(rows.last()) < Some(self.lines), "▾");
        for (index, _, arrow) in
            [(0, line(rows.first()) > Some(1), "▴"), last].into_iter().filter(|end| end.1)
        {
            let (column, row) = ((index / per_column) as f64, (index % per_column) as f64);
            drawing.write(
                arrow,
                (width * column, (MARGIN + LINE) / 2.0 + LINE * row),
                CODE,
                Ink::Faint,
            );
        }
        drawing
    }

    fn column(&self, rows: &[Option<Row>], story: &Story, width: f64) -> Drawing {
        let (mut drawing, mut y) = (Drawing::default(), MARGIN / 2.0 + LINE / 2.0);
        for row in rows {
            let number = match row {
                Some(row) if row.indent.is_none() => row.line.to_string(),
                Some(_) => String::new(),
                None => "⋮".to_owned(),
            };
            let end = (self.gutter() - CODE.width("0"), y).into();
            drawing
                .label(Label::new(&number, end, f64::INFINITY, CODE, Ink::Faint).right_aligned());
            if let Some(row) = row {
                self.draw_row(row, story, y, &mut drawing);
            }
            y += LINE;
        }
        Drawing { bounds: Rect::new(0.0, 0.0, width, y), ..drawing }
    }

    fn draw_row(
        &self,
        Row { text: row, indent, .. }: &Row,
        story: &Story,
        y: f64,
        drawing: &mut Drawing,
    ) {
        let (text, left) =
            (self.source.text(), self.gutter() + CODE.width("0") * indent.unwrap_or(0) as f64);
        let x_of = |offset: usize| left + CODE.width(&text[row.start..offset].replace('\t', " "));
        let inked = row.end - text[row.clone()].trim_start().len();
        let inked = inked..inked + text[row.clone()].trim().len();
        let mut marked: Vec<(Span, Tone)> = story.marked_source().collect();
        marked.sort_by_key(|(span, _)| std::cmp::Reverse(span.len()));
        for (span, tone) in marked {
            let [start, end] =
                [span.range().start, span.range().end].map(|at| at.clamp(inked.start, inked.end));
            if start < end {
                let area = Rect::new(x_of(start) - 1.5, y - 9.5, x_of(end) + 1.5, y + 9.5);
                drawing.mark(area, tone);
                drawing.anchors.push(Anchor::new(Reference::Source(span), area, CODE.size));
            }
        }
        let first = self.inks.partition_point(|(span, _)| span.range().end <= row.start);
        let coloured =
            self.inks[first..].iter().take_while(|(span, _)| span.range().start < row.end);
        let ends = coloured
            .flat_map(|&(span, ink)| [(span.range().start, Ink::Text), (span.range().end, ink)]);
        let mut done = row.start;
        for (end, ink) in ends.chain([(row.end, Ink::Text)]) {
            let end = end.clamp(done, row.end);
            drawing.write(&text[done..end].replace('\t', " "), (x_of(done), y), CODE, ink);
            done = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_that_is_too_long_keeps_its_opening_comment_and_drops_its_empty_lines() {
        let text = format!("% The aim.\n{}", "p.\n\n".repeat(30));
        let source = Arc::new(Source::new("a.sky", text));
        let listing = Listing::new(&source, vec![(Span::new(0, 10), TokenClass::Comment)]);
        let story = Story { span: Some(source.line_span(40)), ..Story::default() };
        let rows = listing.choose(&story, 40, 6);
        let lines: Vec<_> = rows.iter().map(|row| row.as_ref().map(|row| row.line)).collect();
        assert_eq!(lines, [Some(1), None, Some(38), Some(40), Some(42), Some(44)]);
    }
}
