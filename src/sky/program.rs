//! A program ready to run: numbered relations, iteration managers, and the tasks of each pass.

use std::fmt::Write;

use super::goals::{Goals, Register};
pub use super::lower::{Input, Remarks};
use super::plan::{ManagerId, Plan, Plans, RelationId, Term};
use super::syntax::{Plain, Section, Strategy};
use super::universe::Universe;
use super::value::{Symbols, Value};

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
}

impl Manager {
    /// The relation that it guesses about, if it is for a `CO*`.
    pub fn guessed(&self) -> Option<RelationId> {
        if let Choosing::Guess(relation) = self.choosing { Some(relation) } else { None }
    }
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

impl Program {
    pub fn write(&self, value: Value) -> String {
        self.symbols.constant(value).to_string()
    }

    pub fn write_all(&self, values: &[Value], separator: &str) -> String {
        values.iter().map(|&value| self.write(value)).collect::<Vec<_>>().join(separator)
    }

    /// `p(a,1)`.
    pub fn fact(&self, relation: RelationId, tuple: &[Value]) -> String {
        let mut fact = self.predicates[relation].name.clone();
        for (column, &value) in tuple.iter().enumerate() {
            fact.push(if column == 0 { '(' } else { ',' });
            _ = write!(fact, "{}", self.symbols.constant(value));
        }
        fact.extend((!tuple.is_empty()).then_some(')'));
        fact
    }
}
