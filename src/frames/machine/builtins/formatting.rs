//! Filling in the format of a `printf`.

use super::texts::float_text;
use super::{LARGEST_BLOCK, typed};
use crate::frames::machine::{Fault, Machine, Value};
use crate::frames::term::format::{
    self, Conversion, Piece, Size, WIDEST, character_literal, escaped, general, scientific,
};

/// A number's sign or prefix, and its digits. Zeros go between the two.
fn number(
    own: Conversion,
    precision: Option<usize>,
    value: Value,
) -> Option<(&'static str, String)> {
    let sign = |is_negative| if is_negative { "-" } else { own.sign };
    let (prefix, digits) = if let Some(float) = value.float() {
        let (size, decimals) = (float.abs(), precision.unwrap_or(6));
        let digits = match own.letter {
            b'F' if !float.is_finite() => return Some(("", format::float_literal(float))),
            _ if !float.is_finite() => float_text(size),
            b'F' => format::with_point(general(size, precision.unwrap_or(12))),
            b'f' => format!("{size:.decimals$}"),
            b'e' | b'E' => scientific(size, decimals),
            _ => general(size, decimals),
        };
        (sign(float.is_sign_negative()), digits)
    } else {
        let (integer, least) = (value.integer()?, precision.unwrap_or(0));
        let (unsigned, prefix) =
            (
                integer & i64::MAX,
                |prefix| if own.is_alternate && integer != 0 { prefix } else { "" },
            );
        match own.letter {
            b'x' => (prefix("0x"), format!("{unsigned:0least$x}")),
            b'X' => (prefix("0X"), format!("{unsigned:0least$x}")),
            b'o' => (prefix("0"), format!("{unsigned:0least$o}")),
            b'u' => ("", format!("{unsigned:0least$}")),
            _ => (sign(integer < 0), format!("{:0least$}", integer.unsigned_abs())),
        }
    };
    Some((prefix, if b"XEG".contains(&own.letter) { digits.to_uppercase() } else { digits }))
}

impl Machine {
    pub(in crate::frames::machine) fn converted(
        &self,
        own: Conversion,
        operands: &mut impl Iterator<Item = Value>,
    ) -> Option<Vec<u8>> {
        let mut size = |size| match size? {
            Size::Given(given) => Some(given as i64),
            Size::Argument => operands.next()?.integer(),
        };
        let (width, precision) = (size(own.width).unwrap_or(0), size(own.precision));
        let bounded = |size: i64| WIDEST.min(size.unsigned_abs() as usize);
        let value = operands.next()?;
        let (prefix, body, may_have_zeros) = match own.letter {
            b's' => ("", self.plain_text(value), false),
            // OCaml pads no character.
            b'c' => return Some(self.plain_text(value)),
            b'C' => return Some(character_literal(value.character()?).into_bytes()),
            b'S' => (
                "",
                format!(
                    "\"{}\"",
                    self.plain_text(value)
                        .iter()
                        .map(|&byte| escaped(byte, b'"'))
                        .collect::<String>()
                )
                .into_bytes(),
                false,
            ),
            b'b' | b'B' => ("", value.truth()?.to_string().into_bytes(), false),
            _ => {
                let (prefix, digits) = number(own, precision.map(bounded), value)?;
                (
                    prefix,
                    digits.into_bytes(),
                    value.float().map_or(precision.is_none(), f64::is_finite),
                )
            }
        };
        let (prefix, padding) = (prefix.as_bytes(), |byte| {
            vec![byte; bounded(width).saturating_sub(prefix.len() + body.len())]
        });
        Some(match own.is_left_aligned || width < 0 {
            true => [prefix, &body, &padding(b' ')].concat(),
            false if own.pads_with_zeros && may_have_zeros => {
                [prefix, &padding(b'0'), &body].concat()
            }
            false => [&padding(b' '), prefix, &body].concat(),
        })
    }

    #[inline(never)]
    pub(super) fn format(&mut self, count: usize) -> Result<(), Fault> {
        let (mut operands, mut whole) = (self.stack().operands(count).iter().copied(), Vec::new());
        for piece in typed(format::pieces(&self.plain_text(typed(operands.next())?)).ok())? {
            match piece {
                Piece::Byte(byte) => whole.push(byte),
                Piece::Conversion(_) if whole.len() > LARGEST_BLOCK => break,
                Piece::Conversion(own) => whole.extend(typed(self.converted(own, &mut operands))?),
            }
        }
        let text = self.new_text(&whole)?;
        self.replace_operands(count, text);
        Ok(())
    }
}
