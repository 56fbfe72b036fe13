//! Integers as a compiler has them. Here all have 64 bits, so a narrow one is wrapped where its
//! language wraps it. The plain `int` is only checked, since its size differs between compilers.

use super::super::tree::{Overflow, Type, TypeId};
use super::{Lowered, Lowerer, Typed};
use crate::frames::term::{Binary, Cast, IntegerType, Literal, Primitive, Term, TermId};

impl Lowerer<'_, '_> {
    pub(super) fn with_cast(&mut self, cast: Cast, term: TermId) -> Lowered {
        self.primitive(Primitive::Convert(cast), vec![term], self.terms.span(term))
    }

    /// What is done to an integer that has been worked out for a cell of this type.
    pub(super) fn narrowing(&self, of: TypeId) -> Option<Cast> {
        let Type::Integer(own) = self.kind(of) else { return None };
        match self.resolved(of) {
            TypeId::LONG => None,
            TypeId::INTEGER => self.tree.overflow.map(|_| Cast::Checked(own)),
            TypeId::UNSIGNED => Some(Cast::Wrapped(own)),
            // Pseudocode has no compiler to say what a `byte` holds.
            _ => self.tree.overflow.map(|_| Cast::Wrapped(own)),
        }
    }

    /// The same for any value that is stored there, unless it is sure to fit.
    pub(super) fn narrowing_of(&self, value: Typed, to: TypeId) -> Option<Cast> {
        let (cast, from) = (self.narrowing(to)?, self.resolved(value.of));
        let (Cast::Checked(own) | Cast::Wrapped(own)) = cast else { return None };
        let term = &self.terms[value.term];
        let fits = if let Term::Literal(Literal::Int(number)) = *term {
            own.holds(number)
        } else if self.tree.overflow == Some(Overflow::InArithmetic) {
            from == self.resolved(to)
                || (cast == Cast::Checked(own) && ![TypeId::LONG, TypeId::UNSIGNED].contains(&from))
        } else {
            from == self.resolved(to) && (term.is_place() || matches!(term, Term::Call { .. }))
        };
        let wraps = self.tree.is_c && from == TypeId::UNSIGNED;
        (!fits).then_some(if wraps { Cast::Wrapped(own) } else { cast })
    }

    /// The result of an operation, kept within its type.
    pub(super) fn calculated(&mut self, own: Typed) -> Lowered<Typed> {
        let is_narrowed = self.tree.overflow == Some(Overflow::InArithmetic);
        let Some(cast) = self.narrowing(own.of).filter(|_| is_narrowed) else { return Ok(own) };
        Ok(Typed { term: self.with_cast(cast, own.term)?, ..own })
    }

    /// Without the check of `i + 1` and its like, which would slow every index and recursion.
    pub(super) fn unchecked(&self, term: TermId) -> TermId {
        if let Term::Primitive(Primitive::Convert(Cast::Checked(_)), operands) = &self.terms[term]
            && self.tree.overflow == Some(Overflow::InArithmetic)
            && let Term::Binary(Binary::Add | Binary::Subtract, left, right) =
                self.terms[operands[0]]
            && self.terms[left].as_name().is_some()
            && matches!(self.terms[right], Term::Literal(Literal::Int(..=255)))
        {
            operands[0]
        } else {
            term
        }
    }

    /// As an operand of arithmetic, where a `char` of C has a sign.
    pub(super) fn promoted(&mut self, own: Typed) -> Lowered<Typed> {
        let is_ascii = matches!(self.terms[own.term], Term::Literal(Literal::Character(..=127)));
        if !self.tree.is_c || self.resolved(own.of) != TypeId::CHARACTER || is_ascii {
            return Ok(own);
        }
        Ok(Typed { term: self.with_cast(Cast::SignedCharacter, own.term)?, ..own })
    }

    /// That of arithmetic on integers of these types.
    pub(super) fn widest(&self, types: &[TypeId]) -> TypeId {
        let has = |wanted: fn(&Type) -> bool| types.iter().any(|&of| wanted(&self.kind(of)));
        if has(|own| matches!(own, Type::Range(..) | Type::Integer(IntegerType { bits: 64, .. }))) {
            TypeId::LONG
        } else if types.iter().any(|&of| self.resolved(of) == TypeId::UNSIGNED) {
            if self.tree.is_c { TypeId::UNSIGNED } else { TypeId::LONG }
        } else {
            TypeId::INTEGER
        }
    }
}
