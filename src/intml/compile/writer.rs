//! Writes one routine.

use std::collections::HashMap;

use super::UNIT;
use crate::intml::code::{
    Address, Body, Instruction, Operand, Operands, Scope, Site, Slot, Variable,
};
use crate::intml::kept::{Item, Keeping};
use crate::intml::machine::Value;
use crate::intml::program::Builtin;
use crate::intml::specialise::{At, Builder, Built};
use crate::intml::syntax::{BinderId, Side, Term, TermId};
use crate::intml::types::Ty;
use crate::source::nesting::descend;

pub(super) struct Writer<'a, 'p> {
    pub(super) builder: &'a mut Builder<'p>,
    pub(super) slots: u32,
    scope: Scope,
    pub(super) keeping: Keeping,
    pub(super) values: HashMap<BinderId, Operand>,
}

impl<'a, 'p> Writer<'a, 'p> {
    pub(super) fn new(builder: &'a mut Builder<'p>) -> Self {
        Self { builder, slots: 0, scope: None, keeping: Keeping::default(), values: HashMap::new() }
    }

    pub(super) fn slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    fn here(&self) -> Address {
        self.builder.code.instructions.len() as Address
    }

    pub(super) fn bind(&mut self, binder: BinderId, value: Operand, ty: Ty) {
        let variables = &mut self.builder.code.variables;
        variables.push(Variable { binder, value, ty, outer: self.scope });
        self.scope = Some(variables.len() as u32 - 1);
        self.values.insert(binder, value);
    }

    pub(super) fn emit(&mut self, at: At, ty: Ty, instruction: Instruction) -> usize {
        let code = &mut self.builder.code;
        code.instructions.push(instruction);
        code.sites.push(Site { term: at.term, ty, scope: self.scope });
        code.kept.add_instruction(self.keeping);
        code.instructions.len() - 1
    }

    /// Counts an item as working memory, up to the end of the term being written.
    fn keep(&mut self, at: At, item: Item) {
        let Builder { code, types, .. } = &mut *self.builder;
        self.keeping.waiting = code.kept.push(types, self.keeping.waiting, item, at.term);
    }

    /// Keeps a term's value, unless that was there before slot `first_new` was taken.
    pub(super) fn keep_if_new(&mut self, at: At, ty: Ty, value: Operand, first_new: Slot) {
        let syntax = &self.builder.program.syntax;
        let is_fun = matches!(syntax[syntax.bare(at.term)].term, Term::Fun { .. });
        if let Operand::Slot(slot) = value
            && slot >= first_new
        {
            self.keep(at, if is_fun { Item::Closure } else { Item::Value(slot, ty) });
        }
    }

    /// Gives what has been kept since `before` the binder's name, or lets go of it if there is none.
    fn keep_as(&mut self, binder: BinderId, before: Keeping) {
        if self.builder.program.syntax[binder].name.is_none() {
            self.keeping = before;
        } else if self.keeping.waiting != before.waiting {
            self.builder.code.kept.name_top(self.keeping.waiting, binder);
        }
    }

    pub(super) fn apply(
        &mut self,
        at: At,
        ty: Ty,
        wanted: Option<Slot>,
        [function, argument]: [Operand; 2],
    ) -> Operand {
        self.keep(at, Item::Application);
        self.produce(at, ty, wanted, |to| Instruction::Apply { to, function, argument })
    }

    pub(super) fn produce(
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

    pub(super) fn operands(&mut self, operands: &[Operand]) -> Operands {
        let all = &mut self.builder.code.operands;
        all.extend(operands);
        Operands { start: (all.len() - operands.len()) as u32, count: operands.len() as u32 }
    }

    pub(super) fn body(&mut self, body: Body) -> Built<()> {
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
                        self.apply(at, to, None, [function, argument])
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

    /// For a part of the term being written, which keeps it while it evaluates the others.
    pub(super) fn value(&mut self, at: At) -> Built<Operand> {
        let (first_new, ty) = (self.slots, self.builder.type_of(at));
        let value = self.term(at, None)?;
        self.keep_if_new(at, ty, value, first_new);
        Ok(value)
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
    pub(super) fn term(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        self.builder.within_limits()?;
        let (at, scope) = (at.with(self.builder.program.syntax.bare(at.term)), self.scope);
        let keeping = self.keeping;
        let value = descend(|| self.construct(at, wanted))?;
        (self.scope, self.keeping) = (scope, keeping);
        Ok(value)
    }

    fn construct(&mut self, at: At, wanted: Option<Slot>) -> Built<Operand> {
        let (program, ty) = (self.builder.program, self.builder.type_of(at));
        let is_ranked = self.builder.types[ty].ranks.is_some();
        let before = self.keeping;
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
                self.keep_as(binder, before);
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
                let to = self.slot();
                self.emit(at.with(value), held, Instruction::Ask { to, root, message: UNIT });
                self.bind(binder, Operand::Slot(to), held);
                self.keep(at, Item::Value(to, held));
                self.keep_as(binder, before);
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
                self.keep(at, Item::Value(state, state_type));
                self.builder.code.kept.name_top(self.keeping.waiting, binder);
                self.keeping.running = self.keeping.waiting;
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
        let before = self.keeping;
        let (from, ty, to) = (self.value(scrutinee)?, self.builder.type_of(scrutinee), self.slot());
        let (halves, scope) = (self.builder.types.halves(ty), self.scope);
        let with_scrutinee = self.keeping;
        let mut jump = self.emit(scrutinee, ty, Instruction::Jump(0));
        for (side, (binder, body)) in Side::BOTH.into_iter().zip(branches) {
            self.bind(binder, Operand::Slot(to), halves[side as usize]);
            let is_named = self.builder.program.syntax[binder].name.is_some();
            self.keeping = if is_named { with_scrutinee } else { before };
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
}
