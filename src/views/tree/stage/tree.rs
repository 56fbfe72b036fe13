//! The tree from its root down, a row for each depth, with as much detail as its room allows.

use kurbo::{Point, Rect, Size};
use petgraph::graph::NodeIndex;

use super::text::NOTE;
use super::tree_nodes::{Detail, HEIGHT, Placed, list};
use crate::scene::{Emphasis, Ink, Label, Link, LinkKind, NodeKind, Prose, Reference, Scene};
use crate::views::tree::shape::Shape;

const GAP: f64 = 5.0;
/// Between two rows.
const DROPS: (f64, f64) = (15.0, 34.0);
/// For a root and two choices, one of them beside a folded subtree.
pub const LEAST_HEIGHT: f64 = 3.0 * HEIGHT + 2.0 * DROPS.0 + 36.0;
/// Beside the tree, for the arrow of a jump.
const JUMP_LANE: f64 = 56.0;

/// The finished values that an iterator shows, and the share of the width that a label may take.
static OPTIONS: [(usize, f64); 9] =
    [(13, 0.6), (6, 0.6), (3, 0.6), (2, 0.6), (1, 0.6), (1, 0.48), (1, 0.38), (1, 0.3), (0, 0.55)];

/// For each row: its nodes, from left to right, and its height.
fn rows(nodes: &[Placed]) -> Vec<(Vec<usize>, f64)> {
    let mut rows =
        vec![(Vec::new(), HEIGHT); nodes.iter().map(|own| own.row + 1).max().unwrap_or(0)];
    for (index, Placed { node, row, .. }) in nodes.iter().enumerate() {
        rows[*row].0.push(index);
        rows[*row].1 = rows[*row].1.max(node.frame.height());
    }
    rows
}

fn least_size(nodes: &[Placed]) -> Size {
    let rows = rows(nodes);
    let width = |row: &Vec<usize>| {
        row.iter().map(|&own| nodes[own].node.frame.width() + GAP).sum::<f64>() - GAP
    };
    Size::new(
        rows.iter().map(|(row, _)| width(row)).fold(0.0, f64::max),
        rows.iter().map(|(_, height)| height + DROPS.0).sum::<f64>() - DROPS.0,
    )
}

/// The most detailed that fits, or else the least.
fn fitting(shape: &Shape, room: Size) -> Vec<Placed> {
    let deepest = shape.levels.len().saturating_sub(1);
    let detail = |opens_all, most_finished, skipped, share: f64| Detail {
        opens_all,
        most_finished,
        skipped,
        widest_label: room.width * share,
        widest_word: room.width * 0.6,
        writes_undone: share > 0.3,
        writes_all: false,
        sums_above: false,
    };
    let folded = |options: &'static [(usize, f64)]| {
        (0..=deepest).flat_map(move |skipped| {
            options.iter().map(move |&(most, share)| detail(false, most, skipped, share))
        })
    };
    // A choice that has just been taken back is worth more than the rows at the top.
    let folded = folded(&OPTIONS[..OPTIONS.len() - usize::from(shape.undone.is_some())])
        .chain(folded(&OPTIONS[OPTIONS.len() - 1..]));
    // A row takes at least this much, which rules most of them out unseen.
    let has_hope = |detail: &Detail| {
        (shape.levels.len() - detail.skipped) as f64 * (HEIGHT + DROPS.0) + HEIGHT <= room.height
    };
    let fits = |nodes: &Vec<Placed>| {
        least_size(nodes).width <= room.width && least_size(nodes).height <= room.height
    };
    // A bare value does not say whose it is, so full labels come before more nodes.
    let written_out = [
        (true, 13, 0.6),
        (false, 13, 0.6),
        (false, 3, 0.6),
        (false, 2, 0.48),
        (false, 1, 0.48),
        (false, 1, 0.38),
    ]
    .map(|(opens_all, most, share)| Detail {
        writes_all: true,
        ..detail(opens_all, most, 0, share)
    });
    let all = written_out[..1]
        .iter()
        .copied()
        .chain([detail(true, 13, 0, 0.6)].into_iter().filter(|_| shape.undone.is_none()))
        .chain(written_out[1..].iter().copied())
        .chain(written_out[2..].iter().map(|&detail| Detail { sums_above: true, ..detail }))
        .chain(folded)
        .filter(has_hope)
        .map(|detail| list(shape, detail));
    all.into_iter().find(fits).unwrap_or_else(|| list(shape, detail(false, 0, deepest, 0.55)))
}

/// The middle of each node. Children are centred under their parent, and then pushed apart and into
/// the room.
fn centres(nodes: &[Placed], rows: &[(Vec<usize>, f64)], width: f64) -> Vec<f64> {
    let (mut centres, own_width) =
        (vec![width / 2.0; nodes.len()], |own: usize| nodes[own].node.frame.width());
    for (row, _) in &rows[1..] {
        let mut free = 0.0;
        for family in row.chunk_by(|&a, &b| nodes[a].parent == nodes[b].parent) {
            let span: f64 = family.iter().map(|&own| own_width(own) + GAP).sum::<f64>() - GAP;
            free = (centres[nodes[family[0]].parent.unwrap_or(0)] - span / 2.0).max(free);
            for &own in family {
                centres[own] = free + own_width(own) / 2.0;
                free += own_width(own) + GAP;
            }
        }
        let mut limit = width;
        for &own in row.iter().rev() {
            centres[own] = centres[own].min(limit - own_width(own) / 2.0);
            limit = centres[own] - own_width(own) / 2.0 - GAP;
        }
    }
    centres
}

/// The size that shows all of it.
pub fn whole_size(shape: &Shape) -> Size {
    let nodes = list(
        shape,
        Detail {
            opens_all: true,
            most_finished: 13,
            skipped: 0,
            widest_label: 400.0,
            widest_word: 400.0,
            writes_undone: true,
            writes_all: false,
            sums_above: false,
        },
    );
    least_size(&nodes) + Size::new(JUMP_LANE, 0.0)
}

/// Gives where it ends.
pub fn draw(shape: &Shape, sentence: &Prose, area: Rect, scene: &mut Scene) -> f64 {
    let width = area.width() - if shape.jump.is_some() { JUMP_LANE } else { 0.0 };
    let nodes = fitting(shape, Size::new(width, area.height()));
    let (rows, size) = (rows(&nodes), least_size(&nodes));
    let (centres, drop) = (
        centres(&nodes, &rows, width.max(size.width)),
        (DROPS.0 + (area.height() - size.height) / rows.len().max(5) as f64)
            .clamp(DROPS.0, DROPS.1),
    );
    let tops: Vec<_> = rows
        .iter()
        .scan(area.y0, |y, (_, height)| Some(std::mem::replace(y, *y + height + drop)))
        .collect();
    let (first, mut path) = (scene.graph.node_count(), Vec::new());
    for (Placed { mut node, parent, row, is_on_path }, centre) in nodes.into_iter().zip(centres) {
        node.move_by((area.x0 + centre - node.frame.width() / 2.0, tops[row]).into());
        let references =
            node.anchors.iter().map(|own| own.reference.clone()).chain([Reference::Node(node.key)]);
        node.emphasis = references
            .filter_map(|own| sentence.tone_of(&own))
            .next()
            .map_or(node.emphasis, Emphasis::Named);
        let (frame, is_untried) = (node.frame, node.kind == NodeKind::Ghost);
        let own = scene.graph.add_node(node);
        path.extend(is_on_path.then_some(own));
        if let Some(parent) = parent.map(|parent| NodeIndex::new(first + parent)) {
            let above = scene.graph[parent].frame;
            // Past any taller node of its row, and only then aside.
            let (start, corner) = (
                Point::new(above.center().x, above.y1),
                Point::new(above.center().x, tops[row] - drop),
            );
            let mut route = vec![start, corner, Point::new(frame.center().x, frame.y0)];
            route.dedup_by(|a, b| a.distance(*b) < 0.5);
            let kind = if is_untried { LinkKind::DashedWire } else { LinkKind::Wire };
            scene.graph.add_edge(
                parent,
                own,
                Link {
                    lit: is_on_path,
                    ink: is_untried.then_some(Ink::Border),
                    ..Link::new(kind, route)
                },
            );
        }
    }
    if let (Some(depth), Some(&last)) = (shape.jump, path.last()) {
        let above_last = shape.first_depth + shape.levels.len() - 1 - depth;
        add_jump(last, path[(path.len() - 1).saturating_sub(above_last)], area.x0 + width, scene);
    }
    tops[rows.len() - 1] + rows[rows.len() - 1].1
}

/// From under the failed node, up the lane at `left`, and onto the top of the choice that goes on.
fn add_jump(from: NodeIndex, to: NodeIndex, left: f64, scene: &mut Scene) {
    let ([tail, head], lane) = ([from, to].map(|own| scene.graph[own].frame), left + 10.0);
    let (start, end) = (Point::new(tail.center().x, tail.y1), Point::new(head.x1 - 8.0, head.y0));
    let route = vec![
        start,
        start + (0.0, 8.0),
        Point::new(lane, start.y + 8.0),
        Point::new(lane, end.y - 11.0),
        end - (0.0, 11.0),
        end,
    ];
    let caption = Label::new(
        "jump",
        Point::new(lane + 5.0, (start.y + end.y) / 2.0),
        JUMP_LANE,
        NOTE,
        Ink::Purple,
    );
    scene.graph.add_edge(
        from,
        to,
        Link {
            caption: Some(caption),
            ink: Some(Ink::Purple),
            ..Link::new(LinkKind::Dashed, route)
        },
    );
}
