//! Names and applications: calls, closures and the built-in functions.

use super::{LARGEST_WALKED_TYPE, Writer};
use crate::intml::code::{Body, Instruction, Operand, Slot};
use crate::intml::machine::Value;
use crate::intml::program::{Builtin, DefinitionId, Referent};
use crate::intml::specialise::{At, Built};
use crate::intml::syntax::{BinderId, Term, TermId};
use crate::intml::types::Ty;
use crate::source::grouped;

impl Writer<'_, '_> {
    /// A named function takes as many arguments at once as it has parameters.
    pub(super) fn application(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        let program = self.builder.program;
        let (head, arguments) = program.syntax.spine(at.term);
        let head = at.with(head);
        let mut ty = self.builder.type_of(head);
        let (mut rest, first_new, before) = (&arguments[..], self.slots, self.keeping);
        let mut take = |writer: &mut Self, count: usize| {
            let (taken, left) = rest.split_at(count);
            rest = left;
            taken.iter().for_each(|_| ty = writer.builder.types.halves(ty)[1]);
            let values = taken
                .iter()
                .map(|&argument| writer.value(at.with(argument)))
                .collect::<Built<Vec<_>>>();
            values.map(|values| (values, ty, wanted.filter(|_| left.is_empty()), left.is_empty()))
        };
        let (mut made_by, mut function_type) = (head, self.builder.type_of(head));
        let (mut function, mut is_done) = match program.referents.get(&head.term) {
            Some(Referent::Local(binder)) => (self.values[binder], arguments.is_empty()),
            Some(&Referent::Builtin(builtin)) => {
                let own = self.builder.type_of(head);
                let of =
                    if builtin == Builtin::Min { own } else { self.builder.types.halves(own)[0] };
                let (given, ty, wanted, is_done) =
                    take(self, arguments.len().min(builtin as usize))?;
                function_type = ty;
                let is_saturated = given.len() == builtin as usize;
                (
                    self.builtin(
                        if is_saturated { at } else { head },
                        builtin,
                        of,
                        &given,
                        wanted,
                    )?,
                    is_done,
                )
            }
            Some(Referent::Global(id, types)) => {
                let (mut body, mut parameters) = (self.builder.body(at, *id, types), Vec::new());
                while parameters.len() < arguments.len()
                    && let Term::Fun { binder, body: inner, .. } =
                        program.syntax[program.syntax.bare(body.term)].term
                {
                    parameters.push(binder);
                    body = body.with(inner);
                }
                let (given, ty, wanted, is_done) = take(self, parameters.len())?;
                function_type = ty;
                (self.call(at, ty, *id, body, parameters, &given, wanted)?, is_done)
            }
            None => (self.value(head)?, arguments.is_empty()),
        };
        while !is_done {
            // The arguments so far live on only in the closure that they have given.
            self.keeping = before;
            self.keep_if_new(made_by, function_type, function, first_new);
            let (given, ty, wanted, is_last) = take(self, 1)?;
            function = self.apply(at, ty, wanted, [function, given[0]]);
            (made_by, function_type, is_done) = (at, ty, is_last);
        }
        Ok(function)
    }

    #[expect(clippy::too_many_arguments, reason = "they are the parts of one call")]
    fn call(
        &mut self,
        at: At,
        ty: Ty,
        definition: DefinitionId,
        body: At,
        parameters: Vec<BinderId>,
        given: &[Operand],
        wanted: Option<Slot>,
    ) -> Built<Operand> {
        if given.is_empty()
            && self.is_literal(body.term)
            && self.builder.types[ty].ranks.is_some_and(|count| count > 0)
        {
            return self.term(body, wanted);
        }
        let key = (body, parameters.len());
        let routine = match self.builder.routines.get(&key) {
            Some(&routine) => routine,
            None => self.builder.routine(Body::Term(body), parameters, Some(definition)),
        };
        self.builder.routines.insert(key, routine);
        let arguments = self.operands(given);
        Ok(self.produce(at, ty, wanted, |to| Instruction::Call { to, routine, arguments }))
    }

    /// Whether a definition such as `true` is a constant, and needs no call.
    fn is_literal(&self, mut term: TermId) -> bool {
        let program = self.builder.program;
        loop {
            match (&program.syntax[term].term, program.referents.get(&term)) {
                (Term::Unit, _) | (_, Some(Referent::Builtin(Builtin::Min))) => return true,
                (Term::Inject(_, inner) | Term::Annotated(inner, _), _) => term = *inner,
                (_, Some(Referent::Global(id, _))) => term = program.definitions[id.0].term,
                _ => return false,
            }
        }
    }

    /// `ty` is the type that is counted or compared.
    pub(super) fn builtin(
        &mut self,
        at: At,
        builtin: Builtin,
        ty: Ty,
        given: &[Operand],
        wanted: Option<Slot>,
    ) -> Built<Operand> {
        let entry = self.builder.types[ty];
        if entry.ranks.is_none() && entry.size > LARGEST_WALKED_TYPE {
            let message = format!(
                "the type of this is larger than the limit of {} nodes",
                grouped(LARGEST_WALKED_TYPE.into())
            );
            return Err(self.builder.program.error(at.term, message));
        }
        Ok(match (builtin, given) {
            (Builtin::Min, _) if entry.ranks > Some(0) => Operand::Constant(Value::rank(0)),
            (Builtin::Min, _) => self.produce(at, ty, wanted, |to| Instruction::Min { to, ty }),
            (Builtin::Succ, &[from]) => {
                self.produce(at, ty, wanted, |to| Instruction::Succ { to, from, ty })
            }
            (Builtin::Eq, &[a, b]) => {
                self.produce(at, Ty::TWO, wanted, |to| Instruction::Equal { to, parts: [a, b], ty })
            }
            _ => {
                let routine = self.builder.routine(
                    Body::Builtin { builtin, at, given: given.len() as u32 + 1 },
                    Vec::new(),
                    None,
                );
                self.builder.code.routines[routine.0 as usize].parameter_types =
                    vec![ty; given.len()];
                let (captured, own) = (self.operands(given), self.builder.type_of(at));
                self.produce(at, own, wanted, |to| Instruction::Close { to, routine, captured })
            }
        })
    }
}
