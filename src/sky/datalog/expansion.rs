//! Writing out pools and `;` as several cases, and intervals as variables.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Translated;
use super::negation::Denial;
use super::rules::holds;
use super::syntax::{Formula, LoneVariable, PooledAtom, Term};
use crate::sky::lower::Names;
use crate::sky::parser::LONGEST_LIST;
use crate::sky::syntax::{Atom, Comparison, Expr, Literal, Signature, Source, unescaped};
use crate::source::{Diagnostic, Span, grouped};

/// The cases that multiplying out may add to those that are written.
const MOST_CASES: usize = 20_000;
/// Of all the cases of one body.
const MOST_LITERALS: usize = 100_000;

#[derive(Clone, Debug)]
pub enum Part {
    Literal(Literal),
    Denial(Rc<Denial>),
}

/// Something, with the intervals that its made-up variables range over.
pub type Ranged<T> = (T, Vec<Literal>);

pub struct Expander<'a> {
    pub names: &'a mut Names,
    /// The predicates with rules or facts, which hide the built-in ones.
    defined: &'a BTreeSet<Signature>,
    spare_cases: usize,
    /// Of the statement at hand.
    pub span: Span,
}

fn within(ends: [Expr; 2], member: Expr) -> Literal {
    Literal::Holds(Source::Interval { ends: Box::new(ends), member })
}

fn parts(intervals: Vec<Literal>, last: Literal) -> Vec<Part> {
    intervals.into_iter().chain([last]).map(Part::Literal).collect()
}

impl Formula {
    fn is_literal(&self) -> bool {
        match self {
            Self::Atom(_) | Self::Compare(..) => true,
            Self::Not(inner, _) => inner.is_literal(),
            Self::All(_) | Self::Any(_) => false,
        }
    }
}

impl<'a> Expander<'a> {
    pub fn new(defined: &'a BTreeSet<Signature>, names: &'a mut Names) -> Self {
        Self { names, defined, spare_cases: MOST_CASES, span: Span::default() }
    }

    fn too_many_cases(&self) -> Diagnostic {
        let message = format!(
            "with every `;` written out, this passes the limit of {} rules or {} literals: give some alternatives a predicate of their own",
            grouped(MOST_CASES as u64),
            grouped(MOST_LITERALS as u64)
        );
        Diagnostic::error(self.span, message)
    }

    pub fn spend(&mut self, cases: usize) -> Translated<()> {
        self.spare_cases =
            self.spare_cases.checked_sub(cases).ok_or_else(|| self.too_many_cases())?;
        Ok(())
    }

    /// Counts the cases of a product against the limit.
    pub fn afford(&mut self, left: usize, right: usize) -> Translated<()> {
        self.spend(left.saturating_mul(right).saturating_sub(left.max(right)))
    }

    pub fn product<A: Clone, B: Clone, T>(
        &mut self,
        left: Vec<A>,
        right: Vec<B>,
        join: impl Fn(A, B) -> T,
    ) -> Translated<Vec<T>> {
        self.afford(left.len(), right.len())?;
        let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
        Ok(pairs.map(|(one, other)| join(one.clone(), other.clone())).collect())
    }

    fn pairs(&mut self, [left, right]: &[Term; 2]) -> Translated<Vec<Ranged<[Expr; 2]>>> {
        let (left, right) = (self.values(left)?, self.values(right)?);
        self.product(left, right, |left, right| ([left.0, right.0], [left.1, right.1].concat()))
    }

    pub fn values(&mut self, term: &Term) -> Translated<Vec<Ranged<Expr>>> {
        Ok(match term {
            Term::Operand(expr) => vec![(expr.clone(), Vec::new())],
            Term::Binary(operator, operands) => (self.pairs(operands)?.into_iter())
                .map(|(both, intervals)| (Expr::Binary(*operator, Box::new(both)), intervals))
                .collect(),
            Term::Interval(ends) => {
                let member = Expr::Variable(self.names.fresh("I"));
                let with_member = |(ends, mut intervals): Ranged<[Expr; 2]>| {
                    intervals.push(within(ends, member.clone()));
                    (member.clone(), intervals)
                };
                self.pairs(ends)?.into_iter().map(with_member).collect()
            }
            Term::Pool(terms) => self.each(terms, Self::values)?,
        })
    }

    fn each<A, T>(
        &mut self,
        items: &[A],
        expand: impl Fn(&mut Self, &A) -> Translated<Vec<T>>,
    ) -> Translated<Vec<T>> {
        let mut all = Vec::new();
        for item in items {
            all.extend(expand(self, item)?);
        }
        Ok(all)
    }

    pub fn atoms(&mut self, atom: &PooledAtom) -> Translated<Vec<Ranged<Atom>>> {
        self.each(&atom.tuples, |expander, terms| {
            let mut atoms = vec![(Atom::new(&atom.name, Vec::new()), Vec::new())];
            for term in terms {
                let values = expander.values(term)?;
                atoms = expander.product(atoms, values, |mut atom, (value, intervals)| {
                    atom.0.arguments.push(value);
                    atom.1.extend(intervals);
                    atom
                })?;
            }
            Ok(atoms)
        })
    }

    /// Those of Prolog's predicates that are comparisons or intervals.
    fn built_in(&self, atom: Atom) -> Literal {
        let compare = |comparison, left: &Expr, right: &Expr| {
            Literal::Compare(comparison, [left.clone(), right.clone()])
        };
        let zero = &Expr::integer(0);
        match (unescaped(&atom.name), &atom.arguments[..]) {
            _ if self.defined.contains(&atom.signature()) => holds(atom),
            ("true", []) => compare(Comparison::Equal, zero, zero),
            ("false" | "fail", []) => compare(Comparison::NotEqual, zero, zero),
            ("dif", [left, right]) => compare(Comparison::NotEqual, left, right),
            ("between", [low, high, member]) => within([low.clone(), high.clone()], member.clone()),
            _ => holds(atom),
        }
    }

    /// Each case ends with the literal itself. Its intervals stay outside any negation, as in clingo.
    fn literal_cases(&mut self, literal: &Formula) -> Translated<Vec<Vec<Part>>> {
        Ok(match literal {
            Formula::Atom(atom) => (self.atoms(atom)?.into_iter())
                .map(|(atom, intervals)| parts(intervals, self.built_in(atom)))
                .collect(),
            Formula::Compare(comparison, sides) => (self.pairs(sides)?.into_iter())
                .map(|(sides, intervals)| parts(intervals, Literal::Compare(*comparison, sides)))
                .collect(),
            Formula::Not(inner, lone) => {
                let mut cases = self.literal_cases(inner)?;
                for last in cases.iter_mut().filter_map(|case| case.last_mut()) {
                    match last {
                        Part::Literal(Literal::Compare(comparison, _)) => {
                            *comparison = comparison.negated()
                        }
                        _ => *last = Denial::of(vec![vec![last.clone()]], *lone),
                    }
                }
                cases
            }
            Formula::All(_) | Formula::Any(_) => self.cases(literal)?,
        })
    }

    /// The conjunctions of which one must hold.
    pub fn cases(&mut self, formula: &Formula) -> Translated<Vec<Vec<Part>>> {
        match formula {
            Formula::Compare(
                Comparison::Equal,
                [Term::Operand(member), Term::Interval(ends)]
                | [Term::Interval(ends), Term::Operand(member)],
            ) => Ok((self.pairs(ends)?.into_iter())
                .map(|(ends, intervals)| parts(intervals, within(ends, member.clone())))
                .collect()),
            Formula::Not(inner, _) if !inner.is_literal() => {
                Ok(vec![vec![Denial::of(self.cases(inner)?, LoneVariable::MeansAny)]])
            }
            Formula::Any(alternatives) => self.each(alternatives, Self::cases),
            Formula::All(conjuncts) => {
                let mut cases = vec![Vec::new()];
                for conjunct in conjuncts {
                    let own = self.cases(conjunct)?;
                    cases = self.product(cases, own, |left, right| [left, right].concat())?;
                    cases.iter().try_for_each(|case| self.check_length(case.len()))?;
                    if cases.iter().map(Vec::len).sum::<usize>() > MOST_LITERALS {
                        return Err(self.too_many_cases());
                    }
                }
                Ok(cases)
            }
            literal => self.literal_cases(literal),
        }
    }

    pub fn check_length(&self, literals: usize) -> Translated<()> {
        if literals > LONGEST_LIST {
            let message = format!("this rule has more than the limit of {LONGEST_LIST} literals");
            return Err(Diagnostic::error(self.span, message));
        }
        Ok(())
    }
}
