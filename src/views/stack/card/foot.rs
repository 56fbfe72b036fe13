//! The last row of a live record: the expression in hand, with its temporaries boxed.

use kurbo::Point;

use super::Card;
use crate::scene::{Face, Font, Ink, Label, Patch, PatchKind};
use crate::views::stack::work::{self, Piece};

const CHIP_PADDING: f64 = 5.0;
const WORK: Font = Font::new(Face::Mono, 15.5);

impl Card<'_> {
    /// As much of the expression around the work in hand as there is room for.
    pub(super) fn work(&mut self, depth: usize, mut x: f64, y: f64) {
        let text = |piece: &Piece| match piece {
            Piece::Code(text) | Piece::Temporary { text, .. } => text.clone(),
            Piece::Hole(number) => format!("#{number}"),
        };
        let padding =
            |piece: &Piece| if matches!(piece, Piece::Code(_)) { 0.0 } else { CHIP_PADDING };
        let width = |piece: &Piece| WORK.width(&text(piece)) + 2.0 * padding(piece);
        // Code still to be evaluated may be cut off the end, but no value and no hole.
        let needed = |view: &[Piece]| {
            let last = view.iter().rposition(|piece| !matches!(piece, Piece::Code(_)));
            let kept = last.map_or(view.len(), |last| last + 1);
            view[..kept].iter().map(width).sum::<f64>()
                + WORK.width("…") * f64::from(kept < view.len())
        };
        let views = work::widening_views(self.machine, depth);
        let whole: String = views.last().into_iter().flatten().map(text).collect();
        let fitting = views.iter().rposition(|view| x + needed(view) <= self.right()).unwrap_or(0);
        let first_label = self.node.labels.len();
        let mut is_cut = fitting + 1 < views.len();
        let mut pieces = views[fitting].clone();
        if is_cut {
            pieces.push(Piece::Code(" …".to_owned()));
        }
        for piece in merged(pieces) {
            let (text, padding) = (text(&piece), padding(&piece));
            let label = Label::new(
                &text,
                Point::new(x + padding, y),
                self.right() - x - 2.0 * padding,
                WORK,
                Ink::Text,
            );
            let kind = match piece {
                Piece::Code(_) => None,
                Piece::Hole(_) => Some(PatchKind::Hole),
                Piece::Temporary { index, .. } if self.change.produced == Some(index) => {
                    Some(PatchKind::Marked)
                }
                Piece::Temporary { .. } => Some(PatchKind::Value),
            };
            let overflows = label.uncut.is_some();
            is_cut |= overflows;
            x = label.area.x1 + padding;
            if !label.text.is_empty() {
                self.node.patches.extend(
                    kind.map(|kind| Patch { area: label.area.inflate(padding - 1.0, 2.0), kind }),
                );
                self.node.labels.push(label);
            }
            if overflows {
                break;
            }
        }
        self.node.labels[first_label..]
            .iter_mut()
            .for_each(|label| label.uncut = is_cut.then(|| whole.clone()));
    }
}

/// Joins neighbouring pieces of code, so that a cut always leaves room for its `…`.
fn merged(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut merged = Vec::new();
    for piece in pieces {
        match (merged.last_mut(), piece) {
            (Some(Piece::Code(before)), Piece::Code(text)) => before.push_str(&text),
            (_, other) => merged.push(other),
        }
    }
    merged
}
