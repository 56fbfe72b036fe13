//! Where a superinstruction finds its operands, without pushing them.

use crate::frames::code::{Sum, Variable};
use crate::frames::machine::{BlockId, Location, Machine, Value};

/// What the text has for one operand. Each kind of operand reads its own part.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub variable: Variable,
    /// The index of an element, or what is pushed.
    pub sum: Sum,
    /// That in the element, if it is a row.
    pub inner_index: Option<Sum>,
    pub constant: i64,
}

pub trait Operand {
    /// How many temporaries it takes off the stack.
    const TEMPORARIES: usize = 0;

    /// With the links that it followed, if the text did not tell them. `after` temporaries belong
    /// to later operands.
    fn find<'a>(machine: &'a Machine, source: &Source, after: usize) -> Option<(&'a Value, u64)>;

    #[inline(always)]
    fn integer(machine: &Machine, source: &Source, after: usize) -> Option<(i64, u64)> {
        let (&Value::Int(number), links) = Self::find(machine, source, after)? else { return None };
        Some((number, links))
    }
}

pub trait Named {
    /// The variable's cell and its value, with links as for [`Operand::find`].
    fn locate<'a>(machine: &'a Machine, variable: &Variable) -> Option<(Location, &'a Value, u64)>;
}

pub struct Temporary;
pub struct Constant;
/// A variable whose address the text gives, and that is no other cell's name.
pub struct Addressed;
/// One whose links the text gives, none of which can dangle.
pub struct Resolved;
/// Any variable.
pub struct Searched;
/// An element of an addressed array, or of a row of one, at indexes that are sums.
pub struct Indexed;

impl Operand for Temporary {
    const TEMPORARIES: usize = 1;

    #[inline(always)]
    fn find<'a>(machine: &'a Machine, _: &Source, after: usize) -> Option<(&'a Value, u64)> {
        Some((machine.stack().get_from_top(after)?, 0))
    }
}

impl Operand for Constant {
    fn find<'a>(_: &'a Machine, _: &Source, _: usize) -> Option<(&'a Value, u64)> {
        None
    }

    #[inline(always)]
    fn integer(_: &Machine, source: &Source, _: usize) -> Option<(i64, u64)> {
        Some((source.constant, 0))
    }
}

impl Operand for Addressed {
    #[inline(always)]
    fn find<'a>(machine: &'a Machine, source: &Source, _: usize) -> Option<(&'a Value, u64)> {
        Some((machine.store.addressed(source.variable.on_stack)?, 0))
    }
}

impl Named for Addressed {
    #[inline(always)]
    fn locate<'a>(machine: &'a Machine, variable: &Variable) -> Option<(Location, &'a Value, u64)> {
        Some((
            machine.store.slot_of(variable)?.into(),
            machine.store.addressed(variable.on_stack)?,
            0,
        ))
    }
}

impl Named for Resolved {
    #[inline(always)]
    fn locate<'a>(machine: &'a Machine, variable: &Variable) -> Option<(Location, &'a Value, u64)> {
        let (mut location, mut value) = match machine.store.addressed(variable.on_stack) {
            Some(&Value::Reference(location)) => (location, machine.store.cell(location)),
            Some(value) => (machine.store.slot_of(variable)?.into(), value),
            None => {
                let location = machine
                    .store
                    .along_links(machine.current(), variable.links, variable.slot)?
                    .into();
                (location, machine.store.cell(location))
            }
        };
        while let Value::Reference(further) = *value {
            std::hint::cold_path();
            (location, value) = (further, machine.store.cell(further));
        }
        Some((location, value, 0))
    }
}

impl Operand for Resolved {
    #[inline(always)]
    fn find<'a>(machine: &'a Machine, source: &Source, _: usize) -> Option<(&'a Value, u64)> {
        Some((Self::locate(machine, &source.variable)?.1, 0))
    }
}

impl Named for Searched {
    #[inline(always)]
    fn locate<'a>(machine: &'a Machine, variable: &Variable) -> Option<(Location, &'a Value, u64)> {
        let found = machine.find(variable);
        let (location, value) = machine.plain_cell(found.slot?)?;
        Some((location, value, found.links))
    }
}

impl Operand for Searched {
    #[inline(never)]
    fn find<'a>(machine: &'a Machine, source: &Source, _: usize) -> Option<(&'a Value, u64)> {
        Self::locate(machine, &source.variable).map(|(_, value, links)| (value, links))
    }
}

impl Indexed {
    /// The innermost array, and the index in it.
    #[inline(always)]
    pub fn place(machine: &Machine, source: &Source) -> Option<(BlockId, i64)> {
        let store = &machine.store;
        let &Value::Block(array) = store.addressed(source.variable.on_stack)? else { return None };
        // Single steps would hold the array for a moment, and then let go of it.
        (!store.is_waiting_for_a_loss()).then_some(())?;
        let index = store.sum(source.sum)?;
        let Some(inner) = source.inner_index else { return Some((array, index)) };
        let &Value::Block(row) = store.element(array, index)? else { return None };
        Some((row, store.sum(inner)?))
    }
}

impl Operand for Indexed {
    #[inline(always)]
    fn find<'a>(machine: &'a Machine, source: &Source, _: usize) -> Option<(&'a Value, u64)> {
        let (array, index) = Self::place(machine, source)?;
        Some((machine.store.element(array, index)?, 0))
    }
}
