//! The search: passes, checks, choices and backtracking.

use super::context::Context;
use super::database::Marks;
use super::iterator::{Domain, Iter};
use super::relation::Birth;
use super::{
    Control, Database, Event, Failure, Fault, Finished, Machine, PassStart, Phase, Position,
    Verdict,
};
use crate::sky::program::{Choosing, Origin, Program, Purpose, RuleId, Task};
use crate::timeline::{Machine as _, Paged};

/// An iterator keeps a summary of so many finished choices. The first stands for all older ones.
pub const MOST_FINISHED: usize = 13;

/// The machine's parts, borrowed apart for the length of a step.
pub struct Step<'a> {
    pub program: &'a Program,
    pub finds_all: bool,
    pub table_indexes: &'a [[Vec<usize>; 1]],
    pub database: &'a mut Database,
    pub control: &'a mut Control,
    pub fuel: i64,
}

impl Finished {
    /// Adds a choice to an iterator's summaries, which start at `first`.
    #[inline]
    pub fn join(self, summaries: &mut Paged<Self>, first: usize) {
        if summaries.len() - first == MOST_FINISHED {
            let next = summaries[first + 1];
            let older = &mut summaries[first];
            (older.siblings, older.choices, older.solutions) = (
                older.siblings + 1,
                older.choices + next.choices,
                older.solutions + next.solutions,
            );
            (first + 1..summaries.len() - 1)
                .for_each(|index| summaries[index] = summaries[index + 1]);
            summaries.pop();
        }
        summaries.push(self);
    }
}

impl Step<'_> {
    #[inline]
    pub fn take(&mut self) -> Event {
        let program = self.program;
        loop {
            let start = self.control.start;
            let stratum = &program.strata[start.stratum as usize];
            let event = match self.control.phase {
                Phase::Generate => {
                    self.work(&stratum.tasks, start.is_first_of_stratum).or_else(|| self.commit())
                }
                Phase::Create => Some(self.create(&stratum.tasks[self.control.position.task - 1])),
                Phase::Check { at_end } => self
                    .work(&program.checks[usize::from(at_end)], start.pass == 1)
                    .or_else(|| Some(self.passed(at_end))),
                Phase::Backtrack => Some(self.backtrack()),
                Phase::Halted => Some(self.control.event),
            };
            if let Some(event) = event {
                return event;
            }
        }
    }

    #[inline]
    fn enter(&mut self, phase: Phase) {
        (self.control.phase, self.control.position) = (phase, Position::default());
    }

    #[inline]
    fn begin_pass(&mut self, start: PassStart) {
        (self.control.start, self.control.added) = (start, 0);
        self.enter(Phase::Generate);
    }

    pub(super) fn fault(&mut self, rule: RuleId, fault: Fault) -> Event {
        self.control.phase = Phase::Halted;
        Event::Faulted(rule, fault)
    }

    #[inline]
    pub(super) fn fail(&mut self, failure: Failure) -> Event {
        let at_end = self.control.phase == Phase::Check { at_end: true };
        (self.control.verdict, self.control.phase) =
            (Some(if at_end { Verdict::FailedAtEnd } else { Verdict::Failed }), Phase::Backtrack);
        Event::Failed { failure, at_end }
    }

    /// Ends a pass: what it added becomes visible, and is held against the guesses.
    #[inline]
    fn commit(&mut self) -> Option<Event> {
        for &relation in &self.program.derived {
            let marks = &mut self.control.marks[relation];
            *marks = Marks {
                stable: marks.visible,
                visible: self.database.relations[relation].len() as u32,
            };
        }
        if self.control.start.stratum == 0 {
            self.begin_pass(PassStart { stratum: 1, pass: 1, is_first_of_stratum: true });
            return None;
        }
        self.enter(Phase::Check { at_end: false });
        if self.program.has_guesses { self.refute_guesses() } else { None }
    }

    /// Fails if the pass has derived an atom that was guessed absent.
    fn refute_guesses(&mut self) -> Option<Event> {
        let (database, pass) = (&*self.database, self.control.start.pass);
        let own = (0..database.iterators.len())
            .rev()
            .take_while(|&depth| database.iterators[depth].start.pass == pass);
        let about_new_tuples = self
            .program
            .derived
            .iter()
            .filter_map(|&id| Some((id, self.program.predicates[id].guesses?)))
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
            self.control.tally.solutions += 1;
            (self.control.verdict, self.control.phase) = (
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
            None => self.enter(Phase::Check { at_end: true }),
        }
        Event::Fixpoint
    }

    fn domain(&mut self, manager: usize) -> Result<Domain, Fault> {
        let manager = &self.program.managers[manager];
        let Choosing::Iterator { strategy, origin, classes } = &manager.choosing else {
            return Ok(Domain { strategy: None, size: 0, low: 0, classes: 0 });
        };
        self.control.join.load(self.program, manager.rule);
        let (context, registers) = (
            Context { program: self.program, database: self.database, marks: &self.control.marks },
            &mut self.control.join.registers,
        );
        let (low, size) = match origin {
            Origin::Relation(relation) => (0, self.database.relations[*relation].len() as u64),
            Origin::Universe(arity) => {
                (0, (self.program.universe.len() as u64).saturating_pow(*arity as u32))
            }
            Origin::Interval(ends) => {
                match context.integers(ends, registers).map_err(|_| Fault::Overflow)? {
                    Some((low, high)) if low <= high => (low, high.abs_diff(low) + 1),
                    _ => (0, 0),
                }
            }
        };
        let classes = match classes
            .as_ref()
            .map(|classes| context.value(classes, registers))
            .transpose()
            .map_err(|_| Fault::Overflow)?
        {
            Some(count) => count
                .and_then(|count| count.integer())
                .filter(|&count| count > 0 || size == 0)
                .ok_or(Fault::NoClasses)?,
            None => 0,
        };
        Ok(Domain { strategy: Some(*strategy), size, low, classes: classes.unsigned_abs() })
    }

    /// Makes the iterator for the least split value that is waiting.
    pub(super) fn create(&mut self, task: &Task) -> Event {
        let Purpose::Choose { manager, ref split } = task.purpose else {
            unreachable!("only choosing leaves values waiting")
        };
        let domain = match self.domain(manager) {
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
        }
        let saved_marks = match self.database.iterators.last() {
            Some(sibling) if sibling.start.pass == control.start.pass => sibling.saved_marks,
            _ => {
                self.program
                    .derived
                    .iter()
                    .for_each(|&relation| control.saved_marks.push(control.marks[relation]));
                control.saved_marks.len() - self.program.derived.len()
            }
        };
        control.tally.choices += 1;
        let (start, tally, first_finished) = (control.start, control.tally, control.finished.len());
        self.database.iterators.push(Iter {
            manager,
            domain,
            counter: 0,
            total: domain.total(),
            start,
            saved_marks,
            chosen: control.position.task - usize::from(control.wanted_count > 0),
            tally,
            first_finished,
        });
        control.peak_iterators = control.peak_iterators.max(depth as u64 + 1);
        Event::Created
    }

    fn backtrack(&mut self) -> Event {
        let (mut popped, verdict) = (0, self.control.verdict.unwrap_or(Verdict::Failed));
        while let Some(&top) = self.database.iterators.last() {
            let control = &mut *self.control;
            top.finished(control.tally, verdict).join(&mut control.finished, top.first_finished);
            if top.counter + 1 < top.total {
                self.move_to(top.counter + 1);
                return Event::Advanced { popped };
            }
            if self.database.iterators.len() == 1 {
                // The first iterator stays, so that the finished tree can still be shown.
                break;
            }
            self.database.iterators.pop();
            let table = &mut self.database.tables[top.manager];
            table.truncate(table.len() - 1);
            control.finished.truncate(top.first_finished);
            popped += 1;
        }
        if let Some(&root) = self.database.iterators.first() {
            self.rewind(root);
        }
        self.control.phase = Phase::Halted;
        Event::Exhausted
    }

    /// Restores the database to the start of the pass that made an iterator.
    #[inline]
    fn rewind(&mut self, iterator: Iter) {
        for (offset, &relation) in self.program.derived.iter().enumerate() {
            self.undo(relation, self.control.saved_marks[iterator.saved_marks + offset]);
        }
        self.control.saved_marks.truncate(iterator.saved_marks + self.program.derived.len());
    }

    /// Gives the top iterator another value, and starts its pass again.
    #[inline]
    fn move_to(&mut self, counter: u64) {
        let top = self.database.iterators.len() - 1;
        self.control.tally.choices += 1;
        let iterator = &mut self.database.iterators[top];
        (iterator.counter, iterator.tally) = (counter, self.control.tally);
        let iterator = *iterator;
        self.rewind(iterator);
        self.control.wanted.truncate(0);
        (self.control.wanted_count, self.control.verdict) = (0, None);
        self.begin_pass(iterator.start);
        self.control.position.chosen = iterator.chosen;
    }
}

impl Machine {
    /// Goes straight to the node with these values of its iterators, which a full search reaches at
    /// `step`. From there on it takes the same steps as that search.
    pub fn descend(&mut self, path: &[u64], step: u64) {
        for (depth, &counter) in path.iter().enumerate() {
            while self.database.iterators.len() == depth && !self.halted() {
                self.step();
            }
            if counter > 0 {
                let Self { program, finds_all, table_indexes, database, control } = self;
                Step { program, finds_all: *finds_all, table_indexes, database, control, fuel: 0 }
                    .move_to(counter);
            }
        }
        self.control.tally.steps = step;
    }
}
