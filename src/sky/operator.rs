//! What the operators of arithmetic compute, and how SKY spells them.

use super::syntax::Operator;
use super::value::{LARGEST_INTEGER, Overflow};

impl Operator {
    const WORDS: [Self; 9] = [
        Self::Remainder,
        Self::TruncatedQuotient,
        Self::TruncatedRemainder,
        Self::FlooredQuotient,
        Self::FlooredRemainder,
        Self::Power,
        Self::Least,
        Self::Greatest,
        Self::Distance,
    ];

    pub fn spelling(self) -> &'static str {
        ["+", "-", "*", "/", "mod", "quot", "rem", "div", "fmod", "pow", "min", "max", "dist"]
            [self as usize]
    }

    pub fn named(word: &str) -> Option<Self> {
        Self::WORDS.into_iter().find(|operator| word.eq_ignore_ascii_case(operator.spelling()))
    }

    /// `None` where the result is undefined: `/` is exact, or not at all. `mod` is never negative.
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<Option<i64>, Overflow> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Least => Some(left.min(right)),
            Self::Greatest => Some(left.max(right)),
            Self::Distance => left.checked_sub(right).and_then(i64::checked_abs),
            Self::Power if left == 0 && right < 0 => return Ok(None),
            Self::Power => power(left, right),
            // The rest divide.
            _ if right == 0 => return Ok(None),
            Self::Divide if left.wrapping_rem(right) != 0 => return Ok(None),
            Self::Divide | Self::TruncatedQuotient => left.checked_div(right),
            Self::Remainder => Some(left.wrapping_rem_euclid(right)),
            Self::TruncatedRemainder => Some(left.wrapping_rem(right)),
            Self::FlooredQuotient => {
                left.checked_div(right).map(|quotient| quotient - rounds_up(left, right))
            }
            Self::FlooredRemainder => {
                Some(left.wrapping_rem(right) + right * rounds_up(left, right))
            }
        };
        result.filter(|&result| result <= LARGEST_INTEGER).map(Some).ok_or(Overflow)
    }
}

/// 1 where truncating the quotient makes it greater, and else 0.
fn rounds_up(left: i64, right: i64) -> i64 {
    i64::from(left.wrapping_rem(right) != 0 && (left < 0) != (right < 0))
}

/// A negative exponent gives 0, as in clingo.
fn power(base: i64, exponent: i64) -> Option<i64> {
    match exponent {
        ..0 => Some(0),
        0..64 => base.checked_pow(exponent as u32),
        // Only 0, 1 and -1 do not overflow, and for them the parity decides.
        _ => base.checked_pow(64 + (exponent % 2) as u32),
    }
}
