//! The panels in the window, each under a header that chooses, swaps and enlarges it.

mod growth;
mod space;

use egui::containers::scroll_area::ScrollBarVisibility;
use egui::{
    Align, Button, Layout, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder,
    WidgetType,
};
use kurbo::Size;

use super::stage::{interact, offer_whole};
use super::style::{colour, named};
use super::{canvas, network, pointing};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::Workspace;
use crate::language::Settings;
use crate::layout::panels::{HEADER, Selection};
use crate::layout::table::{self, Overflow};
use crate::scene::{Ink, PanelId, Placement, Row, RowState, Table, Theme};
use crate::source::shortened;

const SCROLL_BAR: f64 = 10.0;
const LONGEST_SPOKEN: usize = 200;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let (Some(frame), others) = (workspace.frame(), workspace.other_panels()) else { return };
    let selection = Selection::new(&frame.picture, &others, &workspace.choice);
    let mut live = None;
    for (table, place) in selection.arrange(canvas::rect(ui.max_rect())) {
        let (top, rest) = canvas::area(place).split_top_bottom_at_y((place.y0 + HEADER) as f32);
        let mut child = |part: &str, area| {
            ui.new_child(UiBuilder::new().id_salt((&table.id, part)).max_rect(area))
        };
        header(&mut child("header", top), table, workspace, actions);
        let mut inside = child("body", rest);
        inside.shrink_clip_rect(rest);
        match table.id {
            PanelId::Plot | PanelId::Growth => live = Some((table.id.clone(), inside)),
            _ => body(&mut inside, table, workspace, theme, actions),
        }
    }
    match live {
        Some((PanelId::Plot, mut ui)) => space::show(&mut ui, workspace, theme, actions),
        Some((_, mut ui)) => {
            compact(&mut ui);
            ui.horizontal_wrapped(|ui| growth::controls(ui, workspace, theme, actions));
            growth::plots(&mut ui, workspace, theme, actions);
        }
        None => {}
    }
}

fn compact(ui: &mut Ui) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding = egui::vec2(5.0, 1.0);
    ui.spacing_mut().item_spacing.x = 4.0;
}

/// An item for each panel that can be chosen.
pub fn menu(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let tables = workspace.frame().map_or(&[][..], |frame| &frame.picture.tables);
    let title = |id: &PanelId| {
        tables.iter().find(|table| table.id == *id).map_or(id.title(), |table| table.title.clone())
    };
    let offered =
        workspace.offered_panels().into_iter().map(|id| (shortened(&title(&id), 40), Some(id)));
    ScrollArea::vertical().max_height(ui.ctx().content_rect().height() * 0.7).show(ui, |ui| {
        for (title, panel) in [("The usual ones".to_owned(), None)].into_iter().chain(offered) {
            if ui.radio(workspace.choice.panel == panel, title).clicked() {
                actions.push(Action::ChoosePanel(panel));
            }
        }
    });
}

fn header(ui: &mut Ui, table: &Table, workspace: &Workspace, actions: &mut Actions) {
    compact(ui);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        for (sign, verb, placement) in [
            ("⛶", "Enlarge", Placement::Enlarged),
            ("⇄", "Swap the stage with", Placement::Swapped),
        ] {
            let is_so = workspace.choice.placement == placement
                && workspace.choice.panel.as_ref() == Some(&table.id);
            let (button, name) =
                (ui.add(Button::new(sign).selected(is_so)), format!("{verb} {}", table.title));
            if named(button, WidgetType::Button, &name).on_hover_text(name).clicked() {
                actions.push(Action::PlacePanel(Some(table.id.clone()), placement));
            }
        }
        for switch in table.switches.iter().rev() {
            if ui
                .add(Button::new(RichText::new(switch.label).small()).selected(switch.is_on))
                .clicked()
            {
                actions.push(Action::Run(Control::Toggle(switch.key)));
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let title =
                Button::new(RichText::new(format!("{} ▾", table.title)).heading().size(15.0))
                    .frame(false)
                    .truncate();
            let (button, _) = egui::containers::menu::MenuButton::from_button(title)
                .ui(ui, |ui| menu(ui, workspace, actions));
            button.on_hover_text("Choose a panel");
        });
    });
}

fn body(ui: &mut Ui, table: &Table, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    let Some(frame) = workspace.frame() else { return };
    let (sentence, room) = (&frame.picture.story.sentence, canvas::rect(ui.max_rect()).size());
    let mut body = table::body(table, room, Overflow::Scroll, sentence);
    let scrolls = body.drawing.bounds.height() > room.height
        || body.drawing.bounds.width() > room.width + 1.0;
    if scrolls {
        body = table::body(table, room - Size::new(SCROLL_BAR, 0.0), Overflow::Scroll, sentence);
    }
    let bars = if scrolls {
        ScrollBarVisibility::VisibleWhenNeeded
    } else {
        ScrollBarVisibility::AlwaysHidden
    };
    ScrollArea::both()
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .animated(false)
        .scroll_bar_visibility(bars)
        .show(ui, |ui| {
            let (area, response) =
                ui.allocate_exact_size(canvas::area(body.drawing.bounds).size(), Sense::CLICK);
            let by = body.drawing.placing(canvas::point(area.min), 1.0);
            canvas::paint(ui.painter(), &body.drawing.figures, by, theme);
            pointing::note_things(
                ui.ctx(),
                workspace.editor.identity,
                body.drawing.anchors,
                by,
                canvas::rect(ui.clip_rect()),
            );
            // Only when the step or the panel's room is new, or the user could not scroll away.
            let (id, state) = (ui.id().with("followed"), (workspace.generation, frame.step, room));
            let is_new = ui.data_mut(|data| {
                data.get_temp_mut_or_default::<Option<_>>(id).replace(state) != Some(state)
            });
            if let Some(focus) = body.focus.filter(|_| is_new) {
                ui.scroll_to_rect_animation(
                    canvas::area(by * focus),
                    None,
                    egui::style::ScrollAnimation::none(),
                );
            }
            let widget = body
                .diagram
                .as_ref()
                .and_then(|(scene, to_body)| network::show(ui, scene, by * *to_body, theme));
            let response = widget.unwrap_or(response);
            if let (Some((scene, to_body)), Some(pointer)) = (&body.diagram, response.hover_pos()) {
                interact(
                    response,
                    scene,
                    (by * *to_body).inverse() * canvas::point(pointer),
                    true,
                    actions,
                );
            }
            for &(index, place, is_cut) in &body.rows {
                let (own, area) = (&table.rows[index], canvas::area(by * place));
                let response = row(ui, own, index, area, actions);
                if response.has_focus() || (own.key.is_some() && own.key == workspace.selection) {
                    ui.painter().rect_stroke(
                        area,
                        4.0,
                        Stroke::new(1.5, colour(theme, Ink::Selection)),
                        StrokeKind::Inside,
                    );
                }
                if let Some(longest) =
                    own.cells.iter().max_by_key(|cell| cell.len()).filter(|_| is_cut)
                {
                    offer_whole(response, longest, actions);
                }
            }
        });
}

fn row(
    ui: &mut Ui,
    row: &Row,
    index: usize,
    area: egui::Rect,
    actions: &mut Actions,
) -> egui::Response {
    let takes_clicks = row.key.is_some()
        || row.span.is_some()
        || row.unfolds.is_some()
        || row.compares_with.is_some();
    let response = ui.interact(
        area,
        ui.id().with(index),
        if takes_clicks { Sense::click() } else { Sense::hover() },
    );
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.clicked() {
        let toggled = row.unfolds.or(row.key.filter(|_| row.toggles));
        let controls = [
            row.key.map(|key| Control::Select(Some(key))),
            row.span.map(Control::PointAt),
            toggled.map(Control::Toggle),
        ];
        actions.extend(controls.into_iter().flatten().map(Action::Run));
        actions.extend(
            row.compares_with
                .as_ref()
                .and_then(|flags| Settings::from_flags(flags).ok())
                .map(Action::CompareWith),
        );
    }
    let spoken = shortened(&row.cells.join(" "), LONGEST_SPOKEN)
        + if row.state == RowState::Struck { " (hidden)" } else { "" };
    named(response, if takes_clicks { WidgetType::Button } else { WidgetType::Label }, &spoken)
}
