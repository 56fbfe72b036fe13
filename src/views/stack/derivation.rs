//! The proof tree of `env ▷ e ⇒ v`, from the judgement in hand down to the root.
//!
//! The open judgements are the terms around each record's instruction. Their finished premises are
//! folded to one line, and get their values from the temporaries and cells.

use super::panels::row;
use crate::frames::code::{Address, Op, Pending};
use crate::frames::core::{Binary, Term, TermId, Unary};
use crate::frames::machine::{Machine, Value};
use crate::frames::notation::Precedence;
use crate::scene::{Key, Row, Table};

const MOST_ROWS: usize = 48;
const LONGEST_CODE: usize = 120;
const MOST_PREMISES: usize = 6;

fn rule(term: &Term, premise: usize) -> &'static str {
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
        Term::If { .. } => ["If", "If-true", "If-false"][premise.min(2)],
        Term::Let(group, _) => {
            if group.recursive {
                "Letrec"
            } else {
                "Let"
            }
        }
        Term::Function(function) => {
            if function.own_name.is_some() {
                "RecFun"
            } else {
                "Fun"
            }
        }
        _ => "Apply",
    }
}

struct Proof<'a> {
    machine: &'a Machine,
    rows: Vec<Row>,
    /// The record in which the judgement in hand is made, and the end of its unplaced temporaries.
    depth: usize,
    unplaced: usize,
}

impl Proof<'_> {
    fn judgement(&mut self, term: TermId, value: Option<Value>) {
        let number = self.machine.store[self.machine.stack.records()[self.depth]].number;
        let code = self.machine.code().terms().print(term, Precedence::Open, LONGEST_CODE);
        let result =
            format!("⇒ {}", value.map_or("?".to_owned(), |value| self.machine.brief(value)));
        let is_in_hand =
            value.is_none() && self.rows.iter().all(|row| row.state == Default::default());
        self.rows.push(Row {
            key: Some(Key(number)),
            ..row([format!("ρ{number} ▷ {code}"), result], is_in_hand)
        });
    }

    fn take(&mut self, count: usize) -> Vec<Value> {
        let start = self.unplaced.saturating_sub(count);
        self.machine.stack.temporaries()[start..std::mem::replace(&mut self.unplaced, start)]
            .to_vec()
    }

    /// The cells of the record in hand, which is then left for the one under it.
    fn leave(&mut self) -> Vec<Value> {
        let id = self.machine.stack.records()[self.depth];
        let record = &self.machine.store[id];
        self.depth -= 1;
        self.unplaced = (record.first_temporary - record.leftover_arguments) as usize;
        self.machine.store.cells(id).to_vec()
    }

    /// Concludes `term` from premises whose values are known, and from the one above if it is open.
    fn conclude(
        &mut self,
        term: TermId,
        known: impl Iterator<Item = (TermId, Value)>,
        premise: usize,
    ) {
        known.take(MOST_PREMISES).for_each(|(child, value)| self.judgement(child, Some(value)));
        let name = rule(&self.machine.code().terms()[term], premise);
        self.rows.push(row(["─".repeat(16), name.to_owned()], false));
        self.judgement(term, None);
    }

    /// The judgements of one body, of which the innermost is at `address`. `given` are the cells of
    /// the call that it waits for.
    fn body(&mut self, address: Address, given: Option<Vec<Value>>) {
        let (code, terms) = (self.machine.code(), self.machine.code().terms());
        let (site, op) = (code.site(address), code.ops[address as usize]);
        let context = code.context(site.context);
        let mut judgements = std::iter::successors(site.judgement, |&inner| {
            code.judgements[inner as usize].conclusion
        });
        let Some(mut above) = judgements.next() else {
            let record = &self.machine.store[self.machine.stack.records()[self.depth]];
            let body = if op == Op::Return {
                terms[code.routine(record.shape).term].children()[0]
            } else {
                code.entry.term
            };
            if matches!(context.pending, Pending::Result) {
                let result = self.take(1).pop();
                self.judgement(body, result);
            }
            return;
        };
        let inner = code.judgements[above as usize].term;
        let children = terms[inner].children();
        let known: Vec<_> = match (given, self.machine.next_op()) {
            (Some(cells), _) if cells.len() + 1 == children.len() => {
                children[1..].iter().copied().zip(cells).collect()
            }
            (Some(_), _) => Vec::new(),
            (None, Op::Leave) => {
                let result = self.take(1).pop();
                self.judgement(children[children.len() - 1], result);
                children.iter().copied().zip(self.leave()).collect()
            }
            (None, Op::Call { arguments, .. }) => {
                let operands = self.take(arguments as usize + 1);
                children.iter().copied().rev().zip(operands.into_iter().rev()).rev().collect()
            }
            (None, _) => {
                children.iter().copied().zip(self.take(context.evaluated as usize)).collect()
            }
        };
        self.conclude(inner, known.into_iter(), 0);
        for index in judgements.take(MOST_ROWS) {
            let term = code.judgements[index as usize].term;
            let children = terms[term].children();
            let premise = code.judgements[above as usize].position as usize;
            let values = match terms[term] {
                Term::If { .. } => {
                    (premise > 0).then_some(Value::Bool(premise == 1)).into_iter().collect()
                }
                Term::Let(..) if premise + 1 == children.len() => self.leave(),
                _ => self.take(premise),
            };
            self.conclude(term, children.into_iter().zip(values), premise);
            above = index;
        }
    }
}

pub fn table(machine: &Machine) -> Table {
    let depth = machine.stack.records().len() - 1;
    let mut proof =
        Proof { machine, rows: Vec::new(), depth, unplaced: machine.temporaries_at(depth).end };
    proof.body(machine.next_address(), None);
    loop {
        let record = &machine.store[machine.stack.records()[proof.depth]];
        if proof.rows.len() >= MOST_ROWS || !machine.code().is_function(record.shape) {
            break;
        }
        let cells = proof.leave();
        proof.body(record.return_point, Some(cells));
    }
    let cut =
        if proof.rows.len() >= MOST_ROWS { " The part near the root is left out." } else { "" };
    proof.rows.truncate(MOST_ROWS);
    let caption = format!(
        "ρn is the environment of record #n. Premises stand above their rule, and finished ones are folded to a line.{cut}"
    );
    Table::of_code("Derivation", caption, 0, proof.rows)
}
