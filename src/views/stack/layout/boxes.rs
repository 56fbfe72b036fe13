//! One block of the heap as a box.

use kurbo::{Point, Rect, Size, Vec2};

use super::card::{NOTE, WORK};
use crate::scene::{
    Anchor, Emphasis, Font, Ink, Key, Label, Node, NodeKind, Patch, PatchKind, Prose, Reference,
    Tone,
};
use crate::views::stack::heap::{BlockCard, BlockCell, Form};

pub const CELL_HEIGHT: f64 = 26.0;
/// Of the `⋮` that stands for cells which are left out.
pub const GAP_HEIGHT: f64 = 19.0;
pub const LEAST_FOLD: f64 = 36.0;
pub const POINTER: &str = "•";
const INDEX_HEIGHT: f64 = 19.0;
const GAP_WIDTH: f64 = 20.0;
const MARGIN: f64 = 3.0;
const WIDEST_CELL: f64 = 120.0;
/// A fold's key is this far from that of the item before it.
const FOLD_KEYS: u64 = 1 << 40;

fn centred(text: &str, area: Rect, font: Font, ink: Ink) -> Label {
    let mut label = Label::new(text, Point::new(area.x0, area.center().y), area.width(), font, ink);
    label.area = label.area + Vec2::new((area.width() - label.area.width()) / 2.0, 0.0);
    label
}

fn index_text(card: &BlockCard, cell: &BlockCell) -> String {
    match &card.form {
        Form::Array { name: Some(name), .. } if card.cell_count == 1 => name.clone(),
        Form::Array { name: Some(name), .. } if cell.index == 0 => format!("{name}[0]"),
        Form::Array { first, .. } => (first + i64::from(cell.index)).to_string(),
        Form::Item { .. } | Form::TreeNode(_) => String::new(),
        Form::Data { labels, .. } => labels.get(cell.index as usize).cloned().unwrap_or_default(),
        Form::Cell(name) => name.clone(),
    }
}

/// What stands under the whole box.
fn name_of(card: &BlockCard) -> &str {
    if let Form::Data { name, .. } = &card.form { name } else { "" }
}

fn text_width(text: &str) -> f64 {
    (WORK.width(text) + 4.0 * MARGIN).clamp(CELL_HEIGHT, WIDEST_CELL)
}

fn frame(card: &BlockCard, area: Rect, sentence: &Prose) -> Node {
    let mut node = Node { span: card.span, ..Node::new(card.key, NodeKind::Card, area) };
    node.emphasis =
        sentence.tone_of(&Reference::Node(card.key)).map_or(Emphasis::None, Emphasis::Named);
    node.handle.hint = Some(card.hint.clone());
    node
}

fn add_cell(node: &mut Node, cell: &BlockCell, text: &str, area: Rect, sentence: &Prose) {
    let (reference, area) =
        (Reference::Cell(node.key, cell.index), area.inflate(-MARGIN + 1.0, -MARGIN));
    let tone = sentence.tone_of(&reference).or(cell.is_touched.then_some(Tone::Action));
    node.patches.push(Patch {
        area,
        kind: tone.map_or(PatchKind::Ground(Ink::SecondaryTint), PatchKind::Marked),
    });
    node.labels.push(centred(text, area, WORK, Ink::Text));
    node.anchors.push(Anchor::new(reference, area, WORK.size));
}

fn note(node: &mut Node, text: &str, area: Rect) {
    node.labels.extend((!text.is_empty()).then(|| centred(text, area, NOTE, Ink::Faint)));
}

/// Writes its name along the foot of its box.
fn sign(node: &mut Node, card: &BlockCard) {
    let foot = Rect { y0: node.frame.y1 - INDEX_HEIGHT, ..node.frame };
    note(node, name_of(card), foot - Vec2::new(0.0, 1.0));
}

/// Those that the step is about, and as many of the first and of their neighbours as `fit`.
pub fn chosen(card: &BlockCard, fits: impl Fn(&[&BlockCell]) -> bool) -> Vec<&BlockCell> {
    let mut cells: Vec<_> = card.cells.iter().filter(|cell| cell.is_needed).collect();
    let distance = |cell: &BlockCell| {
        cells.iter().map(|own| own.index.abs_diff(cell.index)).fold(cell.index, u32::min)
    };
    let mut others: Vec<_> = card
        .cells
        .iter()
        .filter(|cell| !cell.is_needed)
        .map(|cell| (distance(cell), cell))
        .collect();
    others.sort_by_key(|&(distance, cell)| (distance, cell.index));
    for (_, cell) in others {
        let position = cells.partition_point(|own| own.index < cell.index);
        cells.insert(position, cell);
        if cells.len() > 1 && !fits(&cells) {
            cells.remove(position);
            break;
        }
    }
    cells
}

/// An array as a row of cells over their indexes, or a variable's cell over its name.
pub fn row(card: &BlockCard, at: Point, room: f64, sentence: &Prose) -> Node {
    let width_of = |cell: &BlockCell| {
        text_width(&cell.text)
            .max(NOTE.width(&index_text(card, cell)) + 2.0 * MARGIN)
            .min(WIDEST_CELL)
    };
    let gaps = |cells: &[&BlockCell]| {
        let (starts, ends) = (
            cells.iter().map(|cell| cell.index as usize),
            cells.iter().map(|cell| cell.index as usize + 1),
        );
        [0].into_iter()
            .chain(ends)
            .zip(starts.chain([card.cell_count]))
            .filter(|(end, start)| end < start)
            .count() as f64
            * GAP_WIDTH
    };
    let total = |cells: &[&BlockCell]| {
        cells.iter().map(|cell| width_of(cell)).sum::<f64>() + gaps(cells) + 2.0 * MARGIN
    };
    let cells = chosen(card, |cells| total(cells) <= room);
    let (width, fixed) = (
        total(&cells).max(NOTE.width(name_of(card)) + 4.0 * MARGIN).min(room),
        gaps(&cells) + 2.0 * MARGIN,
    );
    let squeeze = (width - fixed) / (total(&cells) - fixed).max(1.0);
    let size = Size::new(
        if cells.is_empty() { NOTE.width("no cells") + 12.0 } else { width },
        if matches!(&card.form, Form::Data { name, labels } if name.is_empty() && labels.is_empty())
        {
            CELL_HEIGHT
        } else {
            CELL_HEIGHT + INDEX_HEIGHT
        },
    );
    let mut node = frame(card, Rect::from_origin_size(at, size), sentence);
    let (mut x, mut next) = (at.x + MARGIN, 0);
    let area = |x: f64, width: f64| Rect::new(x, at.y, x + width, at.y + CELL_HEIGHT);
    for cell in cells {
        if cell.index > next {
            node.labels.push(centred("…", area(x, GAP_WIDTH), NOTE, Ink::Faint));
            x += GAP_WIDTH;
        }
        let own = area(x, width_of(cell) * squeeze);
        add_cell(&mut node, cell, &cell.text, own, sentence);
        note(
            &mut node,
            &index_text(card, cell),
            Rect::new(own.x0, own.y1 - 1.0, own.x1, own.y1 + INDEX_HEIGHT - 1.0),
        );
        (x, next) = (own.x1, cell.index + 1);
    }
    sign(&mut node, card);
    if card.cell_count == 0 {
        node.labels.push(centred("no cells", node.frame, NOTE, Ink::Faint));
    } else if (next as usize) < card.cell_count {
        node.labels.push(centred("…", area(x, GAP_WIDTH), NOTE, Ink::Faint));
    }
    node
}

fn index_width<'a>(card: &BlockCard, cells: impl Iterator<Item = &'a BlockCell>) -> f64 {
    cells.map(|cell| NOTE.width(&index_text(card, cell))).fold(0.0, f64::max).min(WIDEST_CELL / 2.0)
        + 2.0 * MARGIN
}

pub fn upright_width(card: &BlockCard, cells: &[&BlockCell], texts: &[String]) -> f64 {
    let widest = texts.iter().map(|text| text_width(text)).fold(0.0, f64::max);
    (index_width(card, cells.iter().copied()) + widest + MARGIN)
        .max(NOTE.width(name_of(card)) + 2.0 * MARGIN)
}

/// Cells one under another, each with its text and its top, and its index to its left.
pub fn upright(
    card: &BlockCard,
    at: Point,
    width: f64,
    rows: &[(&BlockCell, String, f64)],
    sentence: &Prose,
) -> Node {
    let (end, last) =
        rows.last().map_or((at.y, 0), |(cell, _, y)| (y + CELL_HEIGHT, cell.index as usize + 1));
    let is_cut = last < card.cell_count;
    let mut node = frame(
        card,
        Rect::new(
            at.x,
            at.y,
            at.x + width,
            end + if is_cut { GAP_HEIGHT } else { 0.0 }
                + if name_of(card).is_empty() { 0.0 } else { INDEX_HEIGHT },
        ),
        sentence,
    );
    let (split, mut next) = (
        at.x + index_width(card, rows.iter().map(|row| row.0)).min(width - CELL_HEIGHT).max(0.0),
        0,
    );
    let gap =
        |y: f64| centred("⋮", Rect::new(at.x, y, at.x + width, y + GAP_HEIGHT), NOTE, Ink::Faint);
    for (cell, text, y) in rows {
        node.labels.extend((cell.index > next).then(|| gap(y - GAP_HEIGHT)));
        note(&mut node, &index_text(card, cell), Rect::new(at.x + 1.0, *y, split, y + CELL_HEIGHT));
        add_cell(
            &mut node,
            cell,
            text,
            Rect::new(split, *y, at.x + width - MARGIN, y + CELL_HEIGHT),
            sentence,
        );
        next = cell.index + 1;
    }
    node.labels.extend(is_cut.then(|| gap(end)));
    sign(&mut node, card);
    node
}

pub fn item_width(card: &BlockCard) -> f64 {
    text_width(&card.cells[0].text) + 2.0
}

/// One element of a collection. `is_pointer` if the element has a box of its own beside it.
pub fn item(card: &BlockCard, at: Point, room: f64, is_pointer: bool, sentence: &Prose) -> Node {
    let (width, text) = if is_pointer {
        (CELL_HEIGHT + 2.0, POINTER)
    } else {
        (item_width(card).min(room.max(CELL_HEIGHT)), &card.cells[0].text[..])
    };
    let area = Rect::from_origin_size(at, (width, CELL_HEIGHT));
    let mut node = frame(card, area, sentence);
    add_cell(&mut node, &card.cells[0], text, area.inflate(-1.0, 0.0), sentence);
    node
}

pub fn tree_node_width(text: &str) -> f64 {
    text_width(text)
}

pub fn tree_node(card: &BlockCard, text: &str, area: Rect, sentence: &Prose) -> Node {
    let mut node = frame(card, area, sentence);
    node.labels.push(centred(text, area.inflate(-MARGIN, 0.0), WORK, Ink::Text));
    node
}

/// The items after the one with this key that have no box.
pub fn fold(before: Key, at: Point, room: f64, text: &str) -> Node {
    let area = Rect::from_origin_size(
        at,
        ((NOTE.width(text) + 2.0 * MARGIN).max(CELL_HEIGHT).min(room), CELL_HEIGHT),
    );
    let mut node = Node::new(Key(before.0 + FOLD_KEYS), NodeKind::Ghost, area);
    node.labels.push(centred(text, area, NOTE, Ink::Faint));
    node.handle.hint = text.strip_prefix('+').map(|count| format!("{count} more elements"));
    node
}

pub fn area_of(node: &Node, index: u32) -> Option<Rect> {
    node.anchors
        .iter()
        .find(|anchor| anchor.reference == Reference::Cell(node.key, index))
        .map(|anchor| anchor.area)
}

/// Where an arrow to a box, or to one of its cells, is to end: across for one that comes from
/// above, and down for one from the left. A cell in the first row is always reached from above.
pub fn head_of(node: &Node, cell: Option<u32>) -> Point {
    match cell.and_then(|index| area_of(node, index)) {
        Some(area) if area.y0 > node.frame.y0 + CELL_HEIGHT / 2.0 => area.center(),
        Some(area) => Point::new(area.center().x, node.frame.y0),
        None => Point::new(node.frame.x0 + CELL_HEIGHT / 2.0, node.frame.y0),
    }
}
