//! A value of a recursive type as a tree that grows downwards. Constructors without arguments are left out.

use std::collections::HashSet;

use kurbo::{Point, Rect};

use super::boxes::{self, CELL_HEIGHT};
use super::heap::{BELOW, CHANNEL, Placer};
use crate::scene::Key;
use crate::views::stack::card::Arrow;
use crate::views::stack::heap::{BlockCard, Form};

const GAP: f64 = 6.0;
/// The room of a branch that has no box here, so that left and right can be told apart.
const STUB: f64 = 12.0;

enum Branch<'a> {
    Nothing,
    /// It is drawn elsewhere.
    Shared(Arrow),
    Own(Subtree<'a>),
}

struct Subtree<'a> {
    card: &'a BlockCard,
    /// It ends in `…` where its branches have no room.
    text: String,
    branches: Vec<Branch<'a>>,
    width: f64,
}

impl Branch<'_> {
    fn width(&self) -> f64 {
        if let Self::Own(subtree) = self { subtree.width } else { STUB }
    }
}

fn span(branches: &[Branch]) -> f64 {
    branches.iter().map(|branch| branch.width() + GAP).sum::<f64>() - GAP
}

impl<'a> Placer<'a> {
    fn subtree(&self, card: &'a BlockCard, levels: usize, taken: &mut HashSet<Key>) -> Subtree<'a> {
        taken.insert(card.key);
        let mut text =
            if let Form::TreeNode(text) = &card.form { text.clone() } else { String::new() };
        let (mut branches, mut is_cut) = (Vec::new(), false);
        for cell in &card.cells {
            let key = cell.arrow.map(|arrow| Key(arrow.to.number));
            branches.push(match cell.arrow.zip(key) {
                None => Branch::Nothing,
                Some((arrow, key)) if taken.contains(&key) || self.placed.contains(&key) => {
                    Branch::Shared(arrow)
                }
                Some((_, key)) if let Some(child) = self.unplaced(key).filter(|_| levels > 1) => {
                    Branch::Own(self.subtree(child, levels - 1, taken))
                }
                Some(_) => {
                    is_cut = true;
                    Branch::Nothing
                }
            });
        }
        text += if is_cut { "…" } else { "" };
        Subtree { card, width: boxes::tree_node_width(&text).max(span(&branches)), text, branches }
    }

    /// With as many levels as fit. Gives where it ends.
    pub(super) fn tree(&mut self, card: &'a BlockCard, at: Point) -> f64 {
        let (room, with) =
            (self.right() - at.x, |levels| self.subtree(card, levels, &mut HashSet::new()));
        let mut tree = (2..=self.most_rows + 1)
            .rev()
            .map(with)
            .find(|tree| tree.width <= room)
            .unwrap_or_else(|| with(1));
        tree.width = tree.width.min(room);
        self.draw(&tree, at, true, at.x > 0.0).1
    }

    /// Gives its root's box, and where it ends.
    fn draw(
        &mut self,
        tree: &Subtree<'a>,
        at: Point,
        is_root: bool,
        is_nested: bool,
    ) -> (Rect, f64) {
        let width = boxes::tree_node_width(&tree.text).min(tree.width);
        // Beside a cell, an arrow waits for it at the left edge.
        let left = if is_root && is_nested { at.x } else { at.x + (tree.width - width) / 2.0 };
        let frame = self.add(
            boxes::tree_node(
                tree.card,
                &tree.text,
                Rect::from_origin_size((left, at.y), (width, CELL_HEIGHT)),
                self.sentence,
            ),
            is_nested,
        );
        let (mut x, mut bottom) = (at.x + (tree.width - span(&tree.branches)) / 2.0, frame.y1);
        for (index, branch) in tree.branches.iter().enumerate() {
            let tail = Point::new(
                frame.x0 + width * (index as f64 + 0.5) / tree.branches.len() as f64,
                frame.y1,
            );
            match branch {
                Branch::Nothing => {}
                Branch::Shared(arrow)
                    if !is_nested
                        && index == 0
                        && self.by_the_left(tree.card.key, *arrow, tail) => {}
                Branch::Shared(arrow) => {
                    self.roundabout(tree.card.key, *arrow, &[tail, tail + (0.0, BELOW)], false)
                }
                Branch::Own(subtree) => {
                    let (child, end) =
                        self.draw(subtree, Point::new(x, frame.y1 + CHANNEL), false, is_nested);
                    self.straight(
                        tree.card.key,
                        subtree.card.key,
                        [tail, Point::new(child.center().x, child.y0)],
                    );
                    bottom = bottom.max(end);
                }
            }
            x += branch.width() + GAP;
        }
        (frame, bottom)
    }
}
