//! What the window keeps in the user's data folder, brought up to date as it changes.

use std::path::PathBuf;

use super::App;
use super::document::Document;
use super::drafts::{Draft, Drafts};
use super::preferences::Preferences;
use crate::launch::Content;

pub struct Storage {
    folder: PathBuf,
    stored: Preferences,
    pub drafts: Drafts,
    /// A folder that cannot be written is told of once.
    has_complained: bool,
}

impl Storage {
    pub fn new(folder: PathBuf, stored: Preferences) -> Self {
        Self { drafts: Drafts::new(&folder), folder, stored, has_complained: false }
    }
}

impl App {
    pub(super) fn store(&mut self, ctx: &egui::Context) {
        let Some(storage) = &mut self.storage else { return };
        let mut outcome = match self.workspace.as_ref().filter(|_| !self.may_close) {
            Some(workspace) => storage.drafts.follow(workspace, ctx),
            None => {
                storage.drafts.forget();
                Ok(())
            }
        };
        if storage.stored != self.preferences {
            storage.stored = self.preferences.clone();
            outcome = outcome.and(self.preferences.store(&storage.folder).map_err(Into::into));
        }
        if let Err(error) = outcome
            && !std::mem::replace(&mut storage.has_complained, true)
        {
            self.notice = Some(format!(
                "Cannot keep settings and unsaved edits in {}: {error}.",
                storage.folder.display()
            ));
        }
    }

    /// The one that is offered next.
    pub(super) fn found_draft(&self) -> Option<&Draft> {
        self.storage.as_ref()?.drafts.found.last()
    }

    pub(super) fn discard_draft(&mut self) {
        self.storage
            .as_mut()
            .and_then(|storage| storage.drafts.found.pop())
            .into_iter()
            .for_each(Draft::discard);
    }

    pub(super) fn recover_draft(&mut self) {
        let Some(storage) = &mut self.storage else { return };
        let Some(draft) = storage.drafts.found.pop() else { return };
        let (document, start) =
            (Document::recovered(&draft), Content::Lesson(Box::new(draft.lesson.clone())).start());
        storage.drafts.adopt(draft);
        self.dialog = None;
        self.show(document, start);
    }
}
