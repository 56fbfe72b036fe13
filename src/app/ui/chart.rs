//! A chart, drawn through egui_plot.

use egui::{RichText, Ui, WidgetType};
use egui_plot::{
    FilledArea, GridInput, GridMark, HoverPosition, Line, LineStyle, MarkerShape, Plot, PlotUi,
    Points, VLine,
};

use crate::app::ui::canvas;
use crate::app::ui::style::{colour, named};
use crate::scene::{Chart, Curve, CurveStyle, Ink, Theme, tick_text, ticks};

/// The least stretch of the level axis that can be zoomed to.
const NARROWEST: f64 = 6.0;

pub struct Answer {
    /// A place on the level axis.
    pub clicked: Option<f64>,
    /// The stretch of the level axis that the user has zoomed to.
    pub zoomed: Option<(f64, f64)>,
}

fn add(plot: &mut PlotUi, curve: &Curve, theme: Theme) {
    let ink = colour(theme, curve.ink);
    let points = || curve.points.iter().map(|point| [point.x, point.y]).collect::<Vec<_>>();
    let line = || Line::new(&curve.name, points()).color(ink).width(2.0).allow_hover(false);
    let marks = || Points::new(&curve.name, points()).color(ink).radius(5.0);
    match curve.style {
        CurveStyle::Area => {
            let (across, up): (Vec<_>, Vec<_>) =
                curve.points.iter().map(|point| (point.x, point.y)).unzip();
            let tint = colour(theme, Ink::Card).lerp_to_gamma(ink, 0.85);
            plot.add(
                FilledArea::new(&curve.name, &across, &vec![0.0; up.len()], &up)
                    .fill_color(tint)
                    .allow_hover(false),
            );
        }
        CurveStyle::Line => plot.line(line()),
        CurveStyle::Dashed => plot.line(line().style(LineStyle::Dashed { length: 8.0 })),
        CurveStyle::Dotted => {
            plot.line(line().width(1.2).style(LineStyle::Dotted { spacing: 6.0 }))
        }
        CurveStyle::Dots => plot.points(marks()),
        CurveStyle::Crosses => plot.points(marks().shape(MarkerShape::Cross).radius(7.0)),
    }
}

fn heading(ui: &mut Ui, chart: &Chart, theme: Theme) {
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(&chart.title).strong());
        for curve in chart.curves.iter().rev() {
            canvas::legend_entry(ui, &curve.name, 22.0, theme, |area| curve.specimen(area));
        }
    });
}

/// Fills what is left of `ui`. `zoomed` is the last answer's, and `hint` tells of a hovered place.
pub fn show(
    ui: &mut Ui,
    chart: &Chart,
    zoomed: Option<(f64, f64)>,
    whole: (f64, f64),
    theme: Theme,
    hint: impl Fn(f64) -> Option<String>,
) -> Answer {
    ui.spacing_mut().interact_size.y = 18.0;
    heading(ui, chart, theme);
    let (room, (low, high)) = (ui.available_size(), zoomed.unwrap_or(whole));
    let grid = |most: f32| {
        move |GridInput { bounds: (low, high), .. }| {
            let marks = ticks(low, high, most.into());
            // egui_plot fades the marks of a small step, and these are all there are.
            marks.into_iter().map(|value| GridMark { value, step_size: high - low }).collect()
        }
    };
    ui.style_mut().override_font_id = Some(egui::TextStyle::Small.resolve(ui.style()));
    ui.visuals_mut().extreme_bg_color = colour(theme, Ink::Card);
    let plot = Plot::new(&chart.across)
        .id(ui.id().with("plot"))
        .min_size(egui::Vec2::splat(20.0))
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_y(false)
        .grid_color(colour(theme, Ink::MutedTint))
        .x_grid_spacer(grid(room.x / 95.0))
        .y_grid_spacer(grid((room.y / 36.0).max(2.0)))
        .x_axis_formatter(|mark, _| tick_text(mark.value))
        .y_axis_formatter(|mark, _| tick_text(mark.value))
        .label_formatter(
            |&(HoverPosition::NearDataPoint { position, .. }
             | HoverPosition::Elsewhere { position })| hint(position.x),
        );
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds_x(low..=high);
        plot.set_plot_bounds_y(0.0..=chart.bounds().y1);
        chart.curves.iter().for_each(|curve| add(plot, curve, theme));
        if let Some(marker) = chart.marker {
            plot.vline(
                VLine::new("", marker)
                    .color(colour(theme, Ink::Mark))
                    .width(3.0)
                    .allow_hover(false),
            );
        }
    });
    let response = named(shown.response, WidgetType::Image, &format!("Plot: {}", chart.title));
    let pointer =
        response.hover_pos().map(|position| shown.transform.value_from_position(position).x);
    let (scrolled, pinched) = pointer.map_or((egui::Vec2::ZERO, 1.0), |_| {
        ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()))
    });
    let pull = f64::from(response.drag_delta().x + scrolled.x) * shown.transform.dvalue_dpos()[0];
    let factor = f64::from(pinched * (scrolled.y / 120.0).exp());
    let (width, pivot) = (((high - low) / factor).max(NARROWEST), pointer.unwrap_or(low));
    let start =
        (pivot - (pivot - low) * width / (high - low) - pull).min(whole.1 - width).max(whole.0);
    if pull != 0.0 || factor != 1.0 {
        ui.ctx().request_repaint();
    }
    Answer {
        clicked: pointer.filter(|_| response.clicked()),
        zoomed: (width < whole.1 - whole.0 && (zoomed.is_some() || factor != 1.0))
            .then_some((start, start + width)),
    }
}
