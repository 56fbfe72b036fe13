//! What each superinstruction does.

mod records;

pub use records::*;

use super::Superinstruction;
use super::operands::{Addressed, Indexed, Named, Operand, Resolved};
use crate::frames::code::{Address, Code, Op};
use crate::frames::machine::value::in_parts;
use crate::frames::machine::{Machine, Tag, Value};
use crate::frames::term::{Binary, Builtin, Primitive, Update};

type Next = Option<Address>;

/// The operators that get code of their own.
pub const ARITHMETIC: [Binary; 5] =
    [Binary::Add, Binary::Subtract, Binary::Multiply, Binary::Divide, Binary::Remainder];
pub const PARTS: [Primitive; 3] = [Primitive::Size, Primitive::Select, Primitive::Rest];

/// What becomes of an integer that has been worked out.
pub trait Sink {
    /// It takes the place of the last `taken` temporaries.
    fn give(machine: &mut Machine, own: &Superinstruction, taken: usize, number: i64)
    -> Option<()>;
}

pub struct Pushed;
/// Assigned as a statement, through the reference that waits on the stack.
pub struct Referred;

impl Sink for Pushed {
    #[inline(always)]
    fn give(machine: &mut Machine, _: &Superinstruction, taken: usize, number: i64) -> Option<()> {
        machine.store.stack.replace_within_room(taken, Value::Int(number))
    }
}

impl Sink for Referred {
    #[inline(always)]
    fn give(machine: &mut Machine, _: &Superinstruction, taken: usize, number: i64) -> Option<()> {
        let location = machine.stack().get_from_top(taken)?.reference()?;
        machine.store.can_let_go_quietly(location.object).then_some(())?;
        *machine.store.integer_mut(location)? = number;
        machine.store.stack.discard(taken + 1);
        machine.store.let_go_of(location.object);
        Some(())
    }
}

/// Assigned as a statement, to a variable that has not been looked up yet.
impl Sink for Addressed {
    #[inline(always)]
    fn give(machine: &mut Machine, own: &Superinstruction, _: usize, number: i64) -> Option<()> {
        *machine.store.addressed_integer_mut(own.target.variable.on_stack)? = number;
        Some(())
    }
}

impl Sink for Resolved {
    #[inline(always)]
    fn give(machine: &mut Machine, own: &Superinstruction, _: usize, number: i64) -> Option<()> {
        let (location, ..) = Self::locate(machine, &own.target.variable)?;
        machine.store.can_let_go_quietly(location.object).then_some(())?;
        *machine.store.integer_mut(location)? = number;
        Some(())
    }
}

impl Sink for Indexed {
    #[inline(always)]
    fn give(machine: &mut Machine, own: &Superinstruction, _: usize, number: i64) -> Option<()> {
        let (array, index) = Self::place(machine, &own.target)?;
        let Value::Int(old) = machine.store.element_mut(array, index)? else { return None };
        *old = number;
        Some(())
    }
}

/// Ends one that has followed these links, beyond those that the text tells.
#[inline(always)]
fn go_on(machine: &mut Machine, own: &Superinstruction, links: u64) -> Next {
    machine.registers.statistics.links_followed += links;
    Some(own.next)
}

/// Both operands, and the links that it took to find them.
#[inline(always)]
fn integers<L: Operand, R: Operand>(
    machine: &Machine,
    own: &Superinstruction,
) -> Option<(i64, i64, u64)> {
    let (left, some) = L::integer(machine, &own.left, R::TEMPORARIES)?;
    let (right, more) = R::integer(machine, &own.right, 0)?;
    Some((left, right, some + more))
}

#[inline(always)]
pub fn calculate<L: Operand, R: Operand, S: Sink, const OPERATOR: usize>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let (left, right, links) = integers::<L, R>(machine, own)?;
    let number = ARITHMETIC[OPERATOR].on_integers(left, right, machine.rules.wraps_at)?.ok()?;
    (number.unsigned_abs() <= own.greatest).then_some(())?;
    S::give(machine, own, L::TEMPORARIES + R::TEMPORARIES, number)?;
    go_on(machine, own, links)
}

/// An integer as it is.
#[inline(always)]
pub fn assign<R: Operand, S: Sink>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let (number, links) = R::integer(machine, &own.right, 0)?;
    S::give(machine, own, R::TEMPORARIES, number)?;
    go_on(machine, own, links)
}

/// What follows a comparison.
pub mod test {
    pub const NONE: u8 = 0;
    pub const SHORTCUT: u8 = 1;
    pub const BRANCH: u8 = 2;
    /// It is the right side of `&&` or `||`, and so decides that, which a branch follows.
    pub const DECIDING: u8 = 3;
}

#[inline(always)]
pub fn compare<L: Operand, R: Operand, const TEST: u8>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let (left, right, links) = integers::<L, R>(machine, own)?;
    let (truth, taken) = (own.orders.hold_of(left, right), L::TEMPORARIES + R::TEMPORARIES);
    match TEST {
        test::BRANCH => machine.store.stack.discard(taken),
        test::DECIDING => machine.store.stack.discard(taken + 1),
        _ => machine.store.stack.replace_within_room(taken, Value::Bool(truth))?,
    }
    let next = go_on(machine, own, links);
    if TEST == test::NONE || truth {
        return next;
    }
    // A jump lets the processor run ahead, where a selection would make it wait.
    std::hint::black_box(());
    Some(own.jump)
}

#[inline(always)]
pub fn element<L: Operand, R: Operand, const AS_PLACE: bool>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let (&Value::Block(array), some) = L::find(machine, &own.left, R::TEMPORARIES)? else {
        return None;
    };
    let (index, more) = R::integer(machine, &own.right, 0)?;
    (AS_PLACE || machine.store.can_let_go_quietly(array.into())).then_some(())?;
    machine.give_element(
        (array, L::TEMPORARIES == 1),
        index,
        L::TEMPORARIES + R::TEMPORARIES,
        AS_PLACE,
    )?;
    go_on(machine, own, some + more)
}

/// After as many rests as the right operand says.
#[inline(always)]
pub fn take_apart<L: Operand, const PART: usize>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let (mut collection, links) = L::find(machine, &own.left, 0)?;
    (!machine.store.is_waiting_for_a_loss()).then_some(())?;
    let held = collection.block().filter(|_| L::TEMPORARIES > 0);
    for _ in 0..own.right.constant {
        collection = &machine.store.item(collection)?[1];
    }
    if let Primitive::Size = PARTS[PART] {
        let size = machine.part_of(Primitive::Size, collection)?;
        machine.give_part(size, held, L::TEMPORARIES)?;
    } else {
        let cell = machine.store.cell_of_item(PARTS[PART], collection)?;
        in_parts!(*cell, |part| machine.give_part(part, held, L::TEMPORARIES)?);
    }
    go_on(machine, own, links)
}

#[inline(always)]
pub fn load<L: Operand>(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    let (value, links) = L::find(machine, &own.left, 0)?;
    in_parts!(*value, |copy| machine.push_plain(copy)?);
    go_on(machine, own, links)
}

#[inline(always)]
pub fn push_all<const N: usize>(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    machine.store.push_all::<N>(None, *own.sums().first_chunk()?)?;
    Some(own.next)
}

/// As [`push_all`]. A processor guesses where each piece of code jumps next, so the parts of a new
/// block have one of their own.
#[inline(always)]
pub fn push_parts<const N: usize>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    std::hint::black_box(());
    push_all::<N>(machine, code, own)
}

/// The first sum is a callee, `N` more are its arguments, and the successor is their call.
#[inline(always)]
pub fn push_and_call<const N: usize, const IS_TAIL: bool>(
    machine: &mut Machine,
    code: &Code,
    own: &Superinstruction,
) -> Next {
    let [callee, arguments @ ..] = own.sums();
    machine.push_and_call::<N>(
        code,
        (callee.variable, *arguments.first_chunk()?),
        IS_TAIL,
        own.next,
    )
}

/// A whole statement such as `A[i] = x`, where neither the old value nor the new one holds anything.
#[inline(always)]
pub fn set_element<R: Operand>(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    let (&value, links) = R::find(machine, &own.right, 0)?;
    replace_element(machine, own, value)?;
    go_on(machine, own, links)
}

#[inline(always)]
pub fn set_truth(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    replace_element(machine, own, Value::Bool(own.right.constant != 0))?;
    Some(own.next)
}

#[inline(always)]
fn replace_element(machine: &mut Machine, own: &Superinstruction, value: Value) -> Option<()> {
    let (array, index) = Indexed::place(machine, &own.target)?;
    let old = machine.store.element_mut(array, index).filter(|old| old.is_word())?;
    value.is_word().then(|| value.copy_to(old))
}

#[inline(always)]
pub fn locate<L: Named>(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    let (location, value, links) = L::locate(machine, &own.target.variable)?;
    (!matches!(value, Value::Thunk { .. })).then_some(())?;
    machine.store.stack.replace_within_room(0, Value::Reference(location))?;
    machine.store.hold_on_to(location.object);
    go_on(machine, own, links)
}

#[inline(always)]
pub fn push(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    let Op::Push(constant) = own.op else { return None };
    machine.store.stack.replace_within_room(0, constant.into())?;
    Some(own.next)
}

/// Where neither the old value nor the new one holds anything.
#[inline(always)]
fn assign_word(machine: &mut Machine) -> Option<()> {
    let (location, value) =
        (machine.stack().get_from_top(1)?.reference()?, machine.stack().get_from_top(0)?);
    let (number, truth) = (value.integer(), value.truth());
    machine.store.can_let_go_quietly(location.object).then_some(())?;
    let cell = machine.store.cell_mut(location);
    if let Value::Int(old) = cell {
        *old = number?;
    } else if let Value::Bool(old) = cell {
        *old = truth?;
    } else {
        return None;
    }
    machine.store.stack.discard(2);
    machine.store.let_go_of(location.object);
    Some(())
}

/// An assignment as a statement.
#[inline(always)]
pub fn update(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    let Op::Assign { update, .. } = own.op else { return None };
    if update != Update::Replace || assign_word(machine).is_none() {
        // Only a single step notes the place of a new string.
        (update == Update::Replace || machine.stack().last().is_word()).then_some(())?;
        machine.registers.next = own.address + 1;
        machine.assign(update).ok()?;
        machine.discard();
    }
    Some(own.next)
}

/// A field, or else the element at the right operand.
#[inline(always)]
pub fn read_cell<L: Operand, R: Operand>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let ((&Value::Block(block), some), (index, more)) =
        (L::find(machine, &own.left, R::TEMPORARIES)?, R::integer(machine, &own.right, 0)?)
    else {
        return None;
    };
    (!machine.store.is_waiting_for_a_loss()).then_some(())?;
    let cell = machine.store.cells(block).get(index as usize)?;
    let (held, taken) = ((L::TEMPORARIES > 0).then_some(block), L::TEMPORARIES + R::TEMPORARIES);
    in_parts!(*cell, |value| machine.give_part(value, held, taken)?);
    go_on(machine, own, some + more)
}

#[inline(always)]
pub fn construct<const PARTS: usize>(
    machine: &mut Machine,
    _: &Code,
    own: &Superinstruction,
) -> Next {
    let Op::Builtin(Builtin::Construct { layout, is_mutable, .. }, _) = own.op else { return None };
    machine.store.allocate_from_stack(Tag::Data { layout, is_mutable }, PARTS, own.address);
    Some(own.next)
}

#[inline(always)]
pub fn cons(machine: &mut Machine, _: &Code, own: &Superinstruction) -> Next {
    machine.cons(own.address);
    Some(own.next)
}

/// Defines superinstructions that are one instruction and no more. A body tells whether it has been
/// performed, and finds `next` past the instruction, as in a single step.
macro_rules! single {
    ($($name:ident: |$machine:ident, $code:pat_param, $op:pat_param| $body:expr;)*) => {
        $(#[inline(always)] pub fn $name($machine: &mut Machine, $code: &Code, own: &Superinstruction) -> Next {
            let $op = own.op else { return None };
            $machine.registers.next = own.address + 1;
            $body.then_some($machine.registers.next)
        })*
    };
}

single! {
    jump: |machine, _, Op::Jump(target)| { machine.registers.next = target; true };
    convert: |machine, _, Op::Convert(cast)| { machine.convert(cast); true };
    discard: |machine, _, Op::Drop| { machine.discard(); true };
    delay: |machine, code, Op::Argument { place, thunk }| { machine.delay(code, place, thunk); true };
    fetch: |machine, code, Op::Load(ref variable)| machine.fetch(code, variable, false).is_ok();
    fetch_cell: |machine, code, Op::Locate(ref variable)| machine.fetch(code, variable, true).is_ok();
    declare: |machine, code, Op::Declare| { machine.declare_last(code); true };
    primitive: |machine, _, Op::Primitive(primitive, count)| machine.construct(primitive, count as usize).is_some();
    unary: |machine, _, Op::Unary(operator)| machine.stack().last().is_word() && machine.unary(operator).is_ok();
    binary: |machine, _, Op::Binary(operator)| machine.combine_words(operator).is_some();
    branch: |machine, _, Op::Branch { otherwise }| machine.branch(otherwise).is_some();
    shortcut: |machine, _, Op::Shortcut { operator, end }| machine.shortcut(operator, end).is_some();
    builtin: |machine, _, Op::Builtin(builtin, count)| machine.builtin(builtin, count as usize).is_ok();
    binary_on_data: |machine, _, Op::Binary(operator)| machine.binary(operator).is_ok();
    guard: |machine, code, Op::Guard { otherwise }| machine.guard(code, otherwise).is_ok();
    round: |machine, code, Op::Round { shape, end, is_downwards }| machine.round(code, shape, end, is_downwards).is_ok();
    count: |machine, _, Op::Count { step, round }| { machine.count(step, round); true };
    reverse: |machine, _, Op::Reverse(count)| { machine.store.stack.operands_mut(count as usize).reverse(); true };
    push_text: |machine, code, Op::PushText(literal)| { machine.push_text(code, literal, machine.registers.next - 1); true };
    close: |machine, code, Op::Close(function)| { machine.close(code, function); true };
}

#[inline(always)]
pub fn decline(_: &mut Machine, _: &Code, _: &Superinstruction) -> Next {
    None
}
