//! What must hold of every scene, whichever machine it shows.

use kurbo::{Rect, Shape};

use super::{Node, NodeKind, Scene};

fn holds(group: &Node, inner: &Node) -> bool {
    group.kind == NodeKind::Group && group.frame.contains_rect(inner.frame)
}

fn overlap(a: Rect, b: Rect) -> bool {
    a.intersect(b).area() > 0.01
}

impl Scene {
    /// Boxes never overlap, text stays inside its box and clear of other text, and links cross no
    /// text and no box.
    pub fn audit(&self) -> Result<(), String> {
        let nodes: Vec<_> = self.nodes().collect();
        for (index, node) in nodes.iter().enumerate() {
            if let Some(other) = nodes[..index].iter().find(|n| {
                n.key == node.key
                    || (overlap(n.frame, node.frame) && !holds(n, node) && !holds(node, n))
            }) {
                return Err(format!("{:?} collides with {:?}", node.key, other.key));
            }
            for (index, label) in node.labels.iter().enumerate() {
                let collides =
                    node.labels[..index].iter().any(|other| overlap(other.area, label.area));
                if collides || !node.frame.contains_rect(label.area) {
                    return Err(format!("{:?} has no room in {:?}", label.text, node.key));
                }
            }
        }
        for link in self.graph.edge_weights() {
            let solid = || {
                nodes
                    .iter()
                    .filter(|node| node.kind != NodeKind::Group)
                    .map(|node| node.frame.inflate(-1.5, -1.5))
            };
            let mut stretches = link
                .route
                .windows(2)
                .map(|ends| Rect::from_points(ends[0], ends[1]).inflate(1.0, 1.0));
            let mut areas =
                stretches.by_ref().chain(link.caption.iter().map(|caption| caption.area));
            if let Some(area) = areas.find(|&area| solid().any(|frame| overlap(frame, area))) {
                return Err(format!("a link runs through a node at {area:?}"));
            }
            for stretch in
                link.path().segments().map(|segment| segment.bounding_box().inflate(1.5, 1.5))
            {
                let crossed = nodes
                    .iter()
                    .filter(|node| overlap(node.frame, stretch))
                    .flat_map(|node| &node.labels);
                if let Some(label) = crossed.into_iter().find(|label| overlap(label.area, stretch))
                {
                    return Err(format!("a link crosses {:?}", label.text));
                }
            }
        }
        Ok(())
    }
}
