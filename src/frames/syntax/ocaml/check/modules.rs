//! Modules and signatures. A module exists only in the scope: at run time its names are cells of the top level.

use std::sync::Arc;

use super::declarations::exception_names;
use super::{Checked, Checker};
use crate::frames::syntax::ocaml::scope::{MODULES, Module, SIGNATURES, Value};
use crate::frames::syntax::ocaml::tree::{
    ModuleBody, Path, Signature, Specification, Type, TypeBody, TypeDeclaration,
};
use crate::frames::syntax::ocaml::types::{Body, DeclarationId, Node};
use crate::source::{Diagnostic, Span, nesting};

/// Each `include` can double them.
const MOST_SPECIFICATIONS: usize = 10_000;

/// What a signature has let through so far.
struct Ascription<'a> {
    module: &'a Module,
    span: Span,
    exports: Module,
    /// The types that are to become abstract, once all has been checked against what they are.
    hidden: Vec<DeclarationId>,
}

impl Ascription<'_> {
    fn lacks(&self, what: &str, name: &str) -> Diagnostic {
        Diagnostic::error(
            self.span,
            format!("this module lacks the {what} `{name}` as its signature has it"),
        )
    }
}

impl Checker {
    /// Checks something as a part of the module with this name.
    pub(super) fn within<T>(&mut self, name: &str, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.file.clone();
        (self.file.qualifier, self.file.is_listed) = (format!("{}{name}.", outer.qualifier), false);
        let result = check(self);
        self.file = outer;
        result
    }

    pub(super) fn module(&mut self, body: &ModuleBody, span: Span) -> Checked<Arc<Module>> {
        match body {
            ModuleBody::Named(path) => self.scope.find(&MODULES, path).cloned(),
            ModuleBody::Structure(items) => self.scoped(|own| {
                let mut exports = Module { is_library: own.is_in_library(), ..Module::default() };
                own.scope.open(Arc::default());
                for item in items {
                    let definitions = nesting::descend(|| own.item_of_module(item))?;
                    own.scope.define(definitions.clone());
                    exports.absorb(definitions);
                }
                Ok(if own.is_in_library() { own.without_private_parts(exports) } else { exports }
                    .into())
            }),
            ModuleBody::Constrained(inner, signature) => {
                let module = self.module(inner, span)?;
                let mut ascription = Ascription {
                    module: &module,
                    span,
                    exports: Module::default(),
                    hidden: Vec::new(),
                };
                self.scoped(|own| {
                    own.scope.open(Arc::default());
                    own.ascribe(&own.resolved(signature)?, &mut ascription)
                })?;
                ascription.hidden.into_iter().for_each(|id| self.make_abstract(id));
                Ok(ascription.exports.into())
            }
        }
    }

    fn make_abstract(&mut self, id: DeclarationId) {
        self.types[id].body = Body::Abstract;
        self.types[id].is_covariant.fill(false);
    }

    /// In the library, a name that starts with `_` is private, and a module's record type is abstract.
    pub(super) fn without_private_parts(&mut self, mut module: Module) -> Module {
        let is_private = |name: &str| name.starts_with('_');
        module.values.retain(|name, _| !is_private(name));
        module.types.retain(|name, _| !is_private(name));
        module.constructors.retain(|_, own| {
            own.as_ref().is_ok_and(|own| {
                self.types
                    .declaration_of(own.result)
                    .is_some_and(|id| !is_private(&self.types[id].name))
            })
        });
        if !self.file.qualifier.is_empty() {
            module
                .fields
                .drain()
                .flat_map(|(_, records)| records.unwrap_or_default())
                .for_each(|id| self.make_abstract(id));
        }
        module
    }

    /// With no name in it that a later signature could hide.
    pub(super) fn resolved(&self, signature: &Signature) -> Checked<Signature> {
        if let Some(path) = &signature.named {
            let named = self.scope.find(&SIGNATURES, path)?;
            return Ok(Signature {
                constraints: [&named.constraints[..], &signature.constraints].concat(),
                ..named.clone()
            });
        }
        let (mut flat, mut constraints) = (Vec::new(), signature.constraints.clone());
        for specification in signature.specifications.iter() {
            match specification {
                Specification::Include(inner) => {
                    let inner = self.resolved(inner)?;
                    flat.extend(inner.specifications.iter().cloned());
                    constraints.extend(inner.constraints);
                }
                other => flat.push(other.clone()),
            }
        }
        if flat.len() + constraints.len() > MOST_SPECIFICATIONS {
            return Err(Diagnostic::error(
                Span::default(),
                "a signature has more parts than the limit of 10,000",
            ));
        }
        Ok(Signature { named: None, specifications: flat.into(), constraints })
    }

    fn ascribe(&mut self, signature: &Signature, ascription: &mut Ascription) -> Checked<()> {
        for specification in signature.specifications.iter() {
            let definitions = match specification {
                Specification::Value(path, written) => {
                    self.ascribe_value(path, written, ascription)?
                }
                Specification::Types(all) => {
                    self.ascribe_types(all, &signature.constraints, ascription)?
                }
                Specification::Exception(own) => {
                    match ascription.module.exceptions.get(&own.name) {
                        Some(Ok(found)) if found.arguments.len() == own.arguments.len() => {
                            exception_names(found.clone())
                        }
                        _ => return Err(ascription.lacks("exception", &own.name)),
                    }
                }
                Specification::Include(_) => Module::default(),
            };
            self.scope.define(definitions.clone());
            ascription.exports.absorb(definitions);
        }
        Ok(())
    }

    fn ascribe_value(
        &mut self,
        path: &Path,
        written: &Type,
        ascription: &Ascription,
    ) -> Checked<Module> {
        let value = match ascription
            .module
            .values
            .get(&path.name)
            .ok_or_else(|| ascription.lacks("value", &path.name))?
        {
            Ok(value) => *value,
            spoiled => {
                return Ok(Module {
                    values: [(path.name.clone(), spoiled.clone())].into(),
                    ..Module::default()
                });
            }
        };
        let scheme = self.scheme(written)?;
        let (found, wanted) =
            (self.types.instance(value.scheme), self.types.rigid_instance(scheme));
        if self.types.unify(found, wanted).is_err() {
            let message = format!(
                "`{}` has the type `{}` in this module, but its signature asks for `{}`",
                path.name,
                self.print(value.scheme),
                self.print(scheme)
            );
            return Err(Diagnostic::error(ascription.span, message).with_related(path.span, "here"));
        }
        Ok(Module {
            values: [(path.name.clone(), Ok(Value { scheme, ..value }))].into(),
            ..Module::default()
        })
    }

    fn ascribe_types(
        &mut self,
        all: &[TypeDeclaration],
        constraints: &[TypeDeclaration],
        ascription: &mut Ascription,
    ) -> Checked<Module> {
        let mut names = Module::default();
        for own in all {
            let found = ascription.module.types.get(&own.name).and_then(|found| found.clone().ok());
            let mut id = found
                .filter(|&id| self.types[id].parameters.len() == own.parameters.len())
                .ok_or_else(|| ascription.lacks("type", &own.name))?;
            let own = constraints.iter().rfind(|other| other.name == own.name).unwrap_or(own);
            let whole = self.types.named(id, &self.types[id].parameters.clone());
            let agrees = match (&own.body, self.types[id].body.clone()) {
                (TypeBody::Abstract, _) => {
                    // A type of another module must stay as it is there.
                    if self.types[id].qualifier != self.file.qualifier {
                        let (original, parameters) = (id, own.parameters.len());
                        id = self.types.declare(&own.name, &self.file.qualifier, parameters);
                        let meaning =
                            self.types.named(original, &self.types[id].parameters.clone());
                        self.types[id].body = Body::Abbreviation(meaning);
                    }
                    ascription.hidden.push(id);
                    names.types.insert(own.name.clone(), Ok(id));
                    continue;
                }
                (TypeBody::Abbreviation(written), _) => {
                    let meaning = self.part_of_declaration(written, own, id)?;
                    let both = self.types.add(Node::Tuple(vec![whole, meaning]));
                    let both = self.types.rigid_instance(both);
                    let sides = self.types.node(both).parts().to_vec();
                    self.types.unify(sides[0], sides[1]).is_ok()
                }
                (TypeBody::Variant(wanted), Body::Variant(found)) => wanted
                    .iter()
                    .map(|own| (&own.name, own.arguments.len()))
                    .eq(found.iter().map(|own| (&own.name, own.arguments.len()))),
                (TypeBody::Record(wanted), Body::Record(_, found)) => wanted
                    .iter()
                    .map(|own| (&own.name, own.is_mutable))
                    .eq(found.iter().map(|own| (&own.name, own.is_mutable))),
                _ => false,
            };
            agrees.then_some(()).ok_or_else(|| ascription.lacks("type", &own.name))?;
            names.absorb(self.names_of(id, &own.name));
        }
        Ok(names)
    }

    /// From now on, the toplevel writes its constructors and fields without its name.
    pub(super) fn note_opening(&mut self, module: &Module) {
        let constructors =
            module.constructors.iter().filter(|(name, _)| !module.exceptions.contains_key(*name));
        let records = module.fields.values().flatten().flatten().filter_map(|&id| {
            if let Body::Record(layout, _) = self.types[id].body { Some(layout) } else { None }
        });
        for layout in
            constructors.filter_map(|(_, own)| Some(own.as_ref().ok()?.layout)).chain(records)
        {
            let from = &mut self.program.terms.layouts[layout.0 as usize].open_from;
            from.get_or_insert(self.program.phrases.len());
        }
    }
}
