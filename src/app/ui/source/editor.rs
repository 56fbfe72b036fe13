//! The editable text, with the step's code marked in it.

use std::ops::Range;
use std::sync::Arc;

use egui::epaint::RectShape;
use egui::style::ScrollAnimation;
use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Id, Rect, Response, ScrollArea, Sense, Shape, Stroke, StrokeKind, TextEdit, Ui, vec2};
use kurbo::TranslateScale;

use super::colouring::with_room;
use super::page::Page;
use super::{keyboard, margin, notes, wrapping};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::editor::{ADVANCE, LINE_HEIGHT, SIZES, text};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, font};
use crate::app::ui::{canvas, keys, pointing};
use crate::scene::{Anchor, Face, Ink, Reference, Theme};
use crate::source::Span;
use crate::timeline::Fold;
use crate::views::circuit::INDEXES_FOLD;

const MOST_MATCHES_MARKED: usize = 300;
/// Of the distance that a drag has gone past the edge, so much is scrolled in a second.
const DRAG_SCROLL: f32 = 12.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let room = ui.available_size();
    // A pane of another size may no longer show the step's code.
    let is_resized = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default(ui.id().with("room")), room) != room
    });
    if is_resized && !workspace.editor.has_focus && workspace.editor.to_reveal.is_empty() {
        workspace.editor.to_reveal = marked(workspace).into_iter().map(|(span, _)| span).collect();
    }
    // Each document has its own scroll position and caret.
    ScrollArea::vertical()
        .id_salt(workspace.editor.identity)
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .animated(false)
        .show(ui, |ui| {
            let rows = ((room.y - 8.0) / LINE_HEIGHT).floor().max(1.0) as usize;
            ui.horizontal_top(|ui| field(ui, workspace, rows, theme, actions));
        });
}

/// The code that the step is about, with its two inks.
fn marked(workspace: &Workspace) -> Vec<(Span, (Ink, Ink))> {
    let story = workspace
        .current_frame()
        .map(|frame| &frame.picture.story)
        .filter(|story| story.library.is_none());
    story
        .into_iter()
        .flat_map(|story| story.marked_source())
        .map(|(span, tone)| (span, tone.inks()))
        .collect()
}

fn set_selection(ui: &Ui, id: Id, text: &str, selection: Range<usize>) {
    let [start, end] =
        [selection.start, selection.end].map(|offset| CCursor::new(text[..offset].chars().count()));
    let mut state = TextEditState::load(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(start, end)));
    state.store(ui.ctx(), id);
}

fn field(ui: &mut Ui, workspace: &mut Workspace, rows: usize, theme: Theme, actions: &mut Actions) {
    let (source, language) = (Arc::clone(&workspace.loaded.source), workspace.document.language);
    let (editor, program) = (&mut workspace.editor, &mut workspace.document.text);
    let id = Id::new(("source", editor.identity));
    let digits =
        source.line(Span::new(source.text().len(), source.text().len())).to_string().len().max(2);
    let (gutter, _) = ui.allocate_exact_size(vec2(18.0 + 8.0 * digits as f32, 0.0), Sense::hover());
    let width = ui.available_width() - 4.0;
    let size = (width / editor.columns / ADVANCE).floor().clamp(*SIZES.start(), *SIZES.end());
    let notes = notes::by_line(ui, &source, &workspace.diagnostics, width, theme);
    let room = notes.iter().map(|(&end, note)| (end, note.height() + 1.0)).collect();
    if std::mem::take(&mut editor.is_selection_new) {
        set_selection(ui, id, program, editor.selection_in(program));
    }
    if std::mem::take(&mut editor.wants_focus) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let command =
        ui.memory(|memory| memory.has_focus(id)).then(|| keyboard::take_command(ui)).flatten();
    let behind = ui.painter().add(Shape::Noop);
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, wrap_width: f32| {
        let mut job = with_room(text.as_str(), language, theme, size, Some(LINE_HEIGHT), &room);
        job.keep_trailing_whitespace = true;
        wrapping::lay_out(ui, job, wrap_width, size)
    };
    let output = TextEdit::multiline(program)
        .id(id)
        .lock_focus(true)
        .font(font(Face::Mono, size))
        .hint_text(format!("Type a program, such as\n{}", language.profile().example))
        .frame(egui::Frame::new().inner_margin(egui::Margin::symmetric(2, 3)))
        .desired_width(width)
        .desired_rows(rows)
        .layouter(&mut layouter)
        .show(ui);
    let (page, response) =
        (Page { galley: &output.galley, origin: output.galley_pos }, output.response.response);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Source"));
    editor.has_focus = response.has_focus();
    if response.hovered()
        && ui.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released())
        && !editor.selection.is_empty()
    {
        // The menu is to act on the selection, which a press would drop.
        set_selection(ui, id, program, editor.selection_in(program));
    } else if let Some(range) = output.cursor_range {
        let offset = |cursor: CCursor| {
            program.char_indices().nth(cursor.index.into()).map_or(program.len(), |(at, _)| at)
        };
        let [start, end] = range.sorted_cursors().map(offset);
        editor.selection = start..end;
    }
    actions.extend(
        response
            .changed()
            .then_some(Action::Run(Control::Edited))
            .into_iter()
            .chain(command.map(Action::Edit)),
    );
    point(ui, &response, &page, workspace, actions);
    reveal(ui, &page, &std::mem::take(&mut workspace.editor.to_reveal));
    ui.painter().set(behind, marks(ui, &page, workspace, size, theme));
    for (&line_end, note) in &notes {
        notes::paint(ui, &page, line_end, note, width, theme);
    }
    margin::show(
        ui,
        Rect::from_x_y_ranges(gutter.x_range(), response.rect.y_range()),
        &page,
        workspace,
        theme,
        actions,
    );
}

/// What the pointer does, besides placing the caret.
fn point(
    ui: &mut Ui,
    response: &Response,
    page: &Page,
    workspace: &Workspace,
    actions: &mut Actions,
) {
    if response.clicked() {
        let scene = workspace.current_frame().map(|frame| &frame.picture.scene);
        let node = scene.and_then(|scene| scene.node_for_source(workspace.editor.selection.end));
        actions.push(Action::Run(Control::Select(node.map(|node| node.key))));
    }
    if let Some(pointer) =
        response.hover_pos().filter(|_| ui.input(|input| input.pointer.is_still()))
        && let Some(description) = page.offset_under(pointer).and_then(|offset| {
            workspace.loaded.describe(offset, Fold::is_among(INDEXES_FOLD, &workspace.folds))
        })
    {
        response.clone().on_hover_text_at_pointer(egui::RichText::new(description).monospace());
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let beyond = ui.clip_rect().y_range().clamp(pointer.y) - pointer.y;
        if beyond != 0.0 {
            let distance = beyond * DRAG_SCROLL * ui.input(|input| input.stable_dt.min(0.05));
            ui.scroll_with_delta_animation(vec2(0.0, distance), ScrollAnimation::none());
            ui.ctx().request_repaint();
        }
    }
    response.context_menu(|ui| {
        keys::edit_bindings().into_iter().for_each(|binding| binding.menu_item(ui, actions))
    });
}

/// Scrolls so that each span's start is in view, with some lines around them if there is room.
fn reveal(ui: &Ui, page: &Page, spans: &[Span]) {
    let starts = spans.iter().map(|span| page.place_of(span.range().start).expand2(vec2(0.0, 2.0)));
    if let Some(all) = starts.reduce(Rect::union) {
        let spare =
            ((ui.clip_rect().height() - all.height()) / 2.0 - 6.0).clamp(0.0, 2.0 * LINE_HEIGHT);
        ui.scroll_to_rect_animation(all.expand2(vec2(0.0, spare)), None, ScrollAnimation::none());
        ui.ctx().request_repaint();
    }
}

fn marks(ui: &Ui, page: &Page, workspace: &Workspace, size: f32, theme: Theme) -> Shape {
    let (editor, program, of_step) =
        (&workspace.editor, &workspace.document.text, marked(workspace));
    let anchors = of_step.iter().flat_map(|&(span, _)| {
        page.boxes(span)
            .into_iter()
            .map(move |area| Anchor::new(Reference::Source(span), canvas::rect(area), size.into()))
    });
    pointing::note_things(
        ui.ctx(),
        editor.identity,
        anchors,
        TranslateScale::default(),
        canvas::rect(ui.clip_rect()),
    );
    let node = || workspace.current_frame()?.picture.scene.node(workspace.selection?)?.span;
    let selected =
        workspace.pointed.or_else(node).filter(|_| !editor.has_focus && !workspace.is_stale());
    let caret = Some(editor.selection_in(program)).filter(|own| own.is_empty() && editor.has_focus);
    let brackets = caret.and_then(|caret| {
        text::matching_brackets(program, caret.end, &workspace.document.language.highlight(program))
    });
    let pointed = selected
        .into_iter()
        .chain(brackets.into_iter().flatten().map(|offset| Span::new(offset, offset + 1)));
    let found = editor
        .search
        .iter()
        .flat_map(|search| text::matches(program, &search.sought))
        .take(MOST_MATCHES_MARKED)
        .map(|found| {
            let ground = if found == editor.selection { Ink::SelectionTint } else { Ink::Card };
            (Span::new(found.start, found.end), (Ink::Selection, ground))
        });
    let all = of_step
        .iter()
        .copied()
        .chain(pointed.map(|span| (span, (Ink::Selection, Ink::SelectionTint))))
        .chain(found);
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|(span, _)| std::cmp::Reverse(span.len()));
    let shapes = all.into_iter().flat_map(|(span, (edge, ground))| {
        let shape = move |area| {
            RectShape::new(
                area,
                3.0,
                colour(theme, ground),
                Stroke::new(1.2, colour(theme, edge)),
                StrokeKind::Inside,
            )
        };
        page.boxes(span).into_iter().map(shape).map(Shape::from)
    });
    Shape::Vec(shapes.collect())
}
