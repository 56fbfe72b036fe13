//! The slider, which is the plot of space over the run.

use egui::{Mesh, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::{Playback, Workspace};
use crate::app::ui::style::{colour, font};
use crate::scene::{Face, Ink, SpaceScale, Theme};
use crate::source::{counted, grouped};
use crate::timeline::Space;
use crate::views::space::describe;

const HEIGHT: f32 = 60.0;
/// The strip above the bars.
const CAPTION_HEIGHT: f32 = 19.0;

pub fn show(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    let (run, step) = (workspace.run.as_ref(), workspace.step());
    let (outer, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click_and_drag());
    let ink = |ink| colour(theme, ink);
    let edge = if response.has_focus() {
        Stroke::new(2.0, ink(Ink::Blue))
    } else {
        ui.visuals().widgets.inactive.bg_stroke
    };
    ui.painter().rect(outer, 5.0, ink(Ink::Card), edge, StrokeKind::Inside);
    let Some(Playback { player, scale, .. }) = run else { return };
    let area =
        Rect::from_min_max(outer.min + vec2(6.0, CAPTION_HEIGHT), outer.max - vec2(6.0, 2.0));
    let (series, slots) = (&player.progress.series, player.progress.steps + 1);
    let x_of = |step: f64| area.left() + (step / slots as f64) as f32 * area.width();
    let step_at = |x: f32| {
        ((f64::from((x - area.left()) / area.width()) * slots as f64) as u64).min(slots - 1)
    };
    let peak = series.peak();
    let highest = peak.space.total().max(scale.bound.unwrap_or(0)).max(1) as f32;

    let columns = slots.min((area.width() as u64 / 2).max(1));
    let first_of =
        |column: u64| (u128::from(column) * u128::from(slots) / u128::from(columns)) as u64;
    let mut mesh = Mesh::default();
    for column in 0..columns {
        let (first, next) = (first_of(column), first_of(column + 1));
        let gap = if area.width() / columns as f32 > 8.0 { 1.0 } else { 0.0 };
        let mut bottom = area.bottom();
        for (amount, part) in
            series.highest(first, next - 1).space.0.into_iter().zip(SpaceScale::INKS)
        {
            let top = bottom - amount as f32 / highest * area.height();
            let bar =
                Rect::from_x_y_ranges(x_of(first as f64)..=x_of(next as f64) - gap, top..=bottom);
            mesh.add_colored_rect(
                bar,
                ink(Ink::Card).lerp_to_gamma(ink(part), if first <= step { 0.8 } else { 0.35 }),
            );
            bottom = top;
        }
    }
    ui.painter().add(mesh);

    let spot = workspace.spot();
    for bookmark in workspace
        .document
        .bookmarks
        .0
        .iter()
        .filter(|mark| mark.at.is_in_run_of(&spot) && mark.at.step < slots)
    {
        let place = pos2(x_of(bookmark.at.step as f64 + 0.5), area.top() + 7.0);
        ui.painter().circle_filled(place, 8.0, ink(Ink::Card));
        ui.painter().text(
            place,
            egui::Align2::CENTER_CENTER,
            "★",
            font(Face::Sans, 14.0),
            ink(Ink::Mark),
        );
    }
    let x = x_of(step.min(slots - 1) as f64 + 0.5);
    ui.painter().vline(x, area.top()..=outer.bottom(), Stroke::new(3.0, ink(Ink::Mark)));
    ui.painter().circle(
        pos2(x, outer.bottom() - 2.0),
        6.0,
        ink(Ink::Mark),
        Stroke::new(1.5, ink(Ink::Card)),
    );

    caption(ui, area, peak.space, *scale, theme);

    response.widget_info(|| WidgetInfo::slider(true, step as f64, "Timeline"));
    let pressed = response.interact_pointer_pos().map(|pointer| step_at(pointer.x));
    let is_new = response.clicked()
        || ui.input(|input| input.pointer.any_pressed() || input.pointer.delta().x != 0.0);
    actions.extend(pressed.filter(|_| is_new).map(|wanted| Action::Run(Control::To(wanted))));
    if let Some(hovered) = response.hover_pos().map(|pointer| step_at(pointer.x)) {
        let sample = series.highest(hovered, hovered);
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
    write(&format!("space: peak {}", counted(peak.total(), scale.unit)), Ink::Text);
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
