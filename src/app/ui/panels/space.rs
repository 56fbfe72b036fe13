//! The plot of space, which can be zoomed down to single steps.

use std::ops::RangeInclusive;

use egui::{RichText, Ui};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::{Playback, Workspace};
use crate::app::ui::chart;
use crate::scene::Theme;
use crate::source::grouped;
use crate::views::space;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    super::compact(ui);
    ui.horizontal(|ui| zoom_buttons(ui, workspace));
    over_time(ui, workspace, theme, actions);
}

fn zoom_buttons(ui: &mut Ui, workspace: &mut Workspace) {
    let (step, end, panel) =
        (workspace.step() as f64, workspace.length() as f64 + 0.5, &mut workspace.space);
    if ui.button("Zoom in").on_hover_text("Around this step").clicked() {
        let (low, high) = panel.zoomed.unwrap_or((-0.5, end));
        let width = (high - low) / 4.0;
        let start = (step - width / 2.0).min(end - width).max(-0.5);
        panel.zoomed = Some((start, start + width));
    }
    if ui.add_enabled(panel.zoomed.is_some(), egui::Button::new("Whole run")).clicked() {
        panel.zoomed = None;
    }
    ui.add(
        egui::Label::new(RichText::new("Scroll to zoom, click to go there.").small().weak())
            .truncate(),
    );
}

fn over_time(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let (step, last, panel) = (workspace.step(), workspace.length(), &mut workspace.space);
    let Some(Playback { player, scale, .. }) = &mut workspace.run else { return };
    let nearest = |place: f64| (place.round() as u64).min(last);
    let steps = panel.zoomed.map_or(0..=last, |(low, high)| nearest(low)..=nearest(high));
    if panel.zoomed.is_some()
        && player.progress.series.stride() > 1
        && panel.surveyed.as_ref() != Some(&steps)
    {
        player.survey(panel.surveyed.insert(steps.clone()).clone());
    }
    let covers =
        |known: &RangeInclusive<u64>| known.contains(steps.start()) && known.contains(steps.end());
    let survey = player.survey.as_ref().filter(|survey| covers(&survey.steps));
    let series = survey.map_or(&player.progress.series, |survey| &survey.series);
    let mut plot = space::chart(series, steps.clone(), *scale);
    plot.marker = Some(step as f64);
    // Where a bar stands for many steps, it is that of their highest.
    let sample = |place| series.highest(nearest(place), nearest(place));
    let hint = |place| {
        Some(format!(
            "step {}: {}",
            grouped(sample(place).step),
            space::describe(sample(place).space, *scale)
        ))
    };
    let answer = chart::show(ui, &plot, panel.zoomed, (-0.5, last as f64 + 0.5), theme, hint);
    panel.zoomed = answer.zoomed;
    actions.extend(answer.clicked.map(|place| Action::Run(Control::To(sample(place).step))));
}
