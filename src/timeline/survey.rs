//! A closer look at the space of part of a run, by replaying it.

use std::ops::RangeInclusive;

use super::{History, Machine, Sample, Series, Subject};

pub struct Survey {
    pub steps: RangeInclusive<u64>,
    pub series: Series,
    reached: u64,
}

impl Survey {
    pub fn new<S: Subject>(history: &mut History<S>, steps: RangeInclusive<u64>) -> Self {
        let first = Sample::of(history.seek(*steps.start()));
        let steps = first.step..=history.progress().steps.min(*steps.end());
        Self { steps, series: Series::starting_with(first), reached: first.step }
    }

    /// Replays up to `slice` more steps, and tells whether that was all.
    pub fn advance<S: Subject>(&mut self, history: &mut History<S>, slice: u64) -> bool {
        history.seek(self.reached);
        self.reached = (self.reached + slice).min(*self.steps.end());
        while history.cursor.steps() < self.reached {
            history.cursor.advance(self.reached, &mut self.series);
        }
        self.reached == *self.steps.end()
    }
}
