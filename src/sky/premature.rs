//! Finding the `fail` rules that may fire too early: those that more tuples could stop from firing.

use std::collections::HashMap;
use std::ops::{BitOr, Neg};

use super::analysis::Analysis;
use super::syntax::{
    Atom, Comparison, Constant, Expr, FAIL, Literal, Operator, Plain, Rule, Section, Source,
};
use crate::source::Diagnostic;

/// How a relation, a number or a truth can move as more is generated. Each way has a predicate to
/// blame.
#[derive(Clone, Copy, Default)]
struct Trend {
    rises: Option<usize>,
    falls: Option<usize>,
}

impl Neg for Trend {
    type Output = Self;

    fn neg(self) -> Self {
        Self { rises: self.falls, falls: self.rises }
    }
}

impl BitOr for Trend {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { rises: self.rises.or(other.rises), falls: self.falls.or(other.falls) }
    }
}

impl Trend {
    fn either_way(self) -> Self {
        self | -self
    }

    fn moves(self) -> bool {
        self.rises.or(self.falls).is_some()
    }
}

struct Trends<'a> {
    analysis: &'a Analysis,
    /// For each predicate: of its tuples, and of the counts that its columns hold.
    tuples: Vec<Trend>,
    columns: Vec<Vec<Trend>>,
    /// Of the variables that hold counts, in the rule at hand.
    variables: HashMap<&'a str, Trend>,
}

impl<'a> Trends<'a> {
    fn of_value(&self, expr: &Expr) -> Trend {
        match expr {
            Expr::Variable(name) => self.variables.get(name.as_str()).copied().unwrap_or_default(),
            Expr::Count(atom) => {
                // Tuples whose values move can come to be the same one.
                let columns = self.columns[self.analysis.number(atom)].iter();
                columns.fold(self.of_atom(atom, &[]), |trend, column| trend | column.either_way())
            }
            Expr::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.of_value(operand));
                let is_natural = |expr: &Expr| {
                    matches!(expr, Expr::Constant(Constant::Integer(0..)) | Expr::Count(_))
                };
                match operator {
                    Operator::Add => left | right,
                    Operator::Subtract => left | -right,
                    Operator::Multiply if operands.iter().all(is_natural) => left | right,
                    Operator::Multiply if is_natural(&operands[0]) && !left.moves() => right,
                    Operator::Multiply if is_natural(&operands[1]) && !right.moves() => left,
                    _ => (left | right).either_way(),
                }
            }
            _ => Trend::default(),
        }
    }

    /// Of whether it has a value at all.
    fn of_definedness(&self, expr: &Expr) -> Trend {
        match expr {
            Expr::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, operands) => {
                self.of_definedness(&operands[0]) | self.of_definedness(&operands[1])
            }
            Expr::Binary(..) => self.of_value(expr).either_way(),
            _ => Trend::default(),
        }
    }

    /// The `named` columns only give a variable its value, and so select nothing.
    fn of_atom(&self, atom: &Atom, named: &[usize]) -> Trend {
        let predicate = self.analysis.number(atom);
        let selecting = (atom.arguments.iter().enumerate())
            .filter(|(column, argument)| !named.contains(column) && **argument != Expr::Anonymous);
        selecting.fold(self.tuples[predicate], |trend, (column, argument)| {
            trend | (self.columns[predicate][column] | self.of_value(argument)).either_way()
        })
    }

    fn of_source(&self, source: &Source, named: &[usize]) -> Trend {
        match source {
            Source::Atom(atom) => self.of_atom(atom, named),
            Source::Interval { ends, member } => {
                -self.of_value(&ends[0])
                    | self.of_value(&ends[1])
                    | self.of_value(member).either_way()
            }
            _ => Trend::default(),
        }
    }

    /// Gives a trend to each variable that a literal gives a count. Tells in which places.
    fn name_counts(&mut self, literal: &'a Literal) -> Vec<usize> {
        let places: Vec<(&Expr, Trend)> = match literal {
            Literal::Holds(Source::Atom(atom)) => atom
                .arguments
                .iter()
                .zip(self.columns[self.analysis.number(atom)].clone())
                .collect(),
            Literal::Compare(Comparison::Equal, [left, right]) => {
                vec![(left, self.of_value(right)), (right, self.of_value(left))]
            }
            _ => Vec::new(),
        };
        let mut named = Vec::new();
        for (place, (expr, trend)) in places.into_iter().enumerate() {
            if let Expr::Variable(name) = expr
                && trend.moves()
                && !self.variables.contains_key(name.as_str())
            {
                self.variables.insert(name, trend);
                named.push(place);
            }
        }
        named
    }

    /// Of the truth of each literal.
    fn of_body(&mut self, rule: &'a Rule) -> Vec<Trend> {
        self.variables.clear();
        let mut named = vec![Vec::new(); rule.body.len()];
        loop {
            let before = self.variables.len();
            for (literal, named) in rule.body.iter().zip(&mut named) {
                named.extend(self.name_counts(literal));
            }
            if self.variables.len() == before {
                break;
            }
        }
        let of_literal = |(literal, named): (&Literal, &Vec<usize>)| match literal {
            Literal::Holds(source) => self.of_source(source, named),
            Literal::Lacks { source, .. } => -self.of_source(source, named),
            Literal::Compare(comparison, [left, right]) if named.is_empty() => {
                let difference = self.of_value(left) | -self.of_value(right);
                match comparison {
                    Comparison::Greater | Comparison::GreaterOrEqual => difference,
                    Comparison::Less | Comparison::LessOrEqual => -difference,
                    Comparison::Equal | Comparison::NotEqual => difference.either_way(),
                }
            }
            Literal::Compare(_, [left, right]) => {
                self.of_definedness(left) | self.of_definedness(right)
            }
            Literal::Iterate { .. } => Trend::default(),
        };
        rule.body.iter().zip(&named).map(of_literal).collect()
    }
}

/// Each with a predicate whose growth could stop it.
pub fn rules(plain: &Plain, analysis: &Analysis) -> Vec<(usize, usize)> {
    let growing = |(predicate, section): (usize, &Option<Section>)| Trend {
        rises: (*section == Some(Section::Generate)).then_some(predicate),
        falls: None,
    };
    let mut trends = Trends {
        analysis,
        tuples: analysis.sections.iter().enumerate().map(growing).collect(),
        columns: analysis
            .signatures
            .iter()
            .map(|(_, arity)| vec![Trend::default(); *arity])
            .collect(),
        variables: HashMap::new(),
    };
    let checks: Vec<_> = (0..plain.rules.len())
        .filter(|&rule| plain.rules[rule].section == Section::Check)
        .collect();
    let mut found = Vec::new();
    for index in analysis.in_order(&checks) {
        let (rule, head) = (&plain.rules[index], analysis.heads[index]);
        let body = trends.of_body(rule).into_iter().fold(Trend::default(), Trend::bitor);
        trends.tuples[head] = trends.tuples[head] | body;
        let unsigned = if plain.is_signed { Vec::new() } else { rule.computed_columns() };
        for (column, argument) in rule.head.arguments.iter().enumerate() {
            // A head with no value, or with a negative one, derives nothing.
            let sign = if unsigned.contains(&column) {
                trends.of_value(argument)
            } else {
                Trend::default()
            };
            trends.tuples[head] = trends.tuples[head] | trends.of_definedness(argument) | sign;
            trends.columns[head][column] = trends.columns[head][column] | trends.of_value(argument);
        }
        found.extend(
            body.falls.filter(|_| rule.head.name == FAIL).map(|incomplete| (index, incomplete)),
        );
    }
    found
}

pub fn warnings(plain: &Plain, analysis: &Analysis) -> Vec<Diagnostic> {
    let warning = |(rule, incomplete): (usize, usize)| {
        let message = format!(
            "`fail` is tested after every pass, so it may fire too early, before `{}` is complete: `fail*` waits for the end",
            analysis.signatures[incomplete].0
        );
        Diagnostic::warning(plain.rules[rule].span, message)
    };
    rules(plain, analysis).into_iter().map(warning).collect()
}
