//! The fixpoint panel: a table that grows by a column at a click, and the graph filling in.

use crate::views::Diagnostic;
use kurbo::{Point, Rect};

use super::Control;
use super::panels::row;
use crate::frames::describe::fixpoint::{
    Approximations, Point as Argument, Question, Refusal, approximate,
};
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::Settings;
use crate::scene::{
    Face, Font, Ink, Key, Label, Node, NodeKind, PanelId, Patch, PatchKind, Row, Scene, Table, Tone,
};
use crate::timeline::Limits;

const ROUNDS: u32 = 20;
const ROUNDS_ON_SHOW: u32 = 9;
const LIMITS: Limits = Limits { steps: 5_000_000, bytes: 64 << 20 };

pub struct FixpointPanel {
    /// Counts the program's recursive functions, round and round.
    pub function: usize,
    has_others: bool,
    /// Whether the run passes arguments as the table does.
    is_by_value: bool,
    found: Result<Approximations, String>,
    pub round: u32,
}

impl FixpointPanel {
    pub fn new(
        standalone: Result<Standalone, Diagnostic>,
        settings: &Settings,
        function: usize,
    ) -> Self {
        let mut has_others = false;
        let found = standalone.map_err(|error| error.message).and_then(|standalone| {
            let recursive = standalone.recursive_functions();
            has_others = recursive.len() > 1;
            let (name, term) = recursive
                .get(function % recursive.len().max(1))
                .ok_or("this program has no recursive function")?;
            let arity = standalone.terms[*term].as_function().map_or(1, |own| own.parameters.len());
            let largest = if arity > 1 { 4 - arity.min(4) as i64 } else { 6 };
            let question = Question { domain: 0..=largest, rounds: ROUNDS, limits: LIMITS };
            approximate(standalone, (name, *term), settings, &question).map_err(|refusal| {
                match refusal {
                    Refusal::Program(error) => error.message,
                    Refusal::Limit(_) => {
                        format!("`{name}` takes too long for this panel; try `lucido fixpoint`")
                    }
                }
            })
        });
        Self { function, has_others, is_by_value: settings.pass.is_plain(), found, round: 1 }
    }

    pub fn move_by(&mut self, rounds: i32) {
        self.round = self.round.saturating_add_signed(rounds).min(ROUNDS);
    }

    pub fn table(&self) -> Table {
        let next = self.has_others.then(|| Control::NextFunction.switch("other", false));
        let found = match &self.found {
            Ok(found) => found,
            Err(reason) => {
                let table = Table::of_code(
                    PanelId::Fixpoint,
                    format!("No table: {}.", reason.replace('`', "")),
                    0,
                    Vec::new(),
                );
                return Table { switches: Vec::from_iter(next), ..table };
            }
        };
        let rounds = || (self.round + 1).saturating_sub(ROUNDS_ON_SHOW)..=self.round;
        let subscript = |round: u32| {
            round
                .to_string()
                .bytes()
                .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0')))
                .collect::<String>()
        };
        let headings = [found.name.clone()]
            .into_iter()
            .chain(rounds().map(|round| format!("f{}", subscript(round))));
        let rows = found.points.iter().map(|point| {
            let values = rounds().map(|round| point.entry_in(round).to_owned());
            let cells: Vec<_> =
                [format!("{} ↦", point.label())].into_iter().chain(values).collect();
            Row { marked_cell: Some(rounds().count()), ..row(cells, point.is_new_in(self.round)) }
        });
        let by_value = if self.is_by_value { "" } else { " Arguments are passed by value here." };
        let caption = format!(
            "`{}`\nf₀ is defined nowhere, and fᵢ = F(fᵢ₋₁).{by_value} {}",
            found.functional,
            found.verdict(self.round)
        );
        let moves = [
            Control::EarlierRound.switch("← round", false),
            Control::LaterRound.switch("round →", false),
        ];
        Table {
            switches: moves.into_iter().chain(next).collect(),
            headings: headings.collect(),
            drawing: graph(found, self.round, &format!("f{}", subscript(self.round)))
                .map(Into::into),
            ..Table::of_code(PanelId::Fixpoint, caption, rounds().count(), rows.collect())
        }
    }
}

/// The graph of one approximation of a function from an integer to integers, on the axes of the last.
fn graph(found: &Approximations, round: u32, name: &str) -> Option<Scene> {
    const COLUMN: f64 = 46.0;
    const HEIGHT: f64 = 104.0;
    const FONT: Font = Font::new(Face::Sans, 15.0);
    let number = |point: &Argument, round| point.value_in(round).map(|value| value.parse::<i64>());
    let known = found
        .points
        .iter()
        .filter_map(|point| number(point, found.rounds))
        .collect::<Result<Vec<_>, _>>()
        .ok()?;
    if found.points.iter().any(|point| point.arguments.len() != 1) {
        return None;
    }
    let (low, high) = known
        .iter()
        .fold((0.0_f64, 1.0_f64), |(low, high), &own| (low.min(own as f64), high.max(own as f64)));
    let mut scene = Scene::default();
    let mut caption = |text: &str, middle: Point, ink, patches| {
        let label =
            Label::new(text, middle - (FONT.width(text) / 2.0, 0.0), f64::INFINITY, FONT, ink);
        let node = Node::new(Key(scene.graph.node_count() as u64), NodeKind::Caption, label.area);
        scene.graph.add_node(Node { labels: vec![label], patches, ..node });
    };
    let (right, axis) = (COLUMN * found.points.len() as f64, 10.0);
    let lines =
        [Rect::new(0.0, axis, right, axis + 1.2), Rect::new(0.0, -HEIGHT - 24.0, 1.2, axis)];
    caption(
        name,
        Point::new(-18.0, -HEIGHT - 16.0),
        Ink::Text,
        lines.map(|area| Patch { area, kind: PatchKind::Rule }).into(),
    );
    for (point, index) in found.points.iter().zip(0..) {
        let x = (f64::from(index) + 0.5) * COLUMN;
        caption(&point.label(), Point::new(x, axis + 13.0), Ink::Faint, Vec::new());
        let Some(Ok(value)) = number(point, round) else {
            caption(point.entry_in(round), Point::new(x, -2.0), Ink::Faint, Vec::new());
            continue;
        };
        let dot = Rect::from_center_size(
            (x, -(value as f64 - low) / (high - low) * HEIGHT),
            (10.0, 10.0),
        );
        let tone = if point.is_new_in(round) { Tone::Action } else { Tone::Here };
        let patch = Patch { area: dot, kind: PatchKind::Marked(tone) };
        caption(&value.to_string(), dot.center() - (0.0, 16.0), tone.inks().0, vec![patch]);
    }
    Some(Scene { extent: lines[0].union(lines[1]), ..scene })
}
