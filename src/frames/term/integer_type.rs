//! The integers of a fixed size that compiled languages have.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntegerType {
    pub bits: u8,
    pub is_signed: bool,
}

impl IntegerType {
    pub const fn signed(bits: u8) -> Self {
        Self { bits, is_signed: true }
    }

    pub const fn unsigned(bits: u8) -> Self {
        Self { bits, is_signed: false }
    }

    /// The number that the lowest bits of this one stand for.
    pub fn wrap(self, number: i64) -> i64 {
        let unused = 64 - u32::from(self.bits);
        let raised = number << unused;
        if self.is_signed {
            raised >> unused
        } else {
            (raised.cast_unsigned() >> unused).cast_signed()
        }
    }

    pub fn holds(self, number: i64) -> bool {
        self.wrap(number) == number
    }

    /// For a type of fewer than 64 bits.
    pub fn range(self) -> RangeInclusive<i64> {
        let count = 1_i64 << self.bits;
        if self.is_signed { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }

    pub fn name_in_c(self) -> &'static str {
        match (self.bits, self.is_signed) {
            (8, true) => "int8_t",
            (8, false) => "uint8_t",
            (16, true) => "short",
            (16, false) => "unsigned short",
            (32, true) => "int",
            (32, false) => "unsigned",
            _ => "long",
        }
    }
}
