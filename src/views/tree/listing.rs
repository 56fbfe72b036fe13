//! Sorting the tuples of a step into the rows of the stage.

use std::collections::{BTreeMap, BTreeSet};

use super::choices;
use super::items::{self, Item, Status};
use super::names::{Names, with_values};
use super::stage::Row;
use crate::sky::machine::{Event, State};
use crate::sky::plan::RelationId;
use crate::sky::program::{Predicate, RuleId};
use crate::sky::syntax::{Literal, Section, Source};
use crate::timeline::Machine as _;

/// Of one relation, and the relations and the passes.
pub const MOST_LISTED: usize = 60;
const MOST_RELATIONS: usize = 24;
/// Of a helper rule.
const MOST_PARTS: usize = 8;
const MOST_PASSES: u32 = 32;
/// More would be cut short, and then explain nothing.
const MOST_CHECKED_INPUT: usize = 10;

/// In the order of the rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Heading {
    Input,
    Derived,
    /// The helpers of this use of a template.
    For(usize),
    Pass(u32),
    Check,
    Proposed,
    RuledOut,
    Absent,
}

/// Of the row that has a rule for this helper.
pub fn helper_title(names: &Names, head: RelationId) -> &'static str {
    if names.uses.of[head].is_some() { "rule" } else { "helper" }
}

/// Whether lowering has made the rule up, or taken it from the library.
pub fn is_hidden(state: &State, names: &Names, rule: RuleId) -> bool {
    state.program.predicates[state.program.rules[rule].head].is_helper && !names.is_written(rule)
}

/// The rule of the last step, if the source does not have it as it is applied.
fn helper(state: &State, names: &Names) -> Option<Row> {
    let Event::Derived { rule, from } = state.searcher.event() else { return None };
    let relation = state.program.rules[rule].head;
    (!names.is_projection(state.program, relation)).then_some(())?;
    let written = (is_hidden(state, names, rule) || names.uses.of[relation].is_some())
        .then(|| &state.program.plain.rules[rule])?;
    // Where the source has the rule, what is new is the values. Elsewhere it is the rule itself.
    let instance = state.derivation(&state.fact(relation, from)).filter(|_| names.is_written(rule));
    let write = |literal: &Literal| {
        names.literal(
            instance
                .as_ref()
                .map_or(literal.clone(), |own| with_values(state.program, own, literal)),
        )
    };
    let head = write(&Literal::Holds(Source::Atom(written.head.clone()))) + " <-";
    let signs = (1..).map(|nth| if nth == written.body.len() { "." } else { "," });
    let body = written.body.iter().zip(signs).map(|(literal, sign)| write(literal) + sign);
    Some(Row {
        code: [head].into_iter().chain(body).take(MOST_PARTS).collect(),
        ..Row::new(helper_title(names, relation), Vec::new())
    })
}

pub fn pass_title(pass: u32) -> String {
    format!("pass {pass}")
}

/// The relations whose tuples are listed also where no sentence names them.
pub fn listed(state: &State, names: &Names) -> Vec<RelationId> {
    let program = state.program;
    let is_listed = |&own: &RelationId| {
        let predicate = &program.predicates[own];
        predicate.section == Some(Section::Generate)
            && (!predicate.is_helper || names.uses.of[own].is_some() || program.managers.is_empty())
    };
    program.derived.iter().copied().filter(is_listed).take(MOST_RELATIONS).collect()
}

/// The user's relations of `[check]`, at the steps that have just worked them out.
fn checked(state: &State) -> Vec<RelationId> {
    let is_fresh = matches!(
        state.searcher.event(),
        Event::Checked { .. } | Event::Failed { .. } | Event::Solved
    );
    let is_own = |&own: &RelationId| {
        let predicate = &state.program.predicates[own];
        is_fresh && predicate.section == Some(Section::Check) && !predicate.is_helper
    };
    state.program.derived.iter().copied().filter(is_own).take(MOST_RELATIONS).collect()
}

/// The passes that have a row. A program with choices has one for the current pass only.
fn passes(state: &State) -> std::ops::Range<u32> {
    let (searcher, has_choices) = (state.searcher, !state.program.managers.is_empty());
    let last = searcher.paper().map_or(0, |machine| machine.last_pass());
    match searcher.event() {
        _ if !has_choices => last.saturating_sub(MOST_PASSES).max(1)..last + 1,
        Event::Solved | Event::Exhausted => 0..0,
        _ => last.max(1)..last + 1,
    }
}

fn whole_input(state: &State, names: &Names) -> Row {
    let predicates = &state.program.predicates;
    let inputs = (0..predicates.len())
        .filter(|&own| !predicates[own].facts.is_empty() && !predicates[own].is_helper);
    let total: usize = inputs.clone().map(|own| predicates[own].facts.len()).sum();
    let given: Vec<_> = inputs
        .take(MOST_RELATIONS)
        .flat_map(|own| items::of_relation(state, names, own, &[], MOST_LISTED))
        .collect();
    Row {
        unlisted: total.saturating_sub(given.len()) as u64,
        if_empty: Some("nothing"),
        ..Row::new("input", given)
    }
}

/// The values that the pruned search has taken without a choice, which the tree does not show.
fn forced(state: &State, names: &Names, named: &[Item]) -> Option<Row> {
    let (values, _) = state.searcher.pruned()?.forced_values();
    let facts = values.iter().flat_map(|own| choices::proposed(state, own));
    let mut items: Vec<_> =
        facts.map(|fact| Item::of(state, names, &fact, Status::Proposed)).collect();
    items.retain(|item| item.status == Status::Holds);
    for item in &mut items {
        item.tone = named.iter().find(|own| own.key == item.key).and_then(|own| own.tone);
    }
    Some(Row { repeats_figures: true, ..Row::new("forced so far", items) })
}

/// The input tables that the checks read, or without choices any rule, but for those that are `drawn`.
pub fn checked_input(
    state: &State,
    names: &Names,
    drawn: impl Fn(RelationId) -> bool,
) -> Vec<Item> {
    let program = state.program;
    let rules = program.rules.iter().zip(&program.plain.rules);
    let checks = rules
        .filter(|(_, written)| written.section == Section::Check || program.managers.is_empty());
    let read: BTreeSet<_> = checks.flat_map(|(rule, _)| rule.relations.iter().copied()).collect();
    let is_table = |&own: &RelationId| {
        let predicate = &program.predicates[own];
        predicate.section.is_none() && !predicate.is_helper && predicate.arity > 1 && !drawn(own)
    };
    let tables = read.into_iter().filter(is_table);
    let all: Vec<_> =
        tables.flat_map(|own| items::of_relation(state, names, own, &[], MOST_LISTED)).collect();
    if all.len() <= MOST_CHECKED_INPUT { all } else { Vec::new() }
}

/// Whether the step shows what a program without choices has come to.
pub fn is_result(state: &State) -> bool {
    let searcher = state.searcher;
    state.program.managers.is_empty() && searcher.halted() && searcher.tally().solutions > 0
}

/// A row for each relation that is printed, and the tuples that it has in all.
pub fn result(state: &State, names: &Names) -> Vec<(Row, usize)> {
    let row = |relation: RelationId| {
        let tuples = state.relation(relation);
        let mut printed: Vec<_> = (0..tuples.len())
            .filter(|&own| state.program.prints(relation, tuples.tuple(own)))
            .collect();
        let total = printed.len();
        printed.truncate(MOST_LISTED);
        printed.sort_unstable_by_key(|&own| tuples.tuple(own));
        let items: Vec<_> =
            printed.into_iter().map(|own| Item::held(state, names, relation, own)).collect();
        let Predicate { name, arity, .. } = &state.program.predicates[relation];
        let has_namesake = state
            .program
            .predicates
            .iter()
            .any(|other| other.name == *name && other.arity != *arity);
        let title = if has_namesake {
            format!("{}/{arity}", names.predicates[relation])
        } else {
            names.predicates[relation].clone()
        };
        let unlisted = (total - items.len()) as u64;
        (
            Row {
                unlisted,
                if_empty: Some("no tuple"),
                repeats_figures: true,
                ..Row::new(title, items)
            },
            total,
        )
    };
    state.program.printed_relations().into_iter().take(MOST_RELATIONS).map(row).collect()
}

/// `input` is listed even where no sentence names it.
pub fn rows(state: &State, names: &Names, named: &[Item], input: Vec<Item>) -> Vec<Row> {
    let (program, passes, has_choices) =
        (state.program, passes(state), !state.program.managers.is_empty());
    if is_result(state) {
        return result(state, names).into_iter().map(|(row, _)| row).collect();
    } else if passes.is_empty() && !has_choices {
        return vec![whole_input(state, names)];
    }
    let (generated, checked) = (listed(state, names), checked(state));
    let held = generated
        .iter()
        .chain(&checked)
        .flat_map(|&own| items::of_relation(state, names, own, named, MOST_LISTED));
    let others = named
        .iter()
        .filter(|item| !generated.contains(&item.relation) && !checked.contains(&item.relation));
    let mut rows: BTreeMap<_, Vec<Item>> =
        passes.clone().map(|pass| (Heading::Pass(pass), Vec::new())).collect();
    let input = input.into_iter().filter(|item| named.iter().all(|own| own.key != item.key));
    for item in held
        .chain(others.cloned())
        .chain(input)
        .filter(|item| item.status == Status::Holds || item.tone.is_some())
    {
        let heading = match (item.status, names.owners[item.relation].filter(|_| has_choices)) {
            (Status::Holds, _) if item.fact().is_some_and(|fact| state.is_given(&fact)) => {
                Heading::Input
            }
            (Status::Holds, _)
                if program.predicates[item.relation].section == Some(Section::Check) =>
            {
                Heading::Check
            }
            (Status::Holds, _) if passes.contains(&item.pass) => Heading::Pass(item.pass),
            (Status::Holds, Some(owner)) => Heading::For(owner),
            (Status::Holds, None) => Heading::Derived,
            (Status::Proposed, _) => Heading::Proposed,
            (Status::RuledOut, _) => Heading::RuledOut,
            (Status::Absent, _) => Heading::Absent,
        };
        let has_owner = has_choices && !matches!(heading, Heading::For(_)) && item.fact().is_some();
        let text = if has_owner {
            item.text.clone() + &names.purpose(program, item.relation)
        } else {
            item.text.clone()
        };
        rows.entry(heading).or_default().push(Item { text, ..item });
    }
    let is_open = |pass| {
        pass + 1 == passes.end
            && matches!(
                state.searcher.event(),
                Event::Created | Event::Advanced { .. } | Event::Busy(_)
            )
    };
    let row = |(heading, items): (Heading, Vec<Item>)| match heading {
        Heading::Input => Row::new("input", items),
        Heading::Derived => {
            let before = |&own: &RelationId| {
                let births = &state.relation(own).births;
                births.partition_point(|birth| passes.is_empty() || birth.pass < passes.start)
                    - program.predicates[own].facts.len()
            };
            let total: usize = generated
                .iter()
                .filter(|&&own| names.owners[own].is_none() || !has_choices)
                .map(before)
                .sum();
            Row {
                unlisted: total.saturating_sub(items.len()) as u64,
                ..Row::new(if passes.is_empty() { "derived" } else { "earlier" }, items)
            }
        }
        Heading::For(owner) => Row::new(&names.uses.all[owner].0, items),
        Heading::Pass(pass) => {
            let born = |&own: &RelationId| {
                let before =
                    |pass| state.relation(own).births.partition_point(|birth| birth.pass < pass);
                before(pass + 1) - before(pass)
            };
            let all = program
                .derived
                .iter()
                .filter(|&&own| program.predicates[own].section == Some(Section::Generate));
            Row {
                unlisted: all.map(born).sum::<usize>().saturating_sub(items.len()) as u64,
                if_empty: Some(match () {
                    () if is_open(pass) => "nothing yet",
                    () if pass + 1 < passes.end => "nothing new, so negation can start",
                    () => "nothing new",
                }),
                repeats_figures: true,
                ..Row::new(pass_title(pass), items)
            }
        }
        Heading::Check => Row::new("[check]", items),
        Heading::Proposed => Row::new("not derived", items),
        Heading::RuledOut => Row::new("ruled out", items),
        // A gap in a figure does not say what it is.
        Heading::Absent => Row { repeats_figures: true, ..Row::new("absent", items) },
    };
    let forced = forced(state, names, named);
    rows.into_iter().map(row).chain(forced).chain(helper(state, names)).collect()
}
