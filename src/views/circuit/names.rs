//! What the nodes of a circuit, and the terms on its wires, are called.

use crate::intml::circuit::{Executable, Kind, NodeId, Port, WireId};
use crate::intml::syntax::{BinderId, Term, TermId};
use crate::intml::types::Flow;
use crate::source::shortened;

const LONGEST: usize = 22;

fn variable(executable: &Executable, binder: BinderId) -> String {
    shortened(executable.program.syntax.name(binder), LONGEST)
}

/// The name of the definition that answers on a wire, if one does.
pub fn definition(executable: &Executable, wire: WireId) -> Option<String> {
    let (id, _) = executable.circuit.graph[wire].definition?;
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
        Kind::Door | Kind::Exit => "door".to_owned(),
        Kind::Embed(_) => "embed".to_owned(),
        Kind::Rejoin(_) => "join".to_owned(),
    }
}

/// A node as a sentence speaks of it.
pub fn spoken(executable: &Executable, id: NodeId) -> String {
    let (node, program, title) =
        (&executable.circuit.graph[id], &executable.program, title(executable, id));
    match node.kind {
        Kind::Terminal if node.at != executable.at => "the working class".to_owned(),
        Kind::Hack(_)
            if let Some(name) =
                node.wire(Port::Out).and_then(|out| definition(executable, out)) =>
        {
            format!("`{name}`")
        }
        Kind::Use(_) => format!("the use of `{title}`"),
        Kind::Apply => format!(
            "the call of `{}`",
            program.excerpt(program.syntax.spine(node.at.term).0, LONGEST)
        ),
        Kind::Door if let Some(inside) = node.wire(Port::FIRST) => {
            format!("the door into `{}`", subject(executable, inside))
        }
        Kind::Exit if let Some(inside) = node.wire(Port::Out) => {
            format!("the door on the wire of `{}`", subject(executable, inside))
        }
        Kind::Pair | Kind::Door | Kind::Exit | Kind::Rejoin(_) => format!("the {title}"),
        Kind::Embed(_) => "the embedding".to_owned(),
        _ => format!("`{title}`"),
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
            _ if circuit.graph[wire].index.is_none() => None,
            (_, Kind::Use(binder)) => return variable(executable, *binder),
            _ => {
                [Port::Out, Port::FIRST, Port::SECOND].into_iter().find_map(|port| asker.wire(port))
            }
        };
        match (onward, &program.syntax[answerer.at.term].term) {
            (Some(onward), _) => wire = onward,
            (None, Term::Fun { binder, .. }) => {
                return format!("fun {} …", variable(executable, *binder));
            }
            (None, Term::Apply(..)) => {
                return format!(
                    "{} …",
                    program.excerpt(program.syntax.spine(answerer.at.term).0, LONGEST)
                );
            }
            (None, _) => return program.excerpt(answerer.at.term, LONGEST),
        }
    }
}
