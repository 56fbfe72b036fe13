//! The words for what a run has met on its way.

use crate::frames::machine::CATCHING_UP;
use crate::frames::machine::{Concern, Machine, Warning};
use crate::source::Diagnostic;
use crate::source::{counted, grouped};

impl Machine {
    /// Where an earlier phrase was given up, so that what it would have changed is not as in OCaml.
    pub fn cut_short_warning(&self) -> Option<Diagnostic> {
        let (program, cut) = (&self.code().program, self.phrase_cut_short()?);
        let message = format!(
            "an earlier phrase was stopped at a limit, so what it was changing is half done; one that is not on show gets {} steps",
            grouped(CATCHING_UP.steps)
        );
        let uses_what_it_did = !program
            .needed_by(self.phrase().map(|own| own.index).into_iter())
            .is_disjoint(&program.needed_by([cut].into_iter()));
        uses_what_it_did
            .then(|| program.located(Diagnostic::warning(program.phrases[cut].span, message)))
    }

    /// In the order they were met.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let name = |function| self.code().function_name(function);
        let tell = |warning: &Warning| {
            let message = match warning.concern {
                Concern::TooFewArguments(function) => format!(
                    "`{}` gets too few arguments, so this call does nothing",
                    name(function)
                ),
                Concern::ArgumentsBypassMemo(function) => format!(
                    "`--memo` has no effect on this call of `{}`: the table takes one value for each parameter, and no function, array, reference or argument by name",
                    name(function)
                ),
                Concern::ResultBypassesMemo(function) => format!(
                    "`--memo` has no effect on this call of `{}`: the table keeps no result that is unbound or holds a function or an array",
                    name(function)
                ),
                Concern::EqualArrays => "these arrays count as equal because their elements are; C and Java would ask whether they are the same array".to_owned(),
                Concern::WouldDangle => "this pointer leads into a record that has been popped. In C it would be dangling; here the record is retained, unless with `--frames pop`".to_owned(),
                Concern::Overflow(own) => format!(
                    "this number does not fit in the {} bits that a compiler gives this integer, so a compiled program would not go on with it; Block's integers have 64",
                    own.bits
                ),
                Concern::IntegerAndBoolean => {
                    "this compares an integer with a boolean, which are never equal".to_owned()
                }
            };
            Diagnostic::warning(warning.span, message)
        };
        let leaks = self.store.leaks().iter().map(|leak| {
            let message = format!(
                "a leak: {} from here became unreachable without being freed",
                counted(leak.blocks, "block")
            );
            Diagnostic::warning(self.code().site(leak.origin).span, message)
        });
        self.concerns().iter().map(tell).chain(leaks).collect()
    }
}
