//! Join plans: the goals of a rule in a good order, each knowing what is bound when it runs.

use super::goals::{Formula, Goal, Known, Pattern, Register};
use super::syntax::{Comparison, Operator};

pub type RelationId = usize;
pub type ManagerId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Any,
    Equals(Register),
    Binds(Register),
}

/// Which of a relation's tuples a scan sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    /// Those from before the last pass.
    Stable,
    /// Those that the last pass added.
    Recent,
    All,
}

#[derive(Clone, Debug)]
pub struct Lookup {
    pub relation: RelationId,
    pub age: Age,
    /// An index of the relation, with the registers that hold its key.
    pub index: Option<(usize, Vec<Register>)>,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug)]
pub enum Term {
    Register(Register),
    Count(Box<Lookup>),
    Binary(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Debug)]
pub enum Op {
    Scan(Lookup),
    Absent(Lookup),
    Each { ends: [Term; 2], member: Register },
    Within { ends: [Term; 2], member: Register, holds: bool },
    Test(Comparison, [Term; 2]),
    Assign(Register, Term),
    Choice { manager: ManagerId, split: Vec<Register>, columns: Vec<Column> },
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub ops: Vec<Op>,
    /// After so many operations the result is known, and the rest need only one way to hold.
    pub decisive: usize,
    /// The relation whose recent tuples it starts from.
    pub trigger: Option<RelationId>,
}

/// A rule's plans for one purpose: one that looks at everything, and one for each way that a pass
/// can have given it something new.
#[derive(Clone, Debug)]
pub struct Plans {
    pub whole: Plan,
    pub incremental: Vec<Plan>,
}

pub struct Planner<'a> {
    /// For each atom of the goals, and for each literal that makes choices.
    pub relations: &'a [RelationId],
    pub managers: &'a [Option<ManagerId>],
    /// For each relation, the columns of each index. `None` plans without indexes.
    pub indexes: Option<&'a mut Vec<Vec<Vec<usize>>>>,
}

fn columns(pattern: impl Iterator<Item = Option<Register>>, known: &Known) -> Vec<Column> {
    let mut bound_here = Known::new();
    let column = |place| match place {
        None => Column::Any,
        Some(register) if known.contains(&register) || !bound_here.insert(register) => {
            Column::Equals(register)
        }
        Some(register) => Column::Binds(register),
    };
    pattern.map(column).collect()
}

impl Planner<'_> {
    fn lookup(&mut self, atom: usize, pattern: &Pattern, age: Age, known: &Known) -> Lookup {
        let relation = self.relations[atom];
        let keyed = pattern.iter().enumerate().filter_map(|(column, place)| {
            Some((column, place.filter(|register| known.contains(register))?))
        });
        let (keyed, key): (Vec<_>, Vec<_>) = keyed.unzip();
        let index = self.indexes.as_mut().filter(|_| !key.is_empty() && age != Age::Recent).map(
            |indexes| {
                let own = &mut indexes[relation];
                let position = own.iter().position(|index| *index == keyed).unwrap_or(own.len());
                own.extend((position == own.len()).then_some(keyed));
                (position, key)
            },
        );
        Lookup { relation, age, index, columns: columns(pattern.iter().copied(), known) }
    }

    pub fn term(&mut self, formula: &Formula, known: &Known) -> Term {
        match formula {
            Formula::Register(register) => Term::Register(*register),
            Formula::Count(atom, pattern) => {
                Term::Count(Box::new(self.lookup(*atom, pattern, Age::All, known)))
            }
            Formula::Binary(operator, operands) => {
                Term::Binary(*operator, Box::new(self.terms(operands, known)))
            }
        }
    }

    fn terms(&mut self, formulas: &[Formula; 2], known: &Known) -> [Term; 2] {
        [self.term(&formulas[0], known), self.term(&formulas[1], known)]
    }

    fn op(&mut self, goal: &Goal, age: Age, known: &Known) -> Op {
        match goal {
            Goal::Holds(atom, registers) => Op::Scan(self.lookup(
                *atom,
                &registers.iter().copied().map(Some).collect(),
                age,
                known,
            )),
            Goal::Lacks(atom, pattern) => Op::Absent(self.lookup(*atom, pattern, Age::All, known)),
            Goal::Interval { ends, member, holds } if known.contains(member) => {
                Op::Within { ends: self.terms(ends, known), member: *member, holds: *holds }
            }
            Goal::Interval { ends, member, .. } => {
                Op::Each { ends: self.terms(ends, known), member: *member }
            }
            Goal::Compare(comparison, sides) => match goal.assignment(known) {
                Some((register, formula)) => Op::Assign(register, self.term(&formula, known)),
                None => Op::Test(*comparison, self.terms(sides, known)),
            },
            Goal::Choice { literal, split, members } => Op::Choice {
                manager: self.managers[*literal].unwrap_or_default(),
                split: split.clone(),
                columns: columns(members.iter().copied().map(Some), known),
            },
        }
    }

    /// Goals that cannot be carried out, as in the part of a rule left of an iterator, are left out.
    pub fn plan(
        &mut self,
        goals: &[Goal],
        ages: &[Age],
        mut known: Known,
        results: &[Register],
    ) -> Plan {
        let (mut waiting, mut ops, mut decisive): (Vec<_>, _, _) =
            ((0..goals.len()).collect(), Vec::new(), 0);
        let mut trigger = None;
        loop {
            // The fewer tuples a goal is likely to give, the sooner it comes.
            let cost = |&index: &usize| {
                let binds = goals[index].binds(&known)?;
                let rank = match &goals[index] {
                    _ if ages[index] == Age::Recent => 0,
                    _ if binds.is_empty() => 1,
                    Goal::Compare(..) => 2,
                    Goal::Choice { .. } => 3,
                    Goal::Holds(_, registers) if registers.len() > binds.len() => 4,
                    Goal::Holds(..) => 5,
                    _ => 6,
                };
                Some((rank, index, binds))
            };
            let Some((_, index, binds)) = waiting.iter().filter_map(cost).min() else {
                return Plan { ops, decisive, trigger };
            };
            ops.push(self.op(&goals[index], ages[index], &known));
            if let (Age::Recent, Goal::Holds(atom, _)) = (ages[index], &goals[index]) {
                trigger = Some(self.relations[*atom]);
            }
            if binds.iter().any(|register| results.contains(register)) {
                decisive = ops.len();
            }
            known.extend(binds);
            waiting.retain(|&other| other != index);
        }
    }

    pub fn plans(
        &mut self,
        goals: &[Goal],
        known: &Known,
        results: &[Register],
        grows: impl Fn(RelationId) -> bool,
    ) -> Plans {
        let growing: Vec<_> = goals
            .iter()
            .map(|goal| matches!(goal, Goal::Holds(atom, _) if grows(self.relations[*atom])))
            .collect();
        let whole = self.plan(goals, &vec![Age::All; goals.len()], known.clone(), results);
        let incremental = (0..goals.len()).filter(|&index| growing[index]).map(|recent| {
            let age = |index: usize| match index.cmp(&recent) {
                std::cmp::Ordering::Less if growing[index] => Age::Stable,
                std::cmp::Ordering::Equal => Age::Recent,
                _ => Age::All,
            };
            self.plan(goals, &(0..goals.len()).map(age).collect::<Vec<_>>(), known.clone(), results)
        });
        Plans { incremental: incremental.collect(), whole }
    }
}
