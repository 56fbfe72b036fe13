//! The fonts of the picture, measured without a display.

use std::sync::LazyLock;

use skrifa::MetadataProvider;
use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;

/// DejaVu's ascent and descent, in ems.
const LINE_HEIGHT: f64 = 1.17;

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

    /// In ems. A character that the face lacks comes from another font, and is given a whole one.
    fn advance(self, c: char) -> f64 {
        static METRICS: LazyLock<[(Charmap, GlyphMetrics); 4]> = LazyLock::new(|| {
            Face::ALL.map(|face| {
                let font = skrifa::FontRef::new(face.data()).expect("the built-in fonts are sound");
                (font.charmap(), font.glyph_metrics(Size::new(1000.0), LocationRef::default()))
            })
        });
        let (characters, glyphs) = &METRICS[self as usize];
        let advance = characters.map(c).and_then(|glyph| glyphs.advance_width(glyph));
        advance.map_or(1.0, |thousandths| f64::from(thousandths) / 1000.0)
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
