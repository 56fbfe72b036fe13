//! The heap in a column: an array is a row with indexes, and a collection a chain. A block that
//! points to other blocks stands upright, with each of them beside its cell.
//!
//! Between any two rows runs a free channel. An arrow that cannot go straight takes those, and a
//! lane down the right side.

use std::collections::{HashMap, HashSet};

use kurbo::{Point, Rect};

use super::boxes::{self, CELL_HEIGHT};
use super::card::NOTE;
use crate::frames::machine::Tag;
use crate::scene::{Ink, Key, Label, Node, NodeKind, Prose};
use crate::source::grouped;
use crate::views::stack::card::Arrow;
use crate::views::stack::heap::{self, BlockCard, BlockCell, Form, HeapDiagram};

pub const CHANNEL: f64 = 20.0;
/// From a box to the arrows that come in above it, and to those that leave under it.
const ABOVE: f64 = 13.0;
pub const BELOW: f64 = 4.0;
const ARROW: f64 = 20.0;
const LEFT_LANE: f64 = 6.0;
const RIGHT_LANE: f64 = 9.0;
/// With less room than this, a block is not placed beside the cell that points to it.
const LEAST_WIDTH: f64 = 84.0;
const TITLE_HEIGHT: f64 = 20.0;
const TITLE_KEY: Key = Key(heap::FIRST_KEY - 1);

/// A box, and the ways to it.
pub struct Site {
    pub node: Node,
    /// The channel above the whole structure, where the box is not in that one's first row.
    pub detour: Option<f64>,
}

/// An arrow that starts in a box.
pub struct Exit {
    pub from: Key,
    pub arrow: Arrow,
    /// Up to the right lane; or up to the arrow's head, if that is all there is to it.
    pub route: Vec<Point>,
    pub is_complete: bool,
    /// The way to the column's left edge.
    pub leftwards: Vec<Point>,
}

/// With the column's top left corner at the origin.
#[derive(Default)]
pub struct HeapLayout {
    pub sites: Vec<Site>,
    pub exits: Vec<Exit>,
    pub width: f64,
    pub height: f64,
}

impl HeapLayout {
    fn lane(&self) -> f64 {
        self.width - 2.0
    }

    /// From the column's left edge to a box, or to one of its cells.
    pub fn way_in(&self, site: &Site, cell: Option<u32>) -> Vec<Point> {
        let (frame, head) = (site.node.frame, boxes::head_of(&site.node, cell));
        if frame.x0 == 0.0 && (cell.is_none() || head.y > frame.y0) {
            return vec![Point::new(
                0.0,
                if cell.is_some() { head.y } else { frame.y0 + CELL_HEIGHT / 2.0 },
            )];
        }
        match site.detour {
            None => vec![
                Point::new(0.0, frame.y0 - ABOVE),
                Point::new(head.x, frame.y0 - ABOVE),
                Point::new(head.x, frame.y0),
            ],
            Some(y) => [Point::new(0.0, y), Point::new(self.lane(), y)]
                .into_iter()
                .chain(self.way_from_the_right(site, cell))
                .collect(),
        }
    }

    pub fn way_from_the_right(&self, site: &Site, cell: Option<u32>) -> [Point; 3] {
        let (top, x) = (site.node.frame.y0, boxes::head_of(&site.node, cell).x);
        [Point::new(self.lane(), top - ABOVE), Point::new(x, top - ABOVE), Point::new(x, top)]
    }
}

pub(super) struct Placer<'a> {
    pub heap: &'a HeapDiagram,
    pub sentence: &'a Prose,
    /// The cells that an upright block shows, unless the step is about more.
    pub most_rows: usize,
    /// The blocks that a record points to. A chain does not fold them away without an arrow.
    roots: &'a [Key],
    pub placed: HashSet<Key>,
    layout: HeapLayout,
    /// Where the structure in hand starts.
    top: f64,
}

impl<'a> Placer<'a> {
    pub fn right(&self) -> f64 {
        self.layout.width - RIGHT_LANE
    }

    pub fn unplaced(&self, key: Key) -> Option<&'a BlockCard> {
        self.heap.blocks.get(&key.0).filter(|_| !self.placed.contains(&key))
    }

    /// The rows of a tree are level with each other, so an arrow can come in between any two.
    fn is_in_tree(&self, key: Key) -> bool {
        self.heap.blocks.get(&key.0).is_some_and(|card| matches!(card.form, Form::TreeNode(_)))
    }

    fn has_child(&self, cell: &BlockCell) -> bool {
        cell.arrow.is_some_and(|arrow| self.heap.blocks.contains_key(&arrow.to.number))
    }

    pub fn add(&mut self, node: Node, is_nested: bool) -> Rect {
        let (frame, detour) = (
            node.frame,
            (is_nested || (node.frame.y0 > self.top && !self.is_in_tree(node.key)))
                .then_some(self.top - ABOVE),
        );
        self.placed.insert(node.key);
        self.layout.sites.push(Site { node, detour });
        frame
    }

    pub fn straight(&mut self, from: Key, to: Key, route: [Point; 2]) {
        let arrow = Arrow::to_block(to);
        self.layout.exits.push(Exit {
            from,
            arrow,
            route: route.into(),
            is_complete: true,
            leftwards: Vec::new(),
        });
    }

    /// To a node of a tree in this column, by a lane just left of it. Tells whether there is such a node.
    pub fn by_the_left(&mut self, from: Key, arrow: Arrow, tail: Point) -> bool {
        let is_target = |site: &&Site| site.node.key.0 == arrow.to.number && site.detour.is_none();
        let Some(frame) = self.layout.sites.iter().find(is_target).map(|site| site.node.frame)
        else {
            return false;
        };
        let (below, above, x) = (tail.y + BELOW + 3.0, frame.y0 - ABOVE + 4.0, frame.x0 + 6.0);
        let route = [
            (tail.x, tail.y),
            (tail.x, below),
            (-LEFT_LANE, below),
            (-LEFT_LANE, above),
            (x, above),
            (x, frame.y0),
        ];
        self.layout.exits.push(Exit {
            from,
            arrow,
            route: route.map(Point::from).into(),
            is_complete: true,
            leftwards: Vec::new(),
        });
        true
    }

    /// An arrow that leaves along `start`, from whose end the way to the right is free.
    pub fn roundabout(
        &mut self,
        from: Key,
        arrow: Arrow,
        start: &[Point],
        is_free_to_the_left: bool,
    ) {
        let y = start[start.len() - 1].y;
        let to = |x| start.iter().copied().chain([Point::new(x, y)]).collect();
        let leftwards = if is_free_to_the_left { to(0.0) } else { Vec::new() };
        self.layout.exits.push(Exit {
            from,
            arrow,
            route: to(self.layout.lane()),
            is_complete: false,
            leftwards,
        });
    }

    /// Gives where it ends.
    fn place(&mut self, card: &'a BlockCard, at: Point) -> f64 {
        match card.form {
            Form::Item { .. } => self.chain(card, at),
            Form::TreeNode(_) => self.tree(card, at),
            Form::Array { .. } | Form::Cell(_) | Form::Data { .. }
                if card.cells.iter().any(|cell| self.has_child(cell)) =>
            {
                self.upright(card, at)
            }
            Form::Array { .. } | Form::Cell(_) | Form::Data { .. } => {
                let row = boxes::row(card, at, self.right() - at.x, self.sentence);
                self.flat(card, row, at.x > 0.0).y1
            }
        }
    }

    /// A box whose cells are side by side, and the arrows of those.
    fn flat(&mut self, card: &BlockCard, node: Node, is_nested: bool) -> Rect {
        let tails: Vec<_> = card
            .cells
            .iter()
            .filter_map(|cell| Some((cell.arrow?, boxes::area_of(&node, cell.index)?.center().x)))
            .collect();
        let frame = self.add(node, is_nested);
        for (arrow, x) in tails {
            self.roundabout(
                card.key,
                arrow,
                &[Point::new(x, frame.y1), Point::new(x, frame.y1 + BELOW)],
                !is_nested,
            );
        }
        frame
    }

    /// Places what a cell points to beside it, if it can, and gives where that ends.
    fn beside(&mut self, from: Key, cell: &BlockCell, corner: Point) -> f64 {
        let (tail, bottom) = (corner + (0.0, CELL_HEIGHT / 2.0), corner.y + CELL_HEIGHT);
        let Some(arrow) = cell.arrow else { return bottom };
        match self
            .unplaced(Key(arrow.to.number))
            .filter(|_| self.right() - corner.x - ARROW >= LEAST_WIDTH)
        {
            Some(child) => {
                self.straight(from, child.key, [tail, tail + (ARROW, 0.0)]);
                self.place(child, corner + (ARROW, 0.0))
            }
            None => {
                self.roundabout(from, arrow, &[tail], false);
                bottom
            }
        }
    }

    fn upright(&mut self, card: &'a BlockCard, at: Point) -> f64 {
        let cells = boxes::chosen(card, |cells| cells.len() <= self.most_rows);
        let has_room = self.right() - at.x >= 2.0 * LEAST_WIDTH - 20.0;
        let text = |placer: &Self, cell: &BlockCell| {
            let is_drawn = placer.has_child(cell)
                && (has_room
                    || cell.arrow.is_some_and(|own| placer.placed.contains(&Key(own.to.number))));
            if is_drawn { boxes::POINTER.to_owned() } else { cell.text.clone() }
        };
        let texts: Vec<_> = cells.iter().map(|cell| text(self, cell)).collect();
        let width = boxes::upright_width(card, &cells, &texts).min(if has_room {
            self.right() - at.x - ARROW - LEAST_WIDTH
        } else {
            self.right() - at.x
        });
        self.placed.insert(card.key);
        let (mut rows, mut y, mut bottom, mut next) = (Vec::new(), at.y, at.y, 0);
        for (cell, text) in cells.into_iter().zip(texts) {
            y += if cell.index > next { boxes::GAP_HEIGHT } else { 0.0 };
            bottom = self.beside(card.key, cell, Point::new(at.x + width, y));
            rows.push((cell, text, y));
            (y, next) =
                (if cell.arrow.is_some() { bottom + CHANNEL } else { bottom }, cell.index + 1);
        }
        let node = boxes::upright(card, at, width, &rows, self.sentence);
        self.add(node, at.x > 0.0).y1.max(bottom)
    }

    /// The first item from `next` on that has a box or is to get one, and how many come before it.
    fn resumption(&self, length: u32, mut next: Option<Key>) -> (Option<Key>, u32) {
        // A list may lead back into itself.
        for _ in 0..self.heap.blocks.len() {
            let Some(&BlockCard { key, form: Form::Item { length: own, next: later }, .. }) =
                next.and_then(|key| self.heap.blocks.get(&key.0))
            else {
                break;
            };
            if self.placed.contains(&key) || self.roots.contains(&key) {
                return (Some(key), length.saturating_sub(own));
            }
            next = later;
        }
        (None, length)
    }

    fn chain(&mut self, first: &'a BlockCard, start: Point) -> f64 {
        let is_upright =
            self.has_child(&first.cells[0]) && self.right() - start.x >= 2.0 * LEAST_WIDTH;
        let (mut card, mut at, mut shown) = (first, start, 1);
        loop {
            let Form::Item { length, next } = card.form else { return at.y };
            let (pointer, room) =
                (is_upright && self.has_child(&card.cells[0]), self.right() - at.x);
            let room =
                if length > 1 && !is_upright { room - ARROW - boxes::LEAST_FOLD } else { room };
            let node = boxes::item(card, at, room, pointer, self.sentence);
            let (frame, bottom) = if is_upright {
                let frame = self.add(node, start.x > 0.0);
                (frame, self.beside(card.key, &card.cells[0], Point::new(frame.x1, frame.y0)))
            } else {
                let frame = self.flat(card, node, start.x > 0.0);
                (frame, frame.y1)
            };
            if length == 1 {
                return bottom;
            }
            let (tail, after) = match is_upright {
                true => (Point::new(frame.x0 + 12.0, frame.y1), Point::new(at.x, bottom + CHANNEL)),
                false => {
                    (Point::new(frame.x1, frame.center().y), Point::new(frame.x1 + ARROW, at.y))
                }
            };
            let head =
                if is_upright { Point::new(tail.x, after.y) } else { Point::new(after.x, tail.y) };
            let is_next = |own: &&BlockCard| matches!(own.form, Form::Item { length: own, .. } if own + 1 == length || own >= Tag::ENDLESS);
            let has_room = |own: &&BlockCard| match is_upright {
                true => shown < self.most_rows,
                false => {
                    after.x
                        + boxes::item_width(own)
                        + if length > 2 { ARROW + boxes::LEAST_FOLD } else { 0.0 }
                        <= self.right()
                }
            };
            if let Some(following) =
                next.and_then(|key| self.unplaced(key)).filter(is_next).filter(has_room)
            {
                self.straight(card.key, following.key, [tail, head]);
                (card, at, shown) = (following, after, shown + 1);
                continue;
            }
            let (resumed, skipped) = self.resumption(length - 1, next);
            let (mut from, mut way, mut bottom) = (card.key, vec![tail], bottom);
            way.extend(is_upright.then_some(Point::new(tail.x, bottom + BELOW)));
            if skipped > 0 {
                let fold = boxes::fold(
                    card.key,
                    after,
                    self.right() - after.x,
                    &if length >= Tag::ENDLESS {
                        "…".to_owned()
                    } else {
                        format!("+{}", grouped(skipped.into()))
                    },
                );
                self.straight(card.key, fold.key, [tail, head]);
                from = fold.key;
                let frame = self.add(fold, start.x > 0.0);
                (way, bottom) =
                    (vec![Point::new(frame.x1, frame.center().y)], bottom.max(frame.y1));
            }
            if let Some(resumed) = resumed {
                self.roundabout(from, Arrow::to_block(resumed), &way, false);
            }
            return bottom;
        }
    }

    fn structure(&mut self, card: &'a BlockCard) {
        let first_exit = self.layout.exits.len();
        self.top =
            self.layout.height + if self.layout.sites.len() > 1 { CHANNEL } else { ABOVE + 2.0 };
        self.layout.height = self.place(card, Point::new(0.0, self.top));
        let (lane, y) = (self.layout.lane(), self.layout.height + BELOW);
        for exit in
            self.layout.exits[first_exit..].iter_mut().filter(|exit| exit.leftwards.is_empty())
        {
            exit.leftwards = exit
                .route
                .iter()
                .copied()
                .chain([Point::new(lane, y), Point::new(0.0, y)])
                .collect();
        }
    }
}

impl HeapDiagram {
    /// Draws the structures that start at `roots`, the oldest first. One that is part of another
    /// is drawn there, if there is room.
    pub(super) fn lay_out(
        &self,
        roots: &[Key],
        width: f64,
        most_rows: usize,
        sentence: &Prose,
    ) -> HeapLayout {
        let mut cards: Vec<_> = roots.iter().filter_map(|key| self.blocks.get(&key.0)).collect();
        if cards.is_empty() {
            return HeapLayout::default();
        }
        let depths = self.depths(&cards);
        cards.sort_by_key(|card| (depths.get(&card.key).copied().unwrap_or(0), card.key.0));
        let mut title =
            Node::new(TITLE_KEY, NodeKind::Caption, Rect::new(0.0, 0.0, width, TITLE_HEIGHT));
        title.labels.push(Label::new(
            "heap",
            Point::new(2.0, TITLE_HEIGHT / 2.0),
            width,
            NOTE,
            Ink::Faint,
        ));
        let layout = HeapLayout {
            sites: vec![Site { node: title, detour: None }],
            exits: Vec::new(),
            width,
            height: TITLE_HEIGHT,
        };
        let mut placer = Placer {
            heap: self,
            sentence,
            most_rows,
            roots,
            placed: HashSet::new(),
            layout,
            top: 0.0,
        };
        for card in cards {
            if !placer.placed.contains(&card.key) {
                placer.structure(card);
            }
        }
        placer.layout.height += BELOW + 2.0;
        placer.layout
    }

    /// For each block, how many of these others lead to it.
    fn depths(&self, roots: &[&BlockCard]) -> HashMap<Key, usize> {
        let mut depths = HashMap::new();
        for root in roots {
            let (mut seen, mut pending) = (HashSet::from([root.key]), vec![*root]);
            while let Some(card) = pending.pop() {
                let rest = if let Form::Item { next, .. } = card.form { next } else { None };
                let children = card
                    .cells
                    .iter()
                    .filter_map(|cell| Some(Key(cell.arrow?.to.number)))
                    .chain(rest);
                for child in children
                    .filter(|&key| seen.insert(key))
                    .filter_map(|key| self.blocks.get(&key.0))
                {
                    *depths.entry(child.key).or_default() += 1;
                    pending.push(child);
                }
            }
        }
        depths
    }
}
