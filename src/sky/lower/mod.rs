//! Lowering to plain SKY: constants are put in, templates expanded, and bounds moved into rules.

mod bounds;
mod guesses;
mod templates;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub use guesses::prepare_guesses;

use super::facts::{self, Header};
use super::parser::{parse, parse_constant};
use super::syntax::{
    Atom, Constant, Expr, Facts, Literal, Plain, Rule, Section, Signature, Source as Holding, Text,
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
}

/// What lowering has to say besides its result.
#[derive(Default)]
pub struct Remarks {
    pub notes: Vec<Diagnostic>,
    /// Why one of [`Input::constants`] could not be used.
    pub misuse: Option<String>,
}

/// Makes up names that nothing else has.
#[derive(Default)]
struct Names {
    taken: BTreeSet<String>,
    helpers: BTreeSet<String>,
    counter: u32,
}

impl Names {
    fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.counter += 1;
            let name = format!("{stem}_{}", self.counter);
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn helper(&mut self, stem: &str) -> String {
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

type Constants = HashMap<String, Constant>;

fn put_in(expr: &mut Expr, constants: &Constants) {
    if let Expr::Name(name) = expr {
        *expr = Expr::Constant(
            constants.get(name).cloned().unwrap_or_else(|| Constant::Symbol(name.clone())),
        );
    }
}

fn value_of(expr: &Expr, constants: &Constants) -> Result<Constant, &'static str> {
    match expr {
        Expr::Constant(constant) => Ok(constant.clone()),
        Expr::Name(name) => {
            Ok(constants.get(name).cloned().unwrap_or_else(|| Constant::Symbol(name.clone())))
        }
        Expr::Binary(operator, operands) => {
            match (value_of(&operands[0], constants)?, value_of(&operands[1], constants)?) {
                (Constant::Integer(left), Constant::Integer(right)) => match operator
                    .apply(left, right)
                {
                    Ok(result) => result.map(Constant::Integer).ok_or("this division is not exact"),
                    Err(_) => Err("integer overflow"),
                },
                _ => Err("arithmetic needs integers"),
            }
        }
        _ => Err(
            "input holds only constants: a name with a capital is a variable, unless it is in double quotes",
        ),
    }
}

pub fn lower(file: &Source, input: Input, remarks: &mut Remarks) -> Lowered<Plain> {
    let mut text = parse(file.text(), None)?;
    let mut others = Vec::new();
    let mut facts = Facts::new();
    for source in input.files {
        let elsewhere = |diagnostic: Diagnostic| diagnostic.in_source(source);
        if facts::is_table(source) {
            remarks.notes.extend(
                facts::read_table(source, input.header, &mut facts)
                    .map_err(elsewhere)?
                    .into_iter()
                    .map(elsewhere),
            );
        } else {
            others.push((source, parse(source.text(), Some(Section::Input)).map_err(elsewhere)?));
        }
    }
    let constants = constants(&mut text, &others, input.constants, remarks)?;
    let (own_facts, mut rules): (Vec<_>, Vec<_>) = std::mem::take(&mut text.rules)
        .into_iter()
        .partition(|rule| rule.section == Section::Input);
    add_facts(&own_facts, &constants, &mut facts)?;
    for (source, other) in &others {
        add_facts(&other.rules, &constants, &mut facts).map_err(|error| error.in_source(source))?;
    }
    check_against_main(&text, &own_facts, &mut facts)?;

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
    bounds::apply(&mut rules, &mut names)?;
    Ok(Plain { rules, facts, helpers: names.helpers })
}

fn constants(
    text: &mut Text,
    others: &[(&Arc<Source>, Text)],
    set: &[(String, String)],
    remarks: &mut Remarks,
) -> Lowered<Constants> {
    let mut known = Constants::new();
    let mut mentioned: BTreeSet<_> = text.constants.iter().map(|(name, ..)| name.clone()).collect();
    for rule in text
        .rules
        .iter_mut()
        .chain(text.templates.iter_mut().flat_map(|template| &mut template.rules))
    {
        rule.walk(&mut |expr| {
            if let Expr::Name(name) = expr {
                mentioned.insert(name.clone());
            }
        });
    }
    for (name, written) in set {
        let value = parse_constant(written)
            .map_err(|error| error.message)
            .and_then(|expr| Ok(value_of(&expr, &known)?));
        match value {
            Ok(value) if mentioned.contains(name) => _ = known.insert(name.clone(), value),
            Ok(_) => {
                remarks.misuse =
                    Some(format!("cannot set `{name}`: the program has no such constant"))
            }
            Err(reason) => {
                remarks.misuse = Some(format!("cannot set `{name}` to `{written}`: {reason}"))
            }
        }
    }
    // The command line comes before the input files, and those before the program's own values.
    let texts = others.iter().map(|(source, other)| (Some(*source), other)).chain([(None, &*text)]);
    for (source, Text { constants, .. }) in texts {
        for (name, expr, span) in constants {
            let error = |reason| Diagnostic {
                elsewhere: source.cloned(),
                ..Diagnostic::error(*span, reason)
            };
            if !name.starts_with(char::is_lowercase) {
                return Err(error("the name of a constant starts with a small letter"));
            }
            let value = value_of(expr, &known).map_err(error)?;
            known.entry(name.clone()).or_insert(value);
        }
    }
    Ok(known)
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
