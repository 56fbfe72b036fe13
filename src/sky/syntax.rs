//! Programs as they are written. Plain SKY is the part of this without templates, bounds and names
//! for constants.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::source::Span;

/// The values of the named constants.
pub type Constants = HashMap<String, Constant>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constant {
    Integer(i64),
    Symbol(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Never negative.
    Remainder,
    TruncatedQuotient,
    TruncatedRemainder,
    FlooredQuotient,
    FlooredRemainder,
    Power,
    Least,
    Greatest,
    /// The absolute value of the difference.
    Distance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Constant(Constant),
    /// A named constant, or else a symbol.
    Name(String),
    Variable(String),
    Anonymous,
    /// In an actual argument of a template: a column that is projected away.
    Dropped,
    /// The number of tuples that match.
    Count(Box<Atom>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub name: String,
    pub arguments: Vec<Expr>,
    /// Written without brackets. Between `<` and `>` that stands for `_` in every place.
    pub is_bare: bool,
}

/// A name with an arity.
pub type Signature = (String, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Range,
    Any,
    Subset,
    Permutation,
    Partition,
    Something,
}

/// Something that holds of some tuples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Atom(Atom),
    Interval {
        ends: Box<[Expr; 2]>,
        member: Expr,
    },
    Template {
        name: String,
        actuals: Vec<Atom>,
        arguments: Vec<Expr>,
    },
    /// The origin of `something`.
    Universe(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Holds(Source),
    /// `CO`, or with `guessed` `CO*`.
    Lacks {
        source: Source,
        guessed: bool,
    },
    Compare(Comparison, [Expr; 2]),
    Iterate {
        strategy: Strategy,
        split: Vec<Expr>,
        origin: Source,
        classes: Option<Expr>,
        tag: Option<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Templates,
    Bounds,
    Generate,
    Check,
    Input,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub section: Section,
    pub head: Atom,
    pub body: Vec<Literal>,
    /// Of the rule that the user wrote.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Template {
    pub name: String,
    pub formals: Vec<Signature>,
    pub arity: usize,
    pub rules: Vec<Rule>,
    pub span: Span,
}

/// What a file says.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub templates: Vec<Template>,
    pub rules: Vec<Rule>,
    pub main: Option<Vec<(Signature, Span)>>,
    pub constants: Vec<(String, Expr, Span)>,
    /// The atoms of `[show]`, if it has that section.
    pub shown: Option<Vec<Atom>>,
    /// Whether `MAIN` ends `[bounds]` or `[check]`, which under lessons of format 1 it did not.
    pub main_ends_section: bool,
}

pub type Facts = BTreeMap<Signature, BTreeSet<Vec<Constant>>>;

/// For each predicate that a solution prints, the atoms of which a fact must match one.
pub type Patterns = BTreeMap<Signature, Vec<Atom>>;

pub fn patterns(atoms: impl IntoIterator<Item = Atom>) -> Patterns {
    let mut patterns = Patterns::new();
    atoms.into_iter().for_each(|atom| patterns.entry(atom.signature()).or_default().push(atom));
    patterns
}

/// A program in plain SKY.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    /// A rule still in [`Section::Bounds`] defines the union of several bounds.
    pub rules: Vec<Rule>,
    pub facts: Facts,
    /// The predicates that lowering made up.
    pub helpers: BTreeSet<String>,
    /// Whether the negative values that rules compute are kept.
    pub is_signed: bool,
    /// `None` prints every generated predicate.
    pub shown: Option<Patterns>,
}

pub const FAIL: &str = "fail";
pub const FAIL_AT_END: &str = "fail*";

/// Whether SKY would not read it as an ordinary predicate, once its primes were gone.
fn is_reserved(name: &str) -> bool {
    let stem = name.trim_end_matches('\'');
    [FAIL, Strategy::Something.name()].iter().any(|word| stem.eq_ignore_ascii_case(word))
}

/// The name in SKY for a predicate of plain Datalog, which reserves no names.
pub fn escaped(name: &str) -> String {
    if is_reserved(name) { format!("{name}'") } else { name.to_owned() }
}

pub fn unescaped(name: &str) -> &str {
    name.strip_suffix('\'').filter(|_| is_reserved(name)).unwrap_or(name)
}

impl Atom {
    pub fn new(name: impl Into<String>, arguments: Vec<Expr>) -> Self {
        Self { name: name.into(), arguments, is_bare: false }
    }

    pub fn signature(&self) -> Signature {
        (self.name.clone(), self.arguments.len())
    }

    pub fn is_failure(&self) -> bool {
        self.arguments.is_empty() && (self.name == FAIL || self.name == FAIL_AT_END)
    }
}

impl Expr {
    pub fn integer(number: i64) -> Self {
        Self::Constant(Constant::Integer(number))
    }

    /// Whether it is a constant, a variable or `_`, and nothing to work out.
    pub fn is_operand(&self) -> bool {
        !matches!(self, Self::Binary(..) | Self::Count(_) | Self::Dropped)
    }

    /// Visits every part, inner ones first.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Count(atom) => {
                atom.arguments.iter_mut().for_each(|argument| argument.walk(visit))
            }
            Self::Binary(_, operands) => {
                operands.iter_mut().for_each(|operand| operand.walk(visit))
            }
            _ => {}
        }
        visit(self);
    }

    pub fn variables(&self) -> Vec<String> {
        let mut found = Vec::new();
        self.clone().walk(&mut |part| {
            if let Self::Variable(name) = part {
                found.push(name.clone());
            }
        });
        found
    }
}

impl Source {
    pub fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Atom(Atom { arguments, .. }) | Self::Universe(arguments) => {
                arguments.iter_mut().collect()
            }
            Self::Interval { ends, member } => ends.iter_mut().chain([member]).collect(),
            Self::Template { actuals, arguments, .. } => actuals
                .iter_mut()
                .flat_map(|actual| &mut actual.arguments)
                .chain(arguments)
                .collect(),
        }
    }

    /// What it says something of.
    pub fn arguments(&self) -> &[Expr] {
        match self {
            Self::Atom(Atom { arguments, .. })
            | Self::Universe(arguments)
            | Self::Template { arguments, .. } => arguments,
            Self::Interval { member, .. } => std::slice::from_ref(member),
        }
    }
}

impl Literal {
    pub fn source(&self) -> Option<&Source> {
        match self {
            Self::Holds(source)
            | Self::Lacks { source, .. }
            | Self::Iterate { origin: source, .. } => Some(source),
            Self::Compare(..) => None,
        }
    }

    pub fn source_mut(&mut self) -> Option<&mut Source> {
        match self {
            Self::Holds(source)
            | Self::Lacks { source, .. }
            | Self::Iterate { origin: source, .. } => Some(source),
            Self::Compare(..) => None,
        }
    }

    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        let exprs = match self {
            Self::Holds(source) | Self::Lacks { source, .. } => source.exprs_mut(),
            Self::Compare(_, sides) => sides.iter_mut().collect(),
            Self::Iterate { split, origin, classes, tag, .. } => {
                split.iter_mut().chain(origin.exprs_mut()).chain(classes).chain(tag).collect()
            }
        };
        exprs.into_iter().for_each(|expr| expr.walk(visit));
    }

    /// The atoms whose tuples it counts.
    pub fn counted(&self) -> Vec<Atom> {
        let mut counted = Vec::new();
        self.clone().walk(&mut |expr| {
            if let Expr::Count(atom) = expr {
                counted.push((**atom).clone());
            }
        });
        counted
    }
}

impl Rule {
    /// The columns of the head whose values come from arithmetic, and are neither written nor copied.
    pub fn computed_columns(&self) -> Vec<usize> {
        let mut copied: Vec<&Expr> = Vec::new();
        for literal in &self.body {
            if let Literal::Holds(source) | Literal::Iterate { origin: source, .. } = literal {
                copied.extend(source.arguments());
            }
        }
        let is_copied = |expr: &Expr, copied: &[&Expr]| match expr {
            Expr::Binary(..) => false,
            Expr::Variable(_) => copied.contains(&expr),
            _ => true,
        };
        let equations = self.body.iter().flat_map(|literal| match literal {
            Literal::Compare(Comparison::Equal, [left, right]) => {
                vec![(left, right), (right, left)]
            }
            _ => Vec::new(),
        });
        while let Some((copy, _)) = equations.clone().find(|(copy, original)| {
            matches!(copy, Expr::Variable(_))
                && !copied.contains(copy)
                && is_copied(original, &copied)
        }) {
            copied.push(copy);
        }
        let columns = 0..self.head.arguments.len();
        columns.filter(|&column| !is_copied(&self.head.arguments[column], &copied)).collect()
    }

    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.head.arguments.iter_mut().for_each(|argument| argument.walk(visit));
        self.body.iter_mut().for_each(|literal| literal.walk(visit));
    }

    /// The head and every atom of the body, but none that is counted.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let in_body =
            self.body.iter().filter_map(Literal::source).flat_map(|source| match source {
                Source::Atom(atom) => std::slice::from_ref(atom),
                Source::Template { actuals, .. } => actuals,
                _ => &[],
            });
        [&self.head].into_iter().chain(in_body)
    }

    pub fn counted(&self) -> Vec<Atom> {
        let head = Literal::Holds(Source::Atom(self.head.clone()));
        self.body.iter().chain([&head]).flat_map(Literal::counted).collect()
    }
}
