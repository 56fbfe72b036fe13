//! Figures put together, first as a drawing and then on a sheet, ready for any surface.

use kurbo::{Point, Rect, Size, TranslateScale, Vec2};

use super::{Anchor, Figure, Font, Ink, Label, Placed, Tone, fill, stroke};

/// Figures, and the area that they take in their own coordinates.
#[derive(Default)]
pub struct Drawing {
    pub figures: Vec<Figure>,
    pub bounds: Rect,
    pub anchors: Vec<Anchor>,
}

impl Drawing {
    /// Adds a line of text that starts at `anchor`, and gives where it ends.
    pub fn write(&mut self, text: &str, anchor: impl Into<Point>, font: Font, ink: Ink) -> f64 {
        self.label(Label::new(text, anchor.into(), f64::INFINITY, font, ink))
    }

    pub fn label(&mut self, label: Label) -> f64 {
        let area = label.area;
        self.bounds = self.bounds.union(area);
        self.figures.extend((!label.text.trim().is_empty()).then_some(Figure::Text(label)));
        area.x1
    }

    /// The mark that a mention and its thing share, for text that is written after it.
    pub fn mark(&mut self, area: Rect, tone: Tone) {
        let (shape, (line, ground)) = (area.to_rounded_rect(4.0), tone.inks());
        self.figures.extend([fill(shape, ground), stroke(shape, &[], 1.3, line)]);
    }

    /// Adds another drawing, scaled and then moved.
    pub fn include(&mut self, other: Self, by: TranslateScale) {
        self.bounds = self.bounds.union(by * other.bounds);
        self.anchors.extend(other.anchors.iter().map(|anchor| anchor.moved(by)));
        self.figures.extend(other.figures.into_iter().map(|figure| figure.moved(by)));
    }

    /// Adds another drawing with the top left corner of its bounds at `corner`.
    pub fn include_at(&mut self, other: Self, corner: impl Into<Point>, scale: f64) {
        let by = other.placing(corner.into(), scale);
        self.include(other, by);
    }

    pub fn placing(&self, corner: Point, scale: f64) -> TranslateScale {
        TranslateScale::new(corner.to_vec2() - self.bounds.origin().to_vec2() * scale, scale)
    }
}

impl Figure {
    pub fn moved(self, by: TranslateScale) -> Self {
        match self {
            Self::Fill { outline, ink } => Self::Fill { outline: by * outline, ink },
            Self::Stroke { path, width, ink } => {
                Self::Stroke { path: by * path, width: width * by.scale, ink }
            }
            Self::Glow { path, width, ink, opacity } => {
                Self::Glow { path: by * path, width: width * by.scale, ink, opacity }
            }
            Self::Text(label) => {
                let font = Font { size: label.font.size * by.scale, ..label.font };
                Self::Text(Label { area: by * label.area, font, ..label })
            }
        }
    }
}

pub struct Sheet {
    pub size: Size,
    /// From back to front, each with the way from its coordinates to the sheet's.
    pub layers: Vec<(Vec<Figure>, TranslateScale)>,
    pub anchors: Vec<Placed>,
    /// What it shows, for those who cannot see it.
    pub description: String,
}

impl Sheet {
    pub fn new(size: impl Into<Size>, description: String) -> Self {
        Self { size: size.into().ceil(), layers: Vec::new(), anchors: Vec::new(), description }
    }

    /// Puts the top left corner of a drawing at `corner`.
    pub fn place(&mut self, drawing: Drawing, corner: impl Into<Point>, scale: f64) {
        let by = drawing.placing(corner.into(), scale);
        self.add(drawing, by, self.size.to_rect());
    }

    /// `area` is what the drawing is meant to stay within.
    pub fn add(&mut self, drawing: Drawing, by: TranslateScale, area: Rect) {
        let placed = |anchor: &Anchor| Placed { anchor: anchor.moved(by), clip: area };
        self.anchors.extend(drawing.anchors.iter().map(placed));
        self.layers.push((drawing.figures, by));
    }

    pub fn fill(&mut self, area: Rect, ink: Ink) {
        self.layers.push((vec![fill(area, ink)], TranslateScale::new(Vec2::ZERO, 1.0)));
    }
}
