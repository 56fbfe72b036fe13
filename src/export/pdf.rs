//! Sheets as the pages of a PDF, which carries the glyphs that it uses.

use krilla::Document;
use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Transform};
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineJoin, Paint, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};
use kurbo::{BezPath, Shape, Vec2};

use super::ExportError;
use super::letters::{self, Form, Glyph, Run};
use super::paths::rebuilt;
use crate::scene::{Colour, Face, Figure, Ink, Label, Sheet, Theme};

const POINTS_TO_A_UNIT: f64 = 0.75;
/// In points; readers refuse a larger page.
const LONGEST_SIDE: f64 = 14_400.0;

pub struct Pdf {
    document: Document,
    fonts: [Option<Font>; 4],
    theme: Theme,
}

struct Painter<'a> {
    surface: Surface<'a>,
    fonts: &'a [Option<Font>; 4],
    theme: Theme,
}

impl Painter<'_> {
    fn paint(&self, ink: Ink) -> Paint {
        let Colour([red, green, blue]) = self.theme.colour(ink);
        rgb::Color::new(red, green, blue).into()
    }

    fn fill_with(&mut self, ink: Ink) {
        self.surface.set_stroke(None);
        self.surface.set_fill(Some(Fill { paint: self.paint(ink), ..Fill::default() }));
    }

    fn stroke_with(&mut self, ink: Ink, width: f64, opacity: f64) {
        let opacity = NormalizedF32::new(opacity as f32).unwrap_or(NormalizedF32::ONE);
        let (paint, width) = (self.paint(ink), width as f32);
        self.surface.set_fill(None);
        self.surface.set_stroke(Some(Stroke {
            paint,
            width,
            opacity,
            line_join: LineJoin::Round,
            ..Stroke::default()
        }));
    }

    fn path(&mut self, outline: &BezPath) {
        if let Some(path) = rebuilt!(outline, PathBuilder::new()) {
            self.surface.draw_path(&path);
        }
    }

    fn glyphs(&mut self, run: &Run, face: Face, glyphs: &[Glyph]) {
        let Some(font) = self.fonts[face as usize].clone() else { return };
        let glyph = |Glyph { id, advance, offset, text }: &Glyph| {
            let [advance, x, y] = [*advance, offset.x, offset.y].map(|length| length as f32);
            KrillaGlyph::new(GlyphId::new(*id), advance, x, y, 0.0, text.clone(), None)
        };
        let glyphs: Vec<_> = glyphs.iter().map(glyph).collect();
        let start = Point::from_xy(run.origin.x as f32, run.origin.y as f32);
        self.surface.draw_glyphs(start, &glyphs, font, &run.text, run.size as f32, false);
    }

    fn text(&mut self, label: &Label) {
        for run in letters::runs(label) {
            if let Form::BuiltIn { face, glyphs, .. } = &run.form {
                self.glyphs(&run, *face, glyphs);
                continue;
            }
            self.path(&run.outline());
            // A clear glyph stands for the drawn text, so that it can be copied and searched.
            let (id, advance) =
                (Face::Sans.glyph('□').unwrap_or(0), run.text.chars().count() as f64);
            let stand_in = Glyph { id, advance, offset: Vec2::ZERO, text: 0..run.text.len() };
            self.surface.set_fill(Some(Fill { opacity: NormalizedF32::ZERO, ..Fill::default() }));
            self.glyphs(&run, Face::Sans, &[stand_in]);
            self.fill_with(label.ink);
        }
    }

    fn figure(&mut self, figure: &Figure) {
        match *figure {
            Figure::Fill { ink, .. } | Figure::Text(Label { ink, .. }) => self.fill_with(ink),
            Figure::Stroke { width, ink, .. } => self.stroke_with(ink, width, 1.0),
            Figure::Glow { width, ink, opacity, .. } => self.stroke_with(ink, width, opacity),
        }
        match figure {
            Figure::Fill { outline: path, .. }
            | Figure::Stroke { path, .. }
            | Figure::Glow { path, .. } => self.path(path),
            Figure::Text(label) => self.text(label),
        }
    }
}

impl Pdf {
    pub fn new(theme: Theme) -> Self {
        Self {
            document: Document::new(),
            fonts: Face::ALL.map(|face| Font::new(face.data().into(), 0)),
            theme,
        }
    }

    pub fn add(&mut self, sheet: &Sheet) {
        let scale = POINTS_TO_A_UNIT.min(LONGEST_SIDE / sheet.size.max_side());
        let size = sheet.size * scale;
        let mut page = self.document.start_page_with(
            PageSettings::from_wh(size.width as f32, size.height as f32).unwrap_or_default(),
        );
        let mut painter =
            Painter { surface: page.surface(), fonts: &self.fonts, theme: self.theme };
        painter.fill_with(Ink::Stage);
        painter.path(&size.to_rect().into_path(1.0));
        for (figures, place) in &sheet.layers {
            let [own, x, y] = [place.scale, place.translation.x, place.translation.y]
                .map(|number| (number * scale) as f32);
            painter.surface.push_transform(&Transform::from_row(own, 0.0, 0.0, own, x, y));
            figures.iter().for_each(|figure| painter.figure(figure));
            painter.surface.pop();
        }
    }

    pub fn finish(self) -> Result<Vec<u8>, ExportError> {
        self.document.finish().map_err(|error| ExportError::Format(format!("{error:?}")))
    }
}
