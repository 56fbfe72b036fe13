//! Asking one word or graph of a circuit for its values, apart from any run.

use std::sync::Arc;

use super::{Held, Last, Machine, Status, Token, Value};
use crate::intml::circuit::{Executable, RootId, WireId};
use crate::intml::syntax::Side;
use crate::intml::types::Flow;
use crate::timeline::Machine as _;

pub struct Probe {
    machine: Machine,
    /// A definition answers on it, so nothing that is on the stack there is ever read.
    wire: WireId,
    most_steps: u64,
}

impl Probe {
    pub fn new(executable: &Arc<Executable>, wire: WireId, most_steps: u64) -> Self {
        let mut machine = Machine::new(Arc::clone(executable));
        for _ in 0..executable.circuit.height(wire) {
            machine.memory.layers.push(Held { value: Value::UNIT, bits: 0, bits_below: 0 });
        }
        Self { machine, wire, most_steps }
    }

    fn reply(&mut self, message: Value) -> Option<Value> {
        let (machine, wire) = (&mut self.machine, self.wire);
        if machine.halted() || machine.steps() >= self.most_steps {
            return None;
        }
        let Executable { types, circuit, .. } = &*machine.executable;
        machine.memory.token = Some(Token {
            root: RootId(0),
            wire,
            flow: Flow::Question,
            message,
            message_bits: machine.heap.bits(types, circuit.graph[wire].messages[0], message),
            base: 0,
            stack_bits: 0,
            waiting_bits: 0,
            sender: 0,
        });
        machine.memory.status = Status::Travelling;
        while !machine.halted() && machine.steps() < self.most_steps {
            machine.step();
            let hopped = machine.memory.token.filter(|_| machine.memory.last == Last::Hop);
            if let Some(token) = hopped.filter(|token| token.wire == wire) {
                return Some(token.message);
            }
        }
        None
    }

    /// The tag that a test gives at a position. `half` tells which of a graph's two is meant.
    /// `None` once the steps are spent, or the test has failed.
    pub fn test(&mut self, half: Option<Side>, position: u64) -> Option<Side> {
        let executable = Arc::clone(&self.machine.executable);
        let (types, whole) = (&executable.types, executable.circuit.graph[self.wire].messages);
        let [questions, answers] =
            whole.map(|ty| half.map_or(ty, |side| types.halves(ty)[side as usize]));
        let mut question = self.machine.heap.inject(types, questions, Side::Right, Value::UNIT);
        loop {
            let heap = &mut self.machine.heap;
            let sent = half.map_or(question, |side| heap.inject(types, whole[0], side, question));
            let (mut reply, heap) = (self.reply(sent)?, &mut self.machine.heap);
            if let Some(side) = half {
                reply = Some(heap.case(types, whole[1], reply)).filter(|own| own.0 == side)?.1;
            }
            match heap.case(types, answers, reply) {
                (Side::Right, bit) => return Some(Side::BOTH[usize::from(bit != Value::rank(0))]),
                (Side::Left, asking) => {
                    let [index, _] = heap.split(types, types.halves(answers)[0], asking);
                    let told =
                        heap.pair(types, types.halves(questions)[0], index, Value::rank(position));
                    question = heap.inject(types, questions, Side::Left, told);
                }
            }
        }
    }
}
