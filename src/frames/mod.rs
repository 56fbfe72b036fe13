//! The machine of activation records, its core language, and the front ends that lower to it.

pub mod block;
pub mod code;
mod compile;
mod constants;
pub mod core;
pub mod corrections;
mod escapes;
pub mod fixpoint;
pub mod flags;
pub mod fun;
pub mod idle;
pub mod library;
mod lift;
pub mod listing;
pub mod machine;
pub mod notation;
pub mod overrides;
pub mod prepare;
pub mod program;
pub mod purity;
pub mod quick;
pub mod resolve;
pub mod settings;
#[cfg(test)]
pub mod tests;
mod values;
