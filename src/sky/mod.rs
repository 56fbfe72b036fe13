//! SKY: text → plain rules → strata and join plans → a search that backtracks.

mod analysis;
mod builder;
mod corrections;
mod datalog;
mod facts;
pub mod goals;
mod lexer;
mod lower;
pub mod machine;
mod narrowing;
mod near_misses;
mod operator;
mod parser;
pub mod plan;
mod planner;
mod premature;
mod print;
pub mod program;
mod reading;
mod shown;
mod symmetry;
pub mod syntax;
#[cfg(test)]
pub mod tests;
mod universe;
pub mod value;

pub use corrections::is_corrected;
pub use datalog::{highlight, input_files, is_plain};
pub use facts::Header;
