//! The machine of activation records, its core language, and the front ends that lower to it.

pub mod code;
mod compile;
pub mod core;
pub mod fun;
pub mod machine;
pub mod notation;
pub mod overrides;
pub mod program;
pub mod settings;
#[cfg(test)]
pub mod tests;
