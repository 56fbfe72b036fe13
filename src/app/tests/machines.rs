//! The controls that belong to one machine.

use super::*;
use crate::layout::stage::{folded, usual_scale};

impl Window {
    /// Points at the middle of the stage's node with this title, and presses a button there.
    fn node_position(&mut self, title: &str) -> egui::Pos2 {
        let stage =
            crate::app::ui::canvas::rect(self.harness.get_by_label_contains("Stage:").rect());
        let workspace = self.harness.state_mut().model.workspace.as_mut().unwrap();
        let whole = workspace.frame().unwrap().picture.scene.clone();
        let (scene, by) = match &whole.folding {
            Some(folding) => {
                let scale =
                    usual_scale(&**folding, workspace.camera.extent(&whole).height(), stage);
                folded(&**folding, stage, scale)
            }
            None => (whole.whole.clone(), workspace.camera.aim(&whole, stage, 1.0, 9.0)),
        };
        let mut titles = scene.nodes().filter_map(|node| node.labels.first());
        let label = titles.find(|label| label.text == title).unwrap();
        crate::app::ui::canvas::position(by * label.area.center())
    }

    fn press_node(&mut self, title: &str, button: egui::PointerButton) {
        let pos = self.node_position(title);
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
    window.expect("The token enters addL");
    window.click("Follow the token");
    window.press(&[Key::ArrowRight]);
    window.expect("addL asks [succ (succ (succ min))] for its value");
    window.press_node("six", egui::PointerButton::Secondary);
    window.press(&[Key::F8]);
    window.expect("addL asks six for a bit");
    window.press_node("token", egui::PointerButton::Primary);
    window.expect("What sets the bound");
    window.press_node("token", egui::PointerButton::Primary);
    window.press_node("seven", egui::PointerButton::Primary);
    assert_eq!(window.boxes(), 9);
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
    window.press_node("pick(3)", egui::PointerButton::Primary);
    window.expect("try pick(3) instead (the 3rd of 3 values)");
    window.press(&[Key::ArrowRight]);
    window.harness.get_all_by_label("3 ").next().unwrap().click();
    window.settle();
    window.expect("Why pick(3) holds");
    window.click("View");
    window.click("The lowered program");
    window.expect("item(3).");
}

#[test]
fn a_vertex_stays_where_it_is_dragged_and_its_graph_comes_to_rest() {
    let mut window = Window::with_sample("colouring.sky");
    let from = window.node_position("north");
    let to = from.lerp(window.node_position("south"), 0.3);
    let button = |pos, pressed| egui::Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let hover = [from + egui::vec2(1.0, 0.0), from, from].map(egui::Event::PointerMoved);
    let drag = [from.lerp(to, 0.5), to, to].map(egui::Event::PointerMoved);
    for event in
        hover.into_iter().chain([button(from, true)]).chain(drag).chain([button(to, false)])
    {
        window.harness.event(event);
        window.harness.step();
    }
    window.press(&[Key::ArrowRight]);
    assert!(window.node_position("north: 1").distance(to) < 2.0);
    assert!((0..200).any(|_| window.harness.try_run().is_ok()));
}

#[test]
fn a_setting_reruns_the_program_and_a_dangling_link_offers_its_cures() {
    let program = "int -> int f(int n) { #(m) n + m }\nwrite(f(1)(2));";
    let mut window = Window::with_file("a.blk", program);
    window.press(&[Key::End]);
    window.expect("The program ends.");
    window.choose_setting(0, "pop");
    window.expect("dangling link");
    window.click("Cure: lambda-lift");
    window.expect("The program ends.");
    window.expect("function lambda(n, m)");
}

#[test]
fn a_warning_that_only_the_run_can_give_stands_under_its_line() {
    let program = "[generate]\nn(1). n(2).\nless(X - 2) <- n(X).";
    Window::with_file("a.sky", program).await_words("--signed");
}
