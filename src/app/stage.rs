//! The stage: the scene under the camera, with its legend.

use egui::{Align2, CentralPanel, Frame, Margin, Panel, Response, Sense, Ui, WidgetType, vec2};
use kurbo::{Point, TranslateScale, Vec2};

use super::action::{Action, Actions};
use super::canvas;
use super::dialogs::Dialog;
use super::style::{self, colour, font, named};
use super::workspace::{Control, Workspace};
use crate::scene::{Face, Ink, Legend, Prose, Scene, Theme, legend_figures};
use crate::source::shortened;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    if let Some(failure) = workspace.run.as_ref().and_then(|run| run.player.failure.as_ref()) {
        return message(
            ui,
            theme,
            &format!("Lucido has failed on this run: {failure}. Your text is safe."),
        );
    }
    let Some(frame) = workspace.frame() else {
        let obstacle = workspace.obstacle().map(|diagnostic| {
            format!(
                "Line {}: {}.",
                workspace.loaded.source.line(diagnostic.span),
                diagnostic.message
            )
        });
        return message(ui, theme, obstacle.as_deref().unwrap_or("Running…"));
    };
    if workspace.is_stale() {
        let tint =
            Frame::new().fill(colour(theme, Ink::ErrorTint)).inner_margin(Margin::symmetric(12, 6));
        Panel::top("stale").frame(tint).show(ui, |ui| {
            ui.label("Stale: this is the last version that ran. Mend the source to go on.");
        });
    }
    Panel::bottom("legend")
        .frame(Frame::new().inner_margin(Margin::symmetric(12, 3)))
        .show_separator_line(false)
        .show(ui, |ui| {
            legend(ui, &frame.picture.scene.legend, theme);
        });
    CentralPanel::no_frame().show(ui, |ui| scene(ui, workspace, theme, actions));
}

fn message(ui: &mut Ui, theme: Theme, text: &str) {
    let job = style::prose(
        &Prose(text.to_owned()),
        20.0,
        colour(theme, Ink::Faint),
        colour(theme, Ink::Text),
    );
    Frame::new().inner_margin(40).show(ui, |ui| ui.centered_and_justified(|ui| ui.label(job)));
}

fn legend(ui: &mut Ui, entries: &[(Legend, &str)], theme: Theme) {
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing = vec2(14.0, 2.0);
    ui.horizontal_wrapped(|ui| {
        for &(entry, meaning) in entries {
            let ink = colour(theme, Ink::Faint);
            let text = ui.painter().layout_no_wrap(meaning.to_owned(), font(Face::Sans, 13.0), ink);
            let width = if matches!(entry, Legend::Link(_)) { 38.0 } else { 18.0 };
            let (area, _) =
                ui.allocate_exact_size(vec2(width + 5.0 + text.size().x, 18.0), Sense::hover());
            let specimen = canvas::rect(area.with_max_x(area.min.x + width).shrink(2.0));
            canvas::paint(
                ui.painter(),
                &legend_figures(entry, specimen),
                TranslateScale::default(),
                theme,
            );
            ui.painter().galley(
                Align2::RIGHT_CENTER.align_size_within_rect(text.size(), area).min,
                text,
                ink,
            );
        }
    });
}

fn scene(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
    let mut camera = std::mem::take(&mut workspace.camera);
    if let Some(frame) = workspace.frame() {
        let scene = &frame.picture.scene;
        let seconds = ui.input(|input| input.stable_dt).min(0.05).into();
        let to_screen = camera.aim(
            scene.bounds(),
            &scene.focus,
            canvas::rect(area),
            ui.ctx().zoom_factor().into(),
            seconds,
        );
        let scrolled = if response.hovered() {
            ui.input(|input| input.smooth_scroll_delta)
        } else {
            egui::Vec2::ZERO
        };
        let pulled = response.drag_delta() + scrolled;
        if pulled != egui::Vec2::ZERO {
            camera.drag(Vec2::new(pulled.x.into(), pulled.y.into()) / to_screen.scale);
        }
        if camera.is_moving() || pulled != egui::Vec2::ZERO {
            ui.ctx().request_repaint();
        }
        let mut painter = ui.painter_at(area);
        painter.set_opacity(if workspace.is_stale() { 0.45 } else { 1.0 });
        let figures = scene.figures(to_screen.inverse() * canvas::rect(area), workspace.selection);
        canvas::paint(&painter, &figures, to_screen, theme);
        let pointer =
            response.hover_pos().map(|position| to_screen.inverse() * canvas::point(position));
        let description = format!("Stage: {}", frame.picture.story.sentence.plain());
        interact(named(response, WidgetType::Image, &description), scene, pointer, actions);
    }
    workspace.camera = camera;
}

fn interact(response: Response, scene: &Scene, pointer: Option<Point>, actions: &mut Actions) {
    let node = pointer.and_then(|pointer| scene.nodes().find(|node| node.frame.contains(pointer)));
    let label = node
        .zip(pointer)
        .and_then(|(node, pointer)| node.labels.iter().find(|l| l.area.contains(pointer)));
    let uncut = label.and_then(|label| label.uncut.as_deref());
    if response.clicked() {
        actions.push(Action::Run(Control::Select(node.map(|node| node.key))));
    }
    if let Some(whole) = uncut {
        offer_whole(response, whole, actions);
    }
}

/// A value that was cut shows more on hover, and all of itself on a double click.
pub fn offer_whole(response: Response, whole: &str, actions: &mut Actions) {
    let whole = whole.trim_start_matches("= ");
    if response.double_clicked() {
        actions.push(Action::Dialog(Some(Dialog::Value(whole.to_owned()))));
    }
    response.on_hover_ui_at_pointer(|ui| {
        ui.set_max_width(560.0);
        ui.monospace(shortened(whole, 300));
        ui.weak("Double-click to open");
    });
}
