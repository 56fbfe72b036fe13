//! Values in words. A number stands only for what the program means as one.

use crate::intml::circuit::Executable;
use crate::intml::machine::{Heap, Machine, Value};
use crate::intml::reading::Reading;
use crate::intml::syntax::Side;
use crate::intml::types::{Shape, Ty};
use crate::source::nesting::descend;
use crate::source::shortened;

/// The characters of a value in a sentence or on the token.
pub const BRIEF: usize = 36;

/// What it takes to read a value.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub executable: &'a Executable,
    pub heap: &'a Heap,
}

impl<'a> Values<'a> {
    pub fn of(machine: &'a Machine) -> Self {
        Self { executable: machine.executable(), heap: &machine.heap }
    }

    pub fn bits(self, (ty, value): (Ty, Value)) -> u64 {
        self.heap.bits(&self.executable.types, ty, value)
    }

    pub fn halves(self, (ty, pair): (Ty, Value)) -> [(Ty, Value); 2] {
        let types = &self.executable.types;
        let (types, values) = (types.halves(ty), self.heap.split(types, ty, pair));
        [(types[0], values[0]), (types[1], values[1])]
    }

    pub fn case(self, (ty, sum): (Ty, Value)) -> (Side, (Ty, Value)) {
        let types = &self.executable.types;
        let (side, content) = self.heap.case(types, ty, sum);
        (side, (types.halves(ty)[side as usize], content))
    }

    /// At most `most` characters.
    pub fn written(self, (ty, value): (Ty, Value), reading: Reading, most: usize) -> String {
        let (types, is_left) = (&self.executable.types, value.as_rank() == Some(0));
        let part = |side: Side, content, most| {
            let reading = self.executable.program.readings.part(reading, side);
            descend(|| self.written(content, reading, most))
        };
        let has_parts = matches!(reading, Reading::Parts(_));
        let has_digits = reading == Reading::Number && !types.counts(ty);
        let text = match (reading, types[ty].shape) {
            _ if most == 0 => return "…".to_owned(),
            (Reading::Truth, _) if ty == Ty::TWO => is_left.to_string(),
            (Reading::Number, _) if ty == Ty::TWO => u8::from(!is_left).to_string(),
            (_, Shape::Sum(..)) if has_parts => {
                let (side, content) = self.case((ty, value));
                format!("{}({})", side.tag(), part(side, content, most.saturating_sub(4)))
            }
            (_, Shape::Product(..)) if has_parts || has_digits => {
                let [left, right] = self.halves((ty, value));
                let left = part(Side::Left, left, most - 1);
                let right = part(Side::Right, right, most.saturating_sub(left.chars().count() + 3));
                format!("<{left}, {right}>")
            }
            _ => return self.heap.write(types, ty, value, true, most),
        };
        shortened(&text, most)
    }
}

/// Both readings of a `2`, where nothing tells which is meant.
pub fn both_readings((ty, value): (Ty, Value), reading: Reading) -> String {
    let is_left = value.as_rank() == Some(0);
    match ty == Ty::TWO && !matches!(reading, Reading::Truth | Reading::Number) {
        true => format!(" ({is_left}, or the bit {})", u8::from(!is_left)),
        false => String::new(),
    }
}
