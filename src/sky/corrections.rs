//! Whether a program's steps differ from those that lessons of format 1 counted.
//!
//! Those steps were taken with a smaller universe, without any negative value in a derived tuple,
//! and with joins that took no shortcuts and so paused at other places.

use std::sync::Arc;

use super::machine::{FUEL, Machine};
use super::program::Program;
use super::syntax::{Constant, Expr, Literal, Section, Source};
use super::universe::Universe;
use crate::timeline::{Machine as _, Series};

/// The members of one interval that were in the universe.
const FORMER_INTERVAL: u64 = 100_000;
/// The tuples that comparing two runs may look at, and how many of those a step counts as.
const MOST_WORK: i64 = 1 << 25;
const WORK_OF_A_STEP: i64 = 8;

pub fn is_corrected(program: &Arc<Program>) -> bool {
    has_larger_universe(program)
        || ((has_shortcuts(program) || may_keep_negative(program)) && !runs_alike(program))
}

fn has_larger_universe(program: &Program) -> bool {
    let written = |expr: &Expr| {
        if let Expr::Constant(constant) = expr { Some(constant.clone()) } else { None }
    };
    Universe::with(&program.plain, &program.symbols, written, FORMER_INTERVAL - 1).len()
        < program.universe.len()
}

fn has_shortcuts(program: &Program) -> bool {
    let plans = program
        .tasks
        .iter()
        .flat_map(|task| task.plans.incremental.iter().chain([&task.plans.whole]));
    plans
        .flat_map(|plan| &plan.levels)
        .any(|level| level.shortcuts.is_some() || level.distinct.is_some())
}

fn may_keep_negative(program: &Program) -> bool {
    let facts = program.predicates.iter().flat_map(|predicate| &predicate.facts).flatten();
    let constants = program.rules.iter().flat_map(|rule| &rule.constants).map(|(_, value)| value);
    let starts_anywhere = |source: &Source| matches!(source, Source::Interval { ends, .. } if !matches!(ends[0], Expr::Constant(Constant::Integer(_))));
    program.plain.is_signed
        || facts.chain(constants).any(|value| value.0 < 0)
        || program.universe.len() > 0 && program.universe.value(0).0 < 0
        || program.plain.rules.iter().any(|rule| {
            (rule.section == Section::Bounds && !rule.computed_columns().is_empty())
                || rule.body.iter().filter_map(Literal::source).any(starts_anywhere)
        })
}

/// False also where the search is too long to tell.
fn runs_alike(program: &Arc<Program>) -> bool {
    let start = || Machine::new(Arc::clone(program), true);
    let (mut present, mut former, mut work) = (start(), start().with_few(usize::MAX), 0);
    while !present.halted() {
        for machine in [&mut present, &mut former] {
            work += WORK_OF_A_STEP + machine.advance_with(0, &mut Series::undivided(), FUEL);
        }
        if work > MOST_WORK
            || present.control.has_kept_negative
            || present.control.standing.event != former.control.standing.event
        {
            return false;
        }
    }
    true
}
