//! Atoms that could only follow from one another. Each has a body that does not fail, so no clause
//! rules them out, and yet none can be derived.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::assignment::{Assignment, Cause, Conflict, Depths, Truth};
use super::clauses::{Clauses, Watch};
use super::ground::{Atom, Ground, Literal, Meaning};
use super::lists::Lists;

/// The atoms on a cycle of positive premises, numbered anew, and their rules.
#[derive(Debug, Default)]
pub struct Recursion {
    atoms: Vec<Literal>,
    /// For each rule: its head, all its literals, and its premises on the head's cycles.
    heads: Vec<u32>,
    bodies: Lists<Literal>,
    inner: Lists<u32>,
    /// For each atom, the rules with it among those premises.
    readers: Lists<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Scratch {
    /// For each rule, its inner premises that are not yet founded.
    awaited: Vec<u32>,
    is_founded: Vec<bool>,
    ready: Vec<u32>,
}

impl Recursion {
    pub fn new(ground: &Ground, clauses: &mut Clauses) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = ground.meanings.iter().map(|_| graph.add_node(())).collect();
        for atom in (0..nodes.len()).filter(|&atom| clauses.needs_support[atom]) {
            for premise in
                ground.premises(atom, &clauses.rules_of).filter(|premise| premise.is_positive())
            {
                graph.add_edge(nodes[atom], nodes[premise.atom()], ());
            }
        }
        let (mut recursion, mut readers) = (Self::default(), Vec::new());
        for mut cycle in kosaraju_scc(&graph) {
            if cycle.len() == 1 && !graph.contains_edge(cycle[0], cycle[0]) {
                continue;
            }
            cycle.sort_unstable();
            let first = recursion.atoms.len();
            let number = |literal: &Literal| {
                let position = cycle.binary_search(&nodes[literal.atom()]).ok()?;
                literal.is_positive().then_some((first + position) as u32)
            };
            for atom in cycle.iter().map(|node| node.index()) {
                let bodies: Vec<_> = match ground.meanings[atom] {
                    Meaning::Value(decision) => {
                        vec![std::slice::from_ref(&ground.decisions[decision as usize].condition)]
                    }
                    _ => clauses.rules_of[atom]
                        .iter()
                        .map(|&rule| ground.body(&ground.rules[rule as usize]))
                        .collect(),
                };
                let own = clauses.of_atom(atom as Atom);
                clauses.watch(!own, Watch::Recursion);
                for body in bodies {
                    let rule =
                        recursion.bodies.push(body.iter().map(|&literal| clauses.literal(literal)));
                    recursion.inner.push(body.iter().filter_map(number));
                    readers.extend(body.iter().filter_map(number).map(|premise| (premise, rule)));
                    recursion.heads.push(recursion.atoms.len() as u32);
                    for &literal in body.iter().filter(|literal| number(literal).is_none()) {
                        clauses.watch(!clauses.literal(literal), Watch::Recursion);
                    }
                }
                recursion.atoms.push(own);
            }
        }
        Self { readers: Lists::sorted(recursion.atoms.len(), &readers), ..recursion }
    }

    /// Its rules.
    pub fn size(&self) -> usize {
        self.heads.len()
    }

    pub fn refute_unfounded(
        &self,
        assignment: &mut Assignment,
        scratch: &mut Scratch,
    ) -> Result<(), Conflict> {
        let Scratch { awaited, is_founded, ready } = scratch;
        let fails = |literal: &Literal| assignment.truth(*literal) == Truth::Fails;
        awaited.clear();
        awaited.extend((0..self.heads.len()).map(|rule| self.inner[rule].len() as u32));
        ready.extend((0..self.heads.len() as u32).filter(|&rule| awaited[rule as usize] == 0));
        is_founded.clear();
        is_founded.resize(self.atoms.len(), false);
        while let Some(rule) = ready.pop() {
            let head = self.heads[rule as usize] as usize;
            if is_founded[head]
                || fails(&self.atoms[head])
                || self.bodies[rule as usize].iter().any(fails)
            {
                continue;
            }
            is_founded[head] = true;
            for &reader in &self.readers[head] {
                awaited[reader as usize] -= 1;
                ready.extend((awaited[reader as usize] == 0).then_some(reader));
            }
        }
        let is_lost = |atom: u32| !is_founded[atom as usize] && !fails(&self.atoms[atom as usize]);
        let lost: Vec<_> = (0..self.atoms.len() as u32).filter(|&atom| is_lost(atom)).collect();
        if lost.is_empty() {
            return Ok(());
        }
        // Each rule that could have led into them from outside has a literal that fails.
        let from_outside = (0..self.heads.len()).filter(|&rule| {
            is_lost(self.heads[rule]) && !self.inner[rule].iter().any(|&atom| is_lost(atom))
        });
        let depths = from_outside
            .filter_map(|rule| self.bodies[rule].iter().find(|literal| fails(literal)))
            .fold(Depths::default(), |all, &literal| all | assignment.depths(literal));
        lost.iter().try_for_each(|&atom| {
            assignment.require(!self.atoms[atom as usize], Cause::Unfounded, depths)
        })
    }
}
