//! Errors about a term or a type of the wrong class, each with the remedy that suits its place.

use std::collections::HashMap;

use super::Checker;
use crate::intml::parser::Spelling;
use crate::intml::syntax::Class::{self, Upper, Working};
use crate::intml::syntax::{Term, TermId, Written};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// The terms around `at` in the definition being checked, the nearest first.
    pub(super) fn ancestors(&self, at: TermId) -> Vec<TermId> {
        let mut pending: Vec<_> = self.heading.term.map(|(_, whole)| whole).into_iter().collect();
        let mut parents = HashMap::new();
        while let Some(term) = pending.pop().filter(|&term| term != at) {
            for child in self.program.syntax[term].term.children() {
                parents.insert(child, term);
                pending.push(child);
            }
        }
        std::iter::successors(parents.get(&at), |term| parents.get(term)).copied().collect()
    }

    /// `at` with the arguments that it is applied to, and the terms around that.
    fn with_arguments(&self, mut at: TermId) -> (TermId, Vec<TermId>) {
        let mut around = self.ancestors(at).into_iter().peekable();
        while let Some(outer) = around.next_if(|&outer| {
            matches!(self.program.syntax[outer].term, Term::Apply(inner, _) | Term::Annotated(inner, _) if inner == at)
        }) {
            at = outer;
        }
        (at, around.collect())
    }

    /// The advice to change the class of the definition, if it has the other one and `around` has no box.
    fn redeclare(&self, class: Class, around: &[TermId]) -> Option<String> {
        let is_box = |&term: &TermId| matches!(self.program.syntax[term].term, Term::Box(_));
        let (name, (own, _)) = self.heading.name.as_ref().zip(self.heading.term)?;
        let keyword = self.program.spelling.declaring(class);
        (own != class && !around.iter().any(is_box))
            .then(|| format!("declare `{name}` with `{keyword}`"))
    }

    fn is_local(&self, term: TermId, class: Class) -> bool {
        let Term::Name(name) = &self.program.syntax[term].term else { return false };
        self.locals
            .get(name)
            .and_then(|locals| locals.last())
            .is_some_and(|local| local.class == class)
    }

    pub(super) fn wrong_class(&self, at: TermId, expected: Class, found: &str) -> Diagnostic {
        let (whole, around) = self.with_arguments(at);
        let (wanted, remedy) = match expected {
            Working => ("a working-class", self.remedy_in_working_class(at, whole, &around)),
            Upper => ("an upper-class", self.remedy_in_upper_class(at, whole, &around)),
        };
        self.program.error(at, format!("expected {wanted} term, but {found}: {remedy}"))
    }

    fn remedy_in_working_class(&self, at: TermId, whole: TermId, around: &[TermId]) -> String {
        let program = &*self.program;
        let opening = program.spelling.opening(&program.excerpt(whole, 30), "[c]");
        match (&program.syntax[at].term, self.redeclare(Upper, around)) {
            (Term::Name(_), Some(redeclare)) => {
                format!("{redeclare}, or get the value of a box with `{opening}`")
            }
            (Term::Name(_), None) => {
                format!(
                    "ask for its value outside the box or condition, with `{opening}`, and use `c` here"
                )
            }
            (Term::Copy { .. }, Some(redeclare)) => {
                format!("a working-class variable needs no copies; to copy a circuit, {redeclare}")
            }
            (Term::Box(_), Some(redeclare)) => format!("{redeclare}, or leave out the `[ ]`"),
            (Term::Box(_), None) => "leave out the `[ ]`".to_owned(),
            (_, redeclare) => redeclare.unwrap_or_else(|| "move it out of the box".to_owned()),
        }
    }

    fn remedy_in_upper_class(&self, at: TermId, whole: TermId, around: &[TermId]) -> String {
        let (program, syntax) = (&*self.program, &self.program.syntax);
        let (text, spelling) = (program.excerpt(whole, 30), program.spelling);
        let parent = around.first().map(|&parent| &syntax[parent].term);
        let operands = match syntax[at].term {
            Term::Equal(sides) => sides.into(),
            Term::Inject(_, content) => vec![content],
            _ => syntax.spine(whole).1,
        };
        let unopened = operands.iter().find(|&&operand| self.is_local(operand, Upper));
        match (parent, &syntax[at].term) {
            (Some(&Term::LetBox { value, .. }), _) if value == whole => {
                match (self.redeclare(Upper, around), self.is_local(whole, Working)) {
                    (Some(redeclare), true) => {
                        return format!("only an upper-class function takes a box, so {redeclare}");
                    }
                    (None, true) => {
                        return "it is a value already, and needs no opening".to_owned();
                    }
                    (Some(_), false) => {
                        let naming = match spelling {
                            Spelling::Thesis => format!("(fun c -> …) ({text})"),
                            Spelling::Keywords => spelling.opening(&text, "c"),
                        };
                        return format!("it is no box, so name its value with `{naming}`");
                    }
                    (None, false) => {}
                }
            }
            (Some(&Term::LetPair { value, .. }), _) if value == whole && unopened.is_none() => {
                let opening = spelling.opening(&text, "<x,y>");
                return format!("take it apart inside a box, as in `[{opening} …]`");
            }
            (Some(&Term::Copy { value, .. }), _)
                if value == whole && self.is_local(whole, Working) =>
            {
                return "a working-class variable can be used many times, and needs no copies"
                    .to_owned();
            }
            (_, Term::Let { binder, .. }) if syntax[*binder].name.is_some() => {
                return "only `let [c]` and `let <x,y>` are upper-class, so name a circuit by \
                        `(fun x -> …) t`, or put the whole `let` in a box"
                    .to_owned();
            }
            (_, Term::Let { .. }) => {
                return "put the whole sequence in one box, `[ … ; … ]`".to_owned();
            }
            (_, Term::Iterate { .. }) => {
                return "put the whole iteration in one box, or use the library's `loop`"
                    .to_owned();
            }
            (_, Term::Name(name))
                if ["fst", "snd"].contains(&name.as_str()) && unopened.is_some() =>
            {
                return format!(
                    "for an upper-class pair use `{name}U`; a box must be opened first"
                );
            }
            _ => {}
        }
        if let Some(&variable) = unopened {
            let opening = spelling.opening(&program.excerpt(variable, 30), "[c]");
            return format!(
                "get the value first, with `{opening}`, and compute with `c` in a box, `[ … ]`"
            );
        }
        if operands.iter().any(|&operand| matches!(syntax[operand].term, Term::Box(_))) {
            return "the box goes around the whole term, not around its argument".to_owned();
        }
        match self.redeclare(Working, around).filter(|_| around.is_empty()) {
            Some(redeclare) => format!("put it in a box, `[{text}]`, or {redeclare}"),
            None => format!("put it in a box, `[{text}]`"),
        }
    }

    pub(super) fn not_closed(&self, at: TermId, name: &str) -> Diagnostic {
        let remedy = match self.heading.term {
            Some((Working, _)) => self.redeclare(Upper, &[]),
            _ => Some("move the `let` out of the box around it".to_owned()),
        };
        let remedy = remedy.map(|remedy| format!(", so {remedy}")).unwrap_or_default();
        let message = format!(
            "`{name}` cannot be used here: a box that the working class opens must be closed{remedy}"
        );
        self.program.error(at, message)
    }

    pub(super) fn type_of_wrong_class(
        &self,
        written: &Written,
        span: Span,
        expected: Class,
    ) -> Diagnostic {
        let remedy = match (written, expected) {
            (Written::Function(..), Upper) => {
                "the arrow between upper-class types is `-->`".to_owned()
            }
            (Written::Sum(..), Upper) => "put the whole sum in one box, `[A + B]`".to_owned(),
            (_, Upper) => "put it in a box, `[ … ]`".to_owned(),
            _ if self.heading.term.is_none() => "`type` names only working-class types".to_owned(),
            _ => {
                let change = match written {
                    Written::Box(_) => "leave out the `[ ]`",
                    _ => "write the arrow as `->`",
                };
                self.redeclare(Upper, &[])
                    .map_or(change.to_owned(), |redeclare| format!("{redeclare}, or {change}"))
            }
        };
        let (wanted, other) = match expected {
            Working => ("a working", "upper"),
            Upper => ("an upper", "working"),
        };
        Diagnostic::error(
            span,
            format!(
                "expected {wanted}-class type, but this belongs to the {other} class: {remedy}"
            ),
        )
    }
}
