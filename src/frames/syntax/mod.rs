//! The readers: from a language's text to core terms.

pub mod block;
pub mod fun;
pub mod ocaml;
pub mod overrides;
