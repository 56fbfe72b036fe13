//! A strip above the stage for a picture that is too large to see whole.

use egui::{Align2, Rect, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::app::action::{Action, Actions, Control};
use crate::app::ui::style::{colour, font};
use crate::scene::{Face, Ink, Segment, Theme};

pub fn show(ui: &mut Ui, segments: &[Segment], theme: Theme, actions: &mut Actions) {
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::CLICK);
    let (sans, faint) = (font(Face::Sans, 13.0), colour(theme, Ink::Faint));
    let caption =
        ui.painter().text(whole.left_center(), Align2::LEFT_CENTER, "searched so far", sans, faint);
    let area = whole.with_min_x(caption.right() + 6.0);
    let (total, mut before) =
        (segments.iter().map(|segment| segment.weight).sum::<u64>().max(1) as f32, 0);
    for segment in segments {
        let [left, right] = [before, before + segment.weight]
            .map(|weight| area.left() + weight as f32 / total * area.width());
        let part = Rect::from_x_y_ranges(left..=right, area.y_range());
        before += segment.weight;
        let (fill, edge) = if segment.is_fruitful {
            (Ink::ValueTint, Ink::Green)
        } else {
            (Ink::SecondaryTint, Ink::Border)
        };
        ui.painter().rect(
            part,
            0.0,
            colour(theme, fill),
            Stroke::new(1.0, colour(theme, edge)),
            StrokeKind::Middle,
        );
        let label = ui.painter().layout_no_wrap(
            segment.label.clone(),
            font(Face::Mono, 13.0),
            colour(theme, Ink::Text),
        );
        if label.size().x + 6.0 < part.width() {
            ui.painter().galley(
                part.center() - label.size() / 2.0,
                label,
                colour(theme, Ink::Text),
            );
        }
        if response.hover_pos().is_some_and(|pointer| part.contains(pointer)) {
            actions.extend(response.clicked().then_some(Action::Run(Control::To(segment.step))));
            response
                .clone()
                .on_hover_text_at_pointer(format!("{}\n{}", segment.label, segment.hint));
        }
    }
}
