//! Recursion over a program's syntax that cannot overflow the native stack.

use super::{Diagnostic, Span, grouped};

/// How deep brackets, bodies and operands may nest.
pub const DEEPEST: u32 = 20_000;

/// Runs one level of a recursive pass, on a fresh piece of stack if this one is nearly full.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

pub fn too_deep(span: Span) -> Diagnostic {
    let limit = grouped(DEEPEST.into());
    Diagnostic::error(span, format!("the program nests deeper than the limit of {limit} levels"))
}
