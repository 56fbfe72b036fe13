//! The search: passes, checks, choices and backtracking.

use super::context::Context;
use super::database::Marks;
use super::iterator::Iter;
use super::relation::Birth;
use super::trail::Growth;
use super::{Control, Database, Event, Failure, Fault, PassStart, Phase, Position, Verdict};
use crate::sky::program::{Choosing, Program, Purpose, RuleId, TaskId};
use crate::timeline::{Sample, Series};

/// A stride ends early once it has looked at so many tuples.
const MOST_WORK: i64 = 1 << 15;

/// The machine's parts, borrowed apart for the length of a step.
pub struct Step<'a> {
    pub program: &'a Program,
    pub finds_all: bool,
    pub table_indexes: &'a [[Vec<usize>; 1]],
    pub database: &'a mut Database,
    pub control: &'a mut Control,
    pub fuel: i64,
}

impl Step<'_> {
    /// See [`super::Machine::advance_with`].
    pub fn advance(&mut self, until: u64, series: &mut Series, fuel: i64) -> i64 {
        let mut work = 0;
        loop {
            self.control.standing.tally.steps += 1;
            self.fuel = fuel;
            self.control.standing.event = self.take();
            let (step, space) =
                (self.control.standing.tally.steps, self.control.space(self.database));
            series.note(Sample { step, space });
            work += fuel - self.fuel;
            match self.control.standing.event {
                Event::Solved | Event::Exhausted | Event::Faulted(..) => return work,
                _ if step >= until || work > MOST_WORK => return work,
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn take(&mut self) -> Event {
        loop {
            let (start, phase) = (self.control.start, self.control.phase);
            let is_whole = match phase {
                Phase::Generate => start.is_first_of_stratum,
                Phase::Check { .. } => start.pass == 1,
                Phase::Create => {
                    let task = self.control.agenda.current();
                    return self.create(task.expect("a task stays until its iterators are made"));
                }
                Phase::Backtrack => return self.backtrack(),
                Phase::Halted => return self.control.standing.event,
            };
            let event = self.work(is_whole).or_else(|| match phase {
                Phase::Check { at_end } => Some(self.passed(at_end)),
                _ => self.commit(),
            });
            if let Some(event) = event {
                return event;
            }
        }
    }

    #[inline]
    fn enter(&mut self, phase: Phase) {
        (self.control.phase, self.control.position) = (phase, Position::default());
        self.control.agenda.clear();
    }

    #[inline(always)]
    fn begin_pass(&mut self, start: PassStart) {
        self.enter(Phase::Generate);
        let (program, control) = (self.program, &mut *self.control);
        // The check may have added to the trail.
        (control.start, control.added, control.recent.end) = (start, 0, control.trail.len());
        if start.is_first_of_stratum {
            control.agenda.add_all(&program.strata[start.stratum as usize].tasks);
        } else {
            for growth in control.trail.slice(control.recent.range()) {
                control.agenda.add(&program.predicates[growth.relation].readers.in_pass);
            }
            control.agenda.sort();
        }
    }

    #[inline]
    fn begin_check(&mut self) {
        self.enter(Phase::Check { at_end: false });
        let (program, control) = (self.program, &mut *self.control);
        if control.start.pass == 1 {
            control.agenda.add_all(&program.checks.after_each_pass);
        } else {
            control.agenda.add(&program.checks.volatile);
            for growth in control.trail.slice(control.recent.range()) {
                control.agenda.add(&program.predicates[growth.relation].readers.in_check);
            }
            control.agenda.sort();
        }
    }

    pub(super) fn fault(&mut self, rule: RuleId, fault: Fault) -> Event {
        self.control.phase = Phase::Halted;
        Event::Faulted(rule, fault)
    }

    #[inline]
    pub(super) fn fail(&mut self, failure: Failure) -> Event {
        let at_end = self.control.phase == Phase::Check { at_end: true };
        (self.control.standing.verdict, self.control.phase) =
            (Some(if at_end { Verdict::FailedAtEnd } else { Verdict::Failed }), Phase::Backtrack);
        Event::Failed { failure, at_end }
    }

    /// Ends a pass: what it added becomes visible, and is held against the guesses.
    #[inline]
    fn commit(&mut self) -> Option<Event> {
        self.age_tuples();
        if self.control.start.stratum == 0 {
            self.begin_pass(PassStart { stratum: 1, pass: 1, is_first_of_stratum: true });
            return None;
        }
        self.begin_check();
        if self.program.has_guesses { self.refute_guesses() } else { None }
    }

    /// Fails if the pass has derived an atom that was guessed absent.
    fn refute_guesses(&mut self) -> Option<Event> {
        let (database, pass) = (&*self.database, self.control.start.pass);
        let own = (0..database.iterators.len())
            .rev()
            .take_while(|&depth| database.iterators[depth].start.pass == pass);
        let about_new_tuples = self
            .control
            .trail
            .slice(self.control.recent.range())
            .iter()
            .filter_map(|&Growth { relation, .. }| {
                Some((relation, self.program.predicates[relation].guesses?))
            })
            .flat_map(|(id, manager)| {
                let Marks { stable, visible } = self.control.marks[id];
                (stable..visible).filter_map(move |position| {
                    database.iterator(
                        manager,
                        database.relations[id].tuple(position as usize).iter().copied(),
                    )
                })
            });
        let refuted = own
            .chain(about_new_tuples)
            .find(|&depth| self.guess_and_truth(depth) == Some((false, true)))?;
        Some(self.fail(Failure::Guess(refuted)))
    }

    /// For a guess: whether its atom is guessed present, and whether it is.
    #[inline]
    fn guess_and_truth(&self, depth: usize) -> Option<(bool, bool)> {
        let iterator = &self.database.iterators[depth];
        let Choosing::Guess(relation) = self.program.managers[iterator.manager].choosing else {
            return None;
        };
        Some((
            iterator.counter == 1,
            self.database.relations[relation]
                .find(self.database.split(depth).iter().copied())
                .is_some(),
        ))
    }

    /// No rule of a check has fired.
    fn passed(&mut self, at_end: bool) -> Event {
        let (start, added) = (self.control.start, self.control.added);
        if at_end {
            if let Some(depth) = (0..self.database.iterators.len())
                .find(|&depth| self.guess_and_truth(depth) == Some((true, false)))
            {
                return self.fail(Failure::Guess(depth));
            }
            self.control.standing.tally.solutions += 1;
            (self.control.standing.verdict, self.control.phase) = (
                Some(Verdict::Solved),
                if self.finds_all { Phase::Backtrack } else { Phase::Halted },
            );
            return Event::Solved;
        }
        if added > 0 {
            self.begin_pass(PassStart {
                pass: start.pass + 1,
                is_first_of_stratum: false,
                ..start
            });
            return Event::Checked { added };
        }
        match self.program.strata.get(start.stratum as usize + 1) {
            Some(next) => {
                for &origin in &next.origins {
                    let relation = &self.database.relations[origin];
                    let mut order: Vec<_> = (0..relation.len() as u32).collect();
                    order.sort_unstable_by_key(|&position| relation.tuple(position as usize));
                    self.database.orders[origin].truncate(0);
                    order
                        .into_iter()
                        .for_each(|position| self.database.orders[origin].push(position));
                }
                self.begin_pass(PassStart {
                    stratum: start.stratum + 1,
                    pass: start.pass + 1,
                    is_first_of_stratum: true,
                });
            }
            None => {
                self.enter(Phase::Check { at_end: true });
                self.control.agenda.add_all(&self.program.checks.at_end);
            }
        }
        Event::Fixpoint
    }

    /// Makes the iterator for the least split value that is waiting.
    pub(super) fn create(&mut self, id: TaskId) -> Event {
        let task = &self.program.tasks[id];
        let Purpose::Choose { manager, ref split } = task.purpose else {
            unreachable!("only choosing leaves values waiting")
        };
        let Control { join, marks, .. } = &mut *self.control;
        join.load(&self.program.rules[self.program.managers[manager].rule].constants);
        let context = Context { program: self.program, database: self.database, marks };
        let domain = match context.domain(manager, &mut join.registers) {
            Ok(domain) => domain,
            Err(fault) => return self.fault(task.rule, fault),
        };
        let (control, depth) = (&mut *self.control, self.database.iterators.len());
        let rest = control.wanted.len() - split.len();
        let birth = Birth { by: depth as u32, pass: control.start.pass };
        self.database.tables[manager].insert(
            control.wanted.slice(rest..rest + split.len()),
            birth,
            &self.table_indexes[manager],
        );
        control.wanted.truncate(rest);
        control.wanted_count -= 1;
        if control.wanted_count == 0 {
            control.phase = Phase::Generate;
            control.agenda.finish_current();
        }
        control.standing.tally.choices += 1;
        let (start, tally, first_finished) =
            (control.start, control.standing.tally, control.finished.len());
        self.database.iterators.push(Iter {
            manager,
            domain,
            counter: 0,
            total: domain.total(),
            start,
            recent: control.recent,
            chosen: id + usize::from(control.wanted_count == 0),
            tally,
            first_finished,
        });
        control.standing.peak_iterators = control.standing.peak_iterators.max(depth as u64 + 1);
        Event::Created
    }

    fn backtrack(&mut self) -> Event {
        let (mut popped, verdict) = (0, self.control.standing.verdict.unwrap_or(Verdict::Failed));
        while let Some(top) = self.database.iterators.last() {
            let control = &mut *self.control;
            top.frame()
                .finished(control.standing.tally, verdict)
                .join(&mut control.finished, top.first_finished);
            if top.counter + 1 < top.total {
                self.move_to(top.counter + 1);
                return Event::Advanced { popped, skipped: 0 };
            }
            if self.database.iterators.len() == 1 {
                // The first iterator stays, so that the finished tree can still be shown.
                break;
            }
            let table = &mut self.database.tables[top.manager];
            table.truncate(table.len() - 1);
            control.finished.truncate(top.first_finished);
            self.database.iterators.pop();
            popped += 1;
        }
        if let Some(root) = self.database.iterators.first() {
            self.rewind(root.recent);
        }
        self.control.added = 0;
        self.enter(Phase::Halted);
        Event::Exhausted
    }

    /// Gives the top iterator another value, and starts its pass again.
    #[inline(always)]
    pub(super) fn move_to(&mut self, counter: u64) {
        let top = self.database.iterators.len() - 1;
        self.control.standing.tally.choices += 1;
        let iterator = &mut self.database.iterators[top];
        (iterator.counter, iterator.tally) = (counter, self.control.standing.tally);
        let Iter { recent, start, chosen, .. } = *iterator;
        self.rewind(recent);
        self.control.wanted.truncate(0);
        (self.control.wanted_count, self.control.standing.verdict) = (0, None);
        self.begin_pass(start);
        self.control.position.chosen = chosen;
    }
}
