//! Choosing the superinstruction that starts at each address.

use super::Superinstruction;
use super::dispatch::{Chosen, branching, calling_or, joined, leaping, leaping_or, straight};
use super::operands::{Addressed, Constant, Indexed, Operand, Resolved, Searched, Temporary};
use super::performers::{self as perform, ARITHMETIC, PARTS, Pushed, Referred, Sink, test};
use super::reader::{Kind, Reader};
use crate::frames::code::{self, Op, Sum};
use crate::frames::term::builtin::Operation;
use crate::frames::term::{Builtin, Primitive, Update};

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
    Indexed,
}

fn calculation<L: Operand, R: Operand>(operator: usize, destination: Destination) -> Chosen {
    fn into<L: Operand, R: Operand, S: Sink>(operator: usize) -> Chosen {
        [
            straight!(perform::calculate::<L, R, S, 0>),
            straight!(perform::calculate::<L, R, S, 1>),
            straight!(perform::calculate::<L, R, S, 2>),
            straight!(perform::calculate::<L, R, S, 3>),
            straight!(perform::calculate::<L, R, S, 4>),
        ][operator]
    }
    match destination {
        Destination::Pushed => into::<L, R, Pushed>(operator),
        Destination::Referred => into::<L, R, Referred>(operator),
        Destination::Addressed => into::<L, R, Addressed>(operator),
        Destination::Resolved => into::<L, R, Resolved>(operator),
        Destination::Indexed => into::<L, R, Indexed>(operator),
    }
}

fn assignment<R: Operand>(destination: Destination) -> Chosen {
    match destination {
        Destination::Pushed => straight!(perform::assign::<R, Pushed>),
        Destination::Referred => straight!(perform::assign::<R, Referred>),
        Destination::Addressed => straight!(perform::assign::<R, Addressed>),
        Destination::Resolved => straight!(perform::assign::<R, Resolved>),
        Destination::Indexed => straight!(perform::assign::<R, Indexed>),
    }
}

fn comparison<L: Operand, R: Operand>(test: u8) -> Chosen {
    match test {
        test::SHORTCUT => branching!(perform::compare::<L, R, { test::SHORTCUT }>),
        test::BRANCH => branching!(perform::compare::<L, R, { test::BRANCH }>),
        test::DECIDING => branching!(perform::compare::<L, R, { test::DECIDING }>),
        _ => straight!(perform::compare::<L, R, { test::NONE }>),
    }
}

fn element<L: Operand, R: Operand>(as_place: bool) -> Chosen {
    if as_place {
        straight!(perform::element::<L, R, true>)
    } else {
        straight!(perform::element::<L, R, false>)
    }
}

fn cell<L: Operand, R: Operand>() -> Chosen {
    straight!(perform::read_cell::<L, R>)
}

fn part<L: Operand>(part: usize) -> Chosen {
    [
        straight!(perform::take_apart::<L, 0>),
        straight!(perform::take_apart::<L, 1>),
        straight!(perform::take_apart::<L, 2>),
    ][part]
}

impl Reader<'_> {
    fn take_target(&mut self) -> Option<Destination> {
        if self.attempt(Self::take_element_place).is_some() {
            return Some(Destination::Indexed);
        }
        match self.take_locate()? {
            Kind::Addressed => Some(Destination::Addressed),
            Kind::Resolved => Some(Destination::Resolved),
            Kind::Temporary | Kind::Constant | Kind::Searched | Kind::Indexed => None,
        }
    }

    /// A whole statement such as `x = y + 1`.
    fn assigned_calculation(&mut self) -> Option<Chosen> {
        let (destination, kinds, operator) =
            (self.take_target()?, self.take_operands(2, true)?, self.take_operator()?);
        self.take_narrowing();
        (self.take_assignment()? == Update::Replace).then_some(())?;
        let operator = ARITHMETIC.iter().position(|&own| own == operator)?;
        Some(for_operands!(kinds, calculation(operator, destination)))
    }

    /// A whole statement such as `x += y`, `x = 0` or `A[i] = x`.
    fn update(&mut self) -> Option<Chosen> {
        let destination = self.take_target()?;
        if let (Destination::Indexed, Op::Push(code::Constant::Bool(truth))) =
            (destination, self.peek())
        {
            self.take(false, 1);
            self.read.right.constant = truth.into();
            return (self.take_assignment()? == Update::Replace)
                .then_some(straight!(perform::set_truth));
        }
        let [_, right] = self.take_operands(1, true)?;
        let update = self.take_assignment()?;
        update.cast().map_or(Some(()), |cast| self.leave_to_a_step(cast))?;
        let Some(operator) = update.operator() else {
            return match (destination, right) {
                (_, Kind::Constant) => Some(assignment::<Constant>(destination)),
                (Destination::Indexed, Kind::Addressed) => {
                    Some(straight!(perform::set_element::<Addressed>))
                }
                (Destination::Indexed, Kind::Indexed) => {
                    Some(straight!(perform::set_element::<Indexed>))
                }
                _ => None,
            };
        };
        let operator = ARITHMETIC.iter().position(|&own| own == operator)?;
        self.read.left = self.read.target;
        let left = match destination {
            Destination::Addressed => Kind::Addressed,
            Destination::Indexed => Kind::Indexed,
            Destination::Resolved | Destination::Pushed | Destination::Referred => Kind::Resolved,
        };
        Some(for_operands!([left, right], calculation(operator, destination)))
    }

    fn operation(&mut self, in_place: usize, may_index: bool) -> Option<Chosen> {
        let kinds = self.take_operands(in_place, may_index)?;
        if let Op::Element { as_place } = self.peek() {
            self.take(true, -1);
            return Some(for_operands!(kinds, element(as_place)));
        }
        if self.peek() == Op::Builtin(Builtin::Other(Operation::Get), 2) {
            self.take(true, -1);
            return Some(for_operands!(kinds, cell()));
        }
        let operator = self.take_operator()?;
        self.read.orders = operator.accepted();
        if let Some(operator) = ARITHMETIC.iter().position(|&own| own == operator) {
            self.take_narrowing();
            let is_assigned =
                self.attempt(|reader| (reader.take_assignment()? == Update::Replace).then_some(()));
            let destination = is_assigned.map_or(Destination::Pushed, |()| Destination::Referred);
            return Some(for_operands!(kinds, calculation(operator, destination)));
        }
        let test = operator.is_comparison().then(|| self.take_test())?;
        Some(for_operands!(kinds, comparison(test)))
    }

    fn part_of_collection(&mut self) -> Option<Chosen> {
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
        Some(perform)
    }

    /// A field of a variable, or a `match` on one.
    fn look_into_variable(&mut self) -> Option<Chosen> {
        let kind;
        (kind, self.read.left) = self.take_operand(false)?;
        if let Op::Builtin(Builtin::Field { index, .. }, _) = self.peek() {
            self.read.right.constant = index.into();
            self.take(true, 0);
            return Some(for_operands!([kind, Kind::Constant], cell()));
        }
        let (Kind::Addressed, Op::Match { first, end }) = (kind, self.peek()) else { return None };
        self.take(true, 0);
        let (mut cases, any) = (
            self.code.cases[first as usize..end as usize].iter(),
            leaping!(perform::choose_case::<Addressed>),
        );
        Some(if cases.any(|case| case.flat.is_none() && case.flat_tails.is_some()) {
            leaping_or!(perform::choose_flat_tails, any)
        } else {
            leaping_or!(perform::choose_flat_case, any)
        })
    }

    /// As in `match a, b with`.
    fn match_pair(&mut self) -> Option<Chosen> {
        let sums = [self.take_sum()?, self.take_sum()?];
        let is_pair = matches!(self.peek(), Op::MatchParts { parts: 2, .. });
        (is_pair && sums.iter().all(|sum| sum.constant == 0 && !sum.is_constant())).then_some(())?;
        self.take(true, 0);
        self.read.set_sums(&sums);
        Some(leaping_or!(perform::choose_flat_pair, leaping!(perform::choose_any_pair)))
    }

    /// What the run goes on with, if the settings allow its work to be joined to this.
    pub(super) fn joinable(&self) -> Option<Op> {
        let op = *self.code.ops.get(self.past_jumps(self.read.next) as usize)?;
        let takes_four_steps =
            matches!(op, Op::Call(call) if call.is_tail && !self.code.features().has_tail_calls);
        (self.is_usual && !takes_four_steps).then_some(op)
    }

    /// Whether a superinstruction that starts here does more than push a sum.
    fn starts_operation(&self) -> bool {
        let mut after_sum = self.clone();
        after_sum.take_sum();
        Self::OPERATIONS.into_iter().any(|choice| {
            let mut ahead = self.clone();
            choice(&mut ahead).is_some() && ahead.read.next > after_sum.read.next
        })
    }

    /// None that is better read by what follows it.
    fn take_sums(&mut self, most: usize) -> Vec<Sum> {
        let next = || (!self.starts_operation()).then(|| self.take_sum())?;
        std::iter::from_fn(next).take(most).collect()
    }

    /// A few sums, as of a call.
    fn sums(&mut self) -> Option<Chosen> {
        /// `ARGUMENTS` is one less than `N`.
        fn pushing<const N: usize, const ARGUMENTS: usize>(then: Option<Op>) -> Chosen {
            match then.and_then(|op| if let Op::Call(call) = op { Some(call) } else { None }) {
                Some(call) if call.arguments as usize == ARGUMENTS && call.is_tail => calling_or!(
                    perform::push_and_call::<ARGUMENTS, true>,
                    straight!(perform::push_all::<N>)
                ),
                Some(call) if call.arguments as usize == ARGUMENTS => calling_or!(
                    perform::push_and_call::<ARGUMENTS, false>,
                    straight!(perform::push_all::<N>)
                ),
                None if N == 1 && then == Some(Op::Return) => {
                    joined!(perform::push_all::<1>, Op::Return, perform::return_from_call::<true>)
                }
                None if matches!(then, Some(Op::Builtin(..))) => {
                    straight!(perform::push_parts::<N>)
                }
                _ => straight!(perform::push_all::<N>),
            }
        }
        let mut ahead = self.clone();
        let count = ahead.take_sums(2 * Superinstruction::MOST_SUMS).len();
        // Those of a call are kept together.
        let of_call = if let Some(Op::Call(call)) = ahead.joinable() {
            call.arguments as usize + 1
        } else {
            count
        };
        let count = if of_call < count { count - of_call } else { count };
        let sums = self.take_sums(count.min(Superinstruction::MOST_SUMS));
        self.read.set_sums(&sums);
        let all = [pushing::<1, 0>, pushing::<2, 1>, pushing::<3, 2>, pushing::<4, 3>];
        let choose = all[sums.len().checked_sub(1)?];
        // Alone, a sum has a superinstruction that takes any integers.
        (sums.len() > 1 || sums[0].constant == 0).then(|| choose(self.joinable()))
    }

    fn operand(&mut self) -> Option<Chosen> {
        let (kind, source) = self.take_operand(true)?;
        (self.read.left, self.read.right) = (source, source);
        Some(match kind {
            Kind::Constant => straight!(perform::assign::<Constant, Pushed>),
            Kind::Addressed => straight!(perform::load::<Addressed>),
            Kind::Resolved => straight!(perform::load::<Resolved>),
            Kind::Searched => straight!(perform::load::<Searched>),
            Kind::Indexed => straight!(perform::load::<Indexed>),
            Kind::Temporary => return None,
        })
    }

    fn reference(&mut self) -> Option<Chosen> {
        let perform = match self.take_locate()? {
            Kind::Addressed => straight!(perform::locate::<Addressed>),
            Kind::Resolved => straight!(perform::locate::<Resolved>),
            Kind::Searched | Kind::Temporary | Kind::Constant | Kind::Indexed => {
                straight!(perform::locate::<Searched>)
            }
        };
        Some(perform)
    }

    /// Those that do more than push, the longest first.
    const OPERATIONS: [fn(&mut Self) -> Option<Chosen>; 10] = [
        Self::assigned_calculation,
        Self::update,
        |reader| reader.operation(2, true),
        |reader| reader.operation(1, true),
        |reader| reader.operation(2, false),
        |reader| reader.operation(1, false),
        |reader| reader.operation(0, false),
        Self::part_of_collection,
        Self::look_into_variable,
        Self::match_pair,
    ];

    /// The longest that fits, and whether it is straight.
    pub(super) fn superinstruction(mut self) -> (Superinstruction, bool) {
        let element = |reader: &mut Self| {
            (reader.clone().take_operand(true)?.0 == Kind::Indexed).then(|| reader.operand())?
        };
        let choices = Self::OPERATIONS[..4].iter().copied().chain([element, Self::sums]);
        let choices = choices.chain(Self::OPERATIONS[4..].iter().copied());
        let chosen =
            choices.chain([Self::operand, Self::reference]).find_map(|choice| self.attempt(choice));
        let Chosen { perform, otherwise, is_straight } =
            chosen.unwrap_or_else(|| self.one_instruction());
        self.read.otherwise = otherwise.unwrap_or(perform);
        let [next, jump] = [self.read.next, self.read.jump].map(|own| self.past_jumps(own));
        (Superinstruction { perform, onward: self.read.own, next, jump, ..self.read }, is_straight)
    }
}
