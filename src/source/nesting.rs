//! Recursion over a program's syntax that cannot overflow the native stack.

use super::{Diagnostic, Span, grouped};

/// Brackets, bodies and operands may always nest this deep.
const PROMISED: u32 = 20_000;

/// Where a pass gives up. It may count one level of the text twice, as it does `1 + (…)` or
/// `then begin … end`, and it also counts what is around the outermost.
pub const DEEPEST: u32 = 2 * PROMISED + 1000;

/// Runs one level of a recursive pass, on a fresh piece of stack if this one is nearly full.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

pub fn too_deep(span: Span) -> Diagnostic {
    let limit = grouped(PROMISED.into());
    Diagnostic::error(span, format!("the program nests deeper than the limit of {limit} levels"))
}
