//! What to choose next, and where to go back to.

use super::assignment::{Depths, Truth};
use super::{Level, Machine, Phase, Problem, Subject};
use crate::sky::machine::{Event, Frame, Resumption, Verdict};

/// So many open decisions are compared for the one with the fewest values.
const MOST_COMPARED: usize = 512;

impl Machine {
    /// What to choose next, and the first decision that is not settled.
    fn next_subject(&self) -> Option<(Subject, usize)> {
        let (Problem { ground, clauses, .. }, assignment) =
            (&*self.problem, &self.propagator.assignment);
        let first = self.path.levels.last().map_or(0, |level| level.first_open);
        let (mut first_open, mut best, mut compared) = (ground.decisions.len(), None, 0);
        for (id, decision) in ground.decisions.iter().enumerate().skip(first) {
            let left = self.propagator.values_left(id);
            if left < 2 {
                continue;
            }
            first_open = first_open.min(id);
            if assignment.truth(clauses.literal(decision.condition)) == Truth::Holds {
                best = Some(best.map_or((left, id), |best| (left, id).min(best)));
                compared += 1;
                if left == 2 || compared == MOST_COMPARED {
                    break;
                }
            }
        }
        let guess = || {
            ground
                .guessed
                .iter()
                .find(|&&atom| assignment.truth(clauses.of_atom(atom)) == Truth::Open)
        };
        let subject = best
            .map(|(_, id)| Subject::Decision(id as u32))
            .or_else(|| guess().map(|&atom| Subject::Guess(atom)));
        Some((subject?, first_open))
    }

    pub(super) fn choose(&mut self) -> Event {
        let Some((subject, first_open)) = self.next_subject() else {
            let standing = &mut self.path.standing;
            (standing.tally.solutions, standing.verdict) =
                (standing.tally.solutions + 1, Some(Verdict::Solved));
            self.path.phase = if self.finds_all { Phase::Backtrack } else { Phase::Halted };
            return Event::Solved;
        };
        let (total, blamed) = match subject {
            Subject::Decision(id) => {
                let clause = self.problem.clauses.literals[id as usize].iter().copied();
                (
                    self.propagator.values_left(id as usize).into(),
                    self.propagator.assignment.depths_of(clause, Truth::Fails),
                )
            }
            Subject::Guess(_) => (2, Depths::default()),
        };
        let path = &mut self.path;
        path.levels.push(Level {
            subject,
            frame: Frame { counter: 0, rank: 0, total, tally: path.standing.tally },
            start: self.propagator.assignment.trail.len(),
            tuples: path.tuples,
            first_open,
            blamed,
            first_finished: path.finished.len(),
        });
        path.standing.peak_iterators = path.standing.peak_iterators.max(path.levels.len() as u64);
        self.take_value(0);
        Event::Created
    }

    /// Gives the last level its first value from this one on that is not ruled out.
    pub(super) fn take_value(&mut self, least: u64) {
        let top = self.path.levels.len() - 1;
        let Level { subject, start, tuples, .. } = self.path.levels[top];
        self.propagator.undo(&self.problem, start);
        let mut counter = least;
        while self.propagator.assignment.truth(self.literal(subject, counter)) != Truth::Open {
            counter += 1;
        }
        let path = &mut self.path;
        path.standing.tally.choices += 1;
        let frame = &mut path.levels[top].frame;
        (frame.counter, frame.tally) = (counter, path.standing.tally);
        (path.phase, path.conflict, path.tuples, path.standing.verdict) =
            (Phase::Follow, None, tuples, None);
        self.assume(top).expect("an open value can be taken");
    }

    /// After a verdict: where the search goes on, and the choices that send it there.
    fn way_back(&self) -> (Resumption, Depths) {
        let (mut depths, mut skipped) =
            (self.path.conflict.map_or(Depths::ALL, |conflict| conflict.depths), 0);
        for (depth, level) in self.path.levels.iter().enumerate().rev() {
            if !depths.contains(depth) {
                skipped += usize::from(level.frame.has_more());
                continue;
            }
            depths = depths | level.blamed;
            if level.frame.has_more() {
                return (Resumption { depth: Some(depth), skipped }, depths);
            }
        }
        (Resumption { depth: None, skipped }, depths)
    }

    pub fn resumption(&self) -> Resumption {
        self.way_back().0
    }

    pub(super) fn backtrack(&mut self) -> Event {
        let ((Resumption { depth, skipped }, depths), before) =
            (self.way_back(), self.path.levels.len());
        let path = &mut self.path;
        let verdict = path.standing.verdict.unwrap_or(Verdict::Failed);
        // The first level stays in any case, so that the finished tree can still be shown.
        let kept = depth.unwrap_or(0);
        if let Some(below) = path.levels.get(kept + 1) {
            path.finished.truncate(below.first_finished);
        }
        path.levels.truncate(kept + 1);
        if let Some(top) = path.levels.last() {
            top.frame
                .finished(path.standing.tally, verdict)
                .join(&mut path.finished, top.first_finished);
        }
        if depth.is_none() {
            if let Some(first) = path.levels.first() {
                self.propagator.undo(&self.problem, first.start);
                path.tuples = first.tuples;
            }
            (path.phase, path.conflict) = (Phase::Halted, None);
            return Event::Exhausted;
        }
        let top = &mut path.levels[kept];
        (top.blamed, top.frame.rank) = (depths, top.frame.rank + 1);
        let next = top.frame.counter + 1;
        self.take_value(next);
        Event::Advanced { popped: before - kept - 1, skipped }
    }
}
