//! Facts, rules, choices, constraints and queries.

use super::{Parsed, Parser};
use crate::sky::datalog::dialect::Dialect;
use crate::sky::datalog::lexer::Kind;
use crate::sky::datalog::syntax::{Formula, Head, PooledAtom, Statement};
use crate::sky::datalog::unsupported::Unsupported;
use crate::sky::syntax::Comparison;
use crate::source::{Diagnostic, Span};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let start = self.here();
        let decisive = self.look_for(|kind| matches!(kind, Kind::Sign("?" | "{"))).clone();
        if self.eat("?-") || decisive == Kind::Sign("?") {
            return self.query(start);
        }
        let head = match self.peek() {
            Kind::Arrow => Head::Constraint,
            Kind::Directive(word) if word == "#false" => {
                self.position += 1;
                Head::Constraint
            }
            Kind::Directive(_) | Kind::Sign("&" | ":~") => return Err(self.expected("a rule")),
            Kind::Name(_) if self.has_sign(1, &["("]) => self.atoms()?,
            _ if decisive == Kind::Sign("{") => self.choice()?,
            _ => self.atoms()?,
        };
        let has_body = *self.peek() == Kind::Arrow;
        self.position += usize::from(has_body);
        let body = has_body.then(|| self.body()).transpose()?;
        let span = self.since(start);
        self.full_stop(if has_body { "`,` or `.`" } else { "`:-` or `.`" })?;
        Ok(Statement { head, body, span })
    }

    pub(super) fn full_stop(&mut self, what: &str) -> Parsed<()> {
        if self.eat(".") {
            return Ok(());
        }
        let error = self.expected(what);
        let last = self.tokens[self.position - 1].span;
        Err(match self.token_at(0).starts_line && *self.peek() != Kind::End {
            true => error.with_related(last, "is a full stop missing after this?"),
            false => error,
        })
    }

    fn query(&mut self, start: Span) -> Parsed<Statement> {
        let body = Some(self.body()?);
        let span = self.since(start);
        if self.eat("?") {
            self.eat(".");
        } else if *self.peek() != Kind::End {
            self.full_stop("`,` or `.`")?;
        }
        Ok(Statement { head: Head::Query, body, span })
    }

    fn head_atom(&mut self) -> Parsed<PooledAtom> {
        if self.has_sign(0, &["\\+", "!", "~"]) || (self.has_word(0, &["not"]) && self.has_name(1))
        {
            return Err(Unsupported::NegatedHead.at(self.here()));
        }
        self.atom()
    }

    fn atoms(&mut self) -> Parsed<Head> {
        let (start, is_souffle) = (self.here(), self.is_in(Dialect::Souffle));
        let atoms = if is_souffle { self.list(Self::head_atom)? } else { vec![self.head_atom()?] };
        let feature = match self.peek() {
            Kind::Sign(";" | "|") => Unsupported::DisjunctiveHead,
            Kind::Sign(",") => {
                let message = "a head has one atom, and disjunction in a head is not supported: end each fact with a full stop";
                return Err(Diagnostic::error(self.here(), message));
            }
            Kind::Name(word) if word == "v" && !self.has_sign(1, &["(", "."]) => {
                Unsupported::DisjunctiveHead
            }
            Kind::Sign(":") => Unsupported::ConditionalLiteral,
            Kind::Comparison(Comparison::LessOrEqual) if is_souffle => Unsupported::Subsumption,
            Kind::Comparison(Comparison::Equal) if self.since(start) == start => {
                let message =
                    format!("a constant is defined as in `#const {} = 8.`", atoms[0].name);
                return Err(Diagnostic::error(start, message));
            }
            _ => return Ok(Head::Atoms(atoms)),
        };
        Err(feature.at(self.here()))
    }

    /// Between a bound and its brace, where none means `<=`.
    fn bound_comparison(&mut self) -> Comparison {
        let Kind::Comparison(comparison) = *self.peek() else { return Comparison::LessOrEqual };
        self.position += 1;
        comparison
    }

    fn choice(&mut self) -> Parsed<Head> {
        let mut bounds = Vec::new();
        if !self.has_sign(0, &["{"]) {
            let term = self.term()?;
            bounds.push((self.bound_comparison().mirrored(), term));
        }
        self.expect("{")?;
        let element = |parser: &mut Self| {
            let atom = parser.head_atom()?;
            let condition =
                parser.eat(":").then(|| parser.nested(Self::conjunction)).transpose()?;
            Ok((atom, condition.unwrap_or(Formula::All(Vec::new()))))
        };
        let elements =
            if self.has_sign(0, &["}"]) { Vec::new() } else { self.alternatives(element)? };
        if !self.eat("}") {
            return Err(self.expected("`;` or `}`"));
        }
        if !matches!(self.peek(), Kind::Arrow | Kind::Sign(".") | Kind::End) {
            bounds.push((self.bound_comparison(), self.term()?));
        }
        Ok(Head::Choice { elements, bounds })
    }
}
