//! Running a plan: a loop for each level, one inside the other. A join can pause after any
//! candidate, so that no step of the machine takes long.

use super::candidates::{Cursor, Found};
use super::context::Context;
use crate::sky::goals::Register;
use crate::sky::plan::Plan;
use crate::sky::program::Program;
use crate::sky::value::{Overflow, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// If the plan needs only one match and has it, the registers still hold that.
    Finished,
    Paused,
}

/// A level that may have more candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Retry {
    level: usize,
    cursor: Cursor,
}

#[derive(Clone, Debug)]
pub struct Join {
    pub registers: Vec<Value>,
    /// The innermost is last.
    retries: Vec<Retry>,
    /// The plan's results for each match of the last run.
    pub results: Vec<Value>,
    pub matches: usize,
}

/// The registers mostly hold leftovers.
impl PartialEq for Join {
    fn eq(&self, other: &Self) -> bool {
        (&self.retries, &self.results, self.matches)
            == (&other.retries, &other.results, other.matches)
    }
}

impl Join {
    pub fn new(program: &Program) -> Self {
        let registers = vec![Value::default(); program.most_registers];
        Self { registers, retries: Vec::new(), results: Vec::new(), matches: 0 }
    }

    /// Puts a rule's constants in the registers. A plan writes to no constant, and reads no other
    /// register before it has written it, so one load serves all the plans of a rule.
    #[inline]
    pub fn load(&mut self, constants: &[(Register, Value)]) {
        for &(register, value) in constants {
            self.registers[register as usize] = value;
        }
    }

    #[inline]
    pub fn abandon(&mut self) {
        self.retries.clear();
        self.results.clear();
        self.matches = 0;
    }

    /// Starts a plan, or goes on with the one that paused. Each candidate costs one of `fuel`.
    #[inline(always)]
    pub fn run(
        &mut self,
        context: &Context,
        plan: &Plan,
        is_resumed: bool,
        fuel: &mut i64,
    ) -> Result<Outcome, Overflow> {
        let Self { registers, retries, results, matches } = self;
        let registers = &mut registers[..];
        let (mut at, mut holds) = (0, !is_resumed && context.passes(&plan.opening, registers)?);
        // Most passes of a search add one tuple, which is not worth setting up a loop for.
        if holds
            && let Some(level) = plan.levels.first()
            && let Some(fits) = context.only_recent(level, registers)
        {
            *fuel -= 1;
            (at, holds) = (level.next, fits && context.passes(&level.guards, registers)?);
        }
        loop {
            let mut cursor = None;
            if !holds {
                // Whether a retry is left depends on the history of a hash table, which must not
                // change the count of steps. So the fuel is looked at first.
                if *fuel <= 0 {
                    return Ok(Outcome::Paused);
                }
                let Some(retry) = retries.pop() else { return Ok(Outcome::Finished) };
                (at, cursor) = (retry.level, Some(retry.cursor));
            }
            let Some(mut level) = plan.levels.get(at) else {
                results.extend(plan.results.iter().map(|&register| registers[register as usize]));
                *matches += 1;
                while retries.pop_if(|retry| !plan.levels[retry.level].is_decisive).is_some() {}
                if plan.decisive == 0 {
                    return Ok(Outcome::Finished);
                }
                holds = false;
                continue;
            };
            let mut found = None;
            if cursor.is_none() && level.shortcuts.is_some() && context.may_have_many(level) {
                (at, found) = { *context }.shortcut(plan, at, registers);
                level = &plan.levels[at];
            }
            let found = match found {
                Some(found) => found,
                None => context.candidate(level, cursor, registers, fuel)?,
            };
            if let Found::More(cursor) = found {
                retries.push(Retry { level: at, cursor });
            }
            holds = found != Found::Nothing && {
                *fuel -= 1;
                context.passes(&level.guards, registers)?
                    && (level.distinct.is_none() || { *context }
                        .is_representative(level, registers))
            };
            at = level.next;
        }
    }
}
