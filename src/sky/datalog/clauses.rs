//! Statements as facts, rules and choices whose bodies are lists of SKY's literals.

use std::collections::BTreeSet;

use super::Translated;
use super::choices::{Choice, Element};
use super::expansion::{Expander, Part};
use super::negation::asserted;
use super::rules::{constraint, distinct, holds, positive, rule, variables_in, variables_of};
use super::syntax::{Declaration, Document, Formula, Head, PooledAtom, Statement, Term};
use crate::sky::lower::Names;
use crate::sky::syntax::{Atom, Comparison, Expr, Literal, Rule, Signature, Source};
use crate::source::{Diagnostic, Span};

/// The size of a choice is a sum with a term for each.
const MOST_COUNTED_PREDICATES: usize = 100;

#[derive(Default)]
pub struct Clauses {
    /// A body here holds only the intervals of its head.
    pub facts: Vec<Rule>,
    /// With the constraints.
    pub rules: Vec<Rule>,
    pub choices: Vec<Choice>,
    /// The atoms that are asked about.
    pub queries: Vec<(Atom, Span)>,
    /// The predicates with rules, facts or a declaration.
    pub defined: BTreeSet<Signature>,
}

fn defined(document: &Document) -> impl Iterator<Item = Signature> {
    let heads = document.statements.iter().flat_map(|statement| match &statement.head {
        Head::Atoms(atoms) => atoms.iter().collect(),
        Head::Choice { elements, .. } => elements.iter().map(|(atom, _)| atom).collect(),
        Head::Constraint | Head::Query => Vec::new(),
    });
    heads
        .flat_map(|atom| atom.tuples.iter().map(|tuple| (atom.name.clone(), tuple.len())))
        .chain(document.announced_predicates())
}

/// The rules that make a relation reflexive, symmetric and transitive.
fn equivalence(Declaration { name, span, .. }: &Declaration) -> [Rule; 2] {
    let pair = |ends: [&str; 2]| Atom::new(name, ends.map(|end| Expr::Variable(end.into())).into());
    [
        rule(pair(["y", "x"]), vec![holds(pair(["x", "y"]))], *span),
        rule(pair(["x", "z"]), vec![holds(pair(["x", "y"])), holds(pair(["y", "z"]))], *span),
    ]
}

/// A name of the user's kind, for a predicate that is printed.
pub fn unused_name(stem: &str, names: &mut Names) -> String {
    if names.taken.insert(stem.to_owned()) { stem.to_owned() } else { names.fresh(stem) }
}

impl Clauses {
    /// `given` are the predicates that other files have facts for.
    pub fn of(
        document: &Document,
        given: impl Iterator<Item = Signature>,
        names: &mut Names,
    ) -> Translated<Self> {
        let defined = defined(document).chain(given).collect();
        let mut expander = Expander::new(&defined, names);
        let mut clauses = Self::default();
        for statement in &document.statements {
            expander.span = statement.span;
            clauses.add(statement, &mut expander)?;
        }
        let equivalences = document.declarations.iter().filter(|own| own.is_equivalence);
        clauses.rules.extend(equivalences.flat_map(equivalence));
        Ok(Self { defined, ..clauses })
    }

    fn add(&mut self, statement: &Statement, expander: &mut Expander) -> Translated<()> {
        let (Statement { head, body, .. }, span) = (statement, statement.span);
        let cases = expander.cases(body.as_ref().unwrap_or(&Formula::All(Vec::new())))?;
        match head {
            Head::Atoms(atoms) => {
                let heads: Vec<_> =
                    atoms.iter().map(|atom| expander.atoms(atom)).collect::<Translated<_>>()?;
                for ((head, intervals), mut case) in
                    expander.product(heads.concat(), cases, |head, case| (head, case))?
                {
                    case.extend(intervals.into_iter().map(Part::Literal));
                    let results = variables_of(&head.arguments);
                    let literals = expander.conjunction(&case, &results, &[], &mut self.rules)?;
                    let into = if body.is_some() { &mut self.rules } else { &mut self.facts };
                    into.push(rule(head, literals, span));
                }
            }
            Head::Constraint => {
                for case in cases {
                    let literals = expander.conjunction(&case, &[], &[], &mut self.rules)?;
                    self.rules.push(constraint(literals, span));
                }
            }
            Head::Choice { elements, bounds } => {
                self.add_choice(elements, bounds, cases, expander)?
            }
            Head::Query => self.add_query(&cases, expander)?,
        }
        Ok(())
    }

    /// More than one atom is asked through a rule for `answer`, with the query's variables.
    fn add_query(&mut self, cases: &[Vec<Part>], expander: &mut Expander) -> Translated<()> {
        if let [case] = cases
            && let [Part::Literal(Literal::Holds(Source::Atom(atom)))] = &case[..]
            && atom.arguments.iter().all(Expr::is_operand)
        {
            self.queries.push((atom.clone(), expander.span));
            return Ok(());
        }
        let is_named =
            |variable: &Expr| matches!(variable, Expr::Variable(name) if !name.starts_with('_'));
        let variables = cases.iter().flat_map(|case| variables_in(&asserted(case)));
        let results = distinct(variables.filter(is_named));
        let head = Atom::new(unused_name("answer", expander.names), results);
        for case in cases {
            let body = expander.conjunction(case, &head.arguments, &[], &mut self.rules)?;
            self.rules.push(rule(head.clone(), body, expander.span));
        }
        self.queries.push((head, expander.span));
        Ok(())
    }

    fn add_choice(
        &mut self,
        elements: &[(PooledAtom, Formula)],
        bounds: &[(Comparison, Term)],
        bodies: Vec<Vec<Part>>,
        expander: &mut Expander,
    ) -> Translated<()> {
        let mut written_out = Vec::new();
        for (atom, condition) in elements {
            let (atoms, cases) = (expander.atoms(atom)?, expander.cases(condition)?);
            written_out.extend(expander.product(atoms, cases, |(atom, intervals), mut case| {
                case.extend(intervals.into_iter().map(Part::Literal));
                (atom, case)
            })?);
        }
        let predicates: BTreeSet<_> =
            written_out.iter().map(|(atom, _)| atom.signature()).collect();
        if !bounds.is_empty() && predicates.len() > MOST_COUNTED_PREDICATES {
            let message = format!(
                "a choice with bounds is limited to {MOST_COUNTED_PREDICATES} predicates: make their names arguments of one"
            );
            return Err(Diagnostic::error(expander.span, message));
        }
        let mut cases: Vec<_> = bodies.into_iter().map(|body| (body, Vec::new())).collect();
        for (comparison, term) in bounds {
            let values = expander.values(term)?;
            cases =
                expander.product(cases, values, |(mut body, mut own), (value, intervals)| {
                    body.extend(intervals.into_iter().map(Part::Literal));
                    own.push((*comparison, value));
                    (body, own)
                })?;
        }
        expander.afford(cases.len(), written_out.len())?;
        for (body, bounds) in cases {
            let body = expander.conjunction(&body, &[], &[], &mut self.rules)?;
            let (context, mut elements) = (positive(&body), Vec::new());
            for (atom, case) in &written_out {
                let results = variables_of(&atom.arguments);
                let condition = expander.conjunction(case, &results, &context, &mut self.rules)?;
                elements.push(Element { atom: atom.clone(), condition });
            }
            self.choices.push(Choice { elements, bounds, body, span: expander.span });
        }
        Ok(())
    }

    /// The rules, and each choice as rules that bind and use what it does.
    pub fn as_rules(&self) -> Vec<Rule> {
        self.rules.iter().cloned().chain(self.choices.iter().flat_map(Choice::as_rules)).collect()
    }

    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.facts.iter_mut().chain(&mut self.rules).for_each(|rule| rule.walk(visit));
        self.choices.iter_mut().for_each(|choice| choice.walk(visit));
        let asked = self.queries.iter_mut().flat_map(|(atom, _)| &mut atom.arguments);
        asked.for_each(|argument| argument.walk(visit));
    }
}
