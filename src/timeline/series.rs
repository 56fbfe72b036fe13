//! Space over time, at a bounded resolution that never loses a peak.

use super::Space;

const MOST_SAMPLES: usize = 2048;

/// The step with the most space in a stretch of steps; the first, where several tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sample {
    pub step: u64,
    pub space: Space,
}

impl Sample {
    fn or_higher(self, later: Self) -> Self {
        if later.space.total() > self.space.total() { later } else { self }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Series {
    samples: Vec<Sample>,
    /// Each sample stands for 2 to this power of steps.
    doublings: u32,
}

impl Series {
    /// Steps must be recorded in order, from 0.
    #[inline]
    pub fn record(&mut self, step: u64, space: Space) {
        let sample = Sample { step, space };
        match self.samples.get_mut((step >> self.doublings) as usize) {
            Some(held) if space.total() > held.space.total() => *held = sample,
            Some(_) => {}
            None => self.extend(sample),
        }
    }

    #[cold]
    fn extend(&mut self, sample: Sample) {
        if self.samples.len() == MOST_SAMPLES {
            self.samples = self.samples.chunks(2).map(|pair| pair[0].or_higher(pair[1])).collect();
            self.doublings += 1;
        }
        self.samples.push(sample);
    }

    /// The highest sample among those that cover the steps `first..=last`.
    pub fn highest(&self, first: u64, last: u64) -> Sample {
        let index = |step: u64| (step >> self.doublings) as usize;
        let covering = self.samples.iter().take(index(last).saturating_add(1)).skip(index(first));
        covering.copied().reduce(Sample::or_higher).unwrap_or_default()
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
            series.record(step, Space([if step == 12_345 { 99 } else { step % 7 }, 0, 0]));
        }
        assert!(series.samples.len() <= MOST_SAMPLES);
        assert_eq!(series.peak(), Sample { step: 12_345, space: Space([99, 0, 0]) });
        assert_eq!(series.highest(500_000, 600_000).space.total(), 6);
    }
}
