//! Choosing what performs an instruction that starts no longer superinstruction.

use super::dispatch::{Chosen, branching, joined, leaping, leaping_or, straight};
use super::operands::Temporary;
use super::performers as perform;
use super::reader::Reader;
use crate::frames::code::Op;
use crate::frames::term::Builtin;

impl Reader<'_> {
    pub(super) fn one_instruction(&mut self) -> Chosen {
        let (features, is_usual) = (self.code.features(), self.is_usual);
        let choose = |usual: Chosen, any: Chosen| if is_usual { usual } else { any };
        let (is_step, perform): (bool, Chosen) = match self.peek() {
            Op::Push(_) => {
                self.take(false, 1);
                return straight!(perform::push);
            }
            Op::Assign { .. } => {
                return self
                    .take_assignment()
                    .map_or(leaping!(perform::decline), |_| branching!(perform::update));
            }
            Op::Leave if self.code.is_ending(self.read.next) => (false, leaping!(perform::decline)),
            Op::Leave => {
                self.take(true, 0);
                return match self.take_drop() {
                    Some(()) => choose(
                        branching!(perform::leave::<true, true>),
                        branching!(perform::leave::<false, true>),
                    ),
                    None => choose(
                        branching!(perform::leave::<true, false>),
                        branching!(perform::leave::<false, false>),
                    ),
                };
            }
            Op::Call(call) if !call.is_tail => (
                true,
                choose(
                    leaping!(perform::call::<true, false>),
                    leaping!(perform::call::<false, false>),
                ),
            ),
            Op::Call(_) if features.has_tail_calls => (true, leaping!(perform::call::<true, true>)),
            // A block takes two words more than its parts did as temporaries, with the one that points to it.
            Op::Builtin(
                builtin @ (Builtin::Cons { .. } | Builtin::Construct { .. }),
                parts @ 1..=3,
            ) => {
                self.take(true, 2);
                let returns = self.joinable() == Some(Op::Return);
                let chosen = |alone, joined| if returns { joined } else { alone };
                macro_rules! constructing {
                    ($performer:expr) => {
                        chosen(
                            straight!($performer),
                            joined!($performer, Op::Return, perform::return_from_call::<true>),
                        )
                    };
                }
                return match parts {
                    _ if matches!(builtin, Builtin::Cons { .. }) => constructing!(perform::cons),
                    1 => constructing!(perform::construct::<1>),
                    2 => constructing!(perform::construct::<2>),
                    _ => constructing!(perform::construct::<3>),
                };
            }
            Op::Builtin(..) => (true, branching!(perform::builtin)),
            Op::Match { .. } => (
                true,
                leaping_or!(
                    perform::choose_flat_case_of_last,
                    leaping!(perform::choose_case::<Temporary>)
                ),
            ),
            Op::MatchParts { .. } => (true, leaping!(perform::choose_case_of_parts)),
            Op::Guard { .. } => (true, branching!(perform::guard)),
            Op::Round { .. } => (true, branching!(perform::round)),
            Op::Count { .. } => (false, leaping!(perform::count)),
            Op::Convert(_) => (false, branching!(perform::convert)),
            Op::Reverse(_) => (false, branching!(perform::reverse)),
            Op::PushText(_) => (false, branching!(perform::push_text)),
            Op::Binary(_) if features.has_data_types => (true, branching!(perform::binary_on_data)),
            Op::Return => (
                true,
                choose(
                    leaping!(perform::return_from_call::<true>),
                    leaping!(perform::return_from_call::<false>),
                ),
            ),
            Op::Enter(_) => (
                true,
                choose(branching!(perform::enter::<true>), branching!(perform::enter::<false>)),
            ),
            Op::Jump(_) => (false, leaping!(perform::jump)),
            Op::Drop => (false, branching!(perform::discard)),
            Op::Argument { .. } => (false, branching!(perform::delay)),
            Op::Pass { .. } => (
                true,
                choose(branching!(perform::pass::<true>), branching!(perform::pass::<false>)),
            ),
            Op::Load(variable) | Op::Locate(variable) if variable.is_delayed => {
                (true, choose(leaping!(perform::force::<true>), leaping!(perform::force::<false>)))
            }
            Op::Load(_) => (true, branching!(perform::fetch)),
            Op::Locate(_) => (true, branching!(perform::fetch_cell)),
            Op::Declare => {
                self.take(true, -1);
                return straight!(perform::declare);
            }
            Op::Primitive(..) => (true, branching!(perform::primitive)),
            Op::Unary(_) => (true, branching!(perform::unary)),
            Op::Binary(_) => (true, branching!(perform::binary)),
            Op::Branch { .. } => (true, branching!(perform::branch)),
            Op::Shortcut { .. } => (true, branching!(perform::shortcut)),
            Op::Close(_) => (true, branching!(perform::close)),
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
            | Op::Halt => (false, leaping!(perform::decline)),
        };
        self.take(is_step, 0);
        perform
    }
}
