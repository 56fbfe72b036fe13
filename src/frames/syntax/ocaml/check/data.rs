//! Making and reading tuples, lists, arrays, variants and records.

use std::collections::HashMap;

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::scope::{CONSTRUCTORS, EXCEPTIONS};
use crate::frames::syntax::ocaml::tree::{Expression, ExpressionId, Path};
use crate::frames::syntax::ocaml::types::{Body, DeclarationId, Field, Node, TypeId};
use crate::frames::term::{Binding, Builtin, Group, LayoutId, Literal, Term, TermId};
use crate::source::{Diagnostic, Span, counted};

/// A constructor at one place, with types of its own.
pub struct ConstructorUse {
    pub layout: LayoutId,
    pub arguments: Vec<TypeId>,
    pub result: TypeId,
}

/// A record type at one place.
pub struct RecordUse {
    pub declaration: DeclarationId,
    pub layout: LayoutId,
    pub fields: Vec<Field>,
    pub whole: TypeId,
}

impl RecordUse {
    pub fn index_of(&self, label: &Path) -> Checked<usize> {
        let position = self.fields.iter().position(|field| field.name == label.name);
        position.ok_or_else(|| {
            Diagnostic::error(
                label.span,
                format!(
                    "the field `{}` belongs to another record than the others here",
                    label.name
                ),
            )
        })
    }
}

pub fn wrong_arity(path: &Path, wanted: usize, given: usize, span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!(
            "the constructor `{}` takes {}, but has {given} here",
            path.name,
            counted(wanted as u64, "argument")
        ),
    )
}

impl Checker {
    fn are_literal(&self, parts: &[TermId]) -> bool {
        parts.iter().all(|&part| matches!(self.program.terms[part], Term::Literal(_)) || matches!(self.program.terms[part], Term::Builtin(builtin, _) if builtin.is_literal()))
    }

    pub(super) fn construct(&mut self, layout: LayoutId, parts: &[TermId], span: Span) -> Checked {
        let is_mutable = self.program.terms.layout(layout).is_mutable;
        match parts {
            [] => self.constant(Literal::Constructor(layout), span),
            _ => self.builtin(
                Builtin::Construct {
                    layout,
                    is_mutable,
                    is_literal: !is_mutable && self.are_literal(parts),
                },
                parts,
                span,
            ),
        }
    }

    /// That of a list, an array or a lazy value, which is to have the `expected` type.
    pub(super) fn element_type(
        &mut self,
        container: DeclarationId,
        expected: TypeId,
        span: Span,
    ) -> Checked<TypeId> {
        let element = self.types.variable();
        let whole = self.types.named(container, &[element]);
        self.expect(whole, expected, span).map(|()| element)
    }

    pub(super) fn cons(
        &mut self,
        first: ExpressionId,
        rest: ExpressionId,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let element = self.element_type(DeclarationId::LIST, expected, span)?;
        let list = self.types.named(DeclarationId::LIST, &[element]);
        let parts = [self.expression(first, element)?, self.expression(rest, list)?];
        self.builtin(Builtin::Cons { is_literal: self.are_literal(&parts) }, &parts, span)
    }

    pub(super) fn collection(
        &mut self,
        container: DeclarationId,
        all: &[ExpressionId],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let element = self.element_type(container, expected, span)?;
        let parts =
            all.iter().map(|&own| self.expression(own, element)).collect::<Checked<Vec<_>>>()?;
        match container {
            DeclarationId::ARRAY => self.builtin(Builtin::Array, &parts, span),
            _ if parts.is_empty() => self.constant(Literal::EmptyList, span),
            _ => self.builtin(Builtin::List { is_literal: self.are_literal(&parts) }, &parts, span),
        }
    }

    pub(super) fn tuple_type(&mut self, count: usize) -> (TypeId, Vec<TypeId>) {
        let parts: Vec<_> = (0..count).map(|_| self.types.variable()).collect();
        (self.types.add(Node::Tuple(parts.clone())), parts)
    }

    fn construct_checked(
        &mut self,
        layout: LayoutId,
        parts: &[ExpressionId],
        types: &[TypeId],
        span: Span,
    ) -> Checked {
        let parts = parts
            .iter()
            .zip(types)
            .map(|(&part, &own)| self.expression(part, own))
            .collect::<Checked<Vec<_>>>()?;
        self.construct(layout, &parts, span)
    }

    pub(super) fn tuple(
        &mut self,
        parts: &[ExpressionId],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let (whole, types) = self.tuple_type(parts.len());
        self.expect(whole, expected, span)?;
        self.construct_checked(LayoutId::TUPLE, parts, &types, span)
    }

    /// That of the expected type, if it has one of this name, and else the newest.
    pub(super) fn constructor(&mut self, path: &Path, expected: TypeId) -> Checked<ConstructorUse> {
        let head = self.types.head(expected).filter(|_| path.modules.is_empty());
        let own = match head.map(|id| (id, &self.types[id].body)) {
            Some((_, Body::Variant(all))) => all.iter().find(|own| own.name == path.name),
            Some((DeclarationId::EXCEPTION, _)) => self.scope.find(&EXCEPTIONS, path).ok(),
            _ => None,
        };
        let (found, copies) = (
            own.map_or_else(|| self.scope.find(&CONSTRUCTORS, path), Ok)?.clone(),
            &mut HashMap::new(),
        );
        let arguments =
            found.arguments.iter().map(|&argument| self.types.copy(argument, copies)).collect();
        Ok(ConstructorUse {
            layout: found.layout,
            arguments,
            result: self.types.copy(found.result, copies),
        })
    }

    pub(super) fn construction(
        &mut self,
        path: &Path,
        argument: Option<ExpressionId>,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let own = self.constructor(path, expected)?;
        let parts = match argument.map(|id| &self.file.tree[id]) {
            Some(Expression::Tuple(parts)) if own.arguments.len() > 1 => parts.clone(),
            _ => Vec::from_iter(argument),
        };
        if parts.len() != own.arguments.len() {
            return Err(wrong_arity(path, own.arguments.len(), parts.len(), span));
        }
        self.expect(own.result, expected, span)?;
        self.note_type(path.span, own.result);
        self.construct_checked(own.layout, &parts, &own.arguments, span)
    }

    /// The one that a `known` type names, or else the newest that has all these labels: if they
    /// `are_all`, and no others.
    pub(super) fn record_with(
        &mut self,
        labels: &[&Path],
        known: &[TypeId],
        are_all: bool,
    ) -> Checked<RecordUse> {
        let heads: Vec<_> = known.iter().filter_map(|&own| self.types.head(own)).collect();
        let fields = |id: DeclarationId| {
            if let Body::Record(_, fields) = &self.types[id].body { &fields[..] } else { &[] }
        };
        let has = |id, label: &Path| fields(id).iter().any(|field| field.name == label.name);
        let first = labels.iter().find(|label| !label.modules.is_empty()).unwrap_or(&labels[0]);
        let declaration = match heads.into_iter().find(|&id| has(id, first)) {
            Some(known) => known,
            None => {
                let candidates = self.scope.records_with(first)?;
                let fitting =
                    || candidates.iter().filter(|&&id| labels.iter().all(|label| has(id, label)));
                *fitting()
                    .find(|&&id| !are_all || fields(id).len() == labels.len())
                    .or(fitting().next())
                    .unwrap_or(&candidates[0])
            }
        };
        self.record_use(declaration)
            .ok_or_else(|| Diagnostic::error(first.span, "this field is hidden by a signature"))
    }

    fn record_use(&mut self, declaration: DeclarationId) -> Option<RecordUse> {
        let Body::Record(layout, mut fields) = self.types[declaration].body.clone() else {
            return None;
        };
        let arguments: Vec<_> =
            (0..self.types[declaration].parameters.len()).map(|_| self.types.variable()).collect();
        fields.iter_mut().for_each(|field| {
            field.content = self.types.applied(declaration, field.content, &arguments)
        });
        Some(RecordUse {
            declaration,
            layout,
            fields,
            whole: self.types.named(declaration, &arguments),
        })
    }

    pub(super) fn record(
        &mut self,
        given: &[(Path, ExpressionId)],
        model: Option<ExpressionId>,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let model = model.map(|own| self.inferred(own)).transpose()?;
        let known: Vec<_> = [expected].into_iter().chain(model.map(|(_, own)| own)).collect();
        let own = self.record_with(
            &given.iter().map(|(label, _)| label).collect::<Vec<_>>(),
            &known,
            model.is_none(),
        )?;
        self.expect(own.whole, expected, span)?;
        let mut values = vec![None; own.fields.len()];
        for (label, value) in given {
            if values[own.index_of(label)?].replace(*value).is_some() {
                return Err(Diagnostic::error(
                    label.span,
                    format!("the field `{}` is given twice", label.name),
                ));
            }
        }
        let (name, old) = (
            self.hidden_name("original"),
            self.record_use(own.declaration).filter(|_| model.is_some()),
        );
        if let Some(((term, found), old)) = model.zip(old.as_ref()) {
            self.expect(found, old.whole, self.program.terms.span(term))?;
        }
        let mut parts = Vec::new();
        for (index, (field, value)) in own.fields.iter().zip(values).enumerate() {
            parts.push(match (value, model.zip(old.as_ref())) {
                (Some(value), _) => self.expression(value, field.content)?,
                (None, Some(((model, _), old))) => {
                    self.expect(old.fields[index].content, field.content, span)?;
                    let place = self.program.terms.span(model);
                    let original = self.add(
                        Term::Name(self.program.terms[model].as_name().unwrap_or(name)),
                        place,
                    )?;
                    self.builtin(
                        Builtin::Field {
                            layout: own.layout,
                            index: index as u32,
                            is_mutable: field.is_mutable,
                        },
                        &[original],
                        place,
                    )?
                }
                (None, None) => {
                    return Err(Diagnostic::error(
                        span,
                        format!("this record lacks its field `{}`", field.name),
                    ));
                }
            });
        }
        let made = self.construct(own.layout, &parts, span)?;
        match model.filter(|&(term, _)| self.program.terms[term].as_name().is_none()) {
            Some((value, _)) => {
                self.add(Term::Let(Group::single(Binding { name, span, value }, false), made), span)
            }
            None => Ok(made),
        }
    }

    /// It is read, unless there is a `new` value for it.
    pub(super) fn field(
        &mut self,
        record: ExpressionId,
        label: &Path,
        new: Option<ExpressionId>,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let (whole, found) = self.inferred(record)?;
        let own = self.record_with(&[label], &[found], false)?;
        self.expect(found, own.whole, self.file.tree.span(record))?;
        let (layout, index) = (own.layout, own.index_of(label)? as u32);
        let Field { is_mutable, content, .. } = own.fields[index as usize];
        self.note_type(label.span, content);
        let Some(new) = new else {
            self.expect(content, expected, span)?;
            return self.builtin(Builtin::Field { layout, index, is_mutable }, &[whole], span);
        };
        if !is_mutable {
            return Err(Diagnostic::error(
                label.span,
                format!(
                    "the field `{}` cannot be changed, since it is not declared `mutable`",
                    label.name
                ),
            ));
        }
        let (new, unit) = (self.expression(new, content)?, self.simple_type(DeclarationId::UNIT));
        self.expect(unit, expected, span)?;
        self.builtin(Builtin::SetField { layout, index }, &[whole, new], span)
    }
}
