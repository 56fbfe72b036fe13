//! Making a choice, and taking one back.

use super::{LONGEST_CHOICE, MOST_NAMED, Teller, grounds, some_of};
use crate::scene::{Prose, Reference, Tone, say};
use crate::sky::machine::pruned::Clash;
use crate::sky::machine::{Choice, Fact, Instance, Premise, State};
use crate::sky::program::Choosing;
use crate::sky::value::Value;
use crate::source::{counted, shortened};
use crate::views::tree::choices::{self};
use crate::views::tree::items::{Item, Status};
use crate::views::tree::keys::Part;

/// The one tuple that is like an absent one, but for the place where that has the start of an edge.
fn found_instead(state: &State, absent: &Item, edge: &[Value]) -> Option<Fact> {
    let place = absent.pattern.iter().position(|&own| own == Some(edge[0]))?;
    let mut pattern = absent.pattern.clone();
    pattern[place] = None;
    let mut found = state.matching(absent.relation, &pattern);
    let only = found.next().filter(|_| found.next().is_none())?;
    Some(Fact { relation: absent.relation, tuple: only.to_vec() })
}

impl Teller<'_> {
    /// What the rule of a guess derives if the tuple is absent, and the tuples that it has for that.
    fn purpose_of_guess(&mut self, choice: &Choice) -> Option<(Prose, Prose)> {
        let state = self.state;
        let found = state.obstruction(Instance::choosing(
            state.program,
            choice.manager,
            &choice.split,
            &[],
        ))?;
        let head = found.instance.head(state.program).filter(|_| found.goal.is_none())?;
        let mut premises = state.premises(&found.instance);
        premises.retain(|premise| matches!(premise, Premise::Tuple(_)));
        let named: Vec<_> =
            premises.iter().take(MOST_NAMED).map(|own| self.premise(own, Tone::There)).collect();
        (!named.is_empty()).then(|| (self.fact(&head, Tone::Action), Prose::listed(named)))
    }

    /// The values that the pruned search does not try for its newest choice. It is part of a sentence.
    fn excluded(&mut self) -> Option<Prose> {
        let (excluded, count @ 1..) = self.state.searcher.pruned()?.excluded_values() else {
            return None;
        };
        let first = excluded.iter().take(MOST_NAMED);
        let first = first.map(|(own, _)| self.choice(own, Status::RuledOut, Tone::Contrast));
        let values = some_of(first.collect(), count);
        Some(match self.common_cause(&excluded).map(|own| self.fact(&own, Tone::Action)) {
            Some(cause) => say!("{cause} rules out {values}", cause, values),
            None => say!("the earlier choices rule out {values}", values),
        })
    }

    /// The one derived tuple that all these values would clash with.
    fn common_cause(&self, excluded: &[(Choice, Option<Clash>)]) -> Option<Fact> {
        let (state, mut causes) = (self.state, Vec::new());
        for (choice, clash) in excluded {
            let own = choices::proposed(state, choice);
            for premise in grounds(state, clash.as_ref()?).0 {
                let Premise::Tuple(fact) = premise else { return None };
                causes.extend((!own.contains(&fact) && !state.is_given(&fact)).then_some(fact));
            }
        }
        causes.dedup();
        causes.pop().filter(|last| causes.is_empty() && state.position(last).is_some())
    }

    pub(super) fn created(&mut self) -> Prose {
        let (searcher, program) = (self.state.searcher, self.state.program);
        let (top, frame) = (searcher.depth() - 1, searcher.frame(searcher.depth() - 1));
        let (choice, node, total) = (searcher.choice(top), self.node(top), choices::total(frame));
        let (manager, question) =
            (&program.managers[choice.manager], self.wording(&choice).question);
        let line = self.line(manager.rule);
        match manager.choosing {
            Choosing::Guess(_) if let Some((goal, premises)) = self.purpose_of_guess(&choice) => {
                say!(
                    "With {premises}, {line} can derive {goal}, but only if a tuple is absent. A later pass might still derive that one, so for now the search assumes {node}.",
                    premises,
                    line,
                    goal,
                    node
                )
            }
            Choosing::Guess(_) => {
                say!(
                    "The rule on {line} needs to know whether `{question}` holds, which is not settled yet. The search first assumes {node}.",
                    line,
                    question,
                    node
                )
            }
            _ if frame.total == 1 => say!(
                "The rule on {line} makes a choice, which has just one value: {node}.",
                line,
                node
            ),
            _ if let Some(excluded) = self.excluded() => say!(
                "The rule on {line} makes a new choice. As {excluded}, it tries the first of the {total} values left: {node}.",
                line,
                excluded,
                total,
                node
            ),
            _ => say!(
                "The rule on {line} makes a new choice, and tries the first of its {total} values: {node}.",
                line,
                total,
                node
            ),
        }
    }

    /// What the newest choice's rule lacks, where it can derive nothing from it. It is part of a sentence.
    pub(super) fn why_unusable(&mut self) -> Option<Prose> {
        let (state, top) = (self.state, self.state.searcher.depth().checked_sub(1)?);
        let choice = state.searcher.choice(top);
        let (relation, pattern) =
            choices::lacking(state, &choice).filter(|_| choices::is_wasted(state, top))?;
        let absent = Item::new(state, self.names, relation, pattern, Status::Absent);
        let needed = self.names.pattern(state.program, relation, &absent.pattern);
        let taken = choices::taken(state, &choice).filter(|own| own.tuple.len() == 2);
        let found = taken.as_ref().and_then(|pair| found_instead(state, &absent, &pair.tuple));
        let needed = self.mention_as(absent, &needed, Tone::There);
        let rule = state.program.managers[choice.manager].rule;
        if self.names.is_from_bound(state.program, rule, relation) {
            return Some(say!("`[bounds]` allows it only with {needed}, which is absent", needed));
        }
        let line = self.line(rule);
        let Some(pair) = taken.map(|own| self.fact(&own, Tone::There)) else {
            return Some(say!("{line} also needs {needed}, which is absent", line, needed));
        };
        Some(match found.map(|own| self.fact(&own, Tone::Action)) {
            Some(found) => say!(
                "to use {pair}, {line} needs {needed}, but there is only {found}",
                pair,
                line,
                needed,
                found
            ),
            None => {
                say!("to use {pair}, {line} needs {needed}, which is absent", pair, line, needed)
            }
        })
    }

    pub(super) fn unusable(&mut self) -> Prose {
        let told = |why: Prose| {
            say!("Every value gets its turn, but this one will add nothing: {why}.", why)
        };
        self.why_unusable().map(told).unwrap_or_default()
    }

    pub(super) fn advanced(&mut self, popped: usize, skipped: usize) -> Prose {
        let top = self.state.searcher.depth() - 1;
        let (searcher, node) = (self.state.searcher, self.node(top));
        let frame = searcher.frame(top);
        let (nth, total) = (choices::ordinal(frame.rank + 1), choices::total(frame));
        let progress = match self.excluded() {
            Some(excluded) => {
                say!("the {nth} of the {total} values left, as {excluded}", nth, total, excluded)
            }
            None => say!("the {nth} of {total} values", nth, total),
        };
        let undone = searcher.finished(top).last().map(|done| {
            let wording = self.wording(&searcher.choice_with(top, done.counter));
            let words = match wording.brief {
                Some(_) => Prose::code(shortened(&wording.whole, LONGEST_CHOICE)),
                None => format!("the {} value", choices::ordinal(searcher.frame(top).rank)).into(),
            };
            words.about(Reference::Node(Part::Choice(done.step).key())).in_tone(Tone::There)
        });
        let undone = undone.unwrap_or_default();
        let is_guess = self.state.program.managers[searcher.manager(top)].guessed().is_some();
        match (popped, skipped) {
            (_, 0) if is_guess && searcher.paper().is_some() => say!(
                "Backtrack: the search is done with assuming {undone}. It now assumes {node}, to be checked at the end, and starts {pass} again.",
                undone,
                node,
                pass = self.pass("pass")
            ),
            (0, _) => say!(
                "Backtrack: take back {undone}, and try {node} instead ({progress}).",
                undone,
                node,
                progress
            ),
            (_, 0) => say!(
                "Backtrack: nothing is left to try below {undone}, so take it back and try {node} ({progress}).",
                undone,
                node,
                progress
            ),
            _ => {
                let choices = counted(skipped as u64, "choice");
                say!(
                    "Jump back over {choices} that had no part in the failure: take back {undone}, and try {node} ({progress}).",
                    undone,
                    choices,
                    node,
                    progress
                )
            }
        }
    }
}
