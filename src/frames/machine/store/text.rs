//! Strings. A block's first cell has the string that follows it, if any, and the others have its
//! own bytes, eight in each.

use super::{BlockId, Store, Tag};
use crate::frames::code::Address;
use crate::frames::machine::Value;

/// The longest string that `^` makes, in bytes. It bounds the work of one step.
pub const LONGEST_TEXT: usize = 1 << 16;

impl Store {
    /// A string that starts with `bytes` and goes on with `rest`, whose hold it takes over.
    pub(in crate::frames::machine) fn add_text(
        &mut self,
        bytes: &[u8],
        rest: Option<BlockId>,
        origin: Address,
    ) -> Value {
        if let Some(rest) = rest.filter(|_| bytes.is_empty()) {
            return Value::Block(rest);
        }
        let packed = bytes.chunks(8).map(|chunk| {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            Value::Int(i64::from_le_bytes(word))
        });
        let cells: Vec<_> =
            [rest.map_or(Value::Unit, Value::Block)].into_iter().chain(packed).collect();
        let length = (bytes.len() + rest.map_or(0, |rest| self.text_length(rest))) as u32;
        Value::Block(self.allocate(Tag::Text { length }, &cells, origin))
    }

    /// For a string that shares no part with another.
    pub(in crate::frames::machine) fn byte_of(&self, id: BlockId, index: i64) -> Option<u8> {
        let index = usize::try_from(index).ok().filter(|&index| index < self.text_length(id))?;
        Some(self.cells(id)[1 + index / 8].integer()?.to_le_bytes()[index % 8])
    }

    pub fn text_length(&self, id: BlockId) -> usize {
        if let Tag::Text { length } = self[id].tag { length as usize } else { 0 }
    }

    /// `None` for anything but a string.
    pub fn as_text(&self, value: Value) -> Option<BlockId> {
        value.block().filter(|&id| matches!(self[id].tag, Tag::Text { .. }))
    }

    pub fn text(&self, id: BlockId) -> Vec<u8> {
        let (length, mut next) = (self.text_length(id), Some(id));
        let mut whole = Vec::with_capacity(length + 8);
        while let Some((rest, words)) = next.and_then(|id| self.cells(id).split_first()) {
            for word in words {
                whole.extend(if let Value::Int(word) = word { word.to_le_bytes() } else { [0; 8] });
            }
            next = rest.block();
            whole.truncate(length - next.map_or(0, |rest| self.text_length(rest)));
        }
        whole
    }

    /// Copies the left string and shares the right one. `None` where the result is too long.
    pub(in crate::frames::machine) fn concatenate(
        &mut self,
        left: BlockId,
        right: BlockId,
        origin: Address,
    ) -> Option<Value> {
        if self.text_length(left) + self.text_length(right) > LONGEST_TEXT {
            return None;
        }
        self.hold(Value::Block(right));
        Some(self.add_text(&self.text(left), Some(right), origin))
    }
}
