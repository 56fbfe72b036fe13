//! The cases that a `match` has just tried.

use super::change::Change;
use super::panels::row;
use crate::frames::machine::{Event, Machine};
use crate::scene::{PanelId, Row, Table};

/// Of those before the one that fits.
const MOST_ROWS: u32 = 24;

pub fn table(change: &Change) -> Table {
    if !matches!(change.event, Some(Event::Matched { .. })) {
        return Table {
            is_on_request: true,
            ..Table::of_code(PanelId::Cases, "No case is chosen at this step.", 0, Vec::new())
        };
    }
    Table {
        is_log: true,
        ..Table::of_code(PanelId::Cases, "", 1, change.cases.clone()).headed(&["case", "tried"])
    }
}

/// The value can be read only until the next step, so these are made as the step is told.
pub fn rows(machine: &Machine, event: Event) -> Vec<Row> {
    let Event::Matched { subject, first, case: chosen } = event else { return Vec::new() };
    let verdict = |index| {
        let (_, case) = machine.code().written_case(index).filter(|(_, case)| !case.is_implicit)?;
        let verdict = if index == chosen {
            "✓ fits".to_owned()
        } else {
            format!("✗ {}", machine.misfit(case, subject).replace('`', ""))
        };
        let span = Some(case.span).filter(|&span| machine.code().program.elsewhere(span).is_none());
        Some(Row { span, ..row([machine.pattern_text(case), verdict], index == chosen) })
    };
    (first.max(chosen.saturating_sub(MOST_ROWS))..=chosen).filter_map(verdict).collect()
}
