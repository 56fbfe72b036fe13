//! The scene's fonts and themes, as egui's.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Color32, CornerRadius, FontData, FontFamily, FontId, Stroke, TextFormat, TextStyle, vec2,
};

use crate::app::model::preferences::Preferences;
use crate::scene::{Colour, Face, Ink, Prose, Theme};

pub fn colour(theme: Theme, ink: Ink) -> Color32 {
    let Colour([red, green, blue]) = theme.colour(ink);
    Color32::from_rgb(red, green, blue)
}

fn family(face: Face) -> FontFamily {
    match face {
        Face::Sans => FontFamily::Proportional,
        Face::Mono => FontFamily::Monospace,
        bold => FontFamily::Name(format!("{bold:?}").into()),
    }
}

pub fn font(face: Face, size: f32) -> FontId {
    FontId::new(size, family(face))
}

pub fn install(ctx: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let mut fallbacks = vec![format!("{:?}", Face::Sans)];
    fallbacks.extend(fonts.families.remove(&FontFamily::Proportional).unwrap_or_default());
    for face in Face::ALL {
        let name = format!("{face:?}");
        fonts.font_data.insert(name.clone(), Arc::new(FontData::from_static(face.data())));
        fonts.families.insert(family(face), [&[name], &fallbacks[..]].concat());
    }
    ctx.set_fonts(fonts);
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, font(Face::Sans, 13.0)),
            (TextStyle::Body, font(Face::Sans, 15.0)),
            (TextStyle::Button, font(Face::Sans, 15.0)),
            (TextStyle::Monospace, font(Face::Mono, 15.0)),
            (TextStyle::Heading, font(Face::SansBold, 16.0)),
        ]
        .into();
        style.spacing.scroll = egui::style::ScrollStyle {
            foreground_color: true,
            ..egui::style::ScrollStyle::solid()
        };
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.interact_size.y = 25.0;
        style.interaction.selectable_labels = false;
    });
}

pub fn apply(ctx: &egui::Context, preferences: &Preferences) {
    let theme = preferences.theme;
    let ink = |ink| colour(theme, ink);
    let base = if theme == Theme::Light { egui::Theme::Light } else { egui::Theme::Dark };
    let mut visuals = base.default_visuals();
    visuals.panel_fill = ink(Ink::Panel);
    visuals.window_fill = ink(Ink::Card);
    visuals.window_stroke = Stroke::new(1.0, ink(Ink::Border));
    visuals.extreme_bg_color = ink(Ink::Stage);
    visuals.weak_text_color = Some(ink(Ink::Faint));
    visuals.error_fg_color = ink(Ink::Error);
    visuals.selection.bg_fill = ink(Ink::PrimaryTint);
    visuals.selection.stroke = Stroke::new(1.5, ink(Ink::Text));
    let edge =
        ink(Ink::Border).gamma_multiply(if theme == Theme::HighContrast { 1.0 } else { 0.55 });
    let widgets = &mut visuals.widgets;
    for (widget, fill, edge) in [
        (&mut widgets.noninteractive, Ink::Panel, edge),
        (&mut widgets.inactive, Ink::Card, edge),
        (&mut widgets.hovered, Ink::SecondaryTint, ink(Ink::Text)),
        (&mut widgets.active, Ink::PrimaryTint, ink(Ink::Blue)),
        (&mut widgets.open, Ink::SecondaryTint, ink(Ink::Border)),
    ] {
        (widget.bg_fill, widget.weak_bg_fill) = (ink(fill), ink(fill));
        widget.bg_stroke = Stroke::new(1.0, edge);
        widget.fg_stroke.color = ink(Ink::Text);
        widget.corner_radius = CornerRadius::same(5);
    }
    ctx.set_theme(base);
    ctx.set_visuals_of(base, visuals);
    ctx.set_zoom_factor(preferences.zoom);
}

/// Prose with its code in a typewriter face.
pub fn prose(prose: &Prose, size: f32, text: Color32, code: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for phrase in &prose.phrases {
        let (face, colour) =
            if phrase.is_code { (Face::MonoBold, code) } else { (Face::Sans, text) };
        let text = if phrase.is_unbreakable() {
            &phrase.text.replace(' ', "\u{a0}")
        } else {
            &phrase.text
        };
        job.append(text, 0.0, TextFormat::simple(font(face, size), colour));
    }
    job
}

/// Gives a control that shows a symbol, or nothing, a name for screen readers.
pub fn named(response: egui::Response, kind: egui::WidgetType, name: &str) -> egui::Response {
    response.widget_info(|| egui::WidgetInfo::labeled(kind, response.enabled(), name));
    response
}

/// Whether Enter was pressed in a field.
pub fn is_entered(field: &egui::Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

pub fn filled(theme: Theme, ink: Ink, across: i8, down: i8) -> egui::Frame {
    egui::Frame::new().fill(colour(theme, ink)).inner_margin(egui::Margin::symmetric(across, down))
}
