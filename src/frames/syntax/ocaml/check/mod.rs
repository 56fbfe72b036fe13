//! Inferring the types of a tree, and lowering it to core terms in the same walk.
//!
//! Each part is checked against the type that its place expects, in OCaml's own order. So the same
//! constructor is chosen where two types have one of a name, and the same abbreviation is printed.

mod calls;
mod cases;
mod data;
mod declarations;
mod definitions;
mod expressions;
mod mismatches;
mod modules;
mod patterns;
mod phrases;
mod recovery;

use std::collections::HashMap;
use std::sync::Arc;

pub use phrases::{Answer, Role};

use super::scope::{Module, Scope, TYPES};
use super::tree::Tree;
use super::types::{DeclarationId, Printer, TypeId, Types};
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::{OtherText, Program};
use crate::frames::term::{
    Builtin, Features, Layout, LayoutId, LayoutKind, Literal, Name, Term, TermId,
};
use crate::source::{Diagnostic, Source, Span};

type Checked<T = TermId> = Result<T, Diagnostic>;

/// The text in hand.
#[derive(Clone)]
struct File {
    text: OtherText,
    tree: Arc<Tree>,
    /// That of the module in hand, such as `Stack.`.
    qualifier: String,
    /// Whether its phrases are entries.
    is_listed: bool,
}

/// What is known of a phrase beyond its code.
#[derive(Clone, Copy, Default)]
struct State {
    /// Whether its value may be, or lead to, something that can change.
    may_reach: bool,
    may_own: bool,
    /// An unsupported phrase that might have changed it.
    doubt: Option<Span>,
}

#[derive(Clone)]
pub struct Checker {
    pub program: Program,
    pub types: Types,
    pub scope: Scope,
    pub overrides: Overrides,
    pub answers: Vec<Answer>,
    /// The program's own top-level names, and their types.
    pub declarations: Vec<(String, String)>,
    /// Each name in the program's text, with its type there.
    pub typed_names: Vec<(Span, TypeId)>,
    /// Those that the program may use.
    pub files: Vec<Arc<Source>>,
    /// Those that are being read, and those that have been read as modules.
    files_in_use: Vec<String>,
    file: File,
    states: Vec<State>,
    /// For each layout: the types of its fields, the parameters among them, and whether it is its type's only one.
    layouts: Vec<(Vec<TypeId>, Vec<TypeId>, bool)>,
    /// For the phrase in hand: the top-level names that it uses, the variables that its annotations
    /// name, and the names that are being defined without `rec`.
    uses: Vec<(usize, Name)>,
    type_variables: HashMap<String, TypeId>,
    being_defined: Vec<String>,
    depth: u32,
}

impl Checker {
    pub fn new() -> Self {
        let (types, predefined) = Types::predefined();
        let (mut program, mut scope) = (Program::default(), Scope::default());
        program.terms.features = Features::OCAML;
        program.terms.layouts.push(Layout::new(LayoutKind::Tuple, "", false));
        let names = predefined.into_iter().map(|id| (types[id].name.clone(), Ok(id))).collect();
        scope.open(Module { types: names, ..Module::default() }.into());
        let text = OtherText { base: 0, source: Source::new("", "").into() };
        Self {
            program,
            types,
            scope,
            overrides: Overrides::default(),
            answers: Vec::new(),
            declarations: Vec::new(),
            typed_names: Vec::new(),
            files: Vec::new(),
            files_in_use: Vec::new(),
            file: File { text, tree: Arc::default(), qualifier: String::new(), is_listed: false },
            states: Vec::new(),
            layouts: vec![(Vec::new(), Vec::new(), true)],
            uses: Vec::new(),
            type_variables: HashMap::new(),
            being_defined: Vec::new(),
            depth: 0,
        }
    }

    /// Only at the end is it known which types a signature has hidden.
    pub fn outline_layouts(&mut self) {
        for (layout, (fields, parameters, _)) in
            self.program.terms.layouts.iter_mut().zip(&self.layouts)
        {
            layout.fields =
                fields.iter().map(|&field| self.types.outline(field, parameters)).collect();
        }
    }

    fn is_in_library(&self) -> bool {
        self.file.text.base == OtherText::LIBRARY_BASE
    }

    fn add(&mut self, term: Term, span: Span) -> Checked {
        self.program.terms.add(term, span)
    }

    fn constant(&mut self, literal: Literal, span: Span) -> Checked {
        self.add(Term::Literal(literal), span)
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[TermId], span: Span) -> Checked {
        self.add(Term::Builtin(builtin, operands.to_vec()), span)
    }

    /// For a cell that the program has no name for.
    fn hidden_name(&mut self, spelling: &str) -> Name {
        self.program.terms.distinct_name(spelling)
    }

    /// The library declares it before the program can declare another of its name.
    fn library_layout(&self, name: &str) -> LayoutId {
        let position = self.program.terms.layouts.iter().position(|layout| layout.name() == name);
        LayoutId(position.expect("the library declares it before it is needed") as u32)
    }

    fn simple_type(&mut self, declaration: DeclarationId) -> TypeId {
        self.types.named(declaration, &[])
    }

    fn note_type(&mut self, span: Span, own: TypeId) {
        self.typed_names.extend((span.start < OtherText::FIRST_BASE).then_some((span, own)));
    }

    fn printer(&self, all: &[TypeId]) -> Printer<'_> {
        Printer::new(&self.types, all, |id| {
            self.types[id].name.starts_with('\'')
                || matches!(self.scope.get(&TYPES, &self.types[id].name), Some(Ok(own)) if *own == id)
        })
    }

    fn print(&self, own: TypeId) -> String {
        self.printer(&[own]).print(own)
    }

    /// Whatever `check` binds or opens is out of scope afterwards.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let extent = self.scope.extent();
        let result = check(self);
        self.scope.shrink_to(extent);
        result
    }

    /// Raises `Match_failure` or `Assert_failure`, with the file, line and column of `place`.
    fn failure_at(&mut self, exception: &str, place: Span) -> Checked {
        let OtherText { base, source } = self.file.text.clone();
        let start = place.start - base;
        let line = source.line(Span { start, end: start });
        let parts = [
            Literal::Text(source.file_name().into()),
            Literal::Int(line.into()),
            Literal::Int((start - source.line_span(line).start).into()),
        ];
        let parts = parts
            .into_iter()
            .map(|part| self.constant(part, place))
            .collect::<Checked<Vec<_>>>()?;
        let argument = self.construct(LayoutId::TUPLE, &parts, place)?;
        let exception = self.construct(self.library_layout(exception), &[argument], place)?;
        self.add(Term::Raise(exception), place)
    }
}
