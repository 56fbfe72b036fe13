//! Noticing that another program has changed the open file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::timeline::Wake;

/// An editor may save in several moves, so the file is read once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(150);

pub struct Watcher {
    path: PathBuf,
    wake: Wake,
    watching: Option<(RecommendedWatcher, Receiver<Instant>)>,
    last_change: Option<Instant>,
}

/// Watches every folder above the file: editors replace a file rather than write into it, and a
/// checkout may replace its whole folder.
fn watch(path: &Path, wake: Wake) -> Option<(RecommendedWatcher, Receiver<Instant>)> {
    let names: Vec<_> = [path.to_owned()].into_iter().chain(path.canonicalize()).collect();
    let (folders, (sender, events)) = (names.clone(), channel());
    let mut watching = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_on_the_way = |changed: &PathBuf| names.iter().any(|name| name.starts_with(changed));
        if let Ok(event) = event
            && !matches!(event.kind, EventKind::Access(_))
            && event.paths.iter().any(is_on_the_way)
            && sender.send(Instant::now()).is_ok()
        {
            wake();
        }
    })
    .ok()?;
    for folder in folders.iter().flat_map(|name| name.ancestors().skip(1)) {
        // One that is gone is noticed from the folder above when it comes back.
        _ = watching.watch(folder, RecursiveMode::NonRecursive);
    }
    Some((watching, events))
}

impl Watcher {
    pub fn new(path: &Path, wake: Wake) -> Self {
        let watching = watch(path, Arc::clone(&wake));
        Self { path: path.to_owned(), wake, watching, last_change: None }
    }

    pub fn has_changed(&mut self, ctx: &egui::Context) -> bool {
        let latest = self.watching.as_ref().and_then(|(_, events)| events.try_iter().last());
        self.last_change = latest.or(self.last_change);
        let settled = self.last_change.take_if(|change| change.elapsed() >= QUIET).is_some();
        if settled {
            // The folders may be new ones now.
            self.watching = watch(&self.path, Arc::clone(&self.wake));
        } else if self.last_change.is_some() {
            ctx.request_repaint_after(QUIET);
        }
        settled
    }
}
