//! Carrying an export out: from excerpts to the bytes of a file.

use kurbo::{Rect, Size};

use super::excerpt::{Pictured, PicturedExcerpt};
use super::page::{Page, Room, Subject};
use super::{Aspect, Excerpt, ExportError, Format, MOST_PAGES, dot, html};
use crate::layout::slide::{Side, Slide};
use crate::layout::stage;
use crate::scene::{Ink, Picture, Prose, Sheet, Theme};
use crate::timeline::{Frame, Limits, Monitor};
use crate::views::{Outcome, space};

const SLIDE: Size = Size::new(1280.0, 720.0);

pub struct Request {
    pub excerpts: Vec<Excerpt>,
    pub aspect: Aspect,
    pub limits: Limits,
}

pub struct Exported {
    pub bytes: Vec<u8>,
    pub pages: u64,
    /// How the run stands on the last page.
    pub outcome: Outcome,
    pub warnings: Vec<String>,
}

/// One page's worth of an excerpt.
#[derive(Clone, Copy)]
struct Position<'a> {
    excerpt: &'a PicturedExcerpt,
    index: usize,
}

impl<'a> Position<'a> {
    fn all_of(excerpt: &'a PicturedExcerpt) -> impl Iterator<Item = Self> {
        (0..excerpt.len()).map(move |index| Self { excerpt, index })
    }

    fn frames(self) -> impl Iterator<Item = (&'a Pictured, &'a Frame<Picture>)> {
        self.excerpt.at(self.index)
    }

    /// `None` where it takes a whole slide, as a comparison always does.
    fn page(self, aspect: &'a Aspect) -> Option<Page<'a>> {
        let (side, frame) = self.frames().next().filter(|_| self.excerpt.sides.len() == 1)?;
        let subject = match aspect {
            Aspect::Slide => return None,
            Aspect::Stage => Subject::Stage,
            Aspect::Source => Subject::Source(&side.listing),
            Aspect::Panel(_) => Subject::Panel(aspect.panel(&frame.picture)),
            Aspect::Space => Subject::Chart(
                space::panel(&side.progress, frame.step, side.scale).charts.remove(0),
            ),
        };
        Some(Page { frame, subject, note: &self.excerpt.note })
    }

    fn slide(self, aspect: &Aspect, extent: Rect, has_notes: bool) -> Sheet {
        let parts: Vec<_> = (self.frames())
            .map(|(side, frame)| {
                let choice = side.choice_for(aspect, &frame.picture);
                (side, frame, choice, [space::panel(&side.progress, frame.step, side.scale)])
            })
            .collect();
        let sides = parts.iter().map(|(side, frame, choice, other_panels)| Side {
            picture: &frame.picture,
            step: frame.step,
            listing: &side.listing,
            other_panels,
            choice,
            extent,
            plot: Some((&side.progress, side.scale)),
            caption: (parts.len() > 1).then(|| side.caption.clone()),
            question: None,
            hint: if parts.len() > 1 { "" } else { &side.settings },
        });
        let notes = Vec::from_iter(has_notes.then(|| (Prose::new(&self.excerpt.note), Ink::Text)));
        Slide { sides: sides.collect(), notes }.sheet(SLIDE)
    }

    fn graph(self, aspect: &Aspect) -> Result<Vec<u8>, ExportError> {
        let (_, Frame { picture, .. }) = self.frames().next().ok_or(ExportError::Cancelled)?;
        let scene = match aspect {
            _ if self.excerpt.sides.len() > 1 => return Err(ExportError::TwoGraphs),
            Aspect::Stage | Aspect::Slide => Some(&picture.scene),
            _ => aspect
                .panel(picture)
                .and_then(|panel| panel.drawing.as_ref())
                .filter(|scene| scene.graph.edge_count() > 0),
        };
        Ok(dot::write(scene.ok_or(ExportError::NoGraph)?, &picture.story.sentence.plain())
            .into_bytes())
    }
}

/// All of one size, and with one camera.
fn sheets<'a>(positions: &'a [Position], aspect: &'a Aspect) -> impl Iterator<Item = Sheet> {
    let frames = positions.iter().flat_map(|position| position.frames());
    let (extent, mut room) =
        (stage::extent(frames.map(|(_, frame)| &frame.picture)), Room::default());
    let has_notes = positions.iter().any(|position| !position.excerpt.note.is_empty());
    positions
        .iter()
        .filter_map(|position| position.page(aspect))
        .for_each(|page| room.include(&page));
    positions.iter().map(move |position| match position.page(aspect) {
        Some(page) => room.sheet(&page),
        None => position.slide(aspect, extent, has_notes),
    })
}

impl Request {
    pub fn carry_out(
        self,
        format: Format,
        theme: Theme,
        monitor: &Monitor,
    ) -> Result<Exported, ExportError> {
        let Self { excerpts, aspect, limits } = self;
        if excerpts.len() as u64 > MOST_PAGES {
            return Err(ExportError::TooManyPages { pages: excerpts.len() as u64, is_exact: true });
        }
        let mut warnings = Vec::new();
        let pictured = excerpts
            .into_iter()
            .map(|excerpt| excerpt.picture(&aspect, limits, monitor, &mut warnings));
        let mut pictured = pictured.collect::<Result<Vec<_>, _>>()?;
        let positions: Vec<_> = pictured.iter().flat_map(Position::all_of).collect();
        let &last = positions.last().ok_or(ExportError::NoBookmarks)?;
        if positions.len() > 1 && !format.holds_many_steps() {
            return Err(ExportError::OneStepOnly(positions.len() as u64));
        }
        let pictures = || {
            positions.iter().flat_map(|position| position.frames()).map(|(_, frame)| &frame.picture)
        };
        if matches!(aspect, Aspect::Panel(_))
            && pictures().all(|picture| aspect.panel(picture).is_none())
        {
            let known = pictures().last().map(Aspect::all).unwrap_or_default();
            let known = known.iter().map(|aspect| aspect.name().to_owned()).collect();
            return Err(ExportError::NoSuchView { wanted: aspect.name().to_owned(), known });
        }
        let bytes = match format {
            Format::Dot => last.graph(&aspect),
            Format::Html => html::write(&pictured, &aspect, theme, monitor),
            Format::Svg | Format::Png | Format::Pdf => {
                let sheets = sheets(&positions, &aspect).take_while(|_| !monitor.is_cancelled());
                format.write(sheets, theme)
            }
        };
        let pages = positions.len() as u64;
        let left = pictured
            .pop()
            .and_then(|last| last.sides.into_iter().next())
            .filter(|_| !monitor.is_cancelled());
        warnings.dedup();
        Ok(Exported {
            outcome: left.ok_or(ExportError::Cancelled)?.outcome,
            bytes: bytes?,
            pages,
            warnings,
        })
    }
}
