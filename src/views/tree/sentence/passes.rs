//! What the paper's search does in a pass.

use super::{MOST_NAMED, Teller, some_of};
use crate::scene::{Prose, Tone, say};
use crate::sky::goals::Goal;
use crate::sky::machine::{Answer, Instance, Premise};
use crate::sky::program::RuleId;
use crate::sky::syntax::Section;
use crate::source::{counted, shortened};
use crate::views::tree::items::{Item, Status};
use crate::views::tree::names;

impl Teller<'_> {
    fn pass(&self) -> u64 {
        self.state.searcher.paper().map_or(0, |machine| machine.last_pass().into())
    }

    pub(super) fn derived(&mut self, rule: RuleId, from: usize) -> Prose {
        let (state, head) = (self.state, self.state.program.rules[rule].head);
        let (line, total, first) =
            (self.line(rule), state.relation(head).len() - from, state.fact(head, from));
        let is_unwritten = state.program.predicates[head].is_helper && !self.names.is_written(rule);
        let start = match (self.has_choices(), is_unwritten) {
            (_, true) => {
                let written =
                    names::unnumbered(state.program, &state.program.plain.rules[rule].to_string());
                say!(
                    "The rule on {line} uses the helper `{rule}`. That",
                    line,
                    rule = shortened(written.trim_end_matches('.'), 64)
                )
            }
            (true, false) => say!("The rule on {line}", line),
            (false, false) => say!("In pass {pass}, the rule on {line}", pass = self.pass(), line),
        };
        self.also((from + 1..from + total).map(|position| state.fact(head, position)));
        let (fact, mut premises) = (
            self.fact(&first, Tone::Action),
            state.derivation(&first).map(|own| state.premises(&own)).unwrap_or_default(),
        );
        premises.dedup();
        let chosen = premises.iter().find_map(|premise| {
            if let Premise::Choice(choice) = premise { Some(choice) } else { None }
        });
        let depth = chosen.and_then(|choice| {
            state.searcher.paper()?.database.iterator(choice.manager, choice.split.iter().copied())
        });
        if chosen.is_some() || premises.is_empty() || premises.len() > MOST_NAMED + 1 {
            let others = (from + 1..from + total.min(MOST_NAMED + 1))
                .map(|position| self.fact(&state.fact(head, position), Tone::Action));
            let facts = some_of([fact].into_iter().chain(others).collect(), total);
            return match depth.filter(|&depth| {
                total == 1
                    || depth + 1 == state.searcher.depth()
                        && state.searcher.choice(depth).split.is_empty()
            }) {
                Some(depth) if depth + 1 == state.searcher.depth() => {
                    let choice = Prose::from("the last choice")
                        .about(self.node(depth).mentions().next().map(|own| own.reference.clone()));
                    say!("{start} derives {facts} from {choice}.", start, facts, choice)
                }
                _ => say!("{start} derives {facts}.", start, facts),
            };
        }
        let premises =
            Prose::listed(premises.iter().map(|own| self.premise(own, Tone::There)).collect());
        let more = match total - 1 {
            0 => Prose::default(),
            1 => say!(
                "It also derives {other}.",
                other = self.fact(&state.fact(head, from + 1), Tone::Action)
            ),
            others => say!(
                "It derives {tuples} in the same way.",
                tuples = counted(others as u64, "more tuple")
            ),
        };
        say!("{start} derives {fact} from {premises}.", start, fact, premises).then(more)
    }

    pub(super) fn checked(&mut self, added: u64) -> Prose {
        let state = self.state;
        let generated = state
            .program
            .derived
            .iter()
            .filter(|&&own| state.program.predicates[own].section == Some(Section::Generate));
        let new = generated.flat_map(|&own| {
            (state.first_new(own)..state.relation(own).len()).map(move |position| (own, position))
        });
        self.also(new.clone().map(|(relation, position)| state.fact(relation, position)));
        let first = new.take(MOST_NAMED + usize::from(added as usize == MOST_NAMED + 1));
        let facts = first
            .map(|(relation, position)| self.fact(&state.fact(relation, position), Tone::Action))
            .collect();
        let (pass, facts) = (self.pass(), some_of(facts, added as usize));
        let lack = self.lack().unwrap_or_default();
        lack.then(if self.names.has_checks[0] {
            say!(
                "Pass {pass} has added {facts}. No {check} fires, so the search goes on.",
                pass,
                facts,
                check = Prose::new(self.names.check(false))
            )
        } else {
            say!("Pass {pass} is over. It has added {facts}.", pass, facts)
        })
    }

    /// What the rule of a choice made in this pass lacks, if it has derived nothing from it.
    fn lack(&mut self) -> Option<Prose> {
        let (state, machine) = (self.state, self.state.searcher.paper()?);
        let top = machine
            .database
            .iterators
            .last()
            .filter(|top| u64::from(top.start.pass) == self.pass())?;
        let choice = state.searcher.choice(machine.database.iterators.len() - 1);
        let Answer::Members { first, total: 1 } = &choice.answer else { return None };
        let found = state.obstruction(Instance::choosing(
            state.program,
            top.manager,
            &choice.split,
            &first[0],
        ))?;
        let rule = &state.program.rules[found.instance.rule];
        let Goal::Holds(atom, columns) = &rule.goals.body[found.goal.filter(|_| found.is_sure)?]
        else {
            return None;
        };
        let pattern = columns.iter().map(|&own| found.instance.registers[own as usize]).collect();
        let lacking = self.mention(
            Item::new(state, self.names, rule.relations[*atom], pattern, Status::Absent),
            Tone::Contrast,
        );
        let (line, node) =
            (self.line(found.instance.rule), self.node(machine.database.iterators.len() - 1));
        Some(say!(
            "The rule on {line} cannot use {node}, since there is {lacking}.",
            line,
            node,
            lacking
        ))
    }

    pub(super) fn fixpoint(&mut self) -> Prose {
        let goes_on = self.state.searcher.paper().is_some_and(|machine| machine.is_generating());
        let (pass, lack) = (self.pass(), self.lack().unwrap_or_default());
        lack.then(match (goes_on, self.names.has_checks[1]) {
            (true, _) => say!("Pass {pass} adds nothing, so the relations so far are complete. The rules that negate or count them can now begin.", pass),
            (false, true) => {
                let check = Prose::new(self.names.check(true));
                say!("Pass {pass} adds nothing: this is a fixpoint, where each {check} is tested.", pass, check)
            }
            (false, false) => say!("Pass {pass} adds nothing: the rules have reached their fixpoint.", pass),
        })
    }
}
