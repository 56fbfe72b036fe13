//! The keys of a circuit's boxes and wires, and of the fixed parts of its picture.

use crate::intml::At;
use crate::intml::circuit::{Circuit, NodeId, WireId};
use crate::scene::Key;

const KINDS: u64 = 4;

pub const PLUMBING_SWITCH: Key = fixed(0);
pub const OPEN_ALL_SWITCH: Key = fixed(1);
pub const FOLLOW_SWITCH: Key = fixed(2);
pub const INDEXES_SWITCH: Key = fixed(3);
pub const TYPING_SWITCH: Key = fixed(4);
pub const TRAIL: Key = fixed(5);
/// A click on it shows what sets the bound.
pub const STRIP: Key = fixed(6);
/// The newest frame of the working class.
pub const WORK: Key = fixed(7);
pub const FORECAST: Key = fixed(8);
/// Those of a typing derivation start here.
pub const FIRST_JUDGEMENT: u64 = 1 << 62;

const fn fixed(nth: u64) -> Key {
    Key(nth * KINDS + 3)
}

/// For the parts of a scene that nothing refers to.
pub fn nameless(nth: usize) -> Key {
    fixed(16 + nth as u64)
}

pub fn of_node(node: NodeId) -> Key {
    Key(node.index() as u64 * KINDS)
}

pub fn of_wire(wire: WireId) -> Key {
    Key(wire.index() as u64 * KINDS + 1)
}

/// Of the use of a definition that answers on this wire.
pub fn of_definition(wire: WireId) -> Key {
    Key(wire.index() as u64 * KINDS + 2)
}

pub fn of_judgement(at: At) -> Key {
    Key(FIRST_JUDGEMENT + (u64::from(at.instance.0) << 32) + u64::from(at.term.0))
}

/// The wire that a key of a wire or of a definition stands for.
pub fn wire(circuit: &Circuit, Key(key): Key) -> Option<WireId> {
    let index = usize::try_from(key / KINDS).ok()?;
    (matches!(key % KINDS, 1 | 2) && index < circuit.graph.edge_count()).then(|| WireId::new(index))
}

/// The term of the box with this key, or of the one that answers on that wire.
pub fn term(circuit: &Circuit, key: Key) -> Option<At> {
    let index = usize::try_from(key.0 / KINDS).ok()?;
    let is_node = key.0.is_multiple_of(KINDS) && index < circuit.graph.node_count();
    let node = is_node.then(|| &circuit.graph[NodeId::new(index)]);
    node.or(wire(circuit, key).map(|wire| circuit.answerer(wire))).map(|node| node.at)
}
