//! The source as a code editor.

use super::*;
use crate::app::model::editor::LINE_HEIGHT;

impl Window {
    /// All in one frame, as a fast typist or a slow machine has it.
    fn type_keys(&mut self, keys: &str) {
        for c in keys.chars() {
            let key = |key, modifiers| egui::Event::Key {
                key,
                physical_key: None,
                pressed: true,
                repeat: false,
                modifiers,
            };
            self.harness.input_mut().events.push(match c {
                '\n' => key(Key::Enter, Modifiers::NONE),
                '\t' => key(Key::Tab, Modifiers::NONE),
                '←' => key(Key::Tab, Modifiers::SHIFT),
                _ => egui::Event::Text(c.to_string()),
            });
        }
        self.harness.run_steps(keys.len());
        self.settle();
    }

    fn text(&self) -> &str {
        &self.workspace().document.text
    }
}

#[test]
fn a_program_is_typed_with_tab_and_enter_and_undone() {
    let mut window = Window::new();
    window.command(Key::N);
    window.type_keys("let f x =\n\tlet s = x * x in\ns + s\n←in f 3");
    let typed = "let f x =\n  let s = x * x in\n  s + s\nin f 3";
    assert_eq!(window.text(), typed);
    window.expect("editing: Esc to step");
    window.press(&[Key::ArrowUp, Key::Home]);
    window.command(Key::Z);
    assert_eq!(window.text(), typed.strip_suffix("in f 3").unwrap());
    (0..8).for_each(|_| window.command(Key::Z));
    assert_eq!(window.text(), "");
    (0..9).for_each(|_| window.command(Key::Y));
    window.press(&[Key::Escape, Key::End]);
    window.expect("Int 18");
    window.expect("click to edit");
}

#[test]
fn text_is_found_replaced_and_commented_out() {
    let mut window = Window::with_file("a.blk", "int n = 2;\nwrite(n);\nwrite(n + n);");
    window.command(Key::F);
    window.write("n)");
    window.expect("2 found");
    window.press(&[Key::Enter]);
    window.harness.get_by_label("Replace with").focus();
    window.settle();
    window.write("n, 0)");
    window.click("Replace this match");
    assert_eq!(window.text(), "int n = 2;\nwrite(n, 0);\nwrite(n + n);");
    window.fill("Find", 0, "write");
    window.harness.get_by_label("Replace with").focus();
    window.settle();
    window.command(Key::A);
    window.write("print");
    window.click("Replace all");
    assert_eq!(window.text(), "int n = 2;\nprint(n, 0);\nprint(n + n);");
    window.click("Close the search");
    window.press(&[Key::ArrowDown; 2]);
    window.command(Key::Slash);
    assert!(window.text().ends_with("\n// print(n + n);"), "{}", window.text());
    window.command(Key::Z);
    window.command(Key::Z);
    assert_eq!(window.text(), "int n = 2;\nwrite(n, 0);\nwrite(n + n);");
}

#[test]
fn the_step_survives_edits_that_break_or_shorten_the_run() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.press(&[Key::G]);
    window.enter("8");
    window.retype(&PROGRAM.replace("f 4", "f (4"));
    window.harness.get_by_label_contains("Line 4: ").click();
    window.settle();
    assert!(window.workspace().editor.has_focus);
    assert_eq!(window.workspace().editor.cursor_line(window.text()), 4);
    window.retype("1");
    assert_eq!(window.step(), 1);
    window.retype(PROGRAM);
    assert_eq!(window.step(), 8);
}

#[test]
fn the_context_menu_acts_on_the_selection() {
    let mut window = Window::with_file("a.sky", "[generate]\np.\n");
    window.click("Source");
    window.command(Key::A);
    window.harness.get_by_label("Source").click_secondary();
    window.settle();
    window.harness.get_by_label_contains("Comment out or in").click();
    window.settle();
    assert_eq!(window.text(), "% [generate]\n% p.\n");
}

#[test]
fn dragging_a_selection_past_the_edge_scrolls() {
    let mut window = Window::with_file("a.fun", &format!("{}1", "let x = 1 in\n".repeat(300)));
    let (pos, button, modifiers) =
        (pos2(150.0, 150.0), egui::PointerButton::Primary, Modifiers::NONE);
    window.harness.hover_at(pos);
    window.harness.event(egui::Event::PointerButton { pos, button, pressed: true, modifiers });
    window.harness.run_steps(2);
    window.harness.hover_at(pos2(150.0, 895.0));
    window.harness.run_steps(40);
    assert!(
        window.workspace().editor.cursor_line(window.text()) as f32 > 2.0 * 900.0 / LINE_HEIGHT
    );
}

#[test]
fn a_file_that_opens_at_a_step_shows_that_steps_code() {
    use crate::launch::{Content, Opened, Start};
    let content = Content::of_text(&format!("let far = 1 in{}far + 1", "\n".repeat(200)));
    let program = Some(Opened { path: None, content, language: crate::language::Language::Fun });
    let window = Window::launch(Launch {
        program,
        start: Start { step: 2, ..Start::default() },
        ..Launch::default()
    });
    let things: Vec<_> = crate::app::ui::pointing::drawn(&window.harness.ctx)
        .things
        .into_iter()
        .map(|own| own.1)
        .collect();
    let sentence = &window.workspace().frame().unwrap().picture.story.sentence;
    assert!(sentence.plain().starts_with("Look up far"));
    assert_eq!(crate::layout::audit::check(sentence, &things, 12.0), Ok(()));
}
