//! A relation as a table, as a grid or as a graph.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};

use super::{Part, TreeView};
use crate::scene::{
    Emphasis, Face, Font, Glyph, Handle, Ink, Key, Label, Link, LinkKind, Node, NodeKind, PanelId,
    Row, RowState, Scene, Switch, Table,
};
use crate::sky::machine::{Event, Failure, Machine, Premise};
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::sky::syntax::{Constant, Expr, Literal, Source};
use crate::sky::value::Value;
use crate::source::{counted, shortened};

const MOST_ROWS: usize = 24;
/// The values along one side of a grid, or around a graph.
const MOST_VALUES: usize = 24;
const CELL: f64 = 30.0;
const TEXT: Font = Font::new(Face::Mono, 14.0);
const MARK: Font = Font::new(Face::Sans, 22.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Table,
    Grid,
    Graph,
}

impl Form {
    pub const ALL: [Self; 3] = [Self::Table, Self::Grid, Self::Graph];

    pub fn name(self) -> &'static str {
        ["table", "grid", "graph"][self as usize]
    }
}

/// The small intervals that a relation's own rules put each of its columns in.
fn intervals(program: &Program, relation: RelationId) -> [BTreeSet<Value>; 2] {
    [0, 1].map(|column| {
        let own = program
            .plain
            .rules
            .iter()
            .zip(&program.rules)
            .filter(|(_, compiled)| compiled.head == relation);
        let spans = own.flat_map(|(rule, _)| {
            rule.body.iter().filter_map(move |literal| match literal {
                Literal::Holds(Source::Interval { ends, member })
                    if Some(member) == rule.head.arguments.get(column) =>
                {
                    match **ends {
                        [
                            Expr::Constant(Constant::Integer(low)),
                            Expr::Constant(Constant::Integer(high)),
                        ] => Some(low..=high),
                        _ => None,
                    }
                }
                _ => None,
            })
        });
        spans.flat_map(|span| span.take(MOST_VALUES + 1)).map(Value).collect()
    })
}

struct Shown<'a> {
    machine: &'a Machine,
    relation: RelationId,
    /// The tuples on which the last step failed.
    culprits: Vec<usize>,
}

impl Shown<'_> {
    fn tuple(&self, position: usize) -> &[Value] {
        self.machine.database.relations[self.relation].tuple(position)
    }

    fn is_new(&self, position: usize) -> bool {
        let born = self.machine.database.relations[self.relation].births[position].pass;
        born > 0 && born == self.machine.last_pass()
    }

    fn key(&self, position: usize) -> Key {
        Part::Tuple(self.relation, position).key()
    }

    fn label(&self, value: Value, centre: Point) -> Label {
        let text = shortened(&self.machine.program().write(value), 10);
        Label::new(&text, centre - (TEXT.width(&text) / 2.0, 0.0), 200.0, TEXT, Ink::Text)
    }

    fn rows(&self) -> Vec<Row> {
        let (program, count) =
            (self.machine.program(), self.machine.database.relations[self.relation].len());
        // Sorting a large relation at each step would be slow, and its newest tuples tell more.
        let positions = if count > MOST_ROWS {
            (count - MOST_ROWS..count).collect()
        } else {
            self.machine.sorted(self.relation)
        };
        let row = |position: usize| {
            let cells = self
                .tuple(position)
                .iter()
                .map(|&value| program.write(value))
                .chain([String::new()]);
            let cells = if self.tuple(position).is_empty() {
                vec!["holds".to_owned()]
            } else {
                cells.collect()
            };
            let state = if self.is_new(position) { RowState::Marked } else { RowState::Plain };
            Row { cells, state, key: Some(self.key(position)), toggles: true, ..Row::default() }
        };
        positions.into_iter().map(row).collect()
    }

    fn grid(&self, [rows, columns]: &[Vec<Value>; 2]) -> Scene {
        let (mut scene, relation) =
            (Scene::default(), &self.machine.database.relations[self.relation]);
        let width = columns
            .iter()
            .map(|&value| self.label(value, Point::ZERO).area.width() + 6.0)
            .fold(CELL, f64::max);
        let mut heading = |index: usize, label: Label| {
            let node = Node::new(Part::Caption(index as u64).key(), NodeKind::Caption, label.area);
            scene.graph.add_node(Node { labels: vec![Label { ink: Ink::Faint, ..label }], ..node });
        };
        for (index, &value) in columns.iter().enumerate() {
            heading(index, self.label(value, Point::new((index as f64 + 0.5) * width, -11.0)));
        }
        for (index, &value) in rows.iter().enumerate() {
            let label = self.label(value, Point::new(0.0, (index as f64 + 0.5) * CELL));
            heading(
                columns.len() + index,
                Label { area: label.area - Vec2::new(label.area.x1 + 6.0, 0.0), ..label },
            );
        }
        for (down, across) in
            (0..rows.len()).flat_map(|down| (0..columns.len()).map(move |across| (down, across)))
        {
            let frame =
                Rect::from_origin_size((across as f64 * width, down as f64 * CELL), (width, CELL));
            let ground =
                if (down + across).is_multiple_of(2) { Ink::Card } else { Ink::PrimaryTint };
            let mut node = Node::new(
                Part::Choice((down * MOST_VALUES + across) as u64).key(),
                NodeKind::Cell(ground),
                frame,
            );
            if let Some(position) = relation.find([rows[down], columns[across]].into_iter()) {
                let (mark, ink) = if self.culprits.contains(&position) {
                    ("✖", Ink::Error)
                } else {
                    ("●", Ink::Text)
                };
                node.labels.push(Label::new(
                    mark,
                    frame.center() - (MARK.width(mark) / 2.0, 0.0),
                    width,
                    MARK,
                    ink,
                ));
                node.kind =
                    NodeKind::Cell(if self.is_new(position) { Ink::MarkTint } else { ground });
                let hint = Some(self.machine.program().fact(self.relation, self.tuple(position)));
                (node.key, node.handle) =
                    (self.key(position), Handle { hint, toggles: true, ..Handle::default() });
            }
            scene.graph.add_node(node);
        }
        scene
    }

    /// Each tuple is an arrow. Where the second column only numbers the first, they form a path.
    fn graph(&self, [firsts, seconds]: &[Vec<Value>; 2], is_path: bool) -> Scene {
        let mut positions = self.machine.sorted(self.relation);
        positions.sort_by_key(|&position| self.tuple(position)[1]);
        let arrows: Vec<_> = match is_path {
            true => positions
                .windows(2)
                .map(|pair| (self.tuple(pair[0])[0], self.tuple(pair[1])[0], pair[1]))
                .collect(),
            false => positions
                .iter()
                .map(|&position| (self.tuple(position)[0], self.tuple(position)[1], position))
                .collect(),
        };
        let values: Vec<_> = firsts
            .iter()
            .chain(if is_path { &[] } else { &seconds[..] })
            .copied()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let widest = values
            .iter()
            .map(|&value| self.label(value, Point::ZERO).area.width() + 16.0)
            .fold(CELL, f64::max);
        let (mut scene, radius) =
            (Scene::default(), (values.len() as f64 * (widest + 22.0) / TAU).max(60.0));
        for (index, &value) in values.iter().enumerate() {
            let label = self.label(
                value,
                (Vec2::from_angle(TAU * (index as f64 / values.len() as f64 - 0.25)) * radius)
                    .to_point(),
            );
            let mut node = Node::new(
                Part::Choice(index as u64).key(),
                NodeKind::Glyph(Glyph::Round),
                label.area.inflate(8.0, 5.0),
            );
            node.emphasis = if arrows.iter().any(|&(from, to, _)| from == value && to == value) {
                Emphasis::Current
            } else {
                Emphasis::None
            };
            scene.graph.add_node(Node { labels: vec![label], ..node });
        }
        for (from, to, position) in arrows.into_iter().filter(|(from, to, _)| from != to) {
            let [from, to] = [from, to].map(|value| {
                petgraph::graph::NodeIndex::new(values.partition_point(|&other| other < value))
            });
            let [tail, head] = [from, to].map(|end| scene.graph[end].frame.inflate(2.0, 2.0));
            let way = head.center() - tail.center();
            let rim = |frame: Rect, way: Vec2| {
                frame.center()
                    + way
                        * (frame.width() / 2.0 / way.x.abs())
                            .min(frame.height() / 2.0 / way.y.abs())
            };
            let link = Link {
                lit: self.is_new(position),
                ..Link::new(LinkKind::Solid, vec![rim(tail, way), rim(head, -way)])
            };
            scene.graph.add_edge(from, to, link);
        }
        scene
    }
}

pub fn table(view: &TreeView, machine: &Machine, relation: RelationId) -> Table {
    let (program, tuples) = (machine.program(), &machine.database.relations[relation]);
    let premises = match machine.control.event {
        Event::Failed { failure: Failure::Rule(rule), .. } => machine.failure_premises(rule),
        _ => Vec::new(),
    };
    let own = |premise: &Premise| {
        if let Premise::Tuple { relation: of, position } = *premise {
            (of == relation).then_some(position)
        } else {
            None
        }
    };
    let (shown, predicate) = (
        Shown { machine, relation, culprits: premises.iter().filter_map(own).collect() },
        &program.predicates[relation],
    );
    let mut table = Table {
        wide_column: predicate.arity,
        is_code: true,
        ..Table::new(PanelId::Relation(predicate.name.clone()))
    };
    if predicate.arity == 2 && tuples.len() <= MOST_VALUES * MOST_VALUES {
        let mut sides = intervals(program, relation);
        let is_board = sides.iter().all(|side| !side.is_empty());
        (0..tuples.len()).for_each(|position| {
            (0..2).for_each(|column| _ = sides[column].insert(tuples.tuple(position)[column]))
        });
        let sides = sides.map(|side| side.into_iter().collect::<Vec<_>>());
        if sides.iter().all(|side| side.len() <= MOST_VALUES) {
            let form = view.forms.get(&relation).copied().unwrap_or(if is_board {
                Form::Grid
            } else {
                Form::Table
            });
            let switch = |choice: Form| Switch {
                key: Part::Form(relation, choice).key(),
                label: choice.name(),
                is_on: choice == form,
            };
            table.switches = Form::ALL.map(switch).into();
            let numbers: Vec<_> = (0..tuples.len())
                .map(|position| tuples.tuple(position)[1])
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect();
            let is_path = predicate.section.is_some()
                && numbers == (1..=tuples.len() as i64).map(Value).collect::<Vec<_>>();
            table.drawing = match form {
                Form::Grid if is_board || tuples.len() > 0 => Some(shown.grid(&sides)),
                Form::Graph if tuples.len() > 0 => Some(shown.graph(&sides, is_path)),
                _ => None,
            }
            .map(Into::into);
        }
    }
    if table.drawing.is_none() {
        table.rows = shown.rows();
        table.caption = match tuples.len() {
            0 => "It is empty.".to_owned(),
            1..=MOST_ROWS => String::new(),
            many => format!("The last {MOST_ROWS} of {}.", counted(many as u64, "tuple")),
        };
    }
    table
}
