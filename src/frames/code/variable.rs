//! A use of a name, with all that the text tells of where its cell is.

use crate::frames::term::Name;

/// So many links from the current record, and a slot there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coordinates {
    pub links: u32,
    pub slot: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: Name,
    pub links: u32,
    pub slot: u32,
    /// Whether `links` and `slot` mean anything. Otherwise the name must be searched for.
    pub is_resolved: bool,
    pub on_stack: StackAddress,
    /// Whether its cell may stand for something else.
    pub may_be_alias: bool,
    /// Whether it is known for a parameter that is passed by name or by need.
    pub is_delayed: bool,
}

/// Where a cell is on the stack, and at what depth its record is. One sum serves for an address
/// from the current record and for one from the bottom, since the mask hides the start of the latter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackAddress {
    mask: u32,
    cell: i32,
    depth: i32,
}

impl StackAddress {
    /// As a start, it takes every address beyond the stack.
    pub const NO_START: u32 = 1 << 31;
    /// Beyond the stack from any start.
    pub const UNKNOWN: Self = Self { mask: 0, cell: i32::MIN, depth: 0 };

    pub fn from_current(cell: i32, depth: i32) -> Self {
        Self { mask: u32::MAX, cell, depth }
    }

    pub fn from_bottom(cell: i32, depth: i32) -> Self {
        Self { mask: Self::NO_START, cell, depth }
    }

    /// `start` is where the cells of the current record start.
    #[inline(always)]
    pub fn cell(self, start: u32) -> usize {
        (start & self.mask).wrapping_add_signed(self.cell) as usize
    }

    #[inline(always)]
    pub fn depth(self, current: u32) -> usize {
        (current & self.mask).wrapping_add_signed(self.depth) as usize
    }

    pub fn is_from_bottom(self) -> bool {
        self.mask == Self::NO_START
    }
}

/// An addressed variable plus a constant, such as `i - 1`. Either may be missing.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    pub variable: StackAddress,
    pub constant: i32,
}

impl Sum {
    pub const ZERO: Self = Self { variable: StackAddress::UNKNOWN, constant: 0 };

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        self.variable.cell == StackAddress::UNKNOWN.cell
    }
}

impl Variable {
    pub fn unresolved(name: Name) -> Self {
        Self {
            name,
            links: 0,
            slot: 0,
            is_resolved: false,
            on_stack: StackAddress::UNKNOWN,
            may_be_alias: true,
            is_delayed: false,
        }
    }

    pub fn coordinates(self) -> Option<Coordinates> {
        self.is_resolved.then_some(Coordinates { links: self.links, slot: self.slot })
    }
}
