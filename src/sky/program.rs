//! A program ready to run: numbered relations, iteration managers, and the tasks of each pass.

use std::sync::Arc;

use super::analysis::Analysis;
use super::builder::Builder;
use super::goals::{Goals, Register};
use super::lookahead::Lookahead;
pub use super::lower::{Input, Remarks};
use super::machine::{Event, Machine};
use super::plan::{ManagerId, Plan, Plans, RelationId, Term};
use super::syntax::{Plain, Section, Strategy};
use super::universe::Universe;
use super::value::{Symbols, Value};
use crate::source::{Diagnostic, Source};
use crate::timeline::{Machine as _, Series};

pub type RuleId = usize;
pub type TaskId = usize;
pub type Tasks = std::ops::Range<TaskId>;

#[derive(Debug)]
pub struct Predicate {
    pub name: String,
    pub arity: usize,
    /// Where its rules are, if it has any.
    pub section: Option<Section>,
    pub is_helper: bool,
    /// Sorted.
    pub facts: Vec<Vec<Value>>,
    /// The columns of each index. The first has them all.
    pub indexes: Vec<Vec<usize>>,
    /// The manager of the guesses about it.
    pub guesses: Option<ManagerId>,
    pub readers: Readers,
}

/// The tasks that have a plan which starts from a relation's recent tuples, in ascending order.
#[derive(Clone, Debug, Default)]
pub struct Readers {
    pub in_pass: Vec<TaskId>,
    pub in_check: Vec<TaskId>,
}

#[derive(Debug)]
pub enum Origin {
    Relation(RelationId),
    Interval([Term; 2]),
    /// All tuples of so many values.
    Universe(usize),
}

#[derive(Debug)]
pub enum Choosing {
    Iterator {
        strategy: Strategy,
        origin: Origin,
        classes: Option<Term>,
    },
    /// Whether an atom of this relation is absent or present.
    Guess(RelationId),
}

/// Keeps the iterators of one constructor, one for each value of its split arguments.
#[derive(Debug)]
pub struct Manager {
    pub choosing: Choosing,
    pub rule: RuleId,
    pub literal: usize,
    pub split_arity: usize,
    pub lookahead: Option<Lookahead>,
}

#[derive(Debug)]
pub struct Rule {
    pub head: RelationId,
    pub goals: Goals,
    /// For each of the goals' atoms, and for each literal.
    pub relations: Vec<RelationId>,
    pub managers: Vec<Option<ManagerId>>,
    pub constants: Vec<(Register, Value)>,
    /// The columns of its head in which a negative value derives nothing.
    pub unsigned: Vec<usize>,
    /// Finds how a given head was derived.
    pub why: Plan,
}

#[derive(Debug)]
pub enum Purpose {
    /// Finds the split values for which a manager needs an iterator.
    Choose {
        manager: ManagerId,
        split: Vec<Register>,
    },
    Derive,
    /// Derives a predicate of `[check]`, which the next task can use at once.
    Prepare {
        is_first: bool,
    },
    Refute,
}

#[derive(Debug)]
pub struct Task {
    pub rule: RuleId,
    pub purpose: Purpose,
    pub plans: Plans,
    /// Whether what it finds can change with more than its positive atoms, so that it must look at
    /// everything each time.
    pub is_volatile: bool,
}

#[derive(Debug, Default)]
pub struct Stratum {
    pub tasks: Tasks,
    /// The generated relations that its iterators range over.
    pub origins: Vec<RelationId>,
}

#[derive(Debug)]
pub struct Checks {
    pub after_each_pass: Tasks,
    /// Those of them that are volatile.
    pub volatile: Vec<TaskId>,
    pub at_end: Tasks,
}

#[derive(Debug)]
pub struct Program {
    pub plain: Plain,
    pub symbols: Symbols,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    pub managers: Vec<Manager>,
    /// The first derives the unions of bounds, and is not checked.
    pub strata: Vec<Stratum>,
    pub checks: Checks,
    pub tasks: Vec<Task>,
    /// Of any one rule.
    pub most_registers: usize,
    pub universe: Universe,
    /// The relations that rules add to.
    pub derived: Vec<RelationId>,
    pub has_guesses: bool,
}

/// The steps that working out a question about a program may take before it runs.
const MOST_STEPS_AHEAD: u64 = 2000;

/// All the tuples that rules without choices derive. `None` if that fails, or takes long.
fn derive(plain: Plain) -> Option<Vec<Vec<Value>>> {
    let analysis = Analysis::new(&plain);
    let program = Arc::new(Builder::build(plain, &analysis));
    let mut machine = Machine::new(Arc::clone(&program), false);
    while !machine.halted() && machine.steps() < MOST_STEPS_AHEAD {
        machine.advance(MOST_STEPS_AHEAD, &mut Series::undivided());
    }
    let tuples = program.derived.iter().flat_map(|&relation| {
        let relation = &machine.database.relations[relation];
        (0..relation.len()).map(|position| relation.tuple(position).to_vec())
    });
    (machine.control.event == Event::Solved).then(|| tuples.collect())
}

impl Program {
    /// The remarks get every warning, and the errors if there is no program.
    pub fn read(file: &Source, input: Input, remarks: &mut Remarks) -> Option<Self> {
        let (mut plain, bounded) = super::lower::lower(file, input, remarks)
            .map_err(|error| remarks.notes.push(error))
            .ok()?;
        let analysis = Analysis::new(&plain);
        remarks.notes.extend(analysis.check(&plain));
        if remarks.notes.iter().any(Diagnostic::is_error) {
            return None;
        }
        remarks.notes.extend(super::premature::warnings(&plain, &analysis));
        remarks.notes.extend(super::universe::warning(&plain));
        remarks.notes.extend(bounded.warnings(derive));
        super::lower::prepare_guesses(&mut plain, &analysis);
        let analysis = Analysis::new(&plain);
        Some(Builder::build(plain, &analysis))
    }

    pub fn write(&self, value: Value) -> String {
        self.symbols.constant(value).to_string()
    }

    pub fn write_all(&self, values: &[Value], separator: &str) -> String {
        values.iter().map(|&value| self.write(value)).collect::<Vec<_>>().join(separator)
    }

    /// `p(a,1)`.
    pub fn fact(&self, relation: RelationId, tuple: &[Value]) -> String {
        let name = &self.predicates[relation].name;
        if tuple.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", self.write_all(tuple, ","))
        }
    }

    /// The predicates that a solution consists of.
    pub fn shown(&self) -> impl Iterator<Item = RelationId> {
        let is_shown = |&relation: &RelationId| {
            self.predicates[relation].section == Some(Section::Generate)
                && !self.predicates[relation].is_helper
        };
        self.derived.iter().copied().filter(is_shown)
    }
}
