//! Tuples, choices and instances of rules, apart from the search that came to them.

use crate::sky::goals::{Content, Goal, Register};
use crate::sky::plan::{ManagerId, RelationId};
use crate::sky::program::{Manager, Program, RuleId};
use crate::sky::value::Value;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub relation: RelationId,
    pub tuple: Vec<Value>,
}

/// A rule, with values for its registers as far as they are known.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub rule: RuleId,
    pub registers: Vec<Option<Value>>,
}

impl Instance {
    pub fn new(
        program: &Program,
        rule: RuleId,
        values: impl Iterator<Item = (Register, Value)>,
    ) -> Self {
        let own = &program.rules[rule];
        let mut registers = vec![None; own.goals.registers.len()];
        for (register, value) in values.chain(own.constants.iter().copied()) {
            if let Some(place) = registers.get_mut(register as usize) {
                *place = Some(value);
            }
        }
        Self { rule, registers }
    }

    /// The rule of an iterator, with the split values and a member of one of its choices.
    pub fn choosing(
        program: &Program,
        manager: ManagerId,
        split: &[Value],
        member: &[Value],
    ) -> Self {
        let Manager { rule, literal, .. } = program.managers[manager];
        let pairs = program.rules[rule].goals.body.iter().flat_map(|goal| match goal {
            Goal::Choice { literal: own, split: splits, members } if *own == literal => splits
                .iter()
                .zip(split)
                .chain(members.iter().zip(member))
                .map(|(&register, &value)| (register, value))
                .collect(),
            _ => Vec::new(),
        });
        Self::new(program, rule, pairs)
    }

    /// Whether it has this member of the manager's iterator, as it has not where a constant differs.
    pub fn has_member(&self, program: &Program, manager: ManagerId, member: &[Value]) -> bool {
        program.rules[self.rule].goals.body.iter().any(|goal| {
            matches!(goal, Goal::Choice { literal, members, .. }
                if *literal == program.managers[manager].literal && self.values(members).is_some_and(|own| own == member))
        })
    }

    /// `None` unless they are all known.
    pub fn values(&self, registers: &[Register]) -> Option<Vec<Value>> {
        registers.iter().map(|&register| self.registers[register as usize]).collect()
    }

    pub fn head(&self, program: &Program) -> Option<Fact> {
        let rule = &program.rules[self.rule];
        Some(Fact { relation: rule.head, tuple: self.values(&rule.goals.head)? })
    }

    pub fn variable(&self, program: &Program, name: &str) -> Option<Value> {
        let mut contents = program.rules[self.rule].goals.registers.iter();
        self.registers
            [contents.position(|own| matches!(own, Content::Variable(own) if own == name))?]
    }
}

/// What an iterator takes, or in the pruned search what it does with one tuple.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub manager: ManagerId,
    pub split: Vec<Value>,
    pub answer: Answer,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// Each member is a tuple of the origin, and then any tag.
    Members {
        first: Vec<Vec<Value>>,
        total: u64,
    },
    Tagged(Vec<Value>),
    Included(Vec<Value>, bool),
    /// For `CO*`.
    Present(bool),
}

impl Answer {
    pub fn members(self) -> Vec<Vec<Value>> {
        match self {
            Self::Members { first, .. } => first,
            Self::Tagged(member) | Self::Included(member, true) => vec![member],
            Self::Included(_, false) | Self::Present(_) => Vec::new(),
        }
    }
}
