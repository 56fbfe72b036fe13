//! Solving the inequalities: each index variable is the sum of its lower bounds.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Checked, Checker};
use crate::intml::embedding::Embedding;
use crate::intml::notation::Style;
use crate::intml::syntax::{BinderId, TermId};
use crate::intml::types::{Shape, Ty, Types};
use crate::intml::unify::Substitution;
use crate::source::Diagnostic;
use crate::source::nesting::descend;

const MOST_LINKS_SHOWN: usize = 8;

/// The values of `lower` must fit in `index`, for the sake of a use of `binder`.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub lower: Ty,
    pub index: Ty,
    pub binder: BinderId,
    pub at: TermId,
}

impl Checker<'_> {
    /// Binds every index variable but those in `kept`, whose bounds stay in `self.bounds`.
    pub(super) fn solve(&mut self, definition: TermId, kept: &[Ty]) -> Checked<()> {
        let kept: HashSet<_> = kept.iter().copied().collect();
        let (mut on_variables, mut on_fixed): (BTreeMap<Ty, Vec<Bound>>, _) =
            (BTreeMap::new(), Vec::new());
        let mut pending = std::mem::take(&mut self.bounds);
        pending.reverse();
        while let Some(bound) = pending.pop() {
            self.within_limit(definition)?;
            let index = self.types().resolve(bound.index);
            if kept.contains(&index) {
                self.bounds.push(bound);
            } else if self.program.types.is_variable(index) {
                on_variables.entry(index).or_default().push(bound);
            } else {
                match self.narrowed(bound) {
                    Some(parts) => pending.extend(parts),
                    None => on_fixed.push(bound),
                }
            }
        }
        let mut solver = Solver {
            types: &mut self.program.types,
            unsolved: on_variables,
            open: HashMap::new(),
            path: Vec::new(),
            done: Substitution::new(),
        };
        while let Some((&variable, _)) = solver.unsolved.first_key_value() {
            if let Err(Cycle(cycle)) = solver.solved(variable) {
                return Err(self.unbounded(definition, &cycle));
            }
        }
        for bound in on_fixed {
            self.check_fit(bound)?;
        }
        let mut distinct = HashSet::new();
        let (types, known) = (&mut self.program.types, &mut Substitution::new());
        self.bounds.retain(|bound| {
            distinct.insert([bound.lower, bound.index].map(|ty| types.substitute(ty, known)))
        });
        Ok(())
    }

    /// Where a stated index has variables inside, the bound is passed on to them.
    fn narrowed(&mut self, bound: Bound) -> Option<Vec<Bound>> {
        let (lower, index) = (self.types().settle(bound.lower), self.types().settle(bound.index));
        let types = &mut self.program.types;
        let half = match (types[lower].shape, types[index].shape) {
            _ if lower == index => return Some(Vec::new()),
            _ if !types[index].has_variables => return None,
            (Shape::Product(a, b), Shape::Product(c, d)) => {
                return Some(
                    [(a, c), (b, d)].map(|(lower, index)| Bound { lower, index, ..bound }).into(),
                );
            }
            (_, Shape::Sum(a, b) | Shape::Product(a, b)) => {
                [b, a].into_iter().find(|&half| types.is_variable(half))?
            }
            _ => return None,
        };
        (!types.variables(&[lower]).contains(&half)).then(|| vec![Bound { index: half, ..bound }])
    }

    /// The index of each variable of `cycle` has to hold that of the next, and the last the first's.
    fn unbounded(&self, definition: TermId, cycle: &[Bound]) -> Diagnostic {
        let syntax = &self.program.syntax;
        let name = |position: usize| syntax.name(cycle[position % cycle.len()].binder);
        let message = format!(
            "no space bound can be inferred for this term: what must be remembered while `{}` is asked would have to contain itself",
            name(0)
        );
        let mut error = self.program.error(definition, message);
        for (position, bound) in cycle.iter().enumerate().take(MOST_LINKS_SHOWN) {
            let places = [
                (syntax[bound.binder].origin, syntax[bound.binder].span),
                (syntax[bound.at].origin, syntax[bound.at].span),
            ];
            let label = match cycle.len() {
                1 => format!("the index of `{}` must hold itself, and more", name(0)),
                _ => format!(
                    "{}. the index of `{}` must hold that of `{}`",
                    position + 1,
                    name(position),
                    name(position + 1)
                ),
            };
            if let Some((_, span)) =
                places.into_iter().find(|own| own.0 == syntax[definition].origin)
            {
                error = error.with_related(span, label);
            }
        }
        error
    }

    /// A stated index must be large enough. One with variables is checked again at each use.
    fn check_fit(&mut self, bound: Bound) -> Checked<()> {
        let (lower, index) = (self.types().settle(bound.lower), self.types().settle(bound.index));
        let types = &mut self.program.types;
        if types[lower].has_variables || types[index].has_variables {
            self.bounds.push(bound);
        }
        let least = types.ground(lower, &mut Substitution::new());
        if types[index].has_variables || Embedding::find(types, least, index).is_some() {
            return Ok(());
        }
        let [needed, stated] = types.print_all([lower, index], Style::Short);
        let name = self.program.syntax.name(bound.binder);
        let message = format!(
            "`{name}` needs space for the index `{needed}`, but its type allows only `{stated}`: write `-->` to have the index inferred"
        );
        Err(self.program.error(bound.at, message))
    }
}

struct Cycle(Vec<Bound>);

struct Solver<'a> {
    types: &'a mut Types,
    unsolved: BTreeMap<Ty, Vec<Bound>>,
    /// The bounds that are being solved, and the position there of each one's variable.
    path: Vec<Bound>,
    open: HashMap<Ty, usize>,
    done: Substitution,
}

impl Solver<'_> {
    fn solved(&mut self, ty: Ty) -> Result<Ty, Cycle> {
        let ty = self.types.resolve(ty);
        if !self.types[ty].has_variables {
            return Ok(ty);
        } else if let Some(&done) = self.done.get(&ty) {
            return Ok(done);
        } else if let Some(&first) = self.open.get(&ty) {
            return Err(Cycle(self.path.split_off(first)));
        }
        let solved = descend(|| match self.unsolved.remove(&ty) {
            Some(bounds) => {
                self.open.insert(ty, self.path.len());
                let (mut seen, mut summands) = (HashSet::new(), Vec::new());
                for bound in bounds {
                    let lower = self.types.resolve(bound.lower);
                    if lower != ty {
                        self.path.push(bound);
                        summands.push(self.solved(lower)?);
                        self.path.pop();
                    }
                }
                summands.retain(|&summand| seen.insert(summand));
                self.open.remove(&ty);
                let sum = summands
                    .into_iter()
                    .reduce(|sum, next| self.types.sum(sum, next))
                    .unwrap_or(ty);
                if sum != ty {
                    self.types.bind(ty, sum);
                }
                Ok(sum)
            }
            None => {
                let shape = self.types[ty].shape.try_map(|part| self.solved(part))?;
                Ok(self.types.make(shape))
            }
        })?;
        self.done.insert(ty, solved);
        Ok(solved)
    }
}
