//! The token's bits, by the definition that put them there.

use crate::intml::machine::Machine;
use crate::intml::syntax::Origin;
use crate::scene::Table;
use crate::source::listed;
use crate::views::holders::{Holding, ranking};

pub fn table(machine: &Machine) -> Table {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let Some(token) = memory.token else { return ranking(Vec::new(), "bit") };
    let (program, circuit) = (&executable.program, &executable.circuit);
    let mut holdings = Vec::<(Holding, Vec<&str>)>::new();
    for layer in circuit.stack(circuit.graph[token.wire].stack) {
        let held = memory.layers.get((token.base + layer.height) as usize);
        let Some((held, definition)) = held.zip(program.definition_around(layer.term)) else {
            continue;
        };
        if held.bits == 0 {
            continue;
        }
        let known = holdings.iter().position(|(holding, _)| holding.name == definition.name);
        let position = known.unwrap_or_else(|| {
            let is_own = program.origin(definition) == Origin::File;
            let span = if is_own { Some(definition.span) } else { layer.place };
            holdings.push((Holding::new(&definition.name, "", 0, span), Vec::new()));
            holdings.len() - 1
        });
        let (holding, variables) = &mut holdings[position];
        holding.amount = holding.amount.saturating_add(held.bits);
        let variable = layer.binder.map_or("an index", |binder| program.syntax.name(binder));
        variables.extend((!variables.contains(&variable)).then_some(variable));
    }
    let on_stack = holdings.into_iter().map(|(holding, variables)| Holding {
        what: listed(variables.into_iter().rev().map(str::to_owned), 4),
        ..holding
    });
    let receiver = &circuit.graph[circuit.reached(token.wire, token.flow)];
    let name =
        program.definition_around(receiver.at.term).map_or("", |definition| &definition.name);
    let message = Holding::new(name, "the message", token.message_bits, receiver.place);
    ranking(on_stack.chain([message]).collect(), "bit")
}
