//! What the pruned search works out from a choice.

use super::{MOST_NAMED, Teller, some_of};
use crate::scene::{Prose, Tone, say};
use crate::sky::machine::pruned::Consequences;
use crate::views::tree::choices;
use crate::views::tree::items::Status;

impl Teller<'_> {
    fn opening(&self) -> Prose {
        let top = self.state.searcher.depth().checked_sub(1);
        top.map_or(say!("Before any choice,"), |top| say!("After {node},", node = self.node(top)))
    }

    /// The values that are ruled out, of which so many are named, and those that are then the last.
    pub(super) fn narrowed(&mut self, all: &Consequences, most_named: usize) -> Prose {
        let (start, [forced_count, excluded_count]) = (self.opening(), all.totals);
        let first = all
            .forced
            .iter()
            .take(if forced_count <= MOST_NAMED + 1 { forced_count } else { MOST_NAMED })
            .map(|(choice, _)| self.choice(choice, Status::Proposed, Tone::Action));
        let forced = some_of(first.collect(), forced_count);
        let Some((_, clash)) = all.ruled_out.first() else {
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
        let is_one_rule =
            all.ruled_out.iter().all(|(_, other)| other.instance.rule == clash.instance.rule);
        let marked = all
            .ruled_out
            .iter()
            .take(MOST_NAMED + 1)
            .map(|(choice, _)| self.choice(choice, Status::RuledOut, Tone::There));
        let mut first: Vec<_> = marked.collect();
        first.truncate(most_named + usize::from(excluded_count == most_named + 1));
        let values = some_of(first, excluded_count);
        let excluded = if is_one_rule {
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
        excluded.then(if forced_count > 0 {
            say!("That leaves only {forced}.", forced)
        } else {
            Prose::default()
        })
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
