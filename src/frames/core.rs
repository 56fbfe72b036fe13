//! The core language. Terms live in one arena, so dropping a deep program needs no recursion.

use std::collections::{BTreeMap, HashMap};
use std::ops::Index;

use super::settings::Mode;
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

/// Which front end the terms came from, and so how they are written out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Fun,
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Write,
    /// Two values as they would be written, as one string.
    Join,
    Collection,
    /// Takes the length, then the first elements, then the value of all the others.
    Array,
    Size,
    Select,
    Rest,
    Add,
    Append,
}

impl Primitive {
    /// Those that a program calls by name, with their number of arguments if that is fixed.
    pub const NAMED: [(&str, Self, Option<usize>); 9] = [
        ("write", Self::Write, None),
        ("print", Self::Write, None),
        ("writeln", Self::Write, None),
        ("println", Self::Write, None),
        ("Size", Self::Size, Some(1)),
        ("Sel", Self::Select, Some(1)),
        ("Rest", Self::Rest, Some(1)),
        ("AddE", Self::Add, Some(2)),
        ("Append", Self::Append, Some(2)),
    ];
}

/// What an assignment does with the value that was there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    Replace,
    /// `+=`, and `++` in front.
    Combine(Binary),
    /// `++` behind, which gives the old value.
    CombineAfter(Binary),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    /// Any bytes, as in OCaml.
    Text(Vec<u8>),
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
    /// The modes that the first parameters declare.
    pub modes: Vec<Option<Mode>>,
    pub body: TermId,
    pub is_memoised: bool,
    /// Whether it is declared to give no value.
    pub is_procedure: bool,
    /// The `const` parameters that get a copy, since the function writes to their elements.
    pub copied_constants: Vec<usize>,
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
            copied_constants: Vec::new(),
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
    Function(Function),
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
}

impl Term {
    /// In source order, which is also the order of evaluation.
    pub fn children(&self) -> Vec<TermId> {
        self.clone().children_mut().into_iter().map(|child| *child).collect()
    }

    pub fn children_mut(&mut self) -> Vec<&mut TermId> {
        match self {
            Self::Literal(_) | Self::Name(_) => Vec::new(),
            Self::Unary(_, only)
            | Self::Block(only)
            | Self::Return(only)
            | Self::Declare { value: only, .. }
            | Self::Function(Function { body: only, .. }) => vec![only],
            Self::Binary(_, first, second)
            | Self::Assign { target: first, value: second, .. }
            | Self::Element { array: first, index: second }
            | Self::While { condition: first, body: second } => vec![first, second],
            Self::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Self::Let(group, body) => {
                group.bindings.iter_mut().map(|b| &mut b.value).chain([body]).collect()
            }
            Self::Functions(group) => group.bindings.iter_mut().map(|b| &mut b.value).collect(),
            Self::Call { callee, arguments } => [callee].into_iter().chain(arguments).collect(),
            Self::Sequence(all) | Self::Primitive(_, all) => all.iter_mut().collect(),
        }
    }

    /// Whether it can stand for a cell.
    pub fn is_place(&self) -> bool {
        matches!(self, Self::Name(_) | Self::Element { .. })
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
    pub dialect: Dialect,
    /// That of every term of the library, if the program uses it.
    pub library_span: Option<Span>,
    nodes: Vec<Node>,
    /// Each mode that some parameter is declared with, once. `None` is the usual one.
    modes: Vec<Option<Mode>>,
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
        if let Term::Function(function) = &term {
            for mode in function.declared_modes() {
                self.modes.extend((!self.modes.contains(&mode)).then_some(mode));
            }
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

    pub fn memoise(&mut self, id: TermId) {
        if let Term::Function(function) = &mut self.nodes[id.0 as usize].term {
            function.is_memoised = true;
        }
    }

    pub fn copy_constant(&mut self, id: TermId, position: usize) {
        if let Term::Function(function) = &mut self.nodes[id.0 as usize].term {
            function.copied_constants.push(position);
        }
    }

    /// A copy that shares no subterm, so that each use of a name is a term of its own.
    pub fn unshared(&mut self, id: TermId) -> Result<TermId, Diagnostic> {
        let mut term = self[id].clone();
        for child in term.children_mut() {
            *child = nesting::descend(|| self.unshared(*child))?;
        }
        self.add(term, self.span(id))
    }

    pub fn all(&self) -> impl Iterator<Item = &Term> {
        self.nodes.iter().map(|node| &node.term)
    }

    pub fn ids(&self) -> impl Iterator<Item = TermId> {
        (0..self.nodes.len() as u32).map(TermId)
    }

    /// A term and all those within it.
    pub fn descendants(&self, id: TermId) -> impl Iterator<Item = TermId> {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self[next].children());
            Some(next)
        })
    }

    /// The modes of all the parameters of all functions.
    pub fn modes_or(&self, usual: Mode) -> impl Iterator<Item = Mode> {
        self.modes.iter().map(move |mode| mode.unwrap_or(usual))
    }

    /// The names that the statements of a body declare, each with whether it is fixed for good.
    pub fn locals(&self, body: TermId) -> Vec<(Name, bool)> {
        let Term::Sequence(statements) = &self[body] else { return Vec::new() };
        let declared = |&statement: &TermId| match self[statement] {
            Term::Declare { name, is_constant, .. } => vec![(name, is_constant)],
            Term::Functions(ref group) => group.names().map(|name| (name, true)).collect(),
            _ => Vec::new(),
        };
        statements.iter().flat_map(declared).collect()
    }

    /// A name like `stem` that is used nowhere yet.
    pub fn fresh_name(&mut self, stem: &str) -> Name {
        let mut spelling = stem.to_owned();
        let mut number = 1;
        while self.names.contains_key(&spelling) {
            number = if number < 20 { number + 1 } else { number.max(self.spellings.len()) + 1 };
            spelling = format!("{stem}_{number}");
        }
        self.name(&spelling)
    }

    pub fn span(&self, id: TermId) -> Span {
        self.nodes[id.0 as usize].span
    }

    /// All of a term's text. The span of statements is only where they end, and that of their
    /// block where it begins.
    pub fn extent(&self, id: TermId) -> Span {
        let first_part = |&id: &TermId| match &self[id] {
            Term::Sequence(statements) => statements.first().copied(),
            Term::Block(body) => Some(*body),
            _ => None,
        };
        std::iter::successors(Some(id), first_part)
            .map(|id| self.span(id))
            .fold(self.span(id), Span::to)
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
