//! Plain Datalog as it is written.

use super::dialect::Dialect;
use crate::sky::syntax::{Comparison, Expr, Operator, Signature};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub enum Term {
    /// A constant, a name, a variable or `_`.
    Operand(Expr),
    Binary(Operator, Box<[Term; 2]>),
    Interval(Box<[Term; 2]>),
    /// Each of these in turn.
    Pool(Vec<Term>),
}

/// An atom for each of its lists of arguments: `p(a, 1; b, 2)` has two.
#[derive(Clone, Debug)]
pub struct PooledAtom {
    pub name: String,
    pub tuples: Vec<Vec<Term>>,
}

/// What becomes of a variable that occurs only under a negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoneVariable {
    /// As under `\+` and `not(…)`.
    MeansAny,
    /// As under `not` and `!`, unless its name starts with `_`.
    IsUnsafe,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(PooledAtom),
    Compare(Comparison, [Term; 2]),
    Not(Box<Formula>, LoneVariable),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

#[derive(Clone, Debug)]
pub enum Head {
    /// All of them hold.
    Atoms(Vec<PooledAtom>),
    Choice {
        /// Each with its condition.
        elements: Vec<(PooledAtom, Formula)>,
        /// How the number of true atoms compares with each term.
        bounds: Vec<(Comparison, Term)>,
    },
    Constraint,
    Query,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub head: Head,
    /// `None` for a fact.
    pub body: Option<Formula>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Number,
    Symbol,
}

/// `.decl`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    /// The name of each column's type.
    pub columns: Vec<(String, Span)>,
    pub is_equivalence: bool,
    pub span: Span,
}

/// `.input`.
#[derive(Clone, Debug)]
pub struct InputFile {
    pub predicate: String,
    pub path: String,
    pub delimiter: Option<String>,
    pub has_header: bool,
    pub has_quotes: bool,
    pub span: Span,
}

/// `#show`, `.output` or `.printsize`.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: String,
    /// `None` for whichever it has.
    pub arity: Option<usize>,
    pub is_size: bool,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Document {
    pub dialect: Dialect,
    pub statements: Vec<Statement>,
    pub constants: Vec<(String, Expr, Span)>,
    pub declarations: Vec<Declaration>,
    /// Each type with the one that it is a kind of.
    pub types: Vec<(String, String)>,
    /// By `#defined`, `:- dynamic` and the like.
    pub announced: Vec<Signature>,
    pub inputs: Vec<InputFile>,
    /// `None` where nothing says what to print.
    pub outputs: Option<Vec<Output>>,
    /// The first `;` outside brackets that was read as “or”.
    pub first_disjunction: Option<Span>,
    /// Every name in the text.
    pub names: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Document {
    /// Those that may be empty without a warning.
    pub fn announced_predicates(&self) -> impl Iterator<Item = Signature> {
        let declared = self.declarations.iter().map(|own| (own.name.clone(), own.columns.len()));
        declared.chain(self.announced.iter().cloned())
    }
}

impl Formula {
    pub fn truth(holds: bool) -> Self {
        let comparison = if holds { Comparison::Equal } else { Comparison::NotEqual };
        Self::Compare(comparison, [0, 0].map(|zero| Term::Operand(Expr::integer(zero))))
    }
}

impl Comparison {
    pub(super) fn negated(self) -> Self {
        use Comparison::*;
        [NotEqual, Equal, GreaterOrEqual, Greater, LessOrEqual, Less][self as usize]
    }

    /// With its sides swapped.
    pub(super) fn mirrored(self) -> Self {
        use Comparison::*;
        [Equal, NotEqual, Greater, GreaterOrEqual, Less, LessOrEqual][self as usize]
    }
}
