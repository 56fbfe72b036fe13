//! A checked program: the library, the file's definitions, and perhaps a term from the prompt.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::formula::Resized;
use super::infer::{Checker, Scheme};
use super::notation::Style;
use super::parser::{Parser, Spelling};
use super::reading::Readings;
use super::syntax::{BinderId, Class, Declared, Origin, Syntax, Term, TermId};
use super::types::{Shape, Ty, Types};
use super::{binders, verdicts};
use crate::source::{Diagnostic, Source, Span, shortened};

const LIBRARY: &str = include_str!("../../assets/library.intml");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
/// In the order of how many arguments they take, from none.
pub enum Builtin {
    Min,
    Succ,
    Eq,
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub enum Referent {
    Local(BinderId),
    /// With a type for each variable of the definition's scheme.
    Global(DefinitionId, Vec<Ty>),
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    pub class: Class,
    pub term: TermId,
    /// What to send to the circuit, for a term from the prompt.
    pub message: Option<TermId>,
    pub scheme: Result<Scheme, Diagnostic>,
}

/// What running a definition means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// A first-order value, a box, or a circuit with a message for it.
    Value,
    Word,
    Function,
}

/// A term to run in place of the file's own entries.
#[derive(Clone, Debug, Default)]
pub struct Prompt {
    pub term: String,
    pub message: Option<String>,
}

#[derive(Debug)]
pub struct Program {
    pub syntax: Syntax,
    pub types: Types,
    pub definitions: Vec<Definition>,
    pub term_types: HashMap<TermId, Ty>,
    pub binder_types: HashMap<BinderId, Ty>,
    pub referents: HashMap<TermId, Referent>,
    /// The index that a variable has outside a `case`, or that the two of a `let <x,y>` share.
    pub joint_indexes: HashMap<(TermId, BinderId), Ty>,
    pub readings: Readings,
    /// The named types that are numerals, in the file's order.
    pub(super) sizes: Vec<(String, Ty)>,
    /// What it was read with, besides the file.
    pub(super) given: (Vec<(String, String)>, Option<Prompt>),
    /// Whether its sizes are stand-ins, so that it is only measured and never run.
    pub(super) is_resized: bool,
    pub(super) resized: OnceLock<Vec<Resized>>,
    pub(super) spelling: Spelling,
    /// Warnings, and the errors that belong to no definition.
    pub diagnostics: Vec<Diagnostic>,
    /// By [`Origin`].
    sources: [Arc<Source>; 4],
}

impl Program {
    /// `sizes` replaces named types. The second result says why one of them could not be used.
    pub fn read(
        file: &Arc<Source>,
        sizes: &[(String, String)],
        prompt: Option<&Prompt>,
    ) -> (Self, Option<String>) {
        let Prompt { term, message } = prompt.cloned().unwrap_or_default();
        let source = |name, text: &str| Arc::new(Source::new(name, text));
        let message_text = message.as_deref().unwrap_or_default();
        let mut program = Self {
            syntax: Syntax::default(),
            types: Types::new(),
            definitions: Vec::new(),
            term_types: HashMap::new(),
            binder_types: HashMap::new(),
            referents: HashMap::new(),
            joint_indexes: HashMap::new(),
            readings: Readings::default(),
            sizes: Vec::new(),
            given: (sizes.to_vec(), prompt.cloned()),
            is_resized: false,
            resized: OnceLock::new(),
            spelling: Spelling::Thesis,
            diagnostics: Vec::new(),
            sources: [
                source("library", LIBRARY),
                Arc::clone(file),
                source("prompt", &term),
                source("message", message_text),
            ],
        };
        let mut complaint = None;
        let asks = prompt.map(|_| message.is_some());
        if let Err(error) = program.check(sizes, asks, &mut complaint) {
            program.diagnostics.push(error);
        }
        let bindings = binders::bindings(&program.syntax);
        program.readings = Readings::of(&program, &bindings);
        program.diagnostics.extend(verdicts::warnings(&program, &bindings));
        (program, complaint)
    }

    fn check(
        &mut self,
        sizes: &[(String, String)],
        asks: Option<bool>,
        complaint: &mut Option<String>,
    ) -> Result<(), Diagnostic> {
        let sources = self.sources.clone();
        let text = |origin: Origin| sources[origin as usize].text();
        let library = Parser::new(LIBRARY, Origin::Library, &mut self.syntax).declarations()?;
        let mut parser = Parser::new(text(Origin::File), Origin::File, &mut self.syntax);
        let (mut declarations, spelling) = (parser.declarations()?, parser.spelling);
        self.spelling = spelling;
        self.diagnostics.extend(parser.warnings);
        for (name, value) in sizes {
            let first_part = self.syntax.written.len();
            let named = declarations
                .iter_mut()
                .find(|d| d.name == *name && matches!(d.declared, Declared::Type(_)));
            match (named, Parser::new(value, Origin::Prompt, &mut self.syntax).whole_type()) {
                (Some(declaration), Ok(written)) => {
                    // Any fault in it is shown at the declaration that it replaces.
                    self.syntax.written[first_part..]
                        .iter_mut()
                        .for_each(|(_, span)| *span = declaration.span);
                    declaration.declared = Declared::Type(written);
                }
                (None, _) => {
                    *complaint =
                        Some(format!("cannot set `{name}`: the program has no `type {name} = …`"))
                }
                (_, Err(error)) => {
                    *complaint =
                        Some(format!("cannot set `{name}` to `{value}`: {}", error.message))
                }
            }
        }
        let mut parse = |origin| {
            let mut parser = Parser::new(text(origin), origin, &mut self.syntax);
            parser.spelling = spelling;
            let placed = |found: Diagnostic| found.in_source(&sources[origin as usize]);
            let term = parser.whole_term().map_err(placed);
            self.diagnostics.extend(parser.warnings.into_iter().map(placed));
            term
        };
        let asked = asks.map(|has_message| {
            Ok((parse(Origin::Prompt)?, has_message.then(|| parse(Origin::Message)).transpose()?))
        });
        let mut checker = Checker::new(self);
        checker.declare_library(&library)?;
        checker.declare_all(&declarations)?;
        if let Some((term, message)) = asked.transpose()? {
            checker.prompt(term, message);
        }
        checker.note_open_variable();
        Ok(())
    }

    pub fn origin(&self, definition: &Definition) -> Origin {
        self.syntax[definition.term].origin
    }

    /// The definition in whose text a term is.
    pub fn definition_around(&self, term: TermId) -> Option<&Definition> {
        let node = &self.syntax[term];
        self.definitions.iter().find(|definition| {
            let whole = &self.syntax[definition.term];
            whole.origin == node.origin && node.span.start < whole.span.end
        })
    }

    pub fn source(&self, origin: Origin) -> &Arc<Source> {
        &self.sources[origin as usize]
    }

    /// An error at a term, in whichever text the term is.
    pub fn error(&self, at: TermId, message: impl Into<String>) -> Diagnostic {
        self.in_text_of(at, Diagnostic::error(self.syntax[at].span, message))
    }

    pub fn warning(&self, at: TermId, message: impl Into<String>) -> Diagnostic {
        self.in_text_of(at, Diagnostic::warning(self.syntax[at].span, message))
    }

    fn in_text_of(&self, at: TermId, diagnostic: Diagnostic) -> Diagnostic {
        match self.syntax[at].origin {
            Origin::File => diagnostic,
            origin => diagnostic.in_source(self.source(origin)),
        }
    }

    /// Its place in the user's file, if it has one.
    pub fn place(&self, term: TermId) -> Option<Span> {
        let node = &self.syntax[term];
        (node.origin == Origin::File).then_some(node.span)
    }

    /// A term's text on one line.
    pub fn excerpt(&self, term: TermId, most: usize) -> String {
        let node = &self.syntax[term];
        let words = self.source(node.origin).slice(node.span).split_whitespace();
        shortened(&words.take(most).collect::<Vec<_>>().join(" "), most)
    }

    pub fn use_of(&self, definition: &Definition) -> Use {
        let Ok(scheme) = &definition.scheme else { return Use::Value };
        let ty = &self.types[scheme.closed];
        match definition.class {
            _ if definition.message.is_some() || matches!(ty.shape, Shape::Box(_)) => Use::Value,
            Class::Working if !ty.has_functions || self.origin(definition) == Origin::Prompt => {
                Use::Value
            }
            Class::Upper if scheme.is_word => Use::Word,
            _ => Use::Function,
        }
    }

    /// The name at `offset` in the file, and its type.
    pub fn type_at(&self, offset: usize, style: Style) -> Option<String> {
        let here = |origin, span: Span| origin == Origin::File && span.contains(offset);
        let defined = self.definitions.iter().find(|d| here(self.origin(d), d.span));
        let defined = defined.and_then(|d| Some((d.name.as_str(), d.scheme.as_ref().ok()?.closed)));
        let bound = self.binder_types.iter().find_map(|(&id, &ty)| {
            let binder = &self.syntax[id];
            Some((binder.name.as_deref().filter(|_| here(binder.origin, binder.span))?, ty))
        });
        let used = self.term_types.iter().find_map(|(&id, &ty)| match &self.syntax[id] {
            node if here(node.origin, node.span)
                && let Term::Name(name) = &node.term =>
            {
                Some((name.as_str(), ty))
            }
            _ => None,
        });
        let (name, ty) = defined.or(bound).or(used)?;
        let mut types = self.types.clone();
        let ty = types.settle(ty);
        Some(format!("{name} : {}", types.print(ty, style)))
    }
}
