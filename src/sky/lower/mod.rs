//! Lowering to plain SKY: constants are put in, templates expanded, and bounds moved into rules.

mod bounds;
mod constants;
mod guesses;
mod outside;
mod templates;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use constants::{put_in, value_of, values as constant_values};
pub use guesses::prepare_guesses;
use outside::Bounded;

use super::facts::{self, Header};
use super::near_misses::{self, Spelling, Vocabulary};
use super::parser::parse;
use super::syntax::{
    Atom, Constants, Expr, Facts, Literal, Plain, Rule, Section, Signature, Source as Holding,
    Text, patterns,
};
use crate::source::{Diagnostic, Source, Span};

const LIBRARY: &str = include_str!("../../../assets/library.sky");

type Lowered<T> = Result<T, Diagnostic>;

/// What comes from outside the program's own file.
#[derive(Clone, Copy, Default)]
pub struct Input<'a> {
    pub files: &'a [Arc<Source>],
    pub header: Header,
    pub constants: &'a [(String, String)],
    pub is_signed: bool,
}

/// What lowering has to say besides its result.
#[derive(Default)]
pub struct Remarks {
    pub notes: Vec<Diagnostic>,
    /// Why one of [`Input::constants`] could not be used.
    pub misuse: Option<String>,
    /// Whether the program or a table was read otherwise under lessons of format 1.
    pub is_corrected: bool,
}

/// Makes up names that nothing else has.
#[derive(Default)]
pub struct Names {
    pub taken: BTreeSet<String>,
    pub helpers: BTreeSet<String>,
    counter: u32,
}

impl Names {
    pub fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.counter += 1;
            let name = format!("{stem}_{}", self.counter);
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn helper(&mut self, stem: &str) -> String {
        let name = self.fresh(stem);
        self.helpers.insert(name.clone());
        name
    }

    /// A rule that keeps the columns of `pattern` that are `_` or variables, and its head with
    /// those in their places.
    fn projection(&mut self, pattern: &Atom, span: Span) -> (Rule, Atom) {
        let (mut body, mut kept, mut outside) =
            (Atom::new(&pattern.name, pattern.arguments.clone()), Vec::new(), Vec::new());
        for (column, argument) in body.arguments.iter_mut().enumerate() {
            match argument {
                Expr::Dropped => *argument = Expr::Anonymous,
                Expr::Constant(_) => {}
                _ => {
                    kept.push(Expr::Variable(format!("C{}", column + 1)));
                    outside.push(std::mem::replace(argument, kept[kept.len() - 1].clone()));
                }
            }
        }
        let name = self.helper(&pattern.name);
        let head = Atom::new(&name, kept);
        (
            Rule {
                section: Section::Generate,
                head,
                body: vec![Literal::Holds(Holding::Atom(body))],
                span,
            },
            Atom::new(name, outside),
        )
    }
}

/// Reads a table into `facts`. Tells its predicate, if it has any row.
pub fn add_table(
    source: &Arc<Source>,
    header: Header,
    facts: &mut Facts,
    remarks: &mut Remarks,
) -> Lowered<Option<Signature>> {
    let elsewhere = |diagnostic: Diagnostic| diagnostic.in_source(source);
    let table = facts::read_table(source, header).map_err(elsewhere)?;
    remarks.notes.extend(table.notes.into_iter().map(elsewhere));
    remarks.is_corrected |= table.is_corrected;
    let Some(arity) = table.arity else { return Ok(None) };
    let signature = (table.name, arity);
    facts.entry(signature.clone()).or_default().extend(table.tuples);
    Ok(Some(signature))
}

pub fn lower(file: &Source, input: Input, remarks: &mut Remarks) -> Lowered<(Plain, Bounded)> {
    remarks.notes.extend(near_misses::remainders(file.text()));
    let mut text = parse(file.text(), None)?;
    remarks.is_corrected |= text.main_ends_section;
    let (mut others, mut tables) = (Vec::new(), Vec::new());
    let mut facts = Facts::new();
    for source in input.files {
        let elsewhere = |diagnostic: Diagnostic| diagnostic.in_source(source);
        if facts::is_table(source) {
            let signature = add_table(source, input.header, &mut facts, remarks)?;
            tables.extend(signature.map(|signature| (source, signature)));
        } else {
            others.push((source, parse(source.text(), Some(Section::Input)).map_err(elsewhere)?));
        }
    }
    let constants = constants::values(&mut text, &others, input.constants, remarks)?;
    let (own_facts, mut rules): (Vec<_>, Vec<_>) = std::mem::take(&mut text.rules)
        .into_iter()
        .partition(|rule| rule.section == Section::Input);
    add_facts(&own_facts, &constants, &mut facts)?;
    for (source, other) in &others {
        add_facts(&other.rules, &constants, &mut facts).map_err(|error| error.in_source(source))?;
    }
    check_against_main(&text, &own_facts, &mut facts)?;

    let in_templates = text.templates.iter().flat_map(|template| &template.rules);
    let written: Vec<_> = rules.iter().chain(in_templates).chain(&own_facts).collect();
    remarks
        .notes
        .extend(Vocabulary::new(&written, &constants, &facts, Spelling::Sky).warnings(&written));

    let mut names = Names::default();
    names.taken.extend(facts.keys().map(|(name, _)| name.clone()));
    for rule in
        rules.iter_mut().chain(text.templates.iter_mut().flat_map(|template| &mut template.rules))
    {
        names.taken.extend(rule.atoms().map(|atom| atom.name.clone()));
        rule.walk(&mut |expr| {
            put_in(expr, &constants);
            if let Expr::Variable(name) = expr {
                names.taken.insert(name.clone());
            }
        });
    }
    let library = parse(LIBRARY, None)?.templates;
    let mut rules = templates::expand(rules, &text.templates, &library, &facts, &mut names)?;
    let bounded = bounds::apply(&mut rules, &facts, &mut names, remarks)?;
    remarks.notes.extend(unused_tables(&tables, &rules));
    let shown = text.shown.map(|mut atoms| {
        let arguments = atoms.iter_mut().flat_map(|atom| &mut atom.arguments);
        arguments.for_each(|argument| put_in(argument, &constants));
        patterns(atoms)
    });
    Ok((Plain { rules, facts, helpers: names.helpers, is_signed: input.is_signed, shown }, bounded))
}

pub fn unused_tables(tables: &[(&Arc<Source>, Signature)], rules: &[Rule]) -> Vec<Diagnostic> {
    if tables.is_empty() || super::universe::is_used(rules) {
        return Vec::new();
    }
    let counted = rules.iter().flat_map(Rule::counted).map(|atom| atom.signature());
    let used: BTreeSet<_> =
        rules.iter().flat_map(Rule::atoms).map(Atom::signature).chain(counted).collect();
    let unused = tables.iter().filter(|(_, signature)| !used.contains(signature));
    let warning = |(source, (name, arity)): &(&Arc<Source>, Signature)| {
        let message = format!(
            "this table gives `{name}` of arity {arity}, which no rule uses: the file's name gives the predicate, and its columns the arity"
        );
        Diagnostic::warning(source.line_span(1), message).in_source(source)
    };
    unused.map(warning).collect()
}

fn add_facts(rules: &[Rule], constants: &Constants, facts: &mut Facts) -> Lowered<()> {
    for rule in rules {
        if !rule.body.is_empty() || rule.section != Section::Input {
            return Err(Diagnostic::error(
                rule.span,
                "input holds only facts and constants: move this rule to `[generate]`",
            ));
        }
        let tuple = rule
            .head
            .arguments
            .iter()
            .map(|argument| value_of(argument, constants))
            .collect::<Result<_, _>>();
        facts
            .entry(rule.head.signature())
            .or_default()
            .insert(tuple.map_err(|reason| Diagnostic::error(rule.span, reason))?);
    }
    Ok(())
}

fn check_against_main(text: &Text, own_facts: &[Rule], facts: &mut Facts) -> Lowered<()> {
    let Some(declared) = &text.main else { return Ok(()) };
    let is_declared = |signature: &Signature| declared.iter().any(|(own, _)| own == signature);
    if let Some(signature @ (name, arity)) = facts.keys().find(|signature| !is_declared(signature))
    {
        let namesake = declared.iter().find(|((own, _), _)| own == name);
        let message = match namesake {
            Some(((_, wanted), _)) => {
                format!("the input gives `{name}` arity {arity}, but MAIN declares arity {wanted}")
            }
            None => format!(
                "the input has facts for `{name}`, which MAIN does not declare: add `{name}({arity})` to it"
            ),
        };
        let in_file =
            own_facts.iter().find(|fact| fact.head.signature() == *signature).map(|fact| fact.span);
        return Err(Diagnostic::error(
            in_file.or(namesake.or(declared.first()).map(|(_, span)| *span)).unwrap_or_default(),
            message,
        ));
    }
    declared.iter().for_each(|(signature, _)| _ = facts.entry(signature.clone()).or_default());
    Ok(())
}
