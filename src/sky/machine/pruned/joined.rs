//! The `fail` rules that have too many instances to list. Each new tuple is joined with the others.

use super::assignment::{Assignment, Cause, Conflict, Depths};
use super::clauses::{Clauses, Watch};
use super::ground::{Atom, Ground, Literal, Meaning};
use super::problem::Problem;
use crate::sky::goals::Goal;
use crate::sky::machine::context::Context;
use crate::sky::machine::database::{Database, Marks};
use crate::sky::machine::join::Join;
use crate::sky::machine::relation::Birth;
use crate::sky::plan::{Indexes, Plan, RelationId};
use crate::sky::planner::Planner;
use crate::sky::program::{Program, RuleId};
use crate::sky::value::Overflow;

const SPARE_LEVELS: usize = 32;

#[derive(Debug)]
pub struct JoinedRules {
    indexes: Indexes,
    /// For each relation, the plans that start from a new tuple of it.
    plans: Vec<Vec<(RuleId, Plan)>>,
    /// The relations that they read, and that no choice has a say in.
    fixed: Vec<RelationId>,
}

impl JoinedRules {
    pub fn new(program: &Program, ground: &Ground, clauses: &mut Clauses) -> Self {
        let mut indexes: Indexes =
            program.predicates.iter().map(|own| vec![(0..own.arity).collect()]).collect();
        let (mut plans, mut fixed) = (vec![Vec::new(); indexes.len()], Vec::new());
        let varies = |relation: RelationId| ground.tuples[relation].is_some();
        for &id in &ground.joined {
            let (rule, indexes) = (&program.rules[id], Some(&mut indexes));
            let own = Planner {
                relations: &rule.relations,
                managers: &[],
                indexes,
                spare_levels: SPARE_LEVELS,
            }
            .plans(&rule.goals.body, &rule.goals.constants(), &[], varies);
            for plan in own.incremental {
                plans[plan.trigger.expect("an incremental plan has a trigger")].push((id, plan));
            }
            fixed.extend(rule.relations.iter().filter(|&&relation| !varies(relation)));
        }
        fixed.sort_unstable();
        fixed.dedup();
        let read = ground.tuples.iter().zip(&plans).filter(|(_, plans)| !plans.is_empty());
        for &atom in read.flat_map(|(atoms, _)| atoms.iter().flatten()) {
            clauses.watch(clauses.of_atom(atom), Watch::Tuple(atom));
        }
        Self { indexes, plans, fixed }
    }
}

#[derive(Clone, Debug)]
pub struct Joiner {
    /// A tuple's birth names its atom.
    database: Database,
    marks: Vec<Marks>,
    /// Each tuple's relation, and the position of its literal on the trail.
    added: Vec<(RelationId, usize)>,
    pub join: Join,
    /// The rule that fired last, with its instance in the registers, unless it overflowed.
    pub fired: Option<(RuleId, Result<(), Overflow>)>,
}

impl Joiner {
    pub fn new(Problem { program, ground, joined, .. }: &Problem) -> Self {
        let mut database = Database::empty(&joined.indexes);
        for &id in &joined.fixed {
            let tuples = &ground.possible[id];
            for position in 0..tuples.len() {
                database.relations[id].insert(
                    tuples.tuple(position),
                    Birth::default(),
                    &joined.indexes[id],
                );
            }
        }
        let marks =
            database.relations.iter().map(|relation| Marks::settled(relation.len())).collect();
        Self { database, marks, added: Vec::new(), join: Join::new(program), fired: None }
    }

    pub fn add(
        &mut self,
        problem: &Problem,
        atom: Atom,
        place: usize,
        assignment: &Assignment,
    ) -> Result<(), Conflict> {
        let Problem { program, ground, joined, .. } = problem;
        let Meaning::Tuple { relation, position } = ground.meanings[atom as usize] else {
            unreachable!("only tuples are joined")
        };
        let id = relation as usize;
        let tuple = ground.possible[id].tuple(position as usize);
        self.database.relations[id].insert(tuple, Birth { by: atom, pass: 0 }, &joined.indexes[id]);
        self.added.push((id, place));
        self.marks[id].visible += 1;
        let context = Context { program, database: &self.database, marks: &self.marks };
        self.fired = joined.plans[id].iter().find_map(|(rule, plan)| {
            self.join.load(&program.rules[*rule].constants);
            let outcome = self.join.run(&context, plan, false, &mut { i64::MAX }).map(drop);
            (outcome.is_err() || self.join.matches > 0).then_some((*rule, outcome))
        });
        self.marks[id].stable += 1;
        let Some((rule, _)) = self.fired else { return Ok(()) };
        self.join.abandon();
        let (rule, mut depths) = (&program.rules[rule], Depths::default());
        for goal in &rule.goals.body {
            if let Goal::Holds(atom, columns) = goal
                && let tuples = &self.database.relations[rule.relations[*atom]]
                && ground.tuples[rule.relations[*atom]].is_some()
                && let Some(position) =
                    tuples.find(columns.iter().map(|&own| self.join.registers[own as usize]))
            {
                depths =
                    depths | assignment.depths(problem.clauses.of_atom(tuples.births[position].by));
            }
        }
        Err(Conflict { literal: Literal::FALSE, cause: Cause::Joined, depths })
    }

    #[inline]
    pub fn undo(&mut self, length: usize) {
        while let Some((id, _)) = self.added.pop_if(|(_, place)| *place >= length) {
            let kept = self.database.relations[id].len() - 1;
            self.database.relations[id].truncate(kept);
            self.database.groups.cut(id, kept);
            self.marks[id] = Marks::settled(kept);
        }
    }
}
