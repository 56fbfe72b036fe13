//! The bodies of rules, and queries.

use super::{Parsed, Parser};
use crate::sky::datalog::dialect::Dialect;
use crate::sky::datalog::lexer::Kind;
use crate::sky::datalog::syntax::{Formula, LoneVariable, Term};
use crate::sky::datalog::unsupported::Unsupported;
use crate::sky::syntax::Comparison;

fn joined(join: fn(Vec<Formula>) -> Formula, mut parts: Vec<Formula>) -> Formula {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

impl Parser<'_> {
    pub(super) fn body(&mut self) -> Parsed<Formula> {
        let is_conjunction = self.is_in(Dialect::Clingo) && self.depth == 0;
        let parts = self.alternatives(|parser| {
            let part = parser.conjunction()?;
            if is_conjunction && parser.has_sign(0, &[";"]) {
                let message = "this file is in clingo's spelling, where `;` in a body means “and”: for “or”, write `(a ; b)` in brackets";
                parser.doubt(";", message);
            } else if parser.has_sign(0, &[";"]) && parser.depth == 0 {
                parser.document.first_disjunction.get_or_insert(parser.tokens[parser.position].span);
            }
            Ok(part)
        })?;
        if self.has_sign(0, &[":"]) {
            return Err(Unsupported::ConditionalLiteral.at(self.here()));
        }
        Ok(joined(if is_conjunction { Formula::All } else { Formula::Any }, parts))
    }

    pub(super) fn conjunction(&mut self) -> Parsed<Formula> {
        Ok(joined(Formula::All, self.list(Self::literal)?))
    }

    fn negation(&mut self) -> Parsed<Option<LoneVariable>> {
        let is_last = self.has_sign(1, &[",", ".", ")", ";"]);
        let lone = match self.peek() {
            Kind::Sign("!") if is_last => return Err(Unsupported::Cut.at(self.here())),
            Kind::Sign("~") if self.is_in(Dialect::Clingo) => return Ok(None),
            Kind::Sign("!" | "~") => LoneVariable::IsUnsafe,
            Kind::Sign("\\+") => LoneVariable::MeansAny,
            _ if is_last || !self.has_word(0, &["not", "NOT", "tnot"]) => return Ok(None),
            _ if self.has_sign(1, &["("]) => LoneVariable::MeansAny,
            _ => LoneVariable::IsUnsafe,
        };
        self.position += 1;
        Ok(Some(lone))
    }

    fn literal(&mut self) -> Parsed<Formula> {
        if let Some(lone) = self.negation()? {
            return Ok(Formula::Not(Box::new(self.after_prefix(Self::literal)?), lone));
        }
        if let Kind::Directive(word) = self.peek()
            && let Ok(holds) = word[1..].parse()
        {
            self.position += 1;
            return Ok(Formula::truth(holds));
        }
        let decides = |kind: &Kind| {
            matches!(
                kind,
                Kind::Comparison(_)
                    | Kind::Directive(_)
                    | Kind::Sign("," | ";" | ":" | "{" | "->" | "=..")
            )
        };
        let start = self.here();
        match self.look_for(decides) {
            Kind::Comparison(_) if self.at_tuple() => self.tuple_comparison(),
            Kind::Comparison(_) => self.comparisons(),
            Kind::Sign("{") if !self.has_sign(0, &["&"]) => Err(Unsupported::Aggregate.at(start)),
            Kind::Sign("=..") => Err(Unsupported::FunctionTerm.at(start)),
            // A bound before an aggregate.
            Kind::Directive(_) if !self.has_sign(1, &["("]) => {
                self.term()?;
                Err(self.expected("a comparison"))
            }
            _ if self.has_sign(0, &["("]) => {
                self.position += 1;
                let inner = self.nested(Self::body)?;
                self.expect(")").map(|()| inner)
            }
            _ => self.atom().map(Formula::Atom),
        }
    }

    fn at_tuple(&self) -> bool {
        let comma = Kind::Sign(",");
        self.has_sign(0, &["("]) && *self.look_from(1, |kind| *kind == comma) == comma
    }

    fn tuple(&mut self) -> Parsed<Vec<Term>> {
        self.position += 1;
        let terms = self.list(Self::term)?;
        self.expect(")").map(|()| terms)
    }

    /// `(A, B) < (C, D)` is decided by the first place where they differ.
    fn tuple_comparison(&mut self) -> Parsed<Formula> {
        let (start, left) = (self.here(), self.tuple()?);
        let refusal = Unsupported::Tuple.at(self.since(start));
        let Kind::Comparison(comparison) = *self.peek() else { return Err(refusal) };
        self.position += 1;
        let right = if self.at_tuple() { self.tuple()? } else { Vec::new() };
        if left.len() != right.len() {
            return Err(refusal);
        }
        let at = |place: usize, comparison| {
            Formula::Compare(comparison, [left[place].clone(), right[place].clone()])
        };
        let decided_at = |place: usize| {
            let own = match comparison {
                Comparison::LessOrEqual if place + 1 < left.len() => Comparison::Less,
                Comparison::GreaterOrEqual if place + 1 < left.len() => Comparison::Greater,
                other => other,
            };
            let before = (0..place).map(|earlier| at(earlier, Comparison::Equal));
            Formula::All(before.chain([at(place, own)]).collect())
        };
        Ok(match comparison {
            Comparison::Equal => decided_at(left.len() - 1),
            _ => Formula::Any((0..left.len()).map(decided_at).collect()),
        })
    }

    /// `A < B`, or a chain such as `A < B < C`.
    fn comparisons(&mut self) -> Parsed<Formula> {
        let is_atom = self.has_name(0) && self.has_sign(1, &["("]);
        let start = self.position;
        self.is_compared = true;
        let mut left = match self.term() {
            Ok(term) => term,
            Err(error) if is_atom => {
                // The comparison may be a later literal's, after a comma that is missing.
                self.position = start;
                self.atom()?;
                return Err(if self.has_name(0) { self.expected("`,` or `.`") } else { error });
            }
            Err(error) => return Err(error),
        };
        let mut chain = Vec::new();
        while let Kind::Comparison(comparison) = *self.peek() {
            let sign = self.here();
            self.position += 1;
            let right = self.term()?;
            self.symbols.note_comparison(comparison, [&left, &right], sign);
            chain.push(Formula::Compare(comparison, [left, right.clone()]));
            left = right;
        }
        self.is_compared = false;
        if chain.is_empty() {
            return Err(self.expected("a comparison"));
        }
        Ok(joined(Formula::All, chain))
    }
}
