//! Every call so far, as an outline. The machine keeps no such account, so the run is replayed.

use super::panels::row;
use crate::frames::machine::{Event, Exit, Machine, Phase, RecordKind};
use crate::scene::Table;
use crate::source::{counted, grouped};
use crate::timeline::Machine as _;
use crate::views::stack::PanelId;

const LONGEST_REPLAY: u64 = 10_000;
const LAST_CALLS: usize = 24;
const DEEPEST_INDENT: usize = 12;

struct Call {
    text: String,
    depth: usize,
    result: Option<String>,
    is_recalled: bool,
}

fn calls(mut replay: Machine, steps: u64) -> (Vec<Call>, Option<usize>) {
    let (mut calls, mut running, mut text) =
        (Vec::<Call>::new(), Vec::<usize>::new(), String::new());
    while replay.steps() < steps {
        let operation = replay.next_operation();
        replay.step_told(|machine, event| {
            let last = |after: u32| machine.brief(machine.stack().operands(after as usize + 1)[0]);
            let is_replacing = matches!(event, Event::Replacing { phase: None, .. });
            if matches!(
                event,
                Event::Called { .. }
                    | Event::Recalled
                    | Event::Replacing { phase: Some(Phase::Evaluated), .. }
            ) || (is_replacing && machine.code().features().has_tail_calls)
            {
                text = operation;
            }
            let result = match () {
                () if is_replacing => Some("↓".to_owned()),
                () if let Event::Popped { record, exit, .. } = event
                    && record.kind == RecordKind::Call =>
                {
                    Some(match exit {
                        Exit::Finished | Exit::Updated(_) => last(record.leftover_arguments),
                        Exit::Exception => format!("throws {}", last(0)),
                        Exit::Jump { .. } => "jumps out".to_owned(),
                    })
                }
                () => None,
            };
            if let Some(call) = running.pop_if(|_| result.is_some()) {
                calls[call].result = result;
            }
            let is_recalled = event == Event::Recalled;
            if is_recalled || is_replacing || matches!(event, Event::Called { .. }) {
                let (text, result) = (std::mem::take(&mut text), is_recalled.then(|| last(0)));
                calls.push(Call { text, depth: running.len(), result, is_recalled });
                running.extend((!is_recalled).then_some(calls.len() - 1));
            }
        });
    }
    (calls, running.pop())
}

/// `start` is a machine at step 0.
pub fn table(start: Machine, machine: &Machine) -> Table {
    if machine.steps() > LONGEST_REPLAY {
        let caption = format!("Shown for the first {} steps only.", grouped(LONGEST_REPLAY));
        return Table::of_code(PanelId::Calls, caption, 0, Vec::new());
    }
    let (calls, current) = calls(start, machine.steps());
    let first = calls.len().saturating_sub(LAST_CALLS);
    let shallowest = calls[first..].iter().map(|call| call.depth).min().unwrap_or(0);
    let rows = calls.iter().enumerate().skip(first).map(|(index, call)| {
        let indent = "│".repeat(DEEPEST_INDENT.min(call.depth - shallowest));
        let result = call.result.as_ref().map_or(String::new(), |result| {
            format!("{}{result}", if call.is_recalled { "✓ " } else { "" })
        });
        row([format!("{indent}{}", call.text), result], current == Some(index))
    });
    let caption = format!(
        "{} so far{}.",
        counted(calls.len() as u64, "call"),
        if first > 0 { "; these are the last" } else { "" }
    );
    Table::of_code(PanelId::Calls, caption, 0, rows.collect()).headed(&["call", "result"])
}
