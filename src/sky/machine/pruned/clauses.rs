//! The ground program as clauses, each a list of literals of which one must hold.
//!
//! A rule says that its head holds if its body does. Where it matters that an atom does *not* hold,
//! a further clause says that it needs one of its bodies (Clark's completion). An atom that merely
//! repeats another literal is replaced by that.

use std::collections::HashMap;

use super::ground::{Atom, Ground, Literal, Meaning};
use super::lists::Lists;

/// A premise of more rules than this is not watched by each of them.
const MOST_WATCHERS: u32 = 32;

/// What is to be looked at once a literal holds. A literal's watches come in this order.
#[derive(Clone, Copy, Debug)]
pub enum Watch {
    /// A rule that is joined reads this tuple's atom.
    Tuple(Atom),
    /// The counter with this number has one more false literal.
    Counter(u32),
    /// The rest of this exclusive set cannot hold.
    AtMostOne(u32),
    /// The rest of a clause of two literals, or of three, and its number.
    Implies(Literal, u32),
    Either([Literal; 2], u32),
    /// A rule has one premise left, which has too many rules to watch them all. Its clause, which
    /// starts with its head, is put on that premise's list.
    Awaits {
        clause: u32,
        list: u32,
    },
    /// The rules on this list have all their premises.
    Awaited(u32),
    Count(u32),
    /// A recursive rule can no longer fire.
    Recursion,
}

/// Where a clause comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Rule(u32),
    /// The atom needs a body that holds.
    Support(Atom),
    /// The decision needs a value.
    Decision(u32),
    /// How iterators work.
    Iterator,
}

#[derive(Debug, Default)]
pub struct Clauses {
    /// For each atom, the literal that stands for it.
    standing: Vec<Literal>,
    /// The atoms, and after them the bodies of rules.
    pub variables: usize,
    pub literals: Lists<Literal>,
    pub sources: Vec<Source>,
    /// Those of one literal, or of none.
    pub units: Vec<u32>,
    /// The clauses whose false literals are counted, each with its length. The first are those of
    /// the decisions, in their order.
    pub counters: Vec<[u32; 2]>,
    /// Sets of which at most one holds.
    pub exclusive: Lists<Literal>,
    /// For each literal.
    pub watches: Lists<Watch>,
    /// For each literal, the tuples that it stands for.
    pub weights: Vec<u32>,
    /// For each atom, the rules with it as their head, and whether it has a clause of support.
    pub rules_of: Lists<u32>,
    pub needs_support: Vec<bool>,
    /// The number of the list of each premise that is awaited.
    pub awaited: HashMap<Literal, u32>,
    unsorted: Vec<(u32, Watch)>,
}

fn standing_literals(ground: &Ground, rules_of: &Lists<u32>) -> Vec<Literal> {
    let repeated = |atom: usize| {
        let mut bodies =
            rules_of[atom].iter().map(|&rule| ground.body(&ground.rules[rule as usize]));
        match (ground.meanings[atom], &rules_of[atom]) {
            (Meaning::Value(_) | Meaning::AtLeast, _) => None,
            _ if atom == Literal::TRUE.atom() => None,
            (_, []) => Some(Literal::FALSE),
            _ if bodies.clone().any(<[_]>::is_empty) => Some(Literal::TRUE),
            (_, [_]) if let Some(&[only]) = bodies.next() => Some(only),
            _ => None,
        }
    };
    let mut standing: Vec<Option<Literal>> = vec![None; ground.meanings.len()];
    for start in 0..standing.len() {
        // An atom stands for itself until it is known better, which also ends a circle of them.
        let (mut path, mut atom) = (Vec::new(), start);
        while standing[atom].is_none() {
            standing[atom] = Some(Literal::of(atom as Atom));
            let Some(next) = repeated(atom) else { break };
            path.push((atom, next));
            atom = next.atom();
        }
        for (own, next) in path.into_iter().rev().filter(|&(own, _)| own != atom) {
            standing[own] =
                standing[next.atom()].map(|found| if next.is_positive() { found } else { !found });
        }
    }
    standing.into_iter().flatten().collect()
}

/// The atoms that are negated or counted, and all that those depend on.
fn need_support(ground: &Ground, rules_of: &Lists<u32>) -> Vec<bool> {
    let negated = ground
        .rules
        .iter()
        .flat_map(|rule| ground.body(rule))
        .filter(|literal| !literal.is_positive());
    let counted = ground.counts.iter().flat_map(|count| &count.members).map(|&atom| atom as usize);
    let mut waiting: Vec<_> = negated.map(|literal| literal.atom()).chain(counted).collect();
    let mut needs = vec![false; ground.meanings.len()];
    while let Some(atom) = waiting.pop() {
        if !std::mem::replace(&mut needs[atom], true) {
            waiting.extend(ground.premises(atom, rules_of).map(Literal::atom));
        }
    }
    needs
}

impl Ground {
    /// The literals that an atom's truth rests on.
    pub(super) fn premises(
        &self,
        atom: usize,
        rules_of: &Lists<u32>,
    ) -> impl Iterator<Item = Literal> {
        let condition = match self.meanings[atom] {
            Meaning::Value(decision) => Some(self.decisions[decision as usize].condition),
            _ => None,
        };
        let bodies = rules_of[atom].iter().flat_map(|&rule| self.body(&self.rules[rule as usize]));
        bodies.copied().chain(condition)
    }
}

impl Clauses {
    /// It has no watches until [`Self::finish`].
    pub fn new(ground: &Ground) -> Self {
        let heads: Vec<_> =
            (0..).zip(&ground.rules).filter_map(|(id, rule)| Some((rule.head?, id))).collect();
        let rules_of = Lists::sorted(ground.meanings.len(), &heads);
        let mut clauses = Self {
            standing: standing_literals(ground, &rules_of),
            variables: ground.meanings.len(),
            needs_support: need_support(ground, &rules_of),
            rules_of,
            ..Self::default()
        };
        clauses.add_decisions(ground);
        let (mut clause, mut uses) = (Vec::new(), vec![0; 2 * ground.meanings.len()]);
        for rule in ground.rules.iter().filter(|rule| rule.head.is_some()) {
            ground
                .body(rule)
                .iter()
                .for_each(|&premise| uses[clauses.literal(premise).index()] += 1);
        }
        for (id, rule) in (0..).zip(&ground.rules) {
            if let (Some(head), &[one, other]) = (rule.head, ground.body(rule)) {
                let mut premises = [one, other].map(|premise| clauses.literal(premise));
                premises.sort_by_key(|premise| uses[premise.index()]);
                let ([rare, common], head) = (premises, clauses.of_atom(head));
                let [a, b, c] = [head, rare, common].map(Literal::atom);
                if uses[common.index()] > MOST_WATCHERS.max(4 * uses[rare.index()])
                    && a != b
                    && a != c
                    && a.min(b).min(c) != Literal::TRUE.atom()
                {
                    clauses.add_awaiting(head, premises, id);
                    continue;
                }
            }
            let unmet = ground.body(rule).iter().map(|&literal| !clauses.literal(literal));
            clause.clear();
            clause.extend(rule.head.map(|head| clauses.of_atom(head)).into_iter().chain(unmet));
            clauses.add(&mut clause, Source::Rule(id));
        }
        (1..ground.meanings.len() as Atom).for_each(|atom| clauses.add_support(ground, atom));
        for (id, count) in (0..).zip(&ground.counts) {
            for &atom in count.members.iter().chain(count.thresholds.iter().map(|(_, atom)| atom)) {
                let literal = clauses.of_atom(atom);
                [literal, !literal]
                    .into_iter()
                    .for_each(|either| clauses.watch(either, Watch::Count(id)));
            }
        }
        clauses
    }

    #[inline(always)]
    pub fn of_atom(&self, atom: Atom) -> Literal {
        self.standing[atom as usize]
    }

    /// The one that stands for a literal of the ground program.
    #[inline(always)]
    pub fn literal(&self, literal: Literal) -> Literal {
        let standing = self.standing[literal.atom()];
        if literal.is_positive() { standing } else { !standing }
    }

    pub fn watch(&mut self, literal: Literal, watch: Watch) {
        self.unsorted.push((literal.index() as u32, watch));
    }

    fn add_decisions(&mut self, ground: &Ground) {
        let choices = |decision: &super::ground::Decision| decision.values.clone().map(Literal::of);
        for (id, decision) in (0..).zip(&ground.decisions) {
            let unasked = Some(!self.literal(decision.condition))
                .filter(|&unasked| unasked != Literal::FALSE);
            let clause = self.literals.push(choices(decision).chain(unasked));
            self.sources.push(Source::Decision(id));
            self.units.extend((self.literals[clause as usize].len() == 1).then_some(clause));
            self.add_counter(clause);
            self.add_exclusive(&choices(decision).collect::<Vec<_>>());
        }
        for decision in &ground.decisions {
            let condition = self.literal(decision.condition);
            choices(decision)
                .for_each(|value| self.add(&mut vec![!value, condition], Source::Iterator));
        }
        for tag in &ground.tags {
            let mut values: Vec<_> = tag.values.iter().map(|&value| Literal::of(value)).collect();
            self.add_exclusive(&values);
            values.push(!self.literal(tag.condition));
            self.add(&mut values, Source::Iterator);
        }
    }

    fn add_exclusive(&mut self, literals: &[Literal]) {
        let set = self.exclusive.push(literals.iter().copied());
        literals.iter().for_each(|&literal| self.watch(literal, Watch::AtMostOne(set)));
    }

    fn add_counter(&mut self, clause: u32) {
        let (literals, counter) =
            (&self.literals[clause as usize], Watch::Counter(self.counters.len() as u32));
        self.counters.push([clause, literals.len() as u32]);
        self.unsorted.extend(literals.iter().map(|&literal| ((!literal).index() as u32, counter)));
    }

    fn add_support(&mut self, ground: &Ground, atom: Atom) {
        let (own, source) = (Literal::of(atom), Source::Support(atom));
        let has_rules =
            matches!(ground.meanings[atom as usize], Meaning::Tuple { .. } | Meaning::Auxiliary);
        if !(has_rules && self.needs_support[atom as usize] && self.of_atom(atom) == own) {
            return;
        }
        let (rules, mut bodies) = (self.rules_of[atom as usize].to_vec(), vec![!own]);
        for &rule in &rules {
            let body = ground.body(&ground.rules[rule as usize]);
            if let &[only] = body {
                bodies.push(self.literal(only));
                continue;
            }
            let whole = if rules.len() == 1 { own } else { Literal::of(self.variables as Atom) };
            self.variables += usize::from(whole != own);
            body.iter()
                .for_each(|&literal| self.add(&mut vec![!whole, self.literal(literal)], source));
            bodies.push(whole);
        }
        self.add(&mut bodies, source);
    }

    /// As for a running sum, where one choice is a premise of a rule for each sum so far.
    fn add_awaiting(&mut self, head: Literal, [rare, premise]: [Literal; 2], rule: u32) {
        let (clause, next) =
            (self.literals.push([head, !rare, !premise]), self.awaited.len() as u32);
        self.sources.push(Source::Rule(rule));
        let list = *self.awaited.entry(premise).or_insert(next);
        if list == next {
            self.watch(premise, Watch::Awaited(list));
        }
        self.watch(!head, Watch::Either([!rare, !premise], clause));
        self.watch(rare, Watch::Either([head, !premise], clause));
        self.watch(rare, Watch::Awaits { clause, list });
    }

    fn add(&mut self, clause: &mut Vec<Literal>, source: Source) {
        clause.sort_unstable();
        clause.dedup();
        if clause.first() == Some(&Literal::TRUE)
            || clause.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return;
        }
        let literals = clause.strip_prefix(&[Literal::FALSE]).unwrap_or(clause);
        let id = self.literals.push(literals.iter().copied());
        self.sources.push(source);
        match *literals {
            [] | [_] => self.units.push(id),
            [a, b] => {
                self.watch(!a, Watch::Implies(b, id));
                self.watch(!b, Watch::Implies(a, id));
            }
            [a, b, c] => {
                self.watch(!a, Watch::Either([b, c], id));
                self.watch(!b, Watch::Either([a, c], id));
                self.watch(!c, Watch::Either([a, b], id));
            }
            _ => self.add_counter(id),
        }
    }

    pub fn finish(&mut self, ground: &Ground) {
        let mut watches = std::mem::take(&mut self.unsorted);
        watches.sort_by_key(|(_, watch)| match watch {
            Watch::Tuple(_) => 0,
            Watch::Counter(_) => 1,
            Watch::AtMostOne(_) => 2,
            _ => 3,
        });
        self.watches = Lists::sorted(2 * self.variables, &watches);
        self.weights = vec![0; 2 * self.variables];
        for &atom in ground.tuples.iter().flatten().flatten() {
            self.weights[self.standing[atom as usize].index()] += 1;
        }
    }

    pub fn bytes(&self) -> u64 {
        self.literals.bytes()
            + self.watches.bytes()
            + self.rules_of.bytes()
            + size_of_val(&self.sources[..]) as u64
    }
}
