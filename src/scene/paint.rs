//! A scene as plain figures, so that every surface draws the same thing with three primitives.

use kurbo::{BezPath, Circle, PathEl, Point, Rect, RoundedRect, Shape, Vec2};

use super::{
    Emphasis, Ink, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind, Scene,
};

const CORNER: f64 = 7.0;
const BEND: f64 = 12.0;
const TOLERANCE: f64 = 0.05;
const DASHES: &[f64] = &[7.0, 4.5];

pub enum Figure<'a> {
    /// A convex area.
    Fill {
        outline: BezPath,
        ink: Ink,
    },
    Stroke {
        path: BezPath,
        width: f64,
        ink: Ink,
    },
    Text(&'a Label),
}

fn fill(shape: impl Shape, ink: Ink) -> Figure<'static> {
    Figure::Fill { outline: shape.into_path(TOLERANCE), ink }
}

fn stroke(shape: impl Shape, dashes: &[f64], width: f64, ink: Ink) -> Figure<'static> {
    let whole = shape.path_elements(TOLERANCE);
    let path =
        if dashes.is_empty() { whole.collect() } else { kurbo::dash(whole, 0.0, dashes).collect() };
    Figure::Stroke { path, width, ink }
}

impl Scene {
    /// What lies in `visible`, from back to front.
    pub fn figures(&self, visible: Rect, selected: Option<Key>) -> Vec<Figure<'_>> {
        let mut figures = Vec::new();
        for node in self.nodes().filter(|node| node.frame.overlaps(visible)) {
            node.paint(selected == Some(node.key), &mut figures);
        }
        for lit in [false, true] {
            for link in self.graph.edge_weights().filter(|link| link.lit == lit) {
                if link.path().bounding_box().overlaps(visible) {
                    link.paint(&mut figures);
                }
            }
        }
        figures
    }
}

impl Node {
    fn paint<'a>(&'a self, selected: bool, figures: &mut Vec<Figure<'a>>) {
        let outline = self.frame.to_rounded_rect(CORNER);
        if selected {
            let halo = self.frame.inflate(4.5, 4.5).to_rounded_rect(CORNER + 4.0);
            figures
                .extend([fill(halo, Ink::SelectionTint), stroke(halo, &[], 1.5, Ink::Selection)]);
        }
        let (ground, dashes) = match self.kind {
            NodeKind::Card => (Ink::Card, &[][..]),
            NodeKind::Aside => (Ink::MutedTint, DASHES),
            NodeKind::Ghost => (Ink::Stage, DASHES),
            NodeKind::Fold => {
                // Sheets that peep out below suggest a pile.
                for (inset, drop) in [(12.0, 8.0), (6.0, 4.0)] {
                    let sheet = (self.frame.inflate(-inset, 0.0) + Vec2::new(0.0, drop))
                        .to_rounded_rect(CORNER);
                    figures.extend([fill(sheet, Ink::Card), stroke(sheet, &[], 1.0, Ink::Border)]);
                }
                (Ink::SecondaryTint, &[][..])
            }
        };
        figures.push(fill(outline, ground));
        self.patches.iter().for_each(|patch| patch.paint(figures));
        let (width, ink) = match self.emphasis {
            Emphasis::None => (1.2, Ink::Border),
            Emphasis::Current => (2.4, Ink::Text),
            Emphasis::Marked => (3.0, Ink::Mark),
            Emphasis::Failed => (3.0, Ink::Error),
        };
        figures.push(stroke(outline, dashes, width, ink));
        figures.extend(self.labels.iter().map(Figure::Text));
    }
}

impl Patch {
    fn paint(&self, figures: &mut Vec<Figure>) {
        let chip = self.area.to_rounded_rect(4.0);
        match self.kind {
            PatchKind::Heading(ink) => {
                figures
                    .push(fill(RoundedRect::from_rect(self.area, (CORNER, CORNER, 0.0, 0.0)), ink));
            }
            PatchKind::Value => {
                figures.extend([fill(chip, Ink::ValueTint), stroke(chip, &[], 0.8, Ink::Green)])
            }
            PatchKind::Hole => figures.push(stroke(chip, &[3.0, 2.5], 1.2, Ink::Faint)),
            PatchKind::Marked => {
                figures.extend([fill(chip, Ink::MarkTint), stroke(chip, &[], 1.8, Ink::Mark)])
            }
        }
    }
}

impl LinkKind {
    pub fn ink(self) -> Ink {
        match self {
            Self::Solid => Ink::Blue,
            Self::Dashed => Ink::Green,
            Self::Dotted => Ink::Purple,
        }
    }
}

impl Link {
    /// The route with its corners rounded.
    pub fn path(&self) -> BezPath {
        let mut path = BezPath::new();
        path.extend(self.route.first().map(|&tail| PathEl::MoveTo(tail)));
        for corner in self.route.windows(3) {
            let near =
                |other: Point| corner[1].lerp(other, (BEND / corner[1].distance(other)).min(0.5));
            path.line_to(near(corner[0]));
            path.quad_to(corner[1], near(corner[2]));
        }
        path.extend(self.route.last().map(|&head| PathEl::LineTo(head)));
        path
    }

    fn paint(&self, figures: &mut Vec<Figure>) {
        let (&[tail, ..], &[.., before, head]) = (&self.route[..], &self.route[..]) else { return };
        let (width, ink) = if self.lit { (3.4, Ink::Mark) } else { (1.9, self.kind.ink()) };
        let dashes = match self.kind {
            LinkKind::Solid => &[][..],
            LinkKind::Dashed => DASHES,
            LinkKind::Dotted => &[2.4, 3.0],
        };
        let along = (head - before).normalize();
        let base = head - along * (6.5 + width);
        let across = along.turn_90() * (2.8 + width * 0.7);
        // Drawn from the head, so that links which share a lane share their dashes too.
        let mut shaft = self.clone();
        shaft.route.reverse();
        shaft.route[0] = base;
        let tip = [
            PathEl::MoveTo(head),
            PathEl::LineTo(base + across),
            PathEl::LineTo(base - across),
            PathEl::ClosePath,
        ];
        figures.extend([
            stroke(shaft.path(), dashes, width, ink),
            fill(Circle::new(tail, 2.2 + width * 0.6), ink),
            fill(&tip[..], ink),
        ]);
    }
}

/// A specimen of a legend's entry that fills `area`.
pub fn legend_figures(entry: Legend, area: Rect) -> Vec<Figure<'static>> {
    let mut figures = Vec::new();
    match entry {
        Legend::Link(kind) => {
            let route = [area.x0, area.x1].map(|x| Point::new(x, area.center().y)).into();
            Link { kind, route, lit: false }.paint(&mut figures);
        }
        Legend::Patch(kind) => Patch { area, kind }.paint(&mut figures),
    }
    figures
}
