//! Running one entry at several sizes.

use super::arguments::{COMMAND_LIMITS, Common, Variation};
use super::commands::{conclude, print_all};
use super::report::{Fit, Measurement, Printer, Status};
use super::{Exit, Failure};
use crate::growth::Growth;
use crate::language::{Loaded, Options};
use crate::source::Source;

pub fn sweep(
    loaded: &Loaded,
    common: &Common,
    options: &Options,
    variation: &Variation,
    printer: &mut dyn Printer,
) -> Result<Exit, Failure> {
    let mut exit = print_all(&loaded.diagnostics, printer)?;
    if exit != Exit::Done {
        return Ok(exit);
    }
    let (limits, mut finished) = (common.limits(COMMAND_LIMITS), Vec::new());
    for &size in &variation.sizes {
        let mut options = options.clone();
        options.constants.retain(|(name, _)| *name != variation.name);
        options.constants.push((variation.name.clone(), size.to_string()));
        let sized =
            loaded.language.load(Source::new(loaded.source.name(), loaded.source.text()), &options);
        if let Some(reason) = sized.misuse {
            return Err(Failure::Usage(reason));
        }
        let index = match (
            sized.diagnostics.iter().find(|found| found.is_error()),
            &sized.chosen(common.entry())[..],
        ) {
            (Some(error), _) => {
                exit = print_all(std::slice::from_ref(error), printer)?;
                continue;
            }
            (None, &[only]) => only,
            _ => {
                return Err(Failure::Usage(
                    "a sweep runs one entry: name it with --entry".to_owned(),
                ));
            }
        };
        let mut measurement = Measurement { size, peak: 0, scale: None };
        let outcome = sized.runner(index).map(|runner| {
            let (outcome, peak) = runner.measure(limits);
            (measurement.peak, measurement.scale) = (peak, Some(runner.scale()));
            outcome
        });
        let status =
            conclude(&sized.entries[index], &outcome, limits, Some(&measurement), printer)?;
        exit = exit.after(status);
        if let (Status::Done, Ok(outcome)) = (status, outcome) {
            finished.push((size, measurement.peak, outcome.steps));
        }
    }
    printer.fit(Fit {
        space: Growth::nearest(finished.iter().map(|&(size, peak, _)| (size, peak))),
        steps: Growth::nearest(finished.iter().map(|&(size, _, steps)| (size, steps))),
    })?;
    Ok(exit)
}
