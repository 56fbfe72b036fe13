//! Turning the matches of a join into ground rules.

use std::hash::BuildHasher;

use super::grounder::{Grounder, Matches};
use super::schema::{Head, Part, Schema};
use super::{Atom, Literal, Obstacle};
use crate::sky::goals::Register;
use crate::sky::value::Value;

/// An instance that holds while some counts are within their ranges.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Counted {
    head: Option<Atom>,
    body: Vec<Literal>,
    /// Each count's number, and its least and greatest value.
    ranges: Vec<(usize, [u32; 2])>,
    nth: usize,
}

/// Joins the instances that differ only in adjacent values of their last count. So `count<p> > 3`
/// is known to hold at the fourth tuple, and need not wait for the exact number.
fn merged(mut all: Vec<Counted>) -> Vec<Counted> {
    all.sort_unstable();
    all.dedup_by(|next, kept| {
        let last = next.ranges.len() - 1;
        let ((count, [low, high]), (kept_count, [_, kept_high])) =
            (next.ranges[last], kept.ranges[last]);
        let goes_on = (next.head, &next.body, &next.ranges[..last], count)
            == (kept.head, &kept.body, &kept.ranges[..last], kept_count)
            && low <= kept_high + 1;
        if goes_on {
            kept.ranges[last].1[1] = high.max(kept_high);
        }
        goes_on
    });
    all
}

impl Grounder<'_> {
    pub(super) fn add_instances(
        &mut self,
        schema: &Schema,
        found: &Matches,
    ) -> Result<(), Obstacle> {
        let recorded = &schema.plans.whole.results;
        let is_users = !matches!(schema.head, Head::Iterator(..));
        if is_users {
            self.ground.recorded[schema.rule].clone_from(recorded);
        }
        let values = |nth: usize| &found.values[nth * recorded.len()..][..recorded.len()];
        let source = |nth| is_users.then(|| (schema.rule, values(nth)));
        let mut registers = vec![Value(0); schema.registers];
        let load = |registers: &mut [Value], nth| {
            recorded
                .iter()
                .zip(values(nth))
                .for_each(|(&own, &value)| registers[own as usize] = value);
        };
        if let Head::Iterator(manager, split) = &schema.head {
            let mut splits: Vec<Vec<_>> = (0..found.count)
                .map(|nth| {
                    load(&mut registers, nth);
                    split.iter().map(|&own| registers[own as usize]).collect()
                })
                .collect();
            splits.sort_unstable();
            splits.dedup();
            splits.iter().try_for_each(|split| self.add_iterator(*manager, split))?;
        }
        let (mut body, mut counted) = (Vec::new(), Vec::new());
        for nth in 0..found.count {
            load(&mut registers, nth);
            let value = |register: &Register| registers[*register as usize];
            let head = match &schema.head {
                Head::Tuple(relation, columns) => {
                    Some(self.tuple_atom(*relation, columns.iter().map(value)))
                }
                Head::Iterator(manager, split) => {
                    Some(self.iterators.existence(*manager, split.iter().map(value)))
                }
                Head::Failure => None,
            };
            body.clear();
            let mut ranges = Vec::new();
            for part in &schema.parts {
                match part {
                    Part::Holds(relation, columns) => {
                        body.push(Literal::of(
                            self.tuple_atom(*relation, columns.iter().map(value)),
                        ));
                    }
                    Part::Lacks { relation, pattern, is_guessed } => {
                        let any = self.any_match(*relation, pattern, &registers);
                        self.ground.guessed.extend(
                            (*is_guessed && any != Literal::FALSE).then_some(any.atom() as Atom),
                        );
                        body.push(!any);
                    }
                    Part::Chosen { manager, split, members } => {
                        body.push(self.chosen(
                            *manager,
                            split.iter().map(value),
                            members.iter().map(value),
                        ));
                    }
                    Part::Counts(relation, pattern, number) => {
                        ranges.push((
                            self.count_of(*relation, pattern, &registers),
                            [value(number).0 as u32; 2],
                        ));
                    }
                }
            }
            if ranges.is_empty() {
                self.add_once(head, &mut body, source(nth));
            } else {
                counted.push(Counted { head, body: body.clone(), ranges, nth });
            }
        }
        for _ in schema.parts.iter().filter(|part| matches!(part, Part::Counts(..))) {
            counted = merged(counted);
            counted.iter_mut().for_each(|instance| instance.ranges.rotate_left(1));
        }
        for Counted { head, mut body, ranges, nth } in counted {
            for (count, [low, high]) in ranges {
                body.extend([self.at_least(count, low), !self.at_least(count, high + 1)]);
            }
            self.add_once(head, &mut body, source(nth));
        }
        Ok(())
    }

    fn tuple_atom(&self, relation: usize, tuple: impl Iterator<Item = Value> + Clone) -> Atom {
        let position = self.database.relations[relation].find(tuple);
        let atom = position
            .zip(self.ground.tuples[relation].as_ref())
            .map(|(position, atoms)| atoms[position]);
        atom.expect("a tuple that was joined or derived is possible")
    }

    fn add_once(
        &mut self,
        head: Option<Atom>,
        body: &mut Vec<Literal>,
        source: Option<(usize, &[Value])>,
    ) {
        body.retain(|&literal| literal != Literal::TRUE);
        body.sort_unstable();
        body.dedup();
        if body.first() == Some(&Literal::FALSE) {
            return;
        }
        let (next, ground) = (self.ground.rules.len() as u32, &mut self.ground);
        let hash = self.known_rules.hasher().hash_one((head, &body));
        let known = ground.rules.get(*self.known_rules.entry(hash).or_insert(next) as usize);
        if !known.is_some_and(|known| known.head == head && ground.body(known) == body) {
            ground.add_rule(head, body, source);
        }
    }
}
