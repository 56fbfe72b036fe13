//! Variables and functions.

use std::collections::HashSet;

use super::super::tree::{
    Expression, Extent, Heading, Routine, RoutineBody, Statement, StatementId, Storage, Type,
    TypeId, Variable,
};
use super::loops::Frame;
use super::values::Blank;
use super::{Enclosing, Lowered, Lowerer, Meaning, too_large};
use crate::frames::settings::{Mode, Scope};
use crate::frames::term::{
    Binding, Cast, Function, Group, LARGEST_TERM, Literal, Memory, Name, Primitive, Term, TermId,
};
use crate::source::{Diagnostic, Span, nesting};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn undeclared_variables(&mut self) -> Lowered<Vec<TermId>> {
        let known = self.known;
        let declare = |&(name, span): &(&'a str, Span)| {
            self.warn(
                span,
                format!("`{name}` is never declared, so it is taken for a global variable"),
            );
            self.declaration(&Variable::new(name, span, TypeId::UNKNOWN, None))
        };
        known.undeclared.iter().map(declare).collect()
    }

    /// A variable of the reader's own, which no name of the program can mean.
    pub(super) fn hidden_variable(
        &mut self,
        spelling: &str,
        value: TermId,
        span: Span,
    ) -> Lowered<(Name, TermId)> {
        let name = if self.tree.text.contains(spelling) {
            self.terms.distinct_name(spelling)
        } else {
            self.terms.fresh_name(spelling)
        };
        Ok((name, self.add(Term::Declare { name, value, is_constant: false }, span)?))
    }

    pub(super) fn declaration(
        &mut self,
        &Variable { name, span, mut of, value, is_constant, is_var, storage }: &Variable<'a>,
    ) -> Lowered {
        let (is_local, end) =
            (!self.enclosing.is_empty(), Span { start: span.end.saturating_sub(1), ..span });
        // Its type is known in its own first value, as in `malloc(sizeof *p)`.
        if matches!(self.kind(of), Type::Pointer(_)) {
            self.bind(name, Meaning::Variable { of, constant: None, is_local });
        }
        let is_set = |first: &_| {
            matches!(
                self.tree[*first],
                Expression::Aggregate(_) | Expression::Collection(_) | Expression::Literal(_)
            )
        };
        let mut first = match (value, storage) {
            (Some(target), Storage::Alias) => {
                let pointer = self.address(target, self.tree.span(target))?.term;
                self.primitive(
                    Primitive::Convert(Cast::Alias),
                    vec![pointer],
                    self.tree.span(target),
                )?
            }
            (None, Storage::Alias) => {
                return Err(Diagnostic::error(span, "a reference needs a variable to stand for"));
            }
            (Some(value), _) if of == TypeId::UNKNOWN && (is_constant || !is_set(&value)) => {
                let own = self.expression(value)?;
                // Only a constant or a pointer takes the type of its first value.
                of = Some(own.of)
                    .filter(|&own| is_constant || matches!(self.kind(own), Type::Pointer(_)))
                    .unwrap_or(of);
                own.term
            }
            (Some(value), _) => self.first_value(value, of)?,
            (None, _) => self.blank(
                of,
                if is_local && storage == Storage::Automatic { Blank::Local } else { Blank::Zeros },
                if self.tree.text.is_char_boundary(end.start as usize) { end } else { span },
            )?,
        };
        if matches!(self.kind(of), Type::Range(..)) && self.tree.notation.indexes_in_parentheses {
            self.warn(span, format!("Block does not check that `{name}` stays in its range, so it raises no `Constraint_Error`"));
        }
        let mut constant = value.filter(|_| is_constant).and_then(|value| self.constant(value));
        if !is_local && let Some(literal) = self.overrides.claim(name) {
            (first, constant) = (self.literal(literal, span)?, None);
        }
        if let (
            Type::Array { extent: Extent::Open, element },
            Term::Primitive(Primitive::Array, operands),
        ) = (self.kind(of), &self.terms[first])
            && let Term::Literal(Literal::Int(length)) = self.terms[operands[0]]
        {
            of = self.array_type(Extent::Counted(length), element);
        }
        if is_var {
            self.note_hoisted(name, span);
        }
        let name = self.bind(
            name,
            Meaning::Variable { of, constant, is_local: is_local && storage == Storage::Automatic },
        );
        if storage == Storage::Static {
            first = self.static_cell(name, first, span)?;
        }
        self.terms.aliases.extend((storage != Storage::Automatic).then_some(name));
        self.add(Term::Declare { name, value: first, is_constant }, span)
    }

    /// The first value is worked out only once, unless that takes no step.
    fn static_cell(&mut self, name: Name, first: TermId, span: Span) -> Lowered {
        let index = self.statics;
        self.note_effect();
        self.statics += 1;
        let made = self.primitive(Memory::Static(index, name), vec![first], span)?;
        if self.terms.descendants(first).all(|id| {
            matches!(self.terms[id], Term::Literal(_) | Term::Primitive(Primitive::Convert(_), _))
        }) {
            return Ok(made);
        }
        let (condition, then) = (
            self.primitive(Memory::HasStatic(index, name), Vec::new(), span)?,
            self.primitive(Memory::Static(index, name), Vec::new(), span)?,
        );
        self.add(Term::If { condition, then, otherwise: made }, span)
    }

    /// Where a function is used before it is defined, the variables between the two go first, so
    /// that the functions are consecutive and see each other.
    pub(super) fn in_order_of_need(&self, statements: &[StatementId]) -> Vec<StatementId> {
        let mut all = statements.to_vec();
        let is_function = |id: &StatementId| {
            matches!(self.tree[*id], Statement::Routine(_) | Statement::Prototype)
        };
        for run in all.chunk_by_mut(|one, next| {
            self.tree[*one].is_declaration() && self.tree[*next].is_declaration()
        }) {
            let is_needed = |&id: &StatementId| matches!(&self.tree[id], Statement::Variable(Variable { name, .. }) | Statement::Routine(Routine { heading: Heading { name, .. }, .. }) if self.known.used_early.contains(name));
            let may_look_ahead = |&id: &StatementId| {
                matches!(self.tree[id], Statement::Prototype)
                    || (is_function(&id) && (self.tree.notation.is_algol_60 || self.tree.is_c))
            };
            let first = run.iter().position(may_look_ahead).filter(|_| run.iter().any(is_needed));
            let last = if !self.tree.is_c {
                Some(run.len() - 1)
            } else {
                run.iter().rposition(is_function)
            };
            let is_called = |&id: &StatementId| matches!(self.tree[id], Statement::Variable(Variable { value: Some(value), .. }) if self.tree.text[self.tree.span(value).range()].contains('(') && self.constant(value).is_none() && !matches!(self.tree[value], Expression::New { .. }));
            if let Some(stretch) = first.zip(last).map(|(first, last)| &mut run[first..=last])
                && self.settings.scope == Scope::Static
            {
                stretch.sort_by_key(|id| u8::from(is_function(id)) + 2 * u8::from(is_called(id)));
            }
        }
        all
    }

    /// Consecutive functions, which see each other.
    pub(super) fn function_group(
        &mut self,
        routines: &[(&Routine<'a>, Span)],
    ) -> Lowered<Option<TermId>> {
        let Some(((_, first), (_, last))) = routines.first().zip(routines.last()) else {
            return Ok(None);
        };
        let names: Vec<_> = routines
            .iter()
            .map(|(own, _)| self.bind(own.heading.name, Meaning::Routine(own.heading.clone())))
            .collect();
        let (mut bindings, mut seen) = (Vec::new(), HashSet::new());
        for (own, _) in routines.iter().filter(|(own, _)| !seen.insert(own.heading.name)) {
            self.warn(own.heading.span, format!("Block has no overloading: every call of `{}` goes to the last function of that name", own.heading.name));
        }
        let mut size = 0;
        for (&(routine, whole), name) in routines.iter().zip(names) {
            let value = self.function(routine, whole)?;
            size += self.terms.size(value);
            if size > LARGEST_TERM {
                return Err(too_large(routine.heading.span));
            }
            bindings.push(Binding {
                name,
                span: self.forced_span.unwrap_or(routine.heading.span),
                value,
            });
        }
        self.add(Term::Functions(Group { bindings, recursive: true }), first.to(*last)).map(Some)
    }

    pub(super) fn function(
        &mut self,
        Routine { heading, body }: &Routine<'a>,
        span: Span,
    ) -> Lowered {
        let (usual, is_procedure) = (self.settings.pass, heading.result == TypeId::VOID);
        if let Some(own) = heading.parameters.iter().find(|own| {
            own.mode.is_none() && self.tree.notation.is_algol_60 && usual == Mode::Value
        }) {
            self.note(heading.span, format!("`{}` is passed by value; Algol 60 would pass it by name, as `--pass name` does", own.name));
        }
        self.found.has_reals |= heading.parameters.iter().any(|own| self.is_real(own.of));
        let caught = std::mem::take(&mut self.caught);
        self.frames.push(Frame::Function);
        self.enclosing.push(Enclosing {
            heading: heading.clone(),
            result: None,
            outer: Vec::new(),
            block: self.blocks + 1,
        });
        let (parameters, body) = self.in_own_scope(|lowerer| {
            let parameters: Vec<_> = heading
                .parameters
                .iter()
                .map(|own| lowerer.bind(own.name, Meaning::Parameter(own.of)))
                .collect();
            lowerer.routine_body(body).map(|body| (parameters, body))
        })?;
        self.enclosing.pop();
        self.frames.pop();
        self.caught = caught;
        let is_copy = |&position: &usize| {
            let own = heading.parameters[position];
            matches!(own.mode.unwrap_or(usual), Mode::Value | Mode::Const)
                && self.is_copied(own.of)
                && (own.mode.is_none() || !self.tree.is_c)
        };
        let function = Function {
            modes: heading.parameters.iter().map(|own| own.mode).collect(),
            is_procedure,
            copied: (0..parameters.len()).filter(is_copy).collect(),
            ..Function::new(parameters, body)
        };
        self.add(Term::Function(function.into()), span)
    }

    fn routine_body(&mut self, body: &RoutineBody) -> Lowered {
        let depth = self.enclosing.len() - 1;
        let heading = self.enclosing[depth].heading.clone();
        let body = match *body {
            RoutineBody::Expression(value) => return self.value_for(value, heading.result),
            RoutineBody::Statements(ref body) => body,
        };
        let mut statements = Vec::new();
        for parameter in heading.parameters.iter() {
            statements.extend(self.second_name(parameter.name, heading.span)?);
        }
        // As in Python, unless the program is pseudocode that declares its variables.
        let (known, place) = (self.known, heading.span.start);
        for &(_, name) in known
            .locals
            .range((place, "")..(place + 1, ""))
            .filter(|_| !self.tree.declares_variables)
        {
            let (value, meaning) = (
                self.literal(Literal::Unset, heading.span)?,
                Meaning::Variable { of: TypeId::UNKNOWN, constant: None, is_local: true },
            );
            let name = self.bind(name, meaning);
            statements
                .push(self.add(Term::Declare { name, value, is_constant: false }, heading.span)?);
        }
        if self.known.assign_result.contains(&heading.span.start) {
            let first = self.blank(heading.result, Blank::Local, heading.span)?;
            let (result, declaration) = self.hidden_variable("result", first, heading.span)?;
            self.enclosing[depth].result = Some(result);
            statements.push(declaration);
        }
        let has_result = heading.result != TypeId::VOID
            && Some(heading.name) != self.tree.main
            && !self.tree.notation.is_of_algol;
        statements.extend(
            self.statements(
                &body.statements,
                has_result && self.enclosing[depth].result.is_none(),
            )?,
        );
        if let Some(result) = self.enclosing[depth].result {
            statements.push(self.add(Term::Name(result), body.last)?);
        }
        let whole = self.add(Term::Sequence(statements), body.last)?;
        if heading.result == TypeId::VOID { self.without_result(whole) } else { Ok(whole) }
    }

    /// A procedure's body, changed so that a final assignment gives no value. A final call stays
    /// in tail position.
    pub(super) fn without_result(&mut self, id: TermId) -> Lowered {
        let (mut term, span) = (self.terms[id].clone(), self.terms.span(id));
        let is_statement = self.terms.is_braced(id)
            || matches!(term, Term::Try { .. })
            || matches!(term, Term::If { then, .. } if self.terms.is_braced(then));
        if !is_statement {
            return Ok(id);
        }
        let (is_sequence, is_choice) =
            (matches!(term, Term::Sequence(_)), matches!(term, Term::If { .. }));
        let mut endings = term.children_mut();
        endings.drain(
            ..if is_sequence { endings.len().saturating_sub(1) } else { usize::from(is_choice) },
        );
        let is_assignment = endings.iter().any(|ending| {
            matches!(
                self.terms[**ending],
                Term::Assign { .. } | Term::Primitive(Primitive::Memory(Memory::Overwrite), _)
            )
        });
        for ending in endings {
            *ending = nesting::descend(|| self.without_result(*ending))?;
        }
        if let (Term::Sequence(statements), true) = (&mut term, is_assignment) {
            statements.push(self.literal(Literal::Unit, span)?);
        }
        self.add(term, span)
    }
}
