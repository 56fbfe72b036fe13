//! The one run of a file of phrases, from which each entry starts.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Checkpoint, Machine};
use crate::frames::code::Code;
use crate::timeline::{self, Ledger, Limits, Machine as _};

/// For each phrase that runs only so that a later one can start.
pub const CATCHING_UP: Limits = Limits { steps: 200_000_000, bytes: 512 << 20 };

pub struct FileRun {
    pub code: Arc<Code>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// The start of the phrase that was last asked for.
    start: Option<(usize, Checkpoint)>,
    /// One that was handed back, and whether its phrase is over. So no phrase runs twice.
    spare: Option<(Machine, bool)>,
}

fn position(machine: &Machine) -> usize {
    machine.phrase().map_or(usize::MAX, |phrase| phrase.index)
}

impl FileRun {
    pub fn new(code: Code) -> Self {
        Self { code: code.into(), progress: Mutex::default() }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A machine at step 0 of the phrase with this index.
    pub fn start(&self, phrase: usize) -> Machine {
        let mut progress = self.progress();
        let spare = progress.spare.take().filter(|(machine, _)| position(machine) < phrase);
        let (mut machine, mut is_over) = spare.unwrap_or_else(|| {
            let mut machine = Machine::new(Arc::clone(&self.code));
            progress
                .start
                .iter()
                .filter(|(known, _)| *known <= phrase)
                .for_each(|(_, start)| machine.restore(start));
            (machine, false)
        });
        while position(&machine) < phrase {
            if !std::mem::take(&mut is_over) {
                _ = timeline::run(&mut machine, CATCHING_UP);
            }
            machine.start_next_phrase();
        }
        if progress.start.as_ref().is_none_or(|(known, _)| *known != phrase) {
            progress.start = Some((phrase, machine.checkpoint(&Ledger::default())));
        }
        machine
    }

    pub fn hand_back(&self, machine: Machine, is_over: bool) {
        self.progress().spare = Some((machine, is_over));
    }
}
