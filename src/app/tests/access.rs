//! The window without a pointer, and without eyes.

use egui::accesskit;
use egui_kittest::kittest::NodeT;

use super::*;

impl Window {
    #[track_caller]
    fn check_names(&self) {
        for node in self.harness.root().children_recursive() {
            let node = node.accesskit_node();
            let takes_focus = node.data().supports_action(accesskit::Action::Focus);
            let is_named = node
                .label()
                .or(node.value())
                .is_some_and(|name| name.chars().any(char::is_alphanumeric));
            let is_control = !matches!(
                node.role(),
                Role::Unknown
                    | Role::GenericContainer
                    | Role::ScrollBar
                    | Role::Splitter
                    | Role::Window
            );
            assert!(
                is_named || !(takes_focus && is_control),
                "a {:?} at {:?} has no name",
                node.role(),
                node.bounding_box()
            );
        }
    }
}

#[test]
fn every_control_has_a_name() {
    Window::new().check_names();
    for file in ["counter.blk", "add.intml", "queens.sky", "scope.lucido"] {
        let mut window = Window::with_sample(file);
        window.press(&[Key::P, Key::S]);
        window.check_names();
        window.choose_panel("Growth");
        window.check_names();
        for key in [Key::E, Key::L, Key::D] {
            window.command(key);
            window.check_names();
            window.press(&[Key::Escape]);
        }
    }
}

#[test]
fn the_stage_is_described_and_worked_by_keys() {
    let mut window = Window::with_sample("add.intml");
    let boxes = |window: &Window| window.workspace().frame().unwrap().picture.scene.nodes().count();
    window.expect("Stage: bit3 is a circuit");
    window.press(&[Key::J, Key::J]);
    window.expect("Selected: addL");
    let folded = boxes(&window);
    window.press(&[Key::O]);
    assert!(boxes(&window) > folded);
    window.press(&[Key::O, Key::J, Key::F9, Key::F8]);
    window.expect("The token enters seven");

    let mut window = Window::with_sample("queens.sky");
    window.press(&[Key::End]);
    window.press_with(Modifiers::SHIFT, Key::J);
    window.press_with(Modifiers::SHIFT, Key::J);
    window.press(&[Key::O]);
    assert!((1..window.workspace().length()).contains(&window.step()));
}

#[test]
fn tab_reaches_a_sample_and_enter_opens_it() {
    let mut window = Window::new();
    for _ in 0..20 {
        if !window.harness.get_by_label("Nested blocks").is_focused() {
            window.press(&[Key::Tab]);
        }
    }
    window.press(&[Key::Enter]);
    assert_eq!(window.workspace().document.name(), "nested-blocks.fun");
}
