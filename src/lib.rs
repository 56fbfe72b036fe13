//! Lucido steps a program forwards and backwards and draws the live machine.
//!
//! The product is the `lucido` command. This library offers only its entry point.

mod app;
mod cli;
mod difference;
mod export;
mod frames;
#[cfg(test)]
mod fuzzing;
mod intml;
mod language;
mod launch;
mod layout;
mod lesson;
mod samples;
mod scene;
mod sky;
mod source;
mod sweep;
#[cfg(test)]
mod testing;
mod timeline;
mod views;

use std::process::ExitCode;

/// The half of `benches/performance.rs` that must run inside the window's own process.
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use app::benchmarks::measure as measure_window;

/// Does what the process's arguments ask: runs a command, or opens the window.
pub fn main() -> ExitCode {
    cli::main(app::open_window)
}
