//! The panel on space.

use super::*;

#[test]
fn the_large_plot_zooms_to_single_steps_and_goes_where_it_is_clicked() {
    let mut window = Window::with_file(
        "a.fun",
        "let rec down n = if n = 0 then 0 else 1 + down (n - 1) in down 3000",
    );
    window.press(&[Key::S, Key::P]);
    let peak = window.step();
    (0..4).for_each(|_| window.click("Zoom in"));
    let player = |window: &Window| {
        window
            .workspace()
            .run
            .as_ref()
            .unwrap()
            .player
            .survey
            .as_ref()
            .map(|survey| survey.series.stride())
    };
    window.wait_until(|window| player(window) == Some(1));
    let plot = window.harness.get_by_label_contains("Plot: Peak").rect();
    window.harness.hover_at(plot.left_center() + egui::vec2(plot.width() / 4.0, 0.0));
    window.harness.step();
    for pressed in [true, false] {
        let (pos, button) = (
            plot.left_center() + egui::vec2(plot.width() / 4.0, 0.0),
            egui::PointerButton::Primary,
        );
        window.harness.event(egui::Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    window.settle();
    let width = window.workspace().length() / 256;
    assert!(window.step().abs_diff(peak - width / 4) <= 2, "{} of {peak}", window.step());
}

#[test]
fn holders_lead_to_the_source_and_a_retained_record_has_its_chain() {
    let mut window = Window::with_sample("counter.blk");
    window.press(&[Key::S, Key::P]);
    window.expect("What keeps #2  call counter");
    window.expect("tick in #1  block → #2  call counter");
    window.click("▸ counter 1 retained record 6");
    window.expect("cells for count, next: 1 × 2 2");
    let pointed = window.workspace().loaded.source.slice(window.workspace().pointed.unwrap());
    assert!(pointed.contains("counter(int count)"), "{pointed}");

    window.open("queens.sky", crate::samples::named("queens.sky").text);
    window.press(&[Key::S, Key::P]);
    window.expect("queen 4 tuples 4");
    window.open("a.intml", "a =U let [(max : 256)] be [big] in [<big, big>];");
    window.press(&[Key::S, Key::P]);
    window.expect("a big 8");
}

#[test]
fn a_sweep_fits_a_law_marks_a_limit_and_can_be_cancelled() {
    let mut window = Window::launch(Launch {
        limits: Limits { steps: 1 << 40, bytes: 1 << 20 },
        ..Launch::default()
    });
    window.open("a.fun", "let n = 5 in let rec f k = if k = 0 then 0 else 1 + f (k - 1) in f n");
    window.choose_panel("Growth");
    window.fill("Sizes", 0, "1..4,900000,5");
    window.await_words("Export the plots");
    window.expect("Plot: Peak words: linear (a fit, not a proof)");
    let [space, _] = window.workspace().space.growth.charts().unwrap();
    let sizes =
        |name: &str| space.curves.iter().find(|curve| curve.name == name).unwrap().points.len();
    assert_eq!((sizes("measured"), sizes("stopped at a limit")), (5, 1));
    window.click("Export the plots…");
    window.enter_path("growth.svg");
    window.await_words("Exported 1 page");
    assert!(fs::read_to_string(window.path("growth.svg")).unwrap().contains("stopped at a limit"));

    window.retype("let n = 5 in let rec f k = if k = 0 then 0 else f (k - 1) + f (k - 1) in f n");
    window.expect("have changed since");
    window.fill("Sizes", 0, "1,60");
    window.await_words("size 2 of 2");
    window.click("Cancel");
    assert_eq!(window.workspace().space.growth.charts().unwrap()[0].curves[0].points.len(), 1);
}
