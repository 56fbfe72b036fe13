//! One step of the search as a sentence.

use super::{TreeView, labels};
use crate::scene::{Prose, Story};
use crate::sky::machine::{Event, Failure, Machine, Premise};
use crate::sky::program::{Choosing, RuleId};
use crate::source::{counted, grouped, listed, shortened};

const MOST_QUOTED: usize = 4;

/// The rule that the last step was about.
pub fn rule_of(machine: &Machine) -> Option<RuleId> {
    let of_iterator = |depth: usize| machine.program().managers[machine.manager_of(depth)].rule;
    match machine.control.event {
        Event::Busy(rule)
        | Event::Derived { rule, .. }
        | Event::Faulted(rule, _)
        | Event::Failed { failure: Failure::Rule(rule), .. } => Some(rule),
        Event::Failed { failure: Failure::Guess(depth), .. } => Some(of_iterator(depth)),
        Event::Created | Event::Advanced { .. } => {
            Some(of_iterator(machine.database.iterators.len() - 1))
        }
        _ => None,
    }
}

fn quoted(items: impl ExactSizeIterator<Item = String>) -> String {
    listed(items.map(|item| format!("`{}`", shortened(&item, 40))), MOST_QUOTED)
}

/// What a lone premise follows from. It is often a template's tuple, which says little itself.
fn grounds(machine: &Machine, premises: &[Premise]) -> String {
    let &[Premise::Tuple { relation, position }] = premises else { return String::new() };
    match machine.derivation(relation, position) {
        Some((_, earlier))
            if earlier.len() > 1
                && earlier.iter().all(|premise| matches!(premise, Premise::Tuple { .. })) =>
        {
            format!(
                ", which follows from {}",
                quoted(earlier.iter().map(|premise| labels::premise(machine, premise)))
            )
        }
        _ => String::new(),
    }
}

pub fn story(view: &TreeView, machine: &Machine) -> Story {
    let (program, control, rule) = (machine.program(), &machine.control, rule_of(machine));
    let (line, pass, top) = (
        rule.map_or(0, |rule| view.lines[rule]),
        control.start.pass,
        machine.database.iterators.len().saturating_sub(1),
    );
    let chosen = || {
        format!(
            "`{}` ({})",
            labels::choice(machine, top),
            labels::progress(&machine.database.iterators[top])
        )
    };
    let sentence = match control.event {
        Event::Start => "Nothing is derived yet. Each pass applies the rules of `[generate]` once, and then `[check]` looks for a failure.".to_owned(),
        Event::Busy(_) => format!("The rule on line {line} has many tuples to go through, and is still at it."),
        Event::Created => match program.managers[machine.manager_of(top)].choosing {
            Choosing::Guess(_) => format!("`CO*` asks about `{}`, and first guesses that it is absent.", labels::question(machine, top)),
            Choosing::Iterator { strategy, .. } => format!("A new `{}` iterator makes the choice {}.", strategy.name(), chosen()),
        },
        Event::Derived { rule, from } => {
            let head = program.rules[rule].head;
            let relation = &machine.database.relations[head];
            let facts = (from..relation.len()).map(|position| program.fact(head, relation.tuple(position)));
            format!("The rule on line {line} derives {}.", quoted(facts))
        }
        Event::Checked { added } => format!("Pass {} has added {}, and no `fail` rule fires: the search goes on.", pass - 1, counted(added, "tuple")),
        Event::Fixpoint if control.start.is_first_of_stratum && machine.is_generating() => {
            format!("Pass {} adds nothing, so stratum {} is complete, and the next begins.", pass - 1, control.start.stratum - 1)
        }
        Event::Fixpoint => format!("Pass {pass} adds nothing: this is a fixpoint, and it is the turn of `fail*`."),
        Event::Failed { failure: Failure::Rule(rule), at_end } => {
            let premises = machine.failure_premises(rule);
            let cause = quoted(premises.iter().map(|premise| labels::premise(machine, premise)));
            let cause = if premises.is_empty() { String::new() } else { format!(", because of {cause}") };
            format!("The `fail{}` rule on line {line} fires{cause}{}.", if at_end { "*" } else { "" }, grounds(machine, &premises))
        }
        Event::Failed { failure: Failure::Guess(depth), at_end } => {
            let truth = if at_end { "was guessed present, but nothing has derived it" } else { "was guessed absent, but it is derived" };
            format!("`{}` {truth}: the guess fails.", labels::question(machine, depth))
        }
        Event::Solved => {
            let (number, choices) = (grouped(control.tally.solutions), counted(control.tally.choices, "choice"));
            format!("No `fail*` rule fires either: this is solution {number}, found after {choices}.")
        }
        Event::Advanced { popped: 0 } => format!("Backtrack: undo what followed from the last choice, and try {}.", chosen()),
        Event::Advanced { popped } => format!("Backtrack past {} with no value left, and try {}.", counted(popped as u64, "iterator"), chosen()),
        Event::Exhausted => format!(
            "Nothing is left to try, so the answer is {}: {} in {}.",
            if control.tally.solutions > 0 { "YES" } else { "NO" },
            counted(control.tally.solutions, "solution"),
            counted(control.tally.choices, "choice"),
        ),
        Event::Faulted(rule, fault) => format!("The run fails: {}.", machine.explain(rule, fault).message),
    };
    Story {
        sentence: Prose::new(sentence),
        span: rule.map(|rule| program.plain.rules[rule].span),
        failed: matches!(control.event, Event::Faulted(..)),
        ..Story::default()
    }
}
