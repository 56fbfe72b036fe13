//! The names by which a lesson keeps the form of this picture.

use super::{Form, TreeView};
use crate::timeline::Fold;

pub fn names(view: &TreeView) -> Vec<Fold> {
    let name = |relation: usize| &view.program.predicates[relation].name;
    let subtrees = view.opened.iter().map(|step| format!("subtree {step}"));
    let forms =
        view.forms.iter().map(|(&relation, form)| format!("{} as {}", name(relation), form.name()));
    let asked =
        view.asked.map(|(relation, position)| format!("why {} {}", name(relation), position + 1));
    let all = view.folds_all.then(|| "fold all".to_owned());
    all.into_iter().chain(subtrees).chain(forms).chain(asked).map(Fold).collect()
}

pub fn arrange(view: &mut TreeView, folds: &[Fold]) {
    (view.opened, view.forms, view.asked) = Default::default();
    view.folds_all = Fold::is_among("fold all", folds);
    let relation =
        |name: &str| view.program.predicates.iter().position(|predicate| predicate.name == name);
    for fold in folds {
        match fold.0.split(' ').collect::<Vec<_>>()[..] {
            ["subtree", step] => view.opened.extend(step.parse::<u64>()),
            [name, "as", form] => view.forms.extend(
                relation(name).zip(Form::ALL.into_iter().find(|known| known.name() == form)),
            ),
            ["why", name, nth] => {
                view.asked =
                    relation(name).zip(nth.parse::<usize>().ok().and_then(|nth| nth.checked_sub(1)))
            }
            _ => {}
        }
    }
}
