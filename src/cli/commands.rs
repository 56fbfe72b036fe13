//! What the commands do.

use std::io;
use std::ops::RangeInclusive;

use bytesize::ByteSize;

use super::arguments::{Command, FixpointTable};
use super::export::export;
use super::progress::Progress;
use super::report::{EntryResult, Printer, Status};
use super::sweep::sweep;
use super::{Exit, Failure, Task};
use crate::language::{Entry, Language, Loaded, Question, Refusal};
use crate::source::{Diagnostic, Span, counted, past_the_end};
use crate::sweep::Point;
use crate::timeline::{Limit, Limits, MOST_OUTPUT, Monitor};
use crate::views::{Ending, Outcome};

/// Of each run, so that one which never ends spoils nothing.
const VARIATION_LIMITS: Limits = Limits { steps: 5_000_000, bytes: 256 << 20 };

pub fn execute(command: &Command, task: &Task, printer: &mut dyn Printer) -> Result<Exit, Failure> {
    let exit = match command {
        Command::Fixpoint { table, .. } => fixpoint(task, table, printer)?,
        Command::Sweep { vary, output, theme, .. } => {
            sweep(task, vary, output.as_ref().map(|output| (output, *theme)), printer)?
        }
        Command::Export { order, .. } => export(task, order, printer)?,
        Command::Check { indexes, .. } => check(&task.loaded, *indexes, printer)?,
        Command::Variations(target) => {
            variations(task, target.common.limits(VARIATION_LIMITS), printer)?
        }
        Command::Lower(_) => lower(task, printer)?,
        Command::Run(_) => run(task, None, printer)?,
        Command::Trace { step, .. } => {
            run(task, Some(step.clone().map_or(1..=u64::MAX, |steps| steps.0)), printer)?
        }
    };
    printer.finish()?;
    Ok(exit)
}

pub fn print_all(diagnostics: &[Diagnostic], printer: &mut dyn Printer) -> io::Result<Exit> {
    diagnostics.iter().try_for_each(|diagnostic| printer.diagnostic(diagnostic))?;
    Ok(if diagnostics.iter().any(Diagnostic::is_error) { Exit::ProgramError } else { Exit::Done })
}

fn check(loaded: &Loaded, with_indexes: bool, printer: &mut dyn Printer) -> io::Result<Exit> {
    let (diagnostics, declarations) = loaded.check_in_full(with_indexes);
    declarations.iter().try_for_each(|declaration| printer.declaration(declaration))?;
    print_all(&diagnostics, printer)
}

fn lower(task @ Task { loaded, .. }: &Task, printer: &mut dyn Printer) -> io::Result<Exit> {
    let mut errors: Vec<_> =
        loaded.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).cloned().collect();
    match loaded.lower(&task.chosen()).filter(|_| errors.is_empty()) {
        Some(Ok(text)) => printer.lowered(&text)?,
        Some(Err(error)) => errors.push(error),
        None => {}
    }
    print_all(&errors, printer)
}

fn variations(
    task @ Task { loaded, .. }: &Task,
    limits: Limits,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    if !matches!(loaded.language, Language::Fun | Language::Block) {
        return Err(Failure::Usage(format!(
            "{} has no scopes or modes to vary",
            loaded.language.profile().name
        )));
    }
    let mut exit = print_all(&loaded.diagnostics, printer)?;
    for index in task.chosen() {
        let entry = &loaded.entries[index];
        match loaded.variations(index, limits, &Monitor::default()) {
            Some(found) => printer.variations(entry, &found)?,
            None if print_all(entry.refusal.as_slice(), printer)? == Exit::Done => {}
            None => exit = Exit::ProgramError,
        }
    }
    Ok(exit)
}

fn fixpoint(
    task @ &Task { ref loaded, limits, .. }: &Task,
    table: &FixpointTable,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    print_all(&loaded.diagnostics, printer)?;
    if loaded.fatal_error().is_some() {
        return Ok(Exit::ProgramError);
    }
    let question = Question { domain: table.domain.clone(), rounds: table.rounds, limits };
    match loaded.approximate(&task.chosen(), table.function.as_deref(), &question) {
        Some(Ok(found)) => {
            printer.approximations(&found)?;
            print_all(found.ignored_settings.as_slice(), printer)?;
            let unfinished = found.unfinished();
            for (limit, what) in &unfinished {
                let message = format!("{what}: {}", explain(*limit, limits));
                printer.diagnostic(&Diagnostic::warning(found.span, message))?;
            }
            Ok(if unfinished.is_empty() { Exit::Done } else { Exit::Limit })
        }
        Some(Err(Refusal::Program(error))) => Ok(print_all(&[error], printer)?),
        Some(Err(Refusal::Limit(limit))) => {
            printer.diagnostic(&Diagnostic::warning(Span::default(), explain(limit, limits)))?;
            Ok(Exit::Limit)
        }
        None => Err(Failure::Usage(match &table.function {
            Some(name) => format!("no entry of this program declares a function `{name}`"),
            None => "this program has no recursive function".to_owned(),
        })),
    }
}

fn run(
    task @ &Task { ref loaded, limits, .. }: &Task,
    traced: Option<RangeInclusive<u64>>,
    printer: &mut dyn Printer,
) -> io::Result<Exit> {
    let mut exit = print_all(&loaded.diagnostics, printer)?;
    let chosen = task.chosen();
    if chosen.is_empty() && !loaded.entries.is_empty() {
        let message = "nothing here runs by itself: name a definition with --entry";
        printer.diagnostic(&Diagnostic::warning(Span::default(), message))?;
    }
    for index in chosen {
        exit = exit.after(run_entry(loaded, index, limits, traced.clone(), printer)?);
    }
    Ok(exit)
}

fn run_entry(
    loaded: &Loaded,
    index: usize,
    limits: Limits,
    traced: Option<RangeInclusive<u64>>,
    printer: &mut dyn Printer,
) -> io::Result<Status> {
    let entry = &loaded.entries[index];
    let outcome = match (loaded.runner(index), traced) {
        (Ok(runner), None) => Ok(printer.run(&*runner, limits, &Progress::new(&entry.title()))?),
        (Ok(runner), Some(steps)) => {
            printer.begin_trace(entry)?;
            let mut listener =
                |step, story, space| printer.step(step, &story, space, runner.scale());
            let mut outcome = runner.trace(limits, steps.clone(), &mut listener)?;
            let beyond = [*steps.start(), *steps.end()]
                .into_iter()
                .find(|step| (outcome.steps + 1..u64::MAX).contains(step));
            if let Some(wanted) = beyond.filter(|_| !matches!(outcome.ending, Ending::Limit(_))) {
                let message = past_the_end(wanted, outcome.steps);
                outcome.warnings.push(Diagnostic::warning(entry.span.unwrap_or_default(), message));
            }
            Ok(outcome)
        }
        (Err(refusal), _) => Err(refusal),
    };
    conclude(entry, &outcome, limits, None, printer)
}

/// Prints how an entry ended.
pub fn conclude(
    entry: &Entry,
    outcome: &Result<Outcome, Diagnostic>,
    limits: Limits,
    measurement: Option<&Point>,
    printer: &mut dyn Printer,
) -> io::Result<Status> {
    if let Ok(outcome) = outcome {
        print_all(&outcome.warnings, printer)?;
    }
    let limit_message;
    let (status, value, error) = match outcome.as_ref().map(|outcome| &outcome.ending) {
        Ok(Ending::Value(value)) => (Status::Done, Some(value.as_str()), None),
        Ok(Ending::Unfinished) => (Status::Done, None, None),
        Ok(Ending::Limit(limit)) => {
            limit_message = explain(*limit, limits);
            (Status::Limit, None, Some(limit_message.as_str()))
        }
        Ok(Ending::Error(diagnostic)) | Err(diagnostic) => {
            printer.diagnostic(diagnostic)?;
            let status = if diagnostic.is_error() { Status::Error } else { Status::Unsupported };
            (status, None, Some(diagnostic.message.as_str()))
        }
    };
    printer.result(&EntryResult {
        entry,
        status,
        value,
        error,
        outcome: outcome.as_ref().ok(),
        measurement,
    })?;
    Ok(status)
}

fn explain(limit: Limit, limits: Limits) -> String {
    let (amount, flag) = match limit {
        Limit::Steps => (counted(limits.steps, "step"), "--max-steps"),
        Limit::Memory => (format!("{} of memory", ByteSize(limits.bytes)), "--max-memory"),
        Limit::Output => {
            return format!("stopped at the limit of {} of output", ByteSize(MOST_OUTPUT));
        }
    };
    format!("stopped at the limit of {amount}; {flag} raises it")
}
