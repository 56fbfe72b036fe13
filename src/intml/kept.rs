//! Working memory: what a frame keeps while an iteration of its own, a call or a circuit runs.
//!
//! A value is counted by the frame that made it. Parameters, captured variables and the parts of a
//! pair or a sum only refer to a value that is counted already, here or in the token.

use super::code::{Address, Slot};
use super::syntax::{BinderId, TermId};
use super::types::{Ty, Types};

/// What a frame keeps, newest first. `None` is nothing.
pub type KeptList = Option<u32>;

#[derive(Clone, Copy, Debug)]
pub enum Item {
    Value(Slot, Ty),
    /// One made in this frame, whose captured values are therefore counted already.
    Closure,
    /// The place to return to from a closure. Only these can pile up without limit.
    Application,
}

#[derive(Clone, Copy, Debug)]
pub enum Size {
    Fixed(u64),
    /// Of a value that can hold a function, which only the run can tell.
    OfSlot(Slot),
}

#[derive(Clone, Copy, Debug)]
pub struct Kept {
    pub item: Item,
    pub size: Size,
    pub term: TermId,
    pub binder: Option<BinderId>,
    below: KeptList,
    /// Of this and all below: the sum of the fixed sizes, and the nearest whose size is not fixed.
    fixed_bits: u64,
    varying: KeptList,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Keeping {
    /// While the instruction waits for a call or a circuit.
    pub waiting: KeptList,
    /// Otherwise: the state of the innermost iteration around it, and all below that.
    pub running: KeptList,
}

#[derive(Debug, Default)]
pub struct Layout {
    kept: Vec<Kept>,
    /// For each instruction.
    keeping: Vec<Keeping>,
}

impl Layout {
    pub fn push(&mut self, types: &Types, below: KeptList, item: Item, term: TermId) -> KeptList {
        let size = match item {
            Item::Value(slot, ty) if types[ty].has_functions => Size::OfSlot(slot),
            Item::Value(_, ty) => Size::Fixed(types[ty].bits.1),
            Item::Closure | Item::Application => Size::Fixed(1),
        };
        let own = Some(self.kept.len() as u32);
        let (mut fixed_bits, mut varying) =
            self.top(below).map_or((0, None), |top| (top.fixed_bits, top.varying));
        match size {
            Size::Fixed(bits) => fixed_bits = fixed_bits.saturating_add(bits),
            Size::OfSlot(_) => varying = own,
        }
        self.kept.push(Kept { item, size, term, binder: None, below, fixed_bits, varying });
        own
    }

    pub fn name_top(&mut self, list: KeptList, binder: BinderId) {
        if let Some(index) = list {
            self.kept[index as usize].binder = Some(binder);
        }
    }

    pub fn add_instruction(&mut self, keeping: Keeping) {
        self.keeping.push(keeping);
    }

    #[inline]
    pub fn at(&self, address: Address) -> Keeping {
        self.keeping[address as usize]
    }

    #[inline]
    fn top(&self, list: KeptList) -> Option<&Kept> {
        list.map(|index| &self.kept[index as usize])
    }

    #[inline]
    pub fn can_vary(&self, list: KeptList) -> bool {
        self.top(list).is_some_and(|top| top.varying.is_some())
    }

    pub fn items(&self, list: KeptList) -> impl Iterator<Item = &Kept> {
        std::iter::successors(self.top(list), |above| self.top(above.below))
    }

    /// The sum of the sizes of [`Self::items`], without a walk over those that are fixed.
    #[inline]
    pub fn bits(&self, list: KeptList, of_slot: impl Fn(Slot) -> u64) -> u64 {
        let Some(top) = self.top(list) else { return 0 };
        let (mut bits, mut varying) = (top.fixed_bits, top.varying);
        while let Some(&Kept { size: Size::OfSlot(slot), below, .. }) = self.top(varying) {
            bits = bits.saturating_add(of_slot(slot));
            varying = self.top(below).and_then(|below| below.varying);
        }
        bits
    }
}
