//! Plain Datalog: a file without sections, as courses write it, translated to plain SKY.

mod checks;
mod choices;
mod clauses;
mod dialect;
mod expansion;
mod ground;
mod input;
mod lexer;
mod negation;
mod parser;
mod rules;
mod shown;
mod syntax;
mod tables;
#[cfg(test)]
mod tests;
mod unsupported;

use std::collections::BTreeSet;

use clauses::Clauses;
pub use dialect::{highlight, is_plain};
use input::Given;
pub use input::input_files;

use super::analysis::{Analysis, Need};
use super::lower::{Input, Names, Remarks, constant_values, unused_tables};
use super::near_misses::{Spelling, Vocabulary};
use super::syntax::{
    Comparison, Expr, FAIL_AT_END, Literal, Plain, Rule, Section, Source as Holding, Text,
};
use crate::source::{Diagnostic, Source};

type Translated<T> = Result<T, Diagnostic>;

/// The remarks get every warning, and the errors if there is no program.
pub fn read(file: &Source, input: Input, remarks: &mut Remarks) -> Option<Plain> {
    let plain = translate(file, input, remarks).map_err(|error| remarks.notes.push(error));
    // A rule with `;` or a pool has become several, with the same remarks.
    let mut seen = BTreeSet::new();
    remarks.notes.retain(|note| seen.insert((note.span.start, note.message.clone())));
    plain.ok().filter(|_| !remarks.notes.iter().any(Diagnostic::is_error))
}

fn translate(file: &Source, input: Input, remarks: &mut Remarks) -> Translated<Plain> {
    let mut document = parser::parse(file.text())?;
    remarks.notes.append(&mut document.warnings);
    remarks.notes.extend(checks::disjunction(&document, file));
    let mut given = Given::read(&document, input, remarks)?;
    let mut names = Names::default();
    names.taken.extend(std::mem::take(&mut document.names));
    names.taken.extend(given.predicates().map(|(name, _)| name));
    let mut clauses = Clauses::of(&document, given.predicates(), &mut names)?;

    let written = [clauses.as_rules(), clauses.facts.clone()].concat();
    let constants = ground::in_order(&document.constants)?;
    let mut own = Text { rules: written, constants, ..Text::default() };
    let constants = constant_values(&mut own, &given.texts, input.constants, remarks)?;
    clauses.walk(&mut |expr| ground::simplify(expr, &constants));
    let errors = checks::errors(&clauses, &document);
    if !errors.is_empty() {
        remarks.notes.extend(errors);
        return Ok(Plain::default());
    }
    given.add_facts(&clauses.facts, &constants)?;
    let Given { mut facts, tables, .. } = given;

    let written: Vec<_> = own.rules.iter().collect();
    let vocabulary = Vocabulary::new(&written, &constants, &facts, Spelling::Datalog);
    remarks.notes.extend(vocabulary.warnings(&written));
    let shown = shown::patterns(&document, &mut clauses, &facts, &mut names, remarks);
    let mut uses = clauses.as_rules();
    remarks.notes.extend(checks::symbols_in_arithmetic(&uses, &facts));
    remarks.notes.extend(checks::undefined(&uses, &clauses.queries, &document, &mut facts));
    uses.extend(shown.values().flatten().map(|atom| rules::fact(atom.clone(), Default::default())));
    remarks.notes.extend(unused_tables(&tables, &uses));

    let rules = choices::translate(clauses, &mut facts, &mut names);
    let mut plain =
        Plain { rules, facts, helpers: Default::default(), is_signed: true, shown: Some(shown) };
    finish(&mut plain, &mut names);
    plain.helpers = names.helpers;
    Ok(plain)
}

/// Settles what depends on the program as a whole.
fn finish(plain: &mut Plain, names: &mut Names) {
    plain.rules.sort_by_key(|rule| rule.span.start);
    let analysis = Analysis::new(plain);
    for ((rule, &head), uses) in plain.rules.iter_mut().zip(&analysis.heads).zip(&analysis.uses) {
        // What is guessed must be ground, and an iterator is made only where all else holds.
        rule.body.sort_by_key(|literal| match literal {
            Literal::Holds(_) | Literal::Compare(..) => 0,
            Literal::Lacks { .. } => 1,
            Literal::Iterate { .. } => 2,
        });
        for literal in &mut rule.body {
            if let Literal::Lacks { source: Holding::Atom(atom), guessed } = literal {
                *guessed = analysis.is_recursive(head, analysis.number(atom));
            }
        }
        let can_be_mended = |&(used, need): &(usize, Need)| {
            need == Need::Negated && analysis.sections[used].is_some()
        };
        if rule.section == Section::Check && uses.iter().any(can_be_mended) {
            rule.head.name = FAIL_AT_END.to_owned();
        }
        if uses.iter().any(|&(used, _)| analysis.is_recursive(head, used)) {
            name_computed_columns(rule, names);
        }
    }
}

/// SKY wants a bound for arithmetic in a recursive head. Here the rule's body is trusted to end it.
fn name_computed_columns(rule: &mut Rule, names: &mut Names) {
    for argument in rule.head.arguments.iter_mut().filter(|argument| !argument.is_operand()) {
        let variable = Expr::Variable(names.fresh("V"));
        let formula = std::mem::replace(argument, variable.clone());
        rule.body.push(Literal::Compare(Comparison::Equal, [variable, formula]));
    }
}
