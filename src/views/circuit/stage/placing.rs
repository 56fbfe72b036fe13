//! Giving an outline its room: rows far from the token are folded away, and titles are cut.

use std::collections::BTreeSet;

use kurbo::{Point, Rect, Size};
use petgraph::graph::NodeIndex;

use super::chips::{CODE, NOTE};
use super::outline::{Block, Cable, Outline, Visitor};
use crate::intml::types::Flow;
use crate::scene::{
    Emphasis, Face, Folding, Font, Handle, Ink, Label, Link, LinkKind, Node, NodeKind, Patch,
    PatchKind, Scene, Token,
};
use crate::source::{grouped, shortened};
use crate::views::circuit::keys;
use crate::views::circuit::levels::{Joint, OUTSIDE, Spot};

const NAME: Font = Font::new(Face::MonoBold, 15.0);
const BOX: f64 = 23.0;
const INSET: f64 = 7.0;
/// Room for the token, where it waits at a box.
const LEFT: f64 = 21.0;
/// From a box's left edge to the wire of its body, and to that of its other subterms.
const SPINES: [f64; 2] = [11.0, 27.0];
/// Between rows, the roomiest first.
const GAPS: [f64; 3] = [42.0, 27.0, 17.0];
/// The length of a level wire, the roomiest first.
const WIRES: [f64; 4] = [170.0, 90.0, 46.0, 24.0];
/// The most characters of a title, as its row runs out of room.
const TITLES: [usize; 6] = [26, 20, 16, 12, 9, 6];
/// What a fold adds to the gap between two rows.
const FOLD: f64 = 15.0;
const LANE: f64 = 9.0;

/// Where the rows on show have gone.
struct Plan {
    /// Of each block.
    frames: Vec<Option<Rect>>,
    /// The middle of each row, or of the fold that stands for it, and how far right it reaches.
    middles: Vec<f64>,
    reaches: Vec<f64>,
    folds: Vec<Label>,
    indent: f64,
    /// For each row.
    longest_titles: Vec<usize>,
}

impl Block {
    fn labels(&self, start: Point, longest: usize) -> Vec<Label> {
        let role = self.role.as_ref().filter(|&own| longest > 12 && *own != self.title);
        let role = role.map(|own| {
            Label::new(&format!("{}:", shortened(own, 12)), start, f64::INFINITY, NOTE, Ink::Faint)
        });
        let start = role.as_ref().map_or(start, |own| Point::new(own.area.x1 + 6.0, start.y));
        let (text, font) =
            (shortened(&self.title, longest), if self.is_named { NAME } else { CODE });
        let title = Label::new(&text, start, f64::INFINITY, font, self.ink);
        let after = Point::new(title.area.x1 + 6.0, start.y);
        let remark =
            (self.remark.as_ref().filter(|_| longest > 12 || self.emphasis != Emphasis::None))
                .map(|own| Label::new(own, after, f64::INFINITY, NOTE, Ink::Faint));
        [title].into_iter().chain(role).chain(remark).collect()
    }
}

impl Outline {
    /// With no row folded, at the least spacing.
    pub fn height(&self) -> f64 {
        self.rows.len() as f64 * (BOX + GAPS[2]) - GAPS[2]
    }

    /// The rows that the token is at, and the one that it goes to next.
    fn needed_rows(&self) -> BTreeSet<usize> {
        let visited = self.visitor.iter().flat_map(|visitor| match visitor.spot {
            Spot::Link(link, _) => self.cables[link].ends,
            Spot::Inside(block) => [block; 2],
        });
        visited.chain(self.expected).map(|block| self.blocks[block].row).collect()
    }

    fn choose_rows(&self, room: f64) -> BTreeSet<usize> {
        let height = |shown: &BTreeSet<usize>| {
            let ends = shown.iter().copied().skip(1).chain([self.rows.len()]);
            let folds = shown.iter().zip(ends).filter(|(row, next)| *next > **row + 1).count();
            let trailing = if shown.contains(&(self.rows.len() - 1)) { 0.0 } else { 7.0 };
            shown.len() as f64 * (BOX + GAPS[2]) - GAPS[2] + folds as f64 * FOLD + trailing
        };
        if self.height() <= room {
            return (0..self.rows.len()).collect();
        }
        let mut needed = self.needed_rows();
        needed.extend(needed.is_empty().then_some(0));
        let mut shown: BTreeSet<_> = needed.iter().copied().chain([0]).collect();
        for distance in 1..(room / BOX).min(200.0) as usize {
            let near = needed
                .iter()
                .flat_map(|row| [row.checked_add(distance), row.checked_sub(distance)]);
            for row in near.flatten().filter(|&row| row < self.rows.len()) {
                if shown.insert(row) && height(&shown) > room {
                    shown.remove(&row);
                    return shown;
                }
            }
        }
        shown
    }

    fn plan(&self, shown: &BTreeSet<usize>, gap: f64, wire: f64, width: f64) -> Plan {
        // Indents that only folded rows have are closed up.
        let indents: Vec<_> = BTreeSet::from_iter(shown.iter().map(|&row| self.rows[row].indent))
            .into_iter()
            .collect();
        let indent = SPINES[1] + wire;
        let left = |row: usize| {
            LEFT + indent * indents.partition_point(|&own| own < self.rows[row].indent) as f64
        };
        let mut plan = Plan {
            frames: vec![None; self.blocks.len()],
            middles: vec![0.0; self.rows.len()],
            reaches: vec![0.0; self.rows.len()],
            folds: Vec::new(),
            indent,
            longest_titles: vec![TITLES[0]; self.rows.len()],
        };
        let (mut y, ends) = (0.0, shown.iter().copied().skip(1).chain([self.rows.len()]));
        for (&row, next) in shown.iter().zip(ends) {
            for longest in TITLES {
                let mut x = left(row);
                for block in self.rows[row].parts.clone() {
                    let labels = self.labels(block, Point::new(x + INSET, 0.0), longest, width);
                    let end = labels
                        .iter()
                        .map(|own| own.area.x1 + INSET)
                        .fold(x + SPINES[1] + 9.0, f64::max);
                    plan.frames[block] = Some(Rect::new(x, y, end, y + BOX));
                    (plan.reaches[row], x) = (end, end + wire + 8.0);
                }
                plan.longest_titles[row] = longest;
                if plan.reaches[row] + 2.0 * LANE <= width {
                    break;
                }
            }
            (plan.middles[row], y) = (y + BOX / 2.0, y + BOX);
            if next > row + 1 {
                let hidden: usize =
                    self.rows[row + 1..next].iter().map(|own| own.parts.len()).sum();
                let text = format!(
                    "⋮ {} more {}",
                    grouped(hidden as u64),
                    if hidden == 1 { "box" } else { "boxes" }
                );
                let x = [row, next]
                    .into_iter()
                    .filter(|own| shown.contains(own))
                    .map(left)
                    .fold(0.0, f64::max);
                let label = Label::new(
                    &text,
                    Point::new(x + SPINES[1] + 14.0, y + 12.0),
                    f64::INFINITY,
                    NOTE,
                    Ink::Faint,
                );
                plan.middles[row + 1..next].fill(y + 12.0);
                plan.reaches[row + 1..next].fill(label.area.x1);
                plan.folds.push(label);
                y += FOLD;
            }
            y += gap;
        }
        plan
    }

    /// With the longest wires that cut no title. Rows that are too wide even so are folded, and then
    /// those that cause the indents.
    fn best_plan(&self, mut shown: BTreeSet<usize>, gap: f64, width: f64) -> Plan {
        let is_uncut = |plan: &Plan| plan.longest_titles.iter().all(|&own| own == TITLES[0]);
        let roomy =
            WIRES[..3].iter().map(|&wire| self.plan(&shown, gap, wire, width)).find(is_uncut);
        let mut plan = roomy.unwrap_or_else(|| self.plan(&shown, gap, WIRES[3], width));
        let needed = self.needed_rows();
        for keeps_others in [true, false] {
            let fits = |row: usize| plan.reaches[row] + 2.0 * LANE <= width;
            if (0..self.rows.len()).all(fits) {
                break;
            }
            shown.retain(|&row| row == 0 || needed.contains(&row) || (keeps_others && fits(row)));
            plan = self.plan(&shown, gap, WIRES[3], width);
        }
        plan
    }

    fn labels(&self, block: usize, start: Point, longest: usize, width: f64) -> Vec<Label> {
        if block != OUTSIDE {
            return self.blocks[block].labels(start, longest);
        }
        let room = width - start.x - INSET - 2.0 * LANE;
        vec![Label::new(&super::trail(&self.trail, NAME, room), start, room, NAME, Ink::Text)]
    }

    /// From the asker to the answerer. One end may be folded away.
    fn term_route(&self, cable: &Cable, plan: &Plan) -> Option<Vec<Point>> {
        let [child, parent] = cable.ends.map(|block| plan.frames[block]);
        let [low, high] = cable.ends.map(|block| plan.middles[self.blocks[block].row]);
        let (spine, step) = match cable.joint {
            Joint::Beside => {
                return Some(vec![Point::new(parent?.x1, high), Point::new(child?.x0, low)]);
            }
            Joint::Body => (SPINES[0], 0.0),
            _ => (SPINES[1], plan.indent),
        };
        let x = parent.map(|own| own.x0).or(child.map(|own| own.x0 - step))? + spine;
        let start = Point::new(x, parent.map_or(high, |own| own.y1));
        Some(match child {
            Some(child) if cable.joint == Joint::Below => {
                vec![start, Point::new(x, low), Point::new(child.x0, low)]
            }
            _ => vec![start, Point::new(x, child.map_or(low, |own| own.y0))],
        })
    }

    /// Round the right side of the rows between its ends, which it widens.
    fn variable_route(&self, cable: &Cable, plan: &mut Plan) -> Option<Vec<Point>> {
        let [high, low] = cable.ends.map(|block| self.blocks[block].row);
        let lane = plan.reaches[high..=low].iter().copied().fold(0.0, f64::max) + LANE + 4.0;
        let end = |block: usize| {
            let frame = plan.frames[block]?;
            // A box with another to its right is left by the gap above it.
            Some(match self.rows[self.blocks[block].row].parts.end == block + 1 {
                true => {
                    vec![Point::new(frame.x1, frame.center().y), Point::new(lane, frame.center().y)]
                }
                false => [(frame.x1 - 9.0, 0.0), (frame.x1 - 9.0, 8.0), (lane, 8.0)]
                    .map(|(x, rise)| Point::new(x, frame.y0 - rise))
                    .into(),
            })
        };
        let (binder, user) = (end(cable.ends[0])?, end(cable.ends[1])?);
        plan.reaches[high..=low].fill(lane - 4.0);
        Some(user.into_iter().chain(binder.into_iter().rev()).collect())
    }

    fn lit_cable(&self) -> Option<usize> {
        if let Spot::Link(link, _) = self.visitor.as_ref()?.spot { Some(link) } else { None }
    }

    /// The wires of variables are left out where they would not fit, but for the token's.
    fn routes(&self, plan: &mut Plan, width: f64) -> Vec<(usize, Vec<Point>)> {
        let is_variable = |index: &usize| self.cables[*index].joint == Joint::Variable;
        let (mut variables, terms): (Vec<_>, Vec<_>) =
            (0..self.cables.len()).partition(is_variable);
        variables.sort_by_key(|&index| self.cables[index].ends[1] - self.cables[index].ends[0]);
        let rows = plan.reaches.clone();
        let mut around = |wanted: &[usize]| {
            plan.reaches.clone_from(&rows);
            let route =
                |&index: &usize| Some((index, self.variable_route(&self.cables[index], plan)?));
            let routes: Vec<_> = wanted.iter().filter_map(route).collect();
            let fits = plan.reaches.iter().all(|&reach| reach + 6.0 <= width);
            (routes, fits && plan.folds.is_empty())
        };
        let lit = Vec::from_iter(self.lit_cable().filter(is_variable));
        let mut routes = match around(&variables) {
            (all, true) => all,
            _ => around(&lit).0,
        };
        routes.extend(
            terms
                .into_iter()
                .filter_map(|index| Some((index, self.term_route(&self.cables[index], plan)?))),
        );
        routes.sort_by_key(|own| Some(own.0) == self.lit_cable());
        routes
    }

    /// `usual_height` is the room that it has at every step, so that its spacing stays the same.
    pub fn scene(&self, room: Size, usual_height: f64) -> Scene {
        let (shown, rows) = (self.choose_rows(room.height), self.rows.len() as f64);
        let gap =
            GAPS.into_iter().find(|gap| rows * (BOX + gap) - gap <= usual_height.min(room.height));
        let mut plan = self.best_plan(shown, gap.unwrap_or(GAPS[2]), room.width);
        let (mut scene, mut nodes) = (Scene::default(), vec![NodeIndex::new(0); self.blocks.len()]);
        for (index, block) in self.blocks.iter().enumerate() {
            let Some(frame) = plan.frames[index] else { continue };
            let start = Point::new(frame.x0 + INSET, frame.center().y);
            nodes[index] = scene.graph.add_node(Node {
                emphasis: block.emphasis,
                patches: vec![Patch { area: frame, kind: PatchKind::Ground(block.tint) }],
                labels: self.labels(index, start, plan.longest_titles[block.row], room.width),
                span: block.span,
                handle: block.handle.clone(),
                ..Node::new(block.key, NodeKind::Card, frame)
            });
        }
        let routes = self.routes(&mut plan, room.width);
        for (nth, label) in plan.folds.iter().enumerate() {
            let node = Node::new(keys::nameless(nth), NodeKind::Caption, label.area);
            scene.graph.add_node(Node { labels: vec![label.clone()], ..node });
        }
        scene.token = self
            .visitor
            .as_ref()
            .and_then(|visitor| token(visitor, &plan, &routes, &scene, room.width));
        for (index, route) in routes {
            let cable = &self.cables[index];
            let mut link =
                Link { lit: self.lit_cable() == Some(index), ..link(cable, route, &scene) };
            link.caption.take_if(|_| plan.frames[cable.ends[0]].is_none());
            scene.graph.add_edge(nodes[cable.ends[1]], nodes[cable.ends[0]], link);
        }
        scene
    }
}

impl Folding for Outline {
    fn least_width(&self) -> f64 {
        0.0
    }

    fn fit(&self, room: Size) -> Scene {
        self.scene(room, 0.0)
    }
}

/// With its count, where that has room.
fn link(cable: &Cable, route: Vec<Point>, scene: &Scene) -> Link {
    let (before, end) = (route[route.len() - 2], route[route.len() - 1]);
    let text = crate::views::circuit::names::times(cable.crossings);
    let count = match cable.joint {
        Joint::Body => {
            Label::new(&text, end + (SPINES[1] - 4.0, -11.0), f64::INFINITY, NOTE, Ink::Faint)
        }
        _ => Label::new(&text, end + (-4.0, 11.0), f64::INFINITY, NOTE, Ink::Faint).right_aligned(),
    };
    let obstacles =
        scene.nodes().map(|node| node.frame).chain(scene.token.as_ref().map(Token::bounds));
    let has_room = cable.crossings > 0
        && cable.joint != Joint::Variable
        && count.area.x0 > before.x + 2.0
        && !obstacles.into_iter().any(|own| own.overlaps(count.area));
    let kind = if cable.joint == Joint::Variable { LinkKind::DashedWire } else { LinkKind::Wire };
    Link {
        key: Some(cable.key),
        caption: has_room.then_some(count),
        handle: Handle {
            hint: Some(cable.hint.clone()),
            takes_breakpoint: true,
            ..Handle::default()
        },
        ..Link::new(kind, route)
    }
}

/// It speaks where that hides no box.
fn token(
    visitor: &Visitor,
    plan: &Plan,
    routes: &[(usize, Vec<Point>)],
    scene: &Scene,
    width: f64,
) -> Option<Token> {
    let (route, text) = match visitor.spot {
        Spot::Inside(block) => {
            let frame = plan.frames[block]?;
            (vec![Point::new(frame.x0 - 11.0, frame.center().y)], String::new())
        }
        Spot::Link(link, _) => {
            let mut route = routes.iter().find(|own| own.0 == link)?.1.clone();
            if visitor.flow == Flow::Answer {
                route.reverse();
            }
            (route, visitor.says.clone())
        }
    };
    let (done, hops) = (visitor.progress.0 as f64, visitor.progress.1 as f64);
    let stretch = Some([done, done + 1.0].map(|own| own / (hops + 1.0)));
    let token = Token { kind: visitor.kind, route, stretch, text };
    let bounds = token.bounds();
    let has_room = bounds.x0 >= 0.0
        && bounds.x1 <= width
        && bounds.y0 >= 0.0
        && !scene.nodes().any(|node| node.frame.overlaps(bounds.inflate(-2.0, -2.0)));
    Some(if has_room { token } else { Token { text: String::new(), ..token } })
}
