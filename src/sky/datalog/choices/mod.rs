//! Choice rules as iterators and checks, so that each stable model is found exactly once.
//!
//! That holds if the value of every iterator can be read off the model. A choice of one atom
//! is a `range`, whose value is the atom that is true. All other choices for a predicate share one
//! `subset`, whose value is those of its atoms that are true, however else they are derived.

mod bounds;
mod helpers;
mod ranges;
mod subsets;

use std::collections::{BTreeMap, BTreeSet};

use super::clauses::Clauses;
use super::rules::{constraint, distinct, rule, variables_in, variables_of};
use crate::sky::analysis::Analysis;
use crate::sky::lower::Names;
use crate::sky::syntax::{
    Atom, Comparison, Constant, Expr, Facts, Literal, Plain, Rule, Signature, Source, Strategy,
};
use crate::source::Span;

/// Among more heads of one predicate, any two are taken to overlap.
const MOST_COMPARED: usize = 1000;

#[derive(Clone, Debug)]
pub struct Element {
    pub atom: Atom,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub elements: Vec<Element>,
    /// How the number of true atoms compares with each value.
    pub bounds: Vec<(Comparison, Expr)>,
    pub body: Vec<Literal>,
    pub span: Span,
}

impl Element {
    fn variables(&self) -> Vec<Expr> {
        [variables_of(&self.atom.arguments), variables_in(&self.condition)].concat()
    }
}

impl Choice {
    pub fn as_rules(&self) -> impl Iterator<Item = Rule> {
        // As tests, since a bound binds nothing.
        let tests = (self.bounds.iter()).map(|(_, value)| {
            Literal::Compare(Comparison::Less, [Expr::integer(0), value.clone()])
        });
        let of_element =
            |element: &Element| rule(element.atom.clone(), self.support(element), self.span);
        let whole = constraint(self.body.iter().cloned().chain(tests).collect(), self.span);
        self.elements.iter().map(of_element).chain([whole])
    }

    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.body.iter_mut().for_each(|literal| literal.walk(visit));
        self.bounds.iter_mut().for_each(|(_, value)| value.walk(visit));
        for Element { atom, condition } in &mut self.elements {
            atom.arguments.iter_mut().for_each(|argument| argument.walk(visit));
            condition.iter_mut().for_each(|literal| literal.walk(visit));
        }
    }

    /// What must hold for an element's atom to be chosen.
    fn support(&self, element: &Element) -> Vec<Literal> {
        [&self.body[..], &element.condition].concat()
    }

    /// The body's variables that these elements use. Their values tell one set of atoms from another.
    fn key<'a>(&self, elements: impl IntoIterator<Item = &'a Element>) -> Vec<Expr> {
        let used: Vec<_> = elements.into_iter().flat_map(Element::variables).collect();
        distinct(variables_in(&self.body).into_iter().filter(|variable| used.contains(variable)))
    }
}

/// The elements of a choice that have one predicate.
struct Group<'a> {
    elements: Vec<&'a Element>,
    key: Vec<Expr>,
    /// Their atom, with `_` wherever the key does not settle the argument.
    pattern: Atom,
    /// Whether nothing but this choice can make an atom of that form true.
    is_exclusive: bool,
}

impl Group<'_> {
    /// Whether the true atoms that match the pattern are just those chosen for this key.
    fn is_told_by(&self, key: &[Expr]) -> bool {
        self.is_exclusive && key.iter().all(|variable| self.pattern.arguments.contains(variable))
    }

    /// Those of an element's arguments that the pattern leaves open.
    fn open_arguments(&self, element: &Element) -> Vec<Expr> {
        let columns = element.atom.arguments.iter().zip(&self.pattern.arguments);
        columns
            .filter(|(_, place)| **place == Expr::Anonymous)
            .map(|(own, _)| own.clone())
            .collect()
    }
}

/// Whether two atoms of one predicate may have an instance in common.
fn overlap(one: &Atom, other: &Atom) -> bool {
    let differ = |pair: (&Expr, &Expr)| matches!(pair, (Expr::Constant(left), Expr::Constant(right)) if left != right);
    !one.arguments.iter().zip(&other.arguments).any(differ)
}

fn iterate(strategy: Strategy, split: Vec<Expr>, origin: Source) -> Literal {
    Literal::Iterate { strategy, split, origin, classes: None, tag: None }
}

/// False and then true, for each value of these variables.
fn either_way(variables: &[Expr]) -> Literal {
    iterate(Strategy::Something, variables.to_vec(), Source::Universe(Vec::new()))
}

/// An element, with the choice that it is in.
type Member<'a> = (&'a Choice, &'a Element);

struct Translator<'a> {
    /// Of the program with its choices as rules.
    analysis: Analysis,
    /// The heads of each predicate's rules, and its elements.
    heads: BTreeMap<Signature, Vec<Atom>>,
    members: BTreeMap<Signature, Vec<Member<'a>>>,
    /// Those of the elements that a `range` chooses among.
    ranged: BTreeMap<Signature, Vec<Member<'a>>>,
    derived: BTreeSet<Signature>,
    facts: &'a mut Facts,
    names: &'a mut Names,
    rules: Vec<Rule>,
}

/// All the rules of the program.
pub fn translate(clauses: Clauses, facts: &mut Facts, names: &mut Names) -> Vec<Rule> {
    let program = Plain { rules: clauses.as_rules(), ..Plain::default() };
    let mut translator = Translator {
        analysis: Analysis::new(&program),
        heads: BTreeMap::new(),
        members: BTreeMap::new(),
        ranged: BTreeMap::new(),
        derived: program.rules.iter().map(|rule| rule.head.signature()).collect(),
        facts,
        names,
        rules: clauses.rules,
    };
    for Rule { head, .. } in &translator.rules {
        translator.heads.entry(head.signature()).or_default().push(head.clone());
    }
    clauses.choices.iter().for_each(|choice| enlist(choice, &mut translator.members));
    let mut free = BTreeMap::new();
    for choice in &clauses.choices {
        let groups = translator.groups(choice);
        let assured = translator.range(choice, &groups);
        enlist(choice, if assured.is_some() { &mut translator.ranged } else { &mut free });
        translator.check_bounds(choice, &groups, assured.unwrap_or_default());
    }
    free.values().for_each(|members| translator.subset(members));
    translator.rules
}

fn enlist<'a>(choice: &'a Choice, lists: &mut BTreeMap<Signature, Vec<Member<'a>>>) {
    for element in &choice.elements {
        lists.entry(element.atom.signature()).or_default().push((choice, element));
    }
}

impl<'a> Translator<'a> {
    fn groups(&self, choice: &'a Choice) -> Vec<Group<'a>> {
        let mut by_predicate = BTreeMap::new();
        enlist(choice, &mut by_predicate);
        let group = |members: Vec<Member<'a>>| {
            let elements: Vec<_> = members.into_iter().map(|(_, element)| element).collect();
            let (key, mut pattern) =
                (choice.key(elements.iter().copied()), elements[0].atom.clone());
            for (column, place) in pattern.arguments.iter_mut().enumerate() {
                let is_settled = (matches!(place, Expr::Constant(_)) || key.contains(place))
                    && elements.iter().all(|element| element.atom.arguments[column] == *place);
                if !is_settled {
                    *place = Expr::Anonymous;
                }
            }
            let rivals = &self.members[&pattern.signature()];
            let is_rival = |(other, element): &Member| {
                !std::ptr::eq(*other, choice) && overlap(&element.atom, &pattern)
            };
            let is_exclusive = rivals.len() - elements.len() <= MOST_COMPARED
                && !rivals.iter().any(is_rival)
                && !self.is_derivable(&pattern);
            Group { elements, key, pattern, is_exclusive }
        };
        by_predicate.into_values().map(group).collect()
    }

    /// Whether a fact or an ordinary rule may give an instance of it.
    fn is_derivable(&self, atom: &Atom) -> bool {
        let signature = atom.signature();
        let (heads, facts) = (self.heads.get(&signature), self.facts.get(&signature));
        let fits = |tuple: &Vec<Constant>| {
            let mut columns = atom.arguments.iter().zip(tuple);
            !columns.any(|(place, value)| matches!(place, Expr::Constant(own) if own != value))
        };
        heads.is_some_and(|own| own.len() > MOST_COMPARED || own.iter().any(|h| overlap(h, atom)))
            || facts.is_some_and(|own| own.len() > MOST_COMPARED || own.iter().any(fits))
    }

    /// Whether these literals of a choice use something that depends on its atom. An iterator cannot
    /// range over that, since it is never complete beforehand.
    fn depends_on(&self, literals: &[Literal], atom: &Atom) -> bool {
        let number = |atom| self.analysis.number(atom);
        literals.iter().filter_map(Literal::source).any(|source| {
            matches!(source, Source::Atom(used) if self.analysis.is_recursive(number(atom), number(used)))
        })
    }
}
