//! The source: editable, coloured, with line numbers, breakpoints and its errors in place.

mod colouring;
pub mod lowered;
mod page;
pub mod prompt;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use colouring::coloured;
use colouring::with_room;
use egui::{
    Align2, Galley, Rect, ScrollArea, Sense, Shape, Stroke, StrokeKind, TextEdit, Ui, WidgetType,
    pos2, vec2,
};
use page::Page;

use crate::app::action::{Action, Actions, Control};
use crate::app::model::editor::{ADVANCE, SIZES};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style;
use crate::app::ui::style::{colour, font, named};
use crate::scene::{Face, Ink, Prose, Theme};
use crate::source::{Diagnostic, Source, Span};

const LINE_HEIGHT: f32 = 24.0;
const NOTE_PADDING: egui::Vec2 = vec2(8.0, 4.0);
const MOST_NOTES: usize = 200;

/// A diagnostic, written under its line.
struct Note {
    span: Span,
    inks: (Ink, Ink),
    galley: Arc<Galley>,
}

/// The gravest diagnostic of each line, by the offset of that line's end.
fn notes(
    ui: &Ui,
    source: &Source,
    diagnostics: &[Diagnostic],
    width: f32,
    theme: Theme,
) -> BTreeMap<usize, Note> {
    let mut notes = BTreeMap::new();
    let by_gravity = diagnostics
        .iter()
        .filter(|d| d.is_error())
        .chain(diagnostics.iter().filter(|d| !d.is_error()));
    for diagnostic in
        by_gravity.filter(|diagnostic| diagnostic.elsewhere.is_none()).take(MOST_NOTES)
    {
        let line = source.line_span(source.line(diagnostic.span));
        if line.len() > 0 {
            notes.entry(line.range().end).or_insert_with(|| {
                let (sign, inks) = if diagnostic.is_error() {
                    ("✖", (Ink::Error, Ink::ErrorTint))
                } else {
                    ("⚠", (Ink::Brown, Ink::SecondaryTint))
                };
                let ink = colour(theme, Ink::Text);
                let mut job =
                    style::prose(&Prose(format!("{sign} {}", diagnostic.message)), 13.5, ink, ink);
                job.wrap.max_width = width - 2.0 * NOTE_PADDING.x;
                Note { span: diagnostic.span, inks, galley: ui.painter().layout_job(job) }
            });
        }
    }
    notes
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    egui::Frame::new().inner_margin(egui::Margin::symmetric(10, 6)).show(ui, |ui| {
        let kind = if workspace.document.is_notebook() { " (code cells)" } else { "" };
        ui.add(
            egui::Label::new(egui::RichText::new(workspace.document.title() + kind).heading())
                .truncate(),
        );
    });
    let rows = ((ui.available_height() - 8.0) / LINE_HEIGHT).floor().max(1.0) as usize;
    // Each document has its own scroll position, cursor and undo history.
    ScrollArea::vertical().id_salt(workspace.editor.identity).auto_shrink(false).show(ui, |ui| {
        ui.horizontal_top(|ui| text(ui, workspace, rows, theme, actions));
    });
}

fn text(ui: &mut Ui, workspace: &mut Workspace, rows: usize, theme: Theme, actions: &mut Actions) {
    let source = Arc::clone(&workspace.loaded.source);
    let digits =
        source.line(Span::new(source.text().len(), source.text().len())).to_string().len().max(2);
    let (margin, _) = ui.allocate_exact_size(vec2(20.0 + 8.0 * digits as f32, 0.0), Sense::hover());
    let width = ui.available_width() - 8.0;
    let size =
        (width / workspace.editor.columns / ADVANCE).floor().clamp(*SIZES.start(), *SIZES.end());
    let notes = notes(ui, &source, &workspace.diagnostics, width, theme);
    let room = notes
        .iter()
        .map(|(&end, note)| (end, note.galley.size().y + 2.0 * NOTE_PADDING.y + 1.0))
        .collect();
    let behind = ui.painter().add(Shape::Noop);
    let language = workspace.document.language;
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, wrap_width: f32| {
        let mut job = with_room(text.as_str(), language, theme, size, Some(LINE_HEIGHT), &room);
        job.wrap.max_width = wrap_width;
        job.keep_trailing_whitespace = true;
        ui.painter().layout_job(job)
    };
    let output = TextEdit::multiline(&mut workspace.document.text)
        .id_salt(workspace.editor.identity)
        .font(font(Face::Mono, size))
        .hint_text(format!("Type a program, such as\n{}", language.profile().example))
        .frame(egui::Frame::new().inner_margin(egui::Margin::symmetric(2, 3)))
        .desired_width(width)
        .desired_rows(rows)
        .layouter(&mut layouter)
        .show(ui);
    let page = Page { galley: &output.galley, origin: output.galley_pos };
    let response = output.response.response;
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Source"));

    if let Some(range) = output.cursor_range {
        let text = &workspace.document.text;
        let offset = text
            .char_indices()
            .nth(range.primary.index.into())
            .map_or(text.len(), |(offset, _)| offset);
        workspace.editor.cursor_row = text[..offset].matches('\n').count() as u32;
        if response.clicked() {
            let node = workspace
                .current_frame()
                .and_then(|frame| frame.picture.scene.node_for_source(offset));
            actions.push(Action::Run(Control::Select(node.map(|node| node.key))));
        }
    }
    workspace.editor.has_focus = response.has_focus();
    if let Some(pointer) =
        response.hover_pos().filter(|_| ui.input(|input| input.pointer.is_still()))
        && let Some(description) =
            page.offset_under(pointer).and_then(|offset| workspace.loaded.describe(offset))
    {
        response.clone().on_hover_text_at_pointer(egui::RichText::new(description).monospace());
    }
    if response.changed() {
        actions.push(Action::Run(Control::Edited));
    }
    if let Some(offset) = workspace.editor.to_reveal.take() {
        ui.scroll_to_rect(page.place_of(offset).expand2(vec2(0.0, 2.5 * LINE_HEIGHT)), None);
    }
    ui.painter().set(behind, marks(&page, workspace, theme));
    notes.iter().for_each(|(&line_end, note)| paint_note(ui, &page, line_end, note, width, theme));
    let numbers = Rect::from_x_y_ranges(margin.x_range(), response.rect.y_range());
    line_numbers(ui, numbers, &page, workspace, theme, actions);
}

fn marks(page: &Page, workspace: &Workspace, theme: Theme) -> Shape {
    let Some(frame) = workspace.current_frame() else { return Shape::Noop };
    let selected =
        workspace.pointed.or_else(|| frame.picture.scene.node(workspace.selection?)?.span);
    let step_inks = if frame.picture.story.failed {
        (Ink::Error, Ink::ErrorTint)
    } else {
        (Ink::Mark, Ink::MarkTint)
    };
    let marked =
        [(selected, (Ink::Selection, Ink::SelectionTint)), (frame.picture.story.span, step_inks)];
    Shape::Vec(
        marked
            .into_iter()
            .filter_map(|(span, inks)| Some(page.mark(span?, inks, theme)))
            .flatten()
            .collect(),
    )
}

fn paint_note(ui: &Ui, page: &Page, line_end: usize, note: &Note, width: f32, theme: Theme) {
    let (edge, fill) = (colour(theme, note.inks.0), colour(theme, note.inks.1));
    let corner = pos2(page.origin.x, page.place_of(line_end).bottom() + 1.0);
    let area =
        Rect::from_min_size(corner, vec2(width, note.galley.size().y + 2.0 * NOTE_PADDING.y));
    ui.painter().rect(area, 4.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    ui.painter().galley(corner + NOTE_PADDING, Arc::clone(&note.galley), edge);
    named(
        ui.interact(area, ui.id().with(line_end), Sense::hover()),
        WidgetType::Label,
        note.galley.text(),
    );
    for marked in page.boxes(note.span).into_iter().take(3) {
        let wave = (0..=(marked.width() / 3.0) as u32).map(|index| {
            marked.left_bottom() + vec2(index as f32 * 3.0, if index % 2 == 0 { 1.0 } else { -1.5 })
        });
        ui.painter().line(wave.collect(), Stroke::new(1.4, edge));
    }
}

fn line_numbers(
    ui: &Ui,
    area: Rect,
    page: &Page,
    workspace: &Workspace,
    theme: Theme,
    actions: &mut Actions,
) {
    let type_height =
        page.galley.job.sections.first().map_or(16.0, |s| s.format.font_id.size) * 1.17;
    let (mut line, mut starts_line) = (0, true);
    for row in &page.galley.rows {
        let is_first_row = std::mem::replace(&mut starts_line, row.ends_with_newline);
        line += u32::from(is_first_row);
        let cell = Rect::from_min_size(
            pos2(area.left(), page.origin.y + row.pos.y + (type_height - LINE_HEIGHT) / 2.0),
            vec2(area.width(), LINE_HEIGHT),
        );
        if !is_first_row || !ui.is_rect_visible(cell) {
            continue;
        }
        let response = ui.interact(cell, ui.id().with(("line", line)), Sense::CLICK);
        let (dot, ink) = (pos2(cell.left() + 10.0, cell.center().y), colour(theme, Ink::Error));
        if workspace.breakpoints.lines.contains(&line) {
            ui.painter().circle_filled(dot, 6.0, ink);
        } else if response.hovered() {
            ui.painter().circle_stroke(dot, 5.5, Stroke::new(1.0, ink));
        }
        ui.painter().text(
            cell.right_center(),
            Align2::RIGHT_CENTER,
            line,
            font(Face::Mono, 13.0),
            colour(theme, Ink::Faint),
        );
        if named(response, WidgetType::Button, &format!("Breakpoint on line {line}")).clicked() {
            actions.push(Action::Run(Control::ToggleBreakpoint(Some(line))));
        }
    }
}
