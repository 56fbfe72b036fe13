//! OCaml's strings, none of which shares a part with another.

use super::{LARGEST_BLOCK, OUT_OF_BOUNDS, invalid, typed};
use crate::frames::machine::{Fault, Machine, Tag, Value};
use crate::frames::term::Exception;
use crate::frames::term::builtin::TextOperation;
use crate::frames::term::escapes::integer_literal;
use crate::frames::term::format::{escaped, general, with_point};

pub(super) fn float_text(number: f64) -> String {
    match number {
        _ if number.is_finite() => with_point(general(number, 12)),
        _ => format!(
            "{}{}",
            if number.is_sign_negative() { "-" } else { "" },
            if number.is_nan() { "nan" } else { "inf" }
        ),
    }
}

impl Machine {
    pub(super) fn new_text(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        (bytes.len() <= LARGEST_BLOCK)
            .then(|| self.store.add_text(bytes, None, self.registers.next - 1))
            .ok_or(Fault::TooLarge)
    }

    /// A string, a character or a number, as it is printed. Anything else is nothing.
    pub(super) fn plain_text(&self, value: Value) -> Vec<u8> {
        let number =
            || value.integer().map(|own| own.to_string()).or_else(|| value.float().map(float_text));
        (self.store.as_text(value).map(|text| self.store.text(text)))
            .or_else(|| value.character().map(|byte| vec![byte]))
            .unwrap_or_else(|| number().unwrap_or_default().into_bytes())
    }

    fn joined_list(&self, separator: &[u8], list: Value) -> Result<Vec<u8>, Fault> {
        let mut whole = Vec::new();
        for (index, item) in self.store.items(list).enumerate() {
            whole.extend(if index > 0 { separator } else { &[] });
            whole.extend(self.plain_text(item));
            if whole.len().max(index) > LARGEST_BLOCK {
                return Err(Fault::TooLarge);
            }
        }
        Ok(whole)
    }

    #[inline(never)]
    pub(super) fn on_text(&mut self, operation: TextOperation, count: usize) -> Result<(), Fault> {
        let (first, last) = (self.stack().operands(count)[0], self.stack().last());
        let written =
            |machine: &Self| String::from_utf8(machine.plain_text(first)).unwrap_or_default();
        let failure = |name| Fault::Raises(Exception::Failure(name));
        let result = match operation {
            TextOperation::Length => {
                Value::Int(self.store.text_length(typed(first.block())?) as i64)
            }
            TextOperation::Get => Value::Character(
                self.store
                    .byte_of(typed(first.block())?, typed(last.integer())?)
                    .ok_or(OUT_OF_BOUNDS)?,
            ),
            TextOperation::Part => {
                let (text, start, length) = (
                    typed(first.block())?,
                    typed(self.stack().operands(2)[0].integer())?,
                    typed(last.integer())?,
                );
                let is_within = start >= 0
                    && length >= 0
                    && start + length <= self.store.text_length(text) as i64;
                is_within.then_some(()).ok_or(invalid("String.sub / Bytes.sub"))?;
                let part: Vec<_> = (start..start + length)
                    .filter_map(|index| self.store.byte_of(text, index))
                    .collect();
                self.new_text(&part)?
            }
            TextOperation::Join => {
                self.new_text(&self.joined_list(&self.plain_text(first), last)?)?
            }
            TextOperation::OfCharacters => self.new_text(
                &self
                    .store
                    .cells(typed(first.block())?)
                    .iter()
                    .filter_map(Value::character)
                    .collect::<Vec<_>>(),
            )?,
            TextOperation::Escaped | TextOperation::EscapedCharacter => {
                let quote = if operation == TextOperation::Escaped { b'"' } else { b'\'' };
                self.new_text(
                    self.plain_text(first)
                        .iter()
                        .map(|&byte| escaped(byte, quote))
                        .collect::<String>()
                        .as_bytes(),
                )?
            }
            TextOperation::OfInteger | TextOperation::OfFloat => {
                self.new_text(&self.plain_text(first))?
            }
            TextOperation::ToInteger => {
                Value::Int(integer_literal(&written(self)).ok_or(failure("int_of_string"))?)
            }
            TextOperation::ToFloat => self.new_float(
                written(self)
                    .replace('_', "")
                    .trim_start()
                    .parse()
                    .map_err(|_| failure("float_of_string"))?,
            ),
            TextOperation::OfException => self.new_text(self.exception_text(first).as_bytes())?,
        };
        self.replace_operands(count, result);
        Ok(())
    }

    /// As `Printexc.to_string`, which knows no types.
    fn exception_text(&self, exception: Value) -> String {
        let (layout, parts) = match (exception, self.store.tag_of(exception)) {
            (Value::Constructor(layout), _) => (layout, &[][..]),
            (Value::Block(id), Some(Tag::Data { layout, .. })) => (layout, self.store.cells(id)),
            _ => return String::new(),
        };
        let layout = self.code.terms().layout(layout);
        let part = |&value: &Value| match (self.store.as_text(value), self.immediate(value)) {
            (Some(text), _) => format!(
                "\"{}\"",
                self.store.text(text).iter().map(|&byte| escaped(byte, b'"')).collect::<String>()
            ),
            (_, Some(number)) => number.to_string(),
            _ => value.float().map_or("_".to_owned(), float_text),
        };
        let place =
            parts.first().and_then(|only| only.block()).map(|tuple| self.store.cells(tuple));
        let failure = match layout.name() {
            "Stack_overflow" => return "Stack overflow".to_owned(),
            "Assert_failure" => Some((6, "Assertion failed")),
            "Match_failure" => Some((5, "Pattern matching failed")),
            _ => None,
        };
        if let Some(((width, what), &[file, Value::Int(line), Value::Int(column)])) =
            failure.zip(place)
        {
            return format!(
                "File {}, line {line}, characters {column}-{}: {what}",
                part(&file),
                column + width
            );
        }
        let arguments: Vec<_> = parts.iter().map(part).collect();
        let arguments = if arguments.is_empty() {
            String::new()
        } else {
            format!("({})", arguments.join(", "))
        };
        format!("{}{}{arguments}", layout.qualifier, layout.name())
    }
}
