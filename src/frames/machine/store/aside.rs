//! The cells of the records that have left the stack.

use std::ops::Range;

use crate::frames::machine::Value;
use crate::timeline::checkpointed;

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct AsideCells saved as SavedAsideCells {
        paged {
            pub cells: Value,
            /// For each length, the start of a free stretch. Its first cell has that of the next.
            free: Option<u32>,
        }
        plain {}
    }
}

impl AsideCells {
    /// Gives where they start.
    pub fn add(&mut self, values: &[Value]) -> u32 {
        let Some(&Some(first)) = self.free.get(values.len()) else {
            values.iter().for_each(|&value| self.cells.push(value));
            return if values.is_empty() { 0 } else { (self.cells.len() - values.len()) as u32 };
        };
        let cells = self.cells.slice_mut(first as usize..first as usize + values.len());
        self.free[values.len()] =
            if let Value::Int(next) = cells[0] { Some(next as u32) } else { None };
        cells.copy_from_slice(values);
        first
    }

    pub fn remove(&mut self, cells: Range<usize>) {
        if cells.is_empty() {
            return;
        } else if self.free.len() <= cells.len() {
            self.free.grow(cells.len() + 1, None);
        }
        let next = self.free[cells.len()].replace(cells.start as u32);
        self.cells[cells.start] = next.map_or(Value::Null, |next| Value::Int(next.into()));
    }
}
