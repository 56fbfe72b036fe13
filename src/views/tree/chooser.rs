//! Choosing the form of a relation from what its columns hold.

use super::columns::Columns;
use super::forms::{Axis, Form, Graph, Layout, MOST_EDGES, Overlay};
use super::names::{self, Names};
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::sky::value::Value;
use std::collections::BTreeSet;
use std::sync::Arc;

const FEWEST_EDGES: usize = 2;
const MOST_GROUPS: usize = 6;

pub struct Chooser<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub columns: &'a Columns,
}

impl Chooser<'_> {
    fn axis(&self, relation: RelationId, column: usize) -> Option<Axis> {
        let name = names::columns(self.program, relation).swap_remove(column);
        Some(Axis::new(
            self.program,
            name,
            self.columns.values(relation, column).filter(|own| !own.is_empty())?,
        ))
    }

    pub fn form(&self, relation: RelationId, layout: Layout) -> Form {
        let variables = names::columns(self.program, relation);
        let name = &self.names.predicates[relation];
        let all: Option<Vec<_>> = variables.iter().cloned().collect();
        let is_named =
            all.as_ref().is_some_and(|all| all.iter().collect::<BTreeSet<_>>().len() == all.len());
        let title = all
            .filter(|_| is_named)
            .map_or(name.clone(), |all| format!("{name}({})", all.join(", ")));
        let column = |nth: usize| {
            variables[nth]
                .clone()
                .filter(|_| is_named)
                .unwrap_or(["first", "second", "third"][nth].to_owned())
        };
        let caption = match &layout {
            Layout::Grid(_) => vec![format!("{} down, {} across", column(0), column(1))],
            Layout::Groups(..) | Layout::Set(_) => Vec::new(),
            Layout::Graph(_, None) => vec!["an arrow for each tuple".to_owned()],
            Layout::Graph(graph, Some(overlay)) => {
                let edges = &self.names.predicates[graph.relation];
                let written = |vertex: usize| {
                    format!("written “{}: {}”,", column(vertex), column(1 - vertex))
                };
                match overlay {
                    Overlay::Vertices => {
                        vec!["✓ where it holds,".to_owned(), format!("an arrow for each {edges}")]
                    }
                    Overlay::Classes(vertex, _) => {
                        vec![written(*vertex), format!("a line for each {edges}")]
                    }
                    Overlay::Path(vertex, _) => {
                        vec![
                            written(*vertex),
                            format!("grey: {edges},"),
                            "blue: the next in order,".to_owned(),
                            format!("dotted: no such {edges}"),
                        ]
                    }
                    Overlay::Edges if variables.len() > 2 => vec![
                        format!("blue: derived, with its {},", column(2)),
                        format!("grey: {edges}"),
                    ],
                    Overlay::Edges => {
                        vec!["blue: derived,".to_owned(), format!("grey: {edges}")]
                    }
                }
            }
        };
        Form { relation, title, caption, layout }
    }

    /// The graph of the input whose vertices are of this sort.
    fn input_graph(&self, sort: usize, more: BTreeSet<Value>) -> Option<Arc<Graph>> {
        let is_graph = |&id: &RelationId| {
            let own = &self.program.predicates[id];
            own.section.is_none()
                && own.arity == 2
                && own.facts.len() >= FEWEST_EDGES
                && [0, 1].iter().all(|&column| self.columns.sort(id, column) == sort)
        };
        let id = (0..self.program.predicates.len()).find(is_graph)?;
        let pairs: Vec<_> = self.program.predicates[id]
            .facts
            .iter()
            .take(MOST_EDGES + 1)
            .map(|own| [own[0], own[1]])
            .collect();
        Graph::new(self.program, id, more, &pairs).map(Arc::new)
    }

    pub fn on_graph(&self, relation: RelationId) -> Option<Layout> {
        let (arity, sort) =
            (self.program.predicates[relation].arity, |column| self.columns.sort(relation, column));
        (0..arity.min(2)).find_map(|vertex| {
            let overlay = match arity {
                1 => Overlay::Vertices,
                2 | 3 if sort(0) == sort(1) => Overlay::Edges,
                2 if self.columns.is_position(relation, 1 - vertex) => {
                    Overlay::Path(vertex, self.axis(relation, 1 - vertex)?)
                }
                2 => Overlay::Classes(vertex, self.axis(relation, 1 - vertex)?),
                _ => return None,
            };
            let graph = self.input_graph(
                sort(vertex),
                self.columns.values(relation, vertex).cloned().unwrap_or_default(),
            )?;
            Some(Layout::Graph(graph, Some(overlay)))
        })
    }

    pub fn grid(&self, relation: RelationId) -> Option<Layout> {
        matches!(self.program.predicates[relation].arity, 2 | 3).then_some(())?;
        Some(Layout::Grid([self.axis(relation, 0)?, self.axis(relation, 1)?]))
    }

    fn by_itself(&self, relation: RelationId) -> Option<Layout> {
        let are_numbers = |axis: &Axis| axis.values.iter().all(|value| value.integer().is_some());
        match (self.program.predicates[relation].arity, self.grid(relation)) {
            (1, _) => Some(Layout::Set(self.axis(relation, 0)?)),
            (2, Some(Layout::Grid([first, second])))
                if second.values.len() <= MOST_GROUPS
                    && !(are_numbers(&first) && are_numbers(&second)) =>
            {
                Some(Layout::Groups(first, second))
            }
            (3, Some(Layout::Grid(axes))) if !axes.iter().all(are_numbers) => None,
            (_, grid) => grid,
        }
    }

    /// Those of the user's relations that choices go into, directly or through helpers.
    fn chosen(&self) -> Vec<RelationId> {
        let program = self.program;
        let mut found: Vec<_> = program
            .managers
            .iter()
            .map(|own| (own.guessed().is_some(), program.rules[own.rule].head))
            .collect();
        found.sort_by_key(|(is_guess, _)| *is_guess);
        let (mut all, mut next): (Vec<_>, _) =
            (found.into_iter().map(|(_, head)| head).collect(), 0);
        while let Some(&relation) = all.get(next).filter(|_| next < 64) {
            if program.predicates[relation].is_helper {
                let users = program
                    .rules
                    .iter()
                    .filter(|rule| rule.relations.contains(&relation))
                    .map(|rule| rule.head);
                all.extend(users.filter(|user| !all.contains(user)).collect::<Vec<_>>());
            }
            next += 1;
        }
        all.retain(|&relation| program.shown().any(|own| own == relation));
        all
    }

    /// What the stage shows beside the tree, or in its place: no more than two.
    pub fn for_stage(&self) -> Vec<Form> {
        let program = self.program;
        if !program.managers.is_empty() {
            let formed =
                |relation| {
                    Some(self.form(
                        relation,
                        self.on_graph(relation).or_else(|| self.by_itself(relation))?,
                    ))
                };
            return self.chosen().into_iter().take(8).find_map(formed).into_iter().collect();
        }
        let is_recursive = |relation| {
            program
                .rules
                .iter()
                .any(|rule| rule.head == relation && rule.relations.contains(&relation))
        };
        let Some(relation) = program.shown().take(64).find(|&own| is_recursive(own)) else {
            return Vec::new();
        };
        match self.on_graph(relation) {
            // So many arrows would hide the input.
            Some(Layout::Graph(
                graph,
                Some(Overlay::Edges | Overlay::Path(..) | Overlay::Classes(..)),
            )) => {
                let is_square = self.columns.sort(relation, 0) == self.columns.sort(relation, 1)
                    && program.predicates[relation].arity == 2;
                let grid = is_square
                    .then(|| Layout::Grid([graph.vertices.clone(), graph.vertices.clone()]))
                    .or_else(|| self.grid(relation));
                let input = self.form(graph.relation, Layout::Graph(graph, None));
                [input].into_iter().chain(grid.map(|grid| self.form(relation, grid))).collect()
            }
            layout => layout
                .or_else(|| self.grid(relation))
                .map(|own| self.form(relation, own))
                .into_iter()
                .collect(),
        }
    }
}
