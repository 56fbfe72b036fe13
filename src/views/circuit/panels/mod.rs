//! The tables beside the circuit.

pub mod bound;
pub mod dialogue;
pub mod holders;
pub mod inputs;
pub mod typing;

use std::sync::Arc;

use kurbo::Size;

use super::values::Values;
use super::{is_word, word};
use crate::intml::machine::{Last, Machine, Resume, Status};
use crate::intml::syntax::Class;
use crate::scene::{Diagram, Folding, PanelId, Row, Table};

const LONGEST_VALUE: usize = 600;
const MOST_ROWS: usize = 24;

fn row<const N: usize>(cells: [&str; N]) -> Row {
    Row { cells: cells.map(str::to_owned).into(), ..Row::default() }
}

/// A panel that is one drawing.
pub fn drawn(id: PanelId, drawing: impl Folding + 'static) -> Table {
    let whole = drawing.fit(Size::new(420.0, 300.0));
    Table { drawing: Some(Diagram { whole, folding: Some(Arc::new(drawing)) }), ..Table::new(id) }
}

/// Those that are rows alone.
pub fn tables(machine: &Machine) -> Vec<Table> {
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
        Some((name, Values::of(machine).written((variable.ty, value), reading, LONGEST_VALUE)))
    });
    named.take(MOST_ROWS).collect()
}
