//! Why a node fails, in the user's own tuples.

use super::{MOST_NAMED, Teller};
use crate::scene::{Prose, Reference, Tone, say};
use crate::sky::goals::Goal;
use crate::sky::machine::pruned::{Clash, Refutation};
use crate::sky::machine::{Choice, Event, Fact, Failure, Instance, Premise, State};
use crate::sky::syntax::Literal;
use crate::source::shortened;
use crate::views::tree::choices;
use crate::views::tree::items::Status;
use crate::views::tree::keys::Part;
use crate::views::tree::names::{Names, is_at_end, with_values};
use crate::views::tree::shape::MOST_DEPTHS;

/// The helpers' tuples that are replaced by their own premises, and the premises that are named.
const MOST_EXPANDED: usize = 12;
const MOST_PREMISES: usize = 5;

/// The premises of a clash, each helper's tuple replaced by what it follows from. And the first
/// such helper.
pub fn grounds(state: &State, clash: &Clash) -> (Vec<Premise>, Option<usize>) {
    let (mut all, mut helper) = (state.premises(&clash.instance), None);
    let derivation = |premise: &Premise| {
        let Premise::Tuple(fact) = premise else { return None };
        state.program.predicates[fact.relation].is_helper.then_some(())?;
        let would_be =
            clash.through.iter().find(|own| own.head(state.program).as_ref() == Some(fact));
        Some((fact.relation, would_be.cloned().or_else(|| state.derivation(fact))?))
    };
    for _ in 0..MOST_EXPANDED {
        let Some((place, (relation, instance))) =
            all.iter().enumerate().find_map(|(place, own)| Some((place, derivation(own)?)))
        else {
            break;
        };
        helper.get_or_insert(relation);
        all.splice(place..=place, state.premises(&instance));
    }
    let mut distinct = Vec::new();
    all.into_iter().for_each(|own| distinct.extend((!distinct.contains(&own)).then_some(own)));
    (distinct, helper)
}

/// The comparisons of a rule, with the instance's values put in. Counts stay as they are written.
pub fn comparisons(state: &State, names: &Names, instance: &Instance) -> Vec<String> {
    let (program, written) = (state.program, &state.program.plain.rules[instance.rule]);
    let with_values =
        |literal| shortened(&names.literal(with_values(program, instance, literal)), 60);
    written
        .body
        .iter()
        .filter(|literal| matches!(literal, Literal::Compare(..)))
        .map(with_values)
        .collect()
}

impl Teller<'_> {
    /// `the fail rule on line 5`, without its article.
    pub(super) fn check(&mut self, clash: &Clash) -> Prose {
        let rule = clash.instance.rule;
        let check = Prose::new(self.names.check(is_at_end(self.state.program, rule)));
        say!("{check} on {line}", check, line = self.line(rule))
    }

    fn reasons(&mut self, clash: &Clash) -> Prose {
        let (premises, _) = grounds(self.state, clash);
        let goals = &self.state.program.rules[clash.instance.rule].goals;
        let mut reasons: Vec<_> = premises
            .iter()
            .take(MOST_PREMISES)
            .map(|own| self.premise(own, Tone::Contrast))
            .collect();
        reasons.extend((premises.len() > MOST_PREMISES).then(|| "others".into()));
        // The last is mostly the one that says something; those before it only keep the atoms apart.
        let is_telling = premises.len() <= MOST_NAMED
            && goals.body.iter().any(|goal| matches!(goal, Goal::Compare(..)));
        let comparison = comparisons(self.state, self.names, &clash.instance)
            .pop()
            .filter(|_| is_telling)
            .map(Prose::code);
        match (reasons.is_empty(), comparison) {
            (true, None) => Prose::default(),
            (true, Some(comparison)) => say!(", since {comparison}", comparison),
            (false, None) => say!(", because of {reasons}", reasons = Prose::listed(reasons)),
            (false, Some(comparison)) => say!(
                ", because of {reasons}, with {comparison}",
                reasons = Prose::listed(reasons),
                comparison
            ),
        }
    }

    fn no_value(&mut self, values: &[(Choice, Option<Clash>)]) -> Prose {
        let question = self.wording(&values[0].0).question;
        let Some((choice, clash)) =
            values.iter().rev().find_map(|(choice, clash)| Some((choice, clash.as_ref()?)))
        else {
            return say!("No value is left for `{question}`, so this branch fails.", question);
        };
        let (value, own) = (
            self.choice(choice, Status::RuledOut, Tone::Contrast),
            choices::proposed(self.state, choice),
        );
        let (check, (mut premises, _)) = (self.check(clash), grounds(self.state, clash));
        premises.retain(|premise| !matches!(premise, Premise::Tuple(fact) if own.contains(fact)));
        let partners = Prose::listed(
            premises.iter().take(MOST_NAMED).map(|own| self.premise(own, Tone::There)).collect(),
        );
        let partners =
            if partners.is_empty() { partners } else { say!(" with {partners}", partners) };
        say!(
            "Every value of `{question}` is ruled out, so this branch fails. For one, {value} would fire the {check}{partners}.",
            question,
            value,
            check,
            partners
        )
    }

    /// For the guess at this depth, by its node.
    pub(super) fn assumption(&self, words: &str, depth: usize) -> Prose {
        let searcher = self.state.searcher;
        let node = Reference::Node(Part::Choice(searcher.frame(depth).tally.steps).key());
        Prose::from(words)
            .about((depth + MOST_DEPTHS >= searcher.depth()).then_some(node))
            .in_tone(Tone::Contrast)
    }

    fn wrong_assumption(&mut self, fact: &Fact, is_derived: bool) -> Prose {
        let top = self.state.searcher.depth() - 1;
        let depth = match self.state.searcher.event() {
            Event::Failed { failure: Failure::Guess(depth), .. } => depth,
            _ => top,
        };
        let rule = self.state.derivation(fact).filter(|_| is_derived).map(|own| own.rule);
        self.rule = rule.or(self.rule);
        let (assumed, fact) = (self.assumption("assumed", depth), self.fact(fact, Tone::Contrast));
        let wrong = match rule {
            Some(rule) => say!(
                "The search {assumed} that {fact} would not be derived, but {line} has derived it.",
                assumed,
                fact,
                line = self.line(rule)
            ),
            None if is_derived => say!(
                "The search {assumed} that {fact} would not be derived, but it was.",
                assumed,
                fact
            ),
            None => say!(
                "The search {assumed} that {fact} would be derived, but it was not.",
                assumed,
                fact
            ),
        };
        wrong.then(if depth == top {
            say!("This branch fails.")
        } else {
            say!("This branch fails, but the search always changes its newest choice first.")
        })
    }

    /// Where the newest choice has added nothing: why.
    fn wasted(&mut self) -> Option<Prose> {
        let why = self.why_unusable()?;
        Some(say!(
            "{choice} has added nothing: {why}.",
            choice = self.newest("The newest choice"),
            why
        ))
    }

    pub(super) fn failed(&mut self) -> Prose {
        let refutation = self.state.searcher.refutation().unwrap_or(Refutation::Paradox(None));
        let told = match &refutation {
            Refutation::Rule(clash) => {
                let (check, reasons) = (self.check(clash), self.reasons(clash));
                let helper =
                    grounds(self.state, clash).1.filter(|&own| self.names.is_template(own));
                let through = helper
                    .map(|own| say!(" through `{name}`", name = &self.names.predicates[own][..]))
                    .unwrap_or_default();
                let is_last_word = is_at_end(self.state.program, clash.instance.rule)
                    && self.state.searcher.paper().is_some();
                let start = if is_last_word { "With nothing more to derive, the" } else { "The" };
                say!("{start} {check} fires{through}{reasons}.", start, check, through, reasons)
            }
            Refutation::NoValue(values) => return self.no_value(values),
            Refutation::Guess { fact, is_derived } => self.wrong_assumption(fact, *is_derived),
            Refutation::Paradox(Some(fact)) => {
                say!(
                    "With these choices, the rules for {fact} fit neither with it nor without it: this branch fails.",
                    fact = self.fact(fact, Tone::Contrast)
                )
            }
            Refutation::Paradox(None) => {
                say!("These choices cannot stand together: this branch fails.")
            }
        };
        let forced = self
            .state
            .searcher
            .pruned()
            .map(|machine| machine.consequences())
            .filter(|own| own.totals[0] > 0);
        let cause = forced.map(|own| self.narrowed(&own, 1)).or_else(|| self.wasted());
        cause.unwrap_or_default().then(told)
    }
}
