//! The tuples that have been derived on the current path.
//!
//! More than those is known to hold: a `fail` rule may demand a tuple that nothing has given yet.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::Machine;
use super::assignment::{Cause, Truth};
use super::clauses::Source;
use super::ground::{Atom, Literal, Meaning};
use super::problem::Problem;
use crate::sky::machine::relation::{Birth, Relation};
use crate::sky::machine::{Event, Fact, Instance};
use crate::sky::plan::RelationId;
use crate::sky::value::Value;

impl Machine {
    fn holds(&self, literal: Literal) -> bool {
        self.propagator.assignment.truth(self.problem.clauses.literal(literal)) == Truth::Holds
    }

    /// The literals that the last choice has added, or before any choice all of them.
    pub(super) fn recent(&self) -> &[Literal] {
        let trail = &self.propagator.assignment.trail;
        match (self.path.standing.event, self.path.levels.last()) {
            (Event::Exhausted | Event::Solved, _) => &[],
            (_, level) => &trail[level.map_or(0, |level| level.start)..],
        }
    }

    /// In order of derivation, each with its rule. The `hidden` literals count as unknown.
    fn derived(&self, hidden: &HashSet<Literal>) -> Vec<(Atom, u32)> {
        let Problem { ground, clauses, .. } = &*self.problem;
        let holds = |literal: &Literal| {
            self.holds(*literal) && !hidden.contains(&clauses.literal(*literal))
        };
        let needs_deriving = |literal: &&Literal| {
            literal.is_positive()
                && matches!(
                    ground.meanings[literal.atom()],
                    Meaning::Tuple { .. } | Meaning::Auxiliary
                )
        };
        let (mut awaited, mut readers, mut ready) =
            (HashMap::new(), HashMap::<_, Vec<_>>::new(), Vec::new());
        for atom in (1..ground.meanings.len()).filter(|&atom| holds(&Literal::of(atom as Atom))) {
            for &rule in &clauses.rules_of[atom] {
                let body = ground.body(&ground.rules[rule as usize]);
                if body.iter().all(holds) {
                    let premises =
                        body.iter().filter(needs_deriving).filter(|&&own| own != Literal::TRUE);
                    premises
                        .clone()
                        .for_each(|premise| readers.entry(premise.atom()).or_default().push(rule));
                    match premises.count() {
                        0 => ready.push(rule),
                        count => _ = awaited.insert(rule, count),
                    }
                }
            }
        }
        let (mut derived, mut seen, mut next) = (Vec::new(), HashSet::new(), 0);
        while let Some(&rule) = ready.get(next) {
            next += 1;
            let Some(head) = ground.rules[rule as usize].head.filter(|&head| seen.insert(head))
            else {
                continue;
            };
            derived.push((head, rule));
            for reader in readers.remove(&(head as usize)).unwrap_or_default() {
                let left = awaited.entry(reader).or_insert(1);
                *left -= 1;
                ready.extend((*left == 0).then_some(reader));
            }
        }
        derived
    }

    /// Each relation, and the position from which its tuples are new. A birth names a ground rule.
    pub fn relations(&self) -> Vec<(Cow<'_, Relation>, usize)> {
        let Problem { program, ground, .. } = &*self.problem;
        let has_begun = self.path.standing.event != Event::Start;
        let is_first_step = self.path.standing.tally.steps == 1;
        let mut all: Vec<_> = (program.predicates.iter().zip(&ground.possible).zip(&ground.tuples))
            .map(|((predicate, possible), atoms)| {
                let given = predicate.facts.len();
                if atoms.is_none() && (has_begun || possible.len() == given) {
                    return (
                        Cow::Borrowed(possible),
                        if is_first_step { given } else { possible.len() },
                    );
                }
                let (mut tuples, index) =
                    (Relation::new(predicate.arity, 1), [(0..predicate.arity).collect()]);
                predicate
                    .facts
                    .iter()
                    .for_each(|fact| _ = tuples.insert(fact, Birth::default(), &index));
                (Cow::Owned(tuples), given)
            })
            .collect();
        let earlier = self.derived(&self.recent().iter().copied().collect());
        let batches = if has_begun {
            vec![(earlier, true), (self.derived(&HashSet::new()), false)]
        } else {
            Vec::new()
        };
        for (batch, is_old) in batches {
            for (atom, rule) in batch {
                if let Meaning::Tuple { relation, position } = ground.meanings[atom as usize] {
                    let (tuple, (tuples, first_new)) = (
                        ground.possible[relation as usize].tuple(position as usize),
                        &mut all[relation as usize],
                    );
                    tuples.to_mut().insert(
                        tuple,
                        Birth { by: rule, pass: 0 },
                        &[(0..tuple.len()).collect()],
                    );
                    *first_new = if is_old { tuples.len() } else { *first_new };
                }
            }
        }
        all
    }

    /// The instance that a birth names, where choices have a say in the relation.
    pub fn instance(&self, relation: RelationId, birth: Birth) -> Option<Instance> {
        let Problem { program, ground, .. } = &*self.problem;
        ground.tuples[relation].as_ref()?;
        ground.instance(program, birth.by as usize)
    }

    /// The tuples that a rule forbids.
    pub fn ruled_out(&self, relation: RelationId) -> Vec<&[Value]> {
        let (Problem { ground, clauses, .. }, assignment) =
            (&*self.problem, &self.propagator.assignment);
        if matches!(self.path.standing.event, Event::Start | Event::Solved | Event::Exhausted) {
            return Vec::new();
        }
        let atoms = ground.tuples[relation].iter().flatten().enumerate();
        let forbidden = atoms.filter_map(|(position, &atom)| {
            let absence = !clauses.of_atom(atom);
            let is_by_rule = match assignment.cause(absence) {
                Cause::Clause(clause) => {
                    matches!(clauses.sources[clause as usize], Source::Rule(_))
                }
                cause => matches!(cause, Cause::Count(_)),
            };
            (assignment.truth(absence) == Truth::Holds && is_by_rule)
                .then(|| ground.possible[relation].tuple(position))
        });
        forbidden.collect()
    }

    /// At a solution, what its relations hold.
    pub fn facts(&self) -> Vec<String> {
        let Problem { program, ground, .. } = &*self.problem;
        program.printed(|relation| {
            let (possible, atoms) = (&ground.possible[relation], &ground.tuples[relation]);
            let holds = |&position: &usize| {
                atoms.as_ref().is_none_or(|atoms| self.holds(Literal::of(atoms[position])))
            };
            (0..possible.len()).filter(holds).map(|position| possible.tuple(position)).collect()
        })
    }

    pub(super) fn fact(&self, atom: Atom) -> Option<Fact> {
        let Meaning::Tuple { relation, position } = self.problem.ground.meanings[atom as usize]
        else {
            return None;
        };
        let tuple =
            self.problem.ground.possible[relation as usize].tuple(position as usize).to_vec();
        Some(Fact { relation: relation as usize, tuple })
    }

    /// What the iterator for these split values gives so far. `None` if it has decided nothing.
    pub fn members(&self, manager: usize, split: &[Value]) -> Option<Vec<Vec<Value>>> {
        let own = self
            .problem
            .ground
            .decisions
            .iter()
            .filter(|own| own.manager == manager && *own.split == *split);
        let taken: Vec<_> = own
            .flat_map(|decision| decision.values.clone())
            .filter(|&value| self.holds(Literal::of(value)))
            .collect();
        (!taken.is_empty()).then(|| {
            taken.into_iter().flat_map(|value| self.choice_of(value).answer.members()).collect()
        })
    }
}
