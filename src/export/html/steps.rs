//! What a web page shows at each step, in the form that its script reads.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use kurbo::{Rect, Size};
use serde::Serialize;

use super::drawings::{Drawings, Pool};
use super::markup;
use crate::export::Aspect;
use crate::export::excerpt::{Pictured, PicturedExcerpt};
use crate::export::web_fonts::WebFonts;
use crate::layout::panels::{self, Selection};
use crate::layout::{Listing, stage, text};
use crate::scene::{Diagram, Drawing, Picture, Placement, Prose, SpaceScale, Story, Theme, fill};
use crate::source::{Source, Span, counted, grouped};
use crate::timeline::{Frame, Monitor, Pause, Space};
use crate::views::space;

/// The rooms that a picture is folded to fit: on a computer, and on a phone or beside another.
const WIDE: Size = Size::new(760.0, 520.0);
const NARROW: Size = Size::new(400.0, 400.0);
const PANELS: Size = Size::new(400.0, 280.0);
/// A wide panel on a phone is shrunk, since it cannot fold that far.
const NARROWEST_WIDE_PANEL: Size = Size::new(600.0, 600.0);
/// A longer mark is cut short.
const MOST_MARKED_LINES: usize = 60;
const PLOT_HEIGHT: f64 = 100.0;

#[derive(Default, Serialize)]
pub struct Lesson {
    #[serde(flatten)]
    drawings: Drawings,
    /// Sentences and lines of source, as HTML.
    texts: Pool<String>,
    /// The lines of each source.
    listings: Pool<Vec<usize>>,
    runs: Vec<Run>,
    bookmarks: Vec<Place>,
    opening: Place,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Place {
    run: usize,
    position: usize,
}

#[derive(Serialize)]
struct Run {
    captions: Vec<String>,
    /// The drawing of each side's space, with one bar for each position.
    plots: Vec<usize>,
    peak: String,
    /// The slider's positions, each with a step of every side.
    positions: Vec<Vec<Step>>,
}

#[derive(Serialize)]
struct Step {
    number: u64,
    status: String,
    sentence: usize,
    /// Drawings, one under another. A comparison has no wide ones.
    wide: Vec<usize>,
    narrow: Vec<usize>,
    aside: Vec<usize>,
    library: bool,
    listing: usize,
    /// Lines that stand in for those of the listing, by their number.
    marked: BTreeMap<u32, usize>,
    /// The line to scroll to.
    focus: u32,
}

type SideAtStep<'a> = (&'a Pictured, &'a Frame<Picture>);

struct Writer<'a> {
    lesson: Lesson,
    aspect: &'a Aspect,
    theme: Theme,
    /// Every frame outlives the writer, so an address tells one source from another.
    listed: HashMap<*const Source, usize>,
}

impl Writer<'_> {
    fn add(&mut self, drawing: Drawing) -> usize {
        self.lesson.drawings.add(drawing.figures, drawing.bounds, self.theme)
    }

    /// The scene and its legend. `extent` is what the scene covers at any step.
    fn stage(&mut self, diagram: &Diagram, extent: Rect, room: Size) -> Vec<usize> {
        let area = room.to_rect();
        let scene = match &diagram.folding {
            Some(folding) => {
                let scale = stage::usual_scale(&**folding, extent.height(), area);
                let (scene, by) = stage::folded(&**folding, area, scale);
                Drawing { bounds: by.inverse() * area, ..scene.drawing() }
            }
            None => {
                let spare = (room.width / stage::LARGEST_SCALE - extent.width()).max(0.0);
                Drawing { bounds: extent.inflate(spare / 2.0, 0.0), ..diagram.drawing() }
            }
        };
        let (width, lines) = (room.width.max(1.25 * NARROW.width), 2);
        let bounds = Rect::new(-8.0, 0.0, width - 8.0, f64::from(lines) * text::LEGEND_LINE);
        let legend = Drawing { bounds, ..text::legend(&diagram.legend, width - 16.0, lines) };
        vec![self.add(scene), self.add(legend)]
    }

    fn panels(&mut self, selection: &Selection, sentence: &Prose, room: Size) -> Vec<usize> {
        let mut all = Drawing::default();
        for (table, place) in selection.arrange(room.to_rect()) {
            all.include_at(panels::drawing(table, place.size(), sentence), place.origin(), 1.0);
        }
        let bounds = all.bounds.union(room.to_rect());
        Vec::from_iter((!all.figures.is_empty()).then(|| self.add(Drawing { bounds, ..all })))
    }

    /// The listing, its marked lines, and the first of them.
    fn source(&mut self, listing: &Listing, story: &Story) -> (usize, BTreeMap<u32, usize>, u32) {
        let Self { lesson: Lesson { texts, listings, .. }, theme, listed, .. } = self;
        let mut line = |line, marks: &[_]| texts.add(markup::line(listing, line, marks, *theme));
        let plain = *listed.entry(Arc::as_ptr(&listing.source)).or_insert_with(|| {
            listings.add((1..=listing.lines()).map(|number| line(number, &[])).collect())
        });
        let marks: Vec<_> = story.marked_source().collect();
        let line_at = |offset: u32| listing.source.line(Span { start: offset, end: offset });
        let numbers = marks.iter().flat_map(|(span, _)| {
            (line_at(span.start)..=line_at(span.end).min(listing.lines())).take(MOST_MARKED_LINES)
        });
        let marked = numbers.map(|number| (number, line(number, &marks))).collect();
        let focus = marks.first().map(|&(span, _)| span).or(story.around);
        (plain, marked, focus.map_or(1, |span| line_at(span.start)))
    }

    fn step(&mut self, (side, frame): SideAtStep, extent: Rect, is_alone: bool) -> Step {
        let Picture { scene, story, .. } = &frame.picture;
        let choice = side.choice_for(self.aspect, &frame.picture);
        let plot = [space::panel(&side.progress, frame.step, side.scale)];
        let selection = Selection::new(&frame.picture, &plot, &choice);
        let lead = selection.tables.first().map(|table| table.id.is_wide());
        let (wide, narrow, aside);
        if let Some(is_wide) = lead.filter(|&wide| wide || choice.placement != Placement::Beside) {
            let room = if is_wide { NARROWEST_WIDE_PANEL } else { NARROW };
            wide = is_alone.then(|| self.panels(&selection, &story.sentence, WIDE));
            narrow = self.panels(&selection, &story.sentence, room);
            aside = self.stage(scene, extent, NARROW);
        } else {
            wide = is_alone.then(|| self.stage(scene, extent, WIDE));
            narrow = self.stage(scene, extent, NARROW);
            aside = self.panels(&selection, &story.sentence, PANELS);
        }
        let library = Listing::of_library(story);
        let (listing, marked, focus) =
            self.source(library.as_ref().unwrap_or(&side.listing), story);
        let length = match side.progress.pause {
            Some(Pause::Halted) => format!(" of {}", grouped(side.progress.steps)),
            _ => String::new(),
        };
        let space = space::describe(frame.space, side.scale);
        Step {
            number: frame.step,
            status: format!("step {}{length} · {space}", grouped(frame.step)),
            sentence: self.lesson.texts.add(markup::prose(
                &story.sentence,
                story.ink(),
                self.theme,
            )),
            wide: wide.unwrap_or_default(),
            narrow,
            aside,
            library: library.is_some(),
            listing,
            marked,
            focus,
        }
    }

    fn plot(&mut self, spaces: &[Space], peak: u64) -> usize {
        let (mut figures, mut left) = (Vec::new(), 0.0);
        for level in spaces.chunk_by(|a, b| a == b) {
            let (right, mut bottom) = (left + level.len() as f64, PLOT_HEIGHT);
            for (amount, ink) in level[0].0.into_iter().zip(SpaceScale::INKS) {
                let top = bottom - amount as f64 / peak.max(1) as f64 * PLOT_HEIGHT;
                figures
                    .extend((amount > 0).then(|| fill(Rect::new(left, top, right, bottom), ink)));
                bottom = top;
            }
            left = right;
        }
        self.lesson.drawings.add(figures, Rect::new(0.0, 0.0, left, PLOT_HEIGHT), self.theme)
    }

    fn run(&mut self, positions: &[Vec<SideAtStep>], monitor: &Monitor) -> Run {
        let sides = positions.first().map_or(&[][..], Vec::as_slice);
        let of_side = |index: usize| positions.iter().map(move |sides| sides[index].1);
        let extents: Vec<_> = (0..sides.len())
            .map(|index| stage::extent(of_side(index).map(|frame| &frame.picture)))
            .collect();
        let peak = positions.iter().flatten().map(|(_, frame)| frame.space.total()).max();
        let (peak, is_alone) = (peak.unwrap_or(0), sides.len() == 1);
        let caption = |(side, _): &SideAtStep| match is_alone {
            true => side.settings.clone(),
            false => side.caption.clone(),
        };
        Run {
            captions: sides.iter().map(caption).collect(),
            plots: (0..sides.len())
                .map(|index| self.plot(&Vec::from_iter(of_side(index).map(|own| own.space)), peak))
                .collect(),
            peak: counted(peak, sides.first().map_or("", |(side, _)| side.scale.unit)),
            positions: (positions.iter().take_while(|_| !monitor.is_cancelled()))
                .map(|sides| {
                    let steps = sides.iter().zip(&extents);
                    steps.map(|(&side, &extent)| self.step(side, extent, is_alone)).collect()
                })
                .collect(),
        }
    }
}

impl Lesson {
    /// With the fonts that its drawings use.
    pub fn of(
        excerpts: &[PicturedExcerpt],
        aspect: &Aspect,
        theme: Theme,
        monitor: &Monitor,
    ) -> (Self, WebFonts) {
        let mut writer = Writer { lesson: Self::default(), aspect, theme, listed: HashMap::new() };
        let mut places = vec![Place::default(); excerpts.len()];
        let mut order: Vec<_> = excerpts.iter().zip(&mut places).collect();
        order.sort_by_key(|(excerpt, _)| (excerpt.run, excerpt.sides[0].anchor));
        for (run, own) in order.chunk_by_mut(|a, b| a.0.run == b.0.run).enumerate() {
            let mut positions = Vec::new();
            for (excerpt, place) in own {
                let Pictured { frames, anchor, .. } = &excerpt.sides[0];
                let up_to_anchor = frames.partition_point(|frame| frame.step <= *anchor);
                **place = Place { run, position: positions.len() + up_to_anchor.saturating_sub(1) };
                positions.extend((0..excerpt.len()).map(|index| excerpt.at(index).collect()));
            }
            let run = writer.run(&positions, monitor);
            writer.lesson.runs.push(run);
        }
        let mut lesson = writer.lesson;
        lesson.opening = places.first().copied().unwrap_or_default();
        lesson.bookmarks =
            excerpts.iter().zip(places).filter_map(|(own, place)| own.run.map(|_| place)).collect();
        let fonts = std::mem::take(&mut lesson.drawings.fonts);
        (lesson, fonts)
    }
}
