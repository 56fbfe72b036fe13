//! What static scope lets one know without running: unbound names, and types. All are warnings.

use std::collections::{HashMap, HashSet};

use super::types::{Fuelled, Type, Types};
use crate::frames::term::program::{Environment, Program};
use crate::frames::term::{Binary, Function, Group, Literal, Name, Term, TermId, Unary};
use crate::source::{Diagnostic, Span, nesting};

#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// Each top-level name with its type.
    pub declarations: Vec<(String, String)>,
}

pub fn check(program: &Program) -> Findings {
    let mut checker = Checker {
        program,
        types: Types::new(),
        defined: Vec::new(),
        environment: None,
        locals: HashMap::new(),
        being_defined: Vec::new(),
        place: Span::default(),
        warned: HashSet::new(),
        findings: Findings::default(),
    };
    if checker.program().is_err() {
        let message =
            "the program or its types are too large: names and types are not checked from here on";
        checker.findings.warnings.push(Diagnostic::warning(checker.place, message));
    }
    checker.findings
}

struct Checker<'a> {
    program: &'a Program,
    types: Types,
    /// The types of each definition's names.
    defined: Vec<Vec<Type>>,
    environment: Environment,
    locals: HashMap<Name, Vec<Type>>,
    /// The names of the plain `let`s whose values enclose the term being checked.
    being_defined: Vec<Name>,
    place: Span,
    /// A named term is checked at each use, but each of its faults is told once.
    warned: HashSet<Span>,
    findings: Findings,
}

impl Checker<'_> {
    fn program(&mut self) -> Fuelled<()> {
        let program = self.program;
        for definition in &program.definitions {
            (self.environment, self.place) = (definition.previous, definition.span);
            let types = self.group(&definition.group)?;
            for (name, &ty) in definition.group.names().zip(&types) {
                self.declare(program.terms.spelling(name), ty);
            }
            self.defined.push(types);
        }
        let already_declared: HashSet<_> =
            program.definitions.iter().flat_map(|definition| definition.group.values()).collect();
        for entry in &program.entries {
            let Ok(runnable) = entry.content else { continue };
            (self.environment, self.place) = (runnable.environment, entry.span);
            let ty = self.infer(runnable.term)?;
            if let Some(name) =
                entry.name.as_ref().filter(|_| !already_declared.contains(&runnable.term))
            {
                self.declare(name, ty);
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, ty: Type) {
        let [written] = self.types.print([ty]);
        self.findings.declarations.push((name.to_owned(), written));
    }

    fn warn(&mut self, at: TermId, message: String) {
        let span = self.program.terms.span(at);
        if self.warned.insert(span) {
            self.findings.warnings.push(Diagnostic::warning(span, message));
        }
    }

    fn within<T>(&mut self, names: &[(Name, Type)], check: impl FnOnce(&mut Self) -> T) -> T {
        names.iter().for_each(|&(name, ty)| self.locals.entry(name).or_default().push(ty));
        let result = check(self);
        names.iter().for_each(|(name, _)| _ = self.locals.get_mut(name).and_then(Vec::pop));
        result
    }

    fn agree(&mut self, at: TermId, found: Type, wanted: Type) -> Fuelled<()> {
        if !self.types.unify(found, wanted)? {
            let [found, wanted] = self.types.print([found, wanted]);
            self.warn(
                at,
                format!("type clash: this has type `{found}`, but `{wanted}` is expected"),
            );
        }
        Ok(())
    }

    fn expect(&mut self, term: TermId, wanted: Type) -> Fuelled<()> {
        let found = self.infer(term)?;
        self.agree(term, found, wanted)
    }

    fn group(&mut self, group: &Group) -> Fuelled<Vec<Type>> {
        self.types.level += 1;
        let own: Vec<_> = group.names().map(|name| (name, self.types.fresh())).collect();
        self.within(if group.recursive { &own } else { &[] }, |checker| {
            group.values().zip(&own).try_for_each(|(value, &(name, ty))| {
                checker.being_defined.push(name);
                checker.expect(value, ty)?;
                checker.being_defined.pop();
                Ok(())
            })
        })?;
        self.types.level -= 1;
        own.into_iter().map(|(_, ty)| self.types.generalise(ty).map(|()| ty)).collect()
    }

    fn infer(&mut self, id: TermId) -> Fuelled<Type> {
        self.types.spend(1)?;
        let program = self.program;
        nesting::descend(|| match &program.terms[id] {
            Term::Literal(Literal::Int(_)) => Ok(Type::INT),
            Term::Literal(Literal::Bool(_)) => Ok(Type::BOOL),
            Term::Literal(Literal::Text(_)) => Ok(Type::TEXT),
            Term::Literal(Literal::Unit) => Ok(Type::UNIT),
            Term::Literal(_) => Ok(self.types.fresh()),
            Term::Name(name) => self.name(id, *name),
            Term::Unary(operator, operand) => {
                self.expect(
                    *operand,
                    if *operator == Unary::Not { Type::BOOL } else { Type::INT },
                )?;
                Ok(if *operator == Unary::Negate { Type::INT } else { Type::BOOL })
            }
            Term::Binary(operator, left, right) => {
                let (operand, result) = self.signature(*operator);
                self.expect(*left, operand)?;
                self.expect(*right, operand).map(|()| result)
            }
            Term::If { condition, then, otherwise } => {
                self.expect(*condition, Type::BOOL)?;
                let result = self.infer(*then)?;
                self.expect(*otherwise, result).map(|()| result)
            }
            Term::Let(group, body) => {
                let names: Vec<_> = group.names().zip(self.group(group)?).collect();
                self.within(&names, |checker| checker.infer(*body))
            }
            Term::Function(function) => self.function(function),
            Term::Call { callee, arguments } => self.call(*callee, arguments),
            Term::Sequence(_)
            | Term::Block(_)
            | Term::Declare { .. }
            | Term::Functions(_)
            | Term::Assign { .. }
            | Term::Element { .. }
            | Term::While { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::AddressOf(_)
            | Term::Dereference(_)
            | Term::Member { .. }
            | Term::Raise(_)
            | Term::Try { .. }
            | Term::Label(_)
            | Term::Goto(_)
            | Term::Builtin(..)
            | Term::Match(_)
            | Term::For { .. } => unreachable!("Fun has none of these"),
        })
    }

    fn signature(&mut self, operator: Binary) -> (Type, Type) {
        use Binary as B;
        match operator {
            B::Add | B::Subtract | B::Multiply | B::Divide | B::Remainder => (Type::INT, Type::INT),
            B::And | B::Or | B::AndAlso | B::OrElse => (Type::BOOL, Type::BOOL),
            B::Concatenate => (Type::TEXT, Type::TEXT),
            _ => (self.types.fresh(), Type::BOOL),
        }
    }

    fn name(&mut self, at: TermId, name: Name) -> Fuelled<Type> {
        if let Some(&ty) = self.locals.get(&name).and_then(|types| types.last()) {
            return self.types.instantiate(ty);
        }
        if let Some((definition, position)) = self.program.resolve(self.environment, name) {
            return self.types.instantiate(self.defined[definition.0][position]);
        }
        let hint = if self.being_defined.contains(&name) {
            ": a plain `let` does not bind a name inside its own value, but `let rec` does"
        } else {
            ""
        };
        self.warn(at, format!("`{}` is unbound{hint}", self.program.terms.spelling(name)));
        Ok(self.types.fresh())
    }

    fn function(&mut self, function: &Function) -> Fuelled<Type> {
        let result = self.types.fresh();
        let mut names = Vec::new();
        let mut whole = if function.parameters.is_empty() {
            self.types.arrow(Type::UNIT, result)
        } else {
            result
        };
        for &name in function.parameters.iter().rev() {
            let is_unit = self.program.terms.spelling(name) == "()";
            let parameter = if is_unit { Type::UNIT } else { self.types.fresh() };
            names.push((name, parameter));
            whole = self.types.arrow(parameter, whole);
        }
        names.extend(function.own_name.map(|name| (name, whole)));
        names.reverse();
        self.within(&names, |checker| checker.expect(function.body, result))?;
        Ok(whole)
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId]) -> Fuelled<Type> {
        let whole = self.infer(callee)?;
        let mut rest = whole;
        for position in 0..arguments.len().max(1) {
            let (parameter, result) = (self.types.fresh(), self.types.fresh());
            let function = self.types.arrow(parameter, result);
            if !self.types.unify(rest, function)? {
                let [whole] = self.types.print([whole]);
                let fault = if position == 0 {
                    "it is not a function"
                } else {
                    "it is given too many arguments"
                };
                self.warn(callee, format!("type clash: this has type `{whole}`, so {fault}"));
            }
            if let Some(&argument) = arguments.get(position) {
                self.expect(argument, parameter)?;
            }
            rest = result;
        }
        Ok(rest)
    }
}
