//! Which nodes of the tree are drawn at some level of detail, and how each looks.

use kurbo::{Point, Rect};

use super::text::{CODE, NOTE, PADDING, STRONG, centred};
use crate::scene::{Anchor, Emphasis, Font, Glyph, Handle, Ink, Key, Node, NodeKind, Reference};
use crate::sky::machine::{Finished, Frame, Verdict};
use crate::source::{counted, grouped, nesting};
use crate::views::tree::choices::{ASSUME, ordinal};
use crate::views::tree::keys::{self, Part};
use crate::views::tree::shape::{Done, Shape};

pub const HEIGHT: f64 = 25.0;
const TEXT_LINE: f64 = 18.0;

#[derive(Clone, Copy)]
pub struct Detail {
    /// Whether finished subtrees are open without having been clicked.
    pub opens_all: bool,
    /// Of each iterator. Older ones are summed up.
    pub most_finished: usize,
    /// The levels at the top that are left out.
    pub skipped: usize,
    /// A label is wrapped to this width, and only a word beyond the other is cut.
    pub widest_label: f64,
    pub widest_word: f64,
    /// Whether the choice that was just taken back is written out.
    pub writes_undone: bool,
    /// Whether every finished choice is, and not only its value.
    pub writes_all: bool,
    /// Whether the finished values above the last level are all summed up.
    pub sums_above: bool,
}

/// In preorder. Each node stands at the origin.
pub struct Placed {
    pub node: Node,
    pub parent: Option<usize>,
    pub row: usize,
    pub is_on_path: bool,
}

fn glyph(verdict: Verdict) -> Glyph {
    match verdict {
        Verdict::Failed => Glyph::Square,
        Verdict::FailedAtEnd => Glyph::Slanted,
        Verdict::Solved => Glyph::Hexagon,
    }
}

fn boxed(key: Key, kind: NodeKind, lines: &[String], font: Font, widest: f64) -> Node {
    let height = HEIGHT + TEXT_LINE * (lines.len() - 1) as f64;
    // The taller a round or slanted box is, the more its sides cut into the first and last lines.
    let for_corners = 4.0 * lines.len().saturating_sub(2) as f64;
    let padding = PADDING + for_corners + if lines.len() > 1 { 5.0 } else { 2.0 };
    let width = lines
        .iter()
        .map(|line| font.width(line) + 2.0 * padding)
        .fold(HEIGHT, f64::max)
        .min(widest + 2.0 * for_corners);
    let mut node = Node::new(key, kind, Rect::new(0.0, 0.0, width, height));
    let ink = if kind == NodeKind::Ghost { Ink::Faint } else { Ink::Text };
    node.labels.extend(lines.iter().enumerate().map(|(nth, line)| {
        let middle = Point::new(width / 2.0, HEIGHT / 2.0 + TEXT_LINE * nth as f64);
        centred(
            line,
            Rect::from_center_size(middle, (width - 2.0 * padding + 0.5, TEXT_LINE)),
            font,
            ink,
        )
    }));
    node
}

/// On up to five lines, broken after commas where that is enough.
fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    let is_too_long = |part: &str| STRONG.width(part.trim_end()) > room;
    for part in text
        .split_inclusive(", ")
        .flat_map(|part| part.split_inclusive(move |c| c == ' ' && is_too_long(part)))
    {
        let count = lines.len();
        match &mut lines[count - 1] {
            line if line.is_empty()
                || count == 5
                || STRONG.width(line) + STRONG.width(part.trim_end()) <= room =>
            {
                *line += part
            }
            _ => lines.push(part.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

fn summed(key: Key, choices: u64, solutions: u64) -> Node {
    let glyph = if solutions > 0 { Glyph::FruitfulSubtree } else { Glyph::Subtree };
    let found =
        if solutions > 0 { counted(solutions, "solution") } else { "no solution".to_owned() };
    boxed(
        key,
        NodeKind::Glyph(glyph),
        &[format!("{},", counted(choices, "choice")), found],
        NOTE,
        f64::INFINITY,
    )
}

struct Lister {
    undone: Option<u64>,
    detail: Detail,
    all: Vec<Placed>,
}

impl Lister {
    fn add(&mut self, node: Node, parent: Option<usize>, is_on_path: bool) -> usize {
        let row = parent.map_or(0, |parent| self.all[parent].row + 1);
        self.all.push(Placed { node, parent, row, is_on_path });
        self.all.len() - 1
    }

    /// Without `is_explained`, no choice of the path beside them says whose values they are.
    fn add_finished(&mut self, all: &[Done], parent: usize, mut is_explained: bool) {
        let is_opened = |done: &Done| done.below.as_ref().is_some_and(|(_, is_opened)| *is_opened);
        let oldest = all
            .len()
            .saturating_sub(self.detail.most_finished)
            .min(all.iter().position(is_opened).unwrap_or(all.len()));
        // One leaf takes less room than its summary.
        let oldest = if oldest == 1 && all[0].summary.choices == 1 { 0 } else { oldest };
        let (older, newer) = all.split_at(
            oldest.max(usize::from(all.first().is_some_and(|own| own.summary.siblings > 1))),
        );
        if let Some(first) = older.first() {
            let sum = |of: fn(&Finished) -> u64| older.iter().map(|done| of(&done.summary)).sum();
            let mut node = summed(
                keys::other((first.summary.step, "older")),
                sum(|own| own.choices),
                sum(|own| own.solutions),
            );
            let hint = format!(
                "The first {}, and all that followed",
                counted(sum(|own| own.siblings), "value")
            );
            node.handle =
                Handle { hint: Some(hint), step: Some(first.summary.step), ..Handle::default() };
            let reference = |done: &Done| Reference::Node(Part::Choice(done.summary.step).key());
            node.anchors.extend(
                older.last().map(|last| Anchor::new(reference(last), node.frame, NOTE.size)),
            );
            self.add(node, Some(parent), false);
        }
        for Done { summary, wording, rank, last_step, failure, below } in newer {
            let is_leaf = summary.choices == 1;
            let text = match &wording.brief {
                Some(brief) if self.detail.writes_all && brief.starts_with(ASSUME) => {
                    format!("{ASSUME} {}", wording.whole)
                }
                _ if self.detail.writes_all => wording.whole.clone(),
                Some(_) if self.undone == Some(summary.step) && self.detail.writes_undone => {
                    wording.whole.clone()
                }
                Some(_) if !std::mem::replace(&mut is_explained, true) => wording.whole.clone(),
                Some(brief) => brief.clone(),
                None => format!("{} value", ordinal(rank + 1)),
            };
            let kind = NodeKind::Glyph(if is_leaf { glyph(summary.verdict) } else { Glyph::Round });
            let mut node = boxed(
                Part::Choice(summary.step).key(),
                kind,
                &wrapped(&text, self.detail.widest_label - 4.0 * PADDING),
                CODE,
                self.detail.widest_word,
            );
            let hint =
                [&wording.whole].into_iter().chain(failure).cloned().collect::<Vec<_>>().join("\n");
            node.handle = Handle {
                hint: Some(hint),
                step: Some(if is_leaf { *last_step } else { summary.step }),
                ..Handle::default()
            };
            let own = self.add(node, Some(parent), false);
            match below {
                Some((below, is_opened)) if *is_opened || self.detail.opens_all => {
                    nesting::descend(|| self.add_finished(below, own, false))
                }
                _ if is_leaf => {}
                _ => {
                    let mut node = summed(
                        Part::Subtree(summary.step).key(),
                        summary.choices - 1,
                        summary.solutions,
                    );
                    node.handle = Handle {
                        hint: Some(format!("Below {}\nClick to open it.", wording.whole)),
                        toggles: true,
                        ..Handle::default()
                    };
                    self.add(node, Some(own), false);
                }
            }
        }
    }
}

pub fn list(shape: &Shape, detail: Detail) -> Vec<Placed> {
    let (mut lister, (hidden, levels)) = (
        Lister { undone: shape.undone, detail, all: Vec::new() },
        shape.levels.split_at(detail.skipped),
    );
    let depth = shape.first_depth + detail.skipped;
    let text =
        if depth == 0 { "start".to_owned() } else { counted(depth as u64, "earlier choice") };
    let kind =
        NodeKind::Glyph(shape.verdict.filter(|_| levels.is_empty()).map_or(Glyph::Round, glyph));
    let mut root = boxed(Part::Choice(0).key(), kind, &[text], NOTE, f64::INFINITY);
    let above: Vec<_> = hidden.iter().filter_map(|level| level.current.as_ref()).collect();
    let stands_for = |(frame, _): &&(Frame, _)| {
        Anchor::new(Reference::Node(Part::Choice(frame.tally.steps).key()), root.frame, NOTE.size)
    };
    root.anchors = above.iter().map(stands_for).collect();
    root.handle.step = Some(above.last().map_or(shape.step_above, |(frame, _)| frame.tally.steps));
    root.handle.hint = (depth > 0)
        .then(|| above.iter().map(|(_, own)| &own.whole[..]).collect::<Vec<_>>().join("\n"));
    let (mut parent, mut untried) = (lister.add(root, None, true), Vec::new());
    for (nth, level) in levels.iter().enumerate() {
        let is_summed = detail.sums_above && nth + 1 < levels.len();
        lister.detail.most_finished = if is_summed { 0 } else { detail.most_finished };
        lister.add_finished(&level.finished, parent, level.current.is_some());
        let Some((frame, wording)) = &level.current else { break };
        let kind = NodeKind::Glyph(
            shape.verdict.filter(|_| nth + 1 == levels.len()).map_or(Glyph::Round, glyph),
        );
        let lines = wrapped(&wording.whole, detail.widest_label - 4.0 * PADDING);
        let mut node =
            boxed(Part::Choice(frame.tally.steps).key(), kind, &lines, STRONG, detail.widest_word);
        node.handle = Handle {
            hint: Some(wording.whole.clone()),
            step: Some(frame.tally.steps),
            ..Handle::default()
        };
        node.emphasis = if matches!(kind, NodeKind::Glyph(Glyph::Square | Glyph::Slanted)) {
            Emphasis::Failed
        } else {
            Emphasis::Marked
        };
        let left = match frame.total - frame.rank - 1 {
            0 => None,
            _ if frame.total == u64::MAX => Some("many to try".to_owned()),
            left => Some(format!("{} to try", grouped(left))),
        };
        untried.extend(left.map(|text| {
            (
                parent,
                boxed(
                    keys::other((depth + nth, "left")),
                    NodeKind::Ghost,
                    &[text],
                    NOTE,
                    f64::INFINITY,
                ),
            )
        }));
        parent = lister.add(node, Some(parent), true);
    }
    for (parent, node) in untried.into_iter().rev() {
        lister.add(node, Some(parent), false);
    }
    lister.all
}
