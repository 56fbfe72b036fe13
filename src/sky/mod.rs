//! SKY: text → plain rules → strata and join plans → a search that backtracks.

mod analysis;
mod builder;
mod facts;
mod goals;
mod lexer;
mod lookahead;
mod lower;
pub mod machine;
mod parser;
pub mod plan;
mod print;
pub mod program;
mod symmetry;
pub mod syntax;
#[cfg(test)]
pub mod tests;
pub mod value;

pub use facts::Header;
pub use lexer::highlight;
