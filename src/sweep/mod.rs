//! Running one entry at several sizes, to see how its space and steps grow.

mod charts;
mod growth;
mod sizes;

pub use charts::charts;
pub use growth::{FEWEST_POINTS, Growth};
use serde::Serialize;
pub use sizes::{Variation, integer_range, suggestions};

use crate::language::{Entry, Language, Options};
use crate::scene::SpaceScale;
use crate::source::{Diagnostic, Source};
use crate::timeline::{Limits, Monitor};
use crate::views::{Ending, Outcome};

pub struct Sweep {
    pub language: Language,
    pub source: Source,
    pub options: Options,
    /// `None` for the entry that the window starts with.
    pub entry: Option<String>,
    pub variation: Variation,
    pub limits: Limits,
}

/// The run at one size.
pub struct Trial {
    /// `None` where the program cannot be read at this size.
    pub entry: Option<Entry>,
    pub outcome: Result<Outcome, Diagnostic>,
    pub point: Point,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub size: i64,
    pub fate: Fate,
    pub steps: u64,
    /// Without IntML's working memory, which `total` includes.
    pub peak: u64,
    pub total: u64,
    /// `None` where the entry did not run.
    pub scale: Option<SpaceScale>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Done,
    Limit,
    Error,
}

/// `None` where too few sizes finished.
#[derive(Clone, Copy, Serialize)]
pub struct Fit {
    pub space: Option<Growth>,
    pub steps: Option<Growth>,
}

impl Fit {
    pub fn of(points: &[Point]) -> Self {
        let finished = || points.iter().filter(|point| point.fate == Fate::Done);
        Self {
            space: Growth::nearest(finished().map(|point| (point.size, point.total))),
            steps: Growth::nearest(finished().map(|point| (point.size, point.steps))),
        }
    }
}

impl Sweep {
    /// Runs each size in turn, until the monitor is cancelled. An error says why no size can run.
    pub fn trials<'a>(
        &'a self,
        monitor: &'a Monitor,
    ) -> impl Iterator<Item = Result<Trial, String>> + 'a {
        let trials = self.variation.sizes.iter().map(|&size| self.trial(size, monitor));
        trials.take_while(|_| !monitor.is_cancelled())
    }

    fn trial(&self, size: i64, monitor: &Monitor) -> Result<Trial, String> {
        let mut options = self.options.clone();
        options.set(&self.variation.name, size.to_string());
        let sized = self.language.load(self.source.clone(), &options);
        if let Some(reason) = sized.misuse {
            return Err(reason);
        }
        let error = sized.fatal_error();
        let index = sized.entry_or_opening(self.entry.as_deref()).filter(|_| error.is_none());
        let runner = match index {
            Some(index) => sized.runner(index),
            None => Err(error.ok_or("the program has nothing to run")?.clone()),
        };
        let scale = runner.as_ref().ok().map(|runner| runner.scale());
        let outcome = runner.map(|runner| runner.run(self.limits, monitor));
        let fate = match outcome.as_ref().map(|outcome| &outcome.ending) {
            Ok(Ending::Value(_)) => Fate::Done,
            Ok(Ending::Limit(_) | Ending::Unfinished) => Fate::Limit,
            Ok(Ending::Error(_)) | Err(_) => Fate::Error,
        };
        let (steps, peak, total) = outcome.as_ref().map_or((0, 0, 0), |outcome| {
            (outcome.steps, outcome.token_peak.unwrap_or(outcome.highest), outcome.highest)
        });
        let entry = index.map(|index| sized.entries[index].clone());
        Ok(Trial { entry, outcome, point: Point { size, fate, steps, peak, total, scale } })
    }
}
