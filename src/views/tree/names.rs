//! Predicates, tuples and rules by the names that the user knows them by.

use std::collections::{HashMap, HashSet};

use super::templates::Uses;
use crate::sky::goals::Content;
use crate::sky::machine::{Fact, Instance};
use crate::sky::plan::RelationId;
use crate::sky::program::{Predicate, Program, RuleId};
use crate::sky::syntax::{Atom, Expr, FAIL, FAIL_AT_END, Literal, Section, Source as Holding};
use crate::sky::value::Value;
use crate::source::{Source, Span, shortened};

const LONGEST_TUPLE: usize = 36;

pub struct Names {
    /// For each predicate. A template's has lost the number that tells its uses apart.
    pub predicates: Vec<String>,
    pub uses: Uses,
    /// For a helper whose name is not its alone, the use of a template that it belongs to.
    pub owners: Vec<Option<usize>>,
    /// For each predicate, whether it is a helper whose name the user has written.
    templates: Vec<bool>,
    helpers: HashMap<String, Option<[Atom; 2]>>,
    /// For each rule.
    pub lines: Vec<u32>,
    pub last_lines: Vec<u32>,
    /// For each rule, the relations that it uses though its text does not name them.
    unwritten: Vec<Vec<RelationId>>,
    /// For each rule, whether the text at its place starts with its head.
    written: Vec<bool>,
    /// The text of each rule that rejects, on one line.
    pub checks: HashMap<RuleId, String>,
    /// Whether the user writes `fail`, and not constraints without a head.
    pub writes_fail: bool,
    /// Whether there is any rule for `fail`, and for `fail*`.
    pub has_checks: [bool; 2],
}

fn stem(name: &str) -> &str {
    let numbered = name
        .rsplit_once('_')
        .filter(|(stem, number)| !stem.is_empty() && number.parse::<u32>().is_ok());
    numbered.map_or(name, |(stem, _)| stem)
}

/// For each helper's name: if its one rule only drops columns of a namesake, its head and its body.
fn helpers(program: &Program) -> HashMap<String, Option<[Atom; 2]>> {
    let mut all: HashMap<_, _> =
        program.plain.helpers.iter().map(|name| (name.clone(), None)).collect();
    let mut seen = HashSet::new();
    for rule in &program.plain.rules {
        let Some(projection) = all.get_mut(&rule.head.name) else { continue };
        *projection = match &rule.body[..] {
            [Literal::Holds(Holding::Atom(atom))] if stem(&atom.name) == stem(&rule.head.name) => {
                Some([rule.head.clone(), atom.clone()])
            }
            _ => None,
        }
        .filter(|_| seen.insert(&rule.head.name));
    }
    all
}

impl Names {
    pub fn new(program: &Program, source: &Source) -> Self {
        let predicates: Vec<_> = (program.predicates.iter())
            .map(|own| if own.is_helper { stem(&own.name) } else { &own.name }.to_owned())
            .collect();
        let mut bearers = HashMap::<&str, u32>::new();
        predicates.iter().for_each(|name| *bearers.entry(name).or_default() += 1);
        let uses = Uses::find(program, source, &predicates);
        let owners = (uses.of.iter().zip(&predicates))
            .map(|(owner, name)| owner.filter(|_| bearers[name.as_str()] > 1))
            .collect();
        let rules = &program.plain.rules;
        let mut checks = rules.iter().filter(|rule| rule.head.is_failure());
        let words: HashSet<_> =
            source.text().split(|c: char| !(c.is_alphanumeric() || "_'".contains(c))).collect();
        let is_written =
            |(own, name): (&Predicate, &String)| own.is_helper && words.contains(name.as_str());
        Self {
            unwritten: (rules.iter().zip(&program.rules))
                .map(|(own, rule)| {
                    let text = source.text().get(own.span.range()).unwrap_or_default();
                    rule.relations
                        .iter()
                        .copied()
                        .filter(|&used| !text.contains(&predicates[used]))
                        .collect()
                })
                .collect(),
            written: (rules.iter().zip(&program.rules))
                .map(|(own, rule)| {
                    source.text().get(own.span.range()).is_some_and(|text| {
                        text.strip_prefix(&predicates[rule.head])
                            .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
                    })
                })
                .collect(),
            checks: (rules.iter().enumerate())
                .filter(|(_, rule)| rule.head.is_failure())
                .filter_map(|(id, rule)| Some((id, source.text().get(rule.span.range())?)))
                .map(|(id, text)| (id, text.split_whitespace().collect::<Vec<_>>().join(" ")))
                .collect(),
            helpers: helpers(program),
            templates: program.predicates.iter().zip(&predicates).map(is_written).collect(),
            uses,
            owners,
            predicates,
            last_lines: rules
                .iter()
                .map(|rule| {
                    source.line(Span::new(
                        rule.span.range().end.saturating_sub(1),
                        rule.span.range().end,
                    ))
                })
                .collect(),
            lines: rules.iter().map(|rule| source.line(rule.span)).collect(),
            has_checks: [FAIL, FAIL_AT_END]
                .map(|name| checks.clone().any(|rule| rule.head.name == name)),
            writes_fail: checks.any(|rule| {
                source.text().get(rule.span.range()).is_some_and(|own| own.starts_with(FAIL))
            }),
        }
    }

    /// `p(a,_)`.
    pub fn pattern(
        &self,
        program: &Program,
        relation: RelationId,
        pattern: &[Option<Value>],
    ) -> String {
        if let Some(text) = self.as_use(program, relation) {
            return text.to_owned();
        }
        let place = |own: &Option<Value>| {
            own.map_or(Expr::Anonymous, |own| Expr::Constant(program.symbols.constant(own)))
        };
        let mut atom =
            Atom::new(&program.predicates[relation].name, pattern.iter().map(place).collect());
        self.rename(&mut atom);
        let places: Vec<_> = atom.arguments.iter().map(Expr::to_string).collect();
        shortened(
            &if places.is_empty() {
                atom.name
            } else {
                format!("{}({})", atom.name, places.join(","))
            },
            LONGEST_TUPLE,
        )
    }

    /// Gives a helper the name that the picture has for it. One that keeps some columns of another
    /// predicate is written as that, with `*` for the rest, as a template's argument is.
    fn rename(&self, atom: &mut Atom) {
        match self.helpers.get(&atom.name) {
            Some(Some([kept, whole])) => {
                let given = |place: &Expr| match kept.arguments.iter().position(|own| own == place)
                {
                    Some(column) => atom.arguments[column].clone(),
                    None if *place == Expr::Anonymous => Expr::Dropped,
                    None => place.clone(),
                };
                *atom = Atom::new(stem(&atom.name), whole.arguments.iter().map(given).collect());
            }
            Some(None) => atom.name = stem(&atom.name).to_owned(),
            None => {}
        }
    }

    /// A lowered literal, with the names that the picture has.
    pub fn literal(&self, mut literal: Literal) -> String {
        if let Some(Holding::Atom(atom)) = literal.source_mut() {
            self.rename(atom);
        }
        literal.walk(&mut |expr| match expr {
            Expr::Count(atom) => self.rename(atom),
            Expr::Variable(name) => *name = stem(name).to_owned(),
            _ => {}
        });
        literal.to_string()
    }

    pub fn fact(&self, program: &Program, fact: &Fact) -> String {
        self.pattern(program, fact.relation, &known(&fact.tuple))
    }

    pub fn is_from_bound(&self, program: &Program, rule: RuleId, relation: RelationId) -> bool {
        let is_generated = program.predicates[relation].section == Some(Section::Generate);
        let is_templates = program.predicates[program.rules[rule].head].is_helper;
        self.unwritten[rule].contains(&relation) && !is_generated && !is_templates
    }

    /// Whether it is a helper that only drops columns of another predicate.
    pub fn is_projection(&self, program: &Program, relation: RelationId) -> bool {
        let Some(Some([kept, whole])) = self.helpers.get(&program.predicates[relation].name) else {
            return false;
        };
        kept.arguments.len() < whole.arguments.len()
    }

    pub fn is_written(&self, rule: RuleId) -> bool {
        self.written[rule]
    }

    pub fn is_template(&self, relation: RelationId) -> bool {
        self.templates[relation]
    }

    /// The use of a template that a relation is the whole result of, where it has no columns.
    fn as_use(&self, program: &Program, relation: RelationId) -> Option<&str> {
        let (text, result) = &self.uses.all[self.uses.of[relation]?];
        (*result == relation && program.predicates[relation].arity == 0).then_some(text)
    }

    /// The use that tells a helper from its namesakes, where its own name does not.
    pub fn owner(&self, program: &Program, relation: RelationId) -> Option<&str> {
        let (owner, _) = &self.uses.all[self.owners[relation]?];
        self.as_use(program, relation).is_none().then_some(owner)
    }

    /// ` in lit<suspect>`, or nothing.
    pub fn purpose(&self, program: &Program, relation: RelationId) -> String {
        self.owner(program, relation).map_or(String::new(), |owner| format!(" in {owner}"))
    }

    /// What a rule that rejects is called, with code between backquotes.
    pub fn check(&self, at_end: bool) -> &'static str {
        match (self.writes_fail, at_end) {
            (false, _) => "constraint",
            (true, false) => "`fail` rule",
            (true, true) => "`fail*` rule",
        }
    }
}

/// With the instance's values in the places of its variables.
pub fn with_values(program: &Program, instance: &Instance, literal: &Literal) -> Literal {
    let mut literal = literal.clone();
    literal.walk(&mut |expr| {
        if let Expr::Variable(name) = expr
            && let Some(value) = instance.variable(program, name)
        {
            *expr = Expr::Constant(program.symbols.constant(value));
        }
    });
    literal
}

pub fn known(tuple: &[Value]) -> Vec<Option<Value>> {
    tuple.iter().copied().map(Some).collect()
}

pub fn is_at_end(program: &Program, rule: RuleId) -> bool {
    program.plain.rules[rule].head.name == FAIL_AT_END
}

/// For each column, the variable that the relation's rules or bounds have there, if any has one.
pub fn columns(program: &Program, relation: RelationId) -> Vec<Option<String>> {
    let own = || {
        (program.rules.iter().zip(&program.plain.rules)).filter(move |(rule, written)| {
            rule.head == relation && written.section != Section::Input
        })
    };
    let variable = |column: usize| {
        let plain = own().find_map(|(rule, _)| {
            match &rule.goals.registers[rule.goals.head[column] as usize] {
                Content::Variable(name) => Some(name.clone()),
                _ => None,
            }
        });
        plain.or_else(|| {
            own().find_map(|(_, written)| written.head.arguments[column].variables().pop())
        })
    };
    (0..program.predicates[relation].arity)
        .map(|column| variable(column).map(|name| stem(&name).to_owned()))
        .collect()
}
