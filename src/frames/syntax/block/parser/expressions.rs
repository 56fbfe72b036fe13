//! Assignments and operators.

use super::super::lexer::Kind;
use super::super::tree::{Choice, Expression, ExpressionId};
use super::{Parsed, Parser};
use crate::frames::term::{Binary, Literal, Standard, Unary, Update};
use crate::source::Span;

#[derive(Clone, Copy)]
enum Operator {
    Binary(Binary),
    Standard(Standard),
    Quotient,
    Join,
    Among,
}

const EQUALITY: u8 = 6;
const ORDER: u8 = 7;
/// What `cout` prints binds at least this tightly.
pub const SUM: u8 = 9;
const PRODUCT: u8 = 10;

/// An operator, and how tightly it binds.
fn operator(mark: &str) -> Option<(Operator, u8)> {
    use Operator::{Binary as B, Standard as S};
    Some(match mark {
        "||" => (B(Binary::OrElse), 1),
        "&&" => (B(Binary::AndAlso), 2),
        "|" => (S(Standard::BitOr), 3),
        "^" | "xor" => (S(Standard::BitXor), 4),
        "&" => (S(Standard::BitAnd), 5),
        "==" => (B(Binary::Equal), EQUALITY),
        "!=" => (B(Binary::NotEqual), EQUALITY),
        "<" => (B(Binary::Less), ORDER),
        "<=" => (B(Binary::LessOrEqual), ORDER),
        ">" => (B(Binary::Greater), ORDER),
        ">=" => (B(Binary::GreaterOrEqual), ORDER),
        "<<" => (S(Standard::ShiftLeft), 8),
        ">>" => (S(Standard::ShiftRight), 8),
        "+" => (B(Binary::Add), SUM),
        "-" => (B(Binary::Subtract), SUM),
        "join" => (Operator::Join, SUM),
        "*" => (B(Binary::Multiply), PRODUCT),
        "/" | "div" => (B(Binary::Divide), PRODUCT),
        "%" | "mod" | "rem" => (B(Binary::Remainder), PRODUCT),
        "floored mod" => (S(Standard::Modulo), PRODUCT),
        "shl" => (S(Standard::ShiftLeft), PRODUCT),
        "shr" => (S(Standard::ShiftRight), PRODUCT),
        "**" => (S(Standard::Power), 11),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Parsed {
        self.nested(|parser| {
            let start = parser.token().span;
            let left = parser.operation(1)?;
            parser.after_operation(left, start)
        })
    }

    /// One that stands as a statement, where `=` assigns even if it compares elsewhere.
    pub fn action(&mut self) -> Parsed {
        if !self.equals_compares {
            return self.expression();
        }
        let start = self.token().span;
        let left = self.operation(ORDER)?;
        self.after_operation(left, start)
    }

    fn after_operation(&mut self, target: ExpressionId, start: Span) -> Parsed {
        let Some(mark) = self.token().mark() else { return Ok(target) };
        if self.eat("?") {
            let then = self.expression()?;
            self.expect(":")?;
            let otherwise = self.expression()?;
            return Ok(self.add(Expression::Conditional([target, then, otherwise]), start));
        }
        let combined =
            mark.strip_suffix('=').filter(|sign| !["<", ">"].contains(sign)).and_then(operator);
        if !self.sees("= :=") && combined.is_none() {
            return Ok(target);
        }
        self.position += 1;
        let value = self.expression()?;
        let assignment = match combined {
            Some((Operator::Binary(operator), _)) => {
                Expression::Assign { target, update: Update::with(operator), value }
            }
            Some((Operator::Standard(operation), _)) => {
                Expression::AssignWith { target, operation, value }
            }
            Some((Operator::Quotient | Operator::Join | Operator::Among, _)) | None => {
                Expression::Assign { target, update: Update::Replace, value }
            }
        };
        Ok(self.add(assignment, start))
    }

    /// Expressions with commas between them, up to but not including `end`.
    pub fn list(&mut self, end: &str) -> Parsed<Vec<ExpressionId>> {
        if self.sees(end) { Ok(Vec::new()) } else { self.separated(",", Self::expression) }
    }

    fn operator_ahead(&self) -> Option<(Operator, u8)> {
        match self.token().mark() {
            Some("=") if self.equals_compares => operator("=="),
            Some("/") if self.slash_is_real => Some((Operator::Quotient, PRODUCT)),
            Some("^") if !self.tree.is_c => None,
            _ if self.sees("in") && (self.sees_next("[ {") || self.tree.notation.is_of_algol) => {
                Some((Operator::Among, ORDER))
            }
            Some(mark) => operator(mark),
            None => operator("div").filter(|_| self.sees("div")),
        }
    }

    pub fn operation(&mut self, loosest: u8) -> Parsed {
        let start = self.token().span;
        let mut left = self.unary()?;
        while let Some((operator, tightness)) =
            self.operator_ahead().filter(|&(_, own)| own >= loosest)
        {
            self.position += 1;
            let mut right = || self.operation(tightness + 1);
            let whole = match operator {
                Operator::Binary(operator) => Expression::Binary(operator, left, right()?),
                Operator::Standard(operation) => {
                    Expression::Standard(operation, vec![left, right()?])
                }
                Operator::Quotient => Expression::Quotient(left, right()?),
                Operator::Join => Expression::Join(left, right()?),
                Operator::Among => Expression::Among(left, self.set()?),
            };
            left = self.add(whole, start);
        }
        if self.sees("^") && !self.tree.is_c {
            return Err(self.lacks(
                "`^` outside C, since it could mean a power or an exclusive or; write `pow(a, b)`",
            ));
        }
        Ok(left)
    }

    /// What follows `in`.
    fn set(&mut self) -> Parsed<Vec<Choice>> {
        let (opening, closing) = (self.token().span, if self.sees("{") { "}" } else { "]" });
        if !self.eat("[ {") {
            return Ok(vec![self.choice()?]);
        }
        let choices = self.separated(",", Self::choice)?;
        self.close(closing, opening).map(|()| choices)
    }

    pub fn choice(&mut self) -> Parsed<Choice> {
        let first = self.operation(SUM)?;
        Ok((first, if self.eat("..") { Some(self.operation(SUM)?) } else { None }))
    }

    pub(super) fn eat_step(&mut self) -> Option<Binary> {
        self.eat("++").then_some(Binary::Add).or_else(|| self.eat("--").then_some(Binary::Subtract))
    }

    pub(super) fn unary(&mut self) -> Parsed {
        let start = self.token().span;
        if let Some(operator) = self.eat_step() {
            let (target, value) = (self.nested(Self::unary)?, self.add(Expression::Step, start));
            return Ok(self
                .add(Expression::Assign { target, update: Update::with(operator), value }, start));
        }
        // In Algol's family, a sign belongs to the whole product after it.
        let signs_product = self.tree.notation.is_of_algol
            && self.is_at(self.position + 2, "** mod")
            || self.ahead(2).mark() == Some("floored mod");
        if let (Some("-"), &Kind::Int(Some(digits))) = (self.token().mark(), &self.ahead(1).kind)
            && let Some(number) =
                0_i64.checked_sub_unsigned(self.in_its_radix(digits, self.ahead(1).span))
            && !signs_product
        {
            self.position += 2;
            return Ok(self.add(Expression::Literal(Literal::Int(number)), start));
        }
        let Some(sign) = self.token().mark().filter(|_| self.sees("- + ! ~ * & abs")) else {
            return self.postfix();
        };
        self.position += 1;
        let operand = self.nested(|parser| {
            if signs_product && sign == "-" { parser.operation(PRODUCT) } else { parser.unary() }
        })?;
        let whole = match sign {
            "+" => return Ok(operand),
            "-" => Expression::Unary(Unary::Negate, operand),
            "!" => Expression::Unary(Unary::Not, operand),
            "~" => Expression::Standard(Standard::BitNot, vec![operand]),
            "abs" => Expression::Standard(Standard::Absolute, vec![operand]),
            "*" => Expression::Dereference(operand),
            _ => Expression::AddressOf(operand),
        };
        Ok(self.add(whole, start))
    }

    /// In C, a number that starts with 0 is octal.
    pub(super) fn in_its_radix(&self, decimal: u64, span: Span) -> u64 {
        let octal = self.written(span).strip_prefix('0').filter(|_| self.tree.is_c);
        octal.and_then(|digits| u64::from_str_radix(digits, 8).ok()).unwrap_or(decimal)
    }
}
