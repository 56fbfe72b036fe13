//! All that the pruned search works out from a program before its first step.

use std::sync::Arc;

use super::assignment::Cause;
use super::clauses::Clauses;
use super::ground::{Ground, Literal, Obstacle, ground};
use super::joined::JoinedRules;
use super::unfounded::Recursion;
use crate::sky::program::Program;
use crate::source::Diagnostic;

#[derive(Debug)]
pub struct Problem {
    pub program: Arc<Program>,
    pub(super) ground: Ground,
    pub(super) clauses: Clauses,
    pub(super) recursion: Recursion,
    pub(super) joined: JoinedRules,
    /// What probing has shown to hold whatever is chosen.
    pub(super) certain: Vec<(Literal, Cause)>,
}

impl Problem {
    /// The error is a warning that says why the program cannot be pruned.
    pub fn new(program: &Arc<Program>) -> Result<Self, Diagnostic> {
        let ground = ground(program).map_err(|(rule, obstacle)| {
            let reason = match obstacle {
                Obstacle::Timing => {
                    "this rule's answer depends on the pass that tests it: `fail*` can be pruned"
                }
                Obstacle::TooLarge => {
                    "this rule has too many instances to list: tighter bounds may help"
                }
                Obstacle::VaryingSize => "the size of this iterator depends on other choices",
                Obstacle::Fault => "some choices could make this rule end in an error",
            };
            let message = format!("the search is not pruned, since {reason}");
            Diagnostic::warning(program.plain.rules[rule].span, message)
        })?;
        let mut clauses = Clauses::new(&ground);
        let recursion = Recursion::new(&ground, &mut clauses);
        let joined = JoinedRules::new(program, &ground, &mut clauses);
        clauses.finish(&ground);
        let problem = Self {
            program: Arc::clone(program),
            ground,
            clauses,
            recursion,
            joined,
            certain: Vec::new(),
        };
        Ok(Self { certain: super::probing::certain(&problem), ..problem })
    }

    #[cfg(test)]
    pub fn joins_any_rule(&self) -> bool {
        !self.ground.joined.is_empty()
    }

    pub fn bytes(&self) -> u64 {
        self.ground.bytes() + self.clauses.bytes()
    }
}
