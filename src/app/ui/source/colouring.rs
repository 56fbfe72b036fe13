//! A program's text in its colours.

use std::collections::BTreeMap;

use egui::text::LayoutJob;
use egui::{Align, TextFormat};

use crate::app::ui::style::{colour, font};
use crate::language::Language;
use crate::scene::{Face, Ink, Theme};

pub fn coloured(text: &str, language: Language, theme: Theme, size: f32) -> LayoutJob {
    with_room(text, language, theme, size, None, &BTreeMap::new())
}

/// `room` gives the extra height for the lines that end at these offsets.
pub fn with_room(
    text: &str,
    language: Language,
    theme: Theme,
    size: f32,
    line_height: Option<f32>,
    room: &BTreeMap<usize, f32>,
) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut append = |start: usize, end: usize, ink| {
        let format = |extra: f32| TextFormat {
            line_height: line_height.map(|height| height + extra),
            valign: Align::TOP,
            ..TextFormat::simple(font(Face::Mono, size), colour(theme, ink))
        };
        let mut done = start;
        // A row is as tall as its tallest character, so the last one of a line can make the room.
        for (&line_end, &extra) in
            room.range(start + 1..end + 1).filter(|(end, _)| text.is_char_boundary(**end))
        {
            let last = text.floor_char_boundary(line_end - 1);
            job.append(&text[done..last], 0.0, format(0.0));
            job.append(&text[last..line_end], 0.0, format(extra));
            done = line_end;
        }
        job.append(&text[done..end], 0.0, format(0.0));
    };
    let mut done = 0;
    for (span, class) in language.highlight(text) {
        append(done, span.range().start, Ink::Text);
        done = span.range().end;
        append(span.range().start, done, class.into());
    }
    append(done, text.len(), Ink::Text);
    job
}
