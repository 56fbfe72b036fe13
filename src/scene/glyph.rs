//! Small nodes whose outline, as well as their colour, tells what they are.

use kurbo::{BezPath, Rect, Shape};

use super::Ink;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph {
    Round,
    Square,
    Slanted,
    Hexagon,
    /// A trapezium, for what lies below a node of a tree.
    Subtree,
    FruitfulSubtree,
}

impl Glyph {
    /// Its inside and its edge.
    pub(super) fn inks(self) -> (Ink, Ink) {
        match self {
            Self::Round => (Ink::Card, Ink::Faint),
            Self::Square => (Ink::ErrorTint, Ink::Error),
            Self::Slanted => (Ink::ErrorTint, Ink::Brown),
            Self::Hexagon | Self::FruitfulSubtree => (Ink::ValueTint, Ink::Green),
            Self::Subtree => (Ink::SecondaryTint, Ink::Border),
        }
    }

    pub(super) fn outline(self, frame: Rect) -> BezPath {
        let (Rect { x0, y0, x1, y1 }, middle, cut) = (frame, frame.center(), frame.height() / 5.0);
        let corners = match self {
            Self::Round => return frame.to_rounded_rect(frame.height() / 2.0).into_path(0.05),
            Self::Square => return frame.into_path(0.05),
            Self::Slanted => vec![(x0 + cut, y0), (x1, y0), (x1 - cut, y1), (x0, y1)],
            Self::Hexagon => vec![
                (x0 + cut, y0),
                (x1 - cut, y0),
                (x1, middle.y),
                (x1 - cut, y1),
                (x0 + cut, y1),
                (x0, middle.y),
            ],
            Self::Subtree | Self::FruitfulSubtree => {
                vec![(x0 + cut, y0), (x1 - cut, y0), (x1, y1), (x0, y1)]
            }
        };
        let mut path = BezPath::new();
        path.move_to(corners[0]);
        corners[1..].iter().for_each(|&corner| path.line_to(corner));
        path.close_path();
        path
    }
}
