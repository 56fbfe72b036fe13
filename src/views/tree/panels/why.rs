//! Why a node fails, why a tuple holds, and why one does not.

use std::sync::Arc;

use super::MOST_ROWS;
use crate::scene::{Diagram, PanelId, Reference, Row, Switch, Table};
use crate::sky::goals::Goal;
use crate::sky::machine::pruned::Refutation;
use crate::sky::machine::{Fact, Obstruction, Premise, State};
use crate::views::proof_tree::{Judgement, ProofTree};
use crate::views::tree::items::{Item, Status};
use crate::views::tree::keys::Part;
use crate::views::tree::{TreeView, choices, keys, sentence};

/// What lies beyond them is folded, and a click makes it the root.
const MOST_JUDGEMENTS: usize = 24;

fn item(view: &TreeView, state: &State, premise: &Premise) -> Result<Item, String> {
    let item = match premise {
        Premise::Tuple(fact) => Item::of(state, &view.names, fact, Status::Proposed),
        Premise::Absence { relation, pattern } => {
            Item::new(state, &view.names, *relation, pattern.clone(), Status::Absent)
        }
        Premise::Choice(choice) => return Err(choices::wording(state, &view.names, choice).whole),
    };
    view.remember([&item]);
    Ok(item)
}

fn text(view: &TreeView, state: &State, premise: &Premise) -> String {
    item(view, state, premise).map_or_else(|choice| choice, |item| item.text)
}

pub fn failure(view: &TreeView, state: &State) -> Option<Table> {
    let row = |premise: &Premise| match item(view, state, premise) {
        Ok(item) => {
            let source = match premise {
                Premise::Tuple(fact) if state.is_given(fact) => "is input".to_owned(),
                Premise::Tuple(fact) => state
                    .derivation(fact)
                    .map_or(String::new(), |own| format!("by line {}", view.names.lines[own.rule])),
                _ => "is absent".to_owned(),
            };
            let (key, reference) = (Some(item.key), Some(Reference::Tuple(item.key)));
            Row {
                toggles: item.fact().is_some(),
                cells: vec![item.text.trim_start_matches("no ").to_owned(), source],
                key,
                reference,
                ..Row::default()
            }
        }
        Err(choice) => Row { cells: vec![choice, "was chosen".to_owned()], ..Row::default() },
    };
    Some(match state.searcher.refutation()? {
        Refutation::Rule(clash) => {
            let comparisons =
                sentence::comparisons(state, &view.names, &clash.instance).into_iter();
            let comparisons = comparisons
                .map(|own| Row { cells: vec![own, "is true".to_owned()], ..Row::default() });
            let rows = sentence::grounds(state, &clash)
                .0
                .iter()
                .take(MOST_ROWS)
                .map(row)
                .chain(comparisons)
                .collect();
            let title = format!("Why line {} fires", view.names.lines[clash.instance.rule]);
            Table::of_code(PanelId::Failure, "", 0, rows).titled(title)
        }
        Refutation::NoValue(values) => {
            let rows = values.iter().take(MOST_ROWS).map(|(choice, clash)| {
                let own = choices::proposed(state, choice);
                let others = clash.iter().flat_map(|clash| sentence::grounds(state, clash).0);
                let others = others.filter(
                    |premise| !matches!(premise, Premise::Tuple(fact) if own.contains(fact)),
                );
                let line = clash.as_ref().map_or(String::new(), |clash| {
                    view.names.lines[clash.instance.rule].to_string()
                });
                let partners =
                    others.map(|premise| text(view, state, &premise)).collect::<Vec<_>>().join(" ");
                Row {
                    cells: vec![choices::wording(state, &view.names, choice).whole, line, partners],
                    ..Row::default()
                }
            });
            Table::of_code(PanelId::Failure, "", 2, rows.collect()).headed(&[
                "ruled out",
                "by line",
                "with",
            ])
        }
        Refutation::Guess { .. } | Refutation::Paradox(_) => return None,
    })
}

fn proof(view: &TreeView, state: &State, fact: &Fact) -> ProofTree {
    let (mut judgements, mut premises) =
        (Vec::<Judgement>::new(), vec![Premise::Tuple(fact.clone())]);
    while let Some(premise) = premises.get(judgements.len()).cloned() {
        let (instance, rule) = match &premise {
            Premise::Tuple(fact) if state.is_given(fact) => (None, "input"),
            Premise::Tuple(fact) => (state.derivation(fact), "derived"),
            Premise::Absence { .. } => (None, "absent"),
            Premise::Choice(_) => (None, "chosen"),
        };
        let mut own = instance.as_ref().map(|own| state.premises(own)).unwrap_or_default();
        let is_folded =
            !own.is_empty() && premises.len() > 1 && premises.len() + own.len() > MOST_JUDGEMENTS;
        own.retain(|_| !is_folded);
        let item = item(view, state, &premise);
        judgements.push(Judgement {
            key: item.as_ref().map_or_else(keys::other, |item| item.key),
            context: String::new(),
            turnstile: None,
            code: String::new(),
            claim: item.map_or_else(|choice| choice, |item| item.text),
            is_proved: true,
            rule: instance
                .map_or(rule.into(), |own| format!("line {}", view.names.lines[own.rule]).into()),
            premises: (premises.len()..premises.len() + own.len()).collect(),
            is_folded,
        });
        premises.extend(own);
    }
    ProofTree { judgements, path: vec![0], cut_levels: 0 }
}

/// The goal at which a rule stops, with the values that it has by then.
fn stop(
    view: &TreeView,
    state: &State,
    Obstruction { instance, goal, is_sure, .. }: &Obstruction,
) -> (String, Option<Item>) {
    let (program, rule) = (state.program, &state.program.rules[instance.rule]);
    let value = |register: &u32| instance.registers[*register as usize];
    let about = |relation, pattern, words: &str| {
        let item = Item::new(state, &view.names, relation, pattern, Status::Holds);
        (words.replace("{}", &item.text), Some(item))
    };
    let written = |register| value(register).map_or("_".to_owned(), |own| program.write(own));
    match goal.map(|goal| &rule.goals.body[goal]) {
        None => ("nowhere: it has yet to be applied".to_owned(), None),
        Some(_) if !is_sure => ("there are too many ways to try them all".to_owned(), None),
        Some(Goal::Holds(atom, columns)) => {
            about(rule.relations[*atom], columns.iter().map(value).collect(), "there is no {}")
        }
        Some(Goal::Lacks(atom, places)) => about(
            rule.relations[*atom],
            places.iter().map(|own| value(own.as_ref()?)).collect(),
            "{} holds",
        ),
        Some(Goal::Interval { ends, member, holds }) => {
            let [low, high] = ends.each_ref().map(|end| {
                state.value(instance, end).map_or("_".to_owned(), |own| program.write(own))
            });
            (
                format!(
                    "{} is {} {{{low}..{high}}}",
                    written(member),
                    if *holds { "not in" } else { "in" }
                ),
                None,
            )
        }
        Some(Goal::Compare(comparison, sides)) => match sides
            .each_ref()
            .map(|side| state.value(instance, side))
        {
            [Some(left), Some(right)] => (
                format!("{} {comparison} {} is false", program.write(left), program.write(right)),
                None,
            ),
            _ => ("its arithmetic has no value".to_owned(), None),
        },
        Some(Goal::Choice { literal, split, members }) => {
            match rule.managers[*literal].and_then(|own| program.managers[own].guessed()) {
                Some(relation) => about(relation, split.iter().map(value).collect(), "{} holds"),
                None => (
                    format!(
                        "its iterator has not chosen {}",
                        members.iter().map(written).collect::<Vec<_>>().join(",")
                    ),
                    None,
                ),
            }
        }
    }
}

/// For the tuple that the user has clicked.
pub fn asked(view: &TreeView, state: &State) -> Option<Table> {
    let table = reason(view, state, view.asked.as_ref()?.fact(state)?);
    Some(Table {
        switches: vec![Switch { key: Part::CloseReason.key(), label: "close", is_on: false }],
        ..table
    })
}

fn reason(view: &TreeView, state: &State, fact: Fact) -> Table {
    let name = view.names.fact(state.program, &fact);
    if state.position(&fact).is_some() {
        let tree = proof(view, state, &fact);
        let drawing = Some(Diagram { whole: tree.whole(), folding: Some(Arc::new(tree)) });
        let caption = "Each tuple stands under those that it follows from.".to_owned();
        return Table {
            drawing,
            caption,
            ..Table::new(PanelId::Why).titled(format!("Why {name} holds"))
        };
    }
    let row = |found: Obstruction| {
        let (words, item) = stop(view, state, &found);
        view.remember(&item);
        let mut passed = state.premises_among(&found.instance, &found.passed);
        passed.dedup();
        let passed =
            passed.iter().map(|premise| text(view, state, premise)).collect::<Vec<_>>().join(" ");
        Row {
            cells: vec![view.names.lines[found.instance.rule].to_string(), passed, words],
            key: item.as_ref().map(|own| own.key),
            toggles: item.is_some_and(|own| own.fact().is_some()),
            span: Some(state.program.plain.rules[found.instance.rule].span),
            ..Row::default()
        }
    };
    let rows: Vec<_> = state.obstructions(&fact).into_iter().take(MOST_ROWS).map(row).collect();
    let caption = if rows.is_empty() {
        "It is not in the input, and no rule has a head that fits it."
    } else {
        ""
    };
    let table = Table::of_code(PanelId::Why, caption, 2, rows).headed(&[
        "line",
        "gets past",
        "and stops, since",
    ]);
    table.titled(format!("Why {name} does not hold"))
}
