//! Finding, reading and assigning the cells of light and of stored records.

use std::hint::cold_path;

use super::light_stack::{Layout, LightStack, Outer};
use super::word::{Kind, Word};
use crate::frames::code::Coordinates;
use crate::frames::core::Update;
use crate::frames::machine::store::Store;
use crate::frames::machine::{Slot, Value};

pub enum Cell {
    Light(usize),
    /// With its position in the store.
    Stored(Slot, usize),
}

#[inline(always)]
pub fn locate(
    store: &Store,
    light_stack: &mut LightStack,
    (top, base): (usize, usize),
    pair: Coordinates,
) -> Option<Cell> {
    if pair.links == 0 && top > 0 {
        return Some(Cell::Light(base + pair.slot as usize));
    }
    let Layout { light, mut outer, .. } = light_stack.frame(top).layout;
    let Some(further) = pair.links.checked_sub(light) else {
        return Some(Cell::Light(
            (light_stack.frame(top - pair.links as usize).base + pair.slot) as usize,
        ));
    };
    for _ in 0..further {
        cold_path();
        outer = Outer::of(store, store[outer.record].outer?.record);
    }
    let slot = Slot { record: outer.record, index: pair.slot };
    (pair.slot < outer.readable)
        .then(|| Cell::Stored(slot, (outer.first_cell + pair.slot) as usize))
}

#[inline(always)]
pub fn load(
    store: &Store,
    light_stack: &mut LightStack,
    (top, base): (usize, usize),
    pair: Coordinates,
) -> Option<Word> {
    match locate(store, light_stack, (top, base), pair)? {
        Cell::Light(position) => Some(light_stack.get(position)),
        Cell::Stored(_, position) => Word::read_at(store, position),
    }
}

/// Gives the value of the assignment. `None`, and no change, unless both values are plain.
#[inline(always)]
pub fn assign(
    store: &mut Store,
    light_stack: &mut LightStack,
    [place, operand]: [Word; 2],
    update: Update,
) -> Option<Word> {
    let old = match place.kind {
        Kind::LightPlace => light_stack.get(place.bits as usize),
        Kind::StoredPlace => Word::read(store, place.slot())?,
        _ => return None,
    };
    let new = match (update, old.as_plain()?, operand.as_plain()?) {
        (Update::Replace, _, new) => new,
        (Update::Combine(operator) | Update::CombineAfter(operator), old, operand) => {
            operator.on_words(old, operand).ok()?
        }
    };
    let written = Word::plain(new)?;
    match place.kind {
        Kind::LightPlace => light_stack.set(place.bits as usize, written),
        _ => store.write(place.slot(), new),
    }
    Some(if matches!(update, Update::CombineAfter(_)) { old } else { written })
}

#[inline(always)]
pub fn element(store: &Store, [array, index]: [Word; 2], as_place: bool) -> Option<Word> {
    let array = ((array.kind, index.kind) == (Kind::Stored, Kind::Int))
        .then(|| store.cell(array.bits as usize))?;
    let &Value::Array(record) = array else { return None };
    let index = u32::try_from(index.bits)
        .ok()
        .filter(|&index| (index as usize) < store.cells(record).len())?;
    if as_place {
        Some(Word::place(Slot { record, index }))
    } else {
        Word::read(store, Slot { record, index })
    }
}
