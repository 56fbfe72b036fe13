//! The stage: the scene under the camera, with its legend and switches.

mod figures;
mod overview;
mod sketch;

use std::borrow::Cow;

use egui::{Frame, Margin, Panel, Response, Sense, Ui, UiBuilder, WidgetType, vec2};
use kurbo::{Point, TranslateScale, Vec2};

use super::{banners, network, pointing};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::camera::Camera;
use crate::app::model::dialog::Dialog;
use crate::app::model::preferences::Preferences;
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, named};
use crate::app::ui::{canvas, style};
use crate::layout::stage as layout;
use crate::scene::{Ink, Key, Marks, NodeKind, Prose, Scene, Theme};
use crate::source::shortened;
use crate::timeline::{Direction, Limit, Pause};

/// The seconds that a step takes to happen.
const MOTION: f64 = 0.2;

/// How a stage is scaled and what it leaves out.
#[derive(Clone, Copy)]
pub struct View {
    /// The size of a unit on the screen.
    pub unit: f64,
    /// For a picture that folds, in units. `None` leaves it to the run.
    pub scale: Option<f64>,
    pub hides_forecast: bool,
}

/// With its controls and its legend.
pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    preferences: &Preferences,
    actions: &mut Actions,
) {
    let theme = preferences.theme;
    if let Some(scene) = workspace.frame().map(|frame| &frame.picture.scene) {
        let plain = Frame::new().inner_margin(Margin::symmetric(8, 2));
        if scene.folding.is_none() || !scene.switches.is_empty() {
            Panel::top(ui.id().with("switches")).frame(plain).show_separator_line(false).show(
                ui,
                |ui| {
                    switches(ui, scene, workspace.camera.shows_all, actions);
                    if !scene.overview.is_empty() {
                        overview::show(ui, &scene.overview, theme, actions);
                    }
                },
            );
        }
    }
    let mut area = canvas::rect(ui.available_rect_before_wrap());
    if let Some(frame) = workspace.frame() {
        let (legend, rest) = layout::legend(&frame.picture.scene, area);
        canvas::paint(
            ui.painter(),
            &legend.figures,
            legend.placing((rest.x0, rest.y1).into(), 1.0),
            theme,
        );
        area = rest;
    }
    let view = View { unit: 1.0, scale: None, hides_forecast: false };
    show_bare(
        &mut ui.new_child(UiBuilder::new().max_rect(canvas::area(area))),
        workspace,
        view,
        preferences,
        actions,
    );
}

/// The scene alone, under whatever must be said of its run.
pub fn show_bare(
    ui: &mut Ui,
    workspace: &mut Workspace,
    view: View,
    preferences: &Preferences,
    actions: &mut Actions,
) {
    let (theme, area) = (preferences.theme, ui.max_rect());
    let run = workspace.run.as_ref().map(|run| &run.player);
    if let Some(failure) = run.and_then(|player| player.failure.as_ref()) {
        return message(
            ui,
            theme,
            &format!("Lucido has failed on this run: {failure}. Your text is safe."),
        );
    }
    if let Some(Pause::Limit(limit)) =
        run.and_then(|player| player.progress.pause).filter(|_| workspace.is_at_end())
    {
        let reason = match limit {
            Limit::Steps => "It is paused at its budget of steps, which Go on doubles.",
            Limit::Memory => "It is paused at its budget of memory, which Go on doubles.",
            Limit::Output => "It has written as much output as can be kept.",
        };
        style::filled(theme, Ink::MarkTint, 8, 5).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(format!("The program has not ended. {reason}"));
        });
    }
    match workspace.frame() {
        Some(_) => scene(
            &mut ui.new_child(UiBuilder::new().max_rect(ui.available_rect_before_wrap())),
            workspace,
            view,
            preferences,
            actions,
        ),
        None if workspace.obstacle().is_none() => message(ui, theme, "Running…"),
        None => {}
    }
    banners::obstacle(
        &mut ui.new_child(UiBuilder::new().id_salt("obstacle").max_rect(area)),
        workspace,
        theme,
        actions,
    );
}

fn message(ui: &mut Ui, theme: Theme, text: &str) {
    let job =
        style::prose(&Prose::new(text), 20.0, colour(theme, Ink::Faint), colour(theme, Ink::Text));
    Frame::new().inner_margin(40).show(ui, |ui| ui.centered_and_justified(|ui| ui.label(job)));
}

fn switches(ui: &mut Ui, scene: &Scene, shows_all: bool, actions: &mut Actions) {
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
    });
}

fn scene(
    ui: &mut Ui,
    workspace: &mut Workspace,
    view: View,
    preferences: &Preferences,
    actions: &mut Actions,
) {
    let (area, mut camera, theme) =
        (ui.max_rect(), std::mem::take(&mut workspace.camera), preferences.theme);
    let Some(frame) = workspace.frame() else { return };
    let (diagram, room) = (&frame.picture.scene, canvas::rect(area));
    let (seconds, now) = ui.input(|input| (input.stable_dt.min(0.05).into(), input.time));
    let moves = preferences.has_motion && workspace.has_stepped;
    let progress = if moves {
        ((now - workspace.arrived) / MOTION.min(workspace.step_period())).clamp(0.0, 1.0)
    } else {
        1.0
    };
    let eased = 1.0 - (1.0 - progress).powi(2);

    camera.enlargement = (view.unit > 1.0).then_some(view.unit);
    let zoom = if view.unit > 1.0 { 1.0 } else { ui.ctx().zoom_factor().into() };
    let aimed = camera.aim(diagram, room, zoom, if moves { seconds } else { f64::INFINITY });
    let folded = diagram.folding.as_ref().filter(|_| camera.is_left_alone()).map(|folding| {
        let in_units = room.scale_from_origin(1.0 / view.unit);
        let scale = view.scale.unwrap_or_else(|| {
            layout::usual_scale(&**folding, camera.extent(diagram).height(), in_units)
        });
        let (scene, by) = layout::folded(&**folding, in_units, scale);
        (scene, TranslateScale::new(Vec2::ZERO, view.unit) * by)
    });
    let (at_rest, to_screen) =
        folded.as_ref().map_or((&diagram.whole, aimed), |(scene, by)| (scene, *by));
    let earlier = workspace.scenes[1].as_ref().filter(|_| progress < 1.0 && folded.is_some());
    let mut scene = earlier.map_or(Cow::Borrowed(at_rest), |earlier| {
        Cow::Owned(at_rest.arriving_from(earlier, eased))
    });
    if view.hides_forecast && diagram.folding.is_some() {
        scene.to_mut().hide_forecast();
    }
    let is_at_rest = (folded.is_some() || !camera.is_moving()) && progress == 1.0;
    let marks = |key: Key| Marks {
        selected: workspace.selection == Some(key),
        breakpoint: workspace.breakpoints.elements.contains(&key.0),
    };
    ui.set_opacity(if workspace.is_stale() { 0.45 } else { 1.0 });
    let painter = ui.painter_at(area);
    figures::show(&painter, &scene, to_screen, marks, theme);
    if let Some(token) = &scene.token {
        canvas::paint(
            &painter,
            &token.figures(eased),
            sketch::lens(to_screen, token.place(eased).0),
            theme,
        );
    }
    if let Some(traveller) = scene.traveller(eased).filter(|_| progress < 1.0) {
        canvas::paint(&painter, &traveller.figures, to_screen, theme);
    }
    let sentence = &frame.picture.story.sentence;
    let named_parts =
        scene.anchors().filter(|anchor| sentence.tone_of(&anchor.reference).is_some());
    pointing::note_things(ui.ctx(), workspace.editor.identity, named_parts, to_screen, room);

    let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
    if steer(ui, &response, &mut camera, to_screen.scale) || !is_at_rest {
        ui.ctx().request_repaint();
    }
    // A pointer that merely rests on the stage must not cover it with hints at every step.
    let is_pointing = f64::from(ui.input(|input| input.pointer.time_since_last_movement()))
        < now - workspace.arrived;
    let selected = workspace.selection.and_then(|key| scene.part(key));
    let selected =
        selected.map(|part| format!(" Selected: {}", part.description())).unwrap_or_default();
    let response =
        named(response, WidgetType::Image, &format!("Stage: {}{selected}", sentence.plain()));
    let response = network::show(ui, &scene, to_screen, theme).unwrap_or(response);
    if let Some(pointer) =
        response.hover_pos().map(|position| to_screen.inverse() * canvas::point(position))
    {
        let fold = scene
            .nodes()
            .find(|node| node.kind == NodeKind::Fold && node.is_under(pointer) && folded.is_some());
        actions.extend(
            fold.filter(|_| response.clicked()).map(|node| Action::Run(Control::LookAt(node.key))),
        );
        interact(response, &scene, pointer, is_pointing, actions);
    }
    (workspace.camera, workspace.scenes[0]) = (camera, folded.map(|(scene, _)| scene));
}

/// Follows a drag, the wheel and a pinch, and tells whether there was any.
fn steer(ui: &Ui, response: &Response, camera: &mut Camera, scale: f64) -> bool {
    let hovering = |input: &egui::InputState| (input.smooth_scroll_delta, input.zoom_delta());
    let (scrolled, pinched) =
        if response.hovered() { ui.input(hovering) } else { (egui::Vec2::ZERO, 1.0) };
    let pulled = response.drag_delta() + scrolled;
    if pulled != egui::Vec2::ZERO {
        camera.drag(Vec2::new(pulled.x.into(), pulled.y.into()) / scale);
    }
    if pinched != 1.0 {
        camera.magnify(pinched.into());
    }
    pulled != egui::Vec2::ZERO || pinched != 1.0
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
