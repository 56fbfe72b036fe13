//! The pictures of Block, of the settings, and of the panels that can be opened.

use proptest::prelude::*;

use super::{Control, StackView};
use crate::frames::settings::{Lifetime, Settings};
use crate::frames::tests::block::{random, semantics};
use crate::frames::tests::{self, variations, view_of};
use crate::language::Language;
use crate::samples::SAMPLES;
use crate::scene::{Picture, Reference, RowState};
use crate::testing::seeded;
use crate::timeline::{Machine, Subject};
use crate::views::stack::{Fold, PanelId};

fn pictures(mut view: StackView, opened: &[Control], most: u64) -> Vec<Picture> {
    opened.iter().for_each(|control| view.toggle(control.key().0));
    let mut machine = view.start();
    let mut pictures = vec![view.opening(&machine)];
    while !machine.halted() && machine.steps() < most {
        pictures.push(view.step_and_picture(&mut machine));
    }
    pictures
}

fn sample(file: &str, opened: &[Control]) -> Vec<Picture> {
    let sample = crate::samples::named(file);
    let dialect = if sample.language == Language::Fun { Language::Fun } else { Language::Block };
    pictures(view_of(dialect, sample.text, &sample.settings()).unwrap(), opened, 400)
}

fn saying<'a>(pictures: &'a [Picture], words: &str) -> &'a Picture {
    pictures.iter().find(|picture| picture.story.sentence.plain().contains(words)).expect(words)
}

/// A marked row ends with `*`.
fn rows(picture: &Picture, title: &str) -> Vec<String> {
    let table = picture.tables.iter().find(|table| table.title == title).expect(title);
    let written = |row: &crate::scene::Row| {
        row.cells.join(" ").replace('─', "").trim().to_owned()
            + if row.state == RowState::Marked { "*" } else { "" }
    };
    table.rows.iter().map(written).collect()
}

fn shows(picture: &Picture, text: &str) -> bool {
    picture.scene.nodes().flat_map(|node| &node.labels).any(|label| label.text == text)
}

#[test]
fn every_block_sample_is_laid_out_soundly() {
    for file in
        SAMPLES.iter().filter(|sample| sample.language == Language::Block).map(|sample| sample.file)
    {
        for (step, picture) in sample(file, &[]).iter().enumerate() {
            assert_eq!(picture.scene.audit(), Ok(()), "step {step} of {file}");
        }
    }
}

#[test]
fn a_record_set_aside_names_what_points_to_it() {
    assert!(shows(saying(&sample("counter.blk", &[]), "Declare tick"), "kept by tick in #1"));
    let dangling = sample("dangling.blk", &[]).pop().unwrap();
    assert!(dangling.scene.has_dangling_link && shows(&dangling, "is gone"));
    assert!(dangling.scene.graph.edge_weights().any(|link| link.lit));
}

#[test]
fn a_lifted_variable_outlives_its_record_on_the_heap() {
    let pictures = sample("lifting.blk", &[]);
    assert_eq!(rows(saying(&pictures, "changes from 9 to 18"), "Heap"), ["balance = 18 line 11*"]);
}

#[test]
fn library_code_has_no_line_of_the_program() {
    let text = "C(int) c = [1];\nwrite(Filter(c,\n#(x) true));";
    for flags in ["", "--lift", "--pass name"] {
        let settings = Settings::from_flags(flags).unwrap();
        let pictures = pictures(view_of(Language::Block, text, &settings).unwrap(), &[], 200);
        let (first, inner) = (saying(&pictures, "Filter([1]"), saying(&pictures, "Filter([]"));
        assert!(first.story.span.is_some() && inner.story.span.is_none(), "{flags}");
        let library = inner.story.library.as_ref().unwrap();
        assert!(library.source.slice(library.span).contains("Filter(Rest(c'), keep')"), "{flags}");
        assert!(settings.lift || library.span.len() < 30, "{flags}");
        assert!(shows(first, "returns to line 2") && !shows(first, "returns to Filter"), "{flags}");
        assert!(shows(inner, "returns to Filter"), "{flags}");
        assert_eq!(shows(inner, "library"), !settings.lift);
    }
}

#[test]
fn a_tail_call_takes_four_steps() {
    let pictures = sample("tail-calls.blk", &[]);
    let phases = pictures.iter().filter_map(|picture| {
        picture.story.sentence.plain().strip_prefix("Tail call, ")?.chars().next()
    });
    assert_eq!(phases.collect::<String>(), "1234".repeat(6));
}

#[test]
fn the_hidden_stack_saves_and_restores() {
    let pictures = sample("central-table.blk", &[]);
    assert_eq!(rows(saying(&pictures, "narrow(40)"), "Hidden stack"), ["width = 80 #1"]);
    let restored = rows(saying(&pictures, "narrow returns"), "Central table");
    assert!(
        restored.contains(&"● width = 80 #1*".to_owned())
            && restored.contains(&"○ margin*".to_owned()),
        "{restored:?}"
    );
}

#[test]
fn a_memo_hit_is_marked_and_has_no_calls_under_it() {
    let pictures = sample("memo.blk", &[]);
    let hit = saying(&pictures, "is in the memo table");
    assert!(rows(hit, "Memo table").contains(&"paths(1, 2) = 3 ✓1*".to_owned()));
    assert_eq!(rows(hit, "Calls").last().unwrap(), "│││paths(1, 2) ✓ 3");
}

#[test]
fn the_fixpoint_panel_goes_round_by_round() {
    let opened = [Control::Fixpoint, Control::LaterRound, Control::LaterRound];
    let found = rows(&sample("squares.fun", &opened)[0], "Fixpoint");
    assert_eq!(found[..4], ["0 ↦ ⊥ 0 0 0", "1 ↦ ⊥ ⊥ 1 1", "2 ↦ ⊥ ⊥ ⊥ 4*", "3 ↦ ⊥ ⊥ ⊥ ⊥"]);
    let table = sample("squares.fun", &opened).remove(0).tables.remove(0);
    assert_eq!(table.headings, ["square", "f₀", "f₁", "f₂", "f₃"]);
    let dots = table.drawing.unwrap().nodes().filter(|node| node.patches.len() == 1).count();
    assert_eq!(dots, 3);
}

/// The judgements of the proof tree with their rules, each before its premises.
fn judgements(picture: &Picture) -> Vec<String> {
    let table = picture.tables.iter().find(|table| table.id == PanelId::Derivation).unwrap();
    let nodes = table.drawing.as_ref().unwrap().nodes();
    nodes
        .map(|node| {
            node.labels.iter().map(|label| &label.text[..]).collect::<Vec<_>>().join(", by ")
        })
        .collect()
}

#[test]
fn the_derivation_grows_as_a_tree_and_a_finished_judgement_unfolds() {
    let text = "let f = fun b -> 2 * b in (if true then 1 else 0) + f 4";
    let view = || view_of(Language::Fun, text, &Settings::default()).unwrap();
    let growing = pictures(view(), &[Control::Derivation], 99);
    let expected = [
        "ρ0 ▷ fun b -> 2 * b ⇒ f, by Fun",
        "ρ1 ▷ (if true then 1 else 0) + f 4 ⇒ ?, by Sum",
        "▸ ρ1 ▷ if true then 1 else 0 ⇒ 1, by If-true",
        "ρ1 ▷ f 4 ⇒ ?, by Apply",
        "ρ1 ▷ f ⇒ f, by Den",
        "ρ1 ▷ 4 ⇒ 4, by Const",
        "ρ2 ▷ 2 * b ⇒ ?, by Prod",
        "ρ2 ▷ 2 ⇒ 2, by Const",
        "ρ2 ▷ b ⇒ 4, by Den",
    ];
    assert_eq!(judgements(saying(&growing, "Look up b"))[1..], expected);

    let mut opened = view();
    opened.arrange(&["derivation", "judgement 2", "judgement 3"].map(|name| Fold(name.to_owned())));
    let finished = judgements(&pictures(opened, &[], 99).pop().unwrap());
    assert!(finished[0].ends_with("⇒ 9, by Let"), "{finished:?}");
    assert_eq!(
        finished[4..],
        ["ρ1 ▷ true ⇒ true, by Const", "ρ1 ▷ 1 ⇒ 1, by Const", "▸ ρ1 ▷ f 4 ⇒ 8, by Apply"]
    );
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_block_programs_are_laid_out_soundly(program in random::program(), settings in semantics(), choice: prop::sample::Index, pops: bool) {
        let (text, lifetime) = (random::text(&program), if pops { Lifetime::Pop } else { Lifetime::Retain });
        let settings = Settings { lifetime, ..choice.get(&variations(&settings, &["f"])).clone() };
        for picture in view_of(Language::Block, &text, &settings).into_iter().flat_map(|view| pictures(view, &[Control::Calls], 150)) {
            prop_assert_eq!(picture.scene.audit().and(super::tests::check_folded(&picture)), Ok(()), "{:?} in {}", picture.story, text);
        }
    }

    #[test]
    fn random_fun_programs_are_laid_out_soundly_under_each_strategy(term in tests::random::program(), flags in "(--frames pop )?(--pass name )?(--binding call|--scope dynamic)?") {
        let text = term.written_somehow();
        for settings in variations(&Settings::from_flags(&flags).unwrap(), &["f"]) {
            let opened = [Control::Calls, Control::Derivation, Control::Fixpoint];
            for picture in view_of(Language::Fun, &text, &settings).into_iter().flat_map(|view| pictures(view, &opened, 60)) {
                prop_assert_eq!(picture.scene.audit().and(super::tests::check_folded(&picture)), Ok(()), "{:?} in {}", picture.story, text);
            }
        }
    }
}

#[test]
fn a_branch_of_statements_is_marked_whole() {
    let text = "int k = 1;\nif (k == 0) return k;\nif (k == 1) { int j = 2; k = j; }";
    let pictures = pictures(view_of(Language::Block, text, &Settings::default()).unwrap(), &[], 50);
    let marked = |words| {
        let mentions = saying(&pictures, words).story.sentence.mentions();
        let spans = mentions.filter_map(|mention| {
            let Reference::Source(span) = mention.reference else { return None };
            Some(&text[span.range()])
        });
        spans.last().unwrap()
    };
    assert_eq!(marked("skip the branch"), "return k;");
    assert_eq!(marked("take the first branch"), "{ int j = 2; k = j; }");
    assert_eq!(marked("The whole program is a block"), "int");
    assert_eq!(marked("A block begins"), "{");
}
