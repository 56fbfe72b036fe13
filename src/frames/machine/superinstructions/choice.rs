//! Choosing the superinstruction that starts at each address.

use super::operands::{Addressed, Constant, Indexed, Operand, Resolved, Searched, Temporary};
use super::performers::{self as perform, ARITHMETIC, PARTS, Pushed, Referred, Sink, test};
use super::reader::{Kind, Reader};
use super::{Perform, Superinstruction};
use crate::frames::code::{Address, Code, Op};
use crate::frames::machine::Rules;
use crate::frames::term::builtin::Operation;
use crate::frames::term::{Builtin, Primitive, Update};

/// A chain of jumps is followed no further than this.
const MOST_JUMPS: usize = 8;
/// Of straight ones, so many steps are accounted for together.
const MOST_STEPS: u32 = 64;

/// Calls a generic function with the types of two operands, if that pair is among these.
macro_rules! for_pairs {
    ($kinds:expr, $function:ident $arguments:tt, $($left:ident $right:ident,)*) => {
        $(if $kinds == [Kind::$left, Kind::$right] {
            $function::<$left, $right> $arguments
        } else)* {
            return None;
        }
    };
}

/// The pairs that are common enough to get code of their own.
macro_rules! for_operands {
    ($kinds:expr, $function:ident $arguments:tt) => {
        for_pairs!($kinds, $function $arguments,
            Temporary Temporary, Temporary Constant, Temporary Addressed, Temporary Resolved, Temporary Searched,
            Temporary Indexed, Addressed Constant, Addressed Addressed, Addressed Resolved, Addressed Indexed,
            Resolved Constant, Resolved Addressed, Resolved Resolved, Searched Constant, Searched Addressed, Searched Searched,
            Indexed Constant, Indexed Addressed, Indexed Indexed, Constant Addressed,
        )
    };
}

/// Where an integer goes: to one of the sinks.
#[derive(Clone, Copy)]
enum Destination {
    Pushed,
    Referred,
    Addressed,
    Resolved,
}

fn calculation<L: Operand, R: Operand>(operator: usize, destination: Destination) -> Perform {
    fn into<L: Operand, R: Operand, S: Sink>(operator: usize) -> Perform {
        [
            perform::calculate::<L, R, S, 0>,
            perform::calculate::<L, R, S, 1>,
            perform::calculate::<L, R, S, 2>,
            perform::calculate::<L, R, S, 3>,
            perform::calculate::<L, R, S, 4>,
        ][operator]
    }
    match destination {
        Destination::Pushed => into::<L, R, Pushed>(operator),
        Destination::Referred => into::<L, R, Referred>(operator),
        Destination::Addressed => into::<L, R, Addressed>(operator),
        Destination::Resolved => into::<L, R, Resolved>(operator),
    }
}

fn assignment<R: Operand>(destination: Destination) -> Perform {
    match destination {
        Destination::Pushed => perform::assign::<R, Pushed>,
        Destination::Referred => perform::assign::<R, Referred>,
        Destination::Addressed => perform::assign::<R, Addressed>,
        Destination::Resolved => perform::assign::<R, Resolved>,
    }
}

fn comparison<L: Operand, R: Operand>(test: u8) -> Perform {
    match test {
        test::SHORTCUT => perform::compare::<L, R, { test::SHORTCUT }>,
        test::BRANCH => perform::compare::<L, R, { test::BRANCH }>,
        test::DECIDING => perform::compare::<L, R, { test::DECIDING }>,
        _ => perform::compare::<L, R, { test::NONE }>,
    }
}

fn element<L: Operand, R: Operand>(as_place: bool) -> Perform {
    if as_place { perform::element::<L, R, true> } else { perform::element::<L, R, false> }
}

fn cell<L: Operand, R: Operand>() -> Perform {
    perform::read_cell::<L, R>
}

fn part<L: Operand>(part: usize) -> Perform {
    [perform::take_apart::<L, 0>, perform::take_apart::<L, 1>, perform::take_apart::<L, 2>][part]
}

/// Each of these gives what performs it, and whether it is straight.
type Chosen = Option<(Perform, bool)>;

impl Reader<'_> {
    fn take_target(&mut self) -> Option<Destination> {
        match self.take_locate()? {
            Kind::Addressed => Some(Destination::Addressed),
            Kind::Resolved => Some(Destination::Resolved),
            Kind::Temporary | Kind::Constant | Kind::Searched | Kind::Indexed => None,
        }
    }

    /// A whole statement such as `x = y + 1`.
    fn assigned_calculation(&mut self) -> Chosen {
        let (destination, kinds, operator) =
            (self.take_target()?, self.take_operands(2, true)?, self.take_operator()?);
        (self.take_assignment()? == Update::Replace).then_some(())?;
        let operator = ARITHMETIC.iter().position(|&own| own == operator)?;
        Some((for_operands!(kinds, calculation(operator, destination)), true))
    }

    /// A whole statement such as `x += y`, or `x = 0`.
    fn update(&mut self) -> Chosen {
        let (destination, [_, right]) = (self.take_target()?, self.take_operands(1, true)?);
        let Some(operator) = self.take_assignment()?.operator() else {
            return (right == Kind::Constant).then(|| (assignment::<Constant>(destination), true));
        };
        let operator = ARITHMETIC.iter().position(|&own| own == operator)?;
        self.read.left.variable = self.read.assigned;
        let left = if matches!(destination, Destination::Addressed) {
            Kind::Addressed
        } else {
            Kind::Resolved
        };
        Some((for_operands!([left, right], calculation(operator, destination)), true))
    }

    fn operation(&mut self, in_place: usize, may_index: bool) -> Chosen {
        let kinds = self.take_operands(in_place, may_index)?;
        if let Op::Element { as_place } = self.peek() {
            self.take(true, -1);
            return Some((for_operands!(kinds, element(as_place)), true));
        }
        if self.peek() == Op::Builtin(Builtin::Other(Operation::Get), 2) {
            self.take(true, -1);
            return Some((for_operands!(kinds, cell()), true));
        }
        self.read.operator = self.take_operator()?;
        if let Some(operator) = ARITHMETIC.iter().position(|&own| own == self.read.operator) {
            let is_assigned =
                self.attempt(|reader| (reader.take_assignment()? == Update::Replace).then_some(()));
            let destination = is_assigned.map_or(Destination::Pushed, |()| Destination::Referred);
            return Some((for_operands!(kinds, calculation(operator, destination)), true));
        }
        let test = self.read.operator.is_comparison().then(|| self.take_test())?;
        Some((for_operands!(kinds, comparison(test)), test == test::NONE))
    }

    fn part_of_collection(&mut self) -> Chosen {
        let (kind, source) = self.take_operand(false).unwrap_or((Kind::Temporary, self.read.left));
        let part_ahead =
            |reader: &Self| PARTS.iter().position(|&own| reader.peek() == Op::Primitive(own, 1));
        let mut which = part_ahead(self)?;
        (self.read.left, self.read.right.constant) = (source, 0);
        self.take(true, 0);
        // Of a temporary, each rest may release an item, and so change the space.
        while kind != Kind::Temporary
            && PARTS[which] == Primitive::Rest
            && let Some(later) = part_ahead(self)
        {
            (which, self.read.right.constant) = (later, self.read.right.constant + 1);
            self.take(true, 0);
        }
        let perform = match kind {
            Kind::Temporary => part::<Temporary>(which),
            Kind::Addressed => part::<Addressed>(which),
            Kind::Resolved => part::<Resolved>(which),
            Kind::Searched => part::<Searched>(which),
            Kind::Constant | Kind::Indexed => return None,
        };
        Some((perform, true))
    }

    /// A field of a variable, or a `match` on one.
    fn look_into_variable(&mut self) -> Chosen {
        let kind;
        (kind, self.read.left) = self.take_operand(false)?;
        if let Op::Builtin(Builtin::Field { index, .. }, _) = self.peek() {
            self.read.right.constant = index.into();
            self.take(true, 0);
            return Some((for_operands!([kind, Kind::Constant], cell()), true));
        }
        (kind == Kind::Addressed && matches!(self.peek(), Op::Match { .. }))
            .then(|| self.take(true, 0))?;
        Some((perform::choose_case::<Addressed>, false))
    }

    /// Unless the second is better read by what follows it.
    fn two_variables(&mut self) -> Chosen {
        let kinds = self.take_operands(2, false)?;
        let is_operand = self.clone().operation(1, true).is_some()
            || matches!(self.peek(), Op::Primitive(_, 1) | Op::Builtin(Builtin::Field { .. }, _));
        (kinds == [Kind::Addressed; 2] && !is_operand).then_some((perform::load_both, true))
    }

    fn operand(&mut self) -> Chosen {
        let (kind, source) = self.take_operand(false)?;
        (self.read.left, self.read.right) = (source, source);
        let perform: Perform = match kind {
            Kind::Constant => perform::assign::<Constant, Pushed>,
            Kind::Addressed => perform::load::<Addressed>,
            Kind::Resolved => perform::load::<Resolved>,
            Kind::Searched => perform::load::<Searched>,
            Kind::Temporary | Kind::Indexed => return None,
        };
        Some((perform, true))
    }

    fn reference(&mut self) -> Chosen {
        let perform: Perform = match self.take_locate()? {
            Kind::Addressed => perform::locate::<Addressed>,
            Kind::Resolved => perform::locate::<Resolved>,
            Kind::Searched | Kind::Temporary | Kind::Constant | Kind::Indexed => {
                perform::locate::<Searched>
            }
        };
        Some((perform, true))
    }

    fn one_instruction(&mut self, is_usual: bool) -> (Perform, bool) {
        let features = self.code.features();
        let choose = |usual: Perform, any: Perform| if is_usual { usual } else { any };
        let (is_step, perform): (bool, Perform) = match self.peek() {
            Op::Push(_) => {
                self.take(false, 1);
                return (perform::push, true);
            }
            Op::Assign { .. } => {
                return (
                    self.take_assignment().map_or(perform::decline, |_| perform::update),
                    false,
                );
            }
            Op::Leave if self.code.is_ending(self.read.next) => (false, perform::decline),
            Op::Leave => {
                self.take(true, 0);
                return match self.take_drop() {
                    Some(()) => {
                        (choose(perform::leave::<true, true>, perform::leave::<false, true>), false)
                    }
                    None => (
                        choose(perform::leave::<true, false>, perform::leave::<false, false>),
                        false,
                    ),
                };
            }
            Op::Call(call) if !call.is_tail => {
                (true, choose(perform::call::<true, false>, perform::call::<false, false>))
            }
            Op::Call(_) if features.has_tail_calls => (true, perform::call::<true, true>),
            // A block takes two words more than its parts did as temporaries, with the one that points to it.
            Op::Builtin(
                builtin @ (Builtin::Cons { .. } | Builtin::Construct { .. }),
                parts @ 1..=3,
            ) => {
                self.take(true, 2);
                let all: [Perform; 3] =
                    [perform::construct::<1>, perform::construct::<2>, perform::construct::<3>];
                return (
                    if matches!(builtin, Builtin::Cons { .. }) {
                        perform::cons
                    } else {
                        all[parts as usize - 1]
                    },
                    true,
                );
            }
            Op::Builtin(..) => (true, perform::builtin),
            Op::Match { .. } => (true, perform::choose_case::<Temporary>),
            Op::MatchParts { .. } => (true, perform::choose_case_of_parts),
            Op::Guard { .. } => (true, perform::guard),
            Op::Round { .. } => (true, perform::round),
            Op::Count { .. } => (false, perform::count),
            Op::Convert(_) => (false, perform::convert),
            Op::Reverse(_) => (false, perform::reverse),
            Op::PushText(_) => (false, perform::push_text),
            Op::Binary(_) if features.has_data_types => (true, perform::binary_on_data),
            Op::Return => (
                true,
                choose(perform::return_from_call::<true>, perform::return_from_call::<false>),
            ),
            Op::Enter(_) => (true, choose(perform::enter::<true>, perform::enter::<false>)),
            Op::Jump(_) => (false, perform::jump),
            Op::Drop => (false, perform::discard),
            Op::Argument { .. } => (false, perform::delay),
            Op::Pass { .. } => (true, choose(perform::pass::<true>, perform::pass::<false>)),
            Op::Load(variable) | Op::Locate(variable) if variable.is_delayed => {
                (true, choose(perform::force::<true>, perform::force::<false>))
            }
            Op::Load(_) => (true, perform::fetch),
            Op::Locate(_) => (true, perform::fetch_cell),
            Op::Declare => (true, perform::declare),
            Op::Primitive(..) => (true, perform::primitive),
            Op::Unary(_) => (true, perform::unary),
            Op::Binary(_) => (true, perform::binary),
            Op::Branch { .. } => (true, perform::branch),
            Op::Shortcut { .. } => (true, perform::shortcut),
            Op::Close(_) => (true, perform::close),
            Op::PushInt(_)
            | Op::Remember
            | Op::Element { .. }
            | Op::AddressOf
            | Op::Member { .. }
            | Op::Dereference { .. }
            | Op::DeclareFunctions(_)
            | Op::CopyBack { .. }
            | Op::CloseOverItself(_)
            | Op::Call(_)
            | Op::Raise
            | Op::Goto(_)
            | Op::Unwind
            | Op::Halt => (false, perform::decline),
        };
        self.take(is_step, 0);
        (perform, false)
    }

    /// The longest that fits.
    fn superinstruction(mut self, is_usual: bool) -> Superinstruction {
        let choices: [fn(&mut Self) -> Chosen; 12] = [
            Self::assigned_calculation,
            Self::update,
            |reader| reader.operation(2, true),
            |reader| reader.operation(1, true),
            |reader| reader.operation(2, false),
            |reader| reader.operation(1, false),
            |reader| reader.operation(0, false),
            Self::part_of_collection,
            Self::look_into_variable,
            Self::two_variables,
            Self::operand,
            Self::reference,
        ];
        let chosen = choices.into_iter().find_map(|choice| self.attempt(choice));
        let (perform, is_straight) = chosen.unwrap_or_else(|| self.one_instruction(is_usual));
        let mut read =
            Superinstruction { perform, is_straight, onward: self.read.own, ..self.read };
        for target in [&mut read.next, &mut read.jump] {
            for _ in 0..MOST_JUMPS {
                let Some(&Op::Jump(further)) = self.code.ops.get(*target as usize) else { break };
                *target = further;
            }
        }
        read
    }
}

/// Adds to each straight one's account that of those after it. A jump back leads to the test of a
/// loop, so there is no circle.
fn account_onward(all: &mut [Superinstruction]) {
    let mut is_done = vec![false; all.len()];
    for start in 0..all.len() {
        let (mut chain, mut address) = (Vec::new(), start);
        while !std::mem::replace(&mut is_done[address], true) && all[address].is_straight {
            chain.push(address);
            address = all[address].next as usize;
        }
        for &address in chain.iter().rev() {
            let later = all[all[address].next as usize].onward;
            match later.steps < MOST_STEPS {
                true => all[address].onward = all[address].own.then(later),
                false => all[address].is_straight = false,
            }
        }
    }
}

/// One for each address.
pub fn superinstructions(code: &Code, rules: Rules) -> Vec<Superinstruction> {
    let (is_delayed, is_usual) = (
        code.delayed_instructions(),
        Rules { wraps_at: None, deepest_calls: u32::MAX, ..rules } == Rules::USUAL,
    );
    let read =
        |address: Address| Reader::new(code, &is_delayed, address).superinstruction(is_usual);
    let mut all: Vec<_> = (0..code.ops.len() as Address).map(read).collect();
    account_onward(&mut all);
    all
}
