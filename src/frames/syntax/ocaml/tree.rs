//! OCaml as it is written. Expressions live in an arena, so a deep one is dropped without recursion.

use std::sync::Arc;

use crate::frames::term::Literal;
use crate::source::{Diagnostic, Span};

/// A name, and the modules before it.
#[derive(Clone, Debug)]
pub struct Path {
    pub modules: Vec<String>,
    pub name: String,
    pub span: Span,
}

impl Path {
    pub fn plain(name: &str, span: Span) -> Self {
        Self { modules: Vec::new(), name: name.to_owned(), span }
    }

    pub fn written(&self) -> String {
        self.modules.iter().map(|module| format!("{module}.")).collect::<String>() + &self.name
    }
}

#[derive(Clone, Debug)]
pub enum Type {
    Any,
    Variable(String, Span),
    Arrow(Box<[Self; 2]>),
    Tuple(Vec<Self>),
    Named(Path, Vec<Self>),
    /// Only as the argument of a constructor.
    Record(Vec<Field>, Span),
}

impl Type {
    pub fn has_wildcard(&self) -> bool {
        match self {
            Self::Any => true,
            Self::Variable(..) | Self::Record(..) => false,
            Self::Arrow(sides) => sides.iter().any(Self::has_wildcard),
            Self::Tuple(parts) | Self::Named(_, parts) => parts.iter().any(Self::has_wildcard),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub form: PatternForm,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternForm {
    Any,
    Name(String),
    Alias(Box<Pattern>, String),
    Literal(Literal),
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    Cons(Box<[Pattern; 2]>),
    List(Vec<Pattern>),
    Array(Vec<Pattern>),
    Constructor(Path, Option<Box<Pattern>>),
    Record(Vec<(Path, Pattern)>),
    Or(Box<[Pattern; 2]>),
    Typed(Box<Pattern>, Type),
    Exception(Box<Pattern>),
}

impl Pattern {
    /// Where it is no more than a name, perhaps with a type.
    pub fn as_name(&self) -> Option<&str> {
        match &self.form {
            PatternForm::Name(name) => Some(name),
            PatternForm::Typed(inner, _) => inner.as_name(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpressionId(pub usize);

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<ExpressionId>,
    pub body: ExpressionId,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub pattern: Pattern,
    pub value: ExpressionId,
}

#[derive(Clone, Debug)]
pub struct Bindings {
    pub is_recursive: bool,
    pub all: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Literal(Literal),
    Name(Path),
    Constructor(Path, Option<ExpressionId>),
    Cons(ExpressionId, ExpressionId),
    Tuple(Vec<ExpressionId>),
    List(Vec<ExpressionId>),
    Array(Vec<ExpressionId>),
    /// With the record that supplies the other fields.
    Record(Vec<(Path, ExpressionId)>, Option<ExpressionId>),
    Field(ExpressionId, Path),
    SetField(ExpressionId, Path, ExpressionId),
    Apply(ExpressionId, Vec<ExpressionId>),
    If(ExpressionId, ExpressionId, Option<ExpressionId>),
    Sequence(Vec<ExpressionId>),
    While(ExpressionId, ExpressionId),
    For {
        counter: String,
        first: ExpressionId,
        last: ExpressionId,
        is_downwards: bool,
        body: ExpressionId,
    },
    Let(Bindings, ExpressionId),
    /// One parameter. `fun` is a `function` with one case.
    Function(Vec<Case>),
    Match(ExpressionId, Vec<Case>),
    Try(ExpressionId, Vec<Case>),
    Typed(ExpressionId, Type),
    Assert(ExpressionId),
    Lazy(ExpressionId),
    Open(Path, ExpressionId),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub is_mutable: bool,
    pub content: Type,
}

#[derive(Clone, Debug)]
pub enum TypeBody {
    Abstract,
    Abbreviation(Type),
    Variant(Vec<Constructor>),
    Record(Vec<Field>),
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: TypeBody,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Specification {
    Value(Path, Type),
    Types(Vec<TypeDeclaration>),
    Exception(Constructor),
    Include(Signature),
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub named: Option<Path>,
    pub specifications: Arc<[Specification]>,
    /// The types that `with type` gives a definition.
    pub constraints: Vec<TypeDeclaration>,
}

#[derive(Clone, Debug)]
pub enum ModuleBody {
    Named(Path),
    Structure(Vec<Item>),
    Constrained(Box<Self>, Signature),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub form: ItemForm,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemForm {
    Expression(ExpressionId),
    Let(Bindings),
    Types {
        is_recursive: bool,
        all: Vec<TypeDeclaration>,
    },
    Exception(Constructor),
    /// A name, its type, and the operation of the machine that it stands for.
    External(String, Type, String),
    Module(String, ModuleBody),
    Signature(String, Signature),
    Open(Path),
    Include(ModuleBody),
    /// `#use`, with the name of a file.
    Use(String),
    /// Any other directive. It only sets the toplevel up.
    Directive,
    /// A warning where it is OCaml that Lucido lacks, and an error where it is no OCaml.
    Unreadable(Diagnostic),
}

#[derive(Default)]
pub struct Tree {
    pub expressions: Vec<(Expression, Span)>,
    pub items: Vec<Item>,
}

impl Tree {
    pub fn span(&self, id: ExpressionId) -> Span {
        self.expressions[id.0].1
    }

    /// Without any type that is written around it.
    pub fn untyped(&self, mut id: ExpressionId) -> &Expression {
        while let Expression::Typed(inner, _) = self[id] {
            id = inner;
        }
        &self[id]
    }

    pub fn is_function(&self, id: ExpressionId) -> bool {
        matches!(self.untyped(id), Expression::Function(_))
    }
}

impl std::ops::Index<ExpressionId> for Tree {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.0].0
    }
}
