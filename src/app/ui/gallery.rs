//! The first screen: a column of samples for each language, each with its picture.

use egui::{
    Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetType, vec2,
};
use kurbo::TranslateScale;

use super::style::{colour, font, named};
use super::{canvas, menus};
use crate::app::action::{Action, Actions};
use crate::app::model::Model;
use crate::app::model::dialog::{Intent, Purpose};
use crate::language::Language;
use crate::samples::{LESSONS, SAMPLES, Sample};
use crate::scene::{Face, Ink, Scene, Theme};

const WIDEST: f32 = 1500.0;
const GAP: f32 = 12.0;
/// Narrower cards have their picture and their title only.
const ROOM_FOR_WORDS: f32 = 170.0;
/// A larger scene is cut to the place of its step.
const SMALLEST_SCALE: f64 = 0.375;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let whole = ui.available_rect_before_wrap();
        let margin = ((whole.width() - WIDEST) / 2.0).max(GAP);
        ui.scope_builder(UiBuilder::new().max_rect(whole.shrink2(vec2(margin, 0.0))), |ui| {
            ui.add_space(8.0);
            introduction(ui, model, actions);
            ui.add_space(6.0);
            ui.spacing_mut().item_spacing.x = GAP;
            ui.columns(Language::ALL.len(), |columns| {
                for (ui, language) in columns.iter_mut().zip(Language::ALL) {
                    ui.vertical(|ui| column(ui, language, model, actions));
                }
            });
            ui.add_space(GAP);
        });
    });
}

fn introduction(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new("Lucido").font(font(Face::SansBold, 24.0)));
        ui.weak("Pick a sample, or open a file of your own. Then → and ← step, and Space plays.");
        actions.extend(ui.button("Open a file…").clicked().then_some(Action::Pick(Purpose::Open)));
    });
    ui.horizontal_wrapped(|ui| {
        for lesson in LESSONS {
            if ui.button(lesson.title).on_hover_text(lesson.teaches).clicked() {
                actions.push(Action::Leave(Intent::Sample(lesson)));
            }
        }
    });
    if !model.preferences.recent.is_empty() && ui.available_width() > 4.0 * ROOM_FOR_WORDS {
        ui.horizontal_wrapped(|ui| {
            ui.weak("Recent");
            menus::recent_files(ui, &model.preferences.recent, actions);
        });
    }
}

fn column(ui: &mut Ui, language: Language, model: &Model, actions: &mut Actions) {
    let (profile, width, theme) =
        (language.profile(), ui.available_width(), model.preferences.theme);
    let has_words = width >= ROOM_FOR_WORDS;
    ui.horizontal(|ui| {
        ui.label(
            RichText::new(profile.name)
                .font(font(Face::SansBold, if has_words { 20.0 } else { 15.0 })),
        );
        let new =
            named(ui.button("New"), WidgetType::Button, &format!("New {} program", profile.name));
        actions.extend(new.clicked().then_some(Action::Leave(Intent::New(language))));
    });
    if has_words {
        ui.allocate_ui(vec2(width, 34.0), |ui| {
            ui.set_min_height(34.0);
            ui.label(RichText::new(profile.picture).small().weak());
        });
    }
    ui.spacing_mut().item_spacing.y = GAP;
    for sample in SAMPLES.iter().filter(|sample| sample.language == language) {
        let picture_height = (width * 0.5).round();
        let (area, response) = ui.allocate_exact_size(
            vec2(width, picture_height + if has_words { 84.0 } else { 46.0 }),
            Sense::click(),
        );
        if ui.is_rect_visible(area) {
            let is_pointed_at = response.hovered() || response.has_focus();
            let (line, edge) = if is_pointed_at { (2.0, Ink::Blue) } else { (1.0, Ink::Border) };
            ui.painter().rect(
                area,
                8.0,
                colour(theme, Ink::Card),
                Stroke::new(line, colour(theme, edge)),
                StrokeKind::Inside,
            );
            let (upper, lower) =
                area.shrink(5.0).split_top_bottom_at_y(area.top() + picture_height);
            ui.painter().rect_filled(upper, 4.0, colour(theme, Ink::Stage));
            if let Some(scene) = model.thumbnails.get(sample.file) {
                thumbnail(ui, scene, upper.shrink(3.0), theme);
            }
            words(ui, sample, lower.shrink2(vec2(4.0, 2.0)), has_words, theme);
        }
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
}

fn thumbnail(ui: &Ui, scene: &Scene, area: Rect, theme: Theme) {
    let (bounds, room) = (scene.bounds(), canvas::rect(area));
    let fit = (room.width() / bounds.width()).min(room.height() / bounds.height());
    let scale = (fit.clamp(SMALLEST_SCALE, 0.75) * 32.0).floor() / 32.0;
    let middle = scene.focus.first().filter(|_| fit < scale).unwrap_or(&bounds).center();
    let spare = (bounds.size() - room.size() / scale).max(kurbo::Size::ZERO) / 2.0;
    let off_centre = middle - bounds.center();
    let middle = bounds.center()
        + (
            off_centre.x.clamp(-spare.width, spare.width),
            off_centre.y.clamp(-spare.height, spare.height),
        );
    let by = TranslateScale::new(room.center().to_vec2() - middle.to_vec2() * scale, scale);
    canvas::paint(&ui.painter_at(area), &scene.figures(), by, theme);
}

fn words(ui: &Ui, sample: &Sample, area: Rect, has_words: bool, theme: Theme) {
    let (painter, mut corner) = (ui.painter_at(area), area.min);
    let lines = [
        (sample.title, Face::SansBold, 14.0, Ink::Blue),
        (sample.teaches, Face::Sans, 13.0, Ink::Text),
    ];
    for (text, face, size, ink) in lines.into_iter().take(if has_words { 2 } else { 1 }) {
        let galley = painter.layout(
            text.to_owned(),
            font(face, if has_words { size } else { 11.0 }),
            colour(theme, ink),
            area.width(),
        );
        let height = galley.size().y;
        painter.galley(corner, galley, colour(theme, ink));
        corner.y += height + 2.0;
    }
}
