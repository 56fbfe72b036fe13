//! Values and operations written out for people.

use super::code::{Address, Code, Op, Pending, ShapeId, ShapeKind};
use super::core::{Term, Update};
use super::escapes::quoted;
use super::machine::{HeapItem, Machine, Place, RecordId, Slot, Value};
use super::notation::{Part, Precedence, precedence_of_value};
use crate::source::shortened;

/// The characters of a value that is quoted inside a sentence or an expression.
const BRIEF: usize = 24;
/// Deeper parts of a value are written as `…`. An array may even contain itself.
const DEEPEST_PRINTED: u32 = 60;

fn filled(form: Vec<Part>, children: Vec<String>) -> String {
    let mut children = children.into_iter();
    let written = form.into_iter().map(|part| match part {
        Part::Text(text) => text,
        _ => children.next().unwrap_or_default(),
    });
    written.collect()
}

impl Code {
    pub fn thunk_text(&self, thunk: ShapeId, most: usize) -> String {
        match self.shape(thunk).kind {
            ShapeKind::Thunk { argument, .. } => {
                self.terms().print(argument, Precedence::Open, most)
            }
            _ => String::new(),
        }
    }

    /// A function's declared name, or else the start of its code.
    pub fn function_name(&self, function: ShapeId) -> String {
        match self.routine(function).name {
            Some(name) => shortened(self.terms().spelling(name), BRIEF),
            None => {
                let names = &self.shape(function).names[self.parameters(function)];
                let parameters =
                    |separator| shortened(&self.terms().spellings(names, separator), BRIEF);
                if self.is_block() {
                    format!("#({})…", parameters(", "))
                } else {
                    format!("(fun {} …)", parameters(" "))
                }
            }
        }
    }

    /// As [`Self::function_name`], but a nameless function goes by the name that `call` uses.
    pub fn called_as(&self, function: ShapeId, call: Address) -> String {
        let routine = self.routine(function);
        if routine.name.is_none()
            && let Pending::Term(call) = self.context(self.site(call).context).pending
            && let Term::Call { callee, arguments } = &self.terms()[call]
            && arguments.len() == routine.arity as usize
            && let Term::Name(name) = self.terms()[*callee]
        {
            return shortened(self.terms().spelling(name), BRIEF);
        }
        self.function_name(function)
    }
}

impl Machine {
    /// In Fun, as the toplevel of the course's interpreter prints a result.
    pub fn toplevel(&self, value: Value) -> String {
        match value {
            Value::Closure { .. } | Value::Partial(_) => "<fun>".to_owned(),
            _ if self.code().is_block() => self.in_full(value, 1 << 20),
            Value::Int(number) if number < 0 => format!("Int ({number})"),
            Value::Int(number) => format!("Int {number}"),
            Value::Bool(truth) => format!("Bool {truth}"),
            Value::Text(text) => format!("String {}", quoted(&self.store.text(text))),
            Value::Unit => "Unit".to_owned(),
            Value::Unbound(_) => "Unbound".to_owned(),
            _ => self.brief(value),
        }
    }

    /// A value in a few characters; a function goes by its name.
    pub fn brief(&self, value: Value) -> String {
        match value {
            Value::Closure { function, .. } => self.code().function_name(function),
            Value::Partial(_) => {
                let (closure, arguments) = self.store.unwrap_partial(value);
                // Partial applications nest without limit, so inner ones are not opened.
                let words = [closure].into_iter().chain(arguments).take(BRIEF).map(|v| match v {
                    Value::Partial(_) | Value::Array(_) | Value::Collection(Some(_)) => {
                        "…".to_owned()
                    }
                    other => self.brief_at(other, Precedence::Atom),
                });
                let call = shortened(&self.call_text(words.collect()), BRIEF);
                if self.code().is_block() { call } else { format!("({call})") }
            }
            _ => self.in_full(value, BRIEF),
        }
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
            Value::Text(text) => quoted(&self.store.text(text)),
            Value::Closure { function, .. } => {
                let code = self.code();
                code.terms().print(code.routine(function).term, Precedence::Open, most)
            }
            Value::Partial(_) => self.brief(value),
            Value::Reference(slot) => self.cell_name(slot),
            Value::Thunk { code, .. } => self.code().thunk_text(code, most),
            Value::Collection(_) | Value::Array(_) => {
                let mut out = String::new();
                self.write_items(value, DEEPEST_PRINTED, most * 4, &mut out);
                out
            }
        };
        shortened(&written, most)
    }

    /// As [`Self::in_full`], but a declared Block function goes by its heading: its body is long.
    pub fn in_cell(&self, value: Value, most: usize) -> String {
        let code = self.code();
        match value {
            Value::Closure { function, .. }
                if code.is_block() && code.routine(function).name.is_some() =>
            {
                let parameters = code
                    .terms()
                    .spellings(&code.shape(function).names[code.parameters(function)], ", ");
                shortened(&format!("function {}({parameters})", code.function_name(function)), most)
            }
            _ => self.in_full(value, most),
        }
    }

    fn write_items(&self, value: Value, depth: u32, room: usize, out: &mut String) {
        let items: Box<dyn Iterator<Item = Value>> = match value {
            Value::Collection(first) => Box::new(self.store.items(first)),
            Value::Array(array) => Box::new(self.store.cells(array).iter().copied()),
            Value::Text(_) | Value::Int(_) => return out.push_str(&self.in_full(value, room)),
            other => return out.push_str(&self.brief(other)),
        };
        out.push('[');
        for (index, item) in items.enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            if depth == 0 || out.len() > room {
                out.push('…');
                break;
            }
            self.write_items(item, depth - 1, room, out);
        }
        out.push(']');
    }

    pub fn cell_name(&self, slot: Slot) -> String {
        let (record, terms) = (&self.store[slot.record], self.code().terms());
        match record.place {
            Place::Heap(HeapItem::Array) => {
                format!("{}[{}]", self.array_name(slot.record), slot.index)
            }
            Place::Heap(HeapItem::Cell(name)) => terms.spelling(name).to_owned(),
            _ => terms
                .spelling(self.code().shape(record.shape).names[slot.index as usize])
                .to_owned(),
        }
    }

    /// That of a variable which holds it, if one is near.
    pub fn array_name(&self, array: RecordId) -> String {
        let holder = self.nearby_holder(|value| value == Value::Array(array));
        holder.map_or("array".to_owned(), |holder| self.cell_name(holder))
    }

    /// A cell with such a value, among the newest and the oldest records of the stack.
    pub fn nearby_holder(&self, is_wanted: impl Fn(Value) -> bool) -> Option<Slot> {
        let records = self.stack.records().iter();
        records.clone().rev().take(BRIEF).rev().chain(records.take(BRIEF)).find_map(|&record| {
            let index = self.store.cells(record).iter().position(|&value| is_wanted(value))?;
            Some(Slot { record, index: index as u32 })
        })
    }

    /// A callee and its arguments, as a call.
    pub fn call_text(&self, words: Vec<String>) -> String {
        filled(self.code().terms().call_form(words.len() - 1), words)
    }

    /// The operator that the next step applies, with its operands; empty for any other step.
    pub fn next_operation(&self) -> String {
        let terms = self.code().terms();
        let operands = |count: u32| {
            self.stack
                .operands(count as usize)
                .iter()
                .take(BRIEF)
                .map(|&value| self.brief(value))
                .collect::<Vec<_>>()
        };
        match self.next_op() {
            Op::Load(name) | Op::Locate(name) => terms.spelling(name).to_owned(),
            Op::CopyBack { parameter, .. } => {
                self.cell_name(Slot { record: self.current(), index: parameter })
            }
            Op::Element { .. }
                if let &[array @ Value::Array(_), Value::Int(index)] = self.stack.operands(2)
                    && let Some(holder) = self.nearby_holder(|value| value == array) =>
            {
                format!("{}[{index}]", self.cell_name(holder))
            }
            Op::Element { .. } => format!("{}[{}]", operands(2)[0], operands(2)[1]),
            Op::Assign(Update::Replace) => operands(2).join(" = "),
            Op::Assign(Update::Combine(operator) | Update::CombineAfter(operator)) => {
                operands(2).join(&format!(" {}= ", operator.symbol(terms.dialect)))
            }
            Op::Primitive(primitive, count) => {
                shortened(&filled(primitive.form(count as usize), operands(count)), 3 * BRIEF)
            }
            Op::Unary(operator) => {
                let operand = self.brief_at(self.stack.operands(1)[0], Precedence::Atom);
                format!("{}{operand}", operator.prefix(terms.dialect))
            }
            Op::Binary(operator) => {
                let operands = self.stack.operands(2);
                let right = self.brief_at(operands[1], Precedence::Atom);
                format!("{} {} {right}", self.brief(operands[0]), operator.symbol(terms.dialect))
            }
            _ => String::new(),
        }
    }
}
