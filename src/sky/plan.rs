//! Join plans: the goals of a rule in a good order, each knowing what is bound when it runs.

use super::goals::{Formula, Goal, Known, Pattern, Register};
use super::symmetry::{is_symmetric, must_differ};
use super::syntax::{Comparison, Operator};
use crate::source::nesting;

pub type RelationId = usize;
pub type ManagerId = usize;
/// For each relation, the columns of each index.
pub type Indexes = Vec<Vec<Vec<usize>>>;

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
    /// All but the one that the plan started from, if no other is recent.
    Others,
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

/// Gives candidates, one after another.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Generator {
    Scan(Lookup),
    Each { ends: [Term; 2], member: Register },
    Choice { manager: ManagerId, split: Vec<Register>, columns: Vec<Column> },
}

/// Holds in one way or in none.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Guard {
    Compare(Orders, [Register; 2]),
    /// A comparison of sums. For small integers, the first two registers less the last two have
    /// the sign that decides it.
    Balance(Orders, [Register; 4], Box<[Term; 2]>),
    Test(Orders, Box<[Term; 2]>),
    Absent(Box<Lookup>),
    /// The middle register is from the first to the last, which are integers.
    Between([Register; 3]),
    Within {
        ends: Box<[Term; 2]>,
        member: Register,
        holds: bool,
    },
    Assign(Register, Term),
    /// An assignment of a sum of registers, each with a factor of 1, -1 or 0. The first has 1.
    AssignSum(Register, [(Register, i32); 3], Box<Term>),
}

/// Which of less, equal and greater a comparison accepts, as three bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders(u8);

impl Orders {
    const EQUAL: Self = Self(0b010);

    fn of(comparison: Comparison) -> Self {
        Self(match comparison {
            Comparison::Less => 0b001,
            Comparison::Equal => Self::EQUAL.0,
            Comparison::Greater => 0b100,
            Comparison::LessOrEqual => 0b011,
            Comparison::NotEqual => 0b101,
            Comparison::GreaterOrEqual => 0b110,
        })
    }

    #[inline(always)]
    pub fn accept(self, left: i64, right: i64) -> bool {
        self.0 >> (left.cmp(&right) as i8 + 1) & 1 == 1
    }
}

impl Term {
    /// `Some` for a sum of up to three registers, each with its sign.
    fn summands(&self, sign: i32) -> Option<Vec<(Register, i32)>> {
        let of_operands = |[left, right]: &[Self; 2], right_sign| {
            let both =
                nesting::descend(|| Some([left.summands(sign)?, right.summands(right_sign)?]))?;
            Some(both.concat()).filter(|all| all.len() <= 3)
        };
        match self {
            Self::Register(register) => Some(vec![(*register, sign)]),
            Self::Binary(Operator::Add, operands) => of_operands(operands, sign),
            Self::Binary(Operator::Subtract, operands) => of_operands(operands, -sign),
            _ => None,
        }
    }

    /// `Some` for one operation on two registers.
    fn on_registers(&self) -> Option<(Operator, Register, Register)> {
        match self {
            Self::Binary(operator, operands)
                if let [Self::Register(a), Self::Register(b)] = **operands =>
            {
                Some((*operator, a, b))
            }
            _ => None,
        }
    }
}

impl Guard {
    fn assignment(register: Register, term: Term) -> Self {
        let operands = match term.summands(1).as_deref() {
            Some(&[a, b]) => [a, b, (b.0, 0)],
            Some(&[a, b, c]) => [a, b, c],
            _ => return Self::Assign(register, term),
        };
        Self::AssignSum(register, operands, Box::new(term))
    }

    fn test(comparison: Comparison, sides: [Term; 2]) -> Self {
        use Operator::{Add, Subtract};
        let registers = match (&sides, sides[0].on_registers(), sides[1].on_registers()) {
            (&[Term::Register(a), Term::Register(b)], ..) => {
                return Self::Compare(Orders::of(comparison), [a, b]);
            }
            (_, Some((Add, a, b)), Some((Add, c, d))) => [a, b, c, d],
            (_, Some((Subtract, a, b)), Some((Subtract, c, d))) => [a, d, b, c],
            _ => return Self::Test(Orders::of(comparison), Box::new(sides)),
        };
        Self::Balance(Orders::of(comparison), registers, Box::new(sides))
    }
}

/// A generator, and what each of its candidates must pass.
#[derive(Clone, Debug)]
pub struct Level {
    pub generator: Generator,
    pub guards: Vec<Guard>,
    pub sieve: Option<Sieve>,
}

/// An equation of sums among the guards of a scan, as a test that needs only the tuple: two of its
/// columns, with their signs, must add up to two registers with theirs.
#[derive(Clone, Copy, Debug)]
pub struct Sieve {
    pub columns: [(usize, i64); 2],
    pub registers: [(Register, i64); 2],
}

impl Level {
    fn sieve(&self) -> Option<Sieve> {
        let Generator::Scan(Lookup { columns, index: None, .. }) = &self.generator else {
            return None;
        };
        // An earlier guard of any other kind might overflow, and must get its turn.
        let first = self.guards.iter().find(|guard| !matches!(guard, Guard::Compare(..)))?;
        let Guard::Balance(Orders::EQUAL, operands, _) = first else { return None };
        let (mut own, mut others) = (Vec::new(), Vec::new());
        for (&register, sign) in operands.iter().zip([1, 1, -1, -1]) {
            match columns.iter().position(|&column| column == Column::Binds(register)) {
                Some(column) => own.push((column, sign)),
                None => others.push((register, -sign)),
            }
        }
        Some(Sieve { columns: own.try_into().ok()?, registers: others.try_into().ok()? })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The guards that need no candidate.
    pub opening: Vec<Guard>,
    pub levels: Vec<Level>,
    /// After so many levels the result is known, and the rest need only one way to hold.
    pub decisive: usize,
    /// The registers that a match is reported by.
    pub results: Vec<Register>,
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
    /// `None` plans without indexes.
    pub indexes: Option<&'a mut Indexes>,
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

    fn add(&mut self, plan: &mut Plan, goal: &Goal, age: Age, known: &Known) {
        let mut generate =
            |generator| plan.levels.push(Level { generator, guards: Vec::new(), sieve: None });
        let guard = match goal {
            Goal::Holds(atom, registers) => {
                let pattern = registers.iter().copied().map(Some).collect();
                return generate(Generator::Scan(self.lookup(*atom, &pattern, age, known)));
            }
            Goal::Choice { literal, split, members } => {
                return generate(Generator::Choice {
                    manager: self.managers[*literal].unwrap_or_default(),
                    split: split.clone(),
                    columns: columns(members.iter().copied().map(Some), known),
                });
            }
            &Goal::Interval { ref ends, member, holds } if known.contains(&member) => {
                match self.terms(ends, known) {
                    [Term::Register(low), Term::Register(high)] if holds => {
                        Guard::Between([low, member, high])
                    }
                    ends => Guard::Within { ends: Box::new(ends), member, holds },
                }
            }
            Goal::Interval { ends, member, .. } => {
                return generate(Generator::Each {
                    ends: self.terms(ends, known),
                    member: *member,
                });
            }
            Goal::Lacks(atom, pattern) => {
                Guard::Absent(Box::new(self.lookup(*atom, pattern, Age::All, known)))
            }
            Goal::Compare(comparison, sides) => match goal.assignment(known) {
                Some((register, formula)) => {
                    Guard::assignment(register, self.term(&formula, known))
                }
                None => Guard::test(*comparison, self.terms(sides, known)),
            },
        };
        plan.levels.last_mut().map_or(&mut plan.opening, |level| &mut level.guards).push(guard);
    }

    /// Goals that cannot be carried out, as in the part of a rule left of an iterator, are left out.
    pub fn plan(
        &mut self,
        goals: &[Goal],
        ages: &[Age],
        mut known: Known,
        results: &[Register],
    ) -> Plan {
        let (mut waiting, mut plan): (Vec<_>, _) =
            ((0..goals.len()).collect(), Plan { results: results.to_vec(), ..Plan::default() });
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
                plan.levels.iter_mut().for_each(|level| level.sieve = level.sieve());
                return plan;
            };
            self.add(&mut plan, &goals[index], ages[index], &known);
            if let (Age::Recent, Goal::Holds(atom, _)) = (ages[index], &goals[index]) {
                plan.trigger = Some(self.relations[*atom]);
            }
            if binds.iter().any(|register| results.contains(register)) {
                plan.decisive = plan.levels.len();
            }
            known.extend(binds);
            waiting.retain(|&other| other != index);
        }
    }

    fn same_relation(&self, goals: &[Goal], atoms: [usize; 2]) -> bool {
        let [Goal::Holds(one, _), Goal::Holds(other, _)] = atoms.map(|atom| &goals[atom]) else {
            return false;
        };
        self.relations[*one] == self.relations[*other]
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
        let mut starts: Vec<_> = (0..goals.len()).filter(|&index| growing[index]).collect();
        if let [first, second] = starts[..]
            && self.same_relation(goals, [first, second])
            && is_symmetric(goals, [first, second], known, results)
        {
            starts.pop();
        }
        let incremental = starts.into_iter().map(|recent| {
            let age = |index: usize| match index.cmp(&recent) {
                std::cmp::Ordering::Less if growing[index] => Age::Stable,
                std::cmp::Ordering::Equal => Age::Recent,
                _ if self.same_relation(goals, [recent, index])
                    && must_differ(goals, [recent, index]) =>
                {
                    Age::Others
                }
                _ => Age::All,
            };
            let ages: Vec<_> = (0..goals.len()).map(age).collect();
            self.plan(goals, &ages, known.clone(), results)
        });
        Plans { incremental: incremental.collect(), whole }
    }
}
