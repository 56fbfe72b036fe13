//! A vector whose snapshots share the pages that did not change between them.

use std::ops::{Deref, Index, IndexMut, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const PAGE: usize = 512;

/// The bytes held by a set of snapshots, with shared pages counted once.
#[derive(Clone, Debug, Default)]
pub struct Ledger(Arc<AtomicU64>);

impl Ledger {
    pub fn bytes(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn hold<T>(&self, items: Box<[T]>) -> Held<T> {
        let held = Held { items, ledger: self.clone() };
        self.0.fetch_add(held.bytes(), Ordering::Relaxed);
        held
    }
}

/// Items that stay in a ledger until they are dropped.
#[derive(Debug)]
struct Held<T> {
    items: Box<[T]>,
    ledger: Ledger,
}

impl<T> Held<T> {
    fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&*self.items)) as u64
    }
}

impl<T> Drop for Held<T> {
    fn drop(&mut self) {
        self.ledger.0.fetch_sub(self.bytes(), Ordering::Relaxed);
    }
}

/// A snapshot of a [`Paged`].
#[derive(Debug)]
pub struct Pages<T>(Held<Arc<Held<T>>>);

/// Reads are those of a plain slice, and a write also sets one flag.
#[derive(Debug)]
pub struct Paged<T> {
    items: Vec<T>,
    /// The pages of the snapshot last taken or restored.
    saved: Vec<Arc<Held<T>>>,
    /// For each saved page, whether it has been written since.
    written: Vec<bool>,
}

impl<T> Default for Paged<T> {
    fn default() -> Self {
        Self { items: Vec::new(), saved: Vec::new(), written: Vec::new() }
    }
}

/// A copy shares no pages with the snapshots of its original.
impl<T: Clone> Clone for Paged<T> {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), ..Self::default() }
    }
}

impl<T: Clone> Paged<T> {
    pub fn filled(item: T, count: usize) -> Self {
        Self { items: vec![item; count], ..Self::default() }
    }

    #[inline]
    fn touch(&mut self, index: usize) {
        if let Some(written) = self.written.get_mut(index / PAGE) {
            *written = true;
        }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.touch(self.items.len());
        self.items.push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// Adds copies of `item` until there are at least `len`.
    #[inline]
    pub fn grow(&mut self, len: usize, item: T) {
        let start = self.items.len();
        self.items.resize(len.max(start), item);
        self.tail_mut(start);
    }

    /// The items from `start` on, all of which count as written.
    #[inline]
    pub fn tail_mut(&mut self, start: usize) -> &mut [T] {
        self.slice_mut(start..self.items.len())
    }

    /// Writes to these go unnoticed, so the caller must own up to them before the next snapshot or
    /// restoration, through [`Self::tail_mut`].
    #[inline(always)]
    pub fn untracked(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// All of them count as written.
    #[inline(always)]
    pub fn slice_mut(&mut self, range: Range<usize>) -> &mut [T] {
        self.touch(range.start);
        if range.end / PAGE > range.start / PAGE {
            self.touch_all(range.clone());
        }
        &mut self.items[range]
    }

    #[cold]
    fn touch_all(&mut self, range: Range<usize>) {
        (range.start / PAGE..range.end.div_ceil(PAGE)).for_each(|page| self.touch(page * PAGE));
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> &[T] {
        &self.items[range]
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&*self.items) as u64
    }

    fn unwritten(&self, page: usize) -> Option<&Arc<Held<T>>> {
        self.saved.get(page).filter(|_| !self.written[page])
    }

    fn now_equals(&mut self, pages: &[Arc<Held<T>>]) {
        self.saved = pages.to_vec();
        self.written = vec![false; pages.len()];
    }

    /// A run of equal pages is held once, and so is one that was written with what it had.
    pub fn snapshot(&mut self, ledger: &Ledger) -> Pages<T>
    where
        T: PartialEq,
    {
        let mut pages = Vec::<Arc<Held<T>>>::with_capacity(self.items.len().div_ceil(PAGE));
        for (page, items) in self.items.chunks(PAGE).enumerate() {
            let saved = self.unwritten(page).filter(|saved| saved.items.len() == items.len());
            let mut others = self.saved.get(page).into_iter().chain(pages.last());
            let same = saved.or_else(|| others.find(|other| *other.items == *items));
            pages.push(same.cloned().unwrap_or_else(|| Arc::new(ledger.hold(items.into()))));
        }
        let pages = pages.into_boxed_slice();
        self.now_equals(&pages);
        Pages(ledger.hold(pages))
    }

    /// Copies only the pages that differ.
    pub fn restore(&mut self, snapshot: &Pages<T>) {
        let pages = &snapshot.0.items;
        let mut end = 0;
        for (index, page) in pages.iter().enumerate() {
            let start = end;
            end += page.items.len();
            if self.items.len() < end {
                self.items.truncate(start);
                self.items.extend_from_slice(&page.items);
            } else if !self.unwritten(index).is_some_and(|saved| Arc::ptr_eq(saved, page)) {
                self.items[start..end].clone_from_slice(&page.items);
            }
        }
        self.items.truncate(end);
        self.now_equals(pages);
    }
}

impl<T> Deref for Paged<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<usize> for Paged<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.items[index]
    }
}

impl<T: Clone> IndexMut<usize> for Paged<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.touch(index);
        &mut self.items[index]
    }
}

impl<T: PartialEq> PartialEq for Paged<T> {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items
    }
}

/// Working room that is no part of a state: it is not saved, and never tells two states apart.
#[derive(Debug, Default)]
pub struct Scratch<T>(pub T);

impl<T> PartialEq for Scratch<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Declares a struct of [`Paged`] vectors and plain fields together with its snapshot type, so
/// that no field can be left out of a checkpoint.
macro_rules! checkpointed {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident saved as $saved:ident {
            paged { $($(#[$paged_meta:meta])* $paged_vis:vis $paged:ident: $item:ty,)* }
            plain { $($(#[$plain_meta:meta])* $plain_vis:vis $plain:ident: $kind:ty,)* }
            $(nested { $($nested_vis:vis $nested:ident: $part:ty as $saved_part:ty,)* })?
            $(scratch { $($(#[$scratch_meta:meta])* $scratch_vis:vis $scratch:ident: $room:ty,)* })?
        }
    ) => {
        $(#[$meta])*
        $vis struct $name {
            $($(#[$paged_meta])* $paged_vis $paged: $crate::timeline::Paged<$item>,)*
            $($(#[$plain_meta])* $plain_vis $plain: $kind,)*
            $($($nested_vis $nested: $part,)*)?
            $($($(#[$scratch_meta])* $scratch_vis $scratch: $crate::timeline::Scratch<$room>,)*)?
        }

        $vis struct $saved {
            $($paged: $crate::timeline::Pages<$item>,)*
            $($plain: $kind,)*
            $($($nested: $saved_part,)*)?
        }

        impl $name {
            pub fn snapshot(&mut self, ledger: &$crate::timeline::Ledger) -> $saved {
                $saved {
                    $($paged: self.$paged.snapshot(ledger),)*
                    $($plain: Clone::clone(&self.$plain),)*
                    $($($nested: self.$nested.snapshot(ledger),)*)?
                }
            }

            pub fn restore(&mut self, saved: &$saved) {
                $(self.$paged.restore(&saved.$paged);)*
                $(self.$plain.clone_from(&saved.$plain);)*
                $($(self.$nested.restore(&saved.$nested);)*)?
            }

            pub fn paged_bytes(&self) -> u64 {
                0 $(+ self.$paged.bytes())* $($(+ self.$nested.paged_bytes())*)?
            }
        }
    };
}
pub(crate) use checkpointed;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_snapshot_copies_only_what_was_written() {
        let ledger = Ledger::default();
        let mut numbers = Paged::default();
        (0..100 * PAGE).for_each(|number| numbers.push(number));
        let first = numbers.snapshot(&ledger);
        let whole = ledger.bytes();
        numbers[7] = 1;
        let second = numbers.snapshot(&ledger);
        assert!(ledger.bytes() - whole < whole / 50);
        drop((first, second, numbers));
        assert_eq!(ledger.bytes(), 0);
    }

    #[test]
    fn a_page_that_is_written_with_what_it_had_is_shared() {
        let (ledger, mut numbers) = (Ledger::default(), Paged::default());
        (0..100 * PAGE).for_each(|number| numbers.push(number));
        let (_first, whole) = (numbers.snapshot(&ledger), ledger.bytes());
        numbers.tail_mut(0);
        let _second = numbers.snapshot(&ledger);
        assert!(ledger.bytes() - whole < whole / 50);
    }

    #[test]
    fn equal_pages_are_held_once() {
        let ledger = Ledger::default();
        let _kept = Paged::filled(0_u64, 100 * PAGE).snapshot(&ledger);
        assert!(ledger.bytes() < 2 * 8 * PAGE as u64);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn behaves_as_a_vector_that_is_copied_whole(
            script in prop::collection::vec((0..5_u8, 0..3 * PAGE), 0..60)
        ) {
            let ledger = Ledger::default();
            let (mut paged, mut plain, mut saved) = (Paged::default(), Vec::new(), Vec::new());
            for (stamp, (action, n)) in script.into_iter().enumerate() {
                match action {
                    0 => (0..n).for_each(|_| { paged.push(stamp); plain.push(stamp) }),
                    1 => { paged.truncate(n); plain.truncate(n) }
                    2 if n < plain.len() => { paged[n] = stamp; plain[n] = stamp }
                    3 if !saved.is_empty() => {
                        let (pages, copy) = &saved[n % saved.len()];
                        paged.restore(pages);
                        plain.clone_from(copy);
                    }
                    _ => saved.push((paged.snapshot(&ledger), plain.clone())),
                }
                prop_assert_eq!(&*paged, &*plain);
            }
        }
    }
}
