//! Join plans: the goals of a rule in a good order, each knowing what is bound when it runs.

use std::cmp::Ordering;

use super::goals::Register;
use super::syntax::{Comparison, Operator};
use super::value::Value;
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
    /// By the columns that are known beforehand.
    pub by_key: Grouping,
}

/// A relation's tuples, in groups that agree in some columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    pub columns: Vec<usize>,
    /// Which tuple represents a group. Without it, the newest does.
    pub extreme: Option<Extreme>,
}

/// The greatest or the least value of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extreme {
    pub column: usize,
    pub order: Ordering,
    /// Whether it goes into a sum, so that any integer is better than a symbol.
    pub is_summand: bool,
}

impl Extreme {
    pub fn prefers(self, tuple: &[Value], other: &[Value]) -> bool {
        let [own, other] = [tuple, other].map(|tuple| tuple[self.column]);
        match (own.integer(), other.integer()) {
            (Some(_), None) | (None, Some(_)) if self.is_summand => own.integer().is_some(),
            _ => own.cmp(&other) == self.order,
        }
    }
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
    /// A scan by a key that has no index, since few runs come to it.
    Group(Lookup),
    Each {
        ends: [Term; 2],
        member: Register,
    },
    Choice {
        manager: ManagerId,
        split: Vec<Register>,
        columns: Vec<Column>,
    },
}

impl Generator {
    pub fn lookup(&self) -> Option<&Lookup> {
        match self {
            Self::Scan(lookup) | Self::Group(lookup) => Some(lookup),
            Self::Each { .. } | Self::Choice { .. } => None,
        }
    }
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
    pub(super) fn assignment(register: Register, term: Term) -> Self {
        let operands = match term.summands(1).as_deref() {
            Some(&[a, b]) => [a, b, (b.0, 0)],
            Some(&[a, b, c]) => [a, b, c],
            _ => return Self::Assign(register, term),
        };
        Self::AssignSum(register, operands, Box::new(term))
    }

    pub(super) fn test(comparison: Comparison, sides: [Term; 2]) -> Self {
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
    /// The position of the level inside it, or [`MATCHED`].
    pub next: usize,
    /// Whether a result is still unknown. If none is, the level need only hold in one way.
    pub is_decisive: bool,
    pub shortcuts: Option<Box<Shortcuts>>,
    /// Where there is one, only the candidates that represent their groups need go further.
    pub distinct: Option<Box<Grouping>>,
}

/// What follows the innermost level.
pub const MATCHED: usize = usize::MAX;

/// What to try where a level has many candidates.
#[derive(Clone, Debug, Default)]
pub struct Shortcuts {
    /// Where there is one, the candidates are one group, and its representative does for them all.
    pub representative: Option<Grouping>,
    /// The levels that could take its place, each with an order of its own for the other goals.
    pub alternatives: Vec<(usize, Effect)>,
}

/// What it does for a level if another goal goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The other binds all its variables, so it becomes a test.
    Binds,
    /// The other leads to some of its variables.
    Narrows,
    /// They make a product, and only the other has a test to pass.
    Filters,
    Nothing,
}

/// An equation of sums among the guards of a scan, as a test that needs only the tuple: two of its
/// columns, with their signs, must add up to two registers with theirs.
#[derive(Clone, Copy, Debug)]
pub struct Sieve {
    pub columns: [(usize, i64); 2],
    pub registers: [(Register, i64); 2],
}

impl Level {
    pub(super) fn sieve(&self) -> Option<Sieve> {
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
    /// First those of the usual order, from the outermost, and then their alternatives.
    pub levels: Vec<Level>,
    pub usual: usize,
    /// After so many of the usual levels the result is known.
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
