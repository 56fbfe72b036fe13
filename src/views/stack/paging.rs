//! Which records the whole picture of the stack has. The others are folded.
//!
//! A long stretch is shown a page at a time: full pages go into a fold, and the newest page stands
//! after it. So a record's place depends only on the records under it, and it never moves.

use crate::frames::code::ShapeId;
use crate::frames::machine::Machine;

/// After this many live records of one shape, a further one is a mere repeat.
const NOVEL_PER_SHAPE: u32 = 2;
const MILESTONE: usize = 1024;

/// The records that are not repeats. A record fixes all that is under it, so what was learnt of
/// one step's stack holds for another's up to the last record that they share.
#[derive(Default)]
pub struct Novelties {
    found: Vec<(u32, ShapeId)>,
    /// The numbers of the records at regular depths.
    milestones: Vec<u64>,
}

impl Novelties {
    /// In ascending order.
    pub fn depths(&mut self, machine: &Machine) -> Vec<u32> {
        let records = machine.stack().records();
        let numbers = || records.iter().step_by(MILESTONE).map(|&id| machine.store[id].number);
        let shared = numbers().zip(&self.milestones).take_while(|(now, then)| now == *then).count();
        let known = shared.saturating_sub(1) * MILESTONE;
        self.found.retain(|&(depth, _)| (depth as usize) < known);
        let mut counts = vec![0; machine.code().shapes.len()];
        self.found.iter().for_each(|&(_, shape)| counts[shape.0 as usize] += 1);
        for (depth, &id) in (known as u32..).zip(&records[known..]) {
            let shape = machine.store[id].shape;
            if counts[shape.0 as usize] < NOVEL_PER_SHAPE {
                counts[shape.0 as usize] += 1;
                self.found.push((depth, shape));
            }
        }
        self.milestones = numbers().collect();
        self.found.iter().map(|&(depth, _)| depth).collect()
    }
}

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
pub fn depths(machine: &Machine, novel: &[u32]) -> Vec<usize> {
    let depth_of =
        |index: usize| novel.get(index).map_or(machine.stack().records().len(), |&d| d as usize);
    let resume = OLDEST_SHOWN + NOVELTIES.folded(novel.len().saturating_sub(OLDEST_SHOWN));
    let with_repeats = |index: usize| {
        let repeats = depth_of(index) + 1..depth_of(index + 1);
        [depth_of(index)]
            .into_iter()
            .chain(repeats.start + REPEATS.folded(repeats.len())..repeats.end)
    };
    (0..OLDEST_SHOWN.min(novel.len())).chain(resume..novel.len()).flat_map(with_repeats).collect()
}
