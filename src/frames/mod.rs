//! The machine of activation records, its core language, and the front ends that lower to it.
//!
//! Each folder uses only those before it: `term`, `syntax`, `passes`, `code`, `machine`, `describe`.

// A new kind of term, instruction or value must not slip into an old `_ =>`.
#![deny(clippy::wildcard_enum_match_arm)]

pub mod code;
pub mod describe;
pub mod flags;
pub mod machine;
pub mod passes;
pub mod settings;
#[allow(
    clippy::wildcard_enum_match_arm,
    reason = "a reader matches tokens, and the terms that it made itself"
)]
pub mod syntax;
pub mod term;
#[cfg(test)]
#[allow(clippy::wildcard_enum_match_arm)]
pub mod tests;
