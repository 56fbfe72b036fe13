//! Expanding each call of a template into rules of its own.

use std::collections::{BTreeSet, HashMap};

use petgraph::graphmap::DiGraphMap;

use super::{Lowered, Names};
use crate::sky::analysis::cycle_through;
use crate::sky::syntax::{
    Atom, Comparison, Expr, Facts, Literal, Rule, Section, Signature, Source, Template,
};
use crate::source::nesting::descend;
use crate::source::{Diagnostic, Span, counted, grouped};

const MOST_RULES: usize = 20_000;

pub fn expand(
    rules: Vec<Rule>,
    own: &[Template],
    library: &[Template],
    facts: &Facts,
    names: &mut Names,
) -> Lowered<Vec<Rule>> {
    check_definitions(own)?;
    let defined: BTreeSet<_> =
        facts.keys().cloned().chain(rules.iter().map(|rule| rule.head.signature())).collect();
    let used = rules.iter().flat_map(Rule::atoms).map(Atom::signature);
    let mut expander = Expander {
        own,
        library,
        globals: used.chain(defined.iter().cloned()).collect(),
        defined,
        names,
        rules: Vec::new(),
    };
    rules.into_iter().try_for_each(|rule| expander.add(rule))?;
    Ok(expander.rules)
}

fn calls(rule: &Rule) -> impl Iterator<Item = &str> {
    rule.body.iter().filter_map(|literal| match literal.source()? {
        Source::Template { name, .. } => Some(name.as_str()),
        _ => None,
    })
}

fn check_definitions(templates: &[Template]) -> Lowered<()> {
    let mut graph = DiGraphMap::new();
    for template @ Template { name, arity, span, .. } in templates {
        if templates.iter().any(|other| other.name == *name && other.span.start < span.start) {
            return Err(Diagnostic::error(
                *span,
                format!("there is a template `{name}` already: rename one of them"),
            ));
        }
        if !template.rules.iter().any(|rule| rule.head.signature() == (name.clone(), *arity)) {
            let message = format!(
                "this template needs a rule whose head is `{name}` with {}",
                counted(*arity as u64, "argument")
            );
            return Err(Diagnostic::error(*span, message));
        }
        for rule in &template.rules {
            if template.formals.contains(&rule.head.signature()) {
                let message = format!(
                    "`{}` is a parameter of the template, so no rule may define it: use another name",
                    rule.head.name
                );
                return Err(Diagnostic::error(rule.span, message));
            }
            calls(rule).for_each(|callee| _ = graph.add_edge(name.as_str(), callee, rule.span));
        }
    }
    for (caller, callee, &span) in graph.all_edges() {
        if let Some(cycle) = cycle_through(&graph, caller, callee) {
            let message = format!(
                "templates cannot be recursive, but {}: write the recursion as rules of one template",
                cycle.join(" → ")
            );
            return Err(Diagnostic::error(span, message));
        }
    }
    Ok(())
}

struct Expander<'a> {
    own: &'a [Template],
    library: &'a [Template],
    /// The predicates that occur outside templates, and those of them that have rules or facts.
    globals: BTreeSet<Signature>,
    defined: BTreeSet<Signature>,
    names: &'a mut Names,
    rules: Vec<Rule>,
}

/// One call of a template.
struct Instance<'a> {
    template: &'a Template,
    /// For each formal: its `_` places take the formal's arguments.
    actuals: Vec<Atom>,
    /// The variables that group, renamed apart.
    groups: Vec<Expr>,
    locals: HashMap<String, String>,
}

fn filled(pattern: &Atom, arguments: &[Expr]) -> Atom {
    let mut arguments = arguments.iter();
    let mut place = |own: &Expr| {
        if *own == Expr::Anonymous { arguments.next().cloned() } else { None }
            .unwrap_or_else(|| own.clone())
    };
    Atom::new(&pattern.name, pattern.arguments.iter().map(&mut place).collect())
}

impl Expander<'_> {
    fn add(&mut self, mut rule: Rule) -> Lowered<()> {
        let span = rule.span;
        if self.rules.len() > MOST_RULES {
            return Err(Diagnostic::error(
                span,
                format!(
                    "with its templates expanded, the program passes the limit of {} rules",
                    grouped(MOST_RULES as u64)
                ),
            ));
        }
        for literal in &mut rule.body {
            if let Literal::Holds(Source::Template { name, actuals, arguments }) = literal
                && let ("count", [counted], [result]) =
                    (name.as_str(), &actuals[..], &arguments[..])
                && self.own.iter().all(|template| template.name != "count")
            {
                *literal = Literal::Compare(
                    Comparison::Equal,
                    [result.clone(), Expr::Count(Box::new(counted.clone()))],
                );
            } else if let Some(source @ Source::Template { .. }) = literal.source_mut() {
                *source = Source::Atom(descend(|| self.call(source, span))?);
            }
        }
        let mut outcome = Ok(());
        rule.walk(&mut |expr| {
            if let (Expr::Count(counted), true) = (expr, outcome.is_ok()) {
                outcome = self.spell_out(counted, span);
            }
        });
        self.rules.push(rule);
        outcome
    }

    /// Gives a counted atom all its places, and no `*`.
    fn spell_out(&mut self, counted: &mut Atom, span: Span) -> Lowered<()> {
        if counted.is_bare {
            let arities: Vec<_> = self
                .defined
                .iter()
                .filter(|(name, _)| *name == counted.name)
                .map(|(_, arity)| *arity)
                .collect();
            if arities.len() > 1 {
                let message = format!(
                    "there are several predicates `{0}`: say which to count, as in `count<{0}(_)>`",
                    counted.name
                );
                return Err(Diagnostic::error(span, message));
            }
            *counted = Atom::new(
                &counted.name,
                vec![Expr::Anonymous; arities.first().copied().unwrap_or(1)],
            );
        }
        self.project(counted, span);
        Ok(())
    }

    fn project(&mut self, pattern: &mut Atom, span: Span) {
        if pattern.arguments.contains(&Expr::Dropped) {
            let (rule, projected) = self.names.projection(pattern, span);
            self.rules.push(rule);
            *pattern = projected;
        }
    }

    /// Adds the rules of a call, and gives the atom that stands for it.
    fn call(&mut self, call: &Source, span: Span) -> Lowered<Atom> {
        let Source::Template { name, actuals, arguments } = call else {
            unreachable!("only templates are called")
        };
        let (own, library) = (self.own, self.library);
        let unknown = || {
            Diagnostic::error(
                span,
                format!("there is no template `{name}`: define it in `[templates]`"),
            )
        };
        let template = own
            .iter()
            .chain(library)
            .find(|template| template.name == *name)
            .ok_or_else(unknown)?;
        if (actuals.len(), arguments.len()) != (template.formals.len(), template.arity) {
            let [predicates, results] =
                [(template.formals.len(), "predicate"), (template.arity, "argument")]
                    .map(|(n, noun)| counted(n as u64, noun));
            return Err(Diagnostic::error(
                span,
                format!("`{name}` takes {predicates} in `< >`, and then {results}"),
            ));
        }
        let mut instance =
            Instance { template, actuals: Vec::new(), groups: Vec::new(), locals: HashMap::new() };
        let mut grouped_by = Vec::new();
        for (actual, (formal, arity)) in actuals.iter().zip(&template.formals) {
            let mut actual = if actual.is_bare {
                Atom::new(&actual.name, vec![Expr::Anonymous; *arity])
            } else {
                actual.clone()
            };
            let passed =
                actual.arguments.iter().filter(|argument| **argument == Expr::Anonymous).count();
            if passed != *arity {
                let message = format!(
                    "`{actual}` passes on {}, but `{formal}` has {arity}: each `_` is passed on, and `*` is dropped",
                    counted(passed as u64, "column")
                );
                return Err(Diagnostic::error(span, message));
            }
            self.project(&mut actual, span);
            for argument in
                actual.arguments.iter_mut().filter(|argument| !argument.variables().is_empty())
            {
                let position = grouped_by
                    .iter()
                    .position(|earlier| earlier == argument)
                    .unwrap_or(grouped_by.len());
                if position == grouped_by.len() {
                    grouped_by.push(argument.clone());
                    instance.groups.push(Expr::Variable(self.names.fresh("G")));
                }
                *argument = instance.groups[position].clone();
            }
            instance.actuals.push(actual);
        }
        let is_own = own.iter().any(|other| other.name == *name);
        for rule in &template.rules {
            let rule = self.instantiate(
                &mut instance,
                Rule { span: if is_own { rule.span } else { span }, ..rule.clone() },
            );
            self.add(rule)?;
        }
        Ok(Atom::new(&instance.locals[name], [arguments.clone(), grouped_by].concat()))
    }

    fn rename(&mut self, instance: &mut Instance, atom: &mut Atom, may_be_bare: bool) {
        let Template { name, formals, rules, .. } = instance.template;
        if may_be_bare && atom.is_bare {
            let mut known =
                formals.iter().cloned().chain(rules.iter().map(|rule| rule.head.signature()));
            let Some((_, arity)) = known.find(|(known, _)| *known == atom.name) else { return };
            *atom = Atom::new(&atom.name, vec![Expr::Anonymous; arity]);
        }
        if let Some(formal) = formals.iter().position(|formal| *formal == atom.signature()) {
            *atom = filled(&instance.actuals[formal], &atom.arguments);
        } else if atom.name == *name
            || atom.name.starts_with('_')
            || !(atom.is_failure() || self.globals.contains(&atom.signature()))
        {
            let is_defined_here = rules.iter().any(|rule| rule.head.name == atom.name);
            if is_defined_here {
                let local = instance
                    .locals
                    .entry(atom.name.clone())
                    .or_insert_with(|| self.names.helper(&atom.name));
                *atom =
                    Atom::new(&*local, [atom.arguments.clone(), instance.groups.clone()].concat());
            }
        }
    }

    fn instantiate(&mut self, instance: &mut Instance, mut rule: Rule) -> Rule {
        let span = rule.span;
        self.rename(instance, &mut rule.head, false);
        for literal in &mut rule.body {
            let is_origin = matches!(literal, Literal::Iterate { .. });
            match literal.source_mut() {
                Some(Source::Atom(atom)) => {
                    let formal = instance
                        .template
                        .formals
                        .iter()
                        .position(|formal| *formal == atom.signature());
                    // An iterator ranges over its whole origin, so what the call selects must be one.
                    let selected =
                        formal.map(|formal| &instance.actuals[formal]).filter(|actual| {
                            is_origin
                                && actual
                                    .arguments
                                    .iter()
                                    .any(|argument| matches!(argument, Expr::Constant(_)))
                        });
                    if let Some((selection, pattern)) =
                        selected.map(|actual| self.names.projection(actual, span))
                    {
                        self.rules.push(selection);
                        *atom = filled(&pattern, &atom.arguments);
                    } else {
                        self.rename(instance, atom, false);
                    }
                }
                Some(Source::Template { actuals, .. }) => {
                    actuals.iter_mut().for_each(|actual| self.rename(instance, actual, true))
                }
                _ => {}
            }
        }
        rule.walk(&mut |expr| {
            if let Expr::Count(counted) = expr {
                self.rename(instance, counted, true);
            }
        });
        // A rule that does not bind a variable that groups takes its values from the actual argument.
        let mut mentioned = Vec::new();
        rule.walk(&mut |expr| {
            mentioned.extend(instance.groups.contains(expr).then(|| expr.clone()))
        });
        for group in instance.groups.iter().filter(|group| mentioned.contains(group)) {
            let binds = |literal: &Literal| matches!(literal, Literal::Holds(Source::Atom(atom)) if atom.arguments.contains(group));
            if !rule.body.iter().any(binds) && rule.section != Section::Bounds {
                let actual =
                    instance.actuals.iter().find(|actual| actual.arguments.contains(group));
                rule.body.splice(
                    0..0,
                    actual.map(|actual| Literal::Holds(Source::Atom(actual.clone()))),
                );
            }
        }
        rule
    }
}
