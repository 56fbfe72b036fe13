//! A label as glyphs in their places, in the order in which they are seen.

use std::ops::Range;

use harfrust::{Direction, ShapeOptions, ShaperData, UnicodeBuffer};
use kurbo::{Affine, BezPath, Point, Rect, Shape, Vec2};
use skrifa::instance::Size;
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::system_fonts::SystemFont;
use crate::scene::{Face, Font, Label};
use crate::source::printable;

/// How far the baseline is below the middle of a line, in ems.
const BASELINE: f64 = 0.346;
/// Outlines are read at this many units to the em.
const UNITS: f32 = 1000.0;

/// Characters that share a font and a direction.
pub struct Run {
    /// In the order in which it is read.
    pub text: String,
    /// The left end of its baseline.
    pub origin: Point,
    pub size: f64,
    pub form: Form,
}

pub enum Form {
    /// From left to right.
    BuiltIn { face: Face, glyphs: Vec<Glyph>, is_common: bool },
    /// For characters that no built-in face has. In ems, from the run's origin.
    Outline(BezPath),
}

/// Its lengths are in ems, and upwards is positive.
pub struct Glyph {
    pub id: u32,
    pub advance: f64,
    pub offset: Vec2,
    /// What it stands for in the text of its run.
    pub text: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Typeface {
    /// Common characters are those that any viewer's fonts have too.
    BuiltIn {
        face: Face,
        is_common: bool,
    },
    System(SystemFont),
    Missing,
}

impl Typeface {
    fn of(character: char, wanted: Face, is_right_to_left: bool) -> Self {
        let is_common = !is_right_to_left && (character <= 'ÿ' || "…–—‘’“”".contains(character));
        match [wanted, Face::Sans].into_iter().find(|face| face.glyph(character).is_some()) {
            Some(face) => Self::BuiltIn { face, is_common },
            None => SystemFont::having(character).map_or(Self::Missing, Self::System),
        }
    }
}

struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

fn outline_of(font: &FontRef, glyphs: &[Glyph]) -> BezPath {
    let (outlines, mut whole, mut x) = (font.outline_glyphs(), BezPath::new(), 0.0);
    for glyph in glyphs {
        let mut pen = Pen(BezPath::new());
        if let Some(outline) = outlines.get(GlyphId::new(glyph.id)) {
            // A glyph that cannot be drawn is left blank.
            _ = outline.draw(Size::new(UNITS), &mut pen);
        }
        let place = glyph.offset + Vec2::new(x, 0.0);
        whole.extend(Affine::scale(f64::from(UNITS).recip()).then_translate(place) * pen.0);
        x += glyph.advance;
    }
    whole
}

/// One glyph for each character, as wide as the layout took it to be.
fn unshaped(text: &str, face: Face, measured_in: Face) -> Vec<Glyph> {
    let glyph = |(start, character): (usize, char)| {
        let own = start..start + character.len_utf8();
        let advance = Font::new(measured_in, 1.0).width(&text[own.clone()]);
        Glyph { id: face.glyph(character).unwrap_or(0), advance, offset: Vec2::ZERO, text: own }
    };
    text.char_indices().map(glyph).collect()
}

/// With the joins, marks and mirrored brackets that its script calls for.
fn shaped(text: &str, font: &FontRef, is_right_to_left: bool) -> Vec<Glyph> {
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(text);
    buffer.set_direction(match is_right_to_left {
        true => Direction::RightToLeft,
        false => Direction::LeftToRight,
    });
    buffer.guess_segment_properties();
    let data = ShaperData::new(font);
    let shaper = data.shaper(font).build();
    let (result, em) = (shaper.shape(buffer, ShapeOptions::new()), shaper.units_per_em());
    let in_ems = |units: i32| f64::from(units) / f64::from(em.max(1));
    let mut starts: Vec<_> = result.glyph_infos().iter().map(|own| own.cluster as usize).collect();
    starts.push(text.len());
    starts.sort_unstable();
    let glyphs = result.glyph_infos().iter().zip(result.glyph_positions()).map(|(own, place)| {
        let start = own.cluster as usize;
        Glyph {
            id: own.glyph_id,
            advance: in_ems(place.x_advance),
            offset: Vec2::new(in_ems(place.x_offset), in_ems(place.y_offset)),
            text: start..starts[starts.partition_point(|&other| other <= start)],
        }
    });
    glyphs.collect()
}

/// Each character as its code in a box of one em, so that a reader can still tell them apart.
fn codes_in_boxes(text: &str) -> BezPath {
    let mut whole = BezPath::new();
    for (character, left) in text.chars().zip((0..).map(f64::from)) {
        let frame = Rect::new(left + 0.04, -0.14, left + 0.96, 0.82);
        whole.extend(frame.path_elements(1.0));
        whole.extend(frame.inflate(-0.04, -0.04).into_path(1.0).reverse_subpaths());
        let digits = if character.len_utf16() == 1 { 4 } else { 6 };
        let code = format!("{:0digits$X}", u32::from(character));
        for (row, y) in [(&code[..digits / 2], 0.38), (&code[digits / 2..], -0.02)] {
            let x = left + 0.5 - Font::new(Face::MonoBold, 0.43).width(row) / 2.0;
            let glyphs = unshaped(row, Face::MonoBold, Face::MonoBold);
            let place = Affine::scale(0.43).then_translate(Vec2::new(x, y));
            whole.extend(place * outline_of(Face::MonoBold.font(), &glyphs));
        }
    }
    whole
}

/// With its width in ems.
fn form(text: &str, typeface: Typeface, wanted: Face, is_right_to_left: bool) -> (Form, f64) {
    let width = |glyphs: &[Glyph]| glyphs.iter().map(|glyph| glyph.advance).sum::<f64>();
    let measured = Font::new(wanted, 1.0).width(text);
    let borrowed = match typeface {
        Typeface::BuiltIn { face, is_common } => {
            let glyphs = match is_right_to_left {
                true => shaped(text, face.font(), true),
                false => unshaped(text, face, wanted),
            };
            let width = width(&glyphs);
            return (Form::BuiltIn { face, glyphs, is_common }, width);
        }
        Typeface::System(font) => font.read(|font| {
            let glyphs = shaped(text, font, is_right_to_left);
            // It must not run over what the layout has put after it.
            let squeeze = (measured / width(&glyphs)).min(1.0);
            (Affine::scale(squeeze) * outline_of(font, &glyphs), squeeze * width(&glyphs))
        }),
        Typeface::Missing => None,
    };
    let (outline, width) = borrowed.unwrap_or_else(|| (codes_in_boxes(text), measured));
    (Form::Outline(outline), width)
}

/// The parts of a line from left to right, each with whether it is read from right to left.
fn directions(text: &str, face: Face) -> Vec<(&str, bool)> {
    // Code runs from left to right, and words the way that they begin.
    let base = matches!(face, Face::Mono | Face::MonoBold).then(Level::ltr);
    let line = (!text.is_ascii()).then(|| ParagraphBidiInfo::new(text, base));
    let Some(line) = line.filter(|line| line.has_rtl()) else { return vec![(text, false)] };
    let (levels, parts) = line.visual_runs(0..text.len());
    parts.into_iter().map(|part| (&text[part.clone()], levels[part.start].is_rtl())).collect()
}

pub fn runs(label: &Label) -> Vec<Run> {
    let Font { face, size } = label.font;
    let text = printable(&label.text)
        .replace(['\t', '\n'], " ")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let mut origin = Point::new(label.area.x0, label.area.center().y + BASELINE * size);
    let mut runs = Vec::new();
    for (part, is_right_to_left) in directions(&text, face) {
        let characters: Vec<_> =
            part.chars().map(|own| (own, Typeface::of(own, face, is_right_to_left))).collect();
        let mut alike: Vec<_> = characters.chunk_by(|a, b| a.1 == b.1).collect();
        if is_right_to_left {
            alike.reverse();
        }
        for characters in alike {
            let text: String = characters.iter().map(|&(character, _)| character).collect();
            let (form, width) = form(&text, characters[0].1, face, is_right_to_left);
            runs.push(Run { text, origin, size, form });
            origin.x += width * size;
        }
    }
    runs
}

impl Run {
    pub fn outline(&self) -> BezPath {
        let place = Affine::new([self.size, 0.0, 0.0, -self.size, self.origin.x, self.origin.y]);
        match &self.form {
            Form::BuiltIn { face, glyphs, .. } => place * outline_of(face.font(), glyphs),
            Form::Outline(outline) => place * outline,
        }
    }

    /// Its face, if any viewer can be trusted to draw its text rightly.
    pub fn common_face(&self) -> Option<Face> {
        match self.form {
            Form::BuiltIn { face, is_common, .. } => is_common.then_some(face),
            Form::Outline(_) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Ink;

    fn set(text: &str, face: Face) -> Vec<Run> {
        runs(&Label::new(text, Point::ZERO, f64::INFINITY, Font::new(face, 20.0), Ink::Text))
    }

    /// The text of each glyph, from left to right.
    fn seen(text: &str, face: Face) -> String {
        let of_run = |run: &Run| match &run.form {
            Form::BuiltIn { glyphs, .. } => {
                glyphs.iter().map(|glyph| &run.text[glyph.text.clone()]).collect()
            }
            Form::Outline(_) => run.text.clone(),
        };
        set(text, face).iter().map(of_run).collect()
    }

    #[test]
    fn hebrew_runs_from_right_to_left_and_its_numbers_do_not() {
        assert_eq!(seen("s = \"אב גד\";", Face::Mono), "s = \"דג בא\";");
        assert_eq!(seen("אב 12 גד.", Face::Sans), ".דג 12 בא");
    }

    #[test]
    fn arabic_letters_join() {
        let Form::BuiltIn { face, glyphs, .. } = &set("ببب", Face::Sans)[0].form else {
            panic!()
        };
        let mut forms: Vec<_> = glyphs.iter().map(|glyph| glyph.id).collect();
        forms.extend(face.glyph('ب'));
        forms.sort_unstable();
        forms.dedup();
        assert_eq!(forms.len(), 4, "initial, medial, final and isolated");
    }

    #[test]
    fn a_character_that_the_built_in_faces_lack_is_drawn_and_kept() {
        let outlines = ["木", "林"].map(|text| {
            let runs = set(&format!("a{text}b"), Face::Mono);
            assert_eq!(runs[1].text, text);
            assert!(runs[1].outline().bounding_box().x1 <= runs[2].origin.x + 1.0);
            runs[1].outline()
        });
        assert!(!outlines[0].is_empty() && outlines[0] != outlines[1]);
    }

    #[test]
    fn an_override_of_direction_is_shown_and_not_obeyed() {
        assert_eq!(seen("a\u{202e}bc", Face::Mono), "a\u{fffd}bc");
    }
}
