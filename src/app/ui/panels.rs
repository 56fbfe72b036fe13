//! The tables beside the stage.

use egui::text::{LayoutJob, TextWrapping};
use egui::{RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetType, pos2, vec2};
use kurbo::TranslateScale;

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::Workspace;
use crate::app::ui::canvas;
use crate::app::ui::stage::{interact, offer_whole};
use crate::app::ui::style::{colour, font, named};
use crate::scene::{Face, Ink, Row, RowState, Scene, Table, Theme};
use crate::source::shortened;

const COLUMN_GAP: f32 = Table::COLUMN_GAP as f32;

pub fn show(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    ScrollArea::vertical().id_salt("panels").auto_shrink(false).show(ui, |ui| {
        // Only the first table scrolls to what a step marks, or several would pull at once.
        for (index, shown) in
            workspace.frame().iter().flat_map(|frame| &frame.picture.tables).enumerate()
        {
            table(ui, shown, index == 0, workspace, theme, actions);
        }
    });
}

pub fn table(
    ui: &mut Ui,
    table: &Table,
    follows: bool,
    workspace: &Workspace,
    theme: Theme,
    actions: &mut Actions,
) {
    ui.add_space(3.0);
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding = vec2(5.0, 1.0);
        ui.horizontal(|ui| {
            ui.add(egui::Label::new(RichText::new(&table.title).heading()).truncate());
            for switch in &table.switches {
                if ui.selectable_label(switch.is_on, RichText::new(switch.label).small()).clicked()
                {
                    actions.push(Action::Run(Control::Toggle(switch.key)));
                }
            }
        });
    });
    if let Some(scene) = &table.drawing {
        drawing(ui, scene, theme, actions);
    }
    if !table.caption.is_empty() {
        ui.label(RichText::new(&table.caption).small().weak());
    }
    let widths = table.column_widths((ui.available_width() - COLUMN_GAP).into());
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        table.rows.iter().for_each(|line| {
            row(ui, (line, table.font().face, follows), &widths, workspace, theme, actions)
        });
    });
    ui.add_space(8.0);
}

/// As large as the panel has room for.
fn drawing(ui: &mut Ui, scene: &Scene, theme: Theme, actions: &mut Actions) {
    let (bounds, tallest) =
        (scene.bounds().inflate(3.0, 3.0), f64::from(ui.clip_rect().height()) - 36.0);
    let scale = (f64::from(ui.available_width()) / bounds.width())
        .min(tallest / bounds.height())
        .clamp(0.2, 1.6);
    let (area, response) = ui.allocate_exact_size(
        vec2(ui.available_width(), (bounds.height() * scale) as f32),
        Sense::CLICK,
    );
    let to_screen = TranslateScale::new(
        canvas::rect(area).center().to_vec2() - bounds.center().to_vec2() * scale,
        scale,
    );
    if ui.is_rect_visible(area) {
        ui.painter().extend(canvas::shapes(ui.painter(), &scene.figures(), to_screen, theme));
    }
    if let Some(pointer) = response.hover_pos() {
        interact(response, scene, to_screen.inverse() * canvas::point(pointer), true, actions);
    }
}

fn row(
    ui: &mut Ui,
    (row, face, follows): (&Row, Face, bool),
    widths: &[f64],
    workspace: &Workspace,
    theme: Theme,
    actions: &mut Actions,
) {
    let is_new_step = ui.input(|input| input.time) == workspace.arrived;
    let (selection, sense) = (
        workspace.selection,
        if row.key.is_some() || row.span.is_some() { Sense::click() } else { Sense::hover() },
    );
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), Table::ROW_HEIGHT as f32), sense);
    let highlight = match row.state {
        RowState::Marked => Some((Ink::MarkTint, Ink::Mark)),
        _ if response.has_focus() || (row.key.is_some() && row.key == selection) => {
            Some((Ink::SelectionTint, Ink::Selection))
        }
        _ => None,
    };
    if let Some((fill, _)) = highlight {
        ui.painter().rect_filled(area, 4.0, colour(theme, fill));
    }
    if row.share > 0.0 {
        let bar = area.with_max_x(area.left() + area.width() * row.share as f32);
        ui.painter().rect_filled(bar, 4.0, colour(theme, Ink::PrimaryTint));
    }
    if let Some((_, edge)) = highlight {
        ui.painter().rect_stroke(
            area,
            4.0,
            Stroke::new(1.2, colour(theme, edge)),
            StrokeKind::Inside,
        );
    }
    if (row.state == RowState::Marked && is_new_step && follows) || response.gained_focus() {
        response.scroll_to_me(None);
    }
    let is_struck = row.state == RowState::Struck;
    let ink = colour(theme, if is_struck { Ink::Faint } else { Ink::Text });
    let (mut x, mut cut) = (area.left() + COLUMN_GAP / 2.0, None);
    for (cell, width) in row.cells.iter().zip(widths.iter().map(|&width| width as f32)) {
        let mut job = LayoutJob::simple_singleline(
            shortened(cell, Table::LONGEST_CELL),
            font(face, Table::CELL.size as f32),
            ink,
        );
        job.wrap = TextWrapping::truncate_at_width(width);
        let galley = ui.painter().layout_job(job);
        cut = cut.or(galley.elided.then_some(cell));
        ui.painter().galley(pos2(x, area.center().y - galley.size().y / 2.0), galley, ink);
        x += width + COLUMN_GAP;
    }
    if is_struck {
        ui.painter().hline(
            area.x_range().shrink(3.0),
            area.center().y + 1.0,
            Stroke::new(1.3, ink),
        );
    }
    if response.clicked() {
        actions.extend(row.key.map(|key| Action::Run(Control::Select(Some(key)))));
        actions.extend(row.span.map(|span| Action::Run(Control::PointAt(span))));
        actions
            .extend(row.key.filter(|_| row.toggles).map(|key| Action::Run(Control::Toggle(key))));
    }
    let spoken = shortened(&row.cells.join(" "), Table::LONGEST_CELL)
        + if is_struck { " (hidden)" } else { "" };
    let kind = if sense.senses_click() { WidgetType::Button } else { WidgetType::Label };
    let response = named(response, kind, &spoken);
    if let Some(whole) = cut {
        offer_whole(response, whole, actions);
    }
}
