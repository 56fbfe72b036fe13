//! Making the superinstructions of a program, and chaining the straight ones.

use std::sync::Arc;

use super::reader::Reader;
use super::{Superinstruction, Table, dispatch};
use crate::frames::code::{Address, Code, Op};
use crate::frames::machine::Rules;

/// So many straight ones are accounted for together.
const LONGEST_CHAIN: u32 = 32;

/// Adds to each straight one's account that of those after it. A jump back leads to the test of a
/// loop, so there is no circle.
fn account_onward(all: &mut Vec<Superinstruction>, is_straight: &[bool]) {
    // For each, how many are accounted for with it.
    let mut lengths = vec![0; is_straight.len()];
    for start in 0..is_straight.len() {
        let (mut chain, mut address) = (Vec::new(), start);
        while lengths[address] == 0 {
            lengths[address] = 1;
            if is_straight[address] {
                chain.push(address);
                address = all[address].next as usize;
            }
        }
        for &address in chain.iter().rev() {
            let (own, next) = (all[address], all[address].next as usize);
            if lengths[next] < LONGEST_CHAIN {
                lengths[address] += lengths[next];
                all[address].successor = own.next;
                all[address].onward = own.own.then(all[next].onward);
            } else {
                all[address].successor = all.len() as u32;
                all.push(Superinstruction { perform: dispatch::pause_at_next, ..own });
            }
        }
    }
}

impl Table {
    pub(in crate::frames::machine) fn new(code: Arc<Code>, rules: Rules) -> Self {
        let (is_delayed, is_usual) = (
            code.delayed_instructions(),
            Rules { wraps_at: None, deepest_calls: u32::MAX, ..rules } == Rules::USUAL,
        );
        let read = |address: Address| {
            Reader::new(&code, &is_delayed, is_usual, address).superinstruction()
        };
        let (mut all, is_straight): (Vec<_>, Vec<_>) =
            (0..code.ops.len() as Address).map(read).unzip();
        all.push(Superinstruction { perform: dispatch::pause, op: Op::Halt, ..all[0] });
        account_onward(&mut all, &is_straight);
        Self { code, all }
    }
}
