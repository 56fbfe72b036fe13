//! The core language, which every reader lowers to.

mod arena;
pub mod builtin;
pub mod escapes;
mod features;
pub mod format;
mod integer_type;
mod layout;
pub mod notation;
mod pattern;
mod primitive;
pub mod program;

pub use arena::{LARGEST_TERM, Name, TermId, Terms};
pub use builtin::{Builtin, Effect};
pub use features::{Features, Notation};
pub use integer_type::IntegerType;
pub use layout::{Exception, Layout, LayoutId, LayoutKind, Outline};
pub use pattern::{Case, DEEPEST_PATTERN, Match, Matcher, Pattern};
pub use primitive::{Cast, Item, Memory, Owner, Primitive, Standard, Style, Transfer};

use crate::frames::settings::Mode;
use crate::source::Span;

/// What an assignment does with the value that was there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    Replace,
    /// `+=` and `++`.
    Combine {
        operator: Binary,
        /// As `++` does behind its variable.
        gives_old_value: bool,
        /// For a cell of a narrow type.
        cast: Option<Cast>,
    },
}

impl Update {
    pub const fn with(operator: Binary) -> Self {
        Self::Combine { operator, gives_old_value: false, cast: None }
    }

    /// The same, for a cell that needs this cast.
    pub fn narrowed(mut self, narrowing: Option<Cast>) -> Self {
        if let Self::Combine { cast, .. } = &mut self {
            *cast = narrowing;
        }
        self
    }

    #[inline(always)]
    pub fn cast(self) -> Option<Cast> {
        match self {
            Self::Replace => None,
            Self::Combine { cast, .. } => cast,
        }
    }

    #[inline(always)]
    pub fn operator(self) -> Option<Binary> {
        match self {
            Self::Replace => None,
            Self::Combine { operator, .. } => Some(operator),
        }
    }

    #[inline(always)]
    pub fn gives_old_value(self) -> bool {
        matches!(self, Self::Combine { gives_old_value: true, .. })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    /// Any bytes, as in OCaml.
    Text(Vec<u8>),
    Unit,
    /// The pointer to nothing.
    Null,
    /// What a cell holds that C leaves undefined.
    Unset,
    /// What a name without a binding evaluates to.
    Unbound(Name),
    Character(u8),
    /// By its bits.
    Float(u64),
    EmptyList,
    /// One without arguments.
    Constructor(LayoutId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    IsZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Concatenate,
    /// Evaluates both operands, as [`Self::Or`] does.
    And,
    Or,
    /// Skips its right operand when the left one decides, as [`Self::OrElse`] does.
    AndAlso,
    OrElse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: Name,
    pub span: Span,
    pub value: TermId,
}

/// The names that one block declares together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub bindings: Vec<Binding>,
    /// Every value is then a [`Term::Function`], and sees the whole group.
    pub recursive: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// The name by which a `RecFun` calls itself.
    pub own_name: Option<Name>,
    pub parameters: Vec<Name>,
    /// The modes that the first parameters declare.
    pub modes: Vec<Option<Mode>>,
    pub body: TermId,
    pub is_memoised: bool,
    /// Whether it is declared to give no value.
    pub is_procedure: bool,
    /// The parameters that get a copy whatever their mode says: structures, and constants whose elements are assigned.
    pub copied: Vec<usize>,
}

impl Function {
    pub fn new(parameters: Vec<Name>, body: TermId) -> Self {
        Self {
            own_name: None,
            parameters,
            modes: Vec::new(),
            body,
            is_memoised: false,
            is_procedure: false,
            copied: Vec::new(),
        }
    }

    /// For each parameter. `None` is the usual mode.
    pub fn declared_modes(&self) -> impl Iterator<Item = Option<Mode>> {
        (0..self.parameters.len()).map(|index| self.modes.get(index).copied().flatten())
    }

    /// The mode of each parameter.
    pub fn modes_or(&self, usual: Mode) -> impl Iterator<Item = Mode> {
        self.declared_modes().map(move |mode| mode.unwrap_or(usual))
    }
}

/// A label, and the statement that the program goes to it with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jump {
    pub label: Name,
    pub keyword: JumpKeyword,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpKeyword {
    Goto,
    /// For the others, the reader has made the label up.
    Break,
    Continue,
    Case,
    /// To the end of one, as is `Try`.
    Switch,
    Try,
    Finally,
}

/// The exceptions that a handler takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Catches {
    Any,
    /// Any, only to throw it again.
    Finally,
    /// Also those of the kinds that extend it.
    Kind(LayoutId),
    /// The kind that this name has where the handler is, when the exception gets there.
    Named(Name),
    Integer,
    Real,
    Text,
    Character,
    Truth,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Literal(Literal),
    Name(Name),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    If {
        condition: TermId,
        then: TermId,
        otherwise: TermId,
    },
    Let(Group, TermId),
    /// Boxed, or every term would be twice as large.
    Function(Box<Function>),
    Call {
        callee: TermId,
        arguments: Vec<TermId>,
    },
    /// Statements, of which the last gives the value. Those that declare fill the record of the
    /// [`Self::Block`] or function whose body this is. Its span is its last token, and a block's is
    /// its first: that is where their steps point.
    Sequence(Vec<TermId>),
    Block(TermId),
    Declare {
        name: Name,
        value: TermId,
        is_constant: bool,
    },
    /// Consecutive functions, which see each other.
    Functions(Group),
    Assign {
        target: TermId,
        update: Update,
        value: TermId,
    },
    Element {
        array: TermId,
        index: TermId,
    },
    While {
        condition: TermId,
        body: TermId,
    },
    Return(TermId),
    Primitive(Primitive, Vec<TermId>),
    /// A pointer to the cell that this stands for.
    AddressOf(TermId),
    Dereference(TermId),
    /// `is_arrow` is only how it is written: a pointer is followed either way.
    Member {
        whole: TermId,
        field: Name,
        is_arrow: bool,
    },
    Raise(TermId),
    /// The handler has a record of its own, in which `caught` names what was raised.
    Try {
        body: TermId,
        catches: Catches,
        caught: Name,
        handler: TermId,
        /// So many of the `Try`s around it are further clauses of the same statement, and so do not guard its handler.
        later_handlers: u32,
    },
    /// A statement that all of its [`Self::Sequence`] can go to.
    Label(Jump),
    Goto(Jump),
    Builtin(Builtin, Vec<TermId>),
    Match(Match),
    /// Each round has a record of its own, in which `counter` has its value.
    For {
        counter: Name,
        first: TermId,
        last: TermId,
        is_downwards: bool,
        body: TermId,
    },
}

impl Term {
    /// In source order.
    pub fn children(&self) -> Vec<TermId> {
        self.clone().children_mut().into_iter().map(|child| *child).collect()
    }

    pub fn children_mut(&mut self) -> Vec<&mut TermId> {
        match self {
            Self::Literal(_) | Self::Name(_) | Self::Label(_) | Self::Goto(_) => Vec::new(),
            Self::Unary(_, only)
            | Self::Block(only)
            | Self::Return(only)
            | Self::AddressOf(only)
            | Self::Dereference(only)
            | Self::Member { whole: only, .. }
            | Self::Raise(only)
            | Self::Declare { value: only, .. } => vec![only],
            Self::Function(function) => vec![&mut function.body],
            Self::Binary(_, first, second)
            | Self::Assign { target: first, value: second, .. }
            | Self::Element { array: first, index: second }
            | Self::Try { body: first, handler: second, .. }
            | Self::While { condition: first, body: second } => vec![first, second],
            Self::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Self::Let(group, body) => {
                group.bindings.iter_mut().map(|b| &mut b.value).chain([body]).collect()
            }
            Self::Functions(group) => group.bindings.iter_mut().map(|b| &mut b.value).collect(),
            Self::Call { callee, arguments } => [callee].into_iter().chain(arguments).collect(),
            Self::Sequence(all) | Self::Primitive(_, all) | Self::Builtin(_, all) => {
                all.iter_mut().collect()
            }
            Self::Match(Match { subject, cases, .. }) => {
                let parts =
                    cases.iter_mut().flat_map(|case| case.guard.iter_mut().chain([&mut case.body]));
                [subject].into_iter().chain(parts).collect()
            }
            Self::For { first, last, body, .. } => vec![first, last, body],
        }
    }

    /// The names that it declares for the statements after it, each with whether it is fixed for good.
    pub fn declarations(&self) -> Vec<(Name, bool)> {
        match *self {
            Self::Declare { name, is_constant, .. } => vec![(name, is_constant)],
            Self::Functions(ref group) => group.names().map(|name| (name, true)).collect(),
            Self::Literal(_)
            | Self::Name(_)
            | Self::Unary(..)
            | Self::Binary(..)
            | Self::If { .. }
            | Self::Let(..)
            | Self::Function(_)
            | Self::Call { .. }
            | Self::Sequence(_)
            | Self::Block(_)
            | Self::Assign { .. }
            | Self::Element { .. }
            | Self::While { .. }
            | Self::Return(_)
            | Self::Primitive(..)
            | Self::AddressOf(_)
            | Self::Dereference(_)
            | Self::Member { .. }
            | Self::Raise(_)
            | Self::Try { .. }
            | Self::Builtin(..)
            | Self::Match(_)
            | Self::For { .. }
            | Self::Label(_)
            | Self::Goto(_) => Vec::new(),
        }
    }

    /// The names that it binds for its child at this position, of so many.
    pub fn binds_for(&self, position: usize, children: usize) -> Vec<Name> {
        let is_last = position + 1 == children;
        match self {
            Self::Let(group, _) => group.names().filter(|_| group.recursive || is_last).collect(),
            Self::Function(own) => own.parameters.iter().copied().chain(own.own_name).collect(),
            Self::Try { caught: name, .. } | Self::For { counter: name, .. } => {
                Vec::from_iter(is_last.then_some(*name))
            }
            Self::Match(own) => {
                let mut owners = own.cases.iter().flat_map(|case| {
                    std::iter::repeat_n(case, 1 + usize::from(case.guard.is_some()))
                });
                position
                    .checked_sub(1)
                    .and_then(|nth| owners.nth(nth))
                    .map(|case| case.names.clone())
                    .unwrap_or_default()
            }
            Self::Literal(_)
            | Self::Builtin(..)
            | Self::Name(_)
            | Self::Unary(..)
            | Self::Binary(..)
            | Self::If { .. }
            | Self::Declare { .. }
            | Self::Functions(_)
            | Self::Call { .. }
            | Self::Sequence(_)
            | Self::Block(_)
            | Self::Assign { .. }
            | Self::Element { .. }
            | Self::While { .. }
            | Self::Return(_)
            | Self::Primitive(..)
            | Self::AddressOf(_)
            | Self::Dereference(_)
            | Self::Member { .. }
            | Self::Raise(_)
            | Self::Label(_)
            | Self::Goto(_) => Vec::new(),
        }
    }

    pub fn as_name(&self) -> Option<Name> {
        if let Self::Name(name) = *self { Some(name) } else { None }
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    /// The names that a `let` or a run of functions declares together.
    pub fn group(&self) -> Option<&Group> {
        if let Self::Let(group, _) | Self::Functions(group) = self { Some(group) } else { None }
    }

    /// Whether it calls, loops or chooses, and so does more than build a value.
    pub fn is_control(&self) -> bool {
        matches!(
            self,
            Self::Call { .. }
                | Self::Match(_)
                | Self::For { .. }
                | Self::While { .. }
                | Self::If { .. }
                | Self::Try { .. }
        )
    }

    /// Whether it can stand for a cell.
    pub fn is_place(&self) -> bool {
        matches!(
            self,
            Self::Name(_) | Self::Element { .. } | Self::Dereference(_) | Self::Member { .. }
        )
    }
}

impl Group {
    pub fn single(binding: Binding, recursive: bool) -> Self {
        Self { bindings: vec![binding], recursive }
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.bindings.iter().map(|binding| binding.name)
    }

    pub fn values(&self) -> impl Iterator<Item = TermId> {
        self.bindings.iter().map(|binding| binding.value)
    }
}
