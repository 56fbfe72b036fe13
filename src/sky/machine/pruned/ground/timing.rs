//! Whether a `fail` rule could fire on a pass, and yet not hold of the finished relations. The
//! pruned search has no passes, so it would then find solutions that the paper's does not.

use crate::sky::analysis::{Analysis, Need};
use crate::sky::premature;
use crate::sky::program::{Program, RuleId};
use crate::sky::syntax::Section;

/// The first pass after which a relation can have a tuple, and the last that can add to it.
#[derive(Clone, Copy)]
struct Passes {
    first: u32,
    last: u32,
}

const UNKNOWN: u32 = u32::MAX;

pub fn untimely_check(program: &Program, analysis: &Analysis) -> Option<RuleId> {
    let doubtful = premature::rules(&program.plain, analysis);
    if doubtful.is_empty() {
        return None;
    }
    // Only the first stratum has passes that can be told beforehand.
    let mut passes: Vec<_> = (program.predicates.iter())
        .map(|predicate| match predicate.section {
            Some(Section::Generate) => Passes { first: 0, last: UNKNOWN },
            _ => Passes { first: 0, last: 0 },
        })
        .collect();
    let lowest = analysis.strata(&program.plain).swap_remove(0);
    for &rule in &lowest {
        let head = analysis.heads[rule];
        let first = if program.predicates[head].facts.is_empty() { UNKNOWN } else { 0 };
        passes[head] = Passes { first, last: 0 };
    }
    let is_check = |rule: &RuleId| program.plain.rules[*rule].section == Section::Check;
    let checks = analysis.in_order(&(0..program.rules.len()).filter(is_check).collect::<Vec<_>>());
    let of_body = |passes: &[Passes], rule: RuleId| {
        let start = Passes { first: 0, last: 0 };
        analysis.uses[rule].iter().fold(start, |all, &(used, need)| {
            let is_recursive = analysis.is_recursive(analysis.heads[rule], used);
            let own = if is_recursive { Passes { first: 0, last: UNKNOWN } } else { passes[used] };
            let first = if need == Need::Positive { own.first } else { 0 };
            Passes { first: all.first.max(first), last: all.last.max(own.last) }
        })
    };
    for &rule in &lowest {
        let body = of_body(&passes, rule);
        let head = &mut passes[analysis.heads[rule]];
        head.first = head.first.min(body.first.saturating_add(1));
        head.last = head.last.max(body.last.saturating_add(1));
    }
    for &rule in checks.iter().filter(|&&rule| !program.plain.rules[rule].head.is_failure()) {
        let body = of_body(&passes, rule);
        let head = &mut passes[analysis.heads[rule]];
        head.last = head.last.max(body.last);
    }
    doubtful.into_iter().map(|(rule, _)| rule).find(|&rule| {
        let earliest = of_body(&passes, rule).first.max(1);
        analysis.uses[rule].iter().any(|&(used, need)| {
            let only_grows =
                need == Need::Positive && analysis.sections[used] != Some(Section::Check);
            !only_grows && passes[used].last > earliest
        })
    })
}
