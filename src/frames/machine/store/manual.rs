//! The blocks whose life is not that of their holders: those that a program must free, and the
//! cells of `static` variables.

use super::{BlockId, Store, Tag};
use crate::frames::code::Address;
use crate::frames::machine::{Location, Value};
use crate::frames::term::Name;
use crate::timeline::checkpointed;

/// So many of the newest leaks are known one by one.
const NEWEST_LEAKS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It goes with its last holder, and is known by their names.
    Held,
    /// It goes with the last pointer to it.
    Collected,
    Allocated,
    /// It stays while pointers lead to it, so that using one is seen. It takes no space.
    Freed,
    /// It stays for good.
    Leaked,
}

/// All that one instruction has made and the program has lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leak {
    pub origin: Address,
    pub blocks: u64,
    pub words: u64,
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Manual saved as SavedManual {
        paged {
            statics: Option<BlockId>,
            leaks: Leak,
        }
        plain {
            allocations: u32,
            /// Whether the program's outermost records are being popped.
            pub is_ending: bool,
            newest_leaks: [Option<BlockId>; NEWEST_LEAKS],
            pub leaked_blocks: u64,
            pub leaked_words: u64,
        }
    }
}

impl Store {
    /// Gives a new block the number by which pointers to it are written.
    pub fn enlist(&mut self, id: BlockId, fate: Fate) {
        self.manual.allocations = self.manual.allocations.wrapping_add(1);
        self.heap.blocks[id.index()].enlist(fate, self.manual.allocations);
    }

    /// Its origin becomes the instruction that frees it.
    pub fn free_allocated(&mut self, id: BlockId, origin: Address) {
        let block = &mut self.heap.blocks[id.index()];
        let words = block.words();
        (block.fate, block.origin) = (Fate::Freed, origin);
        self.heap.words -= words;
        self.heap.live -= 1;
        (0..self.cells(id).len() as u32)
            .for_each(|index| self.write(Location::in_block(id, index), Value::Unset));
        self.ask_for_attention();
    }

    /// For such a block that has lost its last holder, and has let go of what it pointed to. Tells whether it stays.
    #[cold]
    pub(super) fn outlives_holders(&mut self, id: BlockId) -> bool {
        let (block, words) = (self[id], self[id].words());
        if block.fate == Fate::Freed {
            (self.heap.words, self.heap.live) = (self.heap.words + words, self.heap.live + 1);
            self.ask_for_attention();
        }
        // What the program's own variables hold to the end is not lost.
        if block.fate != Fate::Allocated || self.manual.is_ending {
            return false;
        }
        self.heap
            .cells
            .slice_mut(block.cells())
            .iter_mut()
            .filter(|cell| !cell.is_word())
            .for_each(|cell| *cell = Value::Unset);
        self.heap.blocks[id.index()].fate = Fate::Leaked;
        self.heap.holders.gain(id);
        let manual = &mut self.manual;
        let position = manual
            .leaks
            .iter()
            .position(|leak| leak.origin == block.origin)
            .unwrap_or(manual.leaks.len());
        if position == manual.leaks.len() {
            manual.leaks.push(Leak { origin: block.origin, blocks: 0, words: 0 });
        }
        manual.leaks[position].blocks += 1;
        manual.leaks[position].words += words;
        (manual.leaked_blocks, manual.leaked_words) =
            (manual.leaked_blocks + 1, manual.leaked_words + words);
        manual.newest_leaks.rotate_right(1);
        manual.newest_leaks[0] = Some(id);
        self.ask_for_attention();
        true
    }

    pub fn leaks(&self) -> &[Leak] {
        &self.manual.leaks
    }

    /// The last first.
    pub fn newest_leaks(&self) -> impl Iterator<Item = BlockId> {
        self.manual.newest_leaks.into_iter().flatten()
    }

    pub fn has_static(&self, index: u32) -> bool {
        matches!(self.manual.statics.get(index as usize), Some(Some(_)))
    }

    /// The caller holds it.
    pub fn static_cell(
        &mut self,
        index: u32,
        name: Name,
        first: Option<Value>,
        origin: Address,
    ) -> Location {
        let index = index as usize;
        if self.manual.statics.len() <= index {
            self.manual.statics.grow(index + 1, None);
        }
        let id = self.manual.statics[index].unwrap_or_else(|| {
            let first = first.unwrap_or(Value::Unset);
            self.hold(first);
            self.allocate(Tag::Cell(name), &[first], origin)
        });
        self.manual.statics[index] = Some(id);
        self.hold_on_to(id.into());
        Location::in_block(id, 0)
    }

    pub fn statics(&self) -> impl Iterator<Item = BlockId> {
        self.manual.statics.iter().copied().flatten()
    }

    /// What a pointer to this place leads to.
    pub fn whole_or_cell(&self, location: Location) -> Value {
        location
            .object
            .block()
            .filter(|_| location.index == Location::WHOLE)
            .map_or_else(|| self.read(location), Value::Block)
    }
}
