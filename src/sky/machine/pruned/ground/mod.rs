//! The ground program: every instance of the rules that some choices could make fire.
//!
//! What no choice has a say in is worked out once, and appears in no instance.

mod auxiliary;
mod grounder;
mod instances;
mod iterators;
mod schema;
mod timing;

use std::ops::{Not, Range};

pub use grounder::ground;

use crate::sky::goals::Register;
use crate::sky::machine::Instance;
use crate::sky::machine::relation::Relation;
use crate::sky::plan::ManagerId;
use crate::sky::program::{Program, RuleId};
use crate::sky::value::Value;

pub type Atom = u32;

/// An atom or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline(always)]
    pub fn of(atom: Atom) -> Self {
        Self(atom << 1)
    }

    #[inline(always)]
    pub fn atom(self) -> usize {
        self.index() >> 1
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// What an atom says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Tuple {
        relation: u32,
        position: u32,
    },
    /// That the decision with this number has one of its values.
    Value(u32),
    /// That so many members of a count hold.
    AtLeast,
    /// What its rules say, which are none of the user's.
    Auxiliary,
}

#[derive(Clone, Debug)]
pub struct GroundRule {
    /// `None` for a constraint: its body must not hold.
    pub head: Option<Atom>,
    body: Range<u32>,
    /// The user's rule, and where the values of its [`Ground::recorded`] registers start.
    source: Option<(u32, u32)>,
}

impl GroundRule {
    pub fn is_users(&self) -> bool {
        self.source.is_some()
    }
}

/// One thing to choose: the value of a `range`, or what another iterator does with one tuple.
#[derive(Clone, Debug)]
pub struct Decision {
    pub manager: ManagerId,
    pub split: Box<[Value]>,
    /// The position of the first value's tuple among the manager's members.
    pub first_member: usize,
    /// Exactly one value holds where this does, and none elsewhere.
    pub condition: Literal,
    pub values: Range<Atom>,
}

/// The values that give one tag of a permutation. At most one holds.
#[derive(Clone, Debug)]
pub struct Tag {
    pub values: Vec<Atom>,
    /// Where this holds, so does one of them.
    pub condition: Literal,
}

#[derive(Clone, Debug, Default)]
pub struct Count {
    pub members: Vec<Atom>,
    /// Each atom holds if so many members do.
    pub thresholds: Vec<(u32, Atom)>,
}

/// Why a program has no ground program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Its answers depend on the pass in which this `fail` rule is tested.
    Timing,
    TooLarge,
    /// The size of an interval or of a partition depends on other choices.
    VaryingSize,
    /// Some choices could lead to an error, which only the paper's search can say is reached.
    Fault,
}

#[derive(Debug, Default)]
pub struct Ground {
    /// For each relation, the tuples that it may hold. Then for each manager, its members: each
    /// tuple of its origin, with each tag.
    pub possible: Vec<Relation>,
    /// For each relation, its tuples' atoms. `None` where no choice has a say in it.
    pub tuples: Vec<Option<Vec<Atom>>>,
    pub meanings: Vec<Meaning>,
    pub rules: Vec<GroundRule>,
    pub decisions: Vec<Decision>,
    pub tags: Vec<Tag>,
    pub counts: Vec<Count>,
    /// The atoms that `CO*` asks about, in order of dependency.
    pub guessed: Vec<Atom>,
    /// The rules for `fail` that have too many instances, and are joined during the search.
    pub joined: Vec<RuleId>,
    /// The first tuple that a rule cannot derive for its negative value.
    pub dropped: Option<(RuleId, Box<[Value]>)>,
    bodies: Vec<Literal>,
    /// For each of the user's rules, the registers whose values its instances keep.
    recorded: Vec<Vec<Register>>,
    values: Vec<Value>,
}

impl Ground {
    fn add_atom(&mut self, meaning: Meaning) -> Atom {
        self.meanings.push(meaning);
        self.meanings.len() as Atom - 1
    }

    fn add_rule(
        &mut self,
        head: Option<Atom>,
        body: &[Literal],
        source: Option<(RuleId, &[Value])>,
    ) {
        let start = self.bodies.len() as u32;
        self.bodies.extend(body);
        let source = source.map(|(rule, values)| {
            self.values.extend(values);
            (rule as u32, (self.values.len() - values.len()) as u32)
        });
        self.rules.push(GroundRule { head, body: start..self.bodies.len() as u32, source });
    }

    pub fn body(&self, rule: &GroundRule) -> &[Literal] {
        &self.bodies[rule.body.start as usize..rule.body.end as usize]
    }

    /// `None` for a rule that is not the user's.
    pub fn instance(&self, program: &Program, rule: usize) -> Option<Instance> {
        let (id, start) = self.rules[rule].source?;
        let recorded = self.recorded[id as usize].iter().copied();
        let values = self.values[start as usize..].iter().copied();
        Some(Instance::new(program, id as usize, recorded.zip(values)))
    }

    pub fn members(&self, manager: ManagerId) -> &Relation {
        &self.possible[self.tuples.len() + manager]
    }

    pub fn bytes(&self) -> u64 {
        let relations: u64 = self.possible.iter().map(Relation::paged_bytes).sum();
        let lists = size_of_val(&self.rules[..])
            + size_of_val(&self.bodies[..])
            + size_of_val(&self.values[..])
            + size_of_val(&self.meanings[..]);
        relations + lists as u64
    }
}
