//! The explanations of run-time errors.

use crate::frames::code::{Address, Op};
use crate::frames::machine::{
    Fault, LARGEST_BLOCK, LONGEST_ARRAY, LONGEST_COLLECTION, LONGEST_TEXT, MOST_NESTED_CELLS,
    Machine, Value,
};
use crate::frames::settings::Settings;
use crate::frames::term::program::FILTER;
use crate::frames::term::{Binary, Item, Memory, Outline, Primitive, Term, Transfer, Unary};
use crate::source::{Diagnostic, counted, grouped, shortened};

impl Machine {
    /// Explains the fault on which this machine has halted.
    pub fn explain(&self, fault: Fault) -> Diagnostic {
        let operation = self.next_operation();
        let message = match fault {
            Fault::Unbound(name) => {
                let verb = if matches!(self.next_op(), Op::Call(_)) { "called" } else { "used" };
                format!(
                    "`{}` is unbound, so it cannot be {verb}",
                    self.code().terms().spelling(name)
                )
            }
            Fault::Overflow => format!("integer overflow: `{operation}` does not fit in 64 bits"),
            Fault::DivisionByZero => format!("division by zero in `{operation}`"),
            Fault::TextTooLong => {
                format!(
                    "this string is longer than the limit of {} bytes",
                    grouped(LONGEST_TEXT as u64)
                )
            }
            Fault::Dangling(record) => format!(
                "dangling link: `{operation}` needs record #{}, which has been popped. {}",
                self.store[record].number,
                self.cures_for_dangling()
            ),
            Fault::OutOfBounds { index, first, length } => format!(
                "the index {index} is out of bounds: this array has {}, counted from {first}",
                counted(length.into(), "element")
            ),
            Fault::Fixed(name) => format!(
                "`{}` is a constant, so it cannot be assigned",
                self.code().terms().spelling(name)
            ),
            Fault::NullPointer => "this pointer is `NULL`, so it leads to no cell".to_owned(),
            Fault::Unset
                if matches!(
                    self.next_op(),
                    Op::Dereference { .. }
                        | Op::Member { .. }
                        | Op::Element { .. }
                        | Op::Primitive(Primitive::Memory(_), _)
                ) =>
            {
                "this uses an uninitialised pointer or index: nothing has given it a value"
                    .to_owned()
            }
            Fault::Unset => {
                "this uses an uninitialised cell: nothing has given it a value".to_owned()
            }
            Fault::OutsideArray => format!(
                "`{operation}` leaves its variable or array: a pointer can move, or be measured against another, only within one array"
            ),
            Fault::Freed(id) => {
                let deed = if matches!(
                    self.next_op(),
                    Op::Primitive(Primitive::Memory(Memory::Free), _)
                ) {
                    "freed again"
                } else {
                    "used"
                };
                let message = format!(
                    "the block {} has been freed, so it cannot be {deed}",
                    self.array_name(id)
                );
                return Diagnostic::error(self.span_in_program(self.next_address()), message)
                    .with_related(
                        self.code().site(self.store[id].origin).span,
                        "it was freed here",
                    );
            }
            Fault::NotAllocated => {
                format!("`{operation}` needs the start of a block that `malloc` or `new` has made")
            }
            Fault::NoField(field) => {
                format!("this structure has no field `{}`", self.code().terms().spelling(field))
            }
            Fault::NoInput(item) => {
                let rest = String::from_utf8_lossy(self.unread_input());
                match rest.split([' ', ',', '\n']).find(|word| !word.is_empty()) {
                    Some(next) => format!("this reads {}, but the input has `{}` next", if item == Item::Integer { "an integer" } else { "a number" }, shortened(next, 30)),
                    None => "this reads, but no input is left: give it with `--read`, or in the window's field".to_owned(),
                }
            }
            Fault::Uncaught(raised_at) if self.code().features().raises_faults => {
                return self.uncaught(raised_at);
            }
            Fault::Raises(exception) => format!("`{operation}` raises `{}`", exception.parts().0),
            Fault::TooLarge => format!(
                "this would be longer than the limit of {} elements or bytes",
                grouped(LARGEST_BLOCK as u64)
            ),
            Fault::Spoiled(name, cause) => {
                let (program, name) = (&self.code().program, self.code().terms().spelling(name));
                let error = Diagnostic::error(
                    self.span_in_program(self.next_address()),
                    format!("`{name}` is not defined, since an earlier phrase did not finish"),
                );
                let cause = program.phrases[cause].span;
                return program.located(if program.elsewhere(cause).is_some() {
                    error
                } else {
                    error.with_related(cause, "this one")
                });
            }
            Fault::Uncaught(raised_at) => {
                let message = format!(
                    "no handler catches the exception `{}`",
                    self.brief(self.stack().last())
                );
                return Diagnostic::error(self.span_in_program(raised_at), message);
            }
            Fault::LabelGone(label) => {
                let terms = self.code().terms();
                let name =
                    if let Term::Label(jump) = terms[self.code().labels[label.0 as usize].term] {
                        terms.spelling(jump.label)
                    } else {
                        ""
                    };
                format!(
                    "the block with the label `{name}` is no longer running, so this cannot go there"
                )
            }
            Fault::NoVariable if self.next_op() == Op::AddressOf => {
                "the argument for this name parameter is no variable, so it has no address"
                    .to_owned()
            }
            Fault::NoVariable => {
                "the argument for this name parameter is no variable, so it cannot be assigned"
                    .to_owned()
            }
            Fault::EmptyCollection => format!("`{operation}` needs a collection that is not empty"),
            Fault::CollectionTooLong => format!(
                "this collection is longer than the limit of {} elements",
                grouped(LONGEST_COLLECTION.into())
            ),
            Fault::ArrayTooLarge(cells) => format!(
                "with all that is inside it, this array has {} elements; the limit is {}",
                grouped(cells),
                grouped(MOST_NESTED_CELLS as u64)
            ),
            Fault::ArrayLength(length) => format!(
                "an array cannot have the length {length}: it must hold its first values, and at most {} elements",
                grouped(LONGEST_ARRAY as u64)
            ),
            Fault::Mismatch => {
                format!("{} (a type error){}", self.mismatch(&operation), self.likely_cause())
            }
        };
        let message = match self.code().span_of_instruction(self.next_address()) {
            Some(_) => message,
            None if !self.code().phrases.is_empty() => message,
            None => format!("in the library's `{FILTER}`: {message}"),
        };
        self.code()
            .program
            .located(Diagnostic::error(self.span_in_program(self.next_address()), message))
    }

    /// In the words of OCaml's toplevel.
    fn uncaught(&self, raised_at: Address) -> Diagnostic {
        let (code, phrase) = (self.code(), self.phrase().map_or(0, |phrase| phrase.index));
        let message = match self.as_ocaml(self.stack().last(), (phrase, &Outline::Plain), 1 << 20) {
            own if own == "Stack_overflow" => {
                "Stack overflow during evaluation (looping recursion?).".to_owned()
            }
            own => format!("Exception: {own}."),
        };
        let whole = code.program.phrases.get(phrase).map(|own| own.span);
        code.program.located(Diagnostic::error(
            code.span_of_instruction(raised_at).or(whole).unwrap_or_default(),
            message,
        ))
    }

    fn cures_for_dangling(&self) -> &'static str {
        let settings = &self.code().settings;
        if settings.lift || (Settings { lift: true, ..settings.clone() }).conflict().is_some() {
            "Retain records (--frames retain)"
        } else {
            "Retain records (--frames retain), or lambda-lift the program (--lift)"
        }
    }

    fn likely_cause(&self) -> &'static str {
        let operands = if matches!(self.next_op(), Op::Binary(_)) { 2 } else { 1 };
        if !self.code().features().has_statements {
            ""
        } else if self.has_leftover_arguments() {
            "; the call has more arguments than its function takes"
        } else if self.stack().operands(operands).contains(&Value::Unit) {
            "; `()` comes from a function that ends without returning a value"
        } else {
            ""
        }
    }

    fn mismatch(&self, operation: &str) -> String {
        let first_of = |count: u32| self.brief(self.stack().operands(count as usize)[0]);
        let needs = match self.next_op() {
            Op::Call(call) => {
                return format!(
                    "`{}` is not a function, so it cannot be called",
                    first_of(call.arguments + 1)
                );
            }
            Op::Branch { .. } | Op::Shortcut { .. } => {
                return format!("a condition must be a boolean, but this one is `{}`", first_of(1));
            }
            Op::Builtin(..) | Op::Guard { .. } | Op::Round { .. } => "values of other types",
            Op::Element { .. } => "an array and an integer",
            Op::Dereference { .. } => "a pointer",
            Op::Member { .. } => "a structure, or a pointer to one",
            Op::Assign { .. } => "two integers",
            Op::Primitive(primitive, _) => match primitive {
                Primitive::Array => "an integer for its length",
                Primitive::Add => "an element and a collection",
                Primitive::Append => "two collections",
                Primitive::Size | Primitive::Select | Primitive::Rest => "a collection",
                Primitive::Transfer(Transfer::Fill(index)) => {
                    let letter = char::from(self.code().terms().conversions[index as usize].letter);
                    return format!("`%{letter}` cannot print `{}`", first_of(1));
                }
                Primitive::Write
                | Primitive::Join
                | Primitive::Collection
                | Primitive::Convert(_)
                | Primitive::Memory(_)
                | Primitive::Transfer(_)
                | Primitive::Standard(_) => "values of other types",
            },
            Op::Unary(Unary::Not) => "a boolean",
            Op::Unary(Unary::Negate | Unary::IsZero) => "an integer",
            Op::Binary(operator) => match operator {
                Binary::And | Binary::Or | Binary::AndAlso | Binary::OrElse => "two booleans",
                Binary::Equal | Binary::NotEqual if self.code().features().has_assignment => {
                    "two integers, two booleans or two strings, or two collections or arrays of those"
                }
                Binary::Equal | Binary::NotEqual => "two integers, two booleans or two strings",
                Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual => {
                    "two integers or two strings"
                }
                Binary::Concatenate => "two strings",
                Binary::Add
                | Binary::Subtract
                | Binary::Multiply
                | Binary::Divide
                | Binary::Remainder => "two integers",
            },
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
            | Op::Load(_)
            | Op::Locate(_)
            | Op::AddressOf
            | Op::Declare
            | Op::DeclareFunctions(_)
            | Op::CopyBack { .. }
            | Op::Close(_)
            | Op::CloseOverItself(_)
            | Op::Enter(_)
            | Op::Leave
            | Op::Return
            | Op::Raise
            | Op::Match { .. }
            | Op::MatchParts { .. }
            | Op::Count { .. }
            | Op::Goto(_)
            | Op::Unwind
            | Op::Halt => unreachable!("it takes values of any type"),
        };
        format!("`{operation}` needs {needs}")
    }
}
