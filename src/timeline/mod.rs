//! Time travel for any deterministic machine: checkpoints and replay, off the UI thread.

mod checkpoints;
mod history;
mod machine;
mod monitor;
mod motion;
mod paged;
mod player;
mod series;
mod survey;
#[cfg(test)]
mod tests;

pub use checkpoints::Checkpoints;
pub use history::{Frame, History, Pause, Progress};
pub use machine::{
    Fold, Inspection, Limit, Limits, MOST_OUTPUT, Machine, Mark, Space, Subject, run, run_watched,
};
pub use monitor::Monitor;
pub use motion::{Breakpoints, Direction, Grain, Motion};
pub(crate) use paged::checkpointed;
pub use paged::{Ledger, Paged, Pages, Scratch};
pub use player::{Player, Wake, panic_message};
pub use series::{Sample, Series};
pub use survey::Survey;
