//! What a join does where a level has many candidates: it takes a goal that has fewer, or lets one
//! tuple do for many. That depends on the tuples alone, so a replay takes the same steps.

use super::candidates::Found;
use super::context::{Context, matches};
use super::groups::Member;
use crate::sky::plan::{Column, Effect, Generator, Grouping, Level, Lookup, Plan};
use crate::sky::value::Value;

/// So many candidates are sooner tried than counted.
pub const FEW: usize = 16;

impl Effect {
    /// Whether a goal with `own` candidates should let the one with `other` go first.
    fn pays(self, own: usize, other: usize) -> bool {
        match self {
            Self::Binds => other <= own / 2,
            // At worst the work is multiplied by `other`, and at best divided by `own / other`.
            Self::Narrows => other.saturating_mul(other) <= own,
            Self::Filters => true,
            Self::Nothing => other <= 1,
        }
    }
}

fn value(column: Column, registers: &[Value]) -> Value {
    match column {
        Column::Equals(register) | Column::Binds(register) => registers[register as usize],
        Column::Any => unreachable!("a column that groups has a register"),
    }
}

impl Context<'_> {
    /// Reads those members of the group that the registers name which are of the lookup's age.
    pub fn group<T>(
        &self,
        lookup: &Lookup,
        grouping: &Grouping,
        registers: &[Value],
        read: impl FnOnce(&[Member]) -> T,
    ) -> T {
        let relation = (lookup.relation, &self.database.relations[lookup.relation]);
        let key = grouping.columns.iter().map(|&column| value(lookup.columns[column], registers));
        let positions = self.marks[lookup.relation].range(lookup.age);
        self.database.groups.read(relation, grouping, key, positions, read)
    }

    fn representative(
        &self,
        lookup: &Lookup,
        grouping: &Grouping,
        registers: &[Value],
    ) -> Option<usize> {
        self.group(lookup, grouping, registers, |members| {
            Some(members.last()?.representative as usize)
        })
    }

    #[inline(always)]
    pub fn may_have_many(&self, level: &Level) -> bool {
        level
            .generator
            .lookup()
            .is_none_or(|lookup| self.marks[lookup.relation].visible as usize > self.database.few)
    }

    /// Whether its index shows that it has few, which spares the grouping.
    fn has_short_chain(&self, level: &Level, registers: &[Value]) -> bool {
        let Some(Lookup { relation, index: Some((index, key)), .. }) = level.generator.lookup()
        else {
            return false;
        };
        let relation = &self.database.relations[*relation];
        let chain =
            relation.chain(*index, key.iter().map(|&register| registers[register as usize]));
        let mut links = std::iter::successors(relation.follow(*index, chain), |&(_, rest)| {
            relation.follow(*index, rest)
        });
        links.nth(self.database.few).is_none()
    }

    fn candidates(&self, level: &Level, registers: &mut [Value]) -> usize {
        match &level.generator {
            Generator::Scan(lookup @ Lookup { index: None, .. }) => {
                self.marks[lookup.relation].range(lookup.age).len()
            }
            Generator::Scan(lookup) | Generator::Group(lookup) => {
                self.group(lookup, &lookup.by_key, registers, <[_]>::len)
            }
            Generator::Each { ends, .. } => match self.integers(ends, registers) {
                Ok(Some((low, high))) if low <= high => {
                    usize::try_from(high.abs_diff(low) + 1).unwrap_or(usize::MAX)
                }
                Ok(_) => 0,
                Err(_) => usize::MAX,
            },
            Generator::Choice { .. } => usize::MAX,
        }
    }

    /// The level to take for the one at this position, and its only candidate if one does for all.
    #[inline(never)]
    pub fn shortcut(
        &self,
        plan: &Plan,
        at: usize,
        registers: &mut [Value],
    ) -> (usize, Option<Found>) {
        let represented = |at: usize| {
            let level = &plan.levels[at];
            level.generator.lookup().zip(level.shortcuts.as_ref()?.representative.as_ref())
        };
        let level = &plan.levels[at];
        let Some(shortcuts) =
            level.shortcuts.as_ref().filter(|_| !self.has_short_chain(level, registers))
        else {
            return (at, None);
        };
        let own = self.candidates(level, registers);
        if own <= self.database.few {
            return (at, None);
        }
        let paying = shortcuts.alternatives.iter().filter_map(|&(other, effect)| {
            let count = match represented(other) {
                Some(_) => self.candidates(&plan.levels[other], registers).min(1),
                None => self.candidates(&plan.levels[other], registers),
            };
            effect.pays(own, count).then_some((count, other))
        });
        let at = if represented(at).is_some() {
            at
        } else {
            paying.min().map_or(at, |(_, other)| other)
        };
        let found = represented(at).map(|(lookup, grouping)| {
            let relation = &self.database.relations[lookup.relation];
            let start = self.marks[lookup.relation].range(lookup.age).start;
            // One that is not recent has given all its results in an earlier pass.
            match self.representative(lookup, grouping, registers) {
                Some(position)
                    if position >= start
                        && matches(&lookup.columns, relation, position, registers) =>
                {
                    Found::Last
                }
                _ => Found::Nothing,
            }
        });
        (at, found)
    }

    /// Whether the candidate in the registers must go on, as no other of its group does for it.
    #[inline(never)]
    pub fn is_representative(&self, level: &Level, registers: &[Value]) -> bool {
        let (Some(lookup), Some(grouping)) = (level.generator.lookup(), &level.distinct) else {
            return true;
        };
        self.marks[lookup.relation].range(lookup.age).len() <= self.database.few
            || self.representative(lookup, grouping, registers).is_some_and(|position| {
                let candidate = lookup.columns.iter().map(|&column| value(column, registers));
                self.database.relations[lookup.relation]
                    .tuple(position)
                    .iter()
                    .copied()
                    .eq(candidate)
            })
    }
}
