//! Space over time, in words and as charts.

use std::ops::RangeInclusive;

use kurbo::Point;

use crate::scene::{Chart, Curve, CurveStyle, Ink, PanelId, SpaceScale, Table};
use crate::source::{counted, grouped};
use crate::timeline::{Progress, Series, Space};

/// The total, and its parts where there are several.
pub fn describe(space: Space, scale: SpaceScale) -> String {
    let total = counted(space.total(), scale.unit);
    let parts = space.0.into_iter().zip(scale.parts).filter(|&(amount, _)| amount > 0);
    let written = |(amount, name): (u64, &str)| match name.strip_suffix('s') {
        Some(noun) => counted(amount, noun),
        None => format!("{} {name}", grouped(amount)),
    };
    let parts: Vec<_> = parts.map(written).collect();
    if parts.len() > 1 { format!("{total} ({})", parts.join(" + ")) } else { total }
}

/// A staircase on which each step is one wide, and stands over its own number.
pub fn staircase(
    series: &Series,
    steps: &RangeInclusive<u64>,
    height: impl Fn(Space) -> u64,
) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for (first, sample) in series.covering(steps.clone()) {
        let end = (first + series.stride()).min(steps.end().saturating_add(1));
        let [left, right] =
            [first, end].map(|step| Point::new(step as f64 - 0.5, height(sample.space) as f64));
        match points.last_mut() {
            Some(last) if last.y == left.y => *last = right,
            _ => points.extend([left, right]),
        }
    }
    points
}

/// The whole run as a panel, with a marker on one step.
pub fn panel(progress: &Progress, step: u64, scale: SpaceScale) -> Table {
    let plot =
        Chart { marker: Some(step as f64), ..chart(&progress.series, 0..=progress.steps, scale) };
    Table { charts: vec![plot], ..Table::new(PanelId::Plot) }
}

/// The parts, stacked, with the token's bound if there is one.
pub fn chart(series: &Series, steps: RangeInclusive<u64>, scale: SpaceScale) -> Chart {
    let is_used =
        |&part: &usize| series.covering(steps.clone()).any(|(_, sample)| sample.space.0[part] > 0);
    let area = |part: usize| Curve {
        name: scale.parts[part].to_owned(),
        ink: SpaceScale::INKS[part],
        style: CurveStyle::Area,
        points: staircase(series, &steps, |space| space.0[..=part].iter().sum()),
    };
    let mut curves: Vec<_> = (0..scale.parts.len()).rev().filter(is_used).map(area).collect();
    curves.extend(scale.bound.filter(|&bound| bound > 0).map(|bound| {
        Curve {
            name: format!("token's bound {}", grouped(bound)),
            ink: Ink::Error,
            style: CurveStyle::Dashed,
            points: [*steps.start() as f64 - 0.5, *steps.end() as f64 + 0.5]
                .map(|x| Point::new(x, bound as f64))
                .into(),
        }
    }));
    let peak = series.highest(*steps.start(), *steps.end());
    let title =
        format!("Peak {} at step {}", counted(peak.space.total(), scale.unit), grouped(peak.step));
    Chart { title, across: "step".to_owned(), curves, marker: None }
}
