//! One step of IntML as a sentence.

use super::layout::{Layout, Look};
use super::speech::Speech;
use super::{is_word, names, result_text, values};
use crate::intml::bound::Unbounded;
use crate::intml::code::{Address, Instruction, Operand, RoutineId, Site, Slot};
use crate::intml::machine::{Last, Machine, Status, Token};
use crate::intml::reading::Reading;
use crate::intml::syntax::{Class, Origin, Side, Term, TermId};
use crate::intml::types::{Shape, Ty};
use crate::scene::{Prose, Story};
use crate::source::{Span, counted, shortened};
use crate::timeline::Machine as _;

pub fn opening(machine: &Machine) -> Story {
    let executable = machine.executable();
    let name = shortened(&executable.definition().name, 40);
    let bound = match executable.bound() {
        Some(bits) => {
            format!("whatever happens, the token will need at most {}", counted(bits, "bit"))
        }
        None => "a wire holds a function, so the token's size has no bound".to_owned(),
    };
    let sentence = match executable.definition().class {
        Class::Working => format!(
            "`{name}` is a working-class term: it is evaluated as in any functional language."
        ),
        Class::Upper => {
            format!(
                "`{name}` is a circuit of {}: {bound}.",
                counted(executable.circuit.graph.node_count() as u64, "node")
            )
        }
    };
    let sentence = match executable.unbounded() {
        Some(why @ Unbounded::IterationState(_)) => {
            format!("{sentence} Its space has no bound, since {}.", why.cause())
        }
        _ => sentence,
    };
    Story { sentence: Prose::new(sentence), ..Story::default() }
}

pub fn routine_name(machine: &Machine, id: RoutineId) -> String {
    let executable = machine.executable();
    let routine = executable.code.routine(id);
    match routine.definition {
        _ if id == RoutineId(0) => shortened(&executable.definition().name, 30),
        Some(definition) => shortened(&executable.program.definitions[definition.0].name, 30),
        None => executable.program.excerpt(routine.body.at().term, 30),
    }
}

/// The value that the next instruction looks at, which may be gone afterwards.
fn examined(machine: &Machine) -> Option<(String, Side)> {
    let (types, site) = (
        &machine.executable().types,
        machine.executable().code.sites[machine.memory.next as usize],
    );
    let program = &machine.executable().program;
    let reading = program.readings.term(site.term);
    let told = |ty, value, reading| values::quoted(machine, ty, value, reading);
    match machine.next_instruction() {
        _ if machine.memory.status != Status::Working => None,
        Instruction::Return(result) => {
            Some((told(site.ty, machine.memory.read(result), reading), Side::Left))
        }
        Instruction::Split { from, .. } => {
            let reading = if let Reading::Parts(_) = reading { reading } else { Reading::PARTS };
            Some((told(site.ty, machine.memory.read(from), reading), Side::Left))
        }
        Instruction::Case { from, ty, .. } => {
            let value = machine.memory.read(from);
            Some((
                format!("`{}`", machine.heap.write(types, ty, value, false, values::BRIEF)),
                machine.heap.case(types, ty, value).0,
            ))
        }
        Instruction::Repeat { from, ty, .. } => {
            let (side, content) = machine.heap.case(types, ty, machine.memory.read(from));
            let reading = match program.syntax[site.term].term {
                Term::Iterate { binder, .. } if side == Side::Right => {
                    program.readings.binder(binder)
                }
                _ => reading,
            };
            Some((told(types.halves(ty)[side as usize], content, reading), side))
        }
        _ => None,
    }
}

pub fn step(machine: &mut Machine, layout: &Layout) -> Story {
    let (examined, was_travelling) =
        (examined(machine), machine.memory.status == Status::Travelling);
    let routine = machine.memory.frames.last().map(|frame| frame.routine);
    machine.step();
    let (executable, memory) = (machine.executable(), &machine.memory);
    let waiting_at = memory.token.map(|token| executable.circuit.reached(token.wire, token.flow));
    let node_place = waiting_at.and_then(|node| executable.circuit.graph[node].place);
    let (sentence, span) = match (memory.status, memory.last, memory.token) {
        (Status::Failed(fault), ..) => {
            let error = machine.explain(fault);
            (
                format!("The run fails: {}.", error.message),
                error.elsewhere.is_none().then_some(error.span).or(node_place),
            )
        }
        (Status::Done(_), ..) => (ending(machine), executable.program.place(executable.at.term)),
        (_, Last::Hop, Some(token)) => hop(machine, layout, token),
        (_, Last::Instruction(address), _) => {
            let place = executable
                .program
                .place(executable.code.sites[address as usize].term)
                .or(node_place);
            (
                if was_travelling {
                    exit(machine, address)
                } else {
                    instruction(machine, address, examined, routine)
                },
                place,
            )
        }
        _ => {
            let node = waiting_at.map(|node| names::spoken(executable, node)).unwrap_or_default();
            (
                format!("The token waits at {node}, which evaluates its working-class term."),
                node_place,
            )
        }
    };
    // A construct may run to a page, and its first line is enough to tell which it is.
    let file = executable.program.source(Origin::File);
    let span =
        span.map(|span| Span { end: span.end.min(file.line_span(file.line(span)).end), ..span });
    Story {
        sentence: Prose::new(capitalised(&sentence)),
        span,
        failed: matches!(memory.status, Status::Failed(_)),
        ..Story::default()
    }
}

fn capitalised(sentence: &str) -> String {
    sentence.strip_prefix("the ").map_or_else(|| sentence.to_owned(), |rest| format!("The {rest}"))
}

fn ending(machine: &Machine) -> String {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let written = shortened(&result_text(machine, 80).unwrap_or_default(), 80);
    let (ty, reading) = (executable.result, reading_of(machine, executable.at.term));
    let number = match (memory.status, reading) {
        (_, Reading::Parts(_)) => String::new(),
        (Status::Done(value), Reading::Unknown | Reading::Mixed) if ty == Ty::TWO => {
            let is_left = value.as_rank() == Some(0);
            format!(": `{is_left}`, or the bit `{}`", u8::from(!is_left))
        }
        (Status::Done(value), _) if ty == Ty::TWO || executable.types.counts(ty) => {
            format!(", that is {}", values::quoted(machine, ty, value, reading))
        }
        _ => String::new(),
    };
    let mut space = match memory.hops {
        0 => String::new(),
        hops => format!(
            " The token made {} and never had more than {}.",
            counted(hops, "hop"),
            counted(memory.peak_bits, "bit")
        ),
    };
    if memory.peak_working_bits > 0 {
        space +=
            &format!(" Working memory held at most {}.", counted(memory.peak_working_bits, "bit"));
    }
    format!("`{}` is `{written}`{number}.{space}", shortened(&executable.definition().name, 40))
}

fn hop(
    machine: &Machine,
    layout: &Layout,
    Token { wire, flow, message, .. }: Token,
) -> (String, Option<Span>) {
    let (executable, speech) = (machine.executable(), Speech::of(machine, wire, flow, message));
    let [to, from] = [flow, flow.reversed()];
    if let Some(link) = layout.stop_on(wire) {
        let [receiver, sender] = [to, from].map(|flow| &layout.units[link.ends[flow as usize]]);
        let place = if receiver.look == Look::Terminal { sender.span } else { receiver.span };
        return (speech.sentence(&sender.spoken, &receiver.spoken), place);
    }
    let [receiver, sender] = [to, from].map(|flow| executable.circuit.reached(wire, flow));
    let [speaker, listener] = [sender, receiver].map(|node| names::spoken(executable, node));
    let sentence =
        speech.sentence(&speaker, if speaker == listener { "the next one" } else { &listener });
    let around = layout
        .unit_of(receiver)
        .filter(|unit| unit.look == Look::Folded && layout.link_on(wire).is_none());
    let sentence =
        around.map_or(sentence.clone(), |unit| format!("Inside {}, {sentence}", unit.spoken));
    (sentence, executable.circuit.graph[receiver].place)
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

fn result_in(machine: &Machine, slot: Slot, site: Site) -> String {
    let value = machine.memory.read(Operand::Slot(slot));
    values::quoted(machine, site.ty, value, reading_of(machine, site.term))
}

fn exit(machine: &Machine, sender: Address) -> String {
    let code = &machine.executable().code;
    match (code.instructions[sender as usize], &*machine.memory.spelt) {
        (Instruction::Spell { .. }, [earlier @ .., bit]) if is_word(machine.executable()) => {
            format!(
                "The token leaves the circuit: bit `{}` of the word is `{}`.",
                earlier.len(),
                u8::from(*bit)
            )
        }
        (Instruction::Ask { to, .. }, _) => {
            format!(
                "The token leaves the circuit with the answer {}.",
                result_in(machine, to, code.sites[sender as usize])
            )
        }
        _ => String::new(),
    }
}

fn instruction(
    machine: &Machine,
    address: Address,
    examined: Option<(String, Side)>,
    routine: Option<RoutineId>,
) -> String {
    let executable = machine.executable();
    let site = executable.code.sites[address as usize];
    let (code, (seen, side)) = (
        executable.program.excerpt(site.term, 44),
        examined.unwrap_or((String::new(), Side::Left)),
    );
    match executable.code.instructions[address as usize] {
        Instruction::Move { to, .. } => format!("`{code}` is {}.", result_in(machine, to, site)),
        Instruction::Pair { to, .. }
        | Instruction::Inject { to, .. }
        | Instruction::Min { to, .. }
        | Instruction::Succ { to, .. }
        | Instruction::Equal { to, .. } => {
            format!("`{code}` gives {}.", result_in(machine, to, site))
        }
        Instruction::Split { .. } => {
            format!("`{code}` is the pair {seen}, whose halves get their names.")
        }
        Instruction::Case { ty, .. } => {
            let (truth, branch) =
                if side == Side::Left { (true, "first") } else { (false, "second") };
            let reading = if ty == Ty::TWO { format!(" ({truth})") } else { String::new() };
            format!("`{code}` is {seen}{reading}, so take the {branch} branch.")
        }
        Instruction::Repeat { .. } if side == Side::Left => {
            format!("The body gives `inl`, so the loop ends with {seen}.")
        }
        Instruction::Repeat { .. } => {
            format!("The body gives `inr`, so the loop goes on with {seen}.")
        }
        Instruction::Close { .. } => {
            format!("`{code}` becomes a closure, with the values of the names it uses.")
        }
        Instruction::Call { routine, .. } => {
            format!("`{code}` calls for `{}` to be evaluated.", routine_name(machine, routine))
        }
        Instruction::Apply { .. } => format!("`{code}` applies a closure to its argument."),
        Instruction::Return(_) => format!(
            "`{}` returns {seen}.",
            routine.map(|id| routine_name(machine, id)).unwrap_or_default()
        ),
        Instruction::Print(_) => format!("`{code}` writes to the output."),
        Instruction::Spell { .. } | Instruction::Ask { .. } | Instruction::Jump(_) => {
            "Every bit has been asked for.".to_owned()
        }
    }
}
