//! The fonts of the picture, measured without a display.

use std::sync::LazyLock;

use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;
use skrifa::{FontRef, MetadataProvider};

/// DejaVu's ascent and descent, in ems.
const LINE_HEIGHT: f64 = 1.17;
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

    pub fn font(self) -> &'static FontRef<'static> {
        &self.tables().font
    }

    pub fn glyph(self, c: char) -> Option<u32> {
        self.tables().characters.map(c).map(|glyph| glyph.to_u32())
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
