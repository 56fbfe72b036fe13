//! `lucido sweep`.

use super::arguments::Output;
use super::commands::{conclude, print_all};
use super::export::write;
use super::progress::Progress;
use super::report::Printer;
use super::{Exit, Failure, Task};
use crate::export::Format;
use crate::scene::Theme;
use crate::sweep::{Fit, Sweep, Variation, charts};

pub fn sweep(
    task: &Task,
    variation: &Variation,
    drawing: Option<(&Output, Theme)>,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    let Task { loaded, start, limits, .. } = task;
    if drawing.is_some_and(|(output, _)| matches!(output.format, Format::Dot | Format::Html)) {
        return Err(Failure::Usage("a sweep is drawn as .svg, .png or .pdf".to_owned()));
    }
    if let Some((output, _)) = drawing {
        task.check_output(&output.path)?;
    }
    let mut exit = print_all(&loaded.diagnostics, printer)?;
    if exit != Exit::Done {
        return Ok(exit);
    }
    if task.chosen().len() > 1 && task.opened.content.lesson().is_none() {
        return Err(Failure::Usage("a sweep runs one entry: name it with --entry".to_owned()));
    }
    let sweep = Sweep {
        language: loaded.language,
        source: (*loaded.source).clone(),
        options: start.options.clone(),
        entry: start.entry.clone(),
        variation: variation.clone(),
        limits: *limits,
    };
    let title = |done: usize| {
        let size = variation.sizes[done.min(variation.sizes.len() - 1)];
        format!("{} = {size}, size {} of {}", variation.name, done + 1, variation.sizes.len())
    };
    let (progress, mut points) = (Progress::new(&title(0)).cancelled_by_interrupt(), Vec::new());
    let mut warned = Vec::new();
    for trial in sweep.trials(&progress.monitor) {
        let mut trial = trial.map_err(Failure::Usage)?;
        // Most warnings hold at every size, and once is enough.
        if let Ok(outcome) = &mut trial.outcome {
            outcome.warnings.retain(|warning| !warned.contains(warning));
            warned.extend_from_slice(&outcome.warnings);
        }
        exit = progress.aside(|| match (&trial.entry, &trial.outcome) {
            (None, Err(error)) => print_all(std::slice::from_ref(error), printer),
            (Some(entry), outcome) => {
                Ok(exit.after(conclude(entry, outcome, *limits, Some(&trial.point), printer)?))
            }
            (None, Ok(_)) => Ok(exit),
        })?;
        points.push(trial.point);
        progress.retitle(&title(points.len()));
    }
    let is_cancelled = progress.monitor.is_cancelled();
    drop(progress);
    printer.fit(Fit::of(&points))?;
    if let Some((output, theme)) = drawing {
        let bytes = output.format.charts(&charts(&variation.name, &points), theme);
        write(&output.path, &bytes.map_err(|error| Failure::Usage(error.to_string()))?)?;
    }
    Ok(if is_cancelled { Exit::Cancelled } else { exit })
}
