//! Making two types the same.

use super::{Node, TypeId, Types};
use crate::source::nesting;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// These two parts differ.
    Differ([TypeId; 2]),
    /// A type would have to contain itself.
    Circular,
}

impl Types {
    pub fn unify(&mut self, left: TypeId, right: TypeId) -> Result<(), Clash> {
        let (left, right) = (self.find(left), self.find(right));
        match (self.node(left), self.node(right)) {
            _ if left == right => return Ok(()),
            (&Node::Variable { level }, _) => return self.bind(left, level, right),
            (_, &Node::Variable { level }) => return self.bind(right, level, left),
            _ => {}
        }
        let (a, b) = (self.expanded(left), self.expanded(right));
        let pairs: Vec<_> = self
            .node(a)
            .parts()
            .iter()
            .copied()
            .zip(self.node(b).parts().iter().copied())
            .collect();
        match (self.node(a), self.node(b)) {
            _ if a == b => return Ok(()),
            (Node::Variable { .. }, _) => {
                return self.unify(a, right).or_else(|_| self.unify(a, b));
            }
            (_, Node::Variable { .. }) => return self.unify(left, b).or_else(|_| self.unify(a, b)),
            (Node::Arrow(_), Node::Arrow(_)) => {}
            (Node::Tuple(some), Node::Tuple(others)) if some.len() == others.len() => {}
            (Node::Named(one, _), Node::Named(other, _)) if one == other => {}
            _ => return Err(Clash::Differ([a, b])),
        }
        pairs
            .into_iter()
            .try_for_each(|(left, right)| nesting::descend(|| self.unify(left, right)))?;
        // As in OCaml, a type takes on the abbreviation that it has met.
        let (plain, other) = if a == left {
            (self.find(a), self.find(right))
        } else {
            (self.find(b), self.find(left))
        };
        let is_abbreviated = a != left || b != right;
        if plain != other && !(is_abbreviated && self.reachable(&[other]).contains(&plain)) {
            self.set(plain, Node::Link(other));
        }
        Ok(())
    }

    fn bind(&mut self, variable: TypeId, level: u32, to: TypeId) -> Result<(), Clash> {
        let parts = self.reachable(&[to]);
        if parts.contains(&variable) {
            return Err(Clash::Circular);
        }
        for part in parts {
            if matches!(*self.node(part), Node::Variable { level: own } if own > level) {
                self.set(part, Node::Variable { level });
            }
        }
        if let (Some(name), Node::Variable { .. }) =
            (self.written.get(&variable).cloned(), self.node(to))
        {
            self.written.entry(to).or_insert(name);
        }
        if matches!(self.node(to), Node::Variable { .. })
            && self.weak.contains_key(&variable)
            && !self.weak.contains_key(&to)
        {
            // The variable that has a number already is the one to stay.
            self.set(to, Node::Link(variable));
        } else {
            self.set(variable, Node::Link(to));
        }
        Ok(())
    }
}
