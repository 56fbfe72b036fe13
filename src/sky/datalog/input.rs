//! The facts that come from other files: those that `.input` names, and any that are given besides.

use std::path::Path;
use std::sync::Arc;

use super::clauses::Clauses;
use super::syntax::{Document, InputFile};
use super::{Translated, ground, is_plain, parser, tables};
use crate::sky::facts::is_table;
use crate::sky::lower::{Input, Names, Remarks, add_table};
use crate::sky::parser::parse as parse_sky;
use crate::sky::syntax::{Constants, Facts, Rule, Section, Signature, Text, unescaped};
use crate::source::{Diagnostic, Source, Span};

/// The paths that a program's `.input` directives name, relative to it, each with its place.
pub fn input_files(text: &str) -> Vec<(String, Span)> {
    let document = (text.contains("input") && is_plain(text)).then(|| parser::parse(text).ok());
    let inputs = document.flatten().map_or(Vec::new(), |document| document.inputs);
    inputs.into_iter().map(|input| (input.path, input.span)).collect()
}

impl InputFile {
    /// A lesson keeps its files without their folders, so only this much tells them apart.
    fn file_name(&self) -> &str {
        Path::new(&self.path).file_name().and_then(|name| name.to_str()).unwrap_or(&self.path)
    }
}

#[derive(Default)]
pub struct Given<'a> {
    pub facts: Facts,
    /// The tables that no `.input` names.
    pub tables: Vec<(&'a Arc<Source>, Signature)>,
    /// The files of facts and constants, whose values wait for the constants.
    pub texts: Vec<(&'a Arc<Source>, Text)>,
}

fn facts_in_plain_spelling(source: &Source) -> Translated<Text> {
    let document = parser::parse(source.text())?;
    let mut names = Names::default();
    names.taken.extend(document.names.iter().cloned());
    let clauses = Clauses::of(&document, std::iter::empty(), &mut names)?;
    let shown = document.outputs.iter().flatten().map(|output| output.span);
    let mut others = (clauses.as_rules().into_iter().map(|rule| rule.span))
        .chain(clauses.queries.iter().map(|(_, span)| *span))
        .chain(document.inputs.iter().map(|input| input.span))
        .chain(shown);
    if let Some(span) = others.next() {
        let message = "a file of facts holds only facts and constants: move this to the program";
        return Err(Diagnostic::error(span, message));
    }
    let constants = ground::in_order(&document.constants)?;
    Ok(Text { rules: clauses.facts, constants, ..Text::default() })
}

fn facts_in_sky(source: &Source) -> Option<Text> {
    let is_fact = |rule: &Rule| rule.section == Section::Input && rule.body.is_empty();
    parse_sky(source.text(), Some(Section::Input))
        .ok()
        .filter(|text| text.rules.iter().all(is_fact))
}

impl<'a> Given<'a> {
    pub fn read(document: &Document, input: Input<'a>, remarks: &mut Remarks) -> Translated<Self> {
        let mut given = Self::default();
        let is_named = |source: &Source| {
            document.inputs.iter().any(|own| own.file_name() == source.file_name())
        };
        for source in input.files.iter().filter(|source| !is_named(source)) {
            if is_table(source) {
                let signature = add_table(source, input.header, &mut given.facts, remarks)?;
                given.tables.extend(signature.map(|signature| (source, signature)));
            } else {
                let text = facts_in_plain_spelling(source)
                    .or_else(|error| facts_in_sky(source).ok_or(error));
                given.texts.push((source, text.map_err(|error| error.in_source(source))?));
            }
        }
        document.inputs.iter().try_for_each(|wanted| given.add_input(wanted, document, input))?;
        Ok(given)
    }

    fn add_input(
        &mut self,
        wanted: &InputFile,
        document: &Document,
        input: Input,
    ) -> Translated<()> {
        let (InputFile { predicate, path, span, .. }, file_name) = (wanted, wanted.file_name());
        let is_namesake =
            |other: &&InputFile| other.file_name() == file_name && other.path != *path;
        if let Some(other) = document.inputs.iter().find(is_namesake) {
            let message = format!("`{path}` and `{}` have the same name: rename one", other.path);
            return Err(Diagnostic::error(*span, message));
        }
        let columns = tables::column_types(document, predicate)?;
        let mut sources = input.files.iter().filter(|own| own.file_name() == file_name).peekable();
        if sources.peek().is_none() && self.predicates().all(|(name, _)| name != *predicate) {
            let message = format!(
                "the facts of `{}` are missing: put the file `{path}` beside the program, or give it with `--input`",
                unescaped(predicate)
            );
            return Err(Diagnostic::error(*span, message));
        }
        for source in sources {
            let tuples = tables::read(source, wanted, columns.as_deref());
            for tuple in tuples.map_err(|error| error.in_source(source))? {
                self.facts.entry((predicate.clone(), tuple.len())).or_default().insert(tuple);
            }
        }
        Ok(())
    }

    pub fn predicates(&self) -> impl Iterator<Item = Signature> {
        let written = self.texts.iter().flat_map(|(_, text)| &text.rules);
        self.facts.keys().cloned().chain(written.map(|fact| fact.head.signature()))
    }

    /// Those of the program, and those of its texts.
    pub fn add_facts(&mut self, own: &[Rule], constants: &Constants) -> Translated<()> {
        for (source, text) in &self.texts {
            ground::add_facts(&text.rules, constants, &mut self.facts)
                .map_err(|error| error.in_source(source))?;
        }
        ground::add_facts(own, constants, &mut self.facts)
    }
}
