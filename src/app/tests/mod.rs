//! The real app, worked through its keys, its pointer and its accessibility tree.

mod access;
mod audit;
mod comparison;
mod editor;
mod export;
mod files;
mod layout;
mod lessons;
mod machines;
mod space;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::App;
use super::model::workspace::Workspace;
use crate::launch::Launch;
use crate::samples::{LESSONS, SAMPLES};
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
        harness.state_mut().platform.has_system_dialog = false;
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
        self.enter_path(name);
    }

    fn workspace(&self) -> &Workspace {
        self.harness.state().model.workspace.as_ref().unwrap()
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
            let app = window.harness.state();
            let sides = app
                .model
                .workspace
                .iter()
                .chain(app.model.comparison.as_ref().map(|comparison| &comparison.right));
            sides.filter_map(|side| side.run.as_ref()).all(|run| !run.player.busy())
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
            .model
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

impl Window {
    /// Types into a field that is not in a dialog, and presses Enter.
    fn fill(&mut self, label: &str, nth: usize, text: &str) {
        self.harness.get_all_by_label(label).nth(nth).unwrap().focus();
        self.settle();
        self.enter(text);
    }

    fn enter_path(&mut self, name: &str) {
        self.enter(self.path(name).to_str().unwrap());
    }

    #[track_caller]
    fn await_words(&mut self, words: &str) {
        self.wait_until(|window| window.shows(words));
        self.settle();
    }

    fn choose_panel(&mut self, title: &str) {
        self.click("Panels");
        self.harness.get_by_role_and_label(Role::RadioButton, title).click();
        self.settle();
    }

    /// In the settings of the left side, or of the right.
    fn choose_setting(&mut self, side: usize, choice: &str) {
        self.harness.get_all_by_label_contains("Settings: ").nth(side).unwrap().click();
        self.settle();
        self.click(choice);
        self.press(&[Key::Escape]);
    }

    fn with_sample(file: &str) -> Self {
        let sample = SAMPLES.iter().chain(LESSONS).find(|sample| sample.file == file).unwrap();
        Self::with_file(file, sample.text)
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
    window.choose_setting(0, "dynamic");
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
fn a_million_calls_can_be_browsed() {
    let mut window = Window::with_sample("deep-recursion.fun");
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
fn a_panic_in_the_worker_is_shown_and_the_text_is_kept() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.retype("1 + 2");
    // The worker calls this whenever it has news.
    let wake: crate::timeline::Wake = {
        let has_failed = std::sync::atomic::AtomicBool::new(false);
        Arc::new(move || {
            assert!(has_failed.swap(true, std::sync::atomic::Ordering::Relaxed), "a planted fault")
        })
    };
    window.harness.state_mut().model.workspace.as_mut().unwrap().wake = wake;
    window.retype("1 + 3");
    window.await_words("Lucido has failed on this run: a planted fault");
    window.retype("1 + 4");
    window.press(&[Key::End]);
    window.expect("Int 5");
}

#[test]
fn theme_and_zoom_apply_and_an_idle_window_asks_for_no_frames() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.click("View");
    window.click("Dark");
    window.command(Key::Plus);
    assert_eq!(window.harness.state().model.preferences.theme, Theme::Dark);
    assert_eq!(
        (window.harness.ctx.theme(), window.harness.ctx.zoom_factor()),
        (egui::Theme::Dark, 1.1)
    );
    window.harness.hover_at(pos2(700.0, 20.0));
    // On a busy machine the worker may still be at it.
    assert!((0..200).any(|_| {
        std::thread::sleep(Duration::from_millis(25));
        window.harness.try_run().is_ok()
    }));
}
