//! Bringing a lesson of an older format up to date.

use super::{Lesson, Spot, file};
use crate::scene::PanelId;
use crate::source::Source;

impl Lesson {
    pub(super) fn migrate(&mut self) {
        if self.format == 1 {
            self.mark_corrected_runs();
        }
        if std::mem::take(&mut self.window.space) {
            // It stayed open from one bookmark to the next.
            for spot in self.bookmarks.0.iter_mut().map(|mark| &mut mark.at).chain([&mut self.view])
            {
                spot.panel.get_or_insert(PanelId::Plot);
            }
        }
        self.format = file::FORMAT;
    }

    /// Wrong results were corrected after format 1, and in such a run a step's number may now mean
    /// another step.
    fn mark_corrected_runs(&mut self) {
        let (input, mut known) = (self.options(), Vec::<(Spot, bool)>::new());
        for bookmark in &mut self.bookmarks.0 {
            let at = &bookmark.at;
            bookmark.corrected = match known.iter().find(|(spot, _)| spot.is_in_run_of(at)) {
                Some(&(_, is_corrected)) => is_corrected,
                None => {
                    let source = Source::new("", &self.program);
                    let is_corrected =
                        self.language.load(source, &at.options(&input)).is_corrected();
                    known.push((at.clone(), is_corrected));
                    is_corrected
                }
            };
        }
    }
}
