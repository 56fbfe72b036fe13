//! The stage's layout, and the sentences and tables.

use kurbo::Size;
use proptest::prelude::*;

use super::{Part, TreeView, keys};
use crate::language::Language;
use crate::samples::SAMPLES;
use crate::scene::{Glyph, Node, NodeKind, Picture, Reference, Scene};
use crate::sky::machine::{Event, Search};
use crate::sky::tests::{program, pruned, read, sample, view};
use crate::sky::value::Value;
use crate::testing::seeded;
use crate::timeline::{Fold, Machine, Subject};

const ROOMS: [Size; 3] =
    [Size::new(460.0, 480.0), Size::new(900.0, 420.0), Size::new(430.0, 260.0)];

fn pictures(view: &TreeView, most: u64) -> Vec<Picture> {
    let mut machine = view.start();
    std::iter::from_fn(|| {
        (!machine.halted() && machine.steps() < most).then(|| view.step_and_picture(&mut machine))
    })
    .collect()
}

#[track_caller]
fn saying(view: &TreeView, words: &str) -> Picture {
    let all = pictures(view, 500);
    let sentences: Vec<_> = all.iter().map(|own| own.story.sentence.plain()).collect();
    let found = all.into_iter().find(|own| own.story.sentence.plain().contains(words));
    found.unwrap_or_else(|| panic!("no {words:?} in {sentences:#?}"))
}

fn rows(picture: &Picture, title: &str) -> Vec<String> {
    let table = picture.tables.iter().find(|table| table.title.starts_with(title)).expect(title);
    table.rows.iter().map(|row| row.cells.join(" ").trim().to_owned()).collect()
}

fn texts(scene: &Scene) -> Vec<&str> {
    scene.nodes().flat_map(|node| &node.labels).map(|label| &*label.text).collect()
}

#[track_caller]
fn check_shows(picture: &Picture, expected: &[&str]) {
    let found = texts(&picture.scene);
    assert!(expected.iter().all(|own| found.contains(own)), "{found:?}");
}

fn choices(picture: &Picture) -> impl Iterator<Item = &Node> {
    picture.scene.nodes().filter(|node| {
        node.handle.step.is_some_and(|step| step > 0) && matches!(node.kind, NodeKind::Glyph(_))
    })
}

/// No two boxes overlap, and all that the sentence names is there, in each room.
fn check_layout(text: &str, most: u64) {
    for search in [Search::Paper, Search::Pruned] {
        for picture in pictures(&view(text).searching(search), most) {
            for room in ROOMS {
                let (mut scene, sentence) =
                    (picture.scene.folding.as_ref().unwrap().fit(room), &picture.story.sentence);
                // The edges of a graph, and the marks on them, may cross anything.
                scene.graph.clear_edges();
                scene.graph.retain_nodes(|graph, own| {
                    graph[own].kind != NodeKind::Caption || graph[own].anchors.is_empty()
                });
                assert_eq!(scene.audit(), Ok(()), "{:?} in {room:?} of {text}", sentence.plain());
                let whole = picture.scene.folding.as_ref().unwrap().fit(room);
                for mention in
                    sentence.mentions().filter(|own| !matches!(own.reference, Reference::Source(_)))
                {
                    let is_there =
                        whole.anchors().any(|anchor| anchor.reference == mention.reference);
                    assert!(
                        is_there,
                        "{mention:?} of {:?} in {room:?} of {text}",
                        sentence.plain()
                    );
                }
            }
        }
    }
}

#[test]
fn the_samples_are_laid_out_soundly() {
    let own = SAMPLES.iter().filter(|sample| sample.language == Language::Sky);
    own.for_each(|sample| check_layout(sample.text, 200));
    check_layout(&sample("queens.sky").replace("k = 4.", "k = 15."), 200);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_searches_are_laid_out_soundly(text in prop_oneof![program(), pruned::program()]) {
        if read(&text).is_some() {
            check_layout(&text, 60);
        }
    }
}

#[test]
fn a_small_tree_is_shown_whole_where_there_is_room_and_else_folds_say_what_they_hold() {
    let last = pictures(&view(sample("queens.sky")), 1000).pop().unwrap();
    let count = |glyph| choices(&last).filter(|node| node.kind == NodeKind::Glyph(glyph)).count();
    assert_eq!([Glyph::Round, Glyph::Square, Glyph::Hexagon].map(count), [14, 44, 2]);
    let folded = last.scene.folding.as_ref().unwrap().fit(ROOMS[0]);
    assert!(texts(&folded).windows(2).any(|lines| lines == ["12 choices,", "1 solution"]));
}

#[test]
fn an_opened_subtree_leads_to_its_steps_and_each_failed_node_tells_why() {
    for search in [Search::Paper, Search::Pruned] {
        let mut view = view(&sample("queens.sky").replace("k = 4.", "k = 6.")).searching(search);
        view.toggle(Part::FoldAll.key().0);
        let (mut machine, mut chosen, mut failed) = (view.start(), Vec::new(), Vec::new());
        while machine.tally().solutions == 0 {
            machine.step();
            match machine.event() {
                Event::Created | Event::Advanced { .. } => {
                    chosen.push(Part::Choice(machine.steps()).key().0)
                }
                Event::Failed { .. } => failed.push(machine.steps()),
                _ => {}
            }
        }
        let is_folded =
            |node: &&Node| node.handle.toggles && matches!(node.kind, NodeKind::Glyph(_));
        while let Some(folded) = view.picture(&machine).scene.nodes().find(is_folded) {
            view.toggle(folded.key.0);
        }
        let picture = view.picture(&machine);
        let mut shown: Vec<_> = choices(&picture).map(|node| node.key.0).collect();
        shown.sort_unstable();
        assert!(shown == chosen && chosen.len() > 8);
        let leaves: Vec<_> =
            choices(&picture).filter(|node| node.kind == NodeKind::Glyph(Glyph::Square)).collect();
        assert!(
            leaves.iter().all(|node| node.handle.hint.as_ref().unwrap().contains("rule on line 1"))
        );
        assert_eq!(leaves.iter().flat_map(|node| node.handle.step).collect::<Vec<_>>(), failed);
    }
}

#[test]
fn each_relation_is_drawn_in_the_form_that_suits_it() {
    let solved = |file| saying(&view(sample(file)), "this is solution 1");
    check_shows(&solved("queens.sky"), &["queen(Row, Col)", "Row down, Col across", "●"]);
    check_shows(&solved("colouring.sky"), &["east: 1", "north: 2", "south: 3", "west: 1"]);
    check_shows(&solved("circuit.sky"), &["asti: 1", "como: 2", "bari: 3", "enna: 4"]);
    check_shows(&solved("set-splitting.sky"), &["T = 1", "T = 2", "a"]);
    check_shows(&solved("fault.sky"), &["on is true", "on is false"]);
    assert_eq!(solved("broadcast.sky").scene.networks.len(), 1);
}

#[test]
fn a_failure_is_told_in_the_users_tuples_also_through_a_template() {
    let words = "The fail rule on line 12 fires through clash, because of border(";
    let picture = saying(&view(sample("colouring.sky")), words);
    assert!(rows(&picture, "Why line 12 fires")[1].starts_with("colour("));
    saying(
        &view(sample("colouring.sky")),
        "with colour(_,C) in place of class, once for each C. For C = 1",
    );
    saying(&view(sample("colouring.sky")).searching(Search::Pruned), "line 12 rules out colour(");
}

#[test]
fn forced_values_are_told_after_their_causes_and_listed() {
    let view = view(sample("pruning.sky")).searching(Search::Pruned);
    let words = "rules out colour(f,1) and colour(g,1). With colour(f,2) and colour(g,2) ruled out earlier, that forces";
    check_shows(&saying(&view, words), &["forced so far", "colour(c,2)"]);
}

#[test]
fn a_check_that_is_about_to_fire_shows_its_input_and_its_reason() {
    let picture = saying(&view(sample("set-splitting.sky")), "will be tested next");
    check_shows(&picture, &["member(chess,a)", "mixed(chess)"]);
    let picture = saying(&view(sample("sat.sky")), "because of wants(c2,1,0) and no alive(c2)");
    check_shows(&picture, &["wants(c2,3,1)"]);
}

#[test]
fn a_road_that_starts_elsewhere_is_a_wasted_choice() {
    let by_roads =
        view(&sample("circuit.sky").replace("[town(To)], road(From, To)", "[road(From, To)]"));
    let picture = saying(&by_roads, "Pass 3 gets nothing from the newest choice");
    check_shows(&picture, &["no stop(asti,2)"]);
    saying(&by_roads, "line 9 needs stop(asti,2), but there is only stop(bari,2)");
    assert_eq!(rows(&picture, "range")[1], "2 stop 3: road(asti,bari), but no stop(asti,2) 1 of 6");
    assert_eq!(rows(&picture, "Passes")[1..], ["2 stop(bari,2) 2", "3 nothing new 2"]);
    saying(&view(sample("circuit.sky")), "line 9 also needs road(asti,asti), which is absent");
}

#[test]
fn a_count_names_the_tuples_that_it_counts() {
    saying(
        &view(sample("maximum.sky")),
        "peaksIn(alps,2) by counting peak(alps,blanc,*) and peak(alps,rosa,*)",
    );
}

#[test]
fn a_jump_is_drawn_before_it_is_taken() {
    let text = "[generate] first(X) <- range[{1..2}(X)]. idle(X) <- first(_), subset[{1..2}(X)].
        sits(P, H) <- partition[{1..4}(P), 3](H). [check] fail <- sits(P, H), sits(Q, H), P < Q, first(1).";
    let all = pictures(&view(text).searching(Search::Pruned), 200);
    let jump = all
        .iter()
        .position(|own| own.story.sentence.plain().starts_with("Jump back over"))
        .unwrap();
    let has_arrow =
        |picture: &Picture| picture.scene.graph.edge_weights().any(|link| link.caption.is_some());
    assert!(has_arrow(&all[jump - 1]) && !has_arrow(&all[jump - 2]));
}

#[test]
fn a_tuple_has_a_proof_and_an_absent_one_a_place_where_each_rule_stops() {
    let mut view = view(sample("closure.sky"));
    let ask = |view: &mut TreeView, tuple: [i64; 2]| {
        pictures(view, 99);
        view.toggle(keys::tuple(1, &tuple.map(|own| Some(Value(own)))).0);
        pictures(view, 99).pop().unwrap()
    };
    let proof = ask(&mut view, [1, 3]).tables.remove(0);
    let expected = [
        "reach(1,3)",
        "line 9",
        "reach(1,2)",
        "line 8",
        "link(1,2)",
        "input",
        "link(2,3)",
        "input",
    ];
    assert_eq!(texts(proof.drawing.as_ref().unwrap()), expected);
    assert_eq!(view.folds(), [Fold("why reach [1,3]".to_owned())]);
    let stops = rows(&ask(&mut view, [6, 4]), "Why reach(6,4) does not hold");
    assert_eq!(stops, ["8  there is no link(6,4)", "9 reach(6,5) there is no link(5,4)"]);
    view.toggle(Part::CloseReason.key().0);
    assert_eq!(view.folds(), []);
    for name in ["why reach [6,4]", "why reach 3", "solution 2", "reach as graph"] {
        view.arrange(&[Fold(name.to_owned())]);
        assert_eq!(view.folds(), [Fold(name.to_owned())]);
    }
}

#[test]
fn the_solutions_can_be_leafed_through_at_the_end() {
    for search in [Search::Paper, Search::Pruned] {
        let mut view = view(sample("queens.sky")).searching(search);
        assert_eq!(
            rows(&saying(&view, "Solution 1 is on show"), "queen"),
            ["1 2", "2 4", "3 1", "4 3"]
        );
        view.toggle(Part::Leaf(1).key().0);
        assert_eq!(
            rows(&saying(&view, "Solution 2 is on show"), "queen"),
            ["1 3", "2 1", "3 4", "4 2"]
        );
    }
}

#[test]
fn a_program_without_choices_fills_its_relations_in_and_never_speaks_of_failing() {
    let all = pictures(&view(sample("closure.sky")), 99);
    assert!(all.iter().all(|own| !own.story.sentence.plain().contains("fail")));
    assert_eq!(
        all[10].story.sentence.plain(),
        "The run is over. Its result is reach with 17 tuples."
    );
    check_shows(
        &all[9],
        &["pass 1", "reach(6,5)", "pass 4", "reach(1,5)", "pass 5", "nothing new"],
    );
}

#[test]
fn a_check_that_is_far_off_in_the_source_is_quoted_before_it_fires() {
    let picture = saying(&view(sample("sat.sky")), "adds the fact value(2,0)");
    check_shows(&picture, &["line 17: ", "fail <- wants(C, _, _), CO[alive(C)]"]);
}

#[test]
fn a_helper_that_drops_columns_is_told_by_a_tuple_beside_the_whole_input() {
    let picture =
        saying(&view(sample("maximum.sky")), "peak(alps,blanc,4806) gives peak(*,*,4806)");
    check_shows(&picture, &["peak(alps,rosa,4634)", "peak(*,*,4634)"]);
}
