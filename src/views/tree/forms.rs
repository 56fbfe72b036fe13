//! The forms in which a relation can be drawn.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::columns::MOST_VALUES;
use crate::scene::Places;
use crate::sky::machine::Fact;
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::sky::value::Value;
use crate::source::shortened;

pub const MOST_EDGES: usize = 160;
const LONGEST_VALUE: usize = 10;

/// How the user wants a relation's panel. Lessons store these names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drawn {
    Table,
    Grid,
    Graph,
}

impl Drawn {
    pub const ALL: [Self; 3] = [Self::Table, Self::Grid, Self::Graph];

    pub fn name(self) -> &'static str {
        ["table", "grid", "graph"][self as usize]
    }
}

/// The values of a column, in ascending order.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    /// The variable that the rules have there.
    pub name: Option<String>,
    pub values: Vec<Value>,
    pub labels: Vec<String>,
}

impl Axis {
    pub fn new(program: &Program, name: Option<String>, values: &BTreeSet<Value>) -> Self {
        let labels =
            values.iter().map(|&own| shortened(&program.write(own), LONGEST_VALUE)).collect();
        Self { name, values: values.iter().copied().collect(), labels }
    }

    pub fn position(&self, value: Option<Value>) -> Option<usize> {
        self.values.binary_search(&value?).ok()
    }
}

/// A binary relation as vertices and edges.
#[derive(Debug)]
pub struct Graph {
    pub relation: RelationId,
    pub vertices: Axis,
    pub edges: BTreeSet<[usize; 2]>,
    pub places: Places,
}

/// What a relation does to a graph.
#[derive(Clone, Debug)]
pub enum Overlay {
    /// It holds of some vertices.
    Vertices,
    /// It gives the vertex in this column a class, which the other column holds.
    Classes(usize, Axis),
    /// It numbers the vertices in this column, along a path.
    Path(usize, Axis),
    /// Its first two columns are the ends of an edge.
    Edges,
}

#[derive(Clone, Debug)]
pub enum Layout {
    /// By the first two columns. A third is written in the cell.
    Grid([Axis; 2]),
    /// The values of the first column, in a group for each of the second.
    Groups(Axis, Axis),
    /// The values of its one column, as in or out.
    Set(Axis),
    Graph(Arc<Graph>, Option<Overlay>),
}

#[derive(Clone, Debug)]
pub struct Form {
    pub relation: RelationId,
    /// `queen(Row, Col)`.
    pub title: String,
    /// How to read it, in parts that a line may end after.
    pub caption: Vec<String>,
    pub layout: Layout,
}

impl Form {
    /// The tuples that it has a place for, whether they hold or not.
    pub fn places(&self) -> Vec<Fact> {
        let singles = |axis: &Axis| axis.values.iter().map(|&own| vec![own]).collect();
        let tuples: Vec<_> = match &self.layout {
            Layout::Grid([rows, columns]) | Layout::Groups(rows, columns) => rows
                .values
                .iter()
                .flat_map(|&row| columns.values.iter().map(move |&column| vec![row, column]))
                .collect(),
            Layout::Set(axis) => singles(axis),
            Layout::Graph(graph, _) => singles(&graph.vertices),
        };
        tuples.into_iter().map(|tuple| Fact { relation: self.relation, tuple }).collect()
    }
}

impl Graph {
    pub fn new(
        program: &Program,
        relation: RelationId,
        mut values: BTreeSet<Value>,
        pairs: &[[Value; 2]],
    ) -> Option<Self> {
        values.extend(pairs.iter().take(MOST_EDGES + 1).flatten());
        if values.len() > MOST_VALUES || pairs.len() > MOST_EDGES {
            return None;
        }
        let vertices = Axis::new(program, None, &values);
        let edges: BTreeSet<_> = pairs
            .iter()
            .map(|ends| ends.map(|end| vertices.position(Some(end)).unwrap_or(0)))
            .collect();
        Some(Self {
            relation,
            places: Places::new(values.len(), edges.iter().copied()),
            vertices,
            edges,
        })
    }
}
