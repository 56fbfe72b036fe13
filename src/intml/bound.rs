//! What is known of an entry's space before it runs.

use std::collections::HashMap;

use super::circuit::{Circuit, Executable, Kind, Port, RootId, Wire, WireId};
use super::code::{Code, Instruction, RoutineId};
use super::types::{Flow, Types};
use crate::source::Diagnostic;
use crate::source::nesting::descend;

/// What can hold a function, and so grow without limit. Each has a place to show.
#[derive(Clone, Debug)]
pub enum Unbounded {
    Wire(Diagnostic),
    IterationState(Diagnostic),
}

impl Unbounded {
    pub fn cause(&self) -> &'static str {
        match self {
            Self::Wire(_) => "a wire holds a function",
            Self::IterationState(_) => "an iteration's state can hold a function",
        }
    }

    pub fn warning(&self) -> &Diagnostic {
        let (Self::Wire(warning) | Self::IterationState(warning)) = self;
        warning
    }
}

/// The most bits of a token on a wire that goes one way. It saturates where there is no bound.
fn most_bits(circuit: &Circuit, types: &Types, wire: &Wire, flow: Flow) -> u64 {
    let stack = circuit.stack(wire.stack).next().map_or(0, |top| top.most_bits);
    stack.saturating_add(types[wire.messages[flow as usize]].bits.1)
}

/// A way to tell the size of tokens.
pub(super) trait Measure {
    type Size: Clone + Default;

    /// The most that one on this wire can have.
    fn token(&mut self, wire: WireId, flow: Flow) -> Self::Size;
    fn sum(&self, one: Self::Size, other: Self::Size) -> Self::Size;
    fn greater(&self, one: Self::Size, other: Self::Size) -> Self::Size;
}

/// The most bits in all tokens at once, and where those tokens are, the outermost first.
#[derive(Clone, Debug, Default)]
pub struct Widest {
    bits: u64,
    pub tokens: Vec<(WireId, Flow)>,
}

struct Bits<'a>(&'a Circuit, &'a Types);

impl Measure for Bits<'_> {
    type Size = Widest;

    fn token(&mut self, wire: WireId, flow: Flow) -> Widest {
        let bits = most_bits(self.0, self.1, &self.0.graph[wire], flow);
        Widest { bits, tokens: vec![(wire, flow)] }
    }

    fn sum(&self, mut one: Widest, other: Widest) -> Widest {
        one.tokens.extend(other.tokens);
        Widest { bits: one.bits.saturating_add(other.bits), ..one }
    }

    fn greater(&self, one: Widest, other: Widest) -> Widest {
        if other.bits > one.bits { other } else { one }
    }
}

pub(super) fn widest(circuit: &Circuit, code: &Code, types: &Types) -> Widest {
    of_tokens(circuit, code, Bits(circuit, types))
}

/// The most in all tokens at once: the one that moves, and those that wait for it.
pub(super) fn of_tokens<M: Measure>(circuit: &Circuit, code: &Code, measure: M) -> M::Size {
    Search { circuit, code, measure, routines: HashMap::new(), roots: HashMap::new() }
        .routine(RoutineId(0))
}

/// Nothing is recursive, so neither is the graph of routines and circuits that this follows.
struct Search<'a, M: Measure> {
    circuit: &'a Circuit,
    code: &'a Code,
    measure: M,
    routines: HashMap<RoutineId, M::Size>,
    roots: HashMap<RootId, M::Size>,
}

impl<M: Measure> Search<'_, M> {
    /// A closure is charged where it is made: to leave that node it would need a wire with no bound.
    fn routine(&mut self, id: RoutineId) -> M::Size {
        if let Some(known) = self.routines.get(&id) {
            return known.clone();
        }
        let mut most = M::Size::default();
        for instruction in self.code.body(id) {
            let need = match instruction {
                Instruction::Call { routine, .. } | Instruction::Close { routine, .. } => {
                    descend(|| self.routine(routine))
                }
                Instruction::Ask { root, .. } | Instruction::Spell { root, .. } => {
                    descend(|| self.root(root))
                }
                _ => continue,
            };
            most = self.measure.greater(most, need);
        }
        self.routines.insert(id, most.clone());
        most
    }

    fn root(&mut self, id: RootId) -> M::Size {
        if let Some(known) = self.roots.get(&id) {
            return known.clone();
        }
        let (circuit, mut most) = (self.circuit, M::Size::default());
        for wire in circuit.wires(id) {
            for flow in Flow::BOTH {
                let (node, port) = circuit.graph[wire].ends[flow as usize];
                let nested = match (&circuit.graph[node].kind, port) {
                    (Kind::Hack(term), _)
                    | (Kind::Constant(term) | Kind::Case(term), Port::Out)
                    | (Kind::Rejoin(term), Port::Variable(_)) => self.routine(term.routine),
                    _ => M::Size::default(),
                };
                let own = self.measure.token(wire, flow);
                most = self.measure.greater(most, self.measure.sum(own, nested));
            }
        }
        self.roots.insert(id, most.clone());
        most
    }
}

impl Executable {
    /// The most bits that a token can have on a wire. `None` where it can hold a function.
    pub fn wire_bound(&self, wire: &Wire) -> Option<u64> {
        let each_way = Flow::BOTH.map(|flow| most_bits(&self.circuit, &self.types, wire, flow));
        each_way.into_iter().max().filter(|&bits| bits < u64::MAX)
    }

    /// The most bits that the token can have, with those that wait for it.
    pub fn bound(&self) -> Option<u64> {
        Some(self.widest.bits).filter(|&bits| bits < u64::MAX)
    }

    /// Why the entry's space as a whole has no bound, if it has none.
    pub fn unbounded(&self) -> Option<Unbounded> {
        let Self { program, circuit, code, types, .. } = self;
        let message = |what| {
            format!(
                "the space of `{}` has no bound: {what} can hold a function, \
                 and a closure keeps all that it captures",
                self.definition().name
            )
        };
        let keeps_function = |instruction: &Instruction| match *instruction {
            Instruction::Repeat { ty, .. } => types[types.halves(ty)[1]].has_functions,
            _ => false,
        };
        if let Some(address) = code.instructions.iter().position(keeps_function) {
            let message = message("the state of this iteration");
            return Some(Unbounded::IterationState(
                program.warning(code.sites[address].term, message),
            ));
        }
        let wire = circuit.graph.edge_weights().find(|wire| self.wire_bound(wire).is_none())?;
        let message = message("the token on this wire");
        Some(Unbounded::Wire(match circuit.graph[wire.ends[0].0].place {
            Some(place) => Diagnostic::warning(place, message),
            None => program.warning(self.at.term, message),
        }))
    }
}
