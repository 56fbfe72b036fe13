//! What a run meets that its user should hear of, though it goes on.

use super::Machine;
use crate::frames::code::{Address, ShapeId};
use crate::frames::term::IntegerType;
use crate::source::Span;
use crate::timeline::checkpointed;

/// Bounds the work of finding whether one is new.
const MOST_WARNINGS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concern {
    /// A call of this function lacked arguments, and a statement threw away what it gave.
    TooFewArguments(ShapeId),
    ArgumentsBypassMemo(ShapeId),
    ResultBypassesMemo(ShapeId),
    EqualArrays,
    IntegerAndBoolean,
    /// A pointer was followed into a record that has been popped.
    WouldDangle,
    /// A number does not fit in the type that a compiler would give it.
    Overflow(IntegerType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warning {
    address: Address,
    pub span: Span,
    pub concern: Concern,
}

/// The last call that lacked arguments, and the last step that did no more than hand its value on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PartialCall {
    pub address: Address,
    pub function: ShapeId,
    pub step: u64,
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Warnings saved as SavedWarnings {
        paged {
            met: Warning,
        }
        plain {}
    }
}

impl Machine {
    /// Once for each instruction; for the memo table, once for each function. Only the first
    /// overflow is told, since the others may come of it.
    #[cold]
    pub(super) fn warn(&mut self, address: Address, concern: Concern) {
        let is_told_once = matches!(
            concern,
            Concern::ArgumentsBypassMemo(_) | Concern::ResultBypassesMemo(_) | Concern::Overflow(_)
        );
        let is_same =
            |old: &Warning| old.concern == concern && (is_told_once || old.address == address);
        if self.warnings.met.len() < MOST_WARNINGS && !self.warnings.met.iter().any(is_same) {
            let span = self.span_in_program(address);
            self.warnings.met.push(Warning { address, span, concern });
        }
    }

    /// For a step that leaves the last temporary as it is, such as a return.
    #[inline(always)]
    pub(super) fn hand_result_on(&mut self) {
        if let Some(call) = &mut self.registers.partial_call
            && call.step + 1 == self.registers.steps
        {
            call.step += 1;
        }
    }

    /// For the value of a statement, which nothing will use.
    #[inline]
    pub(super) fn check_discarded(&mut self) {
        if let Some(call) = self.registers.partial_call
            && call.step == self.registers.steps
        {
            self.warn(call.address, Concern::TooFewArguments(call.function));
        }
    }

    /// In the order they were met.
    pub fn concerns(&self) -> &[Warning] {
        &self.warnings.met
    }

    /// The place of an instruction of the current record, or of the call that led into the library.
    pub fn span_in_program(&self, address: Address) -> Span {
        let records = self.stack().records().iter().skip(1).rev();
        let callers = records.map(|&record| self.store[record].return_point);
        let mut outwards = [address].into_iter().chain(callers);
        let found = outwards.find_map(|address| self.code.span_of_instruction(address));
        let phrase = self.phrase().map(|phrase| self.code.program.phrases[phrase.index].span);
        found.or(phrase).unwrap_or(self.code.site(address).span)
    }
}
