//! A scene from too far away to read: plain boxes and straight wires, which stay visible however
//! small it gets, and cost little however many there are.

use egui::epaint::Mesh;
use egui::{Color32, Painter, Pos2, Rect};
use kurbo::{Point, TranslateScale};

use crate::app::ui::canvas::position;
use crate::app::ui::style::colour;
use crate::scene::{Emphasis, Ink, Key, Marks, NodeKind, Scene, Theme};

/// At a smaller scale, no label can be read.
pub const LARGEST_SCALE: f64 = 0.25;
const LENS_SCALE: f64 = 0.7;
/// In points on the screen.
const THIN: f32 = 1.0;
const BOLD: f32 = 3.0;

fn line(mesh: &mut Mesh, [from, to]: [Pos2; 2], width: f32, ink: Color32) {
    let across = (to - from).normalized().rot90() * width / 2.0;
    let first = mesh.vertices.len() as u32;
    for corner in [from - across, from + across, to + across, to - across] {
        mesh.colored_vertex(corner, ink);
    }
    mesh.add_triangle(first, first + 1, first + 2);
    mesh.add_triangle(first, first + 2, first + 3);
}

fn marked(marks: Marks) -> Option<Ink> {
    marks.selected.then_some(Ink::Selection).or(marks.breakpoint.then_some(Ink::Error))
}

/// Keeps `centre` in its place, and what is drawn around it large enough to read.
pub fn lens(to_screen: TranslateScale, centre: Point) -> TranslateScale {
    let scale = to_screen.scale.max(LENS_SCALE);
    TranslateScale::new(to_screen * centre - (centre.to_vec2() * scale).to_point(), scale)
}

pub fn show(
    painter: &Painter,
    scene: &Scene,
    to_screen: TranslateScale,
    marks: impl Fn(Key) -> Marks,
    theme: Theme,
) {
    let (mut mesh, place) = (Mesh::default(), |point| position(to_screen * point));
    for node in scene.nodes().filter(|node| node.kind != NodeKind::Caption) {
        let area = Rect::from_min_max(
            place(node.frame.origin()),
            place((node.frame.x1, node.frame.y1).into()),
        );
        let mark = marked(marks(node.key));
        let width = if mark.is_some() || node.emphasis != Emphasis::None { BOLD } else { THIN };
        let ink = colour(theme, mark.unwrap_or(node.border().1));
        if let Some(ground) = node.ground() {
            mesh.add_colored_rect(area.expand(width / 2.0), ink);
            if area.width().min(area.height()) > 2.0 * width {
                mesh.add_colored_rect(area.shrink(width / 2.0), colour(theme, ground));
            }
        } else {
            let corners =
                [area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom()];
            (0..4).for_each(|side| {
                line(&mut mesh, [corners[side], corners[(side + 1) % 4]], width, ink)
            });
        }
    }
    for link in scene.graph.edge_weights() {
        let mark = link
            .key
            .map(&marks)
            .and_then(marked)
            .or((link.lit || link.trail > 0.0).then_some(Ink::Mark));
        let (width, ink) = mark.map_or((THIN, link.kind.ink()), |ink| (BOLD, ink));
        for pair in link.route.windows(2) {
            line(&mut mesh, [place(pair[0]), place(pair[1])], width, colour(theme, ink));
        }
    }
    painter.add(mesh);
}
