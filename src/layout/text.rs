//! Sentences and legends as drawings.

use kurbo::{Rect, Size};

use super::SMALLEST_TEXT;
use crate::scene::{
    Anchor, Drawing, Face, Font, Ink, Label, Legend, Phrase, Prose, legend_figures,
};

pub const LEADING: f64 = 1.34;
/// Beside a marked phrase.
const MARK_MARGIN: f64 = 2.5;
const LEGEND: Font = Font::new(Face::Sans, SMALLEST_TEXT);
pub const LEGEND_LINE: f64 = 20.0;

/// The part of a phrase that stands on one line.
struct Piece<'a> {
    phrase: &'a Phrase,
    text: String,
    x: f64,
    line: u32,
}

fn font(phrase: &Phrase, size: f64) -> Font {
    Font::new(if phrase.is_code { Face::MonoBold } else { Face::Sans }, size)
}

fn wrap(prose: &Prose, width: f64, size: f64) -> Vec<Piece<'_>> {
    let (mut pieces, mut x, mut line, mut last_mention) = (Vec::new(), 0.0, 0, None);
    for phrase in &prose.phrases {
        if std::mem::replace(&mut last_mention, phrase.mention.as_ref()) != phrase.mention.as_ref()
        {
            x += MARK_MARGIN;
        }
        let (font, mut text) = (font(phrase, size), String::new());
        let breaks = |c| c == '\n' || (c == ' ' && !phrase.is_unbreakable());
        for word in phrase.text.split_inclusive(breaks) {
            let end = x + font.width(&text) + font.width(word.trim_end());
            // A full stop after a name stays with it.
            let clings = word == " " || word.starts_with(['.', ',', ':', ';', ')', '\'']);
            let may_break = !text.is_empty() || (x > MARK_MARGIN && !clings);
            if (end > width - size / 2.0 && may_break) || text.ends_with('\n') {
                pieces.push(Piece { phrase, text: text.trim_end().to_owned(), x, line });
                (text, x, line) = (String::new(), 0.0, line + 1);
            }
            text += &font.fit(word, width);
        }
        let start = x;
        x += font.width(&text);
        pieces.push(Piece { phrase, text, x: start, line });
    }
    pieces.retain(|piece| !piece.text.is_empty());
    pieces
}

/// Wrapped to `width`, with its code in a typewriter face and its mentions marked.
pub fn prose(prose: &Prose, width: f64, size: f64, ink: Ink) -> Drawing {
    let (mut drawing, pieces) = (Drawing::default(), wrap(prose, width, size));
    let middle = |line: u32| (f64::from(line) + 0.5) * size * LEADING;
    let label = |Piece { phrase, text, x, line }: &Piece| {
        let ink = phrase.ink_within(ink);
        Label::new(text, (*x, middle(*line)).into(), f64::INFINITY, font(phrase, size), ink)
    };
    for mention in
        pieces.chunk_by(|a, b| (a.line, &a.phrase.mention) == (b.line, &b.phrase.mention))
    {
        if let (Some(own), Some(last)) = (&mention[0].phrase.mention, mention.last()) {
            let area = label(&mention[0]).area.union(label(last).area).inflate(MARK_MARGIN, 0.5);
            drawing.mark(area, own.tone);
            drawing.anchors.push(Anchor::new(own.reference.clone(), area, size));
        }
    }
    pieces.iter().for_each(|piece| _ = drawing.label(label(piece)));
    let lines = pieces.last().map_or(0, |last| last.line + 1);
    Drawing { bounds: Rect::new(0.0, 0.0, width, f64::from(lines) * size * LEADING), ..drawing }
}

/// In the largest type, up to `largest`, at which it fits `room`. Only a text that does not fit in
/// the smallest is set smaller still, since a part of a sentence would mislead.
pub fn fitted(words: &Prose, room: Size, largest: f64, ink: Ink) -> Drawing {
    let mut size = largest;
    loop {
        let drawing = prose(words, room.width, size, ink);
        if drawing.bounds.height() <= room.height || size <= SMALLEST_TEXT / 2.0 {
            let above = (room.height - drawing.bounds.height()).max(0.0) / 2.0;
            return Drawing { bounds: Rect::from_origin_size((0.0, -above), room), ..drawing };
        }
        size -= 1.0;
    }
}

/// As many of its entries as fit on so many lines.
pub fn legend(entries: &[(Legend, &str)], width: f64, lines: u32) -> Drawing {
    let (mut drawing, mut x, mut line) = (Drawing::default(), 0.0, 0);
    for &(entry, meaning) in entries {
        let specimen = match entry {
            Legend::Note => 0.0,
            Legend::Link(_) => 26.0,
            Legend::Patch(_) | Legend::Token(_) | Legend::Glyph(_) => 15.0,
        };
        if x + specimen + 5.0 + LEGEND.width(meaning) > width {
            (x, line) = (0.0, line + 1);
        }
        if line >= lines {
            break;
        }
        let y = (f64::from(line) + 0.5) * LEGEND_LINE;
        drawing.figures.extend(legend_figures(entry, Rect::new(x, y - 7.0, x + specimen, y + 7.0)));
        x = drawing.write(meaning, (x + specimen + 5.0, y), LEGEND, Ink::Faint) + 12.0;
    }
    drawing.bounds.y1 = (drawing.bounds.y1 / LEGEND_LINE).ceil() * LEGEND_LINE;
    drawing
}

/// Breaks code after spaces and commas where it can, and anywhere where it must.
pub fn lines_of(text: &str, font: Font, width: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_inclusive([' ', ',', '(']) {
        let is_too_long = font.width(word.trim_end()) > width;
        for part in word.split_inclusive(|_| is_too_long) {
            match lines.last_mut() {
                Some(line)
                    if line.is_empty()
                        || font.width(line) + font.width(part.trim_end()) <= width =>
                {
                    *line += part
                }
                _ => lines.push(part.to_owned()),
            }
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
