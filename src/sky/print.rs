//! Rules written out again, in a form that reads back as the same rules.

use std::collections::BTreeSet;
use std::fmt::{Display, Formatter, Result};

use super::parser::LONGEST_LIST;
use super::syntax::{
    Atom, Comparison, Constant, Expr, Literal, Operator, Plain, Rule, Section, Source,
};
use crate::source::{Span, continues_name, quoted};

struct Commas<'a, T>(&'a [T]);

impl<T: Display> Display for Commas<'_, T> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.0.iter().enumerate().try_for_each(|(index, item)| {
            write!(out, "{}{item}", if index > 0 { ", " } else { "" })
        })
    }
}

impl Display for Constant {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Integer(number) => write!(out, "{number}"),
            Self::Symbol(name)
                if name.starts_with(char::is_lowercase)
                    && name.chars().all(continues_name)
                    && name != "count" =>
            {
                out.write_str(name)
            }
            Self::Symbol(name) => out.write_str(&quoted(name)),
        }
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter) -> Result {
        out.write_str(["=", "!=", "<", "<=", ">", ">="][*self as usize])
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Constant(constant) => constant.fmt(out),
            Self::Name(name) | Self::Variable(name) => out.write_str(name),
            Self::Anonymous => out.write_str("_"),
            Self::Dropped => out.write_str("*"),
            Self::Count(atom) => write!(out, "count<{atom}>"),
            Self::Binary(operator, operands) => {
                let tightness =
                    |operator| u8::from(!matches!(operator, Operator::Add | Operator::Subtract));
                let [left, right] = [0, 1].map(|side| match &operands[usize::from(side)] {
                    inner @ Self::Binary(own, _)
                        if tightness(*own) < tightness(*operator) + side =>
                    {
                        format!("({inner})")
                    }
                    inner => inner.to_string(),
                });
                write!(out, "{left} {} {right}", operator.spelling())
            }
        }
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut Formatter) -> Result {
        if self.arguments.is_empty() {
            out.write_str(&self.name)
        } else {
            write!(out, "{}({})", self.name, Commas(&self.arguments))
        }
    }
}

impl Display for Source {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Atom(atom) => atom.fmt(out),
            Self::Interval { ends, member } => {
                write!(out, "{{{}..{}}}({member})", ends[0], ends[1])
            }
            Self::Template { name, actuals, arguments } => {
                write!(out, "{name}<{}>({})", Commas(actuals), Commas(arguments))
            }
            Self::Universe(arguments) => write!(out, "({})", Commas(arguments)),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Holds(source) => source.fmt(out),
            Self::Lacks { source, guessed } => {
                write!(out, "CO{}[{source}]", if *guessed { "*" } else { "" })
            }
            Self::Compare(comparison, [left, right]) => write!(out, "{left} {comparison} {right}"),
            Self::Iterate { strategy, split, origin, classes, tag } => {
                out.write_str(strategy.name())?;
                if !split.is_empty() {
                    write!(out, "({})", Commas(split))?;
                }
                match (origin, classes) {
                    (Source::Universe(_), _) => origin.fmt(out)?,
                    (_, Some(classes)) => write!(out, "[{origin}, {classes}]")?,
                    (_, None) => write!(out, "[{origin}]")?,
                }
                tag.iter().try_for_each(|tag| write!(out, "({tag})"))
            }
        }
    }
}

impl Display for Rule {
    fn fmt(&self, out: &mut Formatter) -> Result {
        if self.body.is_empty() {
            write!(out, "{}.", self.head)
        } else {
            write!(out, "{} <- {}.", self.head, Commas(&self.body))
        }
    }
}

/// Where predicates are declared, plain Datalog has variables that SKY would read as symbols.
fn capitalise_variables(rule: &mut Rule) {
    let mut names = BTreeSet::new();
    rule.walk(&mut |expr| {
        if let Expr::Variable(name) = expr {
            names.insert(name.clone());
        }
    });
    let is_small = |name: &&String| !name.starts_with(|c: char| c.is_uppercase() || c == '_');
    for small in names.clone().iter().filter(is_small) {
        let mut letters = small.trim_start_matches('?').chars();
        let first = letters.next().filter(char::is_ascii_alphabetic);
        let mut capital = match first {
            Some(first) => format!("{}{}", first.to_ascii_uppercase(), letters.as_str()),
            None => format!("_{}", small.trim_start_matches('?')),
        };
        while !names.insert(capital.clone()) {
            capital.push('\'');
        }
        rule.walk(&mut |expr| {
            if matches!(expr, Expr::Variable(name) if name == small) {
                *expr = Expr::Variable(capital.clone());
            }
        });
    }
}

impl Plain {
    /// With each union of bounds named as a set, so that it is complete before the first pass.
    fn written_rules(&self) -> Vec<Rule> {
        let unions = self.rules.iter().filter(|rule| rule.section == Section::Bounds);
        let unions: BTreeSet<_> =
            unions.map(|rule| &rule.head.name).filter(|name| !name.starts_with('_')).collect();
        let mut rules = self.rules.clone();
        rules.iter_mut().for_each(capitalise_variables);
        for Rule { head, body, .. } in &mut rules {
            let in_body = body.iter_mut().filter_map(|literal| match literal {
                Literal::Holds(Source::Atom(atom)) => Some(atom),
                _ => None,
            });
            for atom in in_body.chain([head]).filter(|atom| unions.contains(&atom.name)) {
                atom.name.insert(0, '_');
            }
        }
        rules
    }
}

impl Display for Plain {
    fn fmt(&self, out: &mut Formatter) -> Result {
        if self.is_signed {
            writeln!(out, "% lucido: --signed")?;
        }
        if (1..=LONGEST_LIST).contains(&self.facts.len()) {
            let declared: Vec<_> =
                self.facts.keys().map(|(name, arity)| format!("{name}({arity})")).collect();
            writeln!(out, "MAIN<{}>", Commas(&declared))?;
        }
        let rules = self.written_rules();
        for (heading, section) in [
            ("[bounds]", Section::Bounds),
            ("[generate]", Section::Generate),
            ("[check]", Section::Check),
        ] {
            let mut own = rules.iter().filter(|rule| rule.section == section).peekable();
            if section != Section::Bounds || own.peek().is_some() {
                writeln!(out, "{heading}")?;
            }
            own.try_for_each(|rule| writeln!(out, "{rule}"))?;
        }
        if let Some(shown) = &self.shown {
            writeln!(out, "[show]")?;
            for head in shown.values().flatten().cloned() {
                let (section, span) = (Section::Generate, Span::default());
                let mut pattern = Rule { section, head, body: Vec::new(), span };
                capitalise_variables(&mut pattern);
                writeln!(out, "{pattern}")?;
            }
        }
        writeln!(out, "[input]")?;
        for ((name, _), tuples) in &self.facts {
            for tuple in tuples {
                writeln!(
                    out,
                    "{}.",
                    Atom::new(name, tuple.iter().cloned().map(Expr::Constant).collect())
                )?;
            }
        }
        Ok(())
    }
}
