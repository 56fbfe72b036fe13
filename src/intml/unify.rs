//! Solving equations between types, and substituting what was found.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::mem::discriminant;

use super::syntax::Class;
use super::types::{Shape, Ty, Types};
use crate::source::nesting::descend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Different,
    /// A type would have to contain itself.
    Circular,
}

/// Variables with their replacements. It also remembers every type that it has been applied to.
pub type Substitution = HashMap<Ty, Ty>;

impl Types {
    /// Follows what is known of the outermost layer.
    pub fn resolve(&mut self, mut ty: Ty) -> Ty {
        loop {
            self.work += 1;
            match self[ty].shape {
                Shape::Variable(id, _) if let Some(bound) = self.bindings[id as usize] => {
                    ty = bound
                }
                Shape::Messages(flow, of) => {
                    let known = self.resolve(of);
                    if known == of {
                        return ty;
                    }
                    ty = self.messages(flow, known);
                }
                _ => return ty,
            }
        }
    }

    pub fn bind(&mut self, variable: Ty, to: Ty) {
        if let Shape::Variable(id, _) = self[variable].shape {
            self.bindings[id as usize] = Some(to);
        }
    }

    pub fn is_variable(&self, ty: Ty) -> bool {
        matches!(self[ty].shape, Shape::Variable(..))
    }

    /// The open variables of these types, from left to right, each once.
    pub fn variables(&mut self, of: &[Ty]) -> Vec<Ty> {
        let (mut pending, mut seen, mut found): (Vec<_>, _, _) =
            (of.iter().rev().copied().collect(), HashSet::new(), Vec::new());
        while let Some(ty) = pending.pop() {
            let ty = self.resolve(ty);
            if self[ty].has_variables && seen.insert(ty) {
                found.extend(self.is_variable(ty).then_some(ty));
                pending.extend(self[ty].shape.parts().rev());
            }
        }
        found
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Clash> {
        let (mut pending, mut seen) = (vec![(a, b)], HashSet::new());
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.resolve(a), self.resolve(b));
            if a == b || !seen.insert((a, b)) {
                continue;
            }
            match (self[a].shape, self[b].shape) {
                (Shape::Variable(..), _) | (_, Shape::Variable(..)) => {
                    let (variable, other) = if self.is_variable(a) { (a, b) } else { (b, a) };
                    if self.variables(&[other]).contains(&variable) {
                        return Err(Clash::Circular);
                    }
                    self.bind(variable, other);
                }
                (Shape::Messages(one, _), Shape::Messages(other, _)) if one != other => {
                    return Err(Clash::Different);
                }
                (one, other) if discriminant(&one) == discriminant(&other) => {
                    pending.extend(one.parts().zip(other.parts()))
                }
                _ => return Err(Clash::Different),
            }
        }
        Ok(())
    }

    /// With all that is known put in, and `open` deciding on each variable that `known` lacks.
    fn rewrite(&mut self, ty: Ty, known: &mut Substitution, open: fn(&mut Self, Ty) -> Ty) -> Ty {
        let ty = self.resolve(ty);
        if !self[ty].has_variables {
            return ty;
        }
        if let Some(&done) = known.get(&ty) {
            return done;
        }
        let rewritten = if self.is_variable(ty) {
            open(self, ty)
        } else {
            let Ok(shape) = descend(|| {
                self[ty].shape.try_map(|part| Ok::<_, Infallible>(self.rewrite(part, known, open)))
            });
            self.make(shape)
        };
        known.insert(ty, rewritten);
        rewritten
    }

    pub fn substitute(&mut self, ty: Ty, known: &mut Substitution) -> Ty {
        self.rewrite(ty, known, |_, variable| variable)
    }

    /// With all that is known put in.
    pub fn settle(&mut self, ty: Ty) -> Ty {
        self.substitute(ty, &mut Substitution::new())
    }

    /// As at run time: a variable that is still open is `1`, or `[1]` in the upper class.
    pub fn ground(&mut self, ty: Ty, known: &mut Substitution) -> Ty {
        self.rewrite(ty, known, |types, variable| match types[variable].shape {
            Shape::Variable(_, Class::Upper) => types.make(Shape::Box(Ty::ONE)),
            _ => Ty::ONE,
        })
    }
}
