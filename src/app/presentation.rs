//! Presentation mode: the stage, the sentence and the current lines, large enough for a hall.

use egui::{CentralPanel, Color32, Label, Panel, RichText, Stroke, Ui};

use super::action::Actions;
use super::layout::filled;
use super::style::{self, colour};
use super::workspace::{Control, Workspace};
use super::{editor, stage};
use crate::scene::{Ink, Prose, Theme};
use crate::source::{Source, Span, grouped};
use crate::timeline::Direction;

/// Type is sized for a screen of this height, and grows with a taller one.
const USUAL_HEIGHT: f32 = 768.0;
const SENTENCE: f32 = 27.0;
const CODE: f32 = 23.0;
const LINES: u32 = 3;
const SPOTLIGHT_RADIUS: f32 = 110.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aid {
    Guessing,
    Spotlight,
}

#[derive(Default)]
pub struct Presentation {
    /// Whether each step waits for the room's guess, and whether one is waiting now.
    guesses: bool,
    is_asking: bool,
    has_spotlight: bool,
}

impl Presentation {
    pub fn toggle(&mut self, aid: Aid) {
        match aid {
            Aid::Guessing => (self.guesses, self.is_asking) = (!self.guesses, !self.guesses),
            Aid::Spotlight => self.has_spotlight ^= true,
        }
    }

    /// Tells whether a control only asks the question, or takes it back, and so moves nothing.
    pub fn intercepts(&mut self, control: &Control, workspace: &Workspace) -> bool {
        let was_asking = std::mem::take(&mut self.is_asking);
        self.is_asking = self.guesses
            && !was_asking
            && *control == Control::Step(Direction::Forward)
            && !workspace.is_at_end();
        self.is_asking || (was_asking && *control == Control::Step(Direction::Backward))
    }

    pub fn show(
        &self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        theme: Theme,
        actions: &mut Actions,
    ) {
        let screen = ui.available_rect_before_wrap();
        let scale = screen.height() / USUAL_HEIGHT;
        // The heights are fixed, so that the stage keeps still from step to step.
        Panel::top("presented lines")
            .frame(filled(theme, Ink::Card, 20, 8))
            .resizable(false)
            .exact_size(CODE * scale * 1.25 * LINES as f32 + 16.0)
            .show(ui, |ui| {
                lines(ui, workspace, theme, CODE * scale);
            });
        Panel::bottom("presented sentence")
            .frame(filled(theme, Ink::Card, 20, 6))
            .resizable(false)
            .exact_size(SENTENCE * scale * 4.7)
            .show(ui, |ui| {
                self.sentence(ui, workspace, theme, scale);
            });
        CentralPanel::default()
            .frame(filled(theme, Ink::Stage, 0, 0))
            .show(ui, |ui| stage::show_bare(ui, workspace, theme, actions));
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
        let Some(frame) = workspace.frame() else { return };
        let keys = if frame.step == 0 {
            "     → step     B let the room guess     S spotlight     Esc leave"
        } else {
            ""
        };
        ui.label(
            RichText::new(format!("step {}{keys}", grouped(frame.step))).size(15.0 * scale).weak(),
        );
        let (story, question) = (&frame.picture.story, Prose("What happens next?".to_owned()));
        let (prose, ink) = match self.is_asking {
            true => (&question, Ink::Mark),
            false => (&story.sentence, if story.failed { Ink::Error } else { Ink::Text }),
        };
        let mut job =
            style::prose(prose, SENTENCE * scale, colour(theme, ink), colour(theme, Ink::Blue));
        job.wrap.max_rows = 3;
        ui.label(job);
    }
}

/// The step's first line, with one on each side.
fn lines(ui: &mut Ui, workspace: &Workspace, theme: Theme, size: f32) {
    let source: &Source = &workspace.loaded.source;
    let span = workspace.current_frame().and_then(|frame| frame.picture.story.span);
    let entry = workspace.loaded.entries.get(workspace.entry).and_then(|entry| entry.span);
    let first = source.line(span.or(entry).unwrap_or_default()).saturating_sub(1).max(1);
    let last = source.line(Span::new(source.text().len(), source.text().len()));
    // A line inside a comment is coloured rightly only as part of the whole text.
    let whole = editor::coloured(source.text(), workspace.document.language, theme, size);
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
