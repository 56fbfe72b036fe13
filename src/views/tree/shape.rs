//! The nodes of the tree that are on show. The machine knows the current path and the finished
//! choices beside it; what lies below those is found by replaying the search from there.

use super::choices::{self, Wording};
use super::{TreeView, sentence};
use crate::sky::machine::{Event, Finished, Frame, Searcher, State, Verdict};
use crate::source::nesting;
use crate::timeline::{Machine as _, Subject};

/// A tree can be shown whole until the search has made more choices than this.
const SMALL_TREE: u64 = 80;
const LARGE_TREE: u64 = 2000;
/// Of a deeper path, only the end is shown.
pub const MOST_DEPTHS: usize = 24;
/// Where the state is larger, a failed node tells why only at its own step.
const MOST_BYTES_REPLAYED: u64 = 256 << 10;

/// A choice whose subtree has been searched.
#[derive(Clone, Debug)]
pub struct Done {
    pub summary: Finished,
    pub wording: Wording,
    /// Among the values of its iterator, from 0.
    pub rank: u64,
    /// The last step before the search left it.
    pub last_step: u64,
    pub failure: Option<String>,
    /// Its children, and whether the user has opened it.
    pub below: Option<(Vec<Done>, bool)>,
}

/// One depth of the current path.
#[derive(Clone, Debug)]
pub struct Level {
    pub finished: Vec<Done>,
    /// `None` once the search is over.
    pub current: Option<(Frame, Wording)>,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// The depth of the first level, and the step of the choice above it.
    pub first_depth: usize,
    pub step_above: u64,
    pub levels: Vec<Level>,
    /// Of the last choice.
    pub verdict: Option<Verdict>,
    /// The depth that the search is about to jump back to, past values that it will not try.
    pub jump: Option<usize>,
    /// The step of the choice that the last step has taken back.
    pub undone: Option<u64>,
}

/// The finished choices at this depth. `end` is the step that follows the last.
fn finished(
    view: &TreeView,
    state: &State,
    depth: usize,
    summaries: &[Finished],
    end: u64,
) -> Vec<Done> {
    let next_steps = summaries.iter().skip(1).map(|own| own.step).chain([end]);
    let mut rank = 0;
    let done = |(&summary, next): (&Finished, u64)| Done {
        summary,
        wording: choices::wording(
            state,
            &view.names,
            &state.searcher.choice_with(depth, summary.counter),
        ),
        rank: (rank, rank += summary.siblings).0,
        last_step: next - 1,
        failure: None,
        below: None,
    };
    summaries.iter().zip(next_steps).map(done).collect()
}

/// Searches the subtree of a finished choice again, up to the moment before it is left.
fn replay(view: &TreeView, path: &[u64], step: u64) -> Searcher {
    let mut searcher = view.start();
    searcher.descend(path, step);
    while !searcher.halted()
        && searcher.resumption().is_none_or(|own| own.depth >= Some(path.len()))
    {
        searcher.step();
    }
    searcher
}

/// What replaying a finished choice has shown.
#[derive(Clone)]
pub enum Replayed {
    Children(Vec<Done>),
    Failure(String),
}

struct Builder<'a> {
    view: &'a TreeView,
    opens_all: bool,
    tells_failures: bool,
    /// Failures beside the path above this depth are not replayed, since that would slow a seek.
    first_explained: usize,
    /// The values of the choices above the node in hand.
    path: Vec<u64>,
}

impl Builder<'_> {
    /// For the finished choice at the end of the path, which is replayed at most once.
    fn replayed(&self, step: u64) -> Replayed {
        let (view, depth) = (self.view, self.path.len());
        let find = || {
            let searcher = replay(view, &self.path, step);
            let state = State::of(&searcher);
            match searcher.verdict().filter(|_| searcher.depth() > depth) {
                Some(verdict) => {
                    let last = searcher.frame(depth).finished(searcher.tally(), verdict);
                    let all = [searcher.finished(depth), &[last]].concat();
                    Replayed::Children(finished(view, &state, depth, &all, searcher.steps() + 1))
                }
                None => {
                    Replayed::Failure(sentence::story(&state, &view.names, None).0.sentence.plain())
                }
            }
        };
        view.replayed.borrow_mut().entry(step).or_insert_with(find).clone()
    }

    /// `is_inside` an open subtree, and not beside the path.
    fn fill_in(&mut self, all: &mut [Done], is_inside: bool) {
        for done in all.iter_mut().filter(|done| done.summary.siblings == 1) {
            let Finished { counter, step, choices, solutions, .. } = done.summary;
            let is_opened = self.view.opened.contains(&step);
            let is_wanted = if choices == 1 {
                solutions == 0
                    && (is_inside || self.path.len() >= self.first_explained)
                    && self.tells_failures
            } else {
                is_opened || self.opens_all
            };
            self.path.push(counter);
            match is_wanted.then(|| self.replayed(step)) {
                Some(Replayed::Children(mut below)) => {
                    nesting::descend(|| self.fill_in(&mut below, true));
                    done.below = Some((below, is_opened));
                }
                Some(Replayed::Failure(sentence)) => done.failure = Some(sentence),
                None => {}
            }
            self.path.pop();
        }
    }
}

pub fn shape(view: &TreeView, state: &State) -> Shape {
    let searcher = state.searcher;
    let (first_depth, is_over) =
        (searcher.depth().saturating_sub(MOST_DEPTHS), searcher.event() == Event::Exhausted);
    let mut builder = Builder {
        view,
        opens_all: searcher.tally().choices <= SMALL_TREE && !view.folds_all,
        tells_failures: searcher.bytes() < MOST_BYTES_REPLAYED
            && first_depth == 0
            && searcher.standing().peak_tuples < 200,
        first_explained: if searcher.tally().choices > LARGE_TREE {
            searcher.depth().saturating_sub(2)
        } else {
            0
        },
        path: (0..first_depth).map(|depth| searcher.frame(depth).counter).collect(),
    };
    let level = |depth: usize| {
        let frame = searcher.frame(depth);
        let end = if is_over { searcher.steps() } else { frame.tally.steps };
        let mut finished = finished(view, state, depth, searcher.finished(depth), end);
        builder.fill_in(&mut finished, false);
        builder.path.push(frame.counter);
        let current = (!is_over).then(|| {
            let mut wording = choices::wording(state, &view.names, &searcher.choice(depth));
            wording.whole = choices::with_fate(state, &view.names, depth, wording.whole);
            (frame, wording)
        });
        Level { finished, current }
    };
    Shape {
        first_depth,
        step_above: first_depth.checked_sub(1).map_or(0, |above| searcher.frame(above).tally.steps),
        levels: (first_depth..searcher.depth()).map(level).collect(),
        verdict: searcher.verdict().filter(|_| !is_over || searcher.depth() == 0),
        undone: matches!(searcher.event(), Event::Advanced { .. })
            .then(|| Some(searcher.finished(searcher.depth() - 1).last()?.step))
            .flatten(),
        jump: searcher.resumption().filter(|own| own.skipped > 0).and_then(|own| own.depth),
    }
}
