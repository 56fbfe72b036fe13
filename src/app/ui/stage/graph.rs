//! A scene's nodes and links, drawn through egui_graphs. The camera and the pointer stay ours.

use std::rc::Rc;

use egui::{Pos2, Rect, Shape, Ui, UiBuilder, Vec2};
use egui_graphs::{
    DisplayEdge, DisplayNode, DrawContext, EdgeProps, Graph, GraphView, Layout, LayoutState,
    NodeProps, SettingsInteraction, SettingsNavigation,
};
use kurbo::TranslateScale;
use petgraph::stable_graph::{DefaultIx, IndexType};
use petgraph::{Directed, EdgeType};
use serde::{Deserialize, Serialize};

use super::sketch;
use crate::app::ui::canvas;
use crate::scene::{Key, Marks, Scene, Theme};

/// The shapes of one node or link. The view clones these freely, so they are shared.
#[derive(Clone, Default)]
struct Drawing(Rc<[Shape]>);

#[derive(Clone)]
struct Drawn(Drawing);

impl From<NodeProps<Drawing>> for Drawn {
    fn from(props: NodeProps<Drawing>) -> Self {
        Self(props.payload)
    }
}

impl From<EdgeProps<Drawing>> for Drawn {
    fn from(props: EdgeProps<Drawing>) -> Self {
        Self(props.payload)
    }
}

type Node = egui_graphs::Node<Drawing, Drawing, Directed, DefaultIx, Drawn>;

impl DisplayNode<Drawing, Drawing, Directed, DefaultIx> for Drawn {
    /// Links have their own routes, so none is attached by direction.
    fn closest_boundary_point(&self, _: Vec2) -> Pos2 {
        Pos2::ZERO
    }

    fn shapes(&mut self, _: &DrawContext) -> Vec<Shape> {
        self.0.0.to_vec()
    }

    fn update(&mut self, props: &NodeProps<Drawing>) {
        self.0 = props.payload.clone();
    }

    fn is_inside(&self, _: Pos2) -> bool {
        false
    }
}

impl DisplayEdge<Drawing, Drawing, Directed, DefaultIx, Self> for Drawn {
    fn shapes(&mut self, _: &Node, _: &Node, _: &DrawContext) -> Vec<Shape> {
        self.0.0.to_vec()
    }

    fn update(&mut self, props: &EdgeProps<Drawing>) {
        self.0 = props.payload.clone();
    }

    fn is_inside(&self, _: &Node, _: &Node, _: Pos2) -> bool {
        false
    }
}

/// The scene has placed everything already.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Placed;

impl LayoutState for Placed {}

impl Layout<Self> for Placed {
    fn from_state(_: Self) -> impl Layout<Self> {
        Self
    }

    fn next<
        N: Clone,
        E: Clone,
        Ty: EdgeType,
        Ix: IndexType,
        Dn: DisplayNode<N, E, Ty, Ix>,
        De: DisplayEdge<N, E, Ty, Ix, Dn>,
    >(
        &mut self,
        _: &mut Graph<N, E, Ty, Ix, Dn, De>,
        _: &Ui,
    ) {
    }

    fn state(&self) -> Self {
        Self
    }
}

/// Draws what lies in `area`. The graph view asks for a new frame whenever it is shown, so a
/// window that is at rest paints the same shapes without it.
pub fn show(
    ui: &mut Ui,
    area: Rect,
    scene: &Scene,
    to_screen: TranslateScale,
    marks: impl Fn(Key) -> Marks,
    theme: Theme,
    is_at_rest: bool,
) {
    let (painter, visible) =
        (ui.painter_at(area), (to_screen.inverse() * canvas::rect(area)).inflate(20.0, 20.0));
    if to_screen.scale < sketch::LARGEST_SCALE {
        return sketch::show(&painter, scene, to_screen, marks, theme);
    }
    let draw =
        |figures: Vec<_>| Drawing(canvas::shapes(&painter, &figures, to_screen, theme).into());
    let mut graph: Graph<Drawing, Drawing, Directed, DefaultIx, Drawn, Drawn> = Graph::new();
    let mut shown = vec![None; scene.graph.node_count()];
    for (index, node) in scene.nodes().enumerate().filter(|(_, node)| node.frame.overlaps(visible))
    {
        shown[index] = Some(graph.add_node(draw(node.figures(marks(node.key)))));
    }
    let mut links: Vec<_> = scene
        .graph
        .raw_edges()
        .iter()
        .filter(|edge| edge.weight.bounds().overlaps(visible))
        .collect();
    links.sort_by_key(|edge| edge.weight.lit);
    for edge in links {
        // A link may cross the stage between two nodes that are both off it.
        let [from, to] = [edge.source(), edge.target()].map(|end| {
            *shown[end.index()].get_or_insert_with(|| graph.add_node(Drawing::default()))
        });
        let drawing = draw(edge.weight.figures(edge.weight.key.map(&marks).unwrap_or_default()));
        let added = graph.add_edge(from, to, drawing);
        // The view draws what is selected last, and links belong above the boxes.
        if let Some(link) = graph.edge_mut(added) {
            link.set_selected(true);
        }
    }
    if is_at_rest {
        let drawings = graph
            .nodes_iter()
            .map(|(_, node)| node.payload())
            .chain(graph.edges_iter().map(|(_, link)| link.payload()));
        return painter.extend(drawings.flat_map(|drawing| drawing.0.iter().cloned()));
    }
    let navigation = SettingsNavigation::new()
        .with_fit_to_screen_enabled(false)
        .with_zoom_and_pan_enabled(false);
    let interaction =
        SettingsInteraction::new().with_dragging_enabled(false).with_hover_enabled(false);
    let view = GraphView::<Placed, Placed>::new()
        .with_id(Some(ui.id().short_debug_format()))
        .with_navigations(&navigation)
        .with_interactions(&interaction);
    view.show(&mut ui.new_child(UiBuilder::new().max_rect(area)), &mut graph);
}
