//! Carrying out the tasks of a pass or of a check.

use std::ops::ControlFlow::Break;

use super::context::Context;
use super::database::Marks;
use super::join::{Halt, Walk};
use super::relation::Birth;
use super::search::Step;
use super::{Control, Event, Failure, Fault, MOST_TUPLES, Phase};
use crate::sky::plan::Plan;
use crate::sky::program::{Purpose, Task};

/// About how many tuples one step may look at.
pub const FUEL: i64 = 2048;

fn plans(task: &Task, is_whole: bool) -> &[Plan] {
    if is_whole || task.is_volatile {
        std::slice::from_ref(&task.plans.whole)
    } else {
        &task.plans.incremental
    }
}

impl Step<'_> {
    /// Goes on with the tasks until there is something to tell. `None` once all are done.
    #[inline]
    pub(super) fn work(&mut self, tasks: &[Task], is_whole: bool) -> Option<Event> {
        while let Some(task) = tasks.get(self.control.position.task) {
            let position = &mut self.control.position;
            let plans = plans(task, is_whole);
            if plans.is_empty()
                || (matches!(task.purpose, Purpose::Choose { .. })
                    && position.task < position.chosen)
            {
                position.task += 1;
                continue;
            }
            if let Some(event) = self.join(task, plans) {
                return Some(event);
            }
            if let Purpose::Refute = task.purpose {
                let position = &mut self.control.position;
                (position.task, position.plan) = (position.task + 1, None);
                continue;
            }
            let position = &mut self.control.position;
            let (added, head) =
                (std::mem::take(&mut position.added), self.program.rules[task.rule].head);
            (position.task, position.plan) = (position.task + 1, None);
            match task.purpose {
                Purpose::Choose { .. } if self.control.wanted_count > 0 => {
                    self.sort_wanted();
                    self.control.phase = Phase::Create;
                    return Some(self.create(task));
                }
                Purpose::Derive if added > 0 => {
                    return Some(Event::Derived {
                        rule: task.rule,
                        from: self.database.relations[head].len() - added,
                    });
                }
                Purpose::Prepare { .. } => {
                    self.control.marks[head].visible = self.database.relations[head].len() as u32
                }
                _ => {}
            }
        }
        None
    }

    /// Runs each of a task's plans that has something new to start from.
    #[inline(always)]
    fn join(&mut self, task: &Task, plans: &[Plan]) -> Option<Event> {
        let paused = self.control.position.plan;
        if task.is_volatile
            && paused.is_none()
            && matches!(task.purpose, Purpose::Prepare { is_first: true })
        {
            self.undo(self.program.rules[task.rule].head, Marks::default());
        }
        for (index, plan) in plans.iter().enumerate().skip(paused.unwrap_or(0)) {
            let Control { join, marks, .. } = &mut *self.control;
            if plan
                .trigger
                .is_some_and(|relation| marks[relation].stable == marks[relation].visible)
            {
                continue;
            }
            join.load(self.program, task.rule);
            let context = Context { program: self.program, database: self.database, marks };
            let mut walk = Walk { context, join, fuel: self.fuel };
            let end = walk.run(plan);
            self.fuel = walk.fuel;
            match (self.control.join.matches, &task.purpose) {
                (0, _) => {}
                (_, Purpose::Refute) => {
                    self.control.join.matches = 0;
                    return Some(self.fail(Failure::Rule(task.rule)));
                }
                _ => {
                    self.take_matches(task, plan.results.len());
                    if self.control.tuples + self.control.wanted_count as u64 > MOST_TUPLES {
                        return Some(self.fault(task.rule, Fault::TooManyTuples));
                    }
                }
            }
            match end {
                Break(Halt::Overflow) => return Some(self.fault(task.rule, Fault::Overflow)),
                Break(Halt::Paused) => {
                    self.control.position.plan = Some(index);
                    return Some(Event::Busy(task.rule));
                }
                _ => {}
            }
        }
        None
    }

    /// Turns the join's matches into tuples, or into split values that wait for an iterator.
    #[inline(never)]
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
                    if tuple.iter().all(|value| value.0 >= 0)
                        && self.database.relations[head].insert(tuple, birth, indexes)
                    {
                        control.added += u64::from(matches!(task.purpose, Purpose::Derive));
                        control.position.added += 1;
                        control.tuples += 1;
                    }
                }
            }
        }
        control.peak_tuples = control.peak_tuples.max(control.tuples);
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

    /// Takes a relation back to these marks.
    #[inline]
    pub(super) fn undo(&mut self, id: usize, marks: Marks) {
        let relation = &mut self.database.relations[id];
        let kept = relation.len().min(marks.visible as usize);
        self.control.tuples -= (relation.len() - kept) as u64;
        relation.truncate(kept);
        // A volatile relation may be shorter than it was. It is made anew before it is read.
        self.control.marks[id] =
            Marks { stable: marks.stable.min(kept as u32), visible: kept as u32 };
    }
}
