//! Plans for forward checking: finding at once the values of a `range` that are sure to fail.
//!
//! It serves a rule that extends a partial solution by one tuple in each pass. Each `fail` rule that
//! reads its head is joined with its body, into a rule whose matches are the values that make it fire.

use std::collections::BTreeMap;

use super::analysis::Analysis;
use super::goals::{Goal, Goals, Register};
use super::plan::{Age, Generator, Indexes, Plan, RelationId};
use super::planner::Planner;
use super::program::{Choosing, Origin, Program, Purpose, Task, TaskId};
use super::syntax::{Atom, Comparison, Expr, Literal, Operator, Rule, Source, Strategy};
use super::value::Value;

/// With no more sums than this in a rule, no [`Value::is_modest`] values make it overflow.
const MOST_OPERATORS: usize = 16;
/// Each deriving rule is joined with each check, so their number must not grow with the program.
const MOST_PLANS: usize = 32;

#[derive(Debug)]
pub struct Lookahead {
    /// The relation from whose one recent tuple the pass starts, and the one that it adds to.
    pub trigger: RelationId,
    pub head: RelationId,
    pub probes: Vec<Probe>,
}

/// Each match gives the tuple that would be derived, and after it the value that derives it.
#[derive(Debug)]
pub struct Probe {
    pub constants: Vec<(Register, Value)>,
    registers: usize,
    pub plan: Plan,
}

/// Gives each manager its lookahead, where one can be exact. That may add to the `indexes`.
pub fn add_to(program: &mut Program, analysis: &Analysis, indexes: &mut Indexes) {
    if program.has_guesses || !program.checks.volatile.is_empty() {
        return;
    }
    for id in 0..program.tasks.len() {
        if let Purpose::Choose { manager, .. } = program.tasks[id].purpose
            && let Choosing::Iterator { strategy: Strategy::Range, origin, .. } =
                &program.managers[manager].choosing
            && is_fixed(program, origin)
            && let Some(found) = lookahead(program, analysis, indexes, id)
        {
            let registers = found.probes.iter().map(|probe| probe.registers);
            program.most_registers = registers.fold(program.most_registers, usize::max);
            program.managers[manager].lookahead = Some(found);
        }
    }
}

fn is_fixed(program: &Program, origin: &Origin) -> bool {
    match *origin {
        Origin::Interval(_) => true,
        Origin::Relation(relation) => program.predicates[relation].section.is_none(),
        Origin::Universe(_) => false,
    }
}

fn lookahead(
    program: &Program,
    analysis: &Analysis,
    indexes: &mut Indexes,
    choose: TaskId,
) -> Option<Lookahead> {
    let [choosing, deriving] = program.tasks.get(choose..)?.first_chunk()?;
    let ([choice_plan], [plan]) =
        (&choosing.plans.incremental[..], &deriving.plans.incremental[..])
    else {
        return None;
    };
    let (trigger, head) = (plan.trigger?, program.rules[deriving.rule].head);
    let written = &program.plain.rules[deriving.rule];
    let adds_one_tuple = matches!(deriving.purpose, Purpose::Derive)
        && choice_plan.decisive <= 1
        && plan.usual == 2
        && program.predicates[trigger].readers.in_pass == [choose, choose + 1];
    let checks = program.predicates[head].readers.in_check.iter().map(|&id| &program.tasks[id]);
    let is_suitable = adds_one_tuple
        && checks.clone().flat_map(|check| &check.plans.incremental).nth(MOST_PLANS).is_none()
        && has_only_short_sums(written)
        && checks.clone().all(|check| is_plain_check(program, check, &written.head));
    if !is_suitable {
        return None;
    }
    let joined: Vec<_> = checks
        .flat_map(|check| {
            // A symmetric rule has a plan for its first atom only, and needs no more probes than that.
            let starts =
                check.plans.incremental.iter().filter(|plan| plan.trigger == Some(head)).count();
            let check = &program.plain.rules[check.rule];
            (0..check.body.len())
                .filter_map(|position| joined(written, check, position))
                .take(starts)
        })
        .collect();
    let probes: Option<Vec<_>> =
        joined.iter().map(|rule| probe(program, analysis, indexes, rule)).collect();
    Some(Lookahead { trigger, head, probes: probes.filter(|probes| !probes.is_empty())? })
}

/// Whether it only adds and subtracts, a few times.
fn has_only_short_sums(rule: &Rule) -> bool {
    let (mut operators, mut is_linear) = (0, true);
    rule.clone().walk(&mut |expr| match expr {
        Expr::Binary(Operator::Add | Operator::Subtract, _) => operators += 1,
        Expr::Binary(..) | Expr::Count(_) => is_linear = false,
        _ => {}
    });
    is_linear && operators <= MOST_OPERATORS
}

/// Whether it adds nothing, does work that the sizes of relations bound, and can only fire sooner
/// for one more tuple of `head`.
fn is_plain_check(program: &Program, check: &Task, head: &Atom) -> bool {
    let rule = &program.plain.rules[check.rule];
    let negates_head = |literal: &Literal| match literal {
        Literal::Lacks { source: Source::Atom(atom), .. } => atom.signature() == head.signature(),
        _ => false,
    };
    let mut levels = check.plans.incremental.iter().flat_map(Plan::usual_levels);
    matches!(check.purpose, Purpose::Refute)
        && has_only_short_sums(rule)
        && !rule.body.iter().any(negates_head)
        && levels.all(|level| matches!(level.generator, Generator::Scan(_)))
}

/// The check with the head of `deriving` for its literal at `position`, and then that rule's body.
/// `None` where the literal is not an atom of that head's predicate.
fn joined(deriving: &Rule, check: &Rule, position: usize) -> Option<Rule> {
    // No user's name has a space, so the two rules share no variable by chance.
    let mut check = check.clone();
    check.walk(&mut |expr| {
        if let Expr::Variable(name) = expr {
            name.push(' ');
        }
    });
    let Literal::Holds(Source::Atom(atom)) = check.body.remove(position) else { return None };
    if atom.signature() != deriving.head.signature() {
        return None;
    }
    let (mut rule, mut renamed) = (deriving.clone(), BTreeMap::new());
    let equation = |left, right| Literal::Compare(Comparison::Equal, [left, right]);
    for (column, (derived, wanted)) in
        rule.head.arguments.iter_mut().zip(atom.arguments).enumerate()
    {
        if !matches!(derived, Expr::Variable(_)) {
            let own = Expr::Variable(format!("column {column}"));
            rule.body.push(equation(own.clone(), std::mem::replace(derived, own)));
        }
        match wanted {
            Expr::Anonymous => {}
            Expr::Variable(name) if !renamed.contains_key(&name) => {
                _ = renamed.insert(name, derived.clone())
            }
            wanted => check.body.push(equation(derived.clone(), wanted)),
        }
    }
    check.walk(&mut |expr| {
        if let Expr::Variable(name) = expr
            && let Some(derived) = renamed.get(name)
        {
            *expr = derived.clone();
        }
    });
    for mut literal in std::mem::replace(&mut rule.body, check.body) {
        if let Literal::Iterate { origin, .. } = literal {
            rule.head.arguments.extend(origin.arguments().iter().cloned());
            literal = Literal::Holds(origin);
        }
        // A bound often says the same as the origin.
        let is_interval = matches!(literal, Literal::Holds(Source::Interval { .. }));
        if !(is_interval && rule.body.contains(&literal)) {
            rule.body.push(literal);
        }
    }
    Some(rule)
}

/// `None` where its goals do not settle the value, as when the `range` has a `_`.
fn probe(
    program: &Program,
    analysis: &Analysis,
    indexes: &mut Indexes,
    rule: &Rule,
) -> Option<Probe> {
    let goals = Goals::of(rule, |_| false);
    if goals.known_after(&goals.body).len() < goals.registers.len() {
        return None;
    }
    let relations = analysis.relations(&goals);
    // The last is the one generated atom of the deriving rule.
    let is_generated = |goal: &Goal| match goal {
        Goal::Holds(atom, _) => analysis.sections[relations[*atom]].is_some(),
        _ => false,
    };
    let recent = goals.body.iter().rposition(is_generated)?;
    let mut ages = vec![Age::All; goals.body.len()];
    ages[recent] = Age::Recent;
    let plan =
        Planner { relations: &relations, managers: &[], indexes: Some(indexes), spare_levels: 0 }
            .plan(&goals.body, &ages, goals.constants(), &goals.head);
    Some(Probe {
        constants: goals.constant_values(&program.symbols),
        registers: goals.registers.len(),
        plan,
    })
}
