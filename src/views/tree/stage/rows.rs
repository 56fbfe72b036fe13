//! The tuples that no figure shows, in rows with a title each.

use kurbo::Point;

use super::text::{CODE, GAP, LINE, NOTE, caption, chip};
use crate::scene::{Ink, Key, Label, Node, Patch, PatchKind, Prose, Reference};
use crate::source::{counted, grouped};
use crate::views::tree::items::Item;
use crate::views::tree::keys;

const WIDEST_TITLE: f64 = 130.0;
/// For the note on what is left out.
const REMAINDER: f64 = 80.0;
const MOST_LINES: f64 = 32.0;
pub const STEP: f64 = LINE + GAP;

#[derive(Clone, Debug)]
pub struct Row {
    pub title: String,
    pub items: Vec<Item>,
    /// The parts of a rule, for a row that has that in place of tuples.
    pub code: Vec<String>,
    /// The tuples that it has besides.
    pub unlisted: u64,
    /// What it says when it has no tuple. Without that it is then left out.
    pub if_empty: Option<&'static str>,
    /// Whether it also lists the tuples that a figure shows.
    pub repeats_figures: bool,
}

fn is_named(item: &Item) -> bool {
    item.tone.is_some()
}

impl Row {
    pub fn new(title: impl Into<String>, items: Vec<Item>) -> Self {
        Self {
            title: title.into(),
            items,
            code: Vec::new(),
            unlisted: 0,
            if_empty: None,
            repeats_figures: false,
        }
    }

    /// From the origin down. What the sentence names is there however many lines that takes.
    fn nodes(&self, indent: f64, width: f64, most_lines: usize) -> (Vec<Node>, usize) {
        let place = |items: &[&Item], left_out: u64| {
            let (mut nodes, mut at) = (Vec::new(), Point::new(indent, 0.0));
            let mut advance = |own_width: f64| {
                if at.x > indent && at.x + own_width > width {
                    at = Point::new(indent, at.y + STEP);
                }
                (at, at.x += own_width + GAP).0
            };
            for item in items {
                let mut node = chip(item, &item.text, Point::ZERO, width - indent);
                node.move_by(advance(node.frame.width()).to_vec2());
                nodes.push(node);
            }
            for (nth, part) in self.code.iter().enumerate() {
                let start = advance(CODE.width(part).min(width - indent)) + (0.0, LINE / 2.0);
                nodes.push(caption(
                    keys::other((&self.title, nth)),
                    Label::new(part, start, width - start.x, CODE, Ink::Text),
                ));
            }
            let note = match (left_out, items.is_empty()) {
                (0, true) => self.if_empty.map(str::to_owned),
                (_, true) => Some(format!("adds {}", counted(left_out, "tuple"))),
                (0, false) => None,
                _ => Some(format!("+{} more", grouped(left_out))),
            };
            if let Some(note) = note {
                let start = advance(NOTE.width(&note).min(REMAINDER)) + (0.0, LINE / 2.0);
                nodes.push(caption(
                    keys::other((&self.title, "rest")),
                    Label::new(&note, start, width - start.x, NOTE, Ink::Faint),
                ));
            }
            (nodes, (at.y / STEP) as usize + 1)
        };
        let others = self.items.iter().filter(|own| !is_named(own)).count();
        let with_newest = |kept: usize| {
            let mut passed = 0;
            let shown = self
                .items
                .iter()
                .filter(|own| is_named(own) || (passed += 1, passed > others - kept).1);
            place(&shown.collect::<Vec<_>>(), self.unlisted + (others - kept) as u64)
        };
        // No line holds more than this many, and one fewer never takes more lines.
        let (mut low, mut high) = (0, others.min(most_lines * (width / 40.0) as usize));
        while low < high {
            let middle = (low + high).div_ceil(2);
            (low, high) = if with_newest(middle).1 <= most_lines {
                (middle, high)
            } else {
                (low, middle - 1)
            };
        }
        let (mut nodes, lines) = with_newest(low);
        let title =
            Label::new(&self.title, Point::new(3.0, LINE / 2.0), indent - GAP, NOTE, Ink::Faint);
        nodes.push(caption(keys::row(&self.title), title));
        (nodes, lines)
    }
}

/// From the origin down, and how far. The longest rows give up lines until all fit; then the first ones that
/// have nothing named are left out. The tuples that are `drawn` elsewhere are in none.
pub fn nodes(
    rows: &[Row],
    drawn: impl Fn(Key) -> bool,
    sentence: &Prose,
    width: f64,
    height: f64,
) -> (Vec<Node>, f64) {
    let mut rows: Vec<_> = rows
        .iter()
        .cloned()
        .filter_map(|mut row| {
            row.items.retain(|item| row.repeats_figures || !drawn(item.key));
            (!row.items.is_empty() || !row.code.is_empty() || row.if_empty.is_some()).then_some(row)
        })
        .collect();
    let indent = rows
        .iter()
        .map(|row| NOTE.width(&row.title).min(WIDEST_TITLE) + 2.6 * GAP)
        .fold(0.0, f64::max);
    let room = (height / STEP).clamp(1.0, MOST_LINES) as usize;
    // A row that is left out anyway need not be laid out.
    let tone = |key| sentence.tone_of(&Reference::Node(key));
    let is_needed =
        |row: &Row| row.items.iter().any(is_named) || tone(keys::row(&row.title)).is_some();
    let mut surplus = rows.len().saturating_sub(room);
    rows.retain(|row| surplus == 0 || is_needed(row) || (surplus -= 1, false).1);
    let mut laid_out: Vec<_> = rows.iter().map(|row| row.nodes(indent, width, room)).collect();
    let mut limits: Vec<_> = laid_out.iter().map(|(_, lines)| *lines).collect();
    while limits.iter().sum::<usize>() > room
        && let Some(longest) = limits.iter_mut().rev().max().filter(|lines| **lines > 1)
    {
        *longest -= 1;
    }
    for ((row, own), limit) in rows.iter().zip(&mut laid_out).zip(limits) {
        if limit < own.1 {
            *own = row.nodes(indent, width, limit);
        }
    }
    while laid_out.iter().map(|(_, lines)| lines).sum::<usize>() > room
        && let Some(spare) = rows.iter().position(|row| !is_needed(row))
    {
        rows.remove(spare);
        laid_out.remove(spare);
    }
    let (mut all, mut y) = (Vec::new(), 0.0);
    for (mut nodes, lines) in laid_out {
        for node in &mut nodes {
            let mark = tone(node.key).map(|tone| Patch {
                area: node.frame.inflate(3.0, 2.0),
                kind: PatchKind::Marked(tone),
            });
            node.patches.extend(mark);
            node.move_by((0.0, y).into());
        }
        all.extend(nodes);
        y += lines as f64 * STEP;
    }
    (all, y)
}
