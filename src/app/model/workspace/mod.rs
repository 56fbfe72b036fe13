//! An open program: its text, what was made of it, and the run on show.

mod edits;
mod lesson;
mod panels;

use std::sync::Arc;
use std::time::Instant;

use crate::app::model::camera::Camera;
use crate::app::model::document::Document;
use crate::app::model::editor::Editor;
use crate::app::model::space::SpacePanel;
use crate::language::{self, Extra, Loaded, Options, Settings};
use crate::launch::{FactsBeside, Start};
use crate::layout::Listing;
use crate::lesson::Spot;
use crate::scene::{Key, PanelChoice, PanelId, Picture, Scene, SpaceScale};
use crate::source::{Diagnostic, Source, Span};
use crate::timeline::{
    Breakpoints, Fold, Frame, Grain, Inspection, Limits, Motion, Pause, Player, Wake,
};

/// In steps a second.
pub const SPEEDS: [f64; 9] = [0.5, 1.0, 2.0, 5.0, 20.0, 100.0, 1e3, 1e5, 1e7];
const USUAL_SPEED: usize = 1;
pub struct Playback {
    pub player: Player<Picture>,
    pub scale: SpaceScale,
    pub listing: Listing,
    /// What it was made from. It is stale once that is no longer the loaded source.
    pub source: Arc<Source>,
    /// Where a run that has no frame yet is going.
    pub target: u64,
}

pub struct Workspace {
    pub document: Document,
    pub options: Options,
    /// Those of its files of facts that are there because the program names them.
    facts_beside: Vec<Arc<Source>>,
    pub loaded: Loaded,
    pub diagnostics: Vec<Diagnostic>,
    pub entry: usize,
    pub run: Option<Playback>,
    /// Shown until a new run has its first frame, so that the stage does not flicker.
    pub outgoing: Option<Frame<Picture>>,
    pub breakpoints: Breakpoints,
    /// What has been opened or closed in this entry, to be done again after an edit.
    pub folds: Vec<Fold>,
    pub choice: PanelChoice,
    /// The step that edits return to, until the next move. `u64::MAX` stands for the end.
    pub kept_step: Option<u64>,
    /// Whether the last move was by one step, which the eye can follow.
    pub has_stepped: bool,
    /// The folded scenes of the step on show and of the one before, to move between.
    pub scenes: [Option<Scene>; 2],
    /// The bookmark that was gone to, until the next move.
    pub visiting: Option<usize>,
    /// Where it was asked to open, until the next move or run.
    pub opened_at: Option<Spot>,
    /// Those asked for that the program has no part for.
    pub unknown_folds: Vec<Fold>,
    /// Counts the runs that were started.
    pub generation: u64,
    /// Why the entry could not be started.
    pub refusal: Option<Diagnostic>,
    /// When the frame on show came, by egui's clock.
    pub arrived: f64,
    /// The lowered program, while that is on show.
    pub lowered: Option<String>,
    /// The text at the prompt.
    pub typed: String,
    pub typed_constants: String,
    pub selection: Option<Key>,
    /// The source that a row of a panel has led to.
    pub pointed: Option<Span>,
    pub space: SpacePanel,
    pub grain: Grain,
    pub speed: usize,
    /// While playing: the moment up to which steps have been asked for.
    pub played_until: Option<Instant>,
    pub camera: Camera,
    pub editor: Editor,
    pub limits: Limits,
    pub wake: Wake,
}

/// Reads anew the files that the program names, in place of those that were read for it before.
fn load(
    document: &Document,
    options: &mut Options,
    facts_beside: &mut Vec<Arc<Source>>,
) -> (Loaded, Vec<Diagnostic>) {
    let mut remarks = Vec::new();
    if let Some(path) = document.path().filter(|_| !document.is_lesson()) {
        options.facts.retain(|file| !facts_beside.contains(file));
        let beside = FactsBeside::read(path, document.language, &document.text, &options.facts);
        options.facts.extend(beside.files.iter().cloned());
        (*facts_beside, remarks) = (beside.files, beside.remarks);
    }
    let mut loaded = document.language.load(Source::new(document.name(), &document.text), options);
    loaded.diagnostics.splice(0..0, remarks);
    let (diagnostics, _) = loaded.check();
    (loaded, diagnostics)
}

impl Workspace {
    pub fn new(document: Document, start: Start, limits: Limits, wake: Wake) -> Self {
        let Start { options, entry, step, folds, choice, .. } = start;
        // The window can always go on to the next solution.
        let mut options =
            Options { finds_all: document.language.profile().extra == Extra::Facts, ..options };
        let mut facts_beside = Vec::new();
        let (loaded, diagnostics) = load(&document, &mut options, &mut facts_beside);
        let opened_at = Spot { step, ..Spot::of(&options, entry.clone()) };
        let entry = loaded.entry_or_opening(entry.as_deref());
        let mut workspace = Self {
            editor: Editor::new(&document.text),
            grain: document.language.profile().usual_grain,
            typed: options.prompt.clone().unwrap_or_default(),
            typed_constants: options.written_constants(),
            document,
            options,
            facts_beside,
            loaded,
            diagnostics,
            entry: entry.unwrap_or(0),
            run: None,
            outgoing: None,
            breakpoints: Breakpoints::default(),
            folds,
            choice,
            kept_step: None,
            has_stepped: false,
            scenes: [None, None],
            visiting: None,
            opened_at: None,
            unknown_folds: Vec::new(),
            generation: 0,
            pointed: None,
            space: SpacePanel::default(),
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
        workspace.reveal_rewriting();
        workspace.restore_window();
        workspace.start(step);
        workspace.opened_at = Some(opened_at);
        workspace.reveal_entry();
        workspace
    }

    pub fn load(&mut self) {
        (self.loaded, self.diagnostics) =
            load(&self.document, &mut self.options, &mut self.facts_beside);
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
    pub fn start(&mut self, step: u64) {
        (self.played_until, self.opened_at) = (None, None);
        self.lowered = self.lowered.take().and_then(|_| lowered_text(&self.loaded, self.entry));
        let runner = self.loaded.entries.get(self.entry).map(|_| self.loaded.runner(self.entry));
        self.refusal = runner.as_ref().and_then(|runner| runner.as_ref().err()).cloned();
        self.diagnostics
            .extend(self.refusal.clone().filter(|refusal| !self.diagnostics.contains(refusal)));
        self.generation += 1;
        let Some(Ok(mut runner)) = runner else { return };
        self.unknown_folds = runner.arrange(&self.folds);
        let scale = runner.scale();
        let mut player = runner.into_player(self.limits, Arc::clone(&self.wake));
        player.go(Motion::To(step));
        let listing = Listing::new(&self.loaded.source, self.loaded.highlighted());
        let run = Playback {
            player,
            scale,
            listing,
            source: Arc::clone(&self.loaded.source),
            target: step,
        };
        self.outgoing =
            self.run.replace(run).and_then(|old| old.player.frame).or(self.outgoing.take());
        (self.selection, self.pointed) = (None, None);
        self.space.forget_run();
        self.has_stepped = false;
        if self.inspects() {
            self.inspect();
        }
    }

    pub fn inspects(&self) -> bool {
        self.choice.panel.as_ref().is_some_and(|id| id.needs_inspection() || *id == PanelId::Typing)
    }

    /// Tells the worker whether to explain the selection, and who holds the space.
    pub fn inspect(&mut self) {
        let wish =
            self.inspects().then(|| Inspection { selected: self.selection.map(|key| key.0) });
        if let Some(run) = &mut self.run {
            run.player.inspect(wish);
        }
    }

    pub fn step(&self) -> u64 {
        self.frame().map_or(0, |frame| frame.step)
    }

    /// The steps that are known so far.
    pub fn length(&self) -> u64 {
        self.run.as_ref().map_or(0, |run| run.player.progress.steps)
    }

    pub fn choose(&mut self, settings: Settings) {
        let had_lowering = self.loaded.has_lowering();
        (self.options.frames, self.visiting) = (settings, None);
        self.rerun();
        if !had_lowering {
            self.reveal_rewriting();
        }
    }

    /// Lifting and indexed access are best seen beside the source.
    pub fn reveal_rewriting(&mut self) {
        if self.document.language.profile().extra == Extra::Settings {
            self.lowered = lowered_text(&self.loaded, self.entry);
        }
    }

    /// Loads the text again, and returns to the same entry and step.
    pub fn rerun(&mut self) {
        let step = self.run.as_ref().map_or(0, |run| match &run.player.frame {
            // Whoever watches the result wants to see the new one.
            Some(_) if self.is_at_end() && run.player.progress.pause == Some(Pause::Halted) => {
                u64::MAX
            }
            Some(frame) => frame.step,
            None => run.target,
        });
        // An edit may shorten the run only for a moment.
        let step = *self.kept_step.get_or_insert(step);
        // An entry goes by its name, or else by its text.
        let identity = |loaded: &Loaded, index: usize| {
            let entry = loaded.entries.get(index)?;
            entry.name.clone().or(entry.span.map(|span| loaded.source.slice(span).to_owned()))
        };
        let name = identity(&self.loaded, self.entry);
        self.load();
        let entries = &self.loaded.entries;
        let namesakes = (0..entries.len())
            .filter(|&index| name.is_some() && identity(&self.loaded, index) == name);
        if let Some(nearest) = namesakes.min_by_key(|index| index.abs_diff(self.entry)) {
            self.entry = nearest;
        } else if !self.loaded.diagnostics.iter().any(Diagnostic::is_error) {
            let is_listed = entries
                .get(self.entry)
                .is_some_and(|entry| entry.listing != language::Listing::Unlisted);
            self.entry =
                if is_listed { self.entry } else { self.loaded.opening_entry().unwrap_or(0) };
        }
        self.start(step);
    }

    pub fn reveal_entry(&mut self) {
        let obstacle = self
            .obstacle()
            .filter(|diagnostic| diagnostic.elsewhere.is_none())
            .map(|diagnostic| diagnostic.span);
        let entry = self.loaded.entries.get(self.entry).and_then(|entry| entry.span);
        self.editor.reveal(obstacle.or(entry));
    }

    pub fn is_at_end(&self) -> bool {
        self.run.as_ref().is_some_and(|Playback { player, .. }| {
            player.progress.pause.is_some()
                && player.frame.as_ref().is_some_and(|f| f.step == player.progress.steps)
        })
    }

    pub fn go(&mut self, motion: Motion) {
        (self.played_until, self.visiting, self.opened_at) = (None, None, None);
        self.kept_step = None;
        self.has_stepped = matches!(motion, Motion::Step(..) | Motion::Play { steps: 1, .. });
        if let Some(run) = &mut self.run {
            run.player.go(motion);
        }
    }

    /// The seconds that a step stays on show.
    pub fn step_period(&self) -> f64 {
        if self.is_playing() { 1.0 / SPEEDS[self.speed] } else { f64::INFINITY }
    }

    pub fn play_motion(&self, steps: u64) -> Motion {
        Motion::Play { steps, grain: self.grain, breakpoints: self.breakpoints.clone() }
    }
}

const MOST_LOWERED_LINES: usize = 400;

/// `None` where the language has nothing to lower to.
pub fn lowered_text(loaded: &Loaded, entry: usize) -> Option<String> {
    let entries = if entry < loaded.entries.len() { &[entry][..] } else { &[] };
    let lowered = loaded.lower(entries)?.unwrap_or_default();
    let more = lowered.lines().nth(MOST_LOWERED_LINES).map(|_| "… `lucido lower` prints the rest");
    Some(lowered.lines().take(MOST_LOWERED_LINES).chain(more).collect::<Vec<_>>().join("\n"))
}
