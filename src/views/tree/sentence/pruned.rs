//! What the pruned search works out from a choice.

use super::{MOST_NAMED, Teller, some_of};
use crate::scene::{Prose, Tone, say};
use crate::sky::machine::pruned::Consequences;
use crate::views::tree::choices;
use crate::views::tree::items::Status;

impl Teller<'_> {
    /// The values that were the last of their decisions.
    pub(super) fn forced(&mut self, all: &Consequences, follows_exclusions: bool) -> Prose {
        let first = all
            .forced
            .iter()
            .take(2)
            .map(|(choice, _)| self.choice(choice, Status::Proposed, Tone::Action))
            .collect();
        let forced = some_of(first, all.totals[0]);
        match all.forced.iter().find_map(|(_, clash)| clash.as_ref()) {
            _ if follows_exclusions => say!("That leaves only {forced}.", forced),
            Some(clash) if self.rule.is_none() => say!(
                "To keep the {check} from firing, the search must take {forced}.",
                check = self.check(clash),
                forced
            ),
            _ if self.state.searcher.depth() == 0 => say!("The rules leave only {forced}.", forced),
            _ => say!("The last choice leaves only {forced}.", forced),
        }
    }

    pub(super) fn followed(&mut self) -> Prose {
        let (state, searcher) = (self.state, self.state.searcher);
        let all = searcher.pruned().map(|machine| machine.consequences()).unwrap_or_default();
        let top = searcher.depth().checked_sub(1);
        let start = top
            .map_or(say!("Before any choice,"), |top| say!("After {node},", node = self.node(top)));
        if let Some((_, clash)) = all.ruled_out.first() {
            let is_one_rule =
                all.ruled_out.iter().all(|(_, other)| other.instance.rule == clash.instance.rule);
            let first = all
                .ruled_out
                .iter()
                .take(MOST_NAMED)
                .map(|(choice, _)| self.choice(choice, Status::RuledOut, Tone::There))
                .collect();
            let values = some_of(first, all.totals[1]);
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
            return excluded.then(if all.totals[0] > 0 {
                self.forced(&all, true)
            } else {
                Prose::default()
            });
        } else if all.totals[0] > 0 {
            return self.forced(&all, false);
        }
        let chosen =
            top.map(|top| choices::proposed(state, &searcher.choice(top))).unwrap_or_default();
        let new = state.program.shown().flat_map(|own| {
            (state.first_new(own)..state.relation(own).len()).map(move |at| (own, at))
        });
        let new = new.filter(|&(own, at)| {
            !chosen
                .iter()
                .any(|fact| fact.relation == own && fact.tuple == state.relation(own).tuple(at))
        });
        let (first, total): (Vec<_>, _) = {
            let all: Vec<_> = new.collect();
            (
                all.iter()
                    .take(MOST_NAMED)
                    .map(|&(own, at)| self.fact(&state.fact(own, at), Tone::Action))
                    .collect(),
                all.len(),
            )
        };
        match total {
            0 => say!("{start} no rule fires, and no other value is ruled out.", start),
            _ => say!(
                "{start} the rules derive {facts}. Nothing fails, and no value is ruled out.",
                start,
                facts = some_of(first, total)
            ),
        }
    }
}
