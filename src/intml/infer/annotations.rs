//! Written types to types.

use super::{Checked, Checker};
use crate::intml::syntax::{Class, Origin, TermId, Written, WrittenId, WrittenIndex};
use crate::intml::types::{Shape, Ty};
use crate::source::Diagnostic;
use crate::source::nesting::descend;

impl Checker<'_> {
    /// For an annotation on the term `at`.
    pub(super) fn annotation_of(
        &mut self,
        at: TermId,
        written: WrittenId,
        class: Class,
    ) -> Checked<Ty> {
        self.annotation(written, class).map_err(|error| match self.program.syntax[at].origin {
            Origin::File => error,
            origin => error.in_source(self.program.source(origin)),
        })
    }

    pub(super) fn annotation(&mut self, id: WrittenId, class: Class) -> Checked<Ty> {
        use Class::{Upper, Working};
        let (written, span) = self.program.syntax.written[id.0 as usize].clone();
        let mut part = |id, class| descend(|| self.annotation(id, class));
        let shape = match (written, class) {
            (Written::Sum(a, b), Working) => Shape::Sum(part(a, class)?, part(b, class)?),
            (Written::Product(a, b), Working) => Shape::Product(part(a, class)?, part(b, class)?),
            (Written::Function(a, b), Working) => Shape::Function(part(a, class)?, part(b, class)?),
            (Written::Product(a, b), Upper) => Shape::Tensor(part(a, class)?, part(b, class)?),
            (Written::Box(content), Upper) => Shape::Box(part(content, Working)?),
            (Written::Lolli { index, from, to }, Upper) => {
                let (from, to) = (part(from, class)?, part(to, class)?);
                let index = match index {
                    WrittenIndex::One => Ty::ONE,
                    WrittenIndex::Given(index) => part(index, Working)?,
                    WrittenIndex::Inferred => self.fresh(Working),
                };
                Shape::Lolli { index, from, to }
            }
            (Written::Variable(name), _) => {
                let types = &mut self.program.types;
                return Ok(*self
                    .type_variables
                    .entry((name, class))
                    .or_insert_with(|| types.fresh(class)));
            }
            (Written::Numeral(count), Working) => return Ok(self.types().numeral(count)),
            (Written::Named(name), Working) => {
                let message = || {
                    format!(
                        "there is no type `{name}`: declare it with `type {name} = 8;`, or write `'{name}` for a variable"
                    )
                };
                return self
                    .named_types
                    .get(&name)
                    .copied()
                    .ok_or_else(|| Diagnostic::error(span, message()));
            }
            (_, Working) => {
                return Err(Diagnostic::error(
                    span,
                    "expected a working-class type, but this belongs to the upper class",
                ));
            }
            (_, Upper) => {
                let message = "expected an upper-class type, but this belongs to the working class: put it in a box, `[ … ]`";
                return Err(Diagnostic::error(span, message));
            }
        };
        Ok(self.types().make(shape))
    }
}
