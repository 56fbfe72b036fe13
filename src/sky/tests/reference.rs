//! A naive evaluator of plain SKY: whole passes, lists of all values, and copies of the database.

use std::collections::{BTreeMap, BTreeSet};

use crate::sky::syntax::{
    Atom, Comparison, Constant, Expr, Facts, Literal, Plain, Rule, Section, Signature, Source,
    Strategy,
};

type Tuple = Vec<Constant>;
type Bindings = BTreeMap<String, Constant>;
/// A constructor by its rule and literal, or a guess by its predicate; and the split values.
type Owner = (Result<(usize, usize), Signature>, Tuple);

#[derive(Clone)]
struct Choice {
    owner: Owner,
    values: Vec<Vec<Tuple>>,
    taken: usize,
    before: (Facts, usize),
}

#[derive(Debug, Default, PartialEq)]
pub struct Record {
    /// The depth, split values and value of each choice.
    pub choices: Vec<(usize, Tuple, Vec<Tuple>)>,
    pub solutions: Vec<Vec<String>>,
}

fn value(expr: &Expr, bindings: &Bindings, facts: &Facts) -> Option<Constant> {
    match expr {
        Expr::Constant(constant) => Some(constant.clone()),
        Expr::Variable(name) => Some(bindings[name].clone()),
        Expr::Count(atom) => Some(Constant::Integer(holding(atom, bindings, facts).len() as i64)),
        Expr::Binary(operator, operands) => {
            match (value(&operands[0], bindings, facts)?, value(&operands[1], bindings, facts)?) {
                (Constant::Integer(a), Constant::Integer(b)) => {
                    operator.apply(a, b).unwrap().map(Constant::Integer)
                }
                _ => None,
            }
        }
        _ => unreachable!(),
    }
}

fn matching<'a>(
    pattern: &[Expr],
    tuples: impl IntoIterator<Item = &'a Tuple>,
    bindings: &Bindings,
    facts: &Facts,
) -> Vec<Bindings> {
    let extend = |tuple: &Tuple| {
        pattern.iter().zip(tuple).try_fold(bindings.clone(), |mut bindings, (expr, found)| {
            match expr {
                Expr::Anonymous => {}
                Expr::Variable(name) if !bindings.contains_key(name) => {
                    _ = bindings.insert(name.clone(), found.clone())
                }
                _ => _ = value(expr, &bindings, facts).filter(|wanted| wanted == found)?,
            }
            Some(bindings)
        })
    };
    tuples.into_iter().filter_map(extend).collect()
}

fn holding(atom: &Atom, bindings: &Bindings, facts: &Facts) -> Vec<Bindings> {
    matching(&atom.arguments, facts.get(&atom.signature()).into_iter().flatten(), bindings, facts)
}

fn tuples(source: &Source, facts: &Facts) -> Vec<Tuple> {
    match source {
        Source::Atom(atom) => facts.get(&atom.signature()).into_iter().flatten().cloned().collect(),
        Source::Interval { ends, .. } => {
            match ends.each_ref().map(|end| value(end, &Bindings::new(), facts)) {
                [Some(Constant::Integer(low)), Some(Constant::Integer(high))] => {
                    (low..=high).map(|n| vec![Constant::Integer(n)]).collect()
                }
                _ => unreachable!(),
            }
        }
        _ => vec![Vec::new()],
    }
}

/// Every list of `length` numbers below `base`, the last changing fastest.
fn countings(base: usize, length: usize) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |lists, _| {
        lists.iter().flat_map(|list| (0..base).map(move |n| [&list[..], &[n]].concat())).collect()
    })
}

fn values(strategy: Strategy, origin: &[Tuple], classes: usize) -> Vec<Vec<Tuple>> {
    let tagged = |tags: Vec<usize>| {
        origin
            .iter()
            .zip(tags)
            .map(|(tuple, tag)| [&tuple[..], &[Constant::Integer(tag as i64 + 1)]].concat())
            .collect()
    };
    match strategy {
        _ if origin.is_empty() => vec![Vec::new()],
        Strategy::Any => vec![vec![origin[0].clone()]],
        Strategy::Range => origin.iter().map(|tuple| vec![tuple.clone()]).collect(),
        Strategy::Partition => countings(classes, origin.len()).into_iter().map(tagged).collect(),
        Strategy::Permutation => (countings(origin.len(), origin.len()).into_iter())
            .filter(|tags| tags.iter().collect::<BTreeSet<_>>().len() == tags.len())
            .map(tagged)
            .collect(),
        Strategy::Subset | Strategy::Something => (countings(2, origin.len()).into_iter())
            .map(|bits| {
                origin
                    .iter()
                    .zip(bits)
                    .filter(|(_, bit)| *bit == 1)
                    .map(|(tuple, _)| tuple.clone())
                    .collect()
            })
            .collect(),
    }
}

/// What a rule uses, and whether that must be complete first.
fn uses(rule: &Rule) -> Vec<(Signature, bool)> {
    let direct = rule.body.iter().filter_map(|literal| match literal.source()? {
        Source::Atom(atom) => Some((
            atom.signature(),
            !matches!(literal, Literal::Holds(_) | Literal::Lacks { guessed: true, .. }),
        )),
        _ => None,
    });
    direct.chain(rule.counted().iter().map(|atom| (atom.signature(), true))).collect()
}

struct Naive<'a> {
    rules: &'a [Rule],
    facts: Facts,
    stratum: usize,
    stack: Vec<Choice>,
    record: Record,
}

impl Naive<'_> {
    fn depends(&self, from: &Signature, on: &Signature) -> bool {
        let mut reached = BTreeSet::from([from.clone()]);
        for _ in self.rules {
            let own = self.rules.iter().filter(|rule| reached.contains(&rule.head.signature()));
            reached.extend(own.flat_map(uses).map(|(used, _)| used).collect::<Vec<_>>());
        }
        reached.contains(on)
    }

    fn in_order(&self, mut waiting: Vec<usize>) -> Vec<usize> {
        let head = |rule: usize| self.rules[rule].head.signature();
        let needs = |rule: usize, other: usize| {
            let directly = uses(&self.rules[rule]).iter().any(|(used, _)| {
                self.depends(used, &head(other)) && self.depends(&head(other), used)
            });
            directly && !self.depends(&head(other), &head(rule))
        };
        std::iter::from_fn(|| {
            let ready = waiting
                .iter()
                .position(|&rule| waiting.iter().all(|&other| !needs(rule, other)))?;
            Some(waiting.remove(ready))
        })
        .collect()
    }

    fn strata(&self) -> Vec<Vec<usize>> {
        let generating =
            || self.rules.iter().enumerate().filter(|(_, rule)| rule.section == Section::Generate);
        let mut levels: BTreeMap<_, _> =
            generating().map(|(_, rule)| (rule.head.signature(), 0)).collect();
        for (_, rule) in self.rules.iter().flat_map(|_| generating()) {
            let needed = uses(rule)
                .iter()
                .filter_map(|(used, whole)| Some(levels.get(used)? + usize::from(*whole)))
                .max();
            levels
                .entry(rule.head.signature())
                .and_modify(|level| *level = needed.unwrap_or(0).max(*level));
        }
        let of_level = |level| {
            generating()
                .filter(|(_, rule)| levels[&rule.head.signature()] == level)
                .map(|(index, _)| index)
                .collect()
        };
        (0..=levels.values().copied().max().unwrap_or(0))
            .map(|level| self.in_order(of_level(level)))
            .collect()
    }

    fn note_choice(&mut self) {
        let top = self.stack.last().unwrap();
        self.record.choices.push((
            self.stack.len(),
            top.owner.1.clone(),
            top.values[top.taken].clone(),
        ));
    }

    fn choose(&mut self, owners: &[Owner], values: &[Vec<Tuple>]) {
        for owner in owners.iter().collect::<BTreeSet<_>>() {
            if self.stack.iter().all(|choice| choice.owner != *owner) {
                self.stack.push(Choice {
                    owner: owner.clone(),
                    values: values.to_vec(),
                    taken: 0,
                    before: (self.facts.clone(), self.stratum),
                });
                self.note_choice();
            }
        }
    }

    fn apply(&mut self, index: usize, facts: &Facts) -> Vec<Tuple> {
        let (rule, mut rows) = (&self.rules[index], vec![Bindings::new()]);
        let tuple = |exprs: &[Expr], row: &Bindings| {
            exprs.iter().map(|expr| value(expr, row, facts)).collect::<Option<Tuple>>()
        };
        for (position, literal) in rule.body.iter().enumerate() {
            let (key, split, members, values) = match literal {
                Literal::Lacks { source: Source::Atom(atom), guessed: true } => (
                    Err(atom.signature()),
                    &atom.arguments,
                    Vec::new(),
                    vec![vec![Vec::new()], Vec::new()],
                ),
                Literal::Iterate { strategy, split, origin, classes, tag } => {
                    let classes =
                        classes.as_ref().map_or(0, |count| count.to_string().parse().unwrap());
                    (
                        Ok((index, position)),
                        split,
                        origin.arguments().iter().chain(tag).cloned().collect(),
                        values(*strategy, &tuples(origin, facts), classes),
                    )
                }
                _ => {
                    rows = rows.into_iter().flat_map(|row| filtered(literal, row, facts)).collect();
                    continue;
                }
            };
            let owners: Vec<_> =
                rows.iter().map(|row| (key.clone(), tuple(split, row).unwrap())).collect();
            self.choose(&owners, &values);
            let current = |owner: &Owner| {
                self.stack
                    .iter()
                    .find(|choice| choice.owner == *owner)
                    .map(|choice| &choice.values[choice.taken])
                    .unwrap()
            };
            rows = rows
                .iter()
                .zip(&owners)
                .flat_map(|(row, owner)| matching(&members, current(owner), row, facts))
                .collect();
        }
        let heads = rows.iter().filter_map(|row| tuple(&rule.head.arguments, row));
        let is_kept = |(expr, value): (&Expr, &Constant)| {
            !matches!(expr, Expr::Binary(..)) || *value >= Constant::Integer(0)
        };
        heads.filter(|head| rule.head.arguments.iter().zip(head).all(is_kept)).collect()
    }

    fn fails(&mut self, checks: &[usize], at_end: bool) -> bool {
        let mut facts = self.facts.clone();
        for &rule in checks {
            let derived = self.apply(rule, &facts);
            facts.entry(self.rules[rule].head.signature()).or_default().extend(derived);
        }
        let fires =
            |name: &str| facts.get(&(name.to_owned(), 0)).is_some_and(|tuples| !tuples.is_empty());
        let is_wrong = |choice: &Choice| {
            let Err(signature) = &choice.owner.0 else { return false };
            let holds = facts.get(signature).is_some_and(|tuples| tuples.contains(&choice.owner.1));
            if choice.taken == 0 { holds } else { at_end && !holds }
        };
        fires("fail") || (at_end && fires("fail*")) || self.stack.iter().any(is_wrong)
    }
}

fn filtered(literal: &Literal, row: Bindings, facts: &Facts) -> Vec<Bindings> {
    let found = |source: &Source| matching(source.arguments(), &tuples(source, facts), &row, facts);
    let holds = match literal {
        Literal::Holds(source) => return found(source),
        Literal::Lacks { source, .. } => found(source).is_empty(),
        Literal::Compare(comparison, [left, right]) => value(left, &row, facts)
            .zip(value(right, &row, facts))
            .is_some_and(|(a, b)| match comparison {
                Comparison::Less => a < b,
                Comparison::NotEqual => a != b,
                _ => a == b,
            }),
        Literal::Iterate { .. } => unreachable!(),
    };
    if holds { vec![row] } else { Vec::new() }
}

/// `None` where the search makes more than `most` choices.
pub fn search(plain: &Plain, most: usize) -> Option<Record> {
    let mut naive = Naive {
        rules: &plain.rules,
        facts: plain.facts.clone(),
        stratum: 0,
        stack: Vec::new(),
        record: Record::default(),
    };
    let strata = naive.strata();
    let checks = naive.in_order(
        (0..plain.rules.len())
            .filter(|&rule| plain.rules[rule].section == Section::Check)
            .collect(),
    );
    let generated: BTreeSet<_> = strata
        .iter()
        .flatten()
        .map(|&rule| plain.rules[rule].head.signature())
        .filter(|(name, _)| !plain.helpers.contains(name))
        .collect();
    while naive.record.choices.len() <= most {
        let (before, mut after) = (naive.facts.clone(), naive.facts.clone());
        for &rule in &strata[naive.stratum] {
            for tuple in naive.apply(rule, &before) {
                after.entry(plain.rules[rule].head.signature()).or_default().insert(tuple);
            }
        }
        naive.facts = after;
        if !naive.fails(&checks, false) {
            if naive.facts != before || naive.stratum + 1 < strata.len() {
                naive.stratum += usize::from(naive.facts == before);
                continue;
            } else if !naive.fails(&checks, true) {
                let own = naive.facts.iter().filter(|(signature, _)| generated.contains(signature));
                let written = own.flat_map(|((name, _), tuples)| {
                    tuples.iter().map(move |tuple| {
                        Atom::new(name, tuple.iter().cloned().map(Expr::Constant).collect())
                    })
                });
                naive
                    .record
                    .solutions
                    .push(written.map(|atom| atom.to_string().replace(' ', "")).collect());
            }
        }
        while naive.stack.pop_if(|top| top.taken + 1 == top.values.len()).is_some() {}
        let Some(top) = naive.stack.last_mut() else { return Some(naive.record) };
        top.taken += 1;
        (naive.facts, naive.stratum) = top.before.clone();
        naive.note_choice();
    }
    None
}
