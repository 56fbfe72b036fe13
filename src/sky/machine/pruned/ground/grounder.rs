//! Grounding a program, one group of mutually recursive predicates after another.

use std::collections::{HashMap, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::auxiliary::Auxiliaries;
use super::iterators::Iterators;
use super::schema::{Head, Part, Schema, Schemer};
use super::{Ground, Meaning, Obstacle, timing};
use crate::sky::analysis::Analysis;
use crate::sky::machine::context::Context;
use crate::sky::machine::database::{Database, Marks};
use crate::sky::machine::join::{Join, Outcome};
use crate::sky::machine::relation::Birth;
use crate::sky::plan::{Indexes, Plan, RelationId};
use crate::sky::program::{Program, RuleId};
use crate::sky::value::Value;

/// What grounding may take: candidates of joins, and instances and atoms.
const IN_ALL: Budget = Budget { work: 60_000_000, size: 2_000_000 };
/// A `fail` rule that has many instances is sooner joined during the search. One with two chosen
/// tuples may have more, since its instances rule values out before they are tried.
const OF_A_NARROW_CHECK: Budget = Budget { work: 20_000_000, size: 1_000_000 };
const OF_A_WIDE_CHECK: Budget = Budget { work: 2_000_000, size: 40_000 };
/// The candidates of a join between looks at the budget.
const SLICE: i64 = 1 << 14;

#[derive(Clone, Copy)]
pub struct Budget {
    work: i64,
    size: i64,
}

impl Budget {
    pub fn take(&mut self, size: u64) -> Result<(), Obstacle> {
        self.size = self.size.saturating_sub_unsigned(size);
        if self.size < 0 || self.work < 0 { Err(Obstacle::TooLarge) } else { Ok(()) }
    }
}

/// The results of a schema's join, one after another.
#[derive(Default)]
pub struct Matches {
    pub values: Vec<Value>,
    pub count: usize,
}

pub struct Grounder<'a> {
    pub program: &'a Program,
    pub ground: Ground,
    pub database: Database,
    pub marks: Vec<Marks>,
    pub indexes: Indexes,
    pub join: Join,
    pub budget: Budget,
    /// Of applying rules, from 1. A tuple is born in one, and derived from those of earlier ones.
    round: u32,
    pub iterators: Iterators,
    pub auxiliaries: Auxiliaries,
    /// The position of a ground rule, by the hash of its head and body.
    pub known_rules: HashMap<u64, u32>,
}

/// Each comes after all that it depends on.
fn components(analysis: &Analysis) -> Vec<Vec<RelationId>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = analysis.signatures.iter().map(|_| graph.add_node(())).collect();
    for (&head, uses) in analysis.heads.iter().zip(&analysis.uses) {
        uses.iter().for_each(|&(used, _)| _ = graph.add_edge(nodes[head], nodes[used], ()));
    }
    let numbers = |members: Vec<petgraph::graph::NodeIndex>| {
        members.iter().map(|node| node.index()).collect()
    };
    kosaraju_scc(&graph).into_iter().map(numbers).collect()
}

pub fn ground(program: &Program) -> Result<Ground, (RuleId, Obstacle)> {
    let analysis = Analysis::new(&program.plain);
    if let Some(rule) = timing::untimely_check(program, &analysis) {
        return Err((rule, Obstacle::Timing));
    }
    let mut rules_of = vec![Vec::new(); program.predicates.len()];
    analysis.heads.iter().enumerate().for_each(|(rule, &head)| rules_of[head].push(rule));
    let mut indexes: Indexes = program.predicates.iter().map(|own| own.indexes.clone()).collect();
    indexes.extend(
        (0..program.managers.len())
            .map(|manager| vec![(0..super::iterators::member_arity(program, manager)).collect()]),
    );
    let (mut varies, mut groups) = (vec![false; program.predicates.len()], Vec::new());
    for mut component in components(&analysis) {
        component.sort_unstable();
        let mut rules: Vec<_> = component.iter().flat_map(|&own| &rules_of[own]).copied().collect();
        rules.sort_unstable();
        let is_chosen = rules.iter().any(|&rule| {
            program.rules[rule].managers.iter().any(Option::is_some)
                || analysis.uses[rule].iter().any(|&(used, _)| varies[used])
        });
        component.iter().for_each(|&own| varies[own] = is_chosen);
        let mut schemer = Schemer { program, varies: &varies, indexes: &mut indexes };
        let grows = |relation| component.binary_search(&relation).is_ok();
        let schemas: Vec<_> = rules.iter().flat_map(|&rule| schemer.of(rule, &grows)).collect();
        groups.push((component, schemas));
    }
    let database = Database::of_facts(program, &indexes);
    let mut join = Join::new(program);
    let schemas = groups.iter().flat_map(|(_, schemas)| schemas);
    join.registers.resize(schemas.map(|schema| schema.registers).max().unwrap_or(0), Value(0));
    let ground = Ground {
        tuples: varies.iter().map(|&varies| varies.then(Vec::new)).collect(),
        meanings: vec![Meaning::Auxiliary],
        recorded: vec![Vec::new(); program.rules.len()],
        ..Ground::default()
    };
    let mut grounder = Grounder {
        program,
        ground,
        marks: database.relations.iter().map(|relation| Marks::settled(relation.len())).collect(),
        database,
        indexes,
        join,
        budget: IN_ALL,
        round: 1,
        iterators: Iterators::new(program),
        auxiliaries: Auxiliaries::default(),
        known_rules: HashMap::new(),
    };
    for (component, schemas) in &groups {
        grounder.add_component(component, schemas)?;
    }
    let mut seen = HashSet::new();
    grounder.ground.guessed.retain(|&atom| seen.insert(atom));
    Ok(Ground { possible: grounder.database.relations, ..grounder.ground })
}

impl Grounder<'_> {
    fn add_component(
        &mut self,
        component: &[RelationId],
        schemas: &[Schema],
    ) -> Result<(), (RuleId, Obstacle)> {
        let blame = |schema: &Schema| {
            let rule = schema.rule;
            move |obstacle| (rule, obstacle)
        };
        for schema in schemas {
            match schema.head {
                Head::Iterator(manager, _) => self.list_members(manager),
                Head::Failure => self.add_check(schema),
                Head::Tuple(..) => Ok(()),
            }
            .map_err(blame(schema))?;
        }
        let schemas: Vec<_> =
            schemas.iter().filter(|schema| !matches!(schema.head, Head::Failure)).collect();
        let mut found: Vec<_> = schemas.iter().map(|_| Matches::default()).collect();
        let mut is_first = true;
        while is_first
            || component.iter().any(|&own| self.marks[own].stable < self.marks[own].visible)
        {
            for (schema, found) in schemas.iter().zip(&mut found) {
                let Schema { plans, .. } = schema;
                for plan in
                    if is_first { std::slice::from_ref(&plans.whole) } else { &plans.incremental }
                {
                    self.run(schema, plan, found).map_err(blame(schema))?;
                }
            }
            for &own in component {
                let (stable, visible) =
                    (self.marks[own].visible, self.database.relations[own].len() as u32);
                self.marks[own] = Marks { stable, visible };
            }
            (is_first, self.round) = (false, self.round + 1);
        }
        component.iter().for_each(|&own| self.name_tuples(own));
        for (schema, found) in schemas.iter().zip(&found) {
            self.add_instances(schema, found).map_err(blame(schema))?;
        }
        Ok(())
    }

    fn name_tuples(&mut self, relation: RelationId) {
        if self.ground.tuples[relation].is_none() {
            return;
        }
        let atoms: Vec<_> = (0..self.database.relations[relation].len() as u32)
            .map(|position| {
                self.ground.add_atom(Meaning::Tuple { relation: relation as u32, position })
            })
            .collect();
        for &fact in &atoms[..self.program.predicates[relation].facts.len()] {
            self.ground.add_rule(Some(fact), &[], None);
        }
        self.ground.tuples[relation] = Some(atoms);
    }

    fn add_check(&mut self, schema: &Schema) -> Result<(), Obstacle> {
        let mut found = Matches::default();
        let can_be_joined = !schema.parts.is_empty()
            && schema.parts.iter().all(|part| matches!(part, Part::Holds(..)));
        let before = self.budget;
        if can_be_joined {
            let own = if schema.parts.len() <= 2 { OF_A_NARROW_CHECK } else { OF_A_WIDE_CHECK };
            self.budget =
                Budget { work: own.work.min(before.work), size: own.size.min(before.size) };
        }
        let allowed = self.budget;
        let outcome = self.run(schema, &schema.plans.whole, &mut found);
        let work = before.work - (allowed.work - self.budget.work);
        if can_be_joined && outcome == Err(Obstacle::TooLarge) {
            self.budget = Budget { work: work.max(OF_A_WIDE_CHECK.work), ..before };
            self.ground.joined.push(schema.rule);
            return Ok(());
        }
        self.budget = Budget { work, size: before.size - (allowed.size - self.budget.size) };
        outcome.and_then(|()| self.add_instances(schema, &found))
    }

    /// Adds the heads of a plan's matches to what is possible, and keeps the matches that need an
    /// instance.
    fn run(&mut self, schema: &Schema, plan: &Plan, found: &mut Matches) -> Result<(), Obstacle> {
        if plan.trigger.is_some_and(|own| self.marks[own].stable == self.marks[own].visible) {
            return Ok(());
        }
        self.join.abandon();
        self.join.load(&schema.constants);
        let (mut is_resumed, width) = (false, plan.results.len());
        loop {
            let context =
                Context { program: self.program, database: &self.database, marks: &self.marks };
            let mut fuel = SLICE;
            let outcome = self.join.run(&context, plan, is_resumed, &mut fuel);
            let (results, count) =
                (std::mem::take(&mut self.join.results), std::mem::take(&mut self.join.matches));
            self.budget.work -= SLICE - fuel;
            let mut tuple = Vec::new();
            for values in (0..count).map(|nth| &results[nth * width..][..width]) {
                if let Head::Tuple(relation, columns) = &schema.head {
                    let value = |column| values[plan.results.partition_point(|own| own < column)];
                    tuple.clear();
                    tuple.extend(columns.iter().map(value));
                    if !self.admit(schema.rule, *relation, &tuple)
                        || self.ground.tuples[*relation].is_none()
                    {
                        continue;
                    }
                }
                found.values.extend(values);
                found.count += 1;
                self.budget.size -= 1;
            }
            self.budget.take(0)?;
            match outcome.map_err(|_| Obstacle::Fault)? {
                Outcome::Finished => return Ok(()),
                Outcome::Paused => is_resumed = true,
            }
        }
    }

    /// Tells whether the rule may derive the tuple.
    fn admit(&mut self, rule: RuleId, relation: RelationId, tuple: &[Value]) -> bool {
        if self.program.rules[rule].unsigned.iter().any(|&column| tuple[column].0 < 0) {
            self.ground.dropped.get_or_insert_with(|| (rule, tuple.into()));
            return false;
        }
        let tuples = &mut self.database.relations[relation];
        // A tuple takes less than an instance, and longer than a candidate.
        if tuples.insert(
            tuple,
            Birth { by: rule as u32, pass: self.round },
            &self.indexes[relation],
        ) {
            self.budget.work -= 8;
        }
        true
    }
}
