//! IntML: text → typed program → circuit and working-class code → one travelling token.

mod binders;
pub mod bound;
pub mod circuit;
pub mod code;
mod compile;
pub mod embedding;
pub mod formula;
mod infer;
pub mod kept;
mod lexer;
mod lower;
pub mod machine;
mod notation;
mod parser;
pub mod program;
mod quick;
pub mod reading;
mod specialise;
pub mod syntax;
#[cfg(test)]
pub mod tests;
pub mod types;
pub mod typing;
mod unify;
mod verdicts;
mod wiring;

pub use lexer::highlight;
pub use lower::lower;
pub use notation::Style;
pub use specialise::At;
