//! An open program: its text, what was made of it, and the run on show.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::camera::Camera;
use super::document::Document;
use super::editor::Editor;
use super::lowered;
use crate::language::{Extra, Listing, Loaded, Options, Settings};
use crate::scene::{Key, Picture, SpaceScale};
use crate::source::{Diagnostic, Source};
use crate::timeline::{Breakpoints, Direction, Frame, Grain, Limits, Motion, Pause, Player, Wake};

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
    /// To the nearest step that reaches this part of the picture.
    ToElement(Direction, Key),
    TogglePlay,
    Speed(usize),
    Faster(i8),
    ToggleGrain,
    Stop,
    GoOn,
    /// On a line; or else on the selection, or the cursor's line.
    ToggleBreakpoint(Option<u32>),
    ToggleBreakpointOn(Key),
    Select(Option<Key>),
    /// Opens or closes a part of the picture.
    Toggle(Key),
    ToggleFit,
    ToggleLowered,
    /// The files of facts have changed.
    Reload,
    /// Runs what is typed at the prompt.
    Evaluate,
    Entry(usize),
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
    pub breakpoints: Breakpoints,
    /// What has been opened or closed in this entry, to be done again after an edit.
    toggled: Vec<Key>,
    /// Why the entry could not be started.
    refusal: Option<Diagnostic>,
    /// When the frame on show came, by egui's clock.
    pub arrived: f64,
    /// The lowered program, while that is on show.
    pub lowered: Option<String>,
    /// The text at the prompt.
    pub typed: String,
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
        // The window can always go on to the next solution.
        let options =
            Options { finds_all: document.language.profile().extra == Extra::Facts, ..options };
        let (loaded, diagnostics) = load(&document, &options);
        let entry = entry
            .map_or(loaded.opening_entry(), |wanted| loaded.chosen(Some(wanted)).first().copied());
        let mut workspace = Self {
            editor: Editor::new(),
            grain: document.language.profile().usual_grain,
            typed: options.prompt.clone().unwrap_or_default(),
            document,
            options,
            loaded,
            diagnostics,
            entry: entry.unwrap_or(0),
            run: None,
            outgoing: None,
            breakpoints: Breakpoints::default(),
            toggled: Vec::new(),
            refusal: None,
            arrived: 0.0,
            lowered: None,
            selection: None,
            speed: USUAL_SPEED,
            played_until: None,
            camera: Camera::default(),
            limits,
            wake,
        };
        workspace.start(step);
        workspace.reveal_entry();
        workspace.reveal_rewriting();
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
        let gravest = self.loaded.diagnostics.iter().min_by_key(|diagnostic| diagnostic.severity);
        self.refusal.as_ref().or(gravest.filter(|_| self.entry >= self.loaded.entries.len()))
    }

    /// Runs the chosen entry. Where it cannot run, the last good run stays.
    fn start(&mut self, step: u64) {
        self.played_until = None;
        self.lowered = self.lowered.take().and_then(|_| lowered::text(&self.loaded, self.entry));
        let runner = self.loaded.entries.get(self.entry).map(|_| self.loaded.runner(self.entry));
        self.refusal = runner.as_ref().and_then(|runner| runner.as_ref().err()).cloned();
        self.diagnostics
            .extend(self.refusal.clone().filter(|refusal| !self.diagnostics.contains(refusal)));
        let Some(Ok(runner)) = runner else { return };
        let scale = runner.scale();
        let mut player = runner.into_player(self.limits, Arc::clone(&self.wake));
        self.toggled.iter().for_each(|key| player.toggle(key.0));
        player.go(Motion::To(step));
        let run = Run { player, scale, source: Arc::clone(&self.loaded.source), target: step };
        self.outgoing =
            self.run.replace(run).and_then(|old| old.player.frame).or(self.outgoing.take());
        self.selection = None;
    }

    pub fn choose(&mut self, settings: Settings) {
        let had_lowering = self.loaded.has_lowering();
        self.options.frames = settings;
        self.rerun();
        if !had_lowering {
            self.reveal_rewriting();
        }
    }

    /// Lifting and indexed access are best seen beside the source.
    fn reveal_rewriting(&mut self) {
        if self.document.language.profile().extra == Extra::Settings {
            self.lowered = lowered::text(&self.loaded, self.entry);
        }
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
        // An entry goes by its name, or else by its text.
        let identity = |loaded: &Loaded, index: usize| {
            let entry = loaded.entries.get(index)?;
            entry.name.clone().or(entry.span.map(|span| loaded.source.slice(span).to_owned()))
        };
        let name = identity(&self.loaded, self.entry);
        (self.loaded, self.diagnostics) = load(&self.document, &self.options);
        let entries = &self.loaded.entries;
        let namesakes = (0..entries.len())
            .filter(|&index| name.is_some() && identity(&self.loaded, index) == name);
        if let Some(nearest) = namesakes.min_by_key(|index| index.abs_diff(self.entry)) {
            self.entry = nearest;
        } else if !self.loaded.diagnostics.iter().any(Diagnostic::is_error) {
            let is_listed =
                entries.get(self.entry).is_some_and(|entry| entry.listing != Listing::Unlisted);
            self.entry =
                if is_listed { self.entry } else { self.loaded.opening_entry().unwrap_or(0) };
        }
        self.start(step);
    }

    fn reveal_entry(&mut self) {
        let obstacle = self
            .obstacle()
            .filter(|diagnostic| diagnostic.elsewhere.is_none())
            .map(|diagnostic| diagnostic.span);
        let entry = self.loaded.entries.get(self.entry).and_then(|entry| entry.span);
        self.editor.reveal(obstacle.or(entry).map(|span| span.range().start));
    }

    pub fn is_at_end(&self) -> bool {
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
                self.go(Motion::ToBreakpoint(direction, self.breakpoints.clone()))
            }
            Control::ToCursor(direction) => self.go(Motion::ToBreakpoint(
                direction,
                Breakpoints::on_line(self.editor.cursor_line()),
            )),
            Control::ToElement(direction, key) => self.go(Motion::ToBreakpoint(
                direction,
                Breakpoints { elements: [key.0].into(), ..Breakpoints::default() },
            )),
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
            Control::ToggleBreakpoint(None) if let Some(key) = self.breakable_selection() => {
                flip(&mut self.breakpoints.elements, key.0)
            }
            Control::ToggleBreakpoint(line) => {
                flip(&mut self.breakpoints.lines, line.unwrap_or(self.editor.cursor_line()))
            }
            Control::ToggleBreakpointOn(key) => flip(&mut self.breakpoints.elements, key.0),
            Control::Toggle(key) => {
                self.toggled.push(key);
                self.run.iter_mut().for_each(|run| run.player.toggle(key.0));
            }
            Control::ToggleLowered => {
                self.lowered = if self.lowered.is_some() {
                    None
                } else {
                    lowered::text(&self.loaded, self.entry)
                }
            }
            Control::Reload => self.rerun(),
            Control::ToggleFit => self.camera.toggle_fit(),
            Control::Evaluate => {
                (self.options.prompt, self.options.message) =
                    (Some(self.typed.clone()).filter(|typed| !typed.trim().is_empty()), None);
                (self.loaded, self.diagnostics) = load(&self.document, &self.options);
                let is_unreadable = self.loaded.diagnostics.iter().any(Diagnostic::is_error);
                self.control(Control::Entry(
                    self.loaded.opening_entry().filter(|_| !is_unreadable).unwrap_or(usize::MAX),
                ));
            }
            Control::Select(key) => {
                self.selection = key;
                let node = key.and_then(|key| self.current_frame()?.picture.scene.node(key));
                let place = node.and_then(|node| node.span).filter(|_| !self.editor.has_focus);
                self.editor.reveal(place.map(|span| span.range().start));
            }
            Control::Entry(entry) => {
                (self.entry, self.run, self.outgoing) = (entry, None, None);
                self.toggled.clear();
                self.breakpoints.elements.clear();
                self.start(0);
                self.reveal_entry();
            }
            Control::Edited if self.document.text == self.loaded.source.text() => {}
            Control::Edited => {
                self.breakpoints.lines = shifted(
                    &self.breakpoints.lines,
                    self.loaded.source.text(),
                    &self.document.text,
                );
                self.rerun();
            }
        }
    }

    fn breakable_selection(&self) -> Option<Key> {
        let scene = &self.frame()?.picture.scene;
        self.selection.filter(|&key| {
            scene.node(key).is_none_or(|node| node.handle.takes_breakpoint)
                && !self.editor.has_focus
        })
    }

    /// The seconds that a step stays on show.
    pub fn step_period(&self) -> f64 {
        if self.is_playing() { 1.0 / SPEEDS[self.speed] } else { f64::INFINITY }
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
            self.arrived = ctx.input(|input| input.time);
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

fn flip<T: Ord>(set: &mut BTreeSet<T>, member: T) {
    if !set.remove(&member) {
        set.insert(member);
    }
}

type Lines = BTreeSet<u32>;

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
