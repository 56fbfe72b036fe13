//! What the next step will be, in a few words.

use super::working::Seen;
use super::{Teller, routine_name};
use crate::intml::circuit::{Kind, Port, WireId};
use crate::intml::code::Instruction;
use crate::intml::machine::{Status, Token};
use crate::intml::syntax::Side;
use crate::intml::types::Flow;
use crate::scene::{Prose, say};
use crate::source::shortened;
use crate::views::circuit::levels::{Joint, OUTSIDE, Spot};
use crate::views::circuit::message::Message;
use crate::views::circuit::values::Values;
use crate::views::circuit::{names, routes};

const LONGEST_CODE: usize = 24;

impl Teller<'_> {
    pub fn forecast(&self) -> Option<Prose> {
        match (self.machine.memory.status, self.machine.memory.token) {
            (Status::Travelling, Some(token)) => self.next_hop(token),
            (Status::Working, _) => Some(self.next_instruction()),
            _ => None,
        }
    }

    fn next_instruction(&self) -> Prose {
        let (machine, memory) = (self.machine, &self.machine.memory);
        let term = machine.executable().code.sites[memory.next as usize].term;
        let code = machine.executable().program.excerpt(term, LONGEST_CODE);
        let Seen { text: value, side, .. } = self.examined().unwrap_or_default();
        let value = shortened(&value, LONGEST_CODE);
        match (machine.next_instruction(), memory.frames.last()) {
            (Instruction::Case { .. }, _) => {
                say!("take {branch}", branch = self.branch(term, side.unwrap_or(Side::Left)))
            }
            (Instruction::Split { .. }, _) => say!("take the pair `{code}` apart", code),
            (Instruction::Repeat { .. }, _) if side == Some(Side::Left) => {
                say!("`inl` ends the iteration, with `{value}`", value)
            }
            (Instruction::Repeat { .. }, _) => {
                say!("`inr` means go round again, with `{value}`", value)
            }
            (Instruction::Call { .. } | Instruction::Apply { .. }, _) => {
                say!("go into `{code}`", code)
            }
            (Instruction::Close { .. }, _) => say!("make the function `{code}`", code),
            (Instruction::Ask { .. }, _) => say!("send a token into the circuit"),
            (Instruction::Spell { .. }, _) => say!("ask for the next bit, if one is left"),
            (Instruction::Return(_), _) if memory.frames.len() == 1 => say!("end the run"),
            (Instruction::Return(_), Some(frame)) if frame.resume.is_node() => {
                say!("the box is done, and sends the token on")
            }
            (Instruction::Return(_), Some(frame)) => {
                say!(
                    "`{name}` returns `{value}`",
                    value,
                    name = routine_name(machine, frame.routine)
                )
            }
            _ => say!("work out `{code}`", code),
        }
    }

    /// The wire that the token takes next, unless it must wait or leave.
    pub fn next_wire(&self, Token { wire, flow, message, .. }: Token) -> Option<(WireId, Flow)> {
        let (values, graph) = (Values::of(self.machine), &self.machine.executable().circuit.graph);
        let ((node, port), message) =
            (graph[wire].ends[flow as usize], Message::open(values, wire, flow, message));
        let mut tags = message.turns.iter().rev().map(|turn| turn.side).collect();
        graph[node].leaving(match (&graph[node].kind, port) {
            (Kind::LetBox(_), Port::Out) => Port::FIRST,
            (Kind::LetBox(_), Port::FIRST) => Port::SECOND,
            (Kind::LetBox(_) | Kind::Case(_), Port::Part(_)) => Port::Out,
            (Kind::Copy(_), Port::FIRST) => Port::Variable(values.case(message.index?).0),
            (Kind::Rejoin(_), Port::Variable(_)) => return None,
            _ => routes::onward(&graph[node], port, &mut tags)?,
        })
    }

    fn next_hop(&self, token: Token) -> Option<Prose> {
        let (executable, levels) = (self.machine.executable(), self.levels);
        let name = |level: usize, part| names::of_part(executable, &levels.all[level], part);
        let now = levels.place(token.wire);
        let here = name(now.level, levels.reached(now, token.flow));
        let Some((wire, flow)) = self.next_wire(token) else {
            let circuit = &executable.circuit;
            return Some(match circuit.graph[circuit.reached(token.wire, token.flow)].kind {
                Kind::Terminal => say!("`{here}` takes the message", here),
                Kind::Hack(_) => say!("`{here}` works out where to send the token", here),
                Kind::Case(_) | Kind::Rejoin(_) => say!("work out the condition"),
                Kind::Constant(_) => say!("`{here}` works out its value", here),
                _ => return None,
            });
        };
        let next = levels.place(wire);
        let (level, goal) = (&levels.all[next.level], levels.reached(next, flow));
        let (own, there) = (name(next.level, OUTSIDE), name(next.level, goal));
        Some(match (now.spot, next.spot) {
            _ if level.depth > levels.all[now.level].depth => say!("the token enters `{own}`", own),
            _ if next.level != now.level => {
                say!("the token is back in `{own}`, heading for `{there}`", own, there)
            }
            _ if goal == OUTSIDE && level.outer.is_some() => {
                say!("the token heads out of `{own}`", own)
            }
            _ if flow == Flow::Question
                && levels.link(next).is_some_and(|own| own.joint == Joint::Variable) =>
            {
                say!(
                    "the token follows the wire of `{name}` upwards",
                    name = names::subject(executable, wire)
                )
            }
            (_, Spot::Inside(_)) => say!("the token goes further into `{there}`", there),
            (Spot::Link(one, _), Spot::Link(other, _)) if one == other => {
                say!("the token goes on towards `{there}`", there)
            }
            _ => say!("the token is sent on to `{there}`", there),
        })
    }
}
