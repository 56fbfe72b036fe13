//! The stack in one column, retained records and the heap in another, and the links between them.
//!
//! Where the room is short, the records that the step is about stay, and those between them fold.

mod boxes;
mod card;
mod heap;
mod lanes;
mod links;
mod trees;

use std::collections::BTreeMap;
use std::ops::Range;

use kurbo::{Point, Rect, Size, Vec2};

use self::card::{Detail, NOTE, PADDING, Placed};
use self::heap::HeapLayout;
use super::card::{Card, State};
use super::diagram::StackDiagram;
use crate::scene::{Folding, Ink, Key, Label, Legend, Node, NodeKind, Reference, Scene};
use crate::source::grouped;

const DYNAMIC_LANE: f64 = 20.0;
const STACK_WIDTHS: (f64, f64) = (300.0, 440.0);
const SHELF_WIDTHS: (f64, f64) = (215.0, 300.0);
/// The heap may take more of the same column.
const WIDEST_HEAP: f64 = 520.0;
/// The cells that an upright block shows, as room gets shorter.
const HEAP_ROWS: [usize; 4] = [6, 4, 2, 1];
const MOST_STRUCTURES: usize = 16;
/// Right of the stack, without a shelf and with one.
const GUTTERS: (f64, f64) = (46.0, 58.0);
const GAP: f64 = 9.0;
const FOLD_HEIGHT: f64 = 25.0;
/// With the sheets that peep out below it.
const FOLD_PITCH: f64 = FOLD_HEIGHT + GAP + 6.0;
/// The shelf is out of step with the stack, so that arrows of the two do not line up.
const SHELF_DROP: f64 = 35.0;
/// As room gets shorter.
const DETAILS: [Detail; 7] = [
    Detail { most_cells: 12, most_lines: 3 },
    USUAL,
    Detail { most_cells: 7, ..USUAL },
    Detail { most_cells: 4, ..USUAL },
    Detail { most_cells: 2, ..USUAL },
    Detail { most_cells: 1, ..USUAL },
    BARE,
];
const USUAL: Detail = Detail { most_cells: 12, most_lines: 1 };
const BARE: Detail = Detail { most_cells: 0, ..USUAL };
/// Keys of records are their numbers, so folds count down from the far end.
const SHELF_FOLD_KEY: Key = Key(u64::MAX);

#[derive(Clone, Copy)]
struct Widths {
    stack: f64,
    gutter: f64,
    shelf: f64,
    heap: f64,
}

/// The records that get a card, by number.
type Shown = BTreeMap<u64, Detail>;

enum Row<'a> {
    Record(&'a Card, Detail),
    /// The depths of its records, and the numbers of the first and the last.
    Fold(Range<usize>, [u64; 2]),
}

impl StackDiagram {
    fn widths(&self, room: f64) -> Widths {
        let spare = (room - self.least_width()).max(0.0);
        let grown =
            |(least, most): (f64, f64), share: f64| (least + spare * share).min(most).floor();
        match self.has_side_column {
            true => Widths {
                stack: grown(STACK_WIDTHS, 0.6),
                gutter: GUTTERS.1,
                shelf: grown(SHELF_WIDTHS, 0.4),
                heap: (room - DYNAMIC_LANE - grown(STACK_WIDTHS, 0.6) - GUTTERS.1)
                    .clamp(SHELF_WIDTHS.0, WIDEST_HEAP)
                    .floor(),
            },
            false => {
                Widths { stack: grown(STACK_WIDTHS, 1.0), gutter: GUTTERS.0, shelf: 0.0, heap: 0.0 }
            }
        }
    }

    fn cards(&self) -> impl Iterator<Item = &Card> {
        self.stack.iter().map(|own| &own.card).chain(&self.passing).chain(&self.shelf)
    }

    fn rows(&self, shown: &Shown) -> Vec<Row<'_>> {
        let (mut rows, mut next_depth, mut next_number) = (Vec::new(), 0, 0);
        let mut popped = self
            .passing
            .iter()
            .filter_map(|card| Some((card, *shown.get(&card.number)?)))
            .peekable();
        for own in &self.stack {
            let Some(&detail) = shown.get(&own.card.number) else { continue };
            if let Some(caller) = own.card.dynamic.filter(|_| own.depth > next_depth) {
                rows.push(Row::Fold(next_depth..own.depth, [next_number, caller.to.number]));
            }
            // The record that a tail call has replaced stood before the new one.
            let replaced =
                std::iter::from_fn(|| popped.next_if(|(card, _)| card.number < own.card.number));
            rows.extend(
                replaced
                    .chain([(&own.card, detail)])
                    .map(|(card, detail)| Row::Record(card, detail)),
            );
            (next_depth, next_number) = (own.depth + 1, own.callee.unwrap_or(0));
        }
        rows.extend(popped.map(|(card, detail)| Row::Record(card, detail)));
        rows
    }

    fn shelved<'a>(&'a self, shown: &'a Shown) -> (impl Iterator<Item = (&'a Card, Detail)>, u64) {
        let is_folded =
            |card: &&Card| !shown.contains_key(&card.number) && card.state != State::Gone;
        let cards = self.shelf.iter().filter_map(|card| Some((card, *shown.get(&card.number)?)));
        (cards, self.unlisted + self.shelf.iter().filter(is_folded).count() as u64)
    }

    /// Of the stack's column, and of the shelf's.
    fn heights(&self, shown: &Shown, widths: Widths) -> [f64; 2] {
        let pitch = |card, width, detail| card::height(card, width, detail, &self.sentence) + GAP;
        let of_row = |row: Row<'_>| match row {
            Row::Record(card, detail) => {
                card::height(card, widths.stack, detail, &self.sentence) + GAP
            }
            Row::Fold(..) => FOLD_PITCH,
        };
        let (cards, folded) = self.shelved(shown);
        let shelf: f64 = cards.map(|(card, detail)| pitch(card, widths.shelf, detail)).sum();
        [
            self.rows(shown).into_iter().map(of_row).sum::<f64>() - GAP,
            shelf + if folded > 0 { FOLD_PITCH } else { 0.0 } - GAP,
        ]
    }

    /// The numbers of the records that the step is about.
    fn required(&self) -> Vec<u64> {
        let named = self.sentence.mentions().filter_map(|mention| match mention.reference {
            Reference::Node(key) | Reference::Cell(key, _) | Reference::Outcome(key) => Some(key.0),
            Reference::Temporary(_)
            | Reference::Tuple(_)
            | Reference::Links
            | Reference::Panel(_)
            | Reference::Source(_) => None,
        });
        let current = self.stack.last().map(|own| own.card.number);
        let ends =
            [self.path.first(), self.path.last()].into_iter().flatten().map(|end| end.number);
        current
            .into_iter()
            .chain(named)
            .chain(ends)
            .chain(self.passing.iter().map(|card| card.number))
            .collect()
    }

    /// The others, in the order in which they get the room that is left. Those of the first list
    /// are worth showing even with few of their cells.
    fn optional(&self) -> [Vec<u64>; 2] {
        let newest_first = || self.stack.iter().rev().map(|own| own.card.number);
        let path = self.path.iter().map(|target| target.number).take(self.environment.len());
        let near =
            path.chain(newest_first().take(2)).chain(self.environment.iter().copied().take(3));
        // The top level has no names, so it is the first to go.
        [
            near.chain(self.shelf.iter().rev().map(|card| card.number))
                .filter(|&number| number > 0)
                .collect(),
            newest_first().collect(),
        ]
    }

    fn choose(&self, widths: Widths, room: f64) -> Shown {
        let needed = self.heap.lay_out(&self.heap.needed, widths.heap, 1, &self.sentence).height;
        let fits = |shown: &Shown| {
            let [stack, shelf] = self.heights(shown, widths);
            stack <= room && shelf + if needed > 0.0 { GAP + needed } else { 0.0 } <= room
        };
        let is_known = |number: &u64| self.cards().any(|card| card.number == *number);
        let required = |detail| {
            self.required()
                .into_iter()
                .filter(is_known)
                .map(|number| (number, detail))
                .collect::<Shown>()
        };
        let Some(mut shown) = DETAILS.into_iter().map(required).find(fits) else {
            return required(BARE);
        };
        // One long card may have cost the others their cells, so each takes back what it can.
        for number in self.required().into_iter().filter(is_known) {
            let least = shown[&number];
            let limit = DETAILS.into_iter().find(|&detail| {
                shown.insert(number, detail);
                fits(&shown)
            });
            shown.insert(number, limit.unwrap_or(least));
        }
        let mut add = |number: u64, limits: &[Detail]| {
            let has_room = shown.contains_key(&number)
                || limits.iter().any(|&detail| {
                    shown.insert(number, detail);
                    fits(&shown)
                });
            if !has_room {
                shown.remove(&number);
            }
            has_room
        };
        let [near, others] = self.optional();
        for number in near.into_iter().filter(is_known) {
            add(number, &DETAILS[..5]);
        }
        for number in others {
            if !add(number, &DETAILS[..4]) {
                break;
            }
        }
        shown
    }

    /// The blocks that the step is about, and as many as fit of those that the cards point to.
    fn choose_heap(&self, shown: &Shown, width: f64, room: f64) -> HeapLayout {
        let lay_out = |roots: &[Key], rows| self.heap.lay_out(roots, width, rows, &self.sentence);
        let cards = self.stack.iter().rev().map(|own| &own.card).chain(&self.shelf);
        let (on_show, folded): (Vec<_>, Vec<_>) =
            cards.partition(|card| shown.contains_key(&card.number));
        let (first, others): (Vec<_>, Vec<_>) =
            on_show.into_iter().partition(|card| self.required().contains(&card.number));
        // A part of a structure is best seen within the whole, whoever holds that.
        let arrows =
            first.into_iter().chain(others).chain(folded.into_iter().rev()).flat_map(|card| {
                card.work
                    .iter()
                    .flat_map(|work| &work.arrows)
                    .chain(card.cells.iter().flat_map(|cell| &cell.arrows))
            });
        let mut all = [&self.heap.needed[..], &self.heap.unheld].concat();
        for key in arrows
            .map(|arrow| Key(arrow.to.number))
            .filter(|key| self.heap.blocks.contains_key(&key.0))
        {
            all.extend((!all.contains(&key) && all.len() < MOST_STRUCTURES).then_some(key));
        }
        let whole = HEAP_ROWS[..3]
            .iter()
            .map(|&rows| lay_out(&all, rows))
            .find(|layout| layout.height <= room);
        whole.unwrap_or_else(|| {
            let mut roots = self.heap.needed.clone();
            let rows = HEAP_ROWS[2..]
                .iter()
                .copied()
                .find(|&rows| lay_out(&roots, rows).height <= room)
                .unwrap_or(1);
            for &key in &all[roots.len()..] {
                roots.push(key);
                if lay_out(&roots, rows).height > room {
                    roots.pop();
                }
            }
            lay_out(&roots, rows)
        })
    }

    /// With long runs of records folded, and nothing else. No record moves in it while it lives.
    pub fn whole(&self) -> Scene {
        let paged_in = self.stack.iter().filter(|own| !own.is_paged_out).map(|own| &own.card);
        let shown =
            paged_in.chain(&self.passing).chain(&self.shelf).map(|card| (card.number, USUAL));
        let (shown, widths) = (shown.collect(), self.widths(self.least_width() + 100.0));
        let widths = Widths { heap: WIDEST_HEAP, ..widths };
        self.lay_out(
            &shown,
            self.choose_heap(&shown, widths.heap, f64::INFINITY),
            widths,
            SHELF_DROP,
        )
    }

    fn lay_out(&self, shown: &Shown, heap: HeapLayout, widths: Widths, shelf_drop: f64) -> Scene {
        let mut stage = links::Stage::default();
        let mut y = 0.0;
        for row in self.rows(shown) {
            match row {
                Row::Record(card, detail) => {
                    y = stage.add_card(
                        Placed::new(card, widths.stack, detail, &self.sentence).at(0.0, y),
                    ) + GAP
                }
                Row::Fold(depths, numbers) => {
                    let frame = Rect::new(0.0, y, widths.stack, y + FOLD_HEIGHT);
                    let key = Key(SHELF_FOLD_KEY.0 - 1 - depths.start as u64);

                    stage.add_fold(
                        fold(key, frame, &folded_records(depths.len() as u64, numbers)),
                        depths,
                    );
                    y += FOLD_PITCH;
                }
            }
        }
        let (x, (cards, folded)) = (widths.stack + widths.gutter, self.shelved(shown));
        y = shelf_drop;
        for (card, detail) in cards {
            y = stage.add_card(Placed::new(card, widths.shelf, detail, &self.sentence).at(x, y))
                + GAP;
        }
        if folded > 0 {
            let frame = Rect::new(x, y, x + widths.shelf, y + FOLD_HEIGHT);
            stage.add_shelf_fold(fold(
                SHELF_FOLD_KEY,
                frame,
                &format!("{} more set aside", grouped(folded)),
            ));
            y += FOLD_PITCH;
        }
        stage.add_heap(heap, Vec2::new(x, y));
        let mut scene = stage.linked(self, widths.stack..x);
        let frames = || {
            self.required().into_iter().filter_map(|number| Some(scene.node(Key(number))?.frame))
        };
        let (focus, together) = (frames().collect(), frames().reduce(|a, b| a.union(b)));
        (scene.focus, scene.together) = (focus, together);
        let is_drawn = |&(entry, _): &(Legend, _)| match entry {
            Legend::Link(kind) => scene.graph.edge_weights().any(|link| link.kind == kind),
            Legend::Patch(kind) => {
                scene.nodes().any(|node| node.patches.iter().any(|patch| patch.kind == kind))
            }
            Legend::Token(_) | Legend::Glyph(_) | Legend::Note => true,
        };
        Scene {
            extent: Rect::new(-DYNAMIC_LANE, 0.0, x + widths.shelf, 0.0),
            journey: self.journey.clone(),
            switches: self.switches.clone(),
            legend: self.legend.iter().copied().filter(is_drawn).collect(),
            has_dangling_link: self.has_dangling_link,
            ..scene
        }
    }
}

impl Folding for StackDiagram {
    fn least_width(&self) -> f64 {
        DYNAMIC_LANE
            + STACK_WIDTHS.0
            + if self.has_side_column { GUTTERS.1 + SHELF_WIDTHS.0 } else { GUTTERS.0 }
    }

    fn fit(&self, room: Size) -> Scene {
        let widths = self.widths(room.width);
        let shown = self.choose(widths, room.height);
        let [_, shelf] = self.heights(&shown, widths);
        let heap = self.choose_heap(&shown, widths.heap, room.height - shelf - GAP);
        let spare = room.height - shelf - if heap.height > 0.0 { GAP + heap.height } else { 0.0 };
        self.lay_out(
            &shown,
            heap,
            widths,
            spare.clamp(0.0, if shelf > 0.0 { SHELF_DROP } else { 0.0 }),
        )
    }
}

fn folded_records(count: u64, [first, last]: [u64; 2]) -> String {
    match (count, first) {
        (1, 0) => "folded: the top level".to_owned(),
        (1, _) => format!("folded: record #{last}"),
        (2, 0) => format!("folded: the top level and #{last}"),
        (2, _) => format!("folded: records #{first} and #{last}"),
        (_, 0) => format!("folded: {} records, up to #{last}", grouped(count - 1)),
        _ => format!("folded: {} records (#{first}, …, #{last})", grouped(count)),
    }
}

fn fold(key: Key, frame: Rect, text: &str) -> Node {
    let mut node = Node::new(key, NodeKind::Fold, frame);
    let anchor = Point::new(frame.x0 + PADDING, frame.center().y);
    node.labels.push(Label::new(text, anchor, frame.width() - 2.0 * PADDING, NOTE, Ink::Faint));
    node.handle.hint = Some("Click to see the whole stack".to_owned());
    node
}
