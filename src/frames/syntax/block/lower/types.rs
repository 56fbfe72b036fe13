//! What types tell: their layouts, their sizes in C, and the conversions between them.

use super::super::tree::{Expression, ExpressionId, Extent, Type, TypeId};
use super::{Lowered, Lowerer, Meaning, Typed, lacks};
use crate::frames::term::{Binary, Cast, Layout, LayoutId, LayoutKind, Literal, Unary};
use crate::source::{Span, nesting};

/// So many names of types are followed, each to the next.
const LONGEST_CHAIN: usize = 64;
const POINTER_BYTES: u64 = 8;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn resolved(&self, mut of: TypeId) -> TypeId {
        for _ in 0..LONGEST_CHAIN {
            let Type::Named(name) = self.types[of.0] else { return of };
            of = self.tree.named_types.get(name).copied().unwrap_or(TypeId::UNKNOWN);
        }
        TypeId::UNKNOWN
    }

    pub(super) fn kind(&self, of: TypeId) -> Type<'a> {
        self.types[self.resolved(of).0].clone()
    }

    pub(super) fn pointer_to(&mut self, of: TypeId) -> TypeId {
        self.types.push(Type::Pointer(of));
        TypeId(self.types.len() - 1)
    }

    pub(super) fn array_type(&mut self, extent: Extent, element: TypeId) -> TypeId {
        self.types.push(Type::Array { extent, element });
        TypeId(self.types.len() - 1)
    }

    /// What a pointer leads to, or an array holds.
    pub(super) fn target_of(&self, of: TypeId) -> Option<TypeId> {
        if let Type::Pointer(target) | Type::Array { element: target, .. } = self.kind(of) {
            Some(self.resolved(target))
        } else {
            None
        }
    }

    pub(super) fn is_real(&self, of: TypeId) -> bool {
        matches!(self.kind(of), Type::Real | Type::Single)
    }

    pub(super) fn is_integer(&self, of: TypeId) -> bool {
        matches!(self.kind(of), Type::Integer(_))
    }

    pub(super) fn is_character(&self, of: TypeId) -> bool {
        matches!(self.kind(of), Type::Character)
    }

    /// For an array or a pointer.
    pub(super) fn holds_characters(&self, of: TypeId) -> bool {
        self.target_of(of).is_some_and(|target| self.is_character(target))
    }

    pub(super) fn is_array(&self, of: TypeId) -> bool {
        matches!(self.kind(of), Type::Array { .. })
    }

    /// Whether assigning or passing one of its values copies all its parts.
    pub(super) fn is_copied(&self, of: TypeId) -> bool {
        matches!(self.kind(of), Type::Record { is_class: false, .. })
            || (self.is_array(of) && self.tree.notation.copies_arrays)
    }

    /// For a type of records.
    pub(super) fn layout_of(&mut self, of: TypeId) -> LayoutId {
        let (of, id) = (self.resolved(of), LayoutId(self.terms.layouts.len() as u32));
        if let (Type::Record { name, fields, is_class }, None) =
            (self.kind(of), self.structures.get(&of))
        {
            let is_link = |field: TypeId| {
                if is_class {
                    self.resolved(field) == of
                } else {
                    !self.is_array(field) && self.target_of(field) == Some(of)
                }
            };
            let mut branches: Vec<_> = fields.iter().map(|field| is_link(field.of)).collect();
            // Only a node whose other fields are simple is drawn as part of a tree.
            if !branches.contains(&true)
                || fields.iter().any(|field| {
                    !is_link(field.of)
                        && (self.target_of(field.of).is_some()
                            || matches!(self.kind(field.of), Type::Record { .. }))
                })
            {
                branches.clear();
            }
            let labels = fields.iter().map(|field| field.name.to_owned()).collect();
            self.terms.layouts.push(Layout {
                branches,
                is_only_block: true,
                ..Layout::new(LayoutKind::Record { labels }, name, true)
            });
        }
        *self.structures.entry(of).or_insert(id)
    }

    /// The value of an integer that the text fixes.
    pub(super) fn constant(&self, id: ExpressionId) -> Option<i64> {
        let own = &self.tree[id];
        if let Expression::Literal(Literal::Int(number)) = *own {
            Some(number)
        } else if let Expression::Unary(Unary::Negate, operand) = *own {
            nesting::descend(|| self.constant(operand))?.checked_neg()
        } else if let Expression::Binary(operator, left, right) = *own {
            let operations = [
                (Binary::Add, i64::checked_add as fn(_, _) -> _),
                (Binary::Subtract, i64::checked_sub),
                (Binary::Multiply, i64::checked_mul),
                (Binary::Divide, i64::checked_div),
            ];
            let (_, operation) = operations.into_iter().find(|own| own.0 == operator)?;
            operation(
                nesting::descend(|| self.constant(left))?,
                nesting::descend(|| self.constant(right))?,
            )
        } else if let Meaning::Variable { constant, .. } = self.visible(own.as_name()?)? {
            *constant
        } else {
            None
        }
    }

    /// In bytes, with its alignment, as on a machine of 64 bits.
    pub(super) fn size(&mut self, of: TypeId, span: Span) -> Lowered<(u64, u64)> {
        let unknown = || lacks(span, "`sizeof` for this: the text must fix the size of its type");
        let scalar = |bytes| Ok((bytes, bytes));
        self.nested(span, |lowerer| match lowerer.kind(of) {
            Type::Boolean | Type::Character | Type::Void => scalar(1),
            Type::Integer(own) => scalar((own.bits / 8).into()),
            Type::Single | Type::Enumeration(_) | Type::Range(..) => scalar(4),
            Type::Real
            | Type::Pointer(_)
            | Type::Function { .. }
            | Type::Record { is_class: true, .. } => scalar(POINTER_BYTES),
            Type::Array { extent: Extent::Length(length), element } => {
                let (length, (bytes, alignment)) =
                    (lowerer.constant(length), lowerer.size(element, span)?);
                length
                    .and_then(|length| bytes.checked_mul(length.try_into().ok()?))
                    .map(|bytes| (bytes, alignment))
                    .ok_or_else(unknown)
            }
            Type::Array { extent: Extent::Counted(length), element } => lowerer
                .size(element, span)
                .map(|(bytes, alignment)| (bytes.saturating_mul(length as u64), alignment)),
            Type::Record { fields, .. } => {
                let (mut end, mut widest) = (0_u64, 1);
                for (position, field) in fields.iter().enumerate() {
                    let (bytes, alignment) = lowerer
                        .part_of(of, position, span, |lowerer| lowerer.size(field.of, span))?;
                    end = end.next_multiple_of(alignment).saturating_add(bytes);
                    widest = alignment.max(widest);
                    // This also bounds the work for structures that double at each level.
                    u32::try_from(end >> 10)
                        .ok()
                        .filter(|&kibibytes| kibibytes < 1 << 14)
                        .ok_or_else(unknown)?;
                }
                Ok((end.max(1).next_multiple_of(widest), widest))
            }
            Type::Unknown | Type::Text | Type::Collection | Type::Named(_) | Type::Array { .. } => {
                Err(unknown())
            }
        })
    }

    /// What a cast to this type does.
    pub(super) fn cast_to(&self, of: TypeId) -> Option<Cast> {
        match self.kind(of) {
            Type::Integer(_) | Type::Enumeration(_) => self.narrowing(of).or(Some(Cast::Integer)),
            Type::Boolean => Some(Cast::Truth),
            Type::Character => Some(Cast::Character),
            Type::Real => Some(Cast::Real),
            Type::Single => Some(Cast::Single),
            Type::Pointer(_) => Some(Cast::Pointer),
            Type::Unknown
            | Type::Void
            | Type::Text
            | Type::Collection
            | Type::Function { .. }
            | Type::Named(_)
            | Type::Array { .. }
            | Type::Record { .. }
            | Type::Range(..) => None,
        }
    }

    /// As it is stored in a cell of this type. That takes no step.
    pub(super) fn converted(&mut self, value: Typed, to: TypeId) -> Lowered {
        let is_number = self.is_integer(to) || self.is_real(to);
        let value @ Typed { term, of } = if is_number { self.promoted(value)? } else { value };
        if let Some(cast) = self.narrowing_of(value, to) {
            return self.with_cast(cast, term);
        }
        let (from, is_c) = (self.resolved(of), self.tree.is_c);
        let may_be_real = self.is_real(from) || (from == TypeId::UNKNOWN && self.known.has_reals);
        let cast = self.cast_to(to).filter(|cast| match cast {
            _ if from == self.resolved(to) => false,
            Cast::Integer | Cast::Rounded | Cast::Wrapped(_) | Cast::Checked(_) => {
                may_be_real || self.is_character(from) || (is_c && from == TypeId::BOOLEAN)
            }
            Cast::Truth => is_c,
            Cast::Pointer => self.is_array(from),
            Cast::SignedCharacter | Cast::Character | Cast::Real | Cast::Single | Cast::Alias => {
                true
            }
        });
        let Some(cast) = cast else { return Ok(term) };
        let cast = if cast == Cast::Integer && self.tree.notation.is_algol_60 {
            Cast::Rounded
        } else {
            cast
        };
        self.with_cast(cast, term)
    }

    /// That of arithmetic on these.
    pub(super) fn common_type(&mut self, left: TypeId, right: TypeId) -> TypeId {
        match (self.target_of(left), self.target_of(right)) {
            (Some(_), Some(_)) => TypeId::LONG,
            (Some(target), None) | (None, Some(target)) => self.pointer_to(target),
            (None, None) if self.is_real(left) || self.is_real(right) => TypeId::REAL,
            (None, None)
                if [left, right].iter().any(|&own| self.resolved(own) == TypeId::UNKNOWN) =>
            {
                TypeId::UNKNOWN
            }
            (None, None) => self.widest(&[left, right]),
        }
    }
}
