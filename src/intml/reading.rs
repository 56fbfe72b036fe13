//! How a program means its values.
//!
//! A type does not tell: `2` is both a truth value and a bit, and `4 * 2` is the same type as `8`.
//! So this goes by how a value is made and taken apart.

use std::collections::{HashMap, HashSet};

use super::binders::Binding;
use super::program::{Builtin, Program, Referent};
use super::syntax::{BinderId, Side, Term, TermId};
use crate::source::nesting::descend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Unknown,
    /// Meant in one way here, and in another there.
    Mixed,
    Truth,
    Number,
    /// A pair or a sum, with the term that gives each side where one is known.
    Parts([Option<TermId>; 2]),
}

impl Reading {
    pub const PARTS: Self = Self::Parts([None; 2]);

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, known) | (known, Self::Unknown) => known,
            (Self::Parts([a, b]), Self::Parts([c, d])) => Self::Parts([a.or(c), b.or(d)]),
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }

    fn part(self, side: Side) -> Option<TermId> {
        if let Self::Parts(parts) = self { parts[side as usize] } else { None }
    }
}

/// A function or a box has the reading of its result.
#[derive(Debug, Default)]
pub struct Readings {
    terms: Vec<Option<Reading>>,
    binders: HashMap<BinderId, Reading>,
}

impl Readings {
    pub fn of(program: &Program, bindings: &HashMap<BinderId, Binding>) -> Self {
        let count = program.syntax.terms.len();
        let found = Self { terms: vec![None; count], binders: HashMap::new() };
        let mut reader = Reader { program, bindings, taken_apart: taken_apart(program), found };
        for term in 0..count as u32 {
            reader.term(TermId(term));
        }
        for binder in 0..program.syntax.binders.len() as u32 {
            reader.binder(BinderId(binder));
        }
        reader.found
    }

    pub fn term(&self, term: TermId) -> Reading {
        self.terms[term.0 as usize].unwrap_or(Reading::Unknown)
    }

    pub fn binder(&self, binder: BinderId) -> Reading {
        self.binders[&binder]
    }

    pub fn part(&self, whole: Reading, side: Side) -> Reading {
        whole.part(side).map_or(Reading::Unknown, |part| self.term(part))
    }
}

/// The variables that are opened as pairs, by `let` or by a function such as `fst`.
fn taken_apart(program: &Program) -> HashSet<BinderId> {
    let (syntax, mut found) = (&program.syntax, HashSet::new());
    let referent = |term| program.referents.get(&syntax.bare(term));
    for node in &syntax.terms {
        let pair = match node.term {
            Term::LetPair { value, .. } => value,
            Term::Apply(mut function, argument) => {
                while let Some(Referent::Global(id, _)) = referent(function) {
                    function = program.definitions[id.0].term;
                }
                match syntax[syntax.bare(function)].term {
                    Term::Fun { binder, .. } if found.contains(&binder) => argument,
                    _ => continue,
                }
            }
            _ => continue,
        };
        if let Some(&Referent::Local(binder)) = referent(pair) {
            found.insert(binder);
        }
    }
    found
}

struct Reader<'a> {
    program: &'a Program,
    bindings: &'a HashMap<BinderId, Binding>,
    taken_apart: HashSet<BinderId>,
    found: Readings,
}

impl Reader<'_> {
    fn part(&mut self, whole: TermId, side: Side) -> Reading {
        self.term(whole).part(side).map_or(Reading::Unknown, |part| self.term(part))
    }

    fn binder(&mut self, binder: BinderId) -> Reading {
        let reading = match self.bindings.get(&binder) {
            Some(&(Binding::Whole(term) | Binding::State(term))) => self.term(term),
            Some(&Binding::Part(side, whole)) => self.part(whole, side),
            None => Reading::Unknown,
        };
        let is_pair = reading == Reading::Unknown && self.taken_apart.contains(&binder);
        let reading = if is_pair { Reading::PARTS } else { reading };
        self.found.binders.insert(binder, reading);
        reading
    }

    fn term(&mut self, id: TermId) -> Reading {
        if let Some(known) = self.found.terms[id.0 as usize] {
            return known;
        }
        let reading = descend(|| self.construct(id));
        self.found.terms[id.0 as usize] = Some(reading);
        reading
    }

    fn construct(&mut self, id: TermId) -> Reading {
        let program = self.program;
        match program.syntax[id].term {
            Term::Name(ref name) => match (program.referents.get(&id), name.as_str()) {
                (Some(&Referent::Local(binder)), _) => self.binder(binder),
                (Some(Referent::Builtin(Builtin::Eq)), _) | (_, "true" | "false") => Reading::Truth,
                (Some(Referent::Builtin(Builtin::Succ)), _) | (_, "zero" | "one") => {
                    Reading::Number
                }
                (Some(Referent::Global(id, _)), _) => self.term(program.definitions[id.0].term),
                _ => Reading::Unknown,
            },
            Term::Equal(_) => Reading::Truth,
            Term::Pair(halves) => Reading::Parts(halves.map(Some)),
            // Tags around nothing are how a truth value or a number is written out.
            Term::Inject(_, content)
                if matches!(program.syntax[content].term, Term::Unit | Term::Inject(..))
                    && self.term(content) == Reading::Unknown =>
            {
                Reading::Unknown
            }
            Term::Inject(side, content) => {
                Reading::Parts(Side::BOTH.map(|own| (own == side).then_some(content)))
            }
            Term::Case { branches: [(_, left), (_, right)], .. } => {
                self.term(left).or(self.term(right))
            }
            Term::Iterate { body, .. } => self.part(body, Side::Left),
            Term::Apply(result, _)
            | Term::Annotated(result, _)
            | Term::Box(result)
            | Term::Fun { body: result, .. }
            | Term::Let { body: result, .. }
            | Term::LetPair { body: result, .. }
            | Term::LetBox { body: result, .. }
            | Term::Copy { body: result, .. } => self.term(result),
            Term::Unit | Term::Print(_) | Term::Hack { .. } => Reading::Unknown,
        }
    }
}
