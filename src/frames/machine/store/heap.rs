//! The heap. Whatever is larger than a word is a block: a tag, and cells.

use std::num::NonZeroU32;
use std::ops::Range;

use super::block_holders::{BlockHolders, SavedBlockHolders};
use super::{Fate, Store};
use crate::frames::code::{Address, Head};
use crate::frames::machine::{Location, Value};
use crate::frames::term::{LayoutId, Name};
use crate::timeline::checkpointed;

/// Up to so many cells, a block has just the room that it needs.
const EXACT_SIZES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

impl BlockId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// With the index of its first element.
    Array { first: i32 },
    /// The first element of a collection or a list that has so many, and the rest.
    Item { length: u32 },
    /// A string of so many bytes.
    Text { length: u32 },
    /// A tuple, a record, or a constructor with its arguments.
    Data { layout: LayoutId, is_mutable: bool },
    /// A function that waits for more arguments, and the last one that it was given.
    Partial,
    /// The cell of this variable, moved out of its record.
    Cell(Name),
}

impl Tag {
    pub const ARRAY: Self = Self::Array { first: 0 };
    /// A list that is at least this long leads back into itself.
    pub const ENDLESS: u32 = 1 << 31;

    #[inline(always)]
    pub fn is_array(self) -> bool {
        matches!(self, Self::Array { .. })
    }

    pub fn first_index(self) -> i64 {
        if let Self::Array { first } = self { first.into() } else { 0 }
    }

    /// Whether its cells can be assigned.
    #[inline(always)]
    pub fn is_mutable(self) -> bool {
        match self {
            Self::Array { .. } | Self::Cell(_) => true,
            Self::Data { is_mutable, .. } => is_mutable,
            Self::Item { .. } | Self::Text { .. } | Self::Partial => false,
        }
    }

    /// Whether it is data, and so can be compared and copied by what it holds.
    #[inline(always)]
    pub fn is_data(self) -> bool {
        match self {
            Self::Array { .. } | Self::Item { .. } | Self::Text { .. } | Self::Data { .. } => true,
            Self::Partial | Self::Cell(_) => false,
        }
    }
}

/// One that is released can still be read, until the next is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Counts the blocks of a run in the order they were made, and starts again after 2³².
    pub number: u32,
    pub tag: Tag,
    /// The instruction that made it.
    pub origin: Address,
    pub(super) first_cell: u32,
    pub(super) cell_count: u32,
    /// It has one if it is inert: if nothing in it can change, be called or lead to a record.
    pub(super) hash: Option<NonZeroU32>,
    /// As [`super::Record::is_rewired`].
    pub(super) is_rewired: bool,
    pub fate: Fate,
    /// While it is free, the next that has as much room. Otherwise see [`Store::serial`].
    next: u32,
}

const NO_BLOCK: u32 = u32::MAX;

impl Block {
    /// One for its tag and one for each cell. A string takes three for every sixteen bytes.
    #[inline(always)]
    pub fn words(&self) -> u64 {
        match self.tag {
            Tag::Text { .. } => 3 * u64::from(self.cell_count / 2).max(1),
            Tag::Array { .. }
            | Tag::Item { .. }
            | Tag::Data { .. }
            | Tag::Partial
            | Tag::Cell(_) => 1 + u64::from(self.cell_count),
        }
    }

    pub(super) fn enlist(&mut self, fate: Fate, serial: u32) {
        (self.fate, self.next) = (fate, serial);
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> Range<usize> {
        self.first_cell as usize..self.first_cell as usize + self.cell_count as usize
    }
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Heap saved as SavedHeap {
        paged {
            pub(super) blocks: Block,
            pub(super) cells: Value,
            free_large: u32,
        }
        plain {
            /// A free block keeps its cells, so there is a list for each class of sizes.
            free_small: [u32; EXACT_SIZES + 1],
            made: u32,
            /// Only a memo table reads hashes. Without one, all inert blocks have the same.
            pub(super) needs_hashes: bool,
            pub(super) live: u64,
            pub(super) words: u64,
        }
        nested {
            pub(super) holders: BlockHolders as SavedBlockHolders,
        }
    }
}

/// The class of a size, and the cells that a block of that class has room for. Sizes are rounded
/// up by at most a quarter, so that arrays of ever new lengths still reuse each other's room.
#[inline(always)]
fn size_class(cells: usize) -> (usize, usize) {
    if cells <= EXACT_SIZES {
        return (cells, cells);
    }
    let shift = cells.ilog2() as usize - 2;
    let quarters = cells.div_ceil(1 << shift);
    (EXACT_SIZES + 4 * shift + quarters, quarters << shift)
}

impl Heap {
    pub(super) fn new(needs_hashes: bool) -> Self {
        Self { needs_hashes, free_small: [NO_BLOCK; _], ..Self::default() }
    }

    /// Makes `first` the first free block that has room for so many cells. Gives the one that was.
    #[inline(always)]
    fn replace_free(&mut self, cells: usize, first: u32) -> u32 {
        match self.free_small.get_mut(cells) {
            Some(list) => std::mem::replace(list, first),
            None => self.replace_large(cells, first),
        }
    }

    #[inline(never)]
    fn replace_large(&mut self, cells: usize, first: u32) -> u32 {
        let (class, _) = size_class(cells);
        self.free_large.grow(class + 1, NO_BLOCK);
        std::mem::replace(&mut self.free_large[class], first)
    }

    /// It takes its words from `room`.
    #[inline(always)]
    fn add(
        &mut self,
        tag: Tag,
        values: &[Value],
        hash: Option<NonZeroU32>,
        origin: Address,
        room: &mut i64,
    ) -> BlockId {
        let id = match self.replace_free(values.len(), NO_BLOCK) {
            NO_BLOCK => self.new_block(values.len()),
            first => BlockId(first),
        };
        self.made = self.made.wrapping_add(1);
        let block = &mut self.blocks[id.index()];
        let next_free = block.next;
        *block = Block {
            number: self.made,
            tag,
            origin,
            first_cell: block.first_cell,
            cell_count: values.len() as u32,
            hash,
            is_rewired: false,
            fate: Fate::Held,
            next: NO_BLOCK,
        };
        let (first, words) = (block.first_cell as usize, block.words());
        let cells = self.cells.slice_mut(first..first + values.len());
        cells.iter_mut().zip(values).for_each(|(cell, value)| value.copy_to(cell));
        self.replace_free(values.len(), next_free);
        self.holders.start(id, hash.is_some());
        self.live += 1;
        self.words += words;
        *room -= words as i64;
        id
    }

    #[inline(never)]
    fn new_block(&mut self, cells: usize) -> BlockId {
        let ((_, room), first_cell) = (size_class(cells), self.cells.len());
        self.holders.add_block();
        self.cells.grow(first_cell + room, Value::Unit);
        self.blocks.push(Block {
            number: 0,
            tag: Tag::ARRAY,
            origin: 0,
            first_cell: first_cell as u32,
            cell_count: 0,
            hash: None,
            is_rewired: false,
            fate: Fate::Held,
            next: NO_BLOCK,
        });
        BlockId(self.blocks.len() as u32 - 1)
    }
}

impl Store {
    /// The block takes over the holds that `values` had, and the caller holds the block.
    #[inline(always)]
    pub fn allocate(&mut self, tag: Tag, values: &[Value], origin: Address) -> BlockId {
        let hash = self.hash_of_parts(tag, values);
        self.heap.add(tag, values, hash, origin, &mut self.room.0)
    }

    /// A block whose cells are yet to be written, and may lead back to it.
    pub fn placeholder(&mut self, tag: Tag, cells: usize, origin: Address) -> BlockId {
        let id = self.allocate(tag, &vec![Value::Unit; cells], origin);
        self.heap.blocks[id.index()].hash = None;
        self.heap.holders.start(id, false);
        id
    }

    /// Makes a block of the last `count` temporaries, which it takes the place of.
    #[inline(always)]
    pub fn allocate_from_stack(&mut self, tag: Tag, count: usize, origin: Address) {
        let values = self.stack.operands(count);
        let hash = self.hash_of_parts(tag, values);
        let id = self.heap.add(tag, values, hash, origin, &mut self.room.0);
        if count == 0 {
            return self.stack.push(Value::Block(id));
        }
        self.stack.operands_mut(count)[0] = Value::Block(id);
        self.stack.discard(count - 1);
    }

    /// A cell of its own for a variable. It takes over the value's hold, and the caller holds it.
    pub fn heap_cell(&mut self, name: Name, value: Value, origin: Address) -> Location {
        Location::in_block(self.allocate(Tag::Cell(name), &[value], origin), 0)
    }

    /// For a block whose contents have been let go.
    #[inline(always)]
    pub(super) fn free_block(&mut self, id: BlockId) {
        let (cells, words) = (self[id].cell_count as usize, self[id].words());
        self.heap.blocks[id.index()].next = self.heap.replace_free(cells, id.0);
        self.heap.live -= 1;
        self.heap.words -= words;
        self.room.0 += words as i64;
    }

    /// Frees a node of an inert list or tree, and those that only it could reach. All hold nothing
    /// but blocks, so this is quicker than [`Self::release`]. Gives the first block of another kind.
    #[inline(always)]
    pub(super) fn release_nodes(&mut self, mut id: BlockId) -> Option<BlockId> {
        let Heap { blocks, cells, holders, free_small, .. } = &mut self.heap;
        let (mut freed, mut words, cells) = (0, 0, &**cells);
        let next = loop {
            let block = &mut blocks[id.index()];
            let is_node = matches!(block.tag, Tag::Item { .. } | Tag::Data { .. });
            let Some(list) = free_small.get_mut(block.cell_count as usize).filter(|_| is_node)
            else {
                break Some(id);
            };
            block.next = std::mem::replace(list, id.0);
            (freed, words) = (freed + 1, words + 1 + u64::from(block.cell_count));
            let (mut next, waiting) = (None, &mut self.unreachable.0);
            let mut let_go = |cell: &Value| {
                if let Value::Block(part) = *cell
                    && holders.lose(part)
                    && let Some(later) = next.replace(part)
                {
                    waiting.push(later.into());
                }
            };
            match &cells[block.cells()] {
                [first, rest] => _ = (let_go(first), let_go(rest)),
                [left, middle, right] => _ = (let_go(left), let_go(middle), let_go(right)),
                all => all.iter().for_each(let_go),
            }
            let Some(part) = next else { break None };
            id = part;
        };
        self.heap.live -= freed;
        self.heap.words -= words;
        self.room.0 += words as i64;
        next
    }

    /// Those that are not released, among the first `most` places of the heap.
    pub fn blocks(&self, most: usize) -> impl Iterator<Item = BlockId> {
        (0..self.heap.blocks.len().min(most) as u32).map(BlockId).filter(|&id| self.is_live(id))
    }

    /// Counts the blocks that a program has allocated itself.
    pub fn serial(&self, id: BlockId) -> Option<u32> {
        (self[id].fate != Fate::Held && self.is_live(id)).then_some(self[id].next)
    }

    pub fn is_shared(&self, id: BlockId) -> bool {
        self.heap.holders.of(id) > 1
    }

    pub fn block_count(&self) -> u64 {
        self.heap.live
    }

    #[inline(always)]
    pub fn tag_of(&self, value: Value) -> Option<Tag> {
        Some(self[value.block()?].tag)
    }

    /// `None` for anything but an array that has this index.
    #[inline(always)]
    pub fn element(&self, array: BlockId, index: i64) -> Option<&Value> {
        Some(self.element_at(array, index)?.0)
    }

    /// `None` also for an array that was freed.
    #[inline(always)]
    pub fn element_mut(&mut self, array: BlockId, index: i64) -> Option<&mut Value> {
        let (_, position) =
            self.element_at(array, index).filter(|_| self[array].fate != Fate::Freed)?;
        Some(self.cell_mut(Location::in_block(array, position)))
    }

    /// With its position among the cells.
    #[inline(always)]
    pub fn element_at(&self, array: BlockId, index: i64) -> Option<(&Value, u32)> {
        let block = self.heap.blocks.get(array.index())?;
        let Tag::Array { first } = block.tag else { return None };
        let position = Some(index.wrapping_sub(first.into()) as u64)
            .filter(|&own| own < block.cell_count.into())?;
        Some((self.heap.cells.get(block.first_cell as usize + position as usize)?, position as u32))
    }

    /// `None` for anything but a collection.
    #[inline(always)]
    pub fn collection_length(&self, value: Value) -> Option<u32> {
        if let Some(Tag::Item { length }) = self.tag_of(value) {
            return Some(length);
        }
        matches!(value, Value::EmptyCollection).then_some(0)
    }

    /// For a list, a tuple, a record or a variant. With where its cells start.
    #[inline(always)]
    pub fn head_of(&self, value: &Value) -> (Head, usize) {
        if let Value::Block(id) = *value {
            let block = &self[id];
            let head = if let Tag::Data { layout, .. } = block.tag {
                Head::of(layout)
            } else {
                Head::CONS
            };
            (head, block.first_cell as usize)
        } else if let Value::Constructor(layout) = *value {
            (Head::of(layout), 0)
        } else {
            (Head::EMPTY, 0)
        }
    }

    /// For what [`Self::head_of`] has given. Only a list that is not empty has a tail.
    #[inline(always)]
    pub fn head_of_tail(&self, (head, cells): (Head, usize)) -> (Head, usize) {
        if head == Head::CONS { self.head_of(&self.heap.cells[cells + 1]) } else { (head, 0) }
    }

    /// The first element and the rest of a collection that has any.
    #[inline(always)]
    pub fn item(&self, value: &Value) -> Option<&[Value; 2]> {
        let Value::Block(id) = *value else { return None };
        let block = self
            .heap
            .blocks
            .get(id.index())
            .filter(|block| matches!(block.tag, Tag::Item { .. }))?;
        self.heap.cells.get(block.first_cell as usize..)?.first_chunk()
    }

    /// The elements of a collection.
    pub fn items(&self, mut rest: Value) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let &[first, next] = self.cells(rest.block()?) else { return None };
            rest = next;
            Some(first)
        })
    }

    /// The function of a partial application, and its last argument.
    #[inline(always)]
    pub fn partial(&self, value: Value) -> Option<[Value; 2]> {
        let id = value.block().filter(|&id| self[id].tag == Tag::Partial)?;
        self.cells(id).try_into().ok()
    }

    /// Takes a function value apart into its closure and the arguments it already has.
    pub fn unwrap_partial(&self, mut value: Value) -> (Value, Vec<Value>) {
        let mut arguments = Vec::new();
        while let Some([function, argument]) = self.partial(value) {
            arguments.push(argument);
            value = function;
        }
        arguments.reverse();
        (value, arguments)
    }
}

#[cfg(test)]
mod tests {
    use super::size_class;

    #[test]
    fn each_class_has_one_size_that_is_enough_and_wastes_little() {
        let mut rooms = std::collections::HashMap::new();
        for cells in 0..100_000 {
            let (class, room) = size_class(cells);
            assert!((cells..=cells + cells / 4).contains(&room), "{cells}");
            assert_eq!(*rooms.entry(class).or_insert(room), room, "{cells}");
        }
    }
}
