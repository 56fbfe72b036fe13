//! A line on the terminal that shows a long command at work.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::source::{grouped, printable};
use crate::timeline::Monitor;

/// Work that ends sooner shows no line.
const PATIENCE: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// The line goes when this is dropped.
pub struct Progress {
    pub monitor: Monitor,
    bar: ProgressBar,
    /// The thread that redraws the line, until its channel is closed.
    drawing: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new(title: &str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {prefix}: {wide_msg}");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        let mut progress = Self { monitor: Monitor::default(), bar, drawing: None };
        progress.retitle(title);
        if io::stderr().is_terminal() {
            let ((sender, closing), bar, monitor) =
                (channel(), progress.bar.clone(), progress.monitor.clone());
            let thread = std::thread::Builder::new().spawn(move || {
                let mut wait = PATIENCE;
                while closing.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    if std::mem::replace(&mut wait, INTERVAL) == PATIENCE {
                        bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    bar.set_message(format!(
                        "step {}, {} s",
                        grouped(monitor.step()),
                        bar.elapsed().as_secs()
                    ));
                    bar.tick();
                }
            });
            progress.drawing = thread.ok().map(|thread| (sender, thread));
        }
        progress
    }

    pub fn retitle(&self, title: &str) {
        self.bar.set_prefix(printable(title));
    }

    /// Lets Ctrl+C end the work in good order. A second one ends the process.
    pub fn cancelled_by_interrupt(self) -> Self {
        let monitor = self.monitor.clone();
        // Where no handler can be set, Ctrl+C still ends the process.
        _ = ctrlc::set_handler(move || {
            if monitor.is_cancelled() {
                std::process::exit(super::Exit::Cancelled as i32);
            }
            monitor.cancel();
        });
        self
    }

    /// Takes the line away while `print` writes.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    pub fn is_shown(&self) -> bool {
        self.drawing.is_some()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.drawing.take() {
            drop(sender);
            _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
