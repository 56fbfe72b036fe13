//! Results, and the operation that a machine is about to carry out, as the program would write them.

use crate::frames::code::{BRIEF, Op};
use crate::frames::machine::{Machine, Slot, Value};
use crate::frames::term::escapes::quoted;
use crate::frames::term::notation::{Part, Precedence, filled};
use crate::frames::term::{Notation, Update};
use crate::source::shortened;

/// In bytes. A value whose parts are shared may be far longer in writing than any memory.
const LONGEST_ANSWER: usize = 32 << 20;

impl Machine {
    /// A result as OCaml's toplevel prints it. In Fun, that is the value of the course's interpreter.
    pub fn toplevel(&self, value: Value) -> String {
        self.toplevel_within(value, LONGEST_ANSWER)
    }

    /// Data of OCaml is cut soon after `most` bytes.
    pub fn toplevel_within(&self, value: Value, most: usize) -> String {
        match value {
            _ if let Some(phrase) = self.phrase() => self.as_ocaml(
                value,
                (phrase.index, &self.code().program.phrases[phrase.index].outline),
                most,
            ),
            _ if self.is_function(value) => "<fun>".to_owned(),
            _ if self.code().features().writes_braces() => self.in_full(value, 1 << 20),
            _ if let Some(text) = self.store.as_text(value) => {
                format!("String {}", quoted(&self.store.text(text)))
            }
            Value::Int(number) if number < 0 => format!("Int ({number})"),
            Value::Int(number) => format!("Int {number}"),
            Value::Bool(truth) => format!("Bool {truth}"),
            Value::Unit => "Unit".to_owned(),
            Value::Unbound(_)
            | Value::EmptyCollection
            | Value::Null
            | Value::Unset
            | Value::Character(_)
            | Value::Float { .. }
            | Value::Constructor(_)
            | Value::Block(_)
            | Value::Closure { .. }
            | Value::Thunk { .. }
            | Value::Reference(_)
            | Value::Pointer(_) => self.brief(value),
        }
    }

    /// As [`Self::in_full`], but outside Fun a function with a name goes by its heading: its body is long.
    pub fn in_cell(&self, value: Value, most: usize) -> String {
        let code = self.code();
        let is_declared = |&function: &_| {
            (code.features().writes_braces() || code.features().has_data_types)
                && code.routine(function).name.is_some()
        };
        let Some(function) = value.function().filter(is_declared) else {
            return self.in_full(value, most);
        };
        let parameters =
            code.terms().spellings(&code.shape(function).names[code.parameters(function)], ", ");
        if code.features().has_data_types {
            return shortened(&format!("function of {parameters}"), most);
        }
        shortened(&format!("function {}({parameters})", code.function_name(function)), most)
    }

    fn next_call(&self, arguments: u32) -> String {
        let operands = self.stack().operands(arguments as usize + 1);
        let needed = match self.code().features().notation {
            Notation::Braces => Precedence::Open,
            Notation::Ml => Precedence::Atom,
        };
        let mut words: Vec<_> =
            operands.iter().take(12).map(|&value| self.brief_at(value, needed)).collect();
        if let Some(function) = operands[0].function() {
            words[0] = self.code().called_as(function, self.next_address());
        }
        shortened(&self.call_text(words), 48)
    }

    /// What the next step applies, with its operands; empty for a step that has none.
    pub fn next_operation(&self) -> String {
        let (terms, notation) = (self.code().terms(), self.code().features().notation);
        let operands = |count: u32| {
            let values = self.stack().operands(count as usize).iter().take(BRIEF);
            values.map(|&value| self.brief(value)).collect::<Vec<_>>()
        };
        let last = || self.brief_at(self.stack().last(), Precedence::Atom);
        match self.next_op() {
            Op::Load(variable) | Op::Locate(variable) => terms.spelling(variable.name).to_owned(),
            Op::CopyBack { parameter, .. } => {
                self.cell_name(Slot { record: self.current(), index: parameter })
            }
            Op::Element { .. }
                if let &[Value::Block(array), Value::Int(index)] = self.stack().operands(2)
                    && self.array_name(array) != "array" =>
            {
                format!("{}[{index}]", self.array_name(array))
            }
            Op::Element { .. } => format!("{}[{}]", operands(2)[0], operands(2)[1]),
            Op::Member { field, .. } => format!("{}.{}", last(), terms.spelling(field)),
            Op::AddressOf => format!("&{}", last()),
            Op::Dereference { .. } => format!("*{}", last()),
            Op::Assign { update: Update::Replace, .. } => operands(2).join(" = "),
            Op::Assign { update: Update::Combine { operator, .. }, .. } => {
                operands(2).join(&format!(" {}= ", operator.symbol(notation)))
            }
            Op::Primitive(primitive, count) => shortened(
                &filled(terms.primitive_parts(primitive, count as usize), operands(count)),
                3 * BRIEF,
            ),
            Op::Builtin(builtin, count) => {
                let (mut values, form) = (
                    self.stack().operands(count as usize).iter(),
                    terms.builtin_form(builtin, BRIEF.min(count as usize)).1,
                );
                let piece = |part| match part {
                    Part::Text(text) => text,
                    Part::Child(needed) => {
                        values.next().map(|&value| self.brief_at(value, needed)).unwrap_or_default()
                    }
                    Part::Definition | Part::Line(_) => String::new(),
                };
                shortened(&form.into_iter().map(piece).collect::<String>(), 3 * BRIEF)
            }
            Op::Unary(operator) => format!("{}{}", operator.prefix(notation), last()),
            Op::Binary(operator) => {
                format!("{} {} {}", operands(2)[0], operator.symbol(notation), last())
            }
            Op::Call(call) if self.tail_call().is_none() => self.next_call(call.arguments),
            Op::PushInt(_)
            | Op::Push(_)
            | Op::PushText(_)
            | Op::Jump(_)
            | Op::Drop
            | Op::Reverse(_)
            | Op::Argument { .. }
            | Op::Pass { .. }
            | Op::Remember
            | Op::Convert(_)
            | Op::Declare
            | Op::DeclareFunctions(_)
            | Op::Branch { .. }
            | Op::Shortcut { .. }
            | Op::Close(_)
            | Op::CloseOverItself(_)
            | Op::Enter(_)
            | Op::Leave
            | Op::Call(_)
            | Op::Return
            | Op::Raise
            | Op::Guard { .. }
            | Op::Match { .. }
            | Op::MatchParts { .. }
            | Op::Round { .. }
            | Op::Count { .. }
            | Op::Goto(_)
            | Op::Unwind
            | Op::Halt => String::new(),
        }
    }
}
