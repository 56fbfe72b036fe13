//! One open program in the window: its source, stage and panels, over its sentence and controls.

use egui::{CentralPanel, CursorIcon, Panel, Sense, Ui, UiBuilder};
use kurbo::Rect;

use super::style::{colour, filled};
use super::{bookmarks, canvas, panels, sentence, source, stage, timeline, transport};
use crate::app::action::{Action, Actions};
use crate::app::model::preferences::Preferences;
use crate::app::model::workspace::Workspace;
use crate::layout::panels::Selection;
use crate::layout::{Areas, Needs, Shares};
use crate::scene::{Ink, Theme};

/// A lower window gives the controls one row, and the sentence less.
pub const LOW_WINDOW: f32 = 520.0;

pub fn is_low(ui: &Ui) -> bool {
    ui.ctx().content_rect().height() < LOW_WINDOW
}

/// A part of the window that draws only within its area.
pub fn pane(ui: &mut Ui, name: &str, area: Rect, ground: Ink, theme: Theme) -> Ui {
    let area = canvas::area(area);
    let mut pane = ui.new_child(UiBuilder::new().id_salt(name).max_rect(area));
    pane.set_clip_rect(area);
    pane.painter().rect_filled(area, 0.0, colour(theme, ground));
    pane
}

pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    preferences: &Preferences,
    actions: &mut Actions,
) {
    let (theme, is_low) = (preferences.theme, is_low(ui));
    Panel::bottom("transport")
        .frame(filled(theme, Ink::Panel, 8, if is_low { 2 } else { 4 }))
        .show(ui, |ui| {
            if !is_low {
                timeline::show(ui, workspace, 44.0, theme, actions);
            }
            transport::show(ui, workspace, theme, actions);
        });
    if !workspace.document.bookmarks.0.is_empty() {
        Panel::bottom("note").frame(filled(theme, Ink::MarkTint, 12, 1)).show(ui, |ui| {
            let (words, ink) = bookmarks::note(workspace, false);
            sentence::show(ui, &words, (if is_low { 24.0 } else { 42.0 }, 17.0), ink, 0, theme);
        });
    }
    Panel::bottom("sentence").frame(filled(theme, Ink::Card, 12, 2)).show(ui, |ui| {
        let room = if is_low {
            (44.0, 16.0)
        } else {
            (60.0, if ui.available_width() < 1300.0 { 20.0 } else { 22.0 })
        };
        let story = workspace.frame().map(|frame| frame.picture.story.clone()).unwrap_or_default();
        let ink = if workspace.is_stale() { Ink::Faint } else { story.ink() };
        sentence::show(ui, &story.sentence, room, ink, workspace.editor.identity, theme);
    });
    CentralPanel::no_frame().show(ui, |ui| parts(ui, workspace, preferences, actions));
}

fn needs(workspace: &Workspace) -> Needs {
    let mut source = workspace.editor.wanted_size();
    source.height *= if workspace.lowered.is_some() { 2.0 } else { 1.0 };
    let Some(frame) = workspace.frame() else {
        return Needs {
            source,
            least_stage_width: 0.0,
            has_wide_panel: false,
            has_diagram: false,
            panel_is_called_for: false,
            placement: Default::default(),
        };
    };
    let least = crate::layout::stage::least_width(&frame.picture.scene);
    Selection::new(&frame.picture, &workspace.other_panels(), &workspace.choice).needs(
        source,
        least,
        &workspace.choice,
    )
}

fn parts(ui: &mut Ui, workspace: &mut Workspace, preferences: &Preferences, actions: &mut Actions) {
    let (whole, theme) = (canvas::rect(ui.available_rect_before_wrap()), preferences.theme);
    let areas = Areas::divide(whole, needs(workspace), preferences.shares);
    if areas.source.area() > 0.0 {
        source::show(
            &mut pane(ui, "source", areas.source, Ink::Card, theme),
            workspace,
            theme,
            actions,
        );
    }
    if areas.stage.area() > 0.0 {
        stage::show(
            &mut pane(ui, "stage", areas.stage, Ink::Stage, theme),
            workspace,
            preferences,
            actions,
        );
    }
    if areas.panels.area() > 0.0 {
        panels::show(
            &mut pane(ui, "panels", areas.panels, Ink::Panel, theme),
            workspace,
            theme,
            actions,
        );
    }
    dividers(ui, whole, areas, preferences.shares, actions);
}

/// The edges between the parts, which can be dragged.
fn dividers(
    ui: &mut Ui,
    whole: Rect,
    Areas { source, panels, .. }: Areas,
    shares: Shares,
    actions: &mut Actions,
) {
    let mut divider = |name: &str, edge: Rect, dragged_to: &dyn Fn(kurbo::Point) -> Shares| {
        let icon = if edge.width() == 0.0 {
            CursorIcon::ResizeHorizontal
        } else {
            CursorIcon::ResizeVertical
        };
        let response = ui
            .interact(canvas::area(edge.inflate(3.0, 3.0)), ui.id().with(name), Sense::DRAG)
            .on_hover_cursor(icon);
        let widgets = &ui.visuals().widgets;
        let stroke = if response.hovered() || response.dragged() {
            widgets.hovered.bg_stroke
        } else {
            widgets.noninteractive.bg_stroke
        };
        ui.painter().line_segment([canvas::area(edge).min, canvas::area(edge).max], stroke);
        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.drag_delta() != egui::Vec2::ZERO)
        {
            actions.push(Action::SetShares(dragged_to(canvas::point(pointer))));
        }
    };
    if source.area() > 0.0 && source.x1 < whole.x1 {
        let bottom = if panels.x1 == source.x1 { panels.y1 } else { source.y1 };
        let edge = Rect::new(source.x1, source.y0, source.x1, bottom);
        divider("source", edge, &|to| Shares {
            source_width: Some((to.x - whole.x0) / whole.width()),
            ..shares
        });
    }
    if panels.area() > 0.0 && panels.x0 == whole.x0 && panels.y0 > whole.y0 {
        let edge = Rect { y1: panels.y0, ..panels };
        divider("panel top", edge, &|to| Shares {
            panel_height: Some((whole.y1 - to.y) / whole.height()),
            ..shares
        });
    } else if panels.height() == whole.height() && panels.x0 > source.x1 {
        let edge = Rect { x1: panels.x0, ..panels };
        divider("panel side", edge, &|to| Shares {
            panel_width: Some((whole.x1 - to.x) / whole.width()),
            ..shares
        });
    }
}
