//! A program as every notation reads it. Its parts live in arenas, so dropping it needs no recursion.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use super::notations::Notation;
use crate::frames::settings::Mode;
use crate::frames::term::{Binary, IntegerType, Literal, Standard, Unary, Update};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpressionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatementId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub usize);

/// Types are not checked. They give first values, conversions and the sizes of things.
#[derive(Clone, Debug)]
pub enum Type<'a> {
    Unknown,
    Void,
    Integer(IntegerType),
    Boolean,
    Character,
    Real,
    Single,
    Text,
    Collection,
    Function {
        result: TypeId,
    },
    /// One that is used before its declaration has ended.
    Named(&'a str),
    Pointer(TypeId),
    Array {
        extent: Extent,
        element: TypeId,
    },
    /// The values of a class are pointers.
    Record {
        name: &'a str,
        fields: Rc<[Variable<'a>]>,
        is_class: bool,
    },
    Enumeration(Rc<[&'a str]>),
    Range(ExpressionId, ExpressionId),
}

#[derive(Clone, Copy, Debug)]
pub enum Extent {
    Open,
    Length(ExpressionId),
    /// By the number of its first values.
    Counted(i64),
    /// By the values of a range or an enumeration.
    Indexed(TypeId),
}

impl TypeId {
    pub const UNKNOWN: Self = Self(0);
    pub const VOID: Self = Self(1);
    pub const SHORT: Self = Self(2);
    pub const INTEGER: Self = Self(3);
    pub const LONG: Self = Self(4);
    pub const UNSIGNED: Self = Self(5);
    pub const BOOLEAN: Self = Self(6);
    pub const CHARACTER: Self = Self(7);
    pub const REAL: Self = Self(8);
    pub const SINGLE: Self = Self(9);
    pub const TEXT: Self = Self(10);
    pub const COLLECTION: Self = Self(11);
    pub const FUNCTION: Self = Self(12);
    pub const PROCEDURE: Self = Self(13);
    pub const UNSIGNED_CHARACTER: Self = Self(14);
    pub const SIGNED_BYTE: Self = Self(15);
    pub const UNSIGNED_BYTE: Self = Self(16);
    pub const UNSIGNED_SHORT: Self = Self(17);
    /// Of 32 bits under any compiler, unlike [`Self::INTEGER`].
    pub const INTEGER_32: Self = Self(18);
}

impl Type<'_> {
    /// In the order of the constants of [`TypeId`].
    pub const BASIC: [Self; 19] = [
        Self::Unknown,
        Self::Void,
        Self::Integer(IntegerType::signed(16)),
        Self::Integer(IntegerType::signed(32)),
        Self::Integer(IntegerType::signed(64)),
        Self::Integer(IntegerType::unsigned(32)),
        Self::Boolean,
        Self::Character,
        Self::Real,
        Self::Single,
        Self::Text,
        Self::Collection,
        Self::Function { result: TypeId::UNKNOWN },
        Self::Function { result: TypeId::VOID },
        Self::Character,
        Self::Integer(IntegerType::signed(8)),
        Self::Integer(IntegerType::unsigned(8)),
        Self::Integer(IntegerType::unsigned(16)),
        Self::Integer(IntegerType::signed(32)),
    ];
}

/// Where a compiled program would lose the high bits of its plain integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    InArithmetic,
    /// Free Pascal calculates with 64 bits.
    WhenStored,
}

/// One value, or all from the first to the second.
pub type Choice = (ExpressionId, Option<ExpressionId>);

#[derive(Clone, Debug)]
pub enum Expression<'a> {
    Literal(Literal),
    /// The 1 that `++` adds.
    Step,
    Name(&'a str),
    /// `::x`.
    Global(&'a str),
    Unary(Unary, ExpressionId),
    Binary(Binary, ExpressionId, ExpressionId),
    Standard(Standard, Vec<ExpressionId>),
    /// A division whose result is real even for two integers.
    Quotient(ExpressionId, ExpressionId),
    Join(ExpressionId, ExpressionId),
    Conditional([ExpressionId; 3]),
    Assign {
        target: ExpressionId,
        update: Update,
        value: ExpressionId,
    },
    /// `x <<= 1` and its like.
    AssignWith {
        target: ExpressionId,
        operation: Standard,
        value: ExpressionId,
    },
    Call(ExpressionId, Vec<ExpressionId>),
    Element(ExpressionId, ExpressionId),
    Member {
        whole: ExpressionId,
        field: &'a str,
        is_arrow: bool,
    },
    AddressOf(ExpressionId),
    Dereference(ExpressionId),
    /// `[1, 2]`: a collection, or the first values of what is declared as an array.
    Collection(Vec<ExpressionId>),
    /// The first values of an array or a structure. An item may name its field, or be for `others`.
    Aggregate(Vec<(Option<&'a str>, ExpressionId)>),
    Lambda(Rc<Routine<'a>>),
    New {
        of: TypeId,
        arguments: Vec<ExpressionId>,
    },
    Cast(TypeId, ExpressionId),
    SizeOfType(TypeId),
    SizeOf(ExpressionId),
    /// The value is the last one's.
    Commas(Vec<ExpressionId>),
    Among(ExpressionId, Vec<Choice>),
    /// As text: the value, then perhaps a width and a number of decimals.
    Padded(Vec<ExpressionId>),
    /// `cout << a << b`.
    Print(Vec<ExpressionId>),
    /// `cin >> a >> b`.
    Read(Vec<ExpressionId>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Automatic,
    Static,
    /// Another name for its first value's cell.
    Alias,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub span: Span,
    pub of: TypeId,
    pub value: Option<ExpressionId>,
    pub is_constant: bool,
    /// Whether it is declared as in JavaScript, with `var` and no type.
    pub is_var: bool,
    pub storage: Storage,
}

impl<'a> Variable<'a> {
    pub fn new(name: &'a str, span: Span, of: TypeId, value: Option<ExpressionId>) -> Self {
        Self {
            name,
            span,
            of,
            value,
            is_constant: false,
            is_var: false,
            storage: Storage::Automatic,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub name: &'a str,
    /// `None` is the usual one.
    pub mode: Option<Mode>,
    pub of: TypeId,
}

#[derive(Clone, Debug)]
pub struct Heading<'a> {
    pub name: &'a str,
    /// Of the name.
    pub span: Span,
    pub parameters: Rc<[Parameter<'a>]>,
    pub result: TypeId,
    pub returns_reference: bool,
    /// Whether it starts with `def`, so that assigning a name may declare it.
    pub is_pythons: bool,
}

#[derive(Clone, Debug)]
pub struct Routine<'a> {
    pub heading: Heading<'a>,
    pub body: RoutineBody,
}

#[derive(Clone, Debug)]
pub enum RoutineBody {
    Statements(Body),
    Expression(ExpressionId),
}

/// Statements, with the tokens at which their record is pushed and popped.
#[derive(Clone, Debug)]
pub struct Body {
    pub statements: Vec<StatementId>,
    pub first: Span,
    pub last: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Caught<'a> {
    Any,
    /// A declared or an undeclared kind of exception.
    Kind(&'a str),
    /// As `Kind`, if the program has such a kind. Otherwise it names whatever is caught.
    KindOrName(&'a str),
    OfType(TypeId),
}

#[derive(Clone, Debug)]
pub struct Handler<'a> {
    pub catches: Caught<'a>,
    pub name: Option<&'a str>,
    /// Whether that name is for the exception's argument, as in `catch E(v)`.
    pub names_argument: bool,
    pub body: Body,
}

#[derive(Clone, Copy, Debug)]
pub enum Stride {
    Up,
    Down,
    /// Algol's: the step and the limit are evaluated for each round.
    Step(ExpressionId),
}

#[derive(Clone, Debug)]
pub struct Count {
    pub counter: ExpressionId,
    /// Whether the loop declares its counter.
    pub is_local: bool,
    pub first: ExpressionId,
    pub last: ExpressionId,
    pub stride: Stride,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Statement<'a> {
    Expression(ExpressionId),
    Variable(Variable<'a>),
    Routine(Routine<'a>),
    /// A function that is defined further on.
    Prototype,
    Exception(&'a str),
    /// Python's `global`.
    Outer(Vec<&'a str>),
    Block(Body),
    If {
        condition: ExpressionId,
        then: Body,
        otherwise: Option<Body>,
    },
    While {
        condition: ExpressionId,
        body: Body,
    },
    /// The body comes first, and again while the condition holds.
    Repeat {
        body: Body,
        condition: ExpressionId,
    },
    For {
        start: Vec<StatementId>,
        condition: ExpressionId,
        steps: Vec<ExpressionId>,
        body: Body,
    },
    Count(Count),
    /// A loop that `break` and `continue` can name.
    Named(&'a str, StatementId),
    /// C's, whose body goes on from one [`Self::Case`] into the next.
    Switch {
        subject: ExpressionId,
        body: Body,
    },
    /// `None` is the default.
    Case(Option<ExpressionId>),
    /// Pascal's, which runs one arm.
    Select {
        subject: ExpressionId,
        arms: Vec<(Vec<Choice>, Body)>,
        otherwise: Option<Body>,
    },
    /// The fields of a record are names in its body.
    With {
        record: ExpressionId,
        body: Body,
    },
    Return(Option<ExpressionId>),
    Break(Option<&'a str>),
    Continue(Option<&'a str>),
    Goto(&'a str),
    Label(&'a str),
    /// Without a value, it throws again what its handler has caught.
    Throw(Option<ExpressionId>),
    Try {
        body: Body,
        handlers: Vec<Handler<'a>>,
        finally: Option<Body>,
    },
}

pub struct Tree<'a> {
    pub text: &'a str,
    pub notation: &'static Notation,
    pub expressions: Vec<(Expression<'a>, Span)>,
    pub statements: Vec<(Statement<'a>, Span)>,
    pub types: Vec<Type<'a>>,
    /// The last type of each name.
    pub named_types: HashMap<&'a str, TypeId>,
    /// Each class of exceptions, with the one that it extends.
    pub kinds: HashMap<&'a str, &'a str>,
    pub top: Body,
    /// The function that is called after the last statement.
    pub main: Option<&'a str>,
    /// A name that is declared anywhere is the program's own everywhere, and never a built-in one.
    pub declared: HashSet<&'a str>,
    /// The names that follow a `goto` anywhere.
    pub jump_targets: BTreeSet<&'a str>,
    /// Whether it shows itself to be C or C++, where a truth that is stored in an `int` is 0 or 1.
    pub is_c: bool,
    /// `None` for pseudocode, which has no compiler.
    pub overflow: Option<Overflow>,
    pub has_pointers: bool,
    pub declares_variables: bool,
    /// Whether it was read another way for lessons of format 1.
    pub is_read_differently: bool,
    pub strings: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Tree<'_> {
    pub fn span(&self, id: ExpressionId) -> Span {
        self.expressions[id.0].1
    }
}

impl<'a> Index<ExpressionId> for Tree<'a> {
    type Output = Expression<'a>;

    fn index(&self, id: ExpressionId) -> &Self::Output {
        &self.expressions[id.0].0
    }
}

impl<'a> Index<StatementId> for Tree<'a> {
    type Output = Statement<'a>;

    fn index(&self, id: StatementId) -> &Self::Output {
        &self.statements[id.0].0
    }
}

impl<'a> Expression<'a> {
    pub fn as_name(&self) -> Option<&'a str> {
        if let Self::Name(name) = *self { Some(name) } else { None }
    }
}

impl Statement<'_> {
    pub fn is_declaration(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::Routine(_) | Self::Prototype | Self::Exception(_))
    }
}
