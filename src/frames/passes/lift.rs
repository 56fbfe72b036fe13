//! Lambda lifting: every function moves to the top, and takes what it used from outside as its
//! first parameters. Each mention of it becomes a partial application to those.

use std::collections::{BTreeMap, BTreeSet};

use crate::frames::passes::resolve::{Resolution, VariableId};
use crate::frames::settings::Mode;
use crate::frames::term::{Binding, Function, Group, Name, Term, TermId, Terms};
use crate::source::{Diagnostic, Span, nesting};

type Lifted<T = TermId> = Result<T, Diagnostic>;

pub fn lift(terms: &mut Terms, root: TermId, resolution: &Resolution) -> Lifted {
    let captured = resolution.captured();
    let (moved, counts): (BTreeSet<_>, _) =
        (captured.values().flatten().collect(), resolution.declarations_by_name());
    let (mut names, mut function_names) = (Vec::new(), BTreeMap::new());
    for (index, variable) in resolution.variables.iter().enumerate() {
        // A name that leaves its block must not be hidden where it arrives.
        let moves = variable.function.is_some() || moved.contains(&VariableId(index));
        let stem = terms.spelling(variable.name).to_owned();
        let name = if moves && counts[&variable.name] > 1 {
            terms.fresh_name(&stem)
        } else {
            variable.name
        };
        names.push(name);
        function_names.extend(variable.function.map(|function| (function, name)));
    }
    for &function in captured.keys() {
        function_names.entry(function).or_insert_with(|| terms.fresh_name("lambda"));
    }
    let span = terms.span(root);
    let mut lifter =
        Lifter { terms, resolution, captured, names, function_names, lifted: Vec::new() };
    let body = lifter.term(root)?;
    let group = Group { bindings: lifter.lifted, recursive: true };
    if group.bindings.is_empty() {
        Ok(body)
    } else if terms.features.has_statements {
        let functions = terms.add(Term::Functions(group), span)?;
        let sequence = terms.add(Term::Sequence(vec![functions, body]), span)?;
        terms.add(Term::Block(sequence), span)
    } else {
        terms.add(Term::Let(group, body), span)
    }
}

struct Lifter<'a> {
    terms: &'a mut Terms,
    resolution: &'a Resolution,
    captured: BTreeMap<TermId, BTreeSet<VariableId>>,
    /// For each variable.
    names: Vec<Name>,
    function_names: BTreeMap<TermId, Name>,
    lifted: Vec<Binding>,
}

impl Lifter<'_> {
    fn term(&mut self, id: TermId) -> Lifted {
        nesting::descend(|| self.term_here(id))
    }

    fn term_here(&mut self, id: TermId) -> Lifted {
        let (mut term, span) = (self.terms[id].clone(), self.terms.span(id));
        match &mut term {
            Term::Name(name) if let Some(&variable) = self.resolution.uses.get(&id) => {
                if let Some(function) = self.resolution.variable(variable).function {
                    return self.mention(function, span);
                }
                *name = self.names[variable.0];
            }
            Term::Function(_) => {
                self.hoist(id)?;
                return self.mention(id, span);
            }
            Term::Let(group, body) => {
                self.keep_variables(id, group)?;
                if group.bindings.is_empty() {
                    return self.term(*body);
                }
            }
            Term::Functions(group) => {
                self.keep_variables(id, group)?;
                term = Term::Sequence(Vec::new());
            }
            Term::Declare { name, .. } | Term::Try { caught: name, .. } => {
                let renamed = self.names[self.resolution.declared[&id][0].0];
                let is_alias = self.terms.aliases.contains(name);
                self.terms.aliases.extend(is_alias.then_some(renamed));
                *name = renamed;
            }
            Term::Literal(_)
            | Term::Name(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If { .. }
            | Term::Call { .. }
            | Term::Sequence(_)
            | Term::Block(_)
            | Term::Assign { .. }
            | Term::Element { .. }
            | Term::While { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::AddressOf(_)
            | Term::Dereference(_)
            | Term::Member { .. }
            | Term::Raise(_)
            | Term::Label(_)
            | Term::Goto(_)
            | Term::Builtin(..)
            | Term::Match(_)
            | Term::For { .. } => {}
        }
        for child in term.children_mut() {
            *child = self.term(*child)?;
        }
        let term = self.tidied(id, term);
        self.terms.add(term, span)
    }

    fn tidied(&self, original: TermId, term: Term) -> Term {
        match (term, &self.terms[original]) {
            (Term::Sequence(mut statements), _) => {
                let last = statements.pop();
                statements.retain(|&statement| self.terms[statement] != Term::Sequence(Vec::new()));
                statements.extend(last);
                Term::Sequence(statements)
            }
            (Term::Block(body), _) if self.terms.locals(body).is_empty() => {
                self.terms[body].clone()
            }
            // `F(x)(y)` is written `F(x, y)`, where `F` takes parameters of its own.
            (Term::Call { callee, arguments }, &Term::Call { callee: written, .. })
                if let Term::Call { callee, arguments: captured } = &self.terms[callee]
                    && let Some(function) =
                        self.resolution.used_by(written).and_then(|variable| variable.function)
                    && !self.resolution.declared[&function].is_empty() =>
            {
                Term::Call { callee: *callee, arguments: [captured.clone(), arguments].concat() }
            }
            (term, _) => term,
        }
    }

    fn keep_variables(&mut self, id: TermId, group: &mut Group) -> Lifted<()> {
        for (binding, variable) in
            std::mem::take(&mut group.bindings).into_iter().zip(&self.resolution.declared[&id])
        {
            match self.resolution.variable(*variable).function {
                Some(function) => self.hoist(function)?,
                None => group.bindings.push(Binding { name: self.names[variable.0], ..binding }),
            }
        }
        Ok(())
    }

    fn mention(&mut self, function: TermId, span: Span) -> Lifted {
        let callee = self.terms.add(Term::Name(self.function_names[&function]), span)?;
        let captured = self.captured[&function].iter();
        let arguments: Vec<_> = captured
            .map(|id| self.terms.add(Term::Name(self.names[id.0]), span))
            .collect::<Lifted<_>>()?;
        if arguments.is_empty() {
            Ok(callee)
        } else {
            self.terms.add(Term::Call { callee, arguments }, span)
        }
    }

    fn hoist(&mut self, id: TermId) -> Lifted<()> {
        let Term::Function(function) = self.terms[id].clone() else { return Ok(()) };
        let (resolution, span) = (self.resolution, self.terms.span(id));
        if let Some((_, span)) = self.terms.outward_jumps(function.body).first() {
            let message = "this jumps out of its function, which therefore cannot be lifted away from the label";
            return Err(Diagnostic::error(*span, message));
        }
        let captured = self.captured[&id].iter().map(|&id| {
            let variable = resolution.variable(id);
            let mode = match variable.mode {
                Mode::Name | Mode::Macro | Mode::Const => variable.mode,
                // Its one evaluation must serve every function that uses it.
                Mode::Need => Mode::Name,
                Mode::Reference => Mode::Shared,
                Mode::Value
                | Mode::Copy
                | Mode::Result
                | Mode::ValueResult
                | Mode::Shared
                | Mode::Unit => {
                    if variable.changed_at.is_some() {
                        Mode::Shared
                    } else {
                        Mode::Value
                    }
                }
            };
            (self.names[id.0], Some(mode))
        });
        let own = resolution.declared[&id]
            .iter()
            .map(|&id| (self.names[id.0], Some(resolution.variable(id).mode)));
        let mut all: Vec<_> = captured.chain(own).collect();
        let added = self.captured[&id].len();
        let copied = function.copied.iter().map(|own| added + own).collect();
        if function.parameters.is_empty() && !all.is_empty() {
            let unit = if self.terms.features.writes_braces() { "void" } else { "()" };
            all.push((self.terms.name(unit), Some(Mode::Unit)));
        }
        let (parameters, modes) = all.into_iter().unzip();
        let function = Function {
            own_name: None,
            parameters,
            modes,
            copied,
            body: self.term(function.body)?,
            ..*function
        };
        let value = self.terms.add(Term::Function(function.into()), span)?;
        self.lifted.push(Binding { name: self.function_names[&id], span, value });
        Ok(())
    }
}
