//! From a file to a [`Program`], with all that is to be said of it.

use std::sync::Arc;

use super::analysis::Analysis;
use super::builder::Builder;
use super::datalog;
use super::lower::{Input, Remarks};
use super::machine::{Event, Machine};
use super::program::Program;
use super::syntax::Plain;
use super::value::Value;
use crate::source::{Diagnostic, Source};
use crate::timeline::{Machine as _, Series};

/// The steps that working out a question about a program may take before it runs.
const MOST_STEPS_AHEAD: u64 = 2000;

/// All the tuples that rules without choices derive. `None` if that fails, or takes long.
fn derive(plain: Plain) -> Option<Vec<Vec<Value>>> {
    let analysis = Analysis::new(&plain);
    let program = Arc::new(Builder::build(plain, &analysis));
    let mut machine = Machine::new(Arc::clone(&program), false);
    while !machine.halted() && machine.steps() < MOST_STEPS_AHEAD {
        machine.advance(MOST_STEPS_AHEAD, &mut Series::undivided());
    }
    let tuples = program.derived.iter().flat_map(|&relation| {
        let relation = &machine.database.relations[relation];
        (0..relation.len()).map(|position| relation.tuple(position).to_vec())
    });
    (machine.control.standing.event == Event::Solved).then(|| tuples.collect())
}

/// A file with sections, lowered and checked.
fn read_sky(file: &Source, input: Input, remarks: &mut Remarks) -> Option<Plain> {
    let (plain, bounded) = super::lower::lower(file, input, remarks)
        .map_err(|error| remarks.notes.push(error))
        .ok()?;
    let analysis = Analysis::new(&plain);
    remarks.notes.extend(analysis.check(&plain));
    if remarks.notes.iter().any(Diagnostic::is_error) {
        return None;
    }
    remarks.notes.extend(super::premature::warnings(&plain, &analysis));
    remarks.notes.extend(super::universe::warning(&plain));
    remarks.notes.extend(bounded.warnings(derive));
    Some(plain)
}

impl Program {
    /// The remarks get every warning, and the errors if there is no program.
    pub fn read(file: &Source, input: Input, remarks: &mut Remarks) -> Option<Self> {
        let read = if datalog::is_plain(file.text()) { datalog::read } else { read_sky };
        let mut plain = read(file, input, remarks)?;
        let analysis = Analysis::new(&plain);
        super::lower::prepare_guesses(&mut plain, &analysis);
        let analysis = Analysis::new(&plain);
        Some(Builder::build(plain, &analysis))
    }
}
