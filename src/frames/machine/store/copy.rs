//! A parameter's own copy of its argument, to any depth.

use std::collections::HashMap;

use super::{BlockId, Store};
use crate::frames::code::Address;
use crate::frames::machine::{Location, Value};

/// What was shared within the argument is shared within its copy, and so a cycle stays one.
struct Copier<'a> {
    store: &'a mut Store,
    is_blank: bool,
    origin: Address,
    copies: HashMap<BlockId, BlockId>,
    /// Held until the end. They are let go in this order, so that a replay does the same.
    made: Vec<BlockId>,
    /// Mutable blocks with their copies, whose inner blocks are still to be filled in.
    unfilled: Vec<(BlockId, BlockId)>,
}

impl Store {
    /// The argument's value, or zeros in its shape. The caller holds it.
    pub(in crate::frames::machine) fn copy(
        &mut self,
        argument: Value,
        is_blank: bool,
        origin: Address,
    ) -> Value {
        let argument = argument.reference().map_or(argument, |cell| self.read(self.aliased(cell)));
        let (copies, made, unfilled) = Default::default();
        let mut copier = Copier { store: self, is_blank, origin, copies, made, unfilled };
        let copy = copier.value(argument);
        while let Some((original, copy)) = copier.unfilled.pop() {
            copier.fill(original, copy);
        }
        let made = copier.made;
        self.hold(copy);
        made.into_iter().for_each(|part| self.let_go_of(part.into()));
        copy
    }
}

impl Copier<'_> {
    /// The block of a value in which something may change.
    fn changeable(&self, value: Value) -> Option<BlockId> {
        let tag = self.store.tag_of(value).filter(|tag| tag.is_data())?;
        value.block().filter(|_| tag.is_mutable() || !(self.is_blank || self.store.is_inert(value)))
    }

    fn value(&mut self, value: Value) -> Value {
        match self.changeable(value) {
            Some(id) if let Some(&copy) = self.copies.get(&id) => Value::Block(copy),
            Some(id) if self.store[id].tag.is_mutable() => Value::Block(self.mutable(id)),
            Some(id) => Value::Block(self.immutable(id)),
            None if self.is_blank => Value::Int(0),
            None => value,
        }
    }

    fn add(&mut self, original: BlockId, cells: &[Value]) -> BlockId {
        cells.iter().for_each(|&cell| self.store.hold(cell));
        let copy = self.store.allocate(self.store[original].tag, cells, self.origin);
        self.copies.insert(original, copy);
        self.made.push(copy);
        copy
    }

    /// It is made before its parts, which may lead back to it.
    fn mutable(&mut self, original: BlockId) -> BlockId {
        let start = |&cell: &Value| {
            if self.is_blank || self.changeable(cell).is_some() { Value::Int(0) } else { cell }
        };
        let copy =
            self.add(original, &self.store.cells(original).iter().map(start).collect::<Vec<_>>());
        self.unfilled.push((original, copy));
        copy
    }

    fn fill(&mut self, original: BlockId, copy: BlockId) {
        for index in 0..self.store.cells(original).len() as u32 {
            let cell = self.store.read(Location::in_block(original, index));
            if self.changeable(cell).is_some() {
                let inner = self.value(cell);
                self.store.hold(inner);
                self.store.write(Location::in_block(copy, index), inner);
            }
        }
    }

    /// It is made after its parts. One with nothing mutable under it stays as it is.
    fn immutable(&mut self, start: BlockId) -> BlockId {
        let mut pending = vec![start];
        while let Some(&id) = pending.last() {
            let parts = self.store.cells(id).to_vec();
            let is_uncopied = |inner: &BlockId| {
                !self.store[*inner].tag.is_mutable() && !self.copies.contains_key(inner)
            };
            if let Some(inner) =
                parts.iter().filter_map(|&part| self.changeable(part)).find(is_uncopied)
            {
                pending.push(inner);
                continue;
            }
            pending.pop();
            match parts.iter().map(|&part| self.value(part)).collect::<Vec<_>>() {
                copies if copies == parts => _ = self.copies.insert(id, id),
                copies => _ = self.add(id, &copies),
            }
        }
        self.copies[&start]
    }
}
