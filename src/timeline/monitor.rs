//! Watching and cancelling long work from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_cancelled: AtomicBool,
    step: AtomicU64,
}

impl Monitor {
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    /// Notes the step that the work has come to, and tells whether it is still wanted.
    pub fn lets_go_on(&self, step: u64) -> bool {
        self.0.step.store(step, Relaxed);
        !self.is_cancelled()
    }

    pub fn step(&self) -> u64 {
        self.0.step.load(Relaxed)
    }
}
