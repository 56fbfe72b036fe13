//! What the paper's search does in a pass.

use super::{MOST_NAMED, Teller, forecast, some_of};
use crate::scene::Reference;
use crate::scene::{Prose, Tone, say};
use crate::sky::machine::Premise;
use crate::sky::machine::{Answer, Choice, Fact};
use crate::sky::program::RuleId;
use crate::sky::syntax::Section;
use crate::source::counted;
use crate::views::tree::items::{Item, Status};
use crate::views::tree::templates::Substitution;
use crate::views::tree::{choices, keys, listing, names};

/// Rules that start within so many lines can be marked together.
const NEAR_LINES: u32 = 3;

impl Teller<'_> {
    fn pass_number(&self) -> u32 {
        self.state.searcher.paper().map_or(0, |machine| machine.last_pass())
    }

    /// `word` is `pass` or `Pass`.
    pub(super) fn pass(&self, word: &str) -> Prose {
        let row = (self.pass_number() > 0)
            .then(|| Reference::Node(keys::row(&listing::pass_title(self.pass_number()))));
        Prose::from(format!("{word} {}", self.pass_number())).about(row)
    }

    /// About a guess that one of these tuples contradicts.
    fn refuted_guess(&self, head: usize, from: usize) -> Prose {
        let (state, machine) = (self.state, self.state.searcher.paper());
        let guess = |position: usize| {
            let depth = machine?.database.iterator(
                state.program.predicates[head].guesses?,
                state.relation(head).tuple(position).iter().copied(),
            )?;
            choices::is_refuted(state, depth).then_some(depth)
        };
        let depth = (from..state.relation(head).len()).take(64).find_map(guess);
        let assumption = depth.map(|depth| self.assumption("an earlier assumption", depth));
        assumption
            .map(|assumption| {
                say!(
                    "That refutes {assumption}, as the check at the end of the pass will find.",
                    assumption
                )
            })
            .unwrap_or_default()
    }

    /// About the tuples that a step has derived after the one at `from`.
    fn others(&mut self, head: usize, from: usize) -> Prose {
        let state = self.state;
        match state.relation(head).len() - from - 1 {
            0 => Prose::default(),
            1 => say!(
                "It also derives {other}.",
                other = self.fact(&state.fact(head, from + 1), Tone::Action)
            ),
            others => say!(
                "It derives {tuples} in the same way.",
                tuples = counted(others as u64, "more tuple")
            ),
        }
    }

    /// For a helper that only drops columns. Its rule would explain less than one of its tuples.
    fn projected(&mut self, rule: RuleId, from: usize) -> Prose {
        let (state, head) = (self.state, self.state.program.rules[rule].head);
        let (line, first) = (self.line(rule), state.fact(head, from));
        self.has_named_use = true;
        self.also((from + 1..state.relation(head).len()).map(|own| state.fact(head, own)));
        let premises = state.derivation(&first).map(|own| state.premises(&own)).unwrap_or_default();
        let whole =
            Prose::listed(premises.iter().map(|own| self.premise(own, Tone::There)).collect());
        let (kept, more) = (self.fact(&first, Tone::Action), self.others(head, from));
        say!(
            "The rule on {line} needs only some columns, so a first step drops the others and leaves a `*`: {whole} gives {kept}.",
            line,
            whole,
            kept
        )
        .then(more)
    }

    pub(super) fn derived(&mut self, rule: RuleId, from: usize) -> Prose {
        let (state, head) = (self.state, self.state.program.rules[rule].head);
        if self.names.is_projection(state.program, head) {
            return self.projected(rule, from);
        }
        let (line, total, first) =
            (self.line(rule), state.relation(head).len() - from, state.fact(head, from));
        let is_unwritten = listing::is_hidden(state, self.names, rule);
        let top = state.searcher.paper().and_then(|machine| machine.database.iterators.last());
        let is_repeated = top.is_some_and(|top| {
            top.counter > 0
                && top.start.pass == self.pass_number()
                && state.program.managers[top.manager].rule != rule
        });
        let shown = |words: &str| {
            Prose::from(words)
                .about(Reference::Node(keys::row(listing::helper_title(self.names, head))))
        };
        let template = self.names.uses.text(head);
        self.has_named_use = template.is_some();
        // Its box says which use of the template it is for, so the sentence does it in the same way.
        let purpose = if self.has_choices() && !is_unwritten {
            self.names.purpose(state.program, head)
        } else {
            String::new()
        };
        let start = match (template, is_unwritten) {
            (Some(_), false) if !purpose.is_empty() => say!(
                "Each use of the template has its own copy of {line}. {rule}",
                line,
                rule = shown("This copy")
            ),
            (Some(template), true) => say!(
                "{rule} inside the template `{template}` on {line}",
                line,
                template,
                rule = shown("A rule")
            ),
            (Some(_), false) if let Some(own) = self.names.uses.substitution(head) => {
                let Substitution { given, parameter, group } = own;
                let value = first.tuple.last();
                let start = say!(
                    "The template's rule on {line} is used with `{given}` in place of `{parameter}`",
                    line,
                    given,
                    parameter
                );
                match group.as_ref().zip(value) {
                    Some((group, &value)) => say!(
                        "{start}, once for each `{group}`. For `{group} = {value}`, {rule}",
                        start,
                        group,
                        value = state.program.write(value),
                        rule = shown("that rule")
                    ),
                    None => say!("{start}. {rule}", start, rule = shown("That rule, filled in,")),
                }
            }
            (Some(template), false) => say!(
                "The template `{template}` applies {line}. {rule}",
                template,
                line,
                rule = shown("That rule, filled in,")
            ),
            (None, true) => say!(
                "The rule on {line} is carried out with {helper}, which",
                line,
                helper = shown("a helper rule")
            ),
            (None, false) if is_repeated => say!(
                "All of {pass} is done again for {choice}. The rule on {line}",
                pass = self.pass("pass"),
                choice = self.newest("the newest choice"),
                line
            ),
            (None, false) => say!("In {pass}, the rule on {line}", pass = self.pass("pass"), line),
        };
        self.also((from + 1..from + total).map(|position| state.fact(head, position)));
        let item = Item::of(state, self.names, &first, Status::Proposed);
        let text = item.text.clone() + &purpose;
        let (fact, mut premises) = (
            self.mention_as(item, &text, Tone::Action),
            state.derivation(&first).map(|own| state.premises(&own)).unwrap_or_default(),
        );
        premises.dedup();
        // A bound adds premises that the rule does not have as it is written.
        premises.retain(|premise| !matches!(premise, Premise::Tuple(fact) if self.names.is_from_bound(state.program, rule, fact.relation)));
        let chosen = premises.iter().find_map(|premise| {
            if let Premise::Choice(choice) = premise { Some(choice) } else { None }
        });
        let depth = chosen.and_then(|choice| {
            state.searcher.paper()?.database.iterator(choice.manager, choice.split.iter().copied())
        });
        let tallied = state.derivation(&first).map(|own| state.counted(&own)).unwrap_or_default();
        if chosen.is_none() && !tallied.is_empty() {
            let first =
                tallied.iter().take(MOST_NAMED).map(|own| self.fact(own, Tone::There)).collect();
            let (tuples, more) = (some_of(first, tallied.len()), self.others(head, from));
            return say!("{start} derives {fact} by counting {tuples}.", start, fact, tuples)
                .then(more);
        } else if chosen.is_some() || premises.is_empty() || premises.len() > MOST_NAMED + 1 {
            let others = (from + 1..from + total.min(MOST_NAMED + 1))
                .map(|position| self.fact(&state.fact(head, position), Tone::Action));
            let facts = some_of([fact].into_iter().chain(others).collect(), total);
            let Some(depth) = depth.filter(|&own| {
                own + 3 > state.searcher.depth()
                    && (total == 1 || state.searcher.choice(own).split.is_empty())
            }) else {
                return say!("{start} derives {facts}.", start, facts);
            };
            let choice = if depth + 1 == state.searcher.depth() {
                self.newest("the newest choice")
            } else {
                say!("the choice {node}", node = self.node(depth))
            };
            let kind = if total == 1 { "the fact" } else { "the facts" };
            return say!(
                "{start} carries out {choice}, and so adds {kind} {facts}.",
                start,
                choice,
                kind,
                facts
            );
        }
        let origin = match &premises[..] {
            [Premise::Tuple(only)] if template.is_none() => self.names.uses.text(only.relation),
            _ => None,
        };
        self.has_named_use |= origin.is_some();
        let mut premises =
            Prose::listed(premises.iter().map(|own| self.premise(own, Tone::There)).collect());
        if let Some(origin) = origin {
            premises =
                say!("{premises}, which the template `{origin}` has found", premises, origin);
        }
        let more = self.others(head, from);
        say!("{start} derives {fact} from {premises}.", start, fact, premises)
            .then(more)
            .then(self.refuted_guess(head, from))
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
        let (pass, facts) = (self.pass("Pass"), some_of(facts, added as usize));
        if let Some((checks, are_several)) = self.checks(false) {
            let checks = checks.in_tone(Tone::There);
            let verb = if are_several { "do" } else { "does" };
            if forecast::delayed_failure(state.searcher).is_some() {
                return say!(
                    "{pass} has added {facts}. {checks} {verb} not fire yet, but will after one more pass.",
                    pass,
                    facts,
                    checks,
                    verb
                );
            }
            say!(
                "{pass} has added {facts}. {checks} {verb} not fire on what is derived so far, so the search goes on.",
                pass,
                facts,
                checks,
                verb
            )
        } else {
            let is_hidden = |item: &Item| {
                state.program.predicates[item.relation].is_helper
                    && state.program.plain.shown.is_none()
            };
            let source =
                if self.named.iter().all(is_hidden) { "The templates have" } else { "It has" };
            say!("{pass} is over. {source} added {facts}.", pass, source, facts)
        }
    }

    /// The first guess that a tuple holds which nothing has borne out, with that tuple.
    fn idle_assumption(&self) -> Option<(usize, Fact)> {
        let (state, searcher) = (self.state, self.state.searcher);
        (0..searcher.depth()).filter(|_| state.program.has_guesses).find_map(|depth| {
            let relation = state.program.managers[searcher.manager(depth)].guessed()?;
            let Choice { split, answer, .. } = searcher.choice(depth);
            let fact = Fact { relation, tuple: split };
            (answer == Answer::Present(true) && state.position(&fact).is_none())
                .then_some((depth, fact))
        })
    }

    pub(super) fn fixpoint(&mut self) -> Prose {
        let goes_on = self.state.searcher.paper().is_some_and(|machine| machine.is_generating());
        let pass = self.pass("Pass");
        let top = self.state.searcher.paper().and_then(|machine| machine.database.iterators.last());
        if top.is_some_and(|top| top.start.pass == self.pass_number())
            && let Some(why) = self.why_unusable()
        {
            let choice = self.newest("the newest choice");
            return say!("{pass} gets nothing from {choice}: {why}.", pass, choice, why);
        } else if let Some((depth, fact)) = self
            .idle_assumption()
            .filter(|_| !goes_on && forecast::fails_on_a_guess(self.state.searcher))
        {
            let line =
                self.line(self.state.program.managers[self.state.searcher.manager(depth)].rule);
            let (assumption, fact) =
                (self.assumption("assumed", depth), self.fact(&fact, Tone::Contrast));
            return say!(
                "{pass} adds nothing. For the negation on {line}, the search {assumption} that {fact} would be derived. It was not, so this branch will fail.",
                line,
                pass,
                assumption,
                fact
            );
        }
        let checks = if goes_on { None } else { self.checks(true) };
        match checks {
            _ if goes_on => say!(
                "{pass} adds nothing, so the relations so far are complete. The rules that negate or count them can now begin.",
                pass
            ),
            None if self.has_choices()
                && let Some((checks, are_several)) = self.checks(false) =>
            {
                say!(
                    "{pass} applies the rules once more, and finds nothing new. {checks} {verb} been tested after each pass, and did not fire.",
                    pass,
                    checks,
                    verb = if are_several { "have" } else { "has" }
                )
            }
            None => say!(
                "{pass} adds nothing, so nothing more can be derived: this is the fixpoint.",
                pass
            ),
            Some((checks, _)) => say!(
                "{pass} adds nothing, so nothing more can be derived. {checks} will be tested next.",
                pass,
                checks
            ),
        }
    }

    /// The rules for `fail` or for `fail*`, to start a sentence with, and whether there are several.
    /// Their lines are marked, unless another rule is.
    fn checks(&mut self, at_end: bool) -> Option<(Prose, bool)> {
        let (program, lines, check) =
            (self.state.program, &self.names.lines, Prose::new(self.names.check(at_end)));
        let is_due = |&rule: &RuleId| {
            program.plain.rules[rule].head.is_failure() && names::is_at_end(program, rule) == at_end
        };
        let due = (0..program.rules.len()).filter(is_due);
        let (first, last) =
            (due.clone().min_by_key(|&rule| lines[rule])?, due.max_by_key(|&rule| lines[rule])?);
        Some(match lines[last] - lines[first] {
            _ if self.rule.is_some() => (say!("The checks"), true),
            0 => (say!("The {check} on {line}", check, line = self.line(first)), false),
            1..=NEAR_LINES => {
                let span = program.plain.rules[first].span.to(program.plain.rules[last].span);
                let lines = Prose::from(format!(
                    "lines {} to {}",
                    lines[first], self.names.last_lines[last]
                ))
                .about(Reference::Source(span));
                (self.rule, self.span) = (Some(first), Some(span));
                (say!("The {check}s on {lines}", check, lines), true)
            }
            _ => (say!("The {check}s from {line} on", check, line = self.line(first)), true),
        })
    }
}
