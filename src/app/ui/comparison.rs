//! Two runs side by side, over their plots.

use egui::{CentralPanel, Panel, Ui};

use super::slide::{self, Extras};
use super::style::filled;
use super::workspace::is_low;
use super::{bookmarks, chart, sentence, toolbar, transport};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::preferences::Preferences;
use crate::app::model::workspace::Workspace;
use crate::scene::{Chart, Curve, CurveStyle, Ink, Prose, Theme};
use crate::source::{counted, grouped, shortened};
use crate::views::space::staircase;

const PLOT_HEIGHT: f32 = 118.0;
/// A lower window has only the thin plot of each side.
const ROOM_FOR_PLOT: f32 = 850.0;
/// In a low window, which is one that is zoomed.
const SMALL_UNIT: f64 = 0.62;
const INKS: [Ink; 2] = [Ink::Blue, Ink::Purple];

fn controls(ui: &mut Ui, workspace: &mut Workspace, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        ui.strong(shortened(workspace.document.name(), 22));
        toolbar::choices(ui, workspace, true, actions);
    });
    if let Some(reason) = &workspace.loaded.misuse {
        ui.colored_label(ui.visuals().error_fg_color, Prose::new(format!("✖ {reason}")).plain());
    }
}

impl Comparison {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        left: &mut Workspace,
        preferences: &Preferences,
        actions: &mut Actions,
    ) {
        let (theme, plain) = (preferences.theme, filled(preferences.theme, Ink::Panel, 8, 3));
        let longer = if self.longer(left) == Side::Left { &*left } else { &self.right };
        Panel::bottom("transport")
            .frame(plain)
            .show(ui, |ui| transport::show(ui, longer, theme, actions));
        if ui.ctx().content_rect().height() >= ROOM_FOR_PLOT {
            let plots =
                Panel::bottom("overlay").frame(plain).resizable(false).exact_size(PLOT_HEIGHT);
            plots.show(ui, |ui| self.overlay(ui, left, theme, actions));
        }
        Panel::bottom("verdict")
            .frame(filled(theme, Ink::MarkTint, 8, 1))
            .show(ui, |ui| self.verdict(ui, left, theme, actions));
        Panel::top("sides").frame(plain).show(ui, |ui| {
            ui.columns_const(|columns: &mut [Ui; 2]| {
                for (ui, side) in columns.iter_mut().zip([Side::Left, Side::Right]) {
                    let mut own = Actions::new();
                    ui.push_id(side as u8, |ui| controls(ui, self.side(left, side), &mut own));
                    actions
                        .extend(own.into_iter().map(|action| Action::On(side, Box::new(action))));
                }
            });
        });
        let unit = if is_low(ui) { SMALL_UNIT } else { 1.0 };
        CentralPanel::no_frame().show(ui, |ui| {
            slide::show(
                ui,
                &mut [left, &mut self.right],
                &Extras::default(),
                unit,
                preferences,
                actions,
            )
        });
    }

    fn verdict(&self, ui: &mut Ui, left: &Workspace, theme: Theme, actions: &mut Actions) {
        ui.horizontal(|ui| {
            let (label, action) = match self.search {
                Some(_) => ("Cancel", Action::CancelDifferenceSearch),
                None => ("First difference", Action::FindDifference),
            };
            actions.extend(ui.button(label).on_hover_text("D").clicked().then_some(action));
            let (words, ink) = match (&self.search, &self.verdict) {
                (Some(search), _) => {
                    (format!("Comparing, at step {}…", grouped(search.step())).into(), Ink::Text)
                }
                (None, _) if left.bookmark().is_some() => bookmarks::note(left, false),
                (None, Some(verdict)) => (verdict.clone(), Ink::Text),
                (None, None) => (
                    "D goes to the first look-up, message, choice or output that differs.".into(),
                    Ink::Faint,
                ),
            };
            sentence::show(ui, &words, (if is_low(ui) { 28.0 } else { 42.0 }, 17.0), ink, 0, theme);
        });
    }

    fn overlay(&self, ui: &mut Ui, left: &Workspace, theme: Theme, actions: &mut Actions) {
        let sides = [
            ("right", &self.right, INKS[1], CurveStyle::Dashed),
            ("left", left, INKS[0], CurveStyle::Line),
        ];
        let curves = sides.into_iter().filter_map(|(name, side, ink, style)| {
            let run = side.run.as_ref()?;
            let series = &run.player.progress.series;
            let name =
                format!("{name}: peak {}", counted(series.peak().space.total(), run.scale.unit));
            Some(Curve {
                name,
                ink,
                style,
                points: staircase(series, &(0..=side.length()), |space| space.total()),
            })
        });
        let marker = Some(left.step().max(self.right.step()) as f64);
        let plot = Chart {
            title: "Space".to_owned(),
            across: "step".to_owned(),
            curves: curves.collect(),
            marker,
        };
        let whole = (-0.5, left.length().max(self.right.length()) as f64 + 0.5);
        let answer = chart::show(ui, &plot, None, whole, theme, |place| {
            Some(format!("step {}", grouped(place.round() as u64)))
        });
        actions.extend(answer.clicked.map(|place| Action::Run(Control::To(place.round() as u64))));
    }
}
