//! `Hashtbl.hash`. It must give OCaml's very numbers, since they decide the order of `Hashtbl.fold`.
//! That is the mixing of MurmurHash3, over the first parts of a value in breadth-first order.

use crate::frames::machine::{Machine, Tag, Value};
use crate::frames::term::{LayoutId, LayoutKind};

/// It stops after so many numbers and strings, or so many values of any kind.
const MOST_MEANINGFUL: usize = 10;
const MOST_VALUES: usize = 100;

fn scrambled(word: u32) -> u32 {
    word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593)
}

fn mixed(hash: u32, word: u32) -> u32 {
    (hash ^ scrambled(word)).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64)
}

fn finished(hash: u32) -> u32 {
    let hash = (hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b);
    let hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
    hash ^ hash >> 16
}

impl Machine {
    fn rank(&self, layout: LayoutId) -> u32 {
        if let LayoutKind::Constructor { rank, .. } = self.code.terms().layout(layout).kind {
            rank
        } else {
            0
        }
    }

    /// The integer that stands for a value in OCaml's own memory, if any does.
    pub(super) fn immediate(&self, value: Value) -> Option<i64> {
        if let Value::Constructor(layout) = value {
            return Some(self.rank(layout).into());
        }
        let nothing = matches!(value, Value::Unit | Value::EmptyCollection).then_some(0);
        value
            .integer()
            .or(value.truth().map(i64::from))
            .or(value.character().map(i64::from))
            .or(nothing)
    }

    pub(super) fn hash_as_ocaml_does(&self, value: Value) -> i64 {
        let (mut queue, mut read, mut meaningful, mut hash) = (vec![value], 0, 0, 0);
        while let Some(&value) = queue.get(read).filter(|_| meaningful < MOST_MEANINGFUL) {
            (read, meaningful) = (read + 1, meaningful + 1);
            if let Some(number) = self.immediate(value) {
                let word = number.wrapping_shl(1) | 1;
                hash = mixed(hash, (word >> 32 ^ word >> 63 ^ word) as u32);
            } else if let Some(number) = value.float() {
                let bits =
                    if number.is_nan() { 0x7ff0_0000_0000_0001 } else { (number + 0.0).to_bits() };
                hash = mixed(mixed(hash, bits as u32), (bits >> 32) as u32);
            } else if let Some(text) = self.store.as_text(value).map(|text| self.store.text(text)) {
                let word = |bytes: &[u8]| {
                    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
                };
                hash = text.chunks(4).map(word).fold(hash, mixed) ^ text.len() as u32;
            } else if let Some(id) = value.block() {
                let (cells, tag) = (
                    self.store.cells(id),
                    if let Tag::Data { layout, .. } = self.store[id].tag {
                        self.rank(layout)
                    } else {
                        0
                    },
                );
                (hash, meaningful) =
                    (mixed(hash, (cells.len() as u32) << 10 | tag), meaningful - 1);
                queue.extend(cells.iter().take(MOST_VALUES - queue.len()));
            }
        }
        (finished(hash) & 0x3fff_ffff).into()
    }
}
