//! Working-class instructions on ranks, with what their types say worked out beforehand.

use super::code::{Address, Code, Instruction, Operand, Slot};
use super::syntax::Side;
use super::types::{Ty, Types};

/// A slot or a constant, in a form that is read without a branch.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub slot: Slot,
    /// All ones for a slot, and otherwise none.
    pub mask: u64,
    pub constant: u64,
}

/// A test of a sum: `inl` is a rank below `boundary`. Each side has a slot for its content, and
/// the address at which to go on.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub boundary: u64,
    pub sides: [(Slot, Address); 2],
}

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Quick {
    /// Only a single step can do it.
    Slow,
    /// No instruction, but the way into or out of an iteration, where working memory changes.
    Boundary {
        next: Address,
    },
    /// A move, an injection, or a least value.
    Offset {
        to: Slot,
        from: Input,
        by: u64,
        next: Address,
    },
    Succ {
        to: Slot,
        from: Input,
        greatest: u64,
        next: Address,
    },
    Pair {
        to: Slot,
        parts: [Input; 2],
        right_ranks: u64,
        next: Address,
    },
    Split {
        to: Slot,
        from: Input,
        right_ranks: u64,
        next: Address,
    },
    Equal {
        to: Slot,
        parts: [Input; 2],
        next: Address,
    },
    Fork {
        from: Input,
        fork: Fork,
    },
    /// These two are two steps each: the second, at `second`, tests what the first made.
    EqualAndFork {
        to: Slot,
        parts: [Input; 2],
        second: Address,
        sides: [(Slot, Address); 2],
    },
    InjectAndFork {
        to: Slot,
        from: Input,
        by: u64,
        second: Address,
        side: (Slot, Address),
    },
}

impl Input {
    fn of(operand: Operand) -> Option<Self> {
        Some(match operand {
            Operand::Slot(slot) => Self { slot, mask: u64::MAX, constant: 0 },
            Operand::Constant(value) => Self { slot: 0, mask: 0, constant: value.as_rank()? },
        })
    }
}

impl Quick {
    /// One for each instruction, and after those the boundaries that they lead to.
    pub fn all(code: &Code, types: &Types) -> Vec<Self> {
        let (count, mut boundaries) = (code.instructions.len() as Address, Vec::new());
        let single = |address| {
            let way_to = |target| {
                let next = code.landing(target);
                if code.kept.at(next).running == code.kept.at(address).running {
                    return next;
                }
                boundaries.push(Self::Boundary { next });
                count + boundaries.len() as Address - 1
            };
            Self::single(code, types, address, way_to).unwrap_or(Self::Slow)
        };
        let mut singles: Vec<_> = (0..count).map(single).collect();
        singles.extend(&boundaries);
        let joined = |(instruction, &first): (&Instruction, &Self)| {
            let fork_on = |slot, address: Address| match singles[address as usize] {
                Self::Fork { from, fork } if from.mask != 0 && from.slot == slot => Some(fork),
                _ => None,
            };
            match (first, instruction) {
                (Self::Equal { to, parts, next }, _) if let Some(fork) = fork_on(to, next) => {
                    Self::EqualAndFork { to, parts, second: next, sides: fork.sides }
                }
                (Self::Offset { to, from, by, next }, Instruction::Inject { side, .. })
                    if let Some(fork) = fork_on(to, next) =>
                {
                    Self::InjectAndFork {
                        to,
                        from,
                        by,
                        second: next,
                        side: fork.sides[*side as usize],
                    }
                }
                _ => first,
            }
        };
        code.instructions.iter().zip(&singles).map(joined).chain(boundaries).collect()
    }

    fn single(
        code: &Code,
        types: &Types,
        address: Address,
        mut way_to: impl FnMut(Address) -> Address,
    ) -> Option<Self> {
        let half = |ty: Ty, side: Side| {
            types[ty].ranks.and_then(|_| types[types.halves(ty)[side as usize]].ranks)
        };
        let both = |[a, b]: [Operand; 2]| Some([Input::of(a)?, Input::of(b)?]);
        let after = address + 1;
        Some(match code.instructions[address as usize] {
            Instruction::Move { to, from } => {
                Self::Offset { to, from: Input::of(from)?, by: 0, next: way_to(after) }
            }
            Instruction::Min { to, ty } if types[ty].ranks? > 0 => Self::Offset {
                to,
                from: Input { slot: 0, mask: 0, constant: 0 },
                by: 0,
                next: way_to(after),
            },
            Instruction::Inject { to, side, from, ty } => Self::Offset {
                to,
                from: Input::of(from)?,
                by: half(ty, Side::Left)? * side as u64,
                next: way_to(after),
            },
            Instruction::Succ { to, from, ty } => Self::Succ {
                to,
                from: Input::of(from)?,
                greatest: types[ty].ranks?.checked_sub(1)?,
                next: way_to(after),
            },
            Instruction::Pair { to, parts, ty } => Self::Pair {
                to,
                parts: both(parts)?,
                right_ranks: half(ty, Side::Right)?,
                next: way_to(after),
            },
            Instruction::Split { to, from, ty } => Self::Split {
                to,
                from: Input::of(from)?,
                right_ranks: half(ty, Side::Right)?,
                next: way_to(after),
            },
            Instruction::Equal { to, parts, ty } if types[ty].ranks.is_some() => {
                Self::Equal { to, parts: both(parts)?, next: way_to(after) }
            }
            Instruction::Case { to, from, ty, right } => Self::Fork {
                from: Input::of(from)?,
                fork: Fork {
                    boundary: half(ty, Side::Left)?,
                    sides: [(to, way_to(after)), (to, way_to(right))],
                },
            },
            Instruction::Repeat { to, state, from, ty, start } => Self::Fork {
                from: Input::of(from)?,
                fork: Fork {
                    boundary: half(ty, Side::Left)?,
                    sides: [(to, way_to(after)), (state, way_to(start))],
                },
            },
            _ => return None,
        })
    }
}
