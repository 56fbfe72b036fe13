//! `let` and `let rec`, wherever they stand.

use super::patterns::CheckedPattern;
use super::{Checked, Checker};
use crate::frames::syntax::ocaml::parser::unsupported;
use crate::frames::syntax::ocaml::tree::{self, Bindings, Expression, ExpressionId};
use crate::frames::syntax::ocaml::types::{Node, TypeId};
use crate::frames::term::{Binding, Builtin, Group, Matcher, Name, Pattern, Term, TermId};
use crate::source::{Diagnostic, Span};

/// A pattern and its value.
pub struct Definition {
    pub pattern: CheckedPattern,
    pub value: TermId,
    pub own_type: TypeId,
}

/// One of the things that a `let rec` does, in their order.
pub enum Stage {
    Bind(Group),
    Fill(TermId),
}

/// An operator goes in brackets where it stands as a value.
pub fn as_value(name: &str) -> String {
    match name.ends_with(|last: char| last.is_alphanumeric() || "_'".contains(last)) {
        true => name.to_owned(),
        false if name.contains('*') => format!("( {name} )"),
        false => format!("({name})"),
    }
}

impl Checker {
    /// Whether evaluating it can make nothing that may change later.
    pub(super) fn is_plain_value(&self, term: TermId) -> bool {
        let (terms, mut pending) = (&self.program.terms, vec![term]);
        while let Some(next) = pending.pop() {
            match &terms[next] {
                Term::Literal(_) | Term::Name(_) | Term::Function(_) | Term::Raise(_) => {}
                Term::Builtin(Builtin::Array, parts) if parts.is_empty() => {}
                Term::Builtin(
                    Builtin::Construct { is_mutable: false, .. }
                    | Builtin::Cons { .. }
                    | Builtin::List { .. }
                    | Builtin::Field { .. },
                    _,
                )
                | Term::Let(..)
                | Term::Match(_) => pending.extend(terms[next].children()),
                Term::If { then, otherwise, .. } => pending.extend([then, otherwise]),
                Term::Sequence(all) => pending.extend(all.last()),
                _ => return false,
            }
        }
        true
    }

    /// The type that the form of a recursive value tells before it is checked, for its own uses.
    fn approximation(&mut self, mut id: ExpressionId) -> Checked<TypeId> {
        let (tree, mut parameters) = (self.file.tree.clone(), 0);
        while let Expression::Function(cases) = &tree[id] {
            (id, parameters) = (cases[0].body, parameters + 1);
        }
        let result = if let Expression::Typed(_, written) = &tree[id] {
            self.annotation(written)?
        } else {
            self.types.variable()
        };
        Ok((0..parameters).fold(result, |rest, _| {
            let parameter = self.types.variable();
            self.types.add(Node::Arrow([parameter, rest]))
        }))
    }

    fn heading(
        &mut self,
        binding: &tree::Binding,
        is_recursive: bool,
    ) -> Checked<(CheckedPattern, TypeId)> {
        let own =
            if is_recursive { self.approximation(binding.value)? } else { self.types.variable() };
        let pattern = self.pattern(&binding.pattern, own)?;
        if is_recursive && !matches!(pattern.pattern, Pattern::Name(_)) {
            return Err(Diagnostic::error(
                pattern.span,
                "`let rec` can define only names, and no other pattern",
            ));
        }
        Ok((pattern, own))
    }

    /// With generalised types. If they are recursive, `bind` must put their names in scope.
    pub(super) fn definitions(
        &mut self,
        bindings: &Bindings,
        is_top_level: bool,
        bind: impl FnOnce(&mut Self, &[(CheckedPattern, TypeId)]),
    ) -> Checked<Vec<Definition>> {
        self.types.level += 1;
        let headings = bindings
            .all
            .iter()
            .map(|own| self.heading(own, bindings.is_recursive))
            .collect::<Checked<Vec<_>>>()?;
        let mut seen = std::collections::HashSet::new();
        if let Some(twice) = headings
            .iter()
            .flat_map(|(pattern, _)| &pattern.variables)
            .find(|own| !seen.insert(&own.name))
        {
            return Err(Diagnostic::error(
                twice.span,
                format!("`{}` is defined twice in this `let`", twice.name),
            ));
        }
        let outer = self.being_defined.len();
        let all = self.scoped(|own| {
            match bindings.is_recursive {
                true => bind(own, &headings),
                false => own.being_defined.extend(
                    bindings.all.iter().filter_map(|one| Some(one.pattern.as_name()?.to_owned())),
                ),
            }
            let define =
                |(binding, (pattern, own_type)): (&tree::Binding, (CheckedPattern, TypeId))| {
                    let is_constant = is_top_level
                        && own.file.is_listed
                        && !own.file.tree.is_function(binding.value);
                    let value = match binding
                        .pattern
                        .as_name()
                        .filter(|_| is_constant)
                        .and_then(|name| own.overrides.claim(name))
                    {
                        Some(literal) => {
                            own.literal(&literal, own_type, own.file.tree.span(binding.value))?
                        }
                        None => own.expression(binding.value, own_type)?,
                    };
                    Ok(Definition { pattern, value, own_type })
                };
            bindings.all.iter().zip(headings).map(define).collect::<Checked<Vec<_>>>()
        })?;
        self.being_defined.truncate(outer);
        self.types.level -= 1;
        let (plain, others): (Vec<_>, Vec<_>) =
            all.iter().partition(|own| self.is_plain_value(own.value));
        others.into_iter().for_each(|own| self.types.generalise(own.own_type, false));
        plain.into_iter().for_each(|own| self.types.generalise(own.own_type, true));
        Ok(all)
    }

    pub(super) fn local_definitions(
        &mut self,
        bindings: &Bindings,
        body: ExpressionId,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let mut all = self.definitions(bindings, false, |own, headings| {
            headings.iter().for_each(|(pattern, _)| _ = own.bind_all(&pattern.variables, false))
        })?;
        let names: Vec<_> =
            all.iter().map(|own| self.bind_all(&own.pattern.variables, true)).collect();
        let mut body = self.expression(body, expected)?;
        if bindings.is_recursive {
            let group = all
                .iter()
                .zip(&names)
                .map(|(own, names)| Binding {
                    name: names[0],
                    span: own.pattern.span,
                    value: own.value,
                })
                .collect();
            return self.stages(group)?.into_iter().try_rfold(body, |rest, stage| match stage {
                Stage::Bind(group) => self.add(Term::Let(group, rest), span),
                Stage::Fill(fill) => self.add(Term::Sequence(vec![fill, rest]), span),
            });
        }
        if let [only] = &all[..]
            && !matches!(only.pattern.pattern, Pattern::Name(_))
        {
            let Definition { pattern, value, .. } = all.remove(0);
            return match pattern.is_idle() {
                true => self.add(Term::Sequence(vec![value, body]), span),
                false => self.match_term(
                    Matcher::Binding,
                    value,
                    vec![pattern.into_case(names[0].clone(), body)],
                    span,
                    span,
                ),
            };
        }
        let mut group = Vec::new();
        for (Definition { pattern, value, .. }, names) in all.into_iter().zip(names).rev() {
            let (is_plain, place) = (matches!(pattern.pattern, Pattern::Name(_)), pattern.span);
            let name = if is_plain { names[0] } else { self.name_for(&pattern) };
            group.push(Binding { name, span: place, value });
            if !is_plain && !pattern.is_idle() {
                let subject = self.add(Term::Name(name), place)?;
                body = self.match_term(
                    Matcher::Binding,
                    subject,
                    vec![pattern.into_case(names, body)],
                    span,
                    place,
                )?;
            }
        }
        group.reverse();
        self.add(Term::Let(Group { bindings: group, recursive: false }, body), span)
    }

    fn mentions(&self, term: TermId, names: &[Name]) -> bool {
        let terms = &self.program.terms;
        terms
            .descendants(term)
            .any(|id| terms[id].as_name().is_some_and(|name| names.contains(&name)))
    }

    /// Whether it only stores those names, and so does not need what they are yet.
    fn only_stores(&self, term: TermId, names: &[Name]) -> bool {
        let mut pending = vec![term];
        while let Some(next) = pending.pop() {
            match &self.program.terms[next] {
                Term::Name(_) | Term::Function(_) => {}
                Term::Builtin(
                    Builtin::Construct { .. }
                    | Builtin::Cons { .. }
                    | Builtin::List { .. }
                    | Builtin::Array,
                    parts,
                ) => pending.extend(parts),
                _ if self.mentions(next, names) => return false,
                _ => {}
            }
        }
        true
    }

    /// `let rec f = let t = … in fun …` is `let f = let t = … in let rec f = fun … in f`, if `t` does not use `f`.
    fn with_recursion_inside(&mut self, binding: Binding) -> Checked<Option<TermId>> {
        let (mut outer, mut value) = (Vec::new(), binding.value);
        while let Term::Let(group, body) = &self.program.terms[value] {
            if group
                .bindings
                .iter()
                .any(|own| own.name == binding.name || self.mentions(own.value, &[binding.name]))
            {
                return Ok(None);
            }
            outer.push((group.clone(), self.program.terms.span(value)));
            value = *body;
        }
        if self.program.terms[value].as_function().is_none() {
            return Ok(None);
        }
        let (span, name) =
            (self.program.terms.span(value), self.add(Term::Name(binding.name), binding.span)?);
        let inner =
            self.add(Term::Let(Group::single(Binding { value, ..binding }, true), name), span)?;
        outer
            .into_iter()
            .try_rfold(inner, |body, (group, span)| self.add(Term::Let(group, body), span))
            .map(Some)
    }

    /// A block that leads back to itself is made empty first, and filled once all the names exist.
    pub(super) fn stages(&mut self, group: Vec<Binding>) -> Checked<Vec<Stage>> {
        if let [only] = group[..]
            && matches!(self.program.terms[only.value], Term::Let(..))
            && let Some(value) = self.with_recursion_inside(only)?
        {
            return Ok(vec![Stage::Bind(Group::single(Binding { value, ..only }, false))]);
        }
        let names: Vec<_> = group.iter().map(|own| own.name).collect();
        let (functions, values): (Vec<_>, Vec<_>) = group
            .into_iter()
            .partition(|own| self.program.terms[own.value].as_function().is_some());
        let (mut first, mut fills) = (Vec::new(), Vec::new());
        for own in values {
            let span = self.program.terms.span(own.value);
            let placeholder = match self.program.terms[own.value] {
                _ if !self.mentions(own.value, &names) => None,
                Term::Builtin(Builtin::Construct { layout, is_mutable, .. }, ref parts)
                    if self.only_stores(own.value, &names) =>
                {
                    Some(Builtin::Placeholder {
                        layout: Some(layout),
                        cells: parts.len() as u32,
                        is_mutable,
                    })
                }
                Term::Builtin(Builtin::Cons { .. } | Builtin::List { .. }, _)
                    if self.only_stores(own.value, &names) =>
                {
                    Some(Builtin::Placeholder { layout: None, cells: 2, is_mutable: false })
                }
                Term::Let(..) | Term::Sequence(_) | Term::Builtin(Builtin::Array, _) => {
                    return Err(unsupported(
                        span,
                        "`let rec` of this form: define a function, or use a constructor",
                    ));
                }
                _ => {
                    return Err(Diagnostic::error(
                        span,
                        "this needs the value that `let rec` is still defining; give the definition a parameter",
                    ));
                }
            };
            let Some(placeholder) = placeholder else {
                first.push(own);
                continue;
            };
            first.push(Binding { value: self.builtin(placeholder, &[], own.span)?, ..own });
            let block = self.add(Term::Name(own.name), own.span)?;
            fills.push(Stage::Fill(self.builtin(Builtin::Fill, &[block, own.value], span)?));
        }
        let groups = [
            Group { bindings: first, recursive: false },
            Group { bindings: functions, recursive: true },
        ];
        Ok(groups
            .into_iter()
            .filter(|group| !group.bindings.is_empty())
            .map(Stage::Bind)
            .chain(fills)
            .collect())
    }
}
