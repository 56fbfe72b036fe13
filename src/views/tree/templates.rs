//! The uses of templates, as the user wrote them, and the helpers that each has been lowered to.

use std::collections::VecDeque;

use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::source::{Source, shortened};

const LONGEST_USE: usize = 26;

#[derive(Default)]
pub struct Uses {
    /// Each with its text, such as `max<height>`, and the helper that holds its result.
    pub all: Vec<(String, RelationId)>,
    /// For each predicate, the outermost use that it is a helper of.
    pub of: Vec<Option<usize>>,
    /// For each use of a template that has one parameter.
    substitutions: Vec<Option<Substitution>>,
}

pub struct Substitution {
    /// The argument as it is written, such as `colour(_,C)`, and the parameter, such as `class`.
    pub given: String,
    pub parameter: String,
    /// Its variable, if it has just one. The template is applied to each value of that apart.
    pub group: Option<String>,
}

/// Each `name<…>` in a rule's text.
fn written<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let starts_word =
        |&(at, _): &(usize, &str)| !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    let whole = |(at, _): (usize, &str)| {
        text[at + name.len()..].trim_start().starts_with('<').then_some(())?;
        Some(&text[at..=at + text[at..].find('>')?])
    };
    text.match_indices(name).filter(starts_word).filter_map(whole).collect()
}

/// The `p(…)` of `name<p(…)>` without spaces, if there is nothing else between the brackets.
fn only_argument(written: &str) -> Option<String> {
    let inside: String = written.split_once('<')?.1.strip_suffix('>')?.split_whitespace().collect();
    let (name, arguments) = inside.split_once('(').unwrap_or((&inside, ""));
    (!name.contains(',') && !arguments.contains("),")).then(|| inside.clone())
}

fn substitution(text: &str, template: &str, call: &str) -> Option<Substitution> {
    let mut definitions = text.lines().filter_map(|line| line.trim().strip_prefix("template "));
    let definition = definitions.find_map(|line| written(line, template).first().copied())?;
    let (given, declared) = (only_argument(call)?, only_argument(definition)?);
    let (parameter, mut parts) = (declared.split('(').next()?, given.split(['(', ',', ')']));
    (parts.next()? != parameter).then_some(())?;
    let variables: Vec<_> = parts.filter(|own| own.starts_with(char::is_uppercase)).collect();
    let group = if let [only] = variables[..] { Some(only.to_owned()) } else { None };
    Some(Substitution { given, parameter: parameter.to_owned(), group })
}

impl Uses {
    /// `names` are those of the predicates, without the numbers that lowering gave them.
    pub fn find(program: &Program, source: &Source, names: &[String]) -> Self {
        let (mut uses, mut needs) = (
            Self { of: vec![None; names.len()], ..Self::default() },
            vec![Vec::new(); names.len()],
        );
        for (rule, own) in program.rules.iter().zip(&program.plain.rules) {
            let guessed =
                rule.managers.iter().flatten().filter_map(|&own| program.managers[own].guessed());
            let helpers: Vec<_> = rule
                .relations
                .iter()
                .copied()
                .chain(guessed)
                .filter(|&used| program.predicates[used].is_helper)
                .collect();
            let text = source.text().get(own.span.range()).unwrap_or_default();
            for (position, &helper) in
                helpers.iter().enumerate().filter(|_| !program.predicates[rule.head].is_helper)
            {
                let earlier = helpers[..position]
                    .iter()
                    .filter(|&&other| names[other] == names[helper])
                    .count();
                if let (None, Some(call)) =
                    (uses.of[helper], written(text, &names[helper]).get(earlier))
                {
                    uses.of[helper] = Some(uses.all.len());
                    uses.substitutions.push(substitution(source.text(), &names[helper], call));
                    uses.all.push((
                        shortened(&call.split_whitespace().collect::<String>(), LONGEST_USE),
                        helper,
                    ));
                }
            }
            needs[rule.head].extend(helpers);
        }
        let mut waiting: VecDeque<_> = uses.all.iter().map(|&(_, result)| result).collect();
        while let Some(user) = waiting.pop_front() {
            for &helper in &needs[user] {
                if uses.of[helper].is_none() {
                    uses.of[helper] = uses.of[user];
                    waiting.push_back(helper);
                }
            }
        }
        uses
    }

    /// Only for the result of a use, since another helper may come from a template within it.
    pub fn substitution(&self, helper: RelationId) -> Option<&Substitution> {
        self.substitutions[self.of[helper].filter(|&own| self.all[own].1 == helper)?].as_ref()
    }

    pub fn text(&self, helper: RelationId) -> Option<&str> {
        Some(&self.all[self.of[helper]?].0)
    }
}
