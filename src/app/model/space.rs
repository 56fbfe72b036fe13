//! What the panel on space shows.

use std::ops::RangeInclusive;

use crate::app::model::growth::Growth;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    OverTime,
    Growth,
}

#[derive(Default)]
pub struct SpacePanel {
    pub is_open: bool,
    pub tab: Tab,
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
