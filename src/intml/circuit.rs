//! A circuit: stateless nodes, joined by wires that carry questions one way and answers the other.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use super::bound::Widest;
use super::code::{Code, RoutineId};
use super::embedding::Embedding;
use super::program::{Definition, DefinitionId, Program};
use super::quick::Quick;
use super::specialise::{At, Instances};
use super::syntax::{BinderId, Side, TermId};
use super::types::{Flow, Ty, Types};
use crate::source::Span;

pub type NodeId = NodeIndex;
/// An edge goes from the node that asks to the node that answers.
pub type WireId = EdgeIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    /// Where the node is asked for its own term.
    Out,
    /// Where it asks its first and second subterm.
    Part(Side),
    /// The wires of variables: those it binds, or on the left the one it uses or passes outward.
    Variable(Side),
}

impl Port {
    pub const FIRST: Self = Self::Part(Side::Left);
    pub const SECOND: Self = Self::Part(Side::Right);
    pub const VARIABLE: Self = Self::Variable(Side::Left);

    #[inline]
    fn position(self) -> usize {
        match self {
            Self::Out => 0,
            Self::Part(side) => 1 + side as usize,
            Self::Variable(side) => 3 + side as usize,
        }
    }
}

/// A working-class term that a node evaluates.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub routine: RoutineId,
    pub at: At,
    /// The variables that it reads, each with its height in the token's stack.
    pub reads: Vec<(BinderId, u32)>,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// Where the outside asks.
    Terminal,
    Constant(Evaluation),
    Hack(Evaluation),
    Use(BinderId),
    /// These three are tensors: they route by a tag on the way in, and add it on the way out.
    Fun(BinderId),
    Apply,
    Pair,
    LetBox(BinderId),
    Case(Evaluation),
    Copy([BinderId; 2]),
    Unpair([BinderId; 2]),
    /// Into an argument: the index goes from the message to the stack.
    Door,
    /// A variable's way out of a box: the top of the stack joins its index.
    Exit,
    Embed(Embedding),
    /// A variable's way out of the branches of a `case`, which is evaluated again on the way back.
    Rejoin(Evaluation),
}

impl Kind {
    /// A tensor's tagged port, and the ports for `inl` and `inr`.
    #[inline]
    pub fn tensor(&self) -> Option<(Port, [Port; 2])> {
        match self {
            Self::Fun(_) => Some((Port::Out, [Port::VARIABLE, Port::FIRST])),
            Self::Apply => Some((Port::FIRST, [Port::SECOND, Port::Out])),
            Self::Pair => Some((Port::Out, [Port::FIRST, Port::SECOND])),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub at: At,
    /// Its source; for a node of the library, the place where the file uses that.
    pub place: Option<Span>,
    /// The wire at each port, and the way that a token leaves by it.
    ports: [Option<(WireId, Flow)>; 5],
}

impl Node {
    pub fn new(kind: Kind, at: At, place: Option<Span>) -> Self {
        Self { kind, at, place, ports: [None; 5] }
    }

    /// `None` for a variable that is not used.
    #[inline]
    pub fn leaving(&self, port: Port) -> Option<(WireId, Flow)> {
        self.ports[port.position()]
    }

    pub fn wire(&self, port: Port) -> Option<WireId> {
        self.leaving(port).map(|(wire, _)| wire)
    }
}

/// The types on the token's stack, innermost first. `None` is the empty stack.
pub type StackShape = Option<u32>;

#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub ty: Ty,
    /// The variable that it holds. Otherwise it is an index.
    pub binder: Option<BinderId>,
    /// The wire on which that index comes.
    pub index_wire: Option<WireId>,
    /// The term that puts it there, and the nearest place to that in the file.
    pub term: TermId,
    pub place: Option<Span>,
    pub below: StackShape,
    pub height: u32,
    /// Of this layer and those below.
    pub most_bits: u64,
}

#[derive(Clone, Debug)]
pub struct Wire {
    /// Its upper-class type, and the index that goes with each message on a variable's wire.
    pub ty: Ty,
    pub index: Option<Ty>,
    /// The types of its messages, and the port that each reaches, by [`Flow`].
    pub messages: [Ty; 2],
    pub ends: [(NodeId, Port); 2],
    pub stack: StackShape,
    /// The definition that answers on it.
    pub definition: Option<Named>,
}

/// One use of a definition.
#[derive(Clone, Copy, Debug)]
pub struct Named {
    pub id: DefinitionId,
    /// The name as it is written, and the nearest place to that in the file.
    pub term: TermId,
    pub place: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RootId(pub u32);

/// A closed term's circuit: the entry's, or one that the working class opens.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub wire: WireId,
    pub at: At,
}

#[derive(Debug, Default)]
pub struct Circuit {
    pub graph: DiGraph<Node, Wire>,
    pub layers: Vec<Layer>,
    pub roots: Vec<Root>,
    /// The indexes of the first few free variables of each upper-class term.
    pub(super) indexes: HashMap<At, Vec<(BinderId, Ty)>>,
}

impl Circuit {
    pub fn connect(&mut self, wire: Wire) -> WireId {
        let [(answerer, _), (asker, _)] = wire.ends;
        let ends = wire.ends;
        let id = self.graph.add_edge(asker, answerer, wire);
        for ((node, port), flow) in ends.into_iter().zip(Flow::BOTH) {
            self.graph[node].ports[port.position()] = Some((id, flow.reversed()));
        }
        id
    }

    pub fn stack(&self, shape: StackShape) -> impl Iterator<Item = &Layer> {
        let layer = |shape: StackShape| shape.map(|index| &self.layers[index as usize]);
        std::iter::successors(layer(shape), move |above| layer(above.below))
    }

    pub fn wires(&self, root: RootId) -> Vec<WireId> {
        let terminal = self.reached(self.roots[root.0 as usize].wire, Flow::Answer);
        let (mut walk, mut wires) = (Dfs::from_parts(vec![terminal], HashSet::new()), Vec::new());
        while let Some(node) = walk.next(&self.graph) {
            wires.extend(self.graph.edges(node).map(|edge| edge.id()));
        }
        wires
    }

    /// The number of values on the token's stack, on this wire.
    pub fn height(&self, wire: WireId) -> usize {
        self.stack(self.graph[wire].stack).next().map_or(0, |top| top.height as usize + 1)
    }

    pub fn answerer(&self, wire: WireId) -> &Node {
        &self.graph[self.reached(wire, Flow::Question)]
    }

    pub fn asker(&self, wire: WireId) -> &Node {
        &self.graph[self.reached(wire, Flow::Answer)]
    }

    /// The node that a token reaches on this wire.
    pub fn reached(&self, wire: WireId, flow: Flow) -> NodeId {
        self.graph[wire].ends[flow as usize].0
    }
}

/// An entry, ready to run. Its code starts at address 0.
#[derive(Debug)]
pub struct Executable {
    pub program: Arc<Program>,
    pub entry: DefinitionId,
    pub at: At,
    /// The type of the value that the run ends with.
    pub result: Ty,
    pub types: Types,
    pub(super) instances: Instances,
    pub circuit: Circuit,
    pub code: Code,
    /// For each instruction.
    pub(super) quick: Vec<Quick>,
    pub widest: Widest,
}

impl Executable {
    pub fn definition(&self) -> &Definition {
        &self.program.definitions[self.entry.0]
    }
}
