//! Sentences on the steps of the working class.

use super::{Outcome, Teller, frame_name, reading_of, routine_name};
use crate::intml::code::{Address, Instruction, Operand, RoutineId};
use crate::intml::machine::{CallFrame, Machine, Resume, Status, Value};
use crate::intml::reading::Reading;
use crate::intml::syntax::{Side, Term, TermId};
use crate::intml::types::Ty;
use crate::scene::{Prose, Reference, Tone, say};
use crate::source::shortened;
use crate::views::circuit::values::{BRIEF, Values, both_readings};
use crate::views::circuit::{keys, names};

/// The characters of code in a sentence.
const LONGEST_CODE: usize = 36;

/// A value in words, with a remark on how to read it.
#[derive(Clone, Default)]
pub struct Seen {
    pub text: String,
    pub remark: String,
    pub side: Option<Side>,
}

impl Seen {
    fn new(machine: &Machine, held: (Ty, Value), reading: Reading) -> Self {
        let text = Values::of(machine).written(held, reading, BRIEF);
        Self { text, remark: both_readings(held, reading), side: None }
    }

    fn words(&self) -> Prose {
        let value = Prose::code(&self.text).about(Reference::Outcome(keys::WORK));
        say!("{value}{remark}", value, remark = self.remark.clone())
    }
}

/// The term that made a frame, unless a box did.
pub fn call_of(machine: &Machine, frame: CallFrame) -> Option<TermId> {
    let Resume::Caller { after, .. } = frame.resume else { return None };
    Some(machine.executable().code.sites[after as usize - 1].term)
}

impl Teller<'_> {
    /// The value that the next instruction looks at, which may be gone afterwards.
    pub(super) fn examined(&self) -> Option<Seen> {
        let (machine, executable) = (self.machine, self.machine.executable());
        let (site, program) =
            (executable.code.sites[machine.memory.next as usize], &executable.program);
        let reading = program.readings.term(site.term);
        let opened = if let Reading::Parts(_) = reading { reading } else { Reading::PARTS };
        let read = |ty, from| (ty, machine.memory.read(from));
        Some(match machine.next_instruction() {
            _ if machine.memory.status != Status::Working => return None,
            Instruction::Return(result) => Seen::new(machine, read(site.ty, result), reading),
            Instruction::Split { from, ty, .. } => self.halves(site.term, read(ty, from)),
            Instruction::Case { from, ty, .. } => {
                let is_if =
                    self.examiner(site.term).is_some_and(|case| names::is_if(executable, case));
                let reading = if is_if && ty == Ty::TWO { Reading::Truth } else { opened };
                let side = Some(Values::of(machine).case(read(ty, from)).0);
                Seen { side, remark: String::new(), ..Seen::new(machine, read(ty, from), reading) }
            }
            Instruction::Repeat { from, ty, .. } => {
                let (side, content) = Values::of(machine).case(read(ty, from));
                let reading = match program.syntax[site.term].term {
                    Term::Iterate { binder, .. } if side == Side::Right => {
                        program.readings.binder(binder)
                    }
                    _ => reading,
                };
                Seen { side: Some(side), ..Seen::new(machine, content, reading) }
            }
            _ => return None,
        })
    }

    /// The names that the halves of a pair get, with their values.
    fn halves(&self, term: TermId, pair: (Ty, Value)) -> Seen {
        let (values, program) = (Values::of(self.machine), &self.machine.executable().program);
        let binders = match self.examiner(term).map(|own| &program.syntax[own].term) {
            Some(Term::LetPair { binders, .. }) => &binders[..],
            _ => &[],
        };
        let named = binders.iter().zip(values.halves(pair)).filter_map(|(&binder, half)| {
            let value = values.written(half, program.readings.binder(binder), BRIEF * 2 / 3);
            Some(format!("{} = {value}", shortened(program.syntax[binder].name.as_ref()?, 16)))
        });
        let text = named.collect::<Vec<_>>().join(", ");
        Seen { text: if text.is_empty() { "_, _".to_owned() } else { text }, ..Seen::default() }
    }

    fn examiner(&self, scrutinee: TermId) -> Option<TermId> {
        self.examiners.get(&self.machine.executable().program.syntax.bare(scrutinee)).copied()
    }

    pub(super) fn branch(&self, scrutinee: TermId, side: Side) -> Prose {
        let (executable, case) = (self.machine.executable(), self.examiner(scrutinee));
        let word = match case.is_some_and(|case| names::is_if(executable, case)) {
            true => ["then", "else"][side as usize],
            false => side.tag(),
        };
        let body =
            case.map(|case| executable.program.syntax[case].term.children()[1 + side as usize]);
        say!("the `{word}` branch", word)
            .about(body.and_then(|body| self.in_source(body)))
            .in_tone(Tone::There)
    }

    /// What the instruction at `address` has left in a slot.
    pub(super) fn produced(&self, address: Address, slot: u32) -> Seen {
        let site = self.machine.executable().code.sites[address as usize];
        let value = self.machine.memory.read(Operand::Slot(slot));
        Seen::new(self.machine, (site.ty, value), reading_of(self.machine, site.term))
    }

    pub(super) fn exit(&self, sender: Address) -> (Prose, Option<Outcome>) {
        match (
            self.machine.executable().code.instructions[sender as usize],
            &*self.machine.memory.spelt,
        ) {
            (Instruction::Spell { .. }, [earlier @ .., bit]) => {
                let seen = Seen { text: u8::from(*bit).to_string(), ..Seen::default() };
                let position = earlier.len() as u64;
                let sentence = say!(
                    "The token leaves the circuit: bit `{position}` of the word is {bit}.",
                    position,
                    bit = seen.words()
                );
                (sentence, Some(Outcome { label: format!("bit {position} is"), value: seen.text }))
            }
            (Instruction::Ask { to, .. }, _) => {
                let seen = self.produced(sender, to);
                let sentence = say!(
                    "The token leaves the circuit with the answer {answer}.",
                    answer = seen.words()
                );
                (sentence, Some(Outcome { label: "answer".to_owned(), value: seen.text }))
            }
            _ => Default::default(),
        }
    }

    /// Makes words a mention of the place where a routine is written.
    fn definition(&self, id: RoutineId) -> impl Fn(Prose) -> Prose {
        let (executable, routine) =
            (self.machine.executable(), self.machine.executable().code.routine(id));
        let name = routine.definition.map(|own| executable.program.definitions[own.0].span);
        let place =
            self.in_source(routine.body.at().term).map(|body| name.map_or(body, Reference::Source));
        move |words: Prose| words.about(place.clone()).in_tone(Tone::Here)
    }

    /// `frame` is the one that the instruction is in.
    pub(super) fn instruction(
        &self,
        address: Address,
        examined: Seen,
        frame: CallFrame,
    ) -> (Prose, Option<Outcome>) {
        let (machine, executable) = (self.machine, self.machine.executable());
        let term = executable.code.sites[address as usize].term;
        let text = executable.program.excerpt(term, LONGEST_CODE);
        let code = Prose::code(&text).about(self.in_source(term)).in_tone(Tone::Here);
        let on_card = |words: Prose| words.about(Reference::Node(keys::WORK)).in_tone(Tone::There);
        let (value, side) = (examined.words(), examined.side.unwrap_or(Side::Left));
        let shown = |label: String, seen: Seen| Some(Outcome { label, value: seen.text });
        match executable.code.instructions[address as usize] {
            Instruction::Move { to, .. }
            | Instruction::Pair { to, .. }
            | Instruction::Inject { to, .. }
            | Instruction::Min { to, .. }
            | Instruction::Succ { to, .. }
            | Instruction::Equal { to, .. } => {
                let seen = self.produced(address, to);
                (
                    say!("Work out {code}: it gives {value}.", code, value = seen.words()),
                    shown(format!("{} gives", shortened(&text, 18)), seen),
                )
            }
            Instruction::Split { .. } => (
                say!("Take {code} apart, which gives {value}.", code, value),
                shown("now".to_owned(), examined),
            ),
            Instruction::Case { .. } => {
                let (branch, node) = (self.branch(term, side), &executable.program.syntax[term]);
                let source = executable.program.source(node.origin);
                let is_far = branch.mentions().any(|own| {
                    matches!(own.reference, Reference::Source(span) if source.line(span) > source.line(node.span) + 1)
                });
                // No pane may have room for both places, and the card has the code too.
                let code = if is_far {
                    Prose::code(&text).about(Reference::Outcome(keys::WORK))
                } else {
                    code
                };
                let sentence = say!("{code} is {value}, so take {branch}.", code, value, branch);
                (sentence, shown(format!("{} is", shortened(&text, 24)), examined))
            }
            Instruction::Repeat { .. } => {
                let iteration =
                    say!("The iteration").about(self.in_source(term)).in_tone(Tone::Here);
                let (sentence, label) = match side {
                    Side::Left => (
                        say!(
                            "{iteration} got an `inl` from this round, so it ends with {value}.",
                            iteration,
                            value
                        ),
                        "ends with",
                    ),
                    Side::Right => (
                        say!(
                            "{iteration} got an `inr` from this round, so it goes on with {value}.",
                            iteration,
                            value
                        ),
                        "goes on with",
                    ),
                };
                (sentence, shown(label.to_owned(), examined))
            }
            Instruction::Close { .. } => {
                let seen = Seen { text: "<fun>".to_owned(), ..Seen::default() };
                let sentence = say!(
                    "Work out {code}: it is a function, and so gives {value}.",
                    code,
                    value = seen.words()
                );
                (sentence, shown("gives".to_owned(), seen))
            }
            Instruction::Call { .. } | Instruction::Apply { .. } => {
                let seen = Seen { text, ..Seen::default() };
                let entered = machine.memory.frames.last().map_or(frame.routine, |own| own.routine);
                let (name, call) = (routine_name(machine, entered), seen.words());
                let (callee, start) =
                    (self.definition(entered), on_card(say!("is now worked out")));
                let sentence =
                    match (executable.code.routine(entered).definition, seen.text == name) {
                        (Some(_), true) => say!(
                            "{call} is needed, so {callee} {start} anew.",
                            call,
                            callee = callee(say!("its definition")),
                            start
                        ),
                        (Some(_), false) => say!(
                            "{call} calls {callee}, whose body {start}.",
                            call,
                            callee = callee(Prose::code(&name)),
                            start
                        ),
                        (None, _) => say!(
                            "{call} calls {callee}, which {start}.",
                            call,
                            callee = callee(say!("this function")),
                            start
                        ),
                    };
                let label = if seen.text == name { "needed:" } else { "called as" };
                (sentence, shown(label.to_owned(), seen))
            }
            Instruction::Return(_) => {
                let call = call_of(machine, frame).unwrap_or(term);
                let sentence = say!(
                    "{call} has returned {value}, and {caller} goes on.",
                    call = Prose::code(executable.program.excerpt(call, LONGEST_CODE))
                        .about(self.in_source(call))
                        .in_tone(Tone::Here),
                    value,
                    caller =
                        on_card(Prose::code(frame_name(machine, machine.memory.frames.len() - 1)))
                );
                (sentence, shown("got back".to_owned(), examined))
            }
            Instruction::Print(_) => (say!("{code} writes to the output.", code), None),
            Instruction::Spell { .. } | Instruction::Ask { .. } | Instruction::Jump(_) => {
                (say!("Every bit has been asked for."), None)
            }
        }
    }
}
