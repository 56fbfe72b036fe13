//! Stepping over the values of an iterator that are sure to fail.
//!
//! Such a choice takes three steps: it derives one tuple, a `fail` rule fires, and the search
//! backtracks. It leaves only its counts behind, provided that no join pauses or overflows on the way.

use super::context::Context;
use super::iterator::Iter;
use super::join::Outcome;
use super::search::Step;
use super::{MOST_TUPLES, Phase, Verdict};
use crate::sky::lookahead::Lookahead;
use crate::sky::plan::{Lookup, Plan};
use crate::sky::program::{Choosing, Origin};
use crate::sky::value::Value;
use crate::timeline::{Sample, Series};

pub const STEPS_OF_A_FAILURE: u64 = 3;
/// With fewer values it is quicker to try them, and more would not fit the bits of a word.
const VALUES: std::ops::RangeInclusive<u64> = 3..=64;
/// The candidates that looking ahead may take for each value. What it has found by then still holds.
const FUEL_PER_VALUE: i64 = 24;

/// For each depth, what is known of the iterator that was last there. No part of the machine's state.
#[derive(Debug, Default)]
pub struct Forecasts(Vec<Option<Forecast>>);

#[derive(Clone, Copy, Debug)]
struct Forecast {
    /// The step of the choice above, which tells the iterator from all others at its depth.
    below_step: u64,
    /// A bit for each value.
    doomed: u64,
}

#[cfg(test)]
impl super::Machine {
    pub fn foresees_a_failure(&self) -> bool {
        self.forecasts.0.iter().flatten().any(|forecast| forecast.doomed != 0)
    }
}

impl Step<'_> {
    /// After a choice has been made: takes the steps of those in a row that fail, as far as `until`
    /// allows, but for the last one's backtracking.
    #[inline]
    pub(super) fn skip_failures(&mut self, until: u64, series: &mut Series, fuel: i64) {
        let depth = self.database.iterators.len() - 1;
        let top = &self.database.iterators[depth];
        let (Some(lookahead), counter) =
            (&self.program.managers[top.manager].lookahead, top.counter)
        else {
            return;
        };
        let doomed = self.doomed(depth, lookahead, fuel).checked_shr(counter as u32).unwrap_or(0);
        let count = u64::from(doomed.trailing_ones())
            .min((until - self.control.tally.steps) / STEPS_OF_A_FAILURE);
        if count == 0 || !self.database.relations[lookahead.head].has_room() {
            return;
        }
        let before = self.control.space(self.database);
        let (control, mut during) = (&mut *self.control, before);
        during.0[0] += 1;
        let top = &mut self.database.iterators[depth];
        for left in (0..count).rev() {
            series.note_until(
                Sample { step: control.tally.steps + 1, space: during },
                control.tally.steps + 2,
            );
            control.tally.steps += 2;
            if left > 0 {
                top.finished(control.tally, Verdict::Failed)
                    .join(&mut control.finished, top.first_finished);
                (control.tally.steps, control.tally.choices) =
                    (control.tally.steps + 1, control.tally.choices + 1);
                (top.counter, top.tally) = (top.counter + 1, control.tally);
                series.note(Sample { step: control.tally.steps, space: before });
            }
        }
        control.peak_tuples = control.peak_tuples.max(control.tuples + 1);
        (control.verdict, control.phase) = (Some(Verdict::Failed), Phase::Backtrack);
    }

    #[inline]
    fn doomed(&mut self, depth: usize, lookahead: &Lookahead, fuel: i64) -> u64 {
        let below_step =
            depth.checked_sub(1).map_or(0, |above| self.database.iterators[above].tally.steps);
        match self.forecasts.0.get(depth) {
            Some(Some(known)) if known.below_step == below_step => known.doomed,
            _ => {
                let top = self.database.iterators[depth];
                let doomed = if self.is_predictable(&top, lookahead, fuel) {
                    self.look_ahead(&top, lookahead)
                } else {
                    0
                };
                self.forecasts.0.resize(depth, None);
                self.forecasts.0.push(Some(Forecast { below_step, doomed }));
                doomed
            }
        }
    }

    /// The most candidates, up to `fuel`, that a join can take from this level inwards in any order,
    /// if a relation gains one tuple.
    fn most_work(&self, plan: &Plan, at: usize, fuel: i64) -> i64 {
        let Some(level) = plan.levels.get(at) else { return 1 };
        let candidates = match level.generator.lookup() {
            Some(Lookup { index: Some((0, _)), .. }) => 1,
            Some(lookup) => self.database.relations[lookup.relation].len() + 1,
            None => return fuel,
        };
        let mut work = 1 + candidates as i64 * self.most_work(plan, level.next, fuel);
        if let Some(shortcuts) = level.shortcuts.as_ref().filter(|_| candidates > self.database.few)
        {
            for &(alternative, _) in &shortcuts.alternatives {
                if work < fuel {
                    work = work.max(self.most_work(plan, alternative, fuel));
                }
            }
        }
        work.min(fuel)
    }

    /// Whether the pass starts from one tuple, and its check can neither pause nor overflow.
    fn is_predictable(&self, top: &Iter, lookahead: &Lookahead, fuel: i64) -> bool {
        let (program, control) = (self.program, &*self.control);
        let checks = &program.predicates[lookahead.head].readers.in_check;
        let plans = checks.iter().flat_map(|&task| &program.tasks[task].plans.incremental);
        let work = plans.map(|plan| self.most_work(plan, plan.levels[0].next, fuel));
        VALUES.contains(&top.total)
            && !(control.start.is_first_of_stratum || control.has_large_integers)
            && control.trail.len() == control.recent.start + 1
            && control.marks[lookahead.trigger].lone_recent().is_some()
            && control.tuples < MOST_TUPLES
            && work.sum::<i64>() + 2 < fuel
    }

    #[inline(never)]
    fn look_ahead(&mut self, top: &Iter, lookahead: &Lookahead) -> u64 {
        let (program, database, control) = (self.program, &*self.database, &mut *self.control);
        let (context, join) =
            (Context { program, database, marks: &control.marks }, &mut control.join);
        let counter = |value: &[Value]| match program.managers[top.manager].choosing {
            Choosing::Iterator { origin: Origin::Relation(origin), .. } => {
                database.relations[origin].find(value.iter().copied())
            }
            _ => Some(value[0].0.abs_diff(top.domain.low) as usize),
        };
        let (mut doomed, mut fuel) = (0, FUEL_PER_VALUE * top.total as i64);
        for probe in &lookahead.probes {
            join.load(&probe.constants);
            let outcome = join.run(&context, &probe.plan, false, &mut fuel);
            let width = probe.plan.results.len();
            for nth in 0..join.matches {
                let found = &join.results[nth * width..][..width];
                let (tuple, value) = found.split_at(program.predicates[lookahead.head].arity);
                // A negative integer leaves a trace in the machine, whether it is kept or not.
                if found.iter().all(|value| value.is_modest())
                    && tuple.iter().all(|value| value.0 >= 0)
                    && let Some(counter) = counter(value)
                {
                    doomed |= 1 << counter;
                }
            }
            join.abandon();
            if outcome != Ok(Outcome::Finished) {
                break;
            }
        }
        doomed
    }
}
