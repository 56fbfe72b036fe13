//! Names, operators and assignments.

use super::super::tree::{Choice, Expression, ExpressionId, Extent, Type, TypeId};
use super::values::Blank;
use super::{Lowered, Lowerer, Meaning, Typed, lacks};
use crate::frames::term::{
    Binary, Cast, Literal, Memory, Name, Primitive, Standard, Style, Term, TermId, Transfer, Unary,
    Update,
};
use crate::source::{Diagnostic, Span};

fn type_of(literal: &Literal, written: &str) -> TypeId {
    match literal {
        &Literal::Int(number) if written.ends_with(['u', 'U']) && u32::try_from(number).is_ok() => {
            TypeId::UNSIGNED
        }
        &Literal::Int(number)
            if written.ends_with(['l', 'L']) || i32::try_from(number).is_err() =>
        {
            TypeId::LONG
        }
        Literal::Int(_) => TypeId::INTEGER,
        Literal::Bool(_) => TypeId::BOOLEAN,
        Literal::Text(_) => TypeId::TEXT,
        Literal::Character(_) => TypeId::CHARACTER,
        Literal::Float(_) => TypeId::REAL,
        Literal::Unit
        | Literal::Null
        | Literal::Unset
        | Literal::Unbound(_)
        | Literal::EmptyList
        | Literal::Constructor(_) => TypeId::UNKNOWN,
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn term(&mut self, id: ExpressionId) -> Lowered {
        Ok(self.expression(id)?.term)
    }

    pub(super) fn terms_of(&mut self, all: &[ExpressionId]) -> Lowered<Vec<TermId>> {
        all.iter().map(|&id| self.term(id)).collect()
    }

    pub(super) fn expression(&mut self, id: ExpressionId) -> Lowered<Typed> {
        self.expression_for(id, TypeId::UNKNOWN)
    }

    /// One of arithmetic.
    pub(super) fn operand(&mut self, id: ExpressionId) -> Lowered<Typed> {
        self.expression(id).and_then(|own| self.promoted(own))
    }

    /// `wanted` is the type that its place calls for.
    pub(super) fn expression_for(&mut self, id: ExpressionId, wanted: TypeId) -> Lowered<Typed> {
        let typed =
            self.nested(self.tree.span(id), |lowerer| lowerer.expression_here(id, wanted))?;
        self.found.has_reals |= self.is_real(typed.of);
        Ok(typed)
    }

    fn expression_here(&mut self, id: ExpressionId, wanted: TypeId) -> Lowered<Typed> {
        let span = self.tree.span(id);
        let (term, of) = match self.tree[id] {
            Expression::Literal(ref literal) => {
                (Term::Literal(literal.clone()), type_of(literal, &self.tree.text[span.range()]))
            }
            Expression::Step => (Term::Literal(Literal::Int(1)), TypeId::INTEGER),
            Expression::Name(spelling) => return self.mention(spelling, wanted, span),
            Expression::Unary(operator, operand) => {
                let operand = self.operand(operand)?;
                let term = self.add(Term::Unary(operator, operand.term), span)?;
                let of = if operator == Unary::Not {
                    TypeId::BOOLEAN
                } else {
                    self.common_type(operand.of, operand.of)
                };
                let own = Typed { term, of };
                return if of == TypeId::UNSIGNED { self.calculated(own) } else { Ok(own) };
            }
            Expression::Binary(operator, left, right) => {
                let operands = [self.expression(left)?, self.expression(right)?];
                return self.combination(operator, operands, span);
            }
            Expression::Standard(operation, ref operands) => {
                return self.standard(operation, operands, span);
            }
            Expression::Quotient(left, right) => {
                let left = self.value_for(left, TypeId::REAL)?;
                (Term::Binary(Binary::Divide, left, self.term(right)?), TypeId::REAL)
            }
            Expression::Join(left, right) => {
                (Term::Primitive(Primitive::Join, self.terms_of(&[left, right])?), TypeId::TEXT)
            }
            Expression::Conditional([condition, then, otherwise]) => {
                let (condition, then, otherwise) = (
                    self.term(condition)?,
                    self.expression_for(then, wanted)?,
                    self.expression_for(otherwise, wanted)?,
                );
                let types = [then.of, otherwise.of].map(|own| self.resolved(own));
                let is_widened = self.tree.overflow.is_some()
                    && types[0] != types[1]
                    && types.iter().all(|&own| self.is_integer(own) || self.is_character(own));
                let of = match () {
                    () if is_widened => self.widest(&types),
                    () if self.is_real(otherwise.of) || then.of == TypeId::UNKNOWN => otherwise.of,
                    () => then.of,
                };
                let to = if self.is_real(of) || is_widened { of } else { TypeId::UNKNOWN };
                (
                    Term::If {
                        condition,
                        then: self.converted(then, to)?,
                        otherwise: self.converted(otherwise, to)?,
                    },
                    of,
                )
            }
            Expression::Assign { target, update, value } => {
                return self.assignment(target, update, value, span);
            }
            Expression::AssignWith { target, operation, value } => {
                let target = self.plain_target(target)?;
                let operands = vec![self.promoted(target)?.term, self.term(value)?];
                let (term, of) =
                    (self.primitive(operation, operands, span)?, self.widest(&[target.of]));
                let value = self.calculated(Typed { term, of })?;
                return self.store(target, value, span);
            }
            Expression::Call(callee, ref arguments) => {
                return self.call(callee, arguments, wanted, span);
            }
            Expression::Element(array, index) => {
                return self.expression(array).and_then(|array| self.element(array, index, span));
            }
            Expression::Global(spelling) => return self.qualified("", spelling, span),
            Expression::Member { whole, field, .. } if let Some(owner) = self.as_owner(whole) => {
                return self.qualified(owner, field, span);
            }
            Expression::Member { whole, field, is_arrow } => {
                return self
                    .expression(whole)
                    .and_then(|whole| self.member(whole, field, is_arrow, span));
            }
            Expression::AddressOf(target) => return self.address(target, span),
            Expression::Dereference(pointer) => {
                let pointer = self.expression_for(pointer, TypeId::FUNCTION)?;
                if matches!(self.kind(pointer.of), Type::Function { .. }) {
                    return Ok(pointer);
                }
                (
                    Term::Dereference(pointer.term),
                    self.target_of(pointer.of).unwrap_or(TypeId::UNKNOWN),
                )
            }
            Expression::Collection(ref items) => {
                (Term::Primitive(Primitive::Collection, self.terms_of(items)?), TypeId::COLLECTION)
            }
            Expression::Aggregate(_) if self.tree.notation.is_of_algol => {
                return Err(lacks(span, "lists of values but for an array or a record"));
            }
            Expression::Aggregate(ref items) => {
                let of = self.array_type(Extent::Open, TypeId::UNKNOWN);
                return Ok(Typed { term: self.aggregate(of, items, Blank::Zeros, span)?, of });
            }
            Expression::Lambda(ref routine) => {
                return Ok(Typed { term: self.function(routine, span)?, of: TypeId::FUNCTION });
            }
            Expression::New { of, ref arguments } => return self.creation(of, arguments, span),
            Expression::Cast(of, operand) => return self.cast(of, operand, span),
            Expression::SizeOfType(_) | Expression::SizeOf(_) => {
                return Ok(Typed { term: self.size_of(id)?, of: TypeId::LONG });
            }
            Expression::Commas(ref parts) => {
                (Term::Sequence(self.terms_of(parts)?), TypeId::UNKNOWN)
            }
            Expression::Among(subject, ref choices) => {
                let subject = self.without_effects(subject, "before `in`")?.term;
                return Ok(Typed { term: self.among(subject, choices)?, of: TypeId::BOOLEAN });
            }
            Expression::Padded(ref parts) => {
                let (mut operands, sizes) =
                    (vec![self.printable(parts[0])?], self.terms_of(&parts[1..])?);
                operands.extend(sizes);
                (
                    Term::Primitive(Transfer::Pad(self.tree.notation.style).into(), operands),
                    TypeId::TEXT,
                )
            }
            Expression::Print(ref items) => return self.print(items, Style::Stream, false, span),
            Expression::Read(ref targets) => {
                return self.read_while_possible(
                    targets,
                    Literal::Bool(true),
                    Literal::Bool(false),
                    wanted,
                    span,
                );
            }
        };
        Ok(Typed { term: self.add(term, span)?, of })
    }

    /// A name as a variable, whatever it means.
    pub(super) fn variable(&mut self, spelling: &'a str, span: Span) -> Lowered<Typed> {
        self.check_hoisting(spelling, span);
        let of = match self.meaning(spelling) {
            Some(Meaning::Field { record, of }) => {
                let member = Term::Member {
                    whole: self.add(Term::Name(record), span)?,
                    field: self.terms.name(spelling),
                    is_arrow: false,
                };
                return Ok(Typed { term: self.add(member, span)?, of });
            }
            other => other.map_or(TypeId::UNKNOWN, |own| own.type_id()),
        };
        let (name, is_early) = (
            self.terms.name(spelling),
            self.visible(spelling).is_none() && self.tree.declared.contains(spelling),
        );
        self.found.used_early.extend(is_early.then_some(spelling));
        Ok(Typed { term: self.add(Term::Name(name), span)?, of })
    }

    /// The variable that has the result of the function with this name, if the place is within it.
    pub(super) fn result_variable(
        &mut self,
        spelling: &str,
        is_assigned: bool,
    ) -> Option<(Name, TypeId)> {
        let is_result = spelling.eq_ignore_ascii_case("result")
            && self.tree.notation.is_of_algol
            && !self.tree.declared.contains(spelling);
        let is_function = matches!(self.visible(spelling), Some(Meaning::Routine(_)));
        let own = self.enclosing.iter().rfind(|own| {
            own.heading.result != TypeId::VOID
                && (is_result || (is_function && own.heading.name == spelling))
        })?;
        self.found.assign_result.extend(is_assigned.then_some(own.heading.span.start));
        (is_assigned || own.result.is_some())
            .then(|| (own.result.unwrap_or_default(), own.heading.result))
    }

    /// What an assignment changes.
    pub(super) fn target(&mut self, id: ExpressionId) -> Lowered<Typed> {
        let (span, meaning) =
            (self.tree.span(id), self.tree[id].as_name().and_then(|name| self.visible(name)));
        if !matches!(
            meaning,
            Some(Meaning::Variable { is_local: true, .. } | Meaning::Parameter(_))
        ) {
            self.note_effect();
        }
        if let Some(spelling) = self.tree[id].as_name() {
            if let Some((result, of)) = self.result_variable(spelling, true) {
                return Ok(Typed { term: self.add(Term::Name(result), span)?, of });
            }
            if let Some(own) = self
                .enclosing
                .last()
                .filter(|own| own.heading.is_pythons && !own.outer.contains(&spelling))
                && own.heading.parameters.iter().all(|parameter| parameter.name != spelling)
            {
                self.found.locals.insert((own.heading.span.start, spelling));
            }
            let is_at_top =
                self.enclosing.iter().all(|own| Some(own.heading.name) == self.tree.main);
            if is_at_top
                && self.visible(spelling).is_none()
                && self.found.undeclared.iter().all(|own| own.0 != spelling)
            {
                self.found.undeclared.push((spelling, span));
            }
            return self.variable(spelling, span);
        }
        let target = self.expression(id)?;
        if !self.terms[target.term].is_place() {
            let message =
                "only a variable, an element or a field can be assigned; to compare, write `==`";
            return Err(Diagnostic::error(span, message));
        }
        Ok(target)
    }

    /// One that may be evaluated twice.
    fn plain_target(&mut self, id: ExpressionId) -> Lowered<Typed> {
        let target = self.target(id)?;
        self.check_no_effects(target, "on the left of this operator")
    }

    pub(super) fn without_effects(&mut self, id: ExpressionId, place: &str) -> Lowered<Typed> {
        let own = self.expression(id)?;
        self.check_no_effects(own, place)
    }

    pub(super) fn has_effects(&self, term: TermId) -> bool {
        self.terms
            .descendants(term)
            .any(|id| matches!(self.terms[id], Term::Call { .. } | Term::Assign { .. }))
    }

    fn check_no_effects(&self, own: Typed, place: &str) -> Lowered<Typed> {
        if self.has_effects(own.term) {
            Err(lacks(
                self.terms.span(own.term),
                &format!("calls or assignments {place}; use a variable"),
            ))
        } else {
            Ok(own)
        }
    }

    pub(super) fn store(&mut self, target: Typed, value: Typed, span: Span) -> Lowered<Typed> {
        let value = self.converted(value, target.of)?;
        Ok(Typed {
            term: self
                .add(Term::Assign { target: target.term, update: Update::Replace, value }, span)?,
            ..target
        })
    }

    fn assignment(
        &mut self,
        id: ExpressionId,
        update: Update,
        value: ExpressionId,
        span: Span,
    ) -> Lowered<Typed> {
        let target = self.target(id)?;
        let Some(operator) = update.operator() else {
            let value = self.value_for(value, target.of)?;
            let whole = if self.is_copied(target.of) {
                Term::Primitive(Memory::Overwrite.into(), vec![target.term, value])
            } else {
                Term::Assign { target: target.term, update, value }
            };
            return Ok(Typed { term: self.add(whole, span)?, ..target });
        };
        let is_step = matches!(self.tree[value], Expression::Step);
        let (value, update) = (self.operand(value)?, update.narrowed(self.narrowing(target.of)));
        // The machine alone would not know whether these have a sign.
        let needs_types = matches!(operator, Binary::Divide | Binary::Remainder)
            && self.tree.is_c
            && !self.has_effects(target.term)
            && (self.resolved(target.of) == TypeId::CHARACTER
                || self.common_type(target.of, value.of) == TypeId::UNSIGNED);
        // The variable is read first, since the right side may change it.
        if (self.terms[target.term].as_name().is_some() && !is_step)
            || (self.is_real(value.of) && !self.is_real(target.of))
            || needs_types
        {
            let target = self.check_no_effects(target, "on the left of this operator")?;
            let value = self.combination(operator, [target, value], span)?;
            return self.store(target, value, span);
        }
        Ok(Typed {
            term: self
                .add(Term::Assign { target: target.term, update, value: value.term }, span)?,
            ..target
        })
    }

    pub(super) fn combination(
        &mut self,
        operator: Binary,
        [left, right]: [Typed; 2],
        span: Span,
    ) -> Lowered<Typed> {
        let (types, style) =
            ([left.of, right.of].map(|of| self.resolved(of)), self.tree.notation.style);
        let is_logic = matches!(operator, Binary::AndAlso | Binary::OrElse);
        let is_text = |own: Typed| {
            self.resolved(own.of) == TypeId::TEXT
                && (style != Style::Stream
                    || matches!(self.terms[own.term], Term::Literal(_) | Term::Primitive(..)))
        };
        let (term, of) = if operator == Binary::Add
            && (is_text(left)
                || is_text(right)
                || (style == Style::Pascal && types == [TypeId::CHARACTER; 2]))
        {
            (Term::Primitive(Primitive::Join, vec![left.term, right.term]), TypeId::TEXT)
        } else if is_logic && style == Style::Pascal && types.iter().all(|&of| self.is_integer(of))
        {
            let operation =
                if operator == Binary::AndAlso { Standard::BitAnd } else { Standard::BitOr };
            (Term::Primitive(operation.into(), vec![left.term, right.term]), TypeId::INTEGER)
        } else {
            let [mut left, mut right] = [self.promoted(left)?, self.promoted(right)?];
            // C compares and divides an `int` with an `unsigned` as two of the latter.
            if self.tree.is_c && self.common_type(left.of, right.of) == TypeId::UNSIGNED {
                left.term = self.converted(left, TypeId::UNSIGNED)?;
                right.term = self.converted(right, TypeId::UNSIGNED)?;
            }
            let of = if is_logic || operator.is_comparison() {
                TypeId::BOOLEAN
            } else if types.contains(&TypeId::TEXT) {
                TypeId::TEXT
            } else {
                self.common_type(left.of, right.of)
            };
            (Term::Binary(operator, left.term, right.term), of)
        };
        let own = Typed { term: self.add(term, span)?, of };
        if matches!(operator, Binary::Divide | Binary::Remainder) {
            Ok(own)
        } else {
            self.calculated(own)
        }
    }

    pub(super) fn element(
        &mut self,
        array: Typed,
        index: ExpressionId,
        span: Span,
    ) -> Lowered<Typed> {
        let mut index = self.operand(index).map(|own| self.unchecked(own.term))?;
        let is_text = self.resolved(array.of) == TypeId::TEXT;
        // Pascal and Ada count a string's characters from 1.
        if is_text && self.tree.notation.copies_arrays {
            let from_zero =
                Term::Binary(Binary::Subtract, index, self.literal(Literal::Int(1), span)?);
            index = self.add(from_zero, self.terms.span(index))?;
        }
        let of = self.target_of(array.of).unwrap_or(if is_text {
            TypeId::CHARACTER
        } else {
            TypeId::UNKNOWN
        });
        Ok(Typed { term: self.add(Term::Element { array: array.term, index }, span)?, of })
    }

    pub(super) fn field_type(&self, whole: TypeId, field: &str) -> Option<TypeId> {
        let Type::Record { fields, .. } = self.kind(
            self.target_of(whole)
                .filter(|_| !self.is_array(whole) || field != "length")
                .unwrap_or(whole),
        ) else {
            return None;
        };
        fields.iter().find(|own| own.name == field).map(|own| own.of)
    }

    pub(super) fn member(
        &mut self,
        whole: Typed,
        field: &'a str,
        is_arrow: bool,
        span: Span,
    ) -> Lowered<Typed> {
        let of = self.field_type(whole.of, field);
        if of.is_none() && field == "length" {
            return Ok(Typed {
                term: self.primitive(Standard::Length, vec![whole.term], span)?,
                of: TypeId::INTEGER,
            });
        }
        let member = Term::Member { whole: whole.term, field: self.terms.name(field), is_arrow };
        Ok(Typed { term: self.add(member, span)?, of: of.unwrap_or(TypeId::UNKNOWN) })
    }

    pub(super) fn address(&mut self, id: ExpressionId, span: Span) -> Lowered<Typed> {
        let target = self.expression_for(id, TypeId::FUNCTION)?;
        let is_function = self.tree[id]
            .as_name()
            .is_some_and(|name| matches!(self.meaning(name), Some(Meaning::Routine(_))));
        if is_function {
            return Ok(target);
        } else if !self.terms[target.term].is_place() {
            return Err(Diagnostic::error(
                self.tree.span(id),
                "only a variable, an element or a field has an address",
            ));
        }
        // `&A[n]` may lie just past the end, where there is no cell to find.
        let pointer = if let Term::Element { array, index } = self.terms[target.term]
            && self.tree.is_c
        {
            Term::Binary(Binary::Add, array, index)
        } else {
            Term::AddressOf(target.term)
        };
        Ok(Typed { term: self.add(pointer, span)?, of: self.pointer_to(target.of) })
    }

    pub(super) fn cast(&mut self, of: TypeId, operand: ExpressionId, span: Span) -> Lowered<Typed> {
        let Some(cast) = self.cast_to(of).filter(|&cast| cast != Cast::Pointer) else {
            let own = self.expression_for(operand, of)?;
            let targets = [own.of, of].map(|own| {
                self.target_of(own)
                    .filter(|target| ![TypeId::VOID, TypeId::UNKNOWN].contains(target))
            });
            if let [Some(from), Some(to)] = targets
                && from != to
                && self.target_of(from).is_none()
            {
                return Err(lacks(
                    span,
                    "casts between pointers to different types, since its cells are not bytes",
                ));
            }
            return Ok(Typed { of, ..own });
        };
        let operand = self.operand(operand)?.term;
        // A cast that is written asks for the wrapping.
        let cast = match cast {
            Cast::Checked(own) if !self.tree.notation.is_of_algol => Cast::Wrapped(own),
            other => other,
        };
        Ok(Typed { term: self.primitive(Standard::Cast(cast), vec![operand], span)?, of })
    }

    /// Whether the subject is one of some values.
    pub(super) fn among(&mut self, subject: TermId, choices: &[Choice]) -> Lowered {
        let mut whole = None;
        for &(first, last) in choices {
            let mut compared = |operator, other| {
                let test = Term::Binary(operator, subject, self.term(other)?);
                self.add(test, self.tree.span(other))
            };
            let own = match last {
                None => compared(Binary::Equal, first)?,
                Some(last) => {
                    let within = Term::Binary(
                        Binary::AndAlso,
                        compared(Binary::GreaterOrEqual, first)?,
                        compared(Binary::LessOrEqual, last)?,
                    );
                    self.add(within, self.tree.span(first).to(self.tree.span(last)))?
                }
            };
            whole = Some(match whole {
                Some(earlier) => self.add(
                    Term::Binary(Binary::OrElse, earlier, own),
                    self.terms.span(earlier).to(self.terms.span(own)),
                )?,
                None => own,
            });
        }
        Ok(whole.unwrap_or(subject))
    }
}
