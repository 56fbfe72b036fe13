//! Working out what follows from a choice: what must hold, and what cannot.
//!
//! The order in which it finds things depends on the path alone, so a replay takes the same steps.

use super::assignment::{Assignment, Cause, Conflict, Depths, Truth};
use super::clauses::Watch;
use super::ground::Literal;
use super::joined::Joiner;
use super::problem::Problem;
use super::unfounded::Scratch;

#[derive(Clone, Debug)]
pub struct Propagator {
    pub assignment: Assignment,
    /// The literals of the trail before this one are in the counters.
    counted: usize,
    /// For each counter, its literals that are not known to fail.
    left: Vec<u32>,
    /// For each awaited premise, the clauses that wait for it. And for each such entry, its list and
    /// the place on the trail that made it.
    awaiting: Vec<Vec<u32>>,
    entries: Vec<(u32, usize)>,
    /// What waits until the clauses have nothing more to say.
    counts: Vec<u32>,
    is_count_due: Vec<bool>,
    is_recursion_due: bool,
    scratch: Scratch,
    pub joiner: Joiner,
}

impl Propagator {
    /// With all that holds before any choice.
    pub fn new(problem: &Problem) -> (Self, Result<(), Conflict>) {
        let (clauses, counts) = (&problem.clauses, problem.ground.counts.len());
        let mut propagator = Self {
            assignment: Assignment::new(clauses.variables),
            counted: 0,
            left: clauses.counters.iter().map(|&[_, length]| length).collect(),
            awaiting: vec![Vec::new(); clauses.awaited.len()],
            entries: Vec::new(),
            counts: (0..counts as u32).collect(),
            is_count_due: vec![true; counts],
            is_recursion_due: true,
            scratch: Scratch::default(),
            joiner: Joiner::new(problem),
        };
        let mut start = || {
            clauses.units.iter().try_for_each(|&unit| propagator.settle(problem, unit))?;
            propagator.propagate(problem)?;
            problem
                .certain
                .iter()
                .try_for_each(|&(literal, cause)| propagator.follow(problem, literal, cause))
        };
        let outcome = start();
        (propagator, outcome)
    }

    /// The values that a decision has left, if its condition holds.
    #[inline]
    pub fn values_left(&self, decision: usize) -> u32 {
        self.left[decision]
    }

    /// For a literal that rests on no choice.
    pub fn follow(
        &mut self,
        problem: &Problem,
        literal: Literal,
        cause: Cause,
    ) -> Result<(), Conflict> {
        self.assignment.require(literal, cause, Depths::default())?;
        self.propagate(problem)
    }

    /// For a clause with at most one literal that does not fail.
    fn settle(&mut self, problem: &Problem, clause: u32) -> Result<(), Conflict> {
        let (literals, assignment) =
            (&problem.clauses.literals[clause as usize], &mut self.assignment);
        let last = literals.iter().find(|&&literal| assignment.truth(literal) != Truth::Fails);
        let last = last.copied().unwrap_or(Literal::FALSE);
        if assignment.truth(last) == Truth::Holds {
            return Ok(());
        }
        let depths = assignment.depths_of(literals.iter().copied(), Truth::Fails);
        assignment.require(last, Cause::Clause(clause), depths)
    }

    pub fn propagate(&mut self, problem: &Problem) -> Result<(), Conflict> {
        loop {
            while let Some(&literal) = self.assignment.trail.get(self.counted) {
                self.visit(problem, literal)?;
            }
            if let Some(count) = self.counts.pop() {
                self.is_count_due[count as usize] = false;
                self.recount(problem, count)?;
            } else if std::mem::take(&mut self.is_recursion_due) {
                problem.recursion.refute_unfounded(&mut self.assignment, &mut self.scratch)?;
            } else {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn visit(&mut self, problem: &Problem, literal: Literal) -> Result<(), Conflict> {
        let mut watches = &problem.clauses.watches[literal.index()];
        while let [Watch::Tuple(atom), rest @ ..] = watches {
            self.joiner.add(problem, *atom, self.counted, &self.assignment)?;
            watches = rest;
        }
        // Every counter is lowered, even after a conflict, since undoing raises them all.
        let mut outcome = Ok(());
        while let [Watch::Counter(counter), rest @ ..] = watches {
            let left = &mut self.left[*counter as usize];
            *left -= 1;
            if *left == 1 && outcome.is_ok() {
                outcome = self.settle(problem, problem.clauses.counters[*counter as usize][0]);
            }
            watches = rest;
        }
        self.counted += 1;
        outcome?;
        let (depths, assignment) = (self.assignment.depths(literal), &mut self.assignment);
        for watch in watches {
            match *watch {
                Watch::Implies(other, clause) => {
                    assignment.require(other, Cause::Clause(clause), depths)?
                }
                Watch::Either([a, b], clause) => {
                    let (failed, other) = match (assignment.truth(a), assignment.truth(b)) {
                        (Truth::Fails, Truth::Open | Truth::Fails) => (a, b),
                        (Truth::Open, Truth::Fails) => (b, a),
                        _ => continue,
                    };
                    assignment.require(
                        other,
                        Cause::Clause(clause),
                        depths | assignment.depths(failed),
                    )?;
                }
                Watch::AtMostOne(set) => {
                    for &other in problem.clauses.exclusive[set as usize]
                        .iter()
                        .filter(|&&other| other != literal)
                    {
                        assignment.require(!other, Cause::Excluded(literal), depths)?;
                    }
                }
                Watch::Awaits { clause, list } => {
                    self.awaiting[list as usize].push(clause);
                    self.entries.push((list, self.counted - 1));
                }
                Watch::Awaited(list) => {
                    for &clause in &self.awaiting[list as usize] {
                        let literals = &problem.clauses.literals[clause as usize];
                        assignment.require(
                            literals[0],
                            Cause::Clause(clause),
                            depths | assignment.depths(literals[1]),
                        )?;
                    }
                }
                Watch::Count(count) => {
                    if !std::mem::replace(&mut self.is_count_due[count as usize], true) {
                        self.counts.push(count);
                    }
                }
                Watch::Recursion => self.is_recursion_due = true,
                Watch::Tuple(_) | Watch::Counter(_) => unreachable!("these come first"),
            }
        }
        Ok(())
    }

    fn recount(&mut self, problem: &Problem, id: u32) -> Result<(), Conflict> {
        let (count, assignment) = (&problem.ground.counts[id as usize], &mut self.assignment);
        let members = count.members.iter().map(|&atom| problem.clauses.of_atom(atom));
        let with = |truth| {
            members.clone().filter(|&member| assignment.truth(member) == truth).count() as u32
        };
        let (least, most) = (with(Truth::Holds), members.len() as u32 - with(Truth::Fails));
        let [held, failed] =
            [Truth::Holds, Truth::Fails].map(|truth| assignment.depths_of(members.clone(), truth));
        let cause = Cause::Count(id);
        for &(wanted, atom) in &count.thresholds {
            let reached = Literal::of(atom);
            let (rest_must_hold, depths) = match assignment.truth(reached) {
                _ if least >= wanted => {
                    assignment.require(reached, cause, held)?;
                    continue;
                }
                _ if most < wanted => {
                    assignment.require(!reached, cause, failed)?;
                    continue;
                }
                Truth::Holds if most == wanted => (true, failed | assignment.depths(reached)),
                Truth::Fails if least + 1 == wanted => (false, held | assignment.depths(reached)),
                _ => continue,
            };
            // The members that this settles have the count looked at again.
            for member in members.clone() {
                if assignment.truth(member) == Truth::Open {
                    assignment.require(
                        if rest_must_hold { member } else { !member },
                        cause,
                        depths,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Cuts the trail back to a length at which nothing more followed.
    pub fn undo(&mut self, problem: &Problem, length: usize) {
        for literal in &self.assignment.trail[length.min(self.counted)..self.counted] {
            for watch in &problem.clauses.watches[literal.index()] {
                match *watch {
                    Watch::Tuple(_) => {}
                    Watch::Counter(counter) => self.left[counter as usize] += 1,
                    _ => break,
                }
            }
        }
        self.counted = self.counted.min(length);
        self.assignment.truncate(length);
        self.joiner.undo(length);
        while let Some((list, _)) = self.entries.pop_if(|(_, place)| *place >= length) {
            self.awaiting[list as usize].pop();
        }
        self.counts.drain(..).for_each(|count| self.is_count_due[count as usize] = false);
        self.is_recursion_due = false;
    }

    pub fn bytes(&self) -> u64 {
        self.assignment.bytes() + size_of_val(&self.left[..]) as u64
    }
}
