//! What the next step will do, found by taking it on a copy.

use crate::scene::{Prose, say};
use crate::sky::machine::pruned::Refutation;
use crate::sky::machine::{Event, Fact, Failure, Premise, Searcher, State};
use crate::sky::plan::RelationId;
use crate::sky::program::{Choosing, Origin, RuleId};
use crate::sky::value::Value;
use crate::source::{counted, grouped, shortened};
use crate::timeline::Machine as _;
use crate::views::tree::names::{Names, is_at_end};
use crate::views::tree::{choices, listing};

/// A larger state takes too long to copy at every step.
const MOST_BYTES: u64 = 8 << 20;
const MOST_AHEAD: usize = 6;
const LONGEST_CHOICE: usize = 36;
const LONGEST_REASON: usize = 26;
/// So many lines from a marked rule are on show with it, even in a small window.
const NEAR_LINES: u32 = 5;

/// A rule for `fail` that fires in the next pass, with no choice between, and the last tuple before it.
pub(super) fn delayed_failure(searcher: &Searcher) -> Option<(RuleId, Fact)> {
    (searcher.bytes() <= MOST_BYTES).then_some(())?;
    let (mut ahead, mut last) = (searcher.clone(), None);
    for _ in 0..MOST_AHEAD {
        ahead.step();
        match ahead.event() {
            Event::Derived { rule, from } => {
                last = Some(State::of(&ahead).fact(ahead.program().rules[rule].head, from))
            }
            Event::Failed { failure: Failure::Rule(rule), at_end: false } => {
                return Some((rule, last?));
            }
            _ => break,
        }
    }
    None
}

/// Whether the next step finds that an assumption was wrong.
pub(super) fn fails_on_a_guess(searcher: &Searcher) -> bool {
    ahead(searcher).is_some_and(|next| {
        matches!(next.event(), Event::Failed { failure: Failure::Guess(_), .. })
    })
}

/// How the `next` step fails, if that takes few words. It tells a tuple that does not hold `now` as forced.
fn brief_failure(now: &State, next: &State, names: &Names) -> Option<Prose> {
    let Refutation::Rule(clash) = next.searcher.refutation()? else { return None };
    let (mut held, mut forced, mut absent) = (Vec::new(), Vec::new(), Vec::new());
    for premise in super::grounds(next, &clash).0 {
        match premise {
            Premise::Tuple(fact) if next.is_given(&fact) => {}
            Premise::Tuple(fact) => {
                let list = if now.position(&fact).is_some() { &mut held } else { &mut forced };
                list.push(names.fact(now.program, &fact));
            }
            Premise::Absence { relation, pattern } => {
                absent.push(names.pattern(now.program, relation, &pattern));
            }
            Premise::Choice(_) => {}
        }
    }
    let listed = |tuples: Vec<String>| {
        let length: usize = tuples.iter().map(|own| own.chars().count()).sum();
        (1..=LONGEST_REASON)
            .contains(&length)
            .then(|| Prose::listed(tuples.into_iter().map(Prose::code).collect()))
    };
    let line = u64::from(names.lines[clash.instance.rule]);
    Some(match (&forced[..], &absent[..]) {
        ([], []) => say!("line {line} rejects {tuples}", line, tuples = listed(held)?),
        ([], _) => say!("line {line} fires, for lack of {tuples}", line, tuples = listed(absent)?),
        _ => say!("it forces {tuples}, and fails", tuples = listed(forced)?),
    })
}

/// A copy that is one step further.
pub fn ahead(searcher: &Searcher) -> Option<Searcher> {
    let mut next =
        (!searcher.halted() && searcher.bytes() <= MOST_BYTES).then(|| searcher.clone())?;
    next.step();
    Some(next)
}

/// The check that the `next` step fires, with its line, if the source pane may not reach to it.
pub fn distant_check(searcher: &Searcher, next: &Searcher, names: &Names) -> Option<(u32, String)> {
    let Refutation::Rule(clash) = next.refutation()? else { return None };
    let (line, now) = (names.lines[clash.instance.rule], super::rule_of(searcher)?);
    let is_distant = names.last_lines[clash.instance.rule].abs_diff(names.lines[now]) > NEAR_LINES;
    Some((line, names.checks.get(&clash.instance.rule).filter(|_| is_distant)?.clone()))
}

/// The tuples for lack of which a check fires in this step, or in the `next`.
pub fn lacking_for_check(
    searcher: &Searcher,
    next: Option<&Searcher>,
) -> Vec<(RelationId, Vec<Option<Value>>)> {
    let lacking = |searcher: &Searcher| {
        let Refutation::Rule(clash) = searcher.refutation()? else { return None };
        let premises = super::grounds(&State::of(searcher), &clash).0.into_iter();
        let absent = |premise| match premise {
            Premise::Absence { relation, pattern } => Some((relation, pattern)),
            Premise::Tuple(_) | Premise::Choice(_) => None,
        };
        Some(premises.filter_map(absent).collect())
    };
    lacking(searcher).or_else(|| lacking(next?)).unwrap_or_default()
}

pub fn forecast(searcher: &Searcher, next: &Searcher, names: &Names) -> Prose {
    let (state, program) = (State::of(next), searcher.program());
    let rule = super::rule_of(next);
    let line = u64::from(rule.map_or(0, |rule| names.lines[rule]));
    let pass = next.paper().map_or(0, |machine| u64::from(machine.last_pass()));
    let chosen = || {
        let (top, frame) = (next.depth() - 1, next.frame(next.depth() - 1));
        let whole = choices::wording(&state, names, &next.choice(top)).whole;
        if whole.chars().count() > LONGEST_CHOICE {
            format!("the {} value", choices::ordinal(frame.rank + 1)).into()
        } else {
            Prose::code(whole)
        }
    };
    match next.event() {
        Event::Start | Event::Busy(_) => {
            say!("the rule on line {line} goes through its tuples", line)
        }
        Event::Created if program.managers[next.manager(next.depth() - 1)].guessed().is_some() => {
            say!("line {line} has to assume {choice}", line, choice = chosen())
        }
        Event::Created
            if let choice = next.choice(next.depth() - 1)
                && let Choosing::Iterator { origin: Origin::Relation(origin), .. } =
                    program.managers[choice.manager].choosing
                && let Some(first) = choices::wording(&state, names, &choice).brief
                && choices::is_wasted(&state, next.depth() - 1) =>
        {
            say!(
                "line {line} tries every `{name}` in turn, first `{first}`",
                line,
                name = &names.predicates[origin][..],
                first
            )
        }
        Event::Created => say!("line {line} chooses {choice}", line, choice = chosen()),
        Event::Derived { rule, from } => {
            let head = program.rules[rule].head;
            let (fact, others) = (
                names.fact(program, &state.fact(head, from))
                    + &if program.managers.is_empty() {
                        String::new()
                    } else {
                        names.purpose(program, head)
                    },
                state.relation(head).len() - from - 1,
            );
            let more = if others > 0 {
                format!(" and {} more", grouped(others as u64))
            } else {
                String::new()
            };
            let helper = if listing::is_hidden(&state, names, rule) && names.uses.of[head].is_some()
            {
                "'s template"
            } else {
                ""
            };
            say!(
                "line {line}{helper} derives `{fact}`{more}",
                helper,
                line,
                fact = shortened(&fact, LONGEST_CHOICE),
                more
            )
        }
        Event::Checked { .. } if let Some((rule, fact)) = delayed_failure(next) => {
            let (line, fact) = (u64::from(names.lines[rule]), names.fact(program, &fact));
            say!(
                "pass {pass} ends; pass {later} adds `{fact}`, and line {line} fires",
                pass,
                later = pass + 1,
                fact,
                line
            )
        }
        Event::Checked { .. } if names.has_checks[0] => say!(
            "pass {pass} ends, and no {check} fires",
            pass,
            check = Prose::new(names.check(false))
        ),
        Event::Checked { .. } => say!("pass {pass} ends", pass),
        Event::Fixpoint if names.writes_fail => {
            say!("pass {pass} applies `[generate]`, and finds nothing new", pass)
        }
        Event::Fixpoint => say!("pass {pass} finds nothing new", pass),
        Event::Followed if next.depth() == 0 => say!("work out what holds before any choice"),
        Event::Followed => say!("work out what this choice rules out"),
        Event::Failed { .. } => {
            match rule.filter(|&rule| program.plain.rules[rule].head.is_failure()) {
                Some(_) if let Some(Refutation::NoValue(values)) = next.refutation() => say!(
                    "this fails, as no value is left for `{question}`",
                    question = choices::wording(&state, names, &values[0].0).question
                ),
                Some(_)
                    if let Some(failure) = brief_failure(&State::of(searcher), &state, names) =>
                {
                    failure
                }
                Some(_) if next.pruned().is_some_and(|own| own.consequences().totals[0] > 0) => {
                    say!("failure, through the values that this forces")
                }
                Some(rule) => say!(
                    "the {check} on line {line} fires",
                    check = Prose::new(names.check(is_at_end(program, rule))),
                    line
                ),
                _ if let Some(Refutation::Guess { fact, .. }) = next.refutation() => {
                    let fact = names.fact(program, &fact) + &names.purpose(program, fact.relation);
                    say!("fail on the assumption about `{fact}`", fact)
                }
                _ => say!("this choice turns out to fail"),
            }
        }
        Event::Solved if program.managers.is_empty() => say!("the result is complete"),
        Event::Solved => {
            say!("nothing fails, so this is solution {number}", number = next.tally().solutions)
        }
        Event::Advanced { skipped: 0, .. }
            if program.managers[next.manager(next.depth() - 1)].guessed().is_some() =>
        {
            say!("backtrack, and assume {choice}", choice = chosen())
        }
        Event::Advanced { skipped: 0, .. } => {
            say!("backtrack, and try {choice}", choice = chosen())
        }
        Event::Advanced { skipped, .. } => say!(
            "jump over {choices}, and try {choice}",
            choices = counted(skipped as u64, "choice"),
            choice = chosen()
        ),
        Event::Exhausted if next.tally().choices == 0 => say!("the run ends"),
        Event::Exhausted => say!("the search ends, since no value is left"),
        Event::Faulted(..) => say!("the rule on line {line} ends in an error", line),
    }
}
