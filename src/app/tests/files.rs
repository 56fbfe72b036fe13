//! Opening and saving.

use super::*;

#[test]
fn opening_over_unsaved_edits_asks_first() {
    let mut window = Window::with_file("first.fun", "1");
    window.retype("2");
    window.open("second.fun", "3");
    window.click("Cancel");
    assert_eq!(window.workspace().document.text, "2");
    window.open("second.fun", "3");
    window.click("Save them");
    assert_eq!(fs::read_to_string(window.path("first.fun")).unwrap(), "2");
    window.retype("4");
    window.click("Samples");
    window.click("first.fun");
    window.click("Discard them");
    assert_eq!(window.workspace().document.text, "2");
    assert_eq!(fs::read_to_string(window.path("second.fun")).unwrap(), "3");
}

#[test]
fn closing_with_unsaved_edits_asks_first() {
    let mut window = Window::with_file("a.fun", "1");
    window.retype("2");
    window
        .harness
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.harness.step();
    assert!(
        window.harness.output().viewport_output[&ViewportId::ROOT]
            .commands
            .contains(&ViewportCommand::CancelClose)
    );
    window.settle();
    window.click("Save them");
    assert!(window.harness.state().may_close);
    assert_eq!(fs::read_to_string(window.path("a.fun")).unwrap(), "2");
}

#[test]
fn a_notebook_is_never_written_over_and_a_failed_save_loses_nothing() {
    let notebook = r#"{"cells": [{"cell_type": "code", "source": ["eval (Eint 1) e"]}]}"#;
    let mut window = Window::with_file("n.ipynb", notebook);
    window.retype("5");
    window.command(Key::S);
    window.enter(window.path("no such folder/n.ml").to_str().unwrap());
    window.expect("Cannot save");
    fs::write(window.path("taken.ml"), "0").unwrap();
    window.enter(window.path("taken.ml").to_str().unwrap());
    assert_eq!(fs::read_to_string(window.path("taken.ml")).unwrap(), "0");
    window.click("Replace");
    assert_eq!(fs::read_to_string(window.path("taken.ml")).unwrap(), "5");
    assert_eq!(fs::read_to_string(window.path("n.ipynb")).unwrap(), notebook);
}

#[test]
fn a_file_changed_elsewhere_reloads_unless_that_would_lose_edits() {
    let mut window = Window::with_file("a.fun", "1");
    fs::write(window.path("a.fun"), "2").unwrap();
    window.wait_until(|window| window.workspace().document.text == "2");
    window.retype("mine");
    fs::write(window.path("a.fun"), "3").unwrap();
    window.wait_until(|window| window.shows("Another program changed a.fun"));
    assert_eq!(window.workspace().document.text, "mine");
    window.click("Load theirs");
    fs::remove_file(window.path("a.fun")).unwrap();
    window.wait_until(|window| window.shows("can no longer be read"));
    assert!(window.workspace().document.is_edited() && window.workspace().document.text == "3");
}

#[test]
fn a_dropped_file_opens_and_a_missing_one_is_explained() {
    let mut window = Window::new();
    fs::write(window.path("here.fun"), "1 + 1").unwrap();
    for (name, words) in [("gone.fun", "Cannot open"), ("here.fun", "step 0 of 2")] {
        let file = Arc::new(Dropped(window.path(name)));
        window.harness.input_mut().dropped_files.push(file);
        window.settle();
        window.expect(words);
    }
}
