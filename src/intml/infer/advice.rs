//! What an unknown name or a clash of types probably comes from.

use super::Checker;
use crate::intml::program::DefinitionId;
use crate::intml::syntax::{Class, Declared, Origin, Term, TermId};
use crate::intml::types::{Shape, Ty};
use crate::intml::verdicts::side_of;
use crate::source::Diagnostic;

/// A body or a step that must give a verdict, and the term that gives the first state.
struct Loop {
    class: Class,
    body: TermId,
    start: Option<TermId>,
}

impl Checker<'_> {
    fn instead_of_recursion(&self) -> String {
        match self.heading.term {
            Some((Class::Upper, _)) => "use the library's `loop step start`".to_owned(),
            _ => format!("write a loop, `{}`", self.program.spelling.iteration()),
        }
    }

    fn is_declared_later(&self, name: &str, is_type: bool) -> bool {
        let mut later = self.later.iter();
        later.any(|d| d.name == name && matches!(d.declared, Declared::Type(_)) == is_type)
    }

    pub(super) fn unbound(&self, at: TermId, name: &str) -> Diagnostic {
        let instead = self.instead_of_recursion();
        let why = if self.heading.name.as_deref() == Some(name) {
            format!("a definition cannot use itself, since IntML has no recursion; {instead}")
        } else if self.is_declared_later(name, false) {
            format!(
                "it is defined only below, so move it up. If the two use each other, that is \
                 recursion, which IntML does not have; {instead}"
            )
        } else if self.named_types.contains_key(name) {
            format!("it names a type, whose values go from `(min : {name})` to `(max : {name})`")
        } else {
            "nothing above defines it".to_owned()
        };
        self.program.error(at, format!("`{name}` is unbound: {why}"))
    }

    /// A definition that takes a name of the library and seems to call itself has no error to show.
    pub(super) fn warn_if_meant_as_recursion(&mut self, at: TermId, used: DefinitionId) {
        let (program, definition) = (&*self.program, &self.program.definitions[used.0]);
        let is_function = self.heading.term.is_some_and(|(_, term)| {
            matches!(program.syntax[program.syntax.bare(term)].term, Term::Fun { .. })
        });
        if is_function
            && self.heading.name.as_ref() == Some(&definition.name)
            && program.origin(definition) == Origin::Library
        {
            let message = format!(
                "this is the library's `{}`, not the one being defined: IntML has no recursion; {}",
                definition.name,
                self.instead_of_recursion()
            );
            let warning = program.warning(at, message);
            self.program.diagnostics.push(warning);
        }
    }

    pub(super) fn unknown_type(&self, name: &str) -> String {
        let remedy = match name.to_lowercase().as_str() {
            _ if self.is_declared_later(name, true) => {
                "it is declared only below, so move it up".to_owned()
            }
            "bool" | "boolean" | "bit" => "truth values and bits have the type `2`".to_owned(),
            "unit" => "`<>` has the type `1`".to_owned(),
            _ => format!("declare it with `type {name} = 8;`, or write `'{name}` for a variable"),
        };
        format!("there is no type `{name}`: {remedy}")
    }

    /// The terms whose value is that of `term`, or of its box or its result.
    fn results(&self, term: TermId) -> Vec<TermId> {
        let (mut pending, mut found) = (vec![term], Vec::new());
        while let Some(term) = pending.pop() {
            match self.program.syntax[term].term {
                Term::Case { branches, .. } => pending.extend(branches.map(|(_, body)| body)),
                Term::Annotated(result, _)
                | Term::Box(result)
                | Term::Fun { body: result, .. }
                | Term::Let { body: result, .. }
                | Term::LetPair { body: result, .. }
                | Term::LetBox { body: result, .. }
                | Term::Copy { body: result, .. } => pending.push(result),
                _ => found.push(term),
            }
        }
        found
    }

    fn head_name(&self, term: TermId) -> Option<&str> {
        let syntax = &self.program.syntax;
        if let Term::Name(name) = &syntax[syntax.spine(term).0].term { Some(name) } else { None }
    }

    fn as_loop(&self, term: TermId) -> Option<Loop> {
        if let Term::Iterate { start, body, .. } = self.program.syntax[term].term {
            return Some(Loop { class: Class::Working, body, start: Some(start) });
        }
        let arguments = self.program.syntax.spine(term).1;
        let (&step, start) = (arguments.first()?, arguments.get(1).copied());
        let body = match &self.program.syntax[step].term {
            Term::Name(name) if let Some(id) = self.globals.get(name) => {
                self.program.definitions[id.0].term
            }
            _ => step,
        };
        (self.head_name(term) == Some("loop")).then_some(Loop { class: Class::Upper, body, start })
    }

    fn advice_on_verdict(&self, at: TermId, around: &[TermId]) -> Option<&'static str> {
        let path: Vec<_> = [at].into_iter().chain(around.iter().copied()).collect();
        let (position, Loop { class, body, start }) = path
            .iter()
            .enumerate()
            .find_map(|(position, &term)| Some((position, self.as_loop(term)?)))?;
        let (inside, results) = (&path[..position], self.results(body));
        let is_word = |term: &TermId| self.head_name(*term).and_then(side_of).is_some();
        let is_tag = |term: &TermId| matches!(self.program.syntax[*term].term, Term::Inject(..));
        // A wrong verdict can also show only where it meets the start, or a step that has a name.
        let is_in_body =
            inside.contains(&body) && start.is_none_or(|start| !inside.contains(&start));
        let suspects: Vec<_> =
            results.iter().filter(|term| !is_in_body || inside.contains(term)).collect();
        let lacks_verdict = match is_in_body {
            true => results.contains(&at) && !is_word(&at) && !is_tag(&at),
            false => !results.iter().any(|term| is_word(term) || is_tag(term)),
        };
        match class {
            Class::Working if suspects.iter().copied().any(is_word) => Some(
                "`return` and `continue` are for the library's `loop`, and mean the opposite in an \
                 iteration: here `inl(…)` stops and `inr(…)` goes on",
            ),
            Class::Working if lacks_verdict => Some(
                "the body of an iteration must give `inr(next)` to go on, or `inl(result)` to stop",
            ),
            Class::Upper if lacks_verdict => Some(
                "the step of `loop` must give `[continue next]` to go on, or `[return result]` to stop",
            ),
            Class::Upper if suspects.iter().copied().any(is_tag) => Some(
                "unlike an iteration, `loop` goes on with `inl` and stops with `inr`, so write \
                 `continue` and `return`",
            ),
            _ => None,
        }
    }

    /// The types must be settled.
    pub(super) fn advice_on_mismatch(&self, at: TermId, types: [Ty; 2]) -> Option<String> {
        let (program, around) = (&*self.program, self.ancestors(at));
        let opening = program.spelling.opening("…", "[c]");
        let is_after_opening = || {
            let mut inner = at;
            for &outer in &around {
                match program.syntax[outer].term {
                    Term::LetBox { body, .. } => return body == inner,
                    Term::LetPair { body, .. } | Term::Copy { body, .. } if body == inner => {}
                    Term::Case { .. } | Term::Annotated(..) => {}
                    _ => return false,
                }
                inner = outer;
            }
            false
        };
        let is_opening = matches!(program.syntax[at].term, Term::LetBox { .. });
        let remedy = match types.map(|ty| program.types[ty].shape) {
            [Shape::Lolli { .. }, Shape::Box(_)] if is_after_opening() => {
                match program.syntax[at].term {
                    Term::Fun { .. } => "move this `fun` before the `let`",
                    _ => "give this function all its arguments",
                }
            }
            [Shape::Box(_), Shape::Lolli { .. }] if is_opening => {
                "write every `fun` before the `let`"
            }
            [Shape::Tensor(..), Shape::Box(_)] if is_after_opening() => {
                "give one box with a pair in it, `[<a, b>]`"
            }
            [Shape::Box(_), Shape::Tensor(..)] if is_opening => {
                "give each half of the pair its own `let`"
            }
            [Shape::Box(_), Shape::Tensor(..)] => {
                return Some(format!(
                    "a box is no pair, but its value may be one: get that with `{opening}`"
                ));
            }
            _ => return self.advice_on_verdict(at, &around).map(str::to_owned),
        };
        Some(format!("what follows `{opening}` must be a box, so {remedy}"))
    }
}
