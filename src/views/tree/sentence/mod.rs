//! One step of the search as a sentence, and the tuples that it names.

mod failure;
mod forecast;
mod passes;
mod pruned;

pub use failure::{comparisons, grounds};
pub use forecast::forecast;

use super::choices::{self, Wording};
use super::items::{Item, Status};
use super::keys::{self, Part};
use super::listing;
use super::names::Names;
use crate::scene::{Prose, Reference, Story, Tone, say};
use crate::sky::machine::{Answer, Choice, Event, Fact, Failure, Premise, Searcher, State};
use crate::sky::program::{Choosing, RuleId};
use crate::source::{counted, grouped, shortened};
use crate::timeline::Machine as _;

/// Of one list in a sentence.
const MOST_NAMED: usize = 3;
const MOST_MARKED: usize = 6;
const LONGEST_CHOICE: usize = 60;

pub struct Teller<'a> {
    state: &'a State<'a>,
    names: &'a Names,
    /// The rule that the step is about.
    rule: Option<RuleId>,
    named: Vec<Item>,
}

/// The rule that the last step was about, where that is quickly told.
pub fn rule_of(searcher: &Searcher) -> Option<RuleId> {
    let of_choice = |depth: usize| searcher.program().managers[searcher.manager(depth)].rule;
    match searcher.event() {
        Event::Busy(rule) | Event::Derived { rule, .. } | Event::Faulted(rule, _) => Some(rule),
        Event::Failed { failure: Failure::Rule(rule), .. } => Some(rule),
        Event::Failed { failure: Failure::Guess(depth), .. } => Some(of_choice(depth)),
        Event::Failed { failure: Failure::Conflict, .. } => searcher.refutation()?.rule(),
        Event::Created | Event::Advanced { .. } => Some(of_choice(searcher.depth() - 1)),
        Event::Start
        | Event::Checked { .. }
        | Event::Fixpoint
        | Event::Followed
        | Event::Solved
        | Event::Exhausted => None,
    }
}

/// `leaf` is the solution that is on show once the search is over.
pub fn story(state: &State, names: &Names, leaf: Option<u64>) -> (Story, Vec<Item>) {
    let mut teller = Teller { state, names, rule: rule_of(state.searcher), named: Vec::new() };
    let sentence = teller.sentence(leaf);
    let has_star = sentence
        .phrases
        .iter()
        .any(|own| own.mention.is_some() && own.is_code && own.text.contains('*'));
    let sentence =
        sentence.then(if has_star { say!("A `*` is a dropped column.") } else { Prose::default() });
    let span = teller.rule.map(|rule| state.program.plain.rules[rule].span);
    let failed = matches!(state.searcher.event(), Event::Faulted(..));
    (Story { sentence, span, failed, ..Story::default() }, teller.named)
}

/// `a, b and 3 more`, where there are `total`.
fn some_of(mut first: Vec<Prose>, total: usize) -> Prose {
    if total > first.len() {
        first.push(format!("{} more", grouped((total - first.len()) as u64)).into());
    }
    Prose::listed(first)
}

impl Teller<'_> {
    fn sentence(&mut self, leaf: Option<u64>) -> Prose {
        let searcher = self.state.searcher;
        match searcher.event() {
            _ if listing::is_result(self.state) => self.result(),
            Event::Start => self.start(),
            Event::Busy(rule) => say!(
                "The rule on {line} has many tuples to go through, and is still at it.",
                line = self.line(rule)
            ),
            Event::Created => self.created().then(self.unusable()),
            Event::Derived { rule, from } => self.derived(rule, from),
            Event::Checked { added } => self.checked(added),
            Event::Fixpoint => self.fixpoint(),
            Event::Followed => self.followed(),
            Event::Failed { .. } => self.failed(),
            Event::Solved => self.solved(),
            Event::Advanced { popped, skipped } => {
                self.advanced(popped, skipped).then(self.unusable())
            }
            Event::Exhausted => self.exhausted(leaf),
            Event::Faulted(rule, fault) => Prose::new(format!(
                "The run fails: {}.",
                fault.explain(self.state.program, rule).message
            )),
        }
    }

    fn has_choices(&self) -> bool {
        !self.state.program.managers.is_empty()
    }

    /// Only the first rule that a sentence speaks of is marked, since no other need be in view.
    fn line(&mut self, rule: RuleId) -> Prose {
        let (marked, rules) = (*self.rule.get_or_insert(rule), &self.state.program.plain.rules);
        let reference =
            (rules[marked].span == rules[rule].span).then_some(Reference::Source(rules[rule].span));
        Prose::from(format!("line {}", self.names.lines[rule])).about(reference)
    }

    fn mention(&mut self, item: Item, tone: Tone) -> Prose {
        let tone = self
            .named
            .iter()
            .find(|own| own.key == item.key)
            .and_then(|own| own.tone)
            .unwrap_or(tone);
        let mut prose = Prose::code(&item.text).about(Reference::Tuple(item.key)).in_tone(tone);
        if let Some(owner) =
            self.names.owners[item.relation].filter(|_| self.has_choices() && item.fact().is_some())
        {
            prose = say!("{prose} for `{name}`", prose, name = &self.names.predicates[owner][..]);
        }
        self.named.retain(|own| own.key != item.key);
        self.named.push(Item { tone: Some(tone), ..item });
        prose
    }

    fn fact(&mut self, fact: &Fact, tone: Tone) -> Prose {
        self.mention(Item::of(self.state, self.names, fact, Status::Proposed), tone)
    }

    /// Marks the first few of the tuples that a sentence only counts.
    fn also(&mut self, facts: impl Iterator<Item = Fact>) {
        facts
            .take(if self.has_choices() { MOST_MARKED } else { 3 * MOST_MARKED })
            .for_each(|fact| _ = self.fact(&fact, Tone::Action));
    }

    fn premise(&mut self, premise: &Premise, tone: Tone) -> Prose {
        match premise {
            Premise::Tuple(fact) => self.fact(fact, tone),
            Premise::Absence { relation, pattern } => self.mention(
                Item::new(self.state, self.names, *relation, pattern.clone(), Status::Absent),
                tone,
            ),
            Premise::Choice(choice) => self.choice(choice, Status::Proposed, tone),
        }
    }

    fn wording(&self, choice: &Choice) -> Wording {
        choices::wording(self.state, self.names, choice)
    }

    /// A choice that has no node of its own.
    fn choice(&mut self, choice: &Choice, status: Status, tone: Tone) -> Prose {
        let (wording, is_left_out) = (
            self.wording(choice),
            matches!(choice.answer, Answer::Included(_, false) | Answer::Present(false)),
        );
        let member = match &choice.answer {
            Answer::Included(member, _) => member.clone(),
            answer => answer.clone().members().pop().unwrap_or_default(),
        };
        let (relation, pattern) = choices::head(self.state, choice, &member);
        let mut item = Item::new(
            self.state,
            self.names,
            relation,
            pattern,
            if is_left_out { Status::Absent } else { status },
        );
        match item.fact().filter(|_| wording.is_tuple) {
            Some(fact) if !is_left_out => item = Item::of(self.state, self.names, &fact, status),
            Some(_) => {}
            None => {
                item.pattern.fill(None);
                (item.key, item.text) =
                    (keys::other(&wording.whole), shortened(&wording.whole, LONGEST_CHOICE));
            }
        }
        self.mention(item, tone)
    }

    /// The choice at this depth of the path, by its node.
    fn node(&self, depth: usize) -> Prose {
        let searcher = self.state.searcher;
        let reference = Reference::Node(Part::Choice(searcher.frame(depth).tally.steps).key());
        Prose::code(shortened(&self.wording(&searcher.choice(depth)).whole, LONGEST_CHOICE))
            .about(reference)
    }

    fn start(&self) -> Prose {
        match (self.has_choices(), self.state.searcher.paper()) {
            (false, _) => say!(
                "Only the input is known so far. Each pass will apply the rules once, until nothing new follows."
            ),
            (true, Some(_)) => say!(
                "Nothing is chosen yet. Each pass will apply the rules once, and make the choices that they ask for."
            ),
            (true, None) => say!(
                "Nothing is chosen yet. The pruned search will make one choice at a time, and work out what each rules out."
            ),
        }
    }

    fn created(&mut self) -> Prose {
        let (searcher, program) = (self.state.searcher, self.state.program);
        let (top, frame) = (searcher.depth() - 1, searcher.frame(searcher.depth() - 1));
        let (choice, node, total) = (searcher.choice(top), self.node(top), choices::total(frame));
        let (manager, question) =
            (&program.managers[choice.manager], self.wording(&choice).question);
        let line = self.line(manager.rule);
        match manager.choosing {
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
            _ if let Some(machine) = searcher.pruned() => {
                let (excluded, count) = machine.excluded_values();
                let first = excluded
                    .iter()
                    .take(MOST_NAMED)
                    .map(|own| self.choice(own, Status::RuledOut, Tone::There))
                    .collect();
                match count {
                    0 => say!(
                        "The rule on {line} makes a new choice, and tries the first of its {total} values: {node}.",
                        line,
                        total,
                        node
                    ),
                    _ => {
                        let (values, verb) =
                            (some_of(first, count), if count == 1 { "is" } else { "are" });
                        say!(
                            "The rule on {line} makes a new choice. {values} {verb} ruled out, so it tries the first of the {total} values that remain: {node}.",
                            line,
                            values,
                            verb,
                            total,
                            node
                        )
                    }
                }
            }
            _ => say!(
                "The rule on {line} makes a new choice, and tries the first of its {total} values: {node}.",
                line,
                total,
                node
            ),
        }
    }

    /// What the newest choice's rule lacks, where it can derive nothing from it.
    fn unusable(&mut self) -> Prose {
        let (state, top) = (self.state, self.state.searcher.depth() - 1);
        let lacking = choices::lacking(state, &state.searcher.choice(top))
            .filter(|_| choices::is_wasted(state, top));
        let Some((relation, pattern)) = lacking else { return Prose::default() };
        let lacking = self.mention(
            Item::new(state, self.names, relation, pattern, Status::Absent),
            Tone::Contrast,
        );
        say!("The rule cannot use it, since there is {lacking}.", lacking)
    }

    fn advanced(&mut self, popped: usize, skipped: usize) -> Prose {
        let top = self.state.searcher.depth() - 1;
        let (node, progress) = (self.node(top), choices::progress(self.state.searcher.frame(top)));
        let searcher = self.state.searcher;
        let undone = searcher.finished(top).last().map(|done| {
            let wording = self.wording(&searcher.choice_with(top, done.counter));
            let words = match wording.brief {
                Some(_) => Prose::code(shortened(&wording.whole, LONGEST_CHOICE)),
                None => format!("the {} value", choices::ordinal(searcher.frame(top).rank)).into(),
            };
            words.about(Reference::Node(Part::Choice(done.step).key())).in_tone(Tone::There)
        });
        let undone = undone.unwrap_or_default();
        match (popped, skipped) {
            (0, _) => say!(
                "Backtrack: take back {undone}, and try {node} instead, value {progress}.",
                undone,
                node,
                progress
            ),
            (_, 0) => say!(
                "Backtrack: nothing is left to try below {undone}, so take it back and try {node}, value {progress}.",
                undone,
                node,
                progress
            ),
            _ => {
                let choices = counted(skipped as u64, "choice");
                say!(
                    "Jump back over {choices} that had no part in the failure: take back {undone}, and try {node}, value {progress}.",
                    undone,
                    choices,
                    node,
                    progress
                )
            }
        }
    }

    fn solved(&mut self) -> Prose {
        let (searcher, has_checks) = (self.state.searcher, self.names.has_checks.contains(&true));
        let derived = counted(searcher.space().0[0], "tuple");
        let solution = format!("solution {}", grouped(searcher.tally().solutions));
        match (searcher.depth().checked_sub(1), has_checks) {
            (None, false) if !self.has_choices() => say!(
                "Nothing new follows, so the relations are complete. The rules have derived {derived} in all.",
                derived
            ),
            (None, _) => say!(
                "Nothing more follows, and no rule rejects the result. It is {solution}, found without any choice.",
                solution
            ),
            (Some(top), _) => {
                let solution = Prose::from(solution)
                    .about(Reference::Node(Part::Choice(searcher.frame(top).tally.steps).key()));
                let Some((forced, total @ 1..)) =
                    searcher.pruned().map(|machine| machine.forced_values())
                else {
                    let tried = counted(searcher.tally().choices, "choice");
                    return say!(
                        "Nothing is left to choose or derive, and no rule rejects the result: this is {solution}, found after {tried}.",
                        solution,
                        tried
                    );
                };
                let first = forced.iter().take(MOST_NAMED + usize::from(total == MOST_NAMED + 1));
                let forced = some_of(
                    first.map(|own| self.choice(own, Status::Proposed, Tone::Action)).collect(),
                    total,
                );
                say!(
                    "Nothing is left to choose, so this is {solution}. No choice was needed for {forced}, since nothing else was possible.",
                    solution,
                    forced
                )
            }
        }
    }

    fn result(&self) -> Prose {
        let rows = listing::result(self.state, self.names);
        let first = rows.iter().take(MOST_NAMED).map(|(row, total)| {
            let name = Prose::code(&row.title).about(Reference::Node(keys::row(&row.title)));
            say!("{name} with {tuples}", name, tuples = counted(*total as u64, "tuple"))
        });
        match rows.len() {
            0 => say!("The run is over, and has nothing to print."),
            count => say!(
                "The run is over. Its result is {relations}.",
                relations = some_of(first.collect(), count)
            ),
        }
    }

    fn exhausted(&self, leaf: Option<u64>) -> Prose {
        let tally = self.state.searcher.tally();
        let (solutions, choices) =
            (counted(tally.solutions, "solution"), counted(tally.choices, "choice"));
        let shown = leaf.map(|nth| {
            let solution = Prose::from(format!("Solution {}", grouped(nth + 1)))
                .about(Reference::Node(keys::other("leaf")));
            say!("{solution} is on show.", solution)
        });
        match (tally.choices, tally.solutions) {
            (0, 0) => say!("There is no choice to change, so the answer is NO."),
            (0, _) => {
                say!("The run is over. There was no choice to make, so this is the only result.")
            }
            (_, 0) => say!(
                "Every value has been tried, in {choices}, and each has failed. The answer is NO.",
                choices
            ),
            _ => say!(
                "Every value has been tried. The answer is YES, with {solutions} in {choices}.",
                solutions,
                choices
            )
            .then(shown.unwrap_or_default()),
        }
    }
}
