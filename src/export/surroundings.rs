//! The steps around a lesson's bookmarks that a web page holds, so that a reader can step from them.

use std::ops::RangeInclusive;

use super::MOST_PAGES;
use crate::lesson::Bookmark;

#[derive(Debug, PartialEq)]
pub struct Surroundings {
    /// Bookmarks with the same number are in one run.
    pub run: usize,
    pub steps: RangeInclusive<u64>,
}

/// The steps between two bookmarks of a run, or between one and an end of the run.
struct Gap {
    after: Option<usize>,
    before: Option<usize>,
    length: u64,
}

/// The most steps that a gap may keep, if all are to fit in `budget`.
fn fair_share(gaps: &[Gap], budget: u64) -> u64 {
    let total = |share: u64| gaps.iter().map(|gap| gap.length.min(share)).sum::<u64>();
    (0..=budget).rev().find(|&share| total(share) <= budget).unwrap_or(0)
}

/// Whole runs where they fit, and else the steps nearest to each bookmark. A step goes with the
/// last bookmark before it, as the picture keeps a bookmark's form in the window.
pub fn of(bookmarks: &[Bookmark]) -> Vec<Surroundings> {
    let spot = |index: usize| &bookmarks[index].at;
    // The two sides of a comparison are tied anew at each bookmark.
    let share_a_run = |a: usize, b: usize| {
        a == b
            || (spot(a).is_in_run_of(spot(b))
                && [a, b].iter().all(|&own| spot(own).compare.is_none()))
    };
    let mut all: Vec<_> = (0..bookmarks.len())
        .map(|own| Surroundings {
            run: (0..own).find(|&other| share_a_run(other, own)).unwrap_or(own),
            steps: spot(own).step..=spot(own).step,
        })
        .collect();
    let mut order: Vec<_> = (0..all.len()).collect();
    order.sort_by_key(|&own| (all[own].run, spot(own).step));
    let mut gaps = Vec::new();
    for run in order.chunk_by(|&a, &b| all[a].run == all[b].run) {
        let first = spot(run[0]);
        let length =
            first.compare.as_ref().map_or(first.step, |other| first.step.min(other.at.step));
        gaps.push(Gap { after: None, before: Some(run[0]), length });
        gaps.extend(run.iter().enumerate().map(|(place, &own)| {
            let next = run.get(place + 1).copied();
            let between = |next: usize| (spot(next).step - spot(own).step).saturating_sub(1);
            Gap { after: Some(own), before: next, length: next.map_or(u64::MAX, between) }
        }));
    }
    let share = fair_share(&gaps, MOST_PAGES.saturating_sub(all.len() as u64));
    for Gap { after, before, length } in gaps {
        let leading_up = match (after, before) {
            (None, _) => length.min(share),
            (Some(_), Some(_)) if length > share => share / 2,
            (Some(_), _) => 0,
        };
        if let Some(steps) = before.map(|own| &mut all[own].steps) {
            *steps = steps.start() - leading_up..=*steps.end();
        }
        if let Some(steps) = after.map(|own| &mut all[own].steps) {
            *steps = *steps.start()..=steps.end().saturating_add(length.min(share) - leading_up);
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lesson::Spot;

    fn around(marks: &[(&str, u64)]) -> Vec<(usize, RangeInclusive<u64>)> {
        let bookmark = |&(entry, step): &(&str, u64)| Bookmark {
            note: String::new(),
            fingerprint: None,
            corrected: false,
            at: Spot { step, entry: Some(entry.to_owned()), ..Spot::default() },
        };
        let all = of(&marks.iter().map(bookmark).collect::<Vec<_>>());
        all.into_iter().map(|own| (own.run, own.steps)).collect()
    }

    #[test]
    fn a_short_run_is_kept_whole_whatever_the_order_of_its_bookmarks() {
        assert_eq!(
            around(&[("a", 20), ("b", 3), ("a", 5), ("a", 20)]),
            [(0, 20..=20), (1, 0..=490), (0, 0..=19), (0, 20..=507)]
        );
    }

    #[test]
    fn far_bookmarks_share_the_steps_that_a_page_holds() {
        assert_eq!(
            around(&[("a", 10_000), ("a", 90_000)]),
            [(0, 9_668..=10_166), (0, 89_834..=90_332)]
        );
    }
}
