//! Values sorted into groups, or into those in a set and the rest.

use kurbo::{Point, Rect, Size};

use super::text::{CODE, GAP, LINE, NOTE, PADDING, caption, centred, chip};
use crate::scene::{Ink, Node, NodeKind, Patch, PatchKind, Scene};
use crate::sky::plan::RelationId;
use crate::views::tree::forms::Axis;
use crate::views::tree::items::{Item, Status};
use crate::views::tree::keys;

const WIDEST: f64 = 200.0;

pub struct Groups<'a> {
    pub relation: RelationId,
    pub members: &'a Axis,
    /// `None` for a set.
    pub classes: Option<&'a Axis>,
    pub name: &'a str,
    pub items: &'a [Item],
}

impl Groups<'_> {
    fn headings(&self) -> Vec<String> {
        match self.classes {
            Some(Axis { name: Some(name), labels, .. }) => {
                labels.iter().map(|label| format!("{name} = {label}")).collect()
            }
            Some(axis) => axis.labels.clone(),
            None => vec![format!("{} is true", self.name), format!("{} is false", self.name)],
        }
    }

    fn chip_width(&self) -> f64 {
        self.members
            .labels
            .iter()
            .map(|label| CODE.width(label) + CODE.width("× "))
            .fold(0.0, f64::max)
            + 2.0 * PADDING
            + GAP
    }

    /// With room for every member in one group, so that it is as high at every step.
    pub fn size_within(&self, width: f64) -> Size {
        let (count, chip) = (self.headings().len() as f64, self.chip_width());
        let least = self
            .headings()
            .iter()
            .map(|own| NOTE.width(own) + 2.0 * PADDING)
            .fold(chip + GAP, f64::max);
        let each = (width / count - GAP).clamp(least, WIDEST.max(least));
        let lines =
            (self.members.values.len() as f64 / ((each - GAP) / chip).floor().max(1.0)).ceil();
        Size::new(count * (each + GAP), LINE + GAP + lines * (LINE + GAP))
    }

    pub fn draw(&self, area: Rect, scene: &mut Scene) {
        let (size, headings) = (self.size_within(area.width()), self.headings());
        let each = size.width / headings.len() as f64;
        for (class, heading) in headings.iter().enumerate() {
            let corner =
                Point::new(area.center().x - size.width / 2.0 + each * class as f64, area.y0);
            let frame = Rect::from_origin_size(corner, (each - GAP, size.height));
            let (top, mut group) = (
                frame.with_size((frame.width(), LINE)),
                Node::new(keys::other((self.relation, "group", class)), NodeKind::Group, frame),
            );
            let tint = if self.classes.is_none() && class == 1 {
                Ink::SecondaryTint
            } else {
                Ink::Class(class as u8)
            };
            group.patches.push(Patch { area: top, kind: PatchKind::Heading(tint) });
            group.labels.push(centred(heading, top, NOTE, Ink::Text));
            scene.graph.add_node(group);
            let mut at = corner + (GAP, LINE + GAP);
            for (&value, label) in self.members.values.iter().zip(&self.members.labels) {
                let pattern: Vec<_> = [value]
                    .into_iter()
                    .chain(self.classes.map(|axis| axis.values[class]))
                    .map(Some)
                    .collect();
                let item = self.items.iter().find(|item| item.pattern == pattern);
                let is_in = item.is_some_and(|own| own.status >= Status::Proposed);
                let mut node = match (item, self.classes) {
                    (_, None) if is_in != (class == 0) => continue,
                    (Some(item), _) if item.status != Status::Absent || self.classes.is_none() => {
                        chip(item, label, at, frame.width())
                    }
                    (_, Some(_)) => continue,
                    (_, None) => {
                        let place =
                            Rect::from_origin_size(at, (CODE.width(label) + 2.0 * PADDING, LINE));
                        let mut node = caption(
                            keys::tuple(self.relation, &pattern),
                            centred(label, place, CODE, Ink::Faint),
                        );
                        (node.frame, node.handle.toggles) = (place, true);
                        node
                    }
                };
                if node.frame.x1 > frame.x1 - GAP / 2.0 && at.x > corner.x + GAP {
                    node.move_by((corner.x + GAP - at.x, LINE + GAP).into());
                }
                at = Point::new(node.frame.x1 + GAP, node.frame.y0);
                scene.graph.add_node(node);
            }
        }
    }
}
