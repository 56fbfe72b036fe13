//! A step on a whole screen, as it is presented and as it is exported.

use kurbo::{Line, Rect, Size, TranslateScale, Vec2};

use super::panels::{self, Selection};
use super::{Areas, Listing, SMALLEST_TEXT, Shares, plot, stage, text};
use crate::scene::{
    Anchor, Drawing, Face, Font, Ink, Label, PanelChoice, Picture, Prose, Sheet, SpaceScale, Table,
    stroke,
};
use crate::source::grouped;
use crate::timeline::{Pause, Progress};

const MARGIN: f64 = 12.0;
const SENTENCE: f64 = 21.0;
const SENTENCE_HEIGHT: f64 = 72.0;
const NOTE: f64 = 18.0;
const NOTE_HEIGHT: f64 = 46.0;
const STATUS_HEIGHT: f64 = 24.0;
const CAPTION_HEIGHT: f64 = 26.0;
const STATUS: Font = Font::new(Face::Sans, SMALLEST_TEXT);

/// One run at one step.
pub struct Side<'a> {
    pub picture: &'a Picture,
    pub step: u64,
    pub listing: &'a Listing,
    pub other_panels: &'a [Table],
    pub choice: &'a PanelChoice,
    /// What the whole scene covers at any step of the run, as far as that is known.
    pub extent: Rect,
    pub plot: Option<(&'a Progress, SpaceScale)>,
    /// What tells it from the other side of a comparison.
    pub caption: Option<String>,
    /// Said in place of the step's sentence.
    pub question: Option<&'a str>,
    /// Beside the step's number.
    pub hint: &'a str,
}

pub struct Slide<'a> {
    pub sides: Vec<Side<'a>>,
    /// A line under them, with its ink. Its room is kept also when it is empty.
    pub notes: Vec<(Prose, Ink)>,
}

/// A slide but for its stages, which a window draws live.
pub struct Composed {
    pub sheet: Sheet,
    /// Of each side, in units. One that is hidden has an empty area.
    pub stages: Vec<Rect>,
    /// The scale that all stages share, where their pictures fold.
    pub stage_scale: f64,
    /// The mentions in the sentences, on the sheet.
    pub mentions: Vec<Anchor>,
    /// The size of a unit on the sheet.
    pub scale: f64,
}

fn cut_bottom(area: &mut Rect, height: f64) -> Rect {
    area.y1 -= height;
    Rect { y0: area.y1, y1: area.y1 + height, ..*area }
}

impl Composed {
    fn put(&mut self, drawing: Drawing, area: Rect) {
        let to_sheet = TranslateScale::new(Vec2::ZERO, self.scale);
        let by = to_sheet * drawing.placing(area.origin(), 1.0);
        self.sheet.add(drawing, by, to_sheet * area);
    }

    fn fill(&mut self, area: Rect, ink: Ink) {
        self.sheet.fill(area.scale_from_origin(self.scale), ink);
    }

    fn say(&mut self, words: &Prose, area: Rect, largest: f64, ink: Ink) {
        let area = area.inflate(-MARGIN, -2.0);
        let mut drawing = text::fitted(words, area.size(), largest, ink);
        let by = TranslateScale::new(Vec2::ZERO, self.scale) * drawing.placing(area.origin(), 1.0);
        self.mentions.extend(drawing.anchors.drain(..).map(|anchor| anchor.moved(by)));
        self.put(drawing, area);
    }

    fn status(&mut self, side: &Side, area: Rect) {
        let (mut drawing, area) = (Drawing::default(), area.inflate(-MARGIN, 0.0));
        let ended =
            side.plot.map(|(progress, _)| progress).filter(|own| own.pause == Some(Pause::Halted));
        let length =
            ended.map(|progress| format!(" of {}", grouped(progress.steps))).unwrap_or_default();
        let words = format!("step {}{length}     {}", grouped(side.step), side.hint);
        let anchor = (0.0, area.height() / 2.0).into();
        let end = drawing.label(Label::new(&words, anchor, area.width(), STATUS, Ink::Faint));
        let start = (area.width() * 0.5).max(end + 3.0 * MARGIN);
        if let Some((progress, scale)) = side.plot.filter(|_| area.width() - start > 150.0) {
            let start = drawing.write("space used", (start, anchor.y), STATUS, Ink::Faint) + 6.0;
            let size = Size::new(area.width() - start, area.height() - 7.0);
            drawing.include_at(plot::thin(progress, scale, side.step, size), (start, 1.0), 1.0);
        }
        self.put(Drawing { bounds: area.size().to_rect(), ..drawing }, area);
    }

    fn side(&mut self, side: &Side, mut area: Rect, is_alone: bool) {
        let story = &side.picture.story;
        if let Some(caption) = &side.caption {
            let mut drawing = Drawing::default();
            let (anchor, font) =
                ((MARGIN, CAPTION_HEIGHT / 2.0).into(), Font::new(Face::SansBold, 16.0));
            drawing.label(Label::new(
                caption,
                anchor,
                area.width() - 2.0 * MARGIN,
                font,
                Ink::Text,
            ));
            self.fill(area.with_size((area.width(), CAPTION_HEIGHT)), Ink::Panel);
            self.put(drawing, area);
            area.y0 += CAPTION_HEIGHT;
        }
        let status = cut_bottom(&mut area, STATUS_HEIGHT);
        let sentence = cut_bottom(&mut area, SENTENCE_HEIGHT * if is_alone { 1.0 } else { 1.2 });
        self.fill(sentence.union(status), Ink::Card);
        self.status(side, status);
        match side.question {
            Some(question) => self.say(&question.into(), sentence, SENTENCE, Ink::Mark),
            None => self.say(&story.sentence, sentence, SENTENCE, story.ink()),
        }
        let selection = Selection::new(side.picture, side.other_panels, side.choice);
        let needs = selection.needs(
            side.listing.size(),
            stage::least_width(&side.picture.scene),
            side.choice,
        );
        let areas = if is_alone {
            Areas::divide(area, needs, Shares::default())
        } else {
            Areas::stacked(area, needs)
        };
        if areas.source.area() > 0.0 {
            self.fill(areas.source, Ink::Card);
            self.put(side.listing.in_hand(story, areas.source.size()), areas.source);
        }
        self.fill(areas.panels, Ink::Panel);
        for (table, place) in selection.arrange(areas.panels) {
            self.put(panels::drawing(table, place.size(), &story.sentence), place);
        }
        let (legend, stage) = stage::legend(&side.picture.scene, areas.stage);
        self.put(legend, Rect { y0: stage.y1, ..areas.stage });
        if let Some(folding) = side.picture.scene.folding.as_ref().filter(|_| stage.area() > 0.0) {
            self.stage_scale =
                self.stage_scale.min(stage::usual_scale(&**folding, side.extent.height(), stage));
        }
        self.stages.push(stage);
    }
}

impl Slide<'_> {
    /// `scale` is the size of a unit on the sheet.
    pub fn compose(&self, size: Size, scale: f64) -> Composed {
        let sentences: Vec<_> =
            self.sides.iter().map(|side| side.picture.story.sentence.plain()).collect();
        let mut composed = Composed {
            sheet: Sheet::new(size, sentences.join(" ")),
            stages: Vec::new(),
            stage_scale: f64::INFINITY,
            mentions: Vec::new(),
            scale,
        };
        let mut area = (size / composed.scale).to_rect();
        for (note, ink) in self.notes.iter().rev() {
            let strip = cut_bottom(&mut area, NOTE_HEIGHT);
            composed.fill(strip, Ink::MarkTint);
            composed.say(note, strip, NOTE, *ink);
        }
        let width = area.width() / self.sides.len() as f64;
        for (side, index) in self.sides.iter().zip(0..) {
            let own =
                Rect { x0: width * f64::from(index), x1: width * f64::from(index + 1), ..area };
            composed.side(side, own, self.sides.len() == 1);
            if index > 0 {
                let divider =
                    stroke(Line::new(own.origin(), (own.x0, own.y1)), &[], 1.5, Ink::Border);
                composed.put(Drawing { figures: vec![divider], ..Drawing::default() }, area);
            }
        }
        composed
    }

    /// With its stages, at rest.
    pub fn sheet(&self, size: Size) -> Sheet {
        let Composed { mut sheet, stages, stage_scale, scale, .. } =
            self.compose(size, super::presented_scale(size));
        let to_sheet = TranslateScale::new(Vec2::ZERO, scale);
        let whole =
            self.sides.iter().map(|side| side.extent).reduce(|a, b| a.union(b)).unwrap_or_default();
        for (side, area) in self.sides.iter().zip(stages).filter(|(_, area)| area.area() > 0.0) {
            let diagram = &side.picture.scene;
            let (drawing, by) = match &diagram.folding {
                Some(folding) => {
                    let (scene, by) = stage::folded(&**folding, area, stage_scale);
                    (scene.drawing(), by)
                }
                None => (diagram.drawing(), stage::whole(diagram, whole, area)),
            };
            sheet.add(drawing, to_sheet * by, to_sheet * area);
        }
        sheet
    }
}
