//! The remembered calls: a hash table in paged vectors, so that checkpoints share it.

use super::store::{Comparison, Order, Store, mixed};
use super::warnings::Concern;
use super::{Machine, Value};
use crate::frames::code::ShapeId;
use crate::timeline::{Paged, checkpointed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub function: ShapeId,
    /// `None` while the call runs, and for good if it gave none, or one that could change later.
    pub result: Option<Value>,
    pub hits: u64,
    /// The number of the record that the closure points to: another one may give other results.
    environment: Option<u64>,
    arguments: [u32; 2],
    hash: u64,
    next_in_bucket: Option<u32>,
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Memo saved as SavedMemo {
        paged {
            entries: Entry,
            arguments: Value,
            buckets: Option<u32>,
            /// For each running call of a memoised function, the entry that it is to fill.
            running: Option<u32>,
        }
        plain {
            last_used: Option<u32>,
        }
    }
}

impl Memo {
    /// Oldest first.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn arguments(&self, entry: &Entry) -> &[Value] {
        self.arguments.slice(entry.arguments[0] as usize..entry.arguments[1] as usize)
    }

    /// The entry that the last call or return of a memoised function found, made or filled.
    pub fn last_used(&self) -> Option<usize> {
        self.last_used.map(|index| index as usize)
    }

    #[inline]
    pub(super) fn words(&self) -> u64 {
        (self.entries.len() + self.arguments.len()) as u64
    }

    fn bucket(&self, hash: u64) -> usize {
        hash as usize % self.buckets.len().max(1)
    }

    fn link(&mut self, index: usize) {
        let bucket = self.bucket(self.entries[index].hash);
        self.entries[index].next_in_bucket = self.buckets[bucket].replace(index as u32);
    }

    /// Finds or makes the entry of a call. Arguments count by what they hold.
    fn entry(
        &mut self,
        function: ShapeId,
        environment: Option<u64>,
        arguments: &[Value],
        store: &mut Store,
    ) -> u32 {
        let hashes = arguments.iter().filter_map(|&argument| store.hash(argument));
        let hash = hashes.fold(mixed(function.0.into(), environment.unwrap_or(0)), mixed);
        let first = self.buckets.get(self.bucket(hash)).copied().flatten();
        let found =
            std::iter::successors(first, |&index| self.entries[index as usize].next_in_bucket)
                .find(|&index| {
                    let entry = &self.entries[index as usize];
                    let mut pairs = self.arguments(entry).iter().zip(arguments);
                    (entry.hash, entry.function, entry.environment) == (hash, function, environment)
                        && pairs.all(|(&old, &new)| {
                            store.compare(old, new, Order::BySize) == Comparison::EQUAL
                        })
                });
        if let Some(index) = found {
            return index;
        }
        let (index, start) = (self.entries.len(), self.arguments.len() as u32);
        for &argument in arguments {
            store.hold(argument);
            self.arguments.push(argument);
        }
        let arguments = [start, self.arguments.len() as u32];
        self.entries.push(Entry {
            function,
            result: None,
            hits: 0,
            environment,
            arguments,
            hash,
            next_in_bucket: None,
        });
        if index >= self.buckets.len() {
            self.buckets = Paged::filled(None, 2 * index + 16);
            (0..index).for_each(|older| self.link(older));
        }
        self.link(index);
        index as u32
    }

    /// For a call that is left without a result.
    pub(super) fn abandon(&mut self) {
        self.running.pop();
    }

    fn finish(&mut self, result: Value, store: &mut Store) {
        self.last_used = self.running.pop().flatten();
        if let Some(index) = self.last_used()
            && self.entries[index].result.is_none()
            && store.is_inert(result)
        {
            store.hold(result);
            self.entries[index].result = Some(result);
        }
    }
}

impl Machine {
    pub fn is_in_memoised_call(&self) -> bool {
        self.code.is_memoised(self.store[self.current()].shape)
    }

    /// Enters the result of the current call in the table.
    pub(super) fn remember(&mut self) {
        let (result, record) = (self.stack().last(), self.store[self.current()]);
        self.memo.finish(result, &mut self.store);
        self.store.ask_for_attention();
        if self.memo.last_used.is_some() && !self.store.is_inert(result) {
            self.warn(record.return_point, Concern::ResultBypassesMemo(record.shape));
        }
    }

    /// Tells whether the call with so many arguments has been replaced by its result.
    /// One whose arguments could change or be called bypasses the table.
    #[cold]
    pub(super) fn answer_from_memo(&mut self, given: usize, is_exact: bool) -> bool {
        let operands = self.stack().operands(given + 1).to_vec();
        let (callee, arguments) = (operands[0], &operands[1..]);
        self.store.ask_for_attention();
        let Value::Closure { function, environment, .. } = callee else { return false };
        let environment = environment.map(|link| self.store[link.record].number);
        let has_entry = is_exact && arguments.iter().all(|&argument| self.store.is_inert(argument));
        self.memo.last_used =
            has_entry.then(|| self.memo.entry(function, environment, arguments, &mut self.store));
        let known =
            self.memo.last_used().and_then(|index| Some((index, self.memo.entries[index].result?)));
        let Some((index, result)) = known else {
            self.memo.running.push(self.memo.last_used);
            if !has_entry {
                self.warn(self.registers.next - 1, Concern::ArgumentsBypassMemo(function));
            }
            return false;
        };
        self.memo.entries[index].hits += 1;
        self.registers.statistics.memo_hits += 1;
        self.store.hold(result);
        self.replace_operands(arguments.len() + 1, result);
        true
    }
}
