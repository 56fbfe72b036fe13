//! Long work on a thread of its own. Dropping a job cancels it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use crate::timeline::{Monitor, Wake, panic_message};

/// How often the window is drawn for the sake of a job's progress.
const INTERVAL: Duration = Duration::from_millis(100);
/// As much as the main thread has.
const STACK: usize = 8 << 20;

pub struct Job<T> {
    pub monitor: Monitor,
    news: Receiver<Result<T, String>>,
    has_ended: bool,
}

impl<T: Send + 'static> Job<T> {
    /// The work hands over each of its results as it comes, or gives the reason why it failed.
    pub fn spawn(
        wake: &Wake,
        work: impl FnOnce(&Monitor, &dyn Fn(T)) -> Result<(), String> + Send + 'static,
    ) -> Self {
        let ((sender, news), monitor) = (channel(), Monitor::default());
        let (own_sender, own_monitor, wake) = (sender.clone(), monitor.clone(), Arc::clone(wake));
        let started = std::thread::Builder::new().stack_size(STACK).spawn(move || {
            let send = |news| {
                if own_sender.send(news).is_ok() {
                    wake();
                }
            };
            match catch_unwind(AssertUnwindSafe(|| work(&own_monitor, &|result| send(Ok(result)))))
            {
                Ok(Ok(())) => {}
                Ok(Err(reason)) => send(Err(reason)),
                Err(panic) => send(Err(format!("Lucido has failed: {}", panic_message(&*panic)))),
            }
        });
        if let Err(error) = started {
            _ = sender.send(Err(error.to_string()));
        }
        Self { monitor, news, has_ended: false }
    }

    pub fn poll(&mut self, ctx: &egui::Context) -> Option<Result<T, String>> {
        let news = self.news.try_recv();
        self.has_ended = matches!(news, Err(TryRecvError::Disconnected));
        if !self.has_ended {
            ctx.request_repaint_after(INTERVAL);
        }
        news.ok()
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.monitor.cancel();
    }
}
