//! Which relations each pass has added to. Ending a pass, and undoing one, visit only those.

use std::ops::Range;

use super::database::Marks;
use super::search::Step;
use crate::sky::plan::RelationId;

/// A relation that a pass or its check has added to, from this length on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Growth {
    pub relation: RelationId,
    pub from: u32,
}

/// The part of the trail that the last pass made. Its relations have recent tuples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recent {
    pub start: usize,
    pub end: usize,
}

impl Recent {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl Step<'_> {
    /// Makes the recent tuples stable, and the pending ones recent.
    #[inline(always)]
    pub(super) fn age_tuples(&mut self) {
        let control = &mut *self.control;
        for growth in control.trail.slice(control.recent.range()) {
            let marks = &mut control.marks[growth.relation];
            marks.stable = marks.visible;
        }
        control.recent = Recent { start: control.recent.end, end: control.trail.len() };
        for growth in control.trail.slice(control.recent.range()) {
            control.marks[growth.relation].visible =
                self.database.relations[growth.relation].len() as u32;
        }
    }

    /// Restores the database to the start of the pass that saw these as recent.
    #[inline(always)]
    pub(super) fn rewind(&mut self, recent: Recent) {
        for index in (recent.end..self.control.trail.len()).rev() {
            self.undo(self.control.trail[index]);
        }
        let control = &mut *self.control;
        control.trail.truncate(recent.end);
        for growth in control.trail.slice(recent.range()) {
            let marks = &mut control.marks[growth.relation];
            marks.stable = marks.stable.min(growth.from);
        }
        control.recent = recent;
    }

    #[inline(always)]
    pub(super) fn undo(&mut self, growth: Growth) {
        let relation = &mut self.database.relations[growth.relation];
        // A volatile relation may be shorter than it was. It is made anew before it is read.
        let kept = relation.len().min(growth.from as usize);
        self.control.tuples -= (relation.len() - kept) as u64;
        relation.truncate(kept);
        self.database.groups.cut(growth.relation, kept);
        self.control.marks[growth.relation] = Marks::settled(kept);
    }
}
