//! Arguments, and the sides of comparisons.

use super::{Parsed, Parser};
use crate::sky::datalog::dialect::Dialect;
use crate::sky::datalog::lexer::{FUNCTIONS, Kind};
use crate::sky::datalog::syntax::{PooledAtom, Term};
use crate::sky::datalog::unsupported::{self, Unsupported};
use crate::sky::syntax::{Comparison, Constant, Expr, Operator};
use crate::source::{Diagnostic, Span};

const LARGEST_TERM: u32 = 64;

fn binary(operator: Operator, left: Term, right: Term) -> Term {
    Term::Binary(operator, Box::new([left, right]))
}

fn integer(number: i64) -> Term {
    Term::Operand(Expr::integer(number))
}

fn absolute(term: Term) -> Term {
    match term {
        Term::Binary(Operator::Subtract, operands) => Term::Binary(Operator::Distance, operands),
        other => binary(Operator::Distance, other, integer(0)),
    }
}

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Parsed<PooledAtom> {
        let (start, name) = (self.here(), self.predicate()?);
        if !self.eat("(") || self.eat(")") {
            return Ok(PooledAtom { name, tuples: vec![Vec::new()] });
        }
        let tuples = self.alternatives(|parser| parser.list(Self::term)).and_then(|tuples| {
            if self.eat(")") { Ok(tuples) } else { Err(self.expected("`,` or `)`")) }
        });
        match tuples {
            Ok(tuples) => {
                let atom = PooledAtom { name, tuples };
                self.symbols.note_atom(&atom);
                Ok(atom)
            }
            Err(error) if unsupported::takes_goals(&name) => {
                Err(unsupported::built_in(&name, None, start).unwrap_or(error))
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.size = 0;
        self.interval()
    }

    fn interval(&mut self) -> Parsed<Term> {
        let low = self.sum()?;
        let term = if self.eat("..") { Term::Interval(Box::new([low, self.sum()?])) } else { low };
        let has_operand = matches!(self.token_at(1).kind, Kind::Name(_) | Kind::Integer(_))
            && !self.token_at(1).starts_line;
        if self.has_sign(0, &["^"]) || (self.has_sign(0, &["&", "?"]) && has_operand) {
            return Err(Unsupported::BitOperation.at(self.here()));
        }
        Ok(term)
    }

    fn sum(&mut self) -> Parsed<Term> {
        let mut left = self.product()?;
        loop {
            let operator = match self.peek() {
                Kind::Sign("+") => Operator::Add,
                Kind::Sign("-") => Operator::Subtract,
                _ => return Ok(left),
            };
            self.position += 1;
            left = binary(operator, left, self.product()?);
        }
    }

    fn product(&mut self) -> Parsed<Term> {
        let mut left = self.power()?;
        loop {
            let operator = match self.peek() {
                Kind::Sign("*") => Operator::Multiply,
                Kind::Sign("/") if self.is_in(Dialect::Prolog) => {
                    let message = "in Prolog `/` can give a fraction, but here it has a value only where it is exact: `//` rounds toward zero";
                    self.doubt("/", message);
                    Operator::Divide
                }
                Kind::Sign("/" | "//") => Operator::TruncatedQuotient,
                Kind::Sign("\\" | "%") => Operator::TruncatedRemainder,
                _ if self.has_word(0, &["rem"]) => Operator::TruncatedRemainder,
                _ if self.has_word(0, &["div"]) => Operator::FlooredQuotient,
                _ if self.has_word(0, &["mod"]) => Operator::FlooredRemainder,
                _ => return Ok(left),
            };
            self.position += 1;
            let right = self.power()?;
            let is_positive =
                matches!(right, Term::Operand(Expr::Constant(Constant::Integer(1..))));
            let is_mod = operator == Operator::FlooredRemainder && is_positive;
            left = binary(if is_mod { Operator::Remainder } else { operator }, left, right);
        }
    }

    fn power(&mut self) -> Parsed<Term> {
        let (start, is_signed, base) = (self.here(), self.has_sign(0, &["-"]), self.signed()?);
        // In clingo `^` is an exclusive or.
        let has_caret = self.is_in(Dialect::Prolog) || self.is_in(Dialect::Souffle);
        if !(self.eat("**") || (has_caret && self.eat("^"))) {
            return Ok(base);
        } else if is_signed && !self.is_in(Dialect::Clingo) {
            let message =
                "systems differ on whether the sign or the power comes first: add brackets";
            return Err(Diagnostic::error(self.since(start), message));
        }
        Ok(binary(Operator::Power, base, self.nested(Self::power)?))
    }

    fn signed(&mut self) -> Parsed<Term> {
        self.size += 1;
        if self.size > LARGEST_TERM {
            let message = format!("this term is larger than the limit of {LARGEST_TERM} parts");
            return Err(Diagnostic::error(self.here(), message));
        } else if !self.eat("-") {
            return self.operand();
        }
        Ok(match self.after_prefix(Self::signed)? {
            Term::Operand(Expr::Constant(Constant::Integer(number))) if number >= 0 => {
                integer(-number)
            }
            other => binary(Operator::Subtract, integer(0), other),
        })
    }

    /// What is in brackets. Only one of a pool's terms stands there at a time.
    fn pool(&mut self) -> Parsed<Term> {
        let (before, mut largest) = (self.size, self.size);
        let mut terms = self.alternatives(|parser| {
            parser.size = before;
            let term = parser.nested(Self::interval);
            largest = largest.max(parser.size);
            term
        })?;
        self.size = largest;
        Ok(if terms.len() == 1 { terms.remove(0) } else { Term::Pool(terms) })
    }

    fn operand(&mut self) -> Parsed<Term> {
        let (start, kind) = (self.here(), self.peek().clone());
        self.position += 1;
        let symbol = |text| Term::Operand(Expr::Constant(Constant::Symbol(text)));
        match kind {
            Kind::Integer(number) => Ok(integer(number)),
            Kind::Text(text) => {
                self.symbols.note_string(&text, start);
                Ok(symbol(text))
            }
            Kind::Quoted(text) => {
                self.symbols.note_name(&text);
                Ok(symbol(text))
            }
            Kind::Name(name) => self.named(name, start),
            Kind::Sign("(") => {
                let inner = self.pool()?;
                if self.has_sign(0, &[","]) {
                    return Err(Unsupported::Tuple.at(self.since(start)));
                }
                self.expect(")").map(|()| inner)
            }
            Kind::Sign("|") => {
                let inner = self.pool()?;
                self.expect("|").map(|()| absolute(inner))
            }
            Kind::Sign("{") => Err(Unsupported::Aggregate.at(start)),
            Kind::Sign("~") => Err(Unsupported::BitOperation.at(start)),
            _ => {
                self.position -= 1;
                Err(self.expected("a variable, a constant or a number"))
            }
        }
    }

    fn named(&mut self, name: String, start: Span) -> Parsed<Term> {
        let is_souffle = self.is_in(Dialect::Souffle);
        let aggregates = is_souffle
            && ["count", "sum", "min", "max", "mean"].contains(&name.as_str())
            && *self.look_for(|kind| matches!(kind, Kind::Sign(":" | "," | ";")))
                == Kind::Sign(":");
        // `count { … }`, or `sum<X>` as an argument.
        let has_braces = self.is_compared && self.has_sign(0, &["{"]);
        let has_angles = !self.is_compared && *self.peek() == Kind::Comparison(Comparison::Less);
        if aggregates || (unsupported::is_aggregate(&name) && (has_braces || has_angles)) {
            return Err(Unsupported::Aggregate.at(start));
        } else if self.eat("(") {
            return self.function(&name, start);
        }
        Ok(Term::Operand(match name.as_str() {
            "_" => Expr::Anonymous,
            _ if is_souffle || name.starts_with(|c: char| c.is_uppercase() || "_?".contains(c)) => {
                Expr::Variable(name)
            }
            _ => {
                self.symbols.note_name(&name);
                Expr::Name(name)
            }
        }))
    }

    /// From its first argument.
    fn function(&mut self, name: &str, start: Span) -> Parsed<Term> {
        let is_souffle = self.is_in(Dialect::Souffle);
        let evaluates = is_souffle || (self.is_compared && !self.is_in(Dialect::Clingo));
        if unsupported::is_aggregate(name) && self.has_name(0) && self.has_sign(1, &[")"]) {
            return Err(Unsupported::Aggregate.at(start));
        } else if !FUNCTIONS.contains(&name) || !evaluates {
            return Err(match is_souffle || (evaluates && self.is_in(Dialect::Prolog)) {
                true => Diagnostic::error(
                    start,
                    format!(
                        "function terms and functors such as `{name}` are not supported: there are only `abs`, `min` and `max`"
                    ),
                ),
                false => Unsupported::FunctionTerm.at(start),
            });
        }
        let mut arguments = self.list(|parser| parser.nested(Self::interval))?;
        self.expect(")")?;
        let first = arguments.remove(0);
        let operator = match (name, arguments.len()) {
            ("abs", 0) => return Ok(absolute(first)),
            ("min", 1..) => Operator::Least,
            ("max", 1..) => Operator::Greatest,
            ("abs", _) => return Err(Unsupported::FunctionTerm.at(self.since(start))),
            _ => return Err(Unsupported::Aggregate.at(self.since(start))),
        };
        Ok(arguments.into_iter().fold(first, |left, right| binary(operator, left, right)))
    }
}
