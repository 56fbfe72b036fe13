//! The bottom of the window: the step's sentence, and the controls that move through the run.

use egui::{Align, Align2, Button, ComboBox, Layout, RichText, Sense, Ui, WidgetType, vec2};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::{Playback, SPEEDS, Workspace};
use crate::app::ui::keys::Binding;
use crate::app::ui::style::{colour, font, named};
use crate::app::ui::{keys, style};
use crate::scene::{Face, Ink, Prose, Theme};
use crate::source::grouped;
use crate::timeline::Direction::{Backward, Forward};
use crate::timeline::{Grain, Limit, Pause};
use crate::views::space::describe;

/// Fixed, so that the stage keeps its size from one sentence to the next.
const SENTENCE_HEIGHT: f32 = 58.0;
const SHRINKINGS: [f32; 5] = [1.0, 0.9, 0.8, 0.7, 0.6];

/// In the largest type at which it fits `height`, up to `largest`.
pub fn fitted(
    ui: &mut Ui,
    prose: &Prose,
    (height, largest): (f32, f32),
    [text, code]: [Ink; 2],
    theme: Theme,
) {
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let laid_out = |share: f32| {
        let mut job = style::prose(
            prose,
            (largest * share).round(),
            colour(theme, text),
            colour(theme, code),
        );
        job.wrap.max_width = area.width();
        ui.painter().layout_job(job)
    };
    let fitting =
        SHRINKINGS.into_iter().map(laid_out).find(|galley| galley.size().y <= area.height());
    let galley = fitting.unwrap_or_else(|| laid_out(SHRINKINGS[SHRINKINGS.len() - 1]));
    let place = Align2::LEFT_CENTER.align_size_within_rect(galley.size().min(area.size()), area);
    ui.painter_at(area).galley(place.min, galley, colour(theme, text));
    named(response, WidgetType::Label, &prose.plain());
}

pub fn sentence_inks(workspace: &Workspace) -> [Ink; 2] {
    match workspace.frame().is_some_and(|frame| frame.picture.story.failed) {
        _ if workspace.is_stale() => [Ink::Faint; 2],
        true => [Ink::Error; 2],
        false => [Ink::Text, Ink::Blue],
    }
}

pub fn sentence(ui: &mut Ui, workspace: &Workspace, theme: Theme) {
    let (nothing, largest) =
        (Prose(String::new()), if ui.available_width() < 1300.0 { 21.0 } else { 23.0 });
    let prose = workspace.frame().map_or(&nothing, |frame| &frame.picture.story.sentence);
    fitted(ui, prose, (SENTENCE_HEIGHT, largest), sentence_inks(workspace), theme);
}

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let step = workspace.step();
    ui.add_enabled_ui(workspace.run.is_some(), |ui| {
        // Where one row is too short for both, the position gets a row of its own.
        let is_roomy = ui.available_width() > 940.0;
        let position = |ui: &mut Ui, actions: &mut Actions| {
            if let Some(run) = &workspace.run {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    status(ui, workspace, run, step, actions)
                });
            }
        };
        ui.horizontal(|ui| {
            buttons(ui, workspace, actions);
            if is_roomy {
                position(ui, actions);
            }
        });
        if !is_roomy {
            ui.horizontal(|ui| position(ui, actions));
        }
    });
}

fn button(ui: &mut Ui, text: &str, width: f32, control: Control, actions: &mut Actions) {
    let Some(binding) = Binding::of(&Action::Run(control)) else { return };
    let response = ui.add(
        Button::new((egui::Atom::grow(), text, egui::Atom::grow())).min_size(vec2(width, 0.0)),
    );
    let hint = format!("{} ({})", binding.meaning, binding.written(ui.ctx()));
    if named(response, WidgetType::Button, binding.meaning).on_hover_text(hint).clicked() {
        actions.push(binding.action);
    }
}

fn speed_text(steps_a_second: f64) -> String {
    let number = if steps_a_second < 1.0 {
        steps_a_second.to_string()
    } else {
        grouped(steps_a_second as u64)
    };
    format!("{number} / s")
}

fn buttons(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    button(ui, "⏮", 36.0, Control::To(0), actions);
    button(ui, "←", 44.0, Control::Step(Backward), actions);
    button(
        ui,
        if workspace.is_playing() { "⏸ Pause" } else { "▶ Play" },
        92.0,
        Control::TogglePlay,
        actions,
    );
    button(ui, "→", 44.0, Control::Step(Forward), actions);
    button(ui, "⏭", 36.0, Control::To(u64::MAX), actions);
    ui.menu_button("Go ▾", |ui| {
        let has_button = |binding: &Binding| {
            use Control::{Faster, Slower, Step, To, ToggleGrain, TogglePlay};
            matches!(
                binding.action,
                Action::Run(Step(_) | To(_) | TogglePlay | ToggleGrain | Faster | Slower)
            )
        };
        keys::run_bindings()
            .into_iter()
            .filter(|b| !has_button(b))
            .for_each(|b| b.menu_item(ui, actions));
    });
    let speeds = ComboBox::from_id_salt("speed")
        .width(0.0)
        .height(400.0)
        .selected_text(speed_text(SPEEDS[workspace.speed]));
    let speeds = speeds.show_ui(ui, |ui| {
        for (index, &speed) in SPEEDS.iter().enumerate() {
            if ui.selectable_label(index == workspace.speed, speed_text(speed)).clicked() {
                actions.push(Action::Run(Control::Speed(index)));
            }
        }
    });
    named(speeds.response, WidgetType::ComboBox, "Speed")
        .on_hover_text("Steps a second while playing");
    let coarse = ui.checkbox(&mut (workspace.grain == Grain::Coarse), "Coarse");
    if coarse
        .on_hover_text(format!(
            "Stop only where {} (C)",
            workspace.document.language.profile().coarse_step
        ))
        .clicked()
    {
        actions.push(Action::Run(Control::ToggleGrain));
    }
}

/// Laid out from the right.
fn status(ui: &mut Ui, workspace: &Workspace, run: &Playback, step: u64, actions: &mut Actions) {
    let progress = &run.player.progress;
    let (remark, offer) = match progress.pause {
        Some(Pause::Halted) => (None, None),
        None => (Some("running…"), Some(("Stop", Control::Stop))),
        Some(Pause::Stopped) => (Some("stopped"), Some(("Go on", Control::GoOn))),
        Some(Pause::Limit(Limit::Output)) => (Some("stopped"), None),
        Some(Pause::Limit(_)) => (Some("paused"), Some(("Go on", Control::GoOn))),
    };
    let open_ended = if remark.is_some() { "+" } else { "" };
    let position =
        RichText::new(format!("step {} of {}{open_ended}", grouped(step), grouped(progress.steps)));
    ui.label(position.font(font(Face::SansBold, 15.0)));
    if let Some((label, control)) =
        offer.filter(|_| run.player.frame.is_some() || progress.steps > 0)
        && ui.button(label).clicked()
    {
        actions.push(Action::Run(control));
    }
    let remark = remark
        .map(str::to_owned)
        .or(workspace.frame().map(|frame| describe(frame.space, run.scale)));
    ui.add_space(6.0);
    ui.add(egui::Label::new(RichText::new(remark.unwrap_or_default()).weak()).truncate());
}
