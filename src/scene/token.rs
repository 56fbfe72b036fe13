//! A token on its way, with what it says.

use kurbo::{Circle, PathEl, Point, Rect, Vec2};

use super::paint::{fill, stroke};
use super::{Face, Figure, Font, Ink, Label, Token, TokenKind};

const RADIUS: f64 = 10.0;
const SPEECH: Font = Font::new(Face::MonoBold, 15.0);
const WIDEST_SPEECH: f64 = 260.0;
/// It comes to rest in the middle of a short route, and this far before the end of a long one.
const REST: f64 = 80.0;

impl TokenKind {
    fn ink(self) -> Ink {
        match self {
            Self::Question => Ink::Blue,
            Self::Answer => Ink::Green,
        }
    }

    pub(super) fn marker(self, at: Point, heading: Vec2, radius: f64) -> Vec<Figure> {
        let corner =
            |along: f64, across: f64| at + (heading * along + heading.turn_90() * across) * radius;
        let triangle = |[a, b, c]: [Point; 3]| {
            [PathEl::MoveTo(a), PathEl::LineTo(b), PathEl::LineTo(c), PathEl::ClosePath]
        };
        match self {
            Self::Question => {
                let outline = triangle([corner(1.2, 0.0), corner(-0.8, 1.05), corner(-0.8, -1.05)]);
                vec![fill(&outline[..], self.ink()), stroke(&outline[..], &[], 1.0, Ink::Card)]
            }
            Self::Answer => {
                let pointer = triangle([corner(0.6, 0.0), corner(-0.35, 0.5), corner(-0.35, -0.5)]);
                vec![fill(Circle::new(at, radius), self.ink()), fill(&pointer[..], Ink::Card)]
            }
        }
    }
}

impl Token {
    /// Its place and heading, `progress` of the way from its start to where it rests.
    pub fn place(&self, progress: f64) -> (Point, Vec2) {
        let length: f64 = self.route.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        let usual = [0.0, (length / 2.0).max(length - REST)];
        // The marker keeps clear of the boxes at both ends, as far as it can.
        let margin = RADIUS.min(length / 2.0);
        let along = |share: f64| margin + share * (length - 2.0 * margin);
        let [start, end] = self.stretch.map_or(usual, |shares| shares.map(along));
        let mut left = start + progress * (end - start);
        for ends in self.route.windows(2).filter(|ends| ends[0] != ends[1]) {
            let heading = (ends[1] - ends[0]).normalize();
            if left <= ends[0].distance(ends[1]) {
                return (ends[0] + heading * left, heading);
            }
            left -= ends[0].distance(ends[1]);
        }
        (self.route.last().copied().unwrap_or_default(), Vec2::new(1.0, 0.0))
    }

    fn speech(&self, at: Point, heading: Vec2) -> Label {
        let width = SPEECH.width(&self.text).min(WIDEST_SPEECH);
        let beside = if heading.x.abs() > 0.5 {
            Vec2::new(-width / 2.0, -RADIUS - 17.0)
        } else {
            Vec2::new(RADIUS + 12.0, 0.0)
        };
        Label::new(&self.text, at + beside, WIDEST_SPEECH, SPEECH, Ink::Text)
    }

    /// What it covers at rest.
    pub fn bounds(&self) -> Rect {
        let (at, heading) = self.place(1.0);
        let marker = Rect::from_center_size(at, (2.0 * RADIUS, 2.0 * RADIUS));
        let speech = self.speech(at, heading).area.inflate(8.0, 5.0);
        if self.text.is_empty() { marker } else { marker.union(speech) }
    }

    pub fn figures(&self, progress: f64) -> Vec<Figure> {
        let (at, heading) = self.place(progress);
        let mut figures = self.kind.marker(at, heading, RADIUS);
        if !self.text.is_empty() {
            let speech = self.speech(at, heading);
            let bubble = speech
                .area
                .inflate(7.0, 4.0)
                .to_rounded_rect(if self.kind == TokenKind::Answer { 12.0 } else { 2.0 });
            figures.extend([
                fill(bubble, Ink::Card),
                stroke(bubble, &[], 2.0, self.kind.ink()),
                Figure::Text(speech),
            ]);
        }
        figures
    }
}
