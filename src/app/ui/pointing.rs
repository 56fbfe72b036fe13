//! Pointing at a mention lights its thing, and pointing at a thing lights its mention.

use egui::{Context, Id, LayerId, Order, Stroke, StrokeKind};
use kurbo::{Rect, TranslateScale};

use super::canvas;
use super::style::colour;
use crate::scene::{Anchor, Ink, Placed, Theme};

/// What one frame has drawn, by the side that it belongs to.
#[derive(Clone, Default)]
pub struct Drawn {
    pub mentions: Vec<(u64, Anchor)>,
    pub things: Vec<(u64, Placed)>,
}

fn with_drawn<T>(ctx: &Context, change: impl FnOnce(&mut Drawn) -> T) -> T {
    ctx.data_mut(|data| change(data.get_temp_mut_or_default(Id::new("drawn"))))
}

pub fn begin(ctx: &Context) {
    with_drawn(ctx, std::mem::take);
}

/// `side` tells the two runs of a comparison apart.
pub fn note_mentions(ctx: &Context, side: u64, anchors: impl IntoIterator<Item = Anchor>) {
    with_drawn(ctx, |drawn| {
        drawn.mentions.extend(anchors.into_iter().map(|anchor| (side, anchor)))
    });
}

pub fn note_things(
    ctx: &Context,
    side: u64,
    anchors: impl IntoIterator<Item = Anchor>,
    by: TranslateScale,
    clip: Rect,
) {
    let placed =
        anchors.into_iter().map(|anchor| (side, Placed { anchor: anchor.moved(by), clip }));
    with_drawn(ctx, |drawn| drawn.things.extend(placed));
}

#[cfg(test)]
pub fn drawn(ctx: &Context) -> Drawn {
    with_drawn(ctx, |drawn| drawn.clone())
}

/// Every area of the mentioned thing that is under the pointer. Of several, the smallest is meant.
pub fn lit(ctx: &Context) -> Vec<Rect> {
    let Some(pointer) = ctx.pointer_hover_pos().map(canvas::point) else { return Vec::new() };
    with_drawn(ctx, |Drawn { mentions, things }| {
        let is_mentioned = |side: u64, anchor: &Anchor| {
            mentions
                .iter()
                .any(|(own, mention)| *own == side && mention.reference == anchor.reference)
        };
        let things = things.iter().filter(|(side, placed)| is_mentioned(*side, &placed.anchor));
        let all: Vec<_> =
            (mentions.iter().map(|(side, anchor)| (*side, &anchor.reference, anchor.area)))
                .chain(things.map(|(side, own)| {
                    (*side, &own.anchor.reference, own.anchor.area.intersect(own.clip))
                }))
                .collect();
        let under = all
            .iter()
            .filter(|(.., area)| area.contains(pointer))
            .min_by(|a, b| a.2.area().total_cmp(&b.2.area()));
        let is_same = |(side, reference, _): &&(u64, _, Rect)| {
            under.is_some_and(|own| (own.0, own.1) == (*side, *reference))
        };
        all.iter()
            .filter(is_same)
            .map(|&(.., area)| area)
            .filter(|area| area.area() > 0.0)
            .collect()
    })
}

pub fn finish(ctx: &Context, theme: Theme) {
    if ctx.any_popup_open() {
        return;
    }
    let (painter, ink) = (
        ctx.layer_painter(LayerId::new(Order::Middle, Id::new("lit"))),
        colour(theme, Ink::Selection),
    );
    for area in lit(ctx) {
        painter.rect(
            canvas::area(area),
            4.0,
            ink.gamma_multiply(0.12),
            Stroke::new(2.5, ink),
            StrokeKind::Outside,
        );
    }
}
