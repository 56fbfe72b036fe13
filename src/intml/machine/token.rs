//! One hop of the token: what each node does to it.

use super::{Crossing, Fault, Held, Last, Resume, Status, Step, Token, Value};
use crate::intml::circuit::{Evaluation, Kind, Node, Port, RootId, WireId};
use crate::intml::code::{Address, Instruction};
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Ty};

type Hopped = Result<(), Fault>;

/// A value with its size. A hop works the size out from its parts, rather than counting anew.
#[derive(Clone, Copy)]
struct Parcel {
    value: Value,
    bits: u64,
}

const NOTHING: Parcel = Parcel { value: Value::UNIT, bits: 0 };

impl<'a> Step<'a> {
    #[inline(always)]
    fn token(&mut self) -> &mut Token {
        self.memory.token.as_mut().expect("nodes act only while there is a token")
    }

    #[inline(always)]
    fn weighed(&mut self, ty: Ty, value: Value) -> Parcel {
        Parcel { value, bits: self.bits(ty, value) }
    }

    #[inline(always)]
    fn tagged(&mut self, ty: Ty, side: Side, content: Parcel) -> Parcel {
        let (types, bits) = (&self.executable.types, content.bits.saturating_add(1));
        Parcel {
            value: self.heap.injection_of_size(types, ty, side, content.value, |_| bits),
            bits,
        }
    }

    #[inline(always)]
    fn untagged(&self, ty: Ty, sum: Parcel) -> (Side, Parcel) {
        let types = &self.executable.types;
        let (side, value) = self.heap.case(types, ty, sum.value);
        let bits = if sum.bits < u64::MAX {
            sum.bits - 1
        } else {
            self.heap.bits(types, types.halves(ty)[side as usize], value)
        };
        (side, Parcel { value, bits })
    }

    #[inline(always)]
    fn paired(&mut self, ty: Ty, [left, right]: [Parcel; 2]) -> Parcel {
        let (types, bits) = (&self.executable.types, left.bits.saturating_add(right.bits));
        Parcel {
            value: self.heap.pair_of_size(types, ty, [left.value, right.value], |_| bits),
            bits,
        }
    }

    #[inline(always)]
    fn unpaired(&mut self, ty: Ty, pair: Parcel) -> [Parcel; 2] {
        let types = &self.executable.types;
        let ([left, right], [left_ty, right_ty]) =
            (self.heap.split(types, ty, pair.value), types.halves(ty));
        if pair.bits == u64::MAX {
            return [self.weighed(left_ty, left), self.weighed(right_ty, right)];
        }
        let left_bits = match types[left_ty].bits {
            (fewest, most) if fewest == most => most,
            _ => pair.bits - self.bits(right_ty, right),
        };
        [
            Parcel { value: left, bits: left_bits },
            Parcel { value: right, bits: pair.bits - left_bits },
        ]
    }

    /// The node that the token has reached, the port, and the message with its type.
    #[inline(always)]
    fn arrival(&mut self) -> (&'a Node, Port, Ty, Parcel) {
        let Token { wire, flow, message: value, message_bits: bits, .. } = *self.token();
        let graph = &self.executable.circuit.graph;
        let (node, port) = graph[wire].ends[flow as usize];
        (&graph[node], port, graph[wire].messages[flow as usize], Parcel { value, bits })
    }

    /// The type of the messages that leave a node by a port.
    #[inline(always)]
    fn outgoing(&self, node: &Node, port: Port) -> Result<Ty, Fault> {
        let (wire, flow) = node.leaving(port).ok_or(Fault::NobodyListens)?;
        Ok(self.executable.circuit.graph[wire].messages[flow as usize])
    }

    #[inline(always)]
    fn put(&mut self, wire: WireId, flow: Flow, Parcel { value: message, bits }: Parcel) {
        let token = self.token();
        (token.wire, token.flow, token.message, token.message_bits) = (wire, flow, message, bits);
        let bits = token.total_bits();
        let memory = &mut *self.memory;
        (memory.status, memory.last, memory.peak_bits) =
            (Status::Travelling, Last::Hop, memory.peak_bits.max(bits));
        memory.hops += 1;
        self.journal.record(wire, Crossing { step: memory.steps, flow, message });
    }

    #[inline(always)]
    fn send(&mut self, node: &Node, port: Port, message: Parcel) -> Hopped {
        let (wire, flow) = node.leaving(port).ok_or(Fault::NobodyListens)?;
        self.put(wire, flow, message);
        Ok(())
    }

    /// Sends a value that the working class has made.
    #[inline]
    fn send_new(&mut self, node: &Node, port: Port, message: Value) -> Hopped {
        let message = self.weighed(self.outgoing(node, port)?, message);
        self.send(node, port, message)
    }

    /// Sends `<index, content>`.
    #[inline(always)]
    fn send_indexed(&mut self, node: &Node, port: Port, parts: [Parcel; 2]) -> Hopped {
        let message = self.paired(self.outgoing(node, port)?, parts);
        self.send(node, port, message)
    }

    #[inline(always)]
    fn push(&mut self, Parcel { value, bits }: Parcel) {
        let below = self.token().stack_bits;
        self.memory.layers.push(Held { value, bits, bits_below: below });
        self.token().stack_bits = below.saturating_add(bits);
    }

    #[inline(always)]
    fn pop(&mut self) -> Parcel {
        let Held { value, bits, bits_below } =
            self.memory.layers.pop().expect("a wire inside a box has a value on the stack");
        self.token().stack_bits = bits_below;
        Parcel { value, bits }
    }

    pub(super) fn launch(&mut self, root: RootId, message: Value, sender: Address) {
        let (wire, flow) = (self.executable.circuit.roots[root.0 as usize].wire, Flow::Question);
        let base = self.memory.layers.len() as u32;
        let waiting_bits = self.memory.token.as_ref().map_or(0, Token::total_bits);
        let token = Token {
            root,
            wire,
            flow,
            message,
            message_bits: 0,
            base,
            stack_bits: 0,
            waiting_bits,
            sender,
        };
        if let Some(earlier) = self.memory.token.replace(token) {
            self.memory.waiting.push(earlier);
        }
        let ty = self.executable.circuit.graph[wire].messages[flow as usize];
        let message = self.weighed(ty, message);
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
                return self.send_new(node, Port::FIRST, reply);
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
        if let Some(argument) = argument {
            self.memory.slots.push(argument);
        }
        self.enter(evaluation.routine, base, Resume::Node);
        Ok(())
    }

    /// The node at which the token waits has the value of its term.
    pub(super) fn evaluated(&mut self, result: Value) -> Hopped {
        let (types, (node, _, _, message)) = (&self.executable.types, self.arrival());
        let (Kind::Case(_) | Kind::Rejoin(_)) = node.kind else {
            return self.send_new(node, Port::Out, result);
        };
        let Last::Instruction(address) = self.memory.last else {
            unreachable!("a routine ends by an instruction")
        };
        let condition = self.executable.code.sites[address as usize].ty;
        let (side, content) = self.heap.case(types, condition, result);
        self.outgoing(node, Port::Part(side))?;
        let content = self.weighed(types.halves(condition)[side as usize], content);
        self.push(content);
        self.send(node, Port::Part(side), message)
    }

    #[inline(always)]
    pub(super) fn hop(&mut self) -> Hopped {
        let (node, port, ty, message) = self.arrival();
        self.memory.last = Last::Arrival;
        if let Some((tagged, plain)) = node.kind.tensor() {
            if port == tagged {
                let (side, content) = self.untagged(ty, message);
                return self.send(node, plain[side as usize], content);
            }
            let side = if port == plain[0] { Side::Left } else { Side::Right };
            let message = self.tagged(self.outgoing(node, tagged)?, side, message);
            return self.send(node, tagged, message);
        }
        match (&node.kind, port) {
            (Kind::Terminal, _) => self.terminal(node, ty, message.value),
            (Kind::Hack(function), _) => self.evaluate(function, Some(message.value)),
            (Kind::Constant(term) | Kind::Case(term), Port::Out)
            | (Kind::Rejoin(term), Port::Variable(_)) => self.evaluate(term, None),
            (Kind::Use(_), Port::Out) => {
                self.send_indexed(node, Port::VARIABLE, [NOTHING, message])
            }
            (Kind::Use(_), _) => {
                let [_, content] = self.unpaired(ty, message);
                self.send(node, Port::Out, content)
            }
            (Kind::LetBox(_), Port::Out) => self.send(node, Port::FIRST, message),
            (Kind::LetBox(_), Port::FIRST) => {
                self.push(message);
                self.send(node, Port::SECOND, NOTHING)
            }
            (Kind::LetBox(_) | Kind::Case(_), _) => {
                self.pop();
                self.send(node, Port::Out, message)
            }
            (Kind::Rejoin(_), _) => {
                self.pop();
                self.send(node, Port::VARIABLE, message)
            }
            (Kind::Copy(_) | Kind::Unpair(_), Port::Out) => self.send(node, Port::SECOND, message),
            (Kind::Copy(_) | Kind::Unpair(_), Port::SECOND) => self.send(node, Port::Out, message),
            (Kind::Door, Port::FIRST) => {
                let index = self.pop();
                self.send_indexed(node, Port::Out, [index, message])
            }
            _ => self.reindex(node, port, ty, message),
        }
    }

    /// The nodes that are reached by `<index, content>`.
    #[inline]
    fn reindex(&mut self, node: &Node, port: Port, ty: Ty, message: Parcel) -> Hopped {
        let types = &self.executable.types;
        let (halves, mut parts) = (types.halves(ty), self.unpaired(ty, message));
        // A copy tags the index with the side that asked; a pair's `let` tags the content.
        let tagged = usize::from(matches!(node.kind, Kind::Unpair(_)));
        let onward = match (&node.kind, port) {
            (Kind::Door, _) => {
                self.push(parts[0]);
                return self.send(node, Port::FIRST, parts[1]);
            }
            (Kind::Exit, Port::Out) => {
                let (held, index) =
                    (self.pop(), types.halves(self.outgoing(node, Port::VARIABLE)?)[0]);
                parts[0] = self.paired(index, [held, parts[0]]);
                Port::VARIABLE
            }
            (Kind::Exit, _) => {
                let [held, index] = self.unpaired(halves[0], parts[0]);
                self.push(held);
                parts[0] = index;
                Port::Out
            }
            (Kind::Embed(how), _) => {
                let onward = if port == Port::Out { Port::VARIABLE } else { Port::Out };
                let other = types.halves(self.outgoing(node, onward)?)[0];
                let moved = match port {
                    Port::Out => self.heap.embed(types, how, [halves[0], other], parts[0].value),
                    _ => self.heap.project(types, how, [other, halves[0]], parts[0].value),
                };
                parts[0] = self.weighed(other, moved.ok_or(Fault::NoLeastValue)?);
                onward
            }
            (_, Port::Variable(side)) => {
                let sum = types.halves(self.outgoing(node, Port::FIRST)?)[tagged];
                parts[tagged] = self.tagged(sum, side, parts[tagged]);
                Port::FIRST
            }
            _ => {
                let (side, content) = self.untagged(halves[tagged], parts[tagged]);
                parts[tagged] = content;
                Port::Variable(side)
            }
        };
        self.send_indexed(node, onward, parts)
    }
}
