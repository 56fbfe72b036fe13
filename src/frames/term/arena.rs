//! Terms live in one arena, so dropping a deep program needs no recursion.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Index;

use super::format::Conversion;
use super::{Binary, Effect, Features, Layout, LayoutId, Literal, Term};
use crate::frames::settings::Mode;
use crate::source::{Diagnostic, Span, grouped, nesting};

/// The most nodes in a term once every named term in it is written out.
pub const LARGEST_TERM: u32 = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

#[derive(Clone, Debug)]
struct Node {
    term: Term,
    span: Span,
    height: u32,
    size: u32,
    effect: Effect,
}

/// Terms may share subterms: a named term is stored once, however often it is used.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub features: Features,
    /// That of every term of the library, if the program uses it.
    pub library_span: Option<Span>,
    pub layouts: Vec<Layout>,
    /// Those of every `printf`.
    pub conversions: Vec<Conversion>,
    /// The names of the variables that stand for another cell, as a reference parameter does.
    pub aliases: HashSet<Name>,
    /// The exceptions for a division by zero, an index out of bounds and a null pointer, where a program catches those.
    pub fault_kinds: Option<[LayoutId; 3]>,
    /// What the program reads.
    pub input: Vec<u8>,
    nodes: Vec<Node>,
    /// Each mode that some parameter is declared with, once. `None` is the usual one.
    modes: Vec<Option<Mode>>,
    spellings: Vec<String>,
    names: HashMap<String, Name>,
}

impl Terms {
    /// Refuses a term too deep or too large for the passes that will walk it.
    pub fn add(&mut self, term: Term, span: Span) -> Result<TermId, Diagnostic> {
        // One level of the text may be wrapped in any number of these.
        let is_wrapper = matches!(
            term,
            Term::Sequence(_)
                | Term::Block(_)
                | Term::Declare { .. }
                | Term::Functions(_)
                | Term::Return(_)
        );
        let (mut height, mut size, mut effect) = (0, 1_u32, self.own_effect(&term));
        for child in term.children() {
            let child = &self.nodes[child.0 as usize];
            height = height.max(child.height);
            size = size.saturating_add(child.size);
            effect = if term.as_function().is_some() { effect } else { effect.max(child.effect) };
        }
        height += u32::from(!is_wrapper);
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
        self.nodes.push(Node { term, span, height, size, effect });
        Ok(TermId(self.nodes.len() as u32 - 1))
    }

    /// Its nodes, with every shared subterm written out.
    pub fn size(&self, id: TermId) -> u32 {
        self.nodes[id.0 as usize].size
    }

    /// Apart from that of its children.
    fn own_effect(&self, term: &Term) -> Effect {
        let is_constant = |id: TermId| matches!(self[id], Term::Literal(_));
        match *term {
            Term::Builtin(builtin, _) => builtin.effect(),
            Term::Binary(Binary::Divide | Binary::Remainder, _, divisor)
                if !matches!(self[divisor], Term::Literal(Literal::Int(1..))) =>
            {
                Effect::Acts
            }
            // Any other comparison may look into something that changes.
            Term::Binary(operator, left, right)
                if operator.is_comparison() && !is_constant(left) && !is_constant(right) =>
            {
                Effect::Reads
            }
            Term::Literal(_)
            | Term::Name(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If { .. }
            | Term::Let(..)
            | Term::Function(_) => Effect::None,
            Term::Call { .. }
            | Term::Sequence(_)
            | Term::Block(_)
            | Term::Declare { .. }
            | Term::Functions(_)
            | Term::Assign { .. }
            | Term::Element { .. }
            | Term::While { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::AddressOf(_)
            | Term::Dereference(_)
            | Term::Member { .. }
            | Term::Raise(_)
            | Term::Try { .. }
            | Term::Label(_)
            | Term::Goto(_)
            | Term::Match(_)
            | Term::For { .. } => Effect::Acts,
        }
    }

    /// Whether a program could tell in which order these are evaluated. It holds where names cannot be assigned.
    pub fn order_matters(&self, operands: &[TermId]) -> bool {
        let effects = || operands.iter().map(|id| self.nodes[id.0 as usize].effect);
        effects().any(|own| own == Effect::Acts)
            && effects().filter(|&own| own > Effect::None).count() > 1
    }

    pub fn layout(&self, id: LayoutId) -> &Layout {
        &self.layouts[id.0 as usize]
    }

    /// A name that is no other, however it is spelt.
    pub fn distinct_name(&mut self, spelling: &str) -> Name {
        self.spellings.push(spelling.to_owned());
        Name(self.spellings.len() as u32 - 1)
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
            function.copied.push(position);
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

    pub fn count(&self) -> usize {
        self.nodes.len()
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

    /// `root` and all within it, in an order that depends on its shape alone.
    pub fn subterms(&self, root: TermId) -> Vec<TermId> {
        let (mut all, mut done) = (vec![root], 0);
        while let Some(&next) = all.get(done) {
            all.extend(self[next].children());
            done += 1;
        }
        all
    }

    /// The modes of all the parameters of all functions.
    pub fn modes_or(&self, usual: Mode) -> impl Iterator<Item = Mode> {
        self.modes.iter().map(move |mode| mode.unwrap_or(usual))
    }

    /// The names that the statements of a body declare, each with whether it is fixed for good.
    pub fn locals(&self, body: TermId) -> Vec<(Name, bool)> {
        let Term::Sequence(statements) = &self[body] else { return Vec::new() };
        statements.iter().flat_map(|&statement| self[statement].declarations()).collect()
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
        let first_part = |&id: &TermId| {
            self.is_braced(id).then(|| self[id].children().first().copied()).flatten()
        };
        std::iter::successors(Some(id), first_part)
            .map(|id| self.span(id))
            .fold(self.span(id), Span::to)
    }

    pub fn name(&mut self, spelling: &str) -> Name {
        if let Some(&name) = self.names.get(spelling) {
            return name;
        }
        let name = self.distinct_name(spelling);
        self.names.insert(spelling.to_owned(), name);
        name
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.spellings[name.index()]
    }

    pub fn name_count(&self) -> usize {
        self.spellings.len()
    }

    /// The labels that a term goes to without having them, each with the jump's place.
    pub fn outward_jumps(&self, id: TermId) -> Vec<(Name, Span)> {
        let children = self[id].children();
        let mut jumps: Vec<_> = children
            .iter()
            .flat_map(|&child| nesting::descend(|| self.outward_jumps(child)))
            .collect();
        if !jumps.is_empty() {
            let labels: HashSet<_> = self.labels(&children).collect();
            jumps.retain(|(label, _)| !labels.contains(label));
        }
        if let Term::Goto(jump) = self[id] {
            jumps.push((jump.label, self.span(id)));
        }
        jumps
    }

    /// Those among some statements.
    pub fn labels(&self, statements: &[TermId]) -> impl Iterator<Item = Name> {
        statements.iter().filter_map(|&id| {
            if let Term::Label(jump) = self[id] { Some(jump.label) } else { None }
        })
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
            let bound = self[id].binds_for(index, children.len());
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
