//! The errors and warnings of a plain program, in the words of its own spelling.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::clauses::Clauses;
use super::dialect::Dialect;
use super::ground::not_a_number;
use super::rules::{holds, unbound, variables_in};
use super::shown::hint;
use super::syntax::Document;
use super::{tables, unsupported};
use crate::sky::syntax::{Atom, Constant, Expr, Facts, Literal, Rule, Source, unescaped};
use crate::source::{self, Diagnostic, Span, counted, has_extension};

const MOST_REMARKS: usize = 50;

/// The text alone decides what `;` means, but a file's name may speak against that.
pub fn disjunction(document: &Document, file: &source::Source) -> Option<Diagnostic> {
    let message =
        "`;` is read as “or”, but clingo reads it as “and”: write `,`, or `(a ; b)` in brackets";
    let span = document.first_disjunction.filter(|_| has_extension(Path::new(file.name()), "lp"));
    span.map(|span| Diagnostic::warning(span, message))
}

fn unsafety(rule: &Rule, dialect: Dialect) -> Option<Diagnostic> {
    if rule.body.is_empty()
        && rule.head.arguments.iter().all(|own| matches!(own, Expr::Constant(_)))
    {
        return None;
    }
    let loose = unbound(&rule.head.arguments, &rule.body)?;
    let variable = Expr::Variable(loose.clone());
    let mentions =
        |literal: &Literal| variables_in(std::slice::from_ref(literal)).contains(&variable);
    let is_in_head = variables_in(&[holds(rule.head.clone())]).contains(&variable);
    let remedy = match rule.body.iter().find(|literal| mentions(literal)) {
        None if loose == "_" => "`_` stands only as an argument in a body".to_owned(),
        None if dialect == Dialect::Souffle => {
            format!("with `.decl` every name is a variable, and a symbol is written `\"{loose}\"`")
        }
        None if rule.body.is_empty() => {
            "a name with a capital is a variable, unless it is in quotes".to_owned()
        }
        Some(Literal::Lacks { .. }) if !is_in_head => {
            "put it in a positive atom, or write `_` for “no such fact”".to_owned()
        }
        _ => "make it an argument of a positive atom in the body".to_owned(),
    };
    let message = format!("`{loose}` is unsafe, since nothing binds it: {remedy}");
    Some(Diagnostic::error(rule.span, message))
}

fn symbol_as_end(rule: &Rule) -> Option<Diagnostic> {
    let mut symbol = None;
    for source in rule.body.iter().filter_map(Literal::source) {
        let Source::Interval { ends, .. } = source else { continue };
        for mut end in ends.iter().cloned() {
            end.walk(&mut |part| {
                if let Expr::Constant(Constant::Symbol(name)) = part {
                    symbol.get_or_insert(name.clone());
                }
            });
        }
    }
    symbol.map(|name| not_a_number(&name, rule.span))
}

/// Every atom of the rules and the queries, with its place.
fn atoms<'a>(
    rules: impl Iterator<Item = &'a Rule>,
    queries: &'a [(Atom, Span)],
) -> impl Iterator<Item = (&'a Atom, Span)> {
    let in_rules = rules.flat_map(|rule| rule.atoms().map(|atom| (atom, rule.span)));
    in_rules.chain(queries.iter().map(|(atom, span)| (atom, *span)))
}

pub fn errors(clauses: &Clauses, document: &Document) -> Vec<Diagnostic> {
    let rules = clauses.as_rules();
    let all = || rules.iter().chain(&clauses.facts);
    let declared: HashMap<_, _> =
        document.declarations.iter().map(|own| (&own.name, own)).collect();
    let of_types = (document.declarations.iter().flat_map(|own| &own.columns))
        .filter_map(|column| tables::column_type(document, column).err());
    let of_arity = |(atom, span): (&Atom, Span)| {
        let own =
            declared.get(&atom.name).filter(|own| own.columns.len() != atom.arguments.len())?;
        let message = format!(
            "`{}` has {} here, but is declared with {}",
            unescaped(&atom.name),
            counted(atom.arguments.len() as u64, "argument"),
            own.columns.len()
        );
        Some(Diagnostic::error(span, message).with_related(own.span, "declared here"))
    };
    let mut told = BTreeSet::new();
    let mut found: Vec<_> =
        of_types
            .chain(built_ins(&rules, clauses))
            .chain(atoms(all(), &clauses.queries).filter_map(of_arity))
            .chain(all().filter_map(|rule| {
                symbol_as_end(rule).or_else(|| unsafety(rule, document.dialect))
            }))
            .filter(|error| told.insert(error.span.start))
            .take(MOST_REMARKS)
            .collect();
    found.sort_by_key(|error| error.span.start);
    found
}

fn built_ins<'a>(rules: &'a [Rule], clauses: &'a Clauses) -> impl Iterator<Item = Diagnostic> {
    atoms(rules.iter(), &clauses.queries)
        .filter(|(atom, _)| !clauses.defined.contains(&atom.signature()))
        .filter_map(|(atom, span)| {
            unsupported::built_in(&atom.name, Some(atom.arguments.len()), span)
        })
}

/// Each predicate that nothing defines becomes an empty one of the input.
pub fn undefined(
    rules: &[Rule],
    queries: &[(Atom, Span)],
    document: &Document,
    facts: &mut Facts,
) -> Vec<Diagnostic> {
    let heads: BTreeSet<_> = rules.iter().map(|rule| rule.head.signature()).collect();
    let known: BTreeSet<_> =
        heads.iter().chain(facts.keys()).cloned().chain(document.announced_predicates()).collect();
    let counted = rules.iter().flat_map(Rule::counted).map(|atom| atom.signature());
    counted.filter(|own| !heads.contains(own)).for_each(|own| _ = facts.entry(own).or_default());
    let mut found = Vec::new();
    for (atom, span) in atoms(rules.iter(), queries) {
        let signature @ (name, arity) = &atom.signature();
        if heads.contains(signature) || facts.contains_key(signature) {
            continue;
        }
        facts.insert(signature.clone(), BTreeSet::new());
        let is_read = document.inputs.iter().any(|input| input.predicate == *name)
            && known.iter().all(|(other, _)| other != name);
        if found.len() < MOST_REMARKS && !known.contains(signature) && !is_read {
            let message = format!(
                "nothing defines `{}` of arity {arity}, so it is empty: {}",
                unescaped(name),
                hint(name, &known)
            );
            found.push(Diagnostic::warning(span, message));
        }
    }
    found
}

/// Prolog's `X-Y` is a pair, whatever `X` and `Y` are. Here it has no value for symbols.
pub fn symbols_in_arithmetic(rules: &[Rule], facts: &Facts) -> Vec<Diagnostic> {
    let heads: BTreeSet<_> = rules.iter().map(|rule| rule.head.signature()).collect();
    let holds_symbols = |atom: &Atom, column: usize| {
        let tuples = facts.get(&atom.signature()).filter(|_| !heads.contains(&atom.signature()));
        let is_symbol = |tuple: &Vec<Constant>| matches!(tuple[column], Constant::Symbol(_));
        tuples.is_some_and(|tuples| !tuples.is_empty() && tuples.iter().all(is_symbol))
    };
    let of_rule = |rule: &Rule| {
        let mut operands = Vec::new();
        rule.clone().walk(&mut |expr| {
            if let Expr::Binary(_, both) = expr {
                operands
                    .extend(both.iter().filter(|own| matches!(own, Expr::Variable(_))).cloned());
            }
        });
        rule.body.iter().find_map(|literal| {
            let Literal::Holds(Source::Atom(atom)) = literal else { return None };
            let (_, variable) = (atom.arguments.iter().enumerate())
                .find(|(column, own)| operands.contains(own) && holds_symbols(atom, *column))?;
            let message = format!(
                "`{variable}` is a symbol in every fact of `{}`, and arithmetic needs integers, so this rule never applies",
                unescaped(&atom.name)
            );
            Some(Diagnostic::warning(rule.span, message))
        })
    };
    rules.iter().filter_map(of_rule).take(MOST_REMARKS).collect()
}
