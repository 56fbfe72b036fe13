//! From plain rules to a [`Program`]: numbering, planning, and sorting the rules into tasks.

use std::collections::{BTreeMap, BTreeSet};

use super::analysis::{Analysis, Need};
use super::goals::{Content, Goal, Goals, Register};
use super::plan::{Age, Indexes, ManagerId, Plans, RelationId};
use super::planner::Planner;
use super::program::{
    Checks, Choosing, Manager, Origin, Predicate, Program, Purpose, Readers, Rule, RuleId, Stratum,
    Task,
};
use super::syntax::{Expr, FAIL, FAIL_AT_END, Literal, Plain, Section, Source as Holding};
use super::universe::Universe;
use super::value::Symbols;

/// The levels for alternative orders: of one plan, and of all a program's together.
const MOST_SPARE_LEVELS: usize = 256;
const SPARE_LEVELS_IN_ALL: usize = 1 << 18;

pub struct Builder<'a> {
    plain: &'a Plain,
    analysis: &'a Analysis,
    indexes: Indexes,
    spare_levels: usize,
    rules: Vec<Rule>,
    tasks: Vec<Task>,
    managers: Vec<Manager>,
    guesses: BTreeMap<RelationId, ManagerId>,
}

impl Builder<'_> {
    pub fn build(plain: Plain, analysis: &Analysis) -> Program {
        let indexes =
            analysis.signatures.iter().map(|(_, arity)| vec![(0..*arity).collect()]).collect();
        let most_plans: usize = plain.rules.iter().map(|rule| rule.body.len() + 1).sum();
        let mut builder = Builder {
            plain: &plain,
            analysis,
            indexes,
            spare_levels: (SPARE_LEVELS_IN_ALL / most_plans.max(1)).clamp(1, MOST_SPARE_LEVELS),
            rules: Vec::new(),
            tasks: Vec::new(),
            managers: Vec::new(),
            guesses: BTreeMap::new(),
        };
        (0..plain.rules.len()).for_each(|rule| builder.add_rule(rule));
        let in_section = |section| {
            (0..plain.rules.len())
                .filter(|&rule| plain.rules[rule].section == section)
                .collect::<Vec<_>>()
        };
        let orders = [in_section(Section::Bounds)].into_iter().chain(analysis.strata(&plain));
        let strata = orders.map(|order| builder.stratum(&order)).collect();
        let checks = builder.checks(&analysis.in_order(&in_section(Section::Check)));
        let mut readers = builder.readers(&checks);
        let Builder { indexes, mut rules, tasks, managers, guesses, .. } = builder;

        let constant = |content: &'_ Content| {
            if let Content::Constant(constant) = content { Some(constant.clone()) } else { None }
        };
        let in_rules: Vec<_> =
            rules.iter().flat_map(|rule| &rule.goals.registers).filter_map(constant).collect();
        let symbols = Symbols::new(plain.facts.values().flatten().flatten().chain(&in_rules));
        for rule in &mut rules {
            rule.constants = rule.goals.constant_values(&symbols);
        }
        let most_registers = rules.iter().map(|rule| rule.goals.registers.len()).max().unwrap_or(0);
        let predicates: Vec<_> = (analysis.signatures.iter().enumerate())
            .map(|(relation, signature)| Predicate {
                name: signature.0.clone(),
                arity: signature.1,
                section: analysis.sections[relation],
                is_helper: plain.helpers.contains(&signature.0),
                facts: plain
                    .facts
                    .get(signature)
                    .into_iter()
                    .flatten()
                    .map(|tuple| tuple.iter().map(|c| symbols.value(c)).collect())
                    .collect(),
                indexes: Vec::new(),
                guesses: guesses.get(&relation).copied(),
                readers: std::mem::take(&mut readers[relation]),
            })
            .collect();
        let heads =
            plain.rules.iter().zip(&analysis.heads).filter(|(rule, _)| !rule.head.is_failure());
        let derived = heads.map(|(_, &head)| head).collect::<BTreeSet<_>>().into_iter().collect();
        let universe = Universe::of(&plain, &symbols);
        let mut program = Program {
            plain,
            symbols,
            predicates,
            rules,
            managers,
            strata,
            checks,
            tasks,
            most_registers,
            universe,
            derived,
            has_guesses: !guesses.is_empty(),
        };
        program
            .predicates
            .iter_mut()
            .zip(indexes)
            .for_each(|(predicate, own)| predicate.indexes = own);
        program
    }

    fn add_rule(&mut self, id: RuleId) {
        let (written, analysis, head) =
            (&self.plain.rules[id], self.analysis, self.analysis.heads[id]);
        let mut goals =
            Goals::of(written, |atom| analysis.is_recursive(head, analysis.number(atom)));
        let choices: Vec<_> = goals
            .body
            .iter()
            .filter_map(|goal| {
                if let Goal::Choice { literal, split, .. } = goal {
                    Some((*literal, split.len()))
                } else {
                    None
                }
            })
            .collect();
        let mut managers = vec![None; written.body.len()];
        for (literal, split_arity) in choices {
            let choosing = self.choosing(&written.body[literal], &mut goals);
            let next = self.managers.len();
            let manager = if let Choosing::Guess(relation) = choosing {
                *self.guesses.entry(relation).or_insert(next)
            } else {
                next
            };
            self.managers.extend((manager == next).then_some(Manager {
                choosing,
                rule: id,
                literal,
                split_arity,
            }));
            managers[literal] = Some(manager);
        }
        let relations = analysis.relations(&goals);
        let given = goals.constants().into_iter().chain(goals.head.iter().copied()).collect();
        let why =
            Planner { relations: &relations, managers: &managers, indexes: None, spare_levels: 0 }
                .plan(&goals.body, &vec![Age::All; goals.body.len()], given, &[]);
        // A bound only says what may be held, so it loses nothing.
        let keeps_all = self.plain.is_signed || written.section == Section::Bounds;
        let unsigned = if keeps_all { Vec::new() } else { written.computed_columns() };
        self.rules.push(Rule {
            head,
            goals,
            relations,
            managers,
            constants: Vec::new(),
            unsigned,
            why,
        });
    }

    fn choosing(&mut self, literal: &Literal, goals: &mut Goals) -> Choosing {
        let (analysis, indexes) = (self.analysis, &mut self.indexes);
        let mut term = |expr: &Expr| {
            let formula = goals.formula(expr);
            let relations = analysis.relations(goals);
            Planner {
                relations: &relations,
                managers: &[],
                indexes: Some(indexes),
                spare_levels: 0,
            }
            .term(&formula, &goals.constants())
        };
        let origin = match literal.source() {
            Some(Holding::Atom(atom)) => Origin::Relation(analysis.number(atom)),
            Some(Holding::Interval { ends, .. }) => {
                Origin::Interval([term(&ends[0]), term(&ends[1])])
            }
            other => Origin::Universe(other.map_or(0, |universe| universe.arguments().len())),
        };
        match (literal, origin) {
            (Literal::Iterate { strategy, classes, .. }, origin) => Choosing::Iterator {
                strategy: *strategy,
                origin,
                classes: classes.as_ref().map(term),
            },
            (_, Origin::Relation(relation)) => Choosing::Guess(relation),
            _ => unreachable!("only an atom is guessed"),
        }
    }

    /// For the goals of a rule before `end`.
    fn plans(
        &mut self,
        id: RuleId,
        end: usize,
        results: &[Register],
        grows: impl Fn(RelationId) -> bool,
    ) -> Plans {
        let Rule { goals, relations, managers, .. } = &self.rules[id];
        Planner {
            relations,
            managers,
            indexes: Some(&mut self.indexes),
            spare_levels: self.spare_levels,
        }
        .plans(&goals.body[..end], &goals.constants(), results, grows)
    }

    fn stratum(&mut self, order: &[RuleId]) -> Stratum {
        let own: BTreeSet<_> = order.iter().map(|&rule| self.analysis.heads[rule]).collect();
        let (first, mut origins) = (self.tasks.len(), Vec::new());
        for &rule in order {
            let (body, head) =
                (self.rules[rule].goals.body.clone(), self.rules[rule].goals.head.clone());
            for (position, goal) in body.iter().enumerate() {
                if let Goal::Choice { literal, split, .. } = goal
                    && let Some(manager) = self.rules[rule].managers[*literal]
                {
                    let plans =
                        self.plans(rule, position, split, |relation| own.contains(&relation));
                    self.tasks.push(Task {
                        rule,
                        purpose: Purpose::Choose { manager, split: split.clone() },
                        plans,
                        is_volatile: false,
                    });
                }
            }
            let plans = self.plans(rule, body.len(), &head, |relation| own.contains(&relation));
            self.tasks.push(Task { rule, purpose: Purpose::Derive, plans, is_volatile: false });
            let ranged_over = self.analysis.uses[rule].iter().filter(|(used, need)| {
                *need == Need::Origin && self.analysis.sections[*used].is_some()
            });
            origins.extend(ranged_over.map(|(used, _)| *used));
        }
        Stratum { tasks: first..self.tasks.len(), origins }
    }

    /// For each relation.
    fn readers(&self, checks: &Checks) -> Vec<Readers> {
        let mut all = vec![Readers::default(); self.analysis.signatures.len()];
        for (id, task) in self.tasks.iter().enumerate() {
            let triggers: BTreeSet<_> =
                task.plans.incremental.iter().filter_map(|plan| plan.trigger).collect();
            for relation in triggers {
                let Readers { in_pass, in_check } = &mut all[relation];
                if checks.after_each_pass.contains(&id) { in_check } else { in_pass }.push(id);
            }
        }
        all
    }

    fn checks(&mut self, order: &[RuleId]) -> Checks {
        let analysis = self.analysis;
        let is_derived = |relation: RelationId| analysis.sections[relation].is_some();
        // A relation is volatile if it can lose tuples as the search goes deeper.
        let mut volatile = BTreeSet::new();
        for &rule in order {
            if analysis.uses[rule].iter().any(|&(used, need)| {
                volatile.contains(&used) || (need != Need::Positive && is_derived(used))
            }) {
                volatile.insert(analysis.heads[rule]);
            }
        }
        let mut prepared = BTreeSet::new();
        let [after_each_pass, at_end] = [FAIL, FAIL_AT_END].map(|verdict| {
            let mut wanted: BTreeSet<_> = analysis
                .signatures
                .iter()
                .position(|(name, arity)| name == verdict && *arity == 0)
                .into_iter()
                .collect();
            for &rule in order.iter().rev() {
                if wanted.contains(&analysis.heads[rule]) {
                    wanted.extend(
                        analysis.uses[rule]
                            .iter()
                            .map(|(used, _)| *used)
                            .filter(|used| !prepared.contains(used)),
                    );
                }
            }
            let (first, mut started) = (self.tasks.len(), BTreeSet::new());
            for &rule in order.iter().filter(|&&rule| wanted.contains(&analysis.heads[rule])) {
                let (head, refutes) =
                    (analysis.heads[rule], self.plain.rules[rule].head.is_failure());
                // What is negated only grows, so a rule that did not fire needs a new tuple to fire.
                let can_flip = analysis.uses[rule].iter().any(|&(used, need)| {
                    volatile.contains(&used) || (need == Need::Counted && is_derived(used))
                });
                let is_volatile = verdict == FAIL_AT_END
                    || if refutes { can_flip } else { volatile.contains(&head) };
                let (results, length) =
                    (self.rules[rule].goals.head.clone(), self.rules[rule].goals.body.len());
                let plans = self
                    .plans(rule, length, &results, |relation| !is_volatile && is_derived(relation));
                let purpose = if refutes {
                    Purpose::Refute
                } else {
                    Purpose::Prepare { is_first: started.insert(head) }
                };
                self.tasks.push(Task { rule, purpose, plans, is_volatile });
            }
            prepared = wanted;
            first..self.tasks.len()
        });
        let volatile = after_each_pass.clone().filter(|&id| self.tasks[id].is_volatile).collect();
        Checks { after_each_pass, volatile, at_end }
    }
}
