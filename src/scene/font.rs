//! The fonts of the picture, measured without a display.

use std::sync::LazyLock;

use kurbo::{Affine, BezPath, Point};
use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// DejaVu's ascent and descent, in ems.
const LINE_HEIGHT: f64 = 1.17;
/// How far the baseline is below the middle of a line, in ems.
const BASELINE: f64 = 0.346;
/// Glyphs are read at this many units to the em.
const UNITS: f32 = 1000.0;

struct Tables {
    font: FontRef<'static>,
    characters: Charmap<'static>,
    metrics: GlyphMetrics<'static>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Sans,
    SansBold,
    Mono,
    MonoBold,
}

impl Face {
    pub const ALL: [Self; 4] = [Self::Sans, Self::SansBold, Self::Mono, Self::MonoBold];

    pub fn data(self) -> &'static [u8] {
        match self {
            Self::Sans => dejavu::sans::regular(),
            Self::SansBold => dejavu::sans::bold(),
            Self::Mono => dejavu::sans_mono::regular(),
            Self::MonoBold => dejavu::sans_mono::bold(),
        }
    }

    fn tables(self) -> &'static Tables {
        static TABLES: LazyLock<[Tables; 4]> = LazyLock::new(|| {
            Face::ALL.map(|face| {
                let font = FontRef::new(face.data()).expect("the built-in fonts are sound");
                let metrics = font.glyph_metrics(Size::new(UNITS), LocationRef::default());
                Tables { characters: font.charmap(), metrics, font }
            })
        });
        &TABLES[self as usize]
    }

    fn look_up_advance(self, c: char) -> f64 {
        let Tables { characters, metrics, .. } = self.tables();
        let advance = characters.map(c).and_then(|glyph| metrics.advance_width(glyph));
        advance.map_or(1.0, |units| f64::from(units) / f64::from(UNITS))
    }

    /// In ems. A character that the face lacks comes from another font, and is given a whole one.
    fn advance(self, c: char) -> f64 {
        static ASCII: LazyLock<[[f64; 128]; 4]> = LazyLock::new(|| {
            Face::ALL.map(|face| {
                std::array::from_fn(|code| face.look_up_advance(char::from(code as u8)))
            })
        });
        ASCII[self as usize].get(c as usize).copied().unwrap_or_else(|| self.look_up_advance(c))
    }
}

/// A character in its place, for a surface that has no fonts of its own.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub character: char,
    pub font: Font,
    /// `None` where no built-in face has the character.
    pub glyph: Option<u32>,
    /// On the baseline.
    pub origin: Point,
    /// In ems.
    pub advance: f64,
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

impl Letter {
    pub fn outline(&self) -> BezPath {
        let (glyphs, mut pen) =
            (self.font.face.tables().font.outline_glyphs(), Pen(BezPath::new()));
        if let Some(glyph) = glyphs.get(GlyphId::new(self.glyph.unwrap_or(0))) {
            // A glyph that cannot be drawn is left blank.
            _ = glyph.draw(Size::new(UNITS), &mut pen);
        }
        let scale = self.font.size / f64::from(UNITS);
        Affine::new([scale, 0.0, 0.0, -scale, self.origin.x, self.origin.y]) * pen.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    pub face: Face,
    pub size: f64,
}

impl Font {
    pub const fn new(face: Face, size: f64) -> Self {
        Self { face, size }
    }

    pub fn height(self) -> f64 {
        self.size * LINE_HEIGHT
    }

    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.face.advance(c)).sum::<f64>() * self.size
    }

    /// `anchor` is the middle of the text's left edge. Control characters show as `\u{fffd}`.
    pub fn letters(self, text: &str, anchor: Point) -> impl Iterator<Item = Letter> {
        let mut origin = anchor + (0.0, BASELINE * self.size);
        text.chars().map(move |written| {
            let character = match written {
                '\t' | '\n' => ' ',
                '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
                control if control.is_control() => char::REPLACEMENT_CHARACTER,
                other => other,
            };
            let in_face =
                |face: Face| Some((face, face.tables().characters.map(character)?.to_u32()));
            let found = in_face(self.face).or_else(|| in_face(Face::Sans));
            let font = Self { face: found.map_or(self.face, |(face, _)| face), ..self };
            let advance = self.face.advance(written);
            let letter =
                Letter { character, font, glyph: found.map(|(_, glyph)| glyph), origin, advance };
            origin.x += advance * self.size;
            letter
        })
    }

    /// As much of `text` as fits in `room`, ending in `…` where it was cut.
    pub fn fit(self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        let mut left = room - self.width("…");
        if left < 0.0 {
            return String::new();
        }
        let kept = text.chars().take_while(|&c| {
            left -= self.face.advance(c) * self.size;
            left >= 0.0
        });
        kept.chain(['…']).collect()
    }
}
