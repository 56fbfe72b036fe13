//! The stage: what the search is building, the other tuples, the tree, and what comes next.

mod figure;
mod graph;
mod grid;
mod groups;
mod rows;
mod text;
mod tree;
mod tree_nodes;

use std::collections::HashSet;

pub use figure::Figure;
use kurbo::{Point, Rect, Size};
pub use rows::Row;
use text::{GAP, LINE, STRONG};

use super::keys::{self, Part};
use super::shape::Shape;
use crate::scene::{
    Emphasis, Folding, Handle, Ink, Node, NodeKind, Patch, PatchKind, Prose, Reference, Scene, Tone,
};
use crate::source::grouped;
use crate::views::forecast;

const WIDTHS: (f64, f64) = (430.0, 1100.0);
const SPACING: f64 = 8.0;
/// Beside a figure, the tree needs this width.
const NARROWEST_TREE: f64 = 290.0;
/// Of the scene that is not fitted to any room.
const USUAL: Size = Size::new(560.0, 500.0);

/// The solution that is on show once the search is over.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub nth: u64,
    pub step: u64,
    /// Those that can be shown, and those that were found.
    pub kept: u64,
    pub found: u64,
}

#[derive(Debug)]
pub struct Stage {
    pub figures: Vec<Figure>,
    pub rows: Vec<Row>,
    /// The lines that the rows mostly take.
    pub usual_lines: usize,
    pub tree: Option<Shape>,
    /// Whether the tree may grow deep, and so needs more of the room.
    pub is_deep: bool,
    pub leaf: Option<Leaf>,
    pub sentence: Prose,
    pub forecast: Option<Prose>,
    /// The line and the text of a check that the next step fires.
    pub next_check: Option<(u32, String)>,
    /// Its legend, switches and the like.
    pub trimmings: Scene,
}

fn cut_top(area: &mut Rect, height: f64) -> Rect {
    area.y0 += height + SPACING;
    Rect { y0: area.y0 - height - SPACING, y1: area.y0 - SPACING, ..*area }
}

impl Leaf {
    fn draw(self, area: Rect, scene: &mut Scene) {
        let title = format!("solution {} of {}", grouped(self.nth + 1), grouped(self.found));
        let frame = Rect::from_center_size(area.center(), (STRONG.width(&title) + 20.0, LINE));
        let mut node = Node::new(keys::other("leaf"), NodeKind::Card, frame);
        node.labels.push(text::centred(&title, frame, STRONG, Ink::Text));
        node.handle = Handle {
            hint: Some("Click to go to the step that found it.".to_owned()),
            step: Some(self.step),
            ..Handle::default()
        };
        scene.graph.add_node(Node { emphasis: Emphasis::Named(Tone::Here), ..node });
        if let Some(before) = self.nth.checked_sub(1) {
            let mut button = text::button(
                Part::Leaf(before).key(),
                "‹ back",
                Point::new(frame.x0 - GAP, frame.y0),
            );
            button.move_by((-button.frame.width(), 0.0).into());
            scene.graph.add_node(button);
        }
        if self.nth + 1 < self.kept {
            scene.graph.add_node(text::button(
                Part::Leaf(self.nth + 1).key(),
                "next ›",
                Point::new(frame.x1 + GAP, frame.y0),
            ));
        }
    }
}

/// Side by side in this width: the least and the most useful height.
fn heights(figures: &[Figure], width: f64) -> Option<[f64; 2]> {
    let each = figures.iter().map(|own| own.heights(width / figures.len() as f64 - SPACING));
    each.reduce(|a, b| Some([a?[0].max(b?[0]), a?[1].max(b?[1])]))?
}

fn draw_figures(figures: &[Figure], area: Rect, scene: &mut Scene) {
    let each = area.width() / figures.len() as f64;
    for (figure, nth) in figures.iter().zip(0..) {
        let x = area.x0 + each * f64::from(nth);
        figure.draw(Rect { x0: x + SPACING / 2.0, x1: x + each - SPACING / 2.0, ..area }, scene);
    }
}

impl Stage {
    pub fn whole(&self) -> Scene {
        let tree = self.tree.as_ref().map_or(Size::ZERO, tree::whole_size);
        let figures = heights(&self.figures, USUAL.width)
            .map_or(0.0, |[least, most]| least.max(most.min(0.36 * USUAL.height)));
        let height =
            USUAL.height.max(tree.height + figures + (self.usual_lines + 4) as f64 * rows::STEP);
        self.laid_out(Size::new(USUAL.width.max(tree.width), height), Some(tree.height))
    }

    /// Puts the figures over the rest or beside it, if they fit. Gives what is left.
    fn place_figures(&self, mut area: Rect, whole_tree: Option<f64>, scene: &mut Scene) -> Rect {
        let rows = (self.usual_lines.max(1) as f64) * rows::STEP;
        let least_rest = rows
            + 3.0 * SPACING
            + if self.tree.is_some() {
                whole_tree.unwrap_or(0.0).max(tree::LEAST_HEIGHT)
            } else {
                2.0 * rows::STEP
            };
        let above = |figures| {
            heights(figures, area.width()).filter(|[least, _]| least + least_rest <= area.height())
        };
        let figures = if above(&self.figures).is_some() {
            &self.figures
        } else {
            &self.figures[..self.figures.len().min(1)]
        };
        let is_wide = area.width() >= 1.5 * area.height() && whole_tree.is_none();
        let widths =
            [0.42, 0.5, 0.6].map(|share| (area.width() * share).min(area.width() - NARROWEST_TREE));
        let beside = widths.into_iter().find_map(|width| {
            Some((
                width,
                heights(figures, width)
                    .filter(|[least, _]| *least <= area.height() && width > 0.0)?[1],
            ))
        });
        match (above(figures), beside.filter(|_| self.tree.is_some())) {
            (Some([least, most]), beside) if !is_wide || beside.is_none() => {
                let usual = area.height() * if self.is_deep { 0.38 } else { 0.55 };
                let wanted = usual.max((0.7 * most).min(0.58 * area.height()));
                let height = wanted.min(most).min(area.height() - least_rest).max(least);
                draw_figures(figures, cut_top(&mut area, height), scene);
                let line = cut_top(&mut area, 1.0);
                let patches = vec![Patch { area: line, kind: PatchKind::Ground(Ink::MutedTint) }];
                scene.graph.add_node(Node {
                    patches,
                    ..Node::new(keys::other("divider"), NodeKind::Caption, line)
                });
            }
            (_, Some((width, most))) => {
                draw_figures(
                    figures,
                    area.with_size((width, area.height().min(most.max(0.8 * width)))),
                    scene,
                );
                area.x0 += width + SPACING;
            }
            _ => {}
        }
        area
    }

    /// To go under the forecast, if `area` can spare the room.
    fn quoted_check(&self, area: Rect) -> Option<Node> {
        // A figure beside the tree has taken all the height.
        let (line, text) = self.next_check.as_ref().filter(|_| area.x0 == 0.0)?;
        let node = forecast::quotation(keys::other("next check"), *line, text, area.width())?;
        let rows = self.usual_lines.max(1) as f64 * rows::STEP;
        (area.height() - node.frame.height() >= tree::LEAST_HEIGHT + rows).then_some(node)
    }

    /// With the height of the whole tree, it leaves that much to it.
    fn laid_out(&self, room: Size, whole_tree: Option<f64>) -> Scene {
        let width = room.width;
        let mut scene = self.trimmings.clone();
        let mut area = Rect::new(
            0.0,
            0.0,
            width,
            room.height.max(tree::LEAST_HEIGHT + 2.0 * LINE) - forecast::HEIGHT,
        );
        if let Some(leaf) = self.leaf {
            leaf.draw(cut_top(&mut area, LINE), &mut scene);
        }
        area = self.place_figures(area, whole_tree, &mut scene);
        let drawn: HashSet<_> =
            (scene.anchors())
                .filter_map(|anchor| {
                    if let Reference::Tuple(key) = anchor.reference { Some(key) } else { None }
                })
                .collect();
        let quote = self.quoted_check(area);
        area.y1 -= quote.as_ref().map_or(0.0, |own| own.frame.height());
        let for_rows = match self.tree {
            Some(_) => (area.height() - tree::LEAST_HEIGHT - SPACING)
                .min((self.usual_lines + if self.is_deep { 2 } else { 4 }) as f64 * rows::STEP),
            None => area.height(),
        };
        let (nodes, height) = rows::nodes(
            &self.rows,
            |key| drawn.contains(&key),
            &self.sentence,
            area.width(),
            for_rows,
        );
        // Under a tree they stand at the foot, so that it keeps still as they come and go.
        let (mut top, mut end) = (area.y0, area.y0 + height);
        if let Some(shape) = &self.tree {
            let tree_end = tree::draw(
                shape,
                &self.sentence,
                Rect { y1: area.y1 - height - SPACING, ..area },
                &mut scene,
            );
            top = (area.y1 - height).max(tree_end + SPACING);
            end = top + height;
        }
        let corner = Point::new(area.x0, top);
        for mut node in nodes {
            node.move_by(corner.to_vec2());
            if scene.node(node.key).is_some() {
                (node.key, node.handle.toggles) = (keys::other((node.key, "row")), false);
            }
            scene.graph.add_node(node);
        }
        let mut next = forecast::line(keys::other("forecast"), self.forecast.as_ref(), width);
        next.move_by((0.0, end.max(area.y1)).into());
        scene.extent = next.frame.union_pt(Point::ZERO);
        if let Some(mut quote) = quote {
            quote.move_by((0.0, next.frame.y1).into());
            scene.extent = scene.extent.union(quote.frame);
            scene.graph.add_node(quote);
        }
        scene.graph.add_node(next);
        scene.focus = vec![scene.extent];
        scene
    }
}

impl Folding for Stage {
    fn least_width(&self) -> f64 {
        WIDTHS.0
    }

    fn fit(&self, room: Size) -> Scene {
        self.laid_out(Size::new(room.width.clamp(WIDTHS.0, WIDTHS.1), room.height), None)
    }
}
