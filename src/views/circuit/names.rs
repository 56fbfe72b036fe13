//! What the nodes of a circuit, and the terms on its wires, are called.

use super::levels::{Level, OUTSIDE};
use super::routes::Providers;
use crate::intml::circuit::{Executable, Kind, Node, NodeId, Port, WireId};
use crate::intml::reading::Reading;
use crate::intml::syntax::{BinderId, Side, Term, TermId};
use crate::intml::types::Flow;
use crate::source::{grouped, shortened};

const LONGEST: usize = 22;

pub fn variable(executable: &Executable, binder: BinderId) -> String {
    shortened(executable.program.syntax.name(binder), LONGEST)
}

/// The name of the definition that answers on a wire, if one does.
pub fn definition(executable: &Executable, wire: WireId) -> Option<String> {
    let id = executable.circuit.graph[wire].definition?.id;
    Some(shortened(&executable.program.definitions[id.0].name, LONGEST))
}

pub fn is_if(executable: &Executable, case: TermId) -> bool {
    executable.program.excerpt(case, 3).starts_with("if")
}

/// What is written on a node.
pub fn title(executable: &Executable, id: NodeId) -> String {
    let (node, program) = (&executable.circuit.graph[id], &executable.program);
    let name = |binder: &BinderId| variable(executable, *binder);
    match &node.kind {
        Kind::Terminal if node.at == executable.at => {
            shortened(&executable.definition().name, LONGEST)
        }
        Kind::Terminal => "working class".to_owned(),
        Kind::Constant(term) => format!("[{}]", program.excerpt(term.at.term, LONGEST)),
        Kind::Hack(_) => "hack".to_owned(),
        Kind::Use(binder) => name(binder),
        Kind::Fun(binder) => format!("fun {}", name(binder)),
        Kind::Apply => "apply".to_owned(),
        Kind::Pair => "pair".to_owned(),
        Kind::LetBox(binder) => format!("let [{}]", name(binder)),
        Kind::Case(term) => {
            format!(
                "{} {}",
                if is_if(executable, node.at.term) { "if" } else { "case" },
                program.excerpt(term.at.term, LONGEST)
            )
        }
        Kind::Copy([a, b]) => format!("copy as {}, {}", name(a), name(b)),
        Kind::Unpair([a, b]) => format!("let <{}, {}>", name(a), name(b)),
        Kind::Door => "unpack".to_owned(),
        Kind::Exit => "pack".to_owned(),
        Kind::Embed(_) => "embed".to_owned(),
        Kind::Rejoin(_) => "join".to_owned(),
    }
}

/// What is written on a part of a level. The outside goes by the level's name.
pub fn of_part(executable: &Executable, level: &Level, index: usize) -> String {
    let part = &level.parts[index];
    let is_named = part.is_named || (index == OUTSIDE && level.outer.is_some());
    definition(executable, part.wire)
        .filter(|_| is_named)
        .unwrap_or_else(|| title(executable, part.node))
}

/// What the condition of a `case` has given, if that is what has just sent a token on this wire.
pub fn verdict(executable: &Executable, wire: WireId, flow: Flow) -> Option<&'static str> {
    let (node, port) = executable.circuit.graph[wire].ends[flow.reversed() as usize];
    let node = &executable.circuit.graph[node];
    let (Kind::Case(_) | Kind::Rejoin(_), Port::Part(side)) = (&node.kind, port) else {
        return None;
    };
    Some(if is_if(executable, node.at.term) {
        ["true", "false"][side as usize]
    } else {
        side.tag()
    })
}

/// The parameter that an argument is for, or the word for a branch.
pub fn role(executable: &Executable, wire: WireId) -> Option<String> {
    let circuit = &executable.circuit;
    let node = circuit.asker(wire);
    match (&node.kind, circuit.graph[wire].ends[Flow::Answer as usize].1) {
        (Kind::Case(_), Port::Part(side)) => Some(match is_if(executable, node.at.term) {
            true => ["then", "else"][side as usize].to_owned(),
            false => side.tag().to_owned(),
        }),
        (Kind::Apply, Port::SECOND) => {
            let (_, binder) = Providers::of(circuit, node.wire(Port::FIRST)?, &[]).function()?;
            Some(variable(executable, binder))
        }
        _ => None,
    }
}

/// The definition that a variable stands for, at its `fun` or its use, where the wires alone tell.
pub fn argument(executable: &Executable, node: &Node) -> Option<String> {
    let wire =
        node.wire(Port::VARIABLE).filter(|_| matches!(node.kind, Kind::Fun(_) | Kind::Use(_)))?;
    definition(executable, Providers::of(&executable.circuit, wire, &[]).term()?)
}

/// How a hack means its state, going by the parameter of the function that it is applied to.
pub fn state_reading(executable: &Executable, hack: &Node) -> Reading {
    let tags = [Side::Left].into_iter();
    let step = hack
        .wire(Port::Out)
        .and_then(|out| Providers::along(&executable.circuit, out, Flow::Answer, tags).function());
    match step.map(|(_, parameter)| executable.program.readings.binder(parameter)) {
        Some(reading @ Reading::Parts(_)) => reading,
        _ => Reading::Unknown,
    }
}

/// `×3`, in a few characters.
pub fn times(count: u64) -> String {
    match count {
        ..10_000 => format!("×{count}"),
        10_000..10_000_000 => format!("×{}k", count / 1000),
        _ => format!("×{}M", grouped(count / 1_000_000)),
    }
}

/// Whether the term that answers on a wire is a definition or a variable.
pub fn has_name(executable: &Executable, wire: WireId) -> bool {
    let (circuit, node) = (&executable.circuit, executable.circuit.answerer(wire));
    match (&node.kind, node.wire(Port::FIRST)) {
        (Kind::Door, Some(inside)) => has_name(executable, inside),
        (Kind::Use(_), _) => true,
        _ => circuit.graph[wire].index.is_some() || circuit.graph[wire].definition.is_some(),
    }
}

/// What a node does, for those that a newcomer would not guess.
pub fn purpose(kind: &Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::Door => {
            "Moves the index from the message to the stack on the way in, and back on the way out."
        }
        Kind::Exit => {
            "Takes a variable's message out of a box, with the top of the stack in its index."
        }
        Kind::Embed(_) => "Fits an index into the larger one that its binder has.",
        Kind::Rejoin(_) => {
            "Leads a variable out of a case. On the way back, the condition is computed again."
        }
        Kind::Copy(_) => {
            "Tags the index with the copy that asked, and routes the answer by that tag."
        }
        Kind::LetBox(_) => {
            "Asks for the value on its right, then asks its body with that value on the stack."
        }
        _ => return None,
    })
}

/// The term or variable that the messages on a wire are about.
pub fn subject(executable: &Executable, mut wire: WireId) -> String {
    let (circuit, program) = (&executable.circuit, &executable.program);
    loop {
        if let Some(name) = definition(executable, wire) {
            return name;
        }
        let [answerer, asker] = Flow::BOTH.map(|flow| &circuit.graph[circuit.reached(wire, flow)]);
        let onward = match (&answerer.kind, &asker.kind) {
            (Kind::Door, _) => answerer.wire(Port::FIRST),
            // A function of several parameters goes by one name throughout.
            (Kind::Fun(_), Kind::Fun(_)) if circuit.graph[wire].index.is_none() => {
                asker.wire(Port::Out)
            }
            _ if circuit.graph[wire].index.is_none() => None,
            (_, Kind::Use(binder)) => return variable(executable, *binder),
            _ => {
                [Port::Out, Port::FIRST, Port::SECOND].into_iter().find_map(|port| asker.wire(port))
            }
        };
        match (onward, &program.syntax[answerer.at.term].term) {
            (Some(onward), _) => wire = onward,
            (None, Term::Fun { binder, .. }) => {
                return format!("fun {}", variable(executable, *binder));
            }
            (None, Term::Apply(..)) => {
                return program.excerpt(program.syntax.spine(answerer.at.term).0, LONGEST);
            }
            (None, _) => return program.excerpt(answerer.at.term, LONGEST),
        }
    }
}
