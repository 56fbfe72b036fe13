//! Carrying out the tasks of a pass or of a check.

use super::database::Marks;
use super::join::{Context, Found};
use super::relation::Birth;
use super::search::Step;
use super::{Control, Database, Event, Failure, Fault, Phase, Position};
use crate::sky::plan::Plan;
use crate::sky::program::{Program, Purpose, Task};

/// About how many tuples one step may look at.
pub const FUEL: i64 = 2048;

pub fn context<'a>(
    program: &'a Program,
    database: &'a Database,
    marks: &'a [Marks],
) -> Context<'a> {
    Context { program, database, marks }
}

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
            if let Some(event) = self.join(task, plans(task, is_whole)) {
                return Some(event);
            }
            let Position { task: done, from, .. } = self.control.position;
            self.control.position = Position { task: done + 1, ..Position::default() };
            let head = self.program.rules[task.rule].head;
            let len = self.database.relations[head].len();
            match task.purpose {
                Purpose::Choose { .. } if self.control.wanted_count > 0 => {
                    self.sort_wanted();
                    self.control.phase = Phase::Create;
                    return Some(self.create(task));
                }
                Purpose::Derive if len > from => {
                    return Some(Event::Derived { rule: task.rule, from });
                }
                Purpose::Prepare { .. } => self.control.marks[head].visible = len as u32,
                _ => {}
            }
        }
        None
    }

    /// Runs each of a task's plans that has something new to start from.
    #[inline]
    fn join(&mut self, task: &Task, plans: &[Plan]) -> Option<Event> {
        let rule = &self.program.rules[task.rule];
        if self.control.position.plan == 0 {
            if task.is_volatile && matches!(task.purpose, Purpose::Prepare { is_first: true }) {
                self.undo(rule.head, Marks::default());
            }
            self.control.position.from = self.database.relations[rule.head].len();
        }
        loop {
            let Control { position, join, marks, wanted, wanted_count, .. } = &mut *self.control;
            if !position.is_joining {
                let plan = plans.get(position.plan)?;
                position.plan += 1;
                if plan
                    .trigger
                    .is_some_and(|relation| marks[relation].stable == marks[relation].visible)
                {
                    continue;
                }
                join.start(plan, &rule.registers);
            }
            let found = join.next(
                &plans[position.plan - 1],
                context(self.program, self.database, marks),
                &mut self.fuel,
            );
            position.is_joining = found != Ok(Found::Nothing);
            match (found, &task.purpose) {
                (Err(_), _) => return Some(self.fault(task.rule, Fault::Overflow)),
                (Ok(Found::Nothing), _) => {}
                (Ok(Found::Paused), _) => return Some(Event::Busy(task.rule)),
                (Ok(Found::Match), Purpose::Refute) => {
                    return Some(self.fail(Failure::Rule(task.rule)));
                }
                (Ok(Found::Match), Purpose::Choose { manager, split }) => {
                    let values = split.iter().map(|&register| join.registers[register as usize]);
                    if self.database.iterator(*manager, values.clone()).is_none() {
                        values.for_each(|value| wanted.push(value));
                        *wanted_count += 1;
                    }
                }
                (Ok(Found::Match), purpose) => {
                    self.derive(task.rule, matches!(purpose, Purpose::Derive))
                }
            }
        }
    }

    #[inline]
    fn derive(&mut self, id: usize, is_generated: bool) {
        let (rule, control) = (&self.program.rules[id], &mut *self.control);
        let tuple =
            rule.goals.head.iter().map(|&register| control.join.registers[register as usize]);
        let birth = Birth { by: id as u32, pass: control.start.pass };
        if tuple.clone().all(|value| value.0 >= 0)
            && self.database.relations[rule.head].insert(
                tuple,
                birth,
                &self.program.predicates[rule.head].indexes,
            )
        {
            control.added += u64::from(is_generated);
            control.tuples += 1;
            control.peak_tuples = control.peak_tuples.max(control.tuples);
        }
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
        relation.truncate(kept, &self.program.predicates[id].indexes);
        // A volatile relation may be shorter than it was. It is made anew before it is read.
        self.control.marks[id] =
            Marks { stable: marks.stable.min(kept as u32), visible: kept as u32 };
    }
}
