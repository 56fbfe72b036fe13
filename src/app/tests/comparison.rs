//! Two runs side by side.

use super::*;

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

    window.harness.get_all_by_label("static").nth(1).unwrap().click();
    window.settle();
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
        ("queens.sky", "k=5", "the right chooses queen 3 → 5"),
        ("add.intml", "n=2", "on the wire of"),
    ] {
        let mut window = Window::with_sample(file);
        window.command(Key::D);
        window.fill("Constants", 1, constant);
        window.click("First difference");
        window.await_words("First difference: ");
        window.expect(words);
    }
}
