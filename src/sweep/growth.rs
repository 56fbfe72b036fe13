//! The nearest of five laws of growth to a series of measurements. It is a fit, and no proof.

use serde::Serialize;

/// With fewer, any curve of two parameters fits too well.
pub const FEWEST_POINTS: usize = 4;
/// A faster law must leave this much less error than a slower one to be preferred.
const MARGIN: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Growth {
    Constant,
    Logarithmic,
    Linear,
    Quadratic,
    Exponential,
}

impl Growth {
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Logarithmic => "logarithmic",
            Self::Linear => "linear",
            Self::Quadratic => "quadratic",
            Self::Exponential => "exponential",
        }
    }

    /// From sizes and their costs. Sizes below 1 are left out, having no logarithm.
    pub fn nearest(points: impl Iterator<Item = (i64, u64)>) -> Option<Self> {
        let mut points: Vec<_> = points.filter(|&(size, _)| size > 0).collect();
        points.sort_unstable();
        points.dedup_by_key(|point| point.0);
        if points.len() < FEWEST_POINTS {
            return None;
        }
        // The smallest size is often a base case, which says nothing about growth.
        if points[1..].iter().all(|point| point.1 <= points[1].1) {
            return Some(Self::Constant);
        }
        let points: Vec<_> =
            points.iter().map(|&(size, cost)| (size as f64, cost as f64)).collect();
        let laws = [Self::Logarithmic, Self::Linear, Self::Quadratic, Self::Exponential];
        let errors = laws.map(|law| (law, law.error(&points)));
        let better = |slow: (Self, f64), fast: (Self, f64)| {
            if fast.1 < slow.1 * MARGIN { fast } else { slow }
        };
        errors.into_iter().reduce(better).map(|(law, _)| law)
    }

    /// The cost at each size by the least-squares line on the axes that make this law straight.
    pub fn curve(self, points: &[(f64, f64)]) -> impl Fn(f64) -> f64 + use<> {
        let straightened = move |&(size, cost): &(f64, f64)| match self {
            Self::Constant | Self::Linear => (size, cost),
            Self::Logarithmic => (size.ln(), cost),
            Self::Quadratic => (size * size, cost),
            Self::Exponential => (size, cost.max(1.0).ln()),
        };
        let mean = |of: &dyn Fn((f64, f64)) -> f64| {
            points.iter().map(straightened).map(of).sum::<f64>() / points.len() as f64
        };
        let (mean_x, mean_y) = (mean(&|(x, _)| x), mean(&|(_, y)| y));
        let slope = match self {
            Self::Constant => 0.0,
            _ => mean(&|(x, y)| (x - mean_x) * (y - mean_y)) / mean(&|(x, _)| (x - mean_x).powi(2)),
        };
        move |size| {
            let on_line = mean_y + slope * (straightened(&(size, 0.0)).0 - mean_x);
            if self == Self::Exponential { on_line.exp() } else { on_line }
        }
    }

    fn error(self, points: &[(f64, f64)]) -> f64 {
        let curve = self.curve(points);
        points.iter().map(|&(size, cost)| (cost - curve(size)).powi(2)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_law_is_found_under_its_lower_terms() {
        let nearest =
            |cost: fn(u64) -> u64| Growth::nearest((1..=16).map(|size| (size as i64, cost(size))));
        assert_eq!(nearest(|size| 9 + u64::from(size > 1)), Some(Growth::Constant));
        assert_eq!(nearest(|size| 20 + 3 * u64::from(size.ilog2())), Some(Growth::Logarithmic));
        assert_eq!(nearest(|size| 100 + 7 * size), Some(Growth::Linear));
        assert_eq!(nearest(|size| 5 + size * (size + 3)), Some(Growth::Quadratic));
        assert_eq!(nearest(|size| (1 << size) + size), Some(Growth::Exponential));
        assert_eq!(Growth::nearest([(1, 1), (2, 2), (2, 2), (3, 3)].into_iter()), None);
    }
}
