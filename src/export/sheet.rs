//! Figures put together on a page, ready for any file format.

use kurbo::{Point, Rect, Size, TranslateScale};

use crate::scene::{Figure, Font, Ink, Label};

/// Figures, and the area that they take in their own coordinates.
#[derive(Default)]
pub struct Drawing {
    pub figures: Vec<Figure>,
    pub bounds: Rect,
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
}

pub struct Sheet {
    pub size: Size,
    /// From back to front, each with the way from its coordinates to the sheet's.
    pub layers: Vec<(Vec<Figure>, TranslateScale)>,
    /// What it shows, for those who cannot see it.
    pub description: String,
}

impl Sheet {
    pub fn new(size: impl Into<Size>, description: String) -> Self {
        Self { size: size.into().ceil(), layers: Vec::new(), description }
    }

    /// Puts the top left corner of a drawing at `corner`.
    pub fn place(&mut self, drawing: Drawing, corner: impl Into<Point>, scale: f64) {
        let offset = corner.into().to_vec2() - drawing.bounds.origin().to_vec2() * scale;
        self.layers.push((drawing.figures, TranslateScale::new(offset, scale)));
    }

    pub fn fill(&mut self, area: Rect, ink: Ink) {
        self.layers.push((vec![crate::scene::fill(area, ink)], TranslateScale::default()));
    }

    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        let figures = self.layers.iter().flat_map(|(figures, _)| figures);
        figures
            .filter_map(|figure| if let Figure::Text(label) = figure { Some(label) } else { None })
    }
}

/// Gives a kurbo path to a builder of another library. Theirs have the same methods and no trait.
macro_rules! rebuilt {
    ($outline:expr, $builder:expr) => {{
        use kurbo::PathEl;
        let mut builder = $builder;
        for element in $outline.iter() {
            match element {
                PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
                PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
                PathEl::QuadTo(by, to) => {
                    builder.quad_to(by.x as f32, by.y as f32, to.x as f32, to.y as f32)
                }
                PathEl::CurveTo(a, b, to) => {
                    let [x1, y1, x2, y2, x, y] = [a.x, a.y, b.x, b.y, to.x, to.y].map(|n| n as f32);
                    builder.cubic_to(x1, y1, x2, y2, x, y)
                }
                PathEl::ClosePath => builder.close(),
            }
        }
        builder.finish()
    }};
}
pub(super) use rebuilt;
