//! Strings, kept in the store as lists of short pieces so that checkpoints account for them.

use super::store::Store;
use super::value::{Object, ObjectId, TEXT_PIECE, Value};

/// The longest string that `^` makes, in bytes. It bounds the work of one step.
pub const LONGEST_TEXT: usize = 1 << 16;

impl Store {
    /// A string that starts with `bytes` and goes on with `rest`, whose hold it takes over.
    pub(super) fn add_text(&mut self, bytes: &[u8], mut rest: Option<ObjectId>) -> ObjectId {
        let mut length = rest.map_or(0, |rest| self.text_length(rest)) as u32;
        for piece in bytes.rchunks(TEXT_PIECE) {
            let mut bytes = [0; TEXT_PIECE];
            bytes[..piece.len()].copy_from_slice(piece);
            length += piece.len() as u32;
            rest = Some(self.add_object(Object::Text {
                bytes,
                used: piece.len() as u8,
                length,
                rest,
            }));
        }
        let empty = Object::Text { bytes: [0; TEXT_PIECE], used: 0, length: 0, rest: None };
        rest.unwrap_or_else(|| self.add_object(empty))
    }

    fn text_length(&self, id: ObjectId) -> usize {
        match self.object(id) {
            Object::Text { length, .. } => length as usize,
            _ => 0,
        }
    }

    pub fn text(&self, id: ObjectId) -> Vec<u8> {
        let mut whole = Vec::with_capacity(self.text_length(id));
        let mut next = Some(id);
        while let Some(Object::Text { bytes, used, rest, .. }) = next.map(|id| self.object(id)) {
            whole.extend(&bytes[..used.into()]);
            next = rest;
        }
        whole
    }

    /// Copies the left string and shares the right one. `None` where the result is too long.
    pub(super) fn concatenate(&mut self, left: ObjectId, right: ObjectId) -> Option<Value> {
        if self.text_length(left) + self.text_length(right) > LONGEST_TEXT {
            return None;
        }
        self.hold(Value::Text(right));
        Some(Value::Text(self.add_text(&self.text(left), Some(right))))
    }
}
