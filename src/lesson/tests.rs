//! The stored format, and the order of bookmarks.

use super::*;
use crate::samples::LESSONS;
use crate::scene::Picture;
use crate::testing::NO_LIMITS;
use crate::timeline::{Direction, Frame, Monitor};

const FORMAT_1: &str = include_str!("../../tests/stored/lesson-1.lucido");

fn frame(lesson: &Lesson, spot: &Spot) -> Frame<Picture> {
    let loaded = lesson
        .language
        .load(Source::new("test", &lesson.program), &spot.options(&lesson.options()));
    let mut runner = loaded.runner_of(spot.entry.as_deref()).unwrap();
    runner.arrange(&spot.folds);
    let mut replay = runner.into_replay(NO_LIMITS);
    assert_eq!(replay.reach(spot.step, &Monitor::default()).steps, spot.step);
    replay.frame(spot.step, None)
}

#[test]
fn format_1_opens_whole() {
    let lesson = Lesson::read(FORMAT_1).unwrap();
    // The panel on space has moved from the window to each view.
    let migrated = (FORMAT_1.replace("format = 1", "format = 2").replace("space = true\n", ""))
        .replace("pick 1\"]\n", "pick 1\"]\npanel = \"plot\"\n")
        + "panel = \"plot\"\n";
    assert_eq!(lesson.text().unwrap(), migrated);
    let (shown, bookmark) = (frame(&lesson, &lesson.view), &lesson.bookmarks.0[0]);
    assert_eq!(shown.folds, lesson.view.folds);
    assert!(shown.picture.tables.iter().any(|table| table.title == "Why pick(alba,1) holds"));
    assert_eq!(bookmark.doubt(Fingerprint::of(&lesson.program, &lesson.options())), None);
    assert!(frame(&lesson, &bookmark.at).picture.story.sentence.plain().contains("pick(alba,1)"));
}

#[test]
fn format_2_opens_whole() {
    let stored = include_str!("../../tests/stored/lesson-2.lucido");
    let lesson = Lesson::read(stored).unwrap();
    assert_eq!(lesson.text().unwrap(), stored);
    assert_eq!(frame(&lesson, &lesson.view).folds, lesson.view.folds);
    let right = &lesson.bookmarks.0[0].at.compare.as_ref().unwrap().at;
    assert!(frame(&lesson, right).picture.story.sentence.plain().contains("dynamic link once"));
}

#[test]
fn a_bookmark_of_format_1_says_when_a_correction_may_have_moved_its_step() {
    let doubt = |format: u32, value: &str| {
        let program = format!("[generate] n({value}). cold(X) <- n(X).");
        let text = format!(
            "format = {format}\nlanguage = 'sky'\nprogram = '{program}'\n[[bookmarks]]\nat.step = 2"
        );
        let lesson = Lesson::read(&Lesson::read(&text).unwrap().text().unwrap()).unwrap();
        lesson.bookmarks.0[0].doubt(Fingerprint::of(&program, &lesson.options())).is_some()
    };
    assert_eq!([doubt(1, "-4"), doubt(1, "4"), doubt(2, "-4")], [true, false, false]);
}

/// Step numbers are stored, so a machine may not count its steps anew.
#[test]
fn the_bookmarks_of_the_built_in_lessons_are_on_the_steps_that_they_tell_of() {
    let expected: [&[&str]; 6] = [
        &[
            "",
            "becomes a closure",
            "The call price 3",
            "find rate = 2",
            "The call price 3",
            "find rate = 10",
            "Int 30",
        ],
        &[
            "one new block",
            "Nothing is copied",
            "sees that too",
            "Declare copy",
            "retained",
            "prints 11",
            "released",
        ],
        &[
            "slow rest @ [x]",
            "one new cell",
            "not copied",
            "record #4",
            "tail call",
            "copies none",
            "Define grown",
            "not copied",
        ],
        &[
            "two asks",
            "its value is 2",
            "which position of seven",
            "now keeps k = 2",
            "addL tells seven that bit 0",
            "keeps place = 0 and carry = 0 for when",
            "now keeps place = 2 and carry = 1",
            "at most 19 bits",
            "at most 54 bits = 5·log₂ n + 4",
        ],
        &[
            "enters composed",
            "bit 1 of lowest is wanted",
            "this bit of lowest is 0",
            "a bit of reverse",
            "bit 0 of lowest is wanted",
            "more than 10 bits",
        ],
        &["queen(1,1)", "fires", "queen(3,4)", "queen(2,4)", "queen(1,2)", "after 26 choices"],
    ];
    for (sample, expected) in LESSONS.iter().zip(expected) {
        let lesson = sample.lesson().unwrap();
        assert_eq!((lesson.language, lesson.bookmarks.0.len()), (sample.language, expected.len()));
        for (bookmark, words) in lesson.bookmarks.0.iter().zip(expected) {
            let shown = frame(&lesson, &bookmark.at);
            assert!(
                shown.picture.story.sentence.plain().contains(words),
                "{:?}",
                shown.picture.story
            );
            assert_eq!(shown.folds, bookmark.at.folds);
            assert_eq!(bookmark.doubt(Fingerprint::of(&lesson.program, &lesson.options())), None);
        }
    }
}

#[test]
fn every_setting_and_any_text_is_stored() {
    let flags = "--binding deep --pass value-result --env indexed --frames pop --tail-calls --lift --memo f --memo g";
    let settings = Settings::from_flags(flags).unwrap();
    let view = Spot {
        settings,
        eval: Some("'''".to_owned()),
        ask: Some("\r\u{7}".to_owned()),
        ..Spot::default()
    };
    let program = "\n\"\"\" ''' \\ \r\n\tè\"";
    let lesson = Lesson::new(
        Language::Block,
        program,
        &Options::default(),
        view,
        Window::default(),
        Bookmarks::default(),
    );
    assert!(lesson.text().unwrap().contains(flags));
    assert_eq!(Lesson::read(&lesson.text().unwrap()).unwrap(), lesson);
}

#[test]
fn damage_is_told_with_its_place() {
    for (from, to, words) in [
        ("format = 1", "format = 3", "in format 3, from a newer Lucido"),
        ("format = 1", "", "missing field `format`"),
        ("note =", "nose =", "line 31, column 1: unknown field `nose`"),
        ("step = 5", "step = -5", "line 19"),
        ("step = 5", "settings = '--scope sideways'", "invalid value 'sideways'"),
        ("step = 5", "settings = '--env table'", "the central table needs dynamic scope"),
    ] {
        let error = Lesson::read(&FORMAT_1.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_bookmark_goes_among_those_of_its_own_run() {
    let spot = |entry: &str, step| Spot { step, entry: Some(entry.to_owned()), ..Spot::default() };
    let mut bookmarks = Bookmarks::default();
    let marked = [("a", 9), ("b", 2), ("a", 3), ("a", 12), ("b", 1)].map(|(entry, step)| {
        let at = spot(entry, step);
        bookmarks.insert(Bookmark { note: String::new(), fingerprint: None, corrected: false, at })
    });
    assert_eq!(marked, [0, 1, 0, 2, 3]);
    let around = |at: Spot| {
        [Direction::Backward, Direction::Forward]
            .map(|way| bookmarks.neighbour(&at, bookmarks.position(&at), way))
    };
    assert_eq!(around(spot("a", 5)), [Some(0), Some(1)]);
    assert_eq!(around(spot("a", 12)), [Some(1), Some(3)]);
    assert_eq!(around(spot("b", 2)), [Some(3), None]);
}
