//! What the rules tell of each column: the values that it may hold, and which columns are of one sort.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use crate::sky::goals::{Content, Formula, Goal, Register};
use crate::sky::machine::{Instance, State};
use crate::sky::plan::RelationId;
use crate::sky::program::{Choosing, Origin, Program, RuleId};
use crate::sky::syntax::{Comparison, Literal, Source, Strategy};
use crate::sky::value::Value;

/// A column with more values is not drawn.
pub const MOST_VALUES: usize = 40;
/// A value that takes more rules to reach a column is found when it is derived.
const ROUNDS: usize = 4;

/// `None` where they are many, or unknown.
type Values = Option<BTreeSet<Value>>;

pub struct Columns {
    /// For each relation, the number of its first column.
    starts: Vec<usize>,
    values: Vec<Values>,
    sorts: Vec<usize>,
    /// For each sort, whether it counts positions: `N + 1` occurs there, or a permutation's tag.
    is_position: Vec<bool>,
}

fn few(values: impl Iterator<Item = Value>) -> Values {
    let mut all = BTreeSet::new();
    values.into_iter().all(|value| (all.insert(value), all.len()).1 <= MOST_VALUES).then_some(all)
}

/// Each register of a rule that stands in a column, with that relation and column.
fn places(program: &Program, id: RuleId) -> Vec<(Register, RelationId, usize, bool)> {
    let rule = &program.rules[id];
    let of = |relation, registers: Vec<Option<Register>>, is_positive| {
        registers
            .into_iter()
            .enumerate()
            .filter_map(move |(column, own)| Some((own?, relation, column, is_positive)))
    };
    let all = |registers: &[Register]| registers.iter().copied().map(Some).collect();
    let in_body = rule.goals.body.iter().flat_map(|goal| match goal {
        Goal::Holds(atom, registers) => Some(of(rule.relations[*atom], all(registers), true)),
        Goal::Lacks(atom, pattern) => Some(of(rule.relations[*atom], pattern.clone(), false)),
        Goal::Choice { literal, split, members } => {
            match program.managers[rule.managers[*literal]?].choosing {
                Choosing::Guess(relation) => Some(of(relation, all(split), false)),
                Choosing::Iterator { origin: Origin::Relation(relation), .. } => {
                    Some(of(relation, all(&members[..program.predicates[relation].arity]), true))
                }
                Choosing::Iterator { .. } => None,
            }
        }
        Goal::Interval { .. } | Goal::Compare(..) => None,
    });
    in_body.flatten().chain(of(rule.head, all(&rule.goals.head), false)).collect()
}

/// The registers that range over an interval or over tags, with its ends.
fn intervals(state: &State, id: RuleId) -> Vec<(Register, [i64; 2])> {
    let (rule, written) = (&state.program.rules[id], &state.program.plain.rules[id]);
    let blank = Instance::new(state.program, id, std::iter::empty());
    let number = |formula: &Formula| state.value(&blank, formula)?.integer();
    // The rule has these expressions already, so they add no register.
    let of_expr = |expr| {
        let mut goals = rule.goals.clone();
        let formula = goals.formula(expr);
        let same = |atom: usize| rule.goals.atoms.iter().position(|own| *own == goals.atoms[atom]);
        match formula {
            Formula::Count(atom, pattern) => number(&Formula::Count(same(atom)?, pattern)),
            _ if goals.atoms.len() == rule.goals.atoms.len()
                && goals.registers.len() == rule.goals.registers.len() =>
            {
                number(&formula)
            }
            _ => None,
        }
    };
    let of_goal = |goal: &Goal| match goal {
        Goal::Interval { ends, member, holds: true } => {
            vec![Some((*member, [number(&ends[0]), number(&ends[1])]))]
        }
        Goal::Choice { literal, members, .. }
            if let Literal::Iterate { strategy, origin, classes, .. } = &written.body[*literal] =>
        {
            let ends = if let Source::Interval { ends, .. } = origin {
                Some(ends.each_ref().map(of_expr))
            } else {
                None
            };
            let size = match (
                &state.program.managers[rule.managers[*literal].unwrap_or_default()].choosing,
                ends,
            ) {
                (Choosing::Iterator { origin: Origin::Relation(own), .. }, _) => {
                    Some(state.relation(*own).len() as i64)
                }
                (_, Some([Some(low), Some(high)])) => high.checked_sub(low - 1),
                _ => None,
            };
            let tags = classes
                .as_ref()
                .map(of_expr)
                .or((*strategy == Strategy::Permutation).then_some(size));
            vec![
                members.first().copied().zip(ends),
                members.last().copied().zip(tags.map(|last| [Some(1), last])),
            ]
        }
        _ => Vec::new(),
    };
    let all = rule.goals.body.iter().flat_map(of_goal).flatten();
    all.filter_map(|(register, [low, high])| Some((register, [low?, high?])))
        .filter(|(_, [low, high])| low <= high)
        .collect()
}

impl Columns {
    /// The state is that before the first step.
    pub fn new(state: &State) -> Self {
        let program = state.program;
        let starts = program
            .predicates
            .iter()
            .scan(0, |next, own| Some(std::mem::replace(next, *next + own.arity)))
            .collect();
        let given = |own: &'_ crate::sky::program::Predicate| {
            (0..own.arity)
                .map(|column| few(own.facts.iter().map(|fact| fact[column])))
                .collect::<Vec<_>>()
        };
        let values: Vec<_> = program.predicates.iter().flat_map(given).collect();
        let mut columns =
            Self { starts, sorts: Vec::new(), is_position: vec![false; values.len()], values };
        let all: Vec<_> = (0..program.rules.len())
            .map(|rule| (places(program, rule), intervals(state, rule)))
            .collect();
        let mut sorts = UnionFind::new(columns.values.len());
        let mut positions = Vec::new();
        for (id, (places, _)) in all.iter().enumerate() {
            let goals = &program.rules[id].goals;
            for (nth, &(register, relation, column, _)) in places.iter().enumerate() {
                let (own, is_variable) = (
                    columns.starts[relation] + column,
                    matches!(goals.registers[register as usize], Content::Variable(_)),
                );
                if let Some(&(_, other, its_column, _)) =
                    places[..nth].iter().find(|other| other.0 == register && is_variable)
                {
                    sorts.union(own, columns.starts[other] + its_column);
                }
                let counts = |goal: &Goal| match goal {
                    Goal::Compare(
                        Comparison::Equal,
                        [Formula::Register(own), Formula::Binary(..)],
                    ) => *own == register && !is_variable,
                    Goal::Choice { literal, members, .. } => {
                        let written = &program.plain.rules[id].body[*literal];
                        matches!(written, Literal::Iterate { strategy: Strategy::Permutation, .. })
                            && members.last() == Some(&register)
                    }
                    _ => false,
                };
                positions.extend(goals.body.iter().any(counts).then_some(own));
            }
        }
        columns.sorts = sorts.into_labeling();
        positions.into_iter().for_each(|own| columns.is_position[columns.sorts[own]] = true);
        for (id, (places, intervals)) in
            std::iter::repeat_n(all.iter().enumerate(), ROUNDS).flatten()
        {
            columns.add_heads(program, id, places, intervals);
        }
        columns
    }

    fn add_heads(
        &mut self,
        program: &Program,
        id: RuleId,
        places: &[(Register, RelationId, usize, bool)],
        intervals: &[(Register, [i64; 2])],
    ) {
        let rule = &program.rules[id];
        for (column, &register) in rule.goals.head.iter().enumerate() {
            let in_atoms = places.iter().filter(|place| place.0 == register && place.3);
            let in_atoms = in_atoms.map(|&(_, relation, column, _)| {
                self.values[self.starts[relation] + column].clone()
            });
            let in_intervals = intervals
                .iter()
                .filter(|own| own.0 == register)
                .map(|&(_, [low, high])| few((low..=high).map(Value)));
            let constant = rule
                .constants
                .iter()
                .filter(|own| own.0 == register)
                .map(|own| few([own.1].into_iter()));
            let limits = in_atoms.chain(in_intervals).chain(constant).flatten();
            let (derived, own) =
                (limits.reduce(|a, b| &a & &b), &mut self.values[self.starts[rule.head] + column]);
            *own = own
                .take()
                .zip(derived)
                .and_then(|(before, derived)| few(before.into_iter().chain(derived)));
        }
    }

    pub fn values(&self, relation: RelationId, column: usize) -> Option<&BTreeSet<Value>> {
        self.values[self.starts[relation] + column].as_ref()
    }

    pub fn sort(&self, relation: RelationId, column: usize) -> usize {
        self.sorts[self.starts[relation] + column]
    }

    pub fn is_position(&self, relation: RelationId, column: usize) -> bool {
        self.is_position[self.sort(relation, column)]
    }
}
