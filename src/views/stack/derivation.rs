//! The proof tree of `env ▷ e ⇒ v`. The machine keeps no such account, so the run is replayed.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::frames::code::{Address, Op};
use crate::frames::machine::{Machine, Status};
use crate::frames::term::notation::Precedence;
use crate::frames::term::{Binary, Term, TermId, Terms, Unary};
use crate::scene::{Diagram, Key, PanelId, Table};
use crate::source::grouped;
use crate::timeline::Machine as _;
use crate::views::proof_tree::{Judgement, ProofTree};

const LONGEST_REPLAY: u64 = 100_000;
const LONGEST_CODE: usize = 120;
/// Under the judgement in hand, so many conclusions are kept.
const MOST_LEVELS: usize = 24;
const MOST_SHOWN: usize = 200;
/// Keys of judgements count up from here, in the order that they were begun.
pub const FIRST_KEY: u64 = 1 << 60;
const CAPTION: &str =
    "ρn is the environment of record #n. Click a judgement to fold or unfold its proof.";

fn rule(term: &Term, first_premise: Option<&str>) -> &'static str {
    match term {
        Term::Literal(_) => "Const",
        Term::Name(_) => "Den",
        Term::Unary(Unary::Negate, _) => "Minus",
        Term::Unary(Unary::Not, _) => "Not",
        Term::Unary(Unary::IsZero, _) => "Iszero",
        Term::Binary(Binary::Add, ..) => "Sum",
        Term::Binary(Binary::Subtract, ..) => "Diff",
        Term::Binary(Binary::Multiply, ..) => "Prod",
        Term::Binary(Binary::Divide, ..) => "Div",
        Term::Binary(Binary::Remainder, ..) => "Mod",
        Term::Binary(Binary::Concatenate, ..) => "Concat",
        Term::Binary(Binary::And | Binary::AndAlso, ..) => "And",
        Term::Binary(Binary::Or | Binary::OrElse, ..) => "Or",
        Term::Binary(..) => "Compare",
        Term::If { .. } => match first_premise {
            Some("true") => "If-true",
            Some("false") => "If-false",
            _ => "If",
        },
        Term::Let(group, _) if group.recursive => "Letrec",
        Term::Let(..) => "Let",
        Term::Function(function) if function.own_name.is_some() => "RecFun",
        Term::Function(_) => "Fun",
        Term::Call { .. } => "Apply",
        Term::Sequence(_)
        | Term::Block(_)
        | Term::Declare { .. }
        | Term::Functions(_)
        | Term::Assign { .. }
        | Term::Element { .. }
        | Term::While { .. }
        | Term::Return(_)
        | Term::Primitive(..)
        | Term::AddressOf(_)
        | Term::Dereference(_)
        | Term::Member { .. }
        | Term::Raise(_)
        | Term::Try { .. }
        | Term::Label(_)
        | Term::Goto(_)
        | Term::Builtin(..)
        | Term::Match(_)
        | Term::For { .. } => unreachable!("only Fun has a derivation"),
    }
}

struct Node {
    term: TermId,
    /// The number of the record whose environment it is made in.
    record: u64,
    value: Option<String>,
    premises: Vec<usize>,
}

/// A judgement that has been begun and not concluded.
struct Open {
    node: usize,
    /// Its place in the code, and how many calls deep it is.
    site: (u32, u64),
    /// Its children before this one have been dealt with.
    next_child: usize,
}

struct Proof<'a> {
    terms: &'a Terms,
    nodes: Vec<Node>,
    open: Vec<Open>,
    /// The last value that a step produced.
    latest: String,
}

impl Proof<'_> {
    fn add(&mut self, term: TermId, record: u64, value: Option<String>) -> usize {
        self.nodes.push(Node { term, record, value, premises: Vec::new() });
        let added = self.nodes.len() - 1;
        if let Some(conclusion) = self.open.last() {
            self.nodes[conclusion.node].premises.push(added);
        }
        added
    }

    fn add_if_constant(&mut self, term: TermId, record: u64) {
        if let Term::Literal(_) = self.terms[term] {
            self.add(term, record, Some(self.terms.print(term, Precedence::Open, LONGEST_CODE)));
        }
    }

    /// Constants take no step, so they are added once the run has passed them.
    fn pass_constants(&mut self, before_child: usize, record: u64) {
        let Some(open) = self.open.last_mut() else { return };
        let (node, children) = (open.node, self.terms[self.nodes[open.node].term].children());
        let passed = open.next_child..before_child.min(children.len());
        open.next_child = open.next_child.max(passed.end);
        for position in passed {
            let Node { term, premises, .. } = &self.nodes[node];
            let first = premises.first().and_then(|&first| self.nodes[first].value.as_deref());
            let is_evaluated = match (&self.terms[*term], position) {
                (Term::Function(_), _) => false,
                (Term::If { .. } | Term::Binary(Binary::AndAlso, ..), 1) => first == Some("true"),
                (Term::If { .. }, 2) | (Term::Binary(Binary::OrElse, ..), 1) => {
                    first == Some("false")
                }
                _ => true,
            };
            if is_evaluated {
                self.add_if_constant(children[position], record);
            }
        }
    }

    fn conclude(&mut self, record: u64) {
        self.pass_constants(usize::MAX, record);
        let Some(Open { node, .. }) = self.open.pop() else { return };
        let Node { term, premises, .. } = &self.nodes[node];
        let value = match (&self.terms[*term], premises.last()) {
            (Term::If { .. } | Term::Binary(Binary::AndAlso | Binary::OrElse, ..), Some(&last)) => {
                self.nodes[last].value.clone()
            }
            _ => Some(self.latest.clone()),
        };
        self.nodes[node].value = value;
    }

    /// Concludes the judgements that the machine has left, and begins those that it has entered.
    fn follow(&mut self, machine: &Machine, address: Address) {
        let (code, calls, record) =
            (machine.code(), machine.stack().calls(), machine.store[machine.current()].number);
        let outwards = std::iter::successors(code.site(address).judgement, |&inner| {
            code.judgements[inner as usize].conclusion
        });
        let mut entered: Vec<_> = outwards.collect();
        let is_left = |&Open { site: (judgement, depth), .. }: &Open| {
            depth > calls || (depth == calls && !entered.contains(&judgement))
        };
        while self.open.last().is_some_and(is_left) {
            self.conclude(record);
        }
        if let Some(innermost) = self.open.last().filter(|open| open.site.1 == calls) {
            entered.truncate(entered.iter().position(|&own| own == innermost.site.0).unwrap_or(0));
        }
        for judgement in entered.into_iter().rev() {
            let own = &code.judgements[judgement as usize];
            if own.conclusion.is_some() {
                self.pass_constants(own.position as usize, record);
            }
            let node = self.add(own.term, record, None);
            self.open.push(Open { node, site: (judgement, calls), next_child: 0 });
        }
        let Some(Open { node, site, .. }) = self.open.last() else { return };
        let children = self.terms[self.nodes[*node].term].children().len();
        let op = code.ops[address as usize];
        if op == Op::Return && site.1 < calls {
            let routine = code.routine(machine.store[machine.current()].shape);
            self.add_if_constant(self.terms[routine.term].children()[0], record);
        } else if matches!(op, Op::Branch { .. } | Op::Shortcut { .. }) {
            self.pass_constants(1, record);
        } else if !matches!(op, Op::Return | Op::Halt) {
            self.pass_constants(
                children.saturating_sub(usize::from(matches!(op, Op::Enter(_)))),
                record,
            );
        }
    }

    /// The part of the tree that is unfolded, with each judgement's premises before it.
    fn unfolded(&self, toggled: &BTreeSet<u64>) -> ProofTree {
        let path: Vec<_> = self.open.iter().map(|open| open.node).collect();
        let first = path.len().saturating_sub(MOST_LEVELS);
        // The definitions before the entry have proofs of their own, which come first.
        let has_conclusion: BTreeSet<_> =
            self.nodes.iter().flat_map(|node| &node.premises).collect();
        let root = path
            .get(first)
            .copied()
            .or_else(|| (0..self.nodes.len()).rfind(|node| !has_conclusion.contains(node)));
        let mut tree = ProofTree { judgements: Vec::new(), path: Vec::new(), cut_levels: first };
        let mut pending =
            std::collections::VecDeque::from_iter(root.map(|root| (root, None::<usize>)));
        while let Some((index, conclusion)) = pending.pop_front() {
            let (node, place) = (&self.nodes[index], tree.judgements.len());
            let is_usually_open = node.value.is_none() || conclusion.is_none();
            let has_room = place + pending.len() < MOST_SHOWN || node.value.is_none();
            let is_open = is_usually_open != toggled.contains(&(index as u64)) && has_room;
            let first_premise =
                node.premises.first().and_then(|&first| self.nodes[first].value.as_deref());
            tree.judgements.push(Judgement {
                key: Key(FIRST_KEY + index as u64),
                context: format!("ρ{}", node.record),
                turnstile: Some('▷'),
                code: self.terms.print(node.term, Precedence::Open, LONGEST_CODE),
                claim: format!("⇒ {}", node.value.as_deref().unwrap_or("?")),
                is_proved: node.value.is_some(),
                rule: rule(&self.terms[node.term], first_premise).into(),
                premises: Vec::new(),
                is_folded: !is_open && !node.premises.is_empty(),
            });
            if let Some(conclusion) = conclusion {
                tree.judgements[conclusion].premises.push(place);
            }
            tree.path.extend((node.value.is_none() || conclusion.is_none()).then_some(place));
            pending.extend(
                node.premises.iter().filter(|_| is_open).map(|&premise| (premise, Some(place))),
            );
        }
        tree
    }
}

fn tree(mut replay: Machine, machine: &Machine, toggled: &BTreeSet<u64>) -> ProofTree {
    let terms = machine.code().terms();
    let mut proof = Proof { terms, nodes: Vec::new(), open: Vec::new(), latest: String::new() };
    proof.follow(&replay, replay.next_address());
    while replay.steps() < machine.steps() {
        let top = |machine: &Machine, skipped: usize| {
            machine.stack().values().iter().rev().nth(skipped).map(|&value| machine.brief(value))
        };
        let is_return = replay.next_op() == Op::Return;
        let leftover =
            if is_return { replay.store[replay.current()].leftover_arguments as usize } else { 0 };
        proof.latest = replay.step_told(|machine, _| top(machine, leftover)).unwrap_or_default();
        if replay.status() == Status::Running {
            proof.follow(&replay, replay.next_address());
        }
    }
    if machine.next_op() == Op::Halt {
        proof.add_if_constant(machine.code().entry.term, machine.store[machine.current()].number);
    }
    proof.unfolded(toggled)
}

/// `start` is a machine at step 0. `toggled` are the judgements that are the other way from usual.
pub fn table(start: Machine, machine: &Machine, toggled: &BTreeSet<u64>) -> Table {
    if machine.steps() > LONGEST_REPLAY {
        let caption = format!("Shown for the first {} steps only.", grouped(LONGEST_REPLAY));
        return Table::of_code(PanelId::Derivation, caption, 0, Vec::new());
    }
    let tree = tree(start, machine, toggled);
    let drawing = Diagram { whole: tree.whole(), folding: Some(Arc::new(tree)) };
    Table { drawing: Some(drawing), ..Table::of_code(PanelId::Derivation, CAPTION, 0, Vec::new()) }
}
