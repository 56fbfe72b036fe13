//! Arranging the window, pointing, and motion.

use super::*;
use crate::app::ui::{canvas, pointing};
use crate::scene::{PanelChoice, PanelId, Placement, Reference};

impl Window {
    fn stage(&self) -> egui::Rect {
        self.harness.get_by_label_contains("Stage:").rect()
    }
}

#[test]
fn the_arrangement_is_remembered_and_can_be_reset() {
    let data = tempfile::tempdir().unwrap();
    let open = || {
        let mut window = Window::launch(Launch {
            data_folder: Some(data.path().to_owned()),
            ..Launch::default()
        });
        window.open("a.fun", PROGRAM);
        window
    };
    let mut window = open();
    let usual = window.stage();
    let (from, to) = (usual.left_center(), usual.left_center() + egui::vec2(150.0, 0.0));
    window.harness.hover_at(from);
    window.harness.step();
    window.harness.drag_at(from);
    window.harness.step();
    window.harness.hover_at(to);
    window.harness.step();
    window.harness.drop_at(to);
    window.settle();
    assert_eq!(window.stage().left(), to.x);
    window.click("Swap the stage with Environment");
    let swapped = window.stage();
    assert_eq!((swapped.left(), swapped.right()), (0.0, to.x));
    drop(window);

    let mut window = open();
    assert_eq!(window.stage(), swapped);
    window.click("Enlarge Environment");
    assert!(!window.shows("Stage:"));
    window.click("Panels");
    window.harness.get_by_label_contains("Reset the layout").click();
    window.settle();
    assert_eq!(window.stage(), usual);
}

#[test]
fn a_panel_is_kept_in_a_bookmark() {
    let mut window = Window::with_sample("squares.fun");
    window.choose_panel("Fixpoint");
    window.press(&[Key::R, Key::Z]);
    window.bookmark("two rounds");
    let mut again = Window::with_file("a.lucido", &window.save_lesson("a.lucido"));
    again.press(&[Key::S, Key::ArrowRight]);
    again.press_with(Modifiers::SHIFT, Key::N);
    let expected = PanelChoice { panel: Some(PanelId::Fixpoint), placement: Placement::Enlarged };
    assert_eq!(again.workspace().choice, expected);
    again.expect("1 ↦ ⊥ ⊥ 1");
}

#[test]
fn pointing_at_a_mention_lights_its_thing_and_the_other_way_round() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    window.press(&[Key::ArrowRight]);
    let (drawn, is_cell) = (pointing::drawn(&window.harness.ctx), |own: &Reference| {
        matches!(own, Reference::Cell(..))
    });
    let mention = drawn.mentions.iter().find(|own| is_cell(&own.1.reference)).unwrap().1.area;
    let cell =
        drawn.things.iter().find(|own| is_cell(&own.1.anchor.reference)).unwrap().1.anchor.area;
    for (pointed, other) in [(mention, cell), (cell, mention)] {
        window.harness.hover_at(canvas::position(pointed.center()));
        window.harness.run_steps(2);
        assert!(pointing::lit(&window.harness.ctx).contains(&other));
    }
}

#[test]
fn a_step_moves_but_a_seek_does_not_and_motion_can_be_turned_off() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    // Where record #1 is drawn in the frame that its step arrives in, and where it comes to rest.
    let moves = |window: &mut Window, control| {
        window.press(&[Key::Home]);
        let (ctx, app) = (window.harness.ctx.clone(), window.harness.state_mut());
        app.apply(crate::app::action::Action::Run(control), &ctx);
        while window.step() == 0 {
            window.harness.step();
        }
        let place = || {
            pointing::drawn(&ctx)
                .things
                .iter()
                .find(|own| own.1.anchor.reference == Reference::Node(crate::scene::Key(1)))
                .unwrap()
                .1
                .anchor
                .area
        };
        let first = place();
        window.settle();
        first != place()
    };
    use crate::app::action::Control::{Step, To};
    assert!(
        moves(&mut window, Step(crate::timeline::Direction::Forward)) && !moves(&mut window, To(1))
    );
    window.click("View");
    window.click("Motion between steps");
    assert!(!moves(&mut window, Step(crate::timeline::Direction::Forward)));
}

#[test]
fn the_list_of_keys_is_that_of_the_mode_in_hand() {
    let mut window = Window::with_file("a.fun", PROGRAM);
    let lists = |window: &mut Window| {
        window.press(&[Key::F1]);
        let found =
            ["Plot the memory used", "Spotlight", "Outdent"].map(|meaning| window.shows(meaning));
        window.click("Close");
        found
    };
    assert_eq!(lists(&mut window), [true, false, false]);
    window.click("Source");
    assert_eq!(lists(&mut window), [false, false, true]);
    window.press(&[Key::F5]);
    assert_eq!(lists(&mut window), [false, true, false]);
}

#[test]
fn the_first_screen_has_pictures_of_all_four_languages() {
    let mut window = Window::new();
    window.harness.set_size(egui::vec2(1024.0, 768.0));
    window.wait_until(|window| window.harness.state().model.thumbnails.len() == SAMPLES.len());
    for title in ["Nested blocks", "By value", "A word and one question", "Queens"] {
        let card = window.harness.get_by_label(title).rect();
        assert!(card.bottom() < 768.0 && card.right() < 1024.0, "{title}");
    }
    window.click("New SKY program");
    assert!(window.workspace().editor.has_focus);
}
