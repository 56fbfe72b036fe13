//! Symbols that were meant as variables or as named constants, and variables that were not meant.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::nearest;
use super::places::{Place, places};
use crate::sky::syntax::{Atom, Constant, Constants, Expr, Facts, Rule};
use crate::source::{Diagnostic, listed};

/// Among more symbols than this, one is near to almost any name.
const MOST_COMPARED: usize = 2000;
const MOST_WARNINGS: usize = 50;

/// How a program is written, and so how advice on it is.
#[derive(Clone, Copy)]
pub enum Spelling {
    Sky,
    Datalog,
}

impl Spelling {
    pub fn how_to_define(self, constant: &str) -> String {
        match self {
            Self::Sky => format!("define it in `[input]`, as in `{constant} = 8.`"),
            Self::Datalog => format!("define it, as in `#const {constant} = 8.`"),
        }
    }
}

/// The names that a program and its input use.
pub struct Vocabulary<'a> {
    spelling: Spelling,
    constants: &'a Constants,
    facts: &'a Facts,
    heads: HashSet<&'a str>,
    /// The symbols of the input; those, and the ones that a rule can bring into a tuple.
    in_facts: HashSet<&'a str>,
    given: HashSet<&'a str>,
    /// How often the program has each name with a small letter.
    mentions: HashMap<&'a str, usize>,
}

fn looks_like_a_variable(name: &str) -> bool {
    name.chars().skip(1).all(|c| c.is_ascii_digit() || c == '\'')
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        rules: &[&'a Rule],
        constants: &'a Constants,
        facts: &'a Facts,
        spelling: Spelling,
    ) -> Self {
        let in_facts: HashSet<_> = (facts.values().flatten().flatten())
            .filter_map(|constant| {
                if let Constant::Symbol(name) = constant { Some(name.as_str()) } else { None }
            })
            .collect();
        let heads = rules.iter().map(|rule| rule.head.name.as_str()).collect();
        let mut all = Self {
            spelling,
            constants,
            facts,
            heads,
            given: in_facts.clone(),
            in_facts,
            mentions: HashMap::new(),
        };
        for rule in rules {
            let places = places(rule);
            for &(expr, place) in &places {
                let Some(symbol) = all.symbol(expr) else { continue };
                *all.mentions.entry(symbol).or_default() += 1;
                let is_copied = || {
                    places.iter().any(|&(other, place)| {
                        other == expr && matches!(place, Place::Atom(_) | Place::Number)
                    })
                };
                if matches!(place, Place::Head | Place::Value) && !is_copied() {
                    all.given.insert(symbol);
                }
            }
        }
        all
    }

    /// The symbol that an operand stands for, if it stands for one.
    fn symbol(&self, expr: &'a Expr) -> Option<&'a str> {
        let constant = match expr {
            Expr::Constant(constant) => constant,
            Expr::Name(name) => match self.constants.get(name) {
                Some(constant) => constant,
                None => return Some(name),
            },
            _ => return None,
        };
        if let Constant::Symbol(name) = constant { Some(name) } else { None }
    }

    fn near_constant(&self, name: &str) -> Option<&'a str> {
        nearest(name, self.constants.keys().take(MOST_COMPARED).map(String::as_str))
    }

    fn near_symbol(&self, name: &str) -> Option<&'a str> {
        nearest(name, self.given.iter().copied().filter(|_| self.given.len() <= MOST_COMPARED))
    }

    /// A predicate whose facts have yet to be given says nothing about which symbols there are.
    fn has_tuples(&self, atom: &Atom) -> bool {
        self.heads.contains(atom.name.as_str())
            || self.facts.get(&atom.signature()).is_some_and(|tuples| !tuples.is_empty())
    }

    fn about_symbols(&self, rule: &'a Rule, places: &[(&'a Expr, Place)]) -> Vec<String> {
        let (mut messages, mut small, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for &(expr, _) in places {
            let Some(symbol) = self.symbol(expr).filter(|&symbol| seen.insert(symbol)) else {
                continue;
            };
            let own: Vec<_> = places
                .iter()
                .filter(|(other, _)| self.symbol(other) == Some(symbol))
                .map(|&(_, place)| place)
                .collect();
            let is_name = matches!(expr, Expr::Name(name) if !self.constants.contains_key(name));
            let (is_given, in_facts) =
                (self.given.contains(symbol), self.in_facts.contains(symbol));
            let wants_number = own.contains(&Place::Number)
                || (own.contains(&Place::Ordering) && is_name && !is_given);
            let is_unmatched = !is_given
                && own
                    .iter()
                    .any(|place| matches!(place, Place::Atom(atom) if self.has_tuples(atom)));
            let is_stray = !in_facts || (rule.body.is_empty() && self.mentions[symbol] == 1);
            let has_capital_twin = || {
                places.iter().any(|(other, _)| matches!(other, Expr::Variable(twin) if twin.eq_ignore_ascii_case(symbol)))
            };
            if is_name
                && (wants_number || is_stray)
                && let Some(near) = self.near_constant(symbol)
            {
                messages.push(format!(
                    "`{symbol}` is no named constant, so it is a symbol: did you mean `{near}`?"
                ));
            } else if is_name
                && !is_given
                && own.contains(&Place::Head)
                && (is_unmatched || wants_number)
            {
                small.push(symbol);
            } else if wants_number {
                messages.push(match is_name {
                    true => format!("`{symbol}` is a symbol, and no number: {}, or start a variable with a capital", self.spelling.how_to_define(symbol)),
                    false => format!("`{expr}` is a symbol, and no number, so this rule never applies"),
                });
            } else if !is_given
                && (is_unmatched || own.contains(&Place::Other))
                && let Some(near) = self.near_symbol(symbol)
            {
                let near = Constant::Symbol(near.to_owned());
                messages.push(format!(
                    "no fact or rule gives `{expr}`, so it matches nothing: did you mean `{near}`?"
                ));
            } else if is_name
                && !in_facts
                && ((is_unmatched && looks_like_a_variable(symbol))
                    || (self.mentions[symbol] == 1 && has_capital_twin()))
            {
                small.push(symbol);
            }
        }
        if !small.is_empty() {
            let verb = if small.len() == 1 { "is a symbol" } else { "are symbols" };
            let names = listed(small.iter().map(|name| format!("`{name}`")), 4);
            messages.push(format!(
                "{names} {verb} that no fact has: a variable starts with a capital letter"
            ));
        }
        messages
    }

    /// A variable that occurs once matches anything.
    fn about_variables(&self, places: &[(&'a Expr, Place)]) -> Vec<String> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for (expr, _) in places {
            if let Expr::Variable(name) = expr {
                *counts.entry(name).or_default() += 1;
            }
        }
        // `FromA` and `FromB` are meant to differ.
        let stem = |name: &str| name.trim_end_matches(char::is_uppercase).to_owned();
        let mut told = BTreeSet::new();
        let lone = counts
            .iter()
            .filter(|&(name, &count)| count == 1 && name.len() > 2 && !name.starts_with('_'));
        let message = |name: &'a str| {
            let others = counts
                .keys()
                .copied()
                .filter(|other| stem(other) != stem(name) && !told.contains(other));
            let is_known = |symbol: &String| {
                self.constants.contains_key(symbol) || self.given.contains(symbol.as_str())
            };
            let meant = nearest(name, others).map(str::to_owned).or_else(|| {
                [name.to_owned(), name.to_lowercase()]
                    .into_iter()
                    .find(is_known)
                    .map(|symbol| Constant::Symbol(symbol).to_string())
            })?;
            told.insert(name);
            Some(format!(
                "the variable `{name}` occurs only here, so it matches anything: did you mean `{meant}`?"
            ))
        };
        lone.map(|(&name, _)| name).filter_map(message).collect()
    }

    pub fn warnings(&self, rules: &[&'a Rule]) -> Vec<Diagnostic> {
        // A statement of plain Datalog may have become several rules, which share its variables.
        let of_statement = |rules: &[&'a Rule]| {
            let places: Vec<_> = rules.iter().map(|rule| places(rule)).collect();
            let mut messages: Vec<_> = (rules.iter().zip(&places))
                .flat_map(|(rule, own)| self.about_symbols(rule, own))
                .collect();
            messages.extend(self.about_variables(&places.concat()));
            let span = rules[0].span;
            messages.into_iter().map(move |message| Diagnostic::warning(span, message))
        };
        let statements = rules.chunk_by(|one, other| one.span == other.span);
        statements.flat_map(of_statement).take(MOST_WARNINGS).collect()
    }
}
