//! Steps of one run, or of two side by side, and their pictures.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::surroundings::{self, Surroundings};
use super::{Aspect, ExportError, Format, Steps};
use crate::language::{Extra, Loaded, Options};
use crate::launch::Start;
use crate::layout::Listing;
use crate::lesson::{Bookmark, Fingerprint};
use crate::scene::{PanelChoice, PanelId, Picture, Placement, SpaceScale};
use crate::source::{Diagnostic, Source, grouped, past_the_end};
use crate::timeline::{Fold, Frame, Inspection, Limits, Monitor, Pause, Progress};
use crate::views::{Outcome, Replay, Runner};

pub const MOST_PAGES: u64 = 1000;
/// So many steps are run only to tell how many pages a refused range would be.
const STEPS_TO_COUNT: u64 = 20_000_000;

/// A slide plots the space of so many steps after its own, at most.
const STEPS_TO_PLOT: u64 = 1_000_000;

/// One side of an excerpt.
struct Side {
    runner: Box<dyn Runner>,
    folds: Vec<Fold>,
    choice: PanelChoice,
    listing: Listing,
    caption: String,
    settings: String,
    /// The step that goes with that of the other side.
    anchor: u64,
}

pub struct Excerpt {
    sides: Vec<Side>,
    steps: Steps,
    /// A bookmark's. With one, a step past the end is the last step and no error.
    note: Option<String>,
    /// For a bookmark of a web page: a number that it shares with those of the same run.
    run: Option<usize>,
    warnings: Vec<String>,
}

/// The pictures of one side, with what its pages need besides.
pub struct Pictured {
    pub frames: Vec<Frame<Picture>>,
    pub choice: PanelChoice,
    pub listing: Listing,
    pub caption: String,
    pub settings: String,
    /// The step of its bookmark, or that was in view.
    pub anchor: u64,
    pub progress: Progress,
    pub scale: SpaceScale,
    pub outcome: Outcome,
}

pub struct PicturedExcerpt {
    pub sides: Vec<Pictured>,
    pub note: String,
    pub run: Option<usize>,
}

impl Pictured {
    /// A view that names a panel gives it the whole screen.
    pub fn choice_for(&self, aspect: &Aspect, picture: &Picture) -> PanelChoice {
        let alone = (aspect.panel(picture).map(|table| table.id.clone()))
            .or((*aspect == Aspect::Space).then_some(PanelId::Plot));
        alone.map_or(self.choice.clone(), |id| PanelChoice {
            panel: Some(id),
            placement: Placement::Enlarged,
        })
    }
}

impl PicturedExcerpt {
    /// The number of steps of its longer side.
    pub fn len(&self) -> usize {
        self.sides.iter().map(|side| side.frames.len()).max().unwrap_or(0)
    }

    /// A side whose run has ended stays at its last step.
    pub fn at(&self, index: usize) -> impl Iterator<Item = (&Pictured, &Frame<Picture>)> {
        (self.sides.iter())
            .filter_map(move |side| Some((side, side.frames.get(index).or(side.frames.last())?)))
    }
}

impl Side {
    fn new(loaded: &Loaded, start: &Start) -> Result<Self, Diagnostic> {
        Ok(Self {
            runner: loaded.runner_of(start.entry.as_deref())?,
            folds: start.folds.clone(),
            choice: start.choice.clone(),
            listing: Listing::new(&loaded.source, loaded.highlighted()),
            caption: loaded.caption(&start.options, loaded.source.file_name()),
            settings: start.options.summary(loaded.language),
            anchor: start.step,
        })
    }
}

impl Excerpt {
    /// `program` is loaded anew under the options of `start`.
    pub fn new(program: &Loaded, start: &Start, steps: Steps) -> Result<Self, Diagnostic> {
        let source = || Arc::unwrap_or_clone(Arc::clone(&program.source));
        let mut sides = vec![Side::new(&program.language.load(source(), &start.options), start)?];
        if let Some(other) = &start.compare {
            let (language, source) = match &other.program {
                Some(own) => (own.language, Source::new(&own.name, &own.text)),
                None => (program.language, source()),
            };
            let finds_all = language.profile().extra == Extra::Facts;
            let start =
                Start::at(&other.at, Options { finds_all, ..other.options(&start.options) });
            let loaded = language.load(source, &start.options);
            sides.push(Side::new(&loaded, &start).map_err(|refusal| match refusal.elsewhere {
                Some(_) => refusal,
                None => refusal.in_source(&loaded.source),
            })?);
        }
        Ok(Self { sides, steps, note: None, run: None, warnings: Vec::new() })
    }

    /// One for each bookmark. `input` has the facts of their program.
    pub fn of_bookmarks(
        bookmarks: &[Bookmark],
        program: &Loaded,
        input: &Options,
        format: Format,
    ) -> Result<Vec<Self>, Diagnostic> {
        let mut around = (format == Format::Html).then(|| surroundings::of(bookmarks).into_iter());
        let excerpts = bookmarks.iter().map(|bookmark| {
            let excerpt = Self::of_bookmark(bookmark, program, input)?;
            Ok(match around.as_mut().and_then(Iterator::next) {
                Some(Surroundings { run, steps }) => {
                    Self { run: Some(run), steps: Steps(steps), ..excerpt }
                }
                None => excerpt,
            })
        });
        excerpts.collect()
    }

    fn of_bookmark(
        bookmark: &Bookmark,
        program: &Loaded,
        input: &Options,
    ) -> Result<Self, Diagnostic> {
        let Bookmark { at, note, .. } = bookmark;
        let place = format!("the bookmark at step {}", grouped(at.step));
        let excerpt =
            Self::new(program, &Start::at(at, at.options(input)), Steps(at.step..=at.step))
                .map_err(|refusal| Diagnostic {
                    message: format!("{place}: {}", refusal.message),
                    ..refusal
                })?;
        let doubt = bookmark.doubt(Fingerprint::of(program.source.text(), input));
        Ok(Self {
            note: Some(doubt.map_or(note.clone(), |doubt| format!("⚠ {doubt} {note}"))),
            warnings: Vec::from_iter(doubt.map(|doubt| format!("{place}: {doubt}"))),
            ..excerpt
        })
    }

    /// Adds to the form of each side.
    pub fn reshape(
        &mut self,
        folds: &[Fold],
        panel: Option<&PanelId>,
        placement: Option<Placement>,
    ) {
        for side in &mut self.sides {
            side.folds.extend_from_slice(folds);
            side.choice.panel = panel.cloned().or(side.choice.panel.take());
            side.choice.placement = placement.unwrap_or(side.choice.placement);
        }
    }

    /// Only the pictures are kept, so that one machine at a time takes memory.
    pub(super) fn picture(
        self,
        aspect: &Aspect,
        limits: Limits,
        monitor: &Monitor,
        warnings: &mut Vec<String>,
    ) -> Result<PicturedExcerpt, ExportError> {
        let (mut note, wanted) = (self.note, self.steps.0.into_inner());
        warnings.extend(self.warnings);
        let anchors: Vec<_> = self.sides.iter().map(|side| side.anchor).collect();
        let (mut sides, is_alone) = (Vec::<Pictured>::new(), anchors.len() == 1);
        for Side { mut runner, mut folds, choice, listing, caption, settings, anchor } in self.sides
        {
            warnings.extend(Fold::unknown(&runner.arrange(&folds)));
            // Some panels are there only when they are asked for.
            folds.extend(
                [aspect.name().to_lowercase()]
                    .into_iter()
                    .chain(choice.panel.as_ref().map(PanelId::to_string))
                    .map(Fold),
            );
            runner.arrange(&folds);
            let (scale, mut replay) = (runner.scale(), runner.into_replay(limits));
            let own = |step: u64| {
                if step == u64::MAX {
                    step
                } else {
                    step.saturating_add(anchor).saturating_sub(anchors[0])
                }
            };
            let (steps, shortfall) = reachable(
                &mut *replay,
                (own(wanted.0), own(wanted.1)),
                if note.is_some() { anchor } else { own(wanted.1) },
                note.is_some() || !is_alone,
                monitor,
            )?;
            // The shorter run of a comparison just waits at its end.
            if let Some(shortfall) = shortfall.filter(|_| is_alone) {
                note = note.map(|note| format!("⚠ For this bookmark {shortfall}. {note}"));
                warnings.push(shortfall);
            }
            let plots_all = *aspect == Aspect::Space
                || (*aspect == Aspect::Slide && choice.panel == Some(PanelId::Plot));
            let ahead = if *aspect == Aspect::Slide {
                steps.end().saturating_add(STEPS_TO_PLOT)
            } else {
                0
            };
            let progress = replay.reach(if plots_all { u64::MAX } else { ahead }, monitor).clone();
            let inspects = matches!(aspect, Aspect::Panel(_))
                || choice.panel.as_ref().is_some_and(PanelId::needs_inspection);
            let steps = steps.take_while(|&step| monitor.lets_go_on(step));
            let frames =
                steps.map(|step| replay.frame(step, inspects.then(Inspection::default))).collect();
            sides.push(Pictured {
                frames,
                choice,
                listing,
                caption,
                settings,
                anchor,
                progress,
                scale,
                outcome: replay.outcome(),
            });
        }
        match monitor.is_cancelled() {
            true => Err(ExportError::Cancelled),
            false => Ok(PicturedExcerpt { sides, note: note.unwrap_or_default(), run: self.run }),
        }
    }
}

/// The steps that a run has of those wanted, with a warning if it lacks the step `needed`.
fn reachable(
    replay: &mut dyn Replay,
    (first, last): (u64, u64),
    needed: u64,
    may_stop_short: bool,
    monitor: &Monitor,
) -> Result<(RangeInclusive<u64>, Option<String>), ExportError> {
    let progress = replay.reach(last.min(first.saturating_add(STEPS_TO_COUNT)), monitor);
    let (known, is_complete) = (progress.steps, progress.pause.is_some());
    if monitor.is_cancelled() {
        return Err(ExportError::Cancelled);
    }
    let has_ended = progress.pause == Some(Pause::Halted);
    if has_ended && (known + 1..u64::MAX).contains(&first) && !may_stop_short {
        return Err(ExportError::PastTheEnd { wanted: first, last: known });
    }
    let is_exact = is_complete || last != u64::MAX;
    let steps =
        first.min(known)..=if is_complete || last == u64::MAX { last.min(known) } else { last };
    let pages = (steps.end() - steps.start()).saturating_add(is_exact.into());
    if pages > MOST_PAGES {
        return Err(ExportError::TooManyPages { pages, is_exact });
    }
    let falls_short = has_ended && (known + 1..u64::MAX).contains(&needed);
    Ok((steps, falls_short.then(|| past_the_end(needed, known))))
}
