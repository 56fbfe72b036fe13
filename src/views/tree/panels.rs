//! The tables beside the tree.

use super::{Part, TreeView, labels, passes, relation};
use crate::scene::{PanelId, Row, RowState, Table};
use crate::sky::machine::{Event, Failure, Machine, Premise};
use crate::sky::program::{Choosing, RuleId};
use crate::source::grouped;

const MOST_ROWS: usize = 16;
const MOST_TABLES: usize = 8;

pub fn tables(view: &TreeView, machine: &Machine) -> Vec<Table> {
    let program = machine.program();
    let relations = |ids: &mut dyn Iterator<Item = usize>| {
        ids.take(MOST_TABLES).map(|id| relation::table(view, machine, id)).collect::<Vec<_>>()
    };
    let mut tables = relations(&mut program.shown());
    tables.splice(tables.len().min(1)..tables.len().min(1), why(view, machine));
    if !machine.database.iterators.is_empty() && machine.control.event != Event::Exhausted {
        tables.push(stack(machine));
        tables.extend(managers(machine));
    }
    tables.push(passes::table(machine));
    tables.extend(relations(
        &mut (0..program.predicates.len()).filter(|&id| program.predicates[id].section.is_none()),
    ));
    tables
}

fn explanation(
    view: &TreeView,
    machine: &Machine,
    (id, title): (PanelId, String),
    rule: RuleId,
    premises: &[Premise],
) -> Table {
    let direct =
        premises.iter().filter(|premise| !matches!(premise, Premise::Choice(_))).map(|premise| {
            let key = if let Premise::Tuple { relation, position } = *premise {
                Some(Part::Tuple(relation, position).key())
            } else {
                None
            };
            Row {
                cells: vec!["since".to_owned(), labels::premise(machine, premise)],
                key,
                toggles: key.is_some(),
                ..Row::default()
            }
        });
    let choices =
        machine.choices_behind(premises).into_iter().rev().take(MOST_ROWS).map(|depth| Row {
            cells: vec!["chose".to_owned(), labels::choice(machine, depth)],
            key: Some(Part::Choice(machine.database.iterators[depth].tally.steps).key()),
            ..Row::default()
        });
    Table::of_code(
        id,
        format!("Line {}: {}", view.lines[rule], machine.program().plain.rules[rule]),
        1,
        direct.chain(choices).collect(),
    )
    .titled(title)
}

fn why(view: &TreeView, machine: &Machine) -> Vec<Table> {
    let mut tables = Vec::new();
    if let Event::Failed { failure: Failure::Rule(rule), .. } = machine.control.event {
        tables.push(explanation(
            view,
            machine,
            (PanelId::Failure, PanelId::Failure.title()),
            rule,
            &machine.failure_premises(rule),
        ));
    }
    let holds = |&(relation, position): &(usize, usize)| {
        machine.database.relations.get(relation).is_some_and(|tuples| position < tuples.len())
    };
    if let Some((relation, position)) = view.asked.filter(holds) {
        let title = format!(
            "Why {} holds",
            labels::premise(machine, &Premise::Tuple { relation, position })
        );
        tables.push(match machine.derivation(relation, position) {
            Some((rule, premises)) => {
                explanation(view, machine, (PanelId::Why, title), rule, &premises)
            }
            None => Table::of_code(PanelId::Why, "It is a fact of the input.", 0, Vec::new())
                .titled(title),
        });
    }
    tables
}

fn iterator_row(machine: &Machine, depth: usize, mut cells: Vec<String>) -> Row {
    let iterator = &machine.database.iterators[depth];
    cells.push(labels::progress(iterator));
    let state = if iterator.tally.steps == machine.control.tally.steps {
        RowState::Marked
    } else {
        RowState::Plain
    };
    Row { cells, state, key: Some(Part::Choice(iterator.tally.steps).key()), ..Row::default() }
}

fn stack(machine: &Machine) -> Table {
    let depths = (0..machine.database.iterators.len()).rev().take(MOST_ROWS);
    let caption = format!(
        "{} on the stack, the top one first.",
        grouped(machine.database.iterators.len() as u64)
    );
    Table::of_code(
        PanelId::Iterators,
        caption,
        0,
        depths
            .map(|depth| iterator_row(machine, depth, vec![labels::choice(machine, depth)]))
            .collect(),
    )
    .headed(&["choice", "so far"])
}

fn managers(machine: &Machine) -> Vec<Table> {
    let (program, database) = (machine.program(), &machine.database);
    let in_use = program
        .managers
        .iter()
        .zip(&database.tables)
        .zip(1..)
        .filter(|((_, splits), _)| splits.len() > 0)
        .take(MOST_TABLES);
    let tables = in_use.map(|((manager, splits), nth)| {
        let rows = (splits.len().saturating_sub(MOST_ROWS)..splits.len()).map(|position| {
            let depth = splits.births[position].by as usize;
            let answer = labels::answer(machine, &database.iterators[depth], true);
            iterator_row(
                machine,
                depth,
                vec![program.write_all(splits.tuple(position), ","), answer],
            )
        });
        let title = match manager.choosing {
            Choosing::Guess(relation) => format!("CO*[{}]", program.predicates[relation].name),
            Choosing::Iterator { .. } => {
                program.plain.rules[manager.rule].body[manager.literal].to_string()
            }
        };
        Table::of_code(
            PanelId::Manager(nth),
            if manager.split_arity > 0 { "Each split value, and its choice." } else { "" },
            1,
            rows.collect(),
        )
        .titled(title)
        .headed(&[if manager.split_arity > 0 { "for" } else { "" }, "choice", "so far"])
    });
    tables.collect()
}
