//! `new`, `malloc` and `sizeof`.

use super::super::tree::{Expression, ExpressionId, Extent, Type, TypeId};
use super::values::Blank;
use super::{Lowered, Lowerer, Typed};
use crate::frames::term::{Binary, Literal, Memory, Owner, Term};
use crate::source::{Diagnostic, Span};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn creation(&mut self, of: TypeId, arguments: &[ExpressionId], span: Span) -> Lowered<Typed> {
        let items = match arguments {
            &[only] if let Expression::Aggregate(items) = &self.tree[only] => items.clone(),
            _ => arguments.iter().map(|&own| (None, own)).collect(),
        };
        // Where a program has no pointers, it frees nothing either, as in Java.
        let is_freed = self.tree.has_pointers && !self.tree.notation.indexes_in_parentheses && !matches!(self.kind(of), Type::Record { is_class: true, .. });
        let is_cleared = !is_freed || self.tree.text[span.range()].ends_with([')', '}']);
        let blank = if is_cleared { Blank::Zeros } else { Blank::Allocated };
        if let Type::Named(name) = self.types[of.0] && self.resolved(of) == TypeId::UNKNOWN {
            return self.exception(name, arguments, span);
        }
        let term = if let Type::Array { extent, element } = self.kind(of) {
            let Extent::Length(length) = extent else { return self.aggregate(of, &items, blank, span).map(|term| Typed { term, of }) };
            if !is_freed || !self.tree.is_c || !items.is_empty() {
                return self.aggregate(of, &items, Blank::Zeros, span).map(|term| Typed { term, of });
            }
            let operands = vec![self.term(length)?, self.blank(element, blank, span)?];
            return Ok(Typed { term: self.primitive(Memory::Allocate { unit: 1 }, operands, span)?, of: self.pointer_to(element) });
        } else if let Type::Record { .. } = self.kind(of) {
            self.structure(of, &items, (blank, if is_freed { Owner::Program } else { Owner::Collector }), span)?
        } else {
            let first = if let [(_, first)] = items[..] { self.value_for(first, of)? } else { self.blank(of, blank, span)? };
            let one = self.literal(Literal::Int(1), span)?;
            self.primitive(Memory::Allocate { unit: 1 }, vec![one, first], span)?
        };
        Ok(Typed { term, of: self.pointer_to(of) })
    }

    /// Pascal's `new`.
    pub(super) fn allocate_one(&mut self, of: TypeId, span: Span) -> Lowered<Typed> {
        let term = if let Type::Record { .. } = self.kind(of) {
            self.structure(of, &[], (Blank::Allocated, Owner::Program), span)?
        } else {
            let operands = vec![self.literal(Literal::Int(1), span)?, self.blank(of, Blank::Allocated, span)?];
            self.primitive(Memory::Allocate { unit: 1 }, operands, span)?
        };
        Ok(Typed { term, of: self.pointer_to(of) })
    }

    /// The type of what `sizeof` is applied to, which is not evaluated.
    fn measured(&mut self, id: ExpressionId) -> Lowered<Option<TypeId>> {
        Ok(if let Expression::SizeOfType(of) = self.tree[id] {
            Some(of)
        } else if let Expression::SizeOf(operand) = self.tree[id] {
            Some(self.expression(operand)?.of)
        } else {
            None
        })
    }

    pub(super) fn size_of(&mut self, id: ExpressionId) -> Lowered {
        let (span, of) = (self.tree.span(id), self.measured(id)?.unwrap_or(TypeId::UNKNOWN));
        let (bytes, _) = self.size(of, span)?;
        self.literal(Literal::Int(bytes as i64), span)
    }

    /// `malloc` or `calloc`, whose size in bytes is the product of its arguments.
    pub(super) fn allocation(&mut self, factors: &[ExpressionId], wanted: TypeId, blank: Blank, span: Span) -> Lowered<Typed> {
        let parts = |&own: &ExpressionId| if let Expression::Binary(_, left, right) = self.tree[own] { vec![left, right] } else { vec![own] };
        let (parts, mut measured): (Vec<_>, _) = (factors.iter().flat_map(parts).collect(), None);
        for part in parts {
            measured = measured.or(self.measured(part)?);
        }
        let wanted = self.target_of(wanted).filter(|target| ![TypeId::VOID, TypeId::UNKNOWN].contains(target));
        let element = self.resolved(wanted.or(measured).unwrap_or(TypeId::CHARACTER));
        let is_one = matches!(factors, &[only] if matches!(self.tree[only], Expression::SizeOfType(_) | Expression::SizeOf(_))) && measured.map(|own| self.resolved(own)) == Some(element);
        let term = if is_one && matches!(self.kind(element), Type::Record { .. }) {
            self.structure(element, &[], (blank, Owner::Program), span)?
        } else {
            let mut bytes = self.term(factors[0])?;
            if let Some(&second) = factors.get(1) {
                let product = Term::Binary(Binary::Multiply, bytes, self.term(second)?);
                bytes = self.add(product, span)?;
            }
            let unit = u32::try_from(self.size(element, span)?.0.max(1)).map_err(|_| Diagnostic::error(span, "this type is too large"))?;
            let first = self.blank(element, blank, span)?;
            self.primitive(Memory::Allocate { unit }, vec![bytes, first], span)?
        };
        Ok(Typed { term, of: self.pointer_to(element) })
    }
}
