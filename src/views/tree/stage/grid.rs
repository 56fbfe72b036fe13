//! Pairs as a board.

use kurbo::{Point, Rect, Size, Vec2};

use super::text::{CODE, caption, centred, ground};
use crate::scene::{Face, Font, Ink, Label, Link, LinkKind, Node, NodeKind, Scene, Tone};
use crate::sky::plan::RelationId;
use crate::views::tree::forms::Axis;
use crate::views::tree::items::{Item, Status};
use crate::views::tree::keys;

const CELLS: (f64, f64) = (19.0, 42.0);
const HEADING: f64 = 20.0;
const MARK: Font = Font::new(Face::Sans, 15.0);

pub struct Grid<'a> {
    pub relation: RelationId,
    pub axes: &'a [Axis; 2],
    pub items: &'a [Item],
    /// Whether a cell has the number of the pass that filled it.
    pub tells_passes: bool,
}

fn widest(axis: &Axis) -> f64 {
    axis.labels.iter().map(|label| CODE.width(label)).fold(0.0, f64::max)
}

impl Grid<'_> {
    fn margin(&self) -> f64 {
        widest(&self.axes[0]) + 6.0
    }

    fn size_with(&self, cell: f64) -> Size {
        let [rows, columns] = self.axes.each_ref().map(|axis| axis.values.len() as f64);
        Size::new(
            self.margin() + columns * cell.max(widest(&self.axes[1]) + 3.0),
            HEADING + rows * cell,
        )
    }

    /// The least, and the most that is of use.
    pub fn sizes(&self) -> [Size; 2] {
        [self.size_with(CELLS.0), self.size_with(CELLS.1)]
    }

    fn mark(&self, item: &Item, frame: Rect) -> Option<Label> {
        let large = Font { size: (frame.height() * 0.72).max(MARK.size), ..MARK };
        let ink = if item.tone == Some(Tone::Contrast) { Ink::Error } else { Ink::Text };
        Some(match item.status {
            Status::Absent => return None,
            Status::RuledOut if item.pattern.len() > 2 => return None,
            Status::RuledOut => {
                centred("×", frame, large, if item.tone.is_some() { ink } else { Ink::Faint })
            }
            _ if item.pattern.len() > 2 => centred(&item.last, frame, CODE, ink),
            Status::Holds if self.tells_passes => centred(&item.pass.to_string(), frame, CODE, ink),
            Status::Holds => centred("●", frame, large, ink),
            Status::Proposed => centred("○", frame, large, ink),
        })
    }

    pub fn draw(&self, area: Rect, scene: &mut Scene) {
        let [rows, columns] = self.axes;
        let fitting = [
            (area.height() - HEADING) / rows.values.len() as f64,
            (area.width() - self.margin()) / columns.values.len() as f64,
        ];
        let height = fitting[0].min(fitting[1]).clamp(CELLS.0, CELLS.1).floor();
        let cell = Size::new(height.max(widest(columns) + 3.0), height);
        let corner = Point::new(
            area.center().x - self.size_with(height).width / 2.0 + self.margin(),
            area.y0 + HEADING,
        );
        let frame = |down: usize, across: usize| {
            Rect::from_origin_size(
                corner + (across as f64 * cell.width, down as f64 * cell.height),
                cell,
            )
        };
        for (across, text) in columns.labels.iter().enumerate() {
            let above = Rect { y0: area.y0, y1: corner.y, ..frame(0, across) };
            scene.graph.add_node(caption(
                keys::other((self.relation, "column", across)),
                centred(text, above, CODE, Ink::Faint),
            ));
        }
        for (down, text) in rows.labels.iter().enumerate() {
            let label = Label::new(
                text,
                Point::new(corner.x - 5.0, frame(down, 0).center().y),
                f64::INFINITY,
                CODE,
                Ink::Faint,
            );
            scene.graph.add_node(caption(
                keys::other((self.relation, "row", down)),
                label.right_aligned(),
            ));
        }
        // A cell shows one tuple: the one that holds, or else the one that the sentence names.
        let mut cells: Vec<Option<&Item>> = vec![None; rows.values.len() * columns.values.len()];
        for item in self.items.iter().filter(|item| {
            !item.pattern.contains(&None)
                && (item.pattern.len() == 2 || item.status >= Status::Proposed)
        }) {
            if let Some((down, across)) =
                rows.position(item.pattern[0]).zip(columns.position(item.pattern[1]))
            {
                let own = &mut cells[down * columns.values.len() + across];
                *own = own
                    .filter(|other| {
                        (other.status, other.tone.is_some()) > (item.status, item.tone.is_some())
                    })
                    .or(Some(item));
            }
        }
        let (mut nodes, mut clashing) = (Vec::new(), Vec::new());
        for (nth, item) in cells.into_iter().enumerate() {
            let (down, across) = (nth / columns.values.len(), nth % columns.values.len());
            let usual = if (down + across).is_multiple_of(2)
                || self.tells_passes
                || rows.values != columns.values
            {
                Ink::Card
            } else {
                Ink::SecondaryTint
            };
            let usual = if self.tells_passes && item.is_some_and(|own| own.status == Status::Holds)
            {
                Ink::PrimaryTint
            } else {
                usual
            };
            let key = keys::tuple(
                self.relation,
                &[Some(rows.values[down]), Some(columns.values[across])],
            );
            let mut node = Node::new(
                key,
                NodeKind::Cell(item.map_or(usual, |own| ground(own, usual))),
                frame(down, across),
            );
            node.handle.toggles = true;
            if let Some(item) = item {
                node.labels.extend(self.mark(item, node.frame));
                item.attach_to(&mut node);
            }
            nodes.push((item.and_then(|own| own.tone), node));
        }
        // A marked cell comes last, so that no neighbour covers its border.
        nodes.sort_by_key(|(tone, _)| tone.is_some());
        for (tone, node) in nodes {
            let index = scene.graph.add_node(node);
            clashing.extend((tone == Some(Tone::Contrast)).then_some(index));
        }
        if let [one, other] = clashing[..] {
            let [from, to] = [one, other].map(|own| scene.graph[own].frame.center());
            let clearance: Vec2 = (to - from).normalize() * height * 0.32;
            let link = Link {
                lit: false,
                ink: Some(Ink::Error),
                ..Link::new(LinkKind::Wire, vec![from + clearance, to - clearance])
            };
            scene.graph.add_edge(one, other, link);
        }
    }
}
