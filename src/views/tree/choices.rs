//! A choice in words, and the tuples that it proposes.

use super::names::{Names, known};
use crate::sky::goals::Goal;
use crate::sky::machine::{Answer, Choice, Event, Fact, Frame, Instance, State};
use crate::sky::plan::RelationId;
use crate::sky::program::{Choosing, Origin};
use crate::sky::syntax::{Expr, Literal, Strategy};
use crate::sky::value::Value;
use crate::source::{grouped, shortened};

/// Starts the words for a guess.
pub const ASSUME: &str = "assume";
const LONGEST: usize = 90;
const LONGEST_BRIEF: usize = 18;

#[derive(Clone, Debug, Default)]
pub struct Wording {
    /// What is decided, such as `queen(3,_)`.
    pub question: String,
    /// With whose value it is, such as `queen(3,2)`.
    pub whole: String,
    /// The value alone, if it has a short form.
    pub brief: Option<String>,
    /// Whether `whole` is the one tuple that it proposes or leaves out.
    pub is_tuple: bool,
}

/// The head of a choice's rule, as far as the choice settles it with this member.
pub fn head(state: &State, choice: &Choice, member: &[Value]) -> (RelationId, Vec<Option<Value>>) {
    if let Some(relation) = state.program.managers[choice.manager].guessed() {
        return (relation, known(&choice.split));
    }
    let instance =
        state.solved(Instance::choosing(state.program, choice.manager, &choice.split, member));
    let rule = &state.program.rules[instance.rule];
    (rule.head, rule.goals.head.iter().map(|&own| instance.registers[own as usize]).collect())
}

/// The tuples that its rule would derive from it, as far as it settles them.
pub fn proposed(state: &State, choice: &Choice) -> Vec<Fact> {
    let fact = |member: &Vec<Value>| {
        let instance = Instance::choosing(state.program, choice.manager, &choice.split, member);
        instance.has_member(state.program, choice.manager, member).then_some(())?;
        let (relation, pattern) = head(state, choice, member);
        Some(Fact { relation, tuple: pattern.into_iter().collect::<Option<_>>()? })
    };
    choice.answer.clone().members().iter().filter_map(fact).collect()
}

/// The tuple of its origin that a choice of one value takes.
pub fn taken(state: &State, choice: &Choice) -> Option<Fact> {
    match (&state.program.managers[choice.manager].choosing, &choice.answer) {
        (
            &Choosing::Iterator {
                strategy: Strategy::Range,
                origin: Origin::Relation(relation),
                ..
            },
            Answer::Members { first, .. },
        ) => Some(Fact { relation, tuple: first.first()?.clone() }),
        _ => None,
    }
}

/// Whether the choice at this depth has derived none of what it proposes, and is not about to.
pub fn is_wasted(state: &State, depth: usize) -> bool {
    let searcher = state.searcher;
    let is_under_way = matches!(
        searcher.event(),
        Event::Created | Event::Advanced { .. } | Event::Derived { .. } | Event::Busy(_)
    );
    let has_had_turn = match searcher.paper() {
        Some(own) => !is_under_way || own.database.iterators[depth].start.pass < own.last_pass(),
        None => searcher.event() == Event::Solved,
    };
    let facts = proposed(state, &searcher.choice(depth));
    let has_none = !facts.is_empty() && facts.iter().all(|fact| state.position(fact).is_none());
    has_none
        && (has_had_turn
            || (searcher.paper().is_some() && lacking(state, &searcher.choice(depth)).is_some()))
}

/// The tuple, or the pattern, for want of which a choice of one value derives nothing.
pub fn lacking(state: &State, choice: &Choice) -> Option<(RelationId, Vec<Option<Value>>)> {
    let Answer::Members { first, total: 1 } = &choice.answer else { return None };
    let found = state.obstruction(Instance::choosing(
        state.program,
        choice.manager,
        &choice.split,
        &first[0],
    ))?;
    let rule = &state.program.rules[found.instance.rule];
    let Goal::Holds(atom, columns) = &rule.goals.body[found.goal.filter(|_| found.is_sure)?] else {
        return None;
    };
    Some((
        rule.relations[*atom],
        columns.iter().map(|&own| found.instance.registers[own as usize]).collect(),
    ))
}

/// Whether the choice at this depth is a guess that a tuple is absent, which has been derived since.
pub fn is_refuted(state: &State, depth: usize) -> bool {
    let Choice { manager, split, answer } = state.searcher.choice(depth);
    let fact =
        state.program.managers[manager].guessed().map(|relation| Fact { relation, tuple: split });
    answer == Answer::Present(false) && fact.is_some_and(|fact| state.position(&fact).is_some())
}

/// The words for the choice at this depth, and what has become of it where that is not what they say.
pub fn with_fate(state: &State, names: &Names, depth: usize, whole: String) -> String {
    let choice = state.searcher.choice(depth);
    if let Answer::Present(_) = choice.answer {
        return format!(
            "{ASSUME} {whole}{}",
            if is_refuted(state, depth) { ", now refuted" } else { "" }
        );
    } else if !is_wasted(state, depth) {
        return whole;
    }
    match lacking(state, &choice) {
        Some((relation, pattern)) => {
            format!("{whole}, but no {}", names.pattern(state.program, relation, &pattern))
        }
        None => format!("{whole}, adds nothing"),
    }
}

/// `1st`, `2nd` … `14th`.
pub fn ordinal(number: u64) -> String {
    let suffix = match (number % 10, number % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{}{suffix}", grouped(number))
}

pub fn total(frame: Frame) -> String {
    if frame.total == u64::MAX { "very many".to_owned() } else { grouped(frame.total) }
}

/// `3 of 8`.
pub fn progress(frame: Frame) -> String {
    format!("{} of {}", grouped(frame.rank + 1), total(frame))
}

struct Writer<'a> {
    state: &'a State<'a>,
    names: &'a Names,
    choice: &'a Choice,
    /// The head before any member is known.
    question: String,
}

impl Writer<'_> {
    fn bracketed(&self, tuple: &[Value]) -> String {
        let inner = self.state.program.write_all(tuple, ",");
        if tuple.len() == 1 { inner } else { format!("({inner})") }
    }

    /// The head, if it tells this member from all the others.
    fn as_head(&self, member: &[Value]) -> Option<String> {
        let (relation, pattern) = head(self.state, self.choice, member);
        let blank = head(self.state, self.choice, &[]).1;
        let settled = pattern.iter().zip(&blank).filter(|(now, before)| now != before).count();
        (!pattern.contains(&None) && settled >= member.len()).then(|| {
            self.names.pattern(self.state.program, relation, &pattern)
                + &self.names.purpose(self.state.program, relation)
        })
    }

    /// `road(a,b)`, or `B = 1` for a member of an interval.
    fn as_origin(&self, member: &[Value]) -> String {
        let program = self.state.program;
        let manager = &program.managers[self.choice.manager];
        let Literal::Iterate { origin, tag, .. } =
            &program.plain.rules[manager.rule].body[manager.literal]
        else {
            return self.bracketed(member);
        };
        match manager.choosing {
            Choosing::Iterator { origin: Origin::Relation(relation), .. } if tag.is_none() => {
                self.names.pattern(program, relation, &known(member))
            }
            _ if member.is_empty() => "something".to_owned(),
            _ => {
                let written = |(column, (place, &value)): (usize, (&Expr, &Value))| match place {
                    Expr::Variable(name) => format!("{name} = {}", program.write(value)),
                    _ if column == origin.arguments().len() => {
                        format!("tag {}", program.write(value))
                    }
                    _ => program.write(value),
                };
                let places = origin.arguments().iter().chain(tag).zip(member).enumerate();
                places.map(written).collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// `stop 3`: the head's name, and what is known of it before the choice, or else the split values.
    fn subject(&self) -> String {
        let (program, (relation, blank)) = (self.state.program, head(self.state, self.choice, &[]));
        let known: Vec<_> = blank.into_iter().flatten().collect();
        let values = if known.is_empty() { &self.choice.split } else { &known };
        let name = values.iter().fold(self.names.predicates[relation].clone(), |text, &own| {
            format!("{text} {}", program.write(own))
        });
        name + &self.names.purpose(program, relation)
    }

    fn one(&self, member: &[Value], prefix: &str, brief: String) -> Wording {
        let head = self.as_head(member);
        let is_tuple = head.is_some();
        let whole =
            head.unwrap_or_else(|| format!("{}: {}", self.subject(), self.as_origin(member)));
        Wording {
            question: self.question.clone(),
            whole: if is_tuple || prefix.is_empty() {
                format!("{prefix}{whole}")
            } else {
                whole.replacen(": ", ": not ", 1)
            },
            brief: Some(if is_tuple || !prefix.is_empty() || member.len() < 2 {
                brief
            } else {
                self.as_origin(member)
            }),
            is_tuple,
        }
    }

    fn many(&self, members: &[Vec<Value>], total: u64, is_tagged: bool) -> Wording {
        let written = |member: &Vec<Value>| match member.split_last() {
            Some((&tag, tuple)) if is_tagged => {
                format!("{}: {}", self.bracketed(tuple), self.state.program.write(tag))
            }
            _ => self.bracketed(member),
        };
        let more = (total > members.len() as u64).then(|| "…".to_owned());
        let all = members.iter().map(written).chain(more).collect::<Vec<_>>().join(", ");
        let (relation, blank) = head(self.state, self.choice, &[]);
        let subject = if self.choice.split.is_empty() && blank.iter().all(Option::is_none) {
            &self.names.predicates[relation]
        } else {
            &self.question
        };
        let brief = Some(format!("{{{all}}}"))
            .filter(|own| !is_tagged && own.chars().count() <= LONGEST_BRIEF);
        Wording {
            question: self.question.clone(),
            whole: format!("{subject} = {{{all}}}"),
            brief,
            is_tuple: false,
        }
    }
}

pub fn wording(state: &State, names: &Names, choice: &Choice) -> Wording {
    let (program, (relation, blank)) = (state.program, head(state, choice, &[]));
    let mut question = names.pattern(program, relation, &blank);
    if !choice.split.is_empty() && blank.iter().all(Option::is_none) {
        question = format!("{question} at {}", program.write_all(&choice.split, ","));
    }
    let mut writer =
        Writer { state, names, choice, question: question + &names.purpose(program, relation) };
    let strategy = match program.managers[choice.manager].choosing {
        Choosing::Iterator { strategy, .. } => Some(strategy),
        Choosing::Guess(_) => None,
    };
    let yes_or_no = |is_so| if is_so { ("", "yes".to_owned()) } else { ("no ", "no".to_owned()) };
    let mut wording = match (&choice.answer, strategy) {
        (&Answer::Present(is_present), _) => {
            let (prefix, brief) = (
                yes_or_no(is_present).0,
                format!("{ASSUME} {}", if is_present { "so" } else { "not" }),
            );
            let whole = format!("{prefix}{}", writer.question);
            Wording { question: writer.question, whole, brief: Some(brief), is_tuple: true }
        }
        (Answer::Included(member, is_in), _) => {
            let (prefix, brief) = yes_or_no(*is_in);
            Wording {
                question: writer.one(member, "", String::new()).whole,
                ..writer.one(member, prefix, brief)
            }
        }
        (Answer::Tagged(member), _) => {
            let (tuple, tag) = member.split_at(member.len() - 1);
            writer.question = names.pattern(program, relation, &head(state, choice, tuple).1);
            writer.one(member, "", program.write_all(tag, ""))
        }
        (Answer::Members { first, .. }, Some(Strategy::Range | Strategy::Any)) => {
            match first.first() {
                Some(member) => writer.one(member, "", program.write_all(member, ",")),
                None => Wording {
                    whole: format!("nothing for {}", writer.question),
                    question: writer.question,
                    ..Wording::default()
                },
            }
        }
        (Answer::Members { total, .. }, Some(Strategy::Something))
            if matches!(
                program.managers[choice.manager].choosing,
                Choosing::Iterator { origin: Origin::Universe(0), .. }
            ) =>
        {
            let (prefix, brief) = yes_or_no(*total == 1);
            writer.one(&[], prefix, brief)
        }
        (Answer::Members { first, total }, _) => writer.many(
            first,
            *total,
            matches!(strategy, Some(Strategy::Partition | Strategy::Permutation)),
        ),
    };
    wording.whole = shortened(&wording.whole, LONGEST);
    wording.brief = wording.brief.map(|brief| shortened(&brief, LONGEST_BRIEF));
    wording
}
