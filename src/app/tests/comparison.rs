//! Two runs side by side.

use super::*;
use crate::language::Search;

impl Window {
    fn steps(&mut self) -> [u64; 2] {
        self.settle();
        [self.step(), self.harness.state().model.comparison.as_ref().unwrap().right.step()]
    }
}

#[test]
fn two_scopes_step_together_and_part_at_a_look_up() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.command(Key::D);
    window.press(&[Key::ArrowRight, Key::ArrowRight]);
    assert_eq!(window.steps(), [2, 2]);
    window.press(&[Key::D]);
    window.await_words("the left run finds a = 2 in #1, and the right finds a = 9 in #3");
    window.expect("follow the static link once and find a = 2");
    window.expect("follow the dynamic link once and find a = 9");
    window.expect("Plot: Space");

    window.choose_setting(1, "static");
    window.press(&[Key::D]);
    window.await_words("The runs do not differ");
    window.click("Stop comparing");
    window.expect("Source");
}

#[test]
fn a_longer_program_goes_on_alone_and_a_difference_may_be_at_unequal_steps() {
    let mut window = Window::with_file("a.blk", "write(1); write(2);");
    fs::write(window.path("b.blk"), "write(3 - 2); write(2 * 2 - 1); write(0);").unwrap();
    window.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::D);
    window.enter_path("b.blk");
    window.press(&[Key::End]);
    let [left, right] = window.steps();
    assert!(left == window.workspace().length() && right == left + 4, "{left} {right}");
    window.press(&[Key::D]);
    window.await_words(r#"writes "2", and the right writes "3""#);
    let [left, right] = window.steps();
    assert_eq!(right, left + 3);
    window.press(&[Key::ArrowLeft]);
    assert_eq!(window.steps(), [left - 1, right - 1]);
}

#[test]
fn a_search_and_a_circuit_are_compared_at_two_sizes() {
    for (file, constant, words) in [
        ("queens.sky", "k=5", "the right chooses queen(3,5)"),
        ("add.intml", "n=2", "on the wire of"),
    ] {
        let mut window = Window::with_sample(file);
        window.command(Key::D);
        // The right side of a search starts out pruned.
        window.harness.query_all_by_label("Prune").skip(1).for_each(|prune| prune.click());
        window.settle();
        window.fill("Constants", 1, constant);
        window.click("First difference");
        window.await_words("First difference: ");
        window.expect(words);
    }
}

#[test]
fn a_comparison_is_kept_in_a_lesson_and_exported_with_both_sides() {
    let mut window = Window::with_file("a.blk", "write(1); write(2);");
    window.bookmark("alone");
    fs::write(window.path("b.blk"), "write(3 - 2); write(2 * 2 - 1);").unwrap();
    window.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::D);
    window.enter_path("b.blk");
    window.press(&[Key::D]);
    window.await_words("First difference: ");
    window.bookmark("they part");
    let (steps, text) = (window.steps(), window.save_lesson("a.lucido"));

    let mut again = Window::with_file("a.lucido", &text);
    assert_eq!(again.steps(), steps);
    again.press_with(Modifiers::SHIFT, Key::N);
    assert!(again.harness.state().model.comparison.is_none());
    again.press(&[Key::N]);
    assert_eq!(again.steps(), steps);
    again.command(Key::E);
    again.click("Choose the file…");
    again.enter_path("both.svg");
    again.await_words("Exported 1 page");
    let svg = fs::read_to_string(again.path("both.svg")).unwrap();
    assert!(
        svg.contains("write(2) prints 2 in the output. write(2 * 2 - 1) prints 3")
            && svg.contains("b.blk"),
        "{svg}"
    );
}

#[test]
fn both_sides_have_one_zoom() {
    let mut window = Window::with_sample("queens.sky");
    window.command(Key::D);
    window.fill("Constants", 1, "k=7");
    window.press(&[Key::Escape, Key::End]);
    let scales = |window: &mut Window| {
        let model = &mut window.harness.state_mut().model;
        let sides =
            [model.workspace.as_mut().unwrap(), &mut model.comparison.as_mut().unwrap().right];
        sides.map(|side| {
            let scene = side.frame().unwrap().picture.scene.clone();
            side.camera.aim(&scene, kurbo::Rect::new(0.0, 0.0, 700.0, 500.0), 1.0, 9.0).scale
        })
    };
    let [left, right] = scales(&mut window);
    window.harness.state_mut().model.comparison.as_mut().unwrap().right.camera.magnify(2.0);
    window.settle();
    let larger = scales(&mut window);
    assert!(left == right && larger[0] == larger[1] && larger[0] > left);
}

#[test]
fn the_two_searches_are_compared_side_by_side_and_a_lesson_keeps_them() {
    let mut window = Window::with_sample("pruning.sky");
    window.command(Key::D);
    window.press(&[Key::End]);
    window.await_words("6 solutions in 3,279 choices");
    window.await_words("6 solutions in 21 choices");
    let model = &window.harness.state().model;
    let right = model.other_run().unwrap().at.search;
    assert_eq!(
        [window.workspace().spot().search, right],
        [Some(Search::Pruned), Some(Search::Paper)]
    );
}
