//! The phrases of a file or a module, and which of them are entries.

use std::sync::Arc;

use super::definitions::{Definition, Stage, as_value};
use super::patterns::Variable;
use super::{Checked, Checker, File, State};
use crate::frames::syntax::ocaml::parser::parse;
use crate::frames::syntax::ocaml::scope::{MODULES, Meaning, Module, VALUES, Value};
use crate::frames::syntax::ocaml::tree::{Bindings, Expression, ExpressionId, Item, ItemForm};
use crate::frames::syntax::ocaml::types::TypeId;
use crate::frames::term::program::{OtherText, Phrase};
use crate::frames::term::{Binding, Matcher, Name, Pattern, Term, TermId};
use crate::source::{Diagnostic, Source, Span};

/// Files use each other no deeper.
const DEEPEST_USE: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its phrases are entries.
    Program,
    /// As in OCaml, `#use` stops at the first error, and runs nothing of a file with a syntax error.
    Used,
    Module,
}

/// A phrase whose value the toplevel prints.
#[derive(Clone, Debug)]
pub struct Answer {
    pub name: Option<String>,
    pub span: Span,
    /// The index of its phrase, and its type.
    pub content: Result<(usize, String), Diagnostic>,
    /// Whether it names a function that took work to make. That is a value, but none to show.
    pub is_function: bool,
    /// That of the term that gives its value.
    pub value: Span,
}

impl Checker {
    /// Gives what the text defines. That stays in scope.
    pub fn read_file(&mut self, text: OtherText, role: Role) -> Module {
        if text.base > 0 {
            self.program.other_texts.push(text.clone());
        }
        let (tree, mut exports) =
            (Arc::new(parse(text.source.text(), text.base)), Module::default());
        let own = File {
            text,
            tree: Arc::clone(&tree),
            qualifier: self.file.qualifier.clone(),
            is_listed: role == Role::Program,
        };
        let outer = std::mem::replace(&mut self.file, own);
        let is_unreadable =
            |item: &Item| matches!(&item.form, ItemForm::Unreadable(refusal) if refusal.is_error());
        let first =
            tree.items.iter().position(is_unreadable).filter(|_| role == Role::Used).unwrap_or(0);
        for item in &tree.items[first..] {
            let (definitions, has_error) = self.recovering(item);
            self.scope.define(definitions.clone());
            exports.absorb(definitions);
            if has_error && role == Role::Used {
                break;
            }
        }
        self.file = outer;
        exports
    }

    /// The library's private names go out of scope again.
    pub fn read_library(&mut self, source: Source) {
        let extent = self.scope.extent();
        self.scope.open(Arc::default());
        let all = self.read_file(
            OtherText { base: OtherText::LIBRARY_BASE, source: source.into() },
            Role::Module,
        );
        self.scope.shrink_to(extent);
        let library = Arc::new(Module { is_library: true, ..self.without_private_parts(all) });
        self.scope.open(Arc::clone(&library));
        let modules =
            ["Stdlib", "Pervasives"].map(|name| (name.to_owned(), Ok(Arc::clone(&library))));
        self.scope.open(Module { modules: modules.into(), ..Module::default() }.into());
    }

    /// `None` where the texts would be too long for their spans.
    fn other_text(&self, source: &Arc<Source>) -> Option<OtherText> {
        let ends = self
            .program
            .other_texts
            .iter()
            .filter(|own| own.base < OtherText::LIBRARY_BASE)
            .map(|own| own.base + own.source.text().len() as u32 + 1);
        let base = ends.max().unwrap_or(OtherText::FIRST_BASE);
        (base < OtherText::FIRST_BASE + (32 << 20))
            .then(|| OtherText { base, source: Arc::clone(source) })
    }

    fn file_named(&self, name: &str) -> Option<&Arc<Source>> {
        self.files.iter().find(|file| file.name() == name).or_else(|| {
            self.files.iter().find(|file| {
                std::path::Path::new(name).file_name() == Some(file.file_name().as_ref())
            })
        })
    }

    /// Reads as modules the files beside a text that it names, each after those that it names in turn.
    pub fn read_module_files(&mut self, text: &str) {
        for (module, file, _) in crate::frames::syntax::ocaml::files::modules_named(text) {
            let Some(source) =
                self.file_named(&file).filter(|_| !self.files_in_use.contains(&module)).cloned()
            else {
                continue;
            };
            self.files_in_use.push(module.clone());
            self.read_module_files(source.text());
            let (Some(text), extent) = (self.other_text(&source), self.scope.extent()) else {
                continue;
            };
            self.scope.open(Arc::default());
            let exports = self.within(&module, |own| own.read_file(text, Role::Module));
            self.scope.shrink_to(extent);
            self.scope.define(Module {
                modules: [(module, Ok(exports.into()))].into(),
                ..Module::default()
            });
        }
    }

    fn use_file(&mut self, name: &str, span: Span) -> Checked<Module> {
        let refuse = |cause: &str| Diagnostic::error(span, format!("cannot use `{name}`: {cause}"));
        let source =
            self.file_named(name).ok_or_else(|| refuse("there is no such file beside this one"))?;
        if self.files_in_use.iter().any(|own| own == name)
            || self.files_in_use.len() > DEEPEST_USE + self.files.len()
        {
            return Err(refuse("it would use itself"));
        }
        let text = self
            .other_text(source)
            .ok_or_else(|| refuse("the files are larger than the limit of 32 MiB in all"))?;
        self.files_in_use.push(name.to_owned());
        self.read_file(text, Role::Used);
        self.files_in_use.pop();
        Ok(Module::default())
    }

    /// Gives what it defines.
    pub(super) fn item(&mut self, item: &Item) -> Checked<Module> {
        let span = item.span;
        self.uses.clear();
        self.type_variables.clear();
        match &item.form {
            ItemForm::Expression(id) => self.top_expression(*id, span),
            ItemForm::Let(bindings) if bindings.is_recursive => {
                self.recursive_definitions(bindings, span)
            }
            ItemForm::Let(bindings) => self.top_definitions(bindings, span),
            ItemForm::Types { is_recursive, all } => self.declare_types(all, *is_recursive),
            ItemForm::Exception(own) => self.declare_exception(own),
            ItemForm::External(name, written, operation) => {
                self.declare_external(name, written, operation, span)
            }
            ItemForm::Module(name, body) => {
                let module = self.within(name, |own| {
                    own.module(body, Span { end: span.start + "module".len() as u32, ..span })
                })?;
                Ok(Module { modules: [(name.clone(), Ok(module))].into(), ..Module::default() })
            }
            ItemForm::Signature(name, signature) => Ok(Module {
                signatures: [(name.clone(), Ok(self.resolved(signature)?))].into(),
                ..Module::default()
            }),
            ItemForm::Open(path) => {
                let module = Arc::clone(self.scope.find(&MODULES, path)?);
                if self.file.qualifier.is_empty() {
                    self.note_opening(&module);
                }
                self.scope.define((*module).clone());
                Ok(Module::default())
            }
            ItemForm::Include(body) => {
                let was_listed = std::mem::take(&mut self.file.is_listed);
                let module = self.module(body, span);
                self.file.is_listed = was_listed;
                Ok((*module?).clone())
            }
            ItemForm::Use(name) => self.use_file(name, span),
            ItemForm::Directive => Ok(Module::default()),
            ItemForm::Unreadable(refusal) => Err(refusal.clone()),
        }
    }

    /// `value` is the term that does its work, of this type.
    fn add_phrase(
        &mut self,
        term: TermId,
        (value, own_type): (TermId, TypeId),
        answer: Option<Name>,
        span: Span,
    ) -> usize {
        let index = self.program.phrases.len();
        self.uses.sort_unstable();
        self.uses.dedup();
        let uses = self.uses.iter().copied().filter(|&(used, _)| used != index).collect();
        self.program.phrases.push(Phrase {
            term,
            span,
            answer,
            outline: self.types.outline(own_type, &[]),
            uses,
            fallback: None,
        });
        let may_reach = self.types.may_hold_state(own_type);
        self.states.push(State {
            may_reach,
            may_own: may_reach && !self.is_plain_value(value),
            doubt: None,
        });
        index
    }

    /// The toplevel numbers the open variables of all that it prints, functions too.
    fn add_answer(
        &mut self,
        phrase: usize,
        name: Option<&str>,
        (value, own_type): (TermId, TypeId),
        span: Span,
    ) {
        if !self.file.is_listed {
            return;
        }
        self.types.number_weak_variables(own_type);
        if name.is_none() || self.program.terms[value].as_function().is_none() {
            let is_function = name.is_some() && self.types.is_function(own_type);
            let content = Ok((phrase, self.print(own_type)));
            self.answers.push(Answer {
                name: name.map(str::to_owned),
                span,
                content,
                is_function,
                value: self.program.terms.span(value),
            });
        }
    }

    fn top_expression(&mut self, id: ExpressionId, span: Span) -> Checked<Module> {
        self.types.level += 1;
        let (term, own_type) = self.inferred(id)?;
        self.types.level -= 1;
        self.types.generalise(own_type, self.is_plain_value(term));
        // The toplevel shows a lone name's type as it was declared.
        let declared = if let Expression::Name(path) = &self.file.tree[id] {
            self.scope.value(path).ok().filter(|own| matches!(own.meaning, Meaning::Global(..)))
        } else {
            None
        };
        let own_type = declared.map_or(own_type, |value| value.scheme);
        let phrase = self.add_phrase(term, (term, own_type), None, span);
        self.add_answer(phrase, None, (term, own_type), span);
        Ok(Module::default())
    }

    fn global_name(&mut self, spelling: &str) -> Name {
        let spelling =
            if self.is_in_library() { spelling.trim_start_matches('_') } else { spelling };
        self.hidden_name(&format!("{}{}", self.file.qualifier, as_value(spelling)))
    }

    fn export(&mut self, variable: &Variable, phrase: usize, name: Name, exports: &mut Module) {
        exports.values.insert(
            variable.name.clone(),
            Ok(Value {
                scheme: variable.own_type,
                is_polymorphic: true,
                meaning: Meaning::Global(phrase, name),
            }),
        );
        if self.file.is_listed {
            self.types.number_weak_variables(variable.own_type);
            self.declarations.push((as_value(&variable.name), self.print(variable.own_type)));
        }
    }

    /// The definition that this one hides, if the two have the same type.
    fn fallback(&self, new: &Variable) -> Option<(usize, Name)> {
        let Value { scheme, meaning: Meaning::Global(phrase, name), .. } =
            *self.scope.get(&VALUES, &new.name)?.as_ref().ok()?
        else {
            return None;
        };
        let written = self.print(scheme);
        (!written.contains('…')
            && self.types.declarations_in(scheme) == self.types.declarations_in(new.own_type)
            && written == self.print(new.own_type))
        .then_some((phrase, name))
    }

    /// Each of `let … and …` is a phrase of its own.
    fn top_definitions(&mut self, bindings: &Bindings, span: Span) -> Checked<Module> {
        let mut exports = Module::default();
        for Definition { pattern, value, own_type } in
            self.definitions(bindings, true, |_, _| ())?
        {
            let names: Vec<_> =
                pattern.variables.iter().map(|own| self.global_name(&own.name)).collect();
            let is_plain = matches!(pattern.pattern, Pattern::Name(_));
            let whole = if is_plain {
                Some(names[0])
            } else {
                (!pattern.is_idle()).then(|| self.name_for(&pattern))
            };
            let declare = |own: &mut Self, name, value| {
                own.add(Term::Declare { name, value, is_constant: true }, pattern.span)
            };
            let mut statements = vec![whole.map_or(Ok(value), |name| declare(self, name, value))?];
            if let Some(whole) = whole.filter(|_| !is_plain) {
                // Each name is picked out by a match of its own. Without any, one match still tests the value.
                let inner: Vec<_> = pattern
                    .variables
                    .iter()
                    .map(|own| self.program.terms.name(&own.name))
                    .collect();
                for index in 0..names.len().max(1) {
                    let (subject, part) = (
                        self.add(Term::Name(whole), pattern.span)?,
                        self.add(Term::Name(*inner.get(index).unwrap_or(&whole)), pattern.span)?,
                    );
                    let picked = self.match_term(
                        Matcher::Binding,
                        subject,
                        vec![pattern.clone().into_case(inner.clone(), part)],
                        pattern.span,
                        pattern.span,
                    )?;
                    statements.push(
                        names.get(index).map_or(Ok(picked), |&name| declare(self, name, picked))?,
                    );
                }
            }
            let term = if let [only] = statements[..] {
                only
            } else {
                self.add(Term::Sequence(statements), span)?
            };
            let phrase = self.add_phrase(term, (value, own_type), whole, span);
            let name = pattern.variables.first().filter(|_| is_plain);
            self.program.phrases[phrase].fallback = name.and_then(|own| self.fallback(own));
            self.add_answer(phrase, name.map(|own| own.name.as_str()), (value, own_type), span);
            pattern
                .variables
                .iter()
                .zip(names)
                .for_each(|(own, name)| self.export(own, phrase, name, &mut exports));
        }
        Ok(exports)
    }

    fn recursive_definitions(&mut self, bindings: &Bindings, span: Span) -> Checked<Module> {
        let (mut names, mut exports, phrase) =
            (Vec::new(), Module::default(), self.program.phrases.len());
        let all = self.definitions(bindings, false, |own, headings| {
            for (pattern, scheme) in headings {
                let name = own.global_name(&pattern.variables[0].name);
                own.scope.bind(
                    &pattern.variables[0].name,
                    Value { scheme: *scheme, is_polymorphic: false, meaning: Meaning::Local(name) },
                );
                names.push(name);
            }
        })?;
        let mut statements = Vec::new();
        for stage in self.stages(
            all.iter()
                .zip(&names)
                .map(|(own, &name)| Binding { name, span: own.pattern.span, value: own.value })
                .collect(),
        )? {
            match stage {
                Stage::Bind(group) if group.recursive => {
                    statements.push(self.add(Term::Functions(group), span)?)
                }
                Stage::Bind(group) => {
                    for Binding { name, span, value } in group.bindings {
                        statements.push(
                            self.add(Term::Declare { name, value, is_constant: true }, span)?,
                        );
                    }
                }
                Stage::Fill(fill) => statements.push(fill),
            }
        }
        let mut term = self.add(Term::Sequence(statements), span)?;
        // The first phrase does the work, and each further one only shows a value.
        for (nth, (own, &name)) in all.iter().zip(&names).enumerate() {
            let variable = &own.pattern.variables[0];
            if nth == 0 || self.program.terms[own.value].as_function().is_none() {
                let index = self.add_phrase(term, (own.value, own.own_type), Some(name), span);
                self.add_answer(index, Some(&variable.name), (own.value, own.own_type), span);
                (term, self.uses) =
                    (self.add(Term::Sequence(Vec::new()), span)?, vec![(phrase, name)]);
            }
            self.export(variable, phrase, name, &mut exports);
        }
        Ok(exports)
    }
}
