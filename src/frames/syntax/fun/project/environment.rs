//! The environments that a project builds with `emptyenv`, `bind` and lists of pairs.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::meaning::{Constant, Foreign};
use super::{Item, Meaning, Reader, Refusal};
use crate::frames::term::program::{self, Runnable};
use crate::frames::term::{Binding, Group, Literal, Name, Term, TermId};
use crate::source::Span;

/// What Fun cannot follow in an environment spoils only the terms that would see it.
#[derive(Clone, Default)]
pub struct Environment {
    chain: program::Environment,
    unsupported: Rc<BTreeMap<Name, Refusal>>,
    /// Set where the environment was built on one that Fun cannot follow.
    unknown_base: Option<Span>,
}

fn says_empty(name: &str) -> bool {
    name.to_lowercase().contains("empty")
}

impl Reader<'_> {
    /// An OCaml function other than the evaluator, applied to arguments.
    pub(super) fn application(
        &mut self,
        function: &str,
        arguments: &[Item],
        span: Span,
    ) -> Meaning {
        let parts: Vec<_> = arguments.iter().flat_map(Item::parts).collect();
        let is_plain_value = |item: &&Item| {
            matches!(
                &item.meaning,
                Meaning::Foreign(Foreign { value: Some(Constant::Literal(_)), .. })
            )
        };
        if says_empty(function) && !parts.iter().any(is_plain_value) {
            return Meaning::Environment(Environment::default());
        }
        match parts[..] {
            [base, name, value] | [name, value, base]
                if function.eq_ignore_ascii_case("bind") && name.text().is_some() =>
            {
                let base = self.environment_of(base);
                Meaning::Environment(self.bind(base, name, value, span))
            }
            _ => Meaning::unknown(arguments),
        }
    }

    pub(super) fn environment_of(&mut self, item: &Item) -> Environment {
        match &item.meaning {
            Meaning::Environment(environment) => environment.clone(),
            Meaning::List(pairs) => self.bind_pairs(Environment::default(), &pairs.items),
            // Tests are often kept apart from the interpreter that defines their `env0`.
            Meaning::Undefined | Meaning::Function { mentions_text: false, .. } => {
                Environment::default()
            }
            _ if self.text[item.span.range()].split_whitespace().all(says_empty) => {
                Environment::default()
            }
            _ => Environment { unknown_base: Some(item.span), ..Environment::default() },
        }
    }

    /// The first pair is the newest.
    pub(super) fn bind_pairs(&mut self, base: Environment, pairs: &[Item]) -> Environment {
        pairs.iter().rev().fold(base, |base, pair| match pair.parts() {
            [name, _] if name.text().as_deref() == Some("") => base,
            [name, value] if name.text().is_some() => self.bind(base, name, value, pair.span),
            _ => Environment { unknown_base: Some(pair.span), ..Environment::default() },
        })
    }

    fn bind(
        &mut self,
        mut base: Environment,
        name: &Item,
        value: &Item,
        span: Span,
    ) -> Environment {
        let bound = self.program.terms.name(&name.text().unwrap_or_default());
        match self.value_of(value, bound, &base) {
            Ok(value) => {
                let group = Group::single(Binding { name: bound, span: name.span, value }, false);
                base.chain = self.program.define(group, span, base.chain);
                if base.unsupported.contains_key(&bound) {
                    Rc::make_mut(&mut base.unsupported).remove(&bound);
                }
            }
            Err(refusal) => _ = Rc::make_mut(&mut base.unsupported).insert(bound, refusal),
        }
        base
    }

    /// A term that has this value in `environment`.
    fn value_of(
        &mut self,
        item: &Item,
        name: Name,
        environment: &Environment,
    ) -> Result<TermId, Refusal> {
        match &item.meaning {
            Meaning::Foreign(Foreign { value: Some(constant), .. }) => {
                let literal = match constant {
                    Constant::Literal(literal) => literal.clone(),
                    Constant::Unbound => Literal::Unbound(name),
                };
                self.add(Term::Literal(literal), item.span)
            }
            Meaning::Foreign(_) | Meaning::Broken(_) => self.term_of(item),
            Meaning::Evaluated(evaluated) => {
                let Runnable { environment: own, term } = evaluated.clone()?;
                let sees_the_same = |name| {
                    self.program.resolve(own, name) == self.program.resolve(environment.chain, name)
                };
                if self.program.terms.free_names(term).into_keys().all(sees_the_same) {
                    return Ok(term);
                }
                let name = self.program.terms.spelling(name);
                let reason = format!(
                    "`{name}` is bound to the result of an `eval` that saw other bindings than this environment has"
                );
                Err(Refusal::unsupported(item.span, &reason))
            }
            _ => Err(Refusal::unsupported(item.span, "this value is computed by OCaml code")),
        }
    }

    pub(super) fn close(
        &self,
        term: TermId,
        environment: &Environment,
    ) -> Result<Runnable, Refusal> {
        if environment.unknown_base.is_some() || !environment.unsupported.is_empty() {
            for name in self.program.terms.free_names(term).into_keys() {
                if let Some(refusal) = environment.unsupported.get(&name) {
                    return Err(refusal.clone());
                }
                if let Some(base) = environment.unknown_base
                    && self.program.resolve(environment.chain, name).is_none()
                {
                    let name = self.program.terms.spelling(name);
                    let reason =
                        format!("`{name}` would come from an environment that OCaml code builds");
                    return Err(Refusal::unsupported(base, &reason));
                }
            }
        }
        Ok(Runnable { environment: environment.chain, term })
    }
}
