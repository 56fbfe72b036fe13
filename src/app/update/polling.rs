//! Collecting what the worker of a run has found, and playing.

use std::time::{Duration, Instant};

use crate::app::model::workspace::{Playback, SPEEDS, Workspace};

/// Playing never catches up on more than this, after the window was hidden or the worker slow.
const LONGEST_LAG: f64 = 0.25;

impl Workspace {
    /// Collects the worker's news, and asks it for the steps that playing has made due.
    pub fn poll(&mut self, ctx: &egui::Context) {
        let is_stale = self.is_stale();
        let Some(Playback { player, .. }) = &mut self.run else { return };
        let shown = player.frame.as_ref().map(|frame| frame.step);
        let has_news = player.poll();
        if let Some(fullest) = player.fullest.take() {
            self.camera.expect(fullest.scene.bounds());
        }
        let busy = player.busy();
        // Those of a stale run have their places in a text that is gone.
        for warning in player.progress.warnings.iter().filter(|_| !is_stale) {
            if !self.diagnostics.contains(warning) {
                self.diagnostics.push(warning.clone());
            }
        }
        if has_news && let Some(frame) = &player.frame {
            let (on_breakpoint, story) = (frame.on_breakpoint, &frame.picture.story);
            let marked = story.marked_source().filter(|_| story.library.is_none());
            let marked: Vec<_> = marked.map(|(span, _)| span).collect();
            let has_moved = shown != Some(frame.step);
            if has_moved || self.folds != frame.folds {
                self.camera.follow();
                self.arrived = ctx.input(|input| input.time);
                self.scenes = [None, self.scenes[0].take()];
            }
            if !busy {
                self.folds.clone_from(&frame.folds);
            }
            // A frame that an edit brought must not scroll the text away from under the cursor.
            let is_edit = self.outgoing.take().is_some() && self.visiting.is_none();
            if has_moved && !is_edit && !self.is_stale() {
                self.editor.reveal(marked);
                self.pointed = None;
            }
            if on_breakpoint || (self.is_at_end() && !busy) {
                self.played_until = None;
            }
        }
        let Some(played_until) = self.played_until.filter(|_| !busy) else { return };
        let period = 1.0 / SPEEDS[self.speed];
        let elapsed = played_until.elapsed().as_secs_f64();
        if elapsed < period {
            return ctx.request_repaint_after(Duration::from_secs_f64(period - elapsed));
        }
        self.go(self.play_motion((elapsed.min(LONGEST_LAG.max(period)) / period) as u64));
        self.played_until = Instant::now().checked_sub(Duration::from_secs_f64(elapsed % period));
    }
}
