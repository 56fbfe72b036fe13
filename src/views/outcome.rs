//! How a run ended, and what it had done by then.

use super::View;
use crate::source::Diagnostic;
use crate::timeline::{Limit, Machine, Sample};

pub enum Ending {
    Value(String),
    Error(Diagnostic),
    Limit(Limit),
    /// It came to the end of its range of steps first, or was cancelled.
    Unfinished,
}

pub struct Outcome {
    pub ending: Ending,
    /// See [`View::gloss`].
    pub gloss: String,
    pub steps: u64,
    pub output: String,
    pub warnings: Vec<Diagnostic>,
    /// The highest point of the space plot, and the machine's own account of its peaks.
    pub highest: u64,
    pub token_peak: Option<u64>,
    pub peak: String,
    pub figures: serde_json::Value,
}

pub(super) fn outcome<V: View>(
    view: &V,
    machine: &V::Machine,
    limit: Option<Limit>,
    highest: Sample,
) -> Outcome {
    let ending = match (view.result(machine), limit) {
        (Some(result), _) => result.map_or_else(Ending::Error, Ending::Value),
        (None, Some(limit)) => Ending::Limit(limit),
        (None, None) => Ending::Unfinished,
    };
    Outcome {
        ending,
        gloss: view.gloss(machine),
        steps: machine.steps(),
        output: view.output(machine),
        warnings: view.warnings(machine),
        highest: highest.space.total(),
        token_peak: view.token_peak(machine),
        peak: view.peak(machine),
        figures: serde_json::to_value(view.figures(machine)).unwrap_or_default(),
    }
}
