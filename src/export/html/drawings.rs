//! The drawings of a web page. Most of one step's figures are those of the step before, so each
//! shape is kept once, and each place of a shape once.

use std::hash::Hash;

use indexmap::IndexSet;
use kurbo::{Point, Rect, TranslateScale};
use serde::{Serialize, Serializer};

use crate::export::svg::Figures;
use crate::export::web_fonts::WebFonts;
use crate::scene::{Figure, Theme};

/// Values that are each kept once, and known by their place in a list.
pub struct Pool<T>(IndexSet<T>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(IndexSet::new())
    }
}

impl<T: Hash + Eq> Pool<T> {
    pub fn add(&mut self, value: T) -> usize {
        self.0.insert_full(value).0
    }
}

impl<T: Serialize> Serialize for Pool<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Drawing {
    /// Left, top, width and height.
    view: [i64; 4],
    /// Stretches of `places`, from back to front: where each starts, and its length.
    stretches: Vec<(usize, usize)>,
}

#[derive(Default, Serialize)]
pub struct Drawings {
    /// SVG elements, at the origin.
    shapes: Pool<String>,
    /// A shape, and where it is, in tenths of a unit.
    places: Pool<(usize, i64, i64)>,
    drawings: Pool<Drawing>,
    #[serde(skip)]
    pub fonts: WebFonts,
}

fn start(figure: &Figure) -> Point {
    match figure {
        Figure::Fill { outline: path, .. }
        | Figure::Stroke { path, .. }
        | Figure::Glow { path, .. } => {
            path.elements().first().and_then(|first| first.end_point()).unwrap_or_default()
        }
        Figure::Text(label) => label.area.origin(),
    }
}

impl Drawings {
    /// Gives the number of the drawing.
    pub fn add(&mut self, figures: Vec<Figure>, view: Rect, theme: Theme) -> usize {
        let (mut stretches, mut writer) =
            (Vec::<(usize, usize)>::new(), Figures { theme, fonts: &mut self.fonts });
        for figure in figures {
            let start = start(&figure);
            let shape = writer.element(&figure.moved(TranslateScale::translate(-start.to_vec2())));
            let [x, y] = [start.x, start.y].map(|length| (length * 10.0).round() as i64);
            let place = self.places.add((self.shapes.add(shape), x, y));
            match stretches.last_mut() {
                Some((first, length)) if *first + *length == place => *length += 1,
                _ => stretches.push((place, 1)),
            }
        }
        let view = view.expand();
        let view = [view.x0, view.y0, view.width(), view.height()].map(|length| length as i64);
        self.drawings.add(Drawing { view, stretches })
    }
}
