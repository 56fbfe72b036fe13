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

#[test]
fn unsaved_edits_come_back_after_the_process_is_gone_and_not_while_it_lives() {
    let data = tempfile::tempdir().unwrap();
    let launch = || {
        Window::launch(Launch { data_folder: Some(data.path().to_owned()), ..Launch::default() })
    };
    let mut window = launch();
    window.open("a.fun", "1");
    window.retype("1 + 41");
    window.command(Key::Plus);
    assert!(!launch().shows("unsaved edits"));

    let Window { harness, folder } = window;
    drop(harness);
    let mut window = launch();
    assert_eq!(window.harness.state().model.preferences.zoom, 1.1);
    window.expect("Lucido last stopped with unsaved edits to a.fun");
    window.click("Bring them back");
    window.expect("a.fun (edited)");
    window.command(Key::S);
    assert_eq!(fs::read_to_string(folder.path().join("a.fun")).unwrap(), "1 + 41");
    window.wait_until(|_| fs::read_dir(data.path().join("drafts")).unwrap().count() == 0);

    window.retype("2");
    drop(window);
    fs::write(folder.path().join("a.fun"), "3").unwrap();
    let mut window = launch();
    window.click("Bring them back");
    window.expect("Another program changed a.fun");
    assert_eq!(window.workspace().document.text, "2");
}

#[test]
fn a_stored_draft_of_each_format_comes_back() {
    let data = tempfile::tempdir().unwrap();
    fs::create_dir(data.path().join("drafts")).unwrap();
    let stored = include_str!("../../../tests/stored/draft-1.json");
    fs::write(data.path().join("drafts/draft-a.json"), stored).unwrap();
    let mut window =
        Window::launch(Launch { data_folder: Some(data.path().to_owned()), ..Launch::default() });
    window.click("Bring them back");
    window.expect("sum.fun (edited)");
    assert_eq!(window.workspace().document.text, "1 + 41");
}

#[test]
fn a_data_folder_that_cannot_be_written_is_told_of_and_the_text_stays() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut window =
        Window::launch(Launch { data_folder: Some(file.path().join("data")), ..Launch::default() });
    window.open("a.fun", "1");
    window.await_words("Cannot keep settings and unsaved edits");
    window.retype("2");
    assert_eq!(window.workspace().document.text, "2");
}

#[test]
fn saving_keeps_the_encoding_and_a_deleted_file_can_be_written_again() {
    let mut window = Window::new();
    fs::write(window.path("a.fun"), b"\"\xe8\"\r\n").unwrap();
    window.command(Key::L);
    window.enter_path("a.fun");
    window.retype("\"à\"\n");
    window.command(Key::S);
    assert_eq!(fs::read(window.path("a.fun")).unwrap(), b"\"\xe0\"\r\n");
    fs::remove_file(window.path("a.fun")).unwrap();
    window.await_words("a.fun can no longer be read");
    window.command(Key::S);
    assert_eq!(fs::read(window.path("a.fun")).unwrap(), b"\"\xe0\"\r\n");
}

#[test]
fn a_file_is_still_watched_after_its_folder_is_made_anew() {
    let mut window = Window::new();
    let (outer, inner) = (window.path("course"), window.path("course/week"));
    fs::create_dir_all(&inner).unwrap();
    window.open("course/week/a.fun", "1");
    fs::remove_dir_all(outer).unwrap();
    window.await_words("can no longer be read");
    fs::create_dir_all(&inner).unwrap();
    for text in ["1", "2", "3"] {
        fs::write(inner.join("a.fun"), text).unwrap();
        window.wait_until(|window| {
            window.workspace().document.text == text && !window.workspace().document.is_edited()
        });
    }
}

#[test]
fn a_programs_own_flags_hold_and_follow_its_edits() {
    let with_flags = |flags: &str| format!("\n(* lucido: {flags} *)\n{PROGRAM}");
    let mut window = Window::with_file("a.fun", &with_flags("--scope dynamic"));
    window.press(&[Key::End]);
    window.expect("Int 36");
    window.retype(&with_flags("--lift"));
    assert_eq!(window.workspace().options.frames.flags(), "--lift");
    window.press(&[Key::End]);
    window.expect("Int 8");
}

#[test]
fn a_dialog_that_gives_no_file_leaves_another_way_to_save() {
    let mut window = Window::with_file("a.fun", "1");
    window.harness.state_mut().model.unanswered =
        Some(crate::app::model::dialog::Purpose::SaveAs { then: None });
    window.await_words("nothing was written");
    window.click("Type a path");
    window.enter_path("b.fun");
    assert_eq!(fs::read_to_string(window.path("b.fun")).unwrap(), "1");
}

#[test]
fn the_facts_that_a_program_names_follow_its_text_and_go_into_its_lesson() {
    let program = |name: &str| format!(".decl {name}(x: number) .input {name}");
    let facts = |window: &Window| -> Vec<_> {
        window.workspace().options.facts.iter().map(|file| file.text().to_owned()).collect()
    };
    let mut window = Window::new();
    fs::write(window.path("p.facts"), "1\n").unwrap();
    window.open("a.dl", &program("p"));
    assert_eq!(facts(&window), ["1\n"]);
    window.retype(&program("q"));
    assert!(window.workspace().obstacle().unwrap().message.contains("`q.facts`"));
    fs::write(window.path("q.facts"), "2\n").unwrap();
    window.retype(&(program("q") + " "));
    assert_eq!(facts(&window), ["2\n"]);

    let again = Window::with_file("talk.lucido", &window.save_lesson("talk.lucido"));
    assert_eq!((facts(&again), &again.workspace().diagnostics), (facts(&window), &Vec::new()));
}
