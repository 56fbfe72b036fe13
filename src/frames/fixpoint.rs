//! The approximations f₀, f₁, … of a recursive function.
//!
//! Evaluation is strict, so fᵢ(a) is defined exactly when f(a) finishes with its calls of f nested at
//! most i deep. One run for each argument therefore gives its entry in every round. Calls are
//! memoised, and each entry's depth is kept beside the table.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::code::Op;
use super::core::{Term, TermId};
use super::machine::{Machine, Status, Value};
use super::notation::Precedence;
use super::prepare::Standalone;
use super::settings::{Mode, Settings};
use crate::source::{Diagnostic, counted, grouped};
use crate::timeline::{Limit, Limits, Machine as _};

pub const MOST_POINTS: u64 = 10_000;
pub const MOST_ROUNDS: u32 = 1_000;

pub struct Question {
    pub domain: RangeInclusive<i64>,
    pub rounds: u32,
    /// For all the arguments together.
    pub limits: Limits,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub arguments: Vec<i64>,
    /// The first round that defines it, and its value from then on.
    pub defined: Option<(u32, String)>,
}

#[derive(Clone, Debug)]
pub struct Approximations {
    pub name: String,
    /// F, as the function's own text.
    pub functional: String,
    pub rounds: u32,
    pub points: Vec<Point>,
}

pub enum Refusal {
    Program(Diagnostic),
    Limit(Limit),
}

impl Point {
    pub fn value_in(&self, round: u32) -> Option<&str> {
        self.defined.as_ref().filter(|(first, _)| *first <= round).map(|(_, value)| value.as_str())
    }

    pub fn is_new_in(&self, round: u32) -> bool {
        self.defined.as_ref().is_some_and(|(first, _)| *first == round)
    }

    pub fn label(&self) -> String {
        self.arguments.iter().map(i64::to_string).collect::<Vec<_>>().join(",")
    }
}

impl Approximations {
    /// What the rounds up to this one prove. Two equal rounds prove nothing, since a call may leave
    /// the range; a value that is defined, though, never changes.
    pub fn verdict(&self, round: u32) -> String {
        let first_rounds = self
            .points
            .iter()
            .map(|point| Some(point.defined.as_ref()?.0).filter(|&first| first <= round));
        match first_rounds.collect::<Option<Vec<_>>>().and_then(|rounds| rounds.into_iter().max()) {
            Some(last) => format!(
                "From round {last} on, these arguments all have the values of the least fixpoint."
            ),
            None => "Later rounds may define more, even after two equal ones.".to_owned(),
        }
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
    // The other settings do not change what the function computes.
    let settings =
        Settings { scope: settings.scope, binding: settings.binding, ..Settings::default() };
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
    let mut prober = Prober { machine, closure, depths: Vec::new(), question };
    let points = points
        .into_iter()
        .map(|arguments| Ok(Point { defined: prober.evaluate(&arguments)?, arguments }));
    Ok(Approximations {
        name: name.to_owned(),
        functional,
        rounds: question.rounds,
        points: points.collect::<Result<_, _>>()?,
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
    let mut held =
        machine.store.cells(machine.current()).iter().chain(machine.stack.temporaries().last());
    held.find(
        |value| matches!(value, Value::Closure { function, .. } if machine.code().is_memoised(*function)),
    )
    .copied()
}

struct Prober<'a> {
    machine: Machine,
    closure: Value,
    /// For each entry of the memo table that has a result, how deep its calls nest.
    depths: Vec<u32>,
    question: &'a Question,
}

impl Prober<'_> {
    /// A run that is given up leaves its records behind, under those of the next one.
    fn evaluate(&mut self, arguments: &[i64]) -> Result<Option<(u32, String)>, Refusal> {
        let machine = &mut self.machine;
        machine.probe(self.closure, &arguments.iter().copied().map(Value::Int).collect::<Vec<_>>());
        // For the probe and each running call, the deepest nesting among its finished calls.
        let mut running = vec![0];
        while !machine.halted() {
            self.question
                .limits
                .reached(machine)
                .map_or(Ok(()), |limit| Err(Refusal::Limit(limit)))?;
            let (before, entry) = (machine.statistics(), machine.memo.last_used());
            let returns = machine.next_op() == Op::Return && machine.is_in_memoised_call();
            let hit = machine.step_observed(|machine| {
                machine
                    .memo
                    .last_used()
                    .filter(|_| machine.statistics().memo_hits > before.memo_hits)
            });
            let mut finished = hit.map(|hit| self.depths[hit]);
            if returns {
                finished = running.pop().map(|deepest| deepest + 1);
                if let Some((entry, depth)) = entry.zip(finished) {
                    self.depths.resize(self.depths.len().max(entry + 1), u32::MAX);
                    self.depths[entry] = depth;
                }
            } else if machine.statistics().calls > before.calls && machine.is_in_memoised_call() {
                running.push(0);
            }
            let last = running.len() - 1;
            running[last] = running[last].max(finished.unwrap_or(0));
            if last as u32 + running[last] > self.question.rounds {
                return Ok(None);
            }
        }
        Ok(match machine.status() {
            Status::Done(value) => Some((running[0], machine.in_full(value, 200))),
            _ => None,
        })
    }
}
