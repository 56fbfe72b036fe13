//! Types with unification, and generalisation by levels.

use std::collections::HashMap;

use crate::source::{nesting, shortened, type_variable};

/// The visits to terms and types that checking one file may take. Types can double at each `let`.
const FUEL: u32 = 5_000_000;
const GENERIC: u32 = u32::MAX;
const LONGEST_PRINTED: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(usize);

impl Type {
    pub const INT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const TEXT: Self = Self(2);
    pub const UNIT: Self = Self(3);
}

#[derive(Clone, Copy)]
enum Node {
    Base(&'static str),
    Variable { level: u32 },
    Link(Type),
    Arrow(Type, Type),
}

pub struct OutOfFuel;

pub type Fuelled<T> = Result<T, OutOfFuel>;

pub struct Types {
    nodes: Vec<Node>,
    /// How many `let` values enclose the term being checked.
    pub level: u32,
    fuel: u32,
}

impl Types {
    pub fn new() -> Self {
        Self {
            nodes: ["int", "bool", "string", "unit"].map(Node::Base).into(),
            level: 0,
            fuel: FUEL,
        }
    }

    pub fn spend(&mut self, fuel: usize) -> Fuelled<()> {
        self.fuel = self.fuel.checked_sub(fuel as u32).ok_or(OutOfFuel)?;
        Ok(())
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() - 1)
    }

    pub fn fresh(&mut self) -> Type {
        self.add(Node::Variable { level: self.level })
    }

    pub fn arrow(&mut self, from: Type, to: Type) -> Type {
        self.add(Node::Arrow(from, to))
    }

    fn resolve(&self, mut ty: Type) -> (Type, Node) {
        while let Node::Link(target) = self.nodes[ty.0] {
            ty = target;
        }
        (ty, self.nodes[ty.0])
    }

    /// Calls `visit` on each variable in `ty`, with its level.
    fn variables(&mut self, ty: Type, mut visit: impl FnMut(Type, &mut u32)) -> Fuelled<()> {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            self.spend(1)?;
            match &mut self.nodes[ty.0] {
                Node::Variable { level } => visit(ty, level),
                Node::Link(target) => pending.push(*target),
                Node::Arrow(from, to) => pending.extend([*from, *to]),
                Node::Base(_) => {}
            }
        }
        Ok(())
    }

    /// Tells whether the two could be made equal.
    pub fn unify(&mut self, a: Type, b: Type) -> Fuelled<bool> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            self.spend(1)?;
            match (self.resolve(a), self.resolve(b)) {
                ((a, _), (b, _)) if a == b => {}
                ((variable, Node::Variable { level }), (other, _))
                | ((other, _), (variable, Node::Variable { level })) => {
                    let mut occurs = false;
                    self.variables(other, |inner, inner_level| {
                        occurs |= inner == variable;
                        *inner_level = level.min(*inner_level);
                    })?;
                    if occurs {
                        return Ok(false);
                    }
                    self.nodes[variable.0] = Node::Link(other);
                }
                ((_, Node::Arrow(a, b)), (_, Node::Arrow(c, d))) => {
                    pending.extend([(b, d), (a, c)])
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn generalise(&mut self, ty: Type) -> Fuelled<()> {
        let current = self.level;
        self.variables(ty, |_, level| *level = if *level > current { GENERIC } else { *level })
    }

    pub fn instantiate(&mut self, ty: Type) -> Fuelled<Type> {
        self.copy(ty, &mut HashMap::new())
    }

    fn copy(&mut self, ty: Type, copies: &mut HashMap<Type, Type>) -> Fuelled<Type> {
        self.spend(1)?;
        let (ty, node) = self.resolve(ty);
        if let Some(&copy) = copies.get(&ty) {
            return Ok(copy);
        }
        let copy = match node {
            Node::Variable { level: GENERIC } => self.fresh(),
            Node::Arrow(from, to) => nesting::descend(|| {
                let (from, to) = (self.copy(from, copies)?, self.copy(to, copies)?);
                Ok(self.arrow(from, to))
            })?,
            _ => return Ok(ty),
        };
        copies.insert(ty, copy);
        Ok(copy)
    }

    /// Writes types that share their variables' names.
    pub fn print<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        let mut variables = Vec::new();
        types.map(|ty| {
            let mut out = String::new();
            self.write(ty, false, &mut variables, &mut out);
            shortened(&out, LONGEST_PRINTED)
        })
    }

    fn write(&self, ty: Type, bracket_arrow: bool, variables: &mut Vec<Type>, out: &mut String) {
        if out.len() > LONGEST_PRINTED {
            return;
        }
        match self.resolve(ty) {
            (_, Node::Base(name)) => out.push_str(name),
            (_, Node::Arrow(from, to)) => {
                out.extend(bracket_arrow.then_some('('));
                self.write(from, true, variables, out);
                out.push_str(" -> ");
                self.write(to, false, variables, out);
                out.extend(bracket_arrow.then_some(')'));
            }
            (variable, _) => {
                let index =
                    variables.iter().position(|&seen| seen == variable).unwrap_or_else(|| {
                        variables.push(variable);
                        variables.len() - 1
                    });
                out.push_str(&type_variable(index));
            }
        }
    }
}
