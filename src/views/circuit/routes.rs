//! Following wires without running anything, to find which term a message is about.

use super::message::Turn;
use crate::intml::circuit::{Circuit, Kind, Node, Port, WireId};
use crate::intml::syntax::{BinderId, Side};
use crate::intml::types::Flow;

/// A name that is farther away is not worth finding.
const MOST_HOPS: usize = 2000;

/// The port by which a message leaves a node, where its tags alone tell. The last tag is outermost.
pub fn onward(node: &Node, port: Port, tags: &mut Vec<Side>) -> Option<Port> {
    if let Some((tagged, plain)) = node.kind.tensor() {
        if port == tagged {
            return Some(plain[tags.pop()? as usize]);
        }
        tags.push(if port == plain[0] { Side::Left } else { Side::Right });
        return Some(tagged);
    }
    Some(match (&node.kind, port) {
        (Kind::Use(_) | Kind::Exit | Kind::Embed(_), Port::Out)
        | (Kind::Rejoin(_), Port::Part(_)) => Port::VARIABLE,
        (Kind::Door, Port::Out) | (Kind::Copy(_), Port::Variable(_)) => Port::FIRST,
        (Kind::Copy(_) | Kind::Unpair(_), Port::Out) => Port::SECOND,
        (Kind::Use(_) | Kind::Exit | Kind::Embed(_) | Kind::Door, _)
        | (Kind::Copy(_) | Kind::Unpair(_), Port::SECOND) => Port::Out,
        (Kind::Unpair(_), Port::Variable(side)) => {
            tags.push(side);
            Port::FIRST
        }
        (Kind::Unpair(_), _) => Port::Variable(tags.pop()?),
        (Kind::Rejoin(_), _) => only_port(node, Port::Part)?,
        _ => return None,
    })
}

/// Of a node's two ports of one kind, if just one has a wire.
pub fn only_port(node: &Node, kind: fn(Side) -> Port) -> Option<Port> {
    match Side::BOTH.map(kind).map(|port| node.wire(port).map(|_| port)) {
        [only, None] | [None, only] => only,
        _ => None,
    }
}

/// The wires on which one term answers, each nearer to where it is written than the one before.
pub struct Providers<'a> {
    circuit: &'a Circuit,
    next: Option<(WireId, Flow)>,
    tags: Vec<Side>,
    hops: usize,
    /// The node that the search has come to.
    pub reached: &'a Node,
    /// Whether other terms may share the wires from here on.
    pub has_met_copy: bool,
}

impl<'a> Providers<'a> {
    /// For the part of a wire's type that `turns` lead to.
    pub fn of(circuit: &'a Circuit, wire: WireId, turns: &[Turn]) -> Self {
        let reversals = turns.iter().filter(|turn| turn.is_argument()).count();
        Self::along(circuit, wire, Flow::BOTH[reversals % 2], turns.iter().map(|turn| turn.side))
    }

    pub fn along(
        circuit: &'a Circuit,
        wire: WireId,
        flow: Flow,
        tags: impl DoubleEndedIterator<Item = Side>,
    ) -> Self {
        let (next, tags) = (Some((wire, flow)), tags.rev().collect());
        Self { circuit, next, tags, hops: 0, reached: circuit.answerer(wire), has_met_copy: false }
    }

    /// The first that is more than a variable.
    pub fn term(mut self) -> Option<WireId> {
        let circuit = self.circuit;
        self.find(|&wire| {
            circuit.graph[wire].index.is_none()
                && !matches!(circuit.answerer(wire).kind, Kind::Use(_))
        })
    }

    /// The `fun` that the term comes to, and its parameter.
    pub fn function(&mut self) -> Option<(&'a Node, BinderId)> {
        let circuit = self.circuit;
        self.filter(|&wire| circuit.graph[wire].index.is_none()).find_map(|wire| {
            let node = circuit.answerer(wire);
            if let Kind::Fun(binder) = node.kind { Some((node, binder)) } else { None }
        })
    }
}

impl Iterator for Providers<'_> {
    type Item = WireId;

    fn next(&mut self) -> Option<WireId> {
        while let Some((wire, flow)) = self.next.take().filter(|_| self.hops < MOST_HOPS) {
            let is_whole = self.tags.is_empty() && flow == Flow::Question;
            let (node, port) = self.circuit.graph[wire].ends[flow as usize];
            self.reached = &self.circuit.graph[node];
            self.has_met_copy |=
                matches!((&self.reached.kind, port), (Kind::Copy(_), Port::Variable(_)));
            let port = onward(self.reached, port, &mut self.tags);
            (self.next, self.hops) =
                (port.and_then(|port| self.reached.leaving(port)), self.hops + 1);
            if is_whole {
                return Some(wire);
            }
        }
        None
    }
}
