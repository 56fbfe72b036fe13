//! The controls that move through the run.

use egui::{Align, Button, ComboBox, Layout, RichText, Ui, WidgetType, vec2};

use super::timeline;
use super::workspace::is_low;
use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::{Playback, SPEEDS, Workspace};
use crate::app::ui::keys::Binding;
use crate::app::ui::style::{font, named};
use crate::scene::{Face, Theme};
use crate::source::grouped;
use crate::timeline::Direction::{Backward, Forward};
use crate::timeline::{Grain, Limit, Pause};
use crate::views::space::describe;

/// In a low window the slider has no row of its own, and takes the place of the lesser controls.
pub fn show(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    ui.add_enabled_ui(workspace.run.is_some(), |ui| {
        ui.horizontal(|ui| {
            buttons(ui, workspace, actions);
            if !is_low(ui) {
                pace(ui, workspace, actions);
            }
            let Some(run) = &workspace.run else { return };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                status(ui, workspace, run, workspace.step(), actions);
                if is_low(ui) {
                    timeline::show(ui, workspace, 24.0, theme, actions);
                }
            });
        });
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
    let (width, is_playing) = (if is_low(ui) { 0.0 } else { 40.0 }, workspace.is_playing());
    let play =
        [["▶ Play", "⏸ Pause"], ["▶", "⏸"]][usize::from(is_low(ui))][usize::from(is_playing)];
    button(ui, "⏮", width, Control::To(0), actions);
    button(ui, "←", width, Control::Step(Backward), actions);
    button(ui, play, 2.3 * width, Control::TogglePlay, actions);
    button(ui, "→", width, Control::Step(Forward), actions);
    button(ui, "⏭", width, Control::To(u64::MAX), actions);
}

fn pace(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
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
    if is_low(ui) {
        return;
    }
    let remark = remark
        .map(str::to_owned)
        .or(workspace.frame().map(|frame| describe(frame.space, run.scale)));
    ui.add_space(6.0);
    ui.add(egui::Label::new(RichText::new(remark.unwrap_or_default()).weak()).truncate());
}
