//! The approximations f₀, f₁, … of a recursive function.
//!
//! Evaluation is strict, so fᵢ(a) is defined exactly when f(a) finishes with its calls of f nested at
//! most i deep. One run for each argument therefore gives its entry in every round. Calls are
//! memoised, and each entry's depth is kept beside the table.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::frames::machine::{Checkpoint, Event, Exit, Machine, Status, Value};
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::{Mode, Scope, Settings};
use crate::frames::term::notation::Precedence;
use crate::frames::term::{Term, TermId};
use crate::source::{Diagnostic, Span, counted, grouped, listed};
use crate::timeline::{Ledger, Limit, Limits, Machine as _, Series};

pub const MOST_POINTS: u64 = 10_000;
pub const MOST_ROUNDS: u32 = 1_000;
/// However many steps the other arguments have used, each may take these, if the limit allows.
const FEWEST_STEPS: u64 = 100_000;
const MOST_LISTED: usize = 12;

pub struct Question {
    pub domain: RangeInclusive<i64>,
    pub rounds: u32,
    /// An argument gets the steps that those before it have left, and at least an equal share.
    pub limits: Limits,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub arguments: Vec<i64>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// From this round on.
    Defined { round: u32, value: String },
    /// In every round that was asked for.
    Undefined,
    /// Undefined before this round. From there on, a limit stopped the run that would tell.
    Unknown { round: u32, limit: Limit },
}

#[derive(Clone, Debug)]
pub struct Approximations {
    pub name: String,
    pub span: Span,
    /// F, as the function's own text.
    pub functional: String,
    pub rounds: u32,
    pub points: Vec<Point>,
    /// A warning of those that were given, but that the table does not follow.
    pub ignored_settings: Option<Diagnostic>,
}

pub enum Refusal {
    Program(Diagnostic),
    Limit(Limit),
}

impl Point {
    fn first_round(&self) -> Option<u32> {
        if let Outcome::Defined { round, .. } = self.outcome { Some(round) } else { None }
    }

    fn is_unknown_in(&self, round: u32) -> bool {
        matches!(self.outcome, Outcome::Unknown { round: first, .. } if first <= round)
    }

    pub fn value_in(&self, round: u32) -> Option<&str> {
        match &self.outcome {
            Outcome::Defined { round: first, value } if *first <= round => Some(value),
            Outcome::Defined { .. } | Outcome::Undefined | Outcome::Unknown { .. } => None,
        }
    }

    /// As a table shows it.
    pub fn entry_in(&self, round: u32) -> &str {
        self.value_in(round).unwrap_or(if self.is_unknown_in(round) { "?" } else { "⊥" })
    }

    pub fn is_new_in(&self, round: u32) -> bool {
        self.first_round() == Some(round)
    }

    pub fn label(&self) -> String {
        self.arguments.iter().map(i64::to_string).collect::<Vec<_>>().join(",")
    }
}

impl Approximations {
    /// What the rounds up to this one prove. Two equal rounds prove nothing, since a call may leave
    /// the range; a value that is defined, though, never changes.
    pub fn verdict(&self, round: u32) -> String {
        let first_rounds =
            self.points.iter().map(|point| point.first_round().filter(|&first| first <= round));
        match first_rounds.collect::<Option<Vec<_>>>().and_then(|rounds| rounds.into_iter().max()) {
            Some(last) => format!(
                "From round {last} on, these arguments all have the values of the least fixpoint."
            ),
            None if self.points.iter().any(|point| point.is_unknown_in(round)) => {
                "A ? is a run that a limit stopped: it is ⊥ if that run never ends. Later rounds may define more.".to_owned()
            }
            None => "Later rounds may define more, even after two equal ones.".to_owned(),
        }
    }

    /// Each limit that was reached, and what it left unknown.
    pub fn unfinished(&self) -> Vec<(Limit, String)> {
        let left_by = |limit| {
            let is_stopped = |point: &&Point| matches!(point.outcome, Outcome::Unknown { limit: own, .. } if own == limit);
            let calls: Vec<_> = self
                .points
                .iter()
                .filter(is_stopped)
                .map(|point| format!("`{}({})`", self.name, point.label()))
                .collect();
            let verb = if calls.len() == 1 { "is" } else { "are" };
            (!calls.is_empty()).then(|| {
                (limit, format!("{} {verb} not known", listed(calls.into_iter(), MOST_LISTED)))
            })
        };
        [Limit::Steps, Limit::Memory, Limit::Output].into_iter().filter_map(left_by).collect()
    }
}

pub fn approximate(
    mut program: Standalone,
    (name, function): (&str, TermId),
    settings: &Settings,
    question: &Question,
) -> Result<Approximations, Refusal> {
    let span = program.terms.span(function);
    let refuse = |message: String| Refusal::Program(Diagnostic::error(span, message));
    let tail_calls = settings.tail_calls && !program.terms.features.has_tail_calls;
    let ignored =
        Settings { scope: Scope::default(), binding: None, tail_calls, ..settings.clone() }.flags();
    let ignored_settings = (!ignored.is_empty()).then(|| {
        let message = format!("`{ignored}` has no effect on this table, which passes by value and follows only the scope and the binding");
        Diagnostic::warning(span, message)
    });
    let settings =
        Settings { scope: settings.scope, binding: settings.binding, ..Settings::default() };
    program.copy_written_constants();
    program
        .memoise(function, &settings, &format!("`{name}` has no table of approximations"))
        .map_err(Refusal::Program)?;
    let Term::Function(definition) = &program.terms[function] else {
        unreachable!("it was resolved as one")
    };
    if definition.modes_or(Mode::Value).any(|mode| !mode.is_plain()) {
        return Err(refuse(format!(
            "`{name}` has no table of approximations: its parameters must be passed by value"
        )));
    }
    let points = all_arguments(&question.domain, definition.parameters.len()).ok_or_else(|| {
        let parameters = counted(definition.parameters.len() as u64, "parameter");
        refuse(format!(
            "with {parameters}, this range gives more than the limit of {} arguments",
            grouped(MOST_POINTS)
        ))
    })?;
    let functional =
        format!("F({name}) = {}", program.terms.print(function, Precedence::Open, 400));
    let mut machine = Machine::new(Arc::new(program.compile(&settings)));
    let closure = loop {
        if let Some(closure) = fresh_closure(&machine) {
            break closure;
        }
        if machine.halted() {
            return Err(refuse(format!("the program ends before it declares `{name}`")));
        }
        question.limits.reached(&machine).map_or(Ok(()), |limit| Err(Refusal::Limit(limit)))?;
        machine.step();
    };
    let start = machine.checkpoint(&Ledger::default());
    let limit = question.limits.steps;
    let share = (limit / points.len().max(1) as u64).max(limit.min(FEWEST_STEPS));
    let mut prober =
        Prober { machine, start, closure, depths: Vec::new(), question, steps_left: limit, share };
    let points = points
        .into_iter()
        .map(|arguments| Point { outcome: prober.outcome(&arguments), arguments });
    Ok(Approximations {
        name: name.to_owned(),
        functional,
        rounds: question.rounds,
        points: points.collect(),
        span,
        ignored_settings,
    })
}

fn all_arguments(domain: &RangeInclusive<i64>, arity: usize) -> Option<Vec<Vec<i64>>> {
    let width = domain.end().abs_diff(*domain.start()).checked_add(1)?;
    width.checked_pow(arity as u32).filter(|&count| count <= MOST_POINTS)?;
    let extend = |shorter: Vec<Vec<i64>>, _| {
        shorter
            .iter()
            .flat_map(|first| domain.clone().map(move |last| [&first[..], &[last]].concat()))
            .collect()
    };
    Some((0..arity).fold(vec![Vec::new()], extend))
}

/// The function's closure, if the current record holds it.
fn fresh_closure(machine: &Machine) -> Option<Value> {
    let mut held = machine.store.cells(machine.current()).iter().chain(
        machine.stack().values()[machine.store.temporaries_at(machine.stack().frames() as usize)]
            .last(),
    );
    held.find(
        |value| matches!(value, Value::Closure { function, .. } if machine.code().is_memoised(*function)),
    )
    .copied()
}

struct Prober<'a> {
    machine: Machine,
    /// Where the function has just been declared.
    start: Checkpoint,
    closure: Value,
    /// For each entry of the memo table that has a result, how deep its calls nest.
    depths: Vec<u32>,
    question: &'a Question,
    steps_left: u64,
    share: u64,
}

impl Prober<'_> {
    fn outcome(&mut self, arguments: &[i64]) -> Outcome {
        let before = self.machine.steps();
        let steps = before.saturating_add(self.steps_left.max(self.share));
        let outcome = self.evaluate(arguments, Limits { steps, ..self.question.limits });
        self.steps_left = self.steps_left.saturating_sub(self.machine.steps() - before);
        if let Outcome::Unknown { .. } = outcome {
            // Its memory must not count against the next argument.
            self.machine.restore(&self.start);
            self.depths.clear();
        }
        outcome
    }

    /// A run that nests too deep leaves its records behind, under those of the next one.
    fn evaluate(&mut self, arguments: &[i64], limits: Limits) -> Outcome {
        let machine = &mut self.machine;
        machine.probe(self.closure, &arguments.iter().copied().map(Value::Int).collect::<Vec<_>>());
        // For the probe and each running call, the deepest nesting among its finished calls.
        let mut running = vec![0];
        let (mut deepest, mut series) = (1, Series::undivided());
        while !machine.halted() {
            if let Some(limit) = limits.reached(machine) {
                return Outcome::Unknown { round: deepest, limit };
            }
            machine.advance_to_memo(limits.next_check(machine), &mut series);
            if machine.halted() || limits.reached(machine).is_some() {
                continue;
            }
            let (entry, was_memoised) = (machine.memo.last_used(), machine.is_in_memoised_call());
            let (event, used) =
                machine.step_told(|machine, event| (event, machine.memo.last_used()));
            let mut finished =
                used.filter(|_| event == Event::Recalled).map(|hit| self.depths[hit]);
            if let Event::Popped { exit, .. } = event
                && was_memoised
            {
                finished = running.pop().map(|deepest| deepest + 1);
                if let Some((entry, depth)) = entry.zip(finished).filter(|_| exit == Exit::Finished)
                {
                    self.depths.resize(self.depths.len().max(entry + 1), u32::MAX);
                    self.depths[entry] = depth;
                }
            } else if matches!(event, Event::Called { .. }) && machine.is_in_memoised_call() {
                running.push(0);
            }
            let last = running.len().saturating_sub(1);
            running.resize(last + 1, 0);
            running[last] = running[last].max(finished.unwrap_or(0));
            deepest = deepest.max(last as u32 + running[last]);
            // A call that has just filled its entry is let end, so that the entry gets its depth.
            if deepest > self.question.rounds && machine.memo.last_used() == used {
                return Outcome::Undefined;
            }
        }
        match machine.status() {
            _ if deepest > self.question.rounds => Outcome::Undefined,
            Status::Done(value) => {
                Outcome::Defined { round: running[0], value: machine.in_full(value, 200) }
            }
            Status::Running | Status::Failed(_) => Outcome::Undefined,
        }
    }
}
