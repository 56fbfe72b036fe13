//! A graph of the user's data. egui_graphs finds its places, and in the window they can be dragged.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui_graphs::{ForceAlgorithm, FruchtermanReingoldWithCenterGravity, Graph};
use kurbo::{Line, ParamCurveNearest, Point, Rect, Size, Vec2};
use petgraph::graph::NodeIndex;

/// The layout is run from so many starts, and the least tangled result is kept.
const STARTS: usize = 12;
const STEPS: usize = 300;
/// What a vertex should keep from an edge that passes it, in the unit square.
const CLEARANCE: f64 = 0.2;
const SIDE: f32 = 300.0;
/// Between two vertices, so that an edge can be seen there.
const GAP: Size = Size::new(28.0, 26.0);

/// Where each vertex stands in the unit square. All the steps of a run share it, so a vertex stays
/// where the user has dragged it.
#[derive(Clone, Debug, Default)]
pub struct Places(Arc<Mutex<Vec<Point>>>);

/// The part of a scene that is such a graph.
#[derive(Clone, Debug)]
pub struct Network {
    pub places: Places,
    /// What the unit square stands for.
    pub span: Rect,
    pub vertices: Vec<NodeIndex>,
}

fn settled(count: usize, edges: &[[usize; 2]], start: usize) -> Vec<Point> {
    let mut graph: Graph = Graph::new();
    let vertices: Vec<_> = (0..count)
        .map(|nth| {
            // The first start is a circle. The others are scattered, the same in every run.
            let scattered =
                BuildHasherDefault::<DefaultHasher>::default().hash_one((start, nth)) % 997;
            let turns =
                if start == 0 { nth as f32 / count as f32 } else { scattered as f32 / 997.0 };
            let place =
                egui::Vec2::angled(std::f32::consts::TAU * turns) * (SIDE / 3.0 + nth as f32);
            graph.add_node_with_location((), place.to_pos2())
        })
        .collect();
    edges.iter().for_each(|&[from, to]| _ = graph.add_edge(vertices[from], vertices[to], ()));
    let mut forces = FruchtermanReingoldWithCenterGravity::default();
    let view = egui::Rect::from_center_size(egui::Pos2::ZERO, egui::Vec2::splat(SIDE));
    (0..STEPS).for_each(|_| forces.step(&mut graph, view));
    let place = |&vertex| graph.node(vertex).map_or(egui::Pos2::ZERO, |node| node.location());
    vertices.iter().map(place).map(|at| Point::new(at.x.into(), at.y.into())).collect()
}

/// Turned so that it is wide and not tall, and stretched over the unit square.
fn normalised(points: Vec<Point>) -> Vec<Point> {
    let middle =
        points.iter().fold(Vec2::ZERO, |sum, point| sum + point.to_vec2()) / points.len() as f64;
    let offsets: Vec<_> = points.iter().map(|point| point.to_vec2() - middle).collect();
    let moment = |of: fn(&Vec2) -> f64| offsets.iter().map(of).sum::<f64>();
    let angle = (2.0 * moment(|own| own.x * own.y))
        .atan2(moment(|own| own.x * own.x - own.y * own.y))
        / 2.0;
    let turned: Vec<_> =
        offsets.iter().map(|own| kurbo::Affine::rotate(-angle) * own.to_point()).collect();
    let bounds = turned.iter().fold(Rect::ZERO, |bounds, &point| bounds.union_pt(point));
    let size =
        Size::new(bounds.width().max(1.0), bounds.height().max(0.2 * bounds.width()).max(1.0));
    let unit = |point: &Point| {
        let offset = *point - bounds.center();
        Point::new(0.5 + offset.x / size.width, 0.5 + offset.y / size.height)
    };
    turned.iter().map(unit).collect()
}

/// Edges that cross, and vertices that stand in the way of an edge.
fn tangles(points: &[Point], edges: &[[usize; 2]]) -> f64 {
    let line = |&[from, to]: &[usize; 2]| Line::new(points[from], points[to]);
    let parts = |one: Line, other: Line| {
        let side = |point: Point| (one.p1 - one.p0).cross(point - one.p0);
        side(other.p0) * side(other.p1) < 0.0
    };
    let of_edge = |edge: &[usize; 2]| {
        let crossings = edges
            .iter()
            .filter(|other| parts(line(edge), line(other)) && parts(line(other), line(edge)));
        let others = (0..points.len()).filter(|vertex| !edge.contains(vertex));
        let nearness = |own: usize| {
            (1.0 - line(edge).nearest(points[own], 0.01).distance_sq.sqrt() / CLEARANCE).max(0.0)
        };
        crossings.count() as f64 + 6.0 * others.map(nearness).sum::<f64>()
    };
    edges.iter().map(of_edge).sum()
}

/// Each point at the nearest free place of a lattice over `span`, which is made as dense as it must be.
fn on_lattice(points: &[Point], span: Rect, apart: Size) -> Vec<Point> {
    let columns = (span.width() / apart.width) as usize + 1;
    let rows = points.len().div_ceil(columns).max((span.height() / apart.height) as usize + 1);
    let share =
        |nth: usize, count: usize| if count > 1 { nth as f64 / (count - 1) as f64 } else { 0.5 };
    let place = |nth| {
        span.origin()
            + (
                share(nth % columns, columns) * span.width(),
                share(nth / columns, rows) * span.height(),
            )
    };
    let mut free: Vec<_> = (0..columns * rows).map(place).collect();
    let take_nearest = |point: &Point| {
        let nearest = (0..free.len())
            .min_by(|&a, &b| free[a].distance(*point).total_cmp(&free[b].distance(*point)));
        nearest.map_or(*point, |nth| free.swap_remove(nth))
    };
    points.iter().map(take_nearest).collect()
}

impl Places {
    pub fn new(count: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut edges: Vec<_> =
            edges.into_iter().filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        let tries = (0..STARTS).map(|start| normalised(settled(count, &edges, start)));
        Self(Arc::new(Mutex::new(
            tries
                .map(|points| (tangles(&points, &edges), points))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
                .1,
        )))
    }

    fn points(&self) -> MutexGuard<'_, Vec<Point>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The frames of vertices of this size within `area`, moved apart where they would touch, and
    /// what the unit square then stands for.
    pub fn frames(&self, size: Size, area: Rect) -> (Vec<Rect>, Rect) {
        let span = Rect::from_center_size(area.center(), (area.size() - size).max(Size::ZERO));
        let place = |unit: &Point| span.origin() + (unit.x * span.width(), unit.y * span.height());
        let (mut centres, apart): (Vec<_>, _) =
            (self.points().iter().map(place).collect(), size + GAP);
        for _ in 0..60 {
            let mut has_moved = false;
            for (one, other) in
                (0..centres.len()).flat_map(|one| (0..one).map(move |other| (one, other)))
            {
                let way = centres[one] - centres[other];
                let (across, down) = (apart.width - way.x.abs(), apart.height - way.y.abs());
                if across > 0.5 && down > 0.5 {
                    let push = if across / apart.width < down / apart.height {
                        Vec2::new(across.copysign(way.x), 0.0)
                    } else {
                        Vec2::new(0.0, down.copysign(way.y))
                    };
                    for (own, by) in [(one, push / 2.0), (other, -push / 2.0)] {
                        let Point { x, y } = centres[own] + by;
                        centres[own] =
                            Point::new(x.clamp(span.x0, span.x1), y.clamp(span.y0, span.y1));
                    }
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
        let touches = |one: Point, other: Point| {
            (one.x - other.x).abs() < size.width && (one.y - other.y).abs() < size.height
        };
        if (0..centres.len())
            .any(|own| centres[..own].iter().any(|&other| touches(centres[own], other)))
        {
            centres = on_lattice(&centres, span, apart);
        }
        (centres.into_iter().map(|centre| Rect::from_center_size(centre, size)).collect(), span)
    }

    /// About the area in which so many vertices of this size can be told apart.
    pub fn least_area(count: usize, size: Size) -> f64 {
        count as f64 * (size + GAP).area()
    }
}

impl Network {
    /// Puts a vertex at a point of the scene, as far as its span allows.
    pub fn drag(&self, vertex: usize, to: Point) {
        let share = |offset: f64, length: f64| (offset / length.max(1.0)).clamp(0.0, 1.0);
        let offset = to - self.span.origin();
        self.places.points()[vertex] =
            Point::new(share(offset.x, self.span.width()), share(offset.y, self.span.height()));
    }

    /// An edge from a vertex to itself, where there is no room for it above.
    pub fn loop_beside(frame: Rect) -> Vec<Point> {
        let (x, y) = (frame.x1 + 1.0, frame.center().y);
        [(x, y - 8.0), (x + 24.0, y - 12.0), (x + 24.0, y + 12.0), (x, y + 8.0)]
            .map(Point::from)
            .into()
    }

    /// An edge from rim to rim. With `bend` it bows out to its left, to leave room for another.
    pub fn route(tail: Rect, head: Rect, bend: f64) -> Vec<Point> {
        let rim = |frame: Rect, towards: Point| {
            let (way, reach) = (towards - frame.center(), frame.size() / 2.0 + Size::new(2.0, 2.0));
            frame.center()
                + way * (reach.width / way.x.abs()).min(reach.height / way.y.abs()).min(1.0)
        };
        if tail.center() == head.center() {
            let (x, y) = (tail.center().x, tail.y0 - 1.0);
            return [(x - 14.0, y), (x - 17.0, y - 20.0), (x + 17.0, y - 20.0), (x + 14.0, y)]
                .map(Point::from)
                .into();
        } else if bend == 0.0 {
            return vec![rim(tail, head.center()), rim(head, tail.center())];
        }
        let middle = tail.center().midpoint(head.center())
            - (head.center() - tail.center()).normalize().turn_90() * bend;
        vec![rim(tail, middle), middle, rim(head, middle)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_is_untangled_and_its_vertices_keep_apart_and_stay_where_they_are_dragged() {
        let edges: Vec<_> = (0..9).map(|nth| [nth * 4 % 9, (nth + 1) * 4 % 9]).collect();
        let (places, size, area) = (
            Places::new(9, edges.clone()),
            Size::new(60.0, 26.0),
            Rect::new(0.0, 0.0, 400.0, 220.0),
        );
        assert!(tangles(&places.points(), &edges) < 1.0);
        let (frames, span) = places.frames(size, area);
        for (nth, frame) in frames.iter().enumerate() {
            assert!(
                area.inflate(0.1, 0.1).contains_rect(*frame)
                    && frames[..nth].iter().all(|other| !other.overlaps(*frame))
            );
        }
        Network { places: places.clone(), span, vertices: Vec::new() }.drag(3, area.center());
        assert_eq!(places.frames(size, area).0[3].center(), area.center());
    }
}
