//! The tasks that a pass or a check has still to carry out.

use crate::sky::program::{TaskId, Tasks};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Agenda {
    /// In descending order, so that the current one is the last.
    tasks: Vec<TaskId>,
}

impl Agenda {
    #[inline]
    pub fn current(&self) -> Option<TaskId> {
        self.tasks.last().copied()
    }

    #[inline]
    pub fn finish_current(&mut self) {
        self.tasks.pop();
    }

    #[inline]
    pub fn clear(&mut self) {
        self.tasks.clear();
    }

    pub fn add_all(&mut self, tasks: &Tasks) {
        self.tasks.extend(tasks.clone().rev());
    }

    /// The list is in ascending order. Call [`Self::sort`] after the last.
    #[inline(always)]
    pub fn add(&mut self, tasks: &[TaskId]) {
        for &task in tasks.iter().rev() {
            self.tasks.push(task);
        }
    }

    #[inline(always)]
    pub fn sort(&mut self) {
        if !self.tasks.is_sorted_by(|a, b| a > b) {
            self.tasks.sort_by(|a, b| b.cmp(a));
            self.tasks.dedup();
        }
    }
}
