//! Space over time, at a bounded resolution that never loses a peak.

use std::ops::RangeInclusive;

use super::{Machine, Space};

const MOST_SAMPLES: usize = 2048;

/// The step with the most space in a stretch of steps; the first, where several tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sample {
    pub step: u64,
    pub space: Space,
}

impl Sample {
    #[inline]
    pub fn of(machine: &(impl Machine + ?Sized)) -> Self {
        Self { step: machine.steps(), space: machine.space() }
    }

    #[inline]
    pub fn or_higher(self, later: Self) -> Self {
        if later.space.total() > self.space.total() { later } else { self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    first: u64,
    /// Each sample stands for 2 to this power of steps.
    doublings: u32,
    closed: Vec<Sample>,
    /// The stretch that is being recorded: its highest step so far, and its last step.
    open: Sample,
    open_until: u64,
    /// The least total that would be higher.
    ceiling: u64,
}

impl Default for Series {
    fn default() -> Self {
        Self::starting_with(Sample::default())
    }
}

impl Series {
    pub fn starting_with(sample: Sample) -> Self {
        let (first, ceiling) = (sample.step, sample.space.total() + 1);
        Self { first, doublings: 0, closed: Vec::new(), open: sample, open_until: first, ceiling }
    }

    /// One stretch without end, which keeps only the peak.
    #[inline]
    pub fn undivided() -> Self {
        Self { doublings: u64::BITS - 1, open_until: u64::MAX, ceiling: 0, ..Self::default() }
    }

    /// For a run whose space nobody asks about, so that it need not stop at each new height.
    pub fn unrecorded() -> Self {
        Self { ceiling: u64::MAX, ..Self::undivided() }
    }

    /// The steps that one sample stands for.
    pub fn stride(&self) -> u64 {
        1 << self.doublings
    }

    fn index(&self, step: u64) -> usize {
        (step.saturating_sub(self.first) >> self.doublings) as usize
    }

    /// Of the steps from `step` up to the one that this gives, only the highest need be noted.
    #[inline]
    pub fn end_of_stretch(&self, step: u64) -> u64 {
        self.first + ((step - self.first) | (self.stride() - 1))
    }

    /// The least total that is worth noting for a step of the stretch that was noted last.
    #[inline]
    pub fn ceiling(&self, step: u64) -> u64 {
        if step > self.open_until { 0 } else { self.ceiling }
    }

    /// Samples come in the order of their steps, and at least one for each stretch.
    #[inline(always)]
    pub fn note(&mut self, sample: Sample) {
        self.note_until(sample, sample.step);
    }

    /// As [`Self::note`], for a space that stays the same up to step `last`.
    #[inline(always)]
    pub fn note_until(&mut self, sample: Sample, last: u64) {
        if last > self.open_until || sample.space.total() >= self.ceiling {
            self.record(sample, last);
        }
    }

    #[cold]
    fn record(&mut self, mut sample: Sample, last: u64) {
        loop {
            if sample.step > self.open_until {
                self.close_stretch();
            }
            if sample.space.total() >= self.ceiling {
                (self.open, self.ceiling) = (sample, sample.space.total() + 1);
            }
            if last <= self.open_until {
                return;
            }
            sample.step = self.open_until + 1;
        }
    }

    fn close_stretch(&mut self) {
        self.closed.push(self.open);
        if self.closed.len() == MOST_SAMPLES {
            for index in 0..MOST_SAMPLES / 2 {
                self.closed[index] = self.closed[2 * index].or_higher(self.closed[2 * index + 1]);
            }
            self.closed.truncate(MOST_SAMPLES / 2);
            self.doublings += 1;
        }
        (self.open_until, self.ceiling) = (self.open_until + self.stride(), 0);
    }

    /// The samples that cover these steps, each with the first step that it stands for.
    pub fn covering(&self, steps: RangeInclusive<u64>) -> impl Iterator<Item = (u64, Sample)> {
        let indexes = self.index(*steps.start())..=self.index(*steps.end()).min(self.closed.len());
        indexes.map(|index| {
            let sample = self.closed.get(index).unwrap_or(&self.open);
            (self.first + ((index as u64) << self.doublings), *sample)
        })
    }

    /// The highest sample among those that cover the steps `first..=last`.
    pub fn highest(&self, first: u64, last: u64) -> Sample {
        let covering = self.covering(first..=last).map(|(_, sample)| sample);
        covering.reduce(Sample::or_higher).unwrap_or_default()
    }

    pub fn peak(&self) -> Sample {
        self.highest(0, u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_of_one_step_survives_a_long_run() {
        let mut series = Series::default();
        for step in 1..1_000_000 {
            series.note(Sample {
                step,
                space: Space([if step == 12_345 { 99 } else { step % 7 }, 0, 0, 0]),
            });
        }
        assert!(series.closed.len() < MOST_SAMPLES);
        assert_eq!(series.peak(), Sample { step: 12_345, space: Space([99, 0, 0, 0]) });
        assert_eq!(series.highest(500_000, 600_000).space.total(), 6);
    }

    #[test]
    fn a_level_that_is_noted_at_once_fills_each_of_its_stretches() {
        let (mut at_once, mut one_by_one) = (Series::default(), Series::default());
        for (steps, level) in [(1..=9, 3), (10..=70_000, 5), (70_001..=70_100, 2)] {
            let space = Space([level, 0, 0, 0]);
            at_once.note_until(Sample { step: *steps.start(), space }, *steps.end());
            steps.for_each(|step| one_by_one.note(Sample { step, space }));
        }
        assert_eq!(at_once, one_by_one);
    }
}
