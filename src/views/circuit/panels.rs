//! The tables beside the circuit.

use super::layout::Layout;
use super::speech::Speech;
use super::{is_word, values, word};
use crate::intml::machine::{Last, Machine, Resume, Status, Token};
use crate::intml::reading::Reading;
use crate::intml::syntax::Class;
use crate::intml::types::Flow;
use crate::scene::{PanelId, Row, RowState, Table};
use crate::source::{counted, grouped, shortened};

const LONGEST_VALUE: usize = 600;
const MOST_ROWS: usize = 24;

fn row<const N: usize>(cells: [&str; N]) -> Row {
    Row { cells: cells.map(str::to_owned).into(), ..Row::default() }
}

pub fn tables(machine: &Machine, layout: &Layout) -> Vec<Table> {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let mut tables = Vec::new();
    if is_word(executable) && !memory.spelt.is_empty() {
        let (bits, number) = word(machine);
        let unknown = if matches!(memory.status, Status::Done(_)) { "" } else { "…" };
        tables.push(Table::of_code(
            PanelId::Word,
            "",
            1,
            vec![row(["bits", &format!("{unknown}{bits}")]), row(["number", &number.to_string()])],
        ));
    }
    if memory.status != Status::Travelling
        && (memory.frames.len() > 1 || executable.definition().class == Class::Working)
    {
        let variables = variables(machine, memory.frames.len() - 1);
        let rows: Vec<_> =
            variables.iter().map(|(name, value)| row([name, &format!("= {value}")])).collect();
        tables.push(Table::of_code(
            PanelId::Environment,
            if rows.is_empty() { "No variable is in scope." } else { "" },
            1,
            rows,
        ));
    }
    if !layout.links.is_empty() {
        tables.extend([dialogue(machine, layout), token(machine)]);
    }
    if !memory.printed.is_empty() {
        let mut pieces: Vec<_> = machine.printed().rev().take(2000).collect();
        pieces.reverse();
        let text = pieces.concat();
        let mut rows: Vec<_> = text.lines().rev().take(MOST_ROWS).map(|line| row([line])).collect();
        rows.reverse();
        tables.push(Table::of_code(PanelId::Output, "", 0, rows));
    }
    tables
}

/// The names in scope in a frame, innermost first, with their values.
pub fn variables(machine: &Machine, depth: usize) -> Vec<(String, String)> {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let address = match (
        memory.frames.get(depth + 1).map(|callee| callee.resume),
        memory.status,
        memory.last,
    ) {
        (Some(Resume::Caller { after, .. }), ..) => after - 1,
        (_, Status::Done(_), Last::Instruction(last)) => last,
        _ => memory.next,
    };
    let in_scope = executable.code.in_scope(executable.code.sites[address as usize].scope);
    let named = in_scope.filter_map(|variable| {
        let name = executable.program.syntax[variable.binder].name.clone()?;
        let value = memory.read_in(memory.frames[depth].base, variable.value);
        let reading = executable.program.readings.binder(variable.binder);
        Some((name, values::written(machine, variable.ty, value, reading, LONGEST_VALUE)))
    });
    named.take(MOST_ROWS).collect()
}

fn dialogue(machine: &Machine, layout: &Layout) -> Table {
    let crossings = machine.journal.latest(layout.links.iter().map(|link| link.stop));
    let rows = crossings.iter().filter_map(|&(wire, crossing)| {
        let link = layout.stop_on(wire)?;
        let sender = &layout.units[link.ends[crossing.flow.reversed() as usize]];
        let said = Speech::of(machine, wire, crossing.flow, crossing.message).short();
        let is_new = crossing.step == crate::timeline::Machine::steps(machine);
        let sign = if crossing.flow == Flow::Question { "▶" } else { "●" };
        let state = if is_new { RowState::Marked } else { RowState::Plain };
        Some(Row {
            state,
            key: Some(link.key),
            ..row([sign, &shortened(&sender.title, 12), &said])
        })
    });
    Table::of_code(
        PanelId::Dialogue,
        if crossings.is_empty() {
            "Nothing has been said yet."
        } else {
            "Who said what, the latest first."
        },
        2,
        rows.collect(),
    )
    .headed(&["", "from", "message"])
}

fn token(machine: &Machine) -> Table {
    let (executable, memory) = (machine.executable(), &machine.memory);
    let bound = executable
        .bound()
        .map_or("There is no bound: a wire holds a function.".to_owned(), |bits| {
            format!("The token's bound is {}.", grouped(bits))
        });
    let Some(Token { wire, flow, message, base, stack_bits, message_bits, waiting_bits, .. }) =
        memory.token
    else {
        return Table::of_code(
            PanelId::Token,
            format!("No token is on its way. {bound}"),
            1,
            Vec::new(),
        );
    };
    let wire = &executable.circuit.graph[wire];
    let mut rows =
        vec![row(["message", &values::message(machine, wire, flow, message, LONGEST_VALUE)])];
    rows.extend(executable.circuit.stack(wire.stack).take(MOST_ROWS).filter_map(|layer| {
        let held = memory.layers.get((base + layer.height) as usize)?;
        let name = layer.binder.map_or("index", |binder| executable.program.syntax.name(binder));
        // What is free to keep and has no name tells nothing.
        let is_telling =
            executable.types[layer.ty].ranks != Some(1) || !matches!(name, "index" | "_");
        let readings = &executable.program.readings;
        let reading = layer.binder.map_or(Reading::Unknown, |binder| readings.binder(binder));
        is_telling.then(|| {
            row([name, &values::written(machine, layer.ty, held.value, reading, LONGEST_VALUE)])
        })
    }));
    let size = counted(stack_bits.saturating_add(message_bits), "bit");
    let waiting = match waiting_bits {
        0 => String::new(),
        bits => format!(" Tokens that wait for it hold {} more.", grouped(bits)),
    };
    Table::of_code(
        PanelId::Token,
        format!("{size}: its message, then its stack from the top.{waiting} {bound}"),
        1,
        rows,
    )
    .headed(&["field", "value"])
}
