//! The bits of the tokens and of working memory, by the definition that put them there.

use std::collections::HashMap;

use crate::intml::kept::Item;
use crate::intml::machine::Machine;
use crate::intml::program::Program;
use crate::intml::syntax::{Origin, TermId};
use crate::scene::Table;
use crate::source::{Span, listed};
use crate::views::circuit::fields::Contents;
use crate::views::holders::{Holding, ranking};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Store {
    Token,
    WaitingToken,
    WorkingMemory,
}

/// One row for each definition and store, with the names of what it holds there.
struct Rows<'a> {
    program: &'a Program,
    rows: Vec<(Store, Holding, Vec<String>)>,
}

impl<'a> Rows<'a> {
    fn holder(&self, term: TermId, place: Option<Span>) -> (&'a str, Option<Span>) {
        match self.program.definition_around(term) {
            Some(own) if self.program.origin(own) == Origin::File => (&own.name, Some(own.span)),
            Some(other) => (&other.name, place),
            None => ("the message sent", None),
        }
    }

    fn add(&mut self, store: Store, term: TermId, place: Option<Span>, what: &str, bits: u64) {
        if bits == 0 {
            return;
        }
        let (name, span) = self.holder(term, place);
        let known = self.rows.iter().position(|row| row.0 == store && row.1.name == name);
        let position = known.unwrap_or_else(|| {
            self.rows.push((store, Holding::new(name, "", 0, span), Vec::new()));
            self.rows.len() - 1
        });
        let (_, holding, names) = &mut self.rows[position];
        holding.amount = holding.amount.saturating_add(bits);
        names.extend((!names.iter().any(|own| own == what)).then(|| what.to_owned()));
    }

    fn into_holdings(self) -> impl Iterator<Item = Holding> {
        self.rows.into_iter().map(|(store, holding, names)| {
            let names = listed(names.into_iter(), 6);
            let what = match store {
                Store::Token => names,
                Store::WaitingToken => format!("waiting token: {names}"),
                Store::WorkingMemory => format!("working memory: {names}"),
            };
            Holding { what, ..holding }
        })
    }
}

pub fn table(machine: &Machine) -> Table {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let (program, circuit) = (&*executable.program, &executable.circuit);
    let (mut rows, mut message) = (Rows { program, rows: Vec::new() }, None);
    let mut tokens = memory.tokens().peekable();
    while let Some(token) = tokens.next() {
        let store = if tokens.peek().is_some() { Store::WaitingToken } else { Store::Token };
        let Contents { fields, tag_bits, told_bits } = Contents::of_token(machine, token);
        for field in &fields {
            rows.add(store, field.term, field.place, &field.name, field.bits);
        }
        let receiver = &circuit.graph[circuit.reached(token.wire, token.flow)];
        let bits = tag_bits.saturating_add(told_bits);
        if store == Store::Token {
            let (name, _) = rows.holder(receiver.at.term, None);
            message = Some(Holding::new(name, "the message and its tags", bits, receiver.place));
        } else {
            rows.add(store, receiver.at.term, receiver.place, "its message", bits);
        }
    }
    // A deep stack has many frames but few kinds of item, and finding a definition takes time.
    let (mut items, mut positions) = (Vec::new(), HashMap::new());
    for (kept, bits) in machine.working_memory() {
        let what = match (kept.binder, kept.item) {
            (Some(binder), _) => program.syntax.name(binder),
            (None, Item::Value(..)) => "a value in use",
            (None, Item::Closure) => "a closure",
            (None, Item::Application) => "a pending call",
        };
        let position = *positions.entry((kept.term, what)).or_insert_with(|| {
            items.push((kept.term, what, 0_u64));
            items.len() - 1
        });
        items[position].2 = items[position].2.saturating_add(bits);
    }
    for (term, what, bits) in items {
        rows.add(Store::WorkingMemory, term, program.place(term), what, bits);
    }
    ranking(rows.into_holdings().chain(message).collect(), "bit")
}
