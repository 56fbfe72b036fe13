//! Whether a `fail` rule could fire on a pass, and yet not hold of the finished relations. The
//! pruned search has no passes, so it would then find solutions that the paper's does not.

use crate::sky::analysis::{Analysis, Need};
use crate::sky::premature;
use crate::sky::program::{Program, RuleId};
use crate::sky::syntax::Section;

/// A stratum, and a pass of it. Only the lowest has passes that can be told beforehand.
type Time = (usize, u32);

const START: Time = (0, 0);
const UNKNOWN: u32 = u32::MAX;

/// The first pass after which a relation can have a tuple, and the last that can add to it.
#[derive(Clone, Copy)]
struct Passes {
    first: Time,
    last: Time,
}

fn of_body(analysis: &Analysis, passes: &[Passes], rule: RuleId) -> Passes {
    analysis.uses[rule].iter().fold(Passes { first: START, last: START }, |all, &(used, need)| {
        let is_recursive = analysis.is_recursive(analysis.heads[rule], used);
        let own =
            if is_recursive { Passes { first: START, last: (0, UNKNOWN) } } else { passes[used] };
        let first = if need == Need::Positive { own.first } else { START };
        Passes { first: all.first.max(first), last: all.last.max(own.last) }
    })
}

/// For each relation.
fn passes(program: &Program, analysis: &Analysis) -> Vec<Passes> {
    let mut passes = vec![Passes { first: START, last: START }; program.predicates.len()];
    let strata = analysis.strata(&program.plain);
    for (stratum, rules) in strata.iter().enumerate() {
        for head in rules.iter().map(|&rule| analysis.heads[rule]) {
            let (first, last) = if stratum == 0 { (UNKNOWN, 0) } else { (0, UNKNOWN) };
            let first =
                if program.predicates[head].facts.is_empty() { (stratum, first) } else { START };
            passes[head] = Passes { first, last: (stratum, last) };
        }
    }
    let after = |(stratum, pass): Time| (stratum, pass.saturating_add(1));
    for &rule in &strata[0] {
        let body = of_body(analysis, &passes, rule);
        let head = &mut passes[analysis.heads[rule]];
        *head = Passes {
            first: head.first.min(after(body.first)),
            last: head.last.max(after(body.last)),
        };
    }
    let is_helper = |&rule: &RuleId| {
        let written = &program.plain.rules[rule];
        written.section == Section::Check && !written.head.is_failure()
    };
    for rule in analysis.in_order(&(0..program.rules.len()).filter(is_helper).collect::<Vec<_>>()) {
        let body = of_body(analysis, &passes, rule);
        let head = &mut passes[analysis.heads[rule]];
        head.last = head.last.max(body.last);
    }
    passes
}

pub fn untimely_check(program: &Program, analysis: &Analysis) -> Option<RuleId> {
    let (doubtful, passes) =
        (premature::rules(&program.plain, analysis), passes(program, analysis));
    doubtful.into_iter().map(|(rule, _)| rule).find(|&rule| {
        let earliest = of_body(analysis, &passes, rule).first.max((0, 1));
        analysis.uses[rule].iter().any(|&(used, need)| {
            let only_grows =
                need == Need::Positive && analysis.sections[used] != Some(Section::Check);
            !only_grows && passes[used].last > earliest
        })
    })
}
