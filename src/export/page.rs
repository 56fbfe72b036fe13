//! A page with one view of a step, over its sentence. All pages of one export have the same size and
//! the same camera, so nothing moves from one to the next.

use kurbo::{Rect, Size};

use crate::layout::stage::full_bounds;
use crate::layout::{Listing, chart, panels, table, text};
use crate::scene::{Chart, Drawing, Face, Font, Ink, Picture, Prose, Scene, Sheet, Table};
use crate::source::grouped;
use crate::timeline::Frame;

/// On a wider page, the words grow.
const USUAL_WIDTH: f64 = 1280.0;
const CHART: Size = Size::new(1040.0, 440.0);
const PANEL_WIDTHS: (f64, f64) = (360.0, 1400.0);
/// The most that a source or a panel takes.
const TALLEST: f64 = 7200.0;
const MARGIN: f64 = 22.0;
const NARROWEST: f64 = 680.0;
const SENTENCE: f64 = 23.0;
const NOTE: f64 = 20.0;
const STEP_LINE: f64 = 22.0;

/// What a page shows above its sentence.
pub enum Subject<'a> {
    Stage,
    Source(&'a Listing),
    /// `None` at a step that has no such panel.
    Panel(Option<&'a Table>),
    Chart(Chart),
}

pub struct Page<'a> {
    pub frame: &'a Frame<Picture>,
    pub subject: Subject<'a>,
    pub note: &'a str,
}

/// The room that the pages need, taken together.
#[derive(Default)]
pub struct Room {
    subject: Option<Rect>,
    sentences: Vec<(Prose, String)>,
    footer: Option<f64>,
}

impl Page<'_> {
    /// Of a source or a panel.
    fn drawing(&self) -> Drawing {
        let story = &self.frame.picture.story;
        match self.subject {
            Subject::Source(listing) => {
                let library = Listing::of_library(story);
                let listing = library.as_ref().unwrap_or(listing);
                listing.drawing(story, Size::new(listing.size().width, TALLEST))
            }
            Subject::Panel(Some(panel)) => {
                let width = table::natural_width(panel).clamp(PANEL_WIDTHS.0, PANEL_WIDTHS.1);
                panels::drawing(panel, Size::new(width, TALLEST), &story.sentence)
            }
            Subject::Stage | Subject::Panel(None) | Subject::Chart(_) => Drawing::default(),
        }
    }
}

fn footer_parts(sentence: &Prose, ink: Ink, note: &str, width: f64) -> [Drawing; 2] {
    let width = width - 2.0 * MARGIN;
    [
        text::prose(sentence, width, SENTENCE, ink),
        text::prose(&Prose::new(note), width, NOTE, Ink::Mark),
    ]
}

impl Room {
    pub fn include(&mut self, page: &Page) {
        let needed = match &page.subject {
            Subject::Stage => full_bounds(&page.frame.picture.scene),
            Subject::Source(_) | Subject::Panel(_) => page.drawing().bounds,
            Subject::Chart(_) => CHART.to_rect(),
        };
        self.subject = Some(self.subject.map_or(needed, |known| known.union(needed)));
        self.sentences.push((page.frame.picture.story.sentence.clone(), page.note.to_owned()));
    }

    /// Its height on a page of this width, which is the same for all pages.
    fn footer(&mut self, width: f64) -> f64 {
        let height = |(sentence, note): &(Prose, String)| {
            footer_parts(sentence, Ink::Text, note, width)
                .iter()
                .map(|part| part.bounds.height())
                .sum::<f64>()
        };
        *self.footer.get_or_insert_with(|| {
            self.sentences.iter().map(height).fold(0.0, f64::max) + STEP_LINE + MARGIN + 6.0
        })
    }

    pub fn sheet(&mut self, page: &Page) -> Sheet {
        let (bounds, picture) = (self.subject.unwrap_or_default(), &page.frame.picture);
        let least = if matches!(page.subject, Subject::Stage) {
            1.0
        } else {
            1.0_f64.max((NARROWEST - 2.0 * MARGIN) / bounds.width()).min(1.3)
        };
        let width = (bounds.width() * least + 2.0 * MARGIN).max(NARROWEST);
        // The words keep their share of a very wide page.
        let words = (width / USUAL_WIDTH).max(1.0);
        let footer = self.footer(width / words) * words;
        let legend_room = if matches!(page.subject, Subject::Stage) { 46.0 * words } else { 0.0 };
        let above = bounds.height() * least + 2.0 * MARGIN + legend_room;
        let mut sheet = Sheet::new((width, above + footer), picture.story.sentence.plain());
        let area = Rect::new(0.0, 0.0, width, above).inflate(-MARGIN, -MARGIN);
        match &page.subject {
            Subject::Stage => stage(&picture.scene, bounds, area, words, &mut sheet),
            Subject::Source(_) | Subject::Panel(_) => {
                sheet.place(page.drawing(), area.origin(), least)
            }
            Subject::Chart(plot) => sheet.place(chart::drawing(plot, CHART), area.origin(), 1.0),
        }
        sheet.fill(Rect::new(0.0, above, sheet.size.width, sheet.size.height), Ink::Card);
        let mut heading = Drawing::default();
        heading.write(
            &format!("step {}", grouped(page.frame.step)),
            (0.0, STEP_LINE / 2.0),
            Font::new(Face::Sans, 15.0),
            Ink::Faint,
        );
        heading.bounds.y1 = STEP_LINE;
        let mut y = above + MARGIN / 2.0 * words;
        for part in [heading].into_iter().chain(footer_parts(
            &picture.story.sentence,
            picture.story.ink(),
            page.note,
            width / words,
        )) {
            let height = part.bounds.height() * words;
            sheet.place(part, (MARGIN * words, y), words);
            y += height;
        }
        sheet
    }
}

/// The scene within `camera`, over its legend, which is drawn at the scale `words`.
fn stage(scene: &Scene, camera: Rect, area: Rect, words: f64, sheet: &mut Sheet) {
    let corner = area.origin() + ((area.width() - camera.width()) / 2.0, 0.0);
    sheet.place(Drawing { bounds: camera, ..scene.drawing() }, corner, 1.0);
    let legend = text::legend(&scene.legend, area.width() / words, 2);
    let top = area.y1 + MARGIN / 2.0 - legend.bounds.height() * words;
    sheet.place(legend, (area.x0, top), words);
}

/// Charts side by side.
pub fn charts(charts: &[Chart]) -> Sheet {
    let (each, titles) = (Size::new(580.0, 440.0), charts.iter().map(|chart| chart.title.as_str()));
    let pitch = each.width + MARGIN;
    let size = (MARGIN + pitch * charts.len() as f64, each.height + 2.0 * MARGIN);
    let mut sheet = Sheet::new(size, titles.collect::<Vec<_>>().join(". "));
    for (plot, index) in charts.iter().zip(0..) {
        sheet.place(chart::drawing(plot, each), (MARGIN + pitch * f64::from(index), MARGIN), 1.0);
    }
    sheet
}
