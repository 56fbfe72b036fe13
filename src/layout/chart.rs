//! A chart as a drawing.

use kurbo::{Circle, Line, Point, Rect, Size};

use crate::scene::{Chart, Curve, Drawing, Face, Font, Ink, Label, fill, stroke, tick_text, ticks};

const TITLE: Font = Font::new(Face::SansBold, 16.0);
const SMALL: Font = Font::new(Face::Sans, 15.0);

pub fn drawing(chart: &Chart, size: Size) -> Drawing {
    let (mut drawing, bounds) = (Drawing::default(), chart.bounds());
    drawing.label(Label::new(&chart.title, (0.0, 12.0).into(), size.width, TITLE, Ink::Text));
    let mut x = 0.0;
    for curve in chart.curves.iter().rev() {
        drawing.figures.extend(curve.specimen(Rect::new(x, 34.0, x + 26.0, 46.0)));
        x = drawing.write(&curve.name, (x + 32.0, 40.0), SMALL, Ink::Text) + 16.0;
    }
    let levels = ticks(0.0, bounds.y1, size.height / 70.0);
    let left =
        levels.iter().map(|&level| SMALL.width(&tick_text(level))).fold(0.0, f64::max) + 10.0;
    let area = Rect::new(left, 60.0, size.width - 12.0, size.height - 48.0);
    let place = |point: Point| {
        Point::new(
            area.x0 + (point.x - bounds.x0) / bounds.width() * area.width(),
            area.y1 - point.y / bounds.y1 * area.height(),
        )
    };
    drawing.figures.push(fill(area, Ink::Card));
    for level in levels {
        let start = place(Point::new(bounds.x0, level));
        drawing.figures.push(stroke(
            Line::new(start, (area.x1, start.y)),
            &[],
            1.0,
            Ink::MutedTint,
        ));
        drawing.label(
            Label::new(&tick_text(level), start - (8.0, 0.0), left, SMALL, Ink::Faint)
                .right_aligned(),
        );
    }
    let mut centred = |text: &str, x: f64, y: f64, ink| {
        let width = SMALL.width(text);
        drawing.write(text, ((x - width / 2.0).min(size.width - width), y), SMALL, ink);
    };
    let marks =
        ticks(bounds.x0, bounds.x1, area.width() / (SMALL.width(&tick_text(bounds.x1)) + 40.0));
    marks.into_iter().for_each(|mark| {
        centred(&tick_text(mark), place(Point::new(mark, 0.0)).x, area.y1 + 16.0, Ink::Faint)
    });
    centred(&chart.across, area.center().x, area.y1 + 38.0, Ink::Text);
    drawing.figures.push(stroke(area, &[], 1.0, Ink::Border));
    for curve in &chart.curves {
        let points = curve.points.iter().copied().map(place).collect();
        drawing.figures.extend(Curve { points, ..curve.clone() }.figures(area.y1));
    }
    if let Some(marker) = chart.marker {
        let foot = place(Point::new(marker, 0.0));
        let pole = Line::new(foot, (foot.x, area.y0));
        drawing
            .figures
            .extend([stroke(pole, &[], 3.0, Ink::Mark), fill(Circle::new(foot, 6.0), Ink::Mark)]);
    }
    Drawing { bounds: size.to_rect(), ..drawing }
}
