//! `lucido export`.

use std::path::Path;

use super::arguments::ExportOrder;
use super::commands::{conclude, print_all};
use super::progress::Progress;
use super::report::Printer;
use super::{Exit, Failure, Task};
use crate::export::{Aspect, Excerpt, Request, Steps};
use crate::language::{Extra, Options};
use crate::launch::Start;
use crate::source::{Diagnostic, Span, write_file};
use crate::timeline::Fold;

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_file(path, bytes)
        .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))
}

fn excerpts(
    Task { opened, loaded, start, .. }: &Task,
    order: &ExportOrder,
) -> Result<Vec<Excerpt>, Diagnostic> {
    let (lesson, format) = (opened.content.lesson(), order.output.format);
    // A lesson's steps are those of the window, which goes on after a solution.
    let finds_all = start.options.finds_all
        || (lesson.is_some() && loaded.language.profile().extra == Extra::Facts);
    let options = Options { finds_all, ..start.options.clone() };
    let bookmarks = lesson.map_or(&[][..], |lesson| &lesson.bookmarks.0);
    if order.bookmarks
        || (format.holds_many_steps() && order.step.is_none() && !bookmarks.is_empty())
    {
        return Excerpt::of_bookmarks(bookmarks, loaded, &options, format);
    }
    let steps = order.step.clone().unwrap_or(Steps(match lesson {
        _ if format.holds_many_steps() => 0..=u64::MAX,
        Some(_) => start.step..=start.step,
        None => u64::MAX..=u64::MAX,
    }));
    Ok(vec![Excerpt::new(loaded, &Start { options, ..start.clone() }, steps)?])
}

pub fn export(
    task: &Task,
    order: &ExportOrder,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    let (loaded, output) = (&task.loaded, &order.output);
    task.check_output(&output.path)?;
    if print_all(&loaded.diagnostics, printer)? != Exit::Done {
        return Ok(Exit::ProgramError);
    }
    let mut excerpts = match excerpts(task, order) {
        Ok(excerpts) => excerpts,
        Err(refusal) => return Ok(print_all(&[refusal], printer).map(|_| Exit::ProgramError)?),
    };
    let folds: Vec<_> = order.fold.iter().cloned().map(Fold).collect();
    for excerpt in &mut excerpts {
        excerpt.reshape(&folds, order.panel.as_ref(), order.placement);
    }
    let usual = if output.format.holds_many_steps() { Aspect::Slide } else { Aspect::Stage };
    let aspect = order.view.as_deref().map_or(usual, Aspect::named);
    let request = Request { excerpts, aspect, limits: task.limits };
    let exported = request.carry_out(output.format, order.theme, &Progress::new("export").monitor);
    let exported = exported.map_err(|error| Failure::Usage(format!("cannot export: {error}")))?;
    write(&output.path, &exported.bytes)?;
    for warning in exported.warnings {
        printer.diagnostic(&Diagnostic::warning(Span::default(), warning))?;
    }
    printer.exported(&output.path, exported.pages)?;
    let Some(entry) = loaded.entry_or_opening(task.start.entry.as_deref()) else {
        return Ok(Exit::Done);
    };
    Ok(Exit::Done.after(conclude(
        &loaded.entries[entry],
        &Ok(exported.outcome),
        task.limits,
        None,
        printer,
    )?))
}
