//! Types as OCaml's toplevel writes them.

use std::collections::{HashMap, HashSet};

use super::{DeclarationId, GENERIC, Node, TypeId, Types};
use crate::source::nesting;

/// In bytes. A type whose parts are shared may be far longer in writing than any memory.
const LONGEST: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Arrow,
    Tuple,
    Atom,
}

/// Several types that it writes agree in the names of their variables.
pub struct Printer<'a> {
    types: &'a Types,
    variables: HashMap<TypeId, String>,
    /// How many of the names `'a`, `'b`, … have been tried.
    letters: usize,
    /// The types in them whose names have since been given to others.
    hidden: Vec<DeclarationId>,
}

impl Types {
    /// Numbers the variables that a top-level phrase has left open, from left to right.
    pub fn number_weak_variables(&mut self, id: TypeId) {
        let (mut seen, mut pending) = (HashSet::new(), vec![id]);
        while let Some(next) = pending.pop().map(|own| self.find(own)) {
            if matches!(*self.node(next), Node::Variable { level } if level != GENERIC) {
                let number = self.weak.len() + 1;
                self.weak.entry(next).or_insert(number);
            } else if seen.insert(next) {
                pending.extend(self.node(next).parts().iter().rev());
            }
        }
    }
}

impl<'a> Printer<'a> {
    pub fn new(
        types: &'a Types,
        all: &[TypeId],
        is_in_scope: impl Fn(DeclarationId) -> bool,
    ) -> Self {
        let mut hidden = Vec::new();
        for own in all.iter().flat_map(|&id| types.declarations_in(id).into_iter().rev()) {
            hidden.extend(
                (types[own].qualifier.is_empty() && !hidden.contains(&own) && !is_in_scope(own))
                    .then_some(own),
            );
        }
        let mut variables = HashMap::new();
        for (id, name) in types
            .reachable(all)
            .into_iter()
            .rev()
            .filter_map(|id| Some((id, types.written.get(&id)?)))
        {
            if variables.values().all(|own| own != name) {
                variables.entry(id).or_insert_with(|| name.clone());
            }
        }
        Self { types, variables, letters: 0, hidden }
    }

    pub fn print(&mut self, id: TypeId) -> String {
        let mut out = String::new();
        self.write(id, Precedence::Arrow, &mut out);
        out
    }

    fn variable(&mut self, id: TypeId) -> String {
        if let Some(number) = self.types.weak.get(&id) {
            return format!("'_weak{number}");
        }
        while !self.variables.contains_key(&id) {
            let round =
                Some(self.letters / 26).filter(|&round| round > 0).map(|round| round.to_string());
            let name = format!(
                "'{}{}",
                char::from(b'a' + (self.letters % 26) as u8),
                round.unwrap_or_default()
            );
            self.letters += 1;
            if self.variables.values().all(|own| *own != name) {
                self.variables.insert(id, name);
            }
        }
        self.variables[&id].clone()
    }

    /// Types of one name are numbered, and the one in scope is the first.
    fn name(&self, id: DeclarationId) -> String {
        let own = &self.types[id];
        let namesakes: Vec<_> = self
            .hidden
            .iter()
            .filter(|&&other| own.qualifier.is_empty() && self.types[other].name == own.name)
            .collect();
        match namesakes.iter().position(|&&other| other == id) {
            _ if namesakes.is_empty() => format!("{}{}", own.qualifier, own.name),
            position => format!("{}/{}", own.name, position.map_or(1, |nth| nth + 2)),
        }
    }

    fn write_all(
        &mut self,
        parts: &[TypeId],
        separator: &str,
        needed: Precedence,
        out: &mut String,
    ) {
        for (index, &part) in parts.iter().enumerate() {
            *out += if index > 0 { separator } else { "" };
            nesting::descend(|| self.write(part, needed, out));
        }
    }

    fn write(&mut self, id: TypeId, needed: Precedence, out: &mut String) {
        let node = self.types.node(id);
        let is_bracketed = matches!(
            (node, needed),
            (Node::Arrow(_), Precedence::Tuple | Precedence::Atom)
                | (Node::Tuple(_), Precedence::Atom)
        );
        out.extend(is_bracketed.then_some('('));
        match node {
            _ if out.len() > LONGEST => out.push('…'),
            Node::Variable { .. } | Node::Link(_) => *out += &self.variable(self.types.find(id)),
            Node::Arrow([from, to]) => {
                self.write_all(&[*from], "", Precedence::Tuple, out);
                *out += " -> ";
                self.write_all(&[*to], "", Precedence::Arrow, out);
            }
            Node::Tuple(parts) => self.write_all(parts, " * ", Precedence::Atom, out),
            Node::Named(declaration, arguments) => {
                let are_many = arguments.len() > 1;
                out.extend(are_many.then_some('('));
                self.write_all(
                    arguments,
                    ", ",
                    if are_many { Precedence::Arrow } else { Precedence::Atom },
                    out,
                );
                *out += if are_many {
                    ") "
                } else if arguments.is_empty() {
                    ""
                } else {
                    " "
                };
                *out += &self.name(*declaration);
            }
        }
        out.extend(is_bracketed.then_some(')'));
    }
}
