//! Sentences on the token's moves, and on what it keeps meanwhile.

use std::cmp::Ordering;

use super::Teller;
use crate::intml::circuit::{Kind, Port};
use crate::intml::machine::Token;
use crate::intml::types::Flow;
use crate::scene::{Prose, Reference, TokenKind, Tone, say};
use crate::source::{counted, grouped};
use crate::views::circuit::fields::Contents;
use crate::views::circuit::levels::{Joint, OUTSIDE, Place};
use crate::views::circuit::speech::Speech;
use crate::views::circuit::values::Values;
use crate::views::circuit::{keys, names};

const MOST_FIELDS_NAMED: usize = 3;

fn on_strip(words: Prose) -> Prose {
    words.about(Reference::Outcome(keys::STRIP))
}

impl Teller<'_> {
    pub fn part(&self, level: usize, part: usize, tone: Tone) -> Prose {
        let (executable, level) = (self.machine.executable(), &self.levels.all[level]);
        Prose::code(names::of_part(executable, level, part))
            .about(Reference::Node(level.parts[part].key()))
            .in_tone(tone)
    }

    /// `earlier_bits` is the token's size before the hop.
    pub(super) fn hop(&self, place: Place, token: Token, earlier_bits: u64) -> Prose {
        let (level, flow) = (place.level, token.flow);
        let [to, from] = [flow, flow.reversed()].map(|own| self.levels.reached(place, own));
        let (receiver, sender) =
            (self.part(level, to, Tone::There), self.part(level, from, Tone::Here));
        let circuit = &self.machine.executable().circuit;
        let speech = Speech::of(Values::of(self.machine), token.wire, flow, token.message);
        let (contents, errand) =
            (Contents::of_token(self.machine, &token), speech.errand(on_strip));
        let node = circuit.reached(token.wire, flow.reversed());
        let (left, is_inner) = (&circuit.graph[node].kind, self.levels.all[level].outer.is_some());
        let progress = self.levels.progress(place, flow);
        let is_first = progress.is_some_and(|(done, _)| done == 0);
        let is_plain = !self.levels.all[level].parts[from].is_named && from != OUTSIDE;
        let is_variable = self.levels.link(place).is_some_and(|link| link.joint == Joint::Variable);
        match left {
            _ if is_first && is_inner && from == OUTSIDE => {
                say!("The token enters {sender}, heading for {receiver}.", sender, receiver)
                    .then(errand)
            }
            _ if is_first && is_inner && to == OUTSIDE => {
                say!("{sender} sends the token out of {receiver}.", sender, receiver).then(errand)
            }
            Kind::Hack(_) if !is_first => {
                say!("{sender} has worked out a new message, and sends the token off.", sender)
                    .then(errand)
            }
            _ if is_first && is_variable && flow == Flow::Question => {
                let name = names::subject(self.machine.executable(), token.wire);
                say!("The token follows the wire of the variable `{name}`, from {sender} to {receiver}.", name, sender, receiver).then(errand)
            }
            Kind::Fun(_) | Kind::Use(_) | Kind::Copy(_) | Kind::Unpair(_) | Kind::Pair
                if is_first && is_plain =>
            {
                say!("{sender} passes the token on to {receiver}.", sender, receiver).then(errand)
            }
            _ if is_first => {
                let [before, after] = self.around_departure(token, &contents);
                before.then(speech.between(sender, receiver, on_strip)).then(after)
            }
            _ => {
                let way = match progress {
                    None => say!("Inside {sender}", sender),
                    Some(_) if is_inner && to == OUTSIDE => {
                        say!("On its way out of {receiver}", receiver)
                    }
                    Some(_) if is_inner && from == OUTSIDE => {
                        say!("On its way into {sender}", sender)
                    }
                    Some(_) => say!("On its way from {sender} to {receiver}", sender, receiver),
                };
                match self
                    .memory(token, speech.kind(), &contents)
                    .or_else(|| tags(earlier_bits, token, &contents))
                {
                    Some(change) => say!("{way}, the token {change}.", way, change),
                    None => say!("{way}, the token moves on unchanged.", way).then(errand),
                }
            }
        }
    }

    /// The fields at these heights of the stack.
    fn fields(&self, contents: &Contents, is_meant: impl Fn(usize) -> bool) -> Option<Prose> {
        let meant =
            contents.fields.iter().zip(0..).filter(|own| own.0.height.is_some_and(&is_meant));
        let mut named: Vec<_> = meant
            .map(|(field, nth)| Prose::code(field.text()).about(Reference::Cell(keys::STRIP, nth)))
            .collect();
        if named.len() > MOST_FIELDS_NAMED {
            let others = grouped(named.drain(MOST_FIELDS_NAMED - 1..).count() as u64);
            named.push(say!("{others} more", others));
        }
        (!named.is_empty()).then(|| Prose::listed(named))
    }

    /// What a node that moves an index has done, if the index holds anything.
    fn memory(
        &self,
        Token { wire, flow, .. }: Token,
        kind: TokenKind,
        contents: &Contents,
    ) -> Option<Prose> {
        let circuit = &self.machine.executable().circuit;
        let (node, height) =
            (&circuit.graph[circuit.reached(wire, flow.reversed())], circuit.height(wire));
        Some(match (&node.kind, flow) {
            (Kind::Exit, Flow::Question) => {
                let kept = self.fields(contents, |own| own == height)?;
                match kind {
                    TokenKind::Question => {
                        say!("keeps {kept} for when the answer comes back", kept)
                    }
                    TokenKind::Answer => say!("keeps {kept} for when it comes back this way", kept),
                }
            }
            (Kind::Exit, Flow::Answer) => {
                let kept = self.fields(contents, |own| own + 1 == height)?;
                match contents
                    .fields
                    .iter()
                    .any(|own| own.height == Some(height - 1) && own.is_packed)
                {
                    true => say!("goes on keeping {kept} for later", kept),
                    false => {
                        say!("has {kept} in scope again, having kept that for this moment", kept)
                    }
                }
            }
            (Kind::Door, Flow::Question) => {
                let kept = self.fields(contents, |own| own + 1 == height)?;
                say!("keeps {kept} for when it comes back", kept)
            }
            (Kind::Door, Flow::Answer) => {
                let kept = self.fields(contents, |own| own >= height)?;
                say!("brings along {kept}, having kept that for the way back", kept)
            }
            _ => return None,
        })
    }

    /// What the box that sent the token did first, and what that did to the token's memory.
    fn around_departure(&self, Token { wire, flow, .. }: Token, contents: &Contents) -> [Prose; 2] {
        let (executable, circuit) = (self.machine.executable(), &self.machine.executable().circuit);
        let (node, port) = circuit.graph[wire].ends[flow.reversed() as usize];
        let (node, height) = (&circuit.graph[node], circuit.height(wire));
        let newest = self.fields(contents, |own| own + 1 == height);
        let keeping =
            newest.map(|kept| say!("The token now keeps {kept}.", kept)).unwrap_or_default();
        match (&node.kind, port) {
            (Kind::LetBox(_), Port::SECOND) => [Prose::default(), keeping],
            (Kind::LetBox(binder), Port::Out) => {
                let name = names::variable(executable, *binder);
                [Prose::default(), say!("The token drops `{name}`.", name)]
            }
            _ if let Some(verdict) = names::verdict(executable, wire, flow) => {
                [say!("The condition gives `{verdict}`.", verdict), keeping]
            }
            _ => Default::default(),
        }
    }

    pub(super) fn arrival(&self, place: Place, token: Token) -> Prose {
        let circuit = &self.machine.executable().circuit;
        let part = self.part(place.level, self.levels.reached(place, token.flow), Tone::Here);
        let work = |words: Prose| words.about(Reference::Node(keys::WORK)).in_tone(Tone::There);
        let task = match circuit.graph[circuit.reached(token.wire, token.flow)].kind {
            Kind::Hack(_) => say!("{work} where to send it", work = work(say!("works out"))),
            Kind::Case(_) => say!("{work} its condition", work = work(say!("works out"))),
            Kind::Rejoin(_) => say!(
                "{work} its condition again, to find the branch that asked",
                work = work(say!("works out"))
            ),
            _ => say!("{work} its value", work = work(say!("works out"))),
        };
        say!("The token waits at {part}, which now {task}.", part, task)
    }
}

/// What a hop did that moved no variable, if it did anything.
fn tags(earlier_bits: u64, token: Token, contents: &Contents) -> Option<Prose> {
    let bits = token.total_bits();
    let count = counted(bits.abs_diff(earlier_bits), "tag");
    let field = (contents.tag_bits > 0)
        .then_some(Reference::Cell(keys::STRIP, contents.fields.len() as u32));
    let all = Prose::from(counted(contents.tag_bits, "tag")).about(field);
    Some(match bits.cmp(&earlier_bits) {
        Ordering::Greater => {
            say!("gets {count} to mark the way that it came, and now has {all}", count, all)
        }
        Ordering::Less if contents.tag_bits == 0 => say!("uses up its last tag to find its way"),
        Ordering::Less => say!("uses up {count} to find its way, and has {all} left", count, all),
        Ordering::Equal => return None,
    })
}
