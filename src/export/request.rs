//! What to export: which steps of which runs, and which view of them.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::page::{Page, Room, Subject};
use super::text::Listing;
use super::{ExportError, Format, dot};
use crate::language::{Loaded, Options};
use crate::lesson::{Bookmark, Fingerprint};
use crate::scene::{Chart, Picture, Table, Theme};
use crate::source::{Diagnostic, grouped, past_the_end};
use crate::timeline::{Fold, Frame, Inspection, Limits, Monitor, Pause};
use crate::views::{HOLDERS, Outcome, Replay, Runner, space};

pub const MOST_PAGES: u64 = 1000;
/// So many steps are run only to tell how many pages a refused range would be.
const STEPS_TO_COUNT: u64 = 20_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aspect {
    Stage,
    /// The stage, with the source and the first panels beside it.
    Slide,
    Source,
    Space,
    /// By its title.
    Panel(String),
}

impl Aspect {
    pub const FIXED: [Self; 4] = [Self::Slide, Self::Stage, Self::Source, Self::Space];

    pub fn named(name: &str) -> Self {
        match name.to_lowercase().as_str() {
            "stage" | "stack" | "circuit" | "tree" => Self::Stage,
            "slide" => Self::Slide,
            "source" => Self::Source,
            "space" => Self::Space,
            "holders" => Self::Panel(HOLDERS.to_owned()),
            _ => Self::Panel(name.to_owned()),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Stage => "stage",
            Self::Slide => "slide",
            Self::Source => "source",
            Self::Space => "space",
            Self::Panel(title) if title == HOLDERS => "holders",
            Self::Panel(title) => title,
        }
    }

    /// Those that this picture offers.
    pub fn all(picture: &Picture) -> Vec<Self> {
        let chains = picture.holders.iter().skip(1);
        let titles =
            picture.tables.iter().chain(chains).map(|table| table.title.as_str()).chain([HOLDERS]);
        Self::FIXED.into_iter().chain(titles.map(|title| Self::Panel(title.to_owned()))).collect()
    }
}

/// Both ends are included, and `u64::MAX` stands for the last step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Steps(pub RangeInclusive<u64>);

impl FromStr for Steps {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let step = |text: &str| match text.trim() {
            "end" => Ok(u64::MAX),
            digits => digits
                .replace(['_', ','], "")
                .parse()
                .map_err(|_| format!("expected a step's number or `end`, found `{digits}`")),
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (step(first)?, if last.is_empty() { u64::MAX } else { step(last)? });
        if first > last {
            return Err(format!("the range starts at {first}, after its end at {last}"));
        }
        Ok(Self(first..=last))
    }
}

/// Steps of one run.
pub struct Excerpt {
    pub runner: Box<dyn Runner>,
    pub folds: Vec<Fold>,
    pub steps: Steps,
    /// A bookmark's. With one, a step past the end is the last step and no error.
    pub note: Option<String>,
    /// What the user should hear of it, besides its pages.
    pub warnings: Vec<String>,
}

impl Excerpt {
    pub fn new(runner: Box<dyn Runner>, folds: Vec<Fold>, steps: Steps) -> Self {
        Self { runner, folds, steps, note: None, warnings: Vec::new() }
    }

    /// `loaded` is the bookmark's program, and `input` its facts.
    pub fn of_bookmark(
        bookmark: &Bookmark,
        loaded: &Loaded,
        input: &Options,
    ) -> Result<Self, Diagnostic> {
        let Bookmark { at, note, .. } = bookmark;
        let own = loaded.language.load((*loaded.source).clone(), &at.options(input));
        let runner = own.runner_of(at.entry.as_deref()).map_err(|refusal| Diagnostic {
            message: format!("the bookmark at step {}: {}", grouped(at.step), refusal.message),
            ..refusal
        })?;
        let doubt = bookmark.doubt(Fingerprint::of(loaded.source.text(), input));
        Ok(Self {
            note: Some(doubt.map_or(note.clone(), |doubt| format!("⚠ {doubt} {note}"))),
            warnings: doubt
                .map(|doubt| format!("step {}: {doubt}", grouped(at.step)))
                .into_iter()
                .collect(),
            ..Self::new(runner, at.folds.clone(), Steps(at.step..=at.step))
        })
    }
}

pub struct Request {
    excerpts: Vec<Excerpt>,
    listing: Listing,
    aspect: Aspect,
    limits: Limits,
}

pub struct Exported {
    pub bytes: Vec<u8>,
    pub pages: u64,
    /// How the run stands on the last page.
    pub outcome: Outcome,
    pub warnings: Vec<String>,
}

/// What one page is drawn from.
struct PicturedStep {
    frame: Frame<Picture>,
    note: String,
    /// For the view of space.
    chart: Option<Chart>,
}

/// The steps that a run has of those wanted, with a warning if they are fewer.
fn reachable(
    replay: &mut dyn Replay,
    (first, last): (u64, u64),
    is_bookmark: bool,
    monitor: &Monitor,
) -> Result<(RangeInclusive<u64>, Option<String>), ExportError> {
    let progress = replay.reach(last.min(first.saturating_add(STEPS_TO_COUNT)), monitor);
    let (known, is_complete) = (progress.steps, progress.pause.is_some());
    if monitor.is_cancelled() {
        return Err(ExportError::Cancelled);
    }
    let has_ended = progress.pause == Some(Pause::Halted);
    if has_ended && (known + 1..u64::MAX).contains(&first) && !is_bookmark {
        return Err(ExportError::PastTheEnd { wanted: first, last: known });
    }
    let is_exact = is_complete || last != u64::MAX;
    let steps =
        first.min(known)..=if is_complete || last == u64::MAX { last.min(known) } else { last };
    let pages = (steps.end() - steps.start()).saturating_add(is_exact.into());
    if pages > MOST_PAGES {
        return Err(ExportError::TooManyPages { pages, is_exact });
    }
    let falls_short = has_ended && (known + 1..u64::MAX).contains(&last);
    Ok((steps, falls_short.then(|| past_the_end(last, known))))
}

fn panel<'a>(picture: &'a Picture, wanted: &str) -> Option<&'a Table> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_'], " ");
    let all = || picture.tables.iter().chain(&picture.holders);
    let starts_so = |table: &&Table| plain(&table.title).starts_with(&(plain(wanted) + " "));
    all()
        .find(|table| table.title == wanted)
        .or_else(|| all().find(|table| plain(&table.title) == plain(wanted)))
        .or_else(|| all().find(starts_so))
}

impl Request {
    pub fn new(loaded: &Loaded, excerpts: Vec<Excerpt>, aspect: Aspect, limits: Limits) -> Self {
        Self { excerpts, listing: Listing::new(&loaded.source, loaded.language), aspect, limits }
    }

    /// Only the pictures are kept, so that one machine at a time takes memory.
    fn picture(
        &self,
        excerpt: Excerpt,
        monitor: &Monitor,
        pictured: &mut Vec<PicturedStep>,
        warnings: &mut Vec<String>,
    ) -> Result<Outcome, ExportError> {
        let Excerpt { mut runner, mut folds, steps, note, warnings: own } = excerpt;
        warnings.extend(own.into_iter().chain(Fold::unknown(&runner.arrange(&folds))));
        // Some panels are there only when they are asked for.
        folds.push(Fold(self.aspect.name().to_lowercase()));
        runner.arrange(&folds);
        let (scale, mut replay) = (runner.scale(), runner.into_replay(self.limits));
        let (steps, shortfall) =
            reachable(&mut *replay, steps.0.into_inner(), note.is_some(), monitor)?;
        let note = match (note, &shortfall) {
            (Some(note), Some(shortfall)) => format!("⚠ For this bookmark {shortfall}. {note}"),
            (note, _) => note.unwrap_or_default(),
        };
        warnings.extend(shortfall);
        let chart = (self.aspect == Aspect::Space).then(|| {
            let progress = replay.reach(u64::MAX, monitor);
            space::chart(&progress.series, 0..=progress.steps, scale)
        });
        let inspection = matches!(self.aspect, Aspect::Panel(_)).then(Inspection::default);
        pictured.extend(steps.take_while(|&step| monitor.lets_go_on(step)).map(|step| {
            PicturedStep {
                frame: replay.frame(step, inspection),
                note: note.clone(),
                chart: chart.clone().map(|chart| Chart { marker: Some(step as f64), ..chart }),
            }
        }));
        Ok(replay.outcome())
    }

    fn page<'a>(&'a self, PicturedStep { frame, note, chart }: &'a PicturedStep) -> Page<'a> {
        let subject = match (&self.aspect, chart) {
            (_, Some(chart)) => Subject::Chart(chart.clone()),
            (Aspect::Stage | Aspect::Space, None) => Subject::Stage,
            (Aspect::Slide, None) => Subject::Slide(&self.listing),
            (Aspect::Source, None) => Subject::Source(&self.listing),
            (Aspect::Panel(title), None) => Subject::Panel(panel(&frame.picture, title)),
        };
        Page { frame, subject, note }
    }

    pub fn carry_out(
        mut self,
        format: Format,
        theme: Theme,
        monitor: &Monitor,
    ) -> Result<Exported, ExportError> {
        let excerpts = std::mem::take(&mut self.excerpts);
        if excerpts.len() as u64 > MOST_PAGES {
            return Err(ExportError::TooManyPages { pages: excerpts.len() as u64, is_exact: true });
        }
        let (mut pictured, mut warnings, mut outcome) = (Vec::new(), Vec::new(), None);
        for excerpt in excerpts {
            outcome = Some(self.picture(excerpt, monitor, &mut pictured, &mut warnings)?);
        }
        let outcome = outcome.ok_or(ExportError::NoBookmarks)?;
        let pages: Vec<_> = pictured.iter().map(|step| self.page(step)).collect();
        let last = pages.last().ok_or(ExportError::Cancelled)?;
        if pages.len() > 1 && format != Format::Pdf {
            return Err(ExportError::OneStepOnly(pages.len() as u64));
        }
        if pages.iter().all(|page| matches!(page.subject, Subject::Panel(None))) {
            let known = Aspect::all(&last.frame.picture);
            return Err(ExportError::NoSuchView {
                wanted: self.aspect.name().to_owned(),
                known: known.iter().map(|aspect| aspect.name().to_owned()).collect(),
            });
        }
        let mut room = Room::default();
        pages.iter().for_each(|page| room.include(page));
        let wanted = pages.iter().take_while(|page| monitor.lets_go_on(page.frame.step));
        let bytes = match format {
            Format::Dot => graph(last),
            _ => format.write(wanted.map(|page| room.sheet(page)), theme),
        };
        if monitor.is_cancelled() {
            return Err(ExportError::Cancelled);
        }
        warnings.dedup();
        Ok(Exported { bytes: bytes?, pages: pages.len() as u64, outcome, warnings })
    }
}

fn graph(page: &Page) -> Result<Vec<u8>, ExportError> {
    let picture = &page.frame.picture;
    let scene = match page.subject {
        Subject::Stage | Subject::Slide(_) => Some(&picture.scene),
        Subject::Panel(Some(panel)) => {
            panel.drawing.as_ref().filter(|scene| scene.graph.edge_count() > 0)
        }
        _ => None,
    };
    Ok(dot::write(scene.ok_or(ExportError::NoGraph)?, &picture.story.sentence.plain()).into_bytes())
}
