//! Time travel for any deterministic machine: checkpoints and replay, off the UI thread.

mod checkpoints;
mod history;
mod machine;
mod motion;
mod paged;
mod player;
mod series;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use history::History;
pub use history::{Pause, Progress};
pub use machine::{Limit, Limits, Machine, Mark, Space, Subject, run, run_watched};
pub use motion::{Breakpoints, Direction, Grain, Motion};
pub(crate) use paged::checkpointed;
pub use paged::{Ledger, Paged, Pages};
pub use player::{Frame, Player, Wake, panic_message};
pub use series::Series;
