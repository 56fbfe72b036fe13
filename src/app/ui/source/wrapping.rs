//! Wrapping long lines so that their later rows keep the indent.
//!
//! egui wraps every row at one width. So the text is wrapped at the width of the later rows, with each
//! long line's first row started that much left of the edge, and the rows are then moved into place.

use std::sync::Arc;

use egui::text::{LayoutJob, LayoutSection};
use egui::{Galley, Ui, vec2};

use crate::app::model::editor::ADVANCE;

/// How much further in than its line a wrapped row starts, in characters.
const HANGING: usize = 2;
const TAB: usize = 4;

fn columns(text: &str) -> usize {
    text.chars().map(|c| if c == '\t' { TAB } else { 1 }).sum()
}

/// `size` is that of the job's font, which has characters of one width.
pub fn lay_out(ui: &Ui, mut job: LayoutJob, width: f32, size: f32) -> Arc<Galley> {
    let (advance, text) = (size * ADVANCE, job.text.clone());
    let room = (width / advance) as usize;
    let indent = |line: &str| {
        (columns(&line[..line.len() - line.trim_start().len()]) + HANGING).min(room / 2)
    };
    let Some(deepest) = text.split('\n').filter(|line| columns(line) > room).map(indent).max()
    else {
        job.wrap.max_width = width;
        return ui.painter().layout_job(job);
    };
    let (lead, is_long) =
        (deepest as f32 * advance, |line: &str| columns(line) + deepest + 1 > room);
    let starts = text
        .split('\n')
        .scan(0, |start, line| Some((std::mem::replace(start, *start + line.len() + 1), line)));
    let mut starts = starts.filter(|(_, line)| is_long(line)).map(|(start, _)| start).peekable();
    for mut section in std::mem::take(&mut job.sections) {
        while let Some(start) = starts.next_if(|&start| start < section.byte_range.end.into()) {
            let before = LayoutSection {
                byte_range: section.byte_range.start..start.into(),
                ..section.clone()
            };
            job.sections.extend((start > section.byte_range.start.into()).then_some(before));
            (section.byte_range.start, section.leading_space) = (start.into(), -lead);
        }
        job.sections.push(section);
    }
    job.wrap.max_width = width - lead;
    let mut galley = Arc::unwrap_or_clone(ui.painter().layout_job(job));
    let mut lines = text.split('\n');
    for rows in galley.rows.split_inclusive_mut(|row| row.ends_with_newline) {
        let (Some(line), [first, later @ ..]) = (lines.next().filter(|line| is_long(line)), rows)
        else {
            continue;
        };
        let shift = -first.glyphs.first().map_or(0.0, |glyph| glyph.pos.x) - first.pos.x;
        let row = Arc::make_mut(&mut first.row);
        row.glyphs.iter_mut().for_each(|glyph| glyph.pos.x += shift);
        row.visuals.mesh.translate(vec2(shift, 0.0));
        row.visuals.mesh_bounds = row.visuals.mesh_bounds.translate(vec2(shift, 0.0));
        row.size.x = row.glyphs.last().map_or(0.0, |glyph| glyph.max_x());
        later.iter_mut().for_each(|row| row.pos.x += indent(line).min(deepest) as f32 * advance);
    }
    (galley.rect.min.x, galley.rect.max.x) = (0.0, width);
    galley.mesh_bounds = galley.mesh_bounds.union(galley.rect);
    Arc::new(galley)
}
