//! A solution, and the end of the run.

use super::{MOST_NAMED, Teller, some_of};
use crate::scene::{Prose, Reference, Tone, say};
use crate::source::{counted, grouped};
use crate::views::tree::items::Status;
use crate::views::tree::keys::{self, Part};
use crate::views::tree::listing;

impl Teller<'_> {
    pub(super) fn solved(&mut self) -> Prose {
        let (searcher, has_checks) = (self.state.searcher, self.names.has_checks.contains(&true));
        let solution = format!("solution {}", grouped(searcher.tally().solutions));
        match (searcher.depth().checked_sub(1), has_checks) {
            (None, false) if !self.has_choices() => say!(
                "{pass} has added nothing, and no rule is waiting. So all that follows from the input has been derived.",
                pass = self.pass("Pass")
            ),
            (None, _) => say!(
                "Nothing more follows, and no rule rejects the result. It is {solution}, found without any choice.",
                solution
            ),
            (Some(top), _) => {
                let solution = Prose::from(solution)
                    .about(Reference::Node(Part::Choice(searcher.frame(top).tally.steps).key()));
                let Some((forced, total @ 1..)) =
                    searcher.pruned().map(|machine| machine.forced_values())
                else {
                    let tried = counted(searcher.tally().choices, "choice");
                    return say!(
                        "Nothing is left to choose or derive, and no rule rejects the result: this is {solution}, found after {tried}.",
                        solution,
                        tried
                    );
                };
                let first = forced.iter().take(MOST_NAMED + usize::from(total == MOST_NAMED + 1));
                let forced = some_of(
                    first.map(|own| self.choice(own, Status::Proposed, Tone::Action)).collect(),
                    total,
                );
                say!(
                    "Nothing is left to choose, so this is {solution}. No choice was needed for {forced}, since nothing else was possible.",
                    solution,
                    forced
                )
            }
        }
    }

    pub(super) fn result(&self) -> Prose {
        let rows = listing::result(self.state, self.names);
        let first = rows.iter().take(MOST_NAMED).map(|(row, total)| {
            let name = Prose::code(&row.title).about(Reference::Node(keys::row(&row.title)));
            say!("{name} with {tuples}", name, tuples = counted(*total as u64, "tuple"))
        });
        match rows.len() {
            0 => say!("The run is over, and has nothing to print."),
            count => say!(
                "The run is over. Its result is {relations}.",
                relations = some_of(first.collect(), count)
            ),
        }
    }

    pub(super) fn exhausted(&self, leaf: Option<u64>) -> Prose {
        let tally = self.state.searcher.tally();
        let (solutions, choices) =
            (counted(tally.solutions, "solution"), counted(tally.choices, "choice"));
        let shown = leaf.map(|nth| {
            let solution = Prose::from(format!("Solution {}", grouped(nth + 1)))
                .about(Reference::Node(keys::other("leaf")));
            say!("{solution} is on show.", solution)
        });
        match (tally.choices, tally.solutions) {
            (0, 0) => say!("There is no choice to change, so the answer is NO."),
            (0, _) => {
                say!("The run is over. There was no choice to make, so this is the only result.")
            }
            (_, 0) => say!(
                "Every value has been tried, in {choices}, and each has failed. The answer is NO.",
                choices
            ),
            _ => say!(
                "Every value has been tried. The answer is YES, with {solutions} in {choices}.",
                solutions,
                choices
            )
            .then(shown.unwrap_or_default()),
        }
    }
}
