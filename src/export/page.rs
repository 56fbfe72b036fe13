//! How the parts of a step share a page. All pages of one export have the same divisions and the
//! same camera, so nothing moves from one to the next.

use kurbo::{Point, Rect, Size};

use super::sheet::{Drawing, Sheet};
use super::text::{self, Listing};
use super::{chart, table};
use crate::scene::{Chart, Face, Font, Ink, Picture, Prose, Scene, Table};
use crate::source::grouped;
use crate::timeline::Frame;

const SLIDE: Size = Size::new(1280.0, 720.0);
const CHART: Size = Size::new(1040.0, 440.0);
const MARGIN: f64 = 22.0;
const NARROWEST: f64 = 680.0;
const LARGEST_SCALE: f64 = 1.5;
const SENTENCE: f64 = 23.0;
const NOTE: f64 = 20.0;
const STEP_LINE: f64 = 22.0;
/// The height of the source and panels under a wide scene.
const STRIP: f64 = 192.0;
/// A panel goes under the source if so much height is left there.
const ROOM_FOR_PANEL: f64 = 130.0;

/// What a page shows above its sentence.
pub enum Subject<'a> {
    Stage,
    Slide(&'a Listing),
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

fn scene_bounds(scene: &Scene) -> Rect {
    let captions = scene
        .graph
        .edge_weights()
        .filter_map(|link| link.caption.as_ref())
        .map(|caption| caption.area);
    let others = captions.chain(scene.token.as_ref().map(|token| token.bounds()));
    // Shadows, strokes and arrowheads reach a little beyond their frames.
    others.fold(scene.bounds(), |bounds, area| bounds.union(area)).inflate(9.0, 9.0)
}

fn footer_parts(sentence: &Prose, ink: Ink, note: &str, width: f64) -> [Drawing; 2] {
    let width = width - 2.0 * MARGIN;
    [
        text::prose(sentence, width, SENTENCE, ink),
        text::prose(&Prose(note.to_owned()), width, NOTE, Ink::Mark),
    ]
}

impl Room {
    pub fn include(&mut self, page: &Page) {
        let needed = match &page.subject {
            Subject::Stage | Subject::Slide(_) => scene_bounds(&page.frame.picture.scene),
            Subject::Source(listing) => listing.drawing(None, 10.0 * SLIDE.height).bounds,
            Subject::Panel(None) => Rect::ZERO,
            Subject::Panel(Some(panel)) => {
                let width = table::natural_width(panel);
                Rect::new(0.0, 0.0, width, table::height(panel, width))
            }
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
        let is_slide = matches!(page.subject, Subject::Slide(_));
        let least = if matches!(page.subject, Subject::Stage) {
            1.0
        } else {
            1.0_f64.max((NARROWEST - 2.0 * MARGIN) / bounds.width()).min(1.3)
        };
        let width = if is_slide {
            SLIDE.width
        } else {
            (bounds.width() * least + 2.0 * MARGIN).max(NARROWEST)
        };
        // The words keep their share of a very wide page.
        let words = (width / SLIDE.width).max(1.0);
        let footer = self.footer(width / words) * words;
        let legend_room = if matches!(page.subject, Subject::Stage) { 46.0 * words } else { 0.0 };
        let above = if is_slide {
            (SLIDE.height - footer).max(SLIDE.height / 2.0)
        } else {
            bounds.height() * least + 2.0 * MARGIN + legend_room
        };
        let mut sheet = Sheet::new((width, above + footer), picture.story.sentence.plain());
        let area = Rect::new(0.0, 0.0, width, above).inflate(-MARGIN, -MARGIN);
        match &page.subject {
            Subject::Stage => stage(&picture.scene, bounds, area, (1.0, words), &mut sheet),
            Subject::Slide(listing) => {
                slide(listing, picture, bounds, Size::new(width, above), &mut sheet)
            }
            Subject::Source(listing) => sheet.place(
                listing.drawing(picture.story.span, 10.0 * SLIDE.height),
                area.origin(),
                least,
            ),
            Subject::Panel(Some(panel)) => _ = table::draw(panel, area, least, &mut sheet),
            Subject::Panel(None) => {}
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
        let ink = if picture.story.failed { Ink::Error } else { Ink::Text };
        let mut y = above + MARGIN / 2.0 * words;
        for part in [heading].into_iter().chain(footer_parts(
            &picture.story.sentence,
            ink,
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

/// The scene within `camera`, over its legend. The scales are the scene's largest and the legend's.
fn stage(scene: &Scene, camera: Rect, area: Rect, (largest, words): (f64, f64), sheet: &mut Sheet) {
    let legend = text::legend(&scene.legend, area.width() / words);
    let room =
        Size::new(area.width(), area.height() - if largest > 1.0 { 30.0 } else { 46.0 * words });
    let scale = (room.width / camera.width()).min(room.height / camera.height()).min(largest);
    let spare = room - camera.size() * scale;
    let corner = area.origin()
        + (spare.width / 2.0, if scene.is_centred { spare.height / 2.0 } else { 0.0 });
    sheet.place(Drawing { figures: scene.figures(), bounds: camera }, corner, scale);
    let top = area.y1 + MARGIN / 2.0 - legend.bounds.height() * words;
    sheet.place(legend, (area.x0, top), words);
}

/// The source and panels go left of the stage, or under it if that leaves a wide scene larger.
fn slide(listing: &Listing, picture: &Picture, camera: Rect, size: Size, sheet: &mut Sheet) {
    let split = Point::new(listing.width + MARGIN + 8.0, size.height - STRIP);
    let stages = [
        Rect::new(split.x, 0.0, size.width, size.height),
        Rect::new(0.0, 0.0, size.width, split.y),
    ];
    let [beside, over] =
        stages.map(|area| Rect { y0: MARGIN / 2.0, ..area.inflate(-MARGIN, -MARGIN) });
    let scale =
        |area: Rect| (area.width() / camera.width()).min((area.height() - 30.0) / camera.height());
    let is_wide = scale(beside) < 1.0 && scale(over) > scale(beside) * 1.15;
    let rest = if is_wide {
        Rect::new(0.0, split.y, size.width, size.height)
    } else {
        Rect::new(0.0, 0.0, split.x, size.height)
    };
    sheet.fill(rest, Ink::Panel);
    let tallest = if listing.lines() > 16 && !is_wide {
        rest.height() * 0.62
    } else {
        rest.height() - MARGIN
    };
    let source = listing.drawing(picture.story.span, tallest);
    let mut room = match is_wide {
        true => Rect::new(
            split.x + MARGIN,
            rest.y0 + MARGIN / 2.0,
            split.x + MARGIN + 420.0,
            rest.y1 - 4.0,
        ),
        false => Rect::new(
            MARGIN,
            source.bounds.height() + MARGIN + 6.0,
            rest.x1 - MARGIN,
            rest.y1 - 8.0,
        ),
    };
    sheet.place(source, rest.origin() + (8.0, MARGIN / 2.0), 1.0);
    for panel in &picture.tables {
        if room.height() >= ROOM_FOR_PANEL {
            room.y0 += table::draw(panel, room, 1.0, sheet) + 12.0;
        }
    }
    stage(&picture.scene, camera, if is_wide { over } else { beside }, (LARGEST_SCALE, 1.0), sheet);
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
