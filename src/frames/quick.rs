//! The instructions once more, in the form that a sprint reads: with names resolved, and with a
//! look-up joined to the arithmetic on a constant that follows it.

use super::code::{Address, Code, Coordinates, Op, ShapeId, ShapeKind};
use super::core::{Binary, Unary, Update};
use super::machine::{Value, Word};
use super::settings::Mode;

/// A name that is further away is left to single steps, so that making this table stays linear.
const MOST_LINKS: u32 = 64;
/// So is a record with more cells than this.
pub const MOST_CELLS: usize = 64;

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Quick {
    /// Only a single step can do it.
    Slow,
    Push(Word),
    Jump(Address),
    Drop,
    Load(Coordinates),
    /// Two steps: a look-up, and a sum with this constant.
    LoadAndAdd(Coordinates, i64),
    /// Three steps: a look-up, a comparison with a constant, and a branch.
    LoadAndBranch(Coordinates, Address, Interval),
    Locate(Coordinates),
    Element {
        as_place: bool,
    },
    Assign(Update),
    Declare,
    Unary(Unary),
    Add,
    Binary(Binary),
    Branch {
        otherwise: Address,
    },
    Shortcut {
        on: bool,
        end: Address,
    },
    /// Of its cells, the `given` ones are the last temporaries.
    Enter {
        shape: ShapeId,
        given: u32,
        cells: u32,
    },
    Leave,
    Call {
        arguments: u32,
    },
    /// The one at this address, which a jump may lead to.
    Return(Address),
}

/// The integers from `first` to `first + span`, going round past the greatest.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    first: i64,
    span: u64,
}

/// A function whose call only moves its arguments into a record.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    pub entry: Address,
    pub arity: u32,
    pub cells: u32,
}

impl Interval {
    fn of(comparison: Binary, constant: i64) -> Option<Self> {
        let (first, last) = match comparison {
            Binary::Equal => (constant, constant),
            Binary::NotEqual => (constant.wrapping_add(1), constant.wrapping_sub(1)),
            Binary::Less => (i64::MIN, constant.checked_sub(1)?),
            Binary::LessOrEqual => (i64::MIN, constant),
            Binary::Greater => (constant.checked_add(1)?, i64::MAX),
            Binary::GreaterOrEqual => (constant, i64::MAX),
            _ => return None,
        };
        Some(Self { first, span: last.wrapping_sub(first) as u64 })
    }

    #[inline]
    pub fn contains(self, number: i64) -> bool {
        number.wrapping_sub(self.first) as u64 <= self.span
    }
}

impl Callee {
    /// For each shape.
    pub fn all(code: &Code) -> Vec<Option<Self>> {
        let is_plain = |mode: &Mode| *mode != Mode::Copy && !mode.copies_back();
        let callees = code.shapes.iter().map(|shape| match shape.kind {
            ShapeKind::Function(routine)
                if !routine.is_memoised
                    && shape.names.len() <= MOST_CELLS
                    && shape.modes.iter().all(is_plain) =>
            {
                Some(Self {
                    entry: routine.entry,
                    arity: routine.arity,
                    cells: shape.names.len() as u32,
                })
            }
            _ => None,
        });
        callees.collect()
    }
}

impl Quick {
    /// The code must be one in which the text alone tells where each name is.
    pub fn all(code: &Code) -> Vec<Self> {
        (0..code.ops.len()).map(|address| Self::at(code, address).unwrap_or(Self::Slow)).collect()
    }

    fn at(code: &Code, address: usize) -> Option<Self> {
        let place_of = |name| code.place_of(name, code.sites[address].surroundings, MOST_LINKS);
        Some(match code.ops[address] {
            Op::Push(value) => Self::Push(Word::plain(value)?),
            Op::Jump(target) if code.ops[target as usize] == Op::Return => Self::Return(target),
            Op::Jump(target) => Self::Jump(target),
            Op::Drop => Self::Drop,
            Op::Load(name) => {
                let (pair, _) = place_of(name)?;
                Self::joined(pair, &code.ops[address + 1..]).unwrap_or(Self::Load(pair))
            }
            Op::Locate(name) => {
                let (pair, shape) = place_of(name)?;
                (code.shape(shape).fixed.get(pair.slot as usize) != Some(&true))
                    .then_some(Self::Locate(pair))?
            }
            Op::Element { as_place } => Self::Element { as_place },
            Op::Assign(update) => Self::Assign(update),
            Op::Declare => Self::Declare,
            Op::Unary(operator) => Self::Unary(operator),
            Op::Binary(Binary::Add) => Self::Add,
            Op::Binary(operator) => Self::Binary(operator),
            Op::Branch { otherwise } => Self::Branch { otherwise },
            Op::Shortcut { operator, end } => {
                Self::Shortcut { on: operator == Binary::OrElse, end }
            }
            Op::Enter(shape) if code.shape(shape).names.len() <= MOST_CELLS => {
                let cells = code.shape(shape).names.len() as u32;
                match code.shape(shape).kind {
                    ShapeKind::Block => Self::Enter { shape, given: cells, cells },
                    ShapeKind::Braces => Self::Enter { shape, given: 0, cells },
                    _ => return None,
                }
            }
            Op::Leave => Self::Leave,
            Op::Call { arguments, is_tail: false } => Self::Call { arguments },
            Op::Return => Self::Return(address as Address),
            _ => return None,
        })
    }

    fn joined(pair: Coordinates, following: &[Op]) -> Option<Self> {
        let &[Op::Push(Value::Int(constant)), Op::Binary(operator), third, ..] = following else {
            return None;
        };
        match (operator, third) {
            (Binary::Add, _) => Some(Self::LoadAndAdd(pair, constant)),
            (Binary::Subtract, _) => Some(Self::LoadAndAdd(pair, constant.checked_neg()?)),
            (_, Op::Branch { otherwise }) => {
                Some(Self::LoadAndBranch(pair, otherwise, Interval::of(operator, constant)?))
            }
            _ => None,
        }
    }
}
