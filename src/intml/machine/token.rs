//! One hop of the token: what each node does to it.

use super::{Crossing, Fault, Held, Last, Resume, Status, Step, Token, Value};
use crate::intml::circuit::{Evaluation, Kind, Node, Port, RootId, WireId};
use crate::intml::code::{Address, Instruction};
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Ty};

type Hopped = Result<(), Fault>;

impl<'a> Step<'a> {
    #[inline]
    fn token(&mut self) -> &mut Token {
        self.memory.token.as_mut().expect("nodes act only while there is a token")
    }

    /// The node that the token has reached, the port, and the message with its type.
    #[inline]
    fn arrival(&mut self) -> (&'a Node, Port, Ty, Value) {
        let Token { wire, flow, message, .. } = *self.token();
        let graph = &self.executable.circuit.graph;
        let (node, port) = graph[wire].ends[flow as usize];
        (&graph[node], port, graph[wire].messages[flow as usize], message)
    }

    /// The type of the messages that leave a node by a port.
    #[inline]
    fn outgoing(&self, node: &Node, port: Port) -> Result<Ty, Fault> {
        let (wire, flow) = node.leaving(port).ok_or(Fault::NobodyListens)?;
        Ok(self.executable.circuit.graph[wire].messages[flow as usize])
    }

    #[inline]
    fn put(&mut self, wire: WireId, flow: Flow, message: Value) {
        let ty = self.executable.circuit.graph[wire].messages[flow as usize];
        let message_bits = self.heap.bits(&self.executable.types, ty, message);
        let token = self.token();
        (token.wire, token.flow, token.message, token.message_bits) =
            (wire, flow, message, message_bits);
        let bits = token.stack_bits.saturating_add(message_bits);
        let memory = &mut *self.memory;
        (memory.status, memory.last, memory.peak_bits) =
            (Status::Travelling, Last::Hop, memory.peak_bits.max(bits));
        memory.hops += 1;
        self.journal.record(wire, Crossing { step: memory.steps, flow, message });
    }

    #[inline]
    fn send(&mut self, node: &Node, port: Port, message: Value) -> Hopped {
        let (wire, flow) = node.leaving(port).ok_or(Fault::NobodyListens)?;
        self.put(wire, flow, message);
        Ok(())
    }

    /// Sends `<index, content>`.
    #[inline]
    fn send_indexed(&mut self, node: &Node, port: Port, index: Value, content: Value) -> Hopped {
        let message =
            self.heap.pair(&self.executable.types, self.outgoing(node, port)?, index, content);
        self.send(node, port, message)
    }

    #[inline]
    fn push(&mut self, ty: Ty, value: Value) {
        let below = self.token().stack_bits;
        self.memory.layers.push(Held { value, bits_below: below });
        self.token().stack_bits =
            below.saturating_add(self.heap.bits(&self.executable.types, ty, value));
    }

    #[inline]
    fn pop(&mut self) -> Value {
        let held = self.memory.layers.pop().expect("a wire inside a box has a value on the stack");
        self.token().stack_bits = held.bits_below;
        held.value
    }

    pub(super) fn launch(&mut self, root: RootId, message: Value, sender: Address) {
        let (wire, flow) = (self.executable.circuit.roots[root.0 as usize].wire, Flow::Question);
        let base = self.memory.layers.len() as u32;
        let token =
            Token { root, wire, flow, message, message_bits: 0, base, stack_bits: 0, sender };
        if let Some(earlier) = self.memory.token.replace(token) {
            self.memory.waiting.push(earlier);
        }
        self.put(wire, flow, message);
    }

    /// Asks a word for its next bit, or goes on once all are known.
    pub(super) fn spell(&mut self, root: RootId, positions: Ty, sender: Address) {
        let (types, circuit) = (&self.executable.types, &self.executable.circuit);
        if Some(self.memory.spelt.len() as u64) == types[positions].ranks {
            return self.go_to(sender + 1);
        }
        let question = circuit.graph[circuit.roots[root.0 as usize].wire].messages[0];
        let message = self.heap.inject(types, question, Side::Right, Value::UNIT);
        self.launch(root, message, sender);
    }

    /// The token has come out of its circuit.
    fn terminal(&mut self, node: &Node, ty: Ty, message: Value) -> Hopped {
        let (types, sender) = (&self.executable.types, self.token().sender);
        let mut resume = sender;
        if let Instruction::Ask { to, .. } = self.executable.code.instructions[sender as usize] {
            self.memory.write(to, message);
            resume += 1;
        } else {
            let (side, content) = self.heap.case(types, ty, message);
            if side == Side::Left {
                // The word wants to know which position is meant.
                let [index, _] = self.heap.split(types, types.halves(ty)[0], content);
                let (question, position) = (
                    self.outgoing(node, Port::FIRST)?,
                    Value::rank(self.memory.spelt.len() as u64),
                );
                let reply = self.heap.pair(types, types.halves(question)[0], index, position);
                let reply = self.heap.inject(types, question, Side::Left, reply);
                return self.send(node, Port::FIRST, reply);
            }
            self.memory.spelt.push(content != Value::rank(0));
        }
        self.memory.token = self.memory.waiting.pop();
        (self.memory.status, self.memory.last) = (Status::Working, Last::Instruction(sender));
        self.go_to(resume);
        Ok(())
    }

    fn evaluate(&mut self, evaluation: &Evaluation, argument: Option<Value>) -> Hopped {
        let (base, bottom) = (self.memory.slots.len(), self.token().base);
        for &(_, height) in &evaluation.reads {
            self.memory.slots.push(self.memory.layers[(bottom + height) as usize].value);
        }
        argument.into_iter().for_each(|argument| self.memory.slots.push(argument));
        self.enter(evaluation.routine, base, Resume::Node);
        Ok(())
    }

    /// The node at which the token waits has the value of its term.
    pub(super) fn evaluated(&mut self, result: Value) -> Hopped {
        let (types, (node, _, _, message)) = (&self.executable.types, self.arrival());
        let (Kind::Case(_) | Kind::Rejoin(_)) = node.kind else {
            return self.send(node, Port::Out, result);
        };
        let Last::Instruction(address) = self.memory.last else {
            unreachable!("a routine ends by an instruction")
        };
        let condition = self.executable.code.sites[address as usize].ty;
        let (side, content) = self.heap.case(types, condition, result);
        self.outgoing(node, Port::Part(side))?;
        self.push(types.halves(condition)[side as usize], content);
        self.send(node, Port::Part(side), message)
    }

    #[inline]
    pub(super) fn hop(&mut self) -> Hopped {
        let (types, (node, port, ty, message)) = (&self.executable.types, self.arrival());
        self.memory.last = Last::Arrival;
        if let Some((tagged, plain)) = node.kind.tensor() {
            if port == tagged {
                let (side, content) = self.heap.case(types, ty, message);
                return self.send(node, plain[side as usize], content);
            }
            let side = if port == plain[0] { Side::Left } else { Side::Right };
            let message = self.heap.inject(types, self.outgoing(node, tagged)?, side, message);
            return self.send(node, tagged, message);
        }
        match (&node.kind, port) {
            (Kind::Terminal, _) => self.terminal(node, ty, message),
            (Kind::Hack(function), _) => self.evaluate(function, Some(message)),
            (Kind::Constant(term) | Kind::Case(term), Port::Out)
            | (Kind::Rejoin(term), Port::Variable(_)) => self.evaluate(term, None),
            (Kind::Use(_), Port::Out) => {
                self.send_indexed(node, Port::VARIABLE, Value::UNIT, message)
            }
            (Kind::Use(_), _) => self.send(node, Port::Out, self.heap.split(types, ty, message)[1]),
            (Kind::LetBox(_), Port::Out) => self.send(node, Port::FIRST, message),
            (Kind::LetBox(_), Port::FIRST) => {
                self.push(ty, message);
                self.send(node, Port::SECOND, Value::UNIT)
            }
            (Kind::LetBox(_) | Kind::Case(_) | Kind::Rejoin(_), _) => {
                self.pop();
                self.send(
                    node,
                    if matches!(node.kind, Kind::Rejoin(_)) { Port::VARIABLE } else { Port::Out },
                    message,
                )
            }
            (Kind::Copy(_) | Kind::Unpair(_), Port::Out) => self.send(node, Port::SECOND, message),
            (Kind::Copy(_) | Kind::Unpair(_), Port::SECOND) => self.send(node, Port::Out, message),
            (Kind::Door, Port::FIRST) => {
                let index = self.pop();
                self.send_indexed(node, Port::Out, index, message)
            }
            _ => self.reindex(node, port, ty, message),
        }
    }

    /// The nodes that are reached by `<index, content>`.
    #[inline]
    fn reindex(&mut self, node: &Node, port: Port, ty: Ty, message: Value) -> Hopped {
        let types = &self.executable.types;
        let (halves, mut parts) = (types.halves(ty), self.heap.split(types, ty, message));
        // A copy tags the index with the side that asked; a pair's `let` tags the content.
        let tagged = usize::from(matches!(node.kind, Kind::Unpair(_)));
        let onward = match (&node.kind, port) {
            (Kind::Door, _) => {
                self.push(halves[0], parts[0]);
                return self.send(node, Port::FIRST, parts[1]);
            }
            (Kind::Exit, Port::Out) => {
                let (held, index) =
                    (self.pop(), types.halves(self.outgoing(node, Port::VARIABLE)?)[0]);
                parts[0] = self.heap.pair(types, index, held, parts[0]);
                Port::VARIABLE
            }
            (Kind::Exit, _) => {
                let [held, index] = self.heap.split(types, halves[0], parts[0]);
                self.push(types.halves(halves[0])[0], held);
                parts[0] = index;
                Port::Out
            }
            (Kind::Embed(how), _) => {
                let onward = if port == Port::Out { Port::VARIABLE } else { Port::Out };
                let other = types.halves(self.outgoing(node, onward)?)[0];
                let moved = match port {
                    Port::Out => self.heap.embed(types, how, [halves[0], other], parts[0]),
                    _ => self.heap.project(types, how, [other, halves[0]], parts[0]),
                };
                parts[0] = moved.ok_or(Fault::NoLeastValue)?;
                onward
            }
            (_, Port::Variable(side)) => {
                let sum = types.halves(self.outgoing(node, Port::FIRST)?)[tagged];
                parts[tagged] = self.heap.inject(types, sum, side, parts[tagged]);
                Port::FIRST
            }
            _ => {
                let (side, content) = self.heap.case(types, halves[tagged], parts[tagged]);
                parts[tagged] = content;
                Port::Variable(side)
            }
        };
        self.send_indexed(node, onward, parts[0], parts[1])
    }
}
