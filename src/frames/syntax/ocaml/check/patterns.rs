//! Patterns, and the names that they bind.

use super::data::wrong_arity;
use super::{Checked, Checker};
use crate::frames::syntax::ocaml::parser::unsupported;
use crate::frames::syntax::ocaml::scope::{Meaning, Value};
use crate::frames::syntax::ocaml::tree::{self, Path, PatternForm};
use crate::frames::syntax::ocaml::types::{DeclarationId, TypeId};
use crate::frames::term::{LayoutId, Literal, Name, Pattern};
use crate::source::{Diagnostic, Span, nesting};

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub own_type: TypeId,
    pub span: Span,
}

/// The names of the pattern in hand. The two sides of a `|` have the same ones.
#[derive(Default)]
struct Names {
    all: Vec<Variable>,
    /// Those of the side in hand.
    met: Vec<u32>,
}

#[derive(Clone)]
pub struct CheckedPattern {
    pub pattern: Pattern,
    pub variables: Vec<Variable>,
    pub span: Span,
}

impl Checker {
    pub(super) fn pattern(
        &mut self,
        written: &tree::Pattern,
        expected: TypeId,
    ) -> Checked<CheckedPattern> {
        let mut names = Names::default();
        let pattern = self.part(written, expected, &mut names)?;
        Ok(CheckedPattern { pattern, variables: names.all, span: written.span })
    }

    pub(super) fn bind_local(
        &mut self,
        spelling: &str,
        scheme: TypeId,
        is_polymorphic: bool,
    ) -> Name {
        let name = self.program.terms.name(&super::definitions::as_value(spelling));
        self.scope.bind(spelling, Value { scheme, is_polymorphic, meaning: Meaning::Local(name) });
        name
    }

    pub(super) fn bind_all(&mut self, variables: &[Variable], is_polymorphic: bool) -> Vec<Name> {
        variables
            .iter()
            .map(|own| self.bind_local(&own.name, own.own_type, is_polymorphic))
            .collect()
    }

    pub(super) fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        pattern.is_irrefutable(&|layout| self.layouts[layout.0 as usize].2)
    }

    fn variable(
        &mut self,
        name: &str,
        own_type: TypeId,
        span: Span,
        names: &mut Names,
    ) -> Checked<u32> {
        let index = names.all.iter().position(|own| own.name == name).unwrap_or(names.all.len());
        if names.met.contains(&(index as u32)) {
            return Err(Diagnostic::error(
                span,
                format!(
                    "`{name}` is bound twice in this pattern; to ask for equal parts, use `when`"
                ),
            ));
        }
        match names.all.get(index) {
            Some(other) => self.expect_of_pattern(own_type, other.own_type, span)?,
            None => names.all.push(Variable { name: name.to_owned(), own_type, span }),
        }
        names.met.push(index as u32);
        self.note_type(
            Span { start: span.end.saturating_sub(name.len() as u32), ..span },
            own_type,
        );
        Ok(index as u32)
    }

    fn parts<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a tree::Pattern, TypeId)>,
        names: &mut Names,
    ) -> Checked<Box<[Pattern]>> {
        pairs.map(|(part, expected)| self.part(part, expected, names)).collect()
    }

    fn element_of_pattern(
        &mut self,
        container: DeclarationId,
        expected: TypeId,
        span: Span,
    ) -> Checked<TypeId> {
        let element = self.types.variable();
        let whole = self.types.named(container, &[element]);
        self.expect_of_pattern(whole, expected, span).map(|()| element)
    }

    fn part(
        &mut self,
        written: &tree::Pattern,
        expected: TypeId,
        names: &mut Names,
    ) -> Checked<Pattern> {
        nesting::descend(|| self.part_here(written, expected, names))
    }

    fn part_here(
        &mut self,
        written: &tree::Pattern,
        expected: TypeId,
        names: &mut Names,
    ) -> Checked<Pattern> {
        let span = written.span;
        Ok(match &written.form {
            PatternForm::Any => Pattern::Any,
            PatternForm::Name(name) => Pattern::Name(self.variable(name, expected, span, names)?),
            PatternForm::Alias(inner, name) => Pattern::Alias(
                self.part(inner, expected, names)?.into(),
                self.variable(name, expected, span, names)?,
            ),
            PatternForm::Literal(literal) => {
                let found = self.type_of_literal(literal);
                self.expect_of_pattern(found, expected, span)
                    .map(|()| Pattern::Literal(literal.clone()))?
            }
            PatternForm::Range(first, last) => {
                let found = self.simple_type(DeclarationId::CHAR);
                self.expect_of_pattern(found, expected, span)
                    .map(|()| Pattern::Range(*first, *last))?
            }
            PatternForm::Tuple(parts) => {
                let (whole, types) = self.tuple_type(parts.len());
                self.expect_of_pattern(whole, expected, span)?;
                Pattern::Data(LayoutId::TUPLE, self.parts(parts.iter().zip(types), names)?)
            }
            PatternForm::Cons(parts) => {
                let element = self.element_of_pattern(DeclarationId::LIST, expected, span)?;
                let list = self.types.named(DeclarationId::LIST, &[element]);
                Pattern::Cons(
                    [self.part(&parts[0], element, names)?, self.part(&parts[1], list, names)?]
                        .into(),
                )
            }
            PatternForm::List(all) => {
                let element = self.element_of_pattern(DeclarationId::LIST, expected, span)?;
                let parts = self.parts(all.iter().map(|own| (own, element)), names)?;
                parts.into_iter().rfold(Pattern::Literal(Literal::EmptyList), |rest, first| {
                    Pattern::Cons([first, rest].into())
                })
            }
            PatternForm::Array(all) => {
                let element = self.element_of_pattern(DeclarationId::ARRAY, expected, span)?;
                Pattern::Array(self.parts(all.iter().map(|own| (own, element)), names)?)
            }
            PatternForm::Constructor(path, argument) => {
                self.constructor_pattern(path, argument.as_deref(), expected, span, names)?
            }
            PatternForm::Record(fields) => {
                let own = self.record_with(
                    &fields.iter().map(|(label, _)| label).collect::<Vec<_>>(),
                    &[expected],
                    false,
                )?;
                self.expect_of_pattern(own.whole, expected, span)?;
                let mut parts = vec![Pattern::Any; own.fields.len()];
                for (label, part) in fields {
                    let index = own.index_of(label)?;
                    if std::mem::replace(
                        &mut parts[index],
                        self.part(part, own.fields[index].content, names)?,
                    ) != Pattern::Any
                    {
                        return Err(Diagnostic::error(
                            label.span,
                            format!("the field `{}` is given twice", label.name),
                        ));
                    }
                }
                Pattern::Data(own.layout, parts.into())
            }
            PatternForm::Or(sides) => self.alternatives(sides, expected, span, names)?,
            PatternForm::Typed(inner, written) => {
                let own = self.annotation(written)?;
                self.expect_of_pattern(own, expected, span)?;
                self.part(inner, own, names)?
            }
            PatternForm::Exception(_) => {
                return Err(unsupported(
                    span,
                    "`exception` inside a pattern, or outside a `match`",
                ));
            }
        })
    }

    fn alternatives(
        &mut self,
        [left, right]: &[tree::Pattern; 2],
        expected: TypeId,
        span: Span,
        names: &mut Names,
    ) -> Checked<Pattern> {
        let (before, left) = (names.met.len(), self.part(left, expected, names)?);
        let (on_the_left, right) =
            (names.met.split_off(before), self.part(right, expected, names)?);
        let is_one_sided =
            |index: &&u32| on_the_left.contains(index) != names.met[before..].contains(index);
        match on_the_left.iter().chain(&names.met[before..]).find(is_one_sided) {
            Some(&index) => Err(Diagnostic::error(
                span,
                format!("`{}` must be on both sides of this `|`", names.all[index as usize].name),
            )),
            None => Ok(Pattern::Or([left, right].into())),
        }
    }

    fn constructor_pattern(
        &mut self,
        path: &Path,
        argument: Option<&tree::Pattern>,
        expected: TypeId,
        span: Span,
        names: &mut Names,
    ) -> Checked<Pattern> {
        let own = self.constructor(path, expected)?;
        let parts: Vec<_> = match argument.map(|own| (own, &own.form)) {
            Some((_, PatternForm::Tuple(parts))) if own.arguments.len() > 1 => {
                parts.iter().collect()
            }
            Some((any, PatternForm::Any)) => vec![any; own.arguments.len()],
            _ => Vec::from_iter(argument),
        };
        if parts.len() != own.arguments.len() {
            return Err(wrong_arity(path, own.arguments.len(), parts.len(), span));
        }
        self.expect_of_pattern(own.result, expected, span)?;
        Ok(match parts.len() {
            0 => Pattern::Literal(Literal::Constructor(own.layout)),
            _ => {
                Pattern::Data(own.layout, self.parts(parts.into_iter().zip(own.arguments), names)?)
            }
        })
    }
}
