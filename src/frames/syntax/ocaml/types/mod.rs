//! Types as a graph in one arena, and their declarations.

mod printing;
mod unification;

use std::collections::{HashMap, HashSet};

pub use printing::Printer;
pub use unification::Clash;

use crate::frames::term::{LayoutId, Outline};
use crate::source::nesting;

/// The level of a variable that each use of its name replaces by a new one.
pub const GENERIC: u32 = u32::MAX;
/// Types can double at each `let`. No program may have more nodes than this in all.
const MOST_NODES: usize = 8_000_000;
const MOST_OUTLINED: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeclarationId(usize);

impl DeclarationId {
    pub const INT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const CHAR: Self = Self(2);
    pub const STRING: Self = Self(3);
    pub const FLOAT: Self = Self(4);
    pub const UNIT: Self = Self(5);
    pub const EXCEPTION: Self = Self(6);
    pub const LIST: Self = Self(7);
    pub const ARRAY: Self = Self(8);
    pub const LAZY: Self = Self(9);
    pub const BYTES: Self = Self(10);
    pub const FORMAT: Self = Self(11);
    /// The names of those, and their numbers of parameters.
    const PREDEFINED: [(&str, usize); 12] = [
        ("int", 0),
        ("bool", 0),
        ("char", 0),
        ("string", 0),
        ("float", 0),
        ("unit", 0),
        ("exn", 0),
        ("list", 1),
        ("array", 1),
        ("lazy_t", 1),
        ("bytes", 0),
        ("format4", 4),
    ];
}

#[derive(Clone, Debug)]
pub enum Node {
    Variable { level: u32 },
    Link(TypeId),
    Arrow([TypeId; 2]),
    Tuple(Vec<TypeId>),
    Named(DeclarationId, Vec<TypeId>),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub layout: LayoutId,
    pub arguments: Vec<TypeId>,
    pub result: TypeId,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub is_mutable: bool,
    pub content: TypeId,
}

#[derive(Clone, Debug)]
pub enum Body {
    Abstract,
    Abbreviation(TypeId),
    Variant(Vec<Constructor>),
    Record(LayoutId, Vec<Field>),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub qualifier: String,
    pub parameters: Vec<TypeId>,
    pub body: Body,
    /// For each parameter, whether its values can only be read out.
    pub is_covariant: Vec<bool>,
}

#[derive(Clone, Default)]
pub struct Types {
    nodes: Vec<Node>,
    declarations: Vec<Declaration>,
    /// How many `let`s are around the expression in hand.
    pub level: u32,
    /// The nodes from before the phrase in hand, and what it has changed of them.
    settled: usize,
    trail: Vec<(TypeId, Node)>,
    /// The numbers under which variables that stayed open have been printed.
    weak: HashMap<TypeId, usize>,
    /// The names that the program has given variables.
    pub written: HashMap<TypeId, String>,
}

impl Node {
    pub fn parts(&self) -> &[TypeId] {
        match self {
            Self::Variable { .. } | Self::Link(_) => &[],
            Self::Arrow(sides) => sides,
            Self::Tuple(parts) | Self::Named(_, parts) => parts,
        }
    }
}

impl Body {
    /// The types that its values are made of.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Abstract => Vec::new(),
            Self::Abbreviation(meaning) => vec![*meaning],
            Self::Variant(all) => all.iter().flat_map(|own| own.arguments.clone()).collect(),
            Self::Record(_, fields) => fields.iter().map(|field| field.content).collect(),
        }
    }

    fn has_mutable_field(&self) -> bool {
        matches!(self, Self::Record(_, fields) if fields.iter().any(|field| field.is_mutable))
    }
}

impl std::ops::Index<DeclarationId> for Types {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0]
    }
}

impl std::ops::IndexMut<DeclarationId> for Types {
    fn index_mut(&mut self, id: DeclarationId) -> &mut Declaration {
        &mut self.declarations[id.0]
    }
}

impl Types {
    /// With those that no library could declare.
    pub fn predefined() -> (Self, Vec<DeclarationId>) {
        let mut types = Self::default();
        let all =
            DeclarationId::PREDEFINED.map(|(name, parameters)| types.declare(name, "", parameters));
        for id in [DeclarationId::LIST, DeclarationId::LAZY] {
            types[id].is_covariant = vec![true];
        }
        (types, all.into())
    }

    /// It is abstract until it is given a body.
    pub fn declare(&mut self, name: &str, qualifier: &str, parameters: usize) -> DeclarationId {
        let (is_covariant, parameters) = (
            vec![false; parameters],
            (0..parameters).map(|_| self.add(Node::Variable { level: GENERIC })).collect(),
        );
        self.declarations.push(Declaration {
            name: name.to_owned(),
            qualifier: qualifier.to_owned(),
            parameters,
            body: Body::Abstract,
            is_covariant,
        });
        DeclarationId(self.declarations.len() - 1)
    }

    /// It and all later ones.
    pub fn declared_since(&self, first: DeclarationId) -> Vec<DeclarationId> {
        (first.0..self.declarations.len()).map(DeclarationId).collect()
    }

    pub fn add(&mut self, node: Node) -> TypeId {
        self.nodes.push(node);
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub fn is_overgrown(&self) -> bool {
        self.nodes.len() > MOST_NODES
    }

    pub fn variable(&mut self) -> TypeId {
        self.add(Node::Variable { level: self.level })
    }

    pub fn named(&mut self, declaration: DeclarationId, arguments: &[TypeId]) -> TypeId {
        self.add(Node::Named(declaration, arguments.to_vec()))
    }

    pub fn arrow(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.add(Node::Arrow([from, to]))
    }

    fn find(&self, mut id: TypeId) -> TypeId {
        while let Node::Link(further) = self.nodes[id.0 as usize] {
            id = further;
        }
        id
    }

    pub fn node(&self, id: TypeId) -> &Node {
        &self.nodes[self.find(id).0 as usize]
    }

    fn set(&mut self, id: TypeId, node: Node) {
        let old = std::mem::replace(&mut self.nodes[id.0 as usize], node);
        self.trail.extend(((id.0 as usize) < self.settled).then_some((id, old)));
    }

    pub fn begin_phrase(&mut self) {
        (self.settled, self.level) = (self.nodes.len(), 0);
        self.trail.clear();
    }

    /// A phrase that does not type must leave the variables of earlier ones open.
    pub fn undo_phrase(&mut self) {
        while let Some((id, node)) = self.trail.pop() {
            self.nodes[id.0 as usize] = node;
        }
    }

    /// Each node of these types once, without a look into any declaration.
    fn reachable(&self, roots: &[TypeId]) -> Vec<TypeId> {
        let (mut all, mut seen, mut pending) = (Vec::new(), HashSet::new(), roots.to_vec());
        while let Some(next) = pending.pop().map(|id| self.find(id)) {
            let parts = self.node(next).parts();
            if parts.is_empty() || seen.insert(next) {
                all.push(next);
                pending.extend(parts);
            }
        }
        all
    }

    pub fn declarations_in(&self, id: TypeId) -> Vec<DeclarationId> {
        self.reachable(&[id]).into_iter().filter_map(|own| self.declaration_of(own)).collect()
    }

    pub fn declaration_of(&self, id: TypeId) -> Option<DeclarationId> {
        if let Node::Named(declaration, _) = *self.node(id) { Some(declaration) } else { None }
    }

    /// A copy with new variables for the generic ones, unless `copies` has some already.
    pub fn copy(&mut self, id: TypeId, copies: &mut HashMap<TypeId, TypeId>) -> TypeId {
        let id = self.find(id);
        if let Some(&known) = copies.get(&id) {
            return known;
        }
        let mut node = self.node(id).clone();
        let parts = match &mut node {
            Node::Variable { level } if *level == GENERIC => {
                *level = self.level;
                &mut []
            }
            Node::Variable { .. } | Node::Link(_) => return id,
            Node::Arrow(sides) => &mut sides[..],
            Node::Tuple(parts) | Node::Named(_, parts) => parts,
        };
        parts.iter_mut().for_each(|part| *part = nesting::descend(|| self.copy(*part, copies)));
        let copy = self.add(node);
        copies.insert(id, copy);
        copy
    }

    pub fn instance(&mut self, id: TypeId) -> TypeId {
        self.copy(id, &mut HashMap::new())
    }

    /// A part of a declaration's body, for these arguments.
    pub fn applied(
        &mut self,
        declaration: DeclarationId,
        part: TypeId,
        arguments: &[TypeId],
    ) -> TypeId {
        let mut copies =
            self[declaration].parameters.iter().copied().zip(arguments.iter().copied()).collect();
        self.copy(part, &mut copies)
    }

    /// What it stands for, where it is an abbreviation.
    pub fn expanded(&mut self, mut id: TypeId) -> TypeId {
        while let Node::Named(declaration, arguments) = self.node(id)
            && let Body::Abbreviation(meaning) = self[*declaration].body
        {
            id = self.applied(*declaration, meaning, &arguments.clone());
        }
        self.find(id)
    }

    pub fn head(&mut self, id: TypeId) -> Option<DeclarationId> {
        let expanded = self.expanded(id);
        self.declaration_of(expanded)
    }

    pub fn is_function(&mut self, id: TypeId) -> bool {
        let expanded = self.expanded(id);
        matches!(self.node(expanded), Node::Arrow(_))
    }

    /// The parts of some types into which a value can be put.
    fn writable_parts(&self, roots: &[TypeId]) -> Vec<TypeId> {
        let writable = |id| match self.node(id) {
            Node::Arrow([from, _]) => vec![*from],
            Node::Named(own, arguments) => arguments
                .iter()
                .zip(&self[*own].is_covariant)
                .filter(|(_, is_covariant)| !**is_covariant)
                .map(|(&argument, _)| argument)
                .collect(),
            _ => Vec::new(),
        };
        self.reachable(&self.reachable(roots).into_iter().flat_map(writable).collect::<Vec<_>>())
    }

    /// For declarations that may refer to each other.
    pub fn work_out_variance(&mut self, group: &[DeclarationId]) {
        for &id in group {
            let is_open = !matches!(self[id].body, Body::Abstract);
            self[id].is_covariant.fill(is_open);
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in group {
                let mut writable = self.writable_parts(&self[id].body.parts());
                if let Body::Record(_, fields) = &self[id].body {
                    writable.extend(
                        self.reachable(
                            &fields
                                .iter()
                                .filter(|own| own.is_mutable)
                                .map(|own| own.content)
                                .collect::<Vec<_>>(),
                        ),
                    );
                }
                let Declaration { parameters, is_covariant, .. } = &mut self[id];
                for (_, is_covariant) in
                    parameters.iter().zip(is_covariant).filter(|(own, _)| writable.contains(own))
                {
                    has_changed |= std::mem::take(is_covariant);
                }
            }
        }
    }

    fn move_deeper_variables(&mut self, nodes: Vec<TypeId>, to: u32) {
        for id in nodes {
            if matches!(*self.node(id), Node::Variable { level } if level > self.level && level != GENERIC)
            {
                self.set(id, Node::Variable { level: to });
            }
        }
    }

    /// After a `let`. Where its value took work to make, only what can be read out of it is generic.
    pub fn generalise(&mut self, id: TypeId, is_plain_value: bool) {
        if !is_plain_value {
            self.move_deeper_variables(self.writable_parts(&[id]), self.level);
        }
        self.move_deeper_variables(self.reachable(&[id]), GENERIC);
    }

    /// An instance in which each generic variable is a type of its own, so that it fits no other.
    pub fn rigid_instance(&mut self, id: TypeId) -> TypeId {
        let instance = self.instance(id);
        for own in self.reachable(&[instance]) {
            if let Node::Variable { .. } = self.node(own) {
                let declaration = self.declare("'any", "", 0);
                self.set(own, Node::Named(declaration, Vec::new()));
            }
        }
        instance
    }

    /// Whether a value of this type may hold something that can change.
    pub fn may_hold_state(&self, id: TypeId) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![id]);
        while !pending.is_empty() {
            for own in self.reachable(&std::mem::take(&mut pending)) {
                match *self.node(own) {
                    Node::Arrow(_) => return true,
                    Node::Named(named, _)
                        if named.0 >= DeclarationId::ARRAY.0 && seen.insert(named) =>
                    {
                        if matches!(self[named].body, Body::Abstract)
                            || self[named].body.has_mutable_field()
                        {
                            return true;
                        }
                        pending.extend(self[named].body.parts());
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// `parameters` are those of the declaration that it is a part of.
    pub fn outline(&mut self, id: TypeId, parameters: &[TypeId]) -> Outline {
        let mut room = MOST_OUTLINED;
        self.outline_within(id, parameters, &mut room)
    }

    fn outline_within(&mut self, id: TypeId, parameters: &[TypeId], room: &mut usize) -> Outline {
        let id = self.expanded(id);
        let (node, Some(left)) = (self.node(id).clone(), room.checked_sub(1)) else {
            return Outline::Plain;
        };
        *room = left;
        let mut parts = || {
            nesting::descend(|| {
                node.parts()
                    .iter()
                    .map(|&part| self.outline_within(part, parameters, room))
                    .collect::<Vec<_>>()
            })
        };
        match node {
            Node::Variable { .. } | Node::Link(_) => parameters
                .iter()
                .position(|&own| own == id)
                .map_or(Outline::Plain, Outline::Parameter),
            Node::Arrow(_) => Outline::Plain,
            Node::Named(DeclarationId::LAZY, _) => Outline::Lazy(parts().remove(0).into()),
            Node::Named(DeclarationId::BYTES, _) => Outline::Bytes,
            Node::Tuple(_) => Outline::Data(parts().into()),
            Node::Named(named, _) => match (parts(), &self[named].body) {
                (_, Body::Abstract) if named.0 > DeclarationId::ARRAY.0 => Outline::Abstract,
                (parts, _) => Outline::Data(parts.into()),
            },
        }
    }
}
