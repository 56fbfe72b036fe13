//! A file that is one run. Each of its phrases ends in a halt, after which the next can be started.

use super::{Compiler, Position};
use crate::frames::code::{CompiledPhrase, Op, Shape, ShapeId};
use crate::frames::term::program::{OtherText, Program};

impl Compiler<'_> {
    /// Of the library, only what the program needs is compiled.
    pub(super) fn phrases(&mut self, program: &Program) {
        let own = (0..program.phrases.len())
            .filter(|&index| program.phrases[index].span.start < OtherText::LIBRARY_BASE);
        let needed = program.needed_by(own);
        let declarations = needed.iter().flat_map(|&index| program.declarations_of(index));
        let names = declarations
            .flat_map(|id| program.terms[id].declarations())
            .map(|(name, _)| name)
            .collect();
        let old = self.code.shape(ShapeId::TOP_LEVEL);
        self.code.shapes[0] = Shape {
            is_permanent: true,
            ..Shape::new(old.kind.clone(), names, old.parent, old.span)
        };
        for index in needed {
            let (phrase, start) = (&program.phrases[index], self.address());
            self.term(phrase.term, Position::default());
            self.finish(Op::Halt, phrase.span);
            let (top_level, declared) = (self.code.shape(ShapeId::TOP_LEVEL), self.here.visible);
            let answer = phrase.answer.and_then(|name| top_level.slot_of(name, declared));
            self.code.phrases.push(CompiledPhrase {
                index,
                start,
                halt: self.address() - 1,
                declared,
                answer,
            });
        }
    }
}
