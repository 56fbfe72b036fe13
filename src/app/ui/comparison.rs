//! Two runs side by side, over their plots.

use egui::{CentralPanel, Panel, RichText, Ui, UiBuilder};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::filled;
use crate::app::ui::{chart, presentation, stage, toolbar, transport};
use crate::scene::{Chart, Curve, CurveStyle, Ink, Prose, Theme};
use crate::source::{counted, grouped, shortened};
use crate::views::space::staircase;

const PLOT_HEIGHT: f32 = 118.0;
const INKS: [Ink; 2] = [Ink::Blue, Ink::Purple];

/// What tells a side from the other, for a room that sees no controls.
fn caption(workspace: &Workspace) -> String {
    let flags = workspace.options.frames.flags().replace("--", "");
    let parts =
        [shortened(workspace.document.name(), 28), flags, workspace.typed_constants.clone()];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

fn column(
    ui: &mut Ui,
    workspace: &mut Workspace,
    scale: Option<f32>,
    theme: Theme,
    actions: &mut Actions,
) {
    Panel::top(ui.id().with("controls")).frame(filled(theme, Ink::Panel, 10, 4)).show(ui, |ui| {
        let place = format!("step {}", grouped(workspace.step()));
        ui.horizontal_wrapped(|ui| match scale {
            Some(scale) => {
                _ = ui.label(RichText::new(caption(workspace)).heading().size(20.0 * scale))
            }
            None => {
                ui.heading(shortened(workspace.document.name(), 28));
                ui.weak(place);
                toolbar::choices(ui, workspace, true, actions);
            }
        });
        if let Some(reason) = &workspace.loaded.misuse {
            ui.colored_label(ui.visuals().error_fg_color, Prose(format!("✖ {reason}")).plain());
        }
    });
    let size = 15.0 * scale.map_or(1.0, |scale| 1.2 * scale);
    let lines =
        Panel::top(ui.id().with("lines")).frame(filled(theme, Ink::Card, 6, 4)).resizable(false);
    lines
        .exact_size(presentation::lines_height(size) + 8.0)
        .show(ui, |ui| presentation::lines(ui, workspace, theme, size));
    Panel::bottom(ui.id().with("sentence")).frame(filled(theme, Ink::Card, 12, 2)).show(ui, |ui| {
        let prose = workspace
            .frame()
            .map_or(Prose(String::new()), |frame| frame.picture.story.sentence.clone());
        transport::fitted(
            ui,
            &prose,
            (size * 4.4, size * 1.2),
            transport::sentence_inks(workspace),
            theme,
        );
    });
    CentralPanel::default()
        .frame(filled(theme, Ink::Stage, 0, 0))
        .show(ui, |ui| stage::show_bare(ui, workspace, theme, actions));
}

impl Comparison {
    /// `scale` is that of the type while presenting.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        left: &mut Workspace,
        scale: Option<f32>,
        theme: Theme,
        actions: &mut Actions,
    ) {
        let plain = filled(theme, Ink::Panel, 10, 4);
        if scale.is_none() {
            let longer = if self.longer(left) == Side::Left { &*left } else { &self.right };
            Panel::bottom("transport")
                .frame(plain)
                .show(ui, |ui| transport::show(ui, longer, actions));
            let plots =
                Panel::bottom("overlay").frame(plain).resizable(false).exact_size(PLOT_HEIGHT);
            plots.show(ui, |ui| self.overlay(ui, left, theme, actions));
        }
        Panel::bottom("verdict")
            .frame(filled(theme, Ink::MarkTint, 10, 2))
            .show(ui, |ui| self.verdict(ui, scale, theme, actions));
        let whole = ui.available_rect_before_wrap();
        let halves = whole.split_left_right_at_fraction(0.5);
        for (side, area) in [(Side::Left, halves.0), (Side::Right, halves.1)] {
            let (mut own, mut half) =
                (Actions::new(), ui.new_child(UiBuilder::new().id_salt(side as u8).max_rect(area)));
            half.set_clip_rect(area);
            column(&mut half, self.side(left, side), scale, theme, &mut own);
            actions.extend(own.into_iter().map(|action| Action::On(side, Box::new(action))));
        }
        ui.painter().vline(whole.center().x, whole.y_range(), ui.visuals().window_stroke);
    }

    fn verdict(&self, ui: &mut Ui, scale: Option<f32>, theme: Theme, actions: &mut Actions) {
        ui.horizontal(|ui| {
            let (label, action) = match self.search {
                Some(_) => ("Cancel", Action::CancelDifferenceSearch),
                None => ("First difference", Action::FindDifference),
            };
            if scale.is_none() && ui.button(label).on_hover_text("D").clicked() {
                actions.push(action);
            }
            let words = match (&self.search, &self.verdict) {
                (Some(search), _) => {
                    Prose(format!("Comparing, at step {}…", grouped(search.step())))
                }
                (None, Some(verdict)) => verdict.clone(),
                (None, None) => Prose(
                    "D goes to the first look-up, message, choice or output that differs."
                        .to_owned(),
                ),
            };
            let size = scale.map_or(17.0, |scale| 22.0 * scale);
            transport::fitted(ui, &words, (size * 2.2, size), [Ink::Text, Ink::Blue], theme);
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
