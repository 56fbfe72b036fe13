//! The rules of the upper class, with the index that each free variable needs.

use std::collections::BTreeMap;

use super::indexes::Bound;
use super::{Checked, Checker};
use crate::intml::syntax::Class::{Upper, Working};
use crate::intml::syntax::{BinderId, Term, TermId};
use crate::intml::types::{Flow, Shape, Ty};
use crate::source::nesting::descend;

#[derive(Clone, Copy)]
pub struct Need {
    index: Ty,
    used_at: TermId,
}

pub type Needs = BTreeMap<BinderId, Need>;

impl Checker<'_> {
    /// The needs of two terms that must share no variable.
    fn disjoint(&self, mut first: Needs, second: Needs) -> Checked<Needs> {
        for (binder, need) in second {
            if let Some(earlier) = first.insert(binder, need) {
                let name = self.program.syntax.name(binder);
                let message = format!(
                    "`{name}` is used twice, but an upper-class variable can be used only once: \
                     write `copy {name} as {name}1, {name}2 in` first, and use each copy once"
                );
                let first_use = self.program.syntax[earlier.used_at].span;
                return Err(self
                    .program
                    .error(need.used_at, message)
                    .with_related(first_use, "its first use"));
            }
        }
        Ok(first)
    }

    fn multiplied(&mut self, mut needs: Needs, by: Ty) -> Needs {
        needs.values_mut().for_each(|need| need.index = self.types().product(by, need.index));
        needs
    }

    fn require(&mut self, index: Ty, binder: BinderId, need: Option<Need>) {
        self.bounds.extend(need.map(|need| Bound {
            lower: need.index,
            index,
            binder,
            at: need.used_at,
        }));
    }

    fn upper_with(
        &mut self,
        binders: &[(BinderId, Ty)],
        body: TermId,
        expected: Ty,
    ) -> Checked<Needs> {
        self.with(binders, Upper, |checker| checker.upper(body, expected))
    }

    /// Checks a term that must have the type `wanted`, blaming the term itself if it has not.
    fn upper_as(&mut self, term: TermId, wanted: Shape) -> Checked<Needs> {
        let (found, wanted) = (self.fresh(Upper), self.types().make(wanted));
        let needs = self.upper(term, found)?;
        self.agree(term, found, wanted).map(|()| needs)
    }

    fn boxed(&mut self, at: TermId, expected: Ty) -> Checked<Ty> {
        let content = self.fresh(Working);
        let boxed = self.types().make(Shape::Box(content));
        self.agree(at, boxed, expected).map(|()| content)
    }

    pub(super) fn upper(&mut self, id: TermId, expected: Ty) -> Checked<Needs> {
        descend(|| match self.begin(id, expected)? {
            Term::Name(name) => {
                let local = self.name(id, &name, Upper, expected)?;
                Ok(local
                    .map(|binder| (binder, Need { index: Ty::ONE, used_at: id }))
                    .into_iter()
                    .collect())
            }
            Term::Box(content) => {
                let ty = self.boxed(id, expected)?;
                self.working(content, ty).map(|()| Needs::new())
            }
            Term::Pair([left, right]) => {
                let halves = self.halves(id, expected, Upper, Shape::Tensor)?;
                let (left, right) = (self.upper(left, halves[0])?, self.upper(right, halves[1])?);
                self.disjoint(left, right)
            }
            Term::Fun { binder, annotation, body } => {
                let from = match annotation {
                    Some(written) => self.annotation_of(id, written, Upper)?,
                    None => self.fresh(Upper),
                };
                let (index, to) = (self.fresh(Working), self.fresh(Upper));
                let function = self.types().make(Shape::Lolli { index, from, to });
                self.agree(id, function, expected)?;
                let mut needs = self.upper_with(&[(binder, from)], body, to)?;
                self.require(index, binder, needs.remove(&binder));
                Ok(needs)
            }
            Term::Apply(function, argument) => {
                let (index, from, to) = (self.fresh(Working), self.fresh(Upper), self.fresh(Upper));
                let outside = self.upper_as(function, Shape::Lolli { index, from, to })?;
                let inside = self.upper(argument, from)?;
                self.agree(id, to, expected)?;
                let inside = self.multiplied(inside, index);
                self.disjoint(outside, inside)
            }
            Term::LetBox { binder, value, body } => {
                let content = self.fresh(Working);
                let outside = self.upper_as(value, Shape::Box(content))?;
                self.boxed(id, expected)?;
                let inside = self
                    .with(&[(binder, content)], Working, |checker| checker.upper(body, expected))?;
                let inside = self.multiplied(inside, content);
                self.disjoint(outside, inside)
            }
            Term::LetPair { binders, value, body } => {
                let (left, right, index) =
                    (self.fresh(Upper), self.fresh(Upper), self.fresh(Working));
                let inside = self.upper_as(value, Shape::Tensor(left, right))?;
                let mut outside =
                    self.upper_with(&[(binders[0], left), (binders[1], right)], body, expected)?;
                binders
                    .into_iter()
                    .for_each(|binder| self.require(index, binder, outside.remove(&binder)));
                self.program.joint_indexes.insert((id, binders[0]), index);
                let inside = self.multiplied(inside, index);
                self.disjoint(inside, outside)
            }
            Term::Copy { binders, value, body } => {
                let copied = self.fresh(Upper);
                let inside = self.upper(value, copied)?;
                let mut outside =
                    self.upper_with(&binders.map(|binder| (binder, copied)), body, expected)?;
                let [left, right] = binders
                    .map(|binder| outside.remove(&binder).map_or(Ty::ONE, |need| need.index));
                let index = self.types().sum(left, right);
                let inside = self.multiplied(inside, index);
                self.disjoint(inside, outside)
            }
            Term::Case { scrutinee, branches } => self.case(id, scrutinee, branches, expected),
            Term::Hack { function, annotation } => {
                let stated = self.annotation_of(id, annotation, Upper)?;
                let [question, answer] = Flow::BOTH.map(|flow| self.types().messages(flow, stated));
                let behaviour = self.types().make(Shape::Function(question, answer));
                self.working(function, behaviour)?;
                self.agree(id, stated, expected).map(|()| Needs::new())
            }
            Term::Annotated(inner, written) => {
                let stated = self.annotation_of(id, written, Upper)?;
                let needs = self.upper(inner, stated)?;
                self.agree(id, stated, expected).map(|()| needs)
            }
            _ => {
                let found =
                    format!("`{}` belongs to the working class", self.program.excerpt(id, 30));
                Err(self.wrong_class(id, Upper, &found))
            }
        })
    }

    /// The condition can be computed again, so nothing has to be remembered of it.
    fn case(
        &mut self,
        id: TermId,
        scrutinee: TermId,
        branches: [(BinderId, TermId); 2],
        expected: Ty,
    ) -> Checked<Needs> {
        let halves = self.taken_apart(scrutinee, Shape::Sum)?;
        let mut joined = Needs::new();
        for ((binder, body), ty) in branches.into_iter().zip(halves) {
            for (variable, need) in
                self.with(&[(binder, ty)], Working, |checker| checker.upper(body, expected))?
            {
                let index = joined
                    .entry(variable)
                    .or_insert_with(|| Need { index: self.fresh(Working), ..need })
                    .index;
                self.require(index, variable, Some(need));
                self.program.joint_indexes.insert((id, variable), index);
            }
        }
        Ok(joined)
    }
}
