//! Expressions, from assignment down to atoms.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::frames::settings::Mode;
use crate::frames::term::{Binary, Function, Literal, Primitive, Term, TermId, Unary, Update};
use crate::source::{Diagnostic, Span};

/// An operator, and how tightly it binds.
fn binary(mark: &str) -> Option<(Binary, u8)> {
    Some(match mark {
        "||" => (Binary::OrElse, 1),
        "&&" => (Binary::AndAlso, 2),
        "==" => (Binary::Equal, 3),
        "!=" => (Binary::NotEqual, 3),
        "<" => (Binary::Less, 4),
        "<=" => (Binary::LessOrEqual, 4),
        ">" => (Binary::Greater, 4),
        ">=" => (Binary::GreaterOrEqual, 4),
        "+" => (Binary::Add, 5),
        "-" => (Binary::Subtract, 5),
        "*" => (Binary::Multiply, 6),
        "/" => (Binary::Divide, 6),
        "%" => (Binary::Remainder, 6),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed {
        self.nested(|parser| {
            let start = parser.token().span;
            let left = parser.operation(1)?;
            let update = match parser.mark_at(parser.position) {
                Some("?") => return parser.choice(left, start),
                Some("=") => Update::Replace,
                Some(mark) if let Some((operator, _)) = mark.strip_suffix('=').and_then(binary) => {
                    Update::Combine(operator)
                }
                _ => return Ok(left),
            };
            parser.position += 1;
            let value = parser.expression()?;
            match (update, &parser.terms[left]) {
                // The variable is read first, since the right side may change it.
                (Update::Combine(operator), Term::Name(_)) => {
                    let value = parser.combination(operator, left, value, start)?;
                    parser.assignment(left, Update::Replace, value, start)
                }
                _ => parser.assignment(left, update, value, start),
            }
        })
    }

    /// Expressions with commas between them, up to but not including `end`.
    pub fn list(&mut self, end: &str) -> Parsed<Vec<TermId>> {
        let mut items = Vec::new();
        while !self.sees(end) && (items.is_empty() || self.eat(",")) {
            items.push(self.expression()?);
        }
        Ok(items)
    }

    fn choice(&mut self, condition: TermId, start: Span) -> Parsed {
        self.expect("?")?;
        let then = self.expression()?;
        self.expect(":")?;
        let otherwise = self.expression()?;
        self.add(Term::If { condition, then, otherwise }, start)
    }

    fn assignment(&mut self, target: TermId, update: Update, value: TermId, start: Span) -> Parsed {
        if !self.terms[target].is_place() {
            let message =
                "only a variable or an element of an array can be assigned; to compare, write `==`";
            return Err(Diagnostic::error(self.terms.span(target), message));
        }
        self.add(Term::Assign { target, update, value }, start)
    }

    fn operation(&mut self, loosest: u8) -> Parsed {
        let start = self.token().span;
        let mut left = self.unary()?;
        while let Some((operator, tightness)) = self.mark_at(self.position).and_then(binary)
            && tightness >= loosest
        {
            self.position += 1;
            let right = self.operation(tightness + 1)?;
            left = self.combination(operator, left, right, start)?;
        }
        Ok(left)
    }

    /// `+` with a string in quotes on either side joins.
    fn combination(
        &mut self,
        operator: Binary,
        left: TermId,
        right: TermId,
        start: Span,
    ) -> Parsed {
        let is_text = |id| {
            matches!(
                self.terms[id],
                Term::Literal(Literal::Text(_)) | Term::Primitive(Primitive::Join, _)
            )
        };
        let joins = operator == Binary::Add && (is_text(left) || is_text(right));
        self.add(
            if joins {
                Term::Primitive(Primitive::Join, vec![left, right])
            } else {
                Term::Binary(operator, left, right)
            },
            start,
        )
    }

    /// `printf`, as one line of output in which each `%` and its letter stand for a value.
    fn formatted(&mut self, start: Span) -> Parsed {
        let mut values = self.bracketed(")")?.into_iter();
        let format = match values.next().map(|format| &self.terms[format]) {
            Some(Term::Literal(Literal::Text(format)))
                if format.iter().filter(|&&byte| byte == b'%').count() == values.len() =>
            {
                format.trim_ascii_end().to_owned()
            }
            _ => {
                return Err(Diagnostic::error(
                    start,
                    "`printf` needs a string in quotes, with a `%d` for each value after it",
                ));
            }
        };
        let mut pieces = format.split(|&byte| byte == b'%');
        let mut line = self.literal(Literal::Text(pieces.next().unwrap_or_default().to_owned()))?;
        for (value, piece) in values.zip(pieces) {
            let letter = String::from_utf8_lossy(piece).chars().next().map_or(0, char::len_utf8);
            let after = piece.get(letter..).unwrap_or_default().to_owned();
            for part in [value, self.literal(Literal::Text(after))?] {
                line = self.add(Term::Primitive(Primitive::Join, vec![line, part]), start)?;
            }
        }
        self.add(Term::Primitive(Primitive::Write, vec![line]), start)
    }

    fn eat_step(&mut self) -> Option<Binary> {
        self.eat("++").then_some(Binary::Add).or_else(|| self.eat("--").then_some(Binary::Subtract))
    }

    fn unary(&mut self) -> Parsed {
        let start = self.token().span;
        if let Some(operator) = self.eat_step() {
            let (target, one) = (self.nested(Self::unary)?, self.literal(Literal::Int(1))?);
            return self.assignment(target, Update::Combine(operator), one, start);
        }
        let operator = match (self.mark_at(self.position), &self.token_at(self.position + 1).kind) {
            (Some("-"), &Kind::Int(Some(digits)))
                if let Some(number) = 0_i64.checked_sub_unsigned(digits) =>
            {
                self.position += 2;
                return self.add(Term::Literal(Literal::Int(number)), start);
            }
            (Some("-"), _) => Unary::Negate,
            (Some("!"), _) => Unary::Not,
            (Some(sign @ ("*" | "&")), _) => return self.pointer_operation(sign == "&", start),
            _ => return self.postfix(),
        };
        self.position += 1;
        let operand = self.nested(Self::unary)?;
        self.add(Term::Unary(operator, operand), start)
    }

    fn pointer_operation(&mut self, takes_address: bool, start: Span) -> Parsed {
        self.position += 1;
        let operand = self.nested(Self::unary)?;
        if takes_address && !self.terms[operand].is_place() {
            return Err(Diagnostic::error(
                self.terms.span(operand),
                "only a variable or an element of an array has an address",
            ));
        }
        self.add(
            if takes_address { Term::AddressOf(operand) } else { Term::Dereference(operand) },
            start,
        )
    }

    fn bracketed(&mut self, closing: &str) -> Parsed<Vec<TermId>> {
        let opening = self.previous();
        let items = self.list(closing)?;
        self.close(closing, opening)?;
        Ok(items)
    }

    fn postfix(&mut self) -> Parsed {
        let start = self.token().span;
        let mut term = self.atom()?;
        loop {
            term = if self.eat("(") {
                let arguments = self.bracketed(")")?;
                self.add(Term::Call { callee: term, arguments }, start)?
            } else if self.eat("[") {
                let (opening, index) = (self.previous(), self.expression()?);
                self.close("]", opening)?;
                self.add(Term::Element { array: term, index }, start)?
            } else if let Some(operator) = self.eat_step() {
                let one = self.literal(Literal::Int(1))?;
                self.assignment(term, Update::CombineAfter(operator), one, start)?
            } else {
                return Ok(term);
            };
        }
    }

    pub fn atom(&mut self) -> Parsed {
        let (start, kind) = (self.token().span, self.token().kind.clone());
        self.position += 1;
        match kind {
            Kind::Int(digits) => match digits.and_then(|digits| i64::try_from(digits).ok()) {
                Some(number) => self.literal(Literal::Int(number)),
                None => Err(Diagnostic::error(start, "this integer does not fit in 64 bits")),
            },
            Kind::Text(text) => self.literal(Literal::Text(text)),
            Kind::Mark(truth @ ("true" | "false")) => self.literal(Literal::Bool(truth == "true")),
            Kind::Name(spelling)
                if spelling == "printf" && !self.declared.contains(&spelling) && self.eat("(") =>
            {
                self.formatted(start)
            }
            Kind::Name(spelling) if spelling == "NULL" && !self.declared.contains(&spelling) => {
                self.literal(Literal::Null)
            }
            Kind::Name(spelling) => self.name(&spelling, start),
            Kind::Mark("(") if self.eat(")") => self.literal(Literal::Unit),
            Kind::Mark("(") => {
                let inner = self.expression()?;
                self.close(")", start)?;
                Ok(inner)
            }
            Kind::Mark("[") => {
                let items = self.bracketed("]")?;
                self.add(Term::Primitive(Primitive::Collection, items), start)
            }
            Kind::Mark("#") => {
                let parameters = self.parameters()?;
                self.eat("->");
                let function = self.function_body(parameters, false)?;
                self.add(Term::Function(function), start)
            }
            Kind::Mark("new") => {
                let is_boolean = self.name_at(self.position) == Some("bool");
                self.position += usize::from(self.name_at(self.position).is_some());
                let length = self.array_length()?;
                self.array(length, is_boolean, self.sees("{"))
            }
            _ => {
                self.position -= 1;
                Err(self.expected("an expression"))
            }
        }
    }

    fn name(&mut self, spelling: &str, start: Span) -> Parsed {
        let built_in = Primitive::NAMED
            .into_iter()
            .find(|named| named.0 == spelling && !self.declared.contains(spelling));
        let Some((_, primitive, arity)) = built_in else {
            let name = self.terms.name(spelling);
            return self.add(Term::Name(name), start);
        };
        let arguments = if self.eat("(") {
            self.bracketed(")")?
        } else if arity.is_none() && self.mark_at(self.position).is_none() {
            self.list(";")?
        } else {
            return self.wrapped(primitive, arity.unwrap_or(1), start);
        };
        match arity {
            Some(arity) if arity != arguments.len() => {
                let callee = self.wrapped(primitive, arity, start)?;
                self.add(Term::Call { callee, arguments }, start)
            }
            _ => self.add(Term::Primitive(primitive, arguments), start),
        }
    }

    /// A built-in operation as a function, so that it can be passed or partly applied.
    fn wrapped(&mut self, primitive: Primitive, arity: usize, span: Span) -> Parsed {
        let parameters: Vec<_> =
            ["a", "b"][..arity].iter().map(|name| self.terms.name(name)).collect();
        let operands = parameters
            .iter()
            .map(|&name| self.terms.add(Term::Name(name), span))
            .collect::<Parsed<_>>()?;
        let body = self.terms.add(Term::Primitive(primitive, operands), span)?;
        let modes = vec![Some(Mode::Value); arity];
        self.terms.add(Term::Function(Function { modes, ..Function::new(parameters, body) }), span)
    }
}
