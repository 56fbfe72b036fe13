//! A relation in its form, under a title.

use std::sync::Arc;

use kurbo::{Point, Rect, Size};

use super::graph::Map;
use super::grid::Grid;
use super::groups::Groups;
use super::text::{LINE, NOTE, STRONG};
use crate::scene::{Folding, Ink, Label, Node, NodeKind, Scene, Tone};
use crate::sky::value::Value;
use crate::views::tree::forms::{Form, Layout};
use crate::views::tree::items::Item;
use crate::views::tree::keys;

#[derive(Debug)]
pub struct Figure {
    pub form: Arc<Form>,
    pub name: String,
    pub items: Vec<Item>,
    /// Those that the sentence's other tuples are about.
    pub named_vertices: Vec<(Value, Tone)>,
    /// Whether a cell of a grid has the number of the pass that filled it.
    pub tells_passes: bool,
}

enum Body<'a> {
    Grid(Grid<'a>),
    Groups(Groups<'a>),
    Map(Map<'a>),
}

impl Figure {
    fn body(&self) -> Body<'_> {
        let (relation, items, name) = (self.form.relation, &self.items[..], &self.name[..]);
        match &self.form.layout {
            Layout::Grid(axes) => {
                Body::Grid(Grid { relation, axes, items, tells_passes: self.tells_passes })
            }
            Layout::Groups(members, classes) => {
                Body::Groups(Groups { relation, members, classes: Some(classes), name, items })
            }
            Layout::Set(members) => {
                Body::Groups(Groups { relation, members, classes: None, name, items })
            }
            Layout::Graph(graph, overlay) => Body::Map(Map {
                relation,
                graph,
                overlay: overlay.as_ref(),
                items,
                named_vertices: &self.named_vertices,
            }),
        }
    }

    fn caption(&self) -> Vec<&str> {
        let passes = (self.tells_passes && matches!(self.form.layout, Layout::Grid(_)))
            .then_some("(1 = derived in pass 1)");
        self.form.caption.iter().map(String::as_str).chain(passes).collect()
    }

    /// The title and the parts of the caption, each on the first line that has room for it.
    fn heading(&self, width: f64) -> (Vec<Label>, f64) {
        let (mut labels, mut at) = (Vec::new(), Point::new(0.0, LINE / 2.0));
        let parts = self.caption().into_iter().map(|own| (own, NOTE, Ink::Faint));
        for (text, font, ink) in
            [(&self.form.title[..], STRONG, Ink::Text)].into_iter().chain(parts)
        {
            if at.x > 0.0 && at.x + font.width(text) > width {
                at = Point::new(0.0, at.y + LINE - 4.0);
            }
            let label = Label::new(text, at, width - at.x, font, ink);
            at.x = label.area.x1 + 7.0;
            labels.push(label);
        }
        (labels, at.y + LINE / 2.0)
    }

    /// The least and the most useful height at this width. `None` if it is too narrow.
    pub fn heights(&self, width: f64) -> Option<[f64; 2]> {
        let (least_width, heights) = match self.body() {
            Body::Grid(grid) => (grid.sizes()[0].width, grid.sizes().map(|own| own.height)),
            Body::Groups(groups) => {
                (groups.size_within(width).width - 0.01, [groups.size_within(width).height; 2])
            }
            Body::Map(map) => (map.least_width(), map.heights(width)),
        };
        (least_width <= width).then(|| heights.map(|own| own + self.heading(width).1))
    }

    pub fn draw(&self, area: Rect, scene: &mut Scene) {
        let (labels, height) = self.heading(area.width());
        let frame = labels.iter().fold(Rect::ZERO, |all, own| all.union(own.area));
        let mut heading = Node {
            labels,
            ..Node::new(keys::other((self.form.relation, "title")), NodeKind::Caption, frame)
        };
        heading.move_by((area.center().x - frame.width() / 2.0, area.y0).into());
        scene.graph.add_node(heading);
        let area = Rect { y0: area.y0 + height, ..area };
        match self.body() {
            Body::Grid(grid) => grid.draw(area, scene),
            Body::Groups(groups) => groups.draw(area, scene),
            Body::Map(map) => map.draw(area, scene),
        }
    }
}

/// By itself, in a panel.
impl Folding for Figure {
    fn least_width(&self) -> f64 {
        0.0
    }

    fn fit(&self, room: Size) -> Scene {
        let widths = std::iter::successors(Some(room.width.max(160.0)), |width| Some(width * 1.2));
        let (width, [least, most]) = widths
            .take(40)
            .find_map(|width| Some((width, self.heights(width)?)))
            .unwrap_or((room.width, [room.width; 2]));
        let most = if room.height.is_finite() { most.max(room.height.min(width)) } else { most };
        let mut scene = Scene::default();
        self.draw(
            Rect::new(0.0, 0.0, width, room.height.clamp(least, most.max(least))),
            &mut scene,
        );
        scene
    }
}
