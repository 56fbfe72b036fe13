//! A scene's nodes and links in the DOT language, for Graphviz to lay out.

use petgraph::visit::EdgeRef;

use crate::scene::{Colour, Emphasis, Glyph, Ink, LinkKind, Node, NodeKind, Scene, Theme};
use crate::source::printable;

/// Graphviz reads backslash escapes and HTML entities inside quotes.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('\n', " ")
}

/// Its labels, a line for each row of them.
fn label(node: &Node) -> String {
    let mut labels: Vec<_> = node.labels.iter().collect();
    labels.sort_by(|a, b| a.area.center().y.total_cmp(&b.area.center().y));
    let rows = labels.chunk_by_mut(|a, b| b.area.center().y < a.area.y1).map(|row| {
        row.sort_by(|a, b| a.area.x0.total_cmp(&b.area.x0));
        let words =
            row.iter().map(|label| escaped(label.uncut.as_ref().unwrap_or(&label.text).trim()));
        words.collect::<Vec<_>>().join(" ")
    });
    rows.collect::<Vec<_>>().join("\\n")
}

fn shape(kind: NodeKind) -> &'static str {
    match kind {
        NodeKind::Glyph(Glyph::Round) => "shape=ellipse",
        NodeKind::Glyph(Glyph::Slanted) => "shape=parallelogram",
        NodeKind::Glyph(Glyph::Hexagon) => "shape=hexagon",
        NodeKind::Glyph(Glyph::Subtree | Glyph::FruitfulSubtree) => "shape=trapezium",
        NodeKind::Glyph(Glyph::Square) | NodeKind::Cell(_) => "shape=box",
        NodeKind::Aside | NodeKind::Ghost => "shape=box, style=\"rounded,dashed\"",
        NodeKind::Fold => "shape=box3d",
        NodeKind::Caption | NodeKind::Group => "shape=plaintext",
        NodeKind::Card => "shape=box, style=rounded",
    }
}

pub fn write(scene: &Scene, description: &str) -> String {
    let colour = |ink| {
        let Colour([red, green, blue]) = Theme::Light.colour(ink);
        format!("color=\"#{red:02x}{green:02x}{blue:02x}\"")
    };
    let graph = &scene.graph;
    let mut lines = vec![
        format!("label=\"{}\"", escaped(description)),
        "node [fontname=\"DejaVu Sans Mono\"]".to_owned(),
    ];
    for index in graph.node_indices() {
        let node = &graph[index];
        // These stand beside or around the graph, and say nothing once they are moved.
        if matches!(node.kind, NodeKind::Caption | NodeKind::Group | NodeKind::Cell(_))
            && graph.neighbors_undirected(index).next().is_none()
        {
            continue;
        }
        let edge = match node.emphasis {
            Emphasis::None => colour(Ink::Border),
            Emphasis::Current => colour(Ink::Text) + ", penwidth=2",
            Emphasis::Marked => colour(Ink::Mark) + ", penwidth=3",
            Emphasis::Named(tone) => colour(tone.inks().0) + ", penwidth=3",
            Emphasis::Failed => colour(Ink::Error) + ", penwidth=3",
        };
        lines.push(format!(
            "n{} [label=\"{}\", {}, {edge}]",
            index.index(),
            label(node),
            shape(node.kind)
        ));
    }
    for edge in graph.edge_references() {
        let link = edge.weight();
        let style = match link.kind {
            LinkKind::Solid => "style=solid",
            LinkKind::Dashed => "style=dashed",
            LinkKind::Dotted => "style=dotted",
            LinkKind::Wire => "dir=none",
            LinkKind::DashedWire => "dir=none, style=dashed",
        };
        let ink =
            if link.lit { colour(Ink::Mark) + ", penwidth=3" } else { colour(link.kind.ink()) };
        let caption =
            link.caption.as_ref().map(|caption| format!(", label=\"{}\"", escaped(&caption.text)));
        lines.push(format!(
            "n{} -> n{} [{style}, {ink}{}]",
            edge.source().index(),
            edge.target().index(),
            caption.unwrap_or_default()
        ));
    }
    format!("digraph {{\n  {};\n}}\n", lines.join(";\n  "))
}
