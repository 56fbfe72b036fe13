//! Names and calls. An operator that has all its operands is no call.

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::parser::unsupported;
use crate::frames::syntax::ocaml::scope::{Meaning, Operator};
use crate::frames::syntax::ocaml::tree::{Expression, ExpressionId, Path};
use crate::frames::syntax::ocaml::types::{DeclarationId, Node, TypeId};
use crate::frames::term::builtin::Operation;
use crate::frames::term::format::{self, Piece, Size};
use crate::frames::term::program::OtherText;
use crate::frames::term::{Builtin, Function, Literal, Term, TermId};
use crate::source::{Diagnostic, Span};

enum Callee {
    Term(TermId),
    Operator(Operator, usize),
}

impl Checker {
    fn name(&mut self, path: &Path) -> Checked<(Callee, TypeId)> {
        let value = self.scope.value(path).map_err(|error| {
            match self.being_defined.contains(&path.written()) && error.related.is_empty() {
                true => Diagnostic::error(
                    path.span,
                    format!(
                        "`{}` is not defined inside its own definition: write `let rec`",
                        path.name
                    ),
                ),
                false => error,
            }
        })?;
        let own =
            if value.is_polymorphic { self.types.instance(value.scheme) } else { value.scheme };
        self.note_type(path.span, own);
        let name = match value.meaning {
            Meaning::Operator(operator, arity) => {
                return Ok((Callee::Operator(operator, arity), own));
            }
            Meaning::Local(name) => name,
            Meaning::Global(phrase, name) => {
                if let Some(cause) = self.states.get(phrase).and_then(|state| state.doubt) {
                    let message = format!(
                        "`{}` is not known here, since a phrase that is not supported may have changed it",
                        path.name
                    );
                    return Err(
                        Diagnostic::warning(path.span, message).with_related(cause, "this one")
                    );
                }
                self.uses.push((phrase, name));
                name
            }
        };
        Ok((Callee::Term(self.add(Term::Name(name), path.span)?), own))
    }

    /// What a function of this type takes and gives. `None` if it cannot be a function.
    pub(super) fn sides(&mut self, function: TypeId) -> Option<[TypeId; 2]> {
        let expanded = self.types.expanded(function);
        if let Node::Arrow(sides) = *self.types.node(expanded) {
            return Some(sides);
        }
        let sides = [self.types.variable(), self.types.variable()];
        let arrow = self.types.add(Node::Arrow(sides));
        self.types.unify(function, arrow).ok().map(|()| sides)
    }

    pub(super) fn application(
        &mut self,
        callee: ExpressionId,
        arguments: &[ExpressionId],
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let tree = self.file.tree.clone();
        let (own, whole) = match &tree[callee] {
            Expression::Name(path) => self.name(path)?,
            _ => self.inferred(callee).map(|(term, own)| (Callee::Term(term), own))?,
        };
        let (mut result, mut parameters) = (whole, Vec::new());
        for &argument in arguments {
            let sides = self.sides(result).ok_or_else(|| {
                self.not_a_function(
                    whole,
                    parameters.len() + 1,
                    tree.span(callee),
                    tree.span(argument),
                )
            })?;
            parameters.push(sides[0]);
            result = sides[1];
        }
        // As in a call, the function that a value is piped into comes first.
        let mut order: Vec<_> = (0..arguments.len()).collect();
        if matches!(own, Callee::Operator(Operator::Pipe, _)) && order.len() > 1 {
            order.swap(0, 1);
        }
        let mut terms = order
            .iter()
            .map(|&index| {
                self.expression(arguments[index], parameters[index])
                    .map_err(|error| self.with_advice(error, callee, arguments[index]))
            })
            .collect::<Checked<Vec<_>>>()?;
        if order.first() == Some(&1) {
            terms.swap(0, 1);
        }
        self.expect(result, expected, span)?;
        match own {
            Callee::Term(term)
                if let Some(Expression::Literal(text @ Literal::Text(_))) =
                    arguments.first().map(|&first| &tree[first]) =>
            {
                self.call_with_text(term, text, &terms, span)
            }
            Callee::Term(term) => self.call(term, &terms, span),
            Callee::Operator(operator, arity) if terms.len() >= arity => {
                let applied = self.operate(operator, &terms[..arity], span)?;
                self.call(applied, &terms[arity..], span)
            }
            Callee::Operator(operator, arity) => {
                let function = self.function_of(
                    &["x", "y", "z"][..arity],
                    tree.span(callee),
                    |own, operands| own.operate(operator, operands, tree.span(callee)),
                )?;
                self.call(function, &terms, span)
            }
        }
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId], span: Span) -> Checked {
        match &self.program.terms[callee] {
            _ if arguments.is_empty() => Ok(callee),
            Term::Call { callee, arguments: earlier } => self.add(
                Term::Call { callee: *callee, arguments: [earlier, arguments].concat() },
                span,
            ),
            _ => self.add(Term::Call { callee, arguments: arguments.to_vec() }, span),
        }
    }

    /// A `printf` or `sprintf` that has all its arguments needs no function for its format.
    fn call_with_text(
        &mut self,
        callee: TermId,
        text: &Literal,
        arguments: &[TermId],
        span: Span,
    ) -> Checked {
        let terms = &self.program.terms;
        let is_whole = terms[arguments[0]]
            .as_function()
            .is_some_and(|format| format.parameters.len() == arguments.len());
        let is_of_library = |name| {
            self.uses.iter().any(|&(phrase, own)| {
                own == name
                    && self
                        .program
                        .phrases
                        .get(phrase)
                        .is_some_and(|own| own.span.start >= OtherText::LIBRARY_BASE)
            })
        };
        let prints = match terms[callee].as_name().map(|name| (name, terms.spelling(name))) {
            Some((name, spelling @ ("Printf.printf" | "Printf.sprintf")))
                if is_whole && is_of_library(name) =>
            {
                spelling == "Printf.printf"
            }
            _ => return self.call(callee, arguments, span),
        };
        let (name, place) = (terms[callee].as_name(), terms.span(arguments[0]));
        if let Some(unused) = self.uses.iter().rposition(|&(_, own)| Some(own) == name) {
            self.uses.remove(unused);
        }
        let text = self.constant(text.clone(), place)?;
        let filled = self.builtin(Builtin::Format, &[&[text], &arguments[1..]].concat(), span)?;
        if prints {
            self.builtin(Builtin::Other(Operation::PrintString), &[filled], span)
        } else {
            Ok(filled)
        }
    }

    fn function_of(
        &mut self,
        parameters: &[&str],
        span: Span,
        body: impl FnOnce(&mut Self, &[TermId]) -> Checked,
    ) -> Checked {
        let parameters: Vec<_> =
            parameters.iter().map(|spelling| self.hidden_name(spelling)).collect();
        let uses = parameters
            .iter()
            .map(|&name| self.add(Term::Name(name), span))
            .collect::<Checked<Vec<_>>>()?;
        let body = body(self, &uses)?;
        self.add(Term::Function(Function::new(parameters, body).into()), span)
    }

    fn operate(&mut self, operator: Operator, operands: &[TermId], span: Span) -> Checked {
        match operator {
            Operator::Unary(own) => self.add(Term::Unary(own, operands[0]), span),
            Operator::Binary(own) => self.add(Term::Binary(own, operands[0], operands[1]), span),
            Operator::Builtin(own) => self.builtin(own, operands, span),
            Operator::Raise(layout) => {
                let exception = layout
                    .map_or(Ok(operands[0]), |layout| self.construct(layout, operands, span))?;
                self.add(Term::Raise(exception), span)
            }
            Operator::Identity => Ok(operands[0]),
            Operator::Apply => self.call(operands[0], &operands[1..], span),
            Operator::Pipe => self.call(operands[1], &operands[..1], span),
        }
    }

    /// A format is a function: of what to do with the text, and of a value for each conversion.
    pub(super) fn format(&mut self, text: &[u8], expected: TypeId, span: Span) -> Checked {
        let pieces = format::pieces(text).map_err(|letter| match letter {
            Some(letter) if b"athHlLnN{(#".contains(&letter) => {
                unsupported(span, &format!("conversion `%{}`", char::from(letter)))
            }
            _ => Diagnostic::error(
                span,
                "this format has a `%` that starts no conversion; write `%%` for the sign itself",
            ),
        })?;
        let mut arguments = Vec::new();
        for piece in pieces {
            let Piece::Conversion(own) = piece else { continue };
            arguments.extend(
                [own.width, own.precision]
                    .into_iter()
                    .filter(|&size| size == Some(Size::Argument))
                    .map(|_| DeclarationId::INT),
            );
            arguments.push(match own.letter {
                b's' | b'S' => DeclarationId::STRING,
                b'c' | b'C' => DeclarationId::CHAR,
                b'b' | b'B' => DeclarationId::BOOL,
                b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => DeclarationId::FLOAT,
                _ => DeclarationId::INT,
            });
        }
        let [channel, printed, result] = [(); 3].map(|()| self.types.variable());
        let function = arguments.iter().rfold(result, |rest, &own| {
            let argument = self.simple_type(own);
            self.types.arrow(argument, rest)
        });
        let found = self.types.named(DeclarationId::FORMAT, &[function, channel, printed, result]);
        self.expect(found, expected, span)?;
        let parameters: Vec<_> =
            ["finish"].into_iter().chain(arguments.iter().map(|_| "value")).collect();
        self.function_of(&parameters, span, |own, operands| {
            let text = own.constant(Literal::Text(text.to_vec()), span)?;
            let filled = own.builtin(Builtin::Format, &[&[text], &operands[1..]].concat(), span)?;
            own.call(operands[0], &[filled], span)
        })
    }
}
