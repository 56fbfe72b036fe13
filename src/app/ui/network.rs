//! The graphs of a scene as egui_graphs widgets, for hovering and dragging.
//!
//! Such a widget asks for frames without end, so it is there only while the pointer is at work on it.

use egui::{Id, Pos2, Response, Shape, Stroke, StrokeKind, Ui, UiBuilder, Vec2};
use egui_graphs::{
    DisplayEdge, DisplayNode, DrawContext, EdgeProps, FruchtermanReingold,
    FruchtermanReingoldState, GraphChange, GraphView, LayoutForceDirected, MetadataFrame,
    NodeProps, SettingsInteraction, SettingsNavigation, set_layout_state,
};
use kurbo::TranslateScale;
use petgraph::Directed;

use super::canvas;
use super::style::colour;
use crate::scene::{Ink, Network, Scene, Theme};

/// In seconds since the pointer moved.
const WAKEFUL: f32 = 1.0;

/// A vertex or an edge as it is on the screen, and how to light it.
#[derive(Clone)]
struct Outline {
    points: Vec<Pos2>,
    light: Stroke,
}

#[derive(Clone)]
struct Vertex(NodeProps<Outline>);

#[derive(Clone)]
struct Edge(Outline);

type Node = egui_graphs::Node<Outline, Outline, Directed, u32, Vertex>;
type Graph = egui_graphs::Graph<Outline, Outline, Directed, u32, Vertex, Edge>;

impl From<NodeProps<Outline>> for Vertex {
    fn from(props: NodeProps<Outline>) -> Self {
        Self(props)
    }
}

impl Vertex {
    fn frame(&self) -> egui::Rect {
        egui::Rect::from_points(&self.0.payload.points)
    }
}

impl DisplayNode<Outline, Outline, Directed, u32> for Vertex {
    fn closest_boundary_point(&self, way: Vec2) -> Pos2 {
        self.0.location() + way * self.frame().size() / 2.0
    }

    fn shapes(&mut self, _: &DrawContext) -> Vec<Shape> {
        let halo = Shape::rect_stroke(
            self.frame().expand(2.0),
            8.0,
            self.0.payload.light,
            StrokeKind::Outside,
        );
        Vec::from_iter((self.0.hovered || self.0.dragged).then_some(halo))
    }

    fn update(&mut self, props: &NodeProps<Outline>) {
        self.0.clone_from(props);
    }

    fn is_inside(&self, position: Pos2) -> bool {
        self.frame().contains(position)
    }
}

impl From<EdgeProps<Outline>> for Edge {
    fn from(props: EdgeProps<Outline>) -> Self {
        Self(props.payload)
    }
}

impl DisplayEdge<Outline, Outline, Directed, u32, Vertex> for Edge {
    fn shapes(&mut self, tail: &Node, head: &Node, _: &DrawContext) -> Vec<Shape> {
        let is_lit = [tail, head].iter().any(|end| end.hovered() || end.dragged());
        Vec::from_iter(is_lit.then(|| Shape::line(self.0.points.clone(), self.0.light)))
    }

    fn update(&mut self, props: &EdgeProps<Outline>) {
        self.0.clone_from(&props.payload);
    }

    fn is_inside(&self, _: &Node, _: &Node, _: Pos2) -> bool {
        false
    }
}

/// In the coordinates of the screen.
fn graph(scene: &Scene, network: &Network, to_screen: TranslateScale, theme: Theme) -> Graph {
    let (mut graph, ink) = (Graph::new(), colour(theme, Ink::Selection));
    for &vertex in &network.vertices {
        let frame = canvas::area(to_screen * scene.graph[vertex].frame);
        graph.add_node_with_location(
            Outline { points: vec![frame.min, frame.max], light: Stroke::new(2.5, ink) },
            frame.center(),
        );
    }
    for edge in scene.graph.raw_edges() {
        let number = |end| {
            network.vertices.iter().position(|&own| own == end).map(petgraph::graph::NodeIndex::new)
        };
        if let Some((tail, head)) = number(edge.source()).zip(number(edge.target())) {
            let points = edge
                .weight
                .route
                .iter()
                .map(|&corner| canvas::position(to_screen * corner))
                .collect();
            graph.add_edge(
                tail,
                head,
                Outline { points, light: Stroke::new(7.0, ink.gamma_multiply(0.35)) },
            );
        }
    }
    graph
}

/// Gives the widget's response while it is there. That takes the clicks and drags in its area.
pub fn show(
    ui: &mut Ui,
    scene: &Scene,
    to_screen: TranslateScale,
    theme: Theme,
) -> Option<Response> {
    scene.networks.iter().enumerate().find_map(|(nth, network)| {
        let frames = network.vertices.iter().map(|&vertex| scene.graph[vertex].frame);
        let area =
            canvas::area(to_screen * frames.fold(network.span, |all, frame| all.union(frame)))
                .expand(6.0);
        let id = ui.id().with(("network", nth));
        let held: Option<usize> = ui.data(|data| data.get_temp(id));
        let is_awake = ui.input(|input| {
            input.pointer.time_since_last_movement() < WAKEFUL || input.pointer.any_down()
        });
        (held.is_some() || (is_awake && ui.rect_contains_pointer(area))).then(|| {
            widget(
                ui,
                (id, area),
                graph(scene, network, to_screen, theme),
                held,
                network,
                to_screen,
            )
        })
    })
}

fn widget(
    ui: &mut Ui,
    (id, area): (Id, egui::Rect),
    mut graph: Graph,
    held: Option<usize>,
    network: &Network,
    to_screen: TranslateScale,
) -> Response {
    if let Some(node) =
        held.and_then(|vertex| graph.node_mut(petgraph::graph::NodeIndex::new(vertex)))
    {
        node.set_dragged(true);
    }
    let (mut inside, name) =
        (ui.new_child(UiBuilder::new().id_salt(id).max_rect(area)), Some(id.short_debug_format()));
    let mut view = MetadataFrame::new(name.clone());
    (view.zoom, view.pan) = (1.0, -area.min.to_vec2());
    view.save(&mut inside);
    // The layout has come to rest beforehand, so that a slide has the same one.
    set_layout_state(
        &mut inside,
        FruchtermanReingoldState { is_running: false, ..Default::default() },
        name.clone(),
    );
    let shown =
        GraphView::<FruchtermanReingoldState, LayoutForceDirected<FruchtermanReingold>>::new()
            .with_id(name)
            .with_interactions(&SettingsInteraction::new().with_dragging_enabled(true))
            .with_navigations(&SettingsNavigation::new().with_fit_to_screen_enabled(false))
            .show(&mut inside, &mut graph);
    let pointer = shown.response.interact_pointer_pos().filter(|_| shown.response.dragged());
    for change in &shown.changes {
        if let (GraphChange::NodeMoved { node, .. }, Some(pointer)) = (change, pointer) {
            network.drag(node.index(), to_screen.inverse() * canvas::point(pointer));
        }
    }
    let held = graph.dragged_node().filter(|_| ui.input(|input| input.pointer.any_down()));
    ui.data_mut(|data| match held {
        Some(vertex) => _ = data.insert_temp(id, vertex.index()),
        None => data.remove::<usize>(id),
    });
    shown.response
}
