//! Sentences, source and legends as drawings.

use std::ops::Range;

use kurbo::Rect;

use super::sheet::Drawing;
use crate::language::Language;
use crate::scene::{Face, Font, Ink, Label, Legend, Prose, fill, legend_figures};
use crate::source::{Source, Span};

const LEADING: f64 = 1.32;
const CODE: Font = Font::new(Face::Mono, 17.0);
const CODE_LINE: f64 = 24.0;
const GUTTER: f64 = 40.0;
const MOST_COLUMNS: usize = 44;
const LEGEND: Font = Font::new(Face::Sans, 14.0);

/// Wrapped to `width`, with its code in a typewriter face.
pub fn prose(prose: &Prose, width: f64, size: f64, ink: Ink) -> Drawing {
    let (mut drawing, mut x, mut y) = (Drawing::default(), 0.0, size * LEADING / 2.0);
    for run in prose.runs() {
        let font = Font::new(if run.is_code { Face::MonoBold } else { Face::Sans }, size);
        let ink = if run.is_code && ink == Ink::Text { Ink::Blue } else { ink };
        let mut line = String::new();
        for word in run.text.split_inclusive(|c| c == '\n' || (c == ' ' && !run.is_unbreakable())) {
            let end = x + font.width(&line) + font.width(word.trim_end());
            // A full stop after a name stays with it.
            let may_break =
                !line.is_empty() || (x > 0.0 && !word.starts_with(['.', ',', ':', ';', ')', '\'']));
            if (end > width && may_break) || line.ends_with('\n') {
                drawing.write(std::mem::take(&mut line).trim_end(), (x, y), font, ink);
                (x, y) = (0.0, y + size * LEADING);
            }
            line += &font.fit(word, width);
        }
        x = drawing.write(&line, (x, y), font, ink);
    }
    drawing.bounds =
        Rect::new(0.0, 0.0, width, if prose.0.is_empty() { 0.0 } else { y + size * LEADING / 2.0 });
    drawing
}

pub fn legend(entries: &[(Legend, &str)], width: f64) -> Drawing {
    let (mut drawing, mut x, mut y) = (Drawing::default(), 0.0, 10.0);
    for &(entry, meaning) in entries {
        let specimen = if matches!(entry, Legend::Link(_)) { 32.0 } else { 16.0 };
        if x > 0.0 && x + specimen + 6.0 + LEGEND.width(meaning) > width {
            (x, y) = (0.0, y + 22.0);
        }
        drawing.figures.extend(legend_figures(entry, Rect::new(x, y - 7.0, x + specimen, y + 7.0)));
        x = drawing.write(meaning, (x + specimen + 6.0, y), LEGEND, Ink::Faint) + 16.0;
    }
    drawing
}

/// A program's text with its colours.
pub struct Listing {
    source: Source,
    inks: Vec<(Span, Ink)>,
    pub width: f64,
}

impl Listing {
    pub fn new(source: &Source, language: Language) -> Self {
        let inks = language
            .highlight(source.text())
            .into_iter()
            .map(|(span, class)| (span, class.into()))
            .collect();
        let columns = source.text().lines().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = GUTTER + CODE.width("0") * columns.clamp(24, MOST_COLUMNS) as f64 + 1.0;
        Self { source: source.clone(), inks, width }
    }

    pub fn lines(&self) -> u32 {
        let end = self.source.text().trim_end().len();
        self.source.line(Span::new(end, end))
    }

    /// The text goes by pages as tall as `height`, so that it seldom moves from step to step.
    pub fn drawing(&self, marked: Option<Span>, height: f64) -> Drawing {
        let (rows, last) = (((height / CODE_LINE) as u32).max(1), self.lines());
        let page = (self.source.line(marked.unwrap_or_default()) - 1) / rows;
        let first = (page * rows).min(last.saturating_sub(rows)) + 1;
        let mut drawing =
            Drawing { bounds: Rect::new(0.0, 0.0, self.width, 0.0), ..Drawing::default() };
        for (row, number) in (0..rows).zip(first..=last) {
            let y = (f64::from(row) + 0.5) * CODE_LINE;
            let small = Font { size: 13.0, ..CODE };
            drawing.label(
                Label::new(
                    &number.to_string(),
                    (GUTTER - 12.0, y).into(),
                    GUTTER,
                    small,
                    Ink::Faint,
                )
                .right_aligned(),
            );
            self.line(
                self.source.line_span(number).range(),
                marked.unwrap_or_default().range(),
                y,
                &mut drawing,
            );
        }
        drawing
    }

    fn line(&self, line: Range<usize>, marked: Range<usize>, y: f64, drawing: &mut Drawing) {
        let text = self.source.text();
        let x_of = |offset: usize| (GUTTER + CODE.width(&text[line.start..offset])).min(self.width);
        let inked = line.end - text[line.clone()].trim_start().len();
        let [start, end] = [marked.start, marked.end].map(|offset| offset.clamp(inked, line.end));
        if start < end {
            let area = Rect::new(x_of(start) - 2.0, y - 11.0, x_of(end) + 2.0, y + 11.0)
                .to_rounded_rect(3.0);
            drawing.figures.extend([
                fill(area, Ink::MarkTint),
                crate::scene::stroke(area, &[], 1.2, Ink::Mark),
            ]);
        }
        let (mut done, mut x) = (line.start, GUTTER);
        let first = self.inks.partition_point(|(span, _)| span.range().end <= line.start);
        let coloured =
            self.inks[first..].iter().take_while(|(span, _)| span.range().start < line.end);
        let ends = coloured
            .flat_map(|&(span, ink)| [(span.range().start, Ink::Text), (span.range().end, ink)]);
        for (end, ink) in ends.chain([(line.end, Ink::Text)]) {
            let end = end.clamp(done, line.end);
            let label = Label::new(&text[done..end], (x, y).into(), self.width - x, CODE, ink);
            let is_cut = label.uncut.is_some();
            (done, x) = (end, drawing.label(label));
            if is_cut {
                break;
            }
        }
    }
}
