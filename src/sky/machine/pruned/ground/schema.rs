//! How to find the instances of one rule: a join that takes every choice and every negation of a
//! chosen tuple to hold, and the parts of an instance that are left for the search.

use crate::sky::goals::{Content, Formula, Goal, Goals, Known, Pattern, Register};
use crate::sky::plan::{Indexes, ManagerId, Plans, RelationId};
use crate::sky::planner::Planner;
use crate::sky::program::{Choosing, Program, RuleId};
use crate::sky::syntax::Expr;
use crate::sky::value::Value;

/// The levels that a plan may have for alternative orders.
const SPARE_LEVELS: usize = 32;

/// A goal that choices have a say in.
#[derive(Clone, Debug)]
pub enum Part {
    Holds(RelationId, Vec<Register>),
    Lacks {
        relation: RelationId,
        pattern: Pattern,
        is_guessed: bool,
    },
    Chosen {
        manager: ManagerId,
        split: Vec<Register>,
        members: Vec<Register>,
    },
    /// The number of tuples that match is in the register.
    Counts(RelationId, Pattern, Register),
}

/// What an instance concludes.
#[derive(Clone, Debug)]
pub enum Head {
    Tuple(RelationId, Vec<Register>),
    /// That a manager has an iterator for these split values.
    Iterator(ManagerId, Vec<Register>),
    Failure,
}

#[derive(Debug)]
pub struct Schema {
    pub rule: RuleId,
    pub head: Head,
    pub parts: Vec<Part>,
    pub plans: Plans,
    pub constants: Vec<(Register, Value)>,
    pub registers: usize,
}

pub struct Schemer<'a> {
    pub program: &'a Program,
    /// For each relation, whether choices have a say in it.
    pub varies: &'a [bool],
    pub indexes: &'a mut Indexes,
}

/// Whether the goal before a choice holds wherever that choice's iterator exists: neither it nor
/// the goals that it shares variables with tell the rest of the rule more than the split values.
fn is_implied(
    goals: &Goals,
    goal: usize,
    (choice, split): (usize, &[Register]),
    given: &Known,
) -> bool {
    let own = |goal: &Goal| {
        let mut registers = goal.registers();
        registers.retain(|register| !split.contains(register) && !given.contains(register));
        registers
    };
    let (before, after) = goals.body.split_at(choice);
    let mut linked: Known = own(&before[goal]).into_iter().collect();
    while let Some(more) = before.iter().map(own).find(|registers| {
        let shared = registers.iter().filter(|register| linked.contains(register)).count();
        0 < shared && shared < registers.len()
    }) {
        linked.extend(more);
    }
    let mut later = after.iter().flat_map(Goal::registers).chain(goals.head.iter().copied());
    !later.any(|register| linked.contains(&register))
}

impl Schemer<'_> {
    /// One for each iterator of the rule, and last one for its head.
    pub fn of(&mut self, id: RuleId, grows: &dyn Fn(RelationId) -> bool) -> Vec<Schema> {
        let rule = &self.program.rules[id];
        let iterators: Vec<_> = (rule.goals.body.iter().enumerate())
            .filter_map(|(position, goal)| {
                let Goal::Choice { literal, split, .. } = goal else { return None };
                let manager = rule.managers[*literal]?;
                let choosing = &self.program.managers[manager].choosing;
                matches!(choosing, Choosing::Iterator { .. }).then_some((position, manager, split))
            })
            .collect();
        let mut schemas = Vec::new();
        for &(position, manager, split) in &iterators {
            let known = rule.goals.known_after(&rule.goals.body[..position]);
            let goals =
                rule.goals.body[..position].iter().filter(|goal| goal.binds(&known).is_some());
            let goals = goals.map(|goal| (goal.clone(), true)).collect();
            schemas.push(self.schema(id, Head::Iterator(manager, split.clone()), goals, grows));
        }
        let given = rule.goals.constants();
        let is_needed = |goal: usize| {
            !iterators.iter().any(|&(choice, _, split)| {
                goal < choice && is_implied(&rule.goals, goal, (choice, split), &given)
            })
        };
        let goals = rule.goals.body.iter().cloned().zip((0..).map(is_needed)).collect();
        let head = if self.program.plain.rules[id].head.is_failure() {
            Head::Failure
        } else {
            Head::Tuple(rule.head, rule.goals.head.clone())
        };
        schemas.push(self.schema(id, head, goals, grows));
        schemas
    }

    /// Each goal comes with whether an instance needs it as a part.
    fn schema(
        &mut self,
        id: RuleId,
        head: Head,
        body: Vec<(Goal, bool)>,
        grows: &dyn Fn(RelationId) -> bool,
    ) -> Schema {
        let (program, rule) = (self.program, &self.program.rules[id]);
        let (mut goals, mut relations) = (rule.goals.clone(), rule.relations.clone());
        let (mut joined, mut parts, mut results) = (Vec::new(), Vec::new(), Known::new());
        for (mut goal, is_needed) in body {
            let (mut own, registers) = (Vec::new(), goal.registers());
            if let Goal::Interval { ends: formulas, .. } | Goal::Compare(_, formulas) = &mut goal {
                for formula in formulas {
                    self.name_counts(formula, &relations, &mut goals, (&mut joined, &mut own));
                }
            }
            let mut is_told = true;
            match goal {
                Goal::Holds(atom, ref columns) if self.varies[relations[atom]] => {
                    own.push(Part::Holds(relations[atom], columns.clone()));
                    joined.push(goal);
                }
                Goal::Lacks(atom, pattern) if self.varies[relations[atom]] => {
                    own.push(Part::Lacks { relation: relations[atom], pattern, is_guessed: false });
                }
                Goal::Choice { literal, split, members } => {
                    let manager = rule.managers[literal].expect("a choice has a manager");
                    if let Choosing::Guess(relation) = program.managers[manager].choosing {
                        let pattern = split.into_iter().map(Some).collect();
                        own.push(Part::Lacks { relation, pattern, is_guessed: true });
                    } else {
                        joined.push(Goal::Holds(relations.len(), members.clone()));
                        relations.push(program.predicates.len() + manager);
                        own.push(Part::Chosen { manager, split, members });
                    }
                }
                _ => {
                    is_told = !own.is_empty();
                    joined.push(goal);
                }
            }
            if is_needed {
                // The rest of a fixed goal is kept only to explain the instance by.
                let is_named = |register: &Register| {
                    matches!(goals.registers[*register as usize], Content::Variable(_))
                };
                results
                    .extend(registers.into_iter().filter(|register| is_told || is_named(register)));
                results.extend(own.iter().filter_map(|part| match part {
                    Part::Counts(.., number) => Some(*number),
                    _ => None,
                }));
                parts.extend(own);
            }
        }
        match &head {
            Head::Tuple(relation, columns) if !self.varies[*relation] => {
                results = columns.iter().copied().collect();
            }
            Head::Tuple(_, columns) | Head::Iterator(_, columns) => results.extend(columns),
            Head::Failure => {}
        }
        let results: Vec<_> = results.into_iter().collect();
        let indexes = Some(&mut *self.indexes);
        let plans =
            Planner { relations: &relations, managers: &[], indexes, spare_levels: SPARE_LEVELS }
                .plans(&joined, &goals.constants(), &results, grows);
        let constants = goals.constant_values(&program.symbols);
        Schema { rule: id, head, parts, plans, constants, registers: goals.registers.len() }
    }

    /// Puts a register in the place of each count that varies. It goes through all that the count
    /// may come to.
    fn name_counts(
        &self,
        formula: &mut Formula,
        relations: &[RelationId],
        goals: &mut Goals,
        (joined, parts): (&mut Vec<Goal>, &mut Vec<Part>),
    ) {
        match formula {
            Formula::Count(atom, pattern) if self.varies[relations[*atom]] => {
                let number = goals.registers.len() as Register;
                goals.registers.push(Content::Unnamed);
                parts.push(Part::Counts(relations[*atom], pattern.clone(), number));
                let most = std::mem::replace(formula, Formula::Register(number));
                let ends = [goals.formula(&Expr::integer(0)), most];
                joined.push(Goal::Interval { ends, member: number, holds: true });
            }
            Formula::Binary(_, operands) => {
                for operand in operands.iter_mut() {
                    crate::source::nesting::descend(|| {
                        self.name_counts(operand, relations, goals, (joined, parts))
                    });
                }
            }
            _ => {}
        }
    }
}
