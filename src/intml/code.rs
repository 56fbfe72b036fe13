//! Working-class code: instructions over the numbered slots of a frame.

use super::circuit::RootId;
use super::kept::Layout;
use super::machine::Value;
use super::program::{Builtin, DefinitionId};
use super::specialise::At;
use super::syntax::{BinderId, Side, TermId};
use super::types::Ty;

pub type Address = u32;
pub type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoutineId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Slot(Slot),
    Constant(Value),
}

/// A stretch of [`Code::operands`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operands {
    pub start: u32,
    pub count: u32,
}

/// Each is one step, except `Jump`. `ty` is the type of the pair or sum that is made or taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Jump(Address),
    Move {
        to: Slot,
        from: Operand,
    },
    Pair {
        to: Slot,
        parts: [Operand; 2],
        ty: Ty,
    },
    /// Into `to` and the slot after it.
    Split {
        to: Slot,
        from: Operand,
        ty: Ty,
    },
    Inject {
        to: Slot,
        side: Side,
        from: Operand,
        ty: Ty,
    },
    Case {
        to: Slot,
        from: Operand,
        ty: Ty,
        right: Address,
    },
    /// On `inl` the loop ends with its result in `to`; on `inr` it goes on with a new `state`.
    Repeat {
        to: Slot,
        state: Slot,
        from: Operand,
        ty: Ty,
        start: Address,
    },
    Min {
        to: Slot,
        ty: Ty,
    },
    Succ {
        to: Slot,
        from: Operand,
        ty: Ty,
    },
    Equal {
        to: Slot,
        parts: [Operand; 2],
        ty: Ty,
    },
    Close {
        to: Slot,
        routine: RoutineId,
        captured: Operands,
    },
    Call {
        to: Slot,
        routine: RoutineId,
        arguments: Operands,
    },
    Apply {
        to: Slot,
        function: Operand,
        argument: Operand,
    },
    Return(Operand),
    Print(TermId),
    /// Sends a token into a circuit, and waits for it.
    Ask {
        to: Slot,
        root: RootId,
        message: Operand,
    },
    /// Asks a word for each of its bits in turn.
    Spell {
        root: RootId,
        positions: Ty,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    Term(At),
    /// A function, applied to one more argument than the routine names.
    Applied(At),
    /// The `given`-th argument of a built-in function that is used as a value.
    Builtin {
        builtin: Builtin,
        at: At,
        given: u32,
    },
}

impl Body {
    pub fn at(self) -> At {
        let (Self::Term(at) | Self::Applied(at) | Self::Builtin { at, .. }) = self;
        at
    }
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub body: Body,
    /// They fill the first slots. A closure's captured variables come before its own.
    pub parameters: Vec<BinderId>,
    pub parameter_types: Vec<Ty>,
    pub definition: Option<DefinitionId>,
    pub entry: Address,
    pub slots: u32,
}

/// The variables in scope, innermost first.
pub type Scope = Option<u32>;

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub binder: BinderId,
    pub value: Operand,
    pub ty: Ty,
    pub outer: Scope,
}

/// What an instruction stands for. The machine never reads this.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub term: TermId,
    /// The type of the value that it gives.
    pub ty: Ty,
    pub scope: Scope,
}

#[derive(Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub sites: Vec<Site>,
    pub operands: Vec<Operand>,
    /// The first is the entry's own.
    pub routines: Vec<Routine>,
    pub variables: Vec<Variable>,
    pub kept: Layout,
}

impl Code {
    #[inline]
    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0 as usize]
    }

    #[inline]
    pub fn operands(&self, Operands { start, count }: Operands) -> &[Operand] {
        &self.operands[start as usize..(start + count) as usize]
    }

    /// A routine's instructions before its one `Return`.
    pub fn body(&self, id: RoutineId) -> impl Iterator<Item = Instruction> {
        let onwards = self.instructions[self.routine(id).entry as usize..].iter().copied();
        onwards.take_while(|instruction| !matches!(instruction, Instruction::Return(_)))
    }

    /// Where the jumps from an address lead.
    #[inline]
    pub fn landing(&self, mut address: Address) -> Address {
        while let Instruction::Jump(target) = self.instructions[address as usize] {
            address = target;
        }
        address
    }

    pub fn in_scope(&self, scope: Scope) -> impl Iterator<Item = &Variable> {
        let variable = |scope: Scope| scope.map(|index| &self.variables[index as usize]);
        std::iter::successors(variable(scope), move |inner| variable(inner.outer))
    }
}
