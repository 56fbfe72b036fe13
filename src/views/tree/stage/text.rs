//! The fonts and small nodes that the parts of the stage share.

use kurbo::{Point, Rect};

use crate::scene::{Face, Font, Glyph, Ink, Key, Label, Node, NodeKind};
use crate::views::tree::items::{Item, Status};

pub const CODE: Font = Font::new(Face::Mono, 15.0);
pub const STRONG: Font = Font::new(Face::MonoBold, 15.0);
pub const NOTE: Font = Font::new(Face::Sans, 15.0);
pub const LINE: f64 = 23.0;
pub const PADDING: f64 = 6.0;
pub const GAP: f64 = 5.0;

pub fn centred(text: &str, frame: Rect, font: Font, ink: Ink) -> Label {
    let text_width = font.width(text).min(frame.width());
    Label::new(text, frame.center() - (text_width / 2.0, 0.0), frame.width() + 0.01, font, ink)
}

pub fn caption(key: Key, label: Label) -> Node {
    let frame = label.area;
    Node { labels: vec![label], ..Node::new(key, NodeKind::Caption, frame) }
}

/// The ground of a node for a tuple, which takes the sentence's colour for it.
pub fn ground(item: &Item, usual: Ink) -> Ink {
    item.tone.map_or(usual, |tone| tone.inks().1)
}

/// A tuple as a small box with this text, no wider than `room`.
pub fn chip(item: &Item, text: &str, corner: Point, room: f64) -> Node {
    let text = if item.status == Status::RuledOut { format!("× {text}") } else { text.to_owned() };
    let frame =
        Rect::from_origin_size(corner, ((CODE.width(&text) + 2.0 * PADDING).min(room), LINE));
    let kind = if item.status == Status::Holds { NodeKind::Card } else { NodeKind::Ghost };
    let mut node = Node::new(item.key, kind, frame);
    let ink =
        if item.status == Status::Holds || item.tone.is_some() { Ink::Text } else { Ink::Faint };
    node.labels.push(centred(&text, frame.inflate(-PADDING / 2.0, 0.0), CODE, ink));
    node.patches.extend(item.tone.map(|tone| crate::scene::Patch {
        area: frame,
        kind: crate::scene::PatchKind::Ground(tone.inks().1),
    }));
    item.attach_to(&mut node);
    node
}

pub fn button(key: Key, text: &str, corner: Point) -> Node {
    let frame = Rect::from_origin_size(corner, (NOTE.width(text) + 4.0 * PADDING, LINE));
    let mut node = Node::new(key, NodeKind::Glyph(Glyph::Round), frame);
    node.labels.push(centred(text, frame, NOTE, Ink::Text));
    node.handle.toggles = true;
    node
}
