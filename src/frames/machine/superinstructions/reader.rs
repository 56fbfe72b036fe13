//! Reading instructions into a superinstruction, and keeping their account.

use super::operands::Source;
use super::performers::test;
use super::{Account, Superinstruction, dispatch};
use crate::frames::code::{Address, Code, Op, StackAddress, Sum, Variable};
use crate::frames::machine::operators::Orders;
use crate::frames::settings::Lifetime;
use crate::frames::term::{Binary, Cast, Name, Update};

/// A variable that is further away is searched for, which takes shortcuts.
pub const MOST_LINKS: u32 = 16;
/// A chain of jumps is followed no further than this.
const MOST_JUMPS: usize = 8;

/// Each stands for the operand of its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Temporary,
    Constant,
    Addressed,
    Resolved,
    Searched,
    Indexed,
}

#[derive(Clone)]
pub struct Reader<'a> {
    pub code: &'a Code,
    /// For each instruction, whether a thunk may run it. The text's addresses do not hold there.
    is_delayed: &'a [bool],
    /// Whether the settings are the usual ones.
    pub is_usual: bool,
    pub read: Superinstruction,
}

impl<'a> Reader<'a> {
    pub fn new(code: &'a Code, is_delayed: &'a [bool], is_usual: bool, address: Address) -> Self {
        let nobody = Variable::unresolved(Name::default());
        let nothing = Source { variable: nobody, sum: Sum::ZERO, inner_index: None, constant: 0 };
        let read = Superinstruction {
            perform: dispatch::pause,
            otherwise: dispatch::pause,
            own: Account::NOTHING,
            start: address,
            successor: address,
            onward: Account::NOTHING,
            address,
            op: Op::Halt,
            next: address,
            jump: address,
            orders: Orders::NONE,
            greatest: u64::MAX,
            first_sum: Sum::ZERO,
            left: nothing,
            right: nothing,
            target: nothing,
        };
        Self { code, is_delayed, is_usual, read }
    }

    pub fn peek(&self) -> Op {
        self.code.ops.get(self.read.next as usize).copied().unwrap_or(Op::Halt)
    }

    /// Where the run goes on from an address, past any jumps.
    pub fn past_jumps(&self, mut address: Address) -> Address {
        for _ in 0..MOST_JUMPS {
            let Some(&Op::Jump(further)) = self.code.ops.get(address as usize) else { break };
            address = further;
        }
        address
    }

    /// Takes an instruction that makes the stack higher by `growth`.
    pub fn take(&mut self, is_step: bool, growth: i32) {
        if is_step || self.read.own.steps == 0 {
            (self.read.address, self.read.op) = (self.read.next, self.peek());
        }
        let step = Account { steps: 1, rise: 0, ..Account::NOTHING };
        self.read.own =
            self.read.own.then(Account { growth, ..if is_step { step } else { Account::NOTHING } });
        self.read.next += 1;
    }

    /// Keeps what `read` takes only if it succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = self.clone();
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    pub fn take_drop(&mut self) -> Option<()> {
        (self.peek() == Op::Drop).then(|| self.take(false, -1))
    }

    fn take_variable(&mut self, variable: Variable) -> Kind {
        let has_address = variable.on_stack != StackAddress::UNKNOWN;
        let kind = match () {
            () if !variable.is_resolved || self.is_delayed[self.read.next as usize] => {
                Kind::Searched
            }
            () if has_address && !variable.may_be_alias => Kind::Addressed,
            () if self.code.settings.lifetime == Lifetime::Retain
                && (has_address || variable.links <= MOST_LINKS) =>
            {
                Kind::Resolved
            }
            () => Kind::Searched,
        };
        self.read.own.links += if kind == Kind::Searched { 0 } else { variable.links };
        self.take(true, 1);
        kind
    }

    fn take_load(&mut self) -> Option<(Kind, Variable)> {
        let Op::Load(variable) = self.peek() else { return None };
        // A delayed argument is evaluated by a step of its own.
        (!variable.is_delayed).then(|| (self.take_variable(variable), variable))
    }

    pub fn take_locate(&mut self) -> Option<Kind> {
        let Op::Locate(variable) = self.peek() else { return None };
        self.read.target.variable = variable;
        (!variable.is_delayed).then(|| self.take_variable(variable))
    }

    fn take_small_constant(&mut self) -> Option<i32> {
        let Op::PushInt(constant) = self.peek() else { return None };
        i32::try_from(constant).ok().inspect(|_| self.take(false, 1))
    }

    /// An addressed variable, a constant, or the one plus or minus the other.
    pub fn take_sum(&mut self) -> Option<Sum> {
        if let Some(constant) = self.take_small_constant() {
            return Some(Sum { constant, ..Sum::ZERO });
        }
        let (_, variable) =
            self.attempt(|own| own.take_load().filter(|own| own.0 == Kind::Addressed))?;
        let constant = self.attempt(|reader| {
            let (constant, operator) = (reader.take_small_constant()?, reader.take_operator()?);
            let sign = i32::from(operator == Binary::Add) - i32::from(operator == Binary::Subtract);
            constant.checked_mul(sign).filter(|&own| own != 0)
        });
        Some(Sum { variable: variable.on_stack, constant: constant.unwrap_or(0) })
    }

    fn take_index(&mut self, as_place: bool) -> Option<Sum> {
        self.attempt(|reader| {
            let index = reader.take_sum()?;
            (reader.peek() == Op::Element { as_place }).then(|| reader.take(true, -1))?;
            Some(index)
        })
    }

    /// An element that is to be assigned.
    pub fn take_element_place(&mut self) -> Option<()> {
        let (Kind::Addressed, variable) = self.take_load()? else { return None };
        let (row, index) = (self.take_index(false), self.take_index(true)?);
        let (sum, inner_index) = row.map_or((index, None), |row| (row, Some(index)));
        self.read.target = Source { variable, sum, inner_index, constant: 0 };
        Some(())
    }

    /// A constant, a variable, or if `may_index` an element.
    pub fn take_operand(&mut self, may_index: bool) -> Option<(Kind, Source)> {
        let mut source = self.read.left;
        if let Op::PushInt(constant) = self.peek() {
            self.take(false, 1);
            return Some((Kind::Constant, Source { constant, ..source }));
        }
        let kind;
        (kind, source.variable) = self.take_load()?;
        let may_index = may_index && kind == Kind::Addressed && self.code.features().has_statements;
        let Some(sum) = may_index.then(|| self.take_index(false)).flatten() else {
            return Some((kind, source));
        };
        Some((Kind::Indexed, Source { sum, inner_index: self.take_index(false), ..source }))
    }

    /// So many of the two are read in place, and the others are temporaries.
    pub fn take_operands(&mut self, in_place: usize, may_index: bool) -> Option<[Kind; 2]> {
        let mut kinds = [Kind::Temporary; 2];
        if in_place == 2 {
            (kinds[0], self.read.left) = self.take_operand(may_index)?;
        }
        if in_place > 0 {
            (kinds[1], self.read.right) = self.take_operand(may_index)?;
        }
        Some(kinds)
    }

    /// An assignment that is a statement.
    pub fn take_assignment(&mut self) -> Option<Update> {
        self.attempt(|reader| {
            let Op::Assign { update, may_be_fixed: false } = reader.peek() else { return None };
            reader.take(true, -1);
            reader.take_drop().map(|()| update)
        })
    }

    pub fn take_operator(&mut self) -> Option<Binary> {
        let Op::Binary(operator) = self.peek() else { return None };
        self.take(true, -1);
        Some(operator)
    }

    /// Tells whether the cast leaves every result alone that is near enough to zero.
    pub fn leave_to_a_step(&mut self, cast: Cast) -> Option<()> {
        let (Cast::Checked(own) | Cast::Wrapped(own)) = cast else { return None };
        own.is_signed.then(|| self.read.greatest = own.range().end().unsigned_abs())
    }

    /// The cast that may follow arithmetic.
    pub fn take_narrowing(&mut self) {
        if let Op::Convert(cast) = self.peek()
            && self.leave_to_a_step(cast).is_some()
        {
            self.take(false, 0);
        }
    }

    fn take_branch(&mut self) -> Option<()> {
        let Op::Branch { otherwise } = self.peek() else { return None };
        self.take(true, -1);
        self.read.jump = otherwise;
        Some(())
    }

    /// What follows a comparison. It goes on at `next` if that holds, and else at `jump`.
    pub fn take_test(&mut self) -> u8 {
        let decides = |reader: &mut Self| {
            matches!(reader.take_operator()?, Binary::AndAlso | Binary::OrElse)
                .then(|| reader.take_branch())?
        };
        if self.take_branch().is_some() {
            test::BRANCH
        } else if self.attempt(decides).is_some() {
            test::DECIDING
        } else if let Op::Shortcut { operator, end } = self.peek() {
            self.take(true, 0);
            let read = &mut self.read;
            (read.next, read.jump) =
                if operator == Binary::OrElse { (end, read.next) } else { (read.next, end) };
            test::SHORTCUT
        } else {
            test::NONE
        }
    }
}
