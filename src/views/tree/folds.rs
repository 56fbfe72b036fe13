//! The names by which a lesson keeps the form of this picture.

use serde_json::Value as Json;

use super::TreeView;
use super::forms::Drawn;
use crate::sky::machine::{Fact, State};
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::sky::syntax::Constant;
use crate::timeline::Fold;

/// The tuple that the user wants explained.
#[derive(Clone, Debug, PartialEq)]
pub enum Asked {
    Fact(Fact),
    /// Whichever is at this position of its relation.
    Position(RelationId, usize),
}

impl Asked {
    pub fn fact(&self, state: &State) -> Option<Fact> {
        match *self {
            Self::Fact(ref fact) => Some(fact.clone()),
            Self::Position(relation, position) => {
                (position < state.relation(relation).len()).then(|| state.fact(relation, position))
            }
        }
    }
}

pub fn names(view: &TreeView) -> Vec<Fold> {
    let (program, name) =
        (&view.program, |relation: usize| &view.program.predicates[relation].name);
    let subtrees = view.opened.iter().map(|step| format!("subtree {step}"));
    let drawn =
        view.drawn.iter().map(|(&relation, own)| format!("{} as {}", name(relation), own.name()));
    let asked = view.asked.as_ref().map(|asked| match asked {
        Asked::Position(relation, position) => format!("why {} {}", name(*relation), position + 1),
        Asked::Fact(Fact { relation, tuple }) => {
            let values = tuple.iter().map(|&value| match program.symbols.constant(value) {
                Constant::Integer(number) => Json::from(number),
                Constant::Symbol(symbol) => Json::from(symbol),
            });
            format!("why {} {}", name(*relation), values.collect::<Json>())
        }
    });
    let all = view.folds_all.then(|| "fold all".to_owned());
    let leaf = (view.leaf > 0).then(|| format!("solution {}", view.leaf + 1));
    all.into_iter().chain(subtrees).chain(drawn).chain(asked).chain(leaf).map(Fold).collect()
}

/// From a name, and the values as a list in JSON.
fn fact(program: &Program, name: &str, values: &str) -> Option<Fact> {
    let value = |json: Json| match json {
        Json::String(symbol) => program.symbols.find(&symbol),
        other => {
            Some(crate::sky::value::Value(other.as_i64()?)).filter(|own| own.integer().is_some())
        }
    };
    let tuple: Vec<_> = serde_json::from_str::<Vec<Json>>(values)
        .ok()?
        .into_iter()
        .map(value)
        .collect::<Option<_>>()?;
    let relation =
        program.predicates.iter().position(|own| own.name == name && own.arity == tuple.len())?;
    Some(Fact { relation, tuple })
}

pub fn arrange(view: &mut TreeView, folds: &[Fold]) {
    (view.opened, view.drawn, view.asked, view.leaf) = Default::default();
    view.folds_all = Fold::is_among("fold all", folds);
    let relation =
        |name: &str| view.program.predicates.iter().position(|predicate| predicate.name == name);
    let from_one = |nth: &str| nth.parse::<u64>().ok()?.checked_sub(1);
    for fold in folds {
        match fold.0.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["subtree", step] => view.opened.extend(step.parse::<u64>()),
            ["solution", nth] => view.leaf = from_one(nth).unwrap_or(0),
            [name, "as", form]
                if let Some(drawn) = Drawn::ALL.into_iter().find(|own| own.name() == form) =>
            {
                view.drawn.extend(relation(name).map(|own| (own, drawn)));
            }
            ["why", name, which] => {
                let by_position =
                    || Some(Asked::Position(relation(name)?, from_one(which)? as usize));
                view.asked = fact(&view.program, name, which).map(Asked::Fact).or_else(by_position);
            }
            _ => {}
        }
    }
}
