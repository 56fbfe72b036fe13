//! Written types to types.

use super::{Checked, Checker};
use crate::intml::syntax::{Class, Origin, TermId, Written, WrittenId, WrittenIndex};
use crate::intml::types::{Shape, Ty};
use crate::source::Diagnostic;
use crate::source::nesting::descend;

impl Checker<'_> {
    pub(super) fn name_type(&mut self, name: &str, written: WrittenId, ty: Ty) {
        let is_first = self.named_types.insert(name.to_owned(), ty).is_none();
        let program = &mut *self.program;
        if !is_first {
            program.types.names.retain(|_, own| own != name);
        }
        // Otherwise every truth value would be of type `n`, where that is 2.
        if program.types[ty].ranks.is_none_or(|count| count > 2) {
            program.types.names.entry(ty).or_insert_with(|| name.to_owned());
        }
        if is_first && matches!(program.syntax.written[written.0 as usize].0, Written::Numeral(_)) {
            program.sizes.push((name.to_owned(), ty));
        }
    }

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
                let known = self.named_types.get(&name).copied();
                return known.ok_or_else(|| Diagnostic::error(span, self.unknown_type(&name)));
            }
            (written, _) => return Err(self.type_of_wrong_class(&written, span, class)),
        };
        let ty = self.types().make(shape);
        if self.is_sum_of_ones(id, shape) {
            self.types().enumerations.insert(ty);
        }
        Ok(ty)
    }

    /// Whether it is written as a chain such as `1 + (1 + 1)`, given that its parts have been read.
    fn is_sum_of_ones(&self, id: WrittenId, shape: Shape) -> bool {
        let written = |id: WrittenId| &self.program.syntax.written[id.0 as usize].0;
        let (&Written::Sum(left, right), Shape::Sum(a, b)) = (written(id), shape) else {
            return false;
        };
        let is_chain = |id, ty| {
            matches!(written(id), Written::Sum(..)) && self.program.types.enumerations.contains(&ty)
        };
        match [left, right].map(|half| matches!(written(half), Written::Numeral(1))) {
            [true, true] => true,
            [true, false] => is_chain(right, b),
            [false, true] => is_chain(left, a),
            [false, false] => false,
        }
    }
}
