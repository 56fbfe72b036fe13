//! A scene as plain figures, so that every surface draws the same thing with three primitives.

use kurbo::{BezPath, Circle, PathEl, Point, Rect, RoundedRect, Shape, Vec2};

use super::{
    Drawing, Emphasis, Ink, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind,
    Scene,
};

const CORNER: f64 = 7.0;
const BEND: f64 = 12.0;
const TOLERANCE: f64 = 0.05;
const DASHES: &[f64] = &[7.0, 4.5];

pub enum Figure {
    /// The window draws convex ones only.
    Fill {
        outline: BezPath,
        ink: Ink,
    },
    Stroke {
        path: BezPath,
        width: f64,
        ink: Ink,
    },
    Glow {
        path: BezPath,
        width: f64,
        ink: Ink,
        opacity: f64,
    },
    Text(Label),
}

/// What the user has done to a node or a link.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub selected: bool,
    pub breakpoint: bool,
}

fn breakpoint(at: Point) -> [Figure; 2] {
    [fill(Circle::new(at, 7.5), Ink::Card), fill(Circle::new(at, 6.0), Ink::Error)]
}

pub fn fill(shape: impl Shape, ink: Ink) -> Figure {
    Figure::Fill { outline: shape.into_path(TOLERANCE), ink }
}

pub fn stroke(shape: impl Shape, dashes: &[f64], width: f64, ink: Ink) -> Figure {
    let whole = shape.path_elements(TOLERANCE);
    let path =
        if dashes.is_empty() { whole.collect() } else { kurbo::dash(whole, 0.0, dashes).collect() };
    Figure::Stroke { path, width, ink }
}

impl Scene {
    pub fn drawing(&self) -> Drawing {
        Drawing {
            figures: self.figures(),
            bounds: self.bounds(),
            anchors: self.anchors().collect(),
        }
    }

    /// All of it, from back to front.
    pub fn figures(&self) -> Vec<Figure> {
        let nodes = self.nodes().flat_map(|node| node.figures(Marks::default()));
        let links = |is_behind| {
            let own = self.graph.edge_weights().filter(move |link| link.is_behind == is_behind);
            own.flat_map(|link| link.figures(Marks::default()))
        };
        let token = self.token.iter().flat_map(|token| token.figures(1.0));
        links(true).chain(nodes).chain(links(false)).chain(token).collect()
    }
}

impl Node {
    pub fn ground(&self) -> Option<Ink> {
        match self.kind {
            NodeKind::Group | NodeKind::Caption => None,
            NodeKind::Card => Some(Ink::Card),
            NodeKind::Aside => Some(Ink::MutedTint),
            NodeKind::Ghost => Some(Ink::Stage),
            NodeKind::Glyph(glyph) => Some(glyph.inks().0),
            NodeKind::Cell(ground) => Some(ground),
            NodeKind::Fold => Some(Ink::SecondaryTint),
        }
    }

    /// Its width and its ink.
    pub fn border(&self) -> (f64, Ink) {
        match self.emphasis {
            Emphasis::None if let NodeKind::Glyph(glyph) = self.kind => (1.5, glyph.inks().1),
            Emphasis::None => (1.2, Ink::Border),
            Emphasis::Current => (2.4, Ink::Text),
            Emphasis::Marked => (3.0, Ink::Mark),
            Emphasis::Named(tone) => (2.6, tone.inks().0),
            Emphasis::Failed => (3.0, Ink::Error),
        }
    }

    pub fn figures(&self, marks: Marks) -> Vec<Figure> {
        let mut figures = Vec::new();
        let outline = &match self.kind {
            NodeKind::Glyph(glyph) => glyph.outline(self.frame),
            NodeKind::Cell(_) => self.frame.into_path(TOLERANCE),
            NodeKind::Caption => {
                self.patches.iter().for_each(|patch| patch.paint(&mut figures));
                return figures
                    .into_iter()
                    .chain(self.labels.iter().cloned().map(Figure::Text))
                    .collect();
            }
            _ => self.frame.to_rounded_rect(CORNER).into_path(TOLERANCE),
        };
        if marks.selected && self.kind != NodeKind::Group {
            let halo = self.frame.inflate(4.5, 4.5).to_rounded_rect(CORNER + 4.0);
            figures
                .extend([fill(halo, Ink::SelectionTint), stroke(halo, &[], 1.5, Ink::Selection)]);
        }
        if self.kind == NodeKind::Fold {
            // Sheets that peep out below suggest a pile.
            for (inset, drop) in [(12.0, 8.0), (6.0, 4.0)] {
                let sheet = (self.frame.inflate(-inset, 0.0) + Vec2::new(0.0, drop))
                    .to_rounded_rect(CORNER);
                figures.extend([fill(sheet, Ink::Card), stroke(sheet, &[], 1.0, Ink::Border)]);
            }
        }
        let is_dashed = matches!(self.kind, NodeKind::Aside | NodeKind::Ghost);
        figures.extend(self.ground().map(|ground| fill(outline, ground)));
        self.patches.iter().for_each(|patch| patch.paint(&mut figures));
        let (width, ink) = self.border();
        figures.push(stroke(outline, if is_dashed { DASHES } else { &[] }, width, ink));
        figures.extend(self.labels.iter().cloned().map(Figure::Text));
        figures.extend(
            marks.breakpoint.then(|| breakpoint(self.frame.origin())).into_iter().flatten(),
        );
        figures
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
            PatchKind::Ground(ink) => figures.push(fill(self.area.to_rounded_rect(CORNER), ink)),
            PatchKind::Value => {
                figures.extend([fill(chip, Ink::ValueTint), stroke(chip, &[], 0.8, Ink::Green)])
            }
            PatchKind::Hole => figures.push(stroke(chip, &[3.0, 2.5], 1.2, Ink::Faint)),
            PatchKind::Marked(tone) => {
                let (line, ground) = tone.inks();
                figures.extend([fill(chip, ground), stroke(chip, &[], 1.6, line)])
            }
            PatchKind::Rule => figures.push(fill(self.area, Ink::Text)),
        }
    }
}

impl LinkKind {
    pub fn ink(self) -> Ink {
        match self {
            Self::Solid => Ink::Blue,
            Self::Dashed => Ink::Green,
            Self::Dotted | Self::DashedWire => Ink::Purple,
            Self::Wire => Ink::Faint,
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

    pub fn figures(&self, marks: Marks) -> Vec<Figure> {
        let mut figures = Vec::new();
        figures.extend(marks.selected.then(|| stroke(self.path(), &[], 11.0, Ink::SelectionTint)));
        if self.trail > 0.0 {
            figures.push(Figure::Glow {
                path: self.path(),
                width: 9.0,
                ink: Ink::Mark,
                opacity: 0.4 * self.trail,
            });
        }
        self.paint(&mut figures);
        figures.extend(self.caption.clone().map(Figure::Text));
        if let (true, &[tail, next, ..]) = (marks.breakpoint, &self.route[..]) {
            figures.extend(breakpoint(tail + (next - tail).normalize() * 10.0));
        }
        figures
    }

    fn paint(&self, figures: &mut Vec<Figure>) {
        let (&[tail, ..], &[.., before, head]) = (&self.route[..], &self.route[..]) else { return };
        let (width, ink) = if self.lit { (3.4, Ink::Mark) } else { (1.9, self.kind.ink()) };
        let ink = self.ink.unwrap_or(ink);
        let dashes = match self.kind {
            LinkKind::Solid => &[][..],
            LinkKind::Dashed => DASHES,
            LinkKind::Dotted => &[2.4, 3.0],
            LinkKind::Wire => return figures.push(stroke(self.path(), &[], width, ink)),
            LinkKind::DashedWire => {
                return figures.push(stroke(self.path(), &[11.0, 3.0], width, ink));
            }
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
pub fn legend_figures(entry: Legend, area: Rect) -> Vec<Figure> {
    let mut figures = Vec::new();
    match entry {
        Legend::Link(kind) => {
            let route = [area.x0, area.x1].map(|x| Point::new(x, area.center().y)).into();
            Link::new(kind, route).paint(&mut figures);
        }
        Legend::Token(kind) => figures.extend(kind.marker(area.center(), Vec2::new(1.0, 0.0), 7.0)),
        Legend::Glyph(glyph) => {
            figures = Node::new(Key(0), NodeKind::Glyph(glyph), area).figures(Marks::default())
        }
        Legend::Note => {}
        Legend::Patch(kind) => Patch { area, kind }.paint(&mut figures),
    }
    figures
}
