//! Working-class terms to instructions.

use std::collections::HashMap;

use super::code::{
    Address, Body, Instruction, Operand, Operands, Routine, RoutineId, Scope, Site, Slot, Variable,
};
use super::machine::Value;
use super::program::{Builtin, Definition, DefinitionId, Referent, Use};
use super::specialise::{At, Builder, Built};
use super::syntax::{BinderId, Class, Side, Term, TermId};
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
        if positions.is_some_and(|positions| {
            self.types[positions].ranks.is_none_or(|count| count > LONGEST_WORD)
        }) {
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
                    .map_or(Ok(UNIT), |message| writer.value(at.with(message)))?;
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

/// Writes one routine.
struct Writer<'a, 'p> {
    builder: &'a mut Builder<'p>,
    slots: u32,
    scope: Scope,
    values: HashMap<BinderId, Operand>,
}

impl<'a, 'p> Writer<'a, 'p> {
    fn new(builder: &'a mut Builder<'p>) -> Self {
        Self { builder, slots: 0, scope: None, values: HashMap::new() }
    }

    fn slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    fn here(&self) -> Address {
        self.builder.code.instructions.len() as Address
    }

    fn bind(&mut self, binder: BinderId, value: Operand, ty: Ty) {
        let variables = &mut self.builder.code.variables;
        variables.push(Variable { binder, value, ty, outer: self.scope });
        self.scope = Some(variables.len() as u32 - 1);
        self.values.insert(binder, value);
    }

    fn emit(&mut self, at: At, ty: Ty, instruction: Instruction) -> usize {
        let code = &mut self.builder.code;
        code.instructions.push(instruction);
        code.sites.push(Site { term: at.term, ty, scope: self.scope });
        code.instructions.len() - 1
    }

    fn produce(
        &mut self,
        at: At,
        ty: Ty,
        wanted: Option<Slot>,
        make: impl FnOnce(Slot) -> Instruction,
    ) -> Operand {
        let to = wanted.unwrap_or_else(|| self.slot());
        self.emit(at, ty, make(to));
        Operand::Slot(to)
    }

    fn operands(&mut self, operands: &[Operand]) -> Operands {
        let all = &mut self.builder.code.operands;
        all.extend(operands);
        Operands { start: (all.len() - operands.len()) as u32, count: operands.len() as u32 }
    }

    fn body(&mut self, body: Body) -> Built<()> {
        let (at, ty, result) = match body {
            Body::Term(at) => (at, self.builder.type_of(at), self.value(at)?),
            Body::Applied(at) => {
                let (argument, whole) = (Operand::Slot(self.slot()), self.builder.type_of(at));
                let [from, to] = self.builder.types.halves(whole);
                let syntax = &self.builder.program.syntax;
                let result = match syntax[syntax.bare(at.term)].term {
                    Term::Fun { binder, body, .. } => {
                        self.bind(binder, argument, from);
                        self.value(at.with(body))?
                    }
                    _ => {
                        let function = self.value(at)?;
                        self.produce(at, to, None, |to| Instruction::Apply {
                            to,
                            function,
                            argument,
                        })
                    }
                };
                (at, to, result)
            }
            Body::Builtin { builtin, at, given } => {
                let whole = self.builder.type_of(at);
                let [compared, after_one] = self.builder.types.halves(whole);
                let given: Vec<_> = (0..given).map(|_| Operand::Slot(self.slot())).collect();
                let ty = if given.len() == 2 { Ty::TWO } else { after_one };
                (at, ty, self.builtin(at, builtin, compared, &given, None)?)
            }
        };
        self.emit(at, ty, Instruction::Return(result));
        Ok(())
    }

    fn value(&mut self, at: At) -> Built<Operand> {
        self.term(at, None)
    }

    fn store(&mut self, at: At, to: Slot) -> Built<()> {
        let from = self.term(at, Some(to))?;
        if from != Operand::Slot(to) {
            let ty = self.builder.type_of(at);
            self.emit(at, ty, Instruction::Move { to, from });
        }
        Ok(())
    }

    /// The value goes into `wanted` where an instruction has to compute it anyway.
    fn term(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        self.builder.within_limits()?;
        let (at, scope) = (at.with(self.builder.program.syntax.bare(at.term)), self.scope);
        let value = descend(|| self.construct(at, wanted))?;
        self.scope = scope;
        Ok(value)
    }

    fn construct(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        let (program, ty) = (self.builder.program, self.builder.type_of(at));
        let is_ranked = self.builder.types[ty].ranks.is_some();
        Ok(match program.syntax[at.term].term {
            Term::Name(_) | Term::Apply(..) => return self.application(at, wanted),
            Term::Unit => UNIT,
            Term::Print(_) => {
                self.emit(at, ty, Instruction::Print(at.term));
                UNIT
            }
            Term::Pair([left, right]) => {
                match [self.value(at.with(left))?, self.value(at.with(right))?] {
                    [Operand::Constant(a), Operand::Constant(b)] if is_ranked => {
                        Operand::Constant(Value::ranked_pair(&self.builder.types, ty, a, b))
                    }
                    parts => self.produce(at, ty, wanted, |to| Instruction::Pair { to, parts, ty }),
                }
            }
            Term::Inject(side, content) => match self.value(at.with(content))? {
                Operand::Constant(value) if is_ranked => {
                    Operand::Constant(Value::ranked_injection(&self.builder.types, ty, side, value))
                }
                from => {
                    self.produce(at, ty, wanted, |to| Instruction::Inject { to, side, from, ty })
                }
            },
            Term::Equal([left, right]) => {
                let (parts, compared) = (
                    [self.value(at.with(left))?, self.value(at.with(right))?],
                    self.builder.type_of(at.with(left)),
                );
                return self.builtin(at, Builtin::Eq, compared, &parts, wanted);
            }
            Term::Fun { binder, body, .. } => {
                let mut parameters = self.builder.free_locals(at.term);
                let captured: Vec<_> =
                    parameters.iter().map(|binder| self.values[binder]).collect();
                let captured = self.operands(&captured);
                parameters.push(binder);
                let routine = self.builder.routine(Body::Term(at.with(body)), parameters, None);
                self.produce(at, ty, wanted, |to| Instruction::Close { to, routine, captured })
            }
            Term::Let { binder, value, body } => {
                let (held, held_type) =
                    (self.value(at.with(value))?, self.builder.type_of(at.with(value)));
                self.bind(binder, held, held_type);
                return self.term(at.with(body), wanted);
            }
            Term::LetPair { binders, value, body } => {
                let (from, pair) =
                    (self.value(at.with(value))?, self.builder.type_of(at.with(value)));
                let slots = [self.slot(), self.slot()];
                self.emit(
                    at.with(value),
                    pair,
                    Instruction::Split { to: slots[0], from, ty: pair },
                );
                for ((binder, slot), half) in
                    binders.into_iter().zip(slots).zip(self.builder.types.halves(pair))
                {
                    self.bind(binder, Operand::Slot(slot), half);
                }
                return self.term(at.with(body), wanted);
            }
            Term::LetBox { binder, value, body } => {
                let (root, held) = (
                    self.builder.root(at.with(value))?,
                    self.builder.ground(at, program.binder_types[&binder]),
                );
                let answer = self.produce(at.with(value), held, None, |to| Instruction::Ask {
                    to,
                    root,
                    message: UNIT,
                });
                self.bind(binder, answer, held);
                return self.term(at.with(body), wanted);
            }
            Term::Case { scrutinee, branches } => {
                let result = wanted.unwrap_or_else(|| self.slot());
                self.case(at.with(scrutinee), branches, result)?;
                Operand::Slot(result)
            }
            Term::Iterate { binder, start, body } => {
                let (state, state_type) = (self.slot(), self.builder.type_of(at.with(start)));
                self.store(at.with(start), state)?;
                self.bind(binder, Operand::Slot(state), state_type);
                let (start, from) = (self.here(), self.value(at.with(body))?);
                let verdict = self.builder.type_of(at.with(body));
                self.produce(at, ty, wanted, |to| Instruction::Repeat {
                    to,
                    state,
                    from,
                    ty: verdict,
                    start,
                })
            }
            _ => unreachable!("checking lets no upper-class term stand in the working class"),
        })
    }

    fn case(
        &mut self,
        scrutinee: At,
        branches: [(BinderId, TermId); 2],
        result: Slot,
    ) -> Built<()> {
        let (from, ty, to) = (self.value(scrutinee)?, self.builder.type_of(scrutinee), self.slot());
        let (halves, scope) = (self.builder.types.halves(ty), self.scope);
        let mut jump = self.emit(scrutinee, ty, Instruction::Jump(0));
        for (side, (binder, body)) in Side::BOTH.into_iter().zip(branches) {
            self.bind(binder, Operand::Slot(to), halves[side as usize]);
            self.store(scrutinee.with(body), result)?;
            self.scope = scope;
            let (pending, instruction) = match side {
                Side::Left => {
                    let case = std::mem::replace(
                        &mut jump,
                        self.emit(scrutinee, ty, Instruction::Jump(0)),
                    );
                    (case, Instruction::Case { to, from, ty, right: self.here() })
                }
                Side::Right => (jump, Instruction::Jump(self.here())),
            };
            self.builder.code.instructions[pending] = instruction;
        }
        Ok(())
    }

    /// A named function takes as many arguments at once as it has parameters.
    fn application(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        let program = self.builder.program;
        let (head, arguments) = program.syntax.spine(at.term);
        let head = at.with(head);
        let mut ty = self.builder.type_of(head);
        let mut rest = &arguments[..];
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
        let (mut function, mut is_done) = match program.referents.get(&head.term) {
            Some(Referent::Local(binder)) => (self.values[binder], arguments.is_empty()),
            Some(&Referent::Builtin(builtin)) => {
                let own = self.builder.type_of(head);
                let of =
                    if builtin == Builtin::Min { own } else { self.builder.types.halves(own)[0] };
                let (given, _, wanted, is_done) =
                    take(self, arguments.len().min(builtin as usize))?;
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
                (self.call(at, ty, *id, body, parameters, &given, wanted)?, is_done)
            }
            None => (self.value(head)?, arguments.is_empty()),
        };
        while !is_done {
            let (given, ty, wanted, is_last) = take(self, 1)?;
            function = self.produce(at, ty, wanted, |to| Instruction::Apply {
                to,
                function,
                argument: given[0],
            });
            is_done = is_last;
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
    fn builtin(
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
