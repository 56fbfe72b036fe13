//! All that has cases: `match`, `try` and functions.

use super::patterns::CheckedPattern;
use super::{Checked, Checker};
use crate::frames::syntax::ocaml::tree::{self, Expression, ExpressionId, PatternForm};
use crate::frames::syntax::ocaml::types::{DeclarationId, TypeId};
use crate::frames::term::Catches;
use crate::frames::term::notation::Precedence;
use crate::frames::term::{
    Binding, Builtin, Case, Function, Group, LayoutId, Literal, Match, Matcher, Name, Pattern,
    Term, TermId,
};
use crate::source::{Diagnostic, Span, nesting, shortened};

impl CheckedPattern {
    pub fn into_case(self, names: Vec<Name>, body: TermId) -> Case {
        Case {
            pattern: self.pattern.into(),
            span: self.span,
            names,
            guard: None,
            body,
            is_implicit: false,
        }
    }

    /// Whether it needs no look at the value.
    pub fn is_idle(&self) -> bool {
        matches!(self.pattern, Pattern::Any | Pattern::Literal(Literal::Unit))
    }
}

impl Checker {
    fn bodies(
        &mut self,
        cases: &[tree::Case],
        patterns: Vec<CheckedPattern>,
        expected: TypeId,
    ) -> Checked<Vec<Case>> {
        let case = |(case, pattern): (&tree::Case, CheckedPattern)| {
            self.scoped(|own| {
                let names = own.bind_all(&pattern.variables, false);
                let guard =
                    case.guard.map(|guard| own.of_type(guard, DeclarationId::BOOL)).transpose()?;
                Ok(Case { guard, ..pattern.into_case(names, own.expression(case.body, expected)?) })
            })
        };
        cases.iter().zip(patterns).map(case).collect()
    }

    fn cases(
        &mut self,
        cases: &[tree::Case],
        subject: TypeId,
        expected: TypeId,
    ) -> Checked<Vec<Case>> {
        let patterns = cases
            .iter()
            .map(|case| self.pattern(&case.pattern, subject))
            .collect::<Checked<_>>()?;
        self.bodies(cases, patterns, expected)
    }

    /// The case that raises an exception again. `wrap` puts its pattern where the exception is.
    fn raising_again(
        &mut self,
        wrap: impl FnOnce(Pattern) -> Pattern,
        span: Span,
    ) -> Checked<Case> {
        let name = self.hidden_name("unhandled");
        let exception = self.add(Term::Name(name), span)?;
        let body = self.add(Term::Raise(exception), span)?;
        Ok(Case {
            pattern: wrap(Pattern::Name(0)).into(),
            span,
            names: vec![name],
            guard: None,
            body,
            is_implicit: true,
        })
    }

    /// Adds what happens if no case fits. `place` is what a `Match_failure` reports.
    pub(super) fn match_term(
        &mut self,
        matcher: Matcher,
        subject: TermId,
        mut cases: Vec<Case>,
        span: Span,
        place: Span,
    ) -> Checked {
        if cases
            .last()
            .is_none_or(|last| last.guard.is_some() || !self.is_irrefutable(&last.pattern))
        {
            cases.push(match matcher {
                Matcher::Handler => self.raising_again(|pattern| pattern, span)?,
                _ => Case {
                    pattern: Pattern::Any.into(),
                    span,
                    names: Vec::new(),
                    guard: None,
                    body: self.failure_at("Match_failure", place)?,
                    is_implicit: true,
                },
            });
        }
        let subject_name = self.program.terms.name("the value");
        self.add(Term::Match(Match { matcher, subject, cases, subject_name }), span)
    }

    /// Unlike any other tuple, one that is matched at once goes from left to right.
    fn in_written_order(&mut self, subject: TermId) -> Checked {
        let span = self.program.terms.span(subject);
        let Term::Builtin(Builtin::Construct { layout: LayoutId::TUPLE, .. }, parts) =
            self.program.terms[subject].clone()
        else {
            return Ok(subject);
        };
        if !self.program.terms.order_matters(&parts) {
            return Ok(subject);
        }
        let bindings: Vec<_> = (1..)
            .zip(parts)
            .map(|(nth, value)| Binding {
                name: self.hidden_name(&format!("part{nth}")),
                span,
                value,
            })
            .collect();
        let parts = bindings
            .iter()
            .map(|own| self.add(Term::Name(own.name), self.program.terms.span(own.value)))
            .collect::<Checked<Vec<_>>>()?;
        let tuple = self.construct(LayoutId::TUPLE, &parts, span)?;
        self.add(Term::Let(Group { bindings, recursive: false }, tuple), span)
    }

    pub(super) fn matching(
        &mut self,
        subject: ExpressionId,
        cases: &[tree::Case],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let (term, found) = self.inferred(subject)?;
        if cases.iter().any(|case| matches!(case.pattern.form, PatternForm::Exception(_))) {
            return self.matching_with_handlers((term, found), cases, expected, span);
        }
        let term = if matches!(self.file.tree.untyped(subject), Expression::Tuple(_)) {
            self.in_written_order(term)?
        } else {
            term
        };
        let cases = self.cases(cases, found, expected)?;
        self.match_term(Matcher::Match, term, cases, span, span)
    }

    /// The subject's outcome becomes `Returned v` or `Raised e`, so that no handler covers a case's body.
    fn matching_with_handlers(
        &mut self,
        (subject, found): (TermId, TypeId),
        cases: &[tree::Case],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let ([returned, raised], place) = (
            ["Returned", "Raised"].map(|name| self.library_layout(name)),
            self.program.terms.span(subject),
        );
        let mut patterns = Vec::new();
        for case in cases {
            let (layout, written, own) = match &case.pattern.form {
                PatternForm::Exception(inner) => {
                    (raised, &**inner, self.simple_type(DeclarationId::EXCEPTION))
                }
                _ => (returned, &case.pattern, found),
            };
            let inner = self.pattern(written, own)?;
            patterns.push(CheckedPattern {
                pattern: Pattern::Data(layout, [inner.pattern].into()),
                span: case.pattern.span,
                ..inner
            });
        }
        let mut cases = self.bodies(cases, patterns, expected)?;
        cases.push(self.raising_again(|pattern| Pattern::Data(raised, [pattern].into()), span)?);
        let caught = self.hidden_name("exception");
        let exception = self.add(Term::Name(caught), place)?;
        let (body, handler) = (
            self.construct(returned, &[subject], place)?,
            self.construct(raised, &[exception], place)?,
        );
        let outcome = self.add(
            Term::Try { body, catches: Catches::Any, caught, handler, later_handlers: 0 },
            place,
        )?;
        self.match_term(Matcher::Match, outcome, cases, span, span)
    }

    pub(super) fn guarded(
        &mut self,
        body: ExpressionId,
        cases: &[tree::Case],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let (body, exception) =
            (self.expression(body, expected)?, self.simple_type(DeclarationId::EXCEPTION));
        let (cases, caught) =
            (self.cases(cases, exception, expected)?, self.hidden_name("exception"));
        let (first, all) = (cases[0].span, Span { start: cases[0].span.start, ..span });
        let subject = self.add(Term::Name(caught), first)?;
        let handler = self.match_term(Matcher::Handler, subject, cases, all, all)?;
        self.add(
            Term::Try { body, catches: Catches::Any, caught, handler, later_handlers: 0 },
            span,
        )
    }

    /// With any brackets before it.
    fn first_word(&self, span: Span) -> Span {
        let text = &self.file.text.source.text()[(span.start - self.file.text.base) as usize..];
        let after = text
            .trim_start_matches(['(', ' '])
            .trim_start_matches(|c: char| c.is_ascii_lowercase());
        Span { end: span.start + (text.len() - after.len()) as u32, ..span }
    }

    /// A cell for a whole value is called as its pattern is written.
    pub(super) fn name_for(&mut self, pattern: &CheckedPattern) -> Name {
        let names: Vec<_> =
            pattern.variables.iter().map(|own| self.program.terms.name(&own.name)).collect();
        let written = self.program.terms.print_pattern(&pattern.pattern, &names, Precedence::Atom);
        self.hidden_name(&shortened(&written, 20))
    }

    pub(super) fn function(&mut self, id: ExpressionId, expected: TypeId) -> Checked {
        let mut parameters = Vec::new();
        let body = self.scoped(|own| own.function_body(id, expected, &mut parameters))?;
        self.add(Term::Function(Function::new(parameters, body).into()), self.file.tree.span(id))
    }

    /// As in OCaml, functions that follow each other at once are one, with several parameters.
    fn function_body(
        &mut self,
        id: ExpressionId,
        expected: TypeId,
        parameters: &mut Vec<Name>,
    ) -> Checked {
        let (tree, span) = (self.file.tree.clone(), self.file.tree.span(id));
        let Expression::Function(cases) = &tree[id] else { return self.expression(id, expected) };
        let [taken, given] = self.sides(expected).ok_or_else(|| {
            Diagnostic::error(
                span,
                format!(
                    "this is a function, or a parameter too many, but `{}` is needed here",
                    shortened(&self.print(expected), 160)
                ),
            )
        })?;
        let [tree::Case { pattern, guard: None, body }] = &cases[..] else {
            let (cases, name) = (self.cases(cases, taken, given)?, self.hidden_name("argument"));
            parameters.push(name);
            let subject = self.add(Term::Name(name), self.first_word(span))?;
            return self.match_term(Matcher::Match, subject, cases, span, span);
        };
        let pattern = self.pattern(pattern, taken)?;
        let names = self.bind_all(&pattern.variables, false);
        let is_plain = matches!(pattern.pattern, Pattern::Name(_));
        let name = if is_plain { names[0] } else { self.name_for(&pattern) };
        parameters.push(name);
        // A later parameter must not be hidden by this pattern's names, and a failure must not be put off.
        let is_last = !is_plain
            && !pattern.is_idle()
            && (!self.is_irrefutable(&pattern.pattern) || rebinds(&tree, *body, &pattern));
        let body = match is_last || parameters.len() >= nesting::DEEPEST as usize {
            true => self.expression(*body, given)?,
            false => nesting::descend(|| self.function_body(*body, given, parameters))?,
        };
        if is_plain || pattern.is_idle() {
            return Ok(body);
        }
        let subject = self.add(Term::Name(name), pattern.span)?;
        self.match_term(Matcher::Binding, subject, vec![pattern.into_case(names, body)], span, span)
    }
}

/// Whether one of the parameters that follow has a name of this pattern.
fn rebinds(tree: &tree::Tree, mut rest: ExpressionId, pattern: &CheckedPattern) -> bool {
    while let Expression::Function(cases) = &tree[rest]
        && let [only] = &cases[..]
    {
        if pattern.variables.iter().any(|own| only.pattern.as_name() == Some(&own.name)) {
            return true;
        }
        rest = only.body;
    }
    false
}
