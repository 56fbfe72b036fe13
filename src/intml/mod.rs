//! IntML: text → typed program → circuit and working-class code → one travelling token.

pub mod circuit;
pub mod code;
mod compile;
mod embedding;
mod infer;
mod lexer;
mod lower;
pub mod machine;
mod notation;
mod parser;
pub mod program;
mod quick;
mod specialise;
pub mod syntax;
#[cfg(test)]
pub mod tests;
pub mod types;
mod unify;
mod wiring;

pub use lexer::highlight;
pub use lower::lower;
pub use notation::Style;
