//! What the pruned search works out from a choice.

use std::ops::Range;

use super::{MOST_NAMED, Teller, some_of};
use crate::scene::{Prose, Tone, say};
use crate::sky::machine::Choice;
use crate::sky::machine::pruned::Consequences;
use crate::views::tree::choices;
use crate::views::tree::items::Status;

impl Teller<'_> {
    fn opening(&self) -> Prose {
        let top = self.state.searcher.depth().checked_sub(1);
        top.map_or(say!("Before any choice,"), |top| say!("After {node},", node = self.node(top)))
    }

    /// These of the forced values.
    fn forced(&mut self, all: &Consequences, some: Range<usize>) -> Prose {
        let named = if some.len() <= MOST_NAMED + 1 { some.len() } else { MOST_NAMED };
        let first = all.forced.iter().skip(some.start).take(named);
        let first = first.map(|(choice, _)| self.choice(choice, Status::Proposed, Tone::Action));
        some_of(first.collect(), some.len())
    }

    /// So many are named, and a few more are marked.
    fn ruled_out<'c>(
        &mut self,
        values: impl Iterator<Item = &'c Choice>,
        total: usize,
        most_named: usize,
    ) -> Prose {
        let mut first: Vec<_> = (values.take(total.min(MOST_NAMED + 1)))
            .map(|choice| self.choice(choice, Status::RuledOut, Tone::There))
            .collect();
        first.truncate(most_named + usize::from(total == most_named + 1));
        some_of(first, total)
    }

    /// The values that are ruled out, of which so many are named, and those that are then the last.
    pub(super) fn narrowed(&mut self, all: &Consequences, most_named: usize) -> Prose {
        let (start, [forced_count, _], [direct, excluded_count]) =
            (self.opening(), all.totals, all.direct);
        let Some((_, clash)) = all.ruled_out.first().filter(|_| excluded_count > 0) else {
            let forced = self.forced(all, 0..forced_count);
            return match all.forced.iter().find_map(|(_, clash)| clash.as_ref()) {
                _ if forced_count == 0 => Prose::default(),
                Some(clash) => say!(
                    "{start} the {check} leaves no alternative to {forced}.",
                    start,
                    check = self.check(clash),
                    forced
                ),
                None => say!("{start} the rules leave no alternative to {forced}.", start, forced),
            };
        };
        let excluded = || all.ruled_out.iter().take(excluded_count);
        let values = self.ruled_out(excluded().map(|own| &own.0), excluded_count, most_named);
        let told = if excluded().all(|(_, other)| other.instance.rule == clash.instance.rule) {
            say!(
                "{start} the {check} rules out {values}.",
                start,
                check = self.check(clash),
                values
            )
        } else {
            say!(
                "{start} the {check}s rule out {values}.",
                start,
                check = Prose::new(self.names.check(false)),
                values
            )
        };
        let left = match (direct, all.ruled_out_before.len()) {
            (0, _) => Prose::default(),
            (_, before @ 1..=2) => say!(
                "With {before} ruled out earlier, that forces {forced}.",
                before = self.ruled_out(all.ruled_out_before.iter(), before, 2),
                forced = self.forced(all, 0..direct)
            ),
            _ => say!(
                "With no other value left, that forces {forced}.",
                forced = self.forced(all, 0..direct)
            ),
        };
        let in_turn = match forced_count - direct {
            0 => Prose::default(),
            _ => say!("That in turn forces {more}.", more = self.forced(all, direct..forced_count)),
        };
        told.then(left).then(in_turn)
    }

    pub(super) fn followed(&mut self) -> Prose {
        let (state, searcher) = (self.state, self.state.searcher);
        let all = searcher.pruned().map(|machine| machine.consequences()).unwrap_or_default();
        let narrowed = self.narrowed(&all, MOST_NAMED);
        if !narrowed.is_empty() {
            return narrowed;
        }
        let chosen = searcher
            .depth()
            .checked_sub(1)
            .map(|top| searcher.choice(top))
            .filter(|own| self.wording(own).is_tuple)
            .map(|own| choices::proposed(state, &own))
            .unwrap_or_default();
        let new = state.program.shown().flat_map(|own| {
            (state.first_new(own)..state.relation(own).len()).map(move |at| (own, at))
        });
        let is_chosen = |&(own, at): &(usize, usize)| {
            chosen
                .iter()
                .any(|fact| fact.relation == own && fact.tuple == state.relation(own).tuple(at))
        };
        let new: Vec<_> = new.filter(|own| !is_chosen(own)).collect();
        let first = new
            .iter()
            .take(MOST_NAMED)
            .map(|&(own, at)| self.fact(&state.fact(own, at), Tone::Action))
            .collect();
        match (self.opening(), new.len()) {
            (start, 0) => say!("{start} nothing fails, and no other value is ruled out.", start),
            (start, total) => say!(
                "{start} the rules derive {facts}. Nothing fails, and no value is ruled out.",
                start,
                facts = some_of(first, total)
            ),
        }
    }
}
