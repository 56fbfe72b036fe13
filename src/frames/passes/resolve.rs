//! Which declaration each name means under static scope, and what may change it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::frames::settings::Mode;
use crate::frames::term::{Group, Name, Primitive, Term, TermId, Terms};
use crate::source::{Span, nesting};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableId(pub usize);

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    /// The function in whose body or parameters it is declared.
    pub owner: Option<TermId>,
    /// The function that it names for good.
    pub function: Option<TermId>,
    pub mode: Mode,
    /// Where it is first assigned, or passed to something that may assign it.
    pub changed_at: Option<Span>,
    /// Whether it is declared with an array of its own.
    pub is_array: bool,
    /// Whether it is used other than as a callee.
    pub escapes: bool,
}

#[derive(Default)]
pub struct Resolution {
    pub variables: Vec<Variable>,
    /// For each bound name among the terms.
    pub uses: HashMap<TermId, VariableId>,
    /// What each term declares: a group's names, a variable, or a function's parameters.
    pub declared: HashMap<TermId, Vec<VariableId>>,
    /// The variables that each function uses from outside, with a place that does.
    pub free: BTreeMap<TermId, BTreeMap<VariableId, Span>>,
    pub unbound: Vec<(Name, Span)>,
    pub assigns_elements: bool,
}

impl Resolution {
    /// No term under `root` may be shared.
    pub fn of(terms: &Terms, root: TermId, usual_mode: Mode) -> Self {
        let passes_places = terms.modes_or(usual_mode).any(|mode| !mode.is_plain());
        let mut resolver = Resolver {
            terms,
            usual_mode,
            passes_places,
            found: Self::default(),
            visible: HashMap::new(),
            in_scope: Vec::new(),
            functions: Vec::new(),
        };
        resolver.term(root);
        resolver.found
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn used_by(&self, term: TermId) -> Option<&Variable> {
        self.uses.get(&term).map(|&id| self.variable(id))
    }

    /// For each function, an edge to each that it names.
    pub fn call_graph(&self) -> DiGraphMap<TermId, ()> {
        let mut graph = DiGraphMap::new();
        for (&function, free) in &self.free {
            graph.add_node(function);
            for named in free.keys().filter_map(|&id| self.variable(id).function) {
                graph.add_edge(function, named, ());
            }
        }
        graph
    }

    /// For each function: the other variables that it needs, itself or through those it names.
    pub fn captured(&self) -> BTreeMap<TermId, BTreeSet<VariableId>> {
        let mut captured: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        // Each group of functions that name each other comes after all those that it names.
        for group in kosaraju_scc(&self.call_graph()) {
            let mut needed = BTreeSet::new();
            for &id in group.iter().flat_map(|function| self.free[function].keys()) {
                match self.variable(id).function {
                    Some(named) => needed.extend(captured.get(&named).into_iter().flatten()),
                    None => _ = needed.insert(id),
                }
            }
            captured.extend(group.into_iter().map(|function| (function, needed.clone())));
        }
        captured
    }

    /// How often each name is declared, with one more if it is also used unbound.
    pub fn declarations_by_name(&self) -> HashMap<Name, usize> {
        let mut counts: HashMap<_, _> = self.unbound.iter().map(|&(name, _)| (name, 1)).collect();
        self.variables.iter().for_each(|variable| *counts.entry(variable.name).or_default() += 1);
        counts
    }
}

struct Resolver<'a> {
    terms: &'a Terms,
    usual_mode: Mode,
    passes_places: bool,
    found: Resolution,
    visible: HashMap<Name, Vec<VariableId>>,
    in_scope: Vec<Name>,
    /// Those around the term in hand, outermost first.
    functions: Vec<TermId>,
}

impl Resolver<'_> {
    fn declare(&mut self, name: Name, value: Option<TermId>, mode: Mode) -> VariableId {
        let id = VariableId(self.found.variables.len());
        let value = value.map(|value| (value, &self.terms[value]));
        self.found.variables.push(Variable {
            name,
            owner: self.functions.last().copied(),
            function: value
                .filter(|(_, term)| matches!(term, Term::Function(_)))
                .map(|(value, _)| value),
            mode,
            changed_at: None,
            is_array: false,
            escapes: false,
        });
        self.visible.entry(name).or_default().push(id);
        self.in_scope.push(name);
        id
    }

    fn declare_group(&mut self, id: TermId, group: &Group) {
        let declared = group
            .bindings
            .iter()
            .map(|b| self.declare(b.name, Some(b.value), Mode::Value))
            .collect();
        self.found.declared.insert(id, declared);
    }

    fn term(&mut self, id: TermId) {
        let outer_names = self.in_scope.len();
        nesting::descend(|| self.term_here(id));
        if !matches!(self.terms[id], Term::Declare { .. } | Term::Functions(_)) {
            self.leave_scope(outer_names);
        }
    }

    fn leave_scope(&mut self, outer_names: usize) {
        for name in self.in_scope.drain(outer_names..) {
            self.visible.entry(name).or_default().pop();
        }
    }

    fn term_here(&mut self, id: TermId) {
        let terms = self.terms;
        match terms[id] {
            Term::Name(name) => self.name(id, name, true),
            Term::Let(ref group, body) if !group.recursive => {
                group.values().for_each(|value| self.term(value));
                self.declare_group(id, group);
                self.term(body);
            }
            Term::Let(ref group, _) | Term::Functions(ref group) => {
                self.declare_group(id, group);
                self.children(id);
            }
            Term::Declare { name, value, .. } => {
                self.term(value);
                let variable = self.declare(
                    name,
                    None,
                    if terms.aliases.contains(&name) { Mode::Reference } else { Mode::Value },
                );
                self.found.variables[variable.0].is_array =
                    matches!(terms[value], Term::Primitive(Primitive::Array, _));
                self.found.declared.insert(id, vec![variable]);
            }
            Term::Function(ref function) => {
                function
                    .own_name
                    .into_iter()
                    .for_each(|name| _ = self.declare(name, Some(id), Mode::Value));
                self.functions.push(id);
                self.found.free.insert(id, BTreeMap::new());
                let parameters = function.parameters.iter().zip(function.modes_or(self.usual_mode));
                let declared =
                    parameters.map(|(&name, mode)| self.declare(name, None, mode)).collect();
                self.found.declared.insert(id, declared);
                self.term(function.body);
                self.functions.pop();
            }
            Term::Assign { target, .. } => {
                self.children(id);
                self.change(target);
            }
            Term::Call { callee, ref arguments } => self.call(callee, arguments),
            Term::AddressOf(target) => {
                self.children(id);
                self.change(target);
            }
            Term::Try { body, caught, handler, .. } => {
                self.term(body);
                let variable = self.declare(caught, None, Mode::Value);
                self.found.declared.insert(id, vec![variable]);
                self.term(handler);
            }
            Term::Match(_) | Term::For { .. } => {
                let children = terms[id].children();
                for (position, &child) in children.iter().enumerate() {
                    let outer_names = self.in_scope.len();
                    terms[id]
                        .binds_for(position, children.len())
                        .into_iter()
                        .for_each(|name| _ = self.declare(name, None, Mode::Value));
                    self.term(child);
                    self.leave_scope(outer_names);
                }
            }
            Term::Literal(_)
            | Term::Builtin(..)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If { .. }
            | Term::Sequence(_)
            | Term::Block(_)
            | Term::Element { .. }
            | Term::While { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::Dereference(_)
            | Term::Member { .. }
            | Term::Raise(_)
            | Term::Label(_)
            | Term::Goto(_) => self.children(id),
        }
    }

    fn children(&mut self, id: TermId) {
        self.terms[id].children().into_iter().for_each(|child| self.term(child));
    }

    fn name(&mut self, id: TermId, name: Name, escapes: bool) {
        let span = self.terms.span(id);
        let Some(&variable) = self.visible.get(&name).and_then(|all| all.last()) else {
            return self.found.unbound.push((name, span));
        };
        self.found.uses.insert(id, variable);
        self.found.variables[variable.0].escapes |= escapes;
        let owner = self.found.variable(variable).owner;
        for &function in
            self.functions.iter().rev().take_while(|&&function| Some(function) != owner)
        {
            let free = self.found.free.entry(function).or_default();
            if free.contains_key(&variable) {
                break;
            }
            free.insert(variable, span);
        }
    }

    fn change(&mut self, target: TermId) {
        self.found.assigns_elements |= matches!(self.terms[target], Term::Element { .. });
        if let Some(variable) = self.found.uses.get(&target) {
            self.found.variables[variable.0].changed_at.get_or_insert(self.terms.span(target));
        }
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId]) {
        match self.terms[callee].as_name() {
            Some(name) => self.name(callee, name, false),
            None => self.term(callee),
        }
        let known = self
            .found
            .used_by(callee)
            .and_then(|variable| self.terms[variable.function?].as_function());
        let modes: Vec<_> =
            known.into_iter().flat_map(|function| function.modes_or(self.usual_mode)).collect();
        for (index, &argument) in arguments.iter().enumerate() {
            self.term(argument);
            let is_writable = modes.get(index).map_or(self.passes_places, |mode| !mode.is_plain());
            if is_writable && self.terms.features.has_assignment {
                self.change(argument);
            }
        }
    }
}
