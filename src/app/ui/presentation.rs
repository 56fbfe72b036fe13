//! Presentation mode: the slide on the whole screen, large enough for a hall.

use egui::{CentralPanel, Color32, Stroke, Ui};

use super::slide::{self, Extras};
use super::{bookmarks, canvas};
use crate::app::action::Actions;
use crate::app::model::Model;
use crate::layout::presented_scale;
use crate::scene::Ink;

const QUESTION: &str = "What happens next?";
const SPOTLIGHT_RADIUS: f32 = 92.0;

pub fn show(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    let Model {
        presentation: Some(presentation),
        workspace: Some(workspace),
        comparison,
        preferences,
        ..
    } = model
    else {
        return;
    };
    let screen = ui.available_rect_before_wrap();
    let (scale, has_bookmarks) =
        (presented_scale(canvas::rect(screen).size()), !workspace.document.bookmarks.0.is_empty());
    let note = has_bookmarks.then(|| bookmarks::note(workspace, true));
    let verdict =
        comparison.as_ref().and_then(|own| own.verdict.clone()).map(|verdict| (verdict, Ink::Text));
    let settings = workspace.options.summary(workspace.document.language);
    let extras = Extras {
        has_captions: comparison.is_some(),
        question: presentation.is_asking.then_some(QUESTION),
        hides_forecast: presentation.guesses,
        hint: match (workspace.step(), has_bookmarks, presentation.clicks_by_steps) {
            _ if comparison.is_some() => "",
            (_, true, true) => "clicking by steps (K)",
            (0, true, false) => "PageDown: bookmark     →: step     F1: keys     Esc: leave",
            (0, false, _) => "→: step     F1: keys     Esc: leave",
            _ => &settings,
        },
        notes: verdict.into_iter().chain(note).collect(),
    };
    let mut sides: Vec<_> =
        [workspace].into_iter().chain(comparison.as_mut().map(|own| &mut own.right)).collect();
    CentralPanel::no_frame()
        .show(ui, |ui| slide::show(ui, &mut sides, &extras, scale, preferences, actions));
    if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| presentation.has_spotlight) {
        // A ring so wide that it covers the rest of the screen.
        let shade = Stroke::new(screen.size().length(), Color32::from_black_alpha(140));
        let layer = egui::LayerId::new(egui::Order::Foreground, egui::Id::new("spotlight"));
        ui.ctx().layer_painter(layer).circle_stroke(
            pointer,
            SPOTLIGHT_RADIUS * scale as f32,
            shade,
        );
    }
}
