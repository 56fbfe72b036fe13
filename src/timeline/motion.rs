//! Ways to move along a run, and the search for the step where each one lands.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::history::History;
use super::{Machine, Mark, Subject};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Breakpoints {
    pub lines: BTreeSet<u32>,
    /// See [`Mark::elements`].
    pub elements: BTreeSet<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grain {
    #[default]
    Fine,
    Coarse,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Motion {
    /// To that step, or to the last one if the run is shorter.
    To(u64),
    Peak,
    Step(Direction, Grain),
    /// To the nearest step that is no deeper than this one.
    Over(Direction, Grain),
    /// To the nearest step that is shallower than this one.
    Out(Direction),
    /// To the nearest step that hits one of these.
    ToBreakpoint(Direction, Breakpoints),
    /// Forward by some steps, unless a breakpoint comes first.
    Play {
        steps: u64,
        grain: Grain,
        breakpoints: Breakpoints,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Landing {
    pub step: u64,
    pub on_breakpoint: bool,
}

/// A motion under way. It advances in slices, so that a newer motion can replace it.
pub struct Search {
    motion: Motion,
    origin_depth: u64,
    /// Going forward, the last step examined; going backward, the first.
    reached: u64,
    played: u64,
    /// The steps that going backward examines next. It grows, since most motions land nearby.
    window: u64,
}

const WINDOWS: RangeInclusive<u64> = 1 << 10..=1 << 18;

impl Grain {
    fn stops_at(self, mark: Mark) -> bool {
        self == Self::Fine || mark.coarse
    }
}

impl Breakpoints {
    pub fn on_line(line: u32) -> Self {
        Self { lines: [line].into(), ..Self::default() }
    }

    fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.elements.is_empty()
    }

    /// Further steps on the same line of the same activation are no new arrival.
    fn hit(&self, before: Mark, after: Mark) -> bool {
        let arrives = (before.line, before.depth) != (after.line, after.depth);
        (arrives && after.line.is_some_and(|line| self.lines.contains(&line)))
            || after.elements.iter().flatten().any(|key| self.elements.contains(key))
    }
}

impl Search {
    pub fn new<S: Subject>(history: &mut History<S>, origin: u64, motion: Motion) -> Self {
        // Fine steps need no look at the steps in between.
        let motion = match motion {
            _ if history.subject.may_pass_over() => motion,
            Motion::Step(Direction::Forward, Grain::Fine) => Motion::To(origin + 1),
            Motion::Step(Direction::Backward, Grain::Fine) => Motion::To(origin.saturating_sub(1)),
            Motion::Play { steps, grain: Grain::Fine, breakpoints } if breakpoints.is_empty() => {
                Motion::To(origin.saturating_add(steps))
            }
            other => other,
        };
        history.seek(origin);
        let origin_depth = history.subject.mark(&history.cursor).depth;
        Self { motion, origin_depth, reached: origin, played: 0, window: *WINDOWS.start() }
    }

    /// Examines about `slice` more steps. `None` means that the search must go on.
    pub fn advance<S: Subject>(&mut self, history: &mut History<S>, slice: u64) -> Option<Landing> {
        let plain = |step| Some(Landing { step, on_breakpoint: false });
        match self.motion {
            Motion::To(step) => {
                if step > history.progress().steps {
                    history.explore(slice);
                }
                let known = history.progress().steps;
                if step > known && history.exploring() { None } else { plain(step.min(known)) }
            }
            Motion::Peak => plain(history.progress().series.peak().step),
            Motion::Step(Direction::Backward, _)
            | Motion::Over(Direction::Backward, _)
            | Motion::Out(Direction::Backward)
            | Motion::ToBreakpoint(Direction::Backward, _) => self.backward(history),
            _ => self.forward(history, slice),
        }
    }

    /// Steps the cursor, and tells whether the motion could land there.
    fn try_next<S: Subject>(&mut self, history: &mut History<S>) -> Option<Landing> {
        let before = history.subject.mark(&history.cursor);
        history.cursor.step();
        let after = history.subject.mark(&history.cursor);
        let is_shown = !history.subject.passes_over(&history.cursor);
        let stops_at = |grain: &Grain| is_shown && grain.stops_at(after);
        let (lands, on_breakpoint) = match &self.motion {
            Motion::To(_) | Motion::Peak => (true, false),
            Motion::Step(_, grain) => (stops_at(grain), false),
            Motion::Over(_, grain) => (stops_at(grain) && after.depth <= self.origin_depth, false),
            Motion::Out(_) => (is_shown && after.depth < self.origin_depth, false),
            Motion::ToBreakpoint(_, breakpoints) => (false, breakpoints.hit(before, after)),
            Motion::Play { steps, grain, breakpoints } => {
                self.played += u64::from(stops_at(grain));
                (self.played >= *steps, breakpoints.hit(before, after))
            }
        };
        (lands || on_breakpoint).then(|| Landing { step: history.cursor.steps(), on_breakpoint })
    }

    fn forward<S: Subject>(&mut self, history: &mut History<S>, slice: u64) -> Option<Landing> {
        if self.reached == history.progress().steps {
            history.explore(slice);
        }
        let known = history.progress().steps;
        history.seek(self.reached);
        let until = known.min(self.reached.saturating_add(slice));
        while self.reached < until {
            self.reached += 1;
            if let Some(landing) = self.try_next(history) {
                return Some(landing);
            }
        }
        let at_the_end = self.reached == known && !history.exploring();
        at_the_end.then_some(Landing { step: known, on_breakpoint: false })
    }

    /// Replays the steps just before those examined, and keeps its last match.
    fn backward<S: Subject>(&mut self, history: &mut History<S>) -> Option<Landing> {
        if self.reached <= 1 {
            return Some(Landing { step: 0, on_breakpoint: false });
        }
        let (saved_at, _) = history.checkpoints.before(self.reached - 2);
        let start = saved_at.max(self.reached.saturating_sub(self.window));
        self.window = (self.window * 4).min(*WINDOWS.end());
        history.seek(start);
        let mut found = None;
        for _ in start + 1..self.reached {
            found = self.try_next(history).or(found);
        }
        self.reached = start + 1;
        found
    }
}
