//! Presentation mode: the stage, the sentence and the current lines, large enough for a hall.

use egui::{CentralPanel, Color32, Label, Panel, RichText, Stroke, Ui};

use crate::app::action::Actions;
use crate::app::model::comparison::Comparison;
use crate::app::model::presentation::Presentation;
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, filled};
use crate::app::ui::{bookmarks, source, stage, transport};
use crate::scene::{Ink, Prose, Theme};
use crate::source::{Source, Span, grouped};

/// Type is sized for a screen of this height, and grows with a taller one.
const USUAL_HEIGHT: f32 = 768.0;
const SENTENCE: f32 = 27.0;
const CODE: f32 = 23.0;
const NOTE: f32 = 23.0;
const QUESTION: &str = "What happens next?";
const LINES: u32 = 3;
const SPOTLIGHT_RADIUS: f32 = 110.0;

impl Presentation {
    pub fn show(
        &self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        comparison: Option<&mut Comparison>,
        theme: Theme,
        actions: &mut Actions,
    ) {
        let screen = ui.available_rect_before_wrap();
        let scale = screen.height() / USUAL_HEIGHT;
        // The heights are fixed, so that the stage keeps still from step to step.
        if !workspace.document.bookmarks.0.is_empty() {
            Panel::bottom("presented note").frame(filled(theme, Ink::MarkTint, 20, 2)).show(
                ui,
                |ui| {
                    bookmarks::note(ui, workspace, (NOTE * scale * 2.5, NOTE * scale), true, theme)
                },
            );
        }
        if let Some(comparison) = comparison {
            if self.guesses {
                Panel::bottom("presented question").frame(filled(theme, Ink::Card, 20, 2)).show(
                    ui,
                    |ui| {
                        let words = Prose(if self.is_asking { QUESTION } else { "" }.to_owned());
                        transport::fitted(
                            ui,
                            &words,
                            (SENTENCE * scale * 1.3, SENTENCE * scale),
                            [Ink::Mark; 2],
                            theme,
                        );
                    },
                );
            }
            comparison.show(ui, workspace, Some(scale), theme, actions);
        } else {
            let top = Panel::top("presented lines")
                .frame(filled(theme, Ink::Card, 20, 8))
                .resizable(false);
            top.exact_size(lines_height(CODE * scale) + 16.0)
                .show(ui, |ui| lines(ui, workspace, theme, CODE * scale));
            Panel::bottom("presented sentence")
                .frame(filled(theme, Ink::Card, 20, 4))
                .show(ui, |ui| self.sentence(ui, workspace, theme, scale));
            workspace.camera.enlargement = Some(scale.into());
            CentralPanel::default()
                .frame(filled(theme, Ink::Stage, 0, 0))
                .show(ui, |ui| stage::show_bare(ui, workspace, theme, actions));
            workspace.camera.enlargement = None;
        }
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| self.has_spotlight) {
            // A ring so wide that it covers the rest of the screen.
            let width = screen.size().length();
            let shade = Stroke::new(width, Color32::from_black_alpha(140));
            let painter = ui.ctx().layer_painter(egui::LayerId::new(
                egui::Order::Foreground,
                egui::Id::new("spotlight"),
            ));
            painter.circle_stroke(pointer, SPOTLIGHT_RADIUS * scale, shade);
        }
    }

    fn sentence(&self, ui: &mut Ui, workspace: &Workspace, theme: Theme, scale: f32) {
        let has_bookmarks = !workspace.document.bookmarks.0.is_empty();
        let keys = match (workspace.step(), has_bookmarks, self.clicks_by_steps) {
            (0, false, _) => "     → step     B let the room guess     S spotlight     Esc leave",
            (0, true, false) => {
                "     PageDown bookmark     → step     B let the room guess     S spotlight     Esc leave"
            }
            (_, true, true) => "     clicking by steps; K goes back to bookmarks",
            _ => "",
        };
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add(
            Label::new(
                RichText::new(format!("step {}{keys}", grouped(workspace.step())))
                    .size(15.0 * scale)
                    .weak(),
            )
            .truncate(),
        );
        let (prose, inks) = match workspace.frame() {
            Some(frame) if !self.is_asking => {
                (frame.picture.story.sentence.clone(), transport::sentence_inks(workspace))
            }
            frame => (Prose(frame.map_or("", |_| QUESTION).to_owned()), [Ink::Mark; 2]),
        };
        transport::fitted(ui, &prose, (SENTENCE * scale * 3.2, SENTENCE * scale), inks, theme);
    }
}

pub fn lines_height(size: f32) -> f32 {
    size * 1.25 * LINES as f32
}

/// The step's first line, with one on each side.
pub fn lines(ui: &mut Ui, workspace: &Workspace, theme: Theme, size: f32) {
    let source: &Source = &workspace.loaded.source;
    let span = workspace.current_frame().and_then(|frame| frame.picture.story.span);
    let entry = workspace.loaded.entries.get(workspace.entry).and_then(|entry| entry.span);
    let first = source.line(span.or(entry).unwrap_or_default()).saturating_sub(1).max(1);
    let last = source.line(Span::new(source.text().len(), source.text().len()));
    // A line inside a comment is coloured rightly only as part of the whole text.
    let whole = source::coloured(source.text(), workspace.document.language, theme, size);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 0.0;
    for number in first..(first + LINES).min(last + 1) {
        let (line, marked) = (source.line_span(number).range(), span.unwrap_or_default().range());
        let mut job = egui::text::LayoutJob::default();
        let plain =
            whole.sections.first().map(|section| section.format.clone()).unwrap_or_default();
        job.append(
            &format!("{number:>3}  "),
            0.0,
            egui::TextFormat { color: colour(theme, Ink::Faint), ..plain },
        );
        for section in &whole.sections {
            let within = |offset: usize| offset.clamp(line.start, line.end);
            let (start, end) =
                (within(section.byte_range.start.into()), within(section.byte_range.end.into()));
            let cuts = [start, marked.start.clamp(start, end), marked.end.clamp(start, end), end];
            for (index, piece) in
                cuts.windows(2).enumerate().filter(|(_, piece)| piece[0] < piece[1])
            {
                let background =
                    if index == 1 { colour(theme, Ink::MarkTint) } else { Color32::TRANSPARENT };
                job.append(
                    &source.text()[piece[0]..piece[1]],
                    0.0,
                    egui::TextFormat { background, ..section.format.clone() },
                );
            }
        }
        ui.add(Label::new(job).truncate());
    }
}
