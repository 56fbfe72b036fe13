//! The checks on a plain program, and the strata and order of its rules.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use petgraph::algo::{astar, tarjan_scc};
use petgraph::graphmap::{DiGraphMap, NodeTrait};

use super::goals::{Goal, Goals};
use super::near_misses::nearest;
use super::syntax::{
    Atom, Constant, Expr, Literal, Operator, Plain, Rule, Section, Signature, Source,
};
use crate::source::Diagnostic;

/// The way from `from` over `to` back to `from`, if there is one.
pub fn cycle_through<N: NodeTrait, E>(graph: &DiGraphMap<N, E>, from: N, to: N) -> Option<Vec<N>> {
    let (_, back) = astar(graph, to, |node| node == from, |_| 1, |_| 0)?;
    Some([vec![from], back].concat())
}

/// How a rule uses a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Positive,
    Negated,
    /// Under `CO*`.
    Guessed,
    Origin,
    Counted,
}

pub fn needs(rule: &Rule) -> Vec<(Signature, Need)> {
    let direct = rule.body.iter().filter_map(|literal| {
        let Source::Atom(atom) = literal.source()? else { return None };
        let need = match literal {
            Literal::Lacks { guessed: true, .. } => Need::Guessed,
            Literal::Lacks { .. } => Need::Negated,
            Literal::Iterate { .. } => Need::Origin,
            _ => Need::Positive,
        };
        Some((atom.signature(), need))
    });
    direct.chain(rule.counted().iter().map(|atom| (atom.signature(), Need::Counted))).collect()
}

pub struct Analysis {
    /// Every predicate, numbered by position.
    pub signatures: Vec<Signature>,
    /// For each predicate: where its rules are, and the group that it is recursive with.
    pub sections: Vec<Option<Section>>,
    components: Vec<usize>,
    /// For each rule: its head, and what it uses.
    pub heads: Vec<usize>,
    pub uses: Vec<Vec<(usize, Need)>>,
    graph: DiGraphMap<usize, ()>,
}

impl Analysis {
    pub fn new(plain: &Plain) -> Self {
        let mentioned = plain.rules.iter().flat_map(|rule| {
            needs(rule).into_iter().map(|need| need.0).chain([rule.head.signature()])
        });
        let signatures: Vec<_> = mentioned
            .chain(plain.facts.keys().cloned())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let number = |signature: &Signature| signatures.partition_point(|other| other < signature);
        let heads: Vec<_> = plain.rules.iter().map(|rule| number(&rule.head.signature())).collect();
        let numbered = |rule| {
            needs(rule).into_iter().map(|(signature, need)| (number(&signature), need)).collect()
        };
        let uses: Vec<Vec<_>> = plain.rules.iter().map(numbered).collect();
        let (mut sections, mut graph) = (vec![None; signatures.len()], DiGraphMap::new());
        (0..signatures.len()).for_each(|predicate| _ = graph.add_node(predicate));
        for ((rule, &head), uses) in plain.rules.iter().zip(&heads).zip(&uses) {
            if sections[head].is_none_or(|section| section == Section::Check) {
                sections[head] = Some(rule.section);
            }
            uses.iter().for_each(|&(used, _)| _ = graph.add_edge(head, used, ()));
        }
        let mut components = vec![0; signatures.len()];
        // Each comes after all that it depends on. The search is recursive, so it gets a large stack.
        for (component, members) in
            stacker::grow(64 << 20, || tarjan_scc(&graph)).into_iter().enumerate()
        {
            members.into_iter().for_each(|member| components[member] = component);
        }
        Self { signatures, sections, components, heads, uses, graph }
    }

    pub fn number(&self, atom: &Atom) -> usize {
        self.signatures
            .partition_point(|(name, arity)| (name, *arity) < (&atom.name, atom.arguments.len()))
    }

    /// For each of the goals' atoms.
    pub fn relations(&self, goals: &Goals) -> Vec<usize> {
        goals.atoms.iter().map(|atom| self.number(atom)).collect()
    }

    pub fn is_recursive(&self, head: usize, used: usize) -> bool {
        self.components[head] == self.components[used]
    }

    fn cycle(&self, head: usize, used: usize) -> String {
        let cycle = cycle_through(&self.graph, head, used).unwrap_or_default();
        cycle
            .into_iter()
            .map(|predicate| self.signatures[predicate].0.as_str())
            .collect::<Vec<_>>()
            .join(" → ")
    }

    /// Errors and warnings, in the order of the rules.
    pub fn check(&self, plain: &Plain) -> Vec<Diagnostic> {
        let (mut found, mut undefined) = (Vec::new(), BTreeSet::new());
        let mut is_read: BTreeSet<_> = self.uses.iter().flatten().map(|&(used, _)| used).collect();
        for (index, rule) in plain.rules.iter().enumerate() {
            let fault = self
                .misplaced(plain, index)
                .or_else(|| self.unstratified(rule, index))
                .or_else(|| unsafety(rule))
                .or_else(|| self.unbounded(rule, index));
            found.extend(fault.map(|message| Diagnostic::error(rule.span, message)));
            if rule.section == Section::Check
                && !(rule.head.is_failure() || plain.helpers.contains(&rule.head.name))
                && is_read.insert(self.heads[index])
            {
                let message = format!(
                    "no rule uses `{}` of arity {}, so this checks nothing: only `fail` and `fail*`, without arguments, reject a guess",
                    rule.head.name,
                    rule.head.arguments.len()
                );
                found.push(Diagnostic::warning(rule.span, message));
            }
            for &(used, _) in &self.uses[index] {
                let signature @ (name, arity) = &self.signatures[used];
                if self.sections[used].is_none()
                    && !plain.facts.contains_key(signature)
                    && undefined.insert(used)
                {
                    // They are sorted, so a namesake is next to it.
                    let neighbours =
                        [used.wrapping_sub(1), used + 1].map(|other| self.signatures.get(other));
                    let namesake = neighbours.into_iter().flatten().find(|other| other.0 == *name);
                    let defined = (self.signatures.iter().zip(&self.sections))
                        .filter(|(other, section)| {
                            section.is_some() || plain.facts.contains_key(other)
                        })
                        .map(|((other, _), _)| other.as_str());
                    let hint = match namesake {
                        Some((_, other)) => format!("the other `{name}` has arity {other}"),
                        None => match nearest(name, defined) {
                            Some(near) => format!("did you mean `{near}`?"),
                            None => "give it rules or facts, or declare it in MAIN".to_owned(),
                        },
                    };
                    found.push(Diagnostic::warning(
                        rule.span,
                        format!(
                            "nothing defines `{name}` of arity {arity}, so it is empty: {hint}"
                        ),
                    ));
                }
            }
        }
        found.dedup();
        found
    }

    fn misplaced(&self, plain: &Plain, index: usize) -> Option<String> {
        let (rule, head) = (&plain.rules[index], self.heads[index]);
        let (name, is_check) = (&rule.head.name, rule.section == Section::Check);
        let of_check =
            self.uses[index].iter().find(|(used, _)| self.sections[*used] == Some(Section::Check));
        let mut has_star = false;
        rule.clone().walk(&mut |expr| has_star |= *expr == Expr::Dropped);
        Some(match of_check.map(|(used, _)| &self.signatures[*used].0) {
            _ if has_star => {
                "`*` stands only in the arguments of a template: write `_` for any value".to_owned()
            }
            _ if rule.head.is_failure() && !is_check => {
                format!("a rule for `{name}` belongs in `[check]`")
            }
            Some(used) if !is_check => format!(
                "`{used}` is defined in `[check]`, so this rule cannot use it: move its rules to `[generate]`"
            ),
            _ if is_check && self.sections[head] != Some(Section::Check) => {
                format!(
                    "`{name}` is generated, so a rule of `[check]` cannot define it: rename it here, or move the rule to `[generate]`"
                )
            }
            _ if is_check && plain.facts.contains_key(&rule.head.signature()) => {
                format!(
                    "`{name}` is input, so a rule of `[check]` cannot define it: rename it here"
                )
            }
            _ if is_check
                && rule.body.iter().any(|literal| matches!(literal, Literal::Iterate { .. })) =>
            {
                "`[check]` makes no choices: move the iterator to a rule of `[generate]`".to_owned()
            }
            _ if rule.atoms().skip(1).any(Atom::is_failure) => {
                "`fail` can only be the head of a rule".to_owned()
            }
            _ => return None,
        })
    }

    fn unstratified(&self, rule: &Rule, index: usize) -> Option<String> {
        let head = self.heads[index];
        self.uses[index].iter().filter(|(used, _)| self.is_recursive(head, *used)).find_map(|&(used, need)| {
            let (name, cycle) = (&self.signatures[used].0, || self.cycle(head, used));
            Some(match need {
                _ if rule.section == Section::Check => format!("`[check]` cannot be recursive, but {}: move these rules to `[generate]`", cycle()),
                Need::Positive | Need::Guessed => return None,
                Need::Negated => format!("the recursion {} goes through `CO`, so there are no strata: write `CO*` for its stable models", cycle()),
                Need::Origin => format!("the origin `{name}` must be complete before an iterator ranges over it, but {}: range over the input instead", cycle()),
                Need::Counted => format!("`{name}` must be complete before it is counted, but {}: count a predicate that does not depend on this rule", cycle()),
            })
        })
    }

    fn unbounded(&self, rule: &Rule, index: usize) -> Option<String> {
        let head = self.heads[index];
        let recurs = self.uses[index]
            .iter()
            .any(|&(used, need)| need == Need::Positive && self.is_recursive(head, used));
        let is_guarded = |expr: &Expr| {
            rule.body.iter().any(|literal| match literal {
                Literal::Holds(Source::Atom(atom))
                    if self.is_recursive(head, self.number(atom)) =>
                {
                    false
                }
                Literal::Holds(source) => source.arguments().contains(expr),
                // This is how a bound with a constant or a formula in its head is lowered.
                Literal::Compare(super::syntax::Comparison::Equal, [given, _]) => given == expr,
                _ => false,
            })
        };
        let grows = |expr: &&Expr| match expr {
            Expr::Binary(Operator::Remainder, operands) if operands[1].variables().is_empty() => {
                false
            }
            Expr::Binary(..) => !expr.variables().is_empty() && !is_guarded(expr),
            _ => false,
        };
        let growing = rule.head.arguments.iter().find(grows).filter(|_| recurs)?;
        let name = &rule.head.name;
        Some(format!(
            "`{growing}` in the head of a recursive rule could grow for ever: give `{name}` a bound in `[bounds]`, such as an interval"
        ))
    }

    /// The rules of each stratum, or of `[check]`, in the order that a pass applies them.
    pub fn in_order(&self, rules: &[usize]) -> Vec<usize> {
        let component = |rule: usize| self.components[self.heads[rule]];
        let mut unfinished: BTreeMap<usize, usize> = BTreeMap::new();
        rules.iter().for_each(|&rule| *unfinished.entry(component(rule)).or_default() += 1);
        let (mut waiters, mut awaited): (BTreeMap<usize, Vec<usize>>, BTreeMap<usize, usize>) =
            Default::default();
        for &rule in rules {
            let others = self.uses[rule].iter().map(|&(used, _)| self.components[used]);
            let others: BTreeSet<_> = others
                .filter(|other| *other != component(rule) && unfinished.contains_key(other))
                .collect();
            awaited.insert(rule, others.len());
            others.into_iter().for_each(|other| waiters.entry(other).or_default().push(rule));
        }
        let mut ready: BinaryHeap<_> = awaited
            .iter()
            .filter(|(_, count)| **count == 0)
            .map(|(&rule, _)| Reverse(rule))
            .collect();
        let mut order = Vec::new();
        let count_down = |counts: &mut BTreeMap<usize, usize>, key| {
            *counts.entry(key).and_modify(|count| *count -= 1).or_default() == 0
        };
        while let Some(Reverse(rule)) = ready.pop() {
            order.push(rule);
            if count_down(&mut unfinished, component(rule)) {
                let freed = waiters.remove(&component(rule)).unwrap_or_default();
                ready.extend(
                    freed
                        .into_iter()
                        .filter(|&waiter| count_down(&mut awaited, waiter))
                        .map(Reverse),
                );
            }
        }
        order
    }

    /// Each generated predicate is in the lowest stratum in which all that it needs whole is below.
    pub fn strata(&self, plain: &Plain) -> Vec<Vec<usize>> {
        let mut rules: Vec<_> = (0..plain.rules.len())
            .filter(|&rule| plain.rules[rule].section == Section::Generate)
            .collect();
        rules.sort_by_key(|&rule| self.components[self.heads[rule]]);
        let mut levels = vec![0; self.signatures.len()];
        for &rule in &rules {
            let head = self.heads[rule];
            for &(used, need) in self.uses[rule]
                .iter()
                .filter(|(used, _)| self.sections[*used] == Some(Section::Generate))
            {
                let above = usize::from(need != Need::Positive && !self.is_recursive(head, used));
                levels[self.components[head]] =
                    levels[self.components[head]].max(levels[self.components[used]] + above);
            }
        }
        let mut strata = vec![Vec::new(); levels.iter().max().map_or(1, |highest| highest + 1)];
        rules
            .into_iter()
            .for_each(|rule| strata[levels[self.components[self.heads[rule]]]].push(rule));
        strata.iter().map(|stratum| self.in_order(stratum)).collect()
    }
}

/// The first variable that nothing binds, or `_`.
pub fn loose_variable(goals: &Goals) -> Option<String> {
    let known = goals.known_after(&goals.body);
    let named = goals.unknown_names(&known).into_iter().next();
    named.or((known.len() < goals.registers.len()).then(|| "_".to_owned()))
}

fn unsafety(rule: &Rule) -> Option<String> {
    let goals = Goals::of(rule, |_| false);
    for (position, goal) in goals.body.iter().enumerate() {
        let Goal::Choice { literal, split, .. } = goal else { continue };
        let Literal::Iterate { strategy, origin, classes, .. } = &rule.body[*literal] else {
            continue;
        };
        let (known, name) = (goals.known_after(&goals.body[..position]), strategy.name());
        if split.iter().any(|register| !known.contains(register)) {
            let Literal::Iterate { split, .. } = &rule.body[*literal] else { continue };
            let unknown = goals.unknown_names(&known);
            let loose = split
                .iter()
                .flat_map(Expr::variables)
                .find(|variable| unknown.contains(variable))
                .unwrap_or("_".to_owned());
            return Some(format!(
                "the split argument `{loose}` of `{name}` is not bound on its left: put an atom that binds it before the iterator"
            ));
        }
        let ends = if let Source::Interval { ends, .. } = origin { &ends[..] } else { &[] };
        if let Some(variable) = ends.iter().chain(classes).flat_map(Expr::variables).next() {
            return Some(format!(
                "the size of an origin or a partition cannot depend on a variable such as `{variable}`: use a constant or `count`"
            ));
        }
    }
    let sizes = rule.body.iter().flat_map(|literal| {
        let ends = if let Some(Source::Interval { ends, .. }) = literal.source() {
            &ends[..]
        } else {
            &[]
        };
        ends.iter().chain(if let Literal::Iterate { classes, .. } = literal {
            classes.as_ref()
        } else {
            None
        })
    });
    for size in sizes {
        let mut symbol = None;
        size.clone().walk(&mut |part| match part {
            Expr::Constant(Constant::Symbol(name)) => symbol = Some(name.clone()),
            // A symbol may well select what is counted.
            Expr::Count(_) => symbol = None,
            _ => {}
        });
        if let Some(name) = symbol {
            return Some(format!(
                "`{name}` must be a number here: define it in `[input]`, as in `{name} = 8.`"
            ));
        }
    }
    let loose = loose_variable(&goals)?;
    let is_negated = |literal: &Literal| matches!(literal, Literal::Lacks { source, .. } if source.arguments().iter().flat_map(Expr::variables).any(|name| name == loose));
    let remedy = if rule.body.iter().any(is_negated) {
        ", give the negated predicate a bound, or write `_` for “no such tuple”"
    } else {
        ""
    };
    Some(format!(
        "`{loose}` is unsafe, since nothing binds it: put it in a positive atom or an interval{remedy}"
    ))
}
