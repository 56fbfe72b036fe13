//! What the window keeps in the user's data folder. A thread of its own does the writing, since a
//! disk can take longer than a frame to sync.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::drafts::Draft;
use crate::app::model::preferences::Preferences;
use crate::app::model::workspace::Workspace;
use crate::app::platform::drafts;
use crate::app::platform::drafts::Place;
use crate::lesson::{Bookmarks, Fingerprint, LessonError};
use crate::timeline::Wake;

const DRAFTS: &str = "drafts";
/// A draft is written no more often than this.
const INTERVAL: Duration = Duration::from_millis(700);

enum Change {
    Preferences(Preferences),
    Draft(Box<Draft>),
    /// Clears this window's draft, and goes on in the place of another if one is given.
    ReplaceDraft(Option<Place>),
}

pub struct Storage {
    folder: PathBuf,
    /// `None` only while it is dropped.
    writer: Option<(Sender<Change>, JoinHandle<()>)>,
    failures: Receiver<LessonError>,
    preferences: Preferences,
    /// What the draft was last given, and when.
    drafted: Option<(String, Bookmarks, Instant)>,
    abandoned: Vec<(Draft, Place)>,
    /// A folder that cannot be written is told of once.
    has_complained: bool,
}

fn write(change: Change, folder: &Path, own: &mut Option<Place>) -> Result<(), LessonError> {
    match change {
        Change::Preferences(preferences) => Ok(preferences.store(folder)?),
        Change::Draft(draft) => {
            let place = own.take().map_or_else(|| Place::fresh(&folder.join(DRAFTS)), Ok)?;
            own.insert(place).write(*draft)
        }
        Change::ReplaceDraft(other) => {
            if let Some(place) = std::mem::replace(own, other) {
                place.clear();
            }
            Ok(())
        }
    }
}

impl Storage {
    pub fn new(folder: PathBuf, preferences: Preferences, wake: Wake) -> Self {
        let ((sender, changes), (complain, failures)) = (channel(), channel());
        let own_folder = folder.clone();
        let thread = std::thread::spawn(move || {
            let mut own = None;
            for change in changes {
                if let Err(error) = write(change, &own_folder, &mut own) {
                    _ = complain.send(error);
                    wake();
                }
            }
        });
        Self {
            abandoned: drafts::abandoned(&folder.join(DRAFTS)),
            folder,
            writer: Some((sender, thread)),
            failures,
            preferences,
            drafted: None,
            has_complained: false,
        }
    }

    fn send(&self, change: Change) {
        if let Some((sender, _)) = &self.writer {
            _ = sender.send(change);
        }
    }

    pub fn keep_preferences(&mut self, preferences: &Preferences) {
        if self.preferences != *preferences {
            self.preferences = preferences.clone();
            self.send(Change::Preferences(preferences.clone()));
        }
    }

    /// Brings the draft up to date with any unsaved edits, or says when to ask again.
    pub fn keep_draft(&mut self, workspace: Option<&Workspace>) -> Option<Duration> {
        let Some(workspace) = workspace.filter(|workspace| workspace.document.is_edited()) else {
            if self.drafted.take().is_some() {
                self.send(Change::ReplaceDraft(None));
            }
            return None;
        };
        let document = &workspace.document;
        if let Some((text, bookmarks, when)) = &self.drafted {
            if (text, bookmarks) == (&document.text, &document.bookmarks) {
                return None;
            }
            if when.elapsed() < INTERVAL {
                return Some(INTERVAL);
            }
        }
        self.drafted = Some((document.text.clone(), document.bookmarks.clone(), Instant::now()));
        self.send(Change::Draft(Box::new(Draft {
            name: document.name().to_owned(),
            path: document.path().map(Path::to_owned),
            base: document.stored().map(|content| Fingerprint::of_text(content.text())),
            lesson: workspace.lesson(),
        })));
        None
    }

    pub fn complaint(&mut self) -> Option<String> {
        let error = self.failures.try_iter().last()?;
        let folder = self.folder.display();
        (!std::mem::replace(&mut self.has_complained, true))
            .then(|| format!("Cannot keep settings and unsaved edits in {folder}: {error}."))
    }

    /// The draft of a window that is gone, which is offered next.
    pub fn offered(&self) -> Option<&Draft> {
        self.abandoned.last().map(|(draft, _)| draft)
    }

    pub fn discard_offered(&mut self) {
        if let Some((_, place)) = self.abandoned.pop() {
            place.clear();
        }
    }

    /// Goes on with it in place of this window's own draft.
    pub fn adopt_offered(&mut self) -> Option<Draft> {
        let (draft, place) = self.abandoned.pop()?;
        self.send(Change::ReplaceDraft(Some(place)));
        let lesson = &draft.lesson;
        self.drafted = Some((lesson.program.clone(), lesson.bookmarks.clone(), Instant::now()));
        Some(draft)
    }
}

impl Drop for Storage {
    /// Waits for what is still being written.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}
