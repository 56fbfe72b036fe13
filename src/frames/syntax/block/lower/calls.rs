//! Calls, with and without brackets, of the program's functions and of those that are built in.

use super::super::built_ins::{self, BuiltIn};
use super::super::tree::{Expression, ExpressionId, Heading, Type, TypeId};
use super::values::Blank;
use super::{Enclosing, Lowered, Lowerer, Meaning, Typed, lacks};
use crate::frames::settings::{Mode, Order};
use crate::frames::term::{
    Function, Literal, Memory, Primitive, Standard, Term, TermId, Transfer, Unary, Update,
};
use crate::source::{Diagnostic, Span, counted};

/// Of the terms in an argument, so that nested calls take no quadratic time.
const MOST_INSPECTED: usize = 64;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn built_in(&self, spelling: &str) -> Option<BuiltIn> {
        let notation = self.tree.notation;
        let is_own = self.tree.declared.contains(spelling) || self.visible(spelling).is_some();
        (!is_own)
            .then(|| built_ins::named(spelling, notation.built_ins, notation.lexis.ignores_case))
            .flatten()
    }

    /// A name that no brackets follow.
    pub(super) fn mention(
        &mut self,
        spelling: &'a str,
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        let (notation, wants_function) =
            (self.tree.notation, matches!(self.kind(wanted), Type::Function { .. }));
        let is_called = match (self.built_in(spelling), self.meaning(spelling)) {
            (Some(BuiltIn::Primitive(primitive, arity)), _) => {
                return Ok(Typed {
                    term: self.wrapped(primitive, arity.unwrap_or(1), span)?,
                    of: TypeId::FUNCTION,
                });
            }
            (Some(own @ (BuiltIn::AtEnd | BuiltIn::Read { .. })), None) => {
                return self.built_in_call(own, &[], wanted, span);
            }
            _ if wants_function || !notation.is_of_algol => false,
            _ if !notation.is_algol_60
                && let Some((result, of)) = self.result_variable(spelling, false) =>
            {
                return Ok(Typed { term: self.add(Term::Name(result), span)?, of });
            }
            (_, Some(Meaning::Routine(heading))) => {
                heading.parameters.is_empty() && heading.result != TypeId::VOID
            }
            (_, Some(Meaning::Parameter(of))) => {
                matches!(self.kind(of), Type::Function { result } if ![TypeId::VOID, TypeId::UNKNOWN].contains(&result))
            }
            _ => false,
        };
        let own = self.variable(spelling, span)?;
        if is_called { self.call_of(own, Some(spelling), &[], span) } else { Ok(own) }
    }

    /// A name that stands as a statement. `is_result` if it would be the result of its function.
    pub(super) fn bare_name(
        &mut self,
        id: ExpressionId,
        spelling: &'a str,
        is_result: bool,
    ) -> Lowered {
        let span = self.tree.span(id);
        if let Some(own) = self
            .built_in(spelling)
            .filter(|own| !is_result && !matches!(own, BuiltIn::Primitive(_, Some(_))))
        {
            return Ok(self.built_in_call(own, &[], TypeId::VOID, span)?.term);
        }
        let gets_function = |own: &Enclosing| {
            let position =
                own.heading.parameters.iter().position(|parameter| parameter.name == spelling);
            position.is_some_and(|position| {
                self.known.function_arguments.contains(&(own.heading.name, position))
            })
        };
        let is_procedure = match self.meaning(spelling) {
            Some(Meaning::Routine(heading)) => heading.parameters.is_empty(),
            Some(Meaning::Parameter(of)) => {
                matches!(self.kind(of), Type::Function { .. })
                    || self.enclosing.iter().any(gets_function)
            }
            Some(Meaning::Variable { of, .. }) => {
                self.resolved(of) != TypeId::FUNCTION
                    && matches!(self.kind(of), Type::Function { .. })
            }
            Some(Meaning::Exception(_) | Meaning::Field { .. }) | None => false,
        };
        if is_procedure && !is_result {
            self.found.has_bare_call = true;
            let callee = self.variable(spelling, span)?;
            return Ok(self.call_of(callee, Some(spelling), &[], span)?.term);
        }
        let is_in_doubt = self
            .enclosing
            .last()
            .is_some_and(|own| !matches!(self.kind(own.heading.result), Type::Function { .. }))
            && self.tree.text[span.end as usize..].starts_with(';');
        if is_procedure && is_in_doubt {
            self.note(span, format!("this is the function's result, so `{spelling}` is not called; `{spelling}()` would call it"));
        }
        self.term(id)
    }

    pub(super) fn call_of_main(&mut self, main: &'a str) -> Lowered {
        let Some(Meaning::Routine(Heading { span, parameters, .. })) = self.meaning(main) else {
            return self.literal(Literal::Unit, self.tree.top.last);
        };
        let callee = self.variable(main, span)?.term;
        let arguments = parameters
            .iter()
            .map(|_| self.literal(Literal::Unset, span))
            .collect::<Lowered<_>>()?;
        self.add(Term::Call { callee, arguments }, span)
    }

    pub(super) fn call(
        &mut self,
        callee: ExpressionId,
        arguments: &[ExpressionId],
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        let spelling = self.tree[callee].as_name();
        if let Some(own) = spelling.and_then(|spelling| self.built_in(spelling)) {
            return self.built_in_call(own, arguments, wanted, span);
        } else if let Expression::Member { whole, field, is_arrow } = self.tree[callee] {
            return self.method(whole, (field, is_arrow), arguments, span);
        }
        let named_type = spelling
            .filter(|own| !self.tree.declared.contains(own))
            .and_then(|own| self.tree.named_types.get(own));
        if let (Some(&of), &[only]) = (named_type, arguments) {
            return self.cast(of, only, span);
        }
        let own = self.expression_for(callee, TypeId::FUNCTION)?;
        self.call_of(own, spelling, arguments, span)
    }

    fn method(
        &mut self,
        whole: ExpressionId,
        (field, is_arrow): (&'a str, bool),
        arguments: &[ExpressionId],
        span: Span,
    ) -> Lowered<Typed> {
        let whole = self.expression(whole)?;
        match (field, arguments) {
            _ if self.field_type(whole.of, field).is_some() => self
                .member(whole, field, is_arrow, span)
                .and_then(|callee| self.call_of(callee, None, arguments, span)),
            ("length" | "size", []) => self.member(whole, "length", false, span),
            ("getMessage" | "what", []) => self.member(whole, "message", false, span),
            ("charAt", &[index]) => self.element(whole, index, span),
            _ => Err(lacks(span, "objects with methods")),
        }
    }

    fn call_of(
        &mut self,
        callee: Typed,
        spelling: Option<&'a str>,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Lowered<Typed> {
        let is_indexed = self.is_array(callee.of) || self.resolved(callee.of) == TypeId::TEXT;
        if is_indexed && self.tree.notation.is_of_algol {
            return arguments
                .iter()
                .try_fold(callee, |array, &index| self.element(array, index, span));
        }
        let heading =
            if let Some(Meaning::Routine(heading)) = spelling.and_then(|own| self.meaning(own)) {
                Some(heading)
            } else {
                None
            };
        let mut lowered = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let is_function = |name| matches!(self.meaning(name), Some(Meaning::Routine(_)));
            let passed =
                spelling.filter(|_| self.tree[argument].as_name().is_some_and(is_function));
            self.found.function_arguments.extend(passed.map(|spelling| (spelling, position)));
            lowered.push(match heading.as_ref().and_then(|own| own.parameters.get(position)) {
                Some(own) if own.mode.unwrap_or(self.settings.pass).is_plain() => {
                    self.value_for(argument, own.of).map(|term| self.unchecked(term))?
                }
                // A cell must stay one, but any other value can be converted.
                Some(own)
                    if matches!(
                        self.tree[argument],
                        Expression::Literal(_) | Expression::Binary(..)
                    ) =>
                {
                    self.value_for(argument, own.of)?
                }
                Some(own) => self.expression_for(argument, own.of)?.term,
                None => self.term(argument)?,
            });
        }
        if spelling.is_some_and(|name| self.found.have_effects.contains(name)) {
            self.note_effect();
        }
        self.check_order(&lowered, span);
        let term = self.add(Term::Call { callee: callee.term, arguments: lowered }, span)?;
        Ok(match heading {
            Some(own) if own.parameters.len() != arguments.len() => {
                Typed { term, of: TypeId::UNKNOWN }
            }
            Some(own) if own.returns_reference => {
                Typed { term: self.add(Term::Dereference(term), span)?, of: own.result }
            }
            Some(own) => Typed { term, of: own.result },
            None => Typed {
                term,
                of: if let Type::Function { result } = self.kind(callee.of) {
                    result
                } else {
                    TypeId::UNKNOWN
                },
            },
        })
    }

    /// C leaves the order of arguments open, and its compilers mostly take the other one.
    pub(super) fn check_order(&mut self, arguments: &[TermId], span: Span) {
        let (terms, is_open) =
            (&self.terms, self.tree.is_c && self.settings.order == Order::LeftToRight);
        let acts = |id| {
            matches!(terms[id], Term::Assign { .. })
                || terms[id]
                    .as_name()
                    .is_some_and(|name| self.known.have_effects.contains(terms.spelling(name)))
        };
        let variable = arguments.iter().filter(|&&own| !matches!(terms[own], Term::Literal(_)));
        if is_open
            && variable.clone().count() > 1
            && variable.flat_map(|&own| terms.descendants(own).take(MOST_INSPECTED)).any(acts)
        {
            self.note(span, "these arguments are evaluated from left to right; C leaves that open, and `--order right-to-left` does as gcc mostly does");
        }
    }

    pub(super) fn standard(
        &mut self,
        operation: Standard,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Lowered<Typed> {
        check_count(arguments, operation.arity(), span)?;
        let operands =
            arguments.iter().map(|&own| self.operand(own)).collect::<Lowered<Vec<_>>>()?;
        let types = operands.iter().map(|own| own.of);
        let of = match () {
            () if operation.gives_real() => TypeId::REAL,
            () if operation == Standard::Odd => TypeId::BOOLEAN,
            () if operation.keeps_type() => {
                types.reduce(|one, other| self.common_type(one, other)).unwrap_or(TypeId::UNKNOWN)
            }
            () => self.widest(&types.collect::<Vec<_>>()),
        };
        let term =
            self.primitive(operation, operands.iter().map(|own| own.term).collect(), span)?;
        self.calculated(Typed { term, of })
    }

    fn built_in_call(
        &mut self,
        own: BuiltIn,
        arguments: &[ExpressionId],
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        let count = |count: usize| check_count(arguments, count..=count, span);
        let term = match own {
            BuiltIn::Primitive(primitive, arity) => {
                let operands = self.terms_of(arguments)?;
                match arity.filter(|&arity| arity != operands.len()) {
                    Some(arity) => self.wrapped(primitive, arity, span).and_then(|callee| {
                        self.add(Term::Call { callee, arguments: operands }, span)
                    })?,
                    None => self.primitive(primitive, operands, span)?,
                }
            }
            BuiltIn::Standard(operation) => return self.standard(operation, arguments, span),
            BuiltIn::Cast(of) => return count(1).and_then(|()| self.cast(of, arguments[0], span)),
            BuiltIn::Print { style, ends_line } => {
                return self.print(arguments, style, ends_line, span);
            }
            BuiltIn::Printf => self.printf(arguments, wanted, span)?,
            BuiltIn::PutCharacter => {
                count(1).and_then(|()| self.put_character(arguments[0], span))?
            }
            BuiltIn::Read { skips_line } => return self.read(arguments, skips_line, wanted, span),
            BuiltIn::Scanf => return self.scanf(arguments, wanted, span),
            BuiltIn::GetCharacter => {
                return Ok(Typed {
                    term: self.primitive(Transfer::ReadByte, Vec::new(), span)?,
                    of: TypeId::INTEGER,
                });
            }
            BuiltIn::AtEnd => self
                .primitive(Transfer::HasInput, Vec::new(), span)
                .and_then(|has| self.add(Term::Unary(Unary::Not, has), span))?,
            BuiltIn::Malloc => {
                return count(1)
                    .and_then(|()| self.allocation(arguments, wanted, Blank::Allocated, span));
            }
            BuiltIn::Calloc => {
                return count(2)
                    .and_then(|()| self.allocation(arguments, wanted, Blank::Zeros, span));
            }
            BuiltIn::Realloc => {
                return count(2).and_then(|()| self.reallocation(arguments[0], arguments[1], span));
            }
            BuiltIn::New => {
                let target = count(1).and_then(|()| self.target(arguments[0]))?;
                let of = self
                    .target_of(target.of)
                    .ok_or_else(|| Diagnostic::error(span, "`new` needs a pointer"))?;
                return self
                    .allocate_one(of, span)
                    .and_then(|value| self.store(target, value, span));
            }
            BuiltIn::Free => count(1)
                .and_then(|()| self.terms_of(arguments))
                .and_then(|pointer| self.primitive(Memory::Free, pointer, span))?,
            BuiltIn::Step(operator) => {
                let Typed { term: target, of } =
                    check_count(arguments, 1..=2, span).and_then(|()| self.target(arguments[0]))?;
                let update = Update::with(operator).narrowed(self.narrowing(of));
                let value = if let Some(&step) = arguments.get(1) {
                    self.term(step)?
                } else {
                    self.literal(Literal::Int(1), span)?
                };
                self.add(Term::Assign { target, update, value }, span)?
            }
            BuiltIn::Return => check_count(arguments, 0..=1, span)
                .and_then(|()| self.returned(arguments.first().copied(), span))?,
            BuiltIn::Lacking(feature) => return Err(lacks(span, feature)),
        };
        Ok(Typed { term, of: TypeId::UNKNOWN })
    }

    /// A built-in operation as a function, so that it can be passed or partly applied.
    fn wrapped(&mut self, primitive: Primitive, arity: usize, span: Span) -> Lowered<TermId> {
        let parameters: Vec<_> =
            ["a", "b"][..arity].iter().map(|name| self.terms.name(name)).collect();
        let operands = parameters
            .iter()
            .map(|&name| self.add(Term::Name(name), span))
            .collect::<Lowered<_>>()?;
        let (body, modes) =
            (self.primitive(primitive, operands, span)?, vec![Some(Mode::Value); arity]);
        self.add(Term::Function(Function { modes, ..Function::new(parameters, body) }.into()), span)
    }
}

fn check_count(
    arguments: &[ExpressionId],
    wanted: std::ops::RangeInclusive<usize>,
    span: Span,
) -> Lowered<()> {
    let message = || format!("this takes {}", counted(*wanted.end() as u64, "argument"));
    if wanted.contains(&arguments.len()) { Ok(()) } else { Err(Diagnostic::error(span, message())) }
}
