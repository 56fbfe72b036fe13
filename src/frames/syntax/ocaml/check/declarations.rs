//! Written types, and the declarations of types, exceptions and the library's operators.

use std::collections::{HashMap, HashSet};

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::parser::unsupported;
use crate::frames::syntax::ocaml::scope::{Meaning, Module, Operator, TYPES, Value};
use crate::frames::syntax::ocaml::tree::{self, Type, TypeBody, TypeDeclaration};
use crate::frames::syntax::ocaml::types::{
    Body, Constructor, DeclarationId, Field, GENERIC, Node, TypeId,
};
use crate::frames::term::{Binary, Builtin, Layout, LayoutId, LayoutKind, Notation, Unary};
use crate::source::{Diagnostic, Span, counted, nesting};

impl Checker {
    /// `new` gives the level of a variable that is met for the first time, if that is allowed.
    fn written_type(
        &mut self,
        written: &Type,
        variables: &mut HashMap<String, TypeId>,
        new: Option<u32>,
    ) -> Checked<TypeId> {
        let mut all = |own: &mut Self, parts: &[Type]| {
            parts
                .iter()
                .map(|part| nesting::descend(|| own.written_type(part, variables, new)))
                .collect::<Checked<Vec<_>>>()
        };
        let node = match written {
            Type::Any => Node::Variable {
                level: if new == Some(GENERIC) || new.is_none() {
                    GENERIC
                } else {
                    self.types.level
                },
            },
            Type::Variable(name, span) => {
                let missing = || {
                    Diagnostic::error(
                        *span,
                        format!(
                            "`{name}` is no parameter of this declaration; a type takes one as in `type {name} tree = …`"
                        ),
                    )
                };
                let own = variables
                    .get(name)
                    .copied()
                    .or_else(|| Some(self.types.add(Node::Variable { level: new? })))
                    .ok_or_else(missing)?;
                variables.insert(name.clone(), own);
                if !self.is_in_library() {
                    self.types.written.entry(own).or_insert_with(|| name.clone());
                }
                return Ok(own);
            }
            Type::Arrow(sides) => {
                all(self, &sides[..]).map(|sides| Node::Arrow([sides[0], sides[1]]))?
            }
            Type::Tuple(parts) => Node::Tuple(all(self, parts)?),
            Type::Record(_, span) => return Err(unsupported(*span, "records inside exceptions")),
            Type::Named(path, arguments) => {
                let declaration = *self.scope.find(&TYPES, path)?;
                let wanted = self.types[declaration].parameters.len();
                match &arguments[..] {
                    [Type::Any] if wanted > 1 => {
                        Node::Named(declaration, all(self, &vec![Type::Any; wanted])?)
                    }
                    _ if arguments.len() == wanted => {
                        Node::Named(declaration, all(self, arguments)?)
                    }
                    _ => {
                        return Err(Diagnostic::error(
                            path.span,
                            format!(
                                "the type `{}` takes {} before it, but has {} here",
                                path.name,
                                counted(wanted as u64, "type"),
                                arguments.len()
                            ),
                        ));
                    }
                }
            }
        };
        Ok(self.types.add(node))
    }

    /// Its variables mean the same throughout the phrase.
    pub(super) fn annotation(&mut self, written: &Type) -> Checked<TypeId> {
        let mut variables = std::mem::take(&mut self.type_variables);
        let own = self.written_type(written, &mut variables, Some(1));
        self.type_variables = variables;
        own
    }

    pub(super) fn scheme(&mut self, written: &Type) -> Checked<TypeId> {
        self.written_type(written, &mut HashMap::new(), Some(GENERIC))
    }

    /// In terms of a declaration's own parameters, under the names that `declared` gives them.
    pub(super) fn part_of_declaration(
        &mut self,
        written: &Type,
        declared: &TypeDeclaration,
        id: DeclarationId,
    ) -> Checked<TypeId> {
        let mut variables = declared
            .parameters
            .iter()
            .cloned()
            .zip(self.types[id].parameters.iter().copied())
            .collect();
        self.written_type(written, &mut variables, None)
    }

    fn add_layout(
        &mut self,
        layout: Layout,
        fields: Vec<TypeId>,
        parameters: &[TypeId],
        is_only: bool,
    ) -> LayoutId {
        self.program.terms.layouts.push(layout);
        self.layouts.push((fields, parameters.to_vec(), is_only));
        LayoutId(self.layouts.len() as u32 - 1)
    }

    fn variant(
        &mut self,
        all: &[tree::Constructor],
        declared: &TypeDeclaration,
        id: DeclarationId,
    ) -> Checked<Body> {
        let parameters = self.types[id].parameters.clone();
        let (result, mut ranks, mut constructors) =
            (self.types.named(id, &parameters), [0; 2], Vec::new());
        for own in all {
            let arguments = own
                .arguments
                .iter()
                .map(|part| match part {
                    Type::Record(fields, _) => self.inline_record(&own.name, fields, declared, id),
                    _ => self.part_of_declaration(part, declared, id),
                })
                .collect::<Checked<Vec<_>>>()?;
            let rank = &mut ranks[usize::from(arguments.is_empty())];
            let layout = Layout::new(
                LayoutKind::Constructor { name: own.name.clone(), rank: *rank },
                &self.file.qualifier,
                false,
            );
            *rank += 1;
            let layout = self.add_layout(layout, arguments.clone(), &parameters, all.len() == 1);
            constructors.push(Constructor { name: own.name.clone(), layout, arguments, result });
        }
        let branches = |own: &Constructor| {
            own.arguments
                .iter()
                .map(|&part| self.types.declaration_of(part) == Some(id))
                .collect::<Vec<_>>()
        };
        let is_recursive = constructors.iter().any(|own| branches(own).contains(&true));
        for own in constructors.iter().filter(|_| is_recursive) {
            let layout = &mut self.program.terms.layouts[own.layout.0 as usize];
            (layout.branches, layout.is_only_block) = (branches(own), ranks[0] == 1);
        }
        Ok(Body::Variant(constructors))
    }

    /// The record of a constructor is a type without a name, whose fields are found through it.
    fn inline_record(
        &mut self,
        constructor: &str,
        fields: &[tree::Field],
        declared: &TypeDeclaration,
        variant: DeclarationId,
    ) -> Checked<TypeId> {
        let name = format!("{}.{constructor}", declared.name);
        let id = self.types.declare(&name, &self.file.qualifier, declared.parameters.len());
        // The toplevel writes its fields without their module.
        let qualifier = std::mem::take(&mut self.file.qualifier);
        let body = self.record_body(fields, declared, id);
        self.file.qualifier = qualifier;
        self.types[id].body = body?;
        Ok(self.types.named(id, &self.types[variant].parameters.clone()))
    }

    fn record_body(
        &mut self,
        all: &[tree::Field],
        declared: &TypeDeclaration,
        id: DeclarationId,
    ) -> Checked<Body> {
        let field = |own: &tree::Field| {
            Ok(Field {
                name: own.name.clone(),
                is_mutable: own.is_mutable,
                content: self.part_of_declaration(&own.content, declared, id)?,
            })
        };
        let fields = all.iter().map(field).collect::<Checked<Vec<_>>>()?;
        let kind = LayoutKind::Record { labels: all.iter().map(|own| own.name.clone()).collect() };
        let layout = Layout::new(kind, &self.file.qualifier, all.iter().any(|own| own.is_mutable));
        let layout = self.add_layout(
            layout,
            fields.iter().map(|own| own.content).collect(),
            &self.types[id].parameters.clone(),
            true,
        );
        Ok(Body::Record(layout, fields))
    }

    /// Its name, and those of its constructors or fields.
    pub(super) fn names_of(&self, id: DeclarationId, name: &str) -> Module {
        let mut names = Module { types: [(name.to_owned(), Ok(id))].into(), ..Module::default() };
        match &self.types[id].body {
            Body::Variant(all) => {
                names.constructors.extend(all.iter().map(|own| (own.name.clone(), Ok(own.clone()))))
            }
            Body::Record(_, fields) => {
                names.fields.extend(fields.iter().map(|own| (own.name.clone(), Ok(vec![id]))))
            }
            Body::Abstract | Body::Abbreviation(_) => {}
        }
        names
    }

    /// Whether expanding this abbreviation would lead back to it.
    fn is_circular(&self, id: DeclarationId) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            if let Body::Abbreviation(meaning) = self.types[next].body {
                pending.extend(
                    self.types.declarations_in(meaning).into_iter().filter(|&own| seen.insert(own)),
                );
            }
        }
        seen.contains(&id)
    }

    pub(super) fn declare_types(
        &mut self,
        all: &[TypeDeclaration],
        is_recursive: bool,
    ) -> Checked<Module> {
        let ids: Vec<_> = all
            .iter()
            .map(|own| self.types.declare(&own.name, &self.file.qualifier, own.parameters.len()))
            .collect();
        self.scoped(|checker| {
            let types = all
                .iter()
                .zip(&ids)
                .filter(|_| is_recursive)
                .map(|(own, &id)| (own.name.clone(), Ok(id)))
                .collect();
            checker.scope.open(Module { types, ..Module::default() }.into());
            for (declared, &id) in all.iter().zip(&ids) {
                let (body, names): (_, Vec<_>) = match &declared.body {
                    TypeBody::Abstract => (Body::Abstract, Vec::new()),
                    TypeBody::Abbreviation(meaning) => (
                        Body::Abbreviation(checker.part_of_declaration(meaning, declared, id)?),
                        Vec::new(),
                    ),
                    TypeBody::Variant(all) => (
                        checker.variant(all, declared, id)?,
                        all.iter().map(|own| &own.name).collect(),
                    ),
                    TypeBody::Record(all) => (
                        checker.record_body(all, declared, id)?,
                        all.iter().map(|own| &own.name).collect(),
                    ),
                };
                checker.types[id].body = body;
                let mut seen = HashSet::new();
                if let Some(twice) = names.into_iter().find(|&name| !seen.insert(name)) {
                    return Err(Diagnostic::error(
                        declared.span,
                        format!("this type has `{twice}` twice"),
                    ));
                } else if checker.is_circular(id) {
                    checker.types[id].body = Body::Abstract;
                    return Err(Diagnostic::error(
                        declared.span,
                        "an abbreviation cannot contain itself; give the type a constructor",
                    ));
                }
            }
            Ok(())
        })?;
        self.types.work_out_variance(&self.types.declared_since(ids[0]));
        let mut names = Module::default();
        // Of two constructors of one name in a group, OCaml takes the first.
        all.iter().zip(ids).rev().for_each(|(own, id)| names.absorb(self.names_of(id, &own.name)));
        Ok(names)
    }

    pub(super) fn declare_exception(&mut self, own: &tree::Constructor) -> Checked<Module> {
        let arguments = own
            .arguments
            .iter()
            .map(|part| self.written_type(part, &mut HashMap::new(), None))
            .collect::<Checked<Vec<_>>>()?;
        let is_in_stdlib =
            self.is_in_library() && (own.name == "Exit" || !self.file.qualifier.is_empty());
        let qualifier =
            format!("{}{}", if is_in_stdlib { "Stdlib." } else { "" }, self.file.qualifier);
        let layout = self.add_layout(
            Layout::new(LayoutKind::Exception { name: own.name.clone() }, &qualifier, false),
            arguments.clone(),
            &[],
            false,
        );
        Ok(exception_names(Constructor {
            name: own.name.clone(),
            layout,
            arguments,
            result: self.simple_type(DeclarationId::EXCEPTION),
        }))
    }

    fn operator_named(&self, name: &str) -> Option<Operator> {
        use Binary as B;
        let binary = [
            B::Add,
            B::Subtract,
            B::Multiply,
            B::Divide,
            B::Remainder,
            B::Equal,
            B::NotEqual,
            B::Less,
            B::LessOrEqual,
            B::Greater,
            B::GreaterOrEqual,
            B::Concatenate,
            B::AndAlso,
            B::OrElse,
        ];
        Some(match name {
            "not" => Operator::Unary(Unary::Not),
            "~-" => Operator::Unary(Unary::Negate),
            "raise" => Operator::Raise(None),
            "failwith" => Operator::Raise(Some(self.library_layout("Failure"))),
            "invalid_arg" => Operator::Raise(Some(self.library_layout("Invalid_argument"))),
            "identity" => Operator::Identity,
            "@@" => Operator::Apply,
            "|>" => Operator::Pipe,
            _ => binary
                .into_iter()
                .find(|own| own.symbol(Notation::Ml) == name)
                .map(Operator::Binary)
                .or(Builtin::named(name).map(Operator::Builtin))?,
        })
    }

    pub(super) fn declare_external(
        &mut self,
        name: &str,
        written: &Type,
        operation: &str,
        span: Span,
    ) -> Checked<Module> {
        let operator = self
            .operator_named(operation)
            .filter(|_| self.is_in_library())
            .ok_or_else(|| unsupported(span, "`external` functions"))?;
        let arity = std::iter::successors(Some(written), |own| {
            if let Type::Arrow(sides) = own { Some(&sides[1]) } else { None }
        })
        .count()
            - 1;
        let value = Value {
            scheme: self.scheme(written)?,
            is_polymorphic: true,
            meaning: Meaning::Operator(operator, arity),
        };
        Ok(Module { values: [(name.to_owned(), Ok(value))].into(), ..Module::default() })
    }
}

pub fn exception_names(exception: Constructor) -> Module {
    let table = || [(exception.name.clone(), Ok(exception.clone()))].into();
    Module { constructors: table(), exceptions: table(), ..Module::default() }
}
