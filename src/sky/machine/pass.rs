//! Carrying out the tasks of a pass or of a check.

use super::context::Context;
use super::join::Outcome;
use super::relation::Birth;
use super::search::Step;
use super::trail::Growth;
use super::{Control, Event, Failure, Fault, MOST_TUPLES, Phase};
use crate::sky::plan::Plan;
use crate::sky::program::{Purpose, Task};
use crate::sky::value::Overflow;

/// About how many tuples one step may look at.
pub const FUEL: i64 = 2048;

impl Step<'_> {
    /// Goes on with the agenda until there is something to tell. `None` once all is done.
    #[inline(always)]
    pub(super) fn work(&mut self, is_whole: bool) -> Option<Event> {
        while let Some(id) = self.control.agenda.current() {
            let task = &self.program.tasks[id];
            let has_chosen =
                matches!(task.purpose, Purpose::Choose { .. }) && id < self.control.position.chosen;
            if !has_chosen && let Some(event) = self.join(task, is_whole) {
                return Some(event);
            } else if self.control.wanted_count > 0 {
                self.sort_wanted();
                self.control.phase = Phase::Create;
                return Some(self.create(id));
            }
            self.control.agenda.finish_current();
            let added = std::mem::take(&mut self.control.position.added);
            if added > 0
                && let Some(event) = self.publish(task, added)
            {
                return Some(event);
            }
        }
        None
    }

    /// Ends a task that has added tuples.
    #[inline]
    fn publish(&mut self, task: &Task, added: usize) -> Option<Event> {
        let head = self.program.rules[task.rule].head;
        let length = self.database.relations[head].len();
        if let Purpose::Derive = task.purpose {
            self.control.added += added as u64;
            return Some(Event::Derived { rule: task.rule, from: length - added });
        }
        self.control.marks[head].visible = length as u32;
        if self.control.phase == (Phase::Check { at_end: false }) {
            self.control.agenda.add(&self.program.predicates[head].readers.in_check);
            self.control.agenda.sort();
        }
        None
    }

    /// Runs each of a task's plans that has something new to start from.
    #[inline(always)]
    fn join(&mut self, task: &Task, is_whole: bool) -> Option<Event> {
        let (rule, paused) = (&self.program.rules[task.rule], self.control.position.plan.take());
        let plans: &[Plan] = if is_whole || task.is_volatile {
            std::slice::from_ref(&task.plans.whole)
        } else {
            &task.plans.incremental
        };
        if task.is_volatile
            && paused.is_none()
            && matches!(task.purpose, Purpose::Prepare { is_first: true })
        {
            self.undo(Growth { relation: rule.head, from: 0 });
        }
        self.control.join.load(&rule.constants);
        let first = paused.unwrap_or(0);
        for (index, plan) in (first..).zip(&plans[first..]) {
            let Control { join, marks, .. } = &mut *self.control;
            if plan
                .trigger
                .is_some_and(|relation| marks[relation].stable == marks[relation].visible)
            {
                continue;
            }
            let context = Context { program: self.program, database: self.database, marks };
            let outcome = join.run(&context, plan, paused == Some(index), &mut self.fuel);
            match (join.matches, &task.purpose) {
                (0, _) => {}
                (_, Purpose::Refute) => {
                    join.matches = 0;
                    return Some(self.fail(Failure::Rule(task.rule)));
                }
                _ => {
                    self.take_matches(task, plan.results.len());
                    if self.control.tuples + self.control.wanted_count as u64 > MOST_TUPLES {
                        return Some(self.fault(task.rule, Fault::TooManyTuples));
                    }
                }
            }
            match outcome {
                Ok(Outcome::Finished) => {}
                Ok(Outcome::Paused) => {
                    self.control.position.plan = Some(index);
                    return Some(Event::Busy(task.rule));
                }
                Err(Overflow) => return Some(self.fault(task.rule, Fault::Overflow)),
            }
        }
        None
    }

    /// Turns the join's matches into tuples, or into split values that wait for an iterator.
    #[inline]
    fn take_matches(&mut self, task: &Task, width: usize) {
        let (control, head) = (&mut *self.control, self.program.rules[task.rule].head);
        let birth = Birth { by: task.rule as u32, pass: control.start.pass };
        for nth in 0..std::mem::take(&mut control.join.matches) {
            let tuple = &control.join.results[nth * width..][..width];
            match task.purpose {
                Purpose::Choose { manager, .. } => {
                    if self.database.iterator(manager, tuple.iter().copied()).is_none() {
                        tuple.iter().for_each(|&value| control.wanted.push(value));
                        control.wanted_count += 1;
                    }
                }
                _ => {
                    let indexes = &self.program.predicates[head].indexes;
                    let relation = &mut self.database.relations[head];
                    let from = relation.len() as u32;
                    if tuple.iter().any(|value| value.0 < 0) {
                        let unsigned = &self.program.rules[task.rule].unsigned;
                        if unsigned.iter().any(|&column| tuple[column].0 < 0) {
                            control.dropped.get_or_insert_with(|| (task.rule, tuple.into()));
                            continue;
                        }
                        control.has_kept_negative = true;
                    }
                    if relation.insert(tuple, birth, indexes) {
                        if from == control.marks[head].visible {
                            control.trail.push(Growth { relation: head, from });
                        }
                        control.position.added += 1;
                        control.tuples += 1;
                    }
                }
            }
        }
        control.standing.peak_tuples = control.standing.peak_tuples.max(control.tuples);
        control.join.results.clear();
    }

    fn sort_wanted(&mut self) {
        let Control { wanted, wanted_count, .. } = &mut *self.control;
        if *wanted_count > 1 {
            let all = wanted.to_vec();
            let mut tuples: Vec<_> = all.chunks((all.len() / *wanted_count).max(1)).collect();
            tuples.sort_unstable_by(|a, b| b.cmp(a));
            tuples.dedup();
            wanted.truncate(0);
            tuples.iter().copied().flatten().for_each(|&value| wanted.push(value));
            *wanted_count = tuples.len().max(1);
        }
    }
}
