//! The nodes of the tree that are on show. The machine knows the current path and the finished
//! choices beside it; what lies below those is found by replaying the search from there.

use super::{TreeView, labels};
use crate::sky::machine::{Event, Finished, Iter, Machine};
use crate::source::nesting;
use crate::timeline::{Machine as _, Subject};

/// A tree is shown whole until the search has made more choices than this.
const SMALL_TREE: u64 = 80;
/// A deeper path is shown a page at a time.
const PAGE: usize = 16;

/// The choices of one iterator.
#[derive(Clone)]
pub struct Level {
    pub question: String,
    pub total: u64,
    /// With each one's value, briefly and in full.
    pub finished: Vec<(Finished, [String; 2])>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// On the current path.
    Current {
        is_last: bool,
    },
    Finished(Finished),
    /// What lies below a finished choice.
    Folded(Finished),
}

/// In preorder.
pub struct Node {
    pub parent: Option<usize>,
    pub depth: usize,
    pub step: u64,
    pub state: State,
    pub question: String,
    pub answer: [String; 2],
    /// The values of its iterator.
    pub siblings: u64,
}

fn answers(machine: &Machine, iterator: Iter) -> [String; 2] {
    [false, true].map(|in_full| labels::answer(machine, &iterator, in_full))
}

fn level(machine: &Machine, depth: usize, finished: &[Finished]) -> Level {
    let iterator = machine.database.iterators[depth];
    let finished = finished.iter().map(|&done| (done, answers(machine, iterator.at(done.counter))));
    Level {
        question: labels::question(machine, depth),
        total: iterator.total,
        finished: finished.collect(),
    }
}

/// Searches the subtree of a finished choice again, up to the moment before it is left.
fn replay(view: &TreeView, path: &[u64], step: u64) -> Option<Level> {
    let (mut machine, depth) = (view.start(), path.len());
    machine.descend(path, step);
    while !machine.halted() {
        machine.step();
        let is_last = |iterator: &Iter| iterator.counter + 1 == iterator.total;
        if machine.control.verdict.is_some()
            && machine.database.iterators.get(depth..).is_none_or(|below| below.iter().all(is_last))
        {
            break;
        }
    }
    let last = machine
        .database
        .iterators
        .get(depth)?
        .finished(machine.control.tally, machine.control.verdict?);
    Some(level(&machine, depth, &[machine.finished(depth), &[last]].concat()))
}

struct Builder<'a> {
    view: &'a TreeView,
    opens_all: bool,
    nodes: Vec<Node>,
    /// The values of the iterators above the node being added.
    path: Vec<u64>,
}

impl Builder<'_> {
    /// The level under the finished choice at the end of the path, replayed at most once.
    fn below(&self, step: u64) -> Option<Level> {
        if let Some(known) = self.view.replayed.borrow().get(&step) {
            return Some(known.clone());
        }
        let level = replay(self.view, &self.path, step)?;
        self.view.replayed.borrow_mut().insert(step, level.clone());
        Some(level)
    }

    fn add_finished(&mut self, parent: Option<usize>, Level { question, total, finished }: Level) {
        for (done, answer) in finished {
            let (depth, index) = (self.path.len(), self.nodes.len());
            let node = |parent, depth, state| Node {
                parent,
                depth,
                step: done.step,
                state,
                question: question.clone(),
                answer: answer.clone(),
                siblings: total,
            };
            self.nodes.push(node(parent, depth, State::Finished(done)));
            if done.choices == 1 || done.siblings > 1 {
                continue;
            }
            self.path.push(done.counter);
            let is_open = self.opens_all || self.view.opened.contains(&done.step);
            match is_open.then(|| self.below(done.step)).flatten() {
                Some(below) => nesting::descend(|| self.add_finished(Some(index), below)),
                None => self.nodes.push(node(Some(index), depth + 1, State::Folded(done))),
            }
            self.path.pop();
        }
    }
}

/// The nodes, and the depth of the first level among them.
pub fn nodes(view: &TreeView, machine: &Machine) -> (Vec<Node>, usize) {
    let iterators = &machine.database.iterators;
    let first = iterators.len().saturating_sub(PAGE + 1) / PAGE * PAGE;
    let opens_all = machine.control.tally.choices <= SMALL_TREE && !view.folds_all;
    let path = iterators.slice(0..first).iter().map(|iterator| iterator.counter).collect();
    let (mut builder, mut parent) = (Builder { view, opens_all, nodes: Vec::new(), path }, None);
    for (depth, &iterator) in iterators.iter().enumerate().skip(first) {
        let level = level(machine, depth, machine.finished(depth));
        let question = level.question.clone();
        builder.add_finished(parent, level);
        if machine.control.event != Event::Exhausted {
            let state = State::Current { is_last: depth + 1 == iterators.len() };
            builder.nodes.push(Node {
                parent,
                depth,
                step: iterator.tally.steps,
                state,
                question,
                answer: answers(machine, iterator),
                siblings: iterator.total,
            });
            builder.path.push(iterator.counter);
            parent = Some(builder.nodes.len() - 1);
        }
    }
    (builder.nodes, first)
}
