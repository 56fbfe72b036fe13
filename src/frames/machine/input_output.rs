//! Values as each notation prints them, and reading the input.

use super::event::Stepped;
use super::{Concern, Event, Fault, LONGEST_TEXT, Machine, Value};
use crate::frames::term::format::{Conversion, WIDEST, general, scientific};
use crate::frames::term::{IntegerType, Item, Style, Transfer};

const LONGEST_WRITTEN_VALUE: usize = 4_000_000;

/// Free Pascal and GNAT put a space before a real that has no sign, and digits of their own number in the exponent.
fn with_exponent(number: f64, decimals: usize, digits: usize) -> String {
    let written = scientific(number, decimals);
    let Some((mantissa, exponent)) = written.split_once('e').filter(|_| number.is_finite()) else {
        return number.to_string();
    };
    let (sign, size) = exponent.split_at(1);
    format!("{}{mantissa}E{sign}{size:0>digits$}", if number < 0.0 { "" } else { " " })
}

impl Machine {
    /// A string, a character, or the characters from an array's or a pointer's first up to a zero.
    pub(super) fn string_of(&mut self, value: Value) -> Result<Vec<u8>, Fault> {
        if let Some(text) = self.store.as_text(value) {
            return Ok(self.store.text(text));
        } else if let Value::Character(only) = value {
            return Ok(vec![only]);
        }
        let mut bytes = Vec::new();
        loop {
            let cell = self
                .pointee(value, bytes.len() as i64)
                .map(|cell| self.store.whole_or_cell(cell))?;
            match cell.as_integer().ok_or_else(|| Fault::misuse(&[cell]))? {
                0 => return Ok(bytes),
                byte => bytes.push(byte as u8),
            }
        }
    }

    fn holds_characters(&self, value: Value) -> bool {
        let first = self.address_in(value).and_then(|start| self.store.cells(start.object).first());
        first.is_some_and(|first| first.character().is_some())
    }

    pub(super) fn styled(&mut self, value: Value, style: Style) -> Result<Vec<u8>, Fault> {
        if self.store.as_text(value).is_some()
            || value.character().is_some()
            || (self.holds_characters(value) && !matches!(style, Style::Pascal | Style::Ada))
        {
            return self.string_of(value);
        }
        let text = match (value, style) {
            (Value::Unset, _) => return Err(Fault::Unset),
            (Value::Bool(truth), Style::Stream) => u8::from(truth).to_string(),
            (Value::Bool(truth), Style::Pascal | Style::Ada) => truth.to_string().to_uppercase(),
            _ if let Some(real) = value.float().filter(|real| real.is_finite()) => match style {
                Style::Plain => general(real, 15),
                Style::Java => format!("{real:?}"),
                Style::Stream => general(real, 6),
                Style::Pascal => with_exponent(real, 16, 3),
                Style::Ada => with_exponent(real, 5, 2),
            },
            _ => self.in_full(value, LONGEST_WRITTEN_VALUE),
        };
        Ok(text.into_bytes())
    }

    pub(super) fn joined(
        &mut self,
        values: &[Value],
        style: Style,
        separator: &[u8],
    ) -> Result<Vec<u8>, Fault> {
        Ok(values
            .iter()
            .map(|&value| self.styled(value, style))
            .collect::<Result<Vec<_>, _>>()?
            .join(separator))
    }

    /// The caller holds it.
    fn text_of(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        if bytes.len() > LONGEST_TEXT {
            Err(Fault::TextTooLong)
        } else {
            Ok(self.store.add_text(bytes, None, self.registers.next - 1))
        }
    }

    pub(super) fn join(&mut self, values: &[Value]) -> Result<Value, Fault> {
        self.joined(values, Style::Java, b"").and_then(|whole| self.text_of(&whole))
    }

    pub(super) fn transfer(&mut self, operation: Transfer, count: usize) -> Stepped {
        let operands = self.stack().operands(count).to_vec();
        let result = match operation {
            Transfer::Print { style, ends_line } => {
                let text = self.joined(&operands, style, b"")?;
                self.print(text.into_iter().chain(ends_line.then_some(b'\n')));
                self.replace_operands(count, Value::Unit);
                return Ok(Event::Wrote);
            }
            Transfer::PrintAndCount { ends_line } => {
                let text = self.string_of(operands[0])?;
                self.replace_operands(count, Value::Int(text.len() as i64 + i64::from(ends_line)));
                self.print(text.into_iter().chain(ends_line.then_some(b'\n')));
                return Ok(Event::Wrote);
            }
            Transfer::Fill(index) => {
                let filled = [
                    self.string_of(operands[0])?,
                    self.filled(self.code.terms().conversions[index as usize], operands[1])?,
                ];
                self.text_of(&filled.concat())?
            }
            Transfer::Continue => self.join(&operands)?,
            Transfer::Pad(style) => {
                self.padded(&operands, style).and_then(|text| self.text_of(&text))?
            }
            Transfer::Read(item) => self.read(item)?,
            Transfer::ReadByte => Value::Int(
                self.read(Item::AnyCharacter).ok().and_then(Value::as_integer).unwrap_or(-1),
            ),
            Transfer::SkipLine => {
                // Input that is given on one line serves each `readln` in turn.
                let rest = self.unread_input();
                self.registers.input_read +=
                    rest.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1) as u32;
                Value::Unit
            }
            Transfer::HasInput => Value::Bool(!self.unread_input().iter().all(is_separator)),
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }

    fn filled(&mut self, own: Conversion, value: Value) -> Result<Vec<u8>, Fault> {
        let wrong = Fault::misuse(&[value]);
        let (text, fitted) = match own.letter {
            b's' => (Some(self.styled(value, Style::Java)?), value),
            b'c' => (Some(vec![value.as_integer().ok_or(wrong)? as u8]), value),
            b'f' | b'e' | b'E' | b'g' | b'G' => (None, Value::real(value.float().ok_or(wrong)?)),
            // Strings, arrays and collections could always stand for a `%d`.
            _ if value.block().is_some() => (Some(self.styled(value, Style::Java)?), value),
            b'd' | b'i' => (None, Value::Int(value.as_integer().ok_or(wrong)?)),
            _ => (
                None,
                Value::Int(
                    value
                        .as_integer()
                        .map(|number| if own.is_long { number } else { (number as u32).into() })
                        .ok_or(wrong)?,
                ),
            ),
        };
        if b"di".contains(&own.letter)
            && !own.is_long
            && fitted.integer().is_some_and(|number| i32::try_from(number).is_err())
        {
            self.warn(self.registers.next - 1, Concern::Overflow(IntegerType::signed(32)));
        }
        text.map_or_else(
            || self.converted(own, &mut [fitted].into_iter()).ok_or(wrong),
            |text| Ok(own.padded(&text)),
        )
    }

    fn padded(&mut self, operands: &[Value], style: Style) -> Result<Vec<u8>, Fault> {
        let size = |position| {
            operands
                .get(position)
                .map(|own: &Value| {
                    own.integer()
                        .map(|size| size.clamp(0, WIDEST as i64) as usize)
                        .ok_or(Fault::Mismatch)
                })
                .transpose()
        };
        let (value, width, decimals) = (operands[0], size(1)?, size(2)?);
        let text = match (value.as_real(), decimals, width) {
            (Some(real), Some(decimals), _) => fixed_point(real, decimals).into_bytes(),
            (Some(real), None, Some(width))
                if value.float().is_some() && style == Style::Pascal =>
            {
                with_exponent(real, width.saturating_sub(8).clamp(1, 16), 3).into_bytes()
            }
            // Ada's `'Image` keeps a place for the sign.
            (_, _, None) if value.integer().is_some_and(|number| number >= 0) => {
                [&b" "[..], &self.styled(value, style)?].concat()
            }
            _ => self.styled(value, style)?,
        };
        Ok([vec![b' '; width.unwrap_or(0).saturating_sub(text.len())], text].concat())
    }

    pub fn unread_input(&self) -> &[u8] {
        &self.code.terms().input[self.registers.input_read as usize..]
    }

    fn read(&mut self, item: Item) -> Result<Value, Fault> {
        let rest = self.unread_input();
        let skipped = if item == Item::AnyCharacter {
            0
        } else {
            rest.iter().take_while(|byte| is_separator(byte)).count()
        };
        let length = match item {
            Item::Character | Item::AnyCharacter => 1,
            Item::Line => rest[skipped..].iter().take_while(|&&byte| byte != b'\n').count(),
            Item::Integer | Item::Number | Item::Word => {
                rest[skipped..].iter().take_while(|byte| !is_separator(byte)).count()
            }
        };
        let piece = rest
            .get(skipped..skipped + length)
            .filter(|piece| !piece.is_empty())
            .ok_or(Fault::NoInput(item))?
            .to_vec();
        let (written, wrong) = (String::from_utf8_lossy(&piece), Fault::NoInput(item));
        let value = match item {
            Item::Integer => Value::Int(written.parse().map_err(|_| wrong)?),
            Item::Number => written
                .parse()
                .map(Value::Int)
                .or(written.parse().map(Value::real))
                .map_err(|_| wrong)?,
            Item::Character | Item::AnyCharacter => Value::Character(piece[0]),
            Item::Word | Item::Line => self.text_of(&piece)?,
        };
        self.registers.input_read += (skipped + length) as u32;
        Ok(value)
    }
}

/// Pascal rounds a half away from zero, where C and Rust go to the even digit.
fn fixed_point(number: f64, decimals: usize) -> String {
    format!("{:.decimals$}", number * (1.0 + f64::EPSILON))
}

fn is_separator(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == b','
}
