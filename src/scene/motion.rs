//! The pictures between one step and the next.

use kurbo::{Rect, Vec2};

use super::{Drawing, Ink, Label, Node, Reference, Scene, Tone};

/// How far below its place a new node starts.
const ENTRANCE: f64 = 46.0;

/// A value that a step carries from one part of the scene to another.
#[derive(Clone, Debug)]
pub struct Journey {
    pub from: Reference,
    pub to: Reference,
}

impl Scene {
    /// `progress` of the way from `earlier`, between 0 and 1. Links stay with their ends.
    pub fn arriving_from(&self, earlier: &Self, progress: f64) -> Self {
        let lag = |node: &Node| {
            let before = earlier.node(node.key).map(|old| old.frame.origin() - node.frame.origin());
            before.unwrap_or(Vec2::new(0.0, ENTRANCE)) * (1.0 - progress)
        };
        let (lags, mut scene): (Vec<_>, _) = (self.nodes().map(lag).collect(), self.clone());
        for (node, &lag) in scene.graph.node_weights_mut().zip(&lags) {
            node.move_by(lag);
        }
        for (link, edge) in scene.graph.edge_weights_mut().zip(self.graph.raw_edges()) {
            let last = link.route.len().saturating_sub(1);
            for (index, corner) in link.route.iter_mut().enumerate() {
                let end = if 2 * index <= last { edge.source() } else { edge.target() };
                let lag = lags[end.index()];
                // The lane keeps its place, so only the two ends move sideways.
                *corner += if index == 0 || index == last { lag } else { Vec2::new(0.0, lag.y) };
            }
        }
        scene
    }

    fn anchored(&self, reference: &Reference) -> Option<(&Node, Rect)> {
        self.nodes().find_map(|node| {
            Some((node, node.anchors.iter().find(|anchor| anchor.reference == *reference)?.area))
        })
    }

    /// The value of its [`Journey`], on its way.
    pub fn traveller(&self, progress: f64) -> Option<Drawing> {
        let Journey { from, to } = self.journey.as_ref()?;
        let ((_, start), (node, end)) = (self.anchored(from)?, self.anchored(to)?);
        let label = node.labels.iter().find(|label| end.contains(label.area.center()))?;
        let lag = (start.center() - end.center()) * (1.0 - progress);
        let mut drawing = Drawing::default();
        drawing.mark(end + lag, Tone::Action);
        drawing.label(Label { area: label.area + lag, ink: Ink::Text, ..label.clone() });
        Some(drawing)
    }
}
