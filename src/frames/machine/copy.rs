//! A parameter's own copy of its argument, to any depth.

use std::collections::HashMap;

use super::store::Store;
use super::value::ObjectId;
use super::{HeapItem, RecordId, Slot, Value};

/// What was shared within the argument is shared within its copy, and so a cycle stays one.
struct Copier<'a> {
    store: &'a mut Store,
    is_blank: bool,
    copies: HashMap<Value, Value>,
    /// Held until the end. They are let go in this order, so that a replay does the same.
    made: Vec<Value>,
    /// Arrays with their copies, whose inner arrays and collections are still to be filled in.
    unfilled: Vec<(RecordId, RecordId)>,
}

impl Store {
    /// The argument's value, or zeros in its shape. The caller holds it.
    pub(super) fn copy(&mut self, mut argument: Value, is_blank: bool) -> Value {
        while let Value::Reference(slot) = argument {
            argument = self.read(slot);
        }
        let (copies, made, unfilled) = Default::default();
        let mut copier = Copier { store: self, is_blank, copies, made, unfilled };
        let copy = copier.value(argument);
        while let Some((original, copy)) = copier.unfilled.pop() {
            copier.fill(original, copy);
        }
        let made = copier.made;
        self.hold(copy);
        made.into_iter().for_each(|part| self.let_go(part));
        copy
    }
}

impl Copier<'_> {
    fn may_hold_array(&self, value: Value) -> bool {
        match value {
            Value::Array(_) => true,
            Value::Collection(_) => !self.is_blank && !self.store.is_inert(value),
            _ => false,
        }
    }

    fn value(&mut self, value: Value) -> Value {
        match value {
            _ if let Some(&copy) = self.copies.get(&value) => copy,
            Value::Array(array) => self.array(array),
            Value::Collection(Some(first)) if self.may_hold_array(value) => self.collection(first),
            _ if self.is_blank => Value::Int(0),
            _ => value,
        }
    }

    fn note(&mut self, original: Value, copy: Value) {
        self.copies.insert(original, copy);
        self.made.push(copy);
    }

    fn array(&mut self, original: RecordId) -> Value {
        let start = |&cell: &Value| {
            if self.is_blank || self.may_hold_array(cell) { Value::Int(0) } else { cell }
        };
        let cells: Vec<_> = self.store.cells(original).iter().map(start).collect();
        cells.iter().for_each(|&cell| self.store.hold(cell));
        let copy = self.store.allocate_cells(HeapItem::Array, &cells);
        self.note(Value::Array(original), Value::Array(copy));
        self.unfilled.push((original, copy));
        Value::Array(copy)
    }

    fn fill(&mut self, original: RecordId, copy: RecordId) {
        for index in 0..self.store.cells(original).len() as u32 {
            let cell = self.store.read(Slot { record: original, index });
            if self.may_hold_array(cell) {
                let inner = self.value(cell);
                self.store.hold(inner);
                self.store.write(Slot { record: copy, index }, inner);
            }
        }
    }

    /// An item is made after its parts. One with no array under it stays as it is.
    fn collection(&mut self, start: ObjectId) -> Value {
        let mut pending = vec![start];
        while let Some(&id) = pending.last() {
            let (original, parts) = (Value::Collection(Some(id)), self.store.object(id).contents());
            let uncopied = parts.into_iter().find_map(|part| match part {
                Value::Collection(inner) if self.may_hold_array(part) => {
                    inner.filter(|_| !self.copies.contains_key(&part))
                }
                _ => None,
            });
            if let Some(inner) = uncopied {
                pending.push(inner);
                continue;
            }
            pending.pop();
            match parts.map(|part| self.value(part)) {
                copies @ [first, Value::Collection(rest)] if copies != parts => {
                    self.store.hold(copies[1]);
                    let item = self.store.add_item(first, rest);
                    self.note(original, Value::Collection(Some(item)));
                }
                _ => _ = self.copies.insert(original, original),
            }
        }
        self.copies[&Value::Collection(Some(start))]
    }
}
