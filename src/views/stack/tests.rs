//! The stack's layout and sentences, step by step.

use std::collections::HashMap;

use proptest::prelude::*;

use super::diagram::{CLOSURE, DYNAMIC, STATIC};
use crate::frames::settings::Scope;
use crate::frames::tests::{random, scopes, view};
use crate::samples::SAMPLES;
use crate::scene::{Anchor, Key, LinkKind, NodeKind, Picture, Placed, Reference, RowState};
use crate::testing::{NO_LIMITS, seeded};
use crate::timeline::{self, Limits, Machine, Subject};

const SHADOWED: &str = "let a = 2 in let f = fun b -> a * b in let a = 9 in f 4";

fn pictures(text: &str, scope: Scope, most: u64) -> Vec<Picture> {
    let view = view(text, scope);
    let mut machine = view.start();
    let mut pictures = vec![view.opening(&machine)];
    while !machine.halted() && machine.steps() < most {
        pictures.push(view.step_and_picture(&mut machine));
    }
    pictures
}

fn picture_that_says(text: &str, scope: Scope, words: &str) -> Picture {
    let mut pictures = pictures(text, scope, 500).into_iter();
    pictures.find(|picture| picture.story.sentence.plain().contains(words)).expect(words)
}

fn texts(picture: &Picture, record: u64) -> Vec<&str> {
    picture
        .scene
        .node(Key(record))
        .unwrap()
        .labels
        .iter()
        .map(|label| label.text.as_str())
        .collect()
}

/// Each link of a kind as the numbers of its two records, and whether it is lit.
fn links(picture: &Picture, kind: LinkKind) -> Vec<(u64, u64, bool)> {
    let graph = &picture.scene.graph;
    let of_kind = graph.raw_edges().iter().filter(|edge| edge.weight.kind == kind);
    let mut links: Vec<_> =
        of_kind.map(|e| (graph[e.source()].key.0, graph[e.target()].key.0, e.weight.lit)).collect();
    links.sort_unstable();
    links
}

/// Folded for little room, it is still sound, and still has all that the sentence names there.
pub fn check_folded(picture: &Picture) -> Result<(), String> {
    let scene = picture.scene.folding.as_ref().ok_or("it does not fold")?.fit((0.0, 330.0).into());
    let mut sentence = picture.story.sentence.clone();
    sentence.retain_mentions(|own| !matches!(own, Reference::Source(_) | Reference::Panel(_)));
    let placed = |anchor: Anchor| Placed { clip: anchor.area, anchor };
    crate::layout::audit::check(&sentence, &scene.anchors().map(placed).collect::<Vec<_>>(), 15.0)
        .and(scene.audit())
}

#[track_caller]
fn check_layout(text: &str, scope: Scope, most: u64) {
    let mut places = HashMap::new();
    for (step, picture) in pictures(text, scope, most).iter().enumerate() {
        assert_eq!(picture.scene.audit(), Ok(()), "step {step} of {text}");
        check_folded(picture).unwrap_or_else(|fault| panic!("step {step} of {text}: {fault}"));
        for node in picture.scene.nodes().filter(|node| node.kind == NodeKind::Card) {
            let first = *places.entry(node.key).or_insert(node.frame.origin());
            assert_eq!(node.frame.origin(), first, "{:?} moved at step {step} of {text}", node.key);
        }
    }
}

#[test]
fn the_samples_are_laid_out_soundly() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == crate::language::Language::Fun)
    {
        [Scope::Static, Scope::Dynamic]
            .into_iter()
            .for_each(|scope| check_layout(sample.text, scope, 400));
    }
}

#[test]
fn crowded_pictures_are_laid_out_soundly() {
    let long = "a_name_that_goes_on_".repeat(6);
    let parameters: String = (0..30).map(|n| format!(" p{n}")).collect();
    for text in [
        "let rec ping n = if n = 0 then 0 else let m = n - 1 in 1 + pong m and pong n = ping n in ping 15".to_owned(),
        "let rec chain n k = if n = 0 then k else chain (n - 1) (fun v -> k v + n) in chain 20 (fun v -> v) 0".to_owned(),
        format!("{} x", "let x = 1 in ".repeat(110)),
        format!("let {long} {long} = \"{long}\" ^ {long} in {long} \"界{long}\""),
        format!("let f{parameters} = p0 + p29 in f{}", " 1000000000000".repeat(30)),
    ] {
        [Scope::Static, Scope::Dynamic].into_iter().for_each(|scope| check_layout(&text, scope, 500));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_programs_are_laid_out_soundly(term in random::program(), scope in scopes()) {
        check_layout(&term.written_somehow(), scope, 150);
    }
}

#[test]
fn a_look_up_lights_the_links_it_follows() {
    let fixed = picture_that_says(SHADOWED, Scope::Static, "a is not in record #4");
    assert_eq!(
        fixed.story.sentence.plain(),
        "a is not in record #4: follow the static link once and find a = 2 in record #1. \
         There is a = 9 in record #3, but that is not on the path."
    );
    assert_eq!(links(&fixed, STATIC), [(1, 0, false), (2, 1, false), (3, 2, false), (4, 1, true)]);
    assert_eq!(links(&fixed, CLOSURE), [(2, 1, false)]);

    let dynamic =
        picture_that_says(SHADOWED, Scope::Dynamic, "follow the dynamic link once and find a = 9");
    assert_eq!(
        links(&dynamic, DYNAMIC),
        [(1, 0, false), (2, 1, false), (3, 2, false), (4, 3, true)]
    );
    assert_eq!((links(&dynamic, STATIC), links(&dynamic, CLOSURE)), (vec![], vec![]));
    let listed: Vec<_> =
        dynamic.tables[0].rows.iter().map(|row| (row.cells[0].as_str(), row.state)).collect();
    assert_eq!(
        listed,
        [
            ("b", RowState::Plain),
            ("a", RowState::Marked),
            ("f", RowState::Plain),
            ("a", RowState::Struck)
        ]
    );
}

#[test]
fn a_waiting_record_shows_its_temporaries_and_the_place_for_the_result() {
    let picture =
        picture_that_says("let f x = x in (2 + 3) * f 1 - 4", Scope::Static, "The call f 1");
    assert!(
        texts(&picture, 1).ends_with(&["waits for", "5", " * ", "result of #2", " - 4"]),
        "{:?}",
        texts(&picture, 1)
    );
}

#[test]
fn a_retained_record_stands_aside_and_names_its_keeper() {
    let text = "let pair a = fun b -> a in let first = pair 1 in first 2";
    let picture = picture_that_says(text, Scope::Static, "let pushes record #3");
    assert_eq!(picture.scene.node(Key(2)).unwrap().kind, NodeKind::Aside);
    assert!(texts(&picture, 2).contains(&"kept by first in #3"));
    let released = picture_that_says(text, Scope::Static, "#2 any more, so it is released");
    assert!(texts(&released, 2).contains(&"released"));
}

#[test]
fn a_popped_record_stays_for_its_step_with_its_cells_and_links() {
    let popped = picture_that_says(SHADOWED, Scope::Static, "f returns 8");
    assert_eq!(popped.scene.node(Key(4)).unwrap().kind, NodeKind::Ghost);
    assert!(["#4  call f", "b", "= 4", "8"].iter().all(|text| texts(&popped, 4).contains(text)));
    assert!(links(&popped, STATIC).contains(&(4, 1, false)));
    assert!(
        picture_that_says(SHADOWED, Scope::Static, "Record #3 is popped")
            .scene
            .node(Key(4))
            .is_none()
    );
}

#[test]
fn the_records_between_the_ends_of_a_long_link_fold() {
    let text = format!("let far = 1 in {}far", "let near = 2 in ".repeat(30));
    let picture = picture_that_says(&text, Scope::Static, "follow the static link 30 times");
    let scene = picture.scene.folding.as_ref().unwrap().fit((400.0, 330.0).into());
    let lit: Vec<_> = scene.graph.raw_edges().iter().filter(|edge| edge.weight.lit).collect();
    assert!(scene.bounds().height() <= 330.0 && lit.len() == 2);
    assert!(lit.iter().any(|edge| scene.graph[edge.source()].key == Key(31)));
    assert!(lit.iter().any(|edge| scene.graph[edge.target()].key == Key(1)));
}

#[test]
fn a_million_like_records_fold_into_a_small_picture() {
    let view =
        view("let base = 1 in let rec down n = base + down (n + 1) in down 0", Scope::Dynamic);
    let mut machine = view.start();
    timeline::run(&mut machine, Limits { steps: 5_000_000, ..NO_LIMITS }).unwrap_err();
    let picture = view.step_and_picture(&mut machine);
    let fold = picture.scene.nodes().find(|node| node.kind == NodeKind::Fold).unwrap();
    assert!(
        fold.labels[0].text.starts_with("folded: 999,99") && picture.scene.nodes().count() < 12
    );
    assert!(picture.tables[0].rows.iter().any(|row| row.cells[0] == "base"));
}
