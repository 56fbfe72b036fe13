//! What is known to hold on the current path, each literal with its cause.

use super::ground::Literal;

/// A set of depths of the path. Its last member stands for all that are deeper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Depths(u64);

impl Depths {
    pub const ALL: Self = Self(u64::MAX);

    #[inline]
    pub fn only(depth: usize) -> Self {
        Self(1 << depth.min(63))
    }

    #[inline]
    pub fn contains(self, depth: usize) -> bool {
        self.0 & Self::only(depth).0 != 0
    }
}

impl std::ops::BitOr for Depths {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It was chosen, or holds whatever is chosen.
    Assumed,
    Clause(u32),
    /// This literal holds, and excludes its negation.
    Excluded(Literal),
    Count(u32),
    /// Its negation could only follow from itself.
    Unfounded,
    /// Whatever is chosen, its negation would lead to a failure, such as by this ground rule.
    Probed(u32),
    /// A rule that is joined fires.
    Joined,
}

/// A literal that would have to hold, and does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub literal: Literal,
    pub cause: Cause,
    /// The choices that had a part in it.
    pub depths: Depths,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Open,
    Holds,
    Fails,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    /// For each literal.
    truths: Vec<Truth>,
    /// For each variable that is not open: why, and the choices that it rests on.
    reasons: Vec<(Cause, Depths)>,
    /// The literals that hold, oldest first.
    pub trail: Vec<Literal>,
}

impl Assignment {
    pub fn new(variables: usize) -> Self {
        let mut truths = vec![Truth::Open; 2 * variables];
        (truths[Literal::TRUE.index()], truths[Literal::FALSE.index()]) =
            (Truth::Holds, Truth::Fails);
        Self {
            truths,
            reasons: vec![(Cause::Assumed, Depths::default()); variables],
            trail: vec![Literal::TRUE],
        }
    }

    #[inline(always)]
    pub fn truth(&self, literal: Literal) -> Truth {
        self.truths[literal.index()]
    }

    pub fn cause(&self, literal: Literal) -> Cause {
        self.reasons[literal.atom()].0
    }

    #[inline(always)]
    pub fn depths(&self, literal: Literal) -> Depths {
        self.reasons[literal.atom()].1
    }

    /// Of those of these literals that have this truth.
    #[inline]
    pub fn depths_of(&self, literals: impl Iterator<Item = Literal>, truth: Truth) -> Depths {
        let with_truth = literals.filter(|&literal| self.truth(literal) == truth);
        with_truth.fold(Depths::default(), |all, literal| all | self.depths(literal))
    }

    #[inline(always)]
    pub fn require(
        &mut self,
        literal: Literal,
        cause: Cause,
        depths: Depths,
    ) -> Result<(), Conflict> {
        match self.truth(literal) {
            Truth::Holds => {}
            Truth::Fails => {
                return Err(Conflict { literal, cause, depths: depths | self.depths(literal) });
            }
            Truth::Open => {
                (self.truths[literal.index()], self.truths[(!literal).index()]) =
                    (Truth::Holds, Truth::Fails);
                self.reasons[literal.atom()] = (cause, depths);
                self.trail.push(literal);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            (self.truths[literal.index()], self.truths[(!literal).index()]) =
                (Truth::Open, Truth::Open);
        }
    }

    pub fn bytes(&self) -> u64 {
        (self.truths.len() + size_of_val(&self.reasons[..]) + size_of_val(&self.trail[..])) as u64
    }
}
