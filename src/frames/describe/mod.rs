//! Code and machines put into words and tables, without a picture.

mod cases;
mod faults;
pub mod fixpoint;
pub mod idle;
pub mod listing;
mod operations;
mod warnings;
