//! The rules of the working class.

use super::{Checked, Checker};
use crate::intml::program::Builtin;
use crate::intml::syntax::Class::Working;
use crate::intml::syntax::{BinderId, Term, TermId};
use crate::intml::types::{Shape, Ty};
use crate::source::nesting::descend;

impl Checker<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, at: TermId) -> Ty {
        let any = self.fresh(Working);
        if builtin != Builtin::Eq {
            self.counted.push((any, at));
        }
        let result = match builtin {
            Builtin::Min => return any,
            Builtin::Succ => any,
            Builtin::Eq => self.types().make(Shape::Function(any, Ty::TWO)),
        };
        self.types().make(Shape::Function(any, result))
    }

    pub(super) fn infer_working(&mut self, term: TermId) -> Checked<Ty> {
        let ty = self.fresh(Working);
        self.working(term, ty).map(|()| ty)
    }

    /// Checks a term that must be a sum or a pair, and gives the two parts of its type.
    pub(super) fn taken_apart(
        &mut self,
        term: TermId,
        shape: fn(Ty, Ty) -> Shape,
    ) -> Checked<[Ty; 2]> {
        let (found, halves) =
            (self.infer_working(term)?, [self.fresh(Working), self.fresh(Working)]);
        let whole = self.types().make(shape(halves[0], halves[1]));
        self.agree(term, found, whole).map(|()| halves)
    }

    fn working_with(
        &mut self,
        binders: &[(BinderId, Ty)],
        body: TermId,
        expected: Ty,
    ) -> Checked<()> {
        self.with(binders, Working, |checker| checker.working(body, expected))
    }

    pub(super) fn working(&mut self, id: TermId, expected: Ty) -> Checked<()> {
        descend(|| match self.begin(id, expected)? {
            Term::Name(name) => self.name(id, &name, Working, expected).map(drop),
            Term::Unit | Term::Print(_) => self.agree(id, Ty::ONE, expected),
            Term::Pair(parts) => {
                let halves = self.halves(id, expected, Working, Shape::Product)?;
                parts.into_iter().zip(halves).try_for_each(|(part, ty)| self.working(part, ty))
            }
            Term::Inject(side, content) => {
                let halves = self.halves(id, expected, Working, Shape::Sum)?;
                self.working(content, halves[side as usize])
            }
            Term::Fun { binder, annotation, body } => {
                let [from, to] = self.halves(id, expected, Working, Shape::Function)?;
                if let Some(written) = annotation {
                    let stated = self.annotation_of(id, written, Working)?;
                    let stated = self.types().make(Shape::Function(stated, to));
                    self.agree(id, stated, expected)?;
                }
                self.working_with(&[(binder, from)], body, to)
            }
            Term::Apply(function, argument) => {
                let [from, to] = self.taken_apart(function, Shape::Function)?;
                self.working(argument, from)?;
                self.agree(id, to, expected)
            }
            Term::Equal([left, right]) => {
                let compared = self.infer_working(left)?;
                self.working(right, compared)?;
                self.agree(id, Ty::TWO, expected)
            }
            Term::Case { scrutinee, branches } => {
                let halves = self.taken_apart(scrutinee, Shape::Sum)?;
                (branches.into_iter().zip(halves)).try_for_each(|((binder, body), ty)| {
                    self.working_with(&[(binder, ty)], body, expected)
                })
            }
            Term::Let { binder, value, body } => {
                let ty = self.infer_working(value)?;
                self.working_with(&[(binder, ty)], body, expected)
            }
            Term::LetPair { binders, value, body } => {
                let halves = self.taken_apart(value, Shape::Product)?;
                self.working_with(
                    &[(binders[0], halves[0]), (binders[1], halves[1])],
                    body,
                    expected,
                )
            }
            Term::LetBox { binder, value, body } => {
                let content = self.fresh(Working);
                let boxed = self.types().make(Shape::Box(content));
                self.enclosures += 1;
                self.upper(value, boxed)?;
                self.enclosures -= 1;
                self.working_with(&[(binder, content)], body, expected)
            }
            Term::Iterate { binder, start, body } => {
                let state = self.infer_working(start)?;
                let verdict = self.types().sum(expected, state);
                self.working_with(&[(binder, state)], body, verdict)
            }
            Term::Annotated(inner, written) => {
                let stated = self.annotation_of(id, written, Working)?;
                self.working(inner, stated)?;
                self.agree(id, stated, expected)
            }
            Term::Box(_) => Err(self.wrong_class(id, Working, "a box belongs to the upper class")),
            Term::Copy { .. } | Term::Hack { .. } => {
                Err(self.wrong_class(id, Working, "`copy` and `hack` belong to the upper class"))
            }
        })
    }
}
