//! The circuit's layout and sentences.

use proptest::prelude::*;

use super::CircuitView;
use super::folds::{OPEN_ALL_SWITCH, PLUMBING_SWITCH};
use crate::intml::tests::{build, build_random, random};
use crate::language::Language;
use crate::samples::SAMPLES;
use crate::scene::{NodeKind, Picture, TokenKind};
use crate::testing::seeded;
use crate::timeline::{Machine, Subject};

const ASKED: &str = "ones =U fun p : [8] -> let p be [k] in [one];
    second =U fun word -> word [succ (succ min)];
    main =U second ones;";

/// The pictures of the coarse steps.
fn visible(view: &CircuitView) -> Vec<Picture> {
    let (mut machine, mut pictures) = (view.start(), Vec::new());
    while !machine.halted() {
        let picture = view.step_and_picture(&mut machine);
        pictures.extend(view.mark(&machine).coarse.then_some(picture));
    }
    pictures
}

fn titles(picture: &Picture) -> Vec<&str> {
    picture.scene.nodes().map(|node| node.labels[0].text.as_str()).collect()
}

/// Folded, open, open with plumbing, and folded with plumbing.
fn check_layouts(mut view: CircuitView, steps: u64) {
    for switch in [OPEN_ALL_SWITCH, PLUMBING_SWITCH, OPEN_ALL_SWITCH, PLUMBING_SWITCH] {
        let mut machine = view.start();
        let frames =
            |picture: &Picture| picture.scene.nodes().map(|node| node.frame).collect::<Vec<_>>();
        let opening = view.opening(&machine);
        let mut last = opening.clone();
        while !machine.halted() && machine.steps() < steps {
            last = view.step_and_picture(&mut machine);
            assert_eq!(frames(&last), frames(&opening));
        }
        assert_eq!(last.scene.audit(), Ok(()));
        view.toggle(switch.0);
    }
}

#[test]
fn the_samples_are_laid_out_soundly_however_they_are_folded() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::IntMl) {
        check_layouts(CircuitView::new(build(sample.text)), 120);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_circuits_are_laid_out_soundly(term in random::program()) {
        build_random(&term).into_iter().for_each(|executable| check_layouts(CircuitView::new(executable), 20));
    }
}

#[test]
fn with_everything_on_show_each_node_and_wire_is_drawn_once() {
    let mut view = CircuitView::new(build(ASKED));
    [OPEN_ALL_SWITCH, PLUMBING_SWITCH].into_iter().for_each(|switch| view.toggle(switch.0));
    let (scene, graph) = (view.opening(&view.start()).scene, &view.executable.circuit.graph);
    assert_eq!(
        scene.nodes().filter(|node| node.kind != NodeKind::Group).count(),
        graph.node_count()
    );
    assert_eq!(scene.graph.edge_count(), graph.edge_count());
}

#[test]
fn named_boxes_hold_a_dialogue_in_numbers() {
    let pictures = visible(&CircuitView::new(build(ASKED)));
    assert_eq!(titles(&pictures[0]), ["main", "second", "ones"]);
    let tokens = pictures.iter().filter_map(|picture| picture.scene.token.as_ref());
    let said: Vec<_> =
        tokens.map(|token| (token.text.as_str(), token.kind == TokenKind::Question)).collect();
    let expected = [
        ("value?", true),
        ("a bit of ones?", true),
        ("which bit?", false),
        ("bit 2 of ones?", true),
        ("1", false),
        ("inr(<>)", false),
    ];
    assert_eq!(said, expected);
    assert_eq!(pictures[3].story.sentence.plain(), "second tells ones that bit 2 is wanted.");
    let dialogue: Vec<_> =
        pictures[2].tables[0].rows.iter().map(|row| row.cells[1..].join(": ")).collect();
    assert_eq!(dialogue, ["ones: which bit?", "second: a bit of ones?", "main: value?"]);
}

#[test]
fn opening_a_box_shows_its_inside_and_adds_steps() {
    let mut view = CircuitView::new(build(ASKED));
    let folded = visible(&view);
    view.toggle(folded[0].scene.nodes().last().unwrap().key.0);
    let opened = visible(&view);
    assert_eq!(titles(&opened[0]), ["main", "second", "ones", "fun p", "let [k]", "p", "[one]"]);
    assert!(opened.len() > folded.len());
}

#[test]
fn stepping_into_the_working_class_shows_its_environment() {
    let view = CircuitView::new(build("main =U let [succ min : 8] be [k] in [pred k];"));
    let mut machine = view.start();
    let mut pictures =
        std::iter::from_fn(|| (!machine.halted()).then(|| view.step_and_picture(&mut machine)));
    let inside = pictures
        .find(|picture| picture.story.sentence.plain().starts_with("succ below gives 1"))
        .unwrap();
    let names: Vec<_> = inside.tables[0].rows.iter().map(|row| row.cells.join(" ")).collect();
    assert_eq!(
        (inside.tables[0].title.as_str(), names),
        ("Environment", vec!["below = 0".to_owned(), "k = 1".to_owned()])
    );
}

fn pictures(text: &str) -> Vec<Picture> {
    let view = CircuitView::new(build(text));
    let mut machine = view.start();
    std::iter::from_fn(|| (!machine.halted()).then(|| view.step_and_picture(&mut machine)))
        .collect()
}

#[track_caller]
fn check_said(text: &str, expected: &[&str]) {
    let said: Vec<_> =
        pictures(text).iter().map(|picture| picture.story.sentence.plain()).collect();
    for words in expected {
        assert!(said.iter().any(|sentence| sentence.contains(words)), "{words} in {said:#?}");
    }
}

/// The cells of every row that a table with this title ever has.
fn rows(text: &str, title: &str) -> Vec<String> {
    let tables = pictures(text).into_iter().flat_map(|picture| picture.tables);
    let rows = tables.filter(|table| table.title == title).flat_map(|table| table.rows);
    rows.map(|row| row.cells.join(" ")).collect()
}

#[test]
fn a_sum_is_not_told_as_a_number_because_it_has_the_shape_of_one() {
    for size in [3, 4] {
        let text =
            format!("a =W (iter k -> if isMax k then inl(k) else inr(succ k)) (min : {size});");
        check_said(&text, &["inr(succ k) gives inr(1).", "goes on with 2."]);
    }
    check_said("five =W min : 5; a =W (fun k -> inl(k)) (succ min : 4);", &["gives inl(1)."]);
    check_said("a =W succ (succ min : 1 + (1 + 1));", &["that is 2."]);
}

#[test]
fn a_pair_is_not_told_as_a_number_because_it_has_the_shape_of_one() {
    let text = "type n = 8; a =W (fun p -> fst p) <succ (min : 4), false>;";
    check_said(text, &["gives <1, false>.", "is the pair <1, inr(<>)>"]);
    assert!(rows(text, "Environment").contains(&"p = <1, inr(<>)>".to_owned()));
}

#[test]
fn a_truth_value_is_not_told_as_a_bit() {
    check_said("a =W isMax (min : 4);", &["succ k = k gives false.", "isMax returns false."]);
    check_said("a =W (fun x -> x) false;", &["returns inr(<>) (false, or the bit 1)."]);
    check_said("a =W succ zero;", &["succ zero gives 1."]);
    let text =
        "full =U fun p : [4] -> let p be [k] in [isMax k]; a =U let full [min] be [b] in [not b];";
    let labels: Vec<_> = pictures(text)
        .into_iter()
        .filter_map(|picture| Some(picture.scene.whole.token?.text))
        .collect();
    assert!(
        labels.contains(&"false".to_owned()) && !labels.contains(&"1".to_owned()),
        "{labels:?}"
    );
    assert!(rows(text, "Token").contains(&"b false".to_owned()));
}

#[test]
fn the_tags_that_route_a_message_are_not_told_as_a_number() {
    let text = "type n = 5; a =U let <[succ (succ min) : 4], [<>]> be <x, y> in x;";
    assert!(rows(text, "Token").contains(&"message inl(2)".to_owned()));
}

#[test]
fn the_holders_include_waiting_tokens_and_working_memory() {
    let view = CircuitView::new(build(
        "top =U [max : 16]; main =U let [max : 4] be [c] in
         [(iter k -> let top be [t] in inl(<c, t>)) (min : 8)];",
    ));
    let (mut machine, mut fullest) = (view.start(), (0, Vec::new()));
    while !machine.halted() {
        machine.step();
        let (table, total) = (super::holders::table(&machine), machine.space().total());
        assert_eq!(
            table.rows.iter().map(|row| row.cells[2].parse::<u64>().unwrap()).sum::<u64>(),
            total
        );
        fullest = fullest.max((total, table.rows.iter().map(|row| row.cells.join(" ")).collect()));
    }
    assert_eq!(
        fullest.1,
        ["max working memory: k 4", "main working memory: k 3", "main waiting token: c 2"]
    );
}
