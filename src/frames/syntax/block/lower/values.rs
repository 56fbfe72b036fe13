//! The values that variables start with, and those that are stored in them.

use super::super::tree::{Expression, ExpressionId, Extent, Type, TypeId};
use super::{Lowered, Lowerer, lacks, too_large};
use crate::frames::term::{Cast, LARGEST_TERM, Literal, Memory, Owner, Primitive, Style, TermId};
use crate::source::{Diagnostic, Span};

/// What a cell holds before anything is stored in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    Zeros,
    /// Zeros, but a pointer has no value.
    Local,
    /// Nothing has a value.
    Allocated,
}

type Items<'a> = [(Option<&'a str>, ExpressionId)];

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn blank(&mut self, of: TypeId, blank: Blank, span: Span) -> Lowered {
        self.found.has_reals |= self.is_real(of);
        if let Type::Named(class) = self.types[of.0]
            && self.tree.kinds.contains_key(class)
        {
            return Ok(self.exception(class, &[], span)?.term);
        }
        let literal = match self.kind(of) {
            Type::Array { .. } | Type::Record { is_class: false, .. } => {
                return self.aggregate(of, &[], blank, span);
            }
            Type::Collection => return self.primitive(Primitive::Collection, Vec::new(), span),
            _ if blank == Blank::Allocated => Literal::Unset,
            Type::Pointer(_)
                if blank == Blank::Local && !self.tree.notation.indexes_in_parentheses =>
            {
                Literal::Unset
            }
            Type::Pointer(_) | Type::Record { .. } => Literal::Null,
            Type::Boolean => Literal::Bool(false),
            Type::Character => Literal::Character(0),
            Type::Real | Type::Single => Literal::Float(0),
            Type::Text => Literal::Text(Vec::new()),
            Type::Unknown
            | Type::Void
            | Type::Integer(_)
            | Type::Function { .. }
            | Type::Named(_)
            | Type::Enumeration(_)
            | Type::Range(..) => Literal::Int(0),
        };
        self.literal(literal, span)
    }

    /// A value for a cell of this type.
    pub(super) fn value_for(&mut self, id: ExpressionId, of: TypeId) -> Lowered {
        let (span, kind) = (self.tree.span(id), self.kind(of));
        let holds_characters = self.holds_characters(of) && !self.tree.notation.is_of_algol;
        match (&self.tree[id], kind) {
            (Expression::Aggregate(items), Type::Array { .. } | Type::Record { .. }) => {
                self.aggregate(of, items, Blank::Zeros, span)
            }
            (Expression::Literal(Literal::Int(0)), Type::Pointer(_)) => {
                self.literal(Literal::Null, span)
            }
            (&Expression::Literal(Literal::Character(only)), Type::Text) => {
                self.literal(Literal::Text(vec![only]), span)
            }
            (Expression::Literal(Literal::Text(text)), Type::Array { extent, .. })
                if holds_characters =>
            {
                self.characters(text, extent, span)
            }
            (Expression::Literal(Literal::Text(text)), Type::Pointer(_)) if holds_characters => {
                let array = self.characters(text, Extent::Open, span)?;
                self.primitive(Primitive::Convert(Cast::Pointer), vec![array], span)
            }
            _ => self.expression_for(id, of).and_then(|value| self.converted(value, of)),
        }
    }

    /// As [`Self::value_for`], for a new cell, which gets its own copy of a structure.
    pub(super) fn first_value(&mut self, id: ExpressionId, of: TypeId) -> Lowered {
        if let Expression::Collection(items) = &self.tree[id]
            && self.is_array(of)
        {
            return self.aggregate(
                of,
                &items.iter().map(|&item| (None, item)).collect::<Vec<_>>(),
                Blank::Zeros,
                self.tree.span(id),
            );
        }
        let value = self.value_for(id, of)?;
        let is_new = matches!(self.tree[id], Expression::Aggregate(_));
        if self.is_copied(of) && !is_new {
            self.primitive(Memory::Copy, vec![value], self.tree.span(id))
        } else {
            Ok(value)
        }
    }

    /// A string of C, with the zero that ends it.
    fn characters(&mut self, text: &[u8], extent: Extent, span: Span) -> Lowered {
        if text.len() > LARGEST_TERM as usize {
            return Err(too_large(span));
        }
        let length = if let Extent::Length(length) = extent {
            self.term(length)?
        } else {
            self.literal(Literal::Int(text.len() as i64 + 1), span)?
        };
        let characters =
            text.iter().chain(&[0]).map(|&byte| self.literal(Literal::Character(byte), span));
        let operands = [Ok(length)].into_iter().chain(characters).collect::<Lowered<_>>()?;
        self.primitive(Primitive::Array, operands, span)
    }

    /// An array or a structure, whose first parts are given.
    pub(super) fn aggregate(
        &mut self,
        of: TypeId,
        items: &Items<'a>,
        blank: Blank,
        span: Span,
    ) -> Lowered {
        self.nested(span, |lowerer| {
            let Type::Array { extent, element } = lowerer.kind(of) else {
                return lowerer.structure(of, items, (blank, Owner::Variable), span);
            };
            let array = |lowerer: &mut Self| lowerer.array(extent, element, items, blank, span);
            if items.is_empty() { lowerer.part_of(of, 0, span, array) } else { array(lowerer) }
        })
    }

    /// Works on a part of a type. To come to the same part again meanwhile would never end.
    pub(super) fn part_of<T>(
        &mut self,
        whole: TypeId,
        position: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let part = (self.resolved(whole), position);
        if !self.unfinished.insert(part) {
            return Err(self.contains_itself(whole, position, span));
        }
        let done = work(self);
        self.unfinished.remove(&part);
        done
    }

    fn contains_itself(&self, whole: TypeId, position: usize, span: Span) -> Diagnostic {
        let Type::Record { name, fields, .. } = self.kind(whole) else {
            return Diagnostic::error(span, "an array cannot contain itself; use a pointer");
        };
        let (field, notation) = (fields[position], self.tree.notation);
        let message = if field.value.is_some() {
            format!("the first value of `{}` makes another `{name}`, without end", field.name)
        } else {
            let inner = self.target_of(field.of).unwrap_or(field.of);
            let inner = if let Type::Record { name, .. } = self.kind(inner) { name } else { name };
            let pointer = match () {
                () if notation.indexes_in_parentheses => format!("access {inner}"),
                () if notation.style == Style::Pascal => format!("^{inner}"),
                () => format!("{inner} *{}", field.name),
            };
            format!("a structure cannot contain itself; use a pointer, as in `{pointer}`")
        };
        Diagnostic::error(field.span, message).with_related(span, "needed here")
    }

    pub(super) fn structure(
        &mut self,
        of: TypeId,
        items: &Items<'a>,
        (blank, owner): (Blank, Owner),
        span: Span,
    ) -> Lowered {
        let Type::Record { fields, .. } = self.kind(of) else {
            return Err(lacks(span, "such list of values"));
        };
        let is_stray = |&(position, &(name, _)): &(usize, &(Option<&str>, _))| {
            name.map_or(position >= fields.len(), |name| {
                fields.iter().all(|field| field.name != name)
            })
        };
        if let Some((_, &(_, stray))) = items.iter().enumerate().find(is_stray) {
            return Err(Diagnostic::error(
                self.tree.span(stray),
                "the structure has no field for this value",
            ));
        }
        let mut operands = Vec::new();
        for (position, field) in fields.iter().enumerate() {
            let given = items
                .iter()
                .find(|(name, _)| *name == Some(field.name))
                .or(items.get(position).filter(|(name, _)| name.is_none()));
            operands.push(match given {
                Some(&(_, value)) => self.first_value(value, field.of)?,
                None => self.part_of(of, position, span, |lowerer| match field.value {
                    Some(value) => lowerer.first_value(value, field.of),
                    None => lowerer.blank(field.of, blank, span),
                })?,
            });
        }
        let layout = self.layout_of(of);
        self.primitive(Memory::Structure(layout, owner), operands, span)
    }

    fn array(
        &mut self,
        extent: Extent,
        element: TypeId,
        items: &Items<'a>,
        blank: Blank,
        span: Span,
    ) -> Lowered {
        let (others, first) = match items.split_last() {
            Some((&(Some(word), others), first)) if word.eq_ignore_ascii_case("others") => {
                (Some(others), first)
            }
            _ => (None, items),
        };
        let row = if let Type::Array { extent: Extent::Length(length), .. } = self.kind(element) {
            self.constant(length).filter(|&length| length > 0)
        } else {
            None
        };
        let is_flat = first.iter().all(|&(_, item)| {
            matches!(
                self.tree[item],
                Expression::Literal(Literal::Int(_) | Literal::Float(_) | Literal::Character(_))
            )
        });
        let rows: Vec<_> = first.chunks(row.filter(|_| is_flat).unwrap_or(1) as usize).collect();
        let (primitive, mut operands) = match extent {
            Extent::Length(length) => (Primitive::Array, vec![self.term(length)?]),
            Extent::Indexed(index) => (Memory::Bounded.into(), self.bounds(index, span)?.into()),
            // Ada's arrays that have no bounds of their own start at 1.
            Extent::Open if self.tree.notation.indexes_in_parentheses => (
                Memory::Bounded.into(),
                vec![
                    self.literal(Literal::Int(1), span)?,
                    self.literal(Literal::Int(first.len() as i64), span)?,
                ],
            ),
            Extent::Open | Extent::Counted(_) => {
                (Primitive::Array, vec![self.literal(Literal::Int(rows.len() as i64), span)?])
            }
        };
        for items in rows {
            // C lets the values of the rows stand in one list.
            if row.is_some() && is_flat {
                operands.push(self.aggregate(element, items, blank, span)?);
                continue;
            }
            let (name, item) = items[0];
            let has_parts = self.is_copied(element) || self.is_array(element);
            if name.is_some()
                || (has_parts
                    && self.tree.is_c
                    && matches!(self.tree[item], Expression::Literal(Literal::Int(1..))))
            {
                return Err(lacks(
                    self.tree.span(item),
                    "such list of values: give them in order, with brackets round each row",
                ));
            }
            let is_zeros =
                has_parts && matches!(self.tree[item], Expression::Literal(Literal::Int(0)));
            operands.push(if is_zeros {
                self.blank(element, blank, span)?
            } else {
                self.first_value(item, element)?
            });
        }
        operands.push(match others {
            Some(others) => self.value_for(others, element)?,
            None if element == TypeId::COLLECTION => self.literal(Literal::Int(0), span)?,
            None => self.blank(element, blank, span)?,
        });
        self.primitive(primitive, operands, span)
    }

    /// The first and the last value of a type.
    fn bounds(&mut self, index: TypeId, span: Span) -> Lowered<[TermId; 2]> {
        let kind = self.kind(index);
        if let Type::Range(first, last) = kind {
            return Ok([self.term(first)?, self.term(last)?]);
        }
        let count =
            if let Type::Enumeration(names) = &kind { Some(names.len() as i64) } else { None };
        let count = count.or(matches!(kind, Type::Character).then_some(256)).or(matches!(
            kind,
            Type::Boolean
        )
        .then_some(2));
        let count = count.ok_or_else(|| {
            lacks(span, "arrays with such indexes: give them a range, such as `1..10`")
        })?;
        Ok([self.literal(Literal::Int(0), span)?, self.literal(Literal::Int(count - 1), span)?])
    }
}
