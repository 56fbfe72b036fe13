//! The core language. Terms live in one arena, so dropping a deep program needs no recursion.

use std::collections::{BTreeMap, HashMap};
use std::ops::Index;

use crate::source::{Diagnostic, Span, grouped, nesting};

/// The most nodes in a term once every named term in it is written out.
const LARGEST_TERM: u32 = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    Text(String),
    Unit,
    /// What a name without a binding evaluates to.
    Unbound(Name),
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
    pub body: TermId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Literal(Literal),
    Name(Name),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    If { condition: TermId, then: TermId, otherwise: TermId },
    Let(Group, TermId),
    Function(Function),
    Call { callee: TermId, arguments: Vec<TermId> },
}

impl Term {
    /// In source order, which is also the order of evaluation.
    pub fn children(&self) -> Vec<TermId> {
        match self {
            Self::Literal(_) | Self::Name(_) => Vec::new(),
            Self::Unary(_, operand) => vec![*operand],
            Self::Binary(_, left, right) => vec![*left, *right],
            Self::If { condition, then, otherwise } => vec![*condition, *then, *otherwise],
            Self::Let(group, body) => group.values().chain([*body]).collect(),
            Self::Function(function) => vec![function.body],
            Self::Call { callee, arguments } => [&[*callee], &arguments[..]].concat(),
        }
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

#[derive(Clone, Debug)]
struct Node {
    term: Term,
    span: Span,
    height: u32,
    size: u32,
}

/// Terms may share subterms: a named term is stored once, however often it is used.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: Vec<Node>,
    spellings: Vec<String>,
    names: HashMap<String, Name>,
}

impl Terms {
    /// Refuses a term too deep or too large for the passes that will walk it.
    pub fn add(&mut self, term: Term, span: Span) -> Result<TermId, Diagnostic> {
        let (mut height, mut size) = (1, 1_u32);
        for child in term.children() {
            let child = &self.nodes[child.0 as usize];
            height = height.max(child.height + 1);
            size = size.saturating_add(child.size);
        }
        if height > nesting::DEEPEST {
            return Err(nesting::too_deep(span));
        }
        if size > LARGEST_TERM {
            let limit = grouped(LARGEST_TERM.into());
            let message = format!("this term is larger than the limit of {limit} nodes");
            return Err(Diagnostic::error(span, message));
        }
        self.nodes.push(Node { term, span, height, size });
        Ok(TermId(self.nodes.len() as u32 - 1))
    }

    /// Gives a name of a `let` another value, which must be no larger than the old one.
    pub fn rebind(&mut self, id: TermId, position: usize, value: TermId) {
        if let Term::Let(group, _) = &mut self.nodes[id.0 as usize].term {
            group.bindings[position].value = value;
        }
    }

    pub fn span(&self, id: TermId) -> Span {
        self.nodes[id.0 as usize].span
    }

    pub fn name(&mut self, spelling: &str) -> Name {
        if let Some(&name) = self.names.get(spelling) {
            return name;
        }
        let name = Name(self.spellings.len() as u32);
        self.spellings.push(spelling.to_owned());
        self.names.insert(spelling.to_owned(), name);
        name
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.spellings[name.index()]
    }

    pub fn name_count(&self) -> usize {
        self.spellings.len()
    }

    /// Each name that `id` uses without binding it, with its first use.
    pub fn free_names(&self, id: TermId) -> BTreeMap<Name, Span> {
        self.free_names_with(id, &mut HashMap::new())
    }

    fn free_names_with(
        &self,
        id: TermId,
        known: &mut HashMap<TermId, BTreeMap<Name, Span>>,
    ) -> BTreeMap<Name, Span> {
        if let Some(free) = known.get(&id) {
            return free.clone();
        }
        let mut free = BTreeMap::new();
        let children = self[id].children();
        for (index, &child) in children.iter().enumerate() {
            let mut inner = nesting::descend(|| self.free_names_with(child, known));
            let bound = match &self[id] {
                Term::Let(group, _) if group.recursive || index + 1 == children.len() => {
                    group.names().collect()
                }
                Term::Function(f) => f.parameters.iter().copied().chain(f.own_name).collect(),
                _ => Vec::new(),
            };
            bound.iter().for_each(|name| _ = inner.remove(name));
            inner.append(&mut free);
            free = inner;
        }
        if let Term::Name(name) = self[id] {
            free.insert(name, self.span(id));
        }
        // Remembering large sets for every level of a deep term would take quadratic memory.
        if free.len() <= 16 {
            known.insert(id, free.clone());
        }
        free
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.nodes[id.0 as usize].term
    }
}
