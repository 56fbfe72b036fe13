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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Series {
    first: u64,
    samples: Vec<Sample>,
    /// Each sample stands for 2 to this power of steps.
    doublings: u32,
}

impl Series {
    pub fn starting_with(sample: Sample) -> Self {
        Self { first: sample.step, samples: vec![sample], doublings: 0 }
    }

    /// The steps that one sample stands for.
    pub fn stride(&self) -> u64 {
        1 << self.doublings
    }

    fn index(&self, step: u64) -> usize {
        (step.saturating_sub(self.first) >> self.doublings) as usize
    }

    /// Advances a machine that stands at the last recorded step, no further than `until`.
    #[inline]
    pub fn extend(&mut self, machine: &mut impl Machine, until: u64) {
        let end_of_stretch =
            self.first + ((machine.steps() + 1 - self.first) | (self.stride() - 1));
        self.record(machine.advance(until.min(end_of_stretch)));
    }

    #[inline]
    fn record(&mut self, sample: Sample) {
        let index = self.index(sample.step);
        if let Some(held) = self.samples.get_mut(index) {
            *held = held.or_higher(sample);
            return;
        }
        if self.samples.len() == MOST_SAMPLES {
            self.samples = self.samples.chunks(2).map(|pair| pair[0].or_higher(pair[1])).collect();
            self.doublings += 1;
        }
        self.samples.push(sample);
    }

    /// The samples that cover these steps, each with the first step that it stands for.
    pub fn covering(&self, steps: RangeInclusive<u64>) -> impl Iterator<Item = (u64, Sample)> {
        let all = self.samples.iter().enumerate();
        let within =
            all.take(self.index(*steps.end()).saturating_add(1)).skip(self.index(*steps.start()));
        within.map(|(index, &sample)| (self.first + ((index as u64) << self.doublings), sample))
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
        for step in 0..1_000_000 {
            series.record(Sample {
                step,
                space: Space([if step == 12_345 { 99 } else { step % 7 }, 0, 0, 0]),
            });
        }
        assert!(series.samples.len() <= MOST_SAMPLES);
        assert_eq!(series.peak(), Sample { step: 12_345, space: Space([99, 0, 0, 0]) });
        assert_eq!(series.highest(500_000, 600_000).space.total(), 6);
    }
}
