//! An open program: its text, what was made of it, and the run on show.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::camera::Camera;
use super::document::Document;
use super::editor::Editor;
use crate::language::{Loaded, Options, Scope};
use crate::scene::{Key, Picture, SpaceScale};
use crate::source::{Diagnostic, Source};
use crate::timeline::{Direction, Frame, Grain, Limits, Lines, Motion, Pause, Player, Wake};

/// In steps a second.
pub const SPEEDS: [f64; 9] = [0.5, 1.0, 2.0, 5.0, 20.0, 100.0, 1e3, 1e5, 1e7];
const USUAL_SPEED: usize = 1;
/// Playing never catches up on more than this, after the window was hidden or the worker slow.
const LONGEST_LAG: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    To(u64),
    Peak,
    Step(Direction),
    Over(Direction),
    Out(Direction),
    ToBreakpoint(Direction),
    ToCursor(Direction),
    TogglePlay,
    Speed(usize),
    Faster(i8),
    ToggleGrain,
    Stop,
    GoOn,
    /// On a line, or else on the cursor's.
    ToggleBreakpoint(Option<u32>),
    Select(Option<Key>),
    Entry(usize),
    Scope(Scope),
    /// The document's text may have changed.
    Edited,
}

pub struct Run {
    pub player: Player<Picture>,
    pub scale: SpaceScale,
    /// What it was made from. It is stale once that is no longer the loaded source.
    source: Arc<Source>,
    /// Where a run that has no frame yet is going.
    target: u64,
}

pub struct Workspace {
    pub document: Document,
    pub options: Options,
    pub loaded: Loaded,
    pub diagnostics: Vec<Diagnostic>,
    pub entry: usize,
    pub run: Option<Run>,
    /// Shown until a new run has its first frame, so that the stage does not flicker.
    outgoing: Option<Frame<Picture>>,
    pub breakpoints: Lines,
    pub selection: Option<Key>,
    pub grain: Grain,
    pub speed: usize,
    /// While playing: the moment up to which steps have been asked for.
    played_until: Option<Instant>,
    pub camera: Camera,
    pub editor: Editor,
    limits: Limits,
    wake: Wake,
}

fn load(document: &Document, options: &Options) -> (Loaded, Vec<Diagnostic>) {
    let loaded = document.language.load(Source::new(document.name(), &document.text), options);
    let (diagnostics, _) = loaded.check();
    (loaded, diagnostics)
}

impl Workspace {
    pub fn new(
        document: Document,
        options: Options,
        entry: Option<&str>,
        step: u64,
        limits: Limits,
        wake: Wake,
    ) -> Self {
        let (loaded, diagnostics) = load(&document, &options);
        let entry = match entry {
            Some(wanted) => loaded.entries.iter().position(|entry| entry.answers_to(wanted)),
            None => loaded.entries.iter().position(|entry| entry.refusal.is_none()),
        };
        let mut workspace = Self {
            editor: Editor::new(),
            document,
            options,
            loaded,
            diagnostics,
            entry: entry.unwrap_or(0),
            run: None,
            outgoing: None,
            breakpoints: Lines::new(),
            selection: None,
            grain: Grain::default(),
            speed: USUAL_SPEED,
            played_until: None,
            camera: Camera::default(),
            limits,
            wake,
        };
        workspace.start(step);
        workspace.reveal_entry();
        workspace
    }

    pub fn frame(&self) -> Option<&Frame<Picture>> {
        self.run.as_ref()?.player.frame.as_ref().or(self.outgoing.as_ref())
    }

    /// The frame, if its spans are those of the text in the editor.
    pub fn current_frame(&self) -> Option<&Frame<Picture>> {
        self.run.as_ref().filter(|_| !self.is_stale())?.player.frame.as_ref()
    }

    pub fn is_stale(&self) -> bool {
        self.run.as_ref().is_some_and(|run| !Arc::ptr_eq(&run.source, &self.loaded.source))
    }

    pub fn is_playing(&self) -> bool {
        self.played_until.is_some()
    }

    /// Why the chosen entry cannot run.
    pub fn obstacle(&self) -> Option<&Diagnostic> {
        match self.loaded.entries.get(self.entry) {
            Some(entry) => entry.refusal.as_ref(),
            None => self.loaded.diagnostics.first(),
        }
    }

    /// Runs the chosen entry. Where it cannot run, the last good run stays.
    fn start(&mut self, step: u64) {
        self.played_until = None;
        let Some(Ok(runner)) =
            self.loaded.entries.get(self.entry).map(|_| self.loaded.runner(self.entry))
        else {
            return;
        };
        let scale = runner.scale();
        let mut player = runner.into_player(self.limits, Arc::clone(&self.wake));
        player.go(Motion::To(step));
        let run = Run { player, scale, source: Arc::clone(&self.loaded.source), target: step };
        self.outgoing =
            self.run.replace(run).and_then(|old| old.player.frame).or(self.outgoing.take());
        self.selection = None;
    }

    /// Loads the text again, and returns to the same entry and step.
    fn rerun(&mut self) {
        let step = self.run.as_ref().map_or(0, |run| match &run.player.frame {
            // Whoever watches the result wants to see the new one.
            Some(_) if self.is_at_end() && run.player.progress.pause == Some(Pause::Halted) => {
                u64::MAX
            }
            Some(frame) => frame.step,
            None => run.target,
        });
        let name = self.loaded.entries.get(self.entry).and_then(|entry| entry.name.clone());
        (self.loaded, self.diagnostics) = load(&self.document, &self.options);
        let entries = &self.loaded.entries;
        let namesakes =
            (0..entries.len()).filter(|&index| name.is_some() && entries[index].name == name);
        if let Some(nearest) = namesakes.min_by_key(|index| index.abs_diff(self.entry)) {
            self.entry = nearest;
        } else if self.loaded.diagnostics.is_empty() {
            self.entry = self.entry.min(entries.len().saturating_sub(1));
        }
        self.start(step);
    }

    fn reveal_entry(&mut self) {
        let obstacle = self.obstacle().map(|diagnostic| diagnostic.span);
        let entry = self.loaded.entries.get(self.entry).map(|entry| entry.span);
        self.editor.reveal(obstacle.or(entry).map(|span| span.range().start));
    }

    fn is_at_end(&self) -> bool {
        self.run.as_ref().is_some_and(|Run { player, .. }| {
            player.progress.pause.is_some()
                && player.frame.as_ref().is_some_and(|f| f.step == player.progress.steps)
        })
    }

    fn go(&mut self, motion: Motion) {
        self.played_until = None;
        if let Some(run) = &mut self.run {
            run.player.go(motion);
        }
    }

    pub fn control(&mut self, control: Control) {
        match control {
            Control::To(step) => self.go(Motion::To(step)),
            Control::Peak => self.go(Motion::Peak),
            Control::Step(direction) => self.go(Motion::Step(direction, self.grain)),
            Control::Over(direction) => self.go(Motion::Over(direction, self.grain)),
            Control::Out(direction) => self.go(Motion::Out(direction)),
            Control::ToBreakpoint(direction) => {
                self.go(Motion::ToLines(direction, self.breakpoints.clone()))
            }
            Control::ToCursor(direction) => {
                self.go(Motion::ToLines(direction, [self.editor.cursor_line()].into()))
            }
            Control::TogglePlay if self.is_playing() => self.played_until = None,
            Control::TogglePlay => {
                self.go(if self.is_at_end() { Motion::To(0) } else { self.play_motion(1) });
                self.played_until = self.run.is_some().then(Instant::now);
            }
            Control::Speed(speed) => self.speed = speed,
            Control::Faster(by) => {
                self.speed = self.speed.saturating_add_signed(by.into()).min(SPEEDS.len() - 1)
            }
            Control::ToggleGrain => {
                self.grain = if self.grain == Grain::Fine { Grain::Coarse } else { Grain::Fine };
            }
            Control::Stop => {
                self.played_until = None;
                self.run.iter_mut().for_each(|run| run.player.stop());
            }
            Control::GoOn => self.run.iter_mut().for_each(|run| run.player.go_on()),
            Control::ToggleBreakpoint(line) => {
                let line = line.unwrap_or(self.editor.cursor_line());
                if !self.breakpoints.remove(&line) {
                    self.breakpoints.insert(line);
                }
            }
            Control::Select(key) => self.selection = key,
            Control::Entry(entry) => {
                (self.entry, self.run, self.outgoing) = (entry, None, None);
                self.start(0);
                self.reveal_entry();
            }
            Control::Scope(scope) => {
                self.options.frames.scope = scope;
                self.rerun();
            }
            Control::Edited if self.document.text == self.loaded.source.text() => {}
            Control::Edited => {
                self.breakpoints =
                    shifted(&self.breakpoints, self.loaded.source.text(), &self.document.text);
                self.rerun();
            }
        }
    }

    fn play_motion(&self, steps: u64) -> Motion {
        Motion::Play { steps, grain: self.grain, breakpoints: self.breakpoints.clone() }
    }

    /// Collects the worker's news, and asks it for the steps that playing has made due.
    pub fn poll(&mut self, ctx: &egui::Context) {
        let Some(Run { player, .. }) = &mut self.run else { return };
        let moved = player.poll();
        if let Some(fullest) = player.fullest.take() {
            self.camera.expect(fullest.scene.bounds());
        }
        let busy = player.busy();
        if moved && let Some(frame) = &player.frame {
            let (on_breakpoint, span) = (frame.on_breakpoint, frame.picture.story.span);
            self.camera.follow();
            // A frame that an edit brought must not scroll the text away from under the cursor.
            if self.outgoing.take().is_none() && !self.is_stale() {
                self.editor.reveal(span.map(|span| span.range().start));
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

/// Keeps breakpoints on their lines when an edit adds or removes lines above them.
fn shifted(breakpoints: &Lines, before: &str, after: &str) -> Lines {
    let (before, after): (Vec<_>, Vec<_>) =
        (before.split('\n').collect(), after.split('\n').collect());
    let same_start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let moved = |line: usize| match line {
        _ if line <= same_start => Some(line),
        _ if line + same_end > before.len() => (line + after.len()).checked_sub(before.len()),
        _ => Some(line).filter(|line| line + same_end <= after.len()),
    };
    breakpoints.iter().filter_map(|&line| moved(line as usize)).map(|line| line as u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breakpoints_stay_with_their_lines() {
        let all = Lines::from([1, 2, 3]);
        assert_eq!(shifted(&all, "a\nb\nc", "a\nnew\nb\nc"), Lines::from([1, 3, 4]));
        assert_eq!(shifted(&all, "a\nb\nc", "a\nB\nc"), all);
        assert_eq!(shifted(&[2].into(), "a\nb\nc", "a\nc"), Lines::new());
    }
}
