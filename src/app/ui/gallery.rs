//! The first screen: samples and recent files.

use egui::{
    Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetType, vec2,
};

use crate::app::action::{Action, Actions};
use crate::app::model::dialog::Intent;
use crate::app::model::preferences::Preferences;
use crate::app::ui::style::{colour, font, named};
use crate::app::ui::{source, toolbar};
use crate::language::{Language, Profile};
use crate::samples::{LESSONS, SAMPLES, Sample};
use crate::scene::{Face, Ink, Theme};

const WIDEST: f32 = 1320.0;
const NARROWEST_CARD: f32 = 300.0;
const CARD_HEIGHT: f32 = 176.0;
const GAP: f32 = 14.0;

pub fn show(ui: &mut Ui, preferences: &Preferences, actions: &mut Actions) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let whole = ui.available_rect_before_wrap();
        let margin = ((whole.width() - WIDEST) / 2.0).max(20.0);
        ui.scope_builder(UiBuilder::new().max_rect(whole.shrink2(vec2(margin, 0.0))), |ui| {
            ui.add_space(16.0);
            ui.label(RichText::new("Lucido").font(font(Face::SansBold, 30.0)));
            let how = "Pick a sample, or drop a file of your own here. Then → and ← step, and Space plays.";
            ui.label(RichText::new(how).size(17.0).weak());
            if !preferences.recent.is_empty() {
                ui.add_space(6.0);
                ui.horizontal_wrapped(|ui| {
                    ui.heading("Recent");
                    toolbar::recent_files(ui, &preferences.recent, actions);
                });
            }
            let of_language = |language: Language| {
                let Profile { name, picture, .. } = language.profile();
                (*name, *picture, SAMPLES.iter().filter(|sample| sample.language == language).collect::<Vec<_>>())
            };
            let lessons = ("Lessons", "bookmarked steps with notes; N goes to the next, and F5 presents", LESSONS.iter().collect());
            let sections: Vec<_> = Language::ALL.into_iter().map(of_language).chain([lessons]).collect();
            let mut wanted = None;
            ui.horizontal(|ui| {
                ui.label("Go to");
                for &(name, ..) in &sections {
                    if ui.button(name).clicked() {
                        wanted = Some(name);
                    }
                }
            });
            for (name, subject, samples) in sections {
                ui.add_space(10.0);
                let heading = ui.heading(format!("{name}: {subject}"));
                if wanted == Some(name) {
                    heading.scroll_to_me(Some(egui::Align::Min));
                }
                cards(ui, &samples, preferences.theme, actions);
            }
            ui.add_space(GAP);
        });
    });
}

fn cards(ui: &mut Ui, samples: &[&'static Sample], theme: Theme, actions: &mut Actions) {
    let columns = ((ui.available_width() + GAP) / (NARROWEST_CARD + GAP)).floor().clamp(1.0, 3.0);
    let width = (ui.available_width() + GAP) / columns - GAP;
    ui.spacing_mut().item_spacing = vec2(GAP, GAP);
    for row in samples.chunks(columns as usize) {
        ui.horizontal(|ui| {
            for &sample in row {
                let (area, response) =
                    ui.allocate_exact_size(vec2(width, CARD_HEIGHT), Sense::click());
                card(ui, area, sample, theme, response.hovered() || response.has_focus());
                if response.gained_focus() {
                    response.scroll_to_me(None);
                }
                if named(response, WidgetType::Button, sample.title)
                    .on_hover_cursor(egui::CursorIcon::PointingHand)
                    .clicked()
                {
                    actions.push(Action::Leave(Intent::Sample(sample)));
                }
            }
        });
    }
}

fn card(ui: &mut Ui, area: Rect, sample: &Sample, theme: Theme, is_pointed_at: bool) {
    let (width, edge) = if is_pointed_at { (2.0, Ink::Blue) } else { (1.0, Ink::Border) };
    let ink = |ink| colour(theme, ink);
    ui.painter().rect(area, 8.0, ink(Ink::Card), Stroke::new(width, ink(edge)), StrokeKind::Inside);
    let inner = area.shrink2(vec2(14.0, 11.0));
    let painter = ui.painter().with_clip_rect(inner.intersect(ui.clip_rect()));
    let title = painter.layout(
        sample.title.to_owned(),
        font(Face::SansBold, 17.0),
        ink(Ink::Blue),
        inner.width(),
    );
    let teaches = painter.layout(
        sample.teaches.to_owned(),
        font(Face::Sans, 14.5),
        ink(Ink::Text),
        inner.width(),
    );
    let mut excerpt = source::coloured(&sample.excerpt(5), sample.language, theme, 13.0);
    excerpt.wrap.max_width = f32::INFINITY;
    for (galley, drop) in [(title, 0.0), (teaches, 26.0), (painter.layout_job(excerpt), 72.0)] {
        painter.galley(inner.min + vec2(0.0, drop), galley, ink(Ink::Text));
    }
}
