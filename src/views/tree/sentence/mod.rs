//! One step of the search as a sentence, and the tuples that it names.

mod choosing;
mod ending;
mod failure;
mod forecast;
mod passes;
mod pruned;

pub use failure::{comparisons, grounds};
pub use forecast::{ahead, distant_check, forecast, lacking_for_check};

use super::choices::{self, Wording};
use super::items::{Item, Status};
use super::keys::{self, Part};
use super::listing;
use super::names::Names;
use crate::scene::{Prose, Reference, Story, Tone, say};
use crate::sky::machine::{Answer, Choice, Event, Fact, Failure, Premise, Searcher, State};
use crate::sky::program::RuleId;
use crate::source::{Span, grouped, shortened};

/// Of one list in a sentence.
const MOST_NAMED: usize = 3;
const MOST_MARKED: usize = 6;
const LONGEST_CHOICE: usize = 60;

pub struct Teller<'a> {
    state: &'a State<'a>,
    names: &'a Names,
    /// The rule that the step is about.
    rule: Option<RuleId>,
    /// Where the step is about several rules, all of them.
    span: Option<Span>,
    named: Vec<Item>,
    /// Whether the sentence has said which use of a template it is about.
    has_named_use: bool,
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
    let mut teller = Teller {
        state,
        names,
        rule: rule_of(state.searcher),
        span: None,
        named: Vec::new(),
        has_named_use: false,
    };
    let sentence = teller.sentence(leaf);
    let has_star = sentence
        .phrases
        .iter()
        .any(|own| own.mention.is_some() && own.is_code && own.text.contains('*'));
    let sentence = sentence.then(if has_star && !teller.has_named_use {
        say!("A `*` is a dropped column.")
    } else {
        Prose::default()
    });
    let span = teller.span.or(teller.rule.map(|rule| state.program.plain.rules[rule].span));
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
        let text = item.text.clone();
        self.mention_as(item, &text, tone)
    }

    fn mention_as(&mut self, item: Item, text: &str, tone: Tone) -> Prose {
        let tone = self
            .named
            .iter()
            .find(|own| own.key == item.key)
            .and_then(|own| own.tone)
            .unwrap_or(tone);
        let mut prose = Prose::code(text).about(Reference::Tuple(item.key)).in_tone(tone);
        if let Some(owner) = self
            .names
            .owner(self.state.program, item.relation)
            .filter(|_| self.has_choices() && item.fact().is_some() && !self.has_named_use)
        {
            prose =
                say!("{prose} in the template instance {owner}", prose, owner = Prose::code(owner));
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

    /// These words, for the node of the newest choice.
    fn newest(&self, words: &str) -> Prose {
        let frame = self.state.searcher.frame(self.state.searcher.depth() - 1);
        Prose::from(words).about(Reference::Node(Part::Choice(frame.tally.steps).key()))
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
}
