//! The values that `something` ranges over, as runs of consecutive values that are never listed.

use super::syntax::{Constant, Expr, Literal, Plain, Rule, Source};
use super::value::{Symbols, Value};
use crate::source::Diagnostic;

#[derive(Debug, Default)]
pub struct Universe {
    /// For each run: how many values come before it, and its first.
    runs: Vec<(u64, Value)>,
    len: u64,
}

pub fn is_used(rules: &[Rule]) -> bool {
    sources(rules)
        .any(|(_, source)| matches!(source, Source::Universe(arguments) if !arguments.is_empty()))
}

fn sources(rules: &[Rule]) -> impl Iterator<Item = (&Rule, &Source)> {
    rules.iter().flat_map(|rule| {
        rule.body.iter().filter_map(Literal::source).map(move |source| (rule, source))
    })
}

/// The value of an expression that neither a variable nor a derived tuple has a say in.
fn fixed(expr: &Expr, plain: &Plain) -> Option<Constant> {
    match expr {
        Expr::Constant(constant) => Some(constant.clone()),
        Expr::Binary(operator, operands) => {
            match operands.each_ref().map(|operand| fixed(operand, plain)) {
                [Some(Constant::Integer(left)), Some(Constant::Integer(right))] => {
                    operator.apply(left, right).ok()?.map(Constant::Integer)
                }
                _ => None,
            }
        }
        Expr::Count(atom)
            if plain.rules.iter().all(|rule| rule.head.signature() != atom.signature()) =>
        {
            let place = |argument: &Expr| match argument {
                Expr::Anonymous => Some(None),
                selecting => fixed(selecting, plain).map(Some),
            };
            let pattern: Vec<_> = atom.arguments.iter().map(place).collect::<Option<_>>()?;
            let matching =
                plain.facts.get(&atom.signature()).into_iter().flatten().filter(|tuple| {
                    pattern
                        .iter()
                        .zip(*tuple)
                        .all(|(wanted, found)| wanted.as_ref().is_none_or(|wanted| wanted == found))
                });
            Some(Constant::Integer(matching.count() as i64))
        }
        _ => None,
    }
}

/// For the first interval whose members cannot be in the universe.
pub fn warning(plain: &Plain) -> Option<Diagnostic> {
    if !is_used(&plain.rules) {
        return None;
    }
    let (rule, ends) = sources(&plain.rules).find_map(|(rule, source)| match source {
        Source::Interval { ends, .. } if ends.iter().any(|end| fixed(end, plain).is_none()) => {
            Some((rule, ends))
        }
        _ => None,
    })?;
    let message = format!(
        "`{{{}..{}}}` is not known before the run, so it adds nothing to the universe of `something`: use `subset` over the values that you mean",
        ends[0], ends[1]
    );
    Some(Diagnostic::warning(rule.span, message))
}

impl Universe {
    /// The constants of the input, those that rules have as arguments, and the members of intervals.
    pub fn of(plain: &Plain, symbols: &Symbols) -> Self {
        Self::with(plain, symbols, |expr| fixed(expr, plain), u64::MAX)
    }

    /// Given what an expression counts as, and by how much an interval's members may pass its first.
    pub fn with(
        plain: &Plain,
        symbols: &Symbols,
        constant: impl Fn(&Expr) -> Option<Constant>,
        reach: u64,
    ) -> Self {
        if !is_used(&plain.rules) {
            return Self::default();
        }
        let heads = plain.rules.iter().flat_map(|rule| &rule.head.arguments);
        let arguments =
            sources(&plain.rules).flat_map(|(_, source)| source.arguments()).chain(heads);
        let in_rules: Vec<_> = arguments.filter_map(&constant).collect();
        let singles = plain.facts.values().flatten().flatten().chain(&in_rules);
        let mut spans: Vec<_> = singles.map(|constant| [symbols.value(constant).0; 2]).collect();
        for (_, source) in sources(&plain.rules) {
            if let Source::Interval { ends, .. } = source
                && let [Some(Constant::Integer(low)), Some(Constant::Integer(high))] =
                    ends.each_ref().map(&constant)
            {
                spans.push([low, high.min(low.saturating_add_unsigned(reach))]);
            }
        }
        spans.sort_unstable();
        let (mut universe, mut next) = (Self::default(), i64::MIN);
        for [low, high] in spans {
            let low = low.max(next);
            if low <= high {
                universe.runs.push((universe.len, Value(low)));
                universe.len += high.abs_diff(low) + 1;
                next = high + 1;
            }
        }
        universe
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// By its position in ascending order.
    pub fn value(&self, position: u64) -> Value {
        let (before, first) =
            self.runs[self.runs.partition_point(|&(before, _)| before <= position) - 1];
        Value(first.0.wrapping_add_unsigned(position - before))
    }
}
