//! What can be worked out before the run: named constants, and facts with intervals.

use std::collections::{BTreeSet, HashMap};

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::Translated;
use crate::sky::lower::{put_in, value_of};
use crate::sky::near_misses::Spelling;
use crate::sky::syntax::{Constant, Constants, Expr, Facts, Literal, Rule, Source};
use crate::source::{Diagnostic, Span, grouped, shortened};

/// The members of intervals that the facts of one file may go through.
const MOST_MEMBERS: u64 = 1_000_000;

type Definition = (String, Expr, Span);

/// Each after those that it uses, since `#const` may stand anywhere.
pub fn in_order(definitions: &[Definition]) -> Translated<Vec<Definition>> {
    let (mut graph, mut first) = (DiGraphMap::<_, _>::new(), HashMap::new());
    for (position, (name, ..)) in definitions.iter().enumerate() {
        let earlier = *first.entry(name.clone()).or_insert(graph.add_node(position));
        if earlier != position {
            graph.add_edge(earlier, position, ());
        }
    }
    for (position, (_, value, _)) in definitions.iter().enumerate() {
        value.clone().walk(&mut |part| {
            if let Expr::Name(name) = part
                && let Some(&used) = first.get(name)
            {
                graph.add_edge(used, position, ());
            }
        });
    }
    let order = toposort(&graph, None).map_err(|cycle| {
        let (name, _, span) = &definitions[cycle.node_id()];
        Diagnostic::error(*span, format!("the constant `{name}` is defined by way of itself"))
    })?;
    Ok(order.into_iter().map(|position| definitions[position].clone()).collect())
}

/// Puts in a named constant, or works out one operation on integers.
pub fn simplify(expr: &mut Expr, constants: &Constants) {
    put_in(expr, constants);
    if matches!(expr, Expr::Binary(_, operands) if operands.iter().all(Expr::is_operand))
        && let Ok(value) = value_of(expr, constants)
    {
        *expr = Expr::Constant(value);
    }
}

pub fn not_a_number(symbol: &str, span: Span) -> Diagnostic {
    let remedy = Spelling::Datalog.how_to_define(symbol);
    Diagnostic::error(span, format!("`{symbol}` must be a number here: {remedy}"))
}

/// Writes out one fact's intervals.
struct Enumeration<'a> {
    fact: &'a Rule,
    /// The members chosen so far, by their variables.
    members: Constants,
    spare_members: &'a mut u64,
    tuples: &'a mut BTreeSet<Vec<Constant>>,
}

impl Enumeration<'_> {
    fn value(&self, expr: &Expr) -> Translated<Constant> {
        let mut ground = expr.clone();
        ground.walk(&mut |part| {
            if let Expr::Variable(name) = part
                && let Some(member) = self.members.get(name)
            {
                *part = Expr::Constant(member.clone());
            }
        });
        value_of(&ground, &self.members).map_err(|reason| {
            let reason = match reason {
                _ if !ground.variables().is_empty() => "a fact holds only constants",
                "this division is not exact" => "it divides by zero, or leaves a fraction",
                other => other,
            };
            let written = shortened(&ground.to_string(), 40);
            Diagnostic::error(self.fact.span, format!("`{written}` has no value: {reason}"))
        })
    }

    fn end(&self, expr: &Expr) -> Translated<i64> {
        match self.value(expr)? {
            Constant::Integer(number) => Ok(number),
            Constant::Symbol(name) => Err(not_a_number(&name, self.fact.span)),
        }
    }

    fn add(&mut self, intervals: &[Literal]) -> Translated<()> {
        let [Literal::Holds(Source::Interval { ends, member: Expr::Variable(name) }), rest @ ..] =
            intervals
        else {
            let tuple = self.fact.head.arguments.iter().map(|argument| self.value(argument));
            self.tuples.insert(tuple.collect::<Translated<_>>()?);
            return Ok(());
        };
        let (low, high) = (self.end(&ends[0])?, self.end(&ends[1])?);
        let size = if low <= high { high.abs_diff(low).saturating_add(1) } else { 0 };
        *self.spare_members = self.spare_members.checked_sub(size).ok_or_else(|| {
            let limit = grouped(MOST_MEMBERS);
            let message = format!("with these intervals, the facts pass the limit of {limit}");
            Diagnostic::error(self.fact.span, message)
        })?;
        (low..=high).try_for_each(|member| {
            self.members.insert(name.clone(), Constant::Integer(member));
            self.add(rest)
        })
    }
}

pub fn add_facts(written: &[Rule], constants: &Constants, facts: &mut Facts) -> Translated<()> {
    let spare_members = &mut { MOST_MEMBERS };
    for mut fact in written.iter().cloned() {
        fact.walk(&mut |expr| put_in(expr, constants));
        let tuples = facts.entry(fact.head.signature()).or_default();
        Enumeration { fact: &fact, members: Constants::new(), spare_members, tuples }
            .add(&fact.body)?;
    }
    Ok(())
}
