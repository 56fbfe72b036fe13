//! What the panels on space show.

use std::ops::RangeInclusive;

use crate::app::model::growth::Growth;

#[derive(Default)]
pub struct SpacePanel {
    pub zoomed: Option<(f64, f64)>,
    /// The steps that were last asked for in finer detail.
    pub surveyed: Option<RangeInclusive<u64>>,
    pub growth: Growth,
}

impl SpacePanel {
    pub fn forget_run(&mut self) {
        (self.zoomed, self.surveyed) = (None, None);
    }
}
