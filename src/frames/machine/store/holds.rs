//! Counting what holds each record and block, and releasing one that loses its last holder.

use std::ops::Range;

use super::block_holders::BlockHolders;
use super::{BlockId, Fate, Record, RecordId, Store};
use crate::frames::code::Sum;
use crate::frames::machine::{Object, Value};
use crate::timeline::Paged;

/// Adding 32 bits to one neither overflows nor wraps, in any language.
const SMALL_INTEGERS: Range<i64> = -(1 << 61)..1 << 61;

/// The counts alone, so that cells can be read while they change.
pub(super) struct Counts<'a> {
    pub records: &'a mut Paged<Record>,
    pub blocks: &'a mut BlockHolders,
}

/// What letting go of some cells has come to.
#[derive(Default)]
struct Losses {
    /// Whether anything off the stack has lost a holder.
    are_any: bool,
    /// The last that became unreachable. The others wait in a list.
    next: Option<Object>,
}

impl Counts<'_> {
    /// Copies a value, and holds it.
    #[inline(always)]
    pub(super) fn copy(&mut self, value: &Value, place: &mut Value) {
        if let Value::Int(number) = *value {
            *place = Value::Int(number);
        } else if let Value::Block(id) = *value {
            *place = Value::Block(id);
            self.blocks.gain(id);
        } else if let Value::Closure { environment: Some(link), .. } = *value {
            *place = *value;
            self.records[link.record.index()].holders += 1;
        } else {
            *place = *value;
            if let Some(target) = value.target() {
                self.gain(target);
            }
        }
    }

    #[inline(always)]
    fn gain(&mut self, held: Object) {
        match held {
            Object::Record(id) => self.records[id.index()].holders += 1,
            Object::Block(id) => self.blocks.gain(id),
        }
    }

    /// Tells whether it has become unreachable. `None` for a record on the stack, which cannot.
    #[inline(always)]
    pub(super) fn lose(&mut self, held: Object) -> Option<bool> {
        match held {
            Object::Block(id) => Some(self.blocks.lose(id)),
            Object::Record(id) => {
                let record = &mut self.records[id.index()];
                record.holders -= 1;
                (!record.is_on_stack()).then_some(record.holders == 0)
            }
        }
    }

    #[inline(always)]
    fn unlink(&mut self, held: Object, losses: &mut Losses, waiting: &mut Vec<Object>) {
        let Some(is_unreachable) = self.lose(held) else { return };
        losses.are_any = true;
        if is_unreachable && let Some(later) = losses.next.replace(held) {
            waiting.push(later);
        }
    }

    /// Lets go of what the cells of `owner` hold, but for `owner` itself.
    #[inline(always)]
    fn unlink_cells(
        &mut self,
        cells: &[Value],
        owner: Object,
        waiting: &mut Vec<Object>,
    ) -> Losses {
        let mut losses = Losses::default();
        for cell in cells {
            if let Value::Block(id) = *cell {
                if Object::Block(id) != owner {
                    self.unlink(id.into(), &mut losses, waiting);
                }
            } else if let Some(held) = cell.target().filter(|&held| held != owner) {
                self.unlink(held, &mut losses, waiting);
            }
        }
        losses
    }
}

impl Store {
    /// Pushes a callee without holding it, and then these variables, constants and sums, if each
    /// sum is one of small integers.
    #[inline(always)]
    pub(in crate::frames::machine) fn push_all<const N: usize>(
        &mut self,
        callee: Option<Value>,
        sums: [&Sum; N],
    ) -> Option<()> {
        let (start, height) = (self.stack.start, self.stack.height);
        let (cells, mut above) = self.stack.values.untracked().split_at_mut_checked(height)?;
        if let Some(callee) = callee {
            *above.split_off_first_mut()? = callee;
        }
        let (places, mut sources) = (above.first_chunk_mut::<N>()?, [None; N]);
        // Nothing is held until all are known to be possible.
        for nth in 0..N {
            let Sum { variable, constant } = *sums[nth];
            match cells.get(variable.cell(start)) {
                Some(value) if constant == 0 => sources[nth] = Some(value),
                Some(value) => {
                    let number =
                        value.integer().filter(|number| SMALL_INTEGERS.contains(number))?;
                    places[nth] = Value::Int(number + i64::from(constant));
                }
                None => {
                    places[nth] = sums[nth].is_constant().then_some(Value::Int(constant.into()))?
                }
            }
        }
        let mut counts = Counts { records: &mut self.records, blocks: &mut self.heap.holders };
        for (source, place) in sources.into_iter().zip(places) {
            if let Some(value) = source {
                counts.copy(value, place);
            }
        }
        self.stack.height = height + usize::from(callee.is_some()) + N;
        Some(())
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn hold(&mut self, value: Value) {
        if let Value::Block(id) = value {
            self.heap.holders.gain(id);
        } else if let Some(target) = value.target() {
            self.hold_on_to(target);
        }
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn hold_on_to(&mut self, object: Object) {
        self.counts().gain(object);
    }

    #[inline(always)]
    pub(super) fn counts(&mut self) -> Counts<'_> {
        Counts { records: &mut self.records, blocks: &mut self.heap.holders }
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn let_go(&mut self, value: Value) {
        if let Some(target) = value.target() {
            self.let_go_of(target);
        }
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn let_go_of(&mut self, object: Object) {
        if self.lose_holder(object) {
            self.release(object);
        }
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn let_go_of_record_on_stack(&mut self, id: RecordId) {
        self.record_mut(id).holders -= 1;
    }

    /// Whether letting go of this would ask for no attention.
    #[inline(always)]
    pub(in crate::frames::machine) fn can_let_go_quietly(&self, object: Object) -> bool {
        !self.is_waiting_for_a_loss() || self.is_on_stack(object)
    }

    #[inline(always)]
    pub(super) fn is_on_stack(&self, object: Object) -> bool {
        matches!(object, Object::Record(id) if self[id].is_on_stack())
    }

    /// Tells whether it has become unreachable.
    #[inline(always)]
    pub(super) fn lose_holder(&mut self, object: Object) -> bool {
        let Some(is_unreachable) = self.counts().lose(object) else { return false };
        self.note_loss();
        is_unreachable
    }

    /// For a record that is leaving the stack.
    #[inline(always)]
    pub(super) fn let_go_of_cells(&mut self, id: RecordId, cells: Range<usize>) {
        let mut cells = self.stack.values.slice(cells);
        while let [first, rest @ ..] = cells
            && first.is_word()
        {
            cells = rest;
        }
        if cells.is_empty() {
            return;
        }
        let mut counts = Counts { records: &mut self.records, blocks: &mut self.heap.holders };
        let losses = counts.unlink_cells(cells, id.into(), &mut self.unreachable.0);
        if let Some(dead) = self.note_losses(losses) {
            self.release(dead);
        }
    }

    #[inline(always)]
    fn note_losses(&mut self, losses: Losses) -> Option<Object> {
        if losses.are_any {
            self.note_loss();
        }
        losses.next
    }

    /// Each gives something that only it could reach.
    #[inline(never)]
    fn release_record(&mut self, id: RecordId) -> Option<Object> {
        let (cells, outer) = (self.aside.cells.slice(self[id].cells()), self[id].outer_record());
        let mut counts = Counts { records: &mut self.records, blocks: &mut self.heap.holders };
        let mut losses = counts.unlink_cells(cells, id.into(), &mut self.unreachable.0);
        if let Some(outer) = outer.filter(|&outer| outer != id) {
            counts.unlink(outer.into(), &mut losses, &mut self.unreachable.0);
        }
        let next = self.note_losses(losses);
        self.free_record(id);
        next
    }

    #[inline(never)]
    fn release_block(&mut self, id: BlockId) -> Option<Object> {
        let (cells, fate) = (self.heap.cells.slice(self[id].cells()), self[id].fate);
        let mut counts = Counts { records: &mut self.records, blocks: &mut self.heap.holders };
        let losses = counts.unlink_cells(cells, id.into(), &mut self.unreachable.0);
        let next = self.note_losses(losses);
        if fate == Fate::Held || !self.outlives_holders(id) {
            self.free_block(id);
        }
        next
    }

    /// Frees something unreachable, and in a loop whatever only it could reach.
    #[inline(never)]
    pub(super) fn release(&mut self, mut dead: Object) {
        loop {
            let next = match dead {
                Object::Block(id)
                    if self.heap.holders.is_inert(id) && !self.is_waiting_for_a_loss() =>
                {
                    self.release_nodes(id).and_then(|other| self.release_block(other))
                }
                Object::Record(id) => self.release_record(id),
                Object::Block(id) => self.release_block(id),
            };
            let Some(next) = next.or_else(|| self.unreachable.0.pop()) else { return };
            dead = next;
        }
    }
}
