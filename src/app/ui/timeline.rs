//! The slider, which is the plot of space over the run.

use egui::{Align2, Mesh, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use kurbo::TranslateScale;

use super::canvas;
use super::style::{colour, font};
use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::{Playback, Workspace};
use crate::layout::plot::{self, Axis};
use crate::scene::{Face, Ink, SpaceScale, Theme};
use crate::source::{counted, grouped};
use crate::timeline::Space;
use crate::views::space::describe;

/// The strip above the bars, in a slider that is high enough for it.
const CAPTION_HEIGHT: f32 = 17.0;

pub fn show(ui: &mut Ui, workspace: &Workspace, height: f32, theme: Theme, actions: &mut Actions) {
    let (outer, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
    let (ink, step) = (|ink| colour(theme, ink), workspace.step());
    let edge = if response.has_focus() {
        Stroke::new(2.0, ink(Ink::Blue))
    } else {
        ui.visuals().widgets.inactive.bg_stroke
    };
    ui.painter().rect(outer, 5.0, ink(Ink::Card), edge, StrokeKind::Inside);
    let Some(Playback { player, scale, .. }) = &workspace.run else { return };
    let has_caption = height > 2.0 * CAPTION_HEIGHT;
    let area = Rect::from_min_max(
        outer.min + vec2(6.0, if has_caption { CAPTION_HEIGHT } else { 3.0 }),
        outer.max - vec2(6.0, 2.0),
    );
    let (progress, size) = (&player.progress, canvas::rect(area).size());
    let (axis, to_screen) = (
        Axis::new(progress, size.width),
        TranslateScale::translate(canvas::point(area.min).to_vec2()),
    );
    let mut mesh = Mesh::default();
    for (bar, part, is_past) in plot::bars(progress, *scale, step, size) {
        mesh.add_colored_rect(
            canvas::area(to_screen * bar),
            ink(Ink::Card).lerp_to_gamma(ink(part), if is_past { 0.8 } else { 0.35 }),
        );
    }
    ui.painter().add(mesh);
    let spot = workspace.spot();
    let bookmarks = workspace.document.bookmarks.0.iter().map(|mark| &mark.at);
    for at in bookmarks.filter(|at| at.is_in_run_of(&spot) && at.step < axis.slots) {
        let place = pos2(area.left() + axis.x_of(at.step as f64 + 0.5) as f32, area.top() + 7.0);
        ui.painter().circle_filled(place, 8.0, ink(Ink::Card));
        ui.painter().text(
            place,
            Align2::CENTER_CENTER,
            "★",
            font(Face::Sans, 14.0),
            ink(Ink::Mark),
        );
    }
    canvas::paint(ui.painter(), &plot::marker(progress, step, size), to_screen, theme);
    if has_caption {
        caption(ui, area, progress.series.peak().space, *scale, theme);
    }

    response.widget_info(|| WidgetInfo::slider(true, step as f64, "Timeline"));
    let step_at = |pointer: egui::Pos2| axis.step_at((pointer.x - area.left()).into());
    let is_new = response.clicked()
        || ui.input(|input| input.pointer.any_pressed() || input.pointer.delta().x != 0.0);
    let pressed = response.interact_pointer_pos().filter(|_| is_new);
    actions.extend(pressed.map(|pointer| Action::Run(Control::To(step_at(pointer)))));
    if let Some(hovered) = response.hover_pos().map(step_at) {
        let sample = progress.series.highest(hovered, hovered);
        response.on_hover_text_at_pointer(format!(
            "step {}: {}",
            grouped(sample.step),
            describe(sample.space, *scale)
        ));
    }
}

fn caption(ui: &Ui, area: Rect, peak: Space, scale: SpaceScale, theme: Theme) {
    let mut job = egui::text::LayoutJob::default();
    let mut write = |text: &str, ink| {
        job.append(text, 0.0, egui::TextFormat::simple(font(Face::Sans, 13.0), colour(theme, ink)))
    };
    let has_working_part = scale.working_part.is_some_and(|part| peak.0[part] > 0);
    let what = if has_working_part { "token and working memory" } else { "space" };
    write(&format!("{what}: peak {}", counted(peak.total(), scale.unit)), Ink::Text);
    for ((name, ink), _) in scale
        .parts
        .into_iter()
        .zip(SpaceScale::INKS)
        .zip(peak.0)
        .filter(|(_, amount)| (1..peak.total()).contains(amount))
    {
        write(&format!("   ■ {name}"), ink);
    }
    if let Some(bound) = scale.bound.filter(|&bound| bound > 0) {
        write(&format!("   ╌ token's bound {}", grouped(bound)), Ink::Error);
        let stroke = Stroke::new(1.5, colour(theme, Ink::Error));
        let y = area.bottom() - bound as f32 / peak.total().max(bound) as f32 * area.height();
        ui.painter().extend(egui::Shape::dashed_line(
            &[pos2(area.left(), y), pos2(area.right(), y)],
            stroke,
            8.0,
            5.0,
        ));
    }
    let caption = ui.painter().layout_job(job);
    let place = area.left_top() + vec2(2.0, -caption.size().y - 1.0);
    ui.painter().galley(place, caption, colour(theme, Ink::Text));
}
