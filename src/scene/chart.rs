//! A plot as data, which the window and the exports each draw in their own way.

use kurbo::{BezPath, Circle, Line, PathEl, Point, Rect};

use super::{Figure, Ink, fill, stroke};
use crate::source::grouped;

/// Both axes count whole things, and the upright one starts at 0.
#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    /// What the level axis counts.
    pub across: String,
    /// From back to front.
    pub curves: Vec<Curve>,
    /// The place on the level axis that is on show elsewhere.
    pub marker: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub name: String,
    pub ink: Ink,
    pub style: CurveStyle,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveStyle {
    /// Filled down to 0.
    Area,
    Line,
    Dashed,
    Dotted,
    Dots,
    Crosses,
}

impl Curve {
    /// Of a curve whose points are places on a page, where 0 is at the height `floor`.
    pub fn figures(&self, floor: f64) -> Vec<Figure> {
        let corners = self.points.iter().enumerate();
        let mut path: BezPath = corners
            .map(
                |(index, &point)| {
                    if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) }
                },
            )
            .collect();
        let cross = |&at: &Point| {
            [5.0, -5.0].map(|rise| {
                stroke(Line::new(at - (5.0, rise), at + (5.0, rise)), &[], 2.5, self.ink)
            })
        };
        match (self.style, self.points.first().zip(self.points.last())) {
            (_, None) => Vec::new(),
            (CurveStyle::Area, Some((first, last))) => {
                path.extend([
                    PathEl::LineTo((last.x, floor).into()),
                    PathEl::LineTo((first.x, floor).into()),
                    PathEl::ClosePath,
                ]);
                vec![fill(path, self.ink)]
            }
            (CurveStyle::Line, _) => vec![stroke(path, &[], 2.5, self.ink)],
            (CurveStyle::Dashed, _) => vec![stroke(path, &[8.0, 5.0], 2.0, self.ink)],
            (CurveStyle::Dotted, _) => vec![stroke(path, &[2.0, 4.0], 2.0, self.ink)],
            (CurveStyle::Dots, _) => {
                self.points.iter().map(|&at| fill(Circle::new(at, 5.0), self.ink)).collect()
            }
            (CurveStyle::Crosses, _) => self.points.iter().flat_map(cross).collect(),
        }
    }

    /// For a legend.
    pub fn specimen(&self, area: Rect) -> Vec<Figure> {
        let level = |y| vec![Point::new(area.x0, y), Point::new(area.x1, y)];
        let points = match self.style {
            CurveStyle::Area => level(area.y0),
            CurveStyle::Dots | CurveStyle::Crosses => vec![area.center()],
            _ => level(area.center().y),
        };
        Self { name: String::new(), points, ..*self }.figures(area.y1)
    }
}

impl Chart {
    /// With a little room above the highest point.
    pub fn bounds(&self) -> Rect {
        let points = self.curves.iter().flat_map(|curve| &curve.points);
        let all =
            points.map(|&point| Rect::from_points(point, (point.x, 0.0))).reduce(|a, b| a.union(b));
        let all = all.unwrap_or_default();
        let has_marks = self
            .curves
            .iter()
            .any(|curve| matches!(curve.style, CurveStyle::Dots | CurveStyle::Crosses));
        let margin =
            if has_marks || all.width() == 0.0 { (all.width() * 0.04).max(0.5) } else { 0.0 };
        Rect::new(all.x0 - margin, 0.0, all.x1 + margin, all.y1.max(1.0) * 1.08)
    }
}

/// At most about `most` round, whole numbers between `low` and `high`.
pub fn ticks(low: f64, high: f64, most: f64) -> Vec<f64> {
    let least = ((high - low) / most.max(1.0)).max(1.0);
    let power = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power);
    let all = (0..=most as u32 + 1).map(|index| ((low / step).ceil() + f64::from(index)) * step);
    all.take_while(|&tick| tick <= high).collect()
}

pub fn tick_text(value: f64) -> String {
    let (sign, size) = (if value < 0.0 { "−" } else { "" }, value.abs().round() as u64);
    match size {
        1_000_000.. if size.is_multiple_of(100_000) => format!("{sign}{}M", size as f64 / 1e6),
        _ => format!("{sign}{}", grouped(size)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_whole() {
        assert_eq!(ticks(-0.5, 2.5, 10.0), [0.0, 1.0, 2.0]);
        assert_eq!(ticks(130.0, 1000.0, 5.0), [200.0, 400.0, 600.0, 800.0, 1000.0]);
        assert_eq!([2_500_000.0, 1_234_567.0].map(tick_text), ["2.5M", "1,234,567"]);
    }
}
