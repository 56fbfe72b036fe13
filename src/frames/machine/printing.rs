//! Values written out for people, which is also how a program prints them.

use super::{BlockId, Location, Machine, Object, Slot, Tag, Value};
use crate::frames::code::BRIEF;
use crate::frames::term::LayoutId;
use crate::frames::term::escapes::quoted;
use crate::frames::term::format::{character_literal, float_literal};
use crate::frames::term::notation::{Precedence, filled, precedence_of_value};
use crate::source::shortened;

/// Deeper parts of a value are written as `…`. An array may even contain itself.
const DEEPEST_PRINTED: u32 = 60;

impl Machine {
    /// Whether it is a closure or a partial application.
    pub fn is_function(&self, value: Value) -> bool {
        value.function().is_some() || self.store.partial(value).is_some()
    }

    /// A value in a few characters; a function goes by its name.
    pub fn brief(&self, value: Value) -> String {
        value.function().map_or_else(
            || self.in_full(value, BRIEF),
            |function| self.code.function_name(function),
        )
    }

    pub fn brief_at(&self, value: Value, needed: Precedence) -> String {
        let written = self.brief(value);
        if precedence_of_value(&written) < needed { format!("({written})") } else { written }
    }

    /// A value in at most `most` characters; a function is written as its code.
    pub fn in_full(&self, value: Value, most: usize) -> String {
        let written = match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Unit => "()".to_owned(),
            Value::Unbound(_) => "Unbound".to_owned(),
            Value::EmptyCollection => "[]".to_owned(),
            Value::Null => "NULL".to_owned(),
            Value::Unset => "?".to_owned(),
            Value::Character(byte) => character_literal(byte),
            Value::Float { bits, .. } if self.code.features().writes_braces() => {
                format!("{:?}", f64::from_bits(bits))
            }
            Value::Float { bits, .. } => float_literal(f64::from_bits(bits)),
            Value::Constructor(layout) => self.code.terms().layout(layout).name().to_owned(),
            Value::Closure { function, .. } => {
                self.code.terms().print(self.code.routine(function).term, Precedence::Open, most)
            }
            Value::Reference(location) => self.cell_name(location),
            Value::Pointer(location) => self.pointer_text(location),
            Value::Thunk { code, .. } => self.code.thunk_text(code, most),
            Value::Block(id) => match self.store[id].tag {
                Tag::Text { .. } => quoted(&self.store.text(id)),
                Tag::Partial => return self.partial_text(value),
                Tag::Cell(name) => self.code.terms().spelling(name).to_owned(),
                Tag::Data { .. } | Tag::Array { .. } | Tag::Item { .. }
                    if self.code.features().has_data_types =>
                {
                    self.sketch(value, most)
                }
                Tag::Data { .. } | Tag::Array { .. } | Tag::Item { .. } => {
                    let mut out = String::new();
                    self.write_items(value, DEEPEST_PRINTED, most * 4, &mut out);
                    out
                }
            },
        };
        shortened(&written, most)
    }

    fn partial_text(&self, partial: Value) -> String {
        let (closure, arguments) = self.store.unwrap_partial(partial);
        // Partial applications nest without limit, so inner blocks are not opened.
        let word =
            |value: Value| match value.block().filter(|_| self.store.as_text(value).is_none()) {
                Some(_) => "…".to_owned(),
                None => self.brief_at(value, Precedence::Atom),
            };
        let call = shortened(
            &self.call_text([closure].into_iter().chain(arguments).take(BRIEF).map(word).collect()),
            BRIEF,
        );
        if self.code.features().writes_braces() { call } else { format!("({call})") }
    }

    fn write_items(&self, value: Value, depth: u32, room: usize, out: &mut String) {
        let items: Box<dyn Iterator<Item = Value>> =
            match value.block().map(|id| (id, self.store[id].tag)) {
                Some((_, Tag::Item { .. })) => Box::new(self.store.items(value)),
                Some((id, Tag::Array { .. } | Tag::Data { .. })) => {
                    Box::new(self.store.cells(id).iter().copied())
                }
                Some((_, Tag::Text { .. })) => return out.push_str(&self.in_full(value, room)),
                Some((_, Tag::Partial | Tag::Cell(_))) | None => {
                    return out.push_str(&self.brief(value));
                }
            };
        let layout = if let Some(Tag::Data { layout, .. }) = self.store.tag_of(value) {
            Some(self.code.terms().layout(layout))
        } else {
            None
        };
        let [opening, closing] = layout
            .map_or(['[', ']'], |own| if own.name().is_empty() { ['{', '}'] } else { ['(', ')'] });
        out.extend(layout.map(|own| own.name()));
        out.push(opening);
        for (index, item) in items.enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            if depth == 0 || out.len() > room {
                out.push('…');
                break;
            }
            self.write_items(item, depth - 1, room, out);
        }
        out.push(closing);
    }

    /// A block that was allocated is known by its number, as by an address.
    fn pointer_text(&self, location: Location) -> String {
        let start = location
            .object
            .block()
            .and_then(|id| Some((self.store.serial(id)?, self.store[id].tag.is_array())));
        match start {
            Some((serial, is_array))
                if location.index == if is_array { 0 } else { Location::WHOLE } =>
            {
                format!("@{serial}")
            }
            _ => format!("&{}", self.cell_name(location)),
        }
    }

    pub fn cell_name(&self, location: impl Into<Location>) -> String {
        let Location { object, index } = location.into();
        let name = match object {
            Object::Record(id) => self.code.shape(self.store[id].shape).names[index as usize],
            Object::Block(id) if let Tag::Cell(name) = self.store[id].tag => name,
            Object::Block(id) if let Tag::Data { layout, .. } = self.store[id].tag => {
                return self.field_name(id, layout, index);
            }
            Object::Block(id) if self.code.features().has_data_types => {
                return format!("{}.({index})", self.array_name(id));
            }
            Object::Block(id) => {
                return format!(
                    "{}[{}]",
                    self.array_name(id),
                    Location { object, index }.position() + self.store[id].tag.first_index()
                );
            }
        };
        self.code.terms().spelling(name).to_owned()
    }

    fn field_name(&self, id: BlockId, layout: LayoutId, index: u32) -> String {
        let holder = Some(self.array_name(id)).filter(|name| name != "array");
        match (self.code.terms().layout(layout).labels().get(index as usize), holder) {
            (_, Some(holder)) if layout == LayoutId::REFERENCE => format!("!{holder}"),
            (Some(label), Some(holder)) => format!("{holder}.{label}"),
            (Some(label), None) => label.clone(),
            (None, _) => format!("part {}", u64::from(index) + 1),
        }
    }

    /// That of a variable which holds it or the array that it is in, if one is near.
    pub fn array_name(&self, array: BlockId) -> String {
        const MOST_ROWS: usize = 64;
        if let Some(serial) = self.store.serial(array) {
            return format!("@{serial}");
        }
        let row_of = |value: Value| {
            self.store
                .cells(value.block()?)
                .iter()
                .take(MOST_ROWS)
                .position(|&row| row == Value::Block(array))
        };
        let as_row = || {
            let holder = self.nearby_holder(|value| {
                self.store.tag_of(value).is_some_and(Tag::is_array) && row_of(value).is_some()
            })?;
            let (name, row) = (self.cell_name(holder), row_of(self.store.read(holder))?);
            Some(if self.code.features().has_data_types {
                format!("{name}.({row})")
            } else {
                format!(
                    "{name}[{}]",
                    row as i64 + self.store.tag_of(self.store.read(holder))?.first_index()
                )
            })
        };
        let holder = self.nearby_holder(|value| value == Value::Block(array));
        holder
            .map(|holder| self.cell_name(holder))
            .or_else(as_row)
            .unwrap_or_else(|| "array".to_owned())
    }

    /// A cell with such a value, among the newest and the oldest records of the stack.
    pub fn nearby_holder(&self, is_wanted: impl Fn(Value) -> bool) -> Option<Slot> {
        let records = self.stack().records().iter();
        records.clone().rev().take(BRIEF).rev().chain(records.take(BRIEF)).find_map(|&record| {
            let index = self.store.cells(record).iter().position(|&value| is_wanted(value))?;
            Some(Slot { record, index: index as u32 })
        })
    }

    /// A callee and its arguments, as a call.
    pub fn call_text(&self, words: Vec<String>) -> String {
        filled(self.code.terms().call_form(words.len() - 1), words)
    }
}
