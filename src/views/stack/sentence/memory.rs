//! Sentences on structures, `static` cells, allocation, leaks, input and output.

use super::Teller;
use crate::frames::machine::{BlockId, Machine, Value};
use crate::frames::term::{Memory, Owner, Primitive, Transfer};
use crate::scene::{Prose, Reference, Tone, say};
use crate::source::{Source, counted};
use crate::views::stack::heap::{block_key, boxed_target, origin};

/// What to add when a step has lost so many blocks.
pub fn leak(machine: &Machine, source: &Source, count: u64) -> Prose {
    let Some(id) = machine.store.newest_leaks().next().filter(|_| count > 0) else {
        return Prose::default();
    };
    let block = say!("the block `{name}`", name = machine.array_name(id))
        .about(Reference::Node(block_key(machine, id)))
        .in_tone(Tone::Contrast);
    let others =
        if count > 1 { format!(", with {}", counted(count - 1, "other")) } else { String::new() };
    say!(
        "Nothing points to {block} from {line} now, and it was not freed: it has leaked{others}.",
        block,
        line = origin(machine, source, id),
        others
    )
}

impl Teller<'_> {
    fn as_written(&self, operation: &str) -> Prose {
        self.in_source(&self.written().unwrap_or_else(|| operation.to_owned()))
    }

    pub(super) fn memory(&self, own: Memory, operation: &str) -> Option<Prose> {
        let (value, result) = (self.value()?, self.result());
        let block = |words: Prose| Some(self.box_of(words, boxed_target(self.machine, value)?));
        Some(match own {
            Memory::Bounded => say!(
                "Make the array {result}: its cells are {block}.",
                result,
                block = block(say!("one new block on the heap"))?
            ),
            Memory::Structure(layout, Owner::Variable) => {
                let noun = if self.machine.code().terms().layout(layout).name().is_empty() {
                    "structure"
                } else {
                    "exception"
                };
                say!(
                    "Make the {noun} {result}: its fields are {block}.",
                    noun,
                    result,
                    block = block(say!("one new block"))?
                )
            }
            Memory::Structure(..) | Memory::Allocate { .. } | Memory::Reallocate { .. } => say!(
                "{code} makes {block}, and gives the pointer {result}.{life}",
                code = self.as_written("new"),
                block = block(say!("a new block on the heap"))?,
                result,
                life = if Primitive::from(own).allocates() {
                    " The block stays until it is freed."
                } else {
                    ""
                }
            ),
            Memory::Free => say!(
                "{code} does nothing, since the pointer is `NULL`.",
                code = self.as_written(operation)
            ),
            Memory::Copy => say!(
                "The new variable gets {copy} of {result}, and shares nothing.",
                copy = block(say!("its own copy"))?,
                result
            ),
            Memory::Overwrite => say!(
                "{code} copies every part, so {block} now holds {value}.",
                code = self.as_written(operation),
                block = block(say!("the left side"))?,
                value = Prose::code(self.machine.brief(value))
            ),
            Memory::Static(_, name) => {
                let cell = value.reference()?;
                let held = Prose::code(self.machine.brief(self.machine.store.read(cell)))
                    .about(self.cell(cell));
                say!(
                    "{name} is static: it has {cell} for all calls, outside the stack, which holds {held}.",
                    name = self.in_source(&self.spelling(name)),
                    cell = block(say!("one cell"))?,
                    held
                )
            }
            Memory::HasStatic(_, name) if value == Value::Bool(true) => say!(
                "The static {name} has its cell already, so its first value is skipped.",
                name = self.in_source(&self.spelling(name))
            ),
            Memory::HasStatic(_, name) => say!(
                "The static {name} has no cell yet, so its first value is worked out, this once.",
                name = self.in_source(&self.spelling(name))
            ),
        })
    }

    pub(super) fn freed(&self, id: BlockId, operation: &str) -> Prose {
        let code = self.as_written(operation);
        match self.machine.store.is_live(id) {
            true => say!(
                "{code} frees {block}. The pointers that still lead there are dangling.",
                code,
                block =
                    self.box_of(say!("the block `{name}`", name = self.machine.array_name(id)), id)
            ),
            false => say!("{code} frees the block, and no pointer leads there any more.", code),
        }
    }

    pub(super) fn transfer(&self, own: Transfer, operation: &str) -> Option<Prose> {
        let (result, printf) = (self.result(), self.in_source("printf"));
        Some(match own {
            Transfer::Fill(index) => {
                let letter =
                    char::from(self.machine.code().terms().conversions[index as usize].letter)
                        .to_string();
                say!(
                    "{printf} puts the value in the place of `%{letter}`, so its text so far is {result}.",
                    printf,
                    letter,
                    result
                )
            }
            Transfer::Continue => say!(
                "{printf} copies its format up to the next `%` or the end, so its text so far is {result}.",
                printf,
                result
            ),
            Transfer::Read(_) | Transfer::ReadByte => say!(
                "{code} takes {result} from the input.",
                code = self.as_written(operation),
                result
            ),
            Transfer::SkipLine => say!(
                "{code} goes on to the next line of the input, if there is one.",
                code = self.as_written(operation)
            ),
            Transfer::HasInput => say!(
                "{code} asks whether any input is left, which gives {result}.",
                code = self.as_written(operation),
                result
            ),
            Transfer::Pad(_) => {
                say!("{code} is the text {result}.", code = self.as_written(operation), result)
            }
            Transfer::Print { .. } | Transfer::PrintAndCount { .. } => return None,
        })
    }
}
