//! The circuit's layout and sentences.

use kurbo::Size;
use proptest::prelude::*;

use super::CircuitView;
use super::fields::Contents;
use super::keys::{self, FOLLOW_SWITCH, OPEN_ALL_SWITCH, PLUMBING_SWITCH};
use crate::intml::tests::{build, build_random, random};
use crate::language::Language;
use crate::samples::SAMPLES;
use crate::scene::{NodeKind, PanelId, Picture, Scene, Table};
use crate::testing::seeded;
use crate::timeline::{Fold, Inspection, Machine, Subject};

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
    let boxes = picture
        .scene
        .nodes()
        .filter(|node| node.kind != NodeKind::Caption && node.key != keys::STRIP);
    boxes.map(|node| node.labels[0].text.as_str()).collect()
}

fn words(scene: &Scene) -> String {
    let labels = scene.nodes().flat_map(|node| &node.labels);
    labels.map(|label| label.text.as_str()).collect::<Vec<_>>().join("|")
}

fn panel(picture: &Picture, id: PanelId) -> &Table {
    picture.tables.iter().find(|table| table.id == id).unwrap()
}

fn drawn(picture: &Picture, id: PanelId) -> String {
    words(panel(picture, id).drawing.as_ref().unwrap())
}

/// The first picture of a program whose sentence has these words.
fn saying(text: &str, folds: &[&str], said: &str) -> Picture {
    let mut view = CircuitView::new(build(text));
    view.arrange(&folds.iter().map(|&name| Fold(name.to_owned())).collect::<Vec<_>>());
    let mut machine = view.start();
    let mut all =
        std::iter::from_fn(|| (!machine.halted()).then(|| view.step_and_picture(&mut machine)));
    all.find(|picture| picture.story.sentence.plain().contains(said)).expect(said)
}

fn addition() -> &'static str {
    crate::samples::named("add.intml").text.split("sum =U").next().unwrap()
}

/// Following the token, where it is always in sight and its fields add up; then with boxes opened
/// in place, where no box moves.
fn check_layouts(mut view: CircuitView, steps: u64) {
    let mut machine = view.start();
    while !machine.halted() && machine.steps() < steps {
        let picture = view.step_and_picture(&mut machine);
        let scene = picture.scene.folding.unwrap().fit(Size::new(440.0, 440.0));
        assert_eq!(scene.audit(), Ok(()), "step {}", machine.steps());
        assert_eq!(scene.token.is_some(), machine.memory.token.is_some());
        if let Some(token) = &machine.memory.token {
            let Contents { fields, tag_bits, told_bits } = Contents::of_token(&machine, token);
            let named: u64 = fields.iter().map(|field| field.bits).sum();
            assert_eq!(named + tag_bits + told_bits, token.stack_bits + token.message_bits);
        }
    }
    for switch in [OPEN_ALL_SWITCH, PLUMBING_SWITCH, OPEN_ALL_SWITCH] {
        view.toggle(switch.0);
        let mut machine = view.start();
        let frames =
            |picture: &Picture| picture.scene.nodes().map(|node| node.frame).collect::<Vec<_>>();
        let opening = view.opening(&machine);
        let mut last = opening.clone();
        while !machine.halted() && machine.steps() < steps.min(60) {
            last = view.step_and_picture(&mut machine);
            assert_eq!(frames(&last), frames(&opening));
        }
        assert_eq!(last.scene.audit(), Ok(()));
    }
}

#[test]
fn the_samples_are_laid_out_soundly_however_they_are_folded() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::IntMl) {
        check_layouts(CircuitView::new(build(sample.text)), 900);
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
fn at_one_level_named_boxes_hold_a_dialogue_in_numbers() {
    let mut view = CircuitView::new(build(ASKED));
    view.toggle(FOLLOW_SWITCH.0);
    let pictures = visible(&view);
    assert!(pictures.iter().all(|picture| titles(picture)[..3] == ["main", "second", "ones"]));
    let said: Vec<_> = pictures.iter().map(|picture| picture.story.sentence.plain()).collect();
    let expected = [
        "main asks second for its value.",
        "second asks ones for a bit of ones.",
        "ones asks second which position of ones is wanted.",
        "second tells ones that bit 2 of ones is wanted.",
        "ones tells second that this bit of ones is 1.",
    ];
    assert_eq!(said[..5], expected);
    assert_eq!(
        drawn(&pictures[3], PanelId::Dialogue),
        "main|second|ones|value?|a bit of ones?|which position?|bit 2 of ones?"
    );
    let inside = saying(ASKED, &["one level"], "let [k] asks p");
    assert!(inside.story.sentence.plain().starts_with("Inside ones:"));
}

#[test]
fn the_stage_follows_the_token_into_a_definition_and_the_library() {
    let picture = saying(addition(), &[], "The token enters seven");
    assert_eq!(titles(&picture)[..4], ["bit3 › seven", "fun position", "let [k]", "position"]);
    assert!(picture.story.library.is_none());
    let picture = saying(addition(), &[], "The token now keeps wanted = 3.");
    let library = picture.story.library.as_ref().unwrap();
    assert_eq!((titles(&picture)[0], library.source.slice(library.span)), ("bit3 › addL", "loop"));
}

#[test]
fn a_box_that_is_opened_in_place_shows_its_inside() {
    let mut view = CircuitView::new(build(ASKED));
    let opening = view.opening(&view.start());
    view.toggle(opening.scene.nodes().find(|node| node.labels[0].text == "ones").unwrap().key.0);
    assert_eq!(view.folds(), [Fold("box ones".to_owned())]);
    let opened = view.opening(&view.start());
    assert_eq!(titles(&opened), ["main", "second", "ones", "fun p", "let [k]", "p", "[one]"]);
}

#[test]
fn an_entry_that_only_names_another_is_open_already() {
    let view = CircuitView::new(build(&format!("{ASKED} again =U main;")));
    assert_eq!(titles(&view.opening(&view.start())), ["again", "second", "ones"]);
}

#[test]
fn an_index_is_told_as_the_variables_that_it_keeps() {
    saying(addition(), &[], "keeps place = 1 and carry = 0 for when the answer comes back");
    let picture = saying(addition(), &[], "addL tells six that bit 2 of six is wanted");
    let strip = drawn(&picture, PanelId::Token);
    let fields =
        "wanted = 3|loop state = <2, 1>|place = 2|carry = 1|uBit = 1|1 tag|question:|bit 2 of six?";
    assert!(
        strip.starts_with("token|16 of 19 bits|bound 19 = 5·log₂ n + 4|")
            && strip.ends_with(fields),
        "{strip}"
    );
}

#[test]
fn inputs_are_drawn_with_the_place_that_is_asked_for() {
    let picture = saying(
        addition(),
        &[],
        "The token enters seven, heading for fun position. It says that bit 3",
    );
    assert!(
        drawn(&picture, PanelId::Input)
            .ends_with("now for position 3|0|0|0|0|0|1|1|1|← position 0|six|asked 3×, last for position 2|0|0|0|0|0|1|1|0|← position 0")
    );
    let acyclic = crate::samples::named("acyclic.intml").text;
    let picture = saying(
        acyclic,
        &[],
        "The token enters ring, heading for pair. It says that edge 0–1 of ring",
    );
    let graph = panel(&picture, PanelId::Input).drawing.as_ref().unwrap();
    assert_eq!(words(graph), "ring|asked 2×, now for edge 0–1|0|1|2|3");
    assert_eq!(
        graph.graph.edge_weights().map(|link| link.lit).collect::<Vec<_>>(),
        [true, false, false, false]
    );
}

#[test]
fn the_fields_of_the_widest_token_add_up_to_the_bound() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::IntMl) {
        let mut view = CircuitView::new(build(sample.text));
        view.toggle(keys::STRIP.0);
        let picture = view.opening(&view.start());
        let table = panel(&picture, PanelId::Bound);
        let bits = table.rows.iter().map(|row| row.cells[2].parse::<u64>().unwrap());
        assert_eq!(Some(bits.sum()), view.executable.bound(), "{}", sample.file);
        assert_eq!(
            table.drawing.as_ref().unwrap().graph.edge_weights().filter(|own| own.lit).count(),
            1
        );
    }
}

#[test]
fn the_selected_box_has_a_typing_derivation_with_its_indexes() {
    let text = "type n = 8; both =U fun f : [n] --> [2] -> let [max] be [k] in f [k];
        main =U both (fun p -> let p be [k] in [isMax k]);";
    let mut view = CircuitView::new(build(text));
    view.arrange(&["typing", "indexes"].map(|name| Fold(name.to_owned())));
    let mut machine = view.start();
    let mut picture = (0..4).map(|_| view.step_and_picture(&mut machine)).last().unwrap();
    let selected =
        picture.scene.nodes().find(|node| node.labels[0].text == "let [k]").unwrap().key.0;
    view.inspect(&machine, Inspection { selected: Some(selected) }, &mut picture);
    let proof = panel(&picture, PanelId::Typing).drawing.as_ref().unwrap();
    let expected = "f :{n * 1} [n] --o [2] ⊢ let [max] be [k] in f [k] : [2]|Let box|\
        ▸ ⊢ [max] : [n]|Box|▸ f :{1} [n] --o [2], k : n ⊢ f [k] : [2]|Apply";
    assert_eq!(words(&proof.folding.as_ref().unwrap().fit(Size::new(1000.0, 300.0))), expected);
}

#[test]
fn no_sentence_has_a_private_word() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::IntMl) {
        let view = CircuitView::new(build(sample.text));
        let mut machine = view.start();
        while !machine.halted() && machine.steps() < 5000 {
            let said = view.step(&mut machine).story.sentence.plain();
            let private = ["door", "the next one", "the use of", "embed", "index", "packed"];
            assert!(
                said.ends_with('.') && !private.iter().any(|word| said.contains(word)),
                "{said}"
            );
        }
    }
}

#[test]
fn stepping_into_the_working_class_shows_its_environment() {
    let view = CircuitView::new(build("main =U let [succ min : 8] be [k] in [pred k];"));
    let mut machine = view.start();
    let mut pictures =
        std::iter::from_fn(|| (!machine.halted()).then(|| view.step_and_picture(&mut machine)));
    let inside = pictures
        .find(|picture| picture.story.sentence.plain().contains("succ below: it gives 1"))
        .unwrap();
    assert!(
        words(&inside.scene).contains(
            "|working out|[pred k] › pred|number = 1|below = 0|succ below gives|1|next: |"
        )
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
        check_said(&text, &["inr(succ k): it gives inr(1).", "goes on with 2."]);
    }
    check_said("five =W min : 5; a =W (fun k -> inl(k)) (succ min : 4);", &["gives inl(1)."]);
    check_said("a =W succ (succ min : 1 + (1 + 1));", &["that is 2."]);
}

#[test]
fn a_pair_is_not_told_as_a_number_because_it_has_the_shape_of_one() {
    let text = "type n = 8; a =W (fun p -> fst p) <succ (min : 4), false>;";
    check_said(text, &["gives <1, false>.", "apart, which gives left = 1."]);
    assert!(rows(text, "Environment").contains(&"p = <1, inr(<>)>".to_owned()));
}

#[test]
fn a_truth_value_is_not_told_as_a_bit() {
    check_said(
        "a =W isMax (min : 4);",
        &["succ number = number: it gives false.", "isMax (min : 4) has returned false,"],
    );
    check_said("a =W (fun x -> x) false;", &["has returned inr(<>) (false, or the bit 1),"]);
    check_said("a =W succ zero;", &["succ zero: it gives 1."]);
    let text =
        "full =U fun p : [4] -> let p be [k] in [isMax k]; a =U let full [min] be [b] in [not b];";
    check_said(text, &["this bit of full is false.", "The token now keeps b = false."]);
}

#[test]
fn the_tags_that_route_a_message_are_not_told_as_a_number() {
    let text = "type n = 5; a =U let <[succ (succ min) : 4], [<>]> be <x, y> in x;";
    let picture = saying(text, &[], "pair passes the token on to let <x, y>. It says");
    assert!(drawn(&picture, PanelId::Token).ends_with("|1 tag|answer:|2"));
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
        let (table, total) = (super::panels::holders::table(&machine), machine.space().total());
        assert_eq!(
            table.rows.iter().map(|row| row.cells[2].parse::<u64>().unwrap()).sum::<u64>(),
            total
        );
        fullest = fullest.max((total, table.rows.iter().map(|row| row.cells.join(" ")).collect()));
    }
    assert_eq!(
        fullest.1,
        ["max working memory: count 4", "main working memory: k 3", "main waiting token: c 2"]
    );
}
