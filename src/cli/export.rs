//! `lucido export`.

use std::path::Path;

use super::arguments::ExportOrder;
use super::commands::{conclude, print_all};
use super::progress::Progress;
use super::report::Printer;
use super::{Exit, Failure, Task};
use crate::export::{Aspect, Format, Request, Steps, Take};
use crate::language::{Extra, Options};
use crate::source::{Diagnostic, write_atomically};
use crate::timeline::Fold;

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_atomically(path, bytes)
        .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))
}

fn takes(
    Task { opened, loaded, start, .. }: &Task,
    order: &ExportOrder,
) -> Result<Vec<Take>, Diagnostic> {
    let (lesson, is_pdf) = (opened.content.lesson(), order.output.format == Format::Pdf);
    // A lesson's steps are those of the window, which goes on after a solution.
    let finds_all = start.options.finds_all
        || (lesson.is_some() && loaded.language.profile().extra == Extra::Facts);
    let options = Options { finds_all, ..start.options.clone() };
    let bookmarks = lesson.map_or(&[][..], |lesson| &lesson.bookmarks.0);
    if order.bookmarks || (is_pdf && order.step.is_none() && !bookmarks.is_empty()) {
        return bookmarks
            .iter()
            .map(|bookmark| Take::of_bookmark(bookmark, loaded, &options))
            .collect();
    }
    let steps = order.step.clone().unwrap_or(Steps(match lesson {
        _ if is_pdf => 0..=u64::MAX,
        Some(_) => start.step..=start.step,
        None => u64::MAX..=u64::MAX,
    }));
    let runner = match finds_all == start.options.finds_all {
        true => loaded.runner_of(start.entry.as_deref())?,
        false => loaded
            .language
            .load((*loaded.source).clone(), &options)
            .runner_of(start.entry.as_deref())?,
    };
    Ok(vec![Take { runner, folds: start.folds.clone(), steps, note: None }])
}

pub fn export(
    task: &Task,
    order: &ExportOrder,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    let (loaded, output) = (&task.loaded, &order.output);
    if print_all(&loaded.diagnostics, printer)? != Exit::Done {
        return Ok(Exit::ProgramError);
    }
    let mut takes = match takes(task, order) {
        Ok(takes) => takes,
        Err(refusal) => return Ok(print_all(&[refusal], printer).map(|_| Exit::ProgramError)?),
    };
    takes.iter_mut().for_each(|take| take.folds.extend(order.fold.iter().cloned().map(Fold)));
    let usual = if output.format == Format::Pdf { Aspect::Slide } else { Aspect::Stage };
    let request = Request::new(
        loaded,
        takes,
        order.view.as_deref().map_or(usual, Aspect::named),
        task.limits,
    );
    let exported = request.carry_out(output.format, order.theme, &Progress::new("export").monitor);
    let exported = exported.map_err(|error| Failure::Usage(format!("cannot export: {error}")))?;
    write(&output.path, &exported.bytes)?;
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
