//! Keeping the user's data folder in step with the window.

use super::App;
use crate::app::model::document::Document;
use crate::app::platform::storage::Storage;
use crate::launch::Content;

impl App {
    pub fn store(&mut self, ctx: &egui::Context) {
        let Some(storage) = &mut self.platform.storage else { return };
        if let Some(delay) =
            storage.keep_draft(self.model.workspace.as_ref().filter(|_| !self.may_close))
        {
            ctx.request_repaint_after(delay);
        }
        storage.keep_preferences(&self.model.preferences);
        if let Some(complaint) = storage.complaint() {
            self.model.notice = Some(complaint);
        }
    }

    pub fn discard_draft(&mut self) {
        if let Some(storage) = &mut self.platform.storage {
            storage.discard_offered();
        }
    }

    pub fn recover_draft(&mut self) {
        let Some(draft) = self.platform.storage.as_mut().and_then(Storage::adopt_offered) else {
            return;
        };
        let (document, language) = (Document::recovered(&draft), draft.lesson.language);
        self.model.dialog = None;
        self.show(document, Content::Lesson(Box::new(draft.lesson)).start(language));
    }
}
