//! Those that push, extend or pop a record: calls, blocks, cases and thunks.

use super::super::operands::{Addressed, Operand};
use super::super::reader::MOST_LINKS;
use super::super::{Account, Superinstruction};
use super::{Next, fetch, fetch_cell, push_all};
use crate::frames::code::{Code, Delayed, Op, ShapeId};
use crate::frames::machine::value::in_parts;
use crate::frames::machine::{Link, Machine, RECORD_OVERHEAD_WORDS, RecordKind, Rules, Value};

/// The settings as they are, or the usual ones where they are known to be those.
#[inline(always)]
fn rules<const IS_USUAL: bool>(machine: &Machine) -> Rules {
    if IS_USUAL { Rules::USUAL } else { machine.rules }
}

#[inline(always)]
pub fn call<const IS_USUAL: bool, const IS_TAIL: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let Op::Call(call) = own.op else { return None };
    machine.call_plainly(code, rules::<IS_USUAL>(machine), (call.arguments, IS_TAIL), own.address)
}

#[inline(always)]
pub fn return_from_call<const IS_USUAL: bool>(
    machine: &mut Machine,
    code: &Code,
    _: &Superinstruction,
) -> Next {
    let record = &machine.store[machine.current()];
    let next = (record.leftover_arguments == 0).then_some(record.return_point + 1)?;
    machine.pop_record(code, rules::<IS_USUAL>(machine), RecordKind::Call);
    Some(next)
}

#[inline(always)]
pub fn enter<const IS_USUAL: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let Op::Enter(shape) = own.op else { return None };
    machine.enter(code, rules::<IS_USUAL>(machine), shape, own.address);
    Some(own.next)
}

#[inline(always)]
pub fn leave<const IS_USUAL: bool, const DROPS: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    machine.pop_record(code, rules::<IS_USUAL>(machine), RecordKind::Block);
    if DROPS {
        machine.discard();
    }
    Some(own.next)
}

/// Inlined, its locals would keep the dispatch after it from being a jump.
#[inline(never)]
pub fn choose_case<L: Operand>(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    let (Op::Match { first, end }, (&subject, links)) = (own.op, L::find(machine, &own.left, 0)?)
    else {
        return None;
    };
    // Single steps would hold the value for a moment, and then let go of it.
    (L::TEMPORARIES > 0 || !machine.store.is_waiting_for_a_loss()).then_some(())?;
    machine.registers.statistics.links_followed += links;
    machine.store.stack.discard(L::TEMPORARIES);
    let case = machine.enter_case(
        code,
        Rules::USUAL,
        (subject, L::TEMPORARIES > 0),
        (first, end),
        own.address,
    );
    Some(code.cases[case as usize].start)
}

#[inline(always)]
pub fn choose_flat_case(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    let Op::Match { first, end } = own.op else { return None };
    let head = machine.store.head_of(Addressed::find(machine, &own.left, 0)?.0);
    (!machine.store.is_waiting_for_a_loss()).then_some(())?;
    Some(machine.enter_flat_case(code.cases.get(first as usize..end as usize)?, head)?.start)
}

#[inline(always)]
pub fn choose_flat_tails(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    let Op::Match { first, end } = own.op else { return None };
    let head = machine.store.head_of(Addressed::find(machine, &own.left, 0)?.0);
    (!machine.store.is_waiting_for_a_loss()).then_some(())?;
    Some(machine.enter_flat_tails(code.cases.get(first as usize..end as usize)?, head)?.start)
}

/// As in `let left, right = split rest`.
#[inline(always)]
pub fn choose_flat_case_of_last(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let (Op::Match { first, end }, &Value::Block(block)) =
        (own.op, machine.stack().get_from_top(0)?)
    else {
        return None;
    };
    let (cases, subject) = (code.cases.get(first as usize..end as usize)?, Value::Block(block));
    machine.store.stack.discard(1);
    let Some(case) = machine.enter_flat_case(cases, machine.store.head_of(&subject)) else {
        machine.store.stack.push(subject);
        return None;
    };
    machine.store.let_go_of(block.into());
    Some(case.start)
}

/// For two addressed variables.
#[inline(always)]
pub fn choose_flat_pair(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    let (Op::MatchParts { first, end, .. }, store) = (own.op, &machine.store) else { return None };
    let left = store.head_of(store.addressed(own.sums()[0].variable)?);
    let right = store.head_of(store.addressed(own.sums()[1].variable)?);
    (!store.is_waiting_for_a_loss()).then_some(())?;
    let cases = code.cases.get(first as usize..end as usize)?;
    Some(machine.enter_flat_pair(cases, [left, right])?.start)
}

#[inline(always)]
pub fn choose_any_pair(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    push_all::<2>(machine, code, own).and_then(|_| choose_case_of_parts(machine, code, own))
}

#[inline(never)]
pub fn choose_case_of_parts(machine: &mut Machine, code: &Code, own: &Superinstruction) -> Next {
    let Op::MatchParts { first, end, parts } = own.op else { return None };
    Some(
        code.cases
            [machine.enter_case_of_parts(code, (first, end), parts as usize, own.address) as usize]
            .start,
    )
}

/// Takes the two further steps of a thunk that is only a variable, where that holds a word. The
/// thunk's record would be popped at once, so it is only counted.
#[inline(always)]
fn read_through_thunk(
    machine: &mut Machine,
    code: &Code,
    thunk: ShapeId,
    environment: Link,
) -> Option<()> {
    let Delayed { entry, end, .. } = code.shape(thunk).delayed().filter(|_| !code.has_needs)?;
    let [Op::Locate(variable), Op::Pass { .. }] = code.ops.get(entry as usize..end as usize)?
    else {
        return None;
    };
    (variable.is_resolved && variable.links < MOST_LINKS).then_some(())?;
    let account = Account {
        steps: 2,
        links: variable.links + 1,
        rise: RECORD_OVERHEAD_WORDS as i32 + 1,
        growth: 1,
    };
    let is_no_peak = machine.stack().frames() < machine.registers.statistics.peak_frames;
    (is_no_peak && machine.can_afford(&account, machine.end_of_slice)).then_some(())?;
    let slot = machine.store.along_links(environment.record, variable.links, variable.slot)?;
    let value = machine.store.cell(slot.into());
    // Single steps would hold both records for a moment, and a pop may search for cycles.
    let is_quiet = !machine.store.is_waiting_for_a_loss() && machine.store.next_search().is_none();
    (value.is_word() && is_quiet).then_some(())?;
    in_parts!(*value, |word| machine.push_plain(word)?);
    machine.store.count_unmade_record();
    machine.charge(&account);
    Some(())
}

/// A look-up of a parameter whose argument is delayed.
#[inline(always)]
pub fn force<const IS_USUAL: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let (Op::Load(variable) | Op::Locate(variable)) = &own.op else { return None };
    let found = machine.find(variable);
    let Value::Thunk { code: thunk, environment, .. } = *machine.store.cell(found.slot?.into())
    else {
        return fetch(machine, code, own).or_else(|| fetch_cell(machine, code, own));
    };
    machine.registers.statistics.links_followed += found.links;
    if IS_USUAL
        && matches!(own.op, Op::Load(_))
        && read_through_thunk(machine, code, thunk, environment).is_some()
    {
        return Some(own.address + 1);
    }
    Some(machine.enter_thunk(code, rules::<IS_USUAL>(machine), (thunk, environment), own.address))
}

/// It is charged as a step, which it is only where it ends a thunk.
#[inline(always)]
pub fn pass<const IS_USUAL: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let Op::Pass { place, thunk } = own.op else { return None };
    if machine.is_in_thunk(thunk) {
        return (!code.has_needs)
            .then(|| machine.pop_thunk(code, rules::<IS_USUAL>(machine)).0 + 1);
    }
    (machine.registers.steps, machine.registers.next) =
        (machine.registers.steps - 1, own.address + 1);
    machine.pass(code, place);
    Some(own.next)
}
