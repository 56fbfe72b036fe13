//! The strip that plots space over the whole run, and shows where a step is in it.

use kurbo::{Circle, Line, Rect, Size};

use crate::scene::{Drawing, Figure, Ink, SpaceScale, fill, stroke};
use crate::timeline::Progress;

/// A bar is never narrower.
const BAR: f64 = 3.0;

/// Where the steps of a run are, across a strip.
pub struct Axis {
    pub slots: u64,
    pub width: f64,
}

impl Axis {
    pub fn new(progress: &Progress, width: f64) -> Self {
        Self { slots: progress.steps + 1, width }
    }

    pub fn x_of(&self, step: f64) -> f64 {
        step / self.slots as f64 * self.width
    }

    pub fn step_at(&self, x: f64) -> u64 {
        ((x / self.width * self.slots as f64) as u64).min(self.slots - 1)
    }
}

/// Each bar with its part's ink, and whether it lies before `step`.
pub fn bars(
    progress: &Progress,
    scale: SpaceScale,
    step: u64,
    size: Size,
) -> Vec<(Rect, Ink, bool)> {
    let (axis, series) = (Axis::new(progress, size.width), &progress.series);
    let highest = series.peak().space.total().max(scale.bound.unwrap_or(0)).max(1) as f64;
    let columns = axis.slots.min(((size.width / BAR) as u64).max(1));
    let first_of =
        |column: u64| (u128::from(column) * u128::from(axis.slots) / u128::from(columns)) as u64;
    let gap = if size.width / columns as f64 > 8.0 { 1.0 } else { 0.0 };
    let mut bars = Vec::new();
    for (first, next) in (0..columns).map(|column| (first_of(column), first_of(column + 1))) {
        let mut bottom = size.height;
        for (amount, ink) in
            series.highest(first, next - 1).space.0.into_iter().zip(SpaceScale::INKS)
        {
            let top = bottom - amount as f64 / highest * size.height;
            let bar = Rect::new(axis.x_of(first as f64), top, axis.x_of(next as f64) - gap, bottom);
            bars.extend((amount > 0).then_some((bar, ink, first <= step)));
            bottom = top;
        }
    }
    bars
}

pub fn marker(progress: &Progress, step: u64, size: Size) -> [Figure; 2] {
    let x = Axis::new(progress, size.width).x_of(step.min(progress.steps) as f64 + 0.5);
    [
        stroke(Line::new((x, 0.0), (x, size.height)), &[], 3.0, Ink::Mark),
        fill(Circle::new((x, size.height), 4.0), Ink::Mark),
    ]
}

/// What is still to come is grey.
pub fn thin(progress: &Progress, scale: SpaceScale, step: u64, size: Size) -> Drawing {
    let bar = |(area, ink, is_past)| fill(area, if is_past { ink } else { Ink::MutedTint });
    let figures =
        bars(progress, scale, step, size).into_iter().map(bar).chain(marker(progress, step, size));
    Drawing { figures: figures.collect(), bounds: size.to_rect(), anchors: Vec::new() }
}
