//! Lessons, and presenting.

use super::*;
use crate::language::Scope;

impl Window {
    pub(super) fn bookmark(&mut self, note: &str) {
        self.press(&[Key::M]);
        self.enter(note);
    }

    pub(super) fn save_lesson(&mut self, name: &str) -> String {
        self.command(Key::M);
        self.enter_path(name);
        fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn a_lesson_survives_saving_and_opening_unchanged() {
    for (file, tick) in
        [("counter.blk", "Calls"), ("recompute.intml", "Open all"), ("queens.sky", "Fold")]
    {
        let mut window = Window::with_sample(file);
        window.press(&[Key::ArrowRight, Key::ArrowRight]);
        window.bookmark("the \"start\" of `it` \\ è");
        if tick == "Calls" {
            window.choose_panel(tick)
        } else {
            window.click(tick)
        }
        window.press(&[Key::P, Key::F]);
        window.bookmark("the peak");
        let (lesson, text) = (window.workspace().lesson(), window.save_lesson("talk.lucido"));
        assert!(!window.workspace().document.is_edited() && !lesson.view.folds.is_empty());

        let mut again = Window::with_file("talk.lucido", &text);
        assert_eq!(again.workspace().lesson(), lesson);
        again.expect("★ 2 of 2. the peak");
        let nodes = |window: &Window| {
            window
                .workspace()
                .frame()
                .unwrap()
                .picture
                .scene
                .nodes()
                .map(|node| node.frame)
                .collect::<Vec<_>>()
        };
        assert_eq!(nodes(&again), nodes(&window));
        assert_eq!(again.save_lesson("copy.lucido"), text);
        again.press_with(Modifiers::SHIFT, Key::N);
        assert!(again.shows("the \"start\" of it") && again.workspace().folds.is_empty());
    }
}

#[test]
fn a_clicker_goes_from_bookmark_to_bookmark_through_their_settings() {
    let mut window = Window::with_sample("scope.lucido");
    window.press(&[Key::F5]);
    window.press(&[Key::PageDown; 5]);
    assert_eq!((window.step(), window.workspace().options.frames.scope), (8, Scope::Dynamic));
    window.expect("★ 6 of 7");
    window.press(&[Key::PageUp, Key::PageUp]);
    assert_eq!((window.step(), window.workspace().options.frames.scope), (8, Scope::Static));
    window.press(&[Key::K, Key::PageDown]);
    assert!(window.step() == 9 && !window.shows("★"));
}

#[test]
fn a_bookmark_says_when_its_program_has_changed_until_it_is_kept_again() {
    let mut window = Window::with_sample("scope.lucido");
    window.retype("1 + 1");
    window.press(&[Key::N, Key::N]);
    window.expect("⚠ 3 of 7. The program has changed");
    window.press(&[Key::M, Key::Enter]);
    window.expect("★ 3 of 7. The call has two links");
}

#[test]
fn unsaved_bookmarks_are_not_lost_and_a_file_that_cannot_be_read_is_left_alone() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.bookmark("mine");
    window.open("b.fun", "2");
    window.click("Save them");
    window.enter_path("talk");
    assert!(fs::read_to_string(window.path("talk.lucido")).unwrap().contains("mine"));
    assert_eq!(window.workspace().document.name(), "b.fun");

    for (text, words) in
        [("format = 9\nslides = 3", "from a newer Lucido"), ("format = 1\nprogram = '", "line 2")]
    {
        window.open("bad.lucido", text);
        window.expect(words);
        window.press(&[Key::Escape]);
        assert_eq!(fs::read_to_string(window.path("bad.lucido")).unwrap(), text);
    }

    window.command(Key::L);
    window.enter_path("talk.lucido");
    window.bookmark("changed");
    fs::write(window.path("talk.lucido"), "format = 9").unwrap();
    window.command(Key::S);
    window.expect("Replace this file?");
    assert_eq!(fs::read_to_string(window.path("talk.lucido")).unwrap(), "format = 9");
}

#[test]
fn a_presentation_runs_from_a_clicker_and_lets_the_room_guess() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.press(&[Key::F5, Key::PageDown]);
    assert!(window.shows("Stage: let pushes record #1") && !window.shows("Samples"));
    window.press(&[Key::B]);
    assert!(window.shows("What happens next?") && window.step() == 1);
    window.press(&[Key::PageDown]);
    assert!(!window.shows("What happens next?") && window.step() == 2);
    window.press(&[Key::PageDown]);
    assert!(window.shows("What happens next?") && window.step() == 2);
    window.press(&[Key::PageUp, Key::PageUp, Key::Escape]);
    assert!(window.shows("Samples") && window.step() == 1);
}

#[test]
fn a_lesson_says_where_it_cannot_show_what_it_asks_for() {
    let lesson = "format = 2\nlanguage = 'fun'\nprogram = 'let one = 1;; one + 1'\nview.entry = 'uno'\n\
        [[bookmarks]]\nat.step = 70\n[[bookmarks]]\nat = { step = 1, folds = ['cals'] }";
    let mut window = Window::with_file("a.lucido", lesson);
    window.expect("there is no entry uno");
    window.press(&[Key::N]);
    window.expect("there is no step 70");
    window.press(&[Key::N]);
    window.expect("no fold cals");
}
