//! The machine that runs SKY by the paper's search. [`pruned`] has the other.
//!
//! Its state is the database, a stack of iterators, and a place in the current pass. Relations only
//! grow along a path of the search, so the lengths from which they grew are all the trail that
//! backtracking needs. Of the tree it keeps the current path, and a summary of the last few finished
//! choices of each iterator on it; no step reads those.

mod absence;
mod agenda;
mod candidates;
mod context;
mod database;
mod groups;
mod instance;
mod iterator;
mod join;
mod pass;
mod progress;
pub mod pruned;
mod relation;
mod search;
mod searcher;
mod shortcuts;
mod state;
mod trail;
mod why;

use std::sync::Arc;

pub use absence::Obstruction;
use agenda::Agenda;
pub use database::Database;
use database::{Marks, SavedDatabase};
pub use instance::{Answer, Choice, Fact, Instance};
pub use iterator::PassStart;
use join::Join;
pub use pass::FUEL;
use progress::MOST_TUPLES;
pub use progress::{Event, Failure, Fault, Finished, Frame, Resumption, Standing, Tally, Verdict};
pub use searcher::{Search, Searcher};
pub use shortcuts::FEW;
pub use state::{Premise, State};
use trail::{Growth, Recent};

use super::plan::ManagerId;
use super::program::{Program, RuleId, TaskId};
use super::value::Value;
use crate::timeline::{self, Ledger, Paged, Series, Space, checkpointed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Generate,
    /// Iterators are waiting to be made for the task's split values.
    Create,
    Check {
        at_end: bool,
    },
    Backtrack,
    Halted,
}

/// Where the agenda's current task has got to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Position {
    /// The plan in which its join is paused.
    plan: Option<usize>,
    /// The tuples that the task has added so far.
    added: usize,
    /// The tasks before this one have all the iterators that they need in this pass.
    chosen: TaskId,
}

checkpointed! {
    #[derive(Clone, Debug, PartialEq)]
    pub struct Control saved as SavedControl {
        paged {
            trail: Growth,
            finished: Finished,
            /// Split values that have no iterator yet. While they are being made, the least is last.
            wanted: Value,
        }
        plain {
            marks: Vec<Marks>,
            recent: Recent,
            agenda: Agenda,
            join: Join,
            phase: Phase,
            position: Position,
            wanted_count: usize,
            pub start: PassStart,
            /// By the pass so far, and in all the derived relations.
            added: u64,
            pub tuples: u64,
            /// The first tuple that a rule did not derive for its negative value, and whether any
            /// tuple with such a value was derived.
            dropped: Option<(RuleId, Arc<[Value]>)>,
            pub has_kept_negative: bool,
            pub standing: Standing,
        }
    }
}

impl Control {
    /// Derived tuples, and iterators.
    #[inline]
    fn space(&self, database: &Database) -> Space {
        Space([self.tuples, database.iterators.len() as u64, 0, 0])
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    program: Arc<Program>,
    finds_all: bool,
    /// The one index of each manager's table.
    table_indexes: Vec<[Vec<usize>; 1]>,
    pub database: Database,
    pub control: Control,
}

impl Machine {
    pub fn new(program: Arc<Program>, finds_all: bool) -> Self {
        let database = Database::new(&program);
        let stratum = u32::from(program.strata[0].tasks.is_empty());
        let mut agenda = Agenda::default();
        agenda.add_all(&program.strata[stratum as usize].tasks);
        let control = Control {
            trail: Paged::default(),
            finished: Paged::default(),
            wanted: Paged::default(),
            marks: database
                .relations
                .iter()
                .map(|relation| Marks::settled(relation.len()))
                .collect(),
            recent: Recent::default(),
            agenda,
            join: Join::new(&program),
            phase: Phase::Generate,
            position: Position::default(),
            wanted_count: 0,
            start: PassStart { stratum, pass: stratum, is_first_of_stratum: true },
            added: 0,
            tuples: 0,
            dropped: None,
            has_kept_negative: false,
            standing: Standing::default(),
        };
        let table_indexes =
            program.managers.iter().map(|manager| [(0..manager.split_arity).collect()]).collect();
        Self { program, finds_all, table_indexes, database, control }
    }

    /// Its joins take shortcuts at more than so many candidates, in place of [`FEW`].
    pub fn with_few(mut self, few: usize) -> Self {
        self.database.few = few;
        self
    }

    #[inline]
    fn parts(&mut self) -> search::Step<'_> {
        let Self { program, finds_all, table_indexes, database, control } = self;
        search::Step { program, finds_all: *finds_all, table_indexes, database, control, fuel: 0 }
    }

    /// Takes at least one step, and stops at each solution for whoever prints them. A step pauses
    /// once it has looked at about `fuel` tuples. Gives the number that were looked at.
    pub fn advance_with(&mut self, until: u64, series: &mut Series, fuel: i64) -> i64 {
        let work = self.parts().advance(until, series, fuel);
        if self.control.standing.event == Event::Solved
            && self.control.standing.first_solution.is_none()
        {
            self.control.standing.first_solution = Some(self.facts().into());
        }
        work
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// The finished choices of the iterator at `depth`.
    pub fn finished(&self, depth: usize) -> &[Finished] {
        let first = |depth: usize| {
            self.database.iterators.get(depth).map(|iterator| iterator.first_finished)
        };
        self.control.finished.slice(
            first(depth).unwrap_or(0)..first(depth + 1).unwrap_or(self.control.finished.len()),
        )
    }

    /// What the user's generated predicates hold now.
    pub fn facts(&self) -> Vec<String> {
        self.program.printed(|relation| {
            let relation = &self.database.relations[relation];
            (0..relation.len()).map(|position| relation.tuple(position)).collect()
        })
    }

    pub fn is_generating(&self) -> bool {
        matches!(self.control.phase, Phase::Generate | Phase::Create)
    }

    /// The pass that the last step belonged to.
    pub fn last_pass(&self) -> u32 {
        let has_just_ended = matches!(
            self.control.standing.event,
            Event::Start | Event::Checked { .. } | Event::Fixpoint
        ) && self.is_generating();
        self.control.start.pass.saturating_sub(has_just_ended.into())
    }

    pub fn manager_of(&self, depth: usize) -> ManagerId {
        self.database.iterators[depth].manager
    }

    /// Gives the top iterator this value, as if the search had got there.
    fn move_to(&mut self, counter: u64) {
        self.parts().move_to(counter);
    }
}

impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        (&self.database, &self.control) == (&other.database, &other.control)
    }
}

impl timeline::Machine for Machine {
    type Checkpoint = (SavedDatabase, SavedControl);

    #[inline]
    fn step(&mut self) {
        self.advance(0, &mut Series::undivided());
    }

    fn advance(&mut self, until: u64, series: &mut Series) {
        self.advance_with(until, series, FUEL);
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.control.standing.tally.steps
    }

    #[inline]
    fn halted(&self) -> bool {
        self.control.phase == Phase::Halted
    }

    #[inline]
    fn space(&self) -> Space {
        self.control.space(&self.database)
    }

    fn bytes(&self) -> u64 {
        self.database.bytes() + self.control.paged_bytes()
    }

    fn checkpoint(&mut self, ledger: &Ledger) -> Self::Checkpoint {
        (self.database.snapshot(ledger), self.control.snapshot(ledger))
    }

    fn restore(&mut self, (database, control): &Self::Checkpoint) {
        self.database.restore(database);
        self.control.restore(control);
    }
}
