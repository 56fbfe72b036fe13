//! The names that people know functions and arguments by.

use super::{Address, Code, Pending, ShapeId};
use crate::frames::term::Term;
use crate::frames::term::notation::Precedence;
use crate::source::shortened;

/// The characters of a name or a value that is quoted inside a sentence or an expression.
pub const BRIEF: usize = 24;

impl Code {
    pub fn thunk_text(&self, thunk: ShapeId, most: usize) -> String {
        let print = |own: super::Delayed| self.terms().print(own.argument, Precedence::Open, most);
        self.shape(thunk).delayed().map(print).unwrap_or_default()
    }

    /// A function's declared name, or else the start of its code.
    pub fn function_name(&self, function: ShapeId) -> String {
        match self.routine(function).name {
            Some(name) => shortened(self.terms().spelling(name), BRIEF),
            None => {
                let names = &self.shape(function).names[self.parameters(function)];
                let parameters =
                    |separator| shortened(&self.terms().spellings(names, separator), BRIEF);
                if self.features().writes_braces() {
                    format!("#({})…", parameters(", "))
                } else {
                    format!("(fun {} …)", parameters(" "))
                }
            }
        }
    }

    /// As [`Self::function_name`], but a nameless function goes by the name that `call` uses.
    pub fn called_as(&self, function: ShapeId, call: Address) -> String {
        let routine = self.routine(function);
        // After a tail call, `call` is that of another function.
        if routine.name.is_none()
            && !self.features().has_tail_calls
            && let Pending::Term(call) = self.context(self.site(call).context).pending
            && let Term::Call { callee, arguments } = &self.terms()[call]
            && arguments.len() == routine.arity as usize
            && let Term::Name(name) = self.terms()[*callee]
        {
            return shortened(self.terms().spelling(name), BRIEF);
        }
        self.function_name(function)
    }
}
