//! The standard functions of Block.

use super::event::Stepped;
use super::{Event, Fault, Machine, Status, Tag, Value};
use crate::frames::term::{Binary, Standard};

impl Machine {
    pub(super) fn standard(&mut self, operation: Standard, count: usize) -> Stepped {
        let operands = self.stack().operands(count).to_vec();
        let (first, last) = (
            operands.first().copied().unwrap_or(Value::Unit),
            operands.last().copied().unwrap_or(Value::Unit),
        );
        let wrong = Fault::misuse(&operands);
        let integers = first.as_integer().zip(last.as_integer()).ok_or(wrong);
        let real = |apply: fn(f64) -> f64| first.as_real().map(apply).map(Value::real).ok_or(wrong);
        let rounded = |round: fn(f64) -> f64| {
            first.as_real().map(|number| Value::Int(round(number) as i64)).ok_or(wrong)
        };
        let exact = |apply: fn(i64, i64) -> Option<i64>| {
            integers.and_then(|(a, b)| apply(a, b).map(Value::Int).ok_or(Fault::Overflow))
        };
        let alike = |number: Value| {
            if let (Some(_), Some(code)) = (first.character(), number.integer()) {
                Value::Character(code as u8)
            } else {
                number
            }
        };
        let result = match operation {
            Standard::Cast(cast) => {
                return if self.convert(cast) { Ok(Event::Computed) } else { Err(wrong) };
            }
            Standard::Absolute if integers.is_err() => real(f64::abs)?,
            Standard::Absolute => exact(|a, _| a.checked_abs())?,
            Standard::Square => {
                self.combine_mixed(Binary::Multiply, first, first).unwrap_or(Err(wrong))?
            }
            Standard::Power if integers.is_ok_and(|(_, power)| power >= 0) => {
                exact(|a, b| a.checked_pow(b.try_into().ok()?))?
            }
            Standard::Power => {
                Value::real(first.as_real().ok_or(wrong)?.powf(last.as_real().ok_or(wrong)?))
            }
            Standard::Least | Standard::Greatest => {
                let (a, b) = first.as_real().zip(last.as_real()).ok_or(wrong)?;
                let is_first =
                    integers.map_or(a < b, |(a, b)| a < b) == (operation == Standard::Least);
                if is_first { first } else { last }
            }
            Standard::Successor => alike(exact(|a, _| a.checked_add(1))?),
            Standard::Predecessor => alike(exact(|a, _| a.checked_sub(1))?),
            Standard::Upper => alike(exact(|a, _| Some((a as u8).to_ascii_uppercase().into()))?),
            Standard::Lower => alike(exact(|a, _| Some((a as u8).to_ascii_lowercase().into()))?),
            Standard::SquareRoot => real(f64::sqrt)?,
            Standard::Exponential => real(f64::exp)?,
            Standard::Logarithm => real(f64::ln)?,
            Standard::Sine => real(f64::sin)?,
            Standard::Cosine => real(f64::cos)?,
            Standard::Floor => real(f64::floor)?,
            Standard::Ceiling => real(f64::ceil)?,
            Standard::Round => rounded(f64::round)?,
            Standard::RoundToEven => rounded(f64::round_ties_even)?,
            Standard::Odd => Value::Bool(integers?.0 % 2 != 0),
            Standard::Modulo if integers?.1 == 0 => return Err(Fault::DivisionByZero),
            Standard::Modulo => exact(|a, b| {
                a.checked_rem(b)
                    .map(|rest| if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
            })?,
            Standard::BitXor if let Some((a, b)) = first.truth().zip(last.truth()) => {
                Value::Bool(a != b)
            }
            Standard::BitAnd => exact(|a, b| Some(a & b))?,
            Standard::BitOr => exact(|a, b| Some(a | b))?,
            Standard::BitXor => exact(|a, b| Some(a ^ b))?,
            Standard::BitNot => exact(|a, _| Some(!a))?,
            Standard::ShiftLeft => {
                exact(|a, b| a.checked_mul(2_i64.checked_pow(b.try_into().ok()?)?))?
            }
            Standard::ShiftRight => exact(|a, b| a.checked_shr(b.try_into().ok()?))?,
            Standard::Length => Value::Int(self.length(first)?),
            Standard::FirstIndex | Standard::LastIndex => {
                let start = if let Some(Tag::Array { first }) = self.store.tag_of(first) {
                    first.into()
                } else {
                    1
                };
                Value::Int(
                    start
                        + if operation == Standard::LastIndex {
                            self.length(first)? - 1
                        } else {
                            0
                        },
                )
            }
            Standard::CompareTexts => {
                Value::Int(self.string_of(first)?.cmp(&self.string_of(last)?) as i64)
            }
            Standard::CopyText => self.copy_text(first, 0, last)?,
            Standard::AppendText => self
                .string_of(first)
                .and_then(|old| self.copy_text(first, old.len() as i64, last))?,
            Standard::Stop => {
                (self.registers.next, self.registers.status) =
                    (self.registers.next - 1, Status::Done(Value::Unit));
                self.store.ask_for_attention();
                return Ok(Event::Halted(Value::Unit));
            }
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }

    /// That of an array of characters counts them up to a zero, if it has one.
    fn length(&mut self, value: Value) -> Result<i64, Fault> {
        let cells = value
            .block()
            .filter(|&id| self.store[id].tag.is_array())
            .map(|id| self.store.cells(id));
        let elements = cells.map(|cells| {
            cells.iter().position(|&cell| cell == Value::Character(0)).unwrap_or(cells.len())
        });
        let known = elements.or(self.store.collection_length(value).map(|length| length as usize));
        known
            .map_or_else(|| self.string_of(value).map(|text| text.len()), Ok)
            .map(|length| length as i64)
    }

    /// With the zero that ends it. Nothing is written unless all of it fits.
    fn copy_text(&mut self, target: Value, start: i64, source: Value) -> Result<Value, Fault> {
        let bytes = self.string_of(source)?;
        self.pointee(target, start + bytes.len() as i64)?;
        for (offset, byte) in (start..).zip(bytes.into_iter().chain([0])) {
            let cell = self.pointee(target, offset)?;
            cell.object
                .block()
                .filter(|&id| self.store[id].tag.is_array())
                .ok_or(Fault::OutsideArray)?;
            self.store.write(cell, Value::Character(byte));
        }
        self.store.hold(target);
        Ok(target)
    }
}
