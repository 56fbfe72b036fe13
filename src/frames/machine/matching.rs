//! Choosing the case of a `match`, and the rounds of a `for`.

use super::event::Stepped;
use super::store::Store;
use super::{Event, Fault, Machine, RecordKind, Rules, Slot, Tag, Value};
use crate::frames::code::{Address, CaseRecord, Code, CompiledCase, Head, MOST_PARTS, ShapeId};
use crate::frames::term::{Literal, Pattern};

/// What a `match` is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Whole(Value),
    /// Those of a tuple that was never made, and how many they are.
    Parts([Value; MOST_PARTS], usize),
}

impl Store {
    #[inline(always)]
    fn parts_fit(&self, pattern: &Pattern, values: &[Value], bound: &mut [Value]) -> bool {
        if let Pattern::Data(_, parts) = pattern {
            parts.iter().zip(values).all(|(part, value)| self.fits(part, value, bound))
        } else {
            self.parts_fit_either(pattern, values, bound)
        }
    }

    fn parts_fit_either(&self, pattern: &Pattern, values: &[Value], bound: &mut [Value]) -> bool {
        if let Pattern::Or(sides) = pattern {
            sides.iter().any(|side| self.parts_fit(side, values, bound))
        } else {
            true
        }
    }

    fn equals(&self, literal: &Literal, value: &Value) -> bool {
        match *literal {
            Literal::EmptyList => matches!(value, Value::EmptyCollection),
            Literal::Constructor(layout) => {
                matches!(*value, Value::Constructor(own) if own == layout)
            }
            Literal::Int(number) => value.integer() == Some(number),
            Literal::Bool(truth) => value.truth() == Some(truth),
            Literal::Character(byte) => value.character() == Some(byte),
            Literal::Float(bits) => value.float() == Some(f64::from_bits(bits)),
            Literal::Text(ref text) => self
                .as_text(*value)
                .is_some_and(|own| self.text_length(own) == text.len() && self.text(own) == *text),
            Literal::Unit => true,
            Literal::Null | Literal::Unset | Literal::Unbound(_) => false,
        }
    }

    /// The parts of a pattern for a block, each for a cell, if the value is such a block.
    #[inline(always)]
    pub fn parts_for<'a>(
        &'a self,
        pattern: &'a Pattern,
        value: &Value,
    ) -> Option<(&'a [Pattern], &'a [Value])> {
        let id = value.block()?;
        let parts = match (pattern, self[id].tag) {
            (Pattern::Cons(parts), _) => &parts[..],
            (Pattern::Data(wanted, parts), Tag::Data { layout, .. }) if *wanted == layout => parts,
            (Pattern::Array(parts), _) if parts.len() == self.cells(id).len() => parts,
            _ => return None,
        };
        Some((parts, self.cells(id)))
    }

    /// Notes in `bound` what each name takes.
    #[inline(always)]
    pub fn fits(&self, pattern: &Pattern, value: &Value, bound: &mut [Value]) -> bool {
        if let Pattern::Cons(parts) = pattern {
            return self.item(value).is_some_and(|cells| {
                self.part_fits(&parts[0], &cells[0], bound)
                    && self.part_fits(&parts[1], &cells[1], bound)
            });
        }
        self.part_fits(pattern, value, bound)
    }

    /// The commonest patterns need no call.
    #[inline(always)]
    fn part_fits(&self, pattern: &Pattern, value: &Value, bound: &mut [Value]) -> bool {
        if let Pattern::Name(index) = *pattern {
            value.copy_to(&mut bound[index as usize]);
            true
        } else if let Pattern::Literal(Literal::EmptyList) = pattern {
            matches!(value, Value::EmptyCollection)
        } else {
            matches!(pattern, Pattern::Any) || self.fits_inside(pattern, value, bound)
        }
    }

    fn fits_inside(&self, pattern: &Pattern, value: &Value, bound: &mut [Value]) -> bool {
        match pattern {
            Pattern::Cons(_) | Pattern::Data(..) | Pattern::Array(_) => {
                self.parts_for(pattern, value).is_some_and(|(parts, cells)| {
                    parts.iter().zip(cells).all(|(part, cell)| self.fits(part, cell, bound))
                })
            }
            Pattern::Literal(literal) => self.equals(literal, value),
            Pattern::Range(first, last) => {
                value.character().is_some_and(|byte| (*first..=*last).contains(&byte))
            }
            Pattern::Or(sides) => sides.iter().any(|side| self.fits_inside(side, value, bound)),
            Pattern::Alias(inner, index) => {
                bound[*index as usize] = *value;
                self.fits_inside(inner, value, bound)
            }
            Pattern::Any | Pattern::Name(_) => self.fits(pattern, value, bound),
        }
    }
}

impl Machine {
    /// Enters the first of some cases that a value fits, where the value's head decides that and the
    /// case needs no record of its own. Otherwise it changes nothing.
    #[inline(always)]
    pub(super) fn enter_flat_case<'a>(
        &mut self,
        cases: &'a [CompiledCase],
        (head, cells): (Head, usize),
    ) -> Option<&'a CompiledCase> {
        for case in cases {
            let flat = case.flat?;
            if !flat.head.admits(head) {
                continue;
            } else if let CaseRecord::Extended(shape) = case.record {
                self.store.extend_record_from(shape, [(cells, flat)])?;
                return Some(case);
            }
            return matches!(case.record, CaseRecord::None).then_some(case);
        }
        None
    }

    /// As [`Self::enter_flat_case`], where the heads of a list's first tails count too.
    #[inline(always)]
    pub(super) fn enter_flat_tails<'a>(
        &mut self,
        cases: &'a [CompiledCase],
        first: (Head, usize),
    ) -> Option<&'a CompiledCase> {
        let second = self.store.head_of_tail(first);
        for case in cases {
            let [one, two, three] = case.flat_tails?;
            if !(one.head.admits(first.0) && two.head.admits(second.0)) {
                continue;
            }
            let third = self.store.head_of_tail(second);
            if !three.head.admits(third.0) {
                continue;
            } else if let CaseRecord::Extended(shape) = case.record {
                let blocks = [(first.1, one), (second.1, two), (third.1, three)];
                return self.store.extend_record_from(shape, blocks).map(|()| case);
            }
            return matches!(case.record, CaseRecord::None).then_some(case);
        }
        None
    }

    /// As [`Self::enter_flat_case`], for the two parts of a pair.
    #[inline(always)]
    pub(super) fn enter_flat_pair<'a>(
        &mut self,
        cases: &'a [CompiledCase],
        [(left, left_cells), (right, right_cells)]: [(Head, usize); 2],
    ) -> Option<&'a CompiledCase> {
        for case in cases {
            for heads in &case.pair_heads {
                if !(heads[0].admits(left) && heads[1].admits(right)) {
                    continue;
                }
                let [first, second] = case.flat_pair?;
                if let CaseRecord::Extended(shape) = case.record {
                    let blocks = [(left_cells, first), (right_cells, second)];
                    return self.store.extend_record_from(shape, blocks).map(|()| case);
                }
                return matches!(case.record, CaseRecord::None).then_some(case);
            }
        }
        None
    }

    /// Enters the first of some cases that a value fits, and gives which that is. If `is_held`,
    /// the value has just been taken off the stack.
    #[inline(always)]
    pub(super) fn enter_case(
        &mut self,
        code: &Code,
        rules: Rules,
        (subject, is_held): (Value, bool),
        (first, end): (u32, u32),
        address: Address,
    ) -> u32 {
        let (head, cells) = self.store.head_of(&subject);
        let (mut index, mut case) = (first, &code.cases[first as usize]);
        loop {
            let fits = match case.flat {
                Some(flat) => flat.head.admits(head),
                None => self.store.fits(&case.pattern, &subject, &mut self.bound),
            };
            if fits || index + 1 == end {
                break;
            }
            index += 1;
            case = &code.cases[index as usize];
        }
        if let (Some(flat), CaseRecord::Own(shape)) = (case.flat, case.record)
            && self.store.push_cells(cells, flat).is_some()
        {
            self.enter(code, rules, shape, address);
        } else if self.enter_flat_case(std::slice::from_ref(case), (head, cells)).is_none() {
            self.bind_case(code, rules, subject, case, address);
        }
        if is_held {
            self.store.let_go(subject);
        }
        index
    }

    #[inline(never)]
    fn bind_case(
        &mut self,
        code: &Code,
        rules: Rules,
        subject: Value,
        case: &CompiledCase,
        address: Address,
    ) {
        if case.flat.is_some() {
            self.store.fits(&case.pattern, &subject, &mut self.bound);
        }
        self.bound[..case.names as usize].iter().for_each(|&value| self.store.hold(value));
        if let CaseRecord::Guarded(_) = case.record {
            self.push_held(subject);
        }
        self.place_names(code, rules, case, address);
    }

    /// Puts the values that its names have taken in their cells, with their holds.
    #[inline(always)]
    fn place_names(&mut self, code: &Code, rules: Rules, case: &CompiledCase, address: Address) {
        let bound = &self.bound[..case.names as usize];
        match case.record {
            CaseRecord::None => {}
            CaseRecord::Extended(shape) => self.store.extend_record(shape, bound),
            CaseRecord::Own(shape) | CaseRecord::Guarded(shape) => {
                bound.iter().for_each(|&value| self.store.stack.push(value));
                self.enter(code, rules, shape, address);
            }
        }
    }

    pub(super) fn choose_case(&mut self, code: &Code, first: u32, end: u32) -> Event {
        let subject = self.stack().last();
        self.store.stack.discard(1);
        let case = self.enter_case(
            code,
            self.rules,
            (subject, true),
            (first, end),
            self.registers.next - 1,
        );
        self.registers.next = code.cases[case as usize].start;
        Event::Matched { subject: Subject::Whole(subject), first, case }
    }

    /// As [`Self::enter_case`], for the last `count` temporaries.
    #[inline(always)]
    pub(super) fn enter_case_of_parts(
        &mut self,
        code: &Code,
        (first, end): (u32, u32),
        count: usize,
        address: Address,
    ) -> u32 {
        let values = self.store.stack.operands(count);
        let index = (first..end)
            .find(|&index| {
                self.store.parts_fit(&code.cases[index as usize].pattern, values, &mut self.bound)
            })
            .unwrap_or(end - 1);
        let case = &code.cases[index as usize];
        self.bound[..case.names as usize].iter().for_each(|&value| self.store.hold(value));
        for _ in 0..count {
            self.store.let_go(self.stack().last());
            self.store.stack.discard(1);
        }
        self.place_names(code, Rules::USUAL, case, address);
        index
    }

    pub(super) fn choose_case_of_parts(
        &mut self,
        code: &Code,
        first: u32,
        end: u32,
        count: usize,
    ) -> Event {
        let mut parts = [Value::Unit; MOST_PARTS];
        parts[..count].copy_from_slice(self.stack().operands(count));
        let case = self.enter_case_of_parts(code, (first, end), count, self.registers.next - 1);
        self.registers.next = code.cases[case as usize].start;
        Event::Matched { subject: Subject::Parts(parts, count), first, case }
    }

    pub(super) fn guard(&mut self, code: &Code, otherwise: Address) -> Stepped {
        let Event::Branched { condition: false } = self.branch(otherwise).ok_or(Fault::Mismatch)?
        else {
            return Ok(Event::Guarded { popped: None });
        };
        let record = self.store[self.current()];
        self.push_held(self.store.read(Slot { record: self.current(), index: 0 }));
        self.pop_record(code, self.rules, RecordKind::Block);
        Ok(Event::Guarded { popped: Some(record) })
    }

    #[inline(always)]
    pub(super) fn round(
        &mut self,
        code: &Code,
        shape: ShapeId,
        end: Address,
        is_downwards: bool,
    ) -> Stepped {
        let &[Value::Int(counter), Value::Int(last)] = self.stack().operands(2) else {
            return Err(Fault::Mismatch);
        };
        let has_begun = if is_downwards { counter >= last } else { counter <= last };
        if has_begun {
            self.store.stack.push(Value::Int(counter));
            self.enter(code, self.rules, shape, self.registers.next - 1);
        } else {
            self.store.stack.discard(2);
            self.registers.next = end;
        }
        Ok(Event::Round { has_begun })
    }

    #[inline(always)]
    pub(super) fn count(&mut self, step: i32, round: Address) {
        if let Value::Int(counter) = self.store.stack.top(1) {
            *counter += i64::from(step);
        }
        self.registers.next = round;
    }
}
