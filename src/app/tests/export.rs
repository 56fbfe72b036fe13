//! Exporting from the window.

use super::*;

#[test]
fn a_step_a_range_and_the_bookmarks_are_exported() {
    let mut window = Window::with_sample("scope.lucido");
    window.press(&[Key::N, Key::N, Key::N]);
    window.click("Export");
    window.click("Choose the file…");
    window.enter_path("step");
    window.await_words("Exported 1 page");
    assert!(
        fs::read_to_string(window.path("step.svg"))
            .unwrap()
            .contains("follow the static link once")
    );

    for (extent, pages) in [("a range", "15 pages"), ("the bookmarks", "7 pages")] {
        window.command(Key::E);
        window.click(extent);
        window.click("Choose the file…");
        window.enter_path("slides.pdf");
        if extent == "the bookmarks" {
            window.click("Replace");
        }
        window.await_words(pages);
        assert!(fs::read(window.path("slides.pdf")).unwrap().starts_with(b"%PDF"));
    }
}

#[test]
fn a_web_page_holds_the_lesson_and_not_one_step() {
    let mut window = Window::with_sample("scope.lucido");
    window.command(Key::E);
    window.click("HTML");
    window.click("Choose the file…");
    window.enter_path("scope");
    window.await_words("steps to");
    let page = fs::read_to_string(window.path("scope.html")).unwrap();
    assert_eq!(page.matches("<li><button>").count(), 7);
}

#[test]
fn an_absurd_range_is_refused_with_its_page_count() {
    let mut window =
        Window::with_file("a.fun", "let rec f n = if n = 0 then 0 else f (n - 1) in f 1000");
    window.press(&[Key::End]);
    window.command(Key::E);
    window.click("a range");
    window.click("Choose the file…");
    window.enter_path("slides.pdf");
    window
        .await_words(&format!("that would be {} pages", crate::source::grouped(window.step() + 1)));
    assert!(!window.path("slides.pdf").exists());
}
