//! What the constructors and records of a typed language look like, as far as printing needs it.

use std::sync::Arc;

/// The constructors of one type have theirs in the order of their declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayoutId(pub u32);

impl LayoutId {
    /// Of any number of parts.
    pub const TUPLE: Self = Self(0);
    /// The first that the library declares.
    pub const REFERENCE: Self = Self(1);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LayoutKind {
    Tuple,
    /// With its place among those of its type that have arguments, or among those that have none.
    Constructor {
        name: String,
        rank: u32,
    },
    Exception {
        name: String,
    },
    Record {
        labels: Vec<String>,
    },
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub kind: LayoutKind,
    /// Such as `Stack.`, or empty. In Block, the name of the type.
    pub qualifier: String,
    /// The first phrase in which it needs no qualifier, since its module is open.
    pub open_from: Option<usize>,
    pub is_mutable: bool,
    pub fields: Vec<Outline>,
    /// For a constructor of a recursive type: whether each argument has that type itself.
    pub branches: Vec<bool>,
    /// Whether no other constructor of its type has arguments.
    pub is_only_block: bool,
    /// The kind of exception that this one extends.
    pub parent: Option<LayoutId>,
}

/// As much of a type as decides how its values are printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outline {
    /// The value itself tells all.
    Plain,
    Abstract,
    Bytes,
    Lazy(Arc<Self>),
    /// Of the type that a layout belongs to.
    Parameter(usize),
    /// The parts of a tuple, the element of a list or an array, or the arguments of another type.
    Data(Arc<[Self]>),
}

impl Outline {
    pub fn given(&self, arguments: &[Self]) -> Self {
        match self {
            Self::Parameter(index) => arguments.get(*index).cloned().unwrap_or(Self::Plain),
            Self::Data(parts) if !parts.is_empty() => {
                Self::Data(parts.iter().map(|part| part.given(arguments)).collect())
            }
            Self::Lazy(inner) => Self::Lazy(inner.given(arguments).into()),
            Self::Plain | Self::Abstract | Self::Bytes | Self::Data(_) => self.clone(),
        }
    }
}

impl Layout {
    pub fn new(kind: LayoutKind, qualifier: &str, is_mutable: bool) -> Self {
        Self {
            kind,
            qualifier: qualifier.to_owned(),
            open_from: None,
            is_mutable,
            fields: Vec::new(),
            branches: Vec::new(),
            is_only_block: false,
            parent: None,
        }
    }

    /// That of a constructor or an exception.
    pub fn name(&self) -> &str {
        match &self.kind {
            LayoutKind::Constructor { name, .. } | LayoutKind::Exception { name } => name,
            LayoutKind::Tuple | LayoutKind::Record { .. } => "",
        }
    }

    pub fn labels(&self) -> &[String] {
        if let LayoutKind::Record { labels } = &self.kind { labels } else { &[] }
    }
}

/// The exceptions that the machine raises by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    Failure(&'static str),
    InvalidArgument(&'static str),
    DivisionByZero,
    StackOverflow,
}

impl Exception {
    /// As the library declares it, and its argument.
    pub fn parts(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Failure(message) => ("Failure", Some(message)),
            Self::InvalidArgument(message) => ("Invalid_argument", Some(message)),
            Self::DivisionByZero => ("Division_by_zero", None),
            Self::StackOverflow => ("Stack_overflow", None),
        }
    }
}
