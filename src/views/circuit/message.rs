//! A message taken apart: the tags that route it, the indexes that ride along, and its content.

use super::values::Values;
use crate::intml::circuit::WireId;
use crate::intml::machine::Value;
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Shape, Ty};

/// A way into a half of an upper-class pair, or into a function's argument or result.
#[derive(Clone, Copy)]
pub struct Turn {
    /// The type of that pair or function.
    pub of: Ty,
    pub side: Side,
    pub is_in_function: bool,
    /// What the function remembers while it asks its argument.
    pub index: Option<(Ty, Value)>,
}

impl Turn {
    pub fn is_argument(self) -> bool {
        self.is_in_function && self.side == Side::Left
    }

    pub fn is_result(self) -> bool {
        self.is_in_function && self.side == Side::Right
    }
}

pub struct Message {
    /// That of its wire.
    pub index: Option<(Ty, Value)>,
    pub turns: Vec<Turn>,
    /// The value that it tells. Otherwise it asks for one.
    pub told: Option<(Ty, Value)>,
}

impl Message {
    pub fn open(values: Values, wire: WireId, mut flow: Flow, value: Value) -> Self {
        let (types, heap) = (&values.executable.types, values.heap);
        let wire = &values.executable.circuit.graph[wire];
        let take_index = |rest: &mut (Ty, Value)| {
            let (halves, parts) = (types.halves(rest.0), heap.split(types, rest.0, rest.1));
            *rest = (halves[1], parts[1]);
            (halves[0], parts[0])
        };
        let (mut about, mut rest) = (wire.ty, (wire.messages[flow as usize], value));
        let (index, mut turns) = (wire.index.map(|_| take_index(&mut rest)), Vec::new());
        while let shape
        @ (Shape::Tensor(left, right) | Shape::Lolli { from: left, to: right, .. }) =
            types[about].shape
        {
            let (side, content) = heap.case(types, rest.0, rest.1);
            rest = (types.halves(rest.0)[side as usize], content);
            let is_in_function = matches!(shape, Shape::Lolli { .. });
            let mut turn = Turn { of: about, side, is_in_function, index: None };
            if turn.is_argument() {
                (flow, turn.index) = (flow.reversed(), Some(take_index(&mut rest)));
            }
            turns.push(turn);
            about = [left, right][side as usize];
        }
        Self { index, turns, told: (flow == Flow::Answer).then_some(rest) }
    }
}
