//! Noticing that another program has changed the open file.

use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::timeline::Wake;

/// An editor may save in several moves, so the file is read once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(150);

pub struct Watcher {
    _watching: RecommendedWatcher,
    events: Receiver<Instant>,
    last_change: Option<Instant>,
}

impl Watcher {
    /// Watches the folder, since editors replace a file rather than write into it.
    pub fn new(path: &Path, wake: Wake) -> Option<Self> {
        let path = path.canonicalize().ok()?;
        let name = path.file_name()?.to_owned();
        let (sender, events) = channel();
        let mut watching =
            notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                if let Ok(event) = event
                    && !matches!(event.kind, EventKind::Access(_))
                    && event.paths.iter().any(|changed| changed.file_name() == Some(&name))
                    && sender.send(Instant::now()).is_ok()
                {
                    wake();
                }
            })
            .ok()?;
        watching.watch(path.parent()?, RecursiveMode::NonRecursive).ok()?;
        Some(Self { _watching: watching, events, last_change: None })
    }

    pub fn has_changed(&mut self, ctx: &egui::Context) -> bool {
        self.last_change = self.events.try_iter().last().or(self.last_change);
        let settled = self.last_change.take_if(|change| change.elapsed() >= QUIET).is_some();
        if self.last_change.is_some() {
            ctx.request_repaint_after(QUIET);
        }
        settled
    }
}
