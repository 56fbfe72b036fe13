//! Which records the whole picture of the stack has. The others are folded.
//!
//! A long stretch is shown a page at a time: full pages go into a fold, and the newest page stands
//! after it. So a record's place depends only on the records under it, and it never moves.

use crate::frames::machine::Machine;

/// A stretch folds once it is longer than its first page.
struct Paging {
    first_page: usize,
    later_pages: usize,
}

const REPEATS: Paging = Paging { first_page: 6, later_pages: 4 };
const NOVELTIES: Paging = Paging { first_page: 48, later_pages: 24 };
/// So many records that are not repeats are always shown.
const OLDEST_SHOWN: usize = 16;

impl Paging {
    fn folded(&self, length: usize) -> usize {
        match length.checked_sub(self.first_page + 1) {
            Some(beyond) => self.first_page + beyond - beyond % self.later_pages,
            None => 0,
        }
    }
}

/// In ascending order.
pub fn depths(machine: &Machine) -> Vec<usize> {
    let novel = machine.stack.novel_depths();
    let depth_of =
        |index: usize| novel.get(index).map_or(machine.stack.records().len(), |&d| d as usize);
    let resume = OLDEST_SHOWN + NOVELTIES.folded(novel.len().saturating_sub(OLDEST_SHOWN));
    let with_repeats = |index: usize| {
        let repeats = depth_of(index) + 1..depth_of(index + 1);
        [depth_of(index)]
            .into_iter()
            .chain(repeats.start + REPEATS.folded(repeats.len())..repeats.end)
    };
    (0..OLDEST_SHOWN.min(novel.len())).chain(resume..novel.len()).flat_map(with_repeats).collect()
}
