//! The line of a stage that says what the next step will do.

use kurbo::{Point, Rect};

use crate::scene::{Face, Font, Ink, Key, Label, Node, NodeKind, Prose};

pub const HEIGHT: f64 = 24.0;
const QUOTED_ROW: f64 = 19.0;
const INDENT: f64 = 8.0;
const CODE: Font = Font::new(Face::Mono, 15.0);
const WORDS: Font = Font::new(Face::Sans, 15.0);

/// At the origin. It takes its room also where it has nothing to say.
pub fn line(key: Key, words: Option<&Prose>, width: f64) -> Node {
    let mut node = Node::new(key, NodeKind::Caption, Rect::new(0.0, 0.0, width, HEIGHT));
    let Some(words) = words else { return node };
    let texts = (words.phrases.iter())
        .map(|own| (own.text.as_str(), if own.is_code { CODE } else { WORDS }, Ink::Text));
    let mut x = INDENT;
    for (text, font, ink) in [("next: ", WORDS, Ink::Faint)].into_iter().chain(texts) {
        let label = Label::new(text, Point::new(x, HEIGHT / 2.0), width - x, font, ink);
        let is_cut = label.uncut.is_some();
        x = label.area.x1;
        node.labels.extend((!label.text.is_empty()).then_some(label));
        if is_cut {
            break;
        }
    }
    Node { forecast_from: Some(0), ..node }
}

/// The code on a line that the forecast names, if two rows hold it. At the origin.
pub fn quotation(key: Key, line: u32, code: &str, width: f64) -> Option<Node> {
    let number = format!("line {line}: ");
    let start = Point::new(INDENT, QUOTED_ROW / 2.0);
    let mut labels = vec![Label::new(&number, start, width, WORDS, Ink::Faint)];
    let (left, mut rows) = (labels[0].area.x1, vec![String::new()]);
    for part in code.split_inclusive(", ") {
        match rows.last_mut() {
            Some(row) if left + CODE.width(row) + CODE.width(part.trim_end()) <= width => {
                row.push_str(part)
            }
            _ => rows.push(part.to_owned()),
        }
    }
    labels.extend(rows.iter().zip(0..).map(|(row, nth)| {
        let start = Point::new(left, start.y + QUOTED_ROW * f64::from(nth));
        Label::new(row.trim_end(), start, width - left, CODE, Ink::Text)
    }));
    let frame = Rect::new(0.0, 0.0, width, QUOTED_ROW * rows.len() as f64);
    let node = Node { labels, forecast_from: Some(0), ..Node::new(key, NodeKind::Caption, frame) };
    (rows.len() <= 2).then_some(node)
}
