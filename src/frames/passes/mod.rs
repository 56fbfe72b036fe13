//! What is learnt from terms, and done to them, before they are compiled.

mod constants;
pub mod corrections;
mod lift;
pub mod mistakes;
pub mod purity;
pub mod resolve;
pub mod standalone;
