//! A proof tree on the page: premises side by side over a rule's line, and the conclusion under it.

use std::borrow::Cow;

use kurbo::{Point, Rect, Size};

use crate::scene::{
    Face, Folding, Font, Ink, Key, Label, Node, NodeKind, Patch, PatchKind, Scene, Tone,
};
use crate::source::{counted, shortened};

const CODE: Font = Font::new(Face::Mono, 15.0);
const RULE: Font = Font::new(Face::Sans, 15.0);
const LEVEL: f64 = 27.0;
const GAP: f64 = 20.0;
const PADDING: f64 = 4.0;
/// The most characters of a judgement's context and code, as room gets shorter.
const CODE_LENGTHS: [usize; 4] = [48, 30, 20, 12];

#[derive(Debug)]
pub struct Judgement {
    pub key: Key,
    pub context: String,
    /// The sign between its context and its code.
    pub turnstile: Option<char>,
    pub code: String,
    pub claim: String,
    pub is_proved: bool,
    pub rule: Cow<'static, str>,
    /// Those on show. Each comes later in the tree's list than its conclusion.
    pub premises: Vec<usize>,
    pub is_folded: bool,
}

#[derive(Debug)]
pub struct ProofTree {
    /// The root first.
    pub judgements: Vec<Judgement>,
    /// From the root to the judgement in hand.
    pub path: Vec<usize>,
    /// The conclusions under the root that were left out.
    pub cut_levels: usize,
}

/// A subtree's shape, measured from the middle of its conclusion.
#[derive(Clone, Default)]
struct Outline {
    /// How far it reaches to the left and right, at each level from the conclusion up.
    levels: Vec<(f64, f64)>,
    /// The ends of its rule's line.
    line: (f64, f64),
    /// Of its own middle, from that of the judgement under it.
    offset: f64,
}

impl Judgement {
    fn text(&self, longest: usize) -> String {
        let sign = if self.is_folded { "▸ " } else { "" };
        let [context, code] = [&self.context, &self.code].map(|own| shortened(own, longest));
        let parts = [
            context,
            self.turnstile.map(String::from).unwrap_or_default(),
            code,
            self.claim.clone(),
        ];
        format!(
            "{sign}{}",
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
        )
    }
}

impl ProofTree {
    fn outlines(&self, longest: usize) -> Vec<Outline> {
        let mut outlines = vec![Outline::default(); self.judgements.len()];
        let half = |index: usize| CODE.width(&self.judgements[index].text(longest)) / 2.0 + PADDING;
        for (index, judgement) in self.judgements.iter().enumerate().rev() {
            // Each premise goes as far left as those before it allow, at every level.
            let mut above: Vec<(f64, f64)> = Vec::new();
            for &premise in &judgement.premises {
                let own = &mut outlines[premise];
                let needed =
                    above.iter().zip(&own.levels).map(|(left, right)| left.1 + GAP - right.0);
                own.offset = needed.reduce(f64::max).unwrap_or(0.0);
                for (level, &(left, right)) in own.levels.iter().enumerate() {
                    match above.get_mut(level) {
                        Some(known) => known.1 = right + own.offset,
                        None => above.push((left + own.offset, right + own.offset)),
                    }
                }
            }
            let ends = judgement.premises.first().zip(judgement.premises.last());
            let (left, right) = ends.map_or((0.0, 0.0), |(&first, &last)| {
                (-half(first), outlines[last].offset + half(last))
            });
            let (middle, reach) = ((left + right) / 2.0, half(index).max((right - left) / 2.0));
            judgement.premises.iter().for_each(|&premise| outlines[premise].offset -= middle);
            let own = (-reach, reach + PADDING + RULE.width(&judgement.rule));
            let mut levels: Vec<_> = [own]
                .into_iter()
                .chain(above.iter().map(|(left, right)| (left - middle, right - middle)))
                .collect();
            // The rule's name stands between its conclusion and its premises.
            if let Some(premises) = levels.get_mut(1) {
                premises.1 = premises.1.max(own.1);
            }
            outlines[index] = Outline { levels, line: (-reach, reach), offset: 0.0 };
        }
        outlines
    }

    /// From the conclusion that is `skipped` levels up the path.
    fn scene(&self, skipped: usize, longest: usize, outlines: &[Outline]) -> Scene {
        let (mut scene, mut pending) = (
            Scene::default(),
            Vec::from_iter(self.path.get(skipped).map(|&root| (root, Point::ZERO))),
        );
        while let Some((index, middle)) = pending.pop() {
            let (judgement, (left, right)) = (&self.judgements[index], outlines[index].line);
            let (text, top) = (judgement.text(longest), middle.y - LEVEL / 2.0);
            let start = Point::new(middle.x - CODE.width(&text) / 2.0, middle.y);
            let mut label = Label::new(
                &text,
                start,
                f64::INFINITY,
                CODE,
                if judgement.is_proved { Ink::Text } else { Ink::Blue },
            );
            label.uncut = Some(judgement.text(usize::MAX)).filter(|whole| *whole != text);
            let name = Label::new(
                &judgement.rule,
                Point::new(middle.x + right + PADDING, top),
                f64::INFINITY,
                RULE,
                Ink::Faint,
            );
            let mut node =
                Node::new(judgement.key, NodeKind::Caption, label.area.inflate(PADDING, 2.0));
            if self.path.last() == Some(&index) {
                node.patches
                    .push(Patch { area: node.frame, kind: PatchKind::Marked(Tone::Action) });
                scene.focus.push(node.frame);
            }
            node.patches.push(Patch {
                area: Rect::new(middle.x + left, top - 0.6, middle.x + right, top + 0.6),
                kind: PatchKind::Rule,
            });
            scene.extent = scene.extent.union(name.area).union_pt(Point::new(middle.x + left, top));
            node.handle.toggles = judgement.is_folded || !judgement.premises.is_empty();
            node.labels = vec![label, name];
            scene.graph.add_node(node);
            let above = |&premise: &usize| (premise, middle + (outlines[premise].offset, -LEVEL));
            pending.extend(judgement.premises.iter().rev().map(above));
        }
        if let below @ 1.. = skipped + self.cut_levels {
            let text = format!("⋮ {} below", counted(below as u64, "more conclusion"));
            let label = Label::new(
                &text,
                Point::new(-RULE.width(&text) / 2.0, LEVEL * 0.8),
                f64::INFINITY,
                RULE,
                Ink::Faint,
            );
            let frame = label.area;
            scene.graph.add_node(Node {
                labels: vec![label],
                ..Node::new(Key(u64::MAX), NodeKind::Caption, frame)
            });
        }
        scene
    }

    pub fn whole(&self) -> Scene {
        self.scene(0, CODE_LENGTHS[0], &self.outlines(CODE_LENGTHS[0]))
    }
}

impl Folding for ProofTree {
    fn least_width(&self) -> f64 {
        0.0
    }

    /// Shortens the code first, and then leaves out the conclusions farthest from the one in hand.
    fn fit(&self, room: Size) -> Scene {
        let outlines = CODE_LENGTHS.map(|longest| self.outlines(longest));
        let fits = |skipped: usize, outlines: &[Outline]| {
            let levels = &outlines[self.path[skipped]].levels;
            let (left, right) = levels
                .iter()
                .fold((0.0_f64, 0.0_f64), |(left, right), own| (left.min(own.0), right.max(own.1)));
            let rows = levels.len() + usize::from(skipped + self.cut_levels > 0);
            right - left <= room.width && rows as f64 * LEVEL + 6.0 <= room.height
        };
        let choices = (0..self.path.len())
            .flat_map(|skipped| (0..CODE_LENGTHS.len()).map(move |length| (skipped, length)));
        let last = (self.path.len().saturating_sub(1), CODE_LENGTHS.len() - 1);
        let (skipped, length) = choices
            .into_iter()
            .find(|&(skipped, length)| fits(skipped, &outlines[length]))
            .unwrap_or(last);
        self.scene(skipped, CODE_LENGTHS[length], &outlines[length])
    }
}
