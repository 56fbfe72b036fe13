//! Working-class terms to instructions.

mod calls;
mod writer;

use writer::Writer;

use super::code::{Address, Body, Instruction, Operand, Routine, RoutineId};
use super::machine::Value;
use super::program::{Definition, DefinitionId, Referent, Use};
use super::specialise::{At, Builder, Built};
use super::syntax::{BinderId, Class, Term, TermId};
use super::types::{Flow, Ty};
use crate::source::grouped;
use crate::source::nesting::descend;

/// The nodes in a type that `min`, `succ` or `=` walk, which bounds the work of one step.
pub const LARGEST_WALKED_TYPE: u32 = 100_000;
const LONGEST_WORD: u64 = 65_536;
const UNIT: Operand = Operand::Constant(Value::UNIT);

impl Builder<'_> {
    /// The working-class variables that a term uses without binding them.
    pub fn free_locals(&mut self, term: TermId) -> Vec<BinderId> {
        if let Some(known) = self.free_locals.get(&term) {
            return known.clone();
        }
        let syntax = &self.program.syntax;
        let own: &[BinderId] = match &syntax[term].term {
            Term::Fun { binder, .. }
            | Term::Let { binder, .. }
            | Term::LetBox { binder, .. }
            | Term::Iterate { binder, .. } => &[*binder],
            Term::LetPair { binders, .. } | Term::Copy { binders, .. } => binders,
            Term::Case { branches, .. } => &branches.map(|(binder, _)| binder),
            _ => &[],
        };
        let mut free: Vec<_> = syntax[term]
            .term
            .children()
            .into_iter()
            .flat_map(|child| descend(|| self.free_locals(child)))
            .collect();
        if let Some(&Referent::Local(binder)) = self.program.referents.get(&term) {
            free.push(binder);
        }
        free.retain(|binder| !own.contains(binder));
        free.sort_unstable();
        free.dedup();
        if matches!(syntax[term].term, Term::Fun { .. }) {
            self.free_locals.insert(term, free.clone());
        }
        free
    }

    /// Declares a routine. Its code is written later, so that no routine's is inside another's.
    pub fn routine(
        &mut self,
        body: Body,
        parameters: Vec<BinderId>,
        definition: Option<DefinitionId>,
    ) -> RoutineId {
        let at = body.at();
        let parameter_types = parameters
            .iter()
            .map(|binder| self.ground(at, self.program.binder_types[binder]))
            .collect();
        self.code.routines.push(Routine {
            body,
            parameters,
            parameter_types,
            definition,
            entry: 0,
            slots: 0,
        });
        let id = RoutineId(self.code.routines.len() as u32 - 1);
        self.unwritten.push(id);
        id
    }

    /// Writes the entry's own routine, and gives the type of its result.
    pub fn main(&mut self, at: At, definition: &Definition) -> Built<Ty> {
        let (id, ty) = (self.routine(Body::Term(at), Vec::new(), None), self.type_of(at));
        if definition.class == Class::Working {
            return Ok(ty);
        }
        self.unwritten.clear();
        let (root, answer) = (self.root(at)?, self.types.messages(Flow::Answer, ty));
        let positions =
            self.types.word_positions(ty).filter(|_| self.program.use_of(definition) == Use::Word);
        if !self.program.is_resized
            && positions.is_some_and(|positions| {
                self.types[positions].ranks.is_none_or(|count| count > LONGEST_WORD)
            })
        {
            let message = format!(
                "this word is longer than the limit of {} bits: ask for single bits",
                grouped(LONGEST_WORD)
            );
            return Err(self.program.error(at.term, message));
        }
        let mut writer = Writer::new(self);
        let (result, result_type) = match positions {
            Some(positions) => {
                writer.emit(at, Ty::ONE, Instruction::Spell { root, positions });
                (UNIT, Ty::ONE)
            }
            None => {
                let message = definition
                    .message
                    .map_or(Ok(UNIT), |message| writer.term(at.with(message), None))?;
                (
                    writer.produce(at, answer, None, |to| Instruction::Ask { to, root, message }),
                    answer,
                )
            }
        };
        writer.emit(at, result_type, Instruction::Return(result));
        writer.builder.code.routines[id.0 as usize].slots = writer.slots;
        Ok(result_type)
    }

    pub fn write_routines(&mut self) -> Built<()> {
        while let Some(id) = self.unwritten.pop() {
            let (routine, entry) =
                (self.code.routine(id).clone(), self.code.instructions.len() as Address);
            let mut writer = Writer::new(self);
            for (&binder, &ty) in routine.parameters.iter().zip(&routine.parameter_types) {
                let slot = writer.slot();
                writer.bind(binder, Operand::Slot(slot), ty);
            }
            writer.body(routine.body)?;
            let slots = writer.slots;
            let written = &mut self.code.routines[id.0 as usize];
            (written.entry, written.slots) = (entry, slots);
        }
        Ok(())
    }
}
