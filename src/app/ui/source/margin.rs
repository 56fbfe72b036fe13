//! The line numbers, on which a click sets a breakpoint.

use egui::{Align2, Rect, Sense, Stroke, Ui, WidgetType, pos2, vec2};

use super::page::Page;
use crate::app::action::{Action, Actions, Control};
use crate::app::model::editor::LINE_HEIGHT;
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, font, named};
use crate::scene::{Face, Ink, Theme};

pub fn show(
    ui: &Ui,
    area: Rect,
    page: &Page,
    workspace: &Workspace,
    theme: Theme,
    actions: &mut Actions,
) {
    let type_height =
        page.galley.job.sections.first().map_or(16.0, |s| s.format.font_id.size) * 1.17;
    let (mut line, mut starts_line) = (0, true);
    for row in &page.galley.rows {
        let is_first_row = std::mem::replace(&mut starts_line, row.ends_with_newline);
        line += u32::from(is_first_row);
        let cell = Rect::from_min_size(
            pos2(area.left(), page.origin.y + row.pos.y + (type_height - LINE_HEIGHT) / 2.0),
            vec2(area.width(), LINE_HEIGHT),
        );
        if !is_first_row || !ui.is_rect_visible(cell) {
            continue;
        }
        let response = ui.interact(cell, ui.id().with(("line", line)), Sense::CLICK);
        let (dot, ink) = (pos2(cell.left() + 10.0, cell.center().y), colour(theme, Ink::Error));
        if workspace.breakpoints.lines.contains(&line) {
            ui.painter().circle_filled(dot, 6.0, ink);
        } else if response.hovered() {
            ui.painter().circle_stroke(dot, 5.5, Stroke::new(1.0, ink));
        }
        ui.painter().text(
            cell.right_center(),
            Align2::RIGHT_CENTER,
            line,
            font(Face::Mono, 13.0),
            colour(theme, Ink::Faint),
        );
        if named(response, WidgetType::Button, &format!("Breakpoint on line {line}")).clicked() {
            actions.push(Action::Run(Control::ToggleBreakpoint(Some(line))));
        }
    }
}
