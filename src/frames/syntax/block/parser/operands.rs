//! Names, literals and brackets, with the calls, indexes and fields after them.

use super::super::built_ins::{self, BuiltIn};
use super::super::lexer::Kind;
use super::super::tree::{Expression, ExpressionId, Extent, Heading, Routine, Type, TypeId};
use super::expressions::SUM;
use super::{Parsed, Parser};
use crate::frames::term::{Literal, Standard, Update};
use crate::source::{Diagnostic, Span};

impl<'a> Parser<'a> {
    pub(super) fn postfix(&mut self) -> Parsed {
        let start = self.token().span;
        let mut whole = self.atom()?;
        loop {
            let opening = self.token().span;
            let next = if self.eat("(") {
                Expression::Call(whole, self.arguments(opening)?)
            } else if self.eat("[") {
                let mut indexes = self.separated(",", Self::expression)?;
                self.close("]", opening)?;
                let last = indexes.pop().unwrap_or(whole);
                let row = indexes
                    .into_iter()
                    .fold(whole, |row, index| self.add(Expression::Element(row, index), start));
                Expression::Element(row, last)
            } else if self.eat("↑") {
                Expression::Dereference(whole)
            } else if self.sees(". ->")
                && self.ahead(1).name().is_some()
                && !self.ahead(1).starts_line
            {
                self.member(whole)?
            } else if self.eat("'") {
                self.attribute(whole)?
            } else if let Some(operator) = self.eat_step() {
                Expression::Assign {
                    target: whole,
                    update: Update::Combine { operator, gives_old_value: true, cast: None },
                    value: self.add(Expression::Step, opening),
                }
            } else {
                return Ok(whole);
            };
            whole = self.add(next, start);
        }
    }

    fn member(&mut self, whole: ExpressionId) -> Parsed<Expression<'a>> {
        let is_arrow = self.sees("->");
        self.position += 1;
        if self.tree.notation.indexes_in_parentheses && self.eat("all") {
            return Ok(Expression::Dereference(whole));
        }
        Ok(Expression::Member { whole, field: self.name("a field")?, is_arrow })
    }

    /// Ada's `A'Length` and its like, after the `'`.
    fn attribute(&mut self, whole: ExpressionId) -> Parsed<Expression<'a>> {
        let of_array = [
            ("first", Standard::FirstIndex),
            ("last", Standard::LastIndex),
            ("length", Standard::Length),
        ];
        let found = of_array.into_iter().find(|(word, _)| self.is_at(self.position, word));
        if !self.is_at(self.position, "first last length image img access range") {
            return Err(self.lacks("such attribute"));
        }
        let (is_access, is_range) =
            (self.is_at(self.position, "access"), self.is_at(self.position, "range"));
        self.position += 1;
        Ok(match found {
            Some((_, operation)) => Expression::Standard(operation, vec![whole]),
            None if is_access => Expression::AddressOf(whole),
            None if is_range => {
                let [first, last] = [Standard::FirstIndex, Standard::LastIndex].map(|end| {
                    self.add(Expression::Standard(end, vec![whole]), self.tree.span(whole))
                });
                Expression::Among(whole, vec![(first, Some(last))])
            }
            None if self.sees("(") => Expression::Padded(vec![self.atom()?]),
            None => Expression::Padded(vec![whole]),
        })
    }

    /// After the opening bracket.
    fn arguments(&mut self, opening: Span) -> Parsed<Vec<ExpressionId>> {
        let arguments =
            if self.sees(")") { Vec::new() } else { self.separated(",", Self::argument)? };
        self.close(")", opening).map(|()| arguments)
    }

    /// With the width and decimals that Pascal writes after it.
    fn argument(&mut self) -> Parsed {
        let start = self.token().span;
        if self.sees_next("=>") {
            if !self.eat("width item") {
                return Err(self.lacks("named arguments"));
            }
            self.position += 1;
        }
        if !self.tree.notation.is_of_algol {
            return self.expression();
        }
        let parts = self.separated(":", Self::expression)?;
        Ok(if parts.len() == 1 { parts[0] } else { self.add(Expression::Padded(parts), start) })
    }

    pub fn atom(&mut self) -> Parsed {
        let (start, kind) = (self.token().span, self.token().kind.clone());
        if self.sees("(")
            && let Some(of) = self.bracketed_type()?
        {
            let operand = self.nested(Self::unary)?;
            return Ok(self.add(Expression::Cast(of, operand), start));
        }
        self.position += 1;
        let atom = match kind {
            Kind::Int(digits) => match digits
                .and_then(|digits| i64::try_from(self.in_its_radix(digits, start)).ok())
            {
                Some(number) => Expression::Literal(Literal::Int(number)),
                None => {
                    return Err(Diagnostic::error(start, "this integer does not fit in 64 bits"));
                }
            },
            Kind::Real(real) => Expression::Literal(Literal::Float(real.to_bits())),
            Kind::Character(byte) => Expression::Literal(Literal::Character(byte)),
            Kind::Text(text) => {
                Expression::Literal(Literal::Text(self.with_next_strings(text.to_vec())))
            }
            Kind::Mark(truth @ ("true" | "false")) => {
                Expression::Literal(Literal::Bool(truth == "true"))
            }
            Kind::Name(spelling) => self.named(spelling)?,
            Kind::Mark("(") => return self.parenthesised(start),
            Kind::Mark("[")
                if self.tree.is_c
                    && self.is_at(self.after_brackets(self.position - 1).unwrap_or(0), "(") =>
            {
                return Err(self.lacks(
                    "lambdas of C++; write `#(x) x + 1`, which shares the variables around it",
                ));
            }
            Kind::Mark("[") => {
                let items = self.list("]")?;
                self.close("]", start).map(|()| Expression::Collection(items))?
            }
            Kind::Mark("{") => self.aggregate("}", start)?,
            Kind::Mark("#" | "function") if self.sees("(") => self.lambda(start)?,
            Kind::Mark("::") => Expression::Global(self.name("a name")?),
            Kind::Mark("new") => self.creation()?,
            Kind::Mark("if") if self.tree.notation.is_of_algol => {
                let condition = self.expression()?;
                let then = self.expect("then").and_then(|()| self.expression())?;
                Expression::Conditional([
                    condition,
                    then,
                    self.expect("else").and_then(|()| self.expression())?,
                ])
            }
            Kind::Mark(_) | Kind::Comment | Kind::Invalid(_) | Kind::End => {
                self.position -= 1;
                return Err(self.expected("an expression"));
            }
        };
        Ok(self.add(atom, start))
    }

    /// C joins strings that follow each other.
    fn with_next_strings(&mut self, mut text: Vec<u8>) -> Vec<u8> {
        while let Kind::Text(more) = &self.token().kind
            && self.tree.is_c
        {
            text.extend_from_slice(more);
            self.position += 1;
        }
        text
    }

    fn parenthesised(&mut self, start: Span) -> Parsed {
        if self.eat(")") {
            return Ok(self.literal(Literal::Unit));
        }
        let inside = self.position..self.after_brackets(self.position - 1).unwrap_or(0);
        let whole = if self.tree.notation.is_of_algol
            && !self.outside_brackets(inside, ", =>").is_empty()
        {
            self.aggregate(")", start)?
        } else {
            let parts = self.separated(",", Self::expression)?;
            self.close(")", start)?;
            if let [only] = parts[..] {
                return Ok(only);
            } else if !self.tree.is_c {
                return Err(Diagnostic::error(start.to(self.previous()), "Block has no tuples"));
            }
            Expression::Commas(parts)
        };
        Ok(self.add(whole, start))
    }

    fn aggregate(&mut self, closing: &str, opening: Span) -> Parsed<Expression<'a>> {
        let mut items = Vec::new();
        while !self.sees(closing) {
            let is_designated = self.eat(".") || self.sees_next("=>");
            let field = if is_designated {
                Some(self.name("the name of a field, or `others`")?)
            } else {
                None
            };
            self.position += usize::from(is_designated);
            items.push((field, self.expression()?));
            if !self.eat(",") {
                break;
            }
        }
        self.close(closing, opening).map(|()| Expression::Aggregate(items))
    }

    fn lambda(&mut self, span: Span) -> Parsed<Expression<'a>> {
        let heading = Heading {
            name: "",
            span,
            parameters: self.parameters()?.into(),
            result: TypeId::UNKNOWN,
            returns_reference: false,
            is_pythons: false,
        };
        self.eat("->");
        let routine = Routine { body: self.braced_function_body(&heading)?, heading };
        Ok(Expression::Lambda(routine.into()))
    }

    /// What follows `new`.
    fn creation(&mut self) -> Parsed<Expression<'a>> {
        let mut of = if self.sees("[") { TypeId::INTEGER } else { self.specifier()? };
        while self.eat("*") {
            of = self.add_type(Type::Pointer(of));
        }
        of = self.dimensions(of)?;
        let is_sized =
            matches!(self.tree.types[of.0], Type::Array { extent: Extent::Length(_), .. });
        let opening = self.token().span;
        let arguments = match () {
            () if self.sees("{") || self.eat("'") => vec![self.atom()?],
            () if self.eat("(") => self.arguments(opening)?,
            () => Vec::new(),
        };
        if is_sized && self.written(opening) == "(" && !arguments.is_empty() {
            return Err(Diagnostic::error(opening, "the first values of a new array go in braces"));
        }
        Ok(Expression::New { of, arguments })
    }

    pub fn built_in(&self, name: &str) -> Option<BuiltIn> {
        let notation = self.tree.notation;
        (!self.tree.declared.contains(name))
            .then(|| built_ins::named(name, notation.built_ins, notation.lexis.ignores_case))
            .flatten()
    }

    /// The name has just been read.
    fn named(&mut self, spelling: &'a str) -> Parsed<Expression<'a>> {
        let (at, start) = (self.position - 1, self.previous());
        if self.tree.declared.contains(spelling) {
            return Ok(Expression::Name(spelling));
        }
        // Such as `System.out.println`.
        for dots in [2, 1] {
            let is_dotted = (0..dots).all(|nth| self.is_at(at + 2 * nth + 1, "."));
            let whole = self.written(start.to(self.token_at(at + 2 * dots).span));
            if is_dotted && self.built_in(whole).is_some() {
                self.position += 2 * dots;
                return Ok(Expression::Name(whole));
            }
        }
        Ok(match () {
            () if self.is_at(at, "NULL null nil nullptr None") => {
                Expression::Literal(Literal::Null)
            }
            () if self.is_at(at, "True TRUE False FALSE") => {
                Expression::Literal(Literal::Bool(spelling.starts_with(['T', 't'])))
            }
            () if self.is_at(at, "EOF") && self.tree.is_c => Expression::Literal(Literal::Int(-1)),
            () if self.is_at(at, "INT_MAX") => Expression::Literal(Literal::Int(i32::MAX.into())),
            () if self.is_at(at, "INT_MIN") => Expression::Literal(Literal::Int(i32::MIN.into())),
            () if self.is_at(at, "maxint") => Expression::Literal(Literal::Int(i16::MAX.into())),
            () if self.is_at(at, "endl") => Expression::Literal(Literal::Text(b"\n".into())),
            () if self.is_at(at, "cout cerr") && self.eat("<<") => {
                Expression::Print(self.stream_items()?)
            }
            () if self.is_at(at, "cin") && self.eat(">>") => {
                Expression::Read(self.separated(">>", |parser| parser.operation(SUM))?)
            }
            () if self.is_at(at, "sizeof") => match self.bracketed_type()? {
                Some(of) => Expression::SizeOfType(of),
                None => Expression::SizeOf(self.nested(Self::unary)?),
            },
            () if self.sees_bare_arguments(spelling) => {
                let callee = self.add(Expression::Name(spelling), start);
                Expression::Call(callee, self.list(";")?)
            }
            () => Expression::Name(spelling),
        })
    }

    /// As in `print x, y`.
    fn sees_bare_arguments(&self, callee: &str) -> bool {
        let takes_them = matches!(
            self.built_in(callee),
            Some(BuiltIn::Primitive(_, None) | BuiltIn::Print { .. } | BuiltIn::Read { .. })
        );
        let is_operand =
            (self.token().mark().is_none() && !self.is_at_end()) || self.sees("- ! true false");
        takes_them && is_operand && !(self.token().starts_line && self.tree.notation.is_of_algol)
    }

    fn stream_items(&mut self) -> Parsed<Vec<ExpressionId>> {
        self.separated("<<", |parser| {
            let start = parser.token().span;
            if !parser.eat("setw") {
                return parser.operation(SUM);
            }
            let width = parser.atom()?;
            let value = parser.expect("<<").and_then(|()| parser.operation(SUM))?;
            Ok(parser.add(Expression::Padded(vec![value, width]), start))
        })
    }
}
