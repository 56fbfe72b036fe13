//! The tree's layout, sentences and tables.

use std::collections::HashMap;

use proptest::prelude::*;

use super::{Part, TreeView};
use crate::language::Language;
use crate::samples::SAMPLES;
use crate::scene::{Glyph, Node, NodeKind, Picture};
use crate::sky::machine::Event;
use crate::sky::tests::{program, read, sample, view};
use crate::testing::seeded;
use crate::timeline::{Machine, Subject};

fn pictures(view: &TreeView, most: u64) -> Vec<Picture> {
    let mut machine = view.start();
    std::iter::from_fn(|| {
        (!machine.halted() && machine.steps() < most).then(|| view.step_and_picture(&mut machine))
    })
    .collect()
}

fn rows(picture: &Picture, title: &str) -> Vec<String> {
    let table = picture.tables.iter().find(|table| table.title.starts_with(title)).expect(title);
    table.rows.iter().map(|row| row.cells.join(" ").trim().to_owned()).collect()
}

fn choices(picture: &Picture) -> impl Iterator<Item = &Node> {
    picture.scene.nodes().filter(|node| node.handle.step.is_some_and(|step| step > 0))
}

fn check_layout(view: &TreeView) {
    for picture in pictures(view, 330) {
        assert_eq!(picture.scene.audit(), Ok(()), "{:?}", picture.story);
    }
}

#[test]
fn the_samples_are_laid_out_soundly() {
    SAMPLES
        .iter()
        .filter(|sample| sample.language == Language::Sky)
        .for_each(|sample| check_layout(&view(sample.text)));
    check_layout(&view(&sample("queens.sky").replace("k = 4.", "k = 15.")));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_searches_are_laid_out_soundly(text in program()) {
        if read(&text).is_some() {
            check_layout(&view(&text));
        }
    }
}

#[test]
fn a_small_tree_is_shown_whole_and_no_node_moves() {
    let (pictures, mut places) = (pictures(&view(sample("queens.sky")), 1000), HashMap::new());
    for node in pictures.iter().flat_map(choices) {
        assert_eq!(*places.entry(node.key).or_insert(node.frame), node.frame);
    }
    let last = pictures.last().unwrap();
    let count = |glyph| choices(last).filter(|node| node.kind == NodeKind::Glyph(glyph)).count();
    assert_eq!([Glyph::Round, Glyph::Square, Glyph::Hexagon].map(count), [14, 44, 2]);
}

#[test]
fn an_opened_subtree_leads_to_the_steps_of_its_choices() {
    let mut view = view(&sample("queens.sky").replace("k = 4.", "k = 6."));
    let (mut machine, mut chosen) = (view.start(), HashMap::new());
    while machine.control.tally.solutions == 0 {
        machine.step();
        if let (Event::Created | Event::Advanced { .. }, Some(top)) =
            (machine.control.event, machine.database.iterators.last())
        {
            chosen.insert(machine.steps(), (top.counter + 1).to_string());
        }
    }
    while let Some(folded) = view.picture(&machine).scene.nodes().find(|node| node.handle.toggles) {
        view.toggle(folded.key.0);
    }
    let shown = choices(&view.picture(&machine))
        .map(|node| (node.handle.step.unwrap(), node.labels[0].text.clone()))
        .collect::<HashMap<_, _>>();
    assert!(shown == chosen && chosen.len() > 150);
}

#[test]
fn a_road_that_starts_elsewhere_is_a_wasted_choice_and_a_backtrack() {
    let rules = sample("circuit.sky").split("[input]").next().unwrap();
    let planets = "town(aurora). town(solaria). town(terra). road(aurora, solaria). road(solaria, terra). road(terra, aurora).";
    let pictures = pictures(&view(&format!("{rules}[input]\n{planets}")), 100);
    let at = |words: &str| {
        pictures
            .iter()
            .position(|picture| picture.story.sentence.plain().contains(words))
            .expect(words)
    };
    let (wasted, failed, retried) = (
        at("stop 3 → aurora,solaria (1 of 3)"),
        at("because of town(terra) and no stop(terra,_)"),
        at("try stop 3 → solaria,terra"),
    );
    assert_eq!((failed, retried), (wasted + 2, wasted + 3));
    assert_eq!(
        rows(&pictures[wasted], "range"),
        ["1 aurora,solaria 1 of 3", "2 aurora,solaria 1 of 3"]
    );
    assert_eq!(rows(&pictures[failed], "stop"), ["aurora 1", "solaria 2"]);
    let solved = &pictures[at("solution 1, found after 4 choices")];
    assert_eq!(rows(solved, "range"), ["1 aurora,solaria 1 of 3", "2 solaria,terra 2 of 3"]);
    assert_eq!(rows(solved, "stop"), ["aurora 1", "solaria 2", "terra 3"]);
    assert_eq!(rows(solved, "Passes")[2..], ["⊆ I3 + stop(terra,3) 3", "⊆ I4 nothing new 3"]);
}

#[test]
fn a_tuple_is_explained_by_its_rule_and_the_choices_behind_it() {
    let mut view = view(
        "[generate]\na(X) <- range[{5..6}(X)].\nb(Y) <- range[{1..2}(Y)].\nc(X + 1) <- a(X), CO[b(2)].",
    );
    view.toggle(Part::Tuple(2, 0).key().0);
    let solved = pictures(&view, 100)
        .into_iter()
        .find(|picture| picture.story.sentence.plain().contains("solution 1"))
        .unwrap();
    assert_eq!(rows(&solved, "Why c(6) holds"), ["since a(5)", "since no b(2)", "chose a → 5"]);
}

#[test]
fn a_program_without_choices_has_its_passes_on_the_stage() {
    let last = pictures(&view(sample("closure.sky")), 99).pop().unwrap();
    let texts: Vec<_> =
        last.scene.nodes().flat_map(|node| &node.labels).map(|label| &*label.text).collect();
    assert_eq!(texts[..2], ["At the start, nothing is derived", "Pass 1 adds 6 tuples: 6 in all"]);
    assert!(texts[2].starts_with("reach(1,2) reach(2,3)"), "{texts:?}");
}
