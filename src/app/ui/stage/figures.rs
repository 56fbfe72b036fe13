//! The nodes and links of a scene that are in view.

use egui::Painter;
use kurbo::TranslateScale;

use super::sketch;
use crate::app::ui::canvas;
use crate::scene::{Key, Marks, Scene, Theme};

pub fn show(
    painter: &Painter,
    scene: &Scene,
    to_screen: TranslateScale,
    marks: impl Fn(Key) -> Marks,
    theme: Theme,
) {
    if to_screen.scale < sketch::LARGEST_SCALE {
        return sketch::show(painter, scene, to_screen, marks, theme);
    }
    let visible = (to_screen.inverse() * canvas::rect(painter.clip_rect())).inflate(20.0, 20.0);
    let mut links: Vec<_> =
        scene.graph.edge_weights().filter(|link| link.bounds().overlaps(visible)).collect();
    links.sort_by_key(|link| link.lit);
    let paint_links = |is_behind| {
        for link in links.iter().filter(|link| link.is_behind == is_behind) {
            let figures = link.figures(link.key.map(&marks).unwrap_or_default());
            canvas::paint(painter, &figures, to_screen, theme);
        }
    };
    paint_links(true);
    for node in scene.nodes().filter(|node| node.frame.overlaps(visible)) {
        canvas::paint(painter, &node.figures(marks(node.key)), to_screen, theme);
    }
    paint_links(false);
}
