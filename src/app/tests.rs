//! The real app, worked through its keys, its pointer and its accessibility tree.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::App;
use super::workspace::Workspace;
use crate::launch::Launch;
use crate::scene::Theme;
use crate::timeline::{Limit, Limits, Pause};

const PROGRAM: &str = "let a = 2 in\nlet f = fun b -> a * b in\nlet a = 9 in\nf 4\n";

struct Window {
    harness: Harness<'static, App>,
    folder: tempfile::TempDir,
}

impl Window {
    fn launch(launch: Launch) -> Self {
        let mut harness = Harness::builder()
            .with_size([1600.0, 900.0])
            .build_eframe(|context| App::new(context, launch));
        harness.state_mut().has_system_dialog = false;
        let mut window = Self { harness, folder: tempfile::tempdir().unwrap() };
        window.settle();
        window
    }

    fn new() -> Self {
        Self::launch(Launch::default())
    }

    fn with_file(name: &str, text: &str) -> Self {
        let mut window = Self::new();
        window.open(name, text);
        window
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn open(&mut self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
        self.command(Key::L);
        self.enter(self.path(name).to_str().unwrap());
    }

    fn workspace(&self) -> &Workspace {
        self.harness.state().workspace.as_ref().unwrap()
    }

    #[track_caller]
    fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !condition(self) {
            assert!(Instant::now() < deadline, "the window never got there");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.harness.run_steps(2);
    }

    fn settle(&mut self) {
        self.harness.run_steps(3);
        self.wait_until(|window| {
            let run = window
                .harness
                .state()
                .workspace
                .as_ref()
                .and_then(|workspace| workspace.run.as_ref());
            run.is_none_or(|run| !run.player.busy())
        });
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn press(&mut self, keys: &[Key]) {
        keys.iter().for_each(|&key| self.press_with(Modifiers::NONE, key));
    }

    fn command(&mut self, key: Key) {
        self.press_with(Modifiers::COMMAND, key);
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.settle();
    }

    fn write(&mut self, text: &str) {
        self.harness.event(egui::Event::Paste(text.to_owned()));
        self.settle();
    }

    /// Fills in the field of a dialog.
    fn enter(&mut self, text: &str) {
        self.command(Key::A);
        self.write(text);
        self.press(&[Key::Enter]);
    }

    fn retype(&mut self, text: &str) {
        self.click("Source");
        self.command(Key::A);
        self.write(text);
        self.press(&[Key::Escape]);
    }

    fn shows(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    #[track_caller]
    fn expect(&self, words: &str) {
        let sentence = self
            .harness
            .state()
            .workspace
            .as_ref()
            .and_then(|w| w.frame())
            .map(|f| &f.picture.story);
        assert!(self.shows(words), "{words:?} is not on show; the story is {sentence:?}");
    }

    fn step(&self) -> u64 {
        self.workspace().frame().unwrap().step
    }
}

#[test]
fn a_sample_opens_with_one_click_and_plays_with_one_key() {
    let mut window = Window::new();
    window.click("Nested blocks");
    window.expect("Nothing has run yet");
    window.press(&[Key::Plus, Key::Plus, Key::Plus, Key::Plus, Key::Space]);
    window.wait_until(|window| {
        window.shows("The program ends with the value Int 39") && !window.workspace().is_playing()
    });
}

#[test]
fn open_step_seek_change_scope_edit_and_save() {
    let mut window = Window::with_file("my program.fun", PROGRAM);
    window.expect("step 0 of 14");
    window.press(&[Key::ArrowRight, Key::PageDown, Key::ArrowRight, Key::ArrowRight]);
    window.expect("let pushes record #3 with a = 9");
    window.expect("a = 2 #1 (hidden)");
    window.press(&[Key::ArrowLeft, Key::PageUp]);
    window.expect("step 2 of 14");
    window.click("Timeline");
    window.expect("follow the static link once and find a = 2");
    window.click("dynamic");
    window.expect("follow the dynamic link once and find a = 9");
    window.press(&[Key::End]);
    window.expect("ends with the value Int 36");

    window.retype(&PROGRAM.replace("f 4", "f (4 +"));
    window.expect("expected an expression");
    window.expect("Stale");
    window.expect("ends with the value Int 36");
    window.retype(&PROGRAM.replace("f 4", "f (4 + 1)"));
    assert!(!window.shows("Stale") && !window.shows("expected an expression"));
    window.expect("ends with the value Int 45");

    window.expect("my program.fun (edited)");
    window.command(Key::S);
    assert_eq!(
        fs::read_to_string(window.path("my program.fun")).unwrap(),
        PROGRAM.replace("f 4", "f (4 + 1)")
    );
    assert!(!window.shows("(edited)"));
}

#[test]
fn arrows_edit_the_text_while_it_has_the_focus() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.click("Source");
    window.press(&[Key::ArrowRight, Key::End]);
    assert_eq!(window.step(), 0);
    window.press(&[Key::PageDown, Key::Escape, Key::ArrowRight]);
    assert_eq!(window.step(), 2);
}

#[test]
fn breakpoints_and_strides_work_both_ways() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.click("Breakpoint on line 2");
    let mut visit = |modifiers, key| {
        window.press_with(modifiers, key);
        window.step()
    };
    let (plain, back) = (Modifiers::NONE, Modifiers::SHIFT);
    assert_eq!(
        [visit(plain, Key::F8), visit(plain, Key::F8), visit(back, Key::F8), visit(plain, Key::P)],
        [2, 7, 2, 8]
    );
    assert_eq!(
        [visit(back, Key::ArrowUp), visit(plain, Key::ArrowDown), visit(back, Key::ArrowDown)],
        [5, 10, 5]
    );
    assert_eq!(
        [visit(plain, Key::C), visit(plain, Key::ArrowRight), visit(plain, Key::ArrowRight)],
        [5, 6, 10]
    );
    window.press(&[Key::G]);
    window.enter("3");
    window.press(&[Key::C, Key::Plus, Key::Plus, Key::Plus, Key::Plus, Key::Plus, Key::Space]);
    window.wait_until(|window| !window.workspace().is_playing());
    assert_eq!(window.step(), 7);
}

#[test]
fn a_row_of_the_environment_selects_its_record() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.press(&[Key::ArrowRight; 4]);
    window.click("a = 9 #3");
    assert_eq!(window.workspace().selection, Some(crate::scene::Key(3)));
}

#[test]
fn a_project_opens_entry_by_entry() {
    let mut window =
        Window::with_file("p.ml", "eval (Bag []) e;;\nlet sum = eval (Sum(Eint 1, Eint 2)) e;;\n");
    window.press(&[Key::End]);
    window.expect("Int 3");
    window.harness.get_by_role_and_label(Role::ComboBox, "Entry").click();
    window.settle();
    window.click("line 1: eval (Bag []) e  (unsupported)");
    window.expect("Line 1: unsupported: Fun has no constructor Bag");
}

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

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }
    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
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
fn a_million_calls_can_be_browsed() {
    let mut window = Window::new();
    window.click("A million calls deep");
    window.press(&[Key::End]);
    window.expect("Int 500000500000");
    window.press(&[Key::P, Key::ArrowLeft]);
    window.expect("records on the stack 1,000,003");
}

#[test]
fn an_endless_run_can_be_stepped_stopped_and_resumed() {
    let endless = "let rec spin n = if n = 0 then 0 else spin (n - 1) + spin (n - 1) in spin 90";
    let mut window = Window::launch(Launch {
        limits: Limits { steps: u64::MAX, bytes: u64::MAX },
        ..Launch::default()
    });
    window.open("a.fun", endless);
    window.press(&[Key::ArrowRight, Key::ArrowRight]);
    assert_eq!(window.step(), 2);
    window.harness.key_press(Key::End);
    window.harness.run_steps(5);
    window.click("Stop");
    window.expect("stopped");
    window.click("Go on");
    window.expect("running…");
}

#[test]
fn endless_recursion_pauses_at_the_memory_budget() {
    let mut window = Window::launch(Launch {
        limits: Limits { steps: u64::MAX, bytes: 1 << 20 },
        ..Launch::default()
    });
    window.open("a.fun", "let rec f n = 1 + f n in f 0");
    window.press(&[Key::End]);
    assert_eq!(
        window.workspace().run.as_ref().unwrap().player.progress.pause,
        Some(Pause::Limit(Limit::Memory))
    );
    let reached = window.step();
    window.click("Go on");
    window.press(&[Key::End]);
    assert!(window.step() > reached * 3 / 2);
}

#[test]
fn theme_and_zoom_apply_and_an_idle_window_asks_for_no_frames() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.click("View ▾");
    window.click("Dark");
    window.command(Key::Plus);
    assert_eq!(window.harness.state().preferences.theme, Theme::Dark);
    assert_eq!(
        (window.harness.ctx.theme(), window.harness.ctx.zoom_factor()),
        (egui::Theme::Dark, 1.1)
    );
    window.harness.hover_at(pos2(700.0, 20.0));
    assert!((0..20).any(|_| window.harness.try_run().is_ok()));
}

impl Window {
    /// Points at the middle of the stage's node with this title, and presses a button there.
    fn press_node(&mut self, title: &str, button: egui::PointerButton) {
        let stage = super::canvas::rect(self.harness.get_by_label_contains("Stage:").rect());
        let workspace = self.harness.state_mut().workspace.as_mut().unwrap();
        let scene = workspace.frame().unwrap().picture.scene.clone();
        let label = &scene.nodes().find(|node| node.labels[0].text == title).unwrap().labels[0];
        let pos = super::canvas::position(
            workspace.camera.aim(&scene, stage, 1.0, 9.0) * label.area.center(),
        );
        self.harness.hover_at(pos);
        for pressed in [true, false] {
            self.harness.event(egui::Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.settle();
    }

    fn boxes(&self) -> usize {
        self.workspace().frame().unwrap().picture.scene.nodes().count()
    }
}

#[test]
fn a_circuit_steps_by_wires_opens_on_a_click_and_stops_at_a_node() {
    let mut window = Window::new();
    window.harness.get_by_label("Addition").scroll_to_me();
    window.harness.run_steps(30);
    window.click("Addition");
    window.press(&[Key::ArrowRight, Key::ArrowRight]);
    window.expect("addL asks [succ (succ (succ min))] for its value");
    window.press_node("six", egui::PointerButton::Secondary);
    window.press(&[Key::F8]);
    window.expect("addL asks six for a bit");
    assert_eq!(window.boxes(), 5);
    window.press_node("seven", egui::PointerButton::Primary);
    assert!(window.boxes() > 5);
    window.click("Open all");
    assert!(window.boxes() > 30);
}

#[test]
fn the_prompt_runs_a_term_and_explains_its_errors() {
    let mut window = Window::with_file("a.intml", "ones =U fun p : [3] -> [one];");
    window.harness.get_by_role(Role::TextInput).click();
    window.enter("addL ones nothing");
    window.expect("nothing is unbound");
    window.harness.get_by_role(Role::TextInput).click();
    window.enter("addL ones ones");
    window.press(&[Key::End]);
    window.expect("addL ones ones is 110 = 6");
}

#[test]
fn a_search_takes_dropped_facts_jumps_to_solutions_and_explains_a_tuple() {
    let program = "[generate]\npick(X) <- range[item(X)].\n[check]\nfail <- pick(1).\n";
    let mut window = Window::with_file("a.sky", program);
    window.expect("nothing defines item");
    fs::write(window.path("item.csv"), "size\n1\n2\n3\n").unwrap();
    let file = Arc::new(Dropped(window.path("item.csv")));
    window.harness.input_mut().dropped_files.push(file);
    window.settle();
    window.expect("taken to be a header");
    window.click("Next failure");
    window.expect("fires, because of pick(1)");
    window.click("Next solution");
    window.click("Next solution");
    window.expect("solution 2");
    window.press_node("2", egui::PointerButton::Primary);
    window.expect("try pick → 2 (2 of 3)");
    window.press(&[Key::ArrowRight]);
    window.harness.get_all_by_label("2 ").next().unwrap().click();
    window.settle();
    window.expect("Why pick(2) holds");
    window.click("Lowered");
    window.expect("item(3).");
}

#[test]
fn a_setting_reruns_the_program_and_a_dangling_link_offers_its_cures() {
    let program = "int -> int f(int n) { #(m) n + m }\nwrite(f(1)(2));";
    let mut window = Window::with_file("a.blk", program);
    window.press(&[Key::End]);
    window.expect("The program ends.");
    window.click("Settings ▾");
    window.click("pop");
    window.expect("dangling link");
    window.click("Cure: lambda-lift");
    window.expect("The program ends.");
    window.expect("function lambda(n, m)");
}

#[test]
fn a_presentation_runs_from_a_clicker_and_lets_the_room_guess() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    let step = |window: &Window| window.workspace().frame().unwrap().step;
    window.press(&[Key::F5, Key::PageDown]);
    assert!(window.shows("1  let a = 2 in") && !window.shows("Samples"));
    window.press(&[Key::B]);
    assert!(window.shows("What happens next?") && step(&window) == 1);
    window.press(&[Key::PageDown]);
    assert!(!window.shows("What happens next?") && step(&window) == 2);
    window.press(&[Key::PageDown]);
    assert!(window.shows("What happens next?") && step(&window) == 2);
    window.press(&[Key::PageUp, Key::PageUp, Key::Escape]);
    assert!(window.shows("Samples") && step(&window) == 1);
}
