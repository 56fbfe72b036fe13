//! How a program means its values.
//!
//! A type does not tell: `2` is both a truth value and a bit, and `4 * 2` is the same type as `8`.
//! So this goes by how a value is made and taken apart.

use std::collections::HashMap;

use super::binders::Binding;
use super::program::{Builtin, Program, Referent};
use super::syntax::{BinderId, Class, Side, Term, TermId};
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

    /// The halves of a pair that is counted through are its digits.
    fn of_any_part(self) -> Self {
        if self == Self::Number { self } else { Self::Unknown }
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
        let (usage, arguments) = (usage(program), arguments(program));
        let mut reader = Reader { program, bindings, usage, arguments, found };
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
        whole.part(side).map_or(whole.of_any_part(), |part| self.term(part))
    }
}

/// The term under any annotations and names of definitions.
fn unfolded(program: &Program, mut term: TermId) -> TermId {
    while let Some(Referent::Global(id, _)) = program.referents.get(&program.syntax.bare(term)) {
        term = program.definitions[id.0].term;
    }
    program.syntax.bare(term)
}

fn variable(program: &Program, term: TermId) -> Option<BinderId> {
    match program.referents.get(&program.syntax.bare(term)) {
        Some(&Referent::Local(binder)) => Some(binder),
        _ => None,
    }
}

/// The half that a function such as `fst` gives.
fn projection(program: &Program, function: TermId) -> Option<Side> {
    let syntax = &program.syntax;
    let Term::Fun { binder, body, .. } = syntax[unfolded(program, function)].term else {
        return None;
    };
    let Term::LetPair { binders, value, body } = syntax[syntax.bare(body)].term else {
        return None;
    };
    let given = variable(program, body).filter(|_| variable(program, value) == Some(binder))?;
    Side::BOTH.into_iter().find(|&side| binders[side as usize] == given)
}

/// The tag that a function such as `return` adds.
fn injection(program: &Program, function: TermId) -> Option<Side> {
    let Term::Fun { binder, body, .. } = program.syntax[unfolded(program, function)].term else {
        return None;
    };
    match program.syntax[body].term {
        Term::Inject(side, content) if variable(program, content) == Some(binder) => Some(side),
        _ => None,
    }
}

/// What its use tells of a variable: it is opened as a pair, counted with, or tested by `if`.
fn usage(program: &Program) -> HashMap<BinderId, Reading> {
    let (syntax, mut found) = (&program.syntax, HashMap::new());
    for node in &syntax.terms {
        let (used, reading) = match node.term {
            Term::LetPair { value, .. } => (value, Reading::PARTS),
            Term::Case { scrutinee, branches } if syntax.is_if(branches) => {
                (scrutinee, Reading::Truth)
            }
            Term::Apply(function, argument) => {
                let function = unfolded(program, function);
                match (&syntax[function].term, program.referents.get(&function)) {
                    (Term::Fun { binder, .. }, _) if found.get(binder) == Some(&Reading::PARTS) => {
                        (argument, Reading::PARTS)
                    }
                    (_, Some(Referent::Builtin(Builtin::Succ))) => (argument, Reading::Number),
                    _ => continue,
                }
            }
            _ => continue,
        };
        if let Some(binder) = variable(program, used) {
            found.entry(binder).and_modify(|own| *own = reading.or(*own)).or_insert(reading);
        }
    }
    found
}

/// What is passed to each parameter of an upper-class definition, and to the step of a `loop`.
fn arguments(program: &Program) -> HashMap<BinderId, Vec<TermId>> {
    let (syntax, mut found) = (&program.syntax, HashMap::<_, Vec<_>>::new());
    for (node, id) in syntax.terms.iter().zip(0..) {
        let Term::Apply(_, last) = node.term else { continue };
        let (head, given) = syntax.spine(TermId(id));
        let Some(Referent::Global(callee, _)) = program.referents.get(&head) else { continue };
        let callee = &program.definitions[callee.0];
        let (function, skipped) = match given[..] {
            _ if callee.class == Class::Working => continue,
            [step, _] if callee.name == "loop" => (step, 0),
            _ => (callee.term, given.len() - 1),
        };
        let parts = |term: TermId| match syntax[syntax.bare(term)].term {
            Term::Fun { binder, body, .. } => Some((binder, body)),
            _ => None,
        };
        let mut parameters = std::iter::successors(parts(function), |&(_, body)| parts(body));
        if let Some((binder, _)) = parameters.nth(skipped) {
            found.entry(binder).or_default().push(last);
        }
    }
    found
}

struct Reader<'a> {
    program: &'a Program,
    bindings: &'a HashMap<BinderId, Binding>,
    usage: HashMap<BinderId, Reading>,
    arguments: HashMap<BinderId, Vec<TermId>>,
    found: Readings,
}

impl Reader<'_> {
    fn part(&mut self, whole: TermId, side: Side) -> Reading {
        let whole = self.term(whole);
        whole.part(side).map_or(whole.of_any_part(), |part| self.term(part))
    }

    fn binder(&mut self, binder: BinderId) -> Reading {
        let reading = match self.bindings.get(&binder) {
            Some(&(Binding::Whole(term) | Binding::State(term))) => self.term(term),
            Some(&Binding::Part(side, whole)) => self.part(whole, side),
            None => {
                let passed = self.arguments.get(&binder).cloned().unwrap_or_default();
                passed.into_iter().fold(Reading::Unknown, |so_far, term| so_far.or(self.term(term)))
            }
        };
        let used = self.usage.get(&binder).filter(|_| reading == Reading::Unknown);
        let reading = used.copied().unwrap_or(reading);
        self.found.binders.insert(binder, reading);
        reading
    }

    fn term(&mut self, id: TermId) -> Reading {
        if let Some(known) = self.found.terms[id.0 as usize] {
            return known;
        }
        // An argument can lead back to the function that it is passed to.
        self.found.terms[id.0 as usize] = Some(Reading::Unknown);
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
            Term::Apply(function, pair) if let Some(side) = projection(program, function) => {
                self.part(pair, side)
            }
            Term::Apply(function, content) if let Some(side) = injection(program, function) => {
                Reading::Parts(Side::BOTH.map(|own| (own == side).then_some(content)))
            }
            Term::Apply(function, _)
                if let Term::Apply(head, step) = program.syntax[function].term
                    && matches!(&program.syntax[head].term, Term::Name(name) if name == "loop") =>
            {
                self.part(step, Side::Right)
            }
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
