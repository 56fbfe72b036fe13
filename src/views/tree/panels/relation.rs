//! A relation as a table, as a grid or as a graph.

use std::collections::BTreeSet;
use std::sync::Arc;

use kurbo::Size;

use crate::scene::{Diagram, Folding, PanelId, Reference, Row, RowState, Switch, Table};
use crate::sky::machine::{Event, State};
use crate::sky::plan::RelationId;
use crate::source::counted;
use crate::timeline::Machine as _;
use crate::views::tree::columns::MOST_VALUES;
use crate::views::tree::forms::{Axis, Drawn, Form, Graph, Layout, Overlay};
use crate::views::tree::items::{Item, MOST_ITEMS};
use crate::views::tree::keys::Part;
use crate::views::tree::{TreeView, names, picture};

const MOST_ROWS: usize = 24;
const USUAL_ROOM: Size = Size::new(340.0, 300.0);

/// `None` where it has too many values, or none yet.
fn form(view: &TreeView, state: &State, relation: RelationId, drawn: Drawn) -> Option<Arc<Form>> {
    let (program, tuples, chooser) = (state.program, state.relation(relation), view.chooser());
    let sides = [0, 1].map(|column| {
        let held = (0..tuples.len()).map(|position| tuples.tuple(position)[column]);
        held.chain(chooser.columns.values(relation, column).into_iter().flatten().copied())
            .collect::<BTreeSet<_>>()
    });
    sides.iter().all(|side| (1..=MOST_VALUES).contains(&side.len())).then_some(())?;
    let layout = match drawn {
        Drawn::Table => return None,
        Drawn::Grid => Layout::Grid(sides.each_ref().map(|side| Axis::new(program, None, side))),
        Drawn::Graph => {
            // It keeps its places for as long as it has the same vertices.
            let (vertices, mut known) = (&sides[0] | &sides[1], view.graphs.borrow_mut());
            let is_current = |form: &&Arc<Form>| match &form.layout {
                Layout::Graph(graph, Some(Overlay::Edges) | None) => {
                    vertices.iter().all(|own| graph.vertices.values.contains(own))
                }
                _ => true,
            };
            if let Some(form) = known.get(&relation).filter(is_current) {
                return Some(Arc::clone(form));
            }
            let layout = chooser
                .on_graph(relation)
                .filter(|_| program.predicates[relation].section.is_some())
                .or_else(|| {
                    let given: Vec<_> = program.predicates[relation]
                        .facts
                        .iter()
                        .map(|own| [own[0], own[1]])
                        .collect();
                    let graph = Arc::new(Graph::new(program, relation, vertices, &given)?);
                    Some(Layout::Graph(graph, None))
                })?;
            return Some(Arc::clone(
                known.entry(relation).insert_entry(Arc::new(chooser.form(relation, layout))).get(),
            ));
        }
    };
    Some(Arc::new(chooser.form(relation, layout)))
}

fn rows(view: &TreeView, state: &State, relation: RelationId) -> Vec<Row> {
    let tuples = state.relation(relation);
    let mut positions: Vec<_> = (tuples.len().saturating_sub(MOST_ROWS)..tuples.len()).collect();
    // Sorting a large relation at each step would be slow, and its newest tuples tell more.
    if tuples.len() <= MOST_ROWS {
        positions.sort_unstable_by_key(|&position| tuples.tuple(position));
    }
    // Within a pass, only the step's own tuples are news.
    let first_new = match state.searcher.event() {
        Event::Derived { rule, from } if state.program.rules[rule].head == relation => from,
        Event::Derived { .. } => tuples.len(),
        _ => state.first_new(relation),
    };
    let row = |position: usize| {
        let (item, values) =
            (Item::held(state, &view.names, relation, position), tuples.tuple(position));
        let cells = values.iter().map(|&value| state.program.write(value));
        view.remember([&item]);
        Row {
            cells: cells.chain([if values.is_empty() { "holds" } else { "" }.to_owned()]).collect(),
            state: if position >= first_new { RowState::Marked } else { RowState::Plain },
            key: Some(item.key),
            toggles: true,
            reference: Some(Reference::Tuple(item.key)),
            ..Row::default()
        }
    };
    positions.into_iter().map(row).collect()
}

pub fn table(view: &TreeView, state: &State, relation: RelationId, marked: &[Item]) -> Table {
    let (predicate, count) = (&state.program.predicates[relation], state.relation(relation).len());
    let mut table = Table {
        wide_column: predicate.arity,
        is_code: true,
        ..Table::new(PanelId::Relation(predicate.name.clone()))
    };
    if predicate.arity == 2 && count <= MOST_ITEMS {
        let drawn = view.drawn.get(&relation).copied().unwrap_or(Drawn::Table);
        let switch = |own: Drawn| Switch {
            key: Part::Drawn(relation, own).key(),
            label: own.name(),
            is_on: own == drawn,
        };
        table.switches = Drawn::ALL.map(switch).into();
        if let Some(form) =
            (drawn != Drawn::Table).then(|| form(view, state, relation, drawn)).flatten()
        {
            let figure = picture::figure(view, state, &form, marked);
            view.remember_form(&form);
            table.drawing =
                Some(Diagram { whole: figure.fit(USUAL_ROOM), folding: Some(Arc::new(figure)) });
            return table;
        }
    }
    let variables = names::columns(state.program, relation).into_iter().zip(1..);
    table.headings =
        variables.map(|(name, nth)| name.unwrap_or_else(|| format!("column {nth}"))).collect();
    table.rows = rows(view, state, relation);
    table.caption = match count {
        0 if predicate.arity == 0 && state.searcher.halted() => "It does not hold.".to_owned(),
        0 if predicate.section.is_some() && !state.searcher.halted() => {
            "Not derived yet.".to_owned()
        }
        0 => "It is empty.".to_owned(),
        1..=MOST_ROWS => String::new(),
        many => format!("The last {MOST_ROWS} of {}.", counted(many as u64, "tuple")),
    };
    table
}
