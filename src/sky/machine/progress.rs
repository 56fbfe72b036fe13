//! How far a search has got, in the terms that both searches share.

use std::sync::Arc;

use crate::sky::program::{Program, RuleId};
use crate::source::{Diagnostic, grouped};
use crate::timeline::Paged;

/// Derived tuples, and split values that wait for an iterator.
pub const MOST_TUPLES: u64 = 10_000_000;
/// An iterator keeps a summary of so many finished choices. The first stands for all older ones.
const MOST_FINISHED: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// A rule for `fail` or `fail*`, whose instance is in the registers.
    Rule(RuleId),
    /// The guess of the iterator at this depth does not agree with what was derived.
    Guess(usize),
    /// The pruned search has found that its choices cannot stand together.
    Conflict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    NoClasses,
    TooManyTuples,
}

/// What the last step did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Event {
    #[default]
    Start,
    /// It is still at work on this rule.
    Busy(RuleId),
    Created,
    /// The rule has added tuples to its head's relation, from this position on.
    Derived {
        rule: RuleId,
        from: usize,
    },
    /// A pass has added tuples and passed the check.
    Checked {
        added: u64,
    },
    /// A pass has added nothing, and ended its stratum.
    Fixpoint,
    /// The pruned search has worked out what follows from its choices, and nothing fails.
    Followed,
    Failed {
        failure: Failure,
        at_end: bool,
    },
    Solved,
    /// The top iterator has moved on, after so many were popped. The `skipped` ones among those had
    /// values left, but no part in the failure.
    Advanced {
        popped: usize,
        skipped: usize,
    },
    /// No iterator has a value left.
    Exhausted,
    Faulted(RuleId, Fault),
}

/// How a choice ended, where nothing was chosen after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Failed,
    FailedAtEnd,
    Solved,
}

/// One or more choices of an iterator whose subtrees have been searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Finished {
    /// The first choice's value and step.
    pub counter: u64,
    pub step: u64,
    /// How many choices of the iterator it stands for.
    pub siblings: u64,
    pub choices: u64,
    pub solutions: u64,
    pub verdict: Verdict,
}

impl Finished {
    /// Adds a choice to an iterator's summaries, which start at `first`.
    #[inline]
    pub fn join(self, summaries: &mut Paged<Self>, first: usize) {
        if summaries.len() - first == MOST_FINISHED {
            let next = summaries[first + 1];
            let older = &mut summaries[first];
            (older.siblings, older.choices, older.solutions) = (
                older.siblings + 1,
                older.choices + next.choices,
                older.solutions + next.solutions,
            );
            (first + 1..summaries.len() - 1)
                .for_each(|index| summaries[index] = summaries[index + 1]);
            summaries.pop();
        }
        summaries.push(self);
    }
}

/// What the search had done when a choice was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub steps: u64,
    pub choices: u64,
    pub solutions: u64,
}

/// One choice of the current path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Its value among all, and among the `total` that were left to try. `u64::MAX` stands for
    /// more than any run will try.
    pub counter: u64,
    pub rank: u64,
    pub total: u64,
    /// The choice is counted in it.
    pub tally: Tally,
}

impl Frame {
    #[inline]
    pub fn has_more(&self) -> bool {
        self.rank + 1 < self.total
    }

    /// The summary of the choice, if that ends now.
    #[inline]
    pub fn finished(&self, now: Tally, verdict: Verdict) -> Finished {
        let (choices, solutions) =
            (now.choices + 1 - self.tally.choices, now.solutions - self.tally.solutions);
        Finished {
            counter: self.counter,
            step: self.tally.steps,
            siblings: 1,
            choices,
            solutions,
            verdict,
        }
    }
}

/// Where a search goes on after a failure or a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resumption {
    /// Of the choice that takes its next value. `None` if the search is over.
    pub depth: Option<usize>,
    /// The later choices that have values left, but had no part in the failure.
    pub skipped: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub event: Event,
    pub verdict: Option<Verdict>,
    pub tally: Tally,
    pub peak_iterators: u64,
    pub peak_tuples: u64,
    pub first_solution: Option<Arc<[String]>>,
}

impl Fault {
    pub fn explain(self, program: &Program, rule: RuleId) -> Diagnostic {
        let message = match self {
            Self::Overflow => "integer overflow in the arithmetic of this rule",
            Self::NoClasses => "a partition needs at least one class",
            Self::TooManyTuples => {
                &format!("with this rule, the tuples pass the limit of {}", grouped(MOST_TUPLES))
            }
        };
        Diagnostic::error(program.plain.rules[rule].span, message)
    }
}
