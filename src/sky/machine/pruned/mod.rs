//! The pruned search.
//!
//! It takes one decision at a time, the one with the fewest values left. After each it works out
//! what must hold and what cannot, so a value that a `fail` rule would reject is never tried. A
//! failure goes back to the last choice that had a part in it.
//!
//! Its state is the path alone. All that follows from the path is worked out again after a seek.

mod assignment;
mod causes;
mod choosing;
mod clauses;
mod explanation;
mod ground;
mod joined;
mod lists;
mod model;
mod probing;
mod problem;
mod propagation;
mod unfounded;

use std::sync::Arc;

use assignment::{Cause, Conflict, Depths};
pub use explanation::{Clash, Consequences, Refutation};
use ground::{Atom, Literal};
pub use problem::Problem;
use propagation::Propagator;

use super::{Event, Failure, Fault, Finished, Frame, Standing, Verdict};
use crate::timeline::{Ledger, Paged, Sample, Series, Space, checkpointed};

/// A stride ends early once it has settled so many literals.
const MOST_WORK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    Decision(u32),
    /// Whether the atom is absent or present.
    Guess(Atom),
}

/// A choice of the current path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Level {
    subject: Subject,
    frame: Frame,
    /// The length of the trail before it, and the tuples that held then.
    start: usize,
    tuples: u64,
    /// The decisions before this one were settled when it was made.
    first_open: usize,
    /// The earlier choices that had a part in ruling out its other values.
    blamed: Depths,
    /// Where the summaries of its earlier values start.
    first_finished: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Follow,
    Choose,
    Backtrack,
    Halted,
}

checkpointed! {
    #[derive(Clone, Debug, PartialEq)]
    pub struct Path saved as SavedPath {
        paged {
            levels: Level,
            finished: Finished,
        }
        plain {
            phase: Phase,
            conflict: Option<Conflict>,
            tuples: u64,
            pub standing: Standing,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    problem: Arc<Problem>,
    finds_all: bool,
    pub path: Path,
    propagator: Propagator,
    /// The length of the trail before any choice, and whether that has failed already.
    root: (usize, Result<(), Conflict>),
}

impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
            && self.propagator.assignment.trail == other.propagator.assignment.trail
    }
}

impl Machine {
    pub fn new(problem: Arc<Problem>, finds_all: bool) -> Self {
        let (propagator, outcome) = Propagator::new(&problem);
        let path = Path {
            levels: Paged::default(),
            finished: Paged::default(),
            phase: Phase::Follow,
            conflict: None,
            tuples: 0,
            standing: Standing::default(),
        };
        Self {
            root: (propagator.assignment.trail.len(), outcome),
            problem,
            finds_all,
            path,
            propagator,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Takes at least one step, and stops at each solution for whoever prints them.
    pub fn advance(&mut self, until: u64, series: &mut Series) {
        let mut work = 0;
        loop {
            self.path.standing.tally.steps += 1;
            let event = match self.path.phase {
                Phase::Follow => self.follow(&mut work),
                Phase::Choose => self.choose(),
                Phase::Backtrack => self.backtrack(),
                Phase::Halted => self.path.standing.event,
            };
            self.path.standing.event = event;
            let step = self.path.standing.tally.steps;
            series.note(Sample { step, space: self.space() });
            if event == Event::Solved && self.path.standing.first_solution.is_none() {
                self.path.standing.first_solution = Some(self.facts().into());
            }
            if event == Event::Solved || self.halted() || step >= until || work > MOST_WORK {
                return;
            }
        }
    }

    fn literal(&self, subject: Subject, counter: u64) -> Literal {
        match subject {
            Subject::Decision(id) => Literal::of(
                self.problem.ground.decisions[id as usize].values.start + counter as Atom,
            ),
            Subject::Guess(atom) if counter == 0 => !self.problem.clauses.of_atom(atom),
            Subject::Guess(atom) => self.problem.clauses.of_atom(atom),
        }
    }

    fn assume(&mut self, depth: usize) -> Result<(), Conflict> {
        let level = &self.path.levels[depth];
        let literal = self.literal(level.subject, level.frame.counter);
        self.propagator.assignment.require(literal, Cause::Assumed, Depths::only(depth))
    }

    fn follow(&mut self, work: &mut usize) -> Event {
        let (start, before, outcome) = match self.path.levels.last() {
            Some(&Level { start, tuples, .. }) => {
                (start, tuples, self.propagator.propagate(&self.problem))
            }
            None => (0, self.fixed_tuples(), self.root.1),
        };
        let (new, path) = (&self.propagator.assignment.trail[start..], &mut self.path);
        let weights =
            new.iter().map(|literal| u64::from(self.problem.clauses.weights[literal.index()]));
        (path.tuples, path.conflict, *work) =
            (before + weights.sum::<u64>(), outcome.err(), *work + new.len());
        path.standing.peak_tuples = path.standing.peak_tuples.max(path.tuples);
        let Err(conflict) = outcome else {
            path.phase = Phase::Choose;
            return Event::Followed;
        };
        if let (Cause::Joined, Some((rule, Err(_)))) =
            (conflict.cause, self.propagator.joiner.fired)
        {
            path.phase = Phase::Halted;
            return Event::Faulted(rule, Fault::Overflow);
        }
        (path.phase, path.standing.verdict) = (Phase::Backtrack, Some(Verdict::Failed));
        Event::Failed { failure: Failure::Conflict, at_end: false }
    }

    /// Those that are derived whatever is chosen.
    fn fixed_tuples(&self) -> u64 {
        let Problem { program, ground, .. } = &*self.problem;
        let fixed = program.derived.iter().filter(|&&id| ground.tuples[id].is_none());
        fixed
            .map(|&id| (ground.possible[id].len() - program.predicates[id].facts.len()) as u64)
            .sum()
    }

    /// Gives the last level this value, as if the search had got there.
    pub fn move_to(&mut self, counter: u64) {
        self.take_value(counter);
    }

    pub fn frame(&self, depth: usize) -> Frame {
        self.path.levels[depth].frame
    }

    pub fn finished(&self, depth: usize) -> &[Finished] {
        let first = |depth: usize| self.path.levels.get(depth).map(|level| level.first_finished);
        self.path
            .finished
            .slice(first(depth).unwrap_or(0)..first(depth + 1).unwrap_or(self.path.finished.len()))
    }

    pub fn halted(&self) -> bool {
        self.path.phase == Phase::Halted
    }

    pub fn space(&self) -> Space {
        Space([self.path.tuples, self.path.levels.len() as u64, 0, 0])
    }

    pub fn bytes(&self) -> u64 {
        self.path.paged_bytes() + self.propagator.bytes() + self.problem.bytes()
    }

    pub fn checkpoint(&mut self, ledger: &Ledger) -> SavedPath {
        self.path.snapshot(ledger)
    }

    pub fn restore(&mut self, saved: &SavedPath) {
        self.path.restore(saved);
        self.propagator.undo(&self.problem, self.root.0);
        let taken =
            if self.path.standing.event == Event::Exhausted { 0 } else { self.path.levels.len() };
        for depth in 0..taken {
            // The last may fail, as it did before. Its conflict is part of the path.
            _ = self.assume(depth);
            if depth + 1 < taken || self.path.phase != Phase::Follow {
                _ = self.propagator.propagate(&self.problem);
            }
        }
    }
}
