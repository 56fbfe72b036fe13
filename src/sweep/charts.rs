//! A sweep as two charts: peak space and steps, each against the size.

use super::{FEWEST_POINTS, Fate, Fit, Growth, Point};
use crate::scene::{Chart, Curve, CurveStyle, Ink};

const PIECES_OF_A_FIT: u32 = 64;

fn chart(
    what: &str,
    constant: &str,
    points: &[Point],
    cost: fn(&Point) -> u64,
    growth: Option<Growth>,
) -> Chart {
    let with_fate = |fate| {
        let of_fate = points.iter().filter(move |point| point.fate == fate);
        of_fate.map(move |point| (point.size as f64, cost(point) as f64))
    };
    let mut curves = Vec::new();
    if let Some(growth) = growth {
        let measured: Vec<_> = with_fate(Fate::Done).filter(|&(size, _)| size > 0.0).collect();
        let (low, high) = measured
            .iter()
            .fold((f64::MAX, 0.0), |(low, high), &(size, _)| (size.min(low), size.max(high)));
        let sizes = (0..=PIECES_OF_A_FIT)
            .map(|piece| low + (high - low) * f64::from(piece) / f64::from(PIECES_OF_A_FIT));
        let cost_at = growth.curve(&measured);
        let points = sizes.map(|size| (size, cost_at(size).max(0.0)).into()).collect();
        curves.push(Curve {
            name: "fit".to_owned(),
            ink: Ink::Faint,
            style: CurveStyle::Dotted,
            points,
        });
    }
    let kinds = [
        (Fate::Done, "measured", Ink::Blue, CurveStyle::Dots),
        (Fate::Limit, "stopped at a limit", Ink::Mark, CurveStyle::Crosses),
        (Fate::Error, "error", Ink::Error, CurveStyle::Crosses),
    ];
    curves.extend(kinds.map(|(fate, name, ink, style)| Curve {
        name: name.to_owned(),
        ink,
        style,
        points: with_fate(fate).map(Into::into).collect(),
    }));
    curves.retain(|curve| !curve.points.is_empty());
    let title = match growth {
        Some(growth) => format!("{what}: {} (a fit, not a proof)", growth.name()),
        None => format!("{what}: a fit takes {FEWEST_POINTS} sizes"),
    };
    Chart { title, across: constant.to_owned(), curves, marker: None }
}

pub fn charts(constant: &str, points: &[Point]) -> [Chart; 2] {
    let (fit, unit) = (
        Fit::of(points),
        points.iter().find_map(|point| point.scale).map_or("unit", |scale| scale.unit),
    );
    let mut space =
        chart(&format!("Peak {unit}s"), constant, points, |point| point.total, fit.space);
    if points.iter().any(|point| point.peak != point.total) {
        let finished = points.iter().filter(|point| point.fate == Fate::Done);
        space.curves.push(Curve {
            name: "the token alone".to_owned(),
            ink: Ink::Purple,
            style: CurveStyle::Dots,
            points: finished.map(|point| (point.size as f64, point.peak as f64).into()).collect(),
        });
    }
    let bounds = points
        .iter()
        .filter_map(|point| Some(kurbo::Point::new(point.size as f64, point.scale?.bound? as f64)));
    let mut points_of_bound: Vec<_> = bounds.collect();
    points_of_bound.sort_by(|a, b| a.x.total_cmp(&b.x));
    if !points_of_bound.is_empty() {
        space.curves.insert(
            0,
            Curve {
                name: "token's bound".to_owned(),
                ink: Ink::Error,
                style: CurveStyle::Dashed,
                points: points_of_bound,
            },
        );
    }
    [space, chart("Steps", constant, points, |point| point.steps, fit.steps)]
}
