//! One step of IntML as a sentence.

mod forecast;
mod hops;
mod working;

use std::collections::HashMap;

use super::levels::{Levels, OUTSIDE, Place};
use super::values::{BRIEF, Values};
use super::{keys, names, result_text};
use crate::intml::bound::Unbounded;
use crate::intml::circuit::Kind;
use crate::intml::code::RoutineId;
use crate::intml::formula::Formula;
use crate::intml::machine::{Last, Machine, Status, Token};
use crate::intml::program::Program;
use crate::intml::reading::Reading;
use crate::intml::syntax::{Class, Origin, Term, TermId};
use crate::intml::types::{Shape, Ty};
use crate::scene::{Prose, Reference, Story, Tone, say};
use crate::source::{Span, counted, shortened};
use crate::timeline::Machine as _;

/// What a step of the working class has found, as its frame shows it.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub label: String,
    pub value: String,
}

#[derive(Default)]
pub struct Account {
    pub story: Story,
    pub outcome: Option<Outcome>,
    /// The term that the step carried out, or has led to.
    pub term: Option<TermId>,
}

/// Each `case`, and each `let` that opens a pair, by the term that it examines.
pub type Examiners = HashMap<TermId, TermId>;

pub fn examiners(program: &Program) -> Examiners {
    let terms = program.syntax.terms.iter().zip(0..);
    let case = terms.filter_map(|(node, id)| match node.term {
        Term::Case { scrutinee, .. } | Term::LetPair { value: scrutinee, .. } => {
            Some((program.syntax.bare(scrutinee), TermId(id)))
        }
        _ => None,
    });
    case.collect()
}

pub struct Teller<'a> {
    pub machine: &'a Machine,
    pub levels: &'a Levels,
    pub examiners: &'a Examiners,
}

pub fn opening(machine: &Machine, formula: Option<&Formula>) -> Account {
    let executable = machine.executable();
    let name = shortened(&executable.definition().name, 40);
    let circuit = Prose::code(&name).about(Reference::Node(keys::TRAIL));
    let sentence = match (executable.definition().class, executable.bound()) {
        (Class::Working, _) => say!(
            "`{name}` is a working-class term: it is evaluated as in any functional language.",
            name
        ),
        (Class::Upper, Some(bits)) => say!(
            "{circuit} is a circuit whose only memory is one token. Whatever happens, that needs {bound}.",
            circuit,
            bound = say!(
                "at most {bits}{formula}",
                bits = counted(bits, "bit"),
                formula = formula.map(|own| format!(" {}", own.related())).unwrap_or_default()
            )
            .about(Reference::Node(keys::STRIP))
            .in_tone(Tone::There)
        ),
        (Class::Upper, None) => say!(
            "{circuit} is a circuit in which a wire holds a function, so its token's size has no bound.",
            circuit
        ),
    };
    let warning = match executable.unbounded() {
        Some(why @ Unbounded::IterationState(_)) => {
            say!("Its space has no bound, since {cause}.", cause = why.cause())
        }
        _ => Prose::default(),
    };
    let story = Story { sentence: sentence.then(warning), ..Story::default() };
    Account { story, ..Account::default() }
}

pub fn routine_name(machine: &Machine, id: RoutineId) -> String {
    let executable = machine.executable();
    let routine = executable.code.routine(id);
    match routine.definition {
        _ if id == RoutineId(0) => shortened(&executable.definition().name, 30),
        Some(definition) => shortened(&executable.program.definitions[definition.0].name, 30),
        None => executable.program.excerpt(routine.body.at().term, 22),
    }
}

/// A frame that a box has started goes by that box's name.
pub fn frame_name(machine: &Machine, depth: usize) -> String {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let is_of_token = (depth..memory.frames.len())
        .rfind(|&own| memory.frames[own].resume.is_node())
        == Some(depth);
    let Some(token) = memory.token.filter(|_| is_of_token) else {
        return routine_name(machine, memory.frames[depth].routine);
    };
    let node = executable.circuit.reached(token.wire, token.flow);
    match executable.circuit.graph[node].kind {
        Kind::Hack(_) | Kind::Constant(_) => names::definition(executable, token.wire)
            .unwrap_or_else(|| names::title(executable, node)),
        _ => routine_name(machine, memory.frames[depth].routine),
    }
}

/// A construct may run to a page, and its first line is enough to tell which it is.
pub fn first_line(program: &Program, term: TermId) -> Span {
    let node = &program.syntax[term];
    let source = program.source(node.origin);
    Span { end: node.span.end.min(source.line_span(source.line(node.span)).end), ..node.span }
}

/// Takes one step. `place_of` tells where the picture has a token.
pub fn step(
    machine: &mut Machine,
    levels: &Levels,
    examiners: &Examiners,
    place_of: impl Fn(Token) -> Place,
) -> Account {
    let examined = Teller { machine, levels, examiners }.examined().unwrap_or_default();
    let (was_travelling, earlier_bits) = (
        machine.memory.status == Status::Travelling,
        machine.memory.token.as_ref().map_or(0, Token::total_bits),
    );
    let (depth, frame) =
        (machine.memory.frames.len(), machine.memory.frames[machine.memory.frames.len() - 1]);
    machine.step();
    let (teller, executable, memory) =
        (Teller { machine, levels, examiners }, machine.executable(), &machine.memory);
    let (program, circuit) = (&executable.program, &executable.circuit);
    let reached = memory.token.map(|token| &circuit.graph[circuit.reached(token.wire, token.flow)]);
    let node_place = reached.and_then(|node| node.place);
    let failed = matches!(memory.status, Status::Failed(_));
    let ((sentence, outcome), term) = match (memory.status, memory.last, memory.token) {
        (Status::Failed(fault), ..) => {
            let error = machine.explain(fault);
            let sentence = say!("The run fails: {cause}.", cause = Prose::new(&error.message));
            let span = error.elsewhere.is_none().then_some(error.span).or(node_place);
            return Account {
                story: Story { sentence, span, failed, ..Story::default() },
                ..Account::default()
            };
        }
        (Status::Done(_), ..) => (ending(machine), executable.at.term),
        (_, Last::Instruction(address), _) => {
            let told = match was_travelling {
                true => teller.exit(address),
                false => teller.instruction(address, examined, frame),
            };
            (told, executable.code.sites[address as usize].term)
        }
        (_, last, Some(token)) => {
            let place = place_of(token);
            let sentence = match last {
                Last::Hop => teller.hop(place, token, earlier_bits),
                _ => teller.arrival(place, token),
            };
            ((sentence, None), teller.term_at(place, token))
        }
        (_, _, None) => (Default::default(), executable.at.term),
    };
    let span = program.place(term).map(|_| first_line(program, term)).or(node_place);
    // The source pane goes where a call or a return has led.
    let shown = match memory
        .frames
        .last()
        .filter(|_| matches!((memory.status, memory.last), (Status::Working, Last::Instruction(_))))
    {
        Some(callee) if memory.frames.len() > depth => {
            executable.code.routine(callee.routine).body.at().term
        }
        Some(_) if memory.frames.len() < depth => working::call_of(machine, frame).unwrap_or(term),
        _ => term,
    };
    let around =
        program.definition_around(shown).map(|own| own.span.to(program.syntax[own.term].span));
    Account {
        story: Story { sentence, span, around, ..Story::default() },
        outcome,
        term: Some(shown),
    }
}

impl Teller<'_> {
    /// In the file or in the library, since no pane shows the text of a prompt.
    fn in_source(&self, term: TermId) -> Option<Reference> {
        let program = &self.machine.executable().program;
        matches!(program.syntax[term].origin, Origin::File | Origin::Library)
            .then(|| Reference::Source(first_line(program, term)))
    }

    /// That of the box which the token is heading for, or else of the one that it comes from.
    fn term_at(&self, place: Place, token: Token) -> TermId {
        let ends = [token.flow, token.flow.reversed()].map(|flow| self.levels.reached(place, flow));
        let part = &self.levels.all[place.level].parts[ends[usize::from(ends[0] == OUTSIDE)]];
        let circuit = &self.machine.executable().circuit;
        match circuit.graph[part.wire].definition {
            Some(name) if part.is_named => name.term,
            _ => circuit.graph[part.node].at.term,
        }
    }
}

/// The result with numbers and truth values, if that differs from its spelling as a term.
pub fn result_as_read(machine: &Machine, most: usize) -> Option<String> {
    let (Status::Done(value), executable) = (machine.memory.status, machine.executable()) else {
        return None;
    };
    let reading = reading_of(machine, executable.at.term);
    let read = Values::of(machine).written((executable.result, value), reading, most);
    Some(read).filter(|read| {
        !super::is_word(executable) && Some(read) != result_text(machine, most).as_ref()
    })
}

fn ending(machine: &Machine) -> (Prose, Option<Outcome>) {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let written = shortened(&result_text(machine, 2 * BRIEF).unwrap_or_default(), 2 * BRIEF);
    let name = shortened(&executable.definition().name, 40);
    let marked = |value: &str| Prose::code(value).about(Reference::Outcome(keys::WORK));
    let read = result_as_read(machine, BRIEF);
    let result = match (&read, memory.status) {
        (Some(read), _) if written.chars().count() > BRIEF => {
            say!("`{name}` is {read}.", name, read = marked(read))
        }
        (Some(read), _) => {
            say!("`{name}` is `{written}`, that is {read}.", name, written, read = marked(read))
        }
        (None, Status::Done(value))
            if executable.result == Ty::TWO && !super::is_word(executable) =>
        {
            let remark = super::values::both_readings((Ty::TWO, value), Reading::Unknown);
            say!("`{name}` is {value}{remark}.", name, value = marked(&written), remark)
        }
        _ => say!("`{name}` is {value}.", name, value = marked(&written)),
    };
    let token = (memory.hops > 0).then(|| {
        say!(
            "The token made {hops} and never had more than {bits}.",
            hops = counted(memory.hops, "hop"),
            bits = counted(memory.peak_bits, "bit")
        )
    });
    let working = (memory.peak_working_bits > 0).then(|| {
        say!("Working memory held at most {bits}.", bits = counted(memory.peak_working_bits, "bit"))
    });
    let sentence = result.then(token.unwrap_or_default()).then(working.unwrap_or_default());
    (sentence, Some(Outcome { label: "result".to_owned(), value: read.unwrap_or(written) }))
}

fn reading_of(machine: &Machine, term: TermId) -> Reading {
    let executable = machine.executable();
    // The reply to a message is wrapped in tags that route it.
    let is_reply = term == executable.at.term
        && executable.definition().message.is_some()
        && !matches!(
            executable.types[executable.circuit.graph[executable.circuit.roots[0].wire].ty].shape,
            Shape::Box(_)
        );
    if is_reply { Reading::PARTS } else { executable.program.readings.term(term) }
}
