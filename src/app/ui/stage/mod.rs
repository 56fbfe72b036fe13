//! The stage: the scene under the camera, with its legend and switches.

mod graph;
pub mod overview;
mod sketch;

use egui::{
    CentralPanel, Frame, Margin, Painter, Panel, Response, Sense, Ui, WidgetType, pos2, vec2,
};
use kurbo::{Point, TranslateScale, Vec2};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::dialog::Dialog;
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, named};
use crate::app::ui::{canvas, style};
use crate::scene::{Ink, Key, Legend, Marks, Node, NodeKind, Prose, Scene, Theme, legend_figures};
use crate::source::shortened;
use crate::timeline::{Direction, Limit, Pause};

/// The seconds that a token takes to its place.
const JOURNEY: f64 = 0.3;
const ROOM_FOR_LEGEND: f32 = 560.0;
const SMALLEST_CAPTION: f32 = 7.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    if let Some(failure) = workspace.run.as_ref().and_then(|run| run.player.failure.as_ref()) {
        return message(
            ui,
            theme,
            &format!("Lucido has failed on this run: {failure}. Your text is safe."),
        );
    }
    let Some(frame) = workspace.frame() else {
        let obstacle = workspace.obstacle().map(|diagnostic| match &diagnostic.elsewhere {
            Some(source) => format!("In the {}: {}.", source.name(), diagnostic.message),
            None => format!(
                "Line {}: {}.",
                workspace.loaded.source.line(diagnostic.span),
                diagnostic.message
            ),
        });
        return message(ui, theme, obstacle.as_deref().unwrap_or("Running…"));
    };
    if workspace.is_stale() {
        let tint =
            Frame::new().fill(colour(theme, Ink::ErrorTint)).inner_margin(Margin::symmetric(12, 6));
        Panel::top(ui.id().with("stale")).frame(tint).show(ui, |ui| {
            ui.label("Stale: this is the last version that ran. Mend the source to go on.");
        });
    }
    if let Some(Pause::Limit(limit)) = workspace
        .run
        .as_ref()
        .and_then(|run| run.player.progress.pause)
        .filter(|_| workspace.is_at_end())
    {
        let tint =
            Frame::new().fill(colour(theme, Ink::MarkTint)).inner_margin(Margin::symmetric(12, 6));
        let reason = match limit {
            Limit::Steps => "It is paused at its budget of steps, which Go on doubles.",
            Limit::Memory => "It is paused at its budget of memory, which Go on doubles.",
            Limit::Output => "It has written as much output as can be kept.",
        };
        Panel::top(ui.id().with("paused")).frame(tint).show(ui, |ui| {
            ui.label(format!("The program has not ended. {reason}"));
        });
    }
    let plain = Frame::new().inner_margin(Margin::symmetric(12, 3));
    Panel::bottom(ui.id().with("legend")).frame(plain).show_separator_line(false).show(ui, |ui| {
        legend(ui, &frame.picture.scene, workspace.camera.shows_all, theme, actions);
    });
    if !frame.picture.scene.overview.is_empty() {
        Panel::top(ui.id().with("overview"))
            .frame(plain)
            .show_separator_line(false)
            .show(ui, |ui| overview::show(ui, &frame.picture.scene.overview, theme, actions));
    }
    CentralPanel::no_frame().show(ui, |ui| scene(ui, workspace, theme, actions));
}

/// Without its controls, unless there is something else to say.
pub fn show_bare(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let has_failed = workspace.run.as_ref().is_some_and(|run| run.player.failure.is_some());
    if workspace.frame().is_none() || workspace.is_stale() || has_failed {
        show(ui, workspace, theme, actions);
    } else {
        scene(ui, workspace, theme, actions);
    }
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

fn legend(ui: &mut Ui, scene: &Scene, shows_all: bool, theme: Theme, actions: &mut Actions) {
    let has_room = ui.ctx().content_rect().height() > ROOM_FOR_LEGEND;
    ui.spacing_mut().interact_size.y = 20.0;
    ui.spacing_mut().item_spacing = vec2(11.0, 2.0);
    ui.horizontal_wrapped(|ui| {
        for &(name, key) in &scene.jumps {
            let response = ui.add(
                egui::Button::new(egui::RichText::new(format!("{name} ⏭")).size(14.0)).small(),
            );
            let direction = if ui.input(|input| input.modifiers.shift) {
                Direction::Backward
            } else {
                Direction::Forward
            };
            if named(response, WidgetType::Button, &format!("Next {name}"))
                .on_hover_text(format!("The next {name}; with Shift, the last"))
                .clicked()
            {
                actions.push(Action::Run(Control::ToElement(direction, key)));
            }
        }
        let switches = scene
            .switches
            .iter()
            .map(|switch| (switch.label, switch.is_on, Control::Toggle(switch.key)));
        for (label, mut is_on, control) in switches.chain([("Fit", shows_all, Control::ToggleFit)])
        {
            if ui.checkbox(&mut is_on, egui::RichText::new(label).size(14.0)).clicked() {
                actions.push(Action::Run(control));
            }
        }
        for &(entry, meaning) in scene.legend.iter().filter(|_| has_room) {
            let width = if matches!(entry, Legend::Link(_)) { 34.0 } else { 18.0 };
            canvas::legend_entry(ui, meaning, width, theme, |area| legend_figures(entry, area));
        }
    });
}

fn scene(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let (area, mut camera) =
        (ui.available_rect_before_wrap(), std::mem::take(&mut workspace.camera));
    if let Some(frame) = workspace.frame() {
        let scene = &frame.picture.scene;
        let (seconds, now) = ui.input(|input| (input.stable_dt.min(0.05).into(), input.time));
        let to_screen =
            camera.aim(scene, canvas::rect(area), ui.ctx().zoom_factor().into(), seconds);
        let progress =
            ((now - workspace.arrived) / JOURNEY.min(workspace.step_period())).clamp(0.0, 1.0);
        let is_at_rest = !camera.is_moving() && progress == 1.0;
        let marks = |key: Key| Marks {
            selected: workspace.selection == Some(key),
            breakpoint: workspace.breakpoints.elements.contains(&key.0),
        };
        ui.set_opacity(if workspace.is_stale() { 0.45 } else { 1.0 });
        graph::show(ui, area, scene, to_screen, marks, theme, is_at_rest);
        let (painter, eased) = (ui.painter_at(area), 1.0 - (1.0 - progress).powi(2));
        pin_captions(&painter, scene, to_screen, theme);
        if let Some(token) = &scene.token {
            let lens = sketch::lens(to_screen, token.place(eased).0);
            painter.extend(canvas::shapes(&painter, &token.figures(eased), lens, theme));
        }

        let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
        let (scrolled, pinched) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
        let pulled =
            response.drag_delta() + if response.hovered() { scrolled } else { egui::Vec2::ZERO };
        if pulled != egui::Vec2::ZERO {
            camera.drag(Vec2::new(pulled.x.into(), pulled.y.into()) / to_screen.scale);
        }
        if response.hovered() && pinched != 1.0 {
            camera.magnify(pinched.into());
        }
        if !is_at_rest || pulled != egui::Vec2::ZERO || pinched != 1.0 {
            ui.ctx().request_repaint();
        }
        let pointer =
            response.hover_pos().map(|position| to_screen.inverse() * canvas::point(position));
        // A pointer that merely rests on the stage must not cover it with hints at every step.
        let is_pointing = f64::from(ui.input(|input| input.pointer.time_since_last_movement()))
            < now - workspace.arrived;
        let selected = workspace.selection.and_then(|key| scene.part(key));
        let selected =
            selected.map(|part| format!(" Selected: {}", part.description())).unwrap_or_default();
        let description = format!("Stage: {}{selected}", frame.picture.story.sentence.plain());
        let response = named(response, WidgetType::Image, &description);
        if let Some(pointer) = pointer {
            interact(response, scene, pointer, is_pointing, actions);
        }
    }
    workspace.camera = camera;
}

/// One that would hide a node stands just above its row, and one that would be cut is left out.
fn pin_captions(painter: &Painter, scene: &Scene, to_screen: TranslateScale, theme: Theme) {
    let edge = painter.clip_rect().left();
    for label in &scene.pinned {
        let corner = canvas::position(to_screen * label.area.origin());
        let size = (label.font.size * to_screen.scale) as f32;
        if corner.x >= edge || size < SMALLEST_CAPTION {
            continue;
        }
        let ink = colour(theme, label.ink);
        let text =
            painter.layout_no_wrap(label.text.clone(), style::font(label.font.face, size), ink);
        let in_row = egui::Rect::from_min_size(pos2(edge + 6.0, corner.y), text.size());
        let is_under = |node: &Node| {
            node.kind != NodeKind::Caption
                && (to_screen * node.frame).overlaps(canvas::rect(in_row.expand2(vec2(6.0, 0.0))))
        };
        let area = in_row
            .translate(vec2(0.0, if scene.nodes().any(is_under) { -1.8 * size } else { 0.0 }));
        if painter.clip_rect().contains_rect(area) {
            painter.rect_filled(area.expand2(vec2(6.0, 1.0)), 3.0, colour(theme, Ink::Stage));
            painter.galley(area.min, text, ink);
        }
    }
}

pub fn interact(
    mut response: Response,
    scene: &Scene,
    pointer: Point,
    is_pointing: bool,
    actions: &mut Actions,
) {
    let node = scene.nodes().find(|node| node.is_under(pointer));
    let link = || {
        scene
            .graph
            .edge_weights()
            .filter(|link| link.is_near(pointer))
            .find_map(|link| Some((link.key?, &link.handle)))
    };
    let touched = node.map(|node| (node.key, &node.handle)).or_else(link);
    if response.clicked() {
        actions.push(Action::Run(Control::Select(touched.map(|(key, _)| key))));
    }
    let Some((key, handle)) = touched else { return };
    if let Some(control) = Control::of_click(key, handle) {
        actions.extend(response.clicked().then_some(Action::Run(control)));
        response = response.on_hover_cursor(egui::CursorIcon::PointingHand);
    }
    if handle.takes_breakpoint && response.secondary_clicked() {
        actions.push(Action::Run(Control::ToggleBreakpointOn(key)));
    }
    let label = node.and_then(|node| node.labels.iter().find(|label| label.area.contains(pointer)));
    match (label.and_then(|label| label.uncut.as_deref()), &handle.hint) {
        _ if !is_pointing && !response.double_clicked() => {}
        (Some(whole), _) => offer_whole(response, whole, actions),
        (None, Some(hint)) => _ = response.on_hover_text_at_pointer(hint),
        (None, None) => {}
    }
}

/// A value that was cut shows more on hover, and all of itself on a double click.
pub fn offer_whole(response: Response, whole: &str, actions: &mut Actions) {
    let whole = whole.trim_start_matches("= ");
    if response.double_clicked() {
        actions.push(Action::OpenDialog(Dialog::Value(whole.to_owned())));
    }
    response.on_hover_ui_at_pointer(|ui| {
        ui.set_max_width(560.0);
        ui.monospace(shortened(whole, 300));
        ui.weak("Double-click to open");
    });
}
