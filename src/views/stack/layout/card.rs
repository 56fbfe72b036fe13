//! One record as a box: its heading, its links, its cells, and the work that it has in hand.

use kurbo::{Point, Rect, Vec2};

use crate::scene::{
    Anchor, Emphasis, Face, Font, Ink, Key, Label, LinkKind, Node, NodeKind, Patch, PatchKind,
    Prose, Reference, Tone,
};
use crate::source::{continues_name, counted};
use crate::views::stack::card::{Arrow, Card, Cell, State, Work};
use crate::views::stack::diagram::{CLOSURE, DYNAMIC, STATIC};
use crate::views::stack::work::Piece;

pub const HEADING: f64 = 24.0;
const SMALL_ROW: f64 = 20.0;
const CELL: f64 = 22.0;
const WORK_ROW: f64 = 25.0;
pub const PADDING: f64 = 9.0;
const CHIP_PADDING: f64 = 4.0;
/// The most rows of the current record's work, if the temporary that the step produced needs them.
const MOST_WORK_ROWS: usize = 3;

const TITLE: Font = Font::new(Face::SansBold, 15.0);
pub const NOTE: Font = Font::new(Face::Sans, 15.0);
const NAME: Font = Font::new(Face::MonoBold, 16.0);
const VALUE: Font = Font::new(Face::Mono, 16.0);
pub const WORK: Font = Font::new(Face::Mono, 15.0);

/// How much of a record its card shows.
#[derive(Clone, Copy)]
pub struct Detail {
    /// Those that the step is about are shown even so.
    pub most_cells: usize,
    /// For each cell's value.
    pub most_lines: usize,
}

/// Where an arrow leaves a card.
#[derive(Clone, Copy)]
pub struct Port {
    pub kind: LinkKind,
    pub y: f64,
    pub arrow: Arrow,
}

pub struct Placed<'a> {
    pub node: Node,
    pub ports: Vec<Port>,
    card: &'a Card,
    detail: Detail,
    sentence: &'a Prose,
}

/// Those to show: the ones that the step is about, and the first others up to `limit` rows.
fn shown_cells<'a>(card: &'a Card, limit: usize, sentence: &Prose) -> Vec<&'a Cell> {
    let is_needed = |cell: &Cell| {
        cell.is_touched
            || sentence.tone_of(&Reference::Cell(Key(card.number), cell.index)).is_some()
    };
    let needed = card.cells.iter().filter(|cell| is_needed(cell)).count();
    // A row that tells of one more cell might as well show it.
    let mut spare = if card.cell_count <= limit.max(needed + usize::from(limit > 0)) {
        usize::MAX
    } else {
        limit.saturating_sub(needed + 1)
    };
    let mut takes_a_row = || spare.checked_sub(1).map(|left| spare = left).is_some();
    card.cells.iter().filter(|cell| is_needed(cell) || takes_a_row()).take(limit.max(16)).collect()
}

fn name_label(cell: &Cell, width: f64, y: f64, ink: Ink) -> Label {
    Label::new(&cell.name, Point::new(PADDING, y), (width - 2.0 * PADDING) * 0.6, NAME, ink)
}

/// The last has all the rest, and is cut when it is written.
fn broken(mut rest: &str, font: Font, room: f64, most: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while lines.len() + 1 < most && font.width(rest) > room {
        let spaces = rest.match_indices(' ').map(|(at, _)| at);
        let fitting = spaces.take_while(|&at| font.width(&rest[..at]) <= room);
        let Some(end) = fitting.last().filter(|&end| end > 1) else { break };
        lines.push(&rest[..end]);
        rest = &rest[end + 1..];
    }
    lines.into_iter().chain([rest]).collect()
}

fn value_lines(cell: &Cell, width: f64, detail: Detail) -> Vec<&str> {
    let room = width - PADDING - name_label(cell, width, 0.0, Ink::Text).area.x1 - VALUE.width(" ");
    broken(cell.content.as_deref().unwrap_or_default(), VALUE, room, detail.most_lines)
}

fn outcome_start(label: &str) -> f64 {
    PADDING + NOTE.width(label) + 7.0 + CHIP_PADDING
}

fn outcome_lines(card: &Card, width: f64) -> Vec<&str> {
    let Some((label, code)) = &card.outcome else { return Vec::new() };
    broken(code, WORK, width - PADDING - outcome_start(label), MOST_WORK_ROWS)
}

fn piece_text(piece: &Piece) -> String {
    match piece {
        Piece::Code(text) | Piece::Temporary { text, .. } => text.clone(),
        Piece::Hole(number) => format!("result of #{number}"),
    }
}

fn piece_font(piece: &Piece) -> Font {
    if matches!(piece, Piece::Hole(_)) { NOTE } else { WORK }
}

fn piece_padding(piece: &Piece) -> f64 {
    if matches!(piece, Piece::Code(_)) { 0.0 } else { CHIP_PADDING }
}

fn piece_width(piece: &Piece) -> f64 {
    piece_font(piece).width(&piece_text(piece)) + 2.0 * piece_padding(piece)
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

/// `cut` is the start of `whole` and a `…`. Half a name would read as another name.
fn without_broken_word(cut: &str, whole: &str) -> String {
    let Some(mut kept) = cut.strip_suffix('…') else { return cut.to_owned() };
    if whole.strip_prefix(kept).is_some_and(|rest| rest.starts_with(continues_name)) {
        kept = kept.trim_end_matches(continues_name);
    }
    if kept.trim_end().ends_with('…') { kept.trim_end().to_owned() } else { format!("{kept}…") }
}

/// As much of the expression around the work in hand as there is room for, row by row.
fn work_rows(work: &Work, room: f64, is_current: bool) -> Vec<Vec<Piece>> {
    let is_produced = |piece: &Piece| matches!(piece, Piece::Temporary { index, .. } if Some(*index) == work.produced);
    // Code still to be evaluated may be cut off the end, but no value and no hole.
    let fits = |view: &Vec<Piece>| {
        let kept = view
            .iter()
            .rposition(|piece| !matches!(piece, Piece::Code(_)))
            .map_or(view.len(), |last| last + 1);
        view[..kept].iter().map(piece_width).sum::<f64>() + WORK.width(" …") <= room
    };
    let least = work.views.iter().position(|view| view.iter().any(is_produced)).unwrap_or(0);
    let chosen = work.views.iter().rposition(fits).unwrap_or(0).max(least);
    let mut pieces = work.views[chosen].clone();
    pieces.extend((chosen + 1 < work.views.len()).then(|| Piece::Code(" …".to_owned())));
    let last_value = pieces.iter().rposition(|piece| !matches!(piece, Piece::Code(_)));
    let (mut rows, mut x) = (vec![Vec::new()], 0.0);
    for (index, piece) in pieces.into_iter().enumerate() {
        if is_current && x > 0.0 && x + piece_width(&piece) > room && Some(index) <= last_value {
            rows.push(Vec::new());
            x = 0.0;
        }
        x += piece_width(&piece);
        rows.last_mut().expect("there is a first row").push(piece);
    }
    let last = rows
        .iter()
        .position(|row| row.iter().any(is_produced))
        .unwrap_or(0)
        .max(MOST_WORK_ROWS - 1);
    rows.into_iter().take(last + 1).skip(last + 1 - MOST_WORK_ROWS).map(merged).collect()
}

fn work_start(work: &Work) -> f64 {
    PADDING + NOTE.width(work.label) + 7.0
}

fn is_current(card: &Card) -> bool {
    card.state == State::Live && card.emphasis != Emphasis::None
}

/// With the least room, a record that is not the current one is its heading and its named cells.
fn is_bare(card: &Card, most_cells: usize) -> bool {
    most_cells == 0 && !is_current(card)
}

pub fn height(card: &Card, width: f64, detail: Detail, sentence: &Prose) -> f64 {
    let cells = shown_cells(card, detail.most_cells, sentence);
    let lines: usize = cells.iter().map(|cell| value_lines(cell, width, detail).len()).sum();
    let cells = cells.len();
    if is_bare(card, detail.most_cells) {
        return HEADING
            + CELL * lines as f64
            + WORK_ROW * outcome_lines(card, width).len() as f64
            + 2.0;
    }
    let has_links = card.dynamic.is_some() || card.outer.is_some();
    let small_rows =
        [has_links, cells < card.cell_count, card.remark.is_some(), card.next_step.is_some()];
    let work = card.work.as_ref().map_or(0, |work| {
        work_rows(work, width - PADDING - work_start(work), is_current(card)).len()
    });
    HEADING
        + SMALL_ROW * small_rows.into_iter().filter(|&is_there| is_there).count() as f64
        + CELL * lines as f64
        + WORK_ROW * (work + outcome_lines(card, width).len()) as f64
        + 2.0
}

impl<'a> Placed<'a> {
    /// With its top left corner at the origin.
    pub fn new(card: &'a Card, width: f64, detail: Detail, sentence: &'a Prose) -> Self {
        let kind = match card.state {
            State::Live => NodeKind::Card,
            State::Retained => NodeKind::Aside,
            State::Dangling | State::Gone => NodeKind::Ghost,
        };
        let node = Node {
            span: card.span,
            ..Node::new(Key(card.number), kind, Rect::new(0.0, 0.0, width, 0.0))
        };
        let mut placed = Self { node, ports: Vec::new(), card, detail, sentence };
        let has_note = placed.heading();
        let cells = shown_cells(card, detail.most_cells, sentence);
        if is_bare(card, detail.most_cells) {
            let links = [(DYNAMIC, card.dynamic), (STATIC, card.outer.map(|(_, arrow)| arrow))];
            let port = |(kind, arrow): (_, Option<_>)| {
                Some(Port { kind, y: HEADING * 0.55, arrow: arrow? })
            };
            placed.ports.extend(links.into_iter().filter_map(port));
            cells.iter().for_each(|cell| placed.cell(cell));
            placed.outcome();
        } else {
            placed.links(card.notes.last().filter(|_| !has_note));
            placed.body(&cells);
        }
        placed.node.frame.y1 += 2.0;
        placed
    }

    fn body(&mut self, cells: &[&Cell]) {
        let card = self.card;
        cells.iter().for_each(|cell| self.cell(cell));
        if cells.len() < card.cell_count {
            let (y, more) = (
                self.row(SMALL_ROW),
                counted((card.cell_count - cells.len()) as u64, "other name"),
            );
            self.write(&format!("… {more}"), PADDING, y, NOTE, Ink::Faint);
        }
        self.outcome();
        if let Some(work) = &card.work {
            self.work(work);
        }
        if let Some(remark) = &card.remark {
            let ink = if card.state == State::Dangling { Ink::Error } else { Ink::Text };
            let y = self.row(SMALL_ROW);
            self.write(remark, PADDING, y, NOTE, ink);
        }
        self.next_step();
    }

    pub fn at(mut self, x: f64, y: f64) -> Self {
        self.node.move_by(Vec2::new(x, y));
        self.ports.iter_mut().for_each(|port| port.y += y);
        self
    }

    /// Adds a row, and gives its middle.
    fn row(&mut self, height: f64) -> f64 {
        self.node.frame.y1 += height;
        self.node.frame.y1 - height / 2.0
    }

    fn right(&self) -> f64 {
        self.node.frame.x1 - PADDING
    }

    fn ink(&self) -> Ink {
        if self.card.state == State::Live { Ink::Text } else { Ink::Faint }
    }

    /// Adds a label that starts at `x`, and gives where it ends.
    fn write(&mut self, text: &str, x: f64, y: f64, font: Font, ink: Ink) -> f64 {
        let label = Label::new(text, Point::new(x, y), self.right() - x, font, ink);
        let end = label.area.x1;
        self.node.labels.extend((!label.text.is_empty()).then_some(label));
        end
    }

    /// Makes an area the place of a thing, and marks it if the sentence names it.
    fn anchor(
        &mut self,
        reference: Reference,
        area: Rect,
        font: Font,
        otherwise: Option<PatchKind>,
    ) {
        let kind = self.sentence.tone_of(&reference).map(PatchKind::Marked).or(otherwise);
        self.node.patches.extend(kind.map(|kind| Patch { area, kind }));
        self.node.anchors.push(Anchor::new(reference, area, font.size));
    }

    /// Tells whether it had room for a note.
    fn heading(&mut self) -> bool {
        let (card, y) = (self.card, self.row(HEADING) + 0.5);
        let tone = self.sentence.tone_of(&Reference::Node(self.node.key));
        self.node.emphasis = tone
            .or(is_current(card).then_some(Tone::Here))
            .filter(|_| card.emphasis != Emphasis::Failed)
            .map_or(card.emphasis, Emphasis::Named);
        let tint = tone
            .map(|tone| tone.inks().1)
            .or((card.state == State::Live).then_some(Ink::SecondaryTint));
        self.node.patches.extend(
            tint.map(|tint| Patch { area: self.node.frame, kind: PatchKind::Heading(tint) }),
        );
        let end = self.write(&card.title, PADDING, y, TITLE, self.ink());
        let font = if card.state == State::Gone { TITLE } else { NOTE };
        let note = card.notes.iter().find(|note| end + 8.0 + font.width(note) <= self.right());
        if let Some(note) = note {
            self.write_at_right(note, y, font);
        }
        note.is_some()
    }

    fn write_at_right(&mut self, text: &str, y: f64, font: Font) {
        let label = Label::new(text, Point::new(self.right(), y), f64::INFINITY, font, Ink::Faint);
        self.node.labels.push(label.right_aligned());
    }

    /// `note` is one that the heading had no room for.
    fn links(&mut self, note: Option<&String>) {
        let dynamic = self.card.dynamic.map(|arrow| (DYNAMIC, "dynamic", arrow));
        let links: Vec<_> = dynamic
            .into_iter()
            .chain(self.card.outer.map(|(name, arrow)| (STATIC, name, arrow)))
            .collect();
        if links.is_empty() {
            return;
        }
        let (y, room) = (self.row(SMALL_ROW) + 1.0, self.right() - PADDING);
        let text = |&(_, name, arrow): &(_, &str, Arrow), word: &str| match arrow.to.number {
            0 => format!("{name}{word}: top"),
            number => format!("{name}{word}: #{number}"),
        };
        let word = if links.iter().map(|link| NOTE.width(&text(link, " link")) + 4.0).sum::<f64>()
            <= room
        {
            " link"
        } else {
            ""
        };
        let mut left = room;
        for link @ (kind, _, arrow) in &links {
            // The stack has the static lanes on its right, and the shelf on its left.
            let on_the_right = *kind == STATIC && links.len() > 1;
            let anchor = Point::new(if on_the_right { self.right() } else { PADDING }, y);
            let label = Label::new(
                &text(link, word),
                anchor,
                left,
                NOTE,
                if arrow.is_lit { Ink::Mark } else { kind.ink() },
            );
            left -= label.area.width() + 2.0;
            self.node.labels.push(if on_the_right { label.right_aligned() } else { label });
            self.ports.push(Port { kind: *kind, y, arrow: *arrow });
        }
        if let Some(note) = note.filter(|note| links.len() == 1 && NOTE.width(note) + 6.0 <= left) {
            self.write_at_right(note, y, NOTE);
        }
    }

    fn cell(&mut self, cell: &Cell) {
        let (top, width) = (self.node.frame.y1, self.node.frame.width());
        let (first, ink) =
            (top + CELL / 2.0 + 0.5, if cell.content.is_ok() { self.ink() } else { Ink::Faint });
        let name = name_label(cell, width, first, ink);
        let (x, mut end) = (name.area.x1 + VALUE.width(" "), Point::ZERO);
        self.node.labels.push(name);
        for line in value_lines(cell, width, self.detail) {
            end.y = self.row(CELL) + 0.5;
            end.x = match &cell.content {
                Ok(_) => self.write(line, x, end.y, VALUE, ink),
                Err(absence) => self.write(absence, x, end.y, NOTE, Ink::Faint),
            };
        }
        if let (Some(Label { uncut: Some(whole), .. }), Ok(content)) =
            (self.node.labels.last_mut(), &cell.content)
        {
            whole.clone_from(content);
        }
        if let Some(remark) = &cell.remark {
            self.write(remark, (end.x + 10.0).min(self.right()), end.y, NOTE, Ink::Faint);
        }
        let area = Rect::new(PADDING - 4.0, top + 1.0, self.right() + 4.0, self.node.frame.y1);
        let touched = cell.is_touched.then_some(PatchKind::Marked(Tone::Action));
        self.anchor(Reference::Cell(self.node.key, cell.index), area, VALUE, touched);
        self.ports.extend(cell.arrows.iter().map(|&arrow| Port { kind: CLOSURE, y: first, arrow }));
    }

    fn outcome(&mut self) {
        let Some((label, _)) = &self.card.outcome else { return };
        let (top, x) = (self.node.frame.y1, outcome_start(label));
        self.write(label, PADDING, top + WORK_ROW / 2.0, NOTE, Ink::Faint);
        let mut end = x;
        for line in outcome_lines(self.card, self.node.frame.width()) {
            let y = self.row(WORK_ROW);
            end = end.max(self.write(line, x, y, WORK, Ink::Text));
        }
        let area =
            Rect::new(x - CHIP_PADDING, top + 2.0, end + CHIP_PADDING, self.node.frame.y1 - 2.0);
        self.anchor(Reference::Outcome(self.node.key), area, WORK, None);
        // The arrow of a closure that was just made leaves from where that closure is spelt out.
        let made = self.card.work.iter().flat_map(|work| &work.arrows).filter(|arrow| arrow.is_lit);
        self.ports.extend(made.map(|&arrow| Port {
            kind: CLOSURE,
            y: top + WORK_ROW / 2.0,
            arrow,
        }));
    }

    fn work(&mut self, work: &Work) {
        let whole: String = work.views.last().into_iter().flatten().map(piece_text).collect();
        let rows = work_rows(work, self.right() - work_start(work), is_current(self.card));
        let is_whole = rows.iter().flatten().map(piece_text).collect::<String>() == whole;
        for (index, row) in rows.into_iter().enumerate() {
            let (mut x, y) = (work_start(work), self.row(WORK_ROW));
            if index == 0 {
                self.write(work.label, PADDING, y, NOTE, Ink::Faint);
                self.ports.extend(
                    work.arrows.iter().filter(|arrow| !arrow.is_lit).map(|&arrow| Port {
                        kind: CLOSURE,
                        y,
                        arrow,
                    }),
                );
            }
            for piece in row {
                let padding = piece_padding(&piece);
                let (text, room) = (piece_text(&piece), self.right() - x - 2.0 * padding);
                let (start, font) = (Point::new(x + padding, y), piece_font(&piece));
                let mut label = Label::new(&text, start, room, font, Ink::Text);
                let is_cut = label.uncut.is_some();
                if is_cut && matches!(piece, Piece::Code(_)) {
                    let shorter = without_broken_word(&label.text, &text);
                    label = Label::new(&shorter, start, room, font, Ink::Text);
                }
                let chip = label.area.inflate(padding - 1.0, 1.7);
                if label.text.is_empty() {
                    break;
                }
                match piece {
                    Piece::Code(_) => {}
                    Piece::Hole(_) => {
                        self.node.patches.push(Patch { area: chip, kind: PatchKind::Hole })
                    }
                    Piece::Temporary { index, .. } => {
                        let kind = if work.produced == Some(index) {
                            PatchKind::Marked(Tone::Action)
                        } else {
                            PatchKind::Value
                        };
                        self.anchor(Reference::Temporary(index), chip, WORK, Some(kind));
                    }
                }
                (x, label.uncut) =
                    (label.area.x1 + padding, (is_cut || !is_whole).then(|| whole.clone()));
                self.node.labels.push(label);
                if is_cut {
                    break;
                }
            }
        }
    }

    fn next_step(&mut self) {
        let Some(next) = &self.card.next_step else { return };
        let (y, first) = (self.row(SMALL_ROW) - 1.0, self.node.labels.len());
        let mut x = self.write("next:", PADDING, y, NOTE, Ink::Faint) + 7.0;
        for phrase in &next.phrases {
            x = self.write(&phrase.text, x, y, if phrase.is_code { WORK } else { NOTE }, Ink::Text)
                + 2.0;
        }
        self.node.forecast_from = Some(first);
    }
}
