//! An open program as a lesson: its bookmarks, and the view that a lesson keeps.

use crate::app::model::workspace::{Workspace, lowered_text};
use crate::launch::{Content, Start};
use crate::lesson::{Bookmark, Fingerprint, Lesson, OtherRun, Spot, Window};
use crate::source::past_the_end;
use crate::timeline::{Direction, Fold, Motion, Pause};

impl Workspace {
    /// `None` for the entry that the window starts with.
    pub fn entry_name(&self) -> Option<String> {
        let entry = self
            .loaded
            .entries
            .get(self.entry)
            .filter(|_| Some(self.entry) != self.loaded.opening_entry())?;
        Some(if entry.is_hidden { format!("line {}", entry.line) } else { entry.title() })
    }

    pub fn spot(&self) -> Spot {
        Spot {
            step: self.step(),
            folds: self.folds.clone(),
            panel: self.choice.panel.clone(),
            placement: self.choice.placement,
            ..Spot::of(&self.options, self.entry_name())
        }
    }

    /// What would open another workspace on the same picture.
    pub fn as_start(&self) -> Start {
        Start::at(&self.spot(), self.options.clone())
    }

    pub fn lesson(&self) -> Lesson {
        let document = &self.document;
        let window = Window {
            grain: Some(self.grain)
                .filter(|&grain| grain != document.language.profile().usual_grain),
            fit: self.camera.shows_all,
            lowered: self.lowered.is_some(),
            space: false,
            breakpoints: self.breakpoints.lines.clone(),
        };
        Lesson::new(
            document.language,
            &document.text,
            &self.options,
            self.spot(),
            window,
            document.bookmarks.clone(),
        )
    }

    pub fn restore_window(&mut self) {
        let Some(Lesson { window, .. }) = self.document.stored().and_then(Content::lesson) else {
            return;
        };
        self.grain = window.grain.unwrap_or(self.grain);
        self.lowered = window.lowered.then(|| lowered_text(&self.loaded, self.entry)).flatten();
        self.camera.shows_all = window.fit;
        self.breakpoints.lines.clone_from(&window.breakpoints);
    }

    /// Follows a document that has taken in its file again.
    pub fn take_in_file(&mut self) {
        let Some(input) = self.document.stored().and_then(Content::lesson).map(Lesson::options)
        else {
            return self.follow_edit();
        };
        self.follow_edit();
        (self.options.facts, self.options.header, self.visiting) =
            (input.facts, input.header, None);
        self.rerun();
    }

    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&self.document.text, &self.options)
    }

    /// How the picture on show falls short of the spot that it was sent to.
    fn shortfall(&self, spot: &Spot) -> Option<String> {
        let progress = &self.run.as_ref()?.player.progress;
        let is_past_end = progress.pause == Some(Pause::Halted)
            && (progress.steps + 1..u64::MAX).contains(&spot.step);
        (self.loaded.missing_entry(spot.entry.as_deref()))
            .or_else(|| is_past_end.then(|| past_the_end(spot.step, progress.steps)))
            .or_else(|| Fold::unknown(&self.unknown_folds))
    }

    /// Until the first move or edit.
    pub fn doubt_about_start(&self) -> Option<String> {
        self.shortfall(self.opened_at.as_ref()?)
    }

    /// For the bookmark on show.
    pub fn doubt_about(&self, bookmark: &Bookmark) -> Option<String> {
        let shortfall = || Some(format!("For this bookmark {}.", self.shortfall(&bookmark.at)?));
        bookmark.doubt(self.fingerprint()).map(str::to_owned).or_else(shortfall)
    }

    /// The position of the bookmark on show.
    pub fn bookmark(&self) -> Option<usize> {
        self.visiting.or_else(|| self.document.bookmarks.position(&self.spot()))
    }

    pub fn neighbouring_bookmark(&self, direction: Direction) -> Option<usize> {
        self.document.bookmarks.neighbour(&self.spot(), self.bookmark(), direction)
    }

    /// Bookmarks the step on show, in place of any bookmark that it has. `None` only removes that.
    pub fn mark(&mut self, note: Option<String>, compare: Option<Box<OtherRun>>) {
        let bookmark = note.map(|note| Bookmark {
            note,
            fingerprint: Some(self.fingerprint()),
            corrected: false,
            at: Spot { compare, ..self.spot() },
        });
        let (current, bookmarks) = (self.bookmark(), &mut self.document.bookmarks);
        self.visiting = match (current, bookmark) {
            (Some(index), Some(bookmark)) => {
                bookmarks.0[index] = bookmark;
                Some(index)
            }
            (None, Some(bookmark)) => Some(bookmarks.insert(bookmark)),
            (current, None) => {
                if let Some(index) = current {
                    bookmarks.0.remove(index);
                }
                None
            }
        };
    }

    pub fn visit(&mut self, index: usize) {
        let Some(spot) = self.document.bookmarks.0.get(index).map(|bookmark| bookmark.at.clone())
        else {
            return;
        };
        let spot = Spot { folds: spot.all_folds(), ..spot };
        let is_rearranged = std::mem::replace(&mut self.folds, spot.folds.clone()) != spot.folds;
        (self.choice, self.kept_step) = (spot.choice(), None);
        if spot.is_in_run_of(&self.spot()) {
            self.go(Motion::To(spot.step));
            self.inspect();
            if let Some(run) = self.run.as_mut().filter(|_| is_rearranged) {
                let runner = self.loaded.runner(self.entry).ok();
                self.unknown_folds = runner.map_or(Vec::new(), |mut own| own.arrange(&spot.folds));
                run.player.arrange(spot.folds);
            }
        } else {
            self.options = spot.options(&self.options);
            (self.typed, self.typed_constants) =
                (spot.eval.unwrap_or_default(), self.options.written_constants());
            self.load();
            self.entry = self.loaded.entry_or_opening(spot.entry.as_deref()).unwrap_or(0);
            self.breakpoints.elements.clear();
            self.start(spot.step);
        }
        self.visiting = Some(index);
    }
}
