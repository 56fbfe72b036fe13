//! Whatever the sentence names can be pointed at: in the window, when presenting, and on a slide.

use eframe::App as _;
use kurbo::Size;

use super::*;
use crate::app::action::{Action, Control};
use crate::app::model::dialog::Intent;
use crate::app::ui::pointing;
use crate::language::{Language, Search};
use crate::layout::slide::{Side, Slide};
use crate::layout::{SMALLEST_TEXT, audit, presented_scale};
use crate::samples::Sample;
use crate::scene::{Ink, PanelId, Placed, Placement, Prose};

const SMALL: Size = Size::new(1024.0, 768.0);
const LARGE: Size = Size::new(1920.0, 1080.0);
/// A longer run is sampled.
const EVERY_STEP: u64 = 600;
/// In pixels.
const LEAST_IN_WINDOW: f64 = 12.0;

/// The app without its accessibility tree, which would take most of the time.
struct Screen {
    ctx: egui::Context,
    app: App,
    size: Size,
    faults: Vec<String>,
}

impl Screen {
    fn new(size: Size) -> Self {
        let ctx = egui::Context::default();
        let mut app =
            App::new(&eframe::CreationContext::_new_kittest(ctx.clone()), Launch::default());
        app.model.preferences.has_motion = false;
        Self { ctx, app, size, faults: Vec::new() }
    }

    fn workspace(&self) -> &Workspace {
        self.app.model.workspace.as_ref().unwrap()
    }

    fn frame(&mut self) {
        let size = egui::vec2(self.size.width as f32, self.size.height as f32)
            / self.app.model.preferences.zoom;
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, size)),
            ..Default::default()
        };
        self.ctx
            .run_ui(input, |ui| self.app.ui(ui, &mut eframe::Frame::_new_kittest()))
            .textures_delta
            .clear();
    }

    fn act(&mut self, action: Action) {
        self.app.apply(action, &self.ctx);
        let is_busy = |own: &Workspace| {
            own.run
                .as_ref()
                .is_some_and(|run| run.player.busy() || run.player.progress.pause.is_none())
        };
        while self
            .app
            .model
            .workspace
            .iter()
            .chain(self.app.model.comparison.as_ref().map(|own| &own.right))
            .any(is_busy)
        {
            std::thread::sleep(Duration::from_micros(200));
            self.app.poll(&self.ctx, &mut Vec::new());
        }
        // The second shows what the first has scrolled to.
        (0..2).for_each(|_| self.frame());
    }

    fn note(&mut self, outcome: Result<(), String>) {
        let place =
            format!("{}, step {}", self.workspace().document.name(), self.workspace().step());
        self.faults.extend(outcome.err().map(|fault| format!("{place}: {fault}")));
    }

    fn check(&mut self) {
        let (drawn, zoom) =
            (pointing::drawn(&self.ctx), f64::from(self.app.model.preferences.zoom));
        let is_presented = self.app.model.presentation.is_some();
        let least =
            if is_presented { SMALLEST_TEXT * presented_scale(self.size) } else { LEAST_IN_WINDOW }
                / zoom;
        let sides = [self.workspace()]
            .into_iter()
            .chain(self.app.model.comparison.as_ref().map(|own| &own.right));
        let outcomes: Vec<_> = sides
            .map(|side| {
                let is_own = |own: u64| own == side.editor.identity;
                let things: Vec<_> = drawn
                    .things
                    .iter()
                    .filter(|own| is_own(own.0))
                    .map(|own| own.1.clone())
                    .collect();
                let clip = (self.size / zoom).to_rect();
                let mentions = drawn.mentions.iter().filter(|own| is_own(own.0));
                let mentions: Vec<_> =
                    mentions.map(|own| Placed { anchor: own.1.clone(), clip }).collect();
                let sentence = &side.frame().unwrap().picture.story.sentence;
                audit::check(sentence, &things, least).and(audit::check(sentence, &mentions, least))
            })
            .collect();
        outcomes.into_iter().for_each(|outcome| self.note(outcome));
    }

    fn check_slide(&mut self) {
        let workspace = self.workspace();
        let (frame, run) = (workspace.frame().unwrap(), workspace.run.as_ref().unwrap());
        let side = Side {
            picture: &frame.picture,
            step: frame.step,
            listing: &run.listing,
            other_panels: &[],
            choice: &workspace.choice,
            extent: frame.picture.scene.bounds(),
            plot: None,
            caption: None,
            question: None,
            hint: "",
        };
        let sheet = Slide { sides: vec![side], notes: vec![(Prose::new("A note."), Ink::Text)] }
            .sheet(self.size);
        let least = SMALLEST_TEXT * presented_scale(self.size);
        let sizes = sheet.layers.iter().flat_map(|(figures, by)| {
            figures.iter().filter_map(move |figure| match figure {
                crate::scene::Figure::Text(label) => {
                    Some((label.font.size * by.scale, &label.text))
                }
                _ => None,
            })
        });
        let small = sizes
            .into_iter()
            .find(|&(size, _)| size < least - 0.01)
            .map(|own| format!("{own:?} is too small"));
        let outcome = audit::check(&frame.picture.story.sentence, &sheet.anchors, least)
            .and(small.map_or(Ok(()), Err));
        self.note(outcome);
    }

    /// Out of order, so that each step is reached by a leap, and then the peak and each bookmark.
    fn walk(&mut self, most: u64, check: impl Fn(&mut Self)) {
        let steps = self.workspace().length() + 1;
        let count = if steps <= most { steps } else { most.min(80) };
        let mut order: Vec<_> =
            (0..count).map(|nth| nth * (steps - 1) / (count - 1).max(1)).collect();
        order.sort_by_key(|step| step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let bookmarks = (0..self.workspace().document.bookmarks.0.len()).map(Control::ToBookmark);
        for control in order.into_iter().map(Control::To).chain([Control::Peak]).chain(bookmarks) {
            self.act(Action::Run(control));
            check(self);
        }
    }

    fn open(&mut self, sample: &'static Sample) {
        self.act(Action::Discard(Intent::Sample(sample)));
    }

    #[track_caller]
    fn finish(self) {
        assert!(
            self.faults.is_empty(),
            "{} faults:\n{}",
            self.faults.len(),
            self.faults.join("\n")
        );
    }
}

fn audited_samples() -> impl Iterator<Item = &'static Sample> {
    SAMPLES.iter().chain(LESSONS)
}

fn in_the_window(mut screen: Screen, most: u64) {
    for sample in audited_samples() {
        screen.open(sample);
        screen.walk(most, Screen::check);
    }
    screen.finish();
}

fn presented_and_on_a_slide(size: Size) {
    let mut screen = Screen::new(size);
    for sample in audited_samples() {
        screen.open(sample);
        if screen.app.model.presentation.is_none() {
            screen.act(Action::TogglePresentation);
        }
        screen.walk(EVERY_STEP, |screen| {
            screen.check();
            screen.check_slide();
        });
    }
    screen.finish();
}

#[test]
fn a_small_window_shows_all_that_is_named() {
    in_the_window(Screen::new(SMALL), EVERY_STEP);
}

#[test]
fn a_large_window_shows_all_that_is_named() {
    in_the_window(Screen::new(LARGE), EVERY_STEP);
}

#[test]
fn a_small_window_at_twice_the_zoom_shows_all_that_is_named() {
    let mut screen = Screen::new(SMALL);
    (0..5).for_each(|_| screen.act(Action::ZoomIn));
    assert_eq!(screen.ctx.zoom_factor(), 2.0);
    in_the_window(screen, 40);
}

#[test]
fn a_small_presentation_and_its_slide_show_all_that_is_named() {
    assert_eq!((SMALLEST_TEXT * presented_scale(SMALL)).round(), 18.0);
    presented_and_on_a_slide(SMALL);
}

#[test]
fn a_large_presentation_and_its_slide_show_all_that_is_named() {
    presented_and_on_a_slide(LARGE);
}

#[test]
fn a_wide_panel_a_swapped_one_and_a_comparison_hide_nothing_that_is_named() {
    let arrangements = [
        Action::ChoosePanel(Some(PanelId::Derivation)),
        Action::PlacePanel(Some(PanelId::Environment), Placement::Swapped),
        Action::StartComparing,
    ];
    let mut screen = Screen::new(SMALL);
    for arrangement in arrangements {
        screen.open(crate::samples::named("static-or-dynamic.fun"));
        screen.act(Action::ResetLayout);
        screen.act(arrangement);
        screen.walk(EVERY_STEP, |screen| {
            // The right side of a comparison is sent after the left once that has arrived.
            screen.act(Action::DismissNotice);
            screen.check();
        });
    }
    screen.finish();
}

#[test]
fn the_pruned_search_and_its_comparison_hide_nothing_that_is_named() {
    let mut screen = Screen::new(SMALL);
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::Sky) {
        screen.open(sample);
        screen.act(Action::Search(Search::Pruned));
        screen.walk(EVERY_STEP, |screen| {
            screen.check();
            screen.check_slide();
        });
        screen.act(Action::StartComparing);
        screen.walk(40, |screen| {
            screen.act(Action::DismissNotice);
            screen.check();
        });
        screen.act(Action::StopComparing);
    }
    screen.finish();
}

#[test]
#[ignore = "for programs that are not in the repository: it reads their paths from LUCIDO_AUDIT"]
fn other_programs_show_all_that_is_named() {
    for path in std::env::split_paths(&std::env::var_os("LUCIDO_AUDIT").unwrap()) {
        for size in [SMALL, LARGE] {
            let mut screen = Screen::new(size);
            screen.act(Action::Discard(Intent::File(path.clone())));
            screen.walk(EVERY_STEP, Screen::check);
            screen.act(Action::TogglePresentation);
            screen.walk(EVERY_STEP, |screen| {
                screen.check();
                screen.check_slide();
            });
            screen.finish();
        }
    }
}
