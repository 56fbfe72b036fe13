//! What to export: which steps of which runs, and which view of them.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::page::{Page, Room, Subject};
use super::text::Listing;
use super::{ExportError, Format, dot};
use crate::language::{Loaded, Options};
use crate::lesson::{Bookmark, Fingerprint};
use crate::scene::{Picture, SpaceScale, Table, Theme};
use crate::source::Diagnostic;
use crate::timeline::{Fold, Frame, Inspection, Limits, Monitor, Pause};
use crate::views::{HOLDERS, Outcome, Reel, Runner, space};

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
pub struct Take {
    pub runner: Box<dyn Runner>,
    pub folds: Vec<Fold>,
    pub steps: Steps,
    /// A bookmark's. With one, a step past the end is the last step and no error.
    pub note: Option<String>,
}

impl Take {
    /// `loaded` is the bookmark's program, and `input` its facts.
    pub fn of_bookmark(
        bookmark: &Bookmark,
        loaded: &Loaded,
        input: &Options,
    ) -> Result<Self, Diagnostic> {
        let own = loaded.language.load((*loaded.source).clone(), &bookmark.at.options(input));
        let runner = own.runner_of(bookmark.at.entry.as_deref())?;
        let note = match bookmark.is_outdated(Fingerprint::of(loaded.source.text(), input)) {
            true => format!("⚠ {} {}", Bookmark::OUTDATED, bookmark.note),
            false => bookmark.note.clone(),
        };
        Ok(Self {
            runner,
            folds: bookmark.at.folds.clone(),
            steps: Steps(bookmark.at.step..=bookmark.at.step),
            note: Some(note),
        })
    }
}

pub struct Request {
    takes: Vec<Take>,
    listing: Listing,
    aspect: Aspect,
    limits: Limits,
}

pub struct Exported {
    pub bytes: Vec<u8>,
    pub pages: u64,
    /// How the run stands on the last page.
    pub outcome: Outcome,
}

/// A take whose steps have been reached.
struct Shot {
    reel: Box<dyn Reel>,
    scale: SpaceScale,
    steps: RangeInclusive<u64>,
    note: String,
}

impl Shot {
    fn new(
        mut take: Take,
        aspect: &Aspect,
        limits: Limits,
        monitor: &Monitor,
    ) -> Result<Self, ExportError> {
        // Some panels are there only when they are asked for.
        take.folds.push(Fold(aspect.name().to_lowercase()));
        take.runner.arrange(&take.folds);
        let (scale, (first, last)) = (take.runner.scale(), take.steps.0.into_inner());
        let mut reel = take.runner.into_reel(limits);
        let progress = reel.reach(last.min(first.saturating_add(STEPS_TO_COUNT)), monitor);
        let (known, is_complete) = (progress.steps, progress.pause.is_some());
        if monitor.is_cancelled() {
            return Err(ExportError::Cancelled);
        }
        if first > known
            && first != u64::MAX
            && take.note.is_none()
            && progress.pause == Some(Pause::Halted)
        {
            return Err(ExportError::PastTheEnd { wanted: first, last: known });
        }
        let is_exact = is_complete || last != u64::MAX;
        let steps =
            first.min(known)..=if is_complete || last == u64::MAX { last.min(known) } else { last };
        let pages = (steps.end() - steps.start()).saturating_add(is_exact.into());
        if pages > MOST_PAGES {
            return Err(ExportError::TooManyPages { pages, is_exact });
        }
        if *aspect == Aspect::Space {
            reel.reach(u64::MAX, monitor);
        }
        Ok(Self { reel, scale, steps, note: take.note.unwrap_or_default() })
    }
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
    pub fn new(loaded: &Loaded, takes: Vec<Take>, aspect: Aspect, limits: Limits) -> Self {
        Self { takes, listing: Listing::new(&loaded.source, loaded.language), aspect, limits }
    }

    fn with_page<T>(&self, shot: &mut Shot, step: u64, reader: impl FnOnce(&Page) -> T) -> T {
        let inspection = matches!(self.aspect, Aspect::Panel(_)).then(Inspection::default);
        let frame: Frame<Picture> = shot.reel.frame(step, inspection);
        let subject = match &self.aspect {
            Aspect::Stage => Subject::Stage,
            Aspect::Slide => Subject::Slide(&self.listing),
            Aspect::Source => Subject::Source(&self.listing),
            Aspect::Panel(title) => Subject::Panel(panel(&frame.picture, title)),
            Aspect::Space => {
                let progress = shot.reel.reach(0, &Monitor::default());
                let mut chart = space::chart(&progress.series, 0..=progress.steps, shot.scale);
                chart.marker = Some(step as f64);
                Subject::Chart(chart)
            }
        };
        reader(&Page { frame: &frame, subject, note: &shot.note })
    }

    pub fn carry_out(
        mut self,
        format: Format,
        theme: Theme,
        monitor: &Monitor,
    ) -> Result<Exported, ExportError> {
        if self.takes.len() as u64 > MOST_PAGES {
            return Err(ExportError::TooManyPages {
                pages: self.takes.len() as u64,
                is_exact: true,
            });
        }
        let shot = |take| Shot::new(take, &self.aspect, self.limits, monitor);
        let mut shots =
            std::mem::take(&mut self.takes).into_iter().map(shot).collect::<Result<Vec<_>, _>>()?;
        let of_shot =
            |(index, shot): (usize, &Shot)| shot.steps.clone().map(move |step| (index, step));
        let pages: Vec<_> = shots.iter().enumerate().flat_map(of_shot).collect();
        let &(last_shot, last_step) = pages.last().ok_or(ExportError::NoBookmarks)?;
        if pages.len() > 1 && format != Format::Pdf {
            return Err(ExportError::OneStepOnly(pages.len() as u64));
        }
        let wanted = || pages.iter().copied().take_while(|&(_, step)| monitor.lets_go_on(step));
        let (mut room, mut is_found) = (Room::default(), false);
        for (shot, step) in wanted() {
            self.with_page(&mut shots[shot], step, |page| {
                is_found |= !matches!(page.subject, Subject::Panel(None));
                room.include(page);
            });
        }
        let bytes = match format {
            _ if !is_found => Err(self.with_page(&mut shots[last_shot], last_step, |page| {
                ExportError::NoSuchView {
                    wanted: self.aspect.name().to_owned(),
                    known: Aspect::all(&page.frame.picture)
                        .iter()
                        .map(|aspect| aspect.name().to_owned())
                        .collect(),
                }
            })),
            Format::Dot => self.with_page(&mut shots[last_shot], last_step, graph),
            _ => format.write(
                wanted().map(|(shot, step)| {
                    self.with_page(&mut shots[shot], step, |page| room.sheet(page))
                }),
                theme,
            ),
        };
        if monitor.is_cancelled() {
            return Err(ExportError::Cancelled);
        }
        Ok(Exported {
            bytes: bytes?,
            pages: pages.len() as u64,
            outcome: shots[last_shot].reel.outcome(),
        })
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
