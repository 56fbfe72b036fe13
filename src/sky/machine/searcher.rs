//! Either search, as the timeline and the picture see it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pruned::{self, Clash, Problem, Refutation};
use super::{
    Choice, Event, Fact, Failure, Finished, Frame, Instance, Machine, Resumption, Standing, Tally,
    Verdict,
};
use crate::sky::plan::ManagerId;
use crate::sky::program::Program;
use crate::source::{Diagnostic, shortened};
use crate::timeline::{self, Ledger, Machine as _, Series, Space, checkpointed};

/// The solutions whose paths are kept, and the choices of all those paths together.
const MOST_KEPT: usize = 1000;
const MOST_COUNTERS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Search {
    /// Make all the choices of a pass, then check
    #[default]
    #[value(alias = "default")]
    Paper,
    /// Check after each choice, and never try a value that is sure to fail
    Pruned,
}

impl Search {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "the paper's search",
            Self::Pruned => "pruned search",
        }
    }

    pub fn other(self) -> Self {
        if self == Self::Paper { Self::Pruned } else { Self::Paper }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Engine {
    Paper(Box<Machine>),
    Pruned(Box<pruned::Machine>),
}

enum SavedEngine {
    Paper(Box<<Machine as timeline::Machine>::Checkpoint>),
    Pruned(pruned::SavedPath),
}

checkpointed! {
    /// The way to each of the first solutions, so that it can be shown again without a search.
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Solutions saved as SavedSolutions {
        paged {
            /// The step of each, and where its path ends among the counters.
            found: (u64, usize),
            counters: u64,
        }
        plain {}
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Searcher {
    pub(super) engine: Engine,
    solutions: Solutions,
}

pub struct Checkpoint(SavedEngine, SavedSolutions);

impl Searcher {
    /// Without a problem, it is the paper's.
    pub fn new(program: &Arc<Program>, problem: Option<&Arc<Problem>>, finds_all: bool) -> Self {
        let engine = match problem {
            Some(problem) => {
                Engine::Pruned(Box::new(pruned::Machine::new(Arc::clone(problem), finds_all)))
            }
            None => Engine::Paper(Box::new(Machine::new(Arc::clone(program), finds_all))),
        };
        Self { engine, solutions: Solutions::default() }
    }

    pub fn program(&self) -> &Arc<Program> {
        match &self.engine {
            Engine::Paper(machine) => machine.program(),
            Engine::Pruned(machine) => &machine.problem().program,
        }
    }

    pub fn paper(&self) -> Option<&Machine> {
        if let Engine::Paper(machine) = &self.engine { Some(machine) } else { None }
    }

    pub fn pruned(&self) -> Option<&pruned::Machine> {
        if let Engine::Pruned(machine) = &self.engine { Some(machine) } else { None }
    }

    #[inline]
    pub fn standing(&self) -> &Standing {
        match &self.engine {
            Engine::Paper(machine) => &machine.control.standing,
            Engine::Pruned(machine) => &machine.path.standing,
        }
    }

    #[inline]
    pub fn event(&self) -> Event {
        self.standing().event
    }

    #[inline]
    pub fn tally(&self) -> Tally {
        self.standing().tally
    }

    /// How the last choice has ended, if it has.
    pub fn verdict(&self) -> Option<Verdict> {
        self.standing().verdict
    }

    /// The length of the current path.
    #[inline]
    pub fn depth(&self) -> usize {
        self.space().0[1] as usize
    }

    pub fn frame(&self, depth: usize) -> Frame {
        match &self.engine {
            Engine::Paper(machine) => machine.database.iterators[depth].frame(),
            Engine::Pruned(machine) => machine.frame(depth),
        }
    }

    pub fn manager(&self, depth: usize) -> ManagerId {
        match &self.engine {
            Engine::Paper(machine) => machine.manager_of(depth),
            Engine::Pruned(machine) => machine.choice(depth, machine.frame(depth).counter).manager,
        }
    }

    /// The choice at this depth, as it is or was with this value.
    pub fn choice_with(&self, depth: usize, counter: u64) -> Choice {
        match &self.engine {
            Engine::Paper(machine) => machine.choice(depth, counter),
            Engine::Pruned(machine) => machine.choice(depth, counter),
        }
    }

    pub fn choice(&self, depth: usize) -> Choice {
        self.choice_with(depth, self.frame(depth).counter)
    }

    /// The finished choices beside the one at this depth.
    pub fn finished(&self, depth: usize) -> &[Finished] {
        match &self.engine {
            Engine::Paper(machine) => machine.finished(depth),
            Engine::Pruned(machine) => machine.finished(depth),
        }
    }

    /// Where the search goes on, once there is a verdict.
    pub fn resumption(&self) -> Option<Resumption> {
        self.verdict().filter(|_| self.event() != Event::Exhausted)?;
        Some(match &self.engine {
            Engine::Paper(_) => Resumption {
                depth: (0..self.depth()).rfind(|&depth| self.frame(depth).has_more()),
                skipped: 0,
            },
            Engine::Pruned(machine) => machine.resumption(),
        })
    }

    /// Why the last step failed, if it did.
    pub fn refutation(&self) -> Option<Refutation> {
        let Event::Failed { failure, at_end } = self.event() else { return None };
        match (&self.engine, failure) {
            (Engine::Pruned(machine), _) => machine.refutation(),
            (Engine::Paper(machine), Failure::Rule(rule)) => {
                let registers = (0..).zip(machine.control.join.registers.iter().copied());
                let instance = Instance::new(machine.program(), rule, registers);
                Some(Refutation::Rule(Clash { instance, through: Vec::new() }))
            }
            (Engine::Paper(machine), Failure::Guess(depth)) => {
                let relation = machine.program().managers[machine.manager_of(depth)].guessed()?;
                let fact = Fact { relation, tuple: machine.database.split(depth).to_vec() };
                Some(Refutation::Guess { fact, is_derived: !at_end })
            }
            (Engine::Paper(_), Failure::Conflict) => None,
        }
    }

    /// At a solution, what it prints.
    pub fn facts(&self) -> Vec<String> {
        match &self.engine {
            Engine::Paper(machine) => machine.facts(),
            Engine::Pruned(machine) => machine.facts(),
        }
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let (verb, (rule, tuple)) = match &self.engine {
            Engine::Paper(machine) => (
                "computes",
                machine.control.dropped.as_ref().map(|(rule, tuple)| (*rule, &tuple[..]))?,
            ),
            Engine::Pruned(machine) => ("may compute", machine.dropped()?),
        };
        let program = self.program();
        let message = format!(
            "this rule {verb} a negative value, so `{}` is not derived, nor any other such tuple: `--signed` keeps them",
            shortened(&program.fact(program.rules[rule].head, tuple), 60)
        );
        Some(Diagnostic::warning(program.plain.rules[rule].span, message))
    }

    /// How many of the solutions so far can be shown again.
    pub fn kept_solutions(&self) -> usize {
        self.solutions.found.len()
    }

    /// The step at which one of those was found, and the values of its choices.
    pub fn kept_solution(&self, nth: usize) -> (u64, &[u64]) {
        let Solutions { found, counters } = &self.solutions;
        (
            found[nth].0,
            counters.slice(nth.checked_sub(1).map_or(0, |before| found[before].1)..found[nth].1),
        )
    }

    /// Goes straight to the node with these values of its choices, which a full search reaches at
    /// `step`. From there on it takes the same steps as that search, until it leaves the node.
    pub fn descend(&mut self, path: &[u64], step: u64) {
        for (depth, &counter) in path.iter().enumerate() {
            while self.depth() == depth && !self.halted() {
                self.step();
            }
            if self.frame(depth).counter != counter {
                match &mut self.engine {
                    Engine::Paper(machine) => machine.move_to(counter),
                    Engine::Pruned(machine) => machine.move_to(counter),
                }
            }
        }
        match &mut self.engine {
            Engine::Paper(machine) => machine.control.standing.tally.steps = step,
            Engine::Pruned(machine) => machine.path.standing.tally.steps = step,
        }
    }
}

impl timeline::Machine for Searcher {
    type Checkpoint = Checkpoint;

    fn step(&mut self) {
        self.advance(0, &mut Series::undivided());
    }

    fn advance(&mut self, until: u64, series: &mut Series) {
        match &mut self.engine {
            Engine::Paper(machine) => machine.advance(until, series),
            Engine::Pruned(machine) => machine.advance(until, series),
        }
        let Solutions { found, counters } = &self.solutions;
        if self.event() == Event::Solved
            && found.len() < MOST_KEPT
            && counters.len() < MOST_COUNTERS
        {
            for depth in 0..self.depth() {
                self.solutions.counters.push(self.frame(depth).counter);
            }
            self.solutions.found.push((self.steps(), self.solutions.counters.len()));
        }
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.tally().steps
    }

    #[inline]
    fn halted(&self) -> bool {
        match &self.engine {
            Engine::Paper(machine) => machine.halted(),
            Engine::Pruned(machine) => machine.halted(),
        }
    }

    #[inline]
    fn space(&self) -> Space {
        match &self.engine {
            Engine::Paper(machine) => machine.space(),
            Engine::Pruned(machine) => machine.space(),
        }
    }

    fn bytes(&self) -> u64 {
        self.solutions.paged_bytes()
            + match &self.engine {
                Engine::Paper(machine) => machine.bytes(),
                Engine::Pruned(machine) => machine.bytes(),
            }
    }

    fn checkpoint(&mut self, ledger: &Ledger) -> Checkpoint {
        let engine = match &mut self.engine {
            Engine::Paper(machine) => SavedEngine::Paper(Box::new(machine.checkpoint(ledger))),
            Engine::Pruned(machine) => SavedEngine::Pruned(machine.checkpoint(ledger)),
        };
        Checkpoint(engine, self.solutions.snapshot(ledger))
    }

    fn restore(&mut self, Checkpoint(engine, solutions): &Checkpoint) {
        self.solutions.restore(solutions);
        match (&mut self.engine, engine) {
            (Engine::Paper(machine), SavedEngine::Paper(saved)) => machine.restore(saved),
            (Engine::Pruned(machine), SavedEngine::Pruned(saved)) => machine.restore(saved),
            _ => unreachable!("a checkpoint is of the search that took it"),
        }
    }
}
